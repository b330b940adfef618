//! Updates such as `items += [1]`. If the operator can run code, it may change the old value in
//! place, and whoever else holds that value sees the change.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Operand};
use semflow_framework::names::{Initial, Usage, VariableId};
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::solver::ValueAnalysis;
use semflow_framework::tree::SyntaxId;

use crate::check::objects::MayBeObject;

/// The names at the updates that may change an object which something else holds.
pub(super) fn shared_updates(cfg: &Cfg) -> Result<FxHashSet<SyntaxId>, Diagnostic> {
    let overloadable = cfg.all_effects().filter(
        |effect| matches!(effect.action, Action::Compute(pure) if pure.primitive.is_reentrant),
    );
    let overloadable: FxHashSet<_> = overloadable.map(|effect| effect.origin).collect();
    let (names, shared) = (cfg.program().names(), shared_variables(cfg));
    let mut updates = FxHashSet::default();
    ValueAnalysis::<MayBeObject>::solve(cfg)?.for_each_effect(|effect, objects| {
        if let Action::Read { name, variable, .. } = effect.action
            && names.usage(name) == Some(Usage::Update)
            && overloadable.contains(&effect.origin)
            && *objects.variable(variable)
            && (shared.contains(&variable) || is_reached_from_outside(cfg, variable))
        {
            updates.insert(name);
        }
    });
    Ok(updates)
}

fn is_reached_from_outside(cfg: &Cfg, id: VariableId) -> bool {
    let (names, function) = (cfg.program().names(), cfg.function_id());
    let variable = names.variable(id);
    variable.initial != Initial::Unset
        || variable.owner != function
        || variable.is_exposed
        || names.calls_may_read(function, id)
        || names.calls_may_write(function, id)
}

/// A hook may give any object.
fn gives_new_value(primitive: &Primitive) -> bool {
    primitive.is(Operator::Record) || (primitive.is(Operator::Looks) && primitive.hooks.is_empty())
}

/// The variables that may be given an object which is not new, or that may hand theirs on.
///
/// An operator is taken to make a new object, and to keep none of its operands.
fn shared_variables(cfg: &Cfg) -> FxHashSet<VariableId> {
    let (mut made, mut holders) = (FxHashSet::default(), FxHashMap::default());
    for effect in cfg.all_effects() {
        match effect.action {
            Action::Compute(pure) => _ = made.insert(pure.result),
            Action::Heap(heap) if gives_new_value(heap.primitive) => _ = made.insert(heap.result),
            Action::Read { variable, result, .. }
            | Action::Write { variable, value: &Operand::Temp(result), .. } => {
                holders.entry(result).or_insert(variable);
            }
            _ => {}
        }
    }
    // Where paths meet, the value is new if each of them brings a new one that no variable holds.
    let mut is_mixed = FxHashSet::default();
    for effect in cfg.all_effects() {
        let Action::Copy { value, result, .. } = effect.action else { continue };
        let is_new = matches!(value, Operand::Temp(temp) if made.contains(temp) && !holders.contains_key(temp));
        if is_new && !is_mixed.contains(&result) {
            made.insert(result);
        } else {
            made.remove(&result);
            is_mixed.insert(result);
        }
    }
    let mut shared = FxHashSet::default();
    for effect in cfg.all_effects().filter(|effect| !matches!(effect.action, Action::Compute(_))) {
        let written = match effect.action {
            Action::Write { variable, .. } => Some(variable),
            _ => None,
        };
        for operand in effect.operands() {
            let temp = if let Operand::Temp(temp) = operand { Some(temp) } else { None };
            let holder = temp.and_then(|temp| holders.get(temp)).copied();
            if holder != written || !temp.is_some_and(|temp| made.contains(temp)) {
                shared.extend(holder.into_iter().chain(written));
            }
        }
    }
    shared
}
