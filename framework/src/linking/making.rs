//! The effects that make objects: records, functions, generators and classes.

use super::access::{Selector, Verb};
use super::calls::Form;
use super::keys::Key;
use super::network::{NIL, Place, Source, UNKNOWN};
use super::objects::{Kind, Shape};
use super::scan::{Origin, Scan};
use crate::cfg::{Operand, Operation};
use crate::links::{FieldId, Making, ObjectId};
use crate::names::FunctionId;
use crate::signature::Operator;
use crate::tree::Syntax;

impl<'a> Scan<'_, 'a> {
    pub fn record(&mut self, Operation { primitive, args, result }: Operation<'a>) -> Place {
        let mut shape = Shape::made_by(primitive);
        let object = self.linker.add_object(Kind::Record(shape));
        self.linker.objects[object.index()].made = Some((self.frame, result));
        let mut making = making(object);

        let tree = self.cfg.program().tree();
        let (skipped, names) = match args.first() {
            _ if primitive.is(Operator::Filled) => (args.len().saturating_sub(1), None),
            Some(&Operand::Syntax(names)) if matches!(tree.get(names), Syntax::List(_)) => {
                (1, Some(tree.children(names)))
            }
            _ => (0, None),
        };
        args[..skipped].iter().for_each(|arg| self.leak(arg));
        let first = i64::from(primitive.is(Operator::FromOne));
        let mut next = Some(first).filter(|_| !primitive.is(Operator::Filled));
        for (position, arg) in args.iter().enumerate().skip(skipped) {
            let key = match (names, self.origin(arg)) {
                (Some(names), _) => match names.get(position - 1) {
                    Some(&name) if tree.symbol(name).is_some() => {
                        Key::Item(self.linker.keys.name(tree.name(name)))
                    }
                    _ => Key::AnyItem,
                },
                (_, Origin::Entry(key)) => self.key_of_entry(object, key),
                (_, Origin::Entries) => {
                    self.copy_entries(object, arg);
                    making.is_exact = false;
                    continue;
                }
                _ if self.cfg.is_spread(arg) || matches!(self.origin(arg), Origin::Spread(_)) => {
                    next = None;
                    Key::AnyItem
                }
                _ => {
                    let index = next;
                    next = next.map(|index| index + 1);
                    index.map_or(Key::AnyItem, Key::Index)
                }
            };
            let field = self.fill(&mut making, key, position, arg);
            making.is_exact &= key != Key::AnyItem;
            if key.is_item() {
                making.is_exact &=
                    !std::mem::replace(&mut self.linker.slots[field.index()].is_initial, true);
            }
        }
        shape.length = next.map(|next| (next - first) as u32);
        self.linker.objects[object.index()].kind = Kind::Record(shape);
        making.starts_fresh = !self.cfg.pools.loses_values;
        self.linker.frames[self.frame.index()].found.makings.push((result, making));
        self.linker.network.holding(object)
    }

    fn fill(
        &mut self,
        making: &mut Making,
        key: Key,
        position: usize,
        arg: &'a Operand,
    ) -> FieldId {
        let value = self.source(arg);
        let field = self.linker.store(making.object, key, value);
        making.stores.push((position, field));
        field
    }

    fn key_of_entry(&mut self, record: ObjectId, key: &'a Operand) -> Key {
        let is_made_text = self.linker.signature.has(Operator::TextKeys);
        match self.selector(key) {
            Selector::Named(name) => Key::Item(name),
            Selector::Computed(Source::Literal(literal)) => {
                self.linker.keys.item(literal, is_made_text)
            }
            Selector::Computed(key) => {
                self.linker.store_unseen(record, Key::Keys, key);
                Key::AnyItem
            }
            Selector::Any => Key::AnyItem,
        }
    }

    fn copy_entries(&mut self, record: ObjectId, mapping: &'a Operand) {
        let mapping = self.source(mapping);
        let mapping = self.linker.network.place_of(mapping);
        for (verb, key) in [(Verb::Items, Key::AnyItem), (Verb::Keys, Key::Keys)] {
            let found =
                self.linker.access(self.frame, None, verb, mapping, Selector::Any, NIL.into());
            self.linker.store_unseen(record, key, found.into());
        }
    }

    /// An operation that is given the code of `function`.
    pub fn definition(&mut self, operation: Operation<'a>, function: FunctionId) -> Source<'a> {
        let Operation { primitive, args, result } = operation;
        let (closure, args) = (self.linker.closure(self.frame, function), &args[1..]);
        let object = self.linker.closures[closure.index()].object;
        self.made.push(function);
        self.temps[result.index()].origin = Origin::Definition;
        if primitive.is(Operator::Class) {
            let bases: Vec<_> = args.iter().map(|arg| self.argument(arg)).collect();
            let class = self.linker.add_class(closure, &bases);
            return self.linker.network.holding(class).into();
        } else if primitive.is(Operator::Generator) {
            let plain = self.linker.plain(self.linker.frames[self.frame.index()].file, function);
            self.linker.functions[plain.index()].is_generator = true;
        } else if !primitive.is(Operator::Closure) {
            self.linker.escape(object);
            args.iter().for_each(|arg| self.leak(arg));
            return UNKNOWN.into();
        }
        if let (true, [handed]) = (primitive.is(Operator::Starts), args) {
            self.temps[result.index()].origin = Origin::Other;
            let (frame, handed) = (self.linker.call_unseen(closure, 0), self.source(handed));
            let place = self.linker.handed(frame);
            self.linker.network.flow(handed, place);
            return self.linker.frames[frame.index()].results.into();
        }
        let mut making = making(object);
        for (position, arg) in (1..).zip(args) {
            match self.argument(arg).form {
                Form::Named(name) => _ = self.fill(&mut making, Key::Default(name), position, arg),
                _ => self.leak(arg),
            }
        }
        if !making.stores.is_empty() {
            self.linker.frames[self.frame.index()].found.makings.push((result, making));
        }
        self.linker.network.holding(object).into()
    }
}

fn making(object: ObjectId) -> Making {
    let (stores, followed) = (Vec::new(), Vec::new());
    Making {
        object,
        stores,
        followed,
        whole: None,
        is_exact: true,
        starts_fresh: false,
        is_lenient: false,
    }
}
