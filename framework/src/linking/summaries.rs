//! Finds the [`Summaries`] of a file.

use crate::Program;
use crate::links::{Access, Captures, Linked, Summaries, Touched};
use crate::names::{FunctionId, VariableId};

/// A function that touches more variables than this exposes them, and counts as unknown code.
const MOST_LISTED: usize = 32;

impl Summaries {
    pub(super) fn of(
        program: &Program,
        functions: &[Linked],
        components: &[Vec<FunctionId>],
        captures: &Captures,
    ) -> Self {
        let mut runs_unknown = vec![false; functions.len()];
        for component in components {
            let any = component.iter().map(|member| &functions[member.index()]).any(|linked| {
                linked.calls_unknown || linked.callees.iter().any(|own| runs_unknown[own.index()])
            });
            component.iter().for_each(|member| runs_unknown[member.index()] = any);
        }
        let is_run_unseen = with_callees(functions, |function| functions[function].is_run_unseen);
        let touched = [Access::Read, Access::Write].map(|access| {
            let listed = list(functions, components, captures, access);
            let exposes =
                with_callees(functions, |own| is_run_unseen[own] || listed[own].is_none());
            let mut is_exposed = vec![false; program.names().variable_count()];
            for (outer, _) in captures.outer.iter().zip(exposes).filter(|(_, exposes)| *exposes) {
                outer
                    .touched(access)
                    .iter()
                    .for_each(|variable| is_exposed[variable.index()] = true);
            }
            for variable in captures.outer.iter().flat_map(|outer| &outer.read_late) {
                is_exposed[variable.index()] = true;
            }
            Touched { listed, is_exposed }
        });
        let is_written_later = captures.variables.iter().map(|own| own.is_written_later).collect();
        let mut variables = (0..program.names().variable_count()).map(VariableId::new);
        let has_unnamed_reads = variables.any(|id| program.names().variable(id).is_exposed);
        Summaries { touched, runs_unknown, is_run_unseen, is_written_later, has_unnamed_reads }
    }
}

/// By function: the outer variables that it and its known callees touch, unless they are too many.
fn list(
    functions: &[Linked],
    components: &[Vec<FunctionId>],
    captures: &Captures,
    access: Access,
) -> Vec<Option<Vec<VariableId>>> {
    let mut listed = vec![Some(Vec::new()); functions.len()];
    for component in components {
        let gather = || {
            let mut all = Vec::new();
            for member in component {
                all.extend_from_slice(captures.outer[member.index()].touched(access));
                for callee in &functions[member.index()].callees {
                    all.extend_from_slice(listed[callee.index()].as_deref()?);
                }
            }
            all.sort_unstable();
            all.dedup();
            (all.len() <= MOST_LISTED).then_some(all)
        };
        let all = gather();
        component.iter().for_each(|member| listed[member.index()].clone_from(&all));
    }
    listed
}

/// By function: whether it is a root, or a root leads to it by known calls.
fn with_callees(functions: &[Linked], is_root: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut is_reached = vec![false; functions.len()];
    let mut waiting: Vec<_> = (0..functions.len()).filter(|&index| is_root(index)).collect();
    while let Some(index) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            waiting.extend(functions[index].callees.iter().map(|callee| callee.index()));
        }
    }
    is_reached
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Function `n` calls `callees[n]`, and writes the variables `writes[n]`.
    fn listed(callees: &[&[usize]], writes: &[std::ops::Range<usize>]) -> Vec<Option<Vec<usize>>> {
        let linked = |callees: &&[usize]| Linked {
            callees: callees.iter().map(|&callee| FunctionId::new(callee)).collect(),
            ..Linked::default()
        };
        let functions: Vec<_> = callees.iter().map(linked).collect();
        let captures = Captures::writing(writes);
        let all = list(
            &functions,
            &super::super::sites::components(&functions),
            &captures,
            Access::Write,
        );
        all.into_iter().map(|own| Some(own?.iter().map(|id| id.index()).collect())).collect()
    }

    #[test]
    fn a_cycle_shares_one_list_and_its_callers_take_it_over() {
        let found = listed(&[&[1], &[2], &[1, 3], &[]], &[0..1, 1..2, 2..3, 3..4]);
        let wanted = [vec![0, 1, 2, 3], vec![1, 2, 3], vec![1, 2, 3], vec![3]];
        assert_eq!(found, wanted.map(Some));
    }

    #[test]
    fn a_list_that_grows_too_long_is_given_up_for_callers_alone() {
        let found = listed(&[&[1], &[2], &[]], &[0..0, 0..1, 1..MOST_LISTED + 1]);
        assert_eq!(found, [None, None, Some((1..=MOST_LISTED).collect())]);
    }
}
