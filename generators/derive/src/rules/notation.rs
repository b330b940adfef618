//! Writes terms and rules in the notation of `.sem` files and of the paper.

use semflow_framework::signature::{ConstructorKind, Signature};

use crate::machine::{Context, MachineRule, Phase, State};
use crate::rules::{Call, Callee, Head, Pattern, Premise, Rule, Variable};

/// Writes a node whose arguments are written already.
pub(crate) fn node(signature: &Signature, head: Head, args: &[String]) -> String {
    let cell = |open: char, close: char| match args {
        [first, rest] if rest.len() == 2 && rest.starts_with(open) => {
            format!("{open}{first}{close}")
        }
        [first, rest] if rest.starts_with(open) => format!("{open}{first}, {}", &rest[1..]),
        [first, rest] => format!("{open}{first} | {rest}{close}"),
        _ => format!("{open}{close}"),
    };
    match head {
        Head::Hole => "□".to_owned(),
        Head::Nil | Head::Cons => cell('[', ']'),
        Head::NoValues | Head::MoreValues => cell('{', '}'),
        Head::Constructor(id) => {
            let constructor = signature.constructor(id);
            let caret = if constructor.kind == ConstructorKind::Exit { "^" } else { "" };
            let args =
                if args.is_empty() { String::new() } else { format!("({})", args.join(", ")) };
            format!("{caret}{}{args}", constructor.name)
        }
    }
}

/// Writes a state of a machine. `frames` are listed from the outermost.
pub(crate) fn state(focus: &str, base: &str, frames: &[String], phase: Option<Phase>) -> String {
    let frames: String = frames.iter().map(|frame| format!(" ∘ [{frame}]")).collect();
    let phase = match phase {
        Some(Phase::Down) => "↓",
        Some(Phase::Up) => "↑",
        None => "",
    };
    format!("⟨{focus} | {base}{frames}⟩{phase}")
}

/// Writes the parts of one rule, with the names of its variables.
pub(crate) struct Notation<'a> {
    signature: &'a Signature,
    variables: &'a [Variable],
}

impl<'a> Notation<'a> {
    pub fn new(signature: &'a Signature, variables: &'a [Variable]) -> Self {
        Notation { signature, variables }
    }

    pub fn pattern(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Variable(variable) => self.variables[*variable].name.clone(),
            Pattern::Constant(constant) => constant.to_string(),
            Pattern::Node(head, args) => node(self.signature, *head, &self.patterns(args)),
        }
    }

    pub fn rule(&self, rule: &Rule) -> String {
        let premise = |premise: &Premise| match *premise {
            Premise::Step { from, to } => {
                format!("let [{} ~> {}] in ", self.variables[from].name, self.variables[to].name)
            }
            Premise::Call(ref call) => self.call(call),
        };
        let premises: String = rule.premises.iter().map(premise).collect();
        format!("{} ~> {premises}{}", self.pattern(&rule.left), self.pattern(&rule.right))
    }

    pub fn machine_rule(&self, rule: &MachineRule) -> String {
        let arrow = if rule.from.phase.is_some() { "↪" } else { "→" };
        let calls: String = rule.calls.iter().map(|call| self.call(call)).collect();
        format!("{} {arrow} {calls}{}", self.state(&rule.from), self.state(&rule.to))
    }

    fn patterns(&self, patterns: &[Pattern]) -> Vec<String> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn call(&self, call: &Call) -> String {
        let name = match call.callee {
            Callee::Primitive(id) => &self.signature.primitive(id).name,
            Callee::Same => "same",
        };
        format!(
            "let {} = {name}({}) in ",
            self.pattern(&call.result),
            self.patterns(&call.args).join(", ")
        )
    }

    fn state(&self, at: &State) -> String {
        let (base, frames) = match &at.context {
            Context::Any => ("k", Vec::new()),
            Context::Halt => ("halt", Vec::new()),
            Context::Frame(frame) => ("k", vec![self.pattern(frame)]),
            Context::AfterCalls(rest, _) => ("k", vec![format!("then {}", self.pattern(rest))]),
        };
        state(&self.pattern(&at.focus), base, &frames, at.phase)
    }
}
