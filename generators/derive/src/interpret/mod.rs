//! Interpreted mode: the abstract machine, run abstractly on one function.
//!
//! The states inside each construct are explored apart from those around it. A frame below the
//! construct's own cannot be seen until the construct has its result, so this loses nothing, and it
//! keeps states small.

mod world;

use std::cell::{Cell, RefCell};
use std::collections::hash_map::Entry;
use std::mem::take;
use std::ops::Range;

use rustc_hash::FxHashMap;
use semflow_framework::abstraction::Detail;
use semflow_framework::builder::{self, Anchor, Builder, Flow, Mark, Value};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::signature::{ConstructorId, FieldType};
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Diagnostic, Program};
use smallvec::SmallVec;

use self::world::{Atom, OneProgram, Star, star, syntax};
use crate::Semantics;
use crate::rewrite::{AbstractTerm, Case, State, Stepper, TermId, Terms, Transition};
use crate::rules::{Head, MatchType};

/// The most states in one function of a program with `tree_size` nodes.
fn state_limit(tree_size: usize) -> usize {
    1_000_000 + 16 * tree_size
}

pub(crate) fn build<'p>(
    semantics: &Semantics,
    program: &'p Program,
    function: FunctionId,
    detail: Detail,
) -> Result<Cfg<'p>, Diagnostic> {
    let fuel = Cell::new(state_limit(program.tree().size()));
    let interpreter = Interpreter { semantics, detail, fuel, spare: RefCell::default() };
    builder::build(program, function, &|b, node| interpreter.construct(b, node))
}

/// What the exploration of one construct keeps. It is reused for the next.
#[derive(Default)]
struct Memory {
    terms: Terms<Atom>,
    stars: Vec<Star>,
    /// Where each state with code in focus was first built, and with which values.
    built: FxHashMap<State, (Anchor, SmallVec<[Value; 2]>)>,
    waiting: Vec<(State, Flow)>,
    finished: Vec<(TermId, Flow)>,
}

impl Memory {
    /// The state in which a rule has done something with `exit`, once it has come back to `context`,
    /// and the stars that it carries. It has none if the exit passes through every frame.
    fn land(
        &mut self,
        semantics: &Semantics,
        b: &Builder,
        (exit, label): (ConstructorId, Option<SyntaxId>),
        context: TermId,
    ) -> Option<(State, Range<usize>)> {
        let Memory { terms, stars, .. } = self;
        let (signature, first) = (semantics.signature(), stars.len());
        let focus = terms.exit(signature, exit, |of| match (of, label) {
            (FieldType::Label, Some(label)) => Atom::Syntax(label),
            _ => star(stars, Value::UNKNOWN, false),
        });
        let (payload, mut state) = (first..stars.len(), State { focus, context });
        let world = &mut OneProgram { b, stars };
        let mut stepper = Stepper { signature, machine: &semantics.machine, terms, world };
        while state.focus == focus {
            stepper.terms.pop(state.context)?;
            match stepper.step(state) {
                Ok(Transition::Go(_, next)) => state = next,
                _ => break,
            }
        }
        Some((state, payload))
    }
}

struct Interpreter<'a> {
    semantics: &'a Semantics,
    detail: Detail,
    fuel: Cell<usize>,
    spare: RefCell<Vec<Memory>>,
}

impl Interpreter<'_> {
    fn construct(&self, b: &mut Builder, node: SyntaxId) -> Value {
        let (tree, signature) = (b.tree(), self.semantics.signature());
        let Syntax::Construct(id, children) = tree.get(node) else {
            return node.into();
        };
        let constructor = signature.constructor(id);
        match self.detail {
            Detail::Expressions => b.enter(),
            _ if signature.is_statement(constructor) => b.statement(),
            _ => b.inline(),
        }
        if self.semantics.all_patterns().loses_values(id) {
            b.lose_values();
        }
        let mut memory = self.spare.borrow_mut().pop().unwrap_or_default();
        let start = memory.terms.start(id, children.iter().map(|&child| syntax(tree, child)));
        let mut exploration = Exploration { interpreter: self, b, memory: &mut memory, node };
        exploration.explore(start);
        let value = exploration.finish(
            constructor.sort().is_some_and(|sort| signature.sorts()[sort.index()].is_statement),
        );
        // Clearing a large table again and again would cost more than making new ones.
        if memory.terms.len() < 256 {
            memory.terms.clear();
            memory.stars.clear();
            memory.built.clear();
            self.spare.borrow_mut().push(memory);
        }
        value
    }
}

struct Exploration<'a, 'b> {
    interpreter: &'a Interpreter<'a>,
    b: &'a mut Builder<'b>,
    memory: &'a mut Memory,
    node: SyntaxId,
}

impl Exploration<'_, '_> {
    /// Extends the current flow through every state that follows `start`.
    fn explore(&mut self, start: State) {
        self.memory.waiting.push((start, self.b.take()));
        while let Some((state, flow)) = self.memory.waiting.pop() {
            self.b.resume(flow);
            self.visit(state);
        }
    }

    /// Extends the current flow by one step from `state`.
    fn visit(&mut self, state: State) {
        if !self.b.is_reachable() || !self.spend(state) {
            return self.b.stop();
        }
        let semantics = self.interpreter.semantics;
        let class = self.with_stepper(|stepper| stepper.class(state.focus));
        if class == MatchType::CODE && !self.is_call(state) && !self.is_new(state) {
            return;
        }
        let terms = &self.memory.terms;
        let is_outermost = terms.pop(state.context).is_none();
        match terms.get(state.focus) {
            &AbstractTerm::Atom(code) if class == MatchType::CODE => self.evaluate(code, state),
            AbstractTerm::Node(Head::Constructor(exit), fields)
                if class == MatchType::ABRUPT && is_outermost =>
            {
                let label = match terms.label(semantics.signature(), *exit, fields) {
                    Some(Atom::Syntax(label)) => Some(label),
                    _ => None,
                };
                let (exit, payload) = (*exit, terms.payload(semantics.signature(), *exit, fields));
                let payload: SmallVec<[Value; 2]> =
                    payload.iter().map(|&term| self.value(term)).collect();
                self.b.carry(exit, &payload);
                self.b.raise(exit, label);
            }
            _ if class == MatchType::VALUE && is_outermost => {
                self.memory.finished.push((state.focus, self.b.take()));
            }
            AbstractTerm::Node(Head::Constructor(id), _)
                if !is_outermost && semantics.all_patterns().recurring.contains(id) =>
            {
                self.recur(state)
            }
            _ => match self.with_stepper(|stepper| stepper.step(state)) {
                Ok(step) => self.follow(step),
                Err(_) => unreachable!("a program answers every question about its syntax"),
            },
        }
    }

    /// Whether `state` is about to run called code. That is done where the code is given, so that
    /// no node comes between.
    fn is_call(&self, state: State) -> bool {
        matches!(self.memory.terms.get(state.focus), AbstractTerm::Atom(Atom::Star(_, Some(_))))
    }

    fn spend(&mut self, state: State) -> bool {
        let (fuel, size) = (&self.interpreter.fuel, self.memory.terms.size(state));
        let limit = match fuel.get().checked_sub(1 + size / 32) {
            _ if size > Terms::<Atom>::LARGEST_STATE => {
                format!("{} nodes in one state", Terms::<Atom>::LARGEST_STATE)
            }
            None => format!("{} states", state_limit(self.b.tree().size())),
            Some(left) => {
                fuel.set(left);
                return true;
            }
        };
        let name = self.b.tree().constructor_name(self.node);
        let message = format!("interpreted mode passed the limit of {limit} in this `{name}`");
        let help = "nested `finally` blocks do this, and so do rules whose pattern `analyze show patterns` finds unbounded";
        self.b.fail(Diagnostic::at(self.b.tree().span(self.node), message).with_help(help));
        false
    }

    /// Whether `state` has yet to be built. If not, the current flow ends where it was.
    fn is_new(&mut self, state: State) -> bool {
        let Memory { terms, stars, built, .. } = &mut *self.memory;
        let mut seen: SmallVec<[u32; 4]> = SmallVec::new();
        let key = terms.rename(state, &mut |atom| {
            let Atom::Star(index, code) = atom else { return atom };
            let position = seen.iter().position(|&other| other == index).unwrap_or(seen.len());
            seen.extend((position == seen.len()).then_some(index));
            match stars[index as usize] {
                Star { value, is_listed: false, .. } if value.is_assignable() => {
                    Atom::Star(position as u32, code)
                }
                Star { value, .. } => Atom::Pinned(position as u32, value),
            }
        });
        let values = seen.iter().map(|&index| stars[index as usize].value);
        match built.entry(key) {
            Entry::Vacant(place) => {
                place.insert((self.b.anchor(), values.collect()));
                true
            }
            Entry::Occupied(place) => {
                let (anchor, places) = place.get();
                self.b.assign(&places.iter().copied().zip(values).collect::<SmallVec<[_; 2]>>());
                self.b.jump(*anchor);
                false
            }
        }
    }

    fn evaluate(&mut self, code: Atom, state: State) {
        let semantics = self.interpreter.semantics;
        let mark = self.b.mark();
        let result = match code {
            Atom::Items(items) => Atom::Values(self.b.eval_each(items)),
            Atom::Syntax(child) => star(&mut self.memory.stars, self.b.eval(child), false),
            Atom::Star(index, Some(sort)) => {
                let exits = &semantics.all_patterns().exits[sort.index()];
                let value = self.b.call(self.memory.stars[index as usize].value, exits);
                star(&mut self.memory.stars, value, false)
            }
            _ => return self.b.stop(),
        };
        self.catch(mark, state.context);
        let focus = self.memory.terms.atom(result);
        self.memory.waiting.push((State { focus, ..state }, self.b.take()));
    }

    /// Explores the focus of `state` apart from its context, as its recursive pattern does.
    fn recur(&mut self, state: State) {
        let Memory { terms, stars, built, waiting, finished } = &mut *self.memory;
        let start = State { focus: state.focus, context: terms.node(Head::Nil, []) };
        let mut pinned: SmallVec<[(u32, u32); 4]> = SmallVec::new();
        let start = terms.rename(start, &mut |atom| {
            let Atom::Star(index, code) = atom else { return atom };
            let known = pinned.iter().find(|pair| pair.0 == index).map(|pair| pair.1);
            let copy = known.unwrap_or_else(|| {
                stars.push(Star { is_listed: true, ..stars[index as usize] });
                pinned.push((index, stars.len() as u32 - 1));
                stars.len() as u32 - 1
            });
            Atom::Star(copy, code)
        });
        let outer = (take(built), take(waiting), take(finished));
        let (interpreter, node, mark) = (self.interpreter, self.node, self.b.mark());
        self.b.recur(|b| {
            Exploration { interpreter, b, memory: self.memory, node }.explore(start);
            (Value::UNKNOWN, [])
        });
        let paths = take(&mut self.memory.finished);
        (self.memory.built, self.memory.waiting, self.memory.finished) = outer;
        self.catch(mark, state.context);

        // Each result that the rules spell out goes on by itself, and all others as one star.
        let (mut results, mut other) = (Vec::<(TermId, Flow)>::new(), None);
        for (mut focus, flow) in paths {
            self.b.resume(flow);
            if !self.memory.terms.is_spelled_out(focus) {
                let value = self.value(focus);
                let (temp, term) = *other.get_or_insert_with(|| {
                    let temp = self.b.temp();
                    (temp, self.memory.terms.atom(star(&mut self.memory.stars, temp, false)))
                });
                self.b.assign(&[(temp, value)]);
                focus = term;
            }
            match results.iter_mut().find(|result| result.0 == focus) {
                Some((_, flow)) => self.b.park(flow),
                None => results.push((focus, self.b.take())),
            }
        }
        let next = results.into_iter().map(|(focus, flow)| (State { focus, ..state }, flow));
        self.memory.waiting.extend(next.rev());
    }

    /// Brings the exits since `mark` back to `context`, and leaves the current flow as it is. An
    /// exit that no frame has a use for is left to pass upward.
    fn catch(&mut self, mark: Mark, context: TermId) {
        let (semantics, memory) = (self.interpreter.semantics, &mut *self.memory);
        let mut states: SmallVec<[_; 2]> = SmallVec::new();
        let caught = self.b.catch_if(mark, |b, exit, label| {
            let landing = memory.land(semantics, b, (exit, label), context);
            states.extend(landing.clone().map(|landing| ((exit, label), landing)));
            landing.is_some()
        });
        // One exit can have been asked about twice, for the calls and for the rules that raise it.
        states.dedup_by_key(|state| state.0);
        let normal = self.b.take();
        for ((exit, _, flow), (_, (state, payload))) in caught.into_all().zip(states) {
            self.b.resume(flow);
            // What it carries is picked up only if a rule has a use for it.
            for (position, index) in payload.enumerate() {
                let mut is_used = false;
                self.memory.terms.rename(state, &mut |atom| {
                    is_used |= atom == Atom::Star(index as u32, None);
                    atom
                });
                if is_used {
                    self.memory.stars[index].value = self.b.carried(exit, position);
                }
            }
            self.memory.waiting.push((state, self.b.take()));
        }
        self.b.resume(normal);
    }

    fn follow(&mut self, step: Transition<Atom>) {
        match step {
            Transition::Apply { primitive, args, result, context, then } => {
                let args: SmallVec<[Value; 4]> =
                    self.memory.terms.spread(&args).iter().map(|&arg| self.value(arg)).collect();
                let mark = self.b.mark();
                let value = self.b.apply(primitive, &args);
                self.catch(mark, context);
                if let Atom::Star(index, _) = result {
                    self.memory.stars[index as usize].value = value;
                }
                self.follow(*then);
            }
            Transition::Test { value, cases } => {
                let (value, fork, first) =
                    (self.atom_value(value), self.b.fork(), self.memory.waiting.len());
                for (case, step) in cases {
                    match case {
                        Case::Constant(expected) => self.b.when(fork, value, expected),
                        other => self.b.branch(fork, other.constructor()),
                    }
                    self.follow(step);
                }
                // The first case is built first.
                self.memory.waiting[first..].reverse();
            }
            Transition::Go(_, state) if self.is_call(state) => self.visit(state),
            Transition::Go(_, state) => self.memory.waiting.push((state, self.b.take())),
            Transition::Halt(_) | Transition::Stuck => self.b.stop(),
        }
    }

    /// Joins the paths that have a normal result, and gives where it is found.
    fn finish(mut self, is_statement: bool) -> Value {
        let mut paths = std::mem::take(&mut self.memory.finished);
        let finished: SmallVec<[_; 2]> =
            paths.drain(..).map(|(term, flow)| (self.value(term), flow)).collect();
        self.memory.finished = paths;
        let result = match finished[..] {
            _ if is_statement => Value::UNKNOWN,
            [(first, _), ref rest @ ..] if rest.iter().all(|other| other.0 == first) => first,
            _ => self.b.result(),
        };
        let mut done = Flow::default();
        for (value, flow) in finished {
            self.b.resume(flow);
            if !is_statement {
                self.b.assign(&[(result, value)]);
            }
            self.b.park(&mut done);
        }
        self.b.resume(done);
        self.b.exit();
        result
    }

    fn value(&mut self, term: TermId) -> Value {
        match self.memory.terms.get(term) {
            &AbstractTerm::Atom(atom) => self.atom_value(atom),
            AbstractTerm::Constant(constant) => self.b.constant(constant.clone()),
            AbstractTerm::Node(..) => Value::UNKNOWN,
        }
    }

    fn atom_value(&self, atom: Atom) -> Value {
        match atom {
            Atom::Syntax(node) => node.into(),
            Atom::Items(items) => items.into(),
            Atom::Values(values) => values.into(),
            Atom::Star(index, _) => self.memory.stars[index as usize].value,
            Atom::Pinned(_, value) => value,
        }
    }

    fn with_stepper<T>(&mut self, use_it: impl FnOnce(&mut Stepper<OneProgram>) -> T) -> T {
        let semantics = self.interpreter.semantics;
        let world = &mut OneProgram { b: self.b, stars: &mut self.memory.stars };
        use_it(&mut Stepper {
            signature: semantics.signature(),
            machine: &semantics.machine,
            terms: &mut self.memory.terms,
            world,
        })
    }
}
