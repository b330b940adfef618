//! Objects, their fields, and what it means that one escapes.

use smallvec::SmallVec;

use super::classes::ClassId;
use super::frames::ClosureId;
use super::keys::Key;
use super::library::LibraryId;
use super::linker::{Linker, Rule};
use super::modules::ModuleId;
use super::network::{PLAIN, Place, Source, UNKNOWN};
use crate::cfg::Temp;
use crate::conventions::Special;
use crate::links::{FieldId, FrameId, ObjectId};
use crate::models::Wrapper;
use crate::signature::{Operator, Primitive};

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    /// A record, a table, a list, a dictionary or a generator.
    Record(Shape<'a>),
    Function(ClosureId),
    /// A function with its first argument.
    Bound {
        function: ObjectId,
        receiver: ObjectId,
    },
    Class(ClassId),
    Instance(ClassId),
    /// A view of `receiver` in which lookups start after `class`.
    Super {
        class: ClassId,
        receiver: ObjectId,
    },
    /// Its items are the functions that it wraps.
    Wrapper(Wrapper),
    Module(ModuleId),
    /// An unknown value that has a name.
    Library(LibraryId),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Shape<'a> {
    /// What models call it.
    pub kind: Option<&'a str>,
    pub is_sequence: bool,
    pub is_mapping: bool,
    /// How many items a sequence starts with.
    pub length: Option<u32>,
}

impl<'a> Shape<'a> {
    pub fn made_by(primitive: &'a Primitive) -> Self {
        Shape {
            kind: primitive.kind.as_deref(),
            is_sequence: primitive.is(Operator::Sequence),
            is_mapping: primitive.is(Operator::Mapping),
            length: None,
        }
    }
}

pub(super) struct Object<'a> {
    pub kind: Kind<'a>,
    pub slots: SmallVec<[FieldId; 4]>,
    /// The effect that makes one of it each time.
    pub made: Option<(FrameId, Temp)>,
    pub is_escaped: bool,
    /// Whether it may be in a place that does not list it.
    pub is_lost: bool,
    /// Whether its items may move to other keys.
    pub is_shuffled: bool,
    pub is_read_from_end: bool,
    pub is_governed: bool,
    /// Whether the objects that it governs can do anything.
    pub intervenes: bool,
}

/// A field, as linking sees it.
pub(super) struct Slot {
    pub object: ObjectId,
    pub key: Key,
    pub place: Place,
    pub is_read: bool,
    pub is_stored: bool,
    /// Whether the object has it from the start.
    pub is_initial: bool,
    /// Whether it gets values that no effect shows.
    pub is_open: bool,
}

impl<'a> Linker<'a> {
    pub fn add_object(&mut self, kind: Kind<'a>) -> ObjectId {
        self.objects.push(Object {
            kind,
            slots: SmallVec::new(),
            made: None,
            is_escaped: false,
            is_lost: false,
            is_shuffled: false,
            is_read_from_end: false,
            is_governed: false,
            intervenes: false,
        });
        ObjectId::new(self.objects.len() - 1)
    }

    /// A new record of the kind that models call `kind`.
    pub fn add_record(&mut self, kind: &'a str) -> ObjectId {
        let mut primitives = self.signature.primitives().iter();
        let maker = primitives.find(|primitive| primitive.kind.as_deref() == Some(kind));
        let shape = maker.map_or(Shape { kind: Some(kind), ..Shape::default() }, Shape::made_by);
        self.add_object(Kind::Record(shape))
    }

    pub fn kind(&self, object: ObjectId) -> Kind<'a> {
        self.objects[object.index()].kind
    }

    pub fn bound(&mut self, function: ObjectId, receiver: ObjectId) -> ObjectId {
        self.pair((function, receiver), Kind::Bound { function, receiver })
    }

    /// The one object of `kind` that is made of these two.
    pub fn pair(&mut self, parts: (ObjectId, ObjectId), kind: Kind<'a>) -> ObjectId {
        if let Some(&known) = self.pairs.get(&parts) {
            return known;
        }
        let object = self.add_object(kind);
        self.pairs.insert(parts, object);
        object
    }

    pub fn find_slot(&self, object: ObjectId, key: Key) -> Option<FieldId> {
        self.slots_by_key.get(&(object, key)).copied()
    }

    pub fn place(&self, field: FieldId) -> Place {
        self.slots[field.index()].place
    }

    pub fn slot(&mut self, object: ObjectId, key: Key) -> FieldId {
        let next = FieldId::new(self.slots.len());
        let field = *self.slots_by_key.entry((object, key)).or_insert(next);
        if field != next {
            return field;
        }
        let place = self.network.add_place();
        let [is_read, is_stored, is_initial, is_open] = [false; 4];
        self.slots.push(Slot { object, key, place, is_read, is_stored, is_initial, is_open });
        self.objects[object.index()].slots.push(field);
        if self.objects[object.index()].is_escaped {
            self.expose(field);
        }
        if (key.is_item() || key == Key::AnyItem)
            && let Some(all) = self.find_slot(object, Key::AllItems)
        {
            self.network.flow(place, self.place(all));
        }
        if key == Key::AllItems {
            for other in self.objects[object.index()].slots.clone() {
                let Slot { key, place: item, .. } = self.slots[other.index()];
                if key.is_item() || key == Key::AnyItem {
                    self.network.flow(item, place);
                }
            }
        }
        field
    }

    /// The field, with all that a read of it may find.
    pub fn read_slot(&mut self, object: ObjectId, key: Key) -> FieldId {
        let field = self.slot(object, key);
        if std::mem::replace(&mut self.slots[field.index()].is_read, true) {
            return field;
        }
        if key.is_item() {
            let any = self.slot(object, Key::AnyItem);
            self.network.flow(self.place(any), self.place(field));
        }
        match (self.kind(object), key) {
            (Kind::Module(module), Key::Attribute(name)) => self.complete_name(module, name, field),
            (Kind::Library(parent), Key::Attribute(name)) => self.name_part(parent, name, field),
            (Kind::Record(_), Key::Keys) => self.network.flow(PLAIN, self.place(field)),
            _ if self.objects[object.index()].is_governed => self.inherit(field),
            _ => {}
        }
        field
    }

    /// Stores `value` in a field.
    pub fn store(&mut self, object: ObjectId, key: Key, value: Source<'a>) -> FieldId {
        let field = self.slot(object, key);
        let was_stored = std::mem::replace(&mut self.slots[field.index()].is_stored, true);
        self.network.flow(value, self.place(field));
        match (self.kind(object), key) {
            _ if was_stored => {}
            (Kind::Class(class), _) => self.network.watch(self.place(field), Rule::Member(class)),
            (Kind::Module(_), Key::Attribute(name))
                if self.keys.special(name) == Special::Intervenes =>
            {
                self.escape(object)
            }
            (_, Key::AnyItem) => {
                self.intervene(object);
                if self.objects[object.index()].is_read_from_end {
                    self.shuffle(object);
                }
            }
            (_, Key::Item(name))
                if matches!(self.keys.special(name), Special::Intervenes | Special::Call) =>
            {
                self.intervene(object)
            }
            _ => {}
        }
        field
    }

    /// Like [`store`](Self::store), where no effect shows the value.
    pub fn store_unseen(&mut self, object: ObjectId, key: Key, value: Source<'a>) {
        let field = self.store(object, key, value);
        self.slots[field.index()].is_open = true;
        self.unseen_stores
            .extend(self.cause.filter(|_| !value.is_plain()).map(|cause| (cause, field)));
    }

    /// The field of a sequence that the negative `index` selects.
    pub fn read_from_end(&mut self, object: ObjectId, shape: Shape, index: i64) -> FieldId {
        let position = shape.length.map(|length| i64::from(length) + index);
        let Some(position @ 0..) = position else { return self.read_slot(object, Key::AllItems) };
        self.objects[object.index()].is_read_from_end = true;
        let any = self.slot(object, Key::AnyItem);
        if self.slots[any.index()].is_stored {
            self.shuffle(object);
        }
        self.read_slot(object, Key::Index(position))
    }

    /// Lets each item of `object` be found under any key.
    pub fn shuffle(&mut self, object: ObjectId) {
        if !std::mem::replace(&mut self.objects[object.index()].is_shuffled, true) {
            let (all, any) =
                (self.read_slot(object, Key::AllItems), self.slot(object, Key::AnyItem));
            self.network.flow(self.place(all), self.place(any));
        }
    }

    /// Hands `object` to unknown code, which can keep it, reach all that it holds, and change that.
    pub fn escape(&mut self, object: ObjectId) {
        if let Kind::Library(name) = self.kind(object) {
            return self.hand_over(name);
        }
        if !std::mem::replace(&mut self.objects[object.index()].is_escaped, true) {
            self.escaping.push(object);
        }
    }

    /// Draws the consequences of an escape.
    pub fn spread_escape(&mut self, object: ObjectId) {
        self.objects[object.index()].slots.clone().into_iter().for_each(|field| self.expose(field));
        self.intervene(object);
        match self.kind(object) {
            Kind::Function(closure) => self.escape_closure(closure),
            Kind::Bound { function, receiver } => {
                [function, receiver].into_iter().for_each(|part| self.escape(part))
            }
            Kind::Super { receiver, .. } => self.escape(receiver),
            Kind::Instance(class) => self.escape(self.classes[class.index()].object),
            Kind::Class(class) => self.escape_relatives(class),
            Kind::Module(module) => self.escape_parts(module),
            Kind::Record(_) | Kind::Wrapper(_) | Kind::Library(_) => {}
        }
    }

    pub fn expose(&mut self, field: FieldId) {
        self.network.flow(UNKNOWN, self.place(field));
        self.network.leak(self.place(field));
    }
}
