//! Effects and pieces of source, each written on one line.

use semflow_framework::cfg::{Action, Effect, Operand};
use semflow_framework::tree::Syntax;
use semflow_framework::{Program, Span};

/// The start of the source at `span`, at most about `width` characters of its first line.
pub(super) fn excerpt(program: &Program, span: Span, width: usize) -> String {
    let text = program.source().slice(span);
    let shown = text.chars().take_while(|&c| c != '\n').take(width);
    let shown: String = shown.map(|c| if c == '\t' { ' ' } else { c }).collect();
    if shown.len() < text.len() { format!("{} ...", shown.trim_end()) } else { shown }
}

pub(super) fn operand(program: &Program, operand: &Operand) -> String {
    let tree = program.tree();
    match operand {
        Operand::Temp(temp) => temp.to_string(),
        Operand::Constant(constant) => program.signature().show(constant),
        Operand::Syntax(node) => match tree.get(*node) {
            Syntax::Name(symbol) => tree.spelling(symbol).to_owned(),
            Syntax::List(items) => format!("<{} items>", items.len()),
            _ => format!("<{}>", tree.constructor_name(*node)),
        },
        _ => "?".to_owned(),
    }
}

/// As in `t2 = add(t1, 5)`.
pub(super) fn effect(program: &Program, effect: Effect) -> String {
    const MOST_ARGS: usize = 8;
    let operands = effect.operands();
    let args: Vec<_> = operands.iter().take(MOST_ARGS).map(|arg| operand(program, arg)).collect();
    let args = args.join(", ") + if operands.len() > MOST_ARGS { ", ..." } else { "" };
    match effect.action {
        Action::Read { variable, result, .. } => {
            format!("{result} = {}", program.variable_name(variable))
        }
        Action::Write { variable, .. } => format!("{} := {args}", program.variable_name(variable)),
        Action::Copy { result, .. } => format!("{result} = {args}"),
        Action::Output(call) => format!("{}({args})", call.primitive.name),
        Action::Compute(call) | Action::Heap(call) | Action::Input(call) => {
            format!("{} = {}({args})", call.result, call.primitive.name)
        }
        Action::Call { result, .. } if effect.primitive.is_some() => {
            format!("{result} = call({args})")
        }
        _ => "may call".to_owned(),
    }
}
