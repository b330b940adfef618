//! One abstract step: abstract matching, then the calls of every rule that may apply.

use semflow_framework::signature::Signature;
use smallvec::{SmallVec, smallvec};

use super::{Case, Inside, Question, Shape, State, Step, TermId, Terms, World};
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
    bindings: SmallVec<[TermId; 12]>,
    /// What a run must find for it to match, and has yet to be tested.
    guards: Vec<(A, Case)>,
    calls_made: usize,
}

type Asked<T, W> = Result<T, Question<<W as World>::Atom>>;

impl<W: World> Stepper<'_, W> {
    pub fn class(&self, term: TermId) -> MatchType {
        match self.terms.shape(term) {
            Shape::Node(head, _) => head.class(self.signature),
            Shape::Constant(_) => MatchType::VALUE,
            Shape::Atom(atom) => self.world.class(*atom),
        }
    }

    /// Steps a state whose focus is a construct that rules built, or a result under a frame.
    pub fn step(&mut self, state: State) -> Asked<Step<W::Atom>, W> {
        let returning =
            self.terms.pop(state.context).filter(|_| self.class(state.focus) != MatchType::CODE);
        let (subject, context) = returning.unwrap_or((state.focus, state.context));
        let rules = match (self.terms.shape(subject), returning) {
            (Shape::Node(head, _), Some(_)) => self.machine.rules_for_frame(*head),
            (Shape::Node(head, _), None) => self.machine.rules_for_code(*head),
            _ => &[],
        };
        let mut candidates = Vec::new();
        for &index in rules {
            let rule = &self.machine.rules[index];
            let bindings = smallvec![state.focus; rule.variables.len()];
            let mut candidate =
                Candidate { rule: index, bindings, guards: Vec::new(), calls_made: 0 };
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
        self.decide(candidates, context)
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
        let (patterns, args) = match (pattern, self.terms.shape(term)) {
            (Pattern::Variable(variable), _) => {
                candidate.bindings[*variable] = term;
                return self.machine.rules[candidate.rule].variables[*variable]
                    .accepts
                    .accepts(self.class(term));
            }
            (Pattern::Constant(wanted), Shape::Constant(found)) => return wanted == found,
            (Pattern::Constant(wanted), &Shape::Atom(atom))
                if self.world.class(atom) == MatchType::VALUE =>
            {
                candidate.guards.push((atom, Case::Constant(wanted.clone())));
                return true;
            }
            (Pattern::Node(head, patterns), Shape::Node(found, args)) if head == found => {
                (patterns, args.clone())
            }
            (Pattern::Node(head, patterns), &Shape::Atom(atom))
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
        context: TermId,
    ) -> Asked<Step<W::Atom>, W> {
        if let Some(value) =
            candidates.iter().find_map(|candidate| Some(candidate.guards.first()?.0))
        {
            return self.test(value, candidates, context);
        }
        let Some(first) = candidates.first() else {
            return Ok(Step::Stuck);
        };
        let (index, rule) = (first.rule, &self.machine.rules[first.rule]);
        let Some(call) = rule.calls.get(first.calls_made) else {
            let focus = self.build(&rule.to.focus, &first.bindings);
            let context = match &rule.to.context {
                Context::Frame(frame) => {
                    let frame = self.build(frame, &first.bindings);
                    self.terms.node(Head::Cons, [frame, context])
                }
                _ => context,
            };
            return Ok(Step::Go(index, State { focus, context }));
        };

        // The check for overlap has made sure that every candidate makes this call next.
        let args: SmallVec<_> =
            call.args.iter().map(|arg| self.build(arg, &first.bindings)).collect();
        let (applied, result) = match (call.callee, &args[..]) {
            (Callee::Primitive(primitive), _) => {
                let result = self.world.result(primitive, call.code);
                (Some((primitive, result)), self.terms.atom(result))
            }
            (Callee::Same, &[left, right]) => {
                let same = match (self.terms.shape(left), self.terms.shape(right)) {
                    (Shape::Atom(left), Shape::Atom(right)) if left != right => {
                        self.world.same(*left, *right)?
                    }
                    _ => left == right,
                };
                (None, self.terms.intern(Shape::Constant(same.into())))
            }
            (Callee::Same, _) => return Ok(Step::Stuck),
        };
        candidates.retain_mut(|candidate| {
            let call = self.machine.rules[candidate.rule].calls.get(candidate.calls_made);
            candidate.calls_made += 1;
            call.is_some_and(|call| self.matches(&call.result, result, candidate, &mut None))
        });
        let Some((primitive, result)) = applied else {
            return self.decide(candidates, context);
        };
        let halts = self.signature.primitive(primitive).never_returns;
        let then = if halts { Step::Halt(index) } else { self.decide(candidates, context)? };
        Ok(Step::Apply { primitive, args, result, then: Box::new(then) })
    }

    fn test(
        &mut self,
        value: W::Atom,
        candidates: Vec<Candidate<W::Atom>>,
        context: TermId,
    ) -> Asked<Step<W::Atom>, W> {
        let case_of = |candidate: &Candidate<W::Atom>| {
            candidate.guards.iter().find(|guard| guard.0 == value).map(|guard| guard.1.clone())
        };
        let mut wanted = Vec::new();
        for case in candidates.iter().map(case_of) {
            if !wanted.contains(&case) {
                wanted.push(case);
            }
        }
        let mut cases = Vec::new();
        for case in wanted {
            let agrees = |candidate: &&Candidate<W::Atom>| {
                case_of(candidate).is_none_or(|own| Some(own) == case)
            };
            let mut remaining: Vec<_> = candidates.iter().filter(agrees).cloned().collect();
            remaining
                .iter_mut()
                .for_each(|candidate| candidate.guards.retain(|guard| guard.0 != value));
            cases.push((case.unwrap_or(Case::Otherwise), self.decide(remaining, context)?));
        }
        // A test with one way on, which no constant decides, shows nothing.
        if let [(Case::Built(_) | Case::Otherwise, _)] = cases[..] {
            return Ok(cases.remove(0).1);
        }
        Ok(Step::Test { value, cases })
    }

    fn build(&mut self, pattern: &Pattern, bindings: &[TermId]) -> TermId {
        let shape = match pattern {
            Pattern::Variable(variable) => return bindings[*variable],
            Pattern::Constant(constant) => Shape::Constant(constant.clone()),
            Pattern::Node(head, args) => {
                Shape::Node(*head, args.iter().map(|arg| self.build(arg, bindings)).collect())
            }
        };
        self.terms.intern(shape)
    }
}
