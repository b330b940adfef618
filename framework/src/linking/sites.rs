//! Gathers the calls of all frames of a function into one [`Site`] for each effect.

use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

use super::calls::FlowCall;
use super::linker::Linker;
use crate::cfg::Temp;
use crate::links::{Endings, Entering, FileId, FrameId, Linked, Outside, Site};
use crate::names::FunctionId;

impl<'a> Linker<'a> {
    /// By plain frame: how its function is tied to the others.
    pub fn take_functions(&mut self) -> Vec<Linked> {
        let mut functions = self.functions.clone();
        let place = |(index, call): (usize, &FlowCall)| {
            Some((self.original(call.frame), call.site?, index))
        };
        let mut calls: Vec<_> = self.calls.iter().enumerate().filter_map(place).collect();
        calls.sort_unstable();
        for alike in calls.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (caller, result, _) = alike[0];
            let file = self.frames[caller.index()].file;
            let Some(site) = self.site(file, result, alike.iter().map(|call| &self.calls[call.2]))
            else {
                continue;
            };
            for &(file, callee) in site.elsewhere() {
                functions[self.plain(file, callee).index()].is_run_unseen = true;
            }
            let linked = &mut functions[caller.index()];
            linked.calls_unknown |= !site.is_complete();
            linked.halts |= site.endings.may_call_halting;
            linked.callees.extend_from_slice(&site.callees);
            linked.sites.push(site);
        }
        for (id, frame) in self.frames.iter().enumerate() {
            let linked = &mut functions[self.original(FrameId::new(id)).index()];
            linked.escapes |= frame.escapes;
            linked.is_run_unseen |= frame.has_unseen_callers || linked.is_generator;
        }
        for (plain, frame) in self.frames[..functions.len()].iter().enumerate() {
            sort(&mut functions[plain].callees);
            for callee in functions[plain].callees.clone() {
                functions[self.plain(frame.file, callee).index()].callers.push(frame.function);
            }
        }
        functions
    }

    /// A call that is only possible has a site only if some callee is known.
    fn site<'c>(
        &self,
        file: FileId,
        result: Temp,
        calls: impl Iterator<Item = &'c FlowCall<'a>>,
    ) -> Option<Site>
    where
        'a: 'c,
    {
        let (mut callees, mut outside) = (SmallVec::new(), Outside::default());
        let (mut endings, mut is_direct) = (Endings::default(), false);
        let (mut is_plain, mut namesakes) = (true, Vec::new());
        for call in calls {
            is_direct |= call.is_direct();
            endings.add(if call.is_direct() { call.endings } else { Endings::UNKNOWN });
            for entered in &call.entered {
                is_plain &= entered.target.manner == Entering::Plain && !entered.has_receiver;
                match &self.frames[entered.target.frame.index()] {
                    callee if callee.file == file => callees.push(callee.function),
                    callee => outside.elsewhere.push((callee.file, callee.function)),
                }
            }
            for closure in &call.namesakes {
                let closure = &self.closures[closure.index()];
                namesakes.push((self.frames[closure.maker.index()].file, closure.function));
            }
            let names = call.library.iter().map(|&name| self.library.text(name));
            outside.library.extend(names.filter(|name| !name.starts_with('?')).cloned());
        }
        if callees.is_empty() && outside.elsewhere.is_empty() && !namesakes.is_empty() {
            endings.may_call_unknown = true;
            callees
                .extend(namesakes.iter().filter(|callee| callee.0 == file).map(|callee| callee.1));
            outside.elsewhere.extend(namesakes.iter().filter(|callee| callee.0 != file));
        }
        sort(&mut callees);
        outside.elsewhere.sort_unstable();
        outside.elsewhere.dedup();
        outside.library.sort_unstable();
        outside.library.dedup();
        let has_callee = !callees.is_empty() || !outside.elsewhere.is_empty();
        endings.may_call_unknown |= !has_callee && endings == Endings::default();
        let outside = (!outside.elsewhere.is_empty() || !outside.library.is_empty())
            .then(|| Box::new(outside));
        (is_direct || has_callee).then_some(Site {
            result,
            callees,
            outside,
            endings,
            can_return: true,
            is_plain: is_plain && !endings.may_run_nothing,
        })
    }
}

fn sort<A: smallvec::Array<Item = FunctionId>>(functions: &mut SmallVec<A>) {
    functions.sort_unstable();
    functions.dedup();
}

/// The strongly connected components of a file's call graph, callees first.
pub(super) fn components(functions: &[Linked]) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(functions.len(), functions.len());
    let nodes: Vec<_> = functions.iter().map(|_| graph.add_node(())).collect();
    for (&caller, linked) in nodes.iter().zip(functions) {
        graph
            .extend_with_edges(linked.callees.iter().map(|callee| (caller, nodes[callee.index()])));
    }
    let members = |component: Vec<NodeIndex>| {
        component.into_iter().map(|node| FunctionId::new(node.index())).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}
