//! Follows values where no effect shows them go: see [`Flows`](crate::links::Flows).
//!
//! All this only adds to values that are unknown anyway, so it deals with those that are *notable*,
//! which the unknown value does not cover.

use smallvec::{SmallVec, smallvec};

use super::store::Store;
use super::visit::Visit;
use super::{ValueAnalysis, ValueDomain};
use crate::cfg::{Effect, Operand};
use crate::lattice::Lattice;
use crate::links::{Held, ObjectId};

/// `value` with the unknown value, if that is more than the unknown value.
#[inline]
pub(super) fn notable<D: ValueDomain>(value: &D::Value) -> Option<D::Value> {
    let mut joined = D::unknown();
    joined.join(value).then_some(joined)
}

/// What an effect gives by its [`Indirect`](crate::links::Indirect).
pub(super) struct Given<V> {
    pub value: V,
    /// Whether it can give nothing else that is not followed.
    pub is_all: bool,
}

impl<'a, D: ValueDomain> Store<'a, D> {
    /// The visit, if it follows indirect flows.
    #[inline]
    pub(super) fn tracker(&self) -> Option<&Visit<'a, D>> {
        self.visit.as_deref().filter(|visit| !D::unknown().is_top() && visit.has_flows())
    }

    /// Adds to `value` what the records in `operand` hold at any depth, and its instances themselves.
    pub(super) fn add_contents(
        &self,
        value: &mut D::Value,
        operand: &Operand,
        enters_instances: bool,
    ) {
        let (Some(visit), Some(temp), Some(links)) = (self.tracker(), operand.temp(), self.links)
        else {
            return;
        };
        for object in self.frames().flat_map(|frame| frame.flows.held(temp)) {
            let is_entered = match links.frames.objects[object.index()] {
                Held::Instance => enters_instances,
                ref other => matches!(other, Held::Record),
            };
            if let Some(contents) = is_entered.then(|| visit.contents(object)).flatten() {
                value.join(&contents);
            }
        }
    }

    /// Notes that `object` now holds what the records in `operand` do.
    pub(super) fn nest(&self, object: ObjectId, operand: &Operand) {
        if let Some(visit) = self.tracker() {
            let mut value = D::unknown();
            self.add_contents(&mut value, operand, false);
            visit.contains(object, &value);
        }
    }

    /// Notes that `value` is raised. Where failures have no edges, it leaves the function at once.
    #[inline]
    pub(super) fn raise(&mut self, value: Option<D::Value>) {
        if let (Some(value), Some(visit)) = (value.as_ref().and_then(notable::<D>), self.tracker())
        {
            if !visit.has_edges_for_failures() {
                visit.raises(&value);
            }
            self.raised = Some(Box::new(value));
        }
    }
}

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Does what models, hooks and the binding of arguments make `effect` do.
    pub(super) fn indirect(&self, store: &Store<'a, D>, effect: Effect) -> Option<Given<D::Value>> {
        let (visit, result) = (store.tracker()?, effect.result()?);
        let mut given: Option<Given<D::Value>> = None;
        for indirect in store.frames().filter_map(|frame| frame.flows.indirect(result)) {
            let is_key =
                |position: usize| position < 8 && indirect.modelled.keys >> position & 1 == 1;
            let operands =
                || effect.operands().iter().enumerate().filter(|(position, _)| !is_key(*position));
            let mut inputs: SmallVec<[_; 4]> =
                operands().map(|(_, operand)| store.own_value(operand)).collect();
            inputs.extend(indirect.reads.iter().filter_map(|&field| visit.stored(field)));
            let input = D::opaque(&inputs);
            let is_direct = indirect.callees.is_empty() || indirect.modelled.passes_on;
            let mut value = if is_direct { input.clone() } else { D::unknown() };
            for &(callee, has_receiver) in &indirect.callees {
                let mut parameters: SmallVec<_> =
                    smallvec![input.clone(); visit.cfg_of(callee).function().parameters.len()];
                if has_receiver {
                    let given = D::opaque(inputs.get(1..).unwrap_or_default());
                    parameters.fill(given);
                    parameters
                        .first_mut()
                        .into_iter()
                        .for_each(|receiver| *receiver = D::unknown());
                }
                visit.hands(callee, &input);
                visit
                    .calls_back(effect, callee, parameters)
                    .iter()
                    .for_each(|given| _ = value.join(given));
            }
            let mut stored = value.clone();
            visit.stores_at(&mut stored, effect);
            for &field in &indirect.writes {
                visit.stores(field, &stored);
                operands()
                    .skip(1)
                    .for_each(|(_, operand)| store.nest(visit.object_of(field), operand));
            }
            if indirect.modelled.yields {
                visit.raises(&store.with_operands(effect.operands(), D::opaque));
            }
            let is_all = indirect.modelled.gives_part && !indirect.modelled.gives_unknown;
            match &mut given {
                Some(known) => {
                    (_, known.is_all) = (known.value.join(&value), known.is_all && is_all)
                }
                None => given = Some(Given { value, is_all }),
            }
        }
        given
    }
}
