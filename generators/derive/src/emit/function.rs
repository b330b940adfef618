//! Writes the function of one construct from its plan.

use std::collections::{BTreeMap, BTreeSet};

use semflow_framework::abstraction::Detail;
use semflow_framework::limits;
use semflow_framework::signature::ConstructorId;

use super::lines::{self, Line};
use super::plan::{Form, Plan, plan};
use super::{Emitter, Identifiers, constant_code};
use crate::notation;
use crate::patterns::{Arg, GraphPattern, Handler, Kind, Move, Split, Var};
use crate::rewrite::Case;
use crate::rules::{Author, Head};

pub(super) fn write(emitter: &Emitter, pattern: &GraphPattern, detail: Detail) -> String {
    let signature = emitter.semantics.signature();
    let constructor = signature.constructor(pattern.constructor);
    let has_result =
        constructor.sort().is_some_and(|sort| !signature.sorts()[sort.index()].is_statement);
    let plan = plan(pattern, has_result);
    let mut writer = Writer {
        emitter,
        pattern,
        plan: &plan,
        identifiers: Identifiers::reserving(&["b", "node", "done"]),
        variables: BTreeMap::new(),
        pieces: Vec::new(),
        result: None,
        lines: Vec::new(),
        in_loop_over: None,
    };
    let uses_node = writer.bind_children();
    writer.code(match detail {
        Detail::Expressions => "b.enter();",
        _ if signature.is_statement(constructor) => "b.statement();",
        _ => "b.inline();",
    });
    if pattern.loses_values {
        writer.code("b.lose_values();");
    }
    writer.body(detail);
    let (name, node) = (
        &emitter.names.functions[pattern.constructor.index()],
        if uses_node { "node" } else { "_" },
    );
    let body = lines::render(&writer.lines);
    format!(
        "{}fn {name}(b: &mut Builder, {node}: SyntaxId) -> Value {{\n{body}}}\n",
        heading(emitter, pattern)
    )
}

/// The construct, and the rules that its function comes from.
fn heading(emitter: &Emitter, pattern: &GraphPattern) -> String {
    let (signature, rules) = (emitter.semantics.signature(), &emitter.semantics.rules);
    let fields: Vec<_> = signature
        .constructor(pattern.constructor)
        .fields
        .iter()
        .map(|field| field.0.clone())
        .collect();
    let written =
        pattern.rules.iter().map(|&rule| &rules[rule]).filter(|rule| rule.author != Author::PassOn);
    let names: Vec<_> = written.map(|rule| rule.name.as_str()).collect();
    let construct = notation::node(signature, Head::Constructor(pattern.constructor), &fields);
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
    lines: Vec<Line>,
    /// The piece whose `for` loop is being written, and the flow into its next round.
    in_loop_over: Option<(usize, String)>,
}

impl<'a> Writer<'a> {
    fn bind_children(&mut self) -> bool {
        let count =
            self.emitter.semantics.signature().constructor(self.pattern.constructor).fields.len();
        let is_needed = (0..count).any(|child| self.plan.used.contains(&child));
        if is_needed {
            let children = self.binders(0..count);
            self.code(format!("let [{children}] = b.children(node);"));
        }
        is_needed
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
        if results.len() > 1 || results.iter().any(is_inner) {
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
        if detail == Detail::Expressions && !results.is_empty() {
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
        self.code(result);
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
            Move::Apply { primitive, args, result, then } => {
                let args: Vec<_> = args.iter().map(|arg| self.value(arg)).collect();
                let primitive = &self.emitter.names.primitives[primitive.index()];
                self.bind(*result, &format!("b.apply({primitive}, &[{}])", args.join(", ")));
                self.write(then);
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
        let passes_on = |handler: &&Handler| {
            let Move::Raise { exit, label, payload } = &handler.then else { return false };
            (*exit, label) == (handler.exit, &handler.label.map(Arg::Var))
                && payload.iter().cloned().eq(handler.payload.iter().copied().map(Arg::Var))
        };
        let caught: Vec<_> = handlers.iter().filter(|handler| !passes_on(handler)).collect();
        let mark = (!caught.is_empty()).then(|| self.local("mark", "b.mark()"));
        let call = match self.kind(code) {
            Some(Kind::Code(_)) => {
                format!("b.call({}, &[{}])", self.value(code), self.exits(handlers.iter()))
            }
            Some(kind) if kind.is_list() => format!("b.eval_each({})", self.syntax(code)),
            _ => format!("b.eval({})", self.syntax(code)),
        };
        self.bind(result, &call);
        let Some(mark) = mark else {
            return self.write(then);
        };
        let name = self.identifiers.variable("caught");
        self.code(format!(
            "let mut {name} = b.catch({mark}, &[{}]);",
            self.exits(caught.iter().copied())
        ));
        self.write(then);
        for handler in caught {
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
            } else if self.pattern.unknowns[parameter].kind.is_list() && !self.is_items(arg) {
                keys.push(format!("Items::from({})", self.syntax(arg)));
            } else {
                keys.push(self.syntax(arg));
            }
        }
        if !moves.is_empty() {
            self.code(format!("b.assign(&[{}]);", moves.join(", ")));
        }
        let name = self.pieces[piece].clone();
        let line = match (&self.plan.forms[piece], &self.in_loop_over) {
            (Form::Agenda, _) => Line::Code(format!("b.schedule(&mut {name}, {});", tuple(keys))),
            (_, Some((own, next))) if *own == piece => Line::Park(next.clone()),
            (Form::Loop, _) if self.lines.contains(&Line::Resume(name.clone())) => {
                Line::Code(format!("b.jump({name});"))
            }
            _ => Line::Park(name),
        };
        self.lines.push(line);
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
        arg.var().is_some_and(|var| self.is_key(var) || rests.contains(&var))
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

fn option(code: Option<String>) -> String {
    code.map_or("None".to_owned(), |code| format!("Some({code})"))
}

fn tuple(parts: Vec<String>) -> String {
    match &parts[..] {
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}
