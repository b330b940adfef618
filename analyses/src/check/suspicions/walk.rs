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
    /// What tests have shown of the parameters that are never assigned. It does not keep walks apart.
    pub arguments: Vec<(VariableId, Values)>,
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
        Walk {
            memory: Memory::default(),
            arguments: Vec::new(),
            node: self.cfg.entry(),
            passed: 0,
            step: None,
        }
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
                share_arguments(&mut walks);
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
            let is_exit = edge.result.is_some_and(|result| result.kind == ConstructorKind::Exit);
            if stop.is_some() && !(is_exit && edge.origin == stop)
                || self.doubts.rule_out(cfg, edge)
            {
                continue;
            }
            let mut next = Walk { node: edge.to, passed: 0, ..walk.clone() };
            if !self.take(&mut next, edge) || next.memory.has_suspect() != has_suspect {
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

    /// Whether `effect` may be an assertion that fails: a call that is given the suspect, or one of a
    /// builtin that is given `false` first.
    fn checks(&self, memory: &Memory, effect: Effect) -> bool {
        let Action::Call { args: [callee, args @ ..], .. } = effect.action else { return false };
        let (terms, names) = (&self.terms, self.cfg.program().names());
        let is_builtin = |term| matches!(*terms.shape(term), Shape::Variable(id) if names.variable(id).assignments == 0);
        let first = args.first().and_then(|first| terms.of_operand(first));
        let is_refuted = first.is_some_and(|first| memory.values(terms, first) == Values::FALSE)
            && terms.of_operand(callee).is_some_and(is_builtin);
        let mut args = args.iter().filter_map(|arg| terms.of_operand(arg));
        is_refuted || (!memory.holders.is_empty() && args.any(|arg| memory.is_involved(terms, arg)))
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

    /// Returns `false` if `edge` contradicts `walk`, or seems to check its suspect.
    fn take(&self, walk: &mut Walk, edge: Edge) -> bool {
        let terms = &self.terms;
        if let Some(guard) = edge.guard
            && let Some(tested) = terms.of_operand(&guard.value)
        {
            let (subject, memory) = (terms.subject(tested), &mut walk.memory);
            let is_unknown = memory.values(terms, subject) == terms.usual(subject);
            if !memory.learn(terms, tested, terms.samples.with(&guard.expected))
                || (is_unknown && self.clears(memory, subject))
            {
                return false;
            }
            self.note_argument(walk, subject);
        }
        let memory = &mut walk.memory;
        if let Some(&tested) = self.loop_tests.get(&edge.id) {
            let is_flag = matches!(terms.shape(tested), Shape::Variable(_))
                && memory.values(terms, tested).is_single();
            memory.forget(|term| term == tested && !is_flag);
        }
        memory.prune(terms, &self.wanted[edge.to.index()]);
        true
    }

    /// If `term` is a parameter that is never assigned, notes what `walk` has just learnt of it.
    pub fn note_argument(&self, walk: &mut Walk, term: Term) {
        if let Shape::Variable(id) = *self.terms.shape(term)
            && let variable = self.cfg.program().names().variable(id)
            && (&variable.initial, variable.assignments) == (&Initial::Parameter, 1)
        {
            walk.arguments.retain(|argument| argument.0 != id);
            walk.arguments.push((id, walk.memory.values(&self.terms, term)));
        }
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
                if holds
                    && matches!(terms.shape(scope), Shape::Call(parts) if parts.len() == 1) =>
            {
                memory.holders.iter().any(|holder| {
                    match (terms.shape(holder.0), terms.shape(name)) {
                        (&Shape::Variable(variable), Shape::Constant(Constant::Text(name))) => {
                            self.cfg.program().variable_name(variable).as_bytes() == &**name
                        }
                        _ => false,
                    }
                })
            }
            _ => memory.is_involved(terms, subject),
        }
    }
}

/// Leaves each of `walks`, which meet, with what all of them know of the arguments.
fn share_arguments(walks: &mut [Walk]) {
    let Some(mut shared) = walks.first().map(|first| first.arguments.clone()) else { return };
    for walk in &*walks {
        shared.retain_mut(|(parameter, values)| {
            let known = walk.arguments.iter().find(|argument| argument.0 == *parameter);
            known.map(|argument| *values = *values | argument.1).is_some()
        });
    }
    walks.iter_mut().for_each(|walk| walk.arguments.clone_from(&shared));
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

/// The [external](Initial::External) variables that `cfg` assigns, and no other function of its file.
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
