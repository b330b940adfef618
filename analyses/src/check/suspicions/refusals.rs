//! The operands on which an operation fails, if its other operands are ordinary values.

use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand};

use super::relations::{Comparison, Relation};

/// Whether `effect` fails if its operand at `position` is `value`.
pub(in crate::check) fn refuses(
    cfg: &Cfg,
    effect: Effect,
    position: usize,
    value: &Constant,
) -> bool {
    let Some(primitive) = effect.primitive.map(|id| cfg.program().signature().primitive(id)) else {
        return false;
    };
    // What is not a literal is taken to be like `filler`.
    let operand = |index: usize, filler: &Constant| match effect.operands().get(index) {
        Some(Operand::Constant(constant)) => constant.clone(),
        _ => filler.clone(),
    };
    let (number, text) = (Constant::Int(3), Constant::text("1"));
    if primitive.refusals().iter().any(|refusal| refusal.constant == *value) {
        let is_declared = |position: usize, filler: &Constant| {
            primitive.refuses(position, value, |other| Some(operand(other, filler)))
        };
        // Nil cannot be looked for in a string, but it can in any other collection.
        if let Action::Compute(pure) = effect.action
            && let Some((Relation::Member, _)) = Comparison::new(cfg.program(), pure).relation()
        {
            return position + 1 == pure.args.len() && is_declared(position, &text);
        }
        // Where a string makes a difference to one side alone, as before Python's `%`, it is likely.
        let takes_text = || (0..effect.operands().len()).any(|side| is_declared(side, &text));
        return is_declared(position, &text) || (is_declared(position, &number) && !takes_text());
    }
    // A pure primitive is tried: it must work on ordinary values, and on none with this one.
    let Action::Compute(pure) = effect.action else { return false };
    let works = |filler: &Constant, tried: &Constant| {
        let value = |index| if index == position { tried.clone() } else { operand(index, filler) };
        cfg.program()
            .fold(pure.primitive, &Vec::from_iter((0..pure.args.len()).map(value)))
            .is_some()
    };
    let samples = [number, Constant::float(0.7), text, Constant::Bool(true)];
    samples.iter().any(|sample| works(sample, sample))
        && !samples.iter().any(|sample| works(sample, value))
}
