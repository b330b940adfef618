//! `dead-store`: assignments whose value nothing reads.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, EffectId, NodeId};
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Point, solve};
use semflow_framework::tree::SyntaxId;

use super::DEAD_STORE;
use super::unreachable::Reached;
use crate::liveness::Live;

/// How many nodes and effects are searched for the write that overwrites a value.
const SEARCH_LIMIT: usize = 400;

struct Store {
    name: SyntaxId,
    variable: VariableId,
    effect: EffectId,
}

pub(super) fn check(cfg: &Cfg, reached: &Reached, report: &mut Report) -> Result<(), Diagnostic> {
    let program = cfg.program();
    // A name can have several writes, as in a `finally`. All of them must be dead.
    let (mut dead, mut needed) = (FxHashMap::default(), FxHashSet::default());
    let mut in_this_node = Vec::new();
    solve(cfg, Live(cfg))?.replay(|point, live| match point {
        Point::Effect(effect) => match effect.action {
            Action::Write { name, variable, .. } if *live.get(variable) => needed.extend([name]),
            Action::Write { name, variable, is_default: false, .. }
                if reached.contains(effect.origin) =>
            {
                in_this_node.push(Store { name, variable, effect: effect.id });
            }
            _ => {}
        },
        Point::Node(node) => {
            dead.extend(in_this_node.drain(..).map(|store| (store.name, (node, store))))
        }
        _ => {}
    });

    for (node, store) in dead.into_values().filter(|(_, store)| !needed.contains(&store.name)) {
        let (spelling, span) =
            (program.variable_name(store.variable), program.tree().span(store.name));
        if spelling.starts_with('_')
            || !matches!(
                program.names().usage(store.name),
                Some(Usage::Assign | Usage::Update | Usage::Define)
            )
        {
            continue;
        }
        let finding =
            Diagnostic::at(span, format!("the value stored in `{spelling}` is never read"))
                .with_label(span, "stored here");
        let finding = match overwritten_by(cfg, node, &store).filter(|&next| next != store.name) {
            Some(next) => finding.with_label(program.tree().span(next), "overwritten here"),
            None => {
                finding.with_help(format!("remove the store, or call the variable `_{spelling}`"))
            }
        };
        report.finding(DEAD_STORE, store.name, finding);
    }
    Ok(())
}

/// The nearest later write to the same variable, if there is one close by.
fn overwritten_by(cfg: &Cfg, node: NodeId, store: &Store) -> Option<SyntaxId> {
    if cfg.program().names().variable(store.variable).assignments < 2 {
        return None;
    }
    let first = cfg.effects(node).next()?.id;
    let (mut waiting, mut seen) =
        (VecDeque::from([(node, store.effect.index() + 1 - first.index())]), FxHashSet::default());
    let mut fuel = SEARCH_LIMIT;
    while let Some((node, skipped)) = waiting.pop_front() {
        let ids = cfg
            .effects(node)
            .next()
            .map_or(0..0, |first| first.id.index()..first.id.index() + cfg.effects(node).len());
        for id in ids.skip(skipped) {
            fuel = fuel.checked_sub(1)?;
            match cfg.effect(EffectId::new(id)).action {
                Action::Write { name, variable, .. } if variable == store.variable => {
                    return Some(name);
                }
                _ => {}
            }
        }
        fuel = fuel.checked_sub(1)?;
        waiting.extend(
            cfg.outgoing(node)
                .filter(|edge| cfg.incoming(edge.to).len() == 1 || seen.insert(edge.to))
                .map(|edge| (edge.to, 0)),
        );
    }
    None
}
