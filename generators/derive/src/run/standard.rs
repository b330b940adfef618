//! Performs a primitive from its declaration alone. The pure ones get here only if they do not fold.

use semflow_framework::Constant;
use semflow_framework::signature::{Operator, Primitive, Role};
use semflow_framework::tree::Syntax;

use super::record::Record;
use super::{Failure, Host, Value};
use crate::grammar::wrapping_integer;
use crate::rules::notation;

#[derive(Default)]
pub(super) struct Standard {
    records: Vec<Record>,
    /// What is left of the last line of input, last word first.
    words: Vec<Vec<u8>>,
}

/// Why a primitive has no result.
enum Trouble {
    /// The program is at fault, and may be able to catch this.
    Program(String),
    Run(Failure),
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Self {
        Trouble::Run(failure)
    }
}

impl Standard {
    pub fn perform(
        &mut self,
        primitive: &Primitive,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        let message = match self.attempt(primitive, args, host) {
            Ok(value) => return Ok(value),
            Err(Trouble::Run(failure)) => return Err(failure),
            Err(Trouble::Program(message)) => primitive.failure.clone().unwrap_or(message),
        };
        let Some(&exit) = primitive.exits.first() else { return Err(Failure::error(message)) };
        let exit = host.program().signature().constructor(exit);
        host.construct(&exit.name, &vec![Constant::text(message).into(); exit.fields.len()])
    }

    fn attempt(
        &mut self,
        primitive: &Primitive,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Trouble> {
        let operand = |position: usize| match args.get(position) {
            Some(Value::Constant(constant)) => Some(constant.clone()),
            _ => None,
        };
        let is_refused = |(position, arg): (usize, &Value)| matches!(arg, Value::Constant(constant) if primitive.refuses(position, constant, operand));
        if args.iter().enumerate().any(is_refused) {
            return Err(cannot_take(primitive, args, host));
        }
        self.check_is_standard(primitive, args)?;
        let or_missing = |value: Option<Value>, message: &dyn Fn() -> String| match value {
            None if primitive.is(Operator::Strict) => Err(Trouble::Program(message())),
            _ => Ok(value.unwrap_or(Value::NIL)),
        };
        match (primitive.role, args) {
            (Role::Reads | Role::Unbinds, [name]) => {
                let value = if primitive.role == Role::Reads {
                    host.load(name)?
                } else {
                    host.unbind(name)?
                };
                or_missing(value, &|| format!("`{}` has not been assigned", host.spelling(name)))
            }
            (Role::Writes | Role::Declares, [name, value]) => Ok(host.store(name, value)?),
            (Role::Calls, [callee, args @ ..]) => call(primitive, callee, args, host),
            (Role::Input, []) if primitive.is(Operator::Line) => {
                let line = if host.has_input()? || !primitive.is(Operator::Strict) {
                    Some(host.read_line()?)
                } else {
                    None
                };
                or_missing(line.map(|line| Constant::text(line).into()), &|| {
                    "the input is at its end".to_owned()
                })
            }
            (Role::Input, []) => {
                let word = self.word(host)?;
                let integer = word.as_deref().and_then(wrapping_integer);
                let problem = if word.is_some() {
                    "the input has no integer here"
                } else {
                    "the input is at its end"
                };
                or_missing(integer.map(|own| host.program().signature().wrap(own).into()), &|| {
                    problem.to_owned()
                })
            }
            (Role::Output, _) => {
                let mut text =
                    args.iter().map(|arg| printed(arg, host)).collect::<Vec<_>>().join(&b' ');
                text.extend(primitive.is(Operator::Line).then_some(b'\n'));
                Ok(host.print(&text)?)
            }
            (Role::Heap, [record, key]) if primitive.is(Operator::Get) => {
                let (record, key) = self
                    .field(primitive, record, key, host)
                    .ok_or_else(|| cannot_take(primitive, args, host))?;
                or_missing(record.items.get(&key).cloned(), &|| {
                    format!("there is no field or item {key}")
                })
            }
            (Role::Heap, [record, key]) if primitive.is(Operator::Remove) => {
                let (record, key) = self
                    .field(primitive, record, key, host)
                    .ok_or_else(|| cannot_take(primitive, args, host))?;
                or_missing(record.remove(&key).map(|_| Value::NIL), &|| {
                    format!("there is no field or item {key}")
                })
            }
            (Role::Heap, _) => self.heap(primitive, args, host),
            _ => compare(primitive, args, host),
        }
    }

    /// To run these in some other way than they are declared would make true facts look false.
    fn check_is_standard(&self, primitive: &Primitive, args: &[Value]) -> Result<(), Failure> {
        let means = |operator| primitive.is(operator);
        let takes_code = primitive.role == Role::Calls || means(Operator::Closure);
        let problem = if means(Operator::Sequence) {
            "is declared `sequence`"
        } else if means(Operator::Attribute) {
            "is declared `attribute`"
        } else if takes_code && args.iter().any(|arg| self.entries(arg).is_some()) {
            "is given an entry"
        } else {
            return Ok(());
        };
        let name = &primitive.name;
        Err(Failure::error(format!("`{name}` {problem}, so only Rust can implement it")))
    }

    fn heap(
        &mut self,
        primitive: &Primitive,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Trouble> {
        let (means, tree) = (|operator| primitive.is(operator), host.program().tree());
        let first_index = i64::from(means(Operator::FromOne));
        match args {
            [code, ..] if means(Operator::Closure) => Ok(host.closure(code)?),
            [] if means(Operator::Leave) => Ok(host.leave()?),
            _ if means(Operator::Record) => {
                host.allocate(8 + 2 * args.len())?;
                let mut record = Record::counting_from(first_index);
                match args {
                    [Value::Syntax(names), values @ ..]
                        if matches!(tree.get(*names), Syntax::List(_)) =>
                    {
                        let keys = tree
                            .children(*names)
                            .iter()
                            .map(|&name| Constant::text(tree.name(name)));
                        record.items.extend(keys.zip(values.iter().cloned()));
                    }
                    items => self.fill(&mut record, items, host)?,
                }
                Ok(self.add(record))
            }
            [Value::Constant(Constant::Int(size @ 0..)), value] if means(Operator::Filled) => {
                let cells = usize::try_from(*size).unwrap_or(usize::MAX).min(usize::MAX / 8);
                host.allocate(8 + 2 * cells)?;
                let mut record = Record::counting_from(first_index);
                (0..*size).for_each(|_| record.append(value.clone()));
                Ok(self.add(record))
            }
            _ if means(Operator::Filled) => Err(cannot_take(primitive, args, host)),
            [key, value] if means(Operator::Entry) => {
                let key = key_of(key, host).ok_or_else(|| cannot_take(primitive, args, host))?;
                host.allocate(10)?;
                Ok(self.add(Record::of_entries([(key, value.clone())].into_iter().collect())))
            }
            [record] if means(Operator::Entries) => {
                let record =
                    self.record(record).ok_or_else(|| cannot_take(primitive, args, host))?;
                host.allocate(8 + 2 * record.items.len())?;
                let entries = Record::of_entries(record.items.clone());
                Ok(self.add(entries))
            }
            [record, items @ ..] if means(Operator::Append) => {
                for item in items {
                    let entries = self.entries(item).map(|entries| entries.items.clone());
                    host.allocate(2 * entries.as_ref().map_or(1, |entries| entries.len()))?;
                    let record =
                        self.record(record).ok_or_else(|| cannot_take(primitive, args, host))?;
                    match entries {
                        Some(entries) => record.items.extend(entries),
                        None => record.append(item.clone()),
                    }
                }
                Ok(Value::NIL)
            }
            [record, key, value] if means(Operator::Set) => {
                let (record, key) = self
                    .field(primitive, record, key, host)
                    .ok_or_else(|| cannot_take(primitive, args, host))?;
                let is_new = record.items.insert(key, value.clone()).is_none();
                Ok(host.allocate(2 * usize::from(is_new)).map(|()| Value::NIL)?)
            }
            [record] if means(Operator::Size) => {
                let size = self
                    .record(record)
                    .ok_or_else(|| cannot_take(primitive, args, host))?
                    .items
                    .len();
                Ok((size as i64).into())
            }
            _ if primitive.failure.is_some() => Err(Trouble::Program(String::new())),
            _ if primitive.never_returns => Ok(Value::NIL),
            _ => Err(meaningless(primitive, args)),
        }
    }

    /// Gives a new record its items. Entries do not shift the indices of those that follow.
    fn fill(&self, record: &mut Record, items: &[Value], host: &mut Host) -> Result<(), Failure> {
        let mut index = record.first_index;
        for item in items {
            if let Some(entries) = self.entries(item) {
                host.allocate(2 * entries.items.len())?;
                record.items.extend(entries.items.clone());
            } else {
                record.items.insert(Constant::Int(index), item.clone());
                index += 1;
            }
        }
        Ok(())
    }

    fn add(&mut self, record: Record) -> Value {
        self.records.push(record);
        Value::Object(self.records.len() - 1)
    }

    fn record(&mut self, value: &Value) -> Option<&mut Record> {
        if let Value::Object(index) = value { self.records.get_mut(*index) } else { None }
    }

    fn entries(&self, value: &Value) -> Option<&Record> {
        let Value::Object(index) = value else { return None };
        self.records.get(*index).filter(|record| record.is_entries)
    }

    fn field(
        &mut self,
        primitive: &Primitive,
        record: &Value,
        key: &Value,
        host: &Host,
    ) -> Option<(&mut Record, Constant)> {
        let key = match key {
            Value::Constant(_) if primitive.is(Operator::TextKeys) => {
                Constant::text(printed(key, host))
            }
            _ => key_of(key, host)?,
        };
        Some((self.record(record)?, key))
    }

    /// The next word of the input, unless it is at its end.
    fn word(&mut self, host: &mut Host) -> Result<Option<Vec<u8>>, Failure> {
        while self.words.is_empty() && host.has_input()? {
            let line = host.read_line()?;
            let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            self.words = words.rev().map(Vec::from).collect();
        }
        Ok(self.words.pop())
    }
}

fn key_of(value: &Value, host: &Host) -> Option<Constant> {
    match value {
        Value::Constant(constant) => Some(constant.clone()),
        Value::Syntax(_) => Some(Constant::text(host.spelling(value))),
        _ => None,
    }
}

fn call(
    primitive: &Primitive,
    callee: &Value,
    args: &[Value],
    host: &mut Host,
) -> Result<Value, Trouble> {
    let count = args.len();
    match host.arity(callee) {
        None => Err(Trouble::Program("this calls something that is no function".to_owned())),
        Some(arity) if arity != count && primitive.is(Operator::Strict) => {
            Err(Trouble::Program(format!("the number of arguments must be {arity}, not {count}")))
        }
        Some(arity) if arity > count && primitive.is(Operator::Pads) => {
            Ok(host.enter(callee, &[args, &vec![Value::NIL; arity - count]].concat())?)
        }
        Some(_) => Ok(host.enter(callee, args)?),
    }
}

/// A pure primitive. What is no constant counts as true, and is equal to itself alone.
fn compare(primitive: &Primitive, args: &[Value], host: &Host) -> Result<Value, Trouble> {
    let answer = |holds| Ok(host.program().signature().answer(holds).into());
    let divides = primitive.is(Operator::Divide) || primitive.is(Operator::Remainder);
    match args {
        [_] if primitive.is(Operator::Truth) => Ok(true.into()),
        [_] if primitive.is(Operator::Not) => answer(false),
        [a, b] if primitive.is(Operator::Equal) => answer(a == b),
        [a, b] if primitive.is(Operator::NotEqual) => answer(a != b),
        [_, Value::Constant(Constant::Int(0))] if divides => {
            Err(Trouble::Program("division by zero".to_owned()))
        }
        _ if primitive.operators.iter().all(|&operator| operator == Operator::Looks) => {
            Err(meaningless(primitive, args))
        }
        _ => Err(cannot_take(primitive, args, host)),
    }
}

fn meaningless(primitive: &Primitive, args: &[Value]) -> Trouble {
    let Primitive { name, arity, .. } = primitive;
    if args.len() != *arity && !primitive.operators.is_empty() {
        return Trouble::Run(Failure::error(format!(
            "`{name}` gets {} arguments and takes {arity}, as a list of results is spread out; make a `record` of the list first",
            args.len()
        )));
    }
    let example =
        if primitive.role == Role::Pure { "pure, add" } else { "heap, closure` or `heap, leave" };
    Trouble::Run(Failure::error(format!(
        "nothing says what `{name}` does; declare its meaning, as in `{example}`"
    )))
}

fn cannot_take(primitive: &Primitive, args: &[Value], host: &Host) -> Trouble {
    let shown: Vec<_> = args.iter().map(|arg| described(arg, host)).collect();
    Trouble::Program(format!("`{}` cannot take {}", primitive.name, shown.join(" and ")))
}

fn printed(value: &Value, host: &Host) -> Vec<u8> {
    match value {
        Value::Constant(Constant::Text(text)) => text.to_vec(),
        _ => described(value, host).into_bytes(),
    }
}

fn described(value: &Value, host: &Host) -> String {
    match value {
        Value::Constant(constant) => host.program().signature().show(constant),
        Value::Object(_) => "<record>".to_owned(),
        Value::Closure(_) | Value::Builtin(_) => "<function>".to_owned(),
        Value::Syntax(_) => host.spelling(value).to_owned(),
        Value::Data(data) => notation::node(host.program().signature(), data.0.head, &[]),
    }
}
