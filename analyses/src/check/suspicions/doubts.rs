//! The paths that a graph must have, and that the rules which suspect do not follow.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::calls::{CallGraph, FileId};
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Operand, Temp};
use semflow_framework::lattice::BitSet;
use semflow_framework::names::FunctionId;
use semflow_framework::signature::Operator;
use semflow_framework::{Constant, limits};

use crate::check::files::Files;

/// The functions that never return if every call runs one of its known callees. Unknown code may
/// replace those, so no fact rests on this.
pub(in crate::check) struct Stoppers<'a> {
    files: &'a Files<'a>,
    /// A function is taken to return while it is being searched.
    known: RefCell<FxHashMap<(FileId, FunctionId), bool>>,
}

impl<'a> Stoppers<'a> {
    pub fn new(files: &'a Files<'a>) -> Self {
        Stoppers { files, known: RefCell::default() }
    }

    fn stops_at(&self, cfg: &Cfg, effect: Effect) -> bool {
        let mut callees = self.files.callees(cfg, effect).peekable();
        callees.peek().is_some() && callees.all(|(file, callee)| self.is_stopper(file, callee))
    }

    fn is_stopper(&self, file: &CallGraph, function: FunctionId) -> bool {
        let key = (file.file(), function);
        if let Some(&known) = self.known.borrow().get(&key) {
            return known;
        }
        self.known.borrow_mut().insert(key, false);
        let stops = !file.can_return(function)
            || !(self.files.is_generator(file, function)
                || limits::with_stack(|| self.can_end(&file.graphs()[function.index()])));
        self.known.borrow_mut().insert(key, stops);
        stops
    }

    fn can_end(&self, cfg: &Cfg) -> bool {
        let (mut waiting, mut seen) = (vec![cfg.entry()], BitSet::with_capacity(cfg.nodes().len()));
        while let Some(node) = waiting.pop() {
            let stops =
                |effect: Effect| !cfg.call(effect).can_return() || self.stops_at(cfg, effect);
            let is_stopped = cfg.effects(node).any(stops);
            for edge in cfg.outgoing(node) {
                match (is_failure(cfg, edge), edge.to == cfg.exit()) {
                    (false, _) if is_stopped => {}
                    (false, true) => return true,
                    (true, true) => {}
                    (_, false) => waiting.extend((!seen.put(edge.to.index())).then_some(edge.to)),
                }
            }
        }
        false
    }
}

/// Whether `edge` is taken by an exit that an operation can end with, as an exception is.
pub(in crate::check) fn is_failure(cfg: &Cfg, edge: Edge) -> bool {
    let signature = cfg.program().signature();
    let mut exits = signature.primitives().iter().flat_map(|primitive| &primitive.exits);
    edge.result
        .is_some_and(|result| exits.any(|&exit| std::ptr::eq(signature.constructor(exit), result)))
}

/// It names effects by their results.
pub(in crate::check) struct Doubts {
    /// These are taken not to be `true`.
    unlikely: FxHashSet<Temp>,
    stopping: FxHashSet<Temp>,
}

impl Doubts {
    /// A graph has `stoppers` if it is part of a file.
    pub fn of(cfg: &Cfg, stoppers: Option<&Stoppers>) -> Self {
        let results = |is_one: &dyn Fn(Effect) -> bool| {
            cfg.all_effects()
                .filter(|&effect| is_one(effect))
                .filter_map(|effect| effect.result())
                .collect()
        };
        let is_unlikely = |effect: Effect| {
            effect.operation().is_some_and(|operation| operation.primitive.is(Operator::Unlikely))
        };
        let stops = |effect: Effect| {
            !cfg.call(effect).can_return()
                || effect.operation().is_some_and(|operation| operation.primitive.never_returns)
                || stoppers.is_some_and(|all| all.stops_at(cfg, effect))
        };
        Doubts { unlikely: results(&is_unlikely), stopping: results(&stops) }
    }

    pub fn stops_at(&self, effect: Effect) -> bool {
        !self.stopping.is_empty()
            && effect.result().is_some_and(|result| self.stopping.contains(&result))
    }

    pub fn rule_out(&self, cfg: &Cfg, edge: Edge) -> bool {
        if let Some(guard) = edge.guard {
            return guard.expected == Constant::Bool(true)
                && matches!(guard.value, Operand::Temp(temp) if self.unlikely.contains(&temp));
        }
        // A read that can fail is reported itself, and what follows from its failure is not.
        let is_failed_read = |effect: Effect| {
            edge.origin == Some(effect.origin) && matches!(effect.action, Action::Read { .. })
        };
        cfg.effects(edge.from).next_back().is_some_and(is_failed_read) && is_failure(cfg, edge)
    }
}
