//! Explores the states that one construct can go through, with variables for its children.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use semflow_framework::signature::{ConstructorId, FieldType};
use semflow_framework::{Diagnostic, limits};

use super::describe::Describer;
use super::recursion::{self, Arrival, Outline, Recursion, Recursive};
use super::world::{Assumption, Symbolic, Variables};
use super::{Arg, GraphPattern, Handler, Kind, Move, PatternState, Split};
use crate::Semantics;
use crate::rewrite::{AbstractTerm, Question, State, Stepper, TermId, Terms, Transition};
use crate::rules::{Head, MatchType};

/// The most states in the pattern of one construct, and in a whole derivation. A case of a
/// question about syntax counts as one.
const STATES_PER_PATTERN: usize = 2_000;
pub(super) const STATES_IN_ALL: usize = 200_000;

/// What a pattern is derived for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Construct(ConstructorId),
    /// The term with this index in [`Recursion::terms`].
    Recursive(usize),
}

/// What the patterns so far have shown, and the next ones build on.
pub(super) struct Knowledge {
    /// By sort.
    pub exits: Vec<Vec<ConstructorId>>,
    pub recursion: Recursion,
    pub unfolds_recursion: bool,
    /// How many more states may be made.
    pub budget: usize,
}

pub(super) enum Unfinished {
    /// This constructor has turned out to recur over syntax.
    Recurs(ConstructorId),
    TooLarge(Diagnostic),
}

/// The pattern of `subject`, and the first mistake that shows in it.
pub(super) fn narrow(
    semantics: &Semantics,
    knowledge: &mut Knowledge,
    subject: Subject,
) -> Result<(GraphPattern, Option<Diagnostic>), Unfinished> {
    let signature = semantics.signature();
    let mut world = Variables { signature, unknowns: Vec::new(), assumptions: Vec::new() };
    let mut terms = Terms::default();
    let (constructor, start) = match subject {
        Subject::Construct(id) => {
            let fields = signature.constructor(id).fields.iter().enumerate();
            let children = fields.map(|(index, (name, of))| Symbolic {
                is_fixed: !Kind::Syntax(*of).is_list(),
                ..world.fresh(name, Kind::Syntax(*of), Some(index))
            });
            (id, terms.start(id, children))
        }
        Subject::Recursive(index) => {
            let recursion = &knowledge.recursion.terms[index];
            let parameters = recursion.names.iter().zip(&recursion.outline.kinds).enumerate();
            let atoms = parameters.map(|(index, (name, &kind))| {
                terms.atom(world.fresh(name, kind, kind.is_known_to_builder().then_some(index)))
            });
            let atoms: Vec<_> = atoms.collect();
            let focus = terms.build(&recursion.outline.term, &atoms);
            (recursion.constructor, State { focus, context: terms.node(Head::Nil, []) })
        }
    };
    let fuel = STATES_PER_PATTERN.min(knowledge.budget);
    let mut narrowing = Narrowing {
        semantics,
        knowledge,
        subject,
        constructor,
        parameters: world.unknowns.len(),
        terms,
        world,
        indices: FxHashMap::default(),
        found: Vec::new(),
        arrivals: Vec::new(),
        current: None,
        states: Vec::new(),
        rules: BTreeSet::new(),
        exits: BTreeSet::new(),
        fuel,
        loses_values: false,
        mistake: None,
    };
    let text = narrowing.describer().term(start.focus);
    let start = narrowing.explore(start);
    narrowing.knowledge.budget -= fuel - narrowing.fuel;
    let start = start.map_err(|growth| match growth {
        Growth::Recurs(constructor) => Unfinished::Recurs(constructor),
        Growth::TooLarge => Unfinished::TooLarge(narrowing.unbounded()),
    })?;
    let outcomes = narrowing.recursive().map(|recursion| recursion.outcomes.clone());
    let Narrowing { world, parameters, states, rules, exits, loses_values, mistake, .. } =
        narrowing;
    let unknowns = world.unknowns;
    let mut pattern = GraphPattern {
        constructor,
        text,
        parameters,
        unknowns,
        outcomes,
        start,
        states,
        rules,
        exits,
        loses_values,
    };
    pattern.loses_values |=
        pattern.outcomes.is_none() && super::losses::drops_a_value(semantics.signature(), &pattern);
    Ok((pattern, mistake))
}

enum Growth {
    Recurs(ConstructorId),
    TooLarge,
}

struct Narrowing<'a> {
    semantics: &'a Semantics,
    knowledge: &'a mut Knowledge,
    subject: Subject,
    constructor: ConstructorId,
    parameters: usize,
    terms: Terms<Symbolic>,
    world: Variables<'a>,
    /// By state with its variables renumbered.
    indices: FxHashMap<State, usize>,
    found: Vec<State>,
    arrivals: Vec<Arrival>,
    /// The state whose moves are being found.
    current: Option<usize>,
    states: Vec<PatternState>,
    rules: BTreeSet<usize>,
    exits: BTreeSet<ConstructorId>,
    loses_values: bool,
    fuel: usize,
    /// The first is enough, as one missing rule leaves many states stuck.
    mistake: Option<Diagnostic>,
}

impl<'a> Narrowing<'a> {
    fn explore(&mut self, start: State) -> Result<Move, Growth> {
        let start = self.go(start)?;
        let mut index = 0;
        while let Some(&state) = self.found.get(index) {
            self.current = Some(index);
            self.states[index].next = self.moves(state)?;
            index += 1;
        }
        Ok(start)
    }

    fn spend(&mut self) -> Result<(), Growth> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Growth::TooLarge)?;
        Ok(())
    }

    /// The move to `state`, which is added if none like it is known.
    fn go(&mut self, state: State) -> Result<Move, Growth> {
        if self.terms.size(state) > Terms::<Symbolic>::LARGEST_STATE {
            return Err(Growth::TooLarge);
        }
        let mut atoms: Vec<Symbolic> = Vec::new();
        // Children are numbered first, so these numbers cannot be taken for one.
        let base = self.parameters;
        let key = self.terms.rename(state, &mut |atom| {
            let position = atoms.iter().position(|&seen| seen == atom).unwrap_or(atoms.len());
            atoms.extend((position == atoms.len()).then_some(atom));
            Symbolic { var: base + position, ..atom }
        });
        let args = atoms.iter().map(|&atom| self.var(atom)).collect();
        // Called code is run where it is given, so paths do not meet in between.
        let is_call = matches!(
            self.terms.get(state.focus),
            AbstractTerm::Atom(Symbolic { kind: Kind::Code(_), .. })
        );
        if let Some(&state) = self.indices.get(&key).filter(|_| !is_call) {
            return Ok(Move::Go { state, args });
        }
        self.spend()?;
        let name = |world: &Variables, atom: &Symbolic| world.unknowns[atom.var].name.clone();
        let parameters: Vec<_> = atoms
            .iter()
            .map(|atom| self.world.fresh(name(&self.world, atom), atom.kind, atom.child))
            .collect();
        let renamed = self.terms.rename(key, &mut |atom| parameters[atom.var - base]);
        self.indices.insert(key, self.states.len());
        self.found.push(renamed);
        let parameters = parameters.iter().map(|parameter| parameter.var).collect();
        self.states.push(PatternState {
            text: self.describer().state(renamed),
            name: self.describer().name(renamed),
            parameters,
            next: Move::Stop,
        });
        self.arrive(renamed)?;
        Ok(Move::Go { state: self.states.len() - 1, args })
    }

    /// Notes how the new `state` was reached, and fails if that shows a new recursion.
    fn arrive(&mut self, state: State) -> Result<(), Growth> {
        let is_returning = self.stepper().class(state.focus) != MatchType::CODE;
        let constructor = self.terms.constructor(state.focus).filter(|_| !is_returning);
        self.arrivals.push(Arrival {
            from: self.current,
            depth: self.terms.frames(state.context).count(),
            is_returning,
            code: constructor.map(|id| (id, self.outline(state.focus).0)),
            asker: None,
        });
        let Knowledge { recursion, unfolds_recursion: false, .. } = &self.knowledge else {
            return Ok(());
        };
        recursion::recurring(&self.arrivals, &recursion.constructors)
            .map(Growth::Recurs)
            .map_or(Ok(()), Err)
    }

    fn outline(&self, term: TermId) -> (Outline, Vec<Symbolic>) {
        let mut atoms = Vec::new();
        let term = self.terms.to_pattern(term, &mut atoms);
        (Outline { term, kinds: atoms.iter().map(|atom| atom.kind).collect() }, atoms)
    }

    /// What is known of the subject, if it is a recursion.
    fn recursive(&mut self) -> Option<&mut Recursive> {
        let Subject::Recursive(index) = self.subject else { return None };
        Some(&mut self.knowledge.recursion.terms[index])
    }

    fn moves(&mut self, state: State) -> Result<Move, Growth> {
        let class = self.stepper().class(state.focus);
        let is_outermost = self.terms.pop(state.context).is_none();
        match self.terms.get(state.focus) {
            &AbstractTerm::Atom(code) if class == MatchType::CODE => self.evaluate(code, state),
            AbstractTerm::Node(Head::Constructor(exit), fields)
                if class == MatchType::ABRUPT && is_outermost =>
            {
                let (exit, signature) = (*exit, self.semantics.signature());
                let label = self.terms.label(signature, exit, fields).map(|label| self.var(label));
                let payload = self.terms.payload(signature, exit, fields);
                let payload = payload.into_iter().map(|term| self.arg(term)).collect();
                self.exits.insert(exit);
                self.recursive().map(|recursion| recursion.exits.insert(exit));
                Ok(Move::Raise { exit, label, payload })
            }
            _ if class == MatchType::VALUE && is_outermost => Ok(self.finish(state.focus)),
            &AbstractTerm::Node(Head::Constructor(id), _)
                if !is_outermost && self.knowledge.recursion.constructors.contains(&id) =>
            {
                self.recur(id, state)
            }
            _ => self.step(state),
        }
    }

    fn finish(&mut self, value: TermId) -> Move {
        let result = self.arg(value);
        let outcome = self.terms.is_spelled_out(value).then(|| self.outline(value).0.term);
        let is_list = result.var().is_some_and(|var| self.world.unknowns[var].kind == Kind::Values);
        match (self.recursive(), outcome) {
            (Some(Recursive { outcomes, .. }), Some(outcome)) => {
                let index =
                    outcomes.iter().position(|known| *known == outcome).unwrap_or(outcomes.len());
                outcomes.extend((index == outcomes.len()).then_some(outcome));
                return Move::Outcome(index);
            }
            (Some(recursive), None) => {
                recursive.gives_value = true;
                self.loses_values |= is_list;
            }
            (None, _) => {}
        }
        Move::Finish(result)
    }

    /// Skips the evaluation of a focus that recurs, with one edge for each way that it can end.
    fn recur(&mut self, constructor: ConstructorId, state: State) -> Result<Move, Growth> {
        let (outline, atoms) = self.outline(state.focus);
        let names = atoms.iter().map(|atom| self.world.unknowns[atom.var].name.clone()).collect();
        let recursion = &mut self.knowledge.recursion;
        let pattern = recursion.find(constructor, outline, names).ok_or(Growth::TooLarge)?;
        let Recursive { gives_value, outcomes, exits, .. } = recursion.terms[pattern].clone();
        let result = self.world.fresh("value", Kind::Value, None);
        let focus = self.terms.atom(result);
        let then = if gives_value { self.go(State { focus, ..state })? } else { Move::Stop };
        let outcomes = outcomes.iter().map(|outcome| {
            let focus = self.terms.build(outcome, &[]);
            self.go(State { focus, ..state })
        });
        let outcomes = outcomes.collect::<Result<_, _>>()?;
        Ok(Move::Recur {
            pattern,
            args: atoms.iter().map(|&atom| self.var(atom)).collect(),
            result: result.var,
            then: Box::new(then),
            outcomes,
            handlers: self.handlers(&Vec::from_iter(exits), state.context)?,
        })
    }

    /// Skips the evaluation of a child or of called code, with one edge for each kind of result.
    fn evaluate(&mut self, code: Symbolic, state: State) -> Result<Move, Growth> {
        let name = self.world.unknowns[code.var].name.clone();
        let (sort, result) = match code.kind {
            Kind::Syntax(FieldType::List(sort)) => {
                (sort, self.world.fresh(format!("{name}_results"), Kind::Values, code.child))
            }
            Kind::Syntax(FieldType::Sort(sort)) | Kind::Code(sort) => {
                (sort, self.world.fresh(format!("{name}_result"), Kind::Value, None))
            }
            _ => return Ok(self.stuck(state)),
        };
        let focus = self.terms.atom(result);
        let then = Box::new(self.go(State { focus, ..state })?);
        let handlers = self.handlers(&self.knowledge.exits[sort.index()].clone(), state.context)?;
        if let Some(labelled) = handlers.iter().find(|handler| handler.label.is_some())
            && matches!(code.kind, Kind::Code(_))
        {
            let name = &self.semantics.signature().constructor(labelled.exit).name;
            self.report(
                format!("`^{name}` can leave a function, where its label means nothing"),
                state,
                "add a rule that stops it at the function's body",
            );
        }
        Ok(Move::Evaluate { code: Arg::Var(code.var), result: result.var, then, handlers })
    }

    /// How each of `exits` goes on when it comes back to `context`.
    fn handlers(
        &mut self,
        exits: &[ConstructorId],
        context: TermId,
    ) -> Result<Vec<Handler>, Growth> {
        let handler = |&exit: &ConstructorId| {
            let (mut label, mut payload) = (None, Vec::new());
            let focus = self.terms.exit(self.semantics.signature(), exit, |of| match of {
                FieldType::Label => {
                    *label.insert(self.world.fresh("label", Kind::Syntax(of), None))
                }
                _ => *payload.push_mut(self.world.fresh("payload", Kind::Value, None)),
            });
            Ok(Handler {
                exit,
                label: label.map(|label| label.var),
                payload: payload.iter().map(|carried| carried.var).collect(),
                then: self.go(State { focus, context })?,
            })
        };
        exits.iter().map(handler).collect()
    }

    fn describer(&self) -> Describer<'_> {
        Describer { terms: &self.terms, world: &self.world }
    }

    fn stepper(&mut self) -> Stepper<'_, Variables<'a>> {
        let (signature, machine) = (self.semantics.signature(), &self.semantics.machine);
        Stepper { signature, machine, terms: &mut self.terms, world: &mut self.world }
    }

    fn step(&mut self, state: State) -> Result<Move, Growth> {
        let (subject, split, yes, no) = match self.stepper().step(state) {
            Ok(step) => return self.follow(step, state),
            Err(Question::Same(left, right)) => {
                let answer = |same| Assumption::Same(left.var, right.var, same);
                (left, Split::Same(Arg::Var(right.var)), answer(true), answer(false))
            }
            Err(Question::HasHead(atom, head @ Head::Constructor(constructor))) => {
                let fields = self.semantics.signature().constructor(constructor).fields.iter();
                let fields: Vec<_> = fields
                    .map(|(name, of)| self.world.fresh(name, Kind::Syntax(*of), atom.child))
                    .collect();
                let split = Split::Constructor {
                    constructor,
                    children: fields.iter().map(|field| field.var).collect(),
                    is_certain: self.world.choices(atom.var).all(|choice| choice.0 == constructor),
                };
                (
                    atom,
                    split,
                    Assumption::Has(atom.var, head, fields),
                    Assumption::HasNot(atom.var, head),
                )
            }
            Err(Question::HasHead(list, _)) => {
                let (name, item, nil, cons) = match list.kind {
                    Kind::Syntax(FieldType::List(sort)) => {
                        ("item", Kind::Syntax(FieldType::Sort(sort)), Head::Nil, Head::Cons)
                    }
                    Kind::Syntax(_) => {
                        ("name", Kind::Syntax(FieldType::Name), Head::Nil, Head::Cons)
                    }
                    _ => ("value", Kind::Value, Head::NoValues, Head::MoreValues),
                };
                let first =
                    self.world.fresh(name, item, list.child.filter(|_| item != Kind::Value));
                let rest = self.world.fresh("rest", list.kind, list.child);
                let split = Split::List { first: first.var, rest: rest.var };
                (
                    list,
                    split,
                    Assumption::Has(list.var, cons, vec![first, rest]),
                    Assumption::Has(list.var, nil, Vec::new()),
                )
            }
        };
        let frame = self.terms.pop(state.context).map_or(state.focus, |(frame, _)| frame);
        if let Some(arrival) = self.current.map(|index| &mut self.arrivals[index]) {
            arrival.asker =
                self.terms.constructor(if arrival.is_returning { frame } else { state.focus });
        }
        let mut assuming = |assumption| {
            self.spend()?;
            self.world.assumptions.push(assumption);
            let next = limits::with_stack(|| self.step(state))?;
            self.world.assumptions.pop();
            Ok(next)
        };
        let yes = Box::new(assuming(yes)?);
        let is_certain = matches!(split, Split::Constructor { is_certain: true, .. });
        let no = Box::new(if is_certain { Move::Stop } else { assuming(no)? });
        Ok(Move::Split { subject: Arg::Var(subject.var), split, yes, no })
    }

    fn follow(&mut self, step: Transition<Symbolic>, from: State) -> Result<Move, Growth> {
        if let Transition::Go(rule, _) | Transition::Halt(rule) = step {
            self.rules.extend(&self.semantics.machine.rules[rule].sources);
        }
        Ok(match step {
            Transition::Apply { primitive, args, result, context, then } => {
                let args = self.terms.spread(&args).iter().map(|&arg| self.arg(arg)).collect();
                Move::Apply {
                    primitive,
                    args,
                    result: result.var,
                    then: Box::new(self.follow(*then, from)?),
                    handlers: self.handlers(
                        &self.semantics.signature().primitive(primitive).exits,
                        context,
                    )?,
                }
            }
            Transition::Test { value, cases } => {
                let cases =
                    cases.into_iter().map(|(case, step)| Ok((case, self.follow(step, from)?)));
                let cases = cases.collect::<Result<_, _>>()?;
                Move::Test { value: self.var(value), cases }
            }
            Transition::Go(_, state) => self.go(state)?,
            Transition::Halt(_) => Move::Stop,
            Transition::Stuck => self.stuck(from),
        })
    }

    /// A run may get stuck on a value, or on a list of results whose length the parser vouches
    /// for. To get stuck on syntax or on an exit means that a rule is missing.
    fn stuck(&mut self, state: State) -> Move {
        let is_on_results = |assumption: &Assumption| {
            matches!(assumption, Assumption::Has(_, Head::NoValues | Head::MoreValues, _))
        };
        let is_on_constant = matches!(self.terms.get(state.focus), AbstractTerm::Constant(_));
        let before = self.current.and_then(|state| self.arrivals[state].from);
        let is_on_outcome = before
            .is_some_and(|state| matches!(self.states[state].next, Move::Recur { .. }))
            && self.stepper().class(state.focus) == MatchType::VALUE;
        if !is_on_constant && !is_on_outcome && !self.world.assumptions.iter().any(is_on_results) {
            let name = &self.semantics.signature().constructor(self.constructor).name;
            let cure = match self.world.left_out() {
                Some((child, others)) => format!(
                    "`{child}` can also be {others}; add rules for those, or an `otherwise` rule"
                ),
                None => {
                    "add a rule for it; if a child must be evaluated first, say so with `evaluate`"
                        .to_owned()
                }
            };
            self.report(format!("the rules of `{name}` leave a case out"), state, &cure);
        }
        Move::Stop
    }

    fn report(&mut self, message: String, state: State, cure: &str) {
        if self.mistake.is_none() {
            let span = self.semantics.spans[self.constructor.index()];
            let label = format!("it can get stuck at {}", self.describer().state(state));
            self.mistake =
                Some(Diagnostic::at(span, message).with_label(span, label).with_help(cure));
        }
    }

    fn unbounded(&self) -> Diagnostic {
        let name = &self.semantics.signature().constructor(self.constructor).name;
        let span = self.semantics.spans[self.constructor.index()];
        if self.knowledge.budget == 0 {
            return Diagnostic::at(
                span,
                format!("derivation passed the limit of {STATES_IN_ALL} states in `{name}`"),
            );
        }
        let sample = &self.states[self.states.len().min(8).saturating_sub(1)..];
        let sample: String =
            sample.first().iter().flat_map(|state| state.text.chars().take(160)).collect();
        Diagnostic::at(span, format!("the graph pattern of `{name}` grows without bound"))
            .with_label(span, format!("it passes through {sample}"))
            .with_help(format!(
                "the limit is {STATES_PER_PATTERN} states of {} nodes each; a loop must come back to a state that it has been in, so recur in tail position, or on smaller syntax and with nothing piling up",
                Terms::<Symbolic>::LARGEST_STATE
            ))
    }

    fn var(&self, atom: Symbolic) -> Arg {
        if self.world.unknowns[atom.var].is_forgotten { Arg::Forgotten } else { Arg::Var(atom.var) }
    }

    fn arg(&mut self, term: TermId) -> Arg {
        match self.terms.get(term) {
            AbstractTerm::Atom(atom) => self.var(*atom),
            AbstractTerm::Constant(constant) => Arg::Constant(constant.clone()),
            AbstractTerm::Node(..) => {
                self.loses_values |= self.terms.has_renamable(term);
                Arg::Forgotten
            }
        }
    }
}
