//! Projects a graph pattern onto the states where paths meet.
//!
//! A state with one way in is merged into the state before it. No effect is reordered and no path
//! invented, so this cannot fail; what cannot be merged stays as a piece of its own.

use crate::patterns::{Arg, GraphPattern, Move, Var};

/// A state that several paths lead to, with all that was merged into it.
#[derive(Debug)]
pub(super) struct Piece {
    pub name: String,
    pub parameters: Vec<Var>,
    pub body: Move,
}

/// The pieces of `pattern`. The first is its start, and each [`Move::Go`] now names a piece.
pub(super) fn project(pattern: &GraphPattern) -> Vec<Piece> {
    let start =
        Piece { name: "start".to_owned(), parameters: Vec::new(), body: pattern.start.clone() };
    let states = pattern.states.iter().map(|state| Piece {
        name: state.name.clone(),
        parameters: state.parameters.clone(),
        body: state.next.clone(),
    });
    let mut pieces: Vec<Piece> = states.chain([start]).collect();
    let start = pieces.len() - 1;

    // A state that only leads on is skipped from everywhere, which shows the true meeting points.
    for index in 0..pieces.len() {
        let mut body = pieces[index].body.clone();
        body.rewrite(&mut |next| {
            let mut seen = vec![index];
            while let Move::Go { state, args } = &*next
                && pieces[*state].body.branches().is_empty()
                && !seen.contains(state)
            {
                seen.push(*state);
                *next = instantiate(&pieces[*state], args);
            }
        });
        pieces[index].body = body;
    }

    let mut ways_in = vec![0; pieces.len()];
    let mut reached = vec![start];
    while let Some(index) = reached.pop() {
        for target in targets(&pieces[index].body) {
            ways_in[target] += 1;
            reached.extend((ways_in[target] == 1).then_some(target));
        }
    }

    let kept: Vec<usize> =
        std::iter::once(start).chain((0..start).filter(|&state| ways_in[state] > 1)).collect();
    let merged = |&index: &usize| {
        let mut body = pieces[index].body.clone();
        body.rewrite(&mut |next| {
            while let Move::Go { state, args } = next {
                match kept.iter().position(|piece| piece == state) {
                    Some(piece) => return *state = piece,
                    None => *next = instantiate(&pieces[*state], args),
                }
            }
        });
        Piece {
            name: pieces[index].name.clone(),
            parameters: pieces[index].parameters.clone(),
            body,
        }
    };
    kept.iter().map(merged).collect()
}

/// The states or pieces that `body` can go to, once for each way there.
pub(super) fn targets(body: &Move) -> Vec<usize> {
    body.all()
        .into_iter()
        .filter_map(|next| if let Move::Go { state, .. } = next { Some(*state) } else { None })
        .collect()
}

/// Replaces variables throughout `body`.
pub(super) fn substitute(body: &mut Move, replace: impl Fn(Var) -> Option<Arg>) {
    body.rewrite(&mut |next| {
        for arg in next.args_mut() {
            if let Arg::Var(var) = *arg
                && let Some(replacement) = replace(var)
            {
                *arg = replacement;
            }
        }
    });
}

fn instantiate(piece: &Piece, args: &[Arg]) -> Move {
    let mut body = piece.body.clone();
    substitute(&mut body, |var| {
        Some(args[piece.parameters.iter().position(|&parameter| parameter == var)?].clone())
    });
    body
}
