//! The layer that joins the graphs of one file: who calls whom, and what each call can touch.
//!
//! ```text
//! hits = 0;
//! hit = fun() { global hits; hits = hits + 1; };
//! twice = fun(f) { f(); f(); };
//! twice(hit);
//! ```
//!
//! Functions are values, so they are followed through variables, arguments and results: both calls
//! in `twice` have the one *callee* `hit`. The *summary* of `twice` then says that it reads and
//! writes `hits`, and that it can return.
//!
//! A function *escapes* when it goes where it is not followed, such as into the heap. A call whose
//! callees are not all known may run any function that has escaped.
//!
//! [`CallGraph::new`] finds all this, whatever the pass, in four steps:
//!
//! | Module | Finds |
//! | --- | --- |
//! | `flow` | the callees of each call, and the functions that escape |
//! | `captures` | which writes can follow the making of each function |
//! | `summaries` | the outer variables that each function may read and write |
//! | `returns` | the functions that never return |
//!
//! [`FileValues`](crate::solver::FileValues) builds on it to carry a pass's values across calls.

pub(crate) mod budgets;
mod call;
mod captures;
mod flow;
mod graph_traits;
mod returns;
mod summaries;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use call::Call;
pub(crate) use call::{Arguments, Site};
pub(crate) use captures::Captures;
use petgraph::graph::DiGraph;
use smallvec::SmallVec;
pub(crate) use summaries::{Access, Summaries};

use crate::cfg::{Cfg, Temp};
use crate::names::{FunctionId, VariableId};
use crate::{Diagnostic, Program};

/// The graphs of all functions of a file, and the calls between them. `&CallGraph` implements
/// petgraph's graph traits, with an edge from each function to each of its known callees.
pub struct CallGraph<'p> {
    /// By function.
    pub(crate) graphs: Arc<[Cfg<'p>]>,
    pub(crate) calls: Arc<Calls>,
}

/// All that is known of a file's calls. Each of its graphs holds this.
pub(crate) struct Calls {
    pub functions: Vec<Linked>,
    /// The strongly connected components of the call graph, callees first.
    pub components: Vec<Vec<FunctionId>>,
    pub captures: Captures,
    pub summaries: Summaries,
    /// By function.
    pub can_return: Vec<bool>,
    /// Set when values were wanted across calls, by a graph that does not hold the others.
    pub are_values_missed: AtomicBool,
}

/// How one function is tied to the others.
#[derive(Clone, Default)]
pub(crate) struct Linked {
    /// The calls that it makes, sorted by result.
    pub sites: Vec<Site>,
    /// Both are sorted.
    pub callees: SmallVec<[FunctionId; 4]>,
    pub callers: SmallVec<[FunctionId; 4]>,
    /// How many calls are known to lead to it.
    pub times_called: u32,
    pub escapes: bool,
    /// Whether it makes a call whose callees are not all known.
    pub calls_unknown: bool,
    /// Whether no effect of its parent shows where it is made, so that it may exist from the start.
    pub is_hoisted: bool,
    /// Whether it calls a primitive that ends the program.
    pub halts: bool,
}

impl Linked {
    pub fn site(&self, result: Temp) -> Option<&Site> {
        Some(&self.sites[self.sites.binary_search_by_key(&result, |site| site.result).ok()?])
    }
}

impl<'p> CallGraph<'p> {
    /// Joins `graphs`, which are those of all functions of one program, in their order.
    pub fn new(mut graphs: Vec<Cfg<'p>>) -> Result<Self, Diagnostic> {
        let is_whole = |first: &Cfg| {
            graphs.iter().all(|cfg| std::ptr::eq(cfg.program(), first.program()))
                && first.program().names().functions().eq(graphs.iter().map(Cfg::function_id))
        };
        if !graphs.first().is_some_and(is_whole) {
            return Err(Diagnostic::new("a call graph needs the graph of each function, in order"));
        }
        // One visit of each graph serves both, as all graphs together do not fit in a cache.
        let mut outer = Vec::with_capacity(graphs.len());
        let functions = flow::link(&graphs, |cfg| outer.push(captures::outer_uses(cfg)));
        let components = components(&functions);
        let captures = Captures::of(&graphs, &functions, outer)?;
        let calls = Arc::new(Calls {
            summaries: Summaries::of(graphs[0].program(), &functions, &components, &captures),
            can_return: returns::find(&graphs, &functions, &components)?,
            functions,
            components,
            captures,
            are_values_missed: AtomicBool::new(false),
        });
        for cfg in &mut graphs {
            (cfg.calls, cfg.file) = (Some(calls.clone()), None);
        }
        Ok(CallGraph { graphs: graphs.into(), calls })
    }

    /// The file.
    pub fn program(&self) -> &'p Program {
        self.graphs[0].program()
    }

    /// The graph of each function, in order. [`Cfg::call`] on one of them knows the callees.
    pub fn graphs(&self) -> &[Cfg<'p>] {
        &self.graphs
    }

    /// Whether `function` goes where it is not followed, so that any unknown call may run it.
    pub fn escapes(&self, function: FunctionId) -> bool {
        self.calls.functions[function.index()].escapes
    }

    /// Whether a call of `function` can end in the normal way.
    pub fn can_return(&self, function: FunctionId) -> bool {
        self.calls.can_return[function.index()]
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

    /// Runs `run` on each graph, such that [`ValueAnalysis`](crate::solver::ValueAnalysis) follows
    /// values across calls. It has nowhere to keep what it finds, and solves the whole file for each
    /// function. So past a budget it does not; that is told by the note that this gives.
    pub(crate) fn for_each_alone(&self, mut run: impl FnMut(&Cfg)) -> Option<String> {
        let effects: usize = self.graphs.iter().map(Cfg::effect_count).sum();
        if self.graphs.len() == 1 {
            run(&self.graphs[0]);
        } else if self.graphs.len().saturating_mul(effects) <= budgets::RESOLVED_EFFECTS {
            self.graphs.iter().for_each(|cfg| run(&cfg.with_file(self.graphs.clone())));
        } else {
            self.calls.are_values_missed.store(false, Ordering::Relaxed);
            self.graphs.iter().for_each(run);
            let note = "values are not followed across calls: in a file this large, the pass must \
                        implement `run_file` with `FileValues`";
            return self.calls.are_values_missed.load(Ordering::Relaxed).then(|| note.to_owned());
        }
        None
    }
}

fn components(functions: &[Linked]) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(functions.len(), functions.len());
    let nodes: Vec<_> = functions.iter().map(|_| graph.add_node(())).collect();
    for (&caller, linked) in nodes.iter().zip(functions) {
        graph
            .extend_with_edges(linked.callees.iter().map(|callee| (caller, nodes[callee.index()])));
    }
    let members = |component: Vec<petgraph::graph::NodeIndex>| {
        component.into_iter().map(|node| FunctionId::new(node.index())).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}
