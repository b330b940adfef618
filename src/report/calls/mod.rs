//! A project's call graph, as text, as JSON and as a picture.

mod focus;
mod json;
mod picture;
mod sites;
mod text;

pub(crate) use focus::Focus;
pub(crate) use json::CallsJson;
pub(crate) use picture::CallsPictures;
use semflow_framework::Program;
use semflow_framework::calls::{CallGraph, FileId, Project};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::{FunctionId, VariableId};
pub(crate) use text::CallsText;

use self::sites::{Site, sites};
use super::Analysed;

/// A function of a project.
type Callee = (FileId, FunctionId);

/// One file's part of the call graph.
#[derive(Clone, Copy)]
pub(crate) struct Calls<'a> {
    pub project: &'a Project<'a>,
    pub file: FileId,
    pub focus: Option<&'a Focus>,
}

impl<'a> Calls<'a> {
    fn graph(self, file: FileId) -> &'a CallGraph<'a> {
        &self.project.files()[file.index()]
    }

    fn path(self, file: FileId) -> &'a str {
        self.graph(file).program().source().name()
    }

    /// Whether a call from `caller` in this file is shown. `None` is code outside the project.
    fn shows(self, caller: FunctionId, callee: Option<Callee>) -> bool {
        self.focus.is_none_or(|focus| focus.has_call((self.file, caller), callee))
    }

    /// The calls of `cfg` that are shown.
    fn sites(self, cfg: &'a Cfg<'a>) -> Vec<Site<'a>> {
        let mut sites = sites(self.file, cfg);
        sites.retain(|site| {
            let mut callees = site.callees.iter().copied().map(Some).chain([None]);
            callees.any(|callee| self.shows(cfg.function_id(), callee))
        });
        sites
    }

    /// What the summary of `function` says, as phrases.
    fn summary(self, (file, function): Callee) -> Vec<String> {
        let file = self.graph(file);
        let touched = |verb: &str, variables: Option<&[VariableId]>| match variables {
            _ if function == FunctionId::MAIN => None,
            Some([]) => None,
            Some(listed) => {
                let names: Vec<_> =
                    listed.iter().map(|&own| file.program().variable_name(own)).collect();
                Some(format!("{verb} {}", names.join(", ")))
            }
            None => Some(format!("{verb} too many variables to list")),
        };
        let phrases = [
            file.escapes(function).then(|| "escapes".to_owned()),
            (!file.can_return(function)).then(|| "never returns".to_owned()),
            touched("reads", file.reads(function)),
            touched("writes", file.writes(function)),
        ];
        phrases.into_iter().flatten().collect()
    }
}

/// The functions that were asked for.
fn wanted<'a>(analysed: &'a Analysed) -> impl Iterator<Item = (Calls<'a>, &'a Cfg<'a>)> {
    let graphs = |calls: Calls<'a>| {
        let graphs = calls.graph(calls.file).graphs();
        analysed.functions.iter().map(move |own| (calls, &graphs[own.index()]))
    };
    analysed.calls.into_iter().flat_map(graphs)
}

/// The function's name with its line, since names need not differ.
fn title(program: &Program, function: FunctionId) -> String {
    let name = &program.names().function(function).name;
    match function {
        FunctionId::MAIN => name.clone(),
        _ => format!("{name} (line {})", line(program, function)),
    }
}

fn line(program: &Program, function: FunctionId) -> u32 {
    program.source().position(program.names().function(function).span.start).line
}
