//! Follows the nils of one function.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use semflow_framework::cfg::{Cfg, Effect, Operand};
use semflow_framework::solver::Point;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Span};

use super::calls::{self, Call};
use super::returns::{Given, Outcome, Place, Returns};
use super::{Nils, finding};
use crate::check::suspicions::{
    Doubts, Held, Search, Shape, Terms, Values, Walk, is_failure, refuses,
};

/// Further ways in which one function returns are not followed.
const MOST_OUTCOMES: usize = 32;
/// A nil that more functions pass on is mostly ruled out by something that is not followed.
const MOST_RELAYS: usize = 1;

#[derive(Default)]
pub(super) struct Found<'a> {
    /// By the construct that fails.
    pub failures: BTreeMap<SyntaxId, Diagnostic>,
    outcomes: Vec<Outcome<'a>>,
    pub is_cut_short: bool,
}

impl<'a> Found<'a> {
    /// The outcomes with a nil at `position`, if it can give something else there too. A function that
    /// never does is no source of values, or is there to be overridden.
    pub fn with_nil_at(&self, position: usize) -> impl Iterator<Item = &Outcome<'a>> {
        let is_value = |outcome: &Outcome| {
            !matches!(outcome.results.get(position), Given::Nil | Given::Exactly(Constant::Nil))
        };
        let gives_value = self.outcomes.iter().any(is_value);
        self.outcomes
            .iter()
            .filter(move |outcome| gives_value && *outcome.results.get(position) == Given::Nil)
    }
}

/// Where a nil enters the function.
#[derive(Clone, Copy)]
pub(super) struct Origin<'o, 'a> {
    pub effect: Effect<'o>,
    /// Absent unless `effect` is a call.
    pub outcome: Option<&'o Outcome<'a>>,
}

/// A graph has `nils` if it is part of a file.
pub(super) fn search<'a>(
    cfg: &'a Cfg<'a>,
    doubts: &Doubts,
    nils: Option<&Nils<'a>>,
) -> Result<Found<'a>, Diagnostic> {
    let (terms, returns) = (Terms::of(cfg), Returns::of(cfg));
    let calls = match nils {
        Some(nils) => calls::giving_nil(&terms, nils)?,
        None => FxHashMap::default(),
    };
    let calls_at = |effect: Effect| {
        effect.result().and_then(|result| calls.get(&result)).map_or(&[][..], Vec::as_slice)
    };
    let has_conditions = |call: &Call| !call.conditions.is_empty();
    let tests = |effect: Effect| returns.has(effect) || calls_at(effect).iter().any(has_conditions);
    let search = Search::new(terms, doubts, &tests)?;
    let mut function =
        Function { cfg, search: &search, returns: &returns, found: Found::default() };

    // By effect, and by the way in which that gives nil.
    let mut starts = BTreeMap::<_, (Origin, Vec<Walk>)>::new();
    let mut is_whole = search.follow(vec![search.start()], |walk, point| {
        if !function.goes_on(walk, point, None) {
            return false;
        }
        let Point::Effect(effect) = point else { return true };
        let assigned = assigning_nil(&search, walk, effect).map(|walk| (None, walk));
        let called = calls_at(effect)
            .iter()
            .map(|call| Some((Some(&call.outcome), call.made_on(&search, walk, effect)?)));
        for (way, start) in [assigned].into_iter().chain(called).enumerate() {
            if let Some((outcome, walk)) = start {
                let origin = Origin { effect, outcome };
                starts.entry((effect.id, way)).or_insert((origin, Vec::new())).1.push(walk);
            }
        }
        true
    });
    for (origin, walks) in starts.into_values() {
        is_whole &= search.follow(walks, |walk, point| function.goes_on(walk, point, Some(origin)));
    }
    Ok(Found { is_cut_short: !is_whole, ..function.found })
}

/// `walk` after `effect`, with a suspect, if that assigns a literal nil.
fn assigning_nil(search: &Search, walk: &Walk, effect: Effect) -> Option<Walk> {
    let (target, source) = search.terms.assigned(effect)?;
    if *search.terms.shape(source?) != Shape::Constant(Constant::Nil) {
        return None;
    }
    let mut walk = search.past(walk, effect);
    walk.memory.hold(target, Held::Suspect);
    walk.memory.learn(&search.terms, target, Values::NIL);
    Some(walk)
}

struct Function<'s, 'a> {
    cfg: &'a Cfg<'a>,
    search: &'s Search<'s>,
    returns: &'s Returns,
    found: Found<'a>,
}

impl<'a> Function<'_, 'a> {
    /// Notes whether `walk` fails or returns at `point`. It has a suspect if it has an `origin`.
    fn goes_on(&mut self, walk: &Walk, point: Point, origin: Option<Origin<'_, 'a>>) -> bool {
        let (cfg, terms) = (self.cfg, &self.search.terms);
        match point {
            Point::Effect(effect) if self.returns.has(effect) => {
                let is_end = effect.origin == cfg.function().code;
                let span = Some(cfg.program().tree().span(effect.origin)).filter(|_| !is_end);
                self.note_return(walk, effect.operands(), span, origin);
                false
            }
            Point::Effect(effect) => {
                let is_refused = |&(position, operand): &(usize, &Operand)| {
                    terms.of_operand(operand).is_some_and(|term| walk.memory.is_suspect(term))
                        && refuses(cfg, effect, position, &Constant::Nil)
                };
                let Some(origin) = origin else { return true };
                let Some((position, _)) = effect.operands().iter().enumerate().find(is_refused)
                else {
                    return true;
                };
                let describe = || finding::describe(self.search, walk, origin, effect, position);
                self.found.failures.entry(effect.origin).or_insert_with(describe);
                false
            }
            Point::Edge(edge) if !is_failure(cfg, edge) => {
                let result =
                    if self.returns.pads { &[] } else { std::slice::from_ref(cfg.result()) };
                self.note_return(walk, result, None, origin);
                false
            }
            _ => false,
        }
    }

    /// A return with no `span` is the end of the function.
    fn note_return(
        &mut self,
        walk: &Walk,
        operands: &[Operand],
        span: Option<Span>,
        origin: Option<Origin<'_, 'a>>,
    ) {
        let (function, terms) = (self.cfg.function(), &self.search.terms);
        let called =
            origin.and_then(|origin| Some((origin.effect.result()?, &origin.outcome?.results)));
        let mut results = self.returns.results(self.search, walk, operands, called);
        let argument = |&(parameter, values): &(_, Values)| {
            let position = function.parameters.iter().position(|&other| other == parameter)?;
            Some((position, Given::among(terms, values)))
                .filter(|argument| argument.1 != Given::Unknown)
        };
        let arguments: Vec<_> = walk.arguments.iter().filter_map(argument).collect();
        let relayed = origin.and_then(|origin| origin.outcome).map(|outcome| outcome.place);
        let place =
            relayed.map(|first| Place { relays: first.relays + 1, ..first }).unwrap_or(Place {
                source: self.cfg.program().source(),
                function: &function.name,
                span: span.unwrap_or(function.span),
                is_end: span.is_none(),
                relays: 0,
            });
        // As in `if text: return text.split()`, which gives nothing for nothing.
        let is_empty = |argument: &(_, Given)| argument.1 == Given::CountingAs(false);
        if place.relays > MOST_RELAYS || (span.is_none() && arguments.iter().any(is_empty)) {
            results.excuse();
        }
        let is_known = |outcome: &Outcome| {
            outcome.results == results
                && outcome.arguments.iter().all(|argument| arguments.contains(argument))
        };
        if self.found.outcomes.len() >= MOST_OUTCOMES || self.found.outcomes.iter().any(is_known) {
            return;
        }
        self.found.outcomes.push(Outcome { results, arguments, place });
    }
}
