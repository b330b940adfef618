//! The state of an analysis of values.

use std::panic::AssertUnwindSafe;
use std::rc::Rc;

use smallvec::SmallVec;

use super::ValueDomain;
use super::heap::Heap;
use super::results::Results;
use super::visit::Visit;
use crate::cfg::{Cfg, Operand, Temp};
use crate::lattice::{Lattice, SharedMap, Variables};
use crate::links::{Calls, Frame};
use crate::names::VariableId;

/// The values of the variables, temporaries and fields at one point.
pub struct Store<'a, D: ValueDomain> {
    pub(super) variables: Variables<'a, D::Value>,
    pub(super) lasting: SharedMap<Temp, D::Value>,
    /// The temporaries that die with the current block, sorted. Unknown ones are left out.
    pub(super) fleeting: Vec<(Temp, D::Value)>,
    pub(super) heap: Heap<'a, D::Value>,
    pub(super) links: Option<&'a Calls>,
    /// Ties the store to its project, if values cross calls. It is kept here and not in the analysis,
    /// which may be sent to another thread as values may not. A panic leaves its tables sound.
    pub(super) visit: AssertUnwindSafe<Option<Rc<Visit<'a, D>>>>,
    /// What the call that has just been made gives, if that can be several values.
    pub(super) latest: Option<Latest<D>>,
    /// What is being raised, or what an operation with several results has given, if that is
    /// [notable](super::indirect).
    pub(super) raised: Option<Box<D::Value>>,
    /// Whether the latest effect does not end in the normal way.
    pub(super) is_stopped: bool,
    /// Whether some path has not yet said what the function's several results are.
    pub(super) may_lack_results: bool,
}

pub(super) struct Latest<D: ValueDomain> {
    /// The temporary that stands for them.
    pub temp: Temp,
    pub results: Box<Results<D::Value>>,
    /// How many of them have been asked for.
    pub taken: usize,
}

impl<'a, D: ValueDomain> Store<'a, D> {
    pub(super) fn unknown(cfg: &'a Cfg<'a>) -> Self {
        let links = cfg.calls.as_deref();
        let only_frame = links.and_then(|Calls { frames, file, .. }| {
            match frames.copies[frames.plain(*file, cfg.function_id()).index()][..] {
                [only] => Some((&**frames, frames.frame(only))),
                _ => None,
            }
        });
        Store {
            heap: Heap::of(only_frame),
            links,
            variables: Variables::for_call_writes(cfg, D::unknown()),
            lasting: SharedMap::filled(D::unknown()),
            fleeting: Vec::new(),
            visit: AssertUnwindSafe(None),
            latest: None,
            raised: None,
            is_stopped: false,
            may_lack_results: true,
        }
    }

    /// The value of `variable`.
    #[inline]
    pub fn variable(&self, variable: VariableId) -> &D::Value {
        let pinned = self.visit.as_ref().and_then(|visit| visit.pinned(variable));
        pinned.unwrap_or_else(|| self.variables.get(variable))
    }

    /// The frames that the store is of.
    #[inline]
    pub(super) fn frames(&self) -> impl Iterator<Item = &'a Frame> + use<'a, D> {
        let several = self.visit.as_ref().filter(|_| self.heap.frame().is_none());
        let several = several.map(|visit| visit.frames().collect::<Vec<_>>());
        self.heap.frame().into_iter().chain(several.into_iter().flatten())
    }

    /// Gives `variable` the value `value`.
    #[inline]
    pub fn set_variable(&mut self, variable: VariableId, value: D::Value) {
        assign::<D>(&mut self.variables, variable, value);
    }

    /// The values of all variables.
    pub fn variables(&self) -> &Variables<'a, D::Value> {
        &self.variables
    }

    /// The value of an operand of the effect or the guard at this point. In the closed world, that of
    /// an object is joined with what it holds.
    #[inline]
    pub fn operand(&self, operand: &Operand) -> D::Value {
        let mut value = self.own_value(operand);
        if !D::unknown().is_top() {
            self.add_contents(&mut value, operand, true);
        }
        value
    }

    #[inline]
    pub(super) fn own_value(&self, operand: &Operand) -> D::Value {
        match operand {
            Operand::Temp(temp) => match self.find_fleeting(*temp) {
                Ok(index) => self.fleeting[index].1.clone(),
                Err(_) => self.lasting.get(*temp).clone(),
            },
            Operand::Constant(constant) => D::constant(constant),
            Operand::Syntax(_) | Operand::Unknown => D::unknown(),
        }
    }

    /// Gives the values of `operands` to `take`. A few need no more room than the stack.
    #[inline]
    pub(super) fn with_operands<T>(
        &self,
        operands: &[Operand],
        take: impl FnOnce(&[D::Value]) -> T,
    ) -> T {
        match operands {
            [only] => take(&[self.operand(only)]),
            [left, right] => take(&[self.operand(left), self.operand(right)]),
            _ => take(
                &operands.iter().map(|operand| self.operand(operand)).collect::<SmallVec<[_; 4]>>(),
            ),
        }
    }

    #[inline]
    fn find_fleeting(&self, temp: Temp) -> Result<usize, usize> {
        match self.fleeting.last() {
            Some(last) if last.0 == temp => Ok(self.fleeting.len() - 1),
            Some(last) if last.0 > temp => match self.fleeting.iter().nth_back(1) {
                Some(before) if before.0 == temp => Ok(self.fleeting.len() - 2),
                Some(before) if before.0 > temp => {
                    self.fleeting.binary_search_by_key(&temp, |entry| entry.0)
                }
                _ => Err(self.fleeting.len() - 1),
            },
            _ => Err(self.fleeting.len()),
        }
    }

    #[inline(always)]
    pub(super) fn set_fleeting(&mut self, temp: Temp, value: D::Value) {
        // Most temporaries are new, and nothing is known of them.
        if self.fleeting.last().is_some_and(|last| last.0 >= temp) || value != *self.lasting.usual()
        {
            self.keep_fleeting(temp, value);
        }
    }

    fn keep_fleeting(&mut self, temp: Temp, value: D::Value) {
        match self.find_fleeting(temp) {
            Ok(index) => self.fleeting[index].1 = value,
            Err(_) if value == *self.lasting.usual() => {}
            Err(index) if index == self.fleeting.len() => self.fleeting.push((temp, value)),
            Err(index) => self.fleeting.insert(index, (temp, value)),
        }
    }
}

/// Gives `variable` the value `value` and its trace. Traces are all equal, so a map would keep the old one.
#[inline]
pub(super) fn assign<D: ValueDomain>(
    variables: &mut Variables<D::Value>,
    variable: VariableId,
    mut value: D::Value,
) {
    if D::trace(&mut value).is_some() {
        variables.set(variable, D::unknown());
    }
    variables.set(variable, value);
}

impl<D: ValueDomain> Clone for Store<'_, D> {
    #[inline]
    fn clone(&self) -> Self {
        Store {
            variables: self.variables.clone(),
            lasting: self.lasting.clone(),
            fleeting: self.fleeting.clone(),
            heap: self.heap.clone(),
            raised: self.raised.clone(),
            visit: AssertUnwindSafe(self.visit.0.clone()),
            latest: self
                .latest
                .as_ref()
                .map(|latest| Latest { results: latest.results.clone(), ..*latest }),
            ..*self
        }
    }
}

impl<D: ValueDomain> PartialEq for Store<'_, D> {
    fn eq(&self, other: &Self) -> bool {
        self.variables == other.variables
            && self.lasting == other.lasting
            && self.fleeting == other.fleeting
            && self.heap == other.heap
            && self.raised == other.raised
            && self.may_lack_results == other.may_lack_results
    }
}

/// Stores meet only where blocks start, so no fleeting temporary takes part.
impl<D: ValueDomain> Lattice for Store<'_, D> {
    fn join(&mut self, other: &Self) -> bool {
        self.variables.join(&other.variables)
            | self.lasting.join(&other.lasting)
            | self.heap.join(&other.heap)
            | merge_boxed(&mut self.raised, &other.raised, Lattice::join)
            | self.may_lack_results.join(&other.may_lack_results)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.variables.widen(&other.variables)
            | self.lasting.widen(&other.lasting)
            | self.heap.widen(&other.heap)
            | merge_boxed(&mut self.raised, &other.raised, Lattice::widen)
            | self.may_lack_results.join(&other.may_lack_results)
    }
}

#[inline]
fn merge_boxed<V: Clone>(
    known: &mut Option<Box<V>>,
    other: &Option<Box<V>>,
    merge: fn(&mut V, &V) -> bool,
) -> bool {
    match (known, other) {
        (_, None) => false,
        (Some(known), Some(other)) => merge(known, other),
        (known, Some(other)) => known.replace(other.clone()).is_none(),
    }
}
