//! What a visit takes from the tables, and adds to them, for objects and for flows that no effect shows.

use super::{Parameters, Visit};
use crate::cfg::Effect;
use crate::lattice::Lattice;
use crate::links::{FieldId, FrameId, ObjectId};
use crate::tree::SyntaxId;
use crate::values::ValueDomain;
use crate::values::indirect::notable;
use crate::values::results::Results;
use crate::values::search::Ending;
use crate::values::tables::Cell;

impl<D: ValueDomain> Visit<'_, D> {
    /// All that has been seen to be stored where a read of `field` finds it.
    pub fn stored(&self, field: FieldId) -> Option<D::Value> {
        let mut value = self.read_cell(Cell::Field(field));
        if let Some(mixed) = self.search.frames.field(field).mixed_with {
            value.join(&self.read_cell(Cell::Field(mixed)));
        }
        let is_muted = |value: &D::Value| {
            self.muted.contains(&self.object_of(field)) && notable::<D>(value).is_some()
        };
        value.map(|value| if is_muted(&value) { D::unknown() } else { value })
    }

    /// Notes that `value` is stored in `field`.
    pub fn stores(&self, field: FieldId, value: &D::Value) {
        for id in std::iter::once(field).chain(self.search.frames.field(field).part_of) {
            let field = self.search.frames.field(id);
            if field.is_read && (!field.is_open || notable::<D>(value).is_some()) {
                self.add_to_cell(Cell::Field(id), value);
            }
        }
        self.contains(self.object_of(field), value);
    }

    pub fn domain(&self) -> Option<&D> {
        self.search.domain.as_ref()
    }

    /// Whether a call may fail where no edge shows it.
    pub fn fails_without_edges(&self) -> bool {
        let primitives = self.cfg.program().signature().primitives();
        self.cfg.pools.uncaught.is_empty()
            && primitives.iter().all(|primitive| primitive.exits.is_empty())
    }

    pub fn has_flows(&self) -> bool {
        !self.search.frames.objects.is_empty()
    }

    pub fn object_of(&self, field: FieldId) -> ObjectId {
        self.search.frames.field(field).object
    }

    pub fn contents(&self, object: ObjectId) -> Option<D::Value> {
        self.read_cell(Cell::Contents(object)).filter(|_| !self.muted.contains(&object))
    }

    pub fn contains(&self, object: ObjectId, value: &D::Value) {
        self.add_notable(Cell::Contents(object), value);
    }

    /// Notes that `frame` is given `value`, which no parameter takes.
    pub fn hands(&self, frame: FrameId, value: &D::Value) {
        self.add_notable(Cell::Handed(frame), value);
    }

    pub fn handed(&self) -> impl Iterator<Item = D::Value> {
        self.frames.iter().filter_map(|&frame| self.read_cell(Cell::Handed(frame)))
    }

    #[inline]
    fn add_notable(&self, cell: Cell, value: &D::Value) {
        if let Some(value) = notable::<D>(value).filter(|_| self.has_flows()) {
            self.add_to_cell(cell, &value);
        }
    }

    /// Notes that the function may end by raising `value`.
    pub fn raises(&self, value: &D::Value) {
        self.ending.borrow_mut().raised.join(&notable::<D>(value));
    }

    /// Adds a step to the trace of `value`, if it has one.
    #[inline]
    pub fn step(&self, value: &mut D::Value, place: SyntaxId, message: impl FnOnce() -> String) {
        if let Some(trace) = D::trace(value) {
            trace.extend(self.cfg, place, &message());
        }
    }

    /// Adds the step of a store by `effect` to the trace of `value`.
    #[inline]
    pub fn stores_at(&self, value: &mut D::Value, effect: Effect) {
        self.step(value, effect.origin, || "it is stored in an object".to_owned());
    }

    /// How the call of `callee` by `effect` ends.
    pub(super) fn enter(
        &self,
        effect: Effect,
        callee: FrameId,
        mut args: Parameters<D::Value>,
        matters: bool,
    ) -> Ending<D::Value> {
        let name = || &self.cfg_of(callee).function().name;
        args.iter_mut().for_each(|arg| {
            self.step(arg, effect.origin, || format!("it is passed to `{}`", name()))
        });
        let mut ending = self.search.call(self.manner, callee, args, matters);
        for result in ending.results.iter_mut().flat_map(Results::values_mut) {
            self.step(result, effect.origin, || format!("`{}` gives it", name()));
        }
        ending
    }

    /// What `callee` gives or raises, when a library or an operation calls it, or it runs later.
    pub fn calls_back(
        &self,
        effect: Effect,
        callee: FrameId,
        args: Parameters<D::Value>,
    ) -> Option<D::Value> {
        let Ending { results, mut raised, .. } = self.enter(effect, callee, args, true);
        raised.join(&results.and_then(|results| notable::<D>(&results.any())));
        raised
    }
}
