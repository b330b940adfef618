//! Finds why a variable is nil, to point that out.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use semflow_framework::Span;
use semflow_framework::cfg::{Action, Cfg};

use super::Read;
use crate::constprop::branches::lesson;

/// How many nodes and effects are searched.
const SEARCH_LIMIT: usize = 2000;

/// The nearest write or test before `read` that gives its variable its value.
pub(super) fn reason(cfg: &Cfg, read: Read) -> Option<(Span, &'static str)> {
    let tree = cfg.program().tree();
    let (mut waiting, mut seen) =
        (VecDeque::from([(read.node, Some(read.effect))]), FxHashSet::default());
    let mut fuel = SEARCH_LIMIT;
    while let Some((node, before)) = waiting.pop_front() {
        fuel = fuel.checked_sub(1 + cfg.effects(node).len())?;
        for effect in
            cfg.effects(node).rev().filter(|effect| before.is_none_or(|before| effect.id < before))
        {
            match effect.action {
                Action::Write { name, variable, is_default, .. } if variable == read.variable => {
                    return Some((
                        tree.span(name),
                        if is_default { "declared here, with no value" } else { "set here" },
                    ));
                }
                _ => {}
            }
        }
        for edge in cfg.incoming(node) {
            match (lesson(cfg, edge, |_| None), edge.guard.and_then(|guard| guard.written)) {
                (Some((variable, _)), Some(test)) if variable == read.variable => {
                    return Some((tree.span(test), "this test shows it"));
                }
                _ => waiting.extend(seen.insert(edge.from).then_some((edge.from, None))),
            }
        }
    }
    None
}
