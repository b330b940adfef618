//! Finds the [`Flows`](crate::links::Flows) of each frame.

use super::linker::Linker;
use super::network::Place;
use super::objects::Kind;
use crate::cfg::Temp;
use crate::links::{FieldId, Frame, FrameId, Held, Indirect, Modelled, ObjectId};

/// An effect, by its frame and its result.
pub(super) type Cause = Option<(FrameId, Temp)>;

/// One of the things that make up an [`Indirect`].
enum Deed {
    Reads(FieldId),
    Writes(FieldId),
    Calls(FrameId),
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
        let mut held: Vec<_> = places.iter().flat_map(objects).collect();
        held.shrink_to_fit();
        held
    }

    pub fn add_indirect(&self, frames: &mut [Frame]) {
        let mut deeds: Vec<_> =
            self.unseen_stores.iter().map(|&(cause, field)| (cause, Deed::Writes(field))).collect();
        for access in self.accesses.iter().filter(|access| access.effect.is_none()) {
            let deed = if access.stores() { Deed::Writes } else { Deed::Reads };
            deeds.extend(
                access.fields.iter().filter_map(|&field| Some((access.cause?, deed(field)))),
            );
        }
        for (call, cause) in self.calls.iter().filter_map(|call| Some((call, call.cause?))) {
            if !call.is_direct() && !call.is_seed() {
                deeds.extend(call.endings.may_call_unknown.then_some((cause, Deed::CallsUnknown)));
                deeds.extend(
                    call.entered.iter().map(|entered| (cause, Deed::Calls(entered.target.frame))),
                );
            } else if (Modelled { gives_unknown: false, ..call.modelled }) != Modelled::default() {
                deeds.push((cause, Deed::Models(call.modelled)));
            }
        }
        deeds.sort_by_key(|deed| deed.0);
        for alike in deeds.chunk_by(|a, b| a.0 == b.0) {
            let (mut indirect, (frame, result)) = (Indirect::default(), alike[0].0);
            for (_, deed) in alike {
                match *deed {
                    Deed::Reads(field) => indirect.reads.push(field),
                    Deed::Writes(field) => indirect.writes.push(field),
                    Deed::Calls(callee) => indirect.callees.push(callee),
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
