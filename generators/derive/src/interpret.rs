//! Interpreted mode: the abstract machine, run abstractly on one function.
//!
//! The states inside each construct are explored apart from those around it. A frame below the
//! construct's own cannot be seen until the construct has its result, so this loses nothing, and it
//! keeps states small.

use std::cell::{Cell, RefCell};
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use semflow_framework::abstraction::Detail;
use semflow_framework::builder::{self, Anchor, Builder, Flow, Items, Value, Values};
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::signature::{ConstructorId, FieldType, PrimitiveId, SortId};
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Diagnostic, Program};
use smallvec::{SmallVec, smallvec};

use crate::Semantics;
use crate::rewrite::{
    self, Case, Inside, Question, Shape, State, Step, Stepper, TermId, Terms, World,
};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Atom {
    Syntax(SyntaxId),
    Items(Items),
    Values(Values),
    /// The paper's star: a value, or called code of this sort. It indexes [`Memory::stars`].
    Star(u32, Option<SortId>),
    /// A star in the key of a state, if another path cannot put its own value in the same place.
    Pinned(u32, Value),
}

impl rewrite::Atom for Atom {
    fn is_renamable(self) -> bool {
        matches!(self, Atom::Star(..))
    }
}

#[derive(Clone, Copy)]
struct Star {
    value: Value,
    /// A list of results may hold the same temporary, so it must not be set again.
    is_listed: bool,
    /// It is carried by an exit that only passes through, and is where the builder keeps that.
    is_in_transit: bool,
}

/// What the exploration of one construct keeps. It is reused for the next.
#[derive(Default)]
struct Memory {
    terms: Terms<Atom>,
    stars: Vec<Star>,
    /// Where each state with code in focus was first built, and with which values.
    built: FxHashMap<State, (Anchor, SmallVec<[Value; 2]>)>,
    waiting: Vec<(State, Flow)>,
    finished: Vec<(Value, Flow)>,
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
        memory.waiting.push((start, b.take()));
        let mut exploration = Exploration { interpreter: self, b, memory: &mut memory, node };
        while let Some((state, flow)) = exploration.memory.waiting.pop() {
            exploration.b.resume(flow);
            exploration.visit(state);
        }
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

fn syntax(tree: &Tree, node: SyntaxId) -> Atom {
    if matches!(tree.get(node), Syntax::List(_)) {
        Atom::Items(node.into())
    } else {
        Atom::Syntax(node)
    }
}

struct Exploration<'a, 'b> {
    interpreter: &'a Interpreter<'a>,
    b: &'a mut Builder<'b>,
    memory: &'a mut Memory,
    node: SyntaxId,
}

impl Exploration<'_, '_> {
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
        match terms.shape(state.focus) {
            &Shape::Atom(code) if class == MatchType::CODE => self.evaluate(code, state),
            Shape::Node(Head::Constructor(exit), fields)
                if class == MatchType::ABRUPT && is_outermost =>
            {
                let label = match terms.label(semantics.signature(), *exit, fields) {
                    Some(Atom::Syntax(label)) => Some(label),
                    _ => None,
                };
                let (exit, payload) = (*exit, terms.payload(semantics.signature(), *exit, fields));
                let is_in_transit = |&term: &TermId| {
                    matches!(*terms.shape(term), Shape::Atom(Atom::Star(index, _))
                        if self.memory.stars[index as usize].is_in_transit)
                };
                if !payload.iter().all(is_in_transit) {
                    let payload: SmallVec<[Value; 2]> =
                        payload.iter().map(|&term| self.value(term)).collect();
                    self.b.carry(exit, &payload);
                }
                self.b.raise(exit, label);
            }
            _ if class == MatchType::VALUE && is_outermost => {
                let value = self.value(state.focus);
                self.memory.finished.push((value, self.b.take()));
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
        matches!(self.memory.terms.shape(state.focus), Shape::Atom(Atom::Star(_, Some(_))))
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
        let normal = self.b.take();
        for (exit, label, flow) in self.b.catch_all(mark).into_all() {
            self.b.resume(flow);
            let state = self.caught(exit, label, state.context);
            self.memory.waiting.push((state, self.b.take()));
        }
        let focus = self.memory.terms.atom(result);
        self.memory.waiting.push((State { focus, ..state }, normal));
    }

    /// The state after `exit` has come back to `context`. What it carries is picked up only if a
    /// rule has a use for it.
    fn caught(&mut self, exit: ConstructorId, label: Option<SyntaxId>, context: TermId) -> State {
        let Memory { terms, stars, .. } = &mut *self.memory;
        let first = stars.len();
        let focus =
            terms.exit(self.interpreter.semantics.signature(), exit, |of| match (of, label) {
                (FieldType::Label, Some(label)) => Atom::Syntax(label),
                _ => star(stars, Value::UNKNOWN, false),
            });
        let (payload, mut state) = (first..stars.len(), State { focus, context });
        while !payload.is_empty() && state.focus == focus {
            if self.memory.terms.pop(state.context).is_none() {
                self.memory.stars[payload].iter_mut().for_each(|star| star.is_in_transit = true);
                return state;
            }
            match self.with_stepper(|stepper| stepper.step(state)) {
                Ok(Step::Go(_, next)) => state = next,
                _ => break,
            }
        }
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
        state
    }

    fn follow(&mut self, step: Step<Atom>) {
        match step {
            Step::Apply { primitive, args, result, then } => {
                let args: SmallVec<[Value; 4]> =
                    self.memory.terms.spread(&args).iter().map(|&arg| self.value(arg)).collect();
                let value = self.b.apply(primitive, &args);
                if let Atom::Star(index, _) = result {
                    self.memory.stars[index as usize].value = value;
                }
                self.follow(*then);
            }
            Step::Test { value, cases } => {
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
            Step::Go(_, state) if self.is_call(state) => self.visit(state),
            Step::Go(_, state) => self.memory.waiting.push((state, self.b.take())),
            Step::Halt(_) | Step::Stuck => self.b.stop(),
        }
    }

    /// Joins the paths that have a normal result, and gives where it is found.
    fn finish(self, is_statement: bool) -> Value {
        let finished = &mut self.memory.finished;
        let result = match finished[..] {
            _ if is_statement => Value::UNKNOWN,
            [(first, _), ref rest @ ..] if rest.iter().all(|other| other.0 == first) => first,
            _ => self.b.result(),
        };
        let mut done = Flow::default();
        for (value, flow) in finished.drain(..) {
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
        match self.memory.terms.shape(term) {
            &Shape::Atom(atom) => self.atom_value(atom),
            Shape::Constant(constant) => self.b.constant(constant.clone()),
            Shape::Node(..) => Value::UNKNOWN,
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

fn star(stars: &mut Vec<Star>, value: Value, is_listed: bool) -> Atom {
    stars.push(Star { value, is_listed, is_in_transit: false });
    Atom::Star(stars.len() as u32 - 1, None)
}

/// The world in which syntax is known and values are stars.
struct OneProgram<'a, 'b> {
    b: &'a Builder<'b>,
    stars: &'a mut Vec<Star>,
}

impl World for OneProgram<'_, '_> {
    type Atom = Atom;

    fn class(&self, atom: Atom) -> MatchType {
        match atom {
            Atom::Syntax(node) if self.b.tree().constructor_id(node).is_some() => MatchType::CODE,
            Atom::Items(_) | Atom::Star(_, Some(_)) => MatchType::CODE,
            _ => MatchType::VALUE,
        }
    }

    fn inside(&mut self, atom: Atom, head: Head) -> Result<Inside<Atom>, Question<Atom>> {
        let tree = self.b.tree();
        let (found, fields) = match atom {
            Atom::Star(_, None) => return Ok(Inside::RunTime),
            Atom::Syntax(node) => match tree.get(node) {
                Syntax::Construct(id, children) => (
                    Head::Constructor(id),
                    children.iter().map(|&child| syntax(tree, child)).collect(),
                ),
                _ => return Ok(Inside::Mismatch),
            },
            Atom::Items(items) => match items.split(tree) {
                Some((first, rest)) => {
                    (Head::Cons, smallvec![Atom::Syntax(first), Atom::Items(rest)])
                }
                None => (Head::Nil, SmallVec::new()),
            },
            Atom::Values(values) => match self.b.split_values(values) {
                Some((first, rest)) => {
                    (Head::MoreValues, smallvec![star(self.stars, first, true), Atom::Values(rest)])
                }
                None => (Head::NoValues, SmallVec::new()),
            },
            Atom::Star(..) | Atom::Pinned(..) => return Ok(Inside::Mismatch),
        };
        Ok(if found == head { Inside::Fields(fields) } else { Inside::Mismatch })
    }

    fn same(&self, left: Atom, right: Atom) -> Result<bool, Question<Atom>> {
        Ok(
            matches!((left, right), (Atom::Syntax(left), Atom::Syntax(right)) if self.b.same(left, right)),
        )
    }

    fn result(&mut self, _: PrimitiveId, code: Option<SortId>) -> Atom {
        self.forgotten();
        Atom::Star(self.stars.len() as u32 - 1, code)
    }

    fn forgotten(&mut self) -> Atom {
        star(self.stars, Value::UNKNOWN, false)
    }
}
