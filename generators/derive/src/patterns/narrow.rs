//! Explores the states that one construct can go through, with variables for its children.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use semflow_framework::signature::{ConstructorId, FieldType};
use semflow_framework::{Diagnostic, limits};

use super::world::{Assumption, Symbolic, Variables};
use super::{Arg, GraphPattern, Handler, Kind, Move, PatternState, Split};
use crate::rewrite::{Question, Shape, State, Step, Stepper, TermId, Terms};
use crate::rules::{Head, MatchType};
use crate::{Semantics, notation};

/// The most states in the pattern of one construct, and in a whole derivation. A case of a
/// question about syntax counts as one.
const STATES_PER_PATTERN: usize = 2_000;
pub(super) const STATES_IN_ALL: usize = 200_000;

/// The pattern of `constructor`, given the exits that each sort can have.
pub(super) fn narrow(
    semantics: &Semantics,
    exits: &[Vec<ConstructorId>],
    constructor: ConstructorId,
    budget: &mut usize,
    mistakes: &mut Vec<Diagnostic>,
) -> Result<GraphPattern, Diagnostic> {
    let signature = semantics.signature();
    let mut world = Variables { signature, unknowns: Vec::new(), assumptions: Vec::new() };
    let fields = signature.constructor(constructor).fields.iter().enumerate();
    let children: Vec<_> = fields
        .map(|(index, (name, of))| world.fresh(name, Kind::Syntax(*of), Some(index)))
        .collect();
    let mut narrowing = Narrowing {
        semantics,
        sort_exits: exits,
        constructor,
        terms: Terms::default(),
        world,
        indices: FxHashMap::default(),
        found: Vec::new(),
        states: Vec::new(),
        rules: BTreeSet::new(),
        exits: BTreeSet::new(),
        fuel: STATES_PER_PATTERN.min(*budget),
        loses_values: false,
        mistake: None,
    };
    let (start, fuel) = (narrowing.terms.start(constructor, children), narrowing.fuel);
    let start = narrowing.explore(start);
    *budget -= fuel - narrowing.fuel;
    let start = start.map_err(|TooLarge| narrowing.unbounded(*budget == 0))?;
    mistakes.extend(narrowing.mistake);
    let Narrowing { world, states, rules, exits, loses_values, .. } = narrowing;
    Ok(GraphPattern {
        constructor,
        unknowns: world.unknowns,
        start,
        states,
        rules,
        exits,
        loses_values,
    })
}

struct TooLarge;

struct Narrowing<'a> {
    semantics: &'a Semantics,
    sort_exits: &'a [Vec<ConstructorId>],
    constructor: ConstructorId,
    terms: Terms<Symbolic>,
    world: Variables<'a>,
    /// By state with its variables renumbered.
    indices: FxHashMap<State, usize>,
    found: Vec<State>,
    states: Vec<PatternState>,
    rules: BTreeSet<usize>,
    exits: BTreeSet<ConstructorId>,
    loses_values: bool,
    fuel: usize,
    /// The first is enough, as one missing rule leaves many states stuck.
    mistake: Option<Diagnostic>,
}

impl<'a> Narrowing<'a> {
    fn explore(&mut self, start: State) -> Result<Move, TooLarge> {
        let start = self.go(start)?;
        let mut index = 0;
        while let Some(&state) = self.found.get(index) {
            self.states[index].next = self.moves(state)?;
            index += 1;
        }
        Ok(start)
    }

    fn spend(&mut self) -> Result<(), TooLarge> {
        self.fuel = self.fuel.checked_sub(1).ok_or(TooLarge)?;
        Ok(())
    }

    /// The move to `state`, which is added if none like it is known.
    fn go(&mut self, state: State) -> Result<Move, TooLarge> {
        if self.terms.size(state) > Terms::<Symbolic>::LARGEST_STATE {
            return Err(TooLarge);
        }
        let mut atoms: Vec<Symbolic> = Vec::new();
        // Children are numbered first, so these numbers cannot be taken for one.
        let base = self.semantics.signature().constructor(self.constructor).fields.len();
        let key = self.terms.rename(state, &mut |atom| {
            let position = atoms.iter().position(|&seen| seen == atom).unwrap_or(atoms.len());
            atoms.extend((position == atoms.len()).then_some(atom));
            Symbolic { var: base + position, ..atom }
        });
        let args = atoms.iter().map(|&atom| self.var(atom)).collect();
        // Called code is run where it is given, so paths do not meet in between.
        let is_call = matches!(
            self.terms.shape(state.focus),
            Shape::Atom(Symbolic { kind: Kind::Code(_), .. })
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
        let own = self.terms.rename(key, &mut |atom| parameters[atom.var - base]);
        self.indices.insert(key, self.states.len());
        self.found.push(own);
        let parameters = parameters.iter().map(|parameter| parameter.var).collect();
        self.states.push(PatternState {
            text: self.describe(own),
            name: self.name(own),
            parameters,
            next: Move::Stop,
        });
        Ok(Move::Go { state: self.states.len() - 1, args })
    }

    fn moves(&mut self, state: State) -> Result<Move, TooLarge> {
        let class = self.stepper().class(state.focus);
        let is_outermost = self.terms.pop(state.context).is_none();
        match self.terms.shape(state.focus) {
            &Shape::Atom(code) if class == MatchType::CODE => self.evaluate(code, state),
            Shape::Node(Head::Constructor(exit), fields)
                if class == MatchType::ABRUPT && is_outermost =>
            {
                let (exit, signature) = (*exit, self.semantics.signature());
                let label = self.terms.label(signature, exit, fields).map(|label| self.var(label));
                let payload = self.terms.payload(signature, exit, fields);
                let payload = payload.into_iter().map(|term| self.arg(term)).collect();
                self.exits.insert(exit);
                Ok(Move::Raise { exit, label, payload })
            }
            _ if class == MatchType::VALUE && is_outermost => {
                let (signature, result) = (self.semantics.signature(), self.arg(state.focus));
                let sort = signature.constructor(self.constructor).sort();
                let is_dropped =
                    sort.is_some_and(|sort| signature.sorts()[sort.index()].is_statement);
                self.loses_values |= is_dropped && result.var().is_some();
                Ok(Move::Finish(result))
            }
            _ => self.step(state),
        }
    }

    /// Skips the evaluation of a child or of called code, with one edge for each kind of result.
    fn evaluate(&mut self, code: Symbolic, state: State) -> Result<Move, TooLarge> {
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
        let mut handlers = Vec::new();
        for &exit in &self.sort_exits[sort.index()] {
            let (mut label, mut payload) = (None, Vec::new());
            let focus = self.terms.exit(self.semantics.signature(), exit, |of| match of {
                FieldType::Label => {
                    *label.insert(self.world.fresh("label", Kind::Syntax(of), None))
                }
                _ => *payload.push_mut(self.world.fresh("payload", Kind::Value, None)),
            });
            if label.is_some() && matches!(code.kind, Kind::Code(_)) {
                let name = &self.semantics.signature().constructor(exit).name;
                self.report(
                    format!("`^{name}` can leave a function, where its label means nothing"),
                    state,
                    "add a rule that stops it at the function's body",
                );
            }
            handlers.push(Handler {
                exit,
                label: label.map(|label| label.var),
                payload: payload.iter().map(|carried| carried.var).collect(),
                then: self.go(State { focus, ..state })?,
            });
        }
        Ok(Move::Evaluate { code: Arg::Var(code.var), result: result.var, then, handlers })
    }

    fn stepper(&mut self) -> Stepper<'_, Variables<'a>> {
        let (signature, machine) = (self.semantics.signature(), &self.semantics.machine);
        Stepper { signature, machine, terms: &mut self.terms, world: &mut self.world }
    }

    fn step(&mut self, state: State) -> Result<Move, TooLarge> {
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

    fn follow(&mut self, step: Step<Symbolic>, from: State) -> Result<Move, TooLarge> {
        if let Step::Go(rule, _) | Step::Halt(rule) = step {
            self.rules.extend(&self.semantics.machine.rules[rule].sources);
        }
        Ok(match step {
            Step::Apply { primitive, args, result, then } => {
                let args = self.terms.spread(&args).iter().map(|&arg| self.arg(arg)).collect();
                Move::Apply {
                    primitive,
                    args,
                    result: result.var,
                    then: Box::new(self.follow(*then, from)?),
                }
            }
            Step::Test { value, cases } => {
                let cases =
                    cases.into_iter().map(|(case, step)| Ok((case, self.follow(step, from)?)));
                let cases = cases.collect::<Result<_, _>>()?;
                Move::Test { value: self.var(value), cases }
            }
            Step::Go(_, state) => self.go(state)?,
            Step::Halt(_) => Move::Stop,
            Step::Stuck => self.stuck(from),
        })
    }

    /// A run may get stuck on a value, or on a list of results whose length the parser vouches
    /// for. To get stuck on syntax or on an exit means that a rule is missing.
    fn stuck(&mut self, state: State) -> Move {
        let is_on_results = |assumption: &Assumption| {
            matches!(assumption, Assumption::Has(_, Head::NoValues | Head::MoreValues, _))
        };
        let is_on_constant = matches!(self.terms.shape(state.focus), Shape::Constant(_));
        if !is_on_constant && !self.world.assumptions.iter().any(is_on_results) {
            let name = &self.semantics.signature().constructor(self.constructor).name;
            let cure = match self.world.left_out() {
                Some((child, others)) => format!(
                    "`{child}` can also be {others}; add rules for those, or give it a sort of its own"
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
            let label = format!("it can get stuck at {}", self.describe(state));
            self.mistake =
                Some(Diagnostic::at(span, message).with_label(span, label).with_help(cure));
        }
    }

    fn unbounded(&self, is_out_of_budget: bool) -> Diagnostic {
        let name = &self.semantics.signature().constructor(self.constructor).name;
        let span = self.semantics.spans[self.constructor.index()];
        if is_out_of_budget {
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
                "the limit is {STATES_PER_PATTERN} states of {} nodes each; a loop must come back to a state that it has been in, so recur only in tail position",
                Terms::<Symbolic>::LARGEST_STATE
            ))
    }

    fn var(&self, atom: Symbolic) -> Arg {
        if self.world.unknowns[atom.var].is_forgotten { Arg::Forgotten } else { Arg::Var(atom.var) }
    }

    fn arg(&mut self, term: TermId) -> Arg {
        match self.terms.shape(term) {
            Shape::Atom(atom) => self.var(*atom),
            Shape::Constant(constant) => Arg::Constant(constant.clone()),
            Shape::Node(..) => {
                self.loses_values |= self.terms.has_renamable(term);
                Arg::Forgotten
            }
        }
    }

    fn name(&self, state: State) -> String {
        let frame = self.terms.pop(state.context).map(|(frame, _)| frame);
        let construct = |term| match self.terms.shape(term) {
            Shape::Node(Head::Constructor(id), _) => {
                Some(self.semantics.signature().constructor(*id)).filter(|own| own.sort().is_some())
            }
            _ => None,
        };
        construct(state.focus)
            .or_else(|| construct(frame?))
            .map_or("state", |own| &own.name)
            .to_owned()
    }

    fn describe(&self, state: State) -> String {
        let (mut frames, mut context) = (Vec::new(), state.context);
        while let Some((frame, rest)) = self.terms.pop(context) {
            frames.insert(0, self.describe_term(frame));
            context = rest;
        }
        notation::state(&self.describe_term(state.focus), "k", &frames, None)
    }

    fn describe_term(&self, term: TermId) -> String {
        let node =
            |head, args: Vec<String>| notation::node(self.semantics.signature(), head, &args);
        match self.terms.shape(term) {
            Shape::Node(head, args) => {
                node(*head, args.iter().map(|&arg| self.describe_term(arg)).collect())
            }
            Shape::Constant(constant) => constant.to_string(),
            Shape::Atom(Symbolic { kind: Kind::Value, .. }) => "★".to_owned(),
            Shape::Atom(atom) => {
                let name = |atom: &Symbolic| self.world.unknowns[atom.var].name.clone();
                let assumed =
                    self.world.assumptions.iter().find_map(|assumption| match assumption {
                        Assumption::Has(var, head, fields) if *var == atom.var => {
                            Some(node(*head, fields.iter().map(name).collect()))
                        }
                        _ => None,
                    });
                assumed.unwrap_or_else(|| name(atom))
            }
        }
    }
}
