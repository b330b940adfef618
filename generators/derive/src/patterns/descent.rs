//! Proves that recursive patterns end: each way for one to come back to itself makes some piece of
//! syntax smaller. This is the size-change principle of Lee, Jones and Ben-Amram.

use std::collections::{BTreeMap, BTreeSet};

use super::{Arg, GraphPattern, Move, Split, Var};

/// Past this many different chains of recursions, the proof is given up.
const MOST_CHAINS: usize = 20_000;

/// The parameters that a variable is a part of, each with whether it is surely not the whole.
type Within = BTreeMap<usize, bool>;

/// One or more recursions in a row: the first pattern, the last, and where the last one's
/// parameters lie within the first one's.
type Chain = (usize, usize, Vec<Within>);

/// A pattern that may come back to itself for ever, if there is one.
pub(super) fn endless(patterns: &[GraphPattern]) -> Option<&GraphPattern> {
    let links = |(caller, pattern): (usize, &GraphPattern)| {
        let within = within(pattern);
        let place = |arg: &Arg| arg.var().and_then(|var| within[var].clone()).unwrap_or_default();
        let link =
            |(callee, args): (usize, &[Arg])| (caller, callee, args.iter().map(place).collect());
        pattern.recursions().map(link).collect::<BTreeSet<Chain>>()
    };
    let links: Vec<_> = patterns.iter().enumerate().map(links).collect();
    let mut chains: BTreeSet<Chain> = links.iter().flatten().cloned().collect();
    let mut waiting: Vec<Chain> = chains.iter().cloned().collect();
    while let Some((first, last, places)) = waiting.pop() {
        let shrinks =
            || places.iter().enumerate().any(|(position, at)| at.get(&position) == Some(&true));
        let is_endless = first == last && compose(&places, &places) == places && !shrinks();
        if is_endless || chains.len() > MOST_CHAINS {
            return Some(&patterns[first]);
        }
        let longer = links[last].iter().map(|link| (first, link.1, compose(&places, &link.2)));
        waiting.extend(longer.filter(|chain| chains.insert(chain.clone())));
    }
    None
}

fn compose(earlier: &[Within], later: &[Within]) -> Vec<Within> {
    let through = |place: &Within| {
        let mut within = Within::new();
        for (&middle, &is_smaller) in place {
            for (&outer, &was_smaller) in &earlier[middle] {
                *within.entry(outer).or_default() |= is_smaller || was_smaller;
            }
        }
        within
    };
    later.iter().map(through).collect()
}

/// By variable: where it lies on every path. `None` if no path sets it.
fn within(pattern: &GraphPattern) -> Vec<Option<Within>> {
    // Each variable that is set to another or to a part of it.
    let mut copies: Vec<(Var, &Arg, bool)> = Vec::new();
    for next in pattern.moves() {
        match next {
            Move::Go { state, args } => {
                let passed = pattern.states[*state].parameters.iter().zip(args);
                copies.extend(passed.map(|(&parameter, arg)| (parameter, arg, false)));
            }
            Move::Split { subject, split: Split::List { first, rest }, .. } => {
                copies.extend([(*first, subject, true), (*rest, subject, true)])
            }
            Move::Split { subject, split: Split::Constructor { children, .. }, .. } => {
                copies.extend(children.iter().map(|&child| (child, subject, true)))
            }
            _ => {}
        }
    }
    let mut all = vec![Some(Within::new()); pattern.unknowns.len()];
    (0..pattern.parameters)
        .for_each(|position| all[position] = Some(Within::from([(position, false)])));
    copies.iter().for_each(|copy| all[copy.0] = None);
    loop {
        let before = all.clone();
        for &(var, from, is_part) in &copies {
            let Some(mut arriving) =
                from.var().map_or(Some(Within::new()), |from| all[from].clone())
            else {
                continue;
            };
            arriving.values_mut().for_each(|is_smaller| *is_smaller |= is_part);
            all[var].get_or_insert_with(|| arriving.clone()).retain(|parameter, is_smaller| {
                *is_smaller &= arriving.get(parameter) == Some(&true);
                arriving.contains_key(parameter)
            });
        }
        if all == before {
            return all;
        }
    }
}
