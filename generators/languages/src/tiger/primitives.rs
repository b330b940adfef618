//! The primitives of `tiger.sem`, as far as they are not standard. They find type errors as a run
//! meets them.

use semflow_derive::run::{Failure, Host, Primitives, Value};
use semflow_framework::Constant::{self, Bool, Int, Nil, Text};
use semflow_framework::tree::SyntaxId;

pub(super) fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    let flag = |holds: bool| Int(holds.into());
    Some(match (primitive, args) {
        ("nonzero", [Int(a)]) => Bool(*a != 0),
        ("not", [Int(a)]) => flag(*a == 0),
        ("ord", [Text(text)]) => Int(text.first().map_or(-1, |&byte| byte.into())),
        ("chr", [Int(code)]) => Constant::text([u8::try_from(*code).ok()?]),
        ("size", [Text(text)]) => Int(text.len() as i64),
        ("substring", [Text(text), Int(first), Int(count)]) => Constant::text(
            text.get(usize::try_from(*first).ok()?..)?.get(..usize::try_from(*count).ok()?)?,
        ),
        ("equal" | "not_equal", [Nil, Nil]) => flag(primitive == "equal"),
        ("equal" | "not_equal", [a @ Int(_), b @ Int(_)] | [a @ Text(_), b @ Text(_)]) => {
            flag((a == b) == (primitive == "equal"))
        }
        (_, [Text(a), Text(b)]) => flag(match primitive {
            "less" => a < b,
            "less_equal" => a <= b,
            "greater" => a > b,
            "greater_equal" => a >= b,
            _ => return None,
        }),
        _ => return None,
    })
}

/// A record, with the list of its fields' names, or an array.
struct Object {
    fields: Option<SyntaxId>,
    values: Vec<Value>,
}

#[derive(Default)]
pub(super) struct Runtime {
    heap: Vec<Object>,
}

impl Primitives for Runtime {
    fn perform(
        &mut self,
        primitive: &str,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        use Value::Constant as Known;
        let fail = |message: &str| Err(Failure::error(message));
        match (primitive, args) {
            ("load", [name]) => variable(name, host),
            ("define" | "leave" | "stray_break", _) => Err(Failure::unimplemented(primitive)),
            ("store", [name, value]) => variable(name, host).and_then(|_| host.store(name, value)),
            ("record", [Value::Syntax(fields), values @ ..]) => {
                host.allocate(2 + values.len())?;
                Ok(self.add(Object { fields: Some(*fields), values: values.to_vec() }))
            }
            ("array", [Known(Int(size)), initial]) => {
                let size = usize::try_from(*size)
                    .map_err(|_| Failure::error("an array cannot have a negative size"))?;
                host.allocate(2 + size)?;
                Ok(self.add(Object { fields: None, values: vec![initial.clone(); size] }))
            }
            ("get", [object, key]) => self.slot(object, key, host).cloned(),
            ("set", [object, key, value]) => {
                Ok(std::mem::replace(self.slot(object, key, host)?, value.clone()))
            }
            ("enter", [callee, args @ ..]) => match host.arity(callee) {
                Some(arity) if arity == args.len() => host.enter(callee, args),
                Some(arity) => fail(&format!(
                    "the number of arguments of `{}` must be {arity}, not {}",
                    host.spelling(callee),
                    args.len()
                )),
                None => fail(&format!("there is no function `{}`", host.spelling(callee))),
            },
            ("print", [Known(Text(text))]) => host.print(text),
            ("printi", [Known(Int(number))]) => host.print(number.to_string().as_bytes()),
            ("flush", []) => host.flush(),
            ("getchar", []) => Ok(Constant::text(host.read_byte()?.as_slice()).into()),
            ("exit", [Known(Int(0))]) => Err(Failure::exit()),
            ("exit", [Known(Int(status))]) => {
                fail(&format!("the program exited with status {status}"))
            }
            (
                "equal" | "not_equal",
                [a @ (Value::Object(_) | Known(Nil)), b @ (Value::Object(_) | Known(Nil))],
            ) => Ok(i64::from((a == b) == (primitive == "equal")).into()),
            ("divide", [Known(Int(_)), Known(Int(0))]) => fail("division by zero"),
            ("chr", [Known(Int(_))])
            | ("substring", [Known(Text(_)), Known(Int(_)), Known(Int(_))]) => {
                fail(&format!("an argument of `{primitive}` is out of range"))
            }
            ("nonzero", _) => fail("a condition must be an integer"),
            _ => fail("an operand here has the wrong type"),
        }
    }
}

fn variable(name: &Value, host: &mut Host) -> Result<Value, Failure> {
    let value =
        host.load(name)?.filter(|value| !matches!(value, Value::Closure(_) | Value::Builtin(_)));
    value.ok_or_else(|| Failure::error(format!("there is no variable `{}`", host.spelling(name))))
}

impl Runtime {
    fn add(&mut self, object: Object) -> Value {
        self.heap.push(object);
        Value::Object(self.heap.len() - 1)
    }

    fn slot(&mut self, object: &Value, key: &Value, host: &Host) -> Result<&mut Value, Failure> {
        let Object { fields, values } = match object {
            Value::Object(object) => &mut self.heap[*object],
            Value::Constant(Nil) => return Err(Failure::error("this is `nil`")),
            _ => return Err(Failure::error("this is neither a record nor an array")),
        };
        let (tree, size) = (host.program().tree(), values.len());
        match (fields, key) {
            (Some(fields), Value::Syntax(name)) => {
                let position = tree
                    .children(*fields)
                    .iter()
                    .position(|&field| tree.symbol(field) == tree.symbol(*name));
                let slot = position.and_then(|position| values.get_mut(position));
                slot.ok_or_else(|| {
                    Failure::error(format!("the record has no field `{}`", tree.name(*name)))
                })
            }
            (None, Value::Constant(Int(index))) => (usize::try_from(*index)
                .ok()
                .and_then(|index| values.get_mut(index)))
            .ok_or_else(|| {
                Failure::error(format!("the index {index} is outside an array of size {size}"))
            }),
            _ => Err(Failure::error("a record takes a field, and an array an integer")),
        }
    }
}
