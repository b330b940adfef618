//! A linked project, and each of its files.

use std::sync::Arc;

use super::linker::Linker;
use super::{captures, returns, sites};
use crate::cfg::Cfg;
use crate::links::{Access, Calls, Captures, FileId, Graphs, Summaries};
use crate::models::Models;
use crate::names::{FunctionId, VariableId};
use crate::{Diagnostic, Program, Source};

/// What is assumed of the code outside a project.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum World {
    /// Nothing. It may replace any name of a module or a class.
    #[default]
    Open,
    /// It is only libraries, which may call and change what they are handed, and nothing else.
    Closed,
}

impl World {
    /// The word for it in settings and reports.
    pub fn name(self) -> &'static str {
        match self {
            World::Open => "open",
            World::Closed => "closed",
        }
    }
}

/// What is around the files of a project.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Surroundings {
    /// What other code may do.
    pub world: World,
    /// In the open world: whether the variables of modules and imports are taken for unknown at once.
    /// That is faster and loses no fact, but a call through them has no known callee.
    pub skips_modules: bool,
    /// The folders in which imports start.
    pub roots: Vec<std::path::PathBuf>,
    /// Models of library functions. They go before those of the language.
    pub models: Models,
    /// The files of the project that have no graphs. They count as unknown code.
    pub unread: Vec<Source>,
}

/// Files of one language that are linked together.
pub struct Project<'p> {
    files: Vec<CallGraph<'p>>,
    /// The user's.
    pub(super) models: Models,
}

/// The graphs of all functions of a file, and the calls between them. `&CallGraph` implements
/// petgraph's graph traits, with an edge from each function to each of its known callees in the file.
pub struct CallGraph<'p> {
    pub(crate) project: Graphs<'p>,
    pub(crate) calls: Arc<Calls>,
}

impl<'p> Project<'p> {
    /// Links `files`. Each has the graphs of all its functions in their order, and the name of its
    /// source is its path. An error comes with the file that it is in.
    pub fn new(
        mut files: Vec<Vec<Cfg<'p>>>,
        surroundings: &Surroundings,
    ) -> Result<Self, (FileId, Diagnostic)> {
        let Some(first) = files.first() else {
            return Ok(Project { files: Vec::new(), models: Models::default() });
        };
        for (file, graphs) in files.iter().enumerate() {
            check(graphs, first)
                .map_err(|message| (FileId::new(file), Diagnostic::new(message)))?;
        }
        let mut linker = Linker::new(&files, surroundings);
        linker.run();
        let mut functions = linker.take_functions();
        let frames = Arc::new(linker.into_frames());
        returns::find(&files, &frames, &mut functions)?;

        let (mut functions, mut tables) = (functions.into_iter(), Vec::new());
        for (file, graphs) in files.iter_mut().enumerate() {
            let (file, frames) = (FileId::new(file), frames.clone());
            let functions: Vec<_> = functions.by_ref().take(graphs.len()).collect();
            let components = sites::components(&functions);
            let outer = graphs.iter().map(captures::outer_uses).collect();
            let captures =
                Captures::of(graphs, &functions, outer).map_err(|error| (file, error))?;
            let summaries = Summaries::of(graphs[0].program(), &functions, &components, &captures);
            let calls =
                Arc::new(Calls { file, functions, components, captures, summaries, frames });
            for cfg in graphs {
                (cfg.calls, cfg.siblings) = (Some(calls.clone()), None);
            }
            tables.push(calls);
        }
        let project: Graphs = files.into();
        let file = |calls| CallGraph { project: project.clone(), calls };
        Ok(Project {
            files: tables.into_iter().map(file).collect(),
            models: surroundings.models.only_marks(),
        })
    }

    /// Its files, in the order in which they were given. A [`FileId`] is an index here.
    pub fn files(&self) -> &[CallGraph<'p>] {
        &self.files
    }

    /// The graph of each function that has an item in `items`, such as a report, with that item.
    pub fn with_each<'s, T>(
        &'s self,
        items: &'s mut [Vec<T>],
    ) -> impl Iterator<Item = (&'s Cfg<'p>, &'s mut T)> {
        self.files.iter().zip(items).flat_map(|(file, items)| file.graphs().iter().zip(items))
    }
}

fn check(graphs: &[Cfg], first_file: &[Cfg]) -> Result<(), &'static str> {
    let is_whole = |first: &&Cfg| {
        graphs.iter().all(|cfg| std::ptr::eq(cfg.program(), first.program()))
            && first.program().names().functions().eq(graphs.iter().map(Cfg::function_id))
    };
    let first = graphs.first().filter(is_whole);
    let first = first.ok_or("a call graph needs the graph of each function, in order")?;
    let [signature, wanted] = [first, &first_file[0]].map(|cfg| cfg.program().signature());
    match std::ptr::eq(signature, wanted) || signature.primitives() == wanted.primitives() {
        true => Ok(()),
        false => Err("the files of a project must be in one language"),
    }
}

impl<'p> CallGraph<'p> {
    /// Joins `graphs`, which are those of all functions of one program, in their order. It is a
    /// [`Project`] of one file in the open world.
    pub fn new(graphs: Vec<Cfg<'p>>) -> Result<Self, Diagnostic> {
        let project = Project::new(vec![graphs], &Surroundings::default());
        Ok(project.map_err(|(_, error)| error)?.files.swap_remove(0))
    }

    /// Which file of its project it is.
    pub fn file(&self) -> FileId {
        self.calls.file
    }

    /// The file.
    pub fn program(&self) -> &'p Program {
        self.graphs()[0].program()
    }

    /// The graph of each function, in order. [`Cfg::call`] on one of them knows the callees.
    pub fn graphs(&self) -> &[Cfg<'p>] {
        &self.project[self.calls.file.index()]
    }

    /// Whether `function` goes where it is not followed, so that any unknown call may run it.
    pub fn escapes(&self, function: FunctionId) -> bool {
        self.calls.functions[function.index()].escapes
    }

    /// Whether a call of `function` can end in the normal way.
    pub fn can_return(&self, function: FunctionId) -> bool {
        self.calls.functions[function.index()].can_return
    }

    /// The outer variables that `function` and its known callees may read, unless they are too many
    /// to list.
    pub fn reads(&self, function: FunctionId) -> Option<&[VariableId]> {
        self.calls.summaries.listed(function, Access::Read)
    }

    /// Like [`reads`](Self::reads), for writes.
    pub fn writes(&self, function: FunctionId) -> Option<&[VariableId]> {
        self.calls.summaries.listed(function, Access::Write)
    }
}
