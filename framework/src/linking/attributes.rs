//! Reads and stores of attributes, and the methods that they bind.

use super::access::{Access, AccessId, Verb};
use super::calls::{Argument, Directness, Form};
use super::classes::ClassId;
use super::keys::{Key, Name};
use super::linker::{Linker, Postponed, Rule};
use super::network::{Item, Marks, NIL, PLAIN, UNKNOWN};
use super::objects::Kind;
use crate::conventions::Special;
use crate::links::{Entering, ObjectId};
use crate::models::Wrapper;
use crate::names::Passing;

impl Linker<'_> {
    pub fn access_attribute(&mut self, id: AccessId, object: ObjectId, name: Name) {
        let (verb, special) = (self.accesses[id.index()].verb, self.keys.special(name));
        let (kind, is_get) = (self.kind(object), verb == Verb::Get);
        match special {
            Special::OpensAll => self.open_all(),
            Special::No | Special::Fallback => {}
            Special::Implied if is_get => self.access_unknown(id),
            Special::Implied if !matches!(kind, Kind::Instance(_)) => {}
            Special::Reflects => {
                // The class of an instance is still known, although anything may be done to it.
                self.escape(object);
                self.access_unknown(id);
            }
            _ if is_get
                && matches!(kind, Kind::Class(_) | Kind::Instance(_) | Kind::Super { .. }) => {}
            _ => self.reflect(id, object),
        }
        match kind {
            Kind::Instance(class) => {
                self.access_own(id, object, name);
                self.search(id, class, None, object, name);
            }
            Kind::Class(class) if is_get => self.search(id, class, None, object, name),
            Kind::Class(_) if verb == Verb::Remove => self.reflect(id, object),
            Kind::Super { class, receiver } if is_get => {
                if let Kind::Instance(actual) | Kind::Class(actual) = self.kind(receiver) {
                    self.search(id, actual, Some(class), receiver, name)
                }
            }
            Kind::Class(_) | Kind::Module(_) | Kind::Function(_) => {
                self.access_own(id, object, name)
            }
            Kind::Library(_) => {
                let access = &mut self.accesses[id.index()];
                access.is_open = true;
                self.network.leak(access.value);
                self.access_own(id, object, name);
            }
            Kind::Record(shape) if is_get && let Some(kind) = shape.kind => {
                self.give_method(id, kind, name, object)
            }
            Kind::Wrapper(Wrapper::Property) if is_get => {
                self.give_method(id, "property", name, object)
            }
            _ => self.reflect(id, object),
        }
    }

    /// An access to what `object` itself holds.
    fn access_own(&mut self, id: AccessId, object: ObjectId, name: Name) {
        let Access { verb, value, effect, .. } = self.accesses[id.index()];
        let field = match verb {
            Verb::Get => self.read_slot(object, Key::Attribute(name)),
            Verb::Set => self.store(object, Key::Attribute(name), value),
            _ => return,
        };
        self.slots[field.index()].is_open |= verb == Verb::Set && effect.is_none();
        self.touch(id, field);
        if let Kind::Instance(class) = self.kind(object)
            && self.objects[object.index()].is_escaped
            && !self.defines(class, name)
        {
            let hook = self.hook_of_access(id);
            self.postponed.extend(hook.map(|hook| Postponed::Missing { field, hook }));
        }
    }

    /// Gives a method that a model may describe, such as `list.append`.
    pub fn give_method(&mut self, id: AccessId, kind: &str, name: Name, receiver: ObjectId) {
        let function = self.method(kind, name);
        let method = self.bound(function, receiver);
        self.accesses[id.index()].is_open = true;
        self.network.add(method, self.accesses[id.index()].result);
    }

    /// Looks for `name` in `class` and its bases, for an access to `receiver`.
    fn search(
        &mut self,
        id: AccessId,
        class: ClassId,
        after: Option<ClassId>,
        receiver: ObjectId,
        name: Name,
    ) {
        let lookup = self.lookup(class, after, name);
        let (place, fields, is_sure) = (lookup.place, lookup.fields.clone(), lookup.is_sure);
        let access = &mut self.accesses[id.index()];
        if access.verb == Verb::Get {
            for field in fields {
                if !access.fields.contains(&field) {
                    access.fields.push(field);
                }
            }
        }
        // Every object has some special methods that no class of ours defines.
        match self.keys.special(name) {
            _ if is_sure => {}
            Special::No | Special::Implied | Special::Fallback => {}
            Special::Constructor => self.access_unknown(id),
            _ => self.reflect(id, receiver),
        }
        self.network.watch(place, Rule::Found { access: id, receiver });
    }

    pub fn see_found(&mut self, id: AccessId, receiver: ObjectId, item: Item) {
        let Access { verb, result, .. } = self.accesses[id.index()];
        let is_instance = matches!(self.kind(receiver), Kind::Instance(_));
        let found = match item {
            Item::Marks(marks) if marks.has(Marks::UNKNOWN) => return self.access_unknown(id),
            Item::Marks(Marks::NIL) => return self.network.flow(NIL, result),
            Item::Marks(_) => return self.network.flow(PLAIN, result),
            Item::Object(found) => found,
        };
        match self.kind(found) {
            Kind::Wrapper(Wrapper::Property) if !is_instance => self.network.add(found, result),
            Kind::Wrapper(wrapper) if verb == Verb::Get || wrapper == Wrapper::Property => {
                self.accesses[id.index()].is_open = true;
                let inner = self.read_slot(found, Key::AllItems);
                self.network
                    .watch(self.place(inner), Rule::Wrapped { access: id, receiver, wrapper });
            }
            _ if verb != Verb::Get => {}
            Kind::Function(_) if is_instance => {
                let method = self.bound(found, receiver);
                self.network.add(method, result);
            }
            _ => self.network.add(found, result),
        }
    }

    pub fn see_wrapped(&mut self, id: AccessId, receiver: ObjectId, wrapper: Wrapper, item: Item) {
        let access @ &Access { frame, verb, value, result, .. } = &self.accesses[id.index()];
        let (function, closure) = match item {
            Item::Object(function) if let Kind::Function(closure) = self.kind(function) => {
                (function, closure)
            }
            Item::Marks(marks) if !marks.has(Marks::UNKNOWN) => return,
            Item::Marks(_) => return self.reflect(id, receiver),
            Item::Object(other) => {
                self.escape(other);
                return self.reflect(id, receiver);
            }
        };
        match wrapper {
            Wrapper::StaticMethod => self.network.add(function, result),
            Wrapper::ClassMethod => {
                let class = self.class_of(receiver);
                let method = self.bound(function, class);
                self.network.add(method, result);
            }
            // A property's functions are told apart by how many arguments they take.
            Wrapper::Property => {
                let (site, made) = (access.hook_site(), &self.closures[closure.index()]);
                let callee = self.cfg(made.maker).program().names().function(made.function);
                let takes_value = callee.parameters.len() > 1;
                let may_do_both = callee.passing.contains(&Passing::Rest)
                    || callee.parameters.is_empty()
                    || !self.objects[function.index()].slots.is_empty();
                if takes_value == (verb == Verb::Set) || may_do_both {
                    let stored =
                        (verb == Verb::Set).then_some(Argument { source: value, form: Form::One });
                    let results = if verb == Verb::Get { result } else { UNKNOWN };
                    let call = self.add_call(
                        frame,
                        site,
                        Directness::Callback,
                        stored.into_iter().collect(),
                        results,
                    );
                    self.enter(call, closure, Some(receiver), Entering::Plain);
                }
            }
        }
    }

    /// The class of an instance, or the class itself.
    pub fn class_of(&self, receiver: ObjectId) -> ObjectId {
        match self.kind(receiver) {
            Kind::Instance(class) => self.classes[class.index()].object,
            _ => receiver,
        }
    }
}
