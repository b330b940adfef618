//! Follows the paths of one function, each with what it has learnt.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Edge, EdgeId, Effect, NodeId};
use semflow_framework::names::{Initial, VariableId};
use semflow_framework::signature::ConstructorKind;
use semflow_framework::solver::Point;
use semflow_framework::{Constant, Diagnostic};

use super::doubts::Doubts;
use super::memory::{Holders, Memory};
use super::relations::Relation;
use super::samples::Values;
use super::terms::{Shape, Term, Terms};
use super::wanted::{self, Wanted};

/// Where more walks than this meet with the same suspect, the most alike go on as one.
const MOST_WALKS: usize = 16;
/// How many nodes all the searches in one function may visit: this many, and more for each node that
/// it has. Without this bound, a function with thousands of suspects would take quadratic time.
const VISITS: usize = 50_000;
const VISITS_PER_NODE: usize = 100;

/// A path from the entry, as far as it has got.
#[derive(Clone)]
pub(in crate::check) struct Walk {
    pub memory: Memory,
    node: NodeId,
    /// How many effects of `node` are behind it.
    passed: usize,
    /// The last of its steps since it got its suspect.
    step: Option<u32>,
}

pub(in crate::check) struct Search<'a> {
    pub cfg: &'a Cfg<'a>,
    pub terms: Terms<'a>,
    doubts: &'a Doubts,
    wanted: Vec<Wanted>,
    loop_tests: FxHashMap<EdgeId, Term>,
    /// The [external](Initial::External) variables that no other function of the file assigns.
    unshared: FxHashSet<VariableId>,
    /// Each has the step before it.
    steps: RefCell<Vec<(EdgeId, Option<u32>)>>,
    visits_left: Cell<usize>,
}

impl<'a> Search<'a> {
    /// `tests` says of which effects the operands will be asked about.
    pub fn new(
        terms: Terms<'a>,
        doubts: &'a Doubts,
        tests: &dyn Fn(Effect) -> bool,
    ) -> Result<Self, Diagnostic> {
        let cfg = terms.cfg();
        Ok(Search {
            cfg,
            doubts,
            wanted: wanted::by_node(&terms, tests)?,
            loop_tests: wanted::loop_tests(&terms),
            unshared: unshared(cfg),
            steps: RefCell::default(),
            visits_left: Cell::new(VISITS + VISITS_PER_NODE * cfg.nodes().len()),
            terms,
        })
    }

    /// The walk that has just entered the function.
    pub fn start(&self) -> Walk {
        Walk { memory: Memory::default(), node: self.cfg.entry(), passed: 0, step: None }
    }

    /// `walk`, which is just before `effect`, after it.
    pub fn past(&self, walk: &Walk, effect: Effect) -> Walk {
        let mut walk = walk.clone();
        self.cross(&mut walk, effect);
        walk
    }

    /// Counts one visit, and says whether it may be made.
    pub(super) fn may_visit(&self) -> bool {
        self.visits_left.replace(self.visits_left.get().saturating_sub(1)) > 0
    }

    /// The edges that `walk` has taken with its suspect, in order.
    pub fn path(&self, walk: &Walk) -> Vec<Edge<'a>> {
        let steps = self.steps.borrow();
        let back = std::iter::successors(walk.step, |&step| steps[step as usize].1);
        let mut path: Vec<_> = back.map(|step| self.cfg.edge(steps[step as usize].0)).collect();
        path.reverse();
        path
    }

    /// Carries `walks` on in every way, and shows each to `goes_on` before every effect, and on its
    /// edge into the exit. Returns `false` if the budget has run out.
    pub fn follow(
        &self,
        walks: Vec<Walk>,
        mut goes_on: impl FnMut(&Walk, Point<'a>) -> bool,
    ) -> bool {
        // Nodes are mostly in the order of the program, so walks meet before they go on.
        let mut waiting = BTreeMap::<NodeId, Vec<Walk>>::new();
        walks.into_iter().for_each(|walk| waiting.entry(walk.node).or_default().push(walk));
        let mut met = FxHashMap::<(NodeId, Holders), Vec<Memory>>::default();
        while let Some((node, mut walks)) = waiting.pop_first() {
            if self.cfg.incoming(node).len() > 1 {
                let key = |walk: &Walk| (node, walk.memory.holders.clone());
                walks.retain_mut(|walk| {
                    walk.passed > 0 || is_news(met.entry(key(walk)).or_default(), &mut walk.memory)
                });
                walks.retain(|walk| walk.passed > 0 || met[&key(walk)].contains(&walk.memory));
            }
            for walk in walks {
                if !self.may_visit() {
                    return false;
                }
                self.advance(walk, &mut goes_on, |walk| {
                    waiting.entry(walk.node).or_default().push(walk)
                });
            }
        }
        true
    }

    /// Takes `walk` through the rest of its node, and hands each way on to `arrive`.
    fn advance(
        &self,
        mut walk: Walk,
        goes_on: &mut impl FnMut(&Walk, Point<'a>) -> bool,
        mut arrive: impl FnMut(Walk),
    ) {
        let (cfg, has_suspect, mut stop) = (self.cfg, walk.memory.has_suspect(), None);
        for effect in cfg.effects(walk.node).skip(walk.passed) {
            if !goes_on(&walk, Point::Effect(effect)) || self.checks(&walk.memory, effect) {
                return;
            }
            self.cross(&mut walk, effect);
            if self.doubts.stops_at(effect) {
                stop = Some(effect.origin);
                break;
            }
        }
        for edge in cfg.outgoing(walk.node) {
            let is_exit = edge.result.is_some_and(|own| own.kind == ConstructorKind::Exit);
            if stop.is_some() && !(is_exit && edge.origin == stop) || self.doubts.rule_out(cfg, edge) {
                continue;
            }
            let mut next = Walk { node: edge.to, passed: 0, ..walk.clone() };
            if !self.take(&mut next.memory, edge) || next.memory.has_suspect() != has_suspect {
                continue;
            }
            if has_suspect {
                let mut steps = self.steps.borrow_mut();
                next.step = Some(steps.len() as u32);
                steps.push((edge.id, walk.step));
            }
            if edge.to != cfg.exit() || goes_on(&next, Point::Edge(edge)) {
                arrive(next);
            }
        }
    }

    /// Whether `effect` hands the suspect to a call, which may be an assertion.
    fn checks(&self, memory: &Memory, effect: Effect) -> bool {
        let Action::Call { args: [_, args @ ..], .. } = effect.action else { return false };
        let mut args = args.iter().filter_map(|arg| self.terms.of_operand(arg));
        !memory.holders.is_empty() && args.any(|arg| memory.is_involved(&self.terms, arg))
    }

    fn cross(&self, walk: &mut Walk, effect: Effect) {
        walk.passed += 1;
        if let Action::Call { args, .. } = effect.action {
            let (call, names) = (self.cfg.call(effect), self.cfg.program().names());
            let holders = walk.memory.holders.clone();
            let is_held = |term| holders.iter().any(|holder| holder.0 == term);
            // A call that can replace the suspect does. Other things are taken to stay as they are,
            // but for the function's own variables.
            walk.memory.forget(|term| match *self.terms.shape(term) {
                Shape::Variable(id) if names.variable(id).initial == Initial::External => {
                    !args.is_empty() && is_held(term) && !self.unshared.contains(&id)
                }
                Shape::Variable(id) => {
                    let is_own = names.variable(id).owner == self.cfg.function_id();
                    (is_held(term) || (is_own && !args.is_empty())) && call.may_write(id)
                }
                Shape::Field(..) => !args.is_empty() && is_held(term),
                _ => false,
            });
        }
        if let Some((target, source)) = self.terms.assigned(effect) {
            walk.memory.assign(&self.terms, target, source);
        }
    }

    /// Returns `false` if `edge` contradicts `memory`, or seems to check its suspect.
    fn take(&self, memory: &mut Memory, edge: Edge) -> bool {
        let terms = &self.terms;
        if let Some(guard) = edge.guard
            && let Some(tested) = terms.of_operand(&guard.value)
        {
            let subject = terms.subject(tested);
            let is_unknown = memory.values(terms, subject) == terms.usual(subject);
            if !memory.learn(terms, tested, terms.samples.with(&guard.expected))
                || (is_unknown && self.clears(memory, subject))
            {
                return false;
            }
        }
        if let Some(&tested) = self.loop_tests.get(&edge.id) {
            let is_flag = matches!(terms.shape(tested), Shape::Variable(_))
                && memory.values(terms, tested).is_single();
            memory.forget(|term| term == tested && !is_flag);
        }
        let (tested, used) = &self.wanted[edge.to.index()];
        let is_wanted = |term, values| *tested.get(term) || self.is_lacking_argument(term, values);
        memory.prune(terms, |term| *used.get(term), is_wanted);
        true
    }

    /// Whether the test of `subject`, which `memory` has just learnt of, seems to check the suspect.
    fn clears(&self, memory: &Memory, subject: Term) -> bool {
        let terms = &self.terms;
        let holds = terms.samples.truth(memory.values(terms, subject)) == Some(true);
        match *terms.shape(subject) {
            // The suspect is not taken to equal what is not known.
            Shape::Relation(Relation::Equal, left, right)
                if memory.is_suspect(left) || memory.is_suspect(right) =>
            {
                holds
            }
            // As in `"x" in locals()`.
            Shape::Relation(Relation::Member, name, scope)
                if holds && matches!(terms.shape(scope), Shape::Call(parts) if parts.len() == 1) =>
            {
                memory.holders.iter().any(|holder| match (terms.shape(holder.0), terms.shape(name)) {
                    (&Shape::Variable(variable), Shape::Constant(Constant::Text(name))) => {
                        self.cfg.program().variable_name(variable).as_bytes() == &**name
                    }
                    _ => false,
                })
            }
            _ => memory.is_involved(terms, subject),
        }
    }

    /// Whether `term` is a parameter whose argument, one of `values`, counts as false. That is
    /// remembered to the end, since it is a common reason to return nil.
    pub fn is_lacking_argument(&self, term: Term, values: Values) -> bool {
        let &Shape::Variable(id) = self.terms.shape(term) else { return false };
        let variable = self.cfg.program().names().variable(id);
        (&variable.initial, variable.assignments) == (&Initial::Parameter, 1)
            && self.terms.samples.truth(values) == Some(false)
    }
}

/// Adds `memory` to those that have `met` at a node, unless it allows no path that they do not.
fn is_news(met: &mut Vec<Memory>, memory: &mut Memory) -> bool {
    if met.iter().any(|known| known.covers(memory)) {
        return false;
    }
    if met.len() >= MOST_WALKS
        && let Some(nearest) = met.iter().max_by_key(|known| known.likeness(memory))
    {
        memory.join(nearest);
    }
    met.retain(|known| !memory.covers(known));
    met.push(memory.clone());
    true
}

pub(in crate::check) fn unshared(cfg: &Cfg) -> FxHashSet<VariableId> {
    let (names, mut writes) = (cfg.program().names(), FxHashMap::<_, FxHashSet<_>>::default());
    for effect in cfg.all_effects() {
        if let Action::Write { name, variable, .. } = effect.action
            && names.variable(variable).initial == Initial::External
        {
            writes.entry(variable).or_default().insert(name);
        }
    }
    writes.retain(|&variable, here| here.len() >= names.variable(variable).assignments as usize);
    writes.into_keys().collect()
}
