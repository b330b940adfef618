//! Carries the values of a domain across the calls of one file.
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
//! An instance is visited again only if something that it has read changes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::reads::{ReadValues, Reads};
use super::results::Results;
use super::store::Store;
use super::tables::Tables;
use super::visit::{Manner, Parameters, Visit};
use super::{ValueAnalysis, ValueDomain};
use crate::calls::{Access, CallGraph, Calls, budgets};
use crate::cfg::Cfg;
use crate::id::define_id;
use crate::lattice::Lattice;
use crate::names::FunctionId;
use crate::signature::{Operator, Role};
use crate::solver::Solution;
use crate::solver::fixpoint::{settle, solve_from};
use crate::{Diagnostic, limits};

/// A callee is visited in the middle of its caller's visit up to this depth, and after it beyond.
const DEEPEST_VISIT: u32 = 2_000;

define_id! {
    /// Names a function together with arguments to work it out for.
    InstanceId
}

/// How the calls of an instance end. Each part is absent until a path gets that far.
#[derive(Clone)]
pub(super) struct Ending<V> {
    /// What it gives when it returns.
    pub results: Option<Results<V>>,
    /// What it leaves in each variable that its summary lists as written, however it ends.
    pub left: Option<Vec<V>>,
}

impl<V> Default for Ending<V> {
    fn default() -> Self {
        Ending { results: None, left: None }
    }
}

impl<V: Lattice> Ending<V> {
    pub fn leave(&mut self, left: Vec<V>) {
        match &mut self.left {
            Some(known) => known.iter_mut().zip(&left).for_each(|(own, value)| _ = own.join(value)),
            empty => *empty = Some(left),
        }
    }
}

/// The values of the domain `D` in a whole file: arguments, results, outer variables, and what
/// callees write.
pub struct FileValues<'a, D: ValueDomain>(Rc<File<'a, D>>);

impl<'a, D: ValueDomain> FileValues<'a, D> {
    /// Follows values through all functions of `file`.
    pub fn solve(file: &'a CallGraph<'a>) -> Result<Self, Diagnostic> {
        Self::of(&file.graphs, &file.calls)
    }

    /// The values in one function. They hold for all its callers.
    pub fn solution(
        &self,
        function: FunctionId,
    ) -> Result<Solution<'a, ValueAnalysis<'a, D>>, Diagnostic> {
        let cfg = &self.0.graphs[function.index()];
        solve_from(cfg, ValueAnalysis::new(cfg), |_| self.boundary(cfg))
    }

    /// What [`Solution::reads`] gives for one function, found with less work.
    pub fn reads(&self, function: FunctionId) -> Result<ReadValues<D::Value>, Diagnostic> {
        let general = &self.0.tables.borrow().instances[function.index()];
        if general.visits == 0 {
            return Ok(self.solution(function)?.reads());
        }
        let names = self.0.graphs[function.index()].function().reads.iter().copied();
        Ok(names.zip(general.reads.iter().cloned()).collect())
    }

    /// The store at the entry of `cfg`, one of the file's graphs. An analysis that has
    /// [`ValueAnalysis`] as a part starts from this.
    pub fn boundary(&self, cfg: &'a Cfg<'a>) -> Store<'a, D> {
        let general = InstanceId::new(cfg.function_id().index());
        let parameters = self.0.parameters(general);
        Visit::start(&self.0, cfg, Manner::Reporting, &parameters)
    }

    pub(super) fn of(graphs: &'a [Cfg<'a>], calls: &'a Calls) -> Result<Self, Diagnostic> {
        let signature = graphs[0].program().signature();
        let mut reads = signature.primitives().iter().filter(|own| own.role == Role::Reads);
        let file = Rc::new(File {
            graphs,
            calls,
            has_strict_reads: reads.all(|own| own.is(Operator::Strict)),
            has_several_results: signature.has(Operator::Results),
            tables: RefCell::new(Tables::new(graphs.iter().map(Cfg::effect_count))),
            fuel: Cell::new(budgets::particular_effects(
                graphs.iter().map(Cfg::effect_count).sum(),
            )),
            depth: Cell::new(0),
            error: RefCell::new(None),
        });
        // A lone function has nothing to learn.
        if graphs.len() > 1 {
            file.settle();
        }
        file.error.take().map_or(Ok(FileValues(file)), Err)
    }
}

pub(super) struct File<'a, D: ValueDomain> {
    graphs: &'a [Cfg<'a>],
    pub calls: &'a Calls,
    /// Whether reading a variable that has no value always fails.
    pub has_strict_reads: bool,
    pub has_several_results: bool,
    pub tables: RefCell<Tables<D::Value>>,
    /// How many more effects may be visited for particular instances.
    fuel: Cell<usize>,
    depth: Cell<u32>,
    error: RefCell<Option<Diagnostic>>,
}

impl<'a, D: ValueDomain> File<'a, D> {
    /// Starts from the top level, and then from each function that no run was seen to call: first
    /// those that no other might, and never one before the function that makes it.
    fn settle(self: &Rc<Self>) {
        let names = self.graphs[0].program().names();
        let callers_first = self.calls.components.iter().rev().flatten().copied();
        for function in std::iter::once(FunctionId::MAIN).chain(callers_first) {
            let is_new = |own: &FunctionId| self.tables.borrow().instances[own.index()].visits == 0;
            let makers = std::iter::successors(Some(function), |&own| names.function(own).parent);
            for function in makers.take_while(is_new).collect::<Vec<_>>().into_iter().rev() {
                if is_new(&function) {
                    self.call_unseen(function);
                }
                while let Some(id) = { self.tables.borrow_mut().next_stale() } {
                    self.visit(id);
                }
            }
        }
    }

    fn call_unseen(&self, function: FunctionId) {
        let count = self.graphs[function.index()].function().parameters.len();
        let unknown: Parameters<_> = smallvec::smallvec![D::unknown(); count];
        self.tables.borrow_mut().pass(function, &unknown);
    }

    fn parameters(&self, id: InstanceId) -> Parameters<D::Value> {
        let instance = &self.tables.borrow().instances[id.index()];
        let count = self.graphs[instance.function.index()].function().parameters.len();
        let known = instance.parameters.clone().filter(|_| !instance.has_given_up());
        known.unwrap_or_else(|| smallvec::smallvec![D::unknown(); count])
    }

    fn visit(self: &Rc<Self>, id: InstanceId) {
        let (function, manner, is_first) = {
            let instance = &mut self.tables.borrow_mut().instances[id.index()];
            (instance.is_stale, instance.is_being_visited) = (false, true);
            instance.visits += 1;
            let manner =
                if instance.has_given_up() { Manner::GivingUp } else { Manner::Settling(id) };
            (instance.function, manner, instance.visits == 1)
        };
        let cfg = &self.graphs[function.index()];
        let start = Visit::start(self, cfg, manner, &self.parameters(id));
        let is_general = id.index() == function.index();
        if let Some(visit) = start.visit.as_ref().filter(|_| is_general) {
            visit.reads.replace(Some(Reads::of(cfg)));
        }
        self.depth.update(|depth| depth + 1);
        let solved = limits::with_stack(|| settle(cfg, &ValueAnalysis::new(cfg), &start));
        self.depth.update(|depth| depth - 1);
        if let Err(error) = solved {
            self.error.borrow_mut().get_or_insert(error);
        }
        let mut tables = self.tables.borrow_mut();
        tables.instances[id.index()].is_being_visited = false;
        if let Some(visit) = &*start.visit {
            let reads = visit.reads.take().map(Reads::into_values);
            tables.instances[id.index()].reads = reads.unwrap_or_default();
            tables.add_ending(id, visit.ending.take());
        }
        drop(tables);
        if is_first && is_general {
            let children = self.calls.captures.children[function.index()].iter();
            let escaped = children.filter(|child| self.calls.functions[child.index()].escapes);
            escaped.for_each(|&child| self.call_unseen(child));
        }
    }

    /// How a call of `callee` with `args` ends. `matters` says whether the caller has a use for
    /// more than whether it does.
    pub fn call(
        self: &Rc<Self>,
        manner: Manner,
        callee: FunctionId,
        args: Parameters<D::Value>,
        matters: bool,
    ) -> Ending<D::Value> {
        let general = InstanceId::new(callee.index());
        let known = |args: &Parameters<D::Value>| {
            let tables = self.tables.borrow();
            let has_args =
                |id: &InstanceId| tables.instances[id.index()].parameters.as_ref() == Some(args);
            tables.particular[callee.index()].iter().copied().find(has_args)
        };
        if manner == Manner::Reporting {
            let id = known(&args).unwrap_or(general);
            return self.tables.borrow().instances[id.index()].ending.clone();
        }
        if self.calls.functions[callee.index()].escapes {
            self.call_unseen(callee);
        }
        self.tables.borrow_mut().pass(callee, &args);
        let Manner::Settling(caller) = manner else {
            let written = self.calls.summaries.listed(callee, Access::Write).unwrap_or_default();
            let left = Some(vec![D::unknown(); written.len()]);
            return Ending { results: Some(Results::all(D::opaque(&args))), left };
        };
        let id = known(&args).unwrap_or_else(|| {
            match matters && self.deserves_instance(caller, callee, &args) {
                true => self.tables.borrow_mut().add_particular(callee, args),
                false => general,
            }
        });
        let is_due = || {
            let instance = &self.tables.borrow().instances[id.index()];
            instance.is_stale && !instance.is_being_visited && self.depth.get() < DEEPEST_VISIT
        };
        while is_due() {
            self.visit(id);
        }
        self.tables.borrow_mut().read_ending(id, caller)
    }

    /// Whether to work `callee` out for `args`. If so, the cost is taken from the budget.
    fn deserves_instance(&self, caller: InstanceId, callee: FunctionId, args: &[D::Value]) -> bool {
        let (tables, linked) = (self.tables.borrow(), &self.calls.functions[callee.index()]);
        let general = &tables.instances[callee.index()];
        let is_only_call = linked.times_called == 1 && caller.index() < self.graphs.len();
        let adds_nothing = general.parameters.as_deref() == Some(args)
            && (is_only_call || args.iter().all(|arg| *arg == D::unknown()));
        let fuel = self.fuel.get().checked_sub(general.size as usize + 1);
        let has_room = tables.particular[callee.index()].len() < budgets::PARTICULAR_CALLS;
        fuel.filter(|_| has_room && !adds_nothing).map(|fuel| self.fuel.set(fuel)).is_some()
    }
}
