//! The primitives of `mitscript.sem`, as far as they are not standard. A failed run prints the name
//! of an exception, so every failure is here.

use std::borrow::Cow;
use std::collections::BTreeMap;

use semflow_derive::run::{Failure, Host, Primitives, Value};
use semflow_framework::Constant::{self, Bool, Int, Nil, Text};
use semflow_framework::limits;

use crate::parsing::{int32, wrapping_integer};

pub(super) fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    Some(match (primitive, args) {
        ("add", [a @ Text(_), b] | [a, b @ Text(_)]) => Constant::text([text(a), text(b)].concat()),
        ("not", [Bool(a)]) => Bool(!a),
        ("and", [Bool(a), Bool(b)]) => Bool(a & b),
        ("or", [Bool(a), Bool(b)]) => Bool(a | b),
        ("intcast", [Text(digits)]) => int32(wrapping_integer(digits.trim_ascii())?),
        ("intcast", [Int(a)]) => Int(*a),
        _ => return None,
    })
}

fn text(constant: &Constant) -> Cow<'_, [u8]> {
    match constant {
        Text(bytes) => Cow::Borrowed(bytes),
        Nil => Cow::Borrowed(b"None"),
        other => Cow::Owned(other.to_string().into_bytes()),
    }
}

#[derive(Default)]
pub(super) struct Runtime {
    records: Vec<BTreeMap<Box<[u8]>, Value>>,
}

impl Primitives for Runtime {
    fn perform(
        &mut self,
        primitive: &str,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        use Value::{Closure, Object};
        let (tree, names) = (host.program().tree(), host.program().names());
        match (primitive, args) {
            ("load", [name]) => host.load(name)?.ok_or_else(|| {
                raise(
                    host,
                    "UninitializedVariableException",
                    &format!("`{}` has no value", host.spelling(name)),
                )
            }),
            ("store" | "closure" | "leave" | "input", _) => Err(Failure::unimplemented(primitive)),
            ("record", [Value::Syntax(fields), values @ ..]) => {
                host.allocate(8 + 2 * values.len())?;
                let fields =
                    tree.children(*fields).iter().map(|&field| tree.name(field).as_bytes().into());
                self.records.push(fields.zip(values.iter().cloned()).collect());
                Ok(Object(self.records.len() - 1))
            }
            ("get", [Object(record), key]) => Ok(self.records[*record]
                .get(&*self.text(key, host)?)
                .cloned()
                .unwrap_or(Value::NIL)),
            ("set", [Object(record), key, value]) => {
                let key = self.text(key, host)?.into();
                let is_new = self.records[*record].insert(key, value.clone()).is_none();
                host.allocate(2 * usize::from(is_new)).map(|()| Value::NIL)
            }
            ("enter", [callee, args @ ..]) => match host.arity(callee) {
                Some(arity) if arity == args.len() => host.enter(callee, args),
                Some(arity) => Err(raise(
                    host,
                    "RuntimeException",
                    &format!("the number of arguments must be {arity}, not {}", args.len()),
                )),
                None => Err(raise(
                    host,
                    "IllegalCastException",
                    "this calls a value that is no function",
                )),
            },
            ("print", [value]) => host.print(&[&self.text(value, host)?, &b"\n"[..]].concat()),
            ("add", [a @ Value::Constant(Text(_)), b] | [a, b @ Value::Constant(Text(_))]) => {
                Ok(Constant::text([self.text(a, host)?, self.text(b, host)?].concat()).into())
            }
            ("equal", [Closure(a), Closure(b)]) => {
                let [left, right] = [a, b].map(|closure| names.function(closure.function()).code);
                Ok((a.shares_frame(*b) && tree.same_syntax(left, right)).into())
            }
            ("equal", [a, b]) => Ok((a == b).into()),
            ("divide", [Value::Constant(Int(_)), Value::Constant(Int(0))]) => {
                Err(raise(host, "IllegalArithmeticException", "division by zero"))
            }
            ("get" | "set", _) => {
                Err(raise(host, "IllegalCastException", "only a record has fields"))
            }
            ("intcast", _) => {
                Err(raise(host, "IllegalCastException", "`intcast` was given no number"))
            }
            _ => Err(raise(host, "IllegalCastException", "an operand here has the wrong type")),
        }
    }

    fn stuck(&mut self, host: &mut Host) -> Failure {
        raise(host, "IllegalCastException", "a condition must be a boolean")
    }
}

/// The name of an error is the last line of standard output.
fn raise(host: &mut Host, exception: &str, why: &str) -> Failure {
    host.print(format!("{exception}\n").as_bytes())
        .err()
        .unwrap_or_else(|| Failure::error(format!("{exception}: {why}")))
}

impl Runtime {
    /// A value or the name of a field, as text.
    fn text<'v, 'p: 'v>(
        &self,
        value: &'v Value,
        host: &Host<'p>,
    ) -> Result<Cow<'v, [u8]>, Failure> {
        Ok(match value {
            Value::Constant(constant) => text(constant),
            Value::Syntax(_) => Cow::Borrowed(host.spelling(value).as_bytes()),
            _ => {
                let mut written = Vec::new();
                self.write(value, 0, &mut written)?;
                host.charge(written.len());
                Cow::Owned(written)
            }
        })
    }

    fn write(&self, value: &Value, depth: usize, out: &mut Vec<u8>) -> Result<(), Failure> {
        match value {
            Value::Constant(constant) => out.extend_from_slice(&text(constant)),
            Value::Object(_) if depth > self.records.len() => {
                return Err(Failure::error("a record that holds itself cannot be made into text"));
            }
            Value::Object(record) => {
                out.push(b'{');
                for (field, value) in &self.records[*record] {
                    out.extend(field.iter().chain(b":"));
                    limits::with_stack(|| self.write(value, depth + 1, out))?;
                    out.push(b' ');
                }
                out.push(b'}');
            }
            _ => out.extend_from_slice(b"FUNCTION"),
        }
        Host::check_length(out.len())
    }
}
