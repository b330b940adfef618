//! Finds the [`Flows`](crate::links::Flows) of each frame.

use rustc_hash::FxHashSet;

use super::linker::Linker;
use super::network::{Marks, Place};
use super::objects::Kind;
use crate::cfg::Temp;
use crate::links::{FieldId, Frame, FrameId, Held, Indirect, MOST_ALIKE, Modelled, ObjectId};
use crate::names::Passing;

/// An effect, by its frame and its result.
pub(super) type Cause = Option<(FrameId, Temp)>;

/// One of the things that make up an [`Indirect`].
enum Deed {
    Reads(FieldId),
    Writes(FieldId),
    Calls(FrameId, bool),
    CallsUnknown,
    Models(Modelled),
}

impl Linker<'_> {
    pub fn held_objects(&self) -> Vec<Held> {
        let held = |kind| match kind {
            Kind::Record(_) => Held::Record,
            Kind::Instance(_) => Held::Instance,
            Kind::Library(name) => Held::Library(self.library.text(name).clone()),
            Kind::Function(closure) => {
                let closure = &self.closures[closure.index()];
                Held::Function(self.frames[closure.maker.index()].file, closure.function)
            }
            _ => Held::Other,
        };
        self.objects.iter().map(|object| held(object.kind)).collect()
    }

    pub fn held_in(&self, places: &[(Temp, Place)]) -> Vec<(Temp, ObjectId)> {
        let is_told = |object: &&ObjectId| {
            matches!(
                self.kind(**object),
                Kind::Record(_) | Kind::Instance(_) | Kind::Library(_) | Kind::Function(_)
            )
        };
        let objects = |&(temp, place): &(Temp, Place)| {
            self.network.objects(place).iter().filter(is_told).map(move |&object| (temp, object))
        };
        let clear = places.iter().filter(|&&(_, place)| !self.is_vague(place));
        let mut held: Vec<_> = clear.flat_map(objects).collect();
        held.shrink_to_fit();
        held
    }

    /// Whether `place` holds more than [`MOST_ALIKE`] objects, and unknown ones too.
    pub fn is_vague(&self, place: Place) -> bool {
        self.network.objects(place).len() > MOST_ALIKE
            && self.network.marks(place).has(Marks::UNKNOWN)
    }

    fn add_rests(&self, frames: &mut [Frame]) {
        let stores = self.accesses.iter().filter(|access| access.stores());
        let changed: FxHashSet<_> = stores
            .flat_map(|access| &access.fields)
            .map(|field| self.slots[field.index()].object)
            .collect();
        for (id, frame) in
            self.frames.iter().enumerate().filter(|(_, frame)| frame.rests != [None; 2])
        {
            let passing = &self.cfg(FrameId::new(id)).function().passing;
            for (kind, record) in [Passing::Rest, Passing::NamedRest].into_iter().zip(frame.rests) {
                let record = record.filter(|record| !changed.contains(record));
                frames[id]
                    .flows
                    .rests
                    .extend(passing.iter().position(|&other| other == kind).zip(record));
            }
        }
    }

    pub fn add_indirect(&self, frames: &mut [Frame]) {
        let mut deeds: Vec<_> =
            self.unseen_stores.iter().map(|&(cause, field)| (cause, Deed::Writes(field))).collect();
        for access in self
            .accesses
            .iter()
            .filter(|access| access.effect.is_none() && !self.is_vague(access.object))
        {
            let deed = if access.stores() { Deed::Writes } else { Deed::Reads };
            deeds.extend(
                access.fields.iter().filter_map(|&field| Some((access.cause?, deed(field)))),
            );
        }
        for (call, cause) in self.calls.iter().filter_map(|call| Some((call, call.cause?))) {
            if !call.is_direct() && !call.is_seed() {
                let is_vague = call.entered.len() > MOST_ALIKE / 2;
                deeds.extend(
                    (call.endings.may_call_unknown || is_vague)
                        .then_some((cause, Deed::CallsUnknown)),
                );
                if is_vague {
                    continue;
                }
                deeds.extend(call.entered.iter().map(|entered| {
                    (cause, Deed::Calls(entered.target.frame, entered.has_receiver))
                }));
            } else if (Modelled { gives_unknown: false, ..call.modelled }) != Modelled::default() {
                deeds.push((cause, Deed::Models(call.modelled)));
            }
        }
        self.add_rests(frames);
        deeds.sort_by_key(|deed| deed.0);
        for alike in deeds.chunk_by(|a, b| a.0 == b.0) {
            let (mut indirect, (frame, result)) = (Indirect::default(), alike[0].0);
            for (_, deed) in alike {
                match *deed {
                    Deed::Reads(field) => indirect.reads.push(field),
                    Deed::Writes(field) => indirect.writes.push(field),
                    Deed::Calls(callee, has_receiver) => {
                        indirect.callees.push((callee, has_receiver))
                    }
                    Deed::CallsUnknown => indirect.modelled.passes_on = true,
                    Deed::Models(modelled) => {
                        let passes_on = modelled.passes_on || indirect.modelled.passes_on;
                        indirect.modelled = Modelled { passes_on, ..modelled };
                    }
                }
            }
            frames[frame.index()].flows.indirect.push((result, indirect));
        }
    }
}
