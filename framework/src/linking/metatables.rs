//! Records that get their behaviour from another, their *governor*, as Lua's tables do from a
//! metatable. Only the lookup of missing items is followed. With any other behaviour, a record escapes.

use super::keys::{FALLBACK, Key};
use super::linker::{Linker, Postponed, Rule};
use super::network::{Item, Marks, Place, UNKNOWN};
use super::objects::Kind;
use crate::links::{FieldId, ObjectId};

impl Linker<'_> {
    /// Gives `item` the governors in `governors`.
    pub fn govern(&mut self, item: Item, governors: Place) {
        let record = match item {
            Item::Object(record) if matches!(self.kind(record), Kind::Record(_)) => record,
            Item::Object(other) => return self.give_up_on(other, governors),
            Item::Marks(_) => return self.network.leak(governors),
        };
        let field = self.store(record, Key::Governors, governors.into());
        if std::mem::replace(&mut self.objects[record.index()].is_governed, true) {
            return;
        }
        self.network.watch(self.place(field), Rule::Governor(record));
        let fallbacks = self.slot(record, Key::Fallbacks);
        self.network.watch(self.place(fallbacks), Rule::Fallback(record));
        for field in self.objects[record.index()].slots.clone() {
            if self.slots[field.index()].is_read {
                self.inherit(field);
            }
        }
        for hook in self.waiting_hooks.remove(&record).unwrap_or_default() {
            self.call_hook(hook, record);
        }
    }

    fn give_up_on(&mut self, object: ObjectId, governors: Place) {
        self.escape(object);
        self.network.leak(governors);
    }

    pub fn see_governor(&mut self, record: ObjectId, item: Item) {
        match item {
            Item::Object(governor) if matches!(self.kind(governor), Kind::Record(_)) => {
                let found = self.read_slot(governor, Key::Item(FALLBACK));
                let fallbacks = self.slot(record, Key::Fallbacks);
                self.network.flow(self.place(found), self.place(fallbacks));
                match self.objects[governor.index()].intervenes {
                    true => self.escape(record),
                    false => self.governed.entry(governor).or_default().push(record),
                }
            }
            Item::Marks(Marks::NIL) => {}
            _ => self.escape(record),
        }
    }

    /// A fallback that is no record is code, which gets the record.
    pub fn see_fallback(&mut self, record: ObjectId, item: Item) {
        match item {
            Item::Object(fallback) if matches!(self.kind(fallback), Kind::Record(_)) => {}
            Item::Marks(Marks::NIL) => {}
            _ => self.escape(record),
        }
    }

    /// Notes that the records which `governor` governs can do anything.
    pub fn intervene(&mut self, governor: ObjectId) {
        if !std::mem::replace(&mut self.objects[governor.index()].intervenes, true) {
            let governed = self.governed.remove(&governor).unwrap_or_default();
            governed.into_iter().for_each(|record| self.escape(record));
        }
    }

    /// Lets a read of `field`, of a governed record, find what its fallbacks have.
    pub fn inherit(&mut self, field: FieldId) {
        let slot = &self.slots[field.index()];
        if slot.key.is_item() || slot.key == Key::AllItems {
            let fallbacks = self.slot(slot.object, Key::Fallbacks);
            self.network.watch(self.place(fallbacks), Rule::Inherits(field));
        }
    }

    pub fn inherit_from(&mut self, field: FieldId, item: Item) {
        if let Item::Object(fallback) = item
            && matches!(self.kind(fallback), Kind::Record(_) | Kind::Library(_))
        {
            let key = match (self.kind(fallback), self.slots[field.index()].key) {
                (Kind::Library(_), Key::Item(name)) => Key::Attribute(name),
                (_, key) => key,
            };
            let source = self.read_slot(fallback, key);
            self.postponed.push(Postponed::Inherit { field, source });
        }
    }

    /// An item that the record gets itself mostly hides that of its fallback. Nothing shows that it
    /// always does, so the hidden one counts as unknown.
    pub fn settle_inheritance(&mut self, field: FieldId, source: FieldId) {
        self.modules.taken_from.entry(field).or_default().push(source);
        let is_hidden = self.slots[field.index()].is_stored;
        self.network.watch(self.place(source), Rule::Inherited { field, is_hidden });
        match is_hidden {
            true => self.network.leak(self.place(source)),
            false => self.network.flow(self.place(source), self.place(field)),
        }
    }

    pub fn see_inherited(&mut self, field: FieldId, is_hidden: bool) {
        self.slots[field.index()].is_open = true;
        if is_hidden {
            self.network.flow(UNKNOWN, self.place(field));
        }
    }
}
