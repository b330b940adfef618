//! Reads and stores of items, and iteration. Those of attributes go on to `attributes`.

use smallvec::{SmallVec, smallvec};

use super::calls::Directness;
use super::flows::Cause;
use super::hooks::HookId;
use super::keys::{Key, Name};
use super::linker::{Linker, Postponed, Rule};
use super::network::{Item, Marks, NIL, PLAIN, Place, Source, UNKNOWN};
use super::objects::{Kind, Shape};
use super::scan::hook_site;
use crate::Constant;
use crate::cfg::Temp;
use crate::conventions::Special;
use crate::id::define_id;
use crate::links::{Entering, FieldId, Fields, FrameId, ObjectId};
use crate::signature::{Operator, Primitive};

define_id! {
    /// Names an [`Access`].
    AccessId
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Get,
    Set,
    Remove,
    /// Stores an item under some key.
    Append,
    /// Gives an iterator, or one element of it.
    Iterate,
    Element,
    /// These are as a library does them: no hook runs.
    Items,
    Keys,
    Shuffle,
    /// Gives what a generator returns.
    Result,
}

/// Which field an access wants.
#[derive(Clone, Copy)]
pub(super) enum Selector<'a> {
    Named(Name),
    Computed(Source<'a>),
    Any,
}

/// What is known of a key. It only ever moves down this list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Nothing,
    One(Key),
    Any,
    /// Any, and maybe an object that selects a slice.
    Foreign,
}

pub(super) struct Access<'a> {
    pub frame: FrameId,
    /// The effect that it is, unless a model or a binding makes it.
    pub effect: Option<(Temp, &'a Primitive)>,
    pub cause: Cause,
    pub verb: Verb,
    pub is_attribute: bool,
    pub object: Place,
    pub key: Source<'a>,
    pub wanted: Wanted,
    /// What it stores.
    pub value: Source<'a>,
    pub result: Place,
    hook: Option<HookId>,
    /// The fields that it reads or stores.
    pub fields: Fields,
    /// Whether it may touch something else.
    pub is_open: bool,
}

impl Access<'_> {
    fn means(&self, operator: Operator) -> bool {
        self.effect.is_some_and(|effect| effect.1.is(operator))
    }

    /// Whether a missing field reads as nil.
    pub fn is_lenient(&self) -> bool {
        self.verb == Verb::Get && !self.means(Operator::Strict)
    }

    pub fn stores(&self) -> bool {
        matches!(self.verb, Verb::Set | Verb::Append)
    }

    pub fn hook_site(&self) -> Option<Temp> {
        self.effect.and_then(|(result, primitive)| hook_site(result, primitive))
    }
}

impl<'a> Linker<'a> {
    /// Adds an access, and gives the place of its result.
    pub fn access(
        &mut self,
        frame: FrameId,
        effect: Option<(Temp, &'a Primitive)>,
        verb: Verb,
        object: Place,
        selector: Selector<'a>,
        value: Source<'a>,
    ) -> Place {
        let is_attribute = effect.is_some_and(|effect| effect.1.is(Operator::Attribute));
        self.add_access(frame, effect, (verb, is_attribute), object, selector, value)
    }

    pub fn add_access(
        &mut self,
        frame: FrameId,
        effect: Option<(Temp, &'a Primitive)>,
        (verb, is_attribute): (Verb, bool),
        object: Place,
        selector: Selector<'a>,
        value: Source<'a>,
    ) -> Place {
        let gives = !matches!(verb, Verb::Set | Verb::Remove | Verb::Append | Verb::Shuffle);
        let result = if gives { self.network.add_place() } else { UNKNOWN };
        let (id, fields) = (AccessId::new(self.accesses.len()), Fields::new());
        let (key, wanted) = match selector {
            Selector::Named(name) => (PLAIN.into(), Wanted::One(Key::Item(name))),
            Selector::Computed(key) => (key, Wanted::Nothing),
            Selector::Any => (PLAIN.into(), Wanted::Any),
        };
        let (hook, is_open) = (None, false);
        self.accesses.push(Access {
            frame,
            effect,
            cause: self.cause,
            verb,
            is_attribute,
            object,
            key,
            wanted,
            value,
            result,
            hook,
            fields,
            is_open,
        });
        match (selector, key) {
            (Selector::Computed(_), Source::Place(key)) => self.network.watch(key, Rule::Key(id)),
            (Selector::Computed(_), _) => self.accesses[id.index()].wanted = self.wanted(id),
            _ => {}
        }
        if let (true, Wanted::One(Key::Item(name))) =
            (is_attribute, self.accesses[id.index()].wanted)
            && self.keys.special(name) == Special::OpensAll
        {
            self.open_all();
        }
        self.network.watch(object, Rule::Object(id));
        result
    }

    /// The place of the elements of what is in `iterable`: all of them, or the one at `position`.
    pub fn elements(&mut self, frame: FrameId, iterable: Place, position: Option<i64>) -> Place {
        let index = position.map(|index| Source::Literal(super::network::Literal::Int(index)));
        let iterator = self.access(frame, None, Verb::Iterate, iterable, Selector::Any, NIL.into());
        let selector = index.map_or(Selector::Any, Selector::Computed);
        self.access(frame, None, Verb::Element, iterator, selector, NIL.into())
    }

    /// Lets `generator` yield the elements of `inner`, and gives the place of what that returns.
    pub fn delegate(&mut self, frame: FrameId, generator: ObjectId, inner: Source<'a>) -> Place {
        let inner = self.network.place_of(inner);
        let elements = self.elements(frame, inner, None);
        self.store_unseen(generator, Key::AnyItem, elements.into());
        self.access(frame, None, Verb::Result, inner, Selector::Any, NIL.into())
    }

    fn wanted(&mut self, id: AccessId) -> Wanted {
        let access = &self.accesses[id.index()];
        let literal = match access.key {
            Source::Literal(literal) => literal,
            Source::Place(place) => {
                let marks = self.network.marks(place);
                match self.network.literal(place) {
                    _ if marks.has(Marks::UNKNOWN) || !self.network.objects(place).is_empty() => {
                        return Wanted::Foreign;
                    }
                    Some(literal) if marks == Marks::LITERAL => literal,
                    _ => return Wanted::Any,
                }
            }
        };
        match self.keys.item(literal, access.means(Operator::TextKeys)) {
            Key::AnyItem => Wanted::Any,
            key => Wanted::One(key),
        }
    }

    pub fn see_key(&mut self, id: AccessId) {
        let wanted = self.wanted(id);
        if std::mem::replace(&mut self.accesses[id.index()].wanted, wanted) != wanted {
            let object = self.accesses[id.index()].object;
            let marks = Some(self.network.marks(object)).filter(|marks| !marks.is_empty());
            let objects = self.network.objects(object).iter().copied().map(Item::Object);
            for item in objects.chain(marks.map(Item::Marks)).collect::<Vec<_>>() {
                self.apply(Rule::Object(id), item);
            }
        }
    }

    pub fn see_object(&mut self, id: AccessId, item: Item) {
        let Access { wanted, is_attribute, .. } = self.accesses[id.index()];
        let object = match item {
            _ if wanted == Wanted::Nothing => return,
            Item::Marks(marks) => return self.access_marked(id, marks),
            Item::Object(object) => object,
        };
        match (self.kind(object), wanted) {
            (_, Wanted::One(Key::Item(name))) if is_attribute => {
                self.access_attribute(id, object, name)
            }
            (Kind::Record(shape), _) if !is_attribute => self.access_record(id, object, shape),
            // An instance gives its keys by a method that no hook names.
            (Kind::Instance(_), _) if self.accesses[id.index()].verb == Verb::Keys => {
                self.reflect(id, object)
            }
            (Kind::Instance(_), _) if !is_attribute => {
                self.hook_of_access(id).into_iter().for_each(|hook| self.call_hook(hook, object));
                self.access_unknown(id);
            }
            // A library's table has its functions as items.
            (Kind::Library(_), Wanted::One(Key::Item(name)))
                if !self.signature.has(Operator::Attribute) =>
            {
                self.access_attribute(id, object, name)
            }
            // A function that is iterated over is called for each element.
            (Kind::Function(closure), _) if self.accesses[id.index()].verb == Verb::Iterate => {
                let call = self.add_call(
                    self.accesses[id.index()].frame,
                    None,
                    Directness::Hook,
                    SmallVec::new(),
                    UNKNOWN,
                );
                self.enter(call, closure, None, Entering::Plain);
                self.reflect(id, object);
            }
            (kind, _) => {
                // A class with arguments, such as `Stack[int]`, is mostly that class.
                if matches!(kind, Kind::Class(_)) && !is_attribute {
                    self.network.add(object, self.accesses[id.index()].result);
                }
                self.reflect(id, object);
            }
        }
    }

    /// The access does what is not followed to `object`.
    pub fn reflect(&mut self, id: AccessId, object: ObjectId) {
        if matches!(self.kind(object), Kind::Library(_)) && self.accesses[id.index()].stores() {
            self.expose_library(object);
        }
        self.escape(object);
        self.access_unknown(id);
    }

    pub fn access_unknown(&mut self, id: AccessId) {
        let access = &mut self.accesses[id.index()];
        access.is_open = true;
        self.network.flow(UNKNOWN, access.result);
        self.network.leak(access.key);
        self.network.leak(access.value);
    }

    fn access_marked(&mut self, id: AccessId, marks: Marks) {
        let Access { object, effect, wanted, is_attribute, verb, .. } = self.accesses[id.index()];
        let literal = self.network.literal(object).map(|literal| literal.constant());
        let is_refused = |constant: &Constant| {
            effect.is_some_and(|effect| effect.1.refuses(0, constant, |_| None))
        };
        let is_foreign = marks.has(Marks::UNKNOWN.or(Marks::HALTING).or(Marks::PLAIN));
        if is_foreign || (marks.has(Marks::NIL) && effect.is_some() && !is_refused(&Constant::Nil))
        {
            return self.access_unknown(id);
        }
        match (literal.filter(|_| marks.has(Marks::LITERAL)), wanted, self.conventions.text_kind) {
            (Some(Constant::Text(_)), Wanted::One(Key::Item(name)), Some(kind))
                if is_attribute && verb == Verb::Get =>
            {
                let text = self.plain_value();
                self.give_method(id, kind, name, text)
            }
            (Some(literal), ..) if !is_refused(&literal) => self.access_unknown(id),
            _ => {}
        }
    }

    fn access_record(&mut self, id: AccessId, record: ObjectId, shape: Shape) {
        let Access { verb, wanted, key, value, result, .. } = self.accesses[id.index()];
        let is_slice = shape.is_sequence && wanted == Wanted::Foreign;
        let field = match (verb, wanted) {
            (Verb::Iterate, _) => return self.network.add(record, result),
            (Verb::Shuffle, _) => return self.shuffle(record),
            (Verb::Remove, _) if shape.is_mapping && self.has_only_strict_gets() => return,
            (Verb::Remove, _) => {
                self.store_unseen(record, Key::AnyItem, NIL.into());
                return self.shuffle(record);
            }
            (Verb::Set, _) if is_slice => return self.reflect(id, record),
            (Verb::Set, Wanted::One(Key::Index(..0))) if shape.is_sequence => {
                self.store(record, Key::AnyItem, value)
            }
            (Verb::Set, Wanted::One(key)) => self.store(record, key, value),
            (Verb::Set | Verb::Append, _) => {
                if !key.is_plain() {
                    self.network.leak(key);
                    self.store_unseen(record, Key::Keys, key);
                }
                self.store(record, Key::AnyItem, value)
            }
            (Verb::Result, _) => self.read_slot(record, Key::Result),
            (Verb::Keys, _) => self.read_slot(record, Key::Keys),
            (Verb::Element, _) if shape.is_mapping => self.read_slot(record, Key::Keys),
            (_, Wanted::One(Key::Index(index @ ..0))) if shape.is_sequence => {
                self.read_from_end(record, shape, index)
            }
            (Verb::Element, _) if !shape.is_sequence => self.read_slot(record, Key::AllItems),
            (_, Wanted::One(key)) => self.read_slot(record, key),
            _ => self.read_slot(record, Key::AllItems),
        };
        if self.accesses[id.index()].effect.is_none() && self.accesses[id.index()].stores() {
            self.slots[field.index()].is_open = true;
        }
        self.touch(id, field);
        if is_slice && verb == Verb::Get {
            self.network.leak(self.place(field));
            self.access_unknown(id);
        }
        if !shape.is_sequence && !shape.is_mapping && !self.slots[field.index()].is_initial {
            let hook = self.hook_of_access(id);
            self.postponed.extend(hook.map(|hook| Postponed::Missing { field, hook }));
        }
    }

    /// Notes that an access reads or stores `field`.
    pub fn touch(&mut self, id: AccessId, field: FieldId) {
        let access = &mut self.accesses[id.index()];
        if access.fields.contains(&field) {
            return;
        }
        access.fields.push(field);
        if !access.stores() {
            let slot = &self.slots[field.index()];
            self.network.flow(slot.place, access.result);
            if access.is_lenient() && !slot.is_initial {
                self.network.flow(NIL, access.result);
            }
        }
    }

    pub fn has_only_strict_gets(&self) -> bool {
        let mut gets = self.signature.primitives().iter().filter(|get| get.is(Operator::Get));
        gets.all(|get| get.is(Operator::Strict))
    }

    /// The hook that an access calls, if the project has a method of that name.
    pub fn hook_of_access(&mut self, id: AccessId) -> Option<HookId> {
        let access @ &Access { frame, verb, key, value, result, .. } = &self.accesses[id.index()];
        if access.hook.is_some() {
            return access.hook;
        }
        let like = |operator| self.signature.primitives().iter().find(|other| other.is(operator));
        let primitive = match (access.effect, verb) {
            (Some((_, primitive)), _) => primitive,
            (None, Verb::Iterate) => like(Operator::Iterate)?,
            (None, Verb::Element) => like(Operator::Element)?,
            _ => return None,
        };
        let names = primitive.hooks.iter().filter_map(|hook| self.keys.find(&hook.name));
        let names = Some(names.collect::<SmallVec<_>>()).filter(|names| !names.is_empty())?;
        let args = match verb {
            Verb::Get | Verb::Remove => smallvec![key],
            Verb::Set => smallvec![key, value],
            _ => smallvec![],
        };
        let hook = self.add_hook(frame, access.hook_site(), names, args, result);
        self.accesses[id.index()].hook = Some(hook);
        Some(hook)
    }
}
