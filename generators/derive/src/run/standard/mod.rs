//! Performs a primitive from its declaration alone. The pure ones get here only if they do not fold.

mod classes;
mod text;

use std::time::Instant;

use semflow_framework::Constant;
use semflow_framework::signature::{Operator, Primitive, Role};
use semflow_framework::tree::Syntax;

use super::record::{Kind, Record};
use super::{Failure, Host, Value, Wording};
use crate::grammar::wrapping_integer;

pub(super) struct Standard<'a> {
    wording: &'a Wording,
    records: Vec<Record>,
    /// What is left of the last line of input, last word first.
    words: Vec<Vec<u8>>,
    started: Instant,
}

/// Why a primitive has no result. The program can catch all but the last.
enum Trouble {
    /// It is not meant for these arguments.
    Refused,
    Program(String),
    /// What `strict` asks for is missing.
    Missing(String),
    /// A `strict` call gives `count` arguments.
    Arity {
        expected: usize,
        count: usize,
    },
    Run(Failure),
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Self {
        Trouble::Run(failure)
    }
}

impl<'a> Standard<'a> {
    pub fn new(wording: &'a Wording) -> Self {
        Standard { wording, records: Vec::new(), words: Vec::new(), started: Instant::now() }
    }

    pub fn perform(
        &mut self,
        primitive: &Primitive,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        let message = match self.attempt(primitive, args, host) {
            Ok(value) => return Ok(value),
            Err(trouble) => self.message(trouble, primitive, args, host)?,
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
            return Err(Trouble::Refused);
        }
        self.check_is_standard(primitive, args, host)?;
        let or_missing = |value: Option<Value>, message: &dyn Fn() -> String| match value {
            None if primitive.is(Operator::Strict) => Err(Trouble::Missing(message())),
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
            (Role::Writes, [name, _]) if primitive.is(Operator::Strict) && !host.is_set(name) => {
                Err(Trouble::Missing(format!("`{}` has not been defined", host.spelling(name))))
            }
            (Role::Writes | Role::Declares, [name, value]) => Ok(host.store(name, value)?),
            (Role::Calls, [callee, args @ ..]) => self.call(primitive, callee, args, host),
            (Role::Input, []) if primitive.is(Operator::Clock) => {
                Ok(Constant::float(self.started.elapsed().as_secs_f64()).into())
            }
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
                let signature = host.program().signature();
                let number = word.as_deref().and_then(|word| {
                    let float = || str::from_utf8(word).ok()?.parse().ok().map(Constant::float);
                    match signature.has_integers() && !primitive.is(Operator::ToFloat) {
                        true => {
                            wrapping_integer(word).map(|integer| signature.wrap(integer).into())
                        }
                        false => float(),
                    }
                });
                let problem = if word.is_some() {
                    if signature.has_integers() && !primitive.is(Operator::ToFloat) {
                        "the input has no integer here"
                    } else {
                        "the input has no number here"
                    }
                } else {
                    "the input is at its end"
                };
                or_missing(number.map(Value::from), &|| problem.to_owned())
            }
            (Role::Output, _) => {
                let mut text =
                    args.iter().map(|arg| self.printed(arg, host)).collect::<Vec<_>>().join(&b' ');
                text.extend(primitive.is(Operator::Line).then_some(b'\n'));
                Ok(host.print(&text)?)
            }
            (Role::Pure, [value]) if primitive.is(Operator::ToText) => {
                Ok(Constant::text(self.printed(value, host)).into())
            }
            (Role::Heap, [object, key])
                if primitive.is(Operator::Get) && primitive.is(Operator::Attribute) =>
            {
                let key = key_of(key, false, host).ok_or(Trouble::Refused)?;
                or_missing(self.attribute(object, &key, host)?, &|| {
                    format!("there is no attribute {key}")
                })
            }
            (Role::Heap, [record, key]) if primitive.is(Operator::Get) => {
                let (record, key) =
                    self.field(primitive, record, key, host).ok_or(Trouble::Refused)?;
                or_missing(record.items.get(&key).cloned(), &|| {
                    format!("there is no field or item {key}")
                })
            }
            (Role::Heap, [record, key]) if primitive.is(Operator::Remove) => {
                let (record, key) =
                    self.field(primitive, record, key, host).ok_or(Trouble::Refused)?;
                or_missing(record.remove(&key).map(|_| Value::NIL), &|| {
                    format!("there is no field or item {key}")
                })
            }
            (Role::Heap, _) => self.heap(primitive, args, host),
            _ => compare(primitive, args, host),
        }
    }

    /// To run these in some other way than they are declared would make true facts look false.
    fn check_is_standard(
        &self,
        primitive: &Primitive,
        args: &[Value],
        host: &Host,
    ) -> Result<(), Failure> {
        let means = |operator| primitive.is(operator);
        let is_code =
            |arg: &Value| matches!(arg, Value::Syntax(_)) && host.spelling(arg).is_empty();
        let takes_code = primitive.role == Role::Calls || means(Operator::Closure);
        let problem = if means(Operator::Sequence) {
            "is declared `sequence`"
        } else if means(Operator::Class) && args.first().is_some_and(is_code) {
            "makes a class of code"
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
            [name, parts @ ..] if means(Operator::Class) => {
                self.class(primitive, name, parts, host)
            }
            [class, receiver] if means(Operator::Super) => self.view(class, receiver, host),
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
            _ if means(Operator::Filled) => Err(Trouble::Refused),
            [key, value] if means(Operator::Entry) => {
                let primitives = host.program().signature().primitives();
                let is_made_text = primitives.iter().any(|other| other.is(Operator::TextKeys));
                let key = key_of(key, is_made_text, host).ok_or(Trouble::Refused)?;
                host.allocate(10)?;
                Ok(self.add(Record::of_entries([(key, value.clone())].into_iter().collect())))
            }
            [record] if means(Operator::Entries) => {
                let record = self.record(record).ok_or(Trouble::Refused)?;
                host.allocate(8 + 2 * record.items.len())?;
                let entries = Record::of_entries(record.items.clone());
                Ok(self.add(entries))
            }
            [record, items @ ..] if means(Operator::Append) => {
                for item in items {
                    let entries = self.entries(item).map(|entries| entries.items.clone());
                    host.allocate(2 * entries.as_ref().map_or(1, |entries| entries.len()))?;
                    let record = self.record(record).ok_or(Trouble::Refused)?;
                    match entries {
                        Some(entries) => record.items.extend(entries),
                        None => record.append(item.clone()),
                    }
                }
                Ok(Value::NIL)
            }
            [record, key, value] if means(Operator::Set) => {
                let (record, key) =
                    self.field(primitive, record, key, host).ok_or(Trouble::Refused)?;
                if means(Operator::Strict) && !record.items.contains_key(&key) {
                    return Err(Trouble::Missing(format!("there is no field or item {key}")));
                }
                let is_new = record.items.insert(key, value.clone()).is_none();
                Ok(host.allocate(2 * usize::from(is_new)).map(|()| Value::NIL)?)
            }
            [record] if means(Operator::Size) => {
                let size = self.record(record).ok_or(Trouble::Refused)?.items.len();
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
        let Value::Object(index) = value else { return None };
        self.records
            .get_mut(*index)
            .filter(|record| matches!(record.kind, Kind::Plain | Kind::Entries))
    }

    fn entries(&self, value: &Value) -> Option<&Record> {
        let Value::Object(index) = value else { return None };
        self.records.get(*index).filter(|record| record.kind == Kind::Entries)
    }

    fn field(
        &mut self,
        primitive: &Primitive,
        record: &Value,
        key: &Value,
        host: &Host,
    ) -> Option<(&mut Record, Constant)> {
        let key = key_of(key, primitive.is(Operator::TextKeys), host)?;
        if primitive.is(Operator::Attribute) {
            let (instance, _) = self.instance(record)?;
            return Some((&mut self.records[instance], key));
        }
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

fn key_of(value: &Value, is_made_text: bool, host: &Host) -> Option<Constant> {
    match value {
        Value::Constant(constant) if is_made_text && !matches!(constant, Constant::Text(_)) => {
            Some(Constant::text(host.program().signature().show(constant)))
        }
        // Items count from an integer, which a language of floats has no other way to say.
        &Value::Constant(Constant::Float(bits))
            if let number = f64::from_bits(bits)
                && number as i64 as f64 == number =>
        {
            Some(Constant::Int(number as i64))
        }
        Value::Constant(constant) => Some(constant.clone()),
        Value::Syntax(_) => Some(Constant::text(host.spelling(value))),
        _ => None,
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
        _ => Err(Trouble::Refused),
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
