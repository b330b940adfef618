//! Applies rules to terms: the small-step rules directly, or those of either machine.

use semflow_framework::signature::{Operator, Primitive, PrimitiveId, Role};
use semflow_framework::tree::{SyntaxId, Tree};
use semflow_framework::{Constant, Diagnostic, limits};
use smallvec::SmallVec;

use super::standard::Standard;
use super::term::{Bindings, Term};
use super::unparse::Unparser;
use super::value::Reason;
use super::{
    Data, Ending, Event, Failure, Host, Machine, Outcome, Performed, Primitives, Step, Value,
    Watcher,
};
use crate::Semantics;
use crate::machine::{self, Context, Phase};
use crate::rules::{Author, Call, Callee, Head, MatchType, RuleIndex, Variable};

/// Rules that push frames without end are stopped by this.
const DEEPEST_CONTEXT: usize = 4_000_000;

pub(super) struct Frame {
    pub term: Term,
    /// The rule that takes it off, if it waits for calls and not for a child.
    rule: Option<usize>,
}

/// What comes of the calls of a rule whose left side matches.
enum Called {
    Matched,
    Mismatched,
    /// A primitive has ended with this exit, which takes the place of the left side.
    Exit(Term),
}

pub(super) struct Engine<'a> {
    semantics: &'a Semantics,
    tree: &'a Tree,
    primitives: Box<dyn Primitives>,
    standard: Standard<'a>,
    host: Host<'a>,
    watcher: Option<&'a mut dyn Watcher>,
    /// Each construct that the watcher has seen start and not end, with the depth of the context
    /// there, and whether it is the code of a function.
    open: Vec<(SyntaxId, usize, bool)>,
    bindings: Bindings<'a>,
    /// The results of the calls of this step, which the rules that it tries share.
    results: Vec<Term>,
    /// Whether those are the calls of `otherwise` rules, which share none with the others.
    is_falling_back: bool,
    args: Vec<Value>,
    steps: u64,
    /// How many calls the watcher has seen start and not end.
    calls: usize,
    /// A function whose rules let it end without telling the host.
    pub never_left: Option<SyntaxId>,
}

impl<'a> Engine<'a> {
    pub fn new(
        semantics: &'a Semantics,
        primitives: Box<dyn Primitives>,
        host: Host<'a>,
        watcher: Option<&'a mut dyn Watcher>,
    ) -> Self {
        let tree = host.program().tree();
        Engine {
            semantics,
            tree,
            primitives,
            standard: Standard::new(&semantics.wording),
            host,
            watcher,
            open: Vec::new(),
            bindings: Bindings::new(tree),
            results: Vec::new(),
            is_falling_back: false,
            args: Vec::new(),
            steps: 0,
            calls: 0,
            never_left: None,
        }
    }

    pub fn run(&mut self, term: Term, machine: Machine, max_steps: u64) -> Outcome {
        let ending = self
            .evaluate(term, machine, max_steps)
            .map_or_else(|ending| ending, |_| Ending::Finished);
        Outcome { ending, steps: self.steps }
    }

    fn evaluate(
        &mut self,
        mut term: Term,
        machine: Machine,
        max_steps: u64,
    ) -> Result<Term, Ending> {
        match machine {
            Machine::Phased => {
                return self.run_machine(
                    &self.semantics.phased,
                    term,
                    Some(Phase::Down),
                    max_steps,
                );
            }
            Machine::Abstract => {
                return self.run_machine(&self.semantics.machine, term, None, max_steps);
            }
            Machine::Sos => {}
        }
        let index = RuleIndex::new(self.semantics.rules.iter().map(|rule| rule.left.head()));
        while term.class(self.tree) == MatchType::CODE {
            self.count_step(max_steps)?;
            term = self.small_step(&index, &term)?;
        }
        Ok(term)
    }

    fn count_step(&mut self, max_steps: u64) -> Result<(), Ending> {
        self.steps = max_steps.min(self.steps + self.host.take_charged());
        if self.steps == max_steps
            || self.watcher.as_ref().is_some_and(|watcher| watcher.has_seen_enough())
        {
            return Err(Ending::CutOff);
        }
        self.steps += 1;
        Ok(())
    }

    fn small_step(&mut self, index: &RuleIndex, term: &Term) -> Result<Term, Ending> {
        let origin = term.origin(self.tree);
        if let Term::Syntax(construct) = term {
            self.host.open_scopes(*construct).map_err(|failure| self.ending(failure, origin))?;
        }
        self.results.clear();
        for &rule in term.head(self.tree).map_or(&[][..], |head| index.get(head)) {
            let rule = &self.semantics.rules[rule];
            if !self.bindings.matches(&rule.variables, &rule.left, term) {
                continue;
            }
            match self.call(&rule.variables, rule.leading_calls(), rule.is_fallback, origin)? {
                Called::Matched => {}
                Called::Mismatched => continue,
                Called::Exit(exit) => return Ok(exit),
            }
            if let Some((from, to)) = rule.step() {
                let unstepped = std::mem::replace(&mut self.bindings, Bindings::new(self.tree));
                let stepped = limits::with_stack(|| self.small_step(index, unstepped.get(from)))?;
                self.bindings = unstepped;
                self.bindings.bind(to, stepped);
            }
            return Ok(self.bindings.build(&rule.right, origin));
        }
        Err(self.stuck(origin))
    }

    fn run_machine(
        &mut self,
        machine: &machine::Machine,
        mut focus: Term,
        mut phase: Option<Phase>,
        max_steps: u64,
    ) -> Result<Term, Ending> {
        let mut context: Vec<Frame> = Vec::new();
        let reset = [machine.rules.len() - 1];
        'steps: loop {
            let is_result = focus.class(self.tree) != MatchType::CODE;
            if is_result {
                self.watch_returns(&focus, context.len());
            }
            let is_returning = phase.map_or(is_result, |phase| phase == Phase::Up);
            let (rules, subject) = match context.last() {
                None if is_result => return Ok(focus),
                None if is_returning => (&reset[..], &focus),
                Some(Frame { rule: Some(rule), term }) => (std::slice::from_ref(rule), term),
                Some(Frame { term, .. }) if is_returning => (
                    term.head(self.tree).map_or(&[][..], |head| machine.rules_for_frame(head)),
                    term,
                ),
                _ => (
                    focus.head(self.tree).map_or(&[][..], |head| machine.rules_for_code(head)),
                    &focus,
                ),
            };
            self.count_step(max_steps)?;
            let origin = subject.origin(self.tree);
            if let Term::Syntax(construct) = subject {
                self.host
                    .open_scopes(*construct)
                    .map_err(|failure| self.ending(failure, origin))?;
                self.watch_entry(*construct, context.len());
            }
            if context.len() > DEEPEST_CONTEXT {
                return Err(self.ending(
                    Failure::error("the context is deeper than the limit of 4,000,000 frames"),
                    origin,
                ));
            }
            self.results.clear();
            for &rule in rules {
                let rule = &machine.rules[rule];
                let popped = match &rule.from.context {
                    Context::Frame(frame) | Context::AfterCalls(frame, _) => Some(frame),
                    Context::Any | Context::Halt => None,
                };
                if !(self.bindings.matches(&rule.variables, &rule.from.focus, &focus)
                    && popped
                        .is_none_or(|frame| self.bindings.matches(&rule.variables, frame, subject)))
                {
                    continue;
                }
                let exit =
                    match self.call(&rule.variables, &rule.calls, rule.is_fallback, origin)? {
                        Called::Matched => None,
                        Called::Mismatched => continue,
                        Called::Exit(exit) => Some(exit),
                    };
                let (outer, is_abrupt) =
                    (context.len() - usize::from(popped.is_some()), exit.is_some());
                let next = exit.unwrap_or_else(|| self.bindings.build(&rule.to.focus, origin));
                if self.watcher.is_some() {
                    self.watch_step(rule, [subject, &focus, &next], &context[..outer]);
                }
                context.truncate(outer);
                if is_abrupt {
                    (focus, phase) = (next, phase.map(|_| Phase::Up));
                    continue 'steps;
                }
                context.extend(match &rule.to.context {
                    Context::Frame(frame) => {
                        Some(Frame { term: self.bindings.build(frame, origin), rule: None })
                    }
                    Context::AfterCalls(frame, rule) => {
                        Some(Frame { term: self.bindings.build(frame, origin), rule: Some(*rule) })
                    }
                    Context::Any | Context::Halt => None,
                });
                (focus, phase) = (next, rule.to.phase);
                continue 'steps;
            }
            return Err(self.stuck(origin));
        }
    }

    /// Makes `calls` for as long as their results match. Rules that match the same term make the
    /// same calls up to where they part, so a call that an earlier rule has made is not made again.
    fn call<'c>(
        &mut self,
        variables: &[Variable],
        calls: impl IntoIterator<Item = &'c Call>,
        is_fallback: bool,
        origin: SyntaxId,
    ) -> Result<Called, Ending> {
        if std::mem::replace(&mut self.is_falling_back, is_fallback) != is_fallback {
            self.results.clear();
        }
        for (position, call) in calls.into_iter().enumerate() {
            if position == self.results.len() {
                let mut args = std::mem::take(&mut self.args);
                call.args
                    .iter()
                    .for_each(|arg| self.bindings.build(arg, origin).push_values(&mut args));
                if let (Callee::Primitive(id), [name @ Value::Syntax(_)]) =
                    (call.callee, &mut args[..])
                    && let primitive = self.tree.signature().primitive(id)
                    && primitive.role == Role::Pure
                    && primitive.is(Operator::ToText)
                {
                    *name = Constant::text(self.host.spelling(name)).into();
                }
                let result = match (call.callee, &args[..]) {
                    (Callee::Primitive(primitive), _) => self.perform(primitive, &args, origin)?,
                    (Callee::Same, [Value::Syntax(left), Value::Syntax(right)]) => {
                        self.tree.same_syntax(*left, *right).into()
                    }
                    (Callee::Same, _) => false.into(),
                };
                args.clear();
                self.args = args;
                let result = Term::of_value(self.tree, result);
                // The exit of a builtin stands in for the code of the call.
                if call.code.is_none() && result.class(self.tree) == MatchType::ABRUPT {
                    return Ok(Called::Exit(result));
                }
                self.results.push(result);
            }
            if !self.bindings.matches(variables, &call.result, &self.results[position]) {
                return Ok(Called::Mismatched);
            }
        }
        Ok(Called::Matched)
    }

    fn perform(
        &mut self,
        primitive: PrimitiveId,
        args: &[Value],
        origin: SyntaxId,
    ) -> Result<Value, Ending> {
        let signature = self.tree.signature();
        let role = signature.primitive(primitive).role;
        let builtin = match args
            .first()
            .filter(|_| role == Role::Calls)
            .and_then(|callee| self.host.callee(callee))
        {
            Some(Value::Builtin(builtin))
                if signature.primitive(builtin).arity + 1 == args.len() =>
            {
                Some(builtin)
            }
            _ => None,
        };
        let result = match builtin {
            Some(builtin) => self.compute(builtin, &args[1..]),
            None => self.compute(primitive, args),
        };
        if let Some(watcher) = &mut self.watcher {
            let is_access =
                matches!(role, Role::Reads | Role::Writes | Role::Declares | Role::Unbinds);
            let cell = args.first().filter(|_| is_access).and_then(|name| self.host.cell(name));
            watcher.see(Event::Perform(Performed {
                origin,
                primitive,
                builtin,
                args,
                result: result.as_ref().ok(),
                is_abrupt: matches!(&result, Ok(Value::Data(Data(node))) if node.head.class(signature) == MatchType::ABRUPT),
                cell,
            }));
        }
        result.map_err(|failure| self.ending(failure, origin))
    }

    /// Shows the step of `rule`, unless it only moves to a child or gathers a list of results.
    fn watch_step(
        &mut self,
        rule: &machine::MachineRule,
        [subject, focus, result]: [&Term; 3],
        context: &[Frame],
    ) {
        let Some(rule) = rule.sources.last().map(|&source| &self.semantics.rules[source]) else {
            return;
        };
        if let Some(watcher) = &mut self.watcher
            && rule.step().is_none()
            && rule.author != Author::Lists
        {
            let grammar = self.semantics.grammar.as_deref();
            let unparser = Unparser { grammar, standard: &self.standard, host: &self.host };
            watcher.step(&Step { rule: &rule.name, subject, focus, result, context, unparser });
        }
    }

    fn watch_entry(&mut self, construct: SyntaxId, depth: usize) {
        if let Some(watcher) = &mut self.watcher {
            let function = self.host.program().names().function_of(construct);
            function.inspect(|&function| watcher.see(Event::Call(function)));
            self.calls += usize::from(function.is_some());
            self.open.push((construct, depth, function.is_some()));
            watcher.see(Event::Enter(construct));
        }
    }

    fn watch_returns(&mut self, result: &Term, depth: usize) {
        while let Some(watcher) = &mut self.watcher
            && let Some((construct, _, is_function)) = self.open.pop_if(|open| open.1 == depth)
        {
            let value = if let Term::Value(value) = result { Some(value) } else { None };
            watcher.see(Event::Leave(construct, value));
            if is_function {
                self.calls -= 1;
                // The top level is a call to the watcher, and none to the host.
                if self.calls > 0 && self.host.depth() >= self.calls {
                    self.never_left.get_or_insert(construct);
                }
                watcher.see(Event::Return(value));
            }
        }
    }

    fn compute(&mut self, primitive: PrimitiveId, args: &[Value]) -> Result<Value, Failure> {
        let program = self.host.program();
        let primitive = program.signature().primitive(primitive);
        let constant = |arg: &Value| {
            if let Value::Constant(constant) = arg { Some(constant.clone()) } else { None }
        };
        let constants = (primitive.role == Role::Pure)
            .then(|| args.iter().map(constant).collect::<Option<SmallVec<[_; 2]>>>());
        let result = match constants
            .flatten()
            .and_then(|constants| program.evaluate(primitive, &constants))
        {
            Some(constant) => Value::Constant(constant),
            None => match self.primitives.perform(&primitive.name, args, &mut self.host) {
                Err(Failure(Reason::Unimplemented(_))) if program.is_standard(primitive) => {
                    self.standard.perform(primitive, args, &mut self.host)?
                }
                Err(_) if self.is_truth_left_out(primitive) => {
                    let is_false =
                        |arg: &Value| constant(arg).is_some_and(|value| !program.is_truthy(&value));
                    (!args.iter().any(is_false)).into()
                }
                result => result?,
            },
        };
        let length = |value: &Value| {
            if let Value::Constant(Constant::Text(text)) = value { text.len() } else { 0 }
        };
        Host::check_length(length(&result))?;
        if matches!(primitive.role, Role::Pure | Role::Heap | Role::Output) {
            self.host.charge(args.iter().chain([&result]).map(length).sum());
        }
        if let Value::Data(Data(node)) = &result
            && let Head::Constructor(exit) = node.head
            && node.head.class(program.signature()) == MatchType::ABRUPT
        {
            let (name, exit_name) = (&primitive.name, &program.signature().constructor(exit).name);
            let undeclared = || Failure::error(format!("`{name}` lacks `may ^{exit_name}`"));
            return primitive.exits.contains(&exit).then_some(result).ok_or_else(undeclared);
        }
        if primitive.never_returns { Err(Failure::exit()) } else { Ok(result) }
    }

    /// Whether `primitive` tests for truth, and the language leaves that to its declaration: it
    /// cannot even test what is declared to be false.
    fn is_truth_left_out(&mut self, primitive: &Primitive) -> bool {
        let program = self.host.program();
        primitive.is(Operator::Truth)
            && program.signature().falsy().iter().all(|falsy| {
                let arg = [Value::Constant(falsy.clone())];
                program.evaluate(primitive, std::slice::from_ref(falsy)).is_none()
                    && self.primitives.perform(&primitive.name, &arg, &mut self.host).is_err()
            })
    }

    fn stuck(&mut self, origin: SyntaxId) -> Ending {
        let failure = self.primitives.stuck(&mut self.host);
        self.ending(failure, origin)
    }

    fn ending(&self, Failure(reason): Failure, origin: SyntaxId) -> Ending {
        match reason {
            Reason::Error(message) => {
                Ending::Failed(Diagnostic::at(self.tree.span(origin), message))
            }
            Reason::Unimplemented(name) => {
                let message = format!("`{name}` is not implemented for these arguments");
                self.ending(Failure::error(message), origin)
            }
            Reason::Exit => Ending::Finished,
            Reason::OutputClosed => Ending::OutputClosed,
        }
    }
}
