//! Finds the rules that recur over syntax, and keeps what is known of their patterns so far.
//!
//! `Let(Pair(p, q), v) ~> Then(Let(p, v), Let(q, v))` brings `Let` back under one more frame, so to
//! unfold it would never end. Once that is seen, a `Let` under a frame is treated as a child is: its
//! evaluation is skipped, and it gets a pattern of its own. `descent` proves that this ends.

use std::collections::BTreeSet;

use semflow_framework::signature::ConstructorId;

use super::Kind;
use crate::rules::Pattern;

/// A recursion that builds up a term has a new pattern each time round, and is caught by this.
const MOST_RECURSIVE_PATTERNS: usize = 200;

/// A term with a variable for each unknown part, and the kinds of those.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outline {
    pub term: Pattern,
    pub kinds: Vec<Kind>,
}

/// A term that has a recursive pattern, and the ways to end that have been found for it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recursive {
    pub constructor: ConstructorId,
    pub outline: Outline,
    /// What to call its variables.
    pub names: Vec<String>,
    /// Whether it can give a value that is not among `outcomes`.
    pub gives_value: bool,
    pub outcomes: Vec<Pattern>,
    pub exits: BTreeSet<ConstructorId>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Recursion {
    pub constructors: Vec<ConstructorId>,
    pub terms: Vec<Recursive>,
}

impl Recursion {
    /// The index of the term `outline`, which is added if it is new and there is room.
    pub fn find(
        &mut self,
        constructor: ConstructorId,
        outline: Outline,
        names: Vec<String>,
    ) -> Option<usize> {
        let known = self.terms.iter().position(|term| term.outline == outline);
        if known.is_some() || self.terms.len() == MOST_RECURSIVE_PATTERNS {
            return known;
        }
        let (outcomes, exits) = Default::default();
        self.terms.push(Recursive {
            constructor,
            outline,
            names,
            gives_value: false,
            outcomes,
            exits,
        });
        Some(self.terms.len() - 1)
    }
}

/// How narrowing first came to a state.
pub(super) struct Arrival {
    /// The state before.
    pub from: Option<usize>,
    /// The number of frames.
    pub depth: usize,
    /// Whether the next step takes the top frame off.
    pub is_returning: bool,
    /// The focus, if it is code that rules built.
    pub code: Option<(ConstructorId, Outline)>,
    /// The constructor whose rules ask about syntax in this state, if they do.
    pub asker: Option<ConstructorId>,
}

/// The constructor that recurs over syntax, if the way to the last of `arrivals` shows one.
///
/// It does if the same focus was there before under fewer frames, none of which has been touched
/// since: the steps between can then repeat for ever. So no finite pattern is ever taken for one.
pub(super) fn recurring(arrivals: &[Arrival], known: &[ConstructorId]) -> Option<ConstructorId> {
    let last = arrivals.last()?;
    let is_known =
        |arrival: &Arrival| arrival.code.as_ref().is_some_and(|code| known.contains(&code.0));
    if last.code.is_none() || last.depth == 0 || is_known(last) {
        return None;
    }
    let (mut way, mut untouched) = (Vec::new(), last.depth - 1);
    for earlier in std::iter::successors(last.from, |&state| arrivals[state].from) {
        let earlier = &arrivals[earlier];
        // That step was taken only because it was in tail position, so it would not repeat.
        if earlier.depth == 0 && is_known(earlier) {
            return None;
        }
        way.push(earlier);
        untouched = untouched.min(earlier.depth.saturating_sub(earlier.is_returning.into()));
        if earlier.depth == untouched && earlier.code == last.code {
            let askers: Vec<_> = way.iter().filter_map(|arrival| arrival.asker).collect();
            let built = way.iter().rev().filter_map(|arrival| Some(arrival.code.as_ref()?.0));
            let mut built = built.filter(|id| !known.contains(id)).peekable();
            let first = built.peek().copied().filter(|_| !askers.is_empty());
            return built.find(|id| askers.contains(id)).or(first);
        }
    }
    None
}
