//! The steps of a path that are worth showing.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use semflow_framework::cfg::{Action, Edge, Effect, NodeId};
use semflow_framework::names::VariableId;
use semflow_framework::{Diagnostic, Source, Span};

use super::walk::{Search, Walk};

/// How many nodes are searched beside each branch for an assignment.
const LONGEST_GLANCE: usize = 300;
const MOST_STEPS: usize = 4;

/// A place in any file, and what happens there.
pub(in crate::check) type Step<'a> = (&'a Source, Span, String);

/// `finding`, which is about `file`, with a numbered label for each of `steps`.
pub(in crate::check) fn numbered(finding: Diagnostic, file: &Source, steps: &[Step]) -> Diagnostic {
    steps.iter().zip(1..).fold(finding, |finding, ((source, place, remark), number)| {
        let remark = format!("{number}. {remark}");
        match std::ptr::eq(*source, file) {
            true => finding.with_label(*place, remark),
            false => finding.with_label_in(source, *place, remark),
        }
    })
}

impl<'a> Search<'a> {
    /// The branches at which `walk` has passed the assignments of `variable` by.
    pub fn branches(&self, walk: &Walk, variable: VariableId) -> Vec<Step<'a>> {
        let path = self.path(walk);
        let nodes: FxHashSet<_> = path.iter().map(|edge| edge.to).collect();
        let passes_by = |edge: &&Edge| {
            let mut others = self.cfg.outgoing(edge.from).filter(|other| other.id != edge.id);
            others.any(|other| self.assigns_soon(other.to, variable, &nodes))
        };
        let (source, mut lines) = (self.cfg.program().source(), FxHashSet::default());
        let steps = path.iter().filter(passes_by).map(|&edge| self.describe(edge));
        let is_new = |(place, remark): &(Span, String)| {
            lines.insert((source.position(place.start).line, remark.clone()))
        };
        steps
            .filter(is_new)
            .take(MOST_STEPS)
            .map(|(place, remark)| (source, place, remark))
            .collect()
    }

    /// Whether `wanted` is assigned after `node`, before the way comes back to the `path`.
    fn assigns_soon(&self, node: NodeId, wanted: VariableId, path: &FxHashSet<NodeId>) -> bool {
        let assigns = |effect: Effect| matches!(effect.action, Action::Write { variable, is_default: false, .. } if variable == wanted);
        let (mut waiting, mut seen) = (VecDeque::from([node]), FxHashSet::default());
        while let Some(node) =
            waiting.pop_front().filter(|_| seen.len() < LONGEST_GLANCE && self.may_visit())
        {
            if !path.contains(&node) && seen.insert(node) {
                if self.cfg.effects(node).any(assigns) {
                    return true;
                }
                waiting.extend(self.cfg.outgoing(node).map(|edge| edge.to));
            }
        }
        false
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
                let span =
                    construct.map_or(self.cfg.span(edge.from), |construct| tree.span(construct));
                (span, "the path skips the assignment in here".to_owned())
            }
        }
    }
}
