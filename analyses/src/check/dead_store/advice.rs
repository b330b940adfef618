//! What is said of a dead store. Advice must be safe to follow, so in doubt there is none.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, EffectId, Operand};
use semflow_framework::names::Usage;
use semflow_framework::tree::SyntaxId;

use super::Store;
use super::readers::function_stored_by;

/// How many nodes and effects are searched for the write that overwrites a value.
const SEARCH_LIMIT: usize = 400;

/// The words in the text of the function that start with `_`. A new name must be none of them.
pub(super) fn taken_names<'p>(cfg: &Cfg<'p>) -> FxHashSet<&'p str> {
    let text = cfg.program().source().slice(cfg.function().span);
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with('_')).collect()
}

/// A name for the variable `spelling` that the rule passes over, and that means nothing yet.
fn exempt_name(spelling: &str, taken: &FxHashSet<&str>) -> String {
    let mut exempt = format!("_{spelling}");
    // Languages keep words in capitals after a `_` for themselves.
    let is_reserved = |name: &str| name.len() > 2 && name[1..].chars().all(char::is_uppercase);
    while taken.contains(&*exempt) || is_reserved(&exempt) {
        exempt.push('_');
    }
    exempt
}

/// `is_read` says whether the variable is read anywhere.
pub(super) fn explain(
    cfg: &Cfg,
    store: Store,
    is_read: bool,
    taken: &FxHashSet<&str>,
) -> Diagnostic {
    let program = cfg.program();
    let (tree, signature) = (program.tree(), program.signature());
    let (spelling, span) = (program.variable_name(store.variable), tree.span(store.name));
    let (names, function) = (program.names(), cfg.function_id());
    // Another function's variable is seen in text whose names are not among the `taken`.
    let is_local = names.variable(store.variable).owner == function;
    let exempt = exempt_name(spelling, taken);
    let is_only_write = names.variable(store.variable).assignments == 1;
    let is_statement =
        tree.constructor(store.effect.origin).is_some_and(|origin| signature.is_statement(origin));
    if is_only_write && is_statement && function_stored_by(cfg, store.effect).is_some() {
        let renaming =
            if is_local { format!("; to keep it, call it `{exempt}`") } else { "".into() };
        return Diagnostic::at(span, format!("the function `{spelling}` is never used"))
            .with_label(span, "defined here")
            .with_help(format!("use it, or remove it{renaming}"));
    }
    let finding = Diagnostic::at(span, format!("the value stored in `{spelling}` is never read"))
        .with_label(span, "stored here");
    if let Some(next) = overwritten_by(cfg, store).filter(|&next| next != store.name) {
        return finding.with_label(tree.span(next), "overwritten here");
    }
    // To remove a declaration, or the one assignment that makes a variable, changes what its other
    // uses mean. To remove one of several targets shifts the rest.
    let may_be_owners_only = is_local && names.calls_may_write(function, store.variable);
    let makes_variable =
        is_only_write || may_be_owners_only || names.usage(store.name) == Some(Usage::Define);
    let is_unused = is_local && is_only_write && !is_read;
    let can_go = is_statement && (is_unused || !makes_variable);
    match (can_go, is_unused, matches!(store.value, Operand::Constant(_))) {
        (true, true, true) => {
            finding.with_help(format!("remove the store, or call the variable `{exempt}`"))
        }
        (true, false, true) => finding.with_help("remove the store"),
        (true, false, false) => finding.with_help(
            "remove the store, unless it keeps an object alive; \
             still compute its value if that can fail or has effects",
        ),
        (_, true, _) => {
            finding.with_help(format!("if that is meant, call the variable `{exempt}`"))
        }
        (false, false, _) => finding,
    }
}

/// The nearest later write to the same variable, if there is one close by.
fn overwritten_by(cfg: &Cfg, store: Store) -> Option<SyntaxId> {
    let names = cfg.program().names();
    if names.variable(store.variable).assignments < 2 {
        return None;
    }
    let (mut waiting, mut seen) =
        (VecDeque::from([(store.node, Some(store.effect.id))]), FxHashSet::default());
    let mut fuel = SEARCH_LIMIT;
    'paths: while let Some((node, after)) = waiting.pop_front() {
        let mut effects = cfg.effects(node);
        let ids = effects
            .next()
            .map_or(0..0, |first| first.id.index()..first.id.index() + 1 + effects.len());
        for id in after.map_or(ids.start, |after| after.index() + 1)..ids.end {
            fuel = fuel.checked_sub(1)?;
            match cfg.effect(EffectId::new(id)).action {
                Action::Write { name, variable, .. } if variable == store.variable => {
                    match names.usage(name) {
                        Some(Usage::Assign | Usage::Update) => return Some(name),
                        // A declaration makes a new variable.
                        _ => continue 'paths,
                    }
                }
                _ => {}
            }
        }
        fuel = fuel.checked_sub(1)?;
        let onward = cfg
            .outgoing(node)
            .filter(|edge| cfg.incoming(edge.to).len() == 1 || seen.insert(edge.to));
        waiting.extend(onward.map(|edge| (edge.to, None)));
    }
    None
}
