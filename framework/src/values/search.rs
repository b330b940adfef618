//! Carries the values of a domain across the calls of a project.
//!
//! ```text
//! square = fun(x) { return x * x; };
//! a = square(3);
//! b = square(4);
//! ```
//!
//! The search is optimistic: a function is not entered until a call is reached, and a call does not
//! return until its callee has. When the visit of the top level gets to `square(3)`, it visits
//! `square` for the argument 3 there and then, and goes on with 9. That is a *particular instance*.
//! Each call also adds its arguments to the callee's *general instance*, which stands for all calls.
//! It gives the facts in the body, where `x` is unknown, and the result of any call for which the
//! budget allows no instance of its own.
//!
//! Instances are those of [frames](crate::links::Frame). A field holds all that is stored in it, and
//! a visit that finds it empty waits there. An instance is visited again only if something that it has
//! read changes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::heap::Known;
use super::indirect::notable;
use super::reads::Reads;
use super::results::Results;
use super::tables::Tables;
use super::visit::{Manner, Parameters, Visit};
use super::{ValueAnalysis, ValueDomain, budgets};
use crate::cfg::Cfg;
use crate::fixpoint::settle;
use crate::id::define_id;
use crate::lattice::Lattice;
use crate::links::{Access, Calls, FileId, FrameId, Frames};
use crate::names::FunctionId;
use crate::signature::{Operator, Role};
use crate::{Diagnostic, limits};

/// A callee is visited in the middle of its caller's visit up to this depth, and after it beyond.
const DEEPEST_VISIT: u32 = 2_000;

define_id! {
    /// Names a frame together with arguments to work it out for.
    InstanceId
}

/// How the calls of an instance end. Each part is absent until a path gets that far.
#[derive(Clone)]
pub(super) struct Ending<V> {
    /// What it gives when it returns.
    pub results: Option<Results<V>>,
    /// What it leaves in each variable that its summary lists as written, however it ends.
    pub left: Option<Vec<V>>,
    /// What it leaves in each field that its frame lists as written, when it returns.
    pub fields: Option<Vec<Known<V>>>,
    /// What it raises, if that is notable.
    pub raised: Option<V>,
}

impl<V> Default for Ending<V> {
    fn default() -> Self {
        Ending { results: None, left: None, fields: None, raised: None }
    }
}

pub(super) struct Search<'a, D: ValueDomain> {
    /// Absent unless the pass has given one.
    pub domain: Option<D>,
    pub graphs: &'a [Vec<Cfg<'a>>],
    /// By file.
    pub links: Vec<&'a Calls>,
    pub frames: &'a Frames,
    /// Whether reading a variable that has no value always fails.
    pub has_strict_reads: bool,
    pub has_several_results: bool,
    pub tables: RefCell<Tables<D::Value>>,
    /// How many more effects may be visited for particular instances.
    fuel: Cell<usize>,
    depth: Cell<u32>,
    error: RefCell<Option<(FileId, Diagnostic)>>,
}

impl<'a, D: ValueDomain> Search<'a, D> {
    /// `graphs` are those of a project, which has at least one file.
    pub fn run(
        graphs: &'a [Vec<Cfg<'a>>],
        domain: Option<D>,
    ) -> Result<Rc<Self>, (FileId, Diagnostic)> {
        let links: Vec<_> = graphs.iter().filter_map(|file| file[0].calls.as_deref()).collect();
        let (frames, signature) = (&*links[0].frames, graphs[0][0].program().signature());
        let mut reads =
            signature.primitives().iter().filter(|primitive| primitive.role == Role::Reads);
        let sizes = frames
            .frames
            .iter()
            .map(|frame| graphs[frame.file.index()][frame.function.index()].effect_count());
        let search = Rc::new(Search {
            domain,
            graphs,
            links,
            frames,
            has_strict_reads: reads.all(|primitive| primitive.is(Operator::Strict)),
            has_several_results: signature.has(Operator::Results),
            fuel: Cell::new(budgets::particular_effects(sizes.clone().sum())),
            tables: RefCell::new(Tables::new(sizes)),
            depth: Cell::new(0),
            error: RefCell::new(None),
        });
        search.settle();
        search.error.take().map_or(Ok(search), Err)
    }

    pub fn cfg(&self, frame: FrameId) -> &'a Cfg<'a> {
        let frame = self.frames.frame(frame);
        &self.graphs[frame.file.index()][frame.function.index()]
    }

    /// The frames of `function` that some run is taken to enter.
    pub fn visited(&self, file: FileId, function: FunctionId) -> impl Iterator<Item = FrameId> {
        let copies = self.frames.copies[self.frames.plain(file, function).index()].iter().copied();
        copies.filter(|frame| self.tables.borrow().instances[frame.index()].visits > 0)
    }

    /// Starts from the top levels, and then from each function that no run was seen to call: first
    /// those that no other might, and never one before the function that makes it.
    fn settle(self: &Rc<Self>) {
        let drain = || {
            while let Some(id) = { self.tables.borrow_mut().next_stale() } {
                self.visit(id);
            }
        };
        self.frames.firsts.iter().for_each(|&main| self.call_unseen(main));
        drain();
        for (Calls { file, components, .. }, graphs) in self.links.iter().zip(self.graphs) {
            let is_new = |&function: &FunctionId| self.visited(*file, function).next().is_none();
            for &function in components.iter().rev().flatten() {
                let makers = std::iter::successors(Some(function), |made| {
                    graphs[made.index()].function().parent
                });
                for function in
                    makers.take_while(is_new).collect::<Vec<_>>().into_iter().rev().filter(is_new)
                {
                    self.call_unseen(self.frames.plain(*file, function));
                    drain();
                }
            }
        }
    }

    pub fn call_unseen(&self, frame: FrameId) {
        self.tables.borrow_mut().pass(frame, &self.unknown_parameters(frame));
    }

    fn unknown_parameters(&self, frame: FrameId) -> Parameters<D::Value> {
        smallvec::smallvec![D::unknown(); self.cfg(frame).function().parameters.len()]
    }

    pub fn parameters(&self, id: InstanceId) -> Parameters<D::Value> {
        let instance = &self.tables.borrow().instances[id.index()];
        let known = instance.parameters.clone().filter(|_| !instance.has_given_up());
        known.unwrap_or_else(|| self.unknown_parameters(instance.frame))
    }

    /// Visits `id` now if that is due, as its caller will need what it stores.
    pub fn catch_up(self: &Rc<Self>, id: InstanceId) {
        let is_due = || {
            let instance = &self.tables.borrow().instances[id.index()];
            instance.is_stale && !instance.is_being_visited && self.depth.get() < DEEPEST_VISIT
        };
        while is_due() {
            self.visit(id);
        }
    }

    fn visit(self: &Rc<Self>, id: InstanceId) {
        let (frame, manner) = {
            let instance = &mut self.tables.borrow_mut().instances[id.index()];
            (instance.is_stale, instance.is_waiting, instance.is_being_visited) =
                (false, false, true);
            instance.visits += 1;
            (
                instance.frame,
                if instance.has_given_up() { Manner::GivingUp } else { Manner::Settling(id) },
            )
        };
        let cfg = self.cfg(frame);
        let start = Visit::start(self, cfg, [frame][..].into(), manner, &self.parameters(id));
        if let Some(visit) = start.visit.as_ref().filter(|_| id.index() == frame.index()) {
            visit.reads.replace(Some(Reads::of(cfg)));
        }
        self.depth.update(|depth| depth + 1);
        let solved = limits::with_stack(|| settle(cfg, &ValueAnalysis::new(cfg), &start));
        self.depth.update(|depth| depth - 1);
        if let Err(error) = solved {
            self.error.borrow_mut().get_or_insert((self.frames.frame(frame).file, error));
        }
        let mut tables = self.tables.borrow_mut();
        let instance = &mut tables.instances[id.index()];
        instance.is_being_visited = false;
        if let Some(visit) = &*start.visit {
            (instance.reads, instance.field_reads) =
                visit.reads.take().map(Reads::into_values).unwrap_or_default();
            tables.add_ending(id, visit.ending.take());
        }
    }

    /// How a call of `callee` with `args` ends. `matters` says whether the caller has a use for
    /// more than whether it does.
    pub fn call(
        self: &Rc<Self>,
        manner: Manner,
        callee: FrameId,
        args: Parameters<D::Value>,
        matters: bool,
    ) -> Ending<D::Value> {
        let (general, frame) = (InstanceId::new(callee.index()), self.frames.frame(callee));
        let known = |args: &Parameters<D::Value>| {
            let tables = self.tables.borrow();
            let has_args =
                |id: &InstanceId| tables.instances[id.index()].parameters.as_ref() == Some(args);
            tables.particular[callee.index()].iter().copied().find(has_args)
        };
        if manner == Manner::Reporting {
            let id =
                known(&args).or_else(|| known(&self.stand_in(callee, &args)?)).unwrap_or(general);
            return self.grafted(
                id,
                self.tables.borrow().instances[id.index()].ending.clone(),
                args,
            );
        }
        if frame.has_unseen_callers {
            self.call_unseen(callee);
        }
        self.tables.borrow_mut().pass(callee, &args);
        let Manner::Settling(caller) = manner else {
            let written =
                self.links[frame.file.index()].summaries.listed(frame.function, Access::Write);
            let left = Some(vec![D::unknown(); written.unwrap_or_default().len()]);
            return Ending {
                results: Some(Results::all(D::opaque(&args))),
                left,
                ..Ending::default()
            };
        };
        let id = known(&args).unwrap_or_else(|| {
            match matters && self.deserves_instance(caller, callee, &args) {
                true => self.tables.borrow_mut().add_particular(callee, args.clone()),
                false => {
                    self.stand_in(callee, &args).filter(|_| matters).map_or(general, |unknown| {
                        known(&unknown).unwrap_or_else(|| {
                            self.tables.borrow_mut().add_particular(callee, unknown)
                        })
                    })
                }
            }
        });
        self.catch_up(id);
        let ending = self.tables.borrow_mut().read_ending(id, caller);
        self.grafted(id, ending, args)
    }

    /// Unknown arguments, if they cover `args` and not those of all callers. Past the budget, an
    /// instance for them keeps one caller's notable values from all the others.
    fn stand_in(&self, callee: FrameId, args: &[D::Value]) -> Option<Parameters<D::Value>> {
        let is_notable =
            |values: &[D::Value]| values.iter().any(|value| notable::<D>(value).is_some());
        let general = &self.tables.borrow().instances[callee.index()];
        (!D::unknown().is_top() && !is_notable(args) && is_notable(general.parameters.as_deref()?))
            .then(|| self.unknown_parameters(callee))
    }

    /// Lets the traces in `ending`, which is that of `id`, go on from those of `args`.
    #[inline]
    fn grafted(
        &self,
        id: InstanceId,
        mut ending: Ending<D::Value>,
        mut args: Parameters<D::Value>,
    ) -> Ending<D::Value> {
        for (position, new) in args
            .iter_mut()
            .enumerate()
            .filter_map(|(position, arg)| Some((position, D::trace(arg)?)))
        {
            let mut parameter = self.parameters(id).swap_remove(position);
            let Some(old) = D::trace(&mut parameter) else { continue };
            let values =
                ending.results.iter_mut().flat_map(Results::values_mut).chain(&mut ending.raised);
            values.filter_map(D::trace).for_each(|trace| trace.graft(old, new));
        }
        ending
    }

    /// Whether to work `callee` out for `args`. If so, the cost is taken from the budget.
    fn deserves_instance(&self, caller: InstanceId, callee: FrameId, args: &[D::Value]) -> bool {
        let tables = self.tables.borrow();
        let general = &tables.instances[callee.index()];
        let is_only_call = self.frames.frame(callee).times_called == 1
            && caller.index() < self.frames.frames.len();
        let adds_nothing = general.parameters.as_deref() == Some(args)
            && (is_only_call || args.iter().all(|arg| *arg == D::unknown()));
        let fuel = self.fuel.get().checked_sub(general.size as usize + 1);
        let has_room = tables.particular[callee.index()].len() < budgets::PARTICULAR_CALLS;
        fuel.filter(|_| has_room && !adds_nothing).map(|fuel| self.fuel.set(fuel)).is_some()
    }
}
