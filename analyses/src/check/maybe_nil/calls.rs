//! The ways in which the calls of one function can give nil.

use rustc_hash::FxHashMap;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Effect, Operand, Temp};
use semflow_framework::names::FunctionId;
use semflow_framework::signature::Operator;
use semflow_framework::{Constant, Diagnostic};

use super::Nils;
use super::returns::{Given, Outcome};
use crate::check::suspicions::{Held, Search, Term, Terms, Values, Walk};

/// With more callees than this, a call is not known well enough to suspect it.
const MOST_CALLEES: usize = 3;

/// One way in which a call gives nil.
pub(super) struct Call<'a> {
    /// The result that is nil.
    term: Term,
    pub outcome: Outcome<'a>,
    /// What its arguments must be.
    pub conditions: Vec<(Term, Values)>,
}

/// By the result of each call.
pub(super) fn giving_nil<'a>(
    terms: &Terms,
    nils: &Nils<'a>,
) -> Result<FxHashMap<Temp, Vec<Call<'a>>>, Diagnostic> {
    let (cfg, mut calls) = (terms.cfg(), FxHashMap::<_, Vec<_>>::default());
    for effect in cfg.all_effects() {
        let mut callees: Vec<_> = nils.files.callees(cfg, effect).take(MOST_CALLEES + 1).collect();
        let result = effect
            .result()
            .filter(|temp| callees.len() <= MOST_CALLEES && !calls.contains_key(temp));
        let Some((result, whole)) = result.zip(result.and_then(|temp| terms.of_temp(temp))) else {
            continue;
        };
        // Beside a callee in this file, one in another is mostly a namesake.
        let is_near = callees.iter().any(|callee| Some(callee.0.file()) == cfg.file());
        callees.retain(|&(file, callee)| {
            (Some(file.file()) == cfg.file()) == is_near && !nils.files.is_generator(file, callee)
        });
        for (file, callee) in callees {
            let found = nils.of(file.file(), callee)?;
            let has_receiver =
                nils.files.is_method(file, callee) && !cfg.call(effect).is_complete();
            let binding = Binding { terms, effect, file, callee, has_receiver };
            for &(position, term) in [(0, whole)].iter().chain(terms.results(whole)) {
                let ways = found.with_nil_at(position).filter_map(|outcome| {
                    Some(Call {
                        term,
                        conditions: binding.conditions(outcome)?,
                        outcome: outcome.clone(),
                    })
                });
                ways.for_each(|way| calls.entry(result).or_default().push(way));
            }
        }
    }
    Ok(calls)
}

/// How the arguments of a call meet the parameters of one callee.
struct Binding<'b> {
    terms: &'b Terms<'b>,
    effect: Effect<'b>,
    file: &'b CallGraph<'b>,
    callee: FunctionId,
    has_receiver: bool,
}

enum Argument {
    Term(Term),
    /// It is taken to be nil, as most defaults are.
    Missing,
    Unknown,
}

impl Binding<'_> {
    fn argument(&self, position: usize) -> Argument {
        let (terms, program) = (self.terms, self.file.program());
        let name =
            program.variable_name(program.names().function(self.callee).parameters[position]);
        let Some(index) = position.checked_sub(self.has_receiver.into()) else {
            return Argument::Unknown;
        };
        let is_open = |operand: &Operand| {
            [Operator::Spread, Operator::Entries]
                .iter()
                .any(|&kind| terms.made_of(operand, kind).is_some())
        };
        match terms.cfg().call(self.effect).argument(index, name) {
            Some(operand) if !is_open(operand) => {
                let value = terms.made_of(operand, Operator::Entry).and_then(<[_]>::last);
                terms.of_operand(value.unwrap_or(operand)).map_or(Argument::Unknown, Argument::Term)
            }
            _ if self.effect.operands().iter().any(is_open) => Argument::Unknown,
            _ => Argument::Missing,
        }
    }

    /// Absent if this call cannot have `outcome`, or if that only hands back a nil that the call is
    /// not known to pass.
    fn conditions(&self, outcome: &Outcome) -> Option<Vec<(Term, Values)>> {
        let mut conditions = Vec::new();
        for (position, given) in &outcome.arguments {
            let values = given.values(self.terms);
            match self.argument(*position) {
                Argument::Missing => Values::NIL.is_within(values).then_some(())?,
                Argument::Term(term)
                    if values != Values::NIL || self.terms.usual(term) == values =>
                {
                    conditions.push((term, values))
                }
                _ => (*given != Given::Exactly(Constant::Nil)).then_some(())?,
            }
        }
        Some(conditions)
    }
}

impl Call<'_> {
    /// `walk` after `effect`, with a suspect, if that can be this call on its path.
    pub fn made_on(&self, search: &Search, walk: &Walk, effect: Effect) -> Option<Walk> {
        let (terms, mut walk) = (&search.terms, search.past(walk, effect));
        let whole = terms.of_temp(effect.result()?)?;
        for &(argument, values) in &self.conditions {
            walk.memory.learn(terms, argument, values).then_some(())?;
            search.note_argument(&mut walk, argument);
        }
        for &(position, term) in [(0, whole)].iter().chain(terms.results(whole)) {
            walk.memory.hold(term, if term == self.term { Held::Suspect } else { Held::Beside });
            walk.memory
                .learn(terms, term, self.outcome.results.get(position).values(terms))
                .then_some(())?;
        }
        Some(walk)
    }
}
