//! Decides how much the analysis of values can know of each field.

use super::access::Access;
use super::keys::Key;
use super::linker::Linker;
use super::objects::{Kind, Object};
use super::timing::Timing;
use crate::links::{Field, FieldId, Keeping, ObjectId};

/// A store under an unknown key must visit each followed field, so such an object has at most this many.
const MOST_BLURRED: usize = 32;

/// What the effects do with one field.
#[derive(Clone, Copy, Default)]
struct Usage {
    /// Whether its value can change, or is read where the object is made.
    is_worth_following: bool,
    is_stored_unseen: bool,
}

impl Linker<'_> {
    pub fn fields(&self, timing: &Timing) -> Vec<Field> {
        let mut usages = vec![Usage::default(); self.slots.len()];
        let mut note_store = |field: FieldId, is_unseen: bool| {
            usages[field.index()].is_worth_following = true;
            usages[field.index()].is_stored_unseen |= is_unseen;
        };
        let effects = || self.accesses.iter().filter(|access| access.effect.is_some());
        for Access { frame, fields, .. } in effects().filter(|access| access.stores()) {
            fields.iter().for_each(|&field| note_store(field, timing.is_run_unseen[frame.index()]));
        }
        for (frame, &is_unseen) in self.frames.iter().zip(&timing.is_run_unseen) {
            let written = frame.found.externals.iter().filter(|external| external.2);
            written.for_each(|external| note_store(external.1[0], is_unseen));
        }
        for Access { frame, fields, .. } in effects().filter(|access| !access.stores()) {
            for field in fields {
                let made = self.objects[self.slots[field.index()].object.index()].made;
                usages[field.index()].is_worth_following |=
                    made.is_some_and(|made| made.0 == *frame);
            }
        }
        let mut fields: Vec<_> =
            (0..self.slots.len()).map(|id| self.field(FieldId::new(id), timing)).collect();
        for (id, object) in self.objects.iter().enumerate() {
            self.relate_items(ObjectId::new(id), object, &mut fields, &mut usages);
        }
        for (field, usage) in fields.iter_mut().zip(usages) {
            field.is_followed &= usage.is_worth_following;
            if field.is_open || !field.is_followed {
                field.keeping = Keeping::Not;
            } else if usage.is_stored_unseen && field.keeping == Keeping::Private {
                field.keeping = Keeping::Exposed;
            }
        }
        // An import of all names copies what such a field held at some earlier time.
        for source in self.modules.taken_from.values().flatten() {
            fields[source.index()].keeping = Keeping::Not;
        }
        fields
    }

    fn field(&self, id: FieldId, timing: &Timing) -> Field {
        let slot = &self.slots[id.index()];
        let object = &self.objects[slot.object.index()];
        let can_be_followed =
            slot.key.is_item() || matches!(slot.key, Key::Attribute(_) | Key::AllItems);
        let is_shown = can_be_followed || matches!(slot.key, Key::AnyItem | Key::Default(_));
        Field {
            object: slot.object,
            mixed_with: None,
            part_of: None,
            is_open: slot.is_open
                || object.is_escaped
                || !is_shown
                || matches!(object.kind, Kind::Library(_)),
            is_read: slot.is_read || slot.key == Key::AnyItem,
            is_initial: slot.is_initial && !object.is_shuffled,
            is_single: matches!(object.kind, Kind::Module(_))
                || object.made.is_some_and(|made| timing.runs_once(made)),
            is_followed: slot.is_read && can_be_followed,
            keeping: if object.is_shuffled { Keeping::Not } else { Keeping::Private },
        }
    }

    /// Ties the items of an object to the fields that stand for any of them and for all.
    fn relate_items(
        &self,
        id: ObjectId,
        object: &Object,
        fields: &mut [Field],
        usages: &mut [Usage],
    ) {
        if !matches!(object.kind, Kind::Record(_)) {
            return;
        }
        let any = self.find_slot(id, Key::AnyItem).filter(|any| self.slots[any.index()].is_stored);
        let all = self.find_slot(id, Key::AllItems);
        let items =
            || object.slots.iter().copied().filter(|field| self.slots[field.index()].key.is_item());
        if let Some(all) = all {
            for part in items().chain(any) {
                fields[part.index()].part_of = Some(all);
                fields[all.index()].is_open |= fields[part.index()].is_open;
                usages[all.index()].is_stored_unseen |= usages[part.index()].is_stored_unseen;
            }
        }
        let Some(mixed) = (if object.is_shuffled { all } else { any }) else { return };
        let is_narrow =
            items().filter(|item| fields[item.index()].is_followed).count() <= MOST_BLURRED;
        for item in items() {
            fields[item.index()].mixed_with = Some(mixed);
            fields[item.index()].is_open |= fields[mixed.index()].is_open;
            fields[item.index()].is_followed &= is_narrow;
            usages[item.index()].is_stored_unseen |= usages[mixed.index()].is_stored_unseen;
        }
    }
}
