//! Finds a path on which a variable stays unassigned, and the steps of it that are worth showing.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Span;
use semflow_framework::cfg::{Action, Cfg, Edge, EdgeId, NodeId, Operand, Temp};
use semflow_framework::lattice::Variables;
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::tree::SyntaxId;

/// How many nodes are searched for the path, and beside each of its branches for an assignment.
const LONGEST_SEARCH: usize = 20_000;
const LONGEST_GLANCE: usize = 300;
/// How many nodes all the searches in one function may visit, for each node that it has. Without
/// this bound, a function with thousands of findings would take quadratic time.
const VISITS_PER_NODE: usize = 100;
const MOST_STEPS: usize = 4;

fn tested(edge: Edge) -> Option<Temp> {
    if let Operand::Temp(temp) = edge.guard?.value { Some(temp) } else { None }
}

pub(super) struct Trails<'a> {
    cfg: &'a Cfg<'a>,
    /// The variables that may be unassigned on each edge between blocks that can be taken.
    unassigned: FxHashMap<EdgeId, Variables<'a, bool>>,
    visits_left: Cell<usize>,
}

impl<'a> Trails<'a> {
    pub fn new(cfg: &'a Cfg<'a>) -> Self {
        let visits_left = Cell::new(LONGEST_SEARCH + VISITS_PER_NODE * cfg.nodes().len());
        Trails { cfg, unassigned: FxHashMap::default(), visits_left }
    }

    /// Counts one visit, and says whether it may be made.
    fn may_visit(&self) -> bool {
        self.visits_left.replace(self.visits_left.get().saturating_sub(1)) > 0
    }

    pub fn note(&mut self, edge: Edge, unassigned: &Variables<'a, bool>) {
        self.unassigned.insert(edge.id, unassigned.clone());
    }

    /// Where `variable` loses its value, and the branches that then pass its assignments by.
    pub fn leading_to(&self, end: NodeId, variable: VariableId) -> Vec<(Span, String)> {
        let (tree, names) = (self.cfg.program().tree(), self.cfg.program().names());
        let Some((start, path)) = self.path(end, variable) else { return Vec::new() };
        let nodes: FxHashSet<_> = path.iter().map(|edge| edge.to).collect();
        // Another copy of a branch of the path is as good as the path itself.
        let tests: FxHashSet<_> = path.iter().filter_map(|&edge| tested(edge)).collect();
        let on_path = |node| {
            nodes.contains(&node)
                || self.cfg.outgoing(node).filter_map(tested).any(|test| tests.contains(&test))
        };
        let passes_by = |edge: &&Edge| {
            let mut others = self.cfg.outgoing(edge.from).filter(|other| other.id != edge.id);
            others.any(|other| self.assigns_soon(other.to, variable, on_path))
        };
        let mut steps: Vec<_> = path
            .iter()
            .filter(passes_by)
            .take(MOST_STEPS)
            .map(|&edge| self.describe(edge))
            .collect();
        steps.dedup();
        let start = start.map(|name| {
            let is_declaration = names.usage(name) == Some(Usage::Declare);
            (
                tree.span(name),
                if is_declaration { "declared with no value" } else { "it loses its value" }
                    .to_owned(),
            )
        });
        start.into_iter().chain(steps).collect()
    }

    /// A shortest path to `end` from the entry, or from the name at which a default is written.
    fn path(&self, end: NodeId, variable: VariableId) -> Option<(Option<SyntaxId>, Vec<Edge<'a>>)> {
        let cfg = self.cfg;
        let (mut waiting, mut onward) = (VecDeque::from([end]), FxHashMap::default());
        while let Some(node) =
            waiting.pop_front().filter(|_| onward.len() < LONGEST_SEARCH && self.may_visit())
        {
            let start = self.write(node, variable, true);
            if start.is_some() || node == cfg.entry() {
                let next = |from: NodeId| onward.get(&from).copied().filter(|_| from != end);
                return Some((
                    start,
                    std::iter::successors(next(node), |edge: &Edge| next(edge.to)).collect(),
                ));
            }
            for edge in cfg.incoming(node) {
                let is_in_block = edge.guard.is_none()
                    && cfg.outgoing(edge.from).len() == 1
                    && cfg.incoming(node).len() == 1;
                let is_open =
                    self.unassigned.get(&edge.id).map_or(is_in_block, |own| *own.get(variable));
                if is_open && edge.from != end && !onward.contains_key(&edge.from) {
                    onward.insert(edge.from, edge);
                    waiting.push_back(edge.from);
                }
            }
        }
        None
    }

    /// Whether `variable` is assigned after `node`, before the way comes back to the path.
    fn assigns_soon(
        &self,
        node: NodeId,
        variable: VariableId,
        on_path: impl Fn(NodeId) -> bool,
    ) -> bool {
        let (mut waiting, mut seen) = (VecDeque::from([node]), FxHashSet::default());
        while let Some(node) =
            waiting.pop_front().filter(|_| seen.len() < LONGEST_GLANCE && self.may_visit())
        {
            if !on_path(node) && seen.insert(node) {
                if self.write(node, variable, false).is_some() {
                    return true;
                }
                waiting.extend(self.cfg.outgoing(node).map(|edge| edge.to));
            }
        }
        false
    }

    /// The name at which `node` writes `variable`: a default, or a value.
    fn write(&self, node: NodeId, wanted: VariableId, wants_default: bool) -> Option<SyntaxId> {
        self.cfg.effects(node).find_map(|effect| match effect.action {
            Action::Write { name, variable, is_default, .. }
                if (variable, is_default) == (wanted, wants_default) =>
            {
                Some(name)
            }
            _ => None,
        })
    }

    fn describe(&self, edge: Edge) -> (Span, String) {
        let tree = self.cfg.program().tree();
        match (
            edge.guard.and_then(|guard| Some((guard.written?, &guard.expected))),
            edge.origin.zip(edge.result),
        ) {
            (Some((condition, expected)), _) => {
                (tree.span(condition), format!("this is {expected}"))
            }
            (_, Some((origin, result))) => {
                (tree.span(origin), format!("the path leaves by `{}`", result.name))
            }
            _ => {
                let construct = self.cfg.effects(edge.from).next_back().map(|effect| effect.origin);
                let span = construct.map_or(self.cfg.span(edge.from), |own| tree.span(own));
                (span, "the path skips the assignment in here".to_owned())
            }
        }
    }
}
