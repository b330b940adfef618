//! Finds the functions that can return. None can until a path shows it, so endless recursion cannot.

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

use crate::Diagnostic;
use crate::cfg::{Action, Cfg, Effect};
use crate::fixpoint::{Analysis, Point, watch};
use crate::links::{FileId, FrameId, Frames, Linked, Site};

/// A function is searched again for each callee that turns out to return, up to this many times.
/// Then it is taken to return, which claims nothing.
const MOST_SEARCHES: u8 = 16;

/// Fills in `can_return` of `functions`, which are by plain frame, and of their sites.
pub(super) fn find(
    graphs: &[Vec<Cfg>],
    frames: &Frames,
    functions: &mut [Linked],
) -> Result<(), (FileId, Diagnostic)> {
    let mut calls = DiGraph::<(), ()>::with_capacity(functions.len(), functions.len());
    let nodes: Vec<_> = functions.iter().map(|_| calls.add_node(())).collect();
    for (caller, linked) in functions.iter().enumerate() {
        let sites = linked.sites.iter().filter(|site| !always_returns(site));
        let called = sites.flat_map(|site| callees(frames, frames.frames[caller].file, site));
        calls.extend_with_edges(called.map(|callee| (nodes[caller], nodes[callee.index()])));
    }
    let (mut waiting, mut search) = (Vec::new(), DfsPostOrder::empty(&calls));
    for &node in &nodes {
        search.move_to(node);
        waiting.extend(std::iter::from_fn(|| search.next(&calls)));
    }
    waiting.reverse();

    let mut can_return: Vec<_> = functions.iter().map(|linked| linked.is_generator).collect();
    let (mut searches, mut is_waiting) = (vec![0; nodes.len()], vec![true; nodes.len()]);
    while let Some(node) = waiting.pop() {
        let (index, frame) = (node.index(), &frames.frames[node.index()]);
        let (cfg, linked) =
            (&graphs[frame.file.index()][frame.function.index()], &mut functions[index]);
        is_waiting[index] = false;
        for site in &mut linked.sites {
            site.can_return = always_returns(site)
                || callees(frames, frame.file, site).any(|callee| can_return[callee.index()]);
        }
        if can_return[index] {
            continue;
        }
        searches[index] += 1;
        can_return[index] = searches[index] > MOST_SEARCHES
            || reaches_exit(cfg, linked).map_err(|error| (frame.file, error))?;
        if can_return[index] {
            let callers = calls.neighbors_directed(node, petgraph::Direction::Incoming);
            waiting.extend(
                callers.filter(|caller| !std::mem::replace(&mut is_waiting[caller.index()], true)),
            );
        }
    }
    functions.iter_mut().zip(can_return).for_each(|(linked, found)| linked.can_return = found);
    Ok(())
}

fn always_returns(site: &Site) -> bool {
    site.endings.may_call_unknown || site.endings.may_run_nothing
}

fn callees<'a>(
    frames: &'a Frames,
    file: FileId,
    site: &'a Site,
) -> impl Iterator<Item = FrameId> + 'a {
    let here = site.callees.iter().map(move |&callee| (file, callee));
    here.chain(site.elsewhere().iter().copied()).map(|(file, callee)| frames.plain(file, callee))
}

fn reaches_exit(cfg: &Cfg, linked: &Linked) -> Result<bool, Diagnostic> {
    if !linked.halts && linked.sites.iter().all(|site| site.can_return) {
        return Ok(cfg.incoming(cfg.exit()).any(|edge| !cfg.is_uncaught(edge)));
    }
    let mut found = false;
    watch(cfg, &Returns(linked), |point, _| {
        if let Point::Edge(edge) = point {
            found |= edge.to == cfg.exit() && !cfg.is_uncaught(edge);
        }
    })?;
    Ok(found)
}

struct Returns<'a>(&'a Linked);

impl Analysis for Returns<'_> {
    type State = bool;
    const NAME: &'static str = "calls";

    fn boundary(&self) -> bool {
        true
    }

    fn effect(&self, _: &mut bool, _: Effect) {}

    fn goes_on(&self, _: &bool, effect: Effect) -> bool {
        match effect.action {
            Action::Call { result, .. } => self.0.site(result).is_none_or(|site| site.can_return),
            _ => effect.operation().is_none_or(|operation| !operation.primitive.never_returns),
        }
    }
}
