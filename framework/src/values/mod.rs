//! The forward analysis that follows values through variables, temporaries and fields. A pass gives
//! it a [`ValueDomain`], and need not think about any of those.

mod budgets;
pub(crate) mod compat;
mod fields;
mod file;
mod heap;
mod indirect;
mod reads;
mod results;
mod search;
mod store;
mod tables;
mod trace;
mod transfer;
mod visit;

use std::marker::PhantomData;

pub use file::{FileValues, for_each_effect};
pub use store::Store;
pub use trace::Trace;

use self::reads::{ReadValues, Reads};
use crate::cfg::{Action, Cfg, Edge, Effect, Operand, Temp};
use crate::fixpoint::{Analysis, Point, Solution, solve, watch};
use crate::lattice::Lattice;
use crate::names::{Initial, VariableId};
use crate::signature::Primitive;
use crate::tree::SyntaxId;
use crate::{Constant, Diagnostic, Program};

/// How a pass abstracts values.
pub trait ValueDomain: Sized {
    /// What is known of one value.
    type Value: Lattice;

    /// What errors call the analysis.
    const NAME: &'static str;

    /// A value whose making is not seen, such as an argument that unknown code passes.
    fn unknown() -> Self::Value;

    /// A constant.
    fn constant(_constant: &Constant) -> Self::Value {
        Self::unknown()
    }

    /// The result of a pure primitive.
    fn compute(_program: &Program, _primitive: &Primitive, args: &[Self::Value]) -> Self::Value {
        Self::opaque(args)
    }

    /// A value from outside the program.
    fn input() -> Self::Value {
        Self::unknown()
    }

    /// The result of a heap operation or a call that is not followed, given its operands.
    fn opaque(_args: &[Self::Value]) -> Self::Value {
        Self::unknown()
    }

    /// Whether `value` can be `constant`. A branch that needs it to be is otherwise not taken.
    fn may_be(_value: &Self::Value, _constant: &Constant) -> bool {
        true
    }

    /// Narrows `store` by what the branch `edge` says, which [`Cfg::condition`] spells out.
    /// Returns `false` if the branch cannot be taken.
    fn assume(_store: &mut Store<Self>, _cfg: &Cfg, _edge: Edge) -> bool {
        true
    }

    /// Corrects `value`, which `effect` has been found to give. This is where a domain says that some
    /// call is special. It is asked only by [`for_each_effect`] and [`FileValues::with`].
    fn refine(&self, _cfg: &Cfg, _effect: Effect, _store: &Store<Self>, _value: &mut Self::Value) {}

    /// Like [`refine`](Self::refine), for a parameter at the start of its function.
    fn refine_parameter(&self, _cfg: &Cfg, _parameter: VariableId, _value: &mut Self::Value) {}

    /// The trace that `value` holds. It gets a step at each assignment, call and store on its way.
    fn trace(_value: &mut Self::Value) -> Option<&mut Trace> {
        None
    }
}

/// Follows values of the domain `D` through one function.
///
/// On a graph that [`Pass::run_file`](crate::pass::Pass::run_file) hands to a pass, it follows them
/// across calls too. On one of [`CallGraph::graphs`](crate::calls::CallGraph::graphs) it knows only
/// what each call may write and whether it returns; [`FileValues`] adds the rest.
pub struct ValueAnalysis<'a, D> {
    cfg: &'a Cfg<'a>,
    domain: PhantomData<D>,
}

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Solves the analysis on `cfg`.
    pub fn solve(cfg: &'a Cfg<'a>) -> Result<Solution<'a, Self>, Diagnostic> {
        solve(cfg, Self::new(cfg))
    }

    /// The analysis on `cfg`, to be a part of a larger one.
    pub fn new(cfg: &'a Cfg<'a>) -> Self {
        ValueAnalysis { cfg, domain: PhantomData }
    }

    /// What [`Solution::reads`] would give, found with less work.
    pub fn reads(&self) -> Result<ReadValues<D::Value>, Diagnostic> {
        let mut reads = Reads::of(self.cfg);
        watch(
            self.cfg,
            self,
            #[inline(always)]
            |point, store| {
                if let Point::Effect(Effect {
                    action: Action::Read { name, variable, .. }, ..
                }) = point
                {
                    reads.note(name, store.variable(variable));
                }
            },
        )?;
        Ok(reads.into_pairs())
    }

    /// Gives `result`, which the latest effect set, the value `value`.
    #[inline(always)]
    pub fn set_result(&self, store: &mut Store<'a, D>, result: Temp, value: D::Value) {
        if self.cfg.blocks().is_lasting(result) {
            store.lasting.set(result, value);
        } else {
            store.set_fleeting(result, value);
        }
    }
}

impl<'a, D: ValueDomain> Analysis for ValueAnalysis<'a, D> {
    type State = Store<'a, D>;

    const NAME: &'static str = D::NAME;

    fn boundary(&self) -> Store<'a, D> {
        if let Some(store) = compat::boundary(self.cfg) {
            return store;
        }
        let mut store = Store::unknown(self.cfg);
        for &variable in &self.cfg.function().variables {
            if let Initial::Default(constant) =
                &self.cfg.program().names().variable(variable).initial
            {
                store.set_variable(variable, D::constant(constant));
            }
        }
        store
    }

    #[inline(always)]
    fn effect(&self, store: &mut Store<'a, D>, effect: Effect) {
        store.is_stopped = false;
        let latest = store.latest.take();
        if !store.heap.is_empty() {
            self.follow_holders(store, effect);
        }
        let is_external =
            |variable| self.cfg.program().names().variable(variable).initial == Initial::External;
        let (result, mut value) = match effect.action {
            Action::Write { name, variable, value, .. } => {
                let mut value = store.own_value(value);
                store.raised = None;
                let message =
                    || format!("it is stored in `{}`", self.cfg.program().variable_name(variable));
                store.visit.iter().for_each(|visit| visit.step(&mut value, name, message));
                if is_external(variable) {
                    return self.write_external(store, effect, variable, &value);
                }
                store.visit.iter().for_each(|visit| visit.writes(name, variable, &value));
                return store.set_variable(variable, value);
            }
            Action::Read { name, variable, result, .. } => {
                let value = match is_external(variable) {
                    true => self.read_external(store, variable),
                    false => store.variables.get(variable).clone(),
                };
                store
                    .visit
                    .iter()
                    .filter(|_| !store.is_stopped)
                    .for_each(|visit| visit.reads(name, &value));
                (result, value)
            }
            Action::Copy { value, result } => {
                store.latest = latest;
                match (value, &store.raised) {
                    (Operand::Unknown, Some(raised)) => (result, (**raised).clone()),
                    _ => (result, store.own_value(value)),
                }
            }
            Action::Compute(pure) => {
                let compute = |args: &[_]| D::compute(self.cfg.program(), pure.primitive, args);
                let mut value = store.with_operands(pure.args, compute);
                let given = self
                    .indirect(store, effect)
                    .and_then(|given| indirect::notable::<D>(&given.value));
                given.iter().for_each(|given| _ = value.join(given));
                (pure.result, value)
            }
            Action::Input(input) => (input.result, D::input()),
            Action::Output(output) => (output.result, D::unknown()),
            Action::Heap(heap) => (heap.result, self.heap(store, effect, heap, latest)),
            Action::Call { result, .. } => (result, self.call(store, effect, latest)),
        };
        if let (Some(operation), Some(_)) = (effect.operation(), &self.cfg.calls) {
            store.is_stopped |= operation.primitive.never_returns;
            if let (Some(visit), Some(made)) = (&*store.visit, self.cfg.function_made_by(operation))
            {
                let last =
                    operation.args.last().map_or_else(D::unknown, |last| store.operand(last));
                visit.makes(made, &store.variables, Some((operation, last)));
            }
        }
        if let Some(domain) = store.visit.as_ref().and_then(|visit| visit.domain()) {
            domain.refine(self.cfg, effect, store, &mut value);
            if let Some(latest) = store.latest.as_mut().filter(|latest| latest.temp == result) {
                latest.results.replace_first(value.clone());
            }
        }
        self.set_result(store, result, value);
    }

    #[inline]
    fn goes_on(&self, store: &Store<'a, D>, _: Effect) -> bool {
        !store.is_stopped
    }

    #[inline]
    fn edge(&self, store: &mut Store<'a, D>, edge: Edge) -> bool {
        if edge
            .guard
            .is_some_and(|guard| !D::may_be(&store.own_value(&guard.value), &guard.expected))
        {
            return false;
        }
        store.fleeting.clear();
        store.heap.leave_by(edge);
        (store.latest, store.is_stopped) = (None, false);
        if edge.guard.is_some() && !D::assume(store, self.cfg, edge) {
            return false;
        }
        if let Some(visit) = store.visit.as_ref().filter(|_| edge.to == self.cfg.exit()) {
            visit.ends(store, edge);
        }
        true
    }

    fn top(&self) -> Option<Store<'a, D>> {
        D::unknown().is_top().then(|| Store::unknown(self.cfg))
    }
}

impl<'a, D: ValueDomain> Solution<'a, ValueAnalysis<'a, D>> {
    /// Each read that the programmer wrote in this function, with its value over all paths, or
    /// `None` if it is never reached.
    pub fn reads(&self) -> Vec<(SyntaxId, Option<D::Value>)> {
        let mut reads = Reads::of(self.cfg);
        self.for_each_effect(|effect, store| {
            if let Action::Read { name, variable, .. } = effect.action {
                reads.note(name, store.variable(variable));
            }
        });
        reads.into_pairs()
    }
}
