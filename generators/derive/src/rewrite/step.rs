//! One abstract step: abstract matching, then the calls of every rule that may apply.

use semflow_framework::signature::Signature;
use smallvec::{SmallVec, smallvec};

use super::{AbstractTerm, Case, Inside, Question, State, TermId, Terms, Transition, World};
use crate::machine::{Context, Machine};
use crate::rules::{Callee, Head, MatchType, Pattern};

pub(crate) struct Stepper<'a, W: World> {
    pub signature: &'a Signature,
    pub machine: &'a Machine,
    pub terms: &'a mut Terms<W::Atom>,
    pub world: &'a mut W,
}

/// A rule that matches so far.
#[derive(Clone)]
struct Candidate<A> {
    rule: usize,
    is_fallback: bool,
    bindings: SmallVec<[TermId; 12]>,
    /// What a run must find for it to match, and has yet to be tested.
    guards: Vec<(A, Case)>,
    calls_made: usize,
}

/// What all the branches of one step share.
struct Setting<'a, A> {
    /// The context around the rule's left side.
    context: TermId,
    /// The atoms that can only be certain values, for `otherwise` rules to take the rest of.
    possible: Vec<(A, &'a [Pattern])>,
}

type Asked<T, W> = Result<T, Question<<W as World>::Atom>>;

impl<'a, W: World> Stepper<'a, W> {
    pub fn class(&self, term: TermId) -> MatchType {
        match self.terms.get(term) {
            AbstractTerm::Node(head, _) => head.class(self.signature),
            AbstractTerm::Constant(_) => MatchType::VALUE,
            AbstractTerm::Atom(atom) => self.world.class(*atom),
        }
    }

    /// Steps a state whose focus is a construct that rules built, or a result under a frame.
    pub fn step(&mut self, state: State) -> Asked<Transition<W::Atom>, W> {
        let returning =
            self.terms.pop(state.context).filter(|_| self.class(state.focus) != MatchType::CODE);
        let (subject, context) = returning.unwrap_or((state.focus, state.context));
        let rules = match (self.terms.get(subject), returning) {
            (AbstractTerm::Node(head, _), Some(_)) => self.machine.rules_for_frame(*head),
            (AbstractTerm::Node(head, _), None) => self.machine.rules_for_code(*head),
            _ => &[],
        };
        let mut candidates = Vec::new();
        for &index in rules {
            let rule = &self.machine.rules[index];
            let bindings = smallvec![state.focus; rule.variables.len()];
            let is_fallback = rule.is_fallback;
            let mut candidate =
                Candidate { rule: index, is_fallback, bindings, guards: Vec::new(), calls_made: 0 };
            let mut question = None;
            let frame_matches = match &rule.from.context {
                Context::Frame(frame) => {
                    self.matches(frame, subject, &mut candidate, &mut question)
                }
                _ => true,
            };
            if frame_matches
                && self.matches(&rule.from.focus, state.focus, &mut candidate, &mut question)
            {
                question.map_or(Ok(()), Err)?;
                candidates.push(candidate);
            }
        }
        let has_fallback = candidates.last().is_some_and(|last| last.is_fallback);
        let possible =
            if has_fallback { self.possible_in(subject, state.focus) } else { Vec::new() };
        self.decide(candidates, &mut Setting { context, possible })
    }

    /// What is known of the children of `subject`, with `focus` in its hole.
    fn possible_in(&self, subject: TermId, focus: TermId) -> Vec<(W::Atom, &'a [Pattern])> {
        let AbstractTerm::Node(Head::Constructor(id), args) = self.terms.get(subject) else {
            return Vec::new();
        };
        let known = |(child, &arg): (usize, &TermId)| {
            let is_hole = matches!(self.terms.get(arg), AbstractTerm::Node(Head::Hole, _));
            let &AbstractTerm::Atom(atom) = self.terms.get(if is_hole { focus } else { arg })
            else {
                return None;
            };
            Some((atom, self.machine.possible.at(self.signature, *id, child)?))
        };
        args.iter().enumerate().filter_map(known).collect()
    }

    /// Whether some instance of `term` matches. A question is only noted, since it need not be
    /// asked if another part fails to match.
    fn matches(
        &mut self,
        pattern: &Pattern,
        term: TermId,
        candidate: &mut Candidate<W::Atom>,
        question: &mut Option<Question<W::Atom>>,
    ) -> bool {
        let (patterns, args) = match (pattern, self.terms.get(term)) {
            (Pattern::Variable(variable), _) => {
                candidate.bindings[*variable] = term;
                return self.machine.rules[candidate.rule].variables[*variable]
                    .accepts
                    .accepts(self.class(term));
            }
            (Pattern::Constant(wanted), AbstractTerm::Constant(found)) => return wanted == found,
            (Pattern::Constant(wanted), &AbstractTerm::Atom(atom))
                if self.world.class(atom) == MatchType::VALUE =>
            {
                candidate.guards.push((atom, Case::Constant(wanted.clone())));
                return true;
            }
            (Pattern::Node(head, patterns), AbstractTerm::Node(found, args)) if head == found => {
                (patterns, args.clone())
            }
            (Pattern::Node(head, patterns), &AbstractTerm::Atom(atom))
                if *head != Head::Hole && head.class(self.signature) == self.world.class(atom) =>
            {
                let fields = match self.world.inside(atom, *head) {
                    Ok(Inside::Mismatch) => return false,
                    Ok(Inside::Fields(fields)) => fields,
                    Ok(Inside::RunTime) => {
                        candidate.guards.push((atom, Case::Built(*head)));
                        patterns.iter().map(|_| self.world.forgotten()).collect()
                    }
                    Err(asked) => {
                        question.get_or_insert(asked);
                        return true;
                    }
                };
                (patterns, fields.into_iter().map(|field| self.terms.atom(field)).collect())
            }
            _ => return false,
        };
        patterns
            .iter()
            .zip(args)
            .all(|(pattern, arg)| self.matches(pattern, arg, candidate, question))
    }

    /// Tests values and makes calls until one of `candidates` is left, on each branch.
    fn decide(
        &mut self,
        mut candidates: Vec<Candidate<W::Atom>>,
        setting: &mut Setting<'a, W::Atom>,
    ) -> Asked<Transition<W::Atom>, W> {
        let Some(first) = candidates.first() else {
            return Ok(Transition::Stuck);
        };
        // The `otherwise` rules come last, and wait until no other is left.
        let (is_fallback, context, machine) = (first.is_fallback, setting.context, self.machine);
        let mut rivals =
            candidates.iter().take_while(|candidate| candidate.is_fallback == is_fallback);
        if let Some(value) = rivals.find_map(|candidate| Some(candidate.guards.first()?.0)) {
            return self.test(value, candidates, setting);
        }
        let (index, rule) = (first.rule, &machine.rules[first.rule]);
        let Some(call) = rule.calls.get(first.calls_made) else {
            let focus = self.terms.build(&rule.to.focus, &first.bindings);
            let context = match &rule.to.context {
                Context::Frame(frame) => {
                    let frame = self.terms.build(frame, &first.bindings);
                    self.terms.node(Head::Cons, [frame, context])
                }
                _ => context,
            };
            return Ok(Transition::Go(index, State { focus, context }));
        };

        // The check for overlap has made sure that every candidate makes this call next.
        let args: SmallVec<_> =
            call.args.iter().map(|arg| self.terms.build(arg, &first.bindings)).collect();
        let (applied, result) = match (call.callee, &args[..]) {
            (Callee::Primitive(primitive), _) => {
                let result = self.world.result(primitive, call.code);
                (Some((primitive, result)), self.terms.atom(result))
            }
            (Callee::Same, &[left, right]) => {
                let same = match (self.terms.get(left), self.terms.get(right)) {
                    (AbstractTerm::Atom(left), AbstractTerm::Atom(right)) if left != right => {
                        self.world.same(*left, *right)?
                    }
                    _ => left == right,
                };
                (None, self.terms.intern(AbstractTerm::Constant(same.into())))
            }
            (Callee::Same, _) => return Ok(Transition::Stuck),
        };
        candidates.retain_mut(|candidate| {
            if candidate.is_fallback != is_fallback {
                return true;
            }
            let call = self.machine.rules[candidate.rule].calls.get(candidate.calls_made);
            candidate.calls_made += 1;
            call.is_some_and(|call| self.matches(&call.result, result, candidate, &mut None))
        });
        let Some((primitive, result)) = applied else {
            return self.decide(candidates, setting);
        };
        if !call.gives.is_empty() && candidates.last().is_some_and(|last| last.is_fallback) {
            setting.possible.push((result, &call.gives));
        }
        let halts = self.signature.primitive(primitive).never_returns;
        let then = if halts { Transition::Halt(index) } else { self.decide(candidates, setting)? };
        Ok(Transition::Apply { primitive, args, result, context, then: Box::new(then) })
    }

    fn test(
        &mut self,
        value: W::Atom,
        candidates: Vec<Candidate<W::Atom>>,
        setting: &mut Setting<'a, W::Atom>,
    ) -> Asked<Transition<W::Atom>, W> {
        let case_of = |candidate: &Candidate<W::Atom>| {
            candidate.guards.iter().find(|guard| guard.0 == value).map(|guard| guard.1.clone())
        };
        let mut wanted = Vec::new();
        for case in candidates.iter().map(case_of) {
            if !wanted.contains(&case) {
                wanted.push(case);
            }
        }
        let only_fallbacks_take_the_rest = candidates
            .iter()
            .all(|candidate| candidate.is_fallback || case_of(candidate).is_some());
        if let Some(rest) = wanted.iter().position(Option::is_none)
            && let Some((_, possible)) = setting.possible.iter().find(|known| known.0 == value)
            && only_fallbacks_take_the_rest
        {
            let left = possible.iter().map(|value| Some(Case::of(value)));
            let left: Vec<_> = left.filter(|case| !wanted.contains(case)).collect();
            if left.len() <= 1 {
                wanted.splice(rest..=rest, left);
            }
        }
        let mut cases = Vec::new();
        for case in wanted {
            let agrees = |candidate: &&Candidate<W::Atom>| {
                case_of(candidate).is_none_or(|found| Some(found) == case)
            };
            let mut remaining: Vec<_> = candidates.iter().filter(agrees).cloned().collect();
            remaining
                .iter_mut()
                .for_each(|candidate| candidate.guards.retain(|guard| guard.0 != value));
            cases.push((case.unwrap_or(Case::Otherwise), self.decide(remaining, setting)?));
        }
        // A test with one way on, which no constant decides, shows nothing.
        if let [(Case::Built(_) | Case::Otherwise, _)] = cases[..] {
            return Ok(cases.remove(0).1);
        }
        Ok(Transition::Test { value, cases })
    }
}
