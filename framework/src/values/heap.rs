//! What is known at one point of the latest values of fields.
//!
//! ```text
//! p = {x: 3;};  p.x = 4;  print(p.x);
//! ```
//!
//! Over the whole run, `p.x` is 3 or 4. To know better, a store must replace the old value. It does so
//! where the object is certain: where a run has just one such object, or where `p` is a *holder* of the
//! newest object from its place. That object is *fresh* until another function can reach it, and so
//! long no call changes it.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::cfg::{Edge, EffectId, Operand, Temp};
use crate::lattice::{Flat, Lattice, SharedMap};
use crate::links::{FieldId, Frame, Frames, Keeping, Making, ObjectId, Writing};
use crate::names::VariableId;
use crate::signature::ConstructorKind;
use crate::tree::SyntaxId;

/// The latest value of a field.
#[derive(Clone, PartialEq)]
pub(super) enum Known<V> {
    Is(V),
    Forgotten,
}

impl<V: Lattice> Known<V> {
    fn merge(&mut self, other: &Self, merge: fn(&mut V, &V) -> bool) -> bool {
        match (&mut *self, other) {
            (Known::Forgotten, _) => false,
            (Known::Is(value), Known::Is(other)) => merge(value, other),
            (Known::Is(_), Known::Forgotten) => {
                *self = Known::Forgotten;
                true
            }
        }
    }
}

impl<V: Lattice> Lattice for Known<V> {
    fn join(&mut self, other: &Self) -> bool {
        self.merge(other, V::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.merge(other, V::widen)
    }

    fn is_top(&self) -> bool {
        matches!(self, Known::Forgotten)
    }
}

/// The object that an effect has made. No path that first gets to the effect has such a holder, so
/// in a loop the holders of older objects are lost where paths join.
type Held = Flat<(ObjectId, EffectId)>;

#[derive(Clone, PartialEq)]
struct Parts<V> {
    variables: SharedMap<VariableId, Held>,
    temps: SharedMap<Temp, Held>,
    /// Which copy of its effect has made the newest object.
    newest: SharedMap<ObjectId, Flat<EffectId>>,
    is_published: SharedMap<ObjectId, bool>,
    /// These three are of the newest objects. The first holds only while they are fresh.
    fresh: SharedMap<FieldId, Known<V>>,
    private: SharedMap<FieldId, Known<V>>,
    exposed: SharedMap<FieldId, Known<V>>,
}

impl<V: Lattice> Parts<V> {
    fn new() -> Self {
        let forgotten = SharedMap::filled(Known::Forgotten);
        Parts {
            variables: SharedMap::filled(Flat::Top),
            temps: SharedMap::filled(Flat::Top),
            newest: SharedMap::filled(Flat::Top),
            is_published: SharedMap::filled(true),
            fresh: forgotten.clone(),
            private: forgotten.clone(),
            exposed: forgotten,
        }
    }

    fn merge(&mut self, other: &Self, widens: bool) -> bool {
        let merge = if widens { SharedMap::widen } else { SharedMap::join };
        self.variables.join(&other.variables)
            | self.temps.join(&other.temps)
            | self.newest.join(&other.newest)
            | self.is_published.join(&other.is_published)
            | merge(&mut self.fresh, &other.fresh)
            | merge(&mut self.private, &other.private)
            | merge(&mut self.exposed, &other.exposed)
    }

    fn kept(&mut self, keeping: Keeping) -> Option<&mut SharedMap<FieldId, Known<V>>> {
        match keeping {
            Keeping::Not => None,
            Keeping::Exposed => Some(&mut self.exposed),
            Keeping::Private => Some(&mut self.private),
        }
    }

    fn replace(&mut self, frames: &Frames, field: FieldId, known: Known<V>) {
        let is_fresh = !self.is_published.get(frames.field(field).object);
        // A value that equals the old one may still have another trace.
        let set = |map: &mut SharedMap<_, _>, known: Known<V>| {
            if *map.get(field) == known {
                map.set(field, Known::Forgotten);
            }
            map.set(field, known);
        };
        set(&mut self.fresh, if is_fresh { known.clone() } else { Known::Forgotten });
        if let Some(kept) = self.kept(frames.field(field).keeping) {
            set(kept, known);
        }
    }

    fn add(&mut self, field: FieldId, value: &V) {
        for map in [&mut self.fresh, &mut self.private, &mut self.exposed] {
            if let Known::Is(known) = map.get(field) {
                let mut joined = known.clone();
                joined.join(value);
                map.set(field, Known::Is(joined));
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Heap<'a, V> {
    /// The one frame that the store is of. If it is of several or none, nothing is known here.
    frame: Option<(&'a Frames, &'a Frame)>,
    /// Absent while nothing is known.
    parts: Option<Rc<Parts<V>>>,
    /// The fields that the latest store or call has replaced. If its construct fails, it has not.
    replaced: Option<Box<(SyntaxId, SmallVec<[FieldId; 4]>)>>,
}

impl<'a, V: Lattice> Heap<'a, V> {
    pub fn of(frame: Option<(&'a Frames, &'a Frame)>) -> Self {
        Heap { frame, parts: None, replaced: None }
    }

    #[inline]
    pub fn frame(&self) -> Option<&'a Frame> {
        self.frame.map(|(_, frame)| frame)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.parts.is_none()
    }

    fn parts(&mut self) -> &mut Parts<V> {
        Rc::make_mut(self.parts.get_or_insert_with(|| Rc::new(Parts::new())))
    }

    fn held(&self, operand: &Operand) -> Held {
        self.parts
            .as_ref()
            .zip(operand.temp())
            .map_or(Flat::Top, |(parts, temp)| *parts.temps.get(temp))
    }

    /// The place whose newest object `operand` is sure to be.
    pub fn holder(&self, operand: &Operand) -> Option<ObjectId> {
        let &(object, effect) = self.held(operand).exactly()?;
        (self.parts.as_ref()?.newest.get(object).exactly() == Some(&effect)).then_some(object)
    }

    pub fn copy(&mut self, from: &Operand, to: Temp) {
        self.hold(to, self.held(from));
    }

    pub fn read_variable(&mut self, variable: VariableId, result: Temp) {
        let held = self.parts.as_ref().map_or(Flat::Top, |parts| *parts.variables.get(variable));
        self.hold(result, held);
    }

    fn hold(&mut self, temp: Temp, held: Held) {
        if self.held(&Operand::Temp(temp)) != held {
            self.parts().temps.set(temp, held);
        }
    }

    /// Nothing else may write `variable`.
    pub fn write_variable(&mut self, variable: VariableId, value: &Operand) {
        let held = self.held(value);
        if self.parts.as_ref().is_some_and(|parts| *parts.variables.get(variable) != held) {
            self.parts().variables.set(variable, held);
        }
    }

    /// Notes that other functions may now reach what `operands` hold.
    pub fn publish(&mut self, operands: &[Operand]) {
        let Some(frame) = self.frame() else { return };
        for object in
            operands.iter().filter_map(Operand::temp).flat_map(|temp| frame.may_hold(temp))
        {
            if self.parts.as_ref().is_some_and(|parts| !parts.is_published.get(object)) {
                self.parts().is_published.set(object, true);
            }
        }
    }

    /// The latest value of `field`, if that is known. `is_newest` says that the object is.
    pub fn latest(&self, field: FieldId, is_newest: bool) -> Option<&V> {
        let (parts, declared) = (self.parts.as_ref()?, self.frame?.0.field(field));
        let is_fresh = !parts.is_published.get(declared.object);
        let maps = [is_fresh.then_some(&parts.fresh), Some(&parts.private), Some(&parts.exposed)];
        let mut maps = maps.into_iter().flatten().filter(|_| is_newest || declared.is_single);
        maps.find_map(|map| if let Known::Is(value) = map.get(field) { Some(value) } else { None })
    }

    /// `values` are those of the making's stores, and `missing` is what a field reads as without one.
    pub fn make(
        &mut self,
        making: &Making,
        (effect, result): (EffectId, Temp),
        values: &[V],
        missing: Known<V>,
    ) {
        let Some((frames, _)) = self.frame.filter(|_| !making.followed.is_empty()) else { return };
        let parts = self.parts();
        parts.temps.set(result, Flat::Exactly((making.object, effect)));
        parts.newest.set(making.object, Flat::Exactly(effect));
        parts.is_published.set(making.object, !making.starts_fresh);
        for &field in &making.followed {
            let known = if Some(field) == making.whole {
                let mut all = None;
                values.iter().for_each(|value| _ = all.join(&Some(value.clone())));
                all.map_or(Known::Forgotten, Known::Is)
            } else if making.is_exact && !frames.field(field).is_initial {
                missing.clone()
            } else {
                Known::Forgotten
            };
            parts.replace(frames, field, known);
        }
        for (&(_, field), value) in making.stores.iter().zip(values).filter(|_| making.is_exact) {
            if frames.field(field).is_followed {
                parts.replace(frames, field, Known::Is(value.clone()));
            }
        }
    }

    pub fn store(
        &mut self,
        writing: &Writing,
        holder: Option<ObjectId>,
        value: &V,
        origin: SyntaxId,
    ) {
        let Some((frames, _)) = self.frame else { return };
        let is_hit =
            |field: &&FieldId| holder.is_none_or(|object| frames.field(**field).object == object);
        let is_sole = matches!(writing.fields[..], [only] if !writing.is_open && frames.field(only).is_single);
        for &field in writing.fields.iter().filter(is_hit) {
            if writing.is_keyed && (holder.is_some() || is_sole) {
                self.replace(field, Known::Is(value.clone()), origin);
            } else {
                self.add(field, value);
            }
            frames.field(field).part_of.into_iter().for_each(|whole| self.add(whole, value));
        }
        writing.blurred.iter().filter(is_hit).for_each(|&field| self.add(field, value));
    }

    fn add(&mut self, field: FieldId, value: &V) {
        if self.latest(field, true).is_some() {
            self.parts().add(field, value);
        }
    }

    /// Gives `field` of the newest object the value `known`, unless the construct `origin` fails.
    pub fn replace(&mut self, field: FieldId, known: Known<V>, origin: SyntaxId) {
        let Some((frames, _)) = self.frame else { return };
        let is_kept = frames.field(field).keeping != Keeping::Not;
        if frames.field(field).is_followed && (is_kept || !self.is_empty()) {
            self.parts().replace(frames, field, known);
            match &mut self.replaced {
                Some(replaced) if replaced.0 == origin => replaced.1.push(field),
                other => *other = Some(Box::new((origin, [field][..].into()))),
            }
        }
    }

    /// Does what unknown code can.
    #[inline]
    pub fn forget_exposed(&mut self) {
        if let (Some(parts), Some(frame)) = (&self.parts, self.frame()) {
            if !parts.exposed.is_filled() {
                self.parts().exposed = SharedMap::filled(Known::Forgotten);
            }
            if frame.may_be_suspended {
                self.forget_private(None);
            }
        }
    }

    /// Forgets `fields`, or else all private ones.
    pub fn forget_private(&mut self, fields: Option<&[FieldId]>) {
        if self.parts.as_ref().is_some_and(|parts| !parts.private.is_filled()) {
            match fields {
                Some(fields) => fields
                    .iter()
                    .for_each(|&field| self.parts().private.set(field, Known::Forgotten)),
                None => self.parts().private = SharedMap::filled(Known::Forgotten),
            }
        }
    }

    #[inline]
    pub fn leave_by(&mut self, edge: Edge) {
        if let (Some(replaced), Some((frames, _))) = (self.replaced.take(), self.frame)
            && edge.origin == Some(replaced.0)
            && edge.result.is_some_and(|result| result.kind == ConstructorKind::Exit)
        {
            replaced
                .1
                .into_iter()
                .for_each(|field| self.parts().replace(frames, field, Known::Forgotten));
        }
    }

    fn merge(&mut self, other: &Self, widens: bool) -> bool {
        match (&mut self.parts, &other.parts) {
            (None, _) => false,
            (Some(_), None) => self.parts.take().is_some(),
            (Some(parts), Some(other)) => {
                !Rc::ptr_eq(parts, other) && Rc::make_mut(parts).merge(other, widens)
            }
        }
    }
}

impl<V: PartialEq> PartialEq for Heap<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl<V: Lattice> Lattice for Heap<'_, V> {
    fn join(&mut self, other: &Self) -> bool {
        self.merge(other, false)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.merge(other, true)
    }
}
