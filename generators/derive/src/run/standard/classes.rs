//! Classes, their instances, and the calls of all that can be called.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use semflow_framework::Constant;
use semflow_framework::signature::{Operator, Primitive};

use super::{Standard, Trouble};
use crate::run::record::{Class, Kind, Record};
use crate::run::{Host, Value};

impl Standard<'_> {
    pub(super) fn kind(&self, value: &Value) -> Option<(usize, &Kind)> {
        let &Value::Object(index) = value else { return None };
        Some((index, &self.records.get(index)?.kind))
    }

    /// The index of `value` and that of its class, if it is an instance.
    pub(super) fn instance(&self, value: &Value) -> Option<(usize, usize)> {
        let (instance, &Kind::Instance(class)) = self.kind(value)? else { return None };
        Some((instance, class))
    }

    /// A new class. Those of `parts` that are no entries are its bases.
    pub(super) fn class(
        &mut self,
        primitive: &Primitive,
        name: &Value,
        parts: &[Value],
        host: &mut Host,
    ) -> Result<Value, Trouble> {
        let (mut record, mut order) = (Record::of_kind(Kind::Plain), vec![self.records.len()]);
        for part in parts {
            match self.kind(part) {
                Some((entries, Kind::Entries)) => {
                    record.items.extend(self.records[entries].items.clone())
                }
                Some((_, Kind::Class(base))) => order.extend(&base.order),
                _ => return Err(Trouble::Refused),
            }
        }
        host.allocate(8 + order.len() + 2 * record.items.len())?;
        let mut seen = FxHashSet::default();
        order.retain(|&class| seen.insert(class));
        let name = String::from_utf8_lossy(&self.printed(name, host)).into_owned();
        let constructor = primitive.constructor.as_ref().map(Constant::text);
        record.kind = Kind::Class(Rc::new(Class { name, order, constructor }));
        Ok(self.add(record))
    }

    pub(super) fn view(
        &mut self,
        class: &Value,
        receiver: &Value,
        host: &mut Host,
    ) -> Result<Value, Trouble> {
        let (Some((class, Kind::Class(_))), Some((receiver, _))) =
            (self.kind(class), self.instance(receiver))
        else {
            return Err(Trouble::Refused);
        };
        host.allocate(8)?;
        Ok(self.add(Record::of_kind(Kind::Super { class, receiver })))
    }

    /// The attribute `key` of an instance, or of a view of one. A function that comes from a class is
    /// bound to the instance.
    pub(super) fn attribute(
        &mut self,
        object: &Value,
        key: &Constant,
        host: &mut Host,
    ) -> Result<Option<Value>, Trouble> {
        let (receiver, after) = match self.kind(object) {
            Some((instance, Kind::Instance(_))) => match self.records[instance].items.get(key) {
                Some(field) => return Ok(Some(field.clone())),
                None => (instance, None),
            },
            Some((_, &Kind::Super { class, receiver })) => (receiver, Some(class)),
            _ => return Err(Trouble::Refused),
        };
        match self.inherited(receiver, after, key, host) {
            Some(Value::Closure(function)) => {
                host.allocate(8)?;
                Ok(Some(self.add(Record::of_kind(Kind::Method { function, receiver }))))
            }
            found => Ok(found),
        }
    }

    /// What the classes of `instance` have under `key`: all of them, or those `after` one.
    fn inherited(
        &self,
        instance: usize,
        after: Option<usize>,
        key: &Constant,
        host: &Host,
    ) -> Option<Value> {
        let (_, class) = self.instance(&Value::Object(instance))?;
        let Kind::Class(class) = &self.records[class].kind else { return None };
        host.charge(class.order.len() * size_of::<usize>());
        let mut order = class.order.iter();
        if let Some(after) = after {
            order.find(|&&class| class == after)?;
        }
        order.find_map(|&class| self.records[class].items.get(key)).cloned()
    }

    /// Starts a call. A class with no constructor gives its instance in place of code.
    pub(super) fn call(
        &mut self,
        primitive: &Primitive,
        callee: &Value,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Trouble> {
        let held = host.callee(callee).unwrap_or(Value::NIL);
        let (function, receiver) = match self.kind(&held).map(|(index, kind)| (index, kind.clone()))
        {
            Some((_, Kind::Method { function, receiver })) => {
                (Value::Closure(function), Some(Value::Object(receiver)))
            }
            Some((index, Kind::Class(class))) => {
                host.allocate(8)?;
                let instance = self.add(Record::of_kind(Kind::Instance(index)));
                let find = |name| self.inherited(self.records.len() - 1, None, name, host);
                match class.constructor.as_ref().and_then(find) {
                    Some(constructor) => (constructor, Some(instance)),
                    None if args.is_empty() || !primitive.is(Operator::Strict) => {
                        return Ok(instance);
                    }
                    None => return Err(Trouble::Arity { expected: 0, count: args.len() }),
                }
            }
            _ => (callee.clone(), None),
        };
        let no_function =
            || Trouble::Program("this calls something that is no function".to_owned());
        let (arity, count) = (host.arity(&function).ok_or_else(no_function)?, args.len());
        let expected = arity.saturating_sub(receiver.iter().len());
        if expected != count && primitive.is(Operator::Strict) {
            return Err(Trouble::Arity { expected, count });
        }
        let padding = if primitive.is(Operator::Pads) { expected.saturating_sub(count) } else { 0 };
        if receiver.is_none() && padding == 0 {
            return Ok(host.enter(&function, args)?);
        }
        Ok(host
            .enter(&function, &[receiver.as_slice(), args, &vec![Value::NIL; padding]].concat())?)
    }
}
