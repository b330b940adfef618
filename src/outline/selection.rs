//! Chooses the ways that an outline shows.
//!
//! What the programmer wrote is always shown. A step shows at most one way that is only possible,
//! and none to the exit. An unlikely way is shown only if some statement would be lost without it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::members::Members;
use super::places::PlaceId;
use super::ways::{Cause, Way};
use super::{Link, Reason};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Written,
    /// A written exception that is swallowed against all expectation. It is drawn as a possible one.
    Swallowed,
    Possible,
    /// A possible exception, to a copy of a cleanup after which it leaves the function.
    Leaving,
    /// A branch that a constant condition rules out, or the like.
    Unlikely,
    UnlikelyAndPossible,
}

impl Rank {
    fn is_quiet(self) -> bool {
        !matches!(self, Rank::Written | Rank::Unlikely)
    }
}

struct Selection<'a> {
    ways: Vec<Way<'a>>,
    /// By way.
    ranks: Vec<Rank>,
    /// By step.
    places: &'a [Option<PlaceId>],
    outgoing: Vec<Vec<usize>>,
    exit: usize,
}

/// The links between the steps that can be reached. `places` has the place of each step.
pub(super) fn select<'a>(ways: Vec<Way<'a>>, places: &'a [Option<PlaceId>]) -> Vec<Link> {
    let mut outgoing = vec![Vec::new(); places.len()];
    ways.iter().enumerate().for_each(|(index, way)| outgoing[way.from].push(index));
    let exit = places.len() - 1;
    let mut selection = Selection { ways, ranks: Vec::new(), places, outgoing, exit };
    selection.rank();
    selection.rank_cleanups();
    selection.links()
}

impl Selection<'_> {
    /// An exception that a statement passes on is written if a written one can get there.
    fn rank(&mut self) {
        let exits = |cause| {
            let ways = self.ways.iter();
            ways.filter(move |way| way.lead.exit.is_some_and(|exit| exit.cause == cause))
        };
        let word = |way: &Way<'_>| way.lead.exit.map(|exit| exit.word.to_owned());
        let is_possible =
            |way: &Way| way.lead.exit.is_some_and(|exit| exit.cause == Cause::Possible);
        let exceptions: FxHashSet<_> = exits(Cause::Possible).filter_map(word).collect();
        let mut gets_written = FxHashMap::default();
        for exception in &exceptions {
            let written = exits(Cause::Written).filter(|way| word(way).as_ref() == Some(exception));
            let mut is_reached = vec![false; self.places.len()];
            let starts = written.map(|way| way.lead.to).chain([Members::ENTRY]).collect();
            self.spread(starts, &mut is_reached, |way| !is_possible(&self.ways[way]));
            gets_written.insert(exception.as_str(), is_reached);
        }
        let rank = |way: &Way| {
            let exception =
                way.lead.exit.and_then(|exit| Some((exit, gets_written.get(exit.word)?)));
            let is_written = exception.is_none_or(|(exit, gets_written)| match exit.cause {
                Cause::Resumed => gets_written[way.from],
                cause => cause == Cause::Written,
            });
            match (is_written, way.lead.is_unlikely) {
                (true, false) => Rank::Written,
                (true, true) if way.lead.exit.is_none() => Rank::Unlikely,
                (true, true) if way.lead.to == self.exit => Rank::Written,
                (true, true) => Rank::Swallowed,
                (false, false) => Rank::Possible,
                (false, true) => Rank::UnlikelyAndPossible,
            }
        };
        self.ranks = self.ways.iter().map(rank).collect();
    }

    /// Finds the ways that are [`Rank::Leaving`].
    fn rank_cleanups(&mut self) {
        let mut copies: FxHashMap<_, usize> = FxHashMap::default();
        self.places.iter().flatten().for_each(|place| *copies.entry(place).or_default() += 1);
        let mut incoming = vec![Vec::new(); self.places.len()];
        for (way, &rank) in self.ways.iter().zip(&self.ranks) {
            if rank == Rank::Written || (rank <= Rank::Possible && way.lead.to != self.exit) {
                incoming[way.lead.to].push(way.from);
            }
        }
        let is_single = |&step: &usize| self.places[step].is_none_or(|place| copies[&place] == 1);
        let mut waiting: Vec<_> = (0..self.places.len()).filter(is_single).collect();
        let mut leads_on = vec![false; self.places.len()];
        while let Some(step) = waiting.pop() {
            if !std::mem::replace(&mut leads_on[step], true) {
                waiting.extend(&incoming[step]);
            }
        }
        for (way, rank) in self.ways.iter().zip(&mut self.ranks) {
            if *rank == Rank::Possible && !leads_on[way.lead.to] {
                *rank = Rank::Leaving;
            }
        }
    }

    fn links(&self) -> Vec<Link> {
        let needed = self.needed();
        let shown: Vec<_> = (0..self.places.len()).map(|step| self.shown(step, &needed)).collect();
        let is_shown: FxHashSet<_> = shown.iter().flatten().collect();
        let mut is_reached = vec![false; self.places.len()];
        self.spread(vec![Members::ENTRY], &mut is_reached, |way| is_shown.contains(&way));
        let reached = shown.iter().zip(is_reached).filter(|(_, is_reached)| *is_reached);
        reached.flat_map(|(ways, _)| ways).map(|&way| self.link(way)).collect()
    }

    /// The ways past [`Rank::Possible`] without which some place would have no step.
    fn needed(&self) -> FxHashSet<usize> {
        let mut is_reached = vec![false; self.places.len()];
        let mut is_placed: FxHashSet<_> = [None].into_iter().collect();
        let mut spare = std::collections::BTreeSet::new();
        let (mut needed, mut start) = (FxHashSet::default(), Some(Members::ENTRY));
        while let Some(first) = start {
            let is_usual = |way: usize| self.ranks[way] <= Rank::Possible;
            for step in self.spread(vec![first], &mut is_reached, is_usual) {
                is_placed.insert(self.places[step]);
                spare.extend(self.outgoing[step].iter().map(|&way| (self.ranks[way], way)));
            }
            let mut ways = std::iter::from_fn(|| spare.pop_first()).map(|(_, way)| way);
            let next = ways.find(|&way| !is_placed.contains(&self.places[self.ways[way].lead.to]));
            needed.extend(next);
            start = next.map(|way| self.ways[way].lead.to);
        }
        needed
    }

    /// The ways out of `step` that are shown, one for each target.
    fn shown(&self, step: usize, needed: &FxHashSet<usize>) -> Vec<usize> {
        let mut ways = self.outgoing[step].clone();
        ways.retain(|way| match self.ranks[*way] {
            Rank::Written => true,
            Rank::Swallowed | Rank::Possible => self.ways[*way].lead.to != self.exit,
            _ => needed.contains(way),
        });
        ways.sort_by_key(|way| {
            let (rank, choice) = (self.ranks[*way], &self.ways[*way].choice);
            let is_false = *choice == Some(Reason::Branch(false));
            (rank.is_quiet(), !needed.contains(way), rank, choice.is_none(), is_false)
        });
        let (mut targets, mut has_quiet) = (FxHashSet::default(), false);
        ways.retain(|&way| {
            let is_quiet = self.ranks[way].is_quiet();
            let is_spare = is_quiet && has_quiet && self.ranks[way] != Rank::Swallowed;
            let is_shown = !is_spare && targets.insert(self.ways[way].lead.to);
            has_quiet |= is_shown && is_quiet;
            is_shown
        });
        ways
    }

    fn link(&self, index: usize) -> Link {
        let way = &self.ways[index];
        let word = way.lead.exit.map(|exit| exit.word.to_owned());
        let reason = match (word, &way.choice) {
            (Some(word), _) if self.ranks[index].is_quiet() => Reason::Possible(word),
            (_, Some(choice)) => choice.clone(),
            (Some(word), None) => Reason::Jump(word),
            (None, None) => Reason::Next,
        };
        Link { from: way.from, to: way.lead.to, reason }
    }

    /// Marks what the ways that are `open` reach from `waiting`, and gives the steps that are new.
    fn spread(
        &self,
        mut waiting: Vec<usize>,
        is_reached: &mut [bool],
        open: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut found = Vec::new();
        while let Some(step) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[step], true) {
                found.push(step);
                let ways = self.outgoing[step].iter().filter(|&&way| open(way));
                waiting.extend(ways.map(|&way| self.ways[way].lead.to));
            }
        }
        found
    }
}
