//! The output formats. Each is a [`Format`].

mod calls;
mod caption;
mod dot;
mod effects;
mod fingerprint;
mod graph_json;
mod graph_text;
mod grouping;
mod json;
mod layout;
mod lines;
mod listing;
mod mermaid;
mod node;
mod page;
mod pass_text;
mod picture;
mod sarif;
mod summary;
mod svg;
mod trace;
mod tree;

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

pub(crate) use calls::{CallsJson, CallsPictures, CallsText};
pub(crate) use dot::dot;
pub(crate) use fingerprint::fingerprints;
pub(crate) use graph_json::GraphJson;
pub(crate) use graph_text::GraphText;
pub(crate) use json::{JSON_VERSION, Json, JsonMessage};
pub(crate) use lines::{Concise, Github, concise};
pub(crate) use mermaid::mermaid;
pub(crate) use page::Page;
pub(crate) use pass_text::PassText;
pub(crate) use picture::{Picture, Pictures};
pub(crate) use sarif::Sarif;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Fact, Finding, Report, Rule};
use semflow_framework::{Diagnostic, Program, Source};
pub(crate) use summary::Summary;
pub(crate) use svg::{Svg, drawn};
pub(crate) use trace::{trace_page, trace_text};
pub(crate) use tree::tree;

/// The results for one file. Facts and findings are in the order of the source.
pub(crate) struct Analysed<'a> {
    /// Unlike the name of the source, it need not be UTF-8.
    pub path: &'a Path,
    pub source: &'a Source,
    pub language: Option<&'a str>,
    /// Absent if the file could not be read or parsed.
    pub program: Option<&'a Program>,
    pub follows_calls: bool,
    /// Absent unless the calls themselves are reported.
    pub calls: Option<&'a CallGraph<'a>>,
    /// The functions that were asked for.
    pub functions: &'a [FunctionId],
    pub facts: Vec<Fact>,
    pub fields: Vec<Fact>,
    pub findings: Vec<Finding>,
    /// These two also go to standard error, whatever the format.
    pub errors: Vec<Diagnostic>,
    pub notes: Vec<String>,
    /// Slips in its comments, which go only to standard error.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Analysed<'a> {
    pub fn new(path: &'a Path, source: &'a Source, language: Option<&'a str>) -> Self {
        let (facts, fields, findings, errors, notes, warnings) = Default::default();
        Analysed {
            path,
            source,
            language,
            program: None,
            follows_calls: false,
            calls: None,
            functions: &[],
            facts,
            fields,
            findings,
            errors,
            notes,
            warnings,
        }
    }

    /// The facts about variables and fields, in the order of the source.
    pub fn all_facts(&self) -> Vec<&Fact> {
        let mut facts: Vec<_> = self.facts.iter().chain(&self.fields).collect();
        facts.sort_by_key(|fact| self.program.map(|program| program.tree().span(fact.name)));
        facts
    }

    /// The functions of a library that these results take never to return.
    pub fn assumed_never_to_return(&self) -> Vec<&'a str> {
        let program = self.program.filter(|_| self.follows_calls);
        program.map(|own| own.names().assumed_never_to_return()).unwrap_or_default()
    }
}

/// Turns results into output, in the order of its methods.
///
/// Files and functions may be shown to it on any thread, and what it writes is put in order. It
/// should write what it can at once, and keep only what [`finish`](Self::finish) needs.
pub(crate) trait Format: Sync {
    /// What is kept of each function until its file is done.
    type Function: Send;
    /// What is kept of each file until all are done.
    type File: Send;

    /// Stands between the output of two files that both have some.
    const BETWEEN_FILES: &str = "";
    /// Stands between two graphs of a file. Without it, [`graph`](Self::graph) writes nothing.
    const BETWEEN_GRAPHS: Option<&str> = None;

    /// Whether it says which other function a constant comes from.
    const NAMES_SOURCES: bool = false;

    fn start(&self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// `analysed` has no results yet.
    fn start_file(&self, _analysed: &Analysed, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// Whether the pass should describe its state at each node of `cfg`.
    fn draws_states(&self, _cfg: &Cfg) -> bool {
        false
    }

    fn graph(&self, _cfg: &Cfg, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Self::Function;

    /// What standard error should say of a function that this format cannot show in full.
    fn note<'a>(&self, _function: &'a Self::Function) -> Option<&'a str> {
        None
    }

    /// What standard error should say of `error`, in place of quoting its source.
    fn error(&self, _source: &Source, _error: &Diagnostic) -> Option<String> {
        None
    }

    fn file(
        &self,
        analysed: &Analysed,
        functions: Vec<Self::Function>,
        out: &mut dyn Write,
    ) -> io::Result<Self::File>;

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat>;
}

/// What standard error should say if the usual reader of some output will refuse it.
pub(crate) type Caveat = Option<String>;

/// All that is said of `rule`, in Markdown.
pub(crate) fn rule_help(rule: &Rule) -> String {
    let default = if rule.is_on_by_default { "" } else { " This rule is off by default." };
    let description = rule.description.trim_end_matches('.');
    // A checkout may have given the text either line end.
    let explanation = rule.explanation.replace("\r\n", "\n");
    format!("{description}.{default}\n\n{explanation}").trim_end().to_owned()
}

/// `path` as a service knows it, which matches only relative paths to the files of a repository,
/// and follows no link. A path that leads out of `working_directory` stays as it is.
fn within(path: &Path, working_directory: &Path) -> PathBuf {
    let resolved = path.canonicalize().ok();
    let mut spellings = resolved.as_deref().into_iter().chain([path]);
    let path = spellings.find_map(|own| own.strip_prefix(working_directory).ok()).unwrap_or(path);
    path.components().filter(|&component| component != Component::CurDir).collect()
}

/// The assumption that the functions `names` never return, if there are any.
fn assumption(names: impl IntoIterator<Item = impl std::fmt::Display>) -> Option<String> {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!("{} {verb} assumed never to return", names.join(" and ")))
}

/// As in "1 file" and "2 files".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
