//! The plain tables that linking fills in, and that a graph reads to say what its calls can do.

mod call;
mod captures;
mod flows;
mod frames;
mod sorted;
mod summaries;

use std::sync::{Arc, OnceLock};

pub use call::Call;
pub(crate) use call::{Arguments, Endings, Outside, Site};
pub(crate) use captures::{Capture, Captures, Outer, Shared, Writes};
pub(crate) use flows::{Flows, Held, Indirect, MOST_ALIKE, Modelled};
pub(crate) use frames::*;
use smallvec::SmallVec;
pub(crate) use sorted::{value_of, values_of};
pub(crate) use summaries::{Access, Summaries, Touched};

use crate::cfg::{Cfg, Temp};
use crate::id::define_id;
use crate::names::FunctionId;

define_id! {
    /// Names a file of a [`Project`](crate::calls::Project).
    FileId
}

/// The graphs of a project, by file and by function.
pub(crate) type Graphs<'p> = Arc<[Vec<Cfg<'p>>]>;

/// All that is known of a file's calls. Each of its graphs holds this.
pub(crate) struct Calls {
    pub file: FileId,
    pub functions: Vec<Linked>,
    /// The strongly connected components of the call graph, callees first.
    pub components: Vec<Vec<FunctionId>>,
    pub captures: Captures,
    pub summaries: Summaries,
    /// Those of the whole project.
    pub frames: Arc<Frames>,
}

/// How one function is tied to the others of its file.
#[derive(Clone, Default)]
pub(crate) struct Linked {
    /// The calls that it makes, sorted by result.
    pub sites: Vec<Site>,
    /// Both are sorted.
    pub callees: SmallVec<[FunctionId; 4]>,
    pub callers: SmallVec<[FunctionId; 4]>,
    pub escapes: bool,
    /// Whether it can run where no complete call in its file shows it.
    pub is_run_unseen: bool,
    /// Whether it makes a call that is not complete.
    pub calls_unknown: bool,
    /// Whether no effect of its parent shows where it is made, so that it may exist from the start.
    pub is_hoisted: bool,
    /// Whether it calls a primitive that ends the program.
    pub halts: bool,
    /// Whether a call only makes a generator, which runs the code later.
    pub is_generator: bool,
    pub can_return: bool,
}

impl Linked {
    pub fn site(&self, result: Temp) -> Option<&Site> {
        Some(&self.sites[self.sites.binary_search_by_key(&result, |site| site.result).ok()?])
    }
}

/// What a pass that gets one graph at a time may know of the others. See `values::compat`.
#[derive(Clone)]
pub(crate) enum Siblings<'p> {
    /// All of them.
    Graphs(Graphs<'p>),
    /// Nothing, as they are too many. It is set if the pass would have had a use for them.
    Withheld(Arc<OnceLock<()>>),
}
