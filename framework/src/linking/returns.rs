//! Finds the functions that can return. None can until a path shows it, so endless recursion cannot.

use super::Linked;
use crate::Diagnostic;
use crate::cfg::{Action, Cfg, Effect};
use crate::names::FunctionId;
use crate::solver::{Analysis, Point, watch};

/// A function is searched again for each callee that turns out to return, up to this many times.
/// Then it is taken to return, which claims nothing.
const MOST_SEARCHES: u8 = 16;

/// By function: whether a call of it can end in the normal way.
pub(super) fn find(
    graphs: &[Cfg],
    functions: &[Linked],
    components: &[Vec<FunctionId>],
) -> Result<Vec<bool>, Diagnostic> {
    let mut can_return = vec![false; graphs.len()];
    let (mut searches, mut is_waiting) = (vec![0; graphs.len()], vec![true; graphs.len()]);
    let mut waiting: Vec<_> = components.iter().flatten().rev().map(|own| own.index()).collect();
    while let Some(index) = waiting.pop() {
        let (cfg, linked) = (&graphs[index], &functions[index]);
        is_waiting[index] = false;
        searches[index] += 1;
        let is_plain = !linked.halts && linked.callees.iter().all(|own| can_return[own.index()]);
        can_return[index] = if is_plain {
            cfg.incoming(cfg.exit()).any(|edge| !cfg.is_uncaught(edge))
        } else {
            let mut found = searches[index] > MOST_SEARCHES;
            watch(cfg, &Returns { linked, can_return: &can_return }, |point, _| {
                if let Point::Edge(edge) = point {
                    found |= edge.to == cfg.exit() && !cfg.is_uncaught(edge);
                }
            })?;
            found
        };
        for caller in linked.callers.iter().map(|caller| caller.index()) {
            if can_return[index]
                && !can_return[caller]
                && !std::mem::replace(&mut is_waiting[caller], true)
            {
                waiting.push(caller);
            }
        }
    }
    Ok(can_return)
}

struct Returns<'a> {
    linked: &'a Linked,
    can_return: &'a [bool],
}

impl Analysis for Returns<'_> {
    type State = bool;
    const NAME: &'static str = "calls";

    fn boundary(&self) -> bool {
        true
    }

    fn effect(&self, _: &mut bool, _: Effect) {}

    fn goes_on(&self, _: &bool, effect: Effect) -> bool {
        match effect.action {
            Action::Call { result, .. } => {
                self.linked.site(result).is_none_or(|site| site.can_return(self.can_return))
            }
            _ => effect.operation().is_none_or(|own| !own.primitive.never_returns),
        }
    }
}
