//! Puts a failure and the path to it into words.

use semflow_framework::cfg::{Action, Effect};
use semflow_framework::{Diagnostic, Span};

use super::function::Origin;
use crate::check::nil_access::consequence;
use crate::check::suspicions::{Search, Step, Walk, numbered};

/// A longer expression is not quoted.
const LONGEST_QUOTE: usize = 40;

/// `walk` has brought the nil of `origin` to the operand of `effect` at `position`.
pub(super) fn describe(
    search: &Search,
    walk: &Walk,
    origin: Origin,
    effect: Effect,
    position: usize,
) -> Diagnostic {
    let program = search.cfg.program();
    let (tree, source, nil) = (program.tree(), program.source(), program.signature().nil_name());
    let maker = search.terms.maker(&effect.operands()[position]).unwrap_or(effect);
    let (span, variable) = match maker.action {
        Action::Read { name, variable, .. } => (tree.span(name), Some(variable)),
        _ => (tree.span(maker.origin), None),
    };
    let here = |span: Span, remark: String| -> Step { (source, span, remark) };
    let mut steps = Vec::new();
    match (origin.outcome.map(|outcome| outcome.place), origin.effect.action) {
        (Some(place), _) => {
            let remark = match place.is_end {
                true => format!("`{}` can reach its end, and then gives {nil}", place.function),
                false => format!("`{}` can give {nil} here", place.function),
            };
            steps.push((place.source, place.span, remark));
            let call = tree.span(origin.effect.origin);
            steps.extend((call != span).then(|| here(call, format!("so this can give {nil}"))));
        }
        (None, Action::Write { name, is_default: true, .. }) => {
            steps.push(here(tree.span(name), "declared with no value".to_owned()))
        }
        (None, Action::Write { name, .. }) => {
            steps.push(here(tree.span(name), format!("set to {nil}")))
        }
        (None, _) => {
            steps.push(here(tree.span(origin.effect.origin), format!("{nil} comes from here")))
        }
    }
    steps.extend(variable.into_iter().flat_map(|variable| search.branches(walk, variable)));
    steps.push(here(span, format!("this fails on {nil}")));

    let text = source.slice(span);
    let is_short =
        text.len() <= LONGEST_QUOTE && !text.contains('\n') && maker.origin != effect.origin;
    let subject =
        if is_short || variable.is_some() { format!("`{text}`") } else { "this value".to_owned() };
    let primitive = effect.primitive.map(|id| program.signature().primitive(id));
    let failure = primitive
        .and_then(|refusing| consequence(refusing, position))
        .unwrap_or("this use of it fails");
    let message = format!("on some path, {subject} is {nil} here, so {failure}");
    numbered(Diagnostic::at(span, message), source, &steps)
}
