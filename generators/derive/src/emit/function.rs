//! Writes the function of one construct from its plan.

use std::collections::{BTreeMap, BTreeSet};

use semflow_framework::abstraction::Detail;
use semflow_framework::limits;
use semflow_framework::signature::ConstructorId;

use super::lines::{self, Line};
use super::plan::{Form, Plan, plan};
use super::{Emitter, Identifiers, constant_code};
use crate::patterns::{Arg, GraphPattern, Handler, Kind, Move, Split, Var};
use crate::rewrite::Case;
use crate::rules::notation::Notation;
use crate::rules::{Author, Pattern};

pub(super) fn write(
    emitter: &Emitter,
    pattern: &GraphPattern,
    name: &str,
    detail: Detail,
) -> String {
    let signature = emitter.semantics.signature();
    let constructor = signature.constructor(pattern.constructor);
    let has_result =
        constructor.sort().is_some_and(|sort| !signature.sorts()[sort.index()].is_statement);
    let plan = plan(pattern, has_result || pattern.outcomes.is_some());
    let mut writer = Writer {
        emitter,
        pattern,
        plan: &plan,
        identifiers: Identifiers::reserving(&["b", "node", "done"]),
        variables: BTreeMap::new(),
        pieces: Vec::new(),
        result: None,
        outcomes: Vec::new(),
        lines: Vec::new(),
        in_loop_over: None,
    };
    let mut text = heading(emitter, pattern);
    if let Some(outcomes) = &pattern.outcomes {
        let parameters = writer.parameters();
        writer.outcomes = writer.name_outcomes(outcomes);
        writer.lines.extend(writer.outcomes.iter().cloned().map(Line::Declare));
        text.extend((pattern.parameters > 6).then_some("#[allow(clippy::too_many_arguments)]\n"));
        text += &format!(
            "fn {name}(b: &mut Builder{parameters}) -> (Value, [Flow; {}])",
            outcomes.len()
        );
    } else {
        let node = if writer.bind_children() { "node" } else { "_" };
        writer.code(match detail {
            Detail::Expressions => "b.enter();",
            _ if signature.is_statement(constructor) => "b.statement();",
            _ => "b.inline();",
        });
        if pattern.loses_values {
            writer.code("b.lose_values();");
        }
        text += &format!("fn {name}(b: &mut Builder, {node}: SyntaxId) -> Value");
    }
    writer.body(detail);
    format!("{text} {{\n{}}}\n", lines::render(&writer.lines))
}

/// The construct, and the rules that its function comes from.
fn heading(emitter: &Emitter, pattern: &GraphPattern) -> String {
    let (signature, rules) = (emitter.semantics.signature(), &emitter.semantics.rules);
    let written =
        pattern.rules.iter().map(|&rule| &rules[rule]).filter(|rule| rule.author != Author::PassOn);
    let names: Vec<_> = written.map(|rule| rule.name.as_str()).collect();
    let construct = &pattern.text;
    let mut text = format!(
        "`{construct}`, from the rule{} {}.",
        if names.len() == 1 { "" } else { "s" },
        names.join(", ")
    );
    if !pattern.exits.is_empty() {
        let exits: Vec<_> =
            pattern.exits.iter().map(|&exit| signature.constructor(exit).name.as_str()).collect();
        text += &format!(" It may end with {}.", exits.join(", "));
    }
    let mut lines = vec!["///".to_owned()];
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < 100) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("/// {word}")),
        }
    }
    lines.join("\n") + "\n"
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    pattern: &'a GraphPattern,
    plan: &'a Plan,
    identifiers: Identifiers,
    variables: BTreeMap<Var, String>,
    /// By piece: its flow, anchor or agenda.
    pieces: Vec<String>,
    /// The temporary for the result, if paths give different ones.
    result: Option<String>,
    /// By outcome of a recursive pattern: the flow that ends with it.
    outcomes: Vec<String>,
    lines: Vec<Line>,
    /// The piece whose `for` loop is being written, and the flow into its next round.
    in_loop_over: Option<(usize, String)>,
}

impl<'a> Writer<'a> {
    fn bind_children(&mut self) -> bool {
        let count = self.pattern.parameters;
        let is_needed = (0..count).any(|child| self.plan.used.contains(&child));
        if is_needed {
            let children = self.binders(0..count);
            self.code(format!("let [{children}] = b.children(node);"));
        }
        is_needed
    }

    /// The parameters of a recursive pattern's function, each after a comma.
    fn parameters(&mut self) -> String {
        let count = self.pattern.parameters;
        let parameter = |var: Var| {
            let of = match self.pattern.unknowns[var].kind {
                kind if kind.is_list() => "Items",
                Kind::Syntax(_) => "SyntaxId",
                Kind::Values => "Values",
                Kind::Value | Kind::Code(_) => "Value",
            };
            format!(", {}: {of}", self.binders([var]))
        };
        (0..count).map(parameter).collect()
    }

    fn name_outcomes(&mut self, outcomes: &[Pattern]) -> Vec<String> {
        let notation = Notation::new(self.emitter.semantics.signature(), &[]);
        let wish = |outcome| {
            let text = notation.pattern(outcome).replace(|c: char| !c.is_ascii_alphanumeric(), " ");
            format!("gives {text}")
        };
        outcomes.iter().map(|outcome| self.identifiers.variable(&wish(outcome))).collect()
    }

    fn body(&mut self, detail: Detail) {
        let plan = self.plan;
        let moves = || plan.pieces.iter().flat_map(|piece| piece.body.all());
        let mut results: Vec<_> = moves()
            .filter_map(|next| if let Move::Finish(result) = next { Some(result) } else { None })
            .collect();
        results.dedup();
        let is_inner = |result: &&Arg| {
            result.var().is_some_and(|var| plan.inner.contains(&var) || self.is_key(var))
        };
        let is_recursive = self.pattern.outcomes.is_some();
        if is_recursive && !results.is_empty() {
            self.result = Some(self.local("result", "b.temp()"));
        } else if results.len() > 1 || results.iter().any(is_inner) {
            self.result = Some(self.local("result", "b.result()"));
        }
        self.declare_pieces();
        self.lines.push(Line::Declare("done".to_owned()));

        for group in &plan.groups {
            let agendas: Vec<_> =
                group.iter().map(|&piece| format!("{}.has_work()", self.pieces[piece])).collect();
            let takes_turns = group.len() > 1 && plan.forms[group[0]] == Form::Agenda;
            self.lines
                .extend(takes_turns.then(|| Line::Open(format!("while {}", agendas.join(" || ")))));
            group.iter().for_each(|&piece| self.piece(piece));
            self.lines.extend(takes_turns.then_some(Line::Close));
        }

        self.lines.push(Line::Resume("done".to_owned()));
        if detail == Detail::Expressions && !results.is_empty() && !is_recursive {
            self.code("b.exit();");
        }
        let result = match (self.result.clone(), results.first()) {
            (Some(temp), _) => temp,
            (None, Some(Arg::Constant(constant))) => {
                format!("b.constant({})", constant_code(constant))
            }
            (None, Some(result)) => self.value(result),
            (None, None) => self.value(&Arg::Forgotten),
        };
        let outcomes = self.outcomes.join(", ");
        self.code(if is_recursive { format!("({result}, [{outcomes}])") } else { result });
    }

    fn declare_pieces(&mut self) {
        for (piece, form) in self.plan.pieces.iter().zip(&self.plan.forms) {
            let name = self.identifiers.variable(match form {
                Form::Join if self.pieces.is_empty() => &piece.name,
                Form::Join => "join",
                Form::Loop => "head",
                Form::Each(_) => "before_items",
                Form::Agenda => &piece.name,
            });
            match form {
                Form::Agenda => self.code(format!("let mut {name} = Agenda::default();")),
                _ => self.lines.push(Line::Declare(name.clone())),
            }
            self.pieces.push(name);
            for &parameter in &piece.parameters {
                if !self.is_key(parameter) {
                    let temp = self.name(parameter);
                    self.code(format!("let {temp} = b.temp();"));
                }
            }
        }
    }

    fn piece(&mut self, index: usize) {
        let (piece, name) = (&self.plan.pieces[index], self.pieces[index].clone());
        if self.plan.forms[index] != Form::Agenda {
            self.lines.push(Line::Resume(name.clone()));
        }
        match (&self.plan.forms[index], &piece.body) {
            (Form::Agenda, body) => {
                let keys: Vec<_> = piece
                    .parameters
                    .iter()
                    .copied()
                    .filter(|&parameter| self.is_key(parameter))
                    .collect();
                let keys = tuple(keys.into_iter().map(|key| self.name(key)).collect());
                self.block(format!("while let Some({keys}) = b.next(&mut {name})"), body);
                self.lines.push(Line::Close);
            }
            (Form::Each(list), Move::Split { split: Split::List { first, .. }, yes, no, .. }) => {
                let (item, list, next) =
                    (self.binders([*first]), self.syntax(list), self.identifiers.variable("next"));
                self.lines.extend([
                    Line::Open(format!("for {item} in b.items({list})")),
                    Line::Declare(next.clone()),
                ]);
                self.in_loop_over = Some((index, next.clone()));
                self.write(yes);
                self.in_loop_over = None;
                self.lines.extend([Line::Resume(next), Line::Close]);
                self.write(no);
            }
            (Form::Loop, body) => {
                self.code(format!("let {name} = b.loop_head();"));
                self.write(body);
            }
            (_, body) => self.write(body),
        }
    }

    fn block(&mut self, header: String, body: &Move) {
        self.lines.push(Line::Open(header));
        self.write(body);
    }

    /// Writes code that uses up the current flow.
    fn write(&mut self, next: &Move) {
        limits::with_stack(|| match next {
            Move::Apply { primitive, args, result, then, handlers } => {
                let args: Vec<_> = args.iter().map(|arg| self.value(arg)).collect();
                let primitive = &self.emitter.names.primitives[primitive.index()];
                let mark = self.mark(handlers);
                self.bind(*result, &format!("b.apply({primitive}, &[{}])", args.join(", ")));
                self.handle(mark, handlers, |writer| writer.write(then));
            }
            Move::Test { value, cases } => {
                let fork = self.local("fork", "b.fork()");
                for (case, then) in cases {
                    let line = match case {
                        Case::Constant(constant) => format!(
                            "b.when({fork}, {}, {});",
                            self.value(value),
                            constant_code(constant)
                        ),
                        other => format!(
                            "b.branch({fork}, {});",
                            option(other.constructor().map(|id| self.constructor(id).to_owned()))
                        ),
                    };
                    self.code(line);
                    self.write(then);
                }
            }
            Move::Split {
                subject,
                split: Split::Constructor { children, is_certain: true, .. },
                yes,
                ..
            } => {
                let (subject, children) =
                    (self.syntax(subject), self.binders(children.iter().copied()));
                self.code(format!("let [{children}] = b.children({subject});"));
                self.write(yes);
            }
            Move::Split { subject, split, yes, no } => {
                let header = self.question(subject, split);
                self.block(header, yes);
                self.lines.push(Line::Else);
                self.write(no);
                self.lines.push(Line::Close);
            }
            Move::Evaluate { code, result, then, handlers } => {
                self.evaluate(code, *result, then, handlers)
            }
            Move::Recur { pattern, args, result, then, outcomes, handlers } => {
                let mark = self.mark(handlers);
                let flows = self.recur(*pattern, args, *result);
                self.handle(mark, handlers, |writer| {
                    if !matches!(**then, Move::Stop) {
                        writer.write(then);
                    }
                    for (flow, outcome) in flows.into_iter().zip(outcomes) {
                        writer.lines.push(Line::Resume(flow));
                        writer.write(outcome);
                    }
                });
            }
            Move::Outcome(index) => self.lines.push(Line::Park(self.outcomes[*index].clone())),
            Move::Go { state, args } => self.go(*state, args),
            Move::Finish(value) => {
                if let Some(result) = self.result.clone() {
                    let value = self.value(value);
                    self.code(format!("b.assign(&[({result}, {value})]);"));
                }
                self.lines.push(Line::Park("done".to_owned()));
            }
            Move::Raise { exit, label, payload } => {
                if !payload.is_empty() {
                    let payload: Vec<_> = payload.iter().map(|arg| self.value(arg)).collect();
                    let exit = self.constructor(*exit);
                    self.code(format!("b.carry({exit}, &[{}]);", payload.join(", ")));
                }
                let label = option(label.as_ref().map(|label| self.syntax(label)));
                self.code(format!("b.raise({}, {label});", self.constructor(*exit)));
            }
            Move::Stop => self.code("b.stop();"),
        });
    }

    fn question(&mut self, subject: &Arg, split: &Split) -> String {
        let (is_values, subject) = (self.kind(subject) == Some(Kind::Values), self.syntax(subject));
        let (binders, call) = match split {
            Split::Same(other) => return format!("if b.same({subject}, {})", self.syntax(other)),
            Split::List { first, rest } => {
                let split = if is_values { "split_values" } else { "split" };
                (format!("({})", self.binders([*first, *rest])), format!("b.{split}({subject})"))
            }
            Split::Constructor { constructor, children, .. } => (
                format!("[{}]", self.binders(children.iter().copied())),
                format!("b.children_if({subject}, {})", self.constructor(*constructor)),
            ),
        };
        format!("if let Some({binders}) = {call}")
    }

    fn evaluate(&mut self, code: &Arg, result: Var, then: &Move, handlers: &[Handler]) {
        let mark = self.mark(handlers);
        let call = match self.kind(code) {
            Some(Kind::Code(_)) => {
                format!("b.call({}, &[{}])", self.value(code), self.exits(handlers.iter()))
            }
            Some(kind) if kind.is_list() => format!("b.eval_each({})", self.syntax(code)),
            _ => format!("b.eval({})", self.syntax(code)),
        };
        self.bind(result, &call);
        self.handle(mark, handlers, |writer| writer.write(then));
    }

    /// Calls the function of a recursive pattern, and gives the flows of its outcomes.
    fn recur(&mut self, pattern: usize, args: &[Arg], result: Var) -> Vec<String> {
        let outcomes = self.emitter.patterns.recursive[pattern].outcomes.as_deref();
        let flows = self.name_outcomes(outcomes.unwrap_or_default());
        let args: String = args.iter().map(|arg| format!(", {}", self.argument(arg))).collect();
        // The path keeps a variable of the same name from hiding the function.
        let function = format!("self::{}", self.emitter.names.recursive[pattern]);
        let call = if args.is_empty() { function } else { format!("|b| {function}(b{args})") };
        let binders = format!("({}, [{}])", self.binders([result]), flows.join(", "));
        self.code(format!("let {binders} = b.recur({call});"));
        flows
    }

    /// Marks the point from which exits are caught, if any of `handlers` catches one.
    fn mark(&mut self, handlers: &[Handler]) -> Option<String> {
        let exits = self.exits(catching(handlers));
        (!exits.is_empty()).then(|| self.local("mark", &format!("b.mark_for(&[{exits}])")))
    }

    /// Catches the exits since `mark`, and writes how the `normal` paths go on and then how they do.
    fn handle(
        &mut self,
        mark: Option<String>,
        handlers: &[Handler],
        normal: impl FnOnce(&mut Self),
    ) {
        let Some(mark) = mark else {
            return normal(self);
        };
        let name = self.identifiers.variable("caught");
        self.code(format!(
            "let mut {name} = b.catch({mark}, &[{}]);",
            self.exits(catching(handlers))
        ));
        normal(self);
        for handler in catching(handlers) {
            let exit = self.constructor(handler.exit);
            match handler.label {
                Some(label) => {
                    let (label, flow) = (self.binders([label]), self.identifiers.variable("flow"));
                    self.lines.push(Line::Open(format!(
                        "for ({label}, {flow}) in {name}.take_labelled({exit})"
                    )));
                    self.lines.push(Line::Resume(flow));
                }
                None => self.lines.push(Line::Resume(format!("{name}.take({exit})"))),
            }
            for (position, &carried) in handler.payload.iter().enumerate() {
                if self.plan.used.contains(&carried) {
                    self.bind(carried, &format!("b.carried({exit}, {position})"));
                }
            }
            self.write(&handler.then);
            self.lines.extend(handler.label.map(|_| Line::Close));
        }
    }

    fn go(&mut self, piece: usize, args: &[Arg]) {
        let (mut keys, mut moves) = (Vec::new(), Vec::new());
        for (&parameter, arg) in self.plan.pieces[piece].parameters.iter().zip(args) {
            if !self.is_key(parameter) {
                moves.push(format!("({}, {})", self.name(parameter), self.value(arg)));
            } else {
                keys.push(self.argument(arg));
            }
        }
        if !moves.is_empty() {
            self.code(format!("b.assign(&[{}]);", moves.join(", ")));
        }
        let name = self.pieces[piece].clone();
        let line = match (&self.plan.forms[piece], &self.in_loop_over) {
            (Form::Agenda, _) => Line::Code(format!("b.schedule(&mut {name}, {});", tuple(keys))),
            (_, Some((looping, next))) if *looping == piece => Line::Park(next.clone()),
            (Form::Loop, _) if self.lines.contains(&Line::Resume(name.clone())) => {
                Line::Code(format!("b.jump({name});"))
            }
            _ => Line::Park(name),
        };
        self.lines.push(line);
    }

    /// `arg` in the Rust type that a parameter of its kind has.
    fn argument(&mut self, arg: &Arg) -> String {
        let is_node = self.kind(arg).is_some_and(Kind::is_list) && !self.is_items(arg);
        if is_node { format!("Items::from({})", self.syntax(arg)) } else { self.syntax(arg) }
    }

    /// Whether `var` is a parameter that tells instances of its piece apart.
    fn is_key(&self, var: Var) -> bool {
        self.pattern.unknowns[var].kind.is_known_to_builder()
            && self.plan.pieces.iter().any(|piece| piece.parameters.contains(&var))
    }

    /// Whether the list `arg` has the Rust type `Items`, and not that of a node.
    fn is_items(&self, arg: &Arg) -> bool {
        let moves = self.plan.pieces.iter().flat_map(|piece| piece.body.all());
        let rests: BTreeSet<_> = moves
            .filter_map(|next| {
                if let Move::Split { split: Split::List { rest, .. }, .. } = next {
                    Some(*rest)
                } else {
                    None
                }
            })
            .collect();
        let is_given = |var| self.pattern.outcomes.is_some() && var < self.pattern.parameters;
        arg.var().is_some_and(|var| self.is_key(var) || is_given(var) || rests.contains(&var))
    }

    fn kind(&self, arg: &Arg) -> Option<Kind> {
        Some(self.pattern.unknowns[arg.var()?].kind)
    }

    fn name(&mut self, var: Var) -> String {
        let fresh = || self.identifiers.variable(&self.pattern.unknowns[var].name);
        self.variables.entry(var).or_insert_with(fresh).clone()
    }

    fn binders(&mut self, vars: impl IntoIterator<Item = Var>) -> String {
        let names = vars
            .into_iter()
            .map(|var| if self.plan.used.contains(&var) { self.name(var) } else { "_".to_owned() });
        names.collect::<Vec<_>>().join(", ")
    }

    fn bind(&mut self, var: Var, call: &str) {
        let binding = if self.plan.used.contains(&var) {
            format!("let {} = ", self.name(var))
        } else {
            String::new()
        };
        self.code(format!("{binding}{call};"));
    }

    fn local(&mut self, wish: &str, value: &str) -> String {
        let name = self.identifiers.variable(wish);
        self.code(format!("let {name} = {value};"));
        name
    }

    /// `arg` in its own Rust type.
    fn syntax(&mut self, arg: &Arg) -> String {
        match arg {
            Arg::Var(var) => self.name(*var),
            Arg::Constant(constant) => {
                self.local("constant", &format!("b.constant({})", constant_code(constant)))
            }
            Arg::Forgotten => "Value::UNKNOWN".to_owned(),
        }
    }

    /// `arg` as a `Value`.
    fn value(&mut self, arg: &Arg) -> String {
        self.syntax(arg)
            + if self.kind(arg).is_some_and(Kind::is_known_to_builder) { ".into()" } else { "" }
    }

    fn constructor(&self, id: ConstructorId) -> &'a str {
        &self.emitter.names.constructors[id.index()]
    }

    fn exits<'h>(&self, handlers: impl Iterator<Item = &'h Handler>) -> String {
        handlers.map(|handler| self.constructor(handler.exit)).collect::<Vec<_>>().join(", ")
    }

    fn code(&mut self, code: impl Into<String>) {
        self.lines.push(Line::Code(code.into()));
    }
}

/// The handlers that do more than pass their exit on as it is.
fn catching(handlers: &[Handler]) -> impl Iterator<Item = &Handler> {
    handlers.iter().filter(|handler| {
        let Move::Raise { exit, label, payload } = &handler.then else { return true };
        (*exit, label) != (handler.exit, &handler.label.map(Arg::Var))
            || !payload.iter().cloned().eq(handler.payload.iter().copied().map(Arg::Var))
    })
}

fn option(code: Option<String>) -> String {
    code.map_or("None".to_owned(), |code| format!("Some({code})"))
}

fn tuple(parts: Vec<String>) -> String {
    match &parts[..] {
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}
