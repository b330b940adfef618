//! Whether a statement ends with a value, which graphs then lose, as they keep no result for one.

use std::collections::BTreeSet;

use semflow_framework::signature::{FieldType, Signature, SortId};

use super::{GraphPattern, Kind, Move, Var};

/// Whether `pattern` is that of a statement, and can end with more than another statement's result.
pub(super) fn drops_a_value(signature: &Signature, pattern: &GraphPattern) -> bool {
    let is_statement = |sort: SortId| signature.sorts()[sort.index()].is_statement;
    if !signature.constructor(pattern.constructor).sort().is_some_and(is_statement) {
        return false;
    }
    let states = || pattern.states.iter();
    let moves: Vec<_> =
        states().map(|state| &state.next).chain([&pattern.start]).flat_map(Move::all).collect();
    let of_statement = moves.iter().filter_map(|next| match next {
        Move::Evaluate { code, result, .. } => match pattern.unknowns[code.var()?].kind {
            Kind::Syntax(FieldType::Sort(sort)) if is_statement(sort) => Some(*result),
            _ => None,
        },
        _ => None,
    });
    // A parameter of a state holds nothing until something else is seen to be passed for it.
    let mut empty: BTreeSet<Var> =
        states().flat_map(|state| state.parameters.clone()).chain(of_statement).collect();
    loop {
        let before = empty.len();
        for next in &moves {
            let Move::Go { state, args } = next else { continue };
            for (parameter, arg) in pattern.states[*state].parameters.iter().zip(args) {
                if arg.var().is_some_and(|var| !empty.contains(&var)) {
                    empty.remove(parameter);
                }
            }
        }
        if empty.len() == before {
            let holds_value = |var| !empty.contains(&var);
            return moves.iter().any(
                |next| matches!(next, Move::Finish(arg) if arg.var().is_some_and(holds_value)),
            );
        }
    }
}
