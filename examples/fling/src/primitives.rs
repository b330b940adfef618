//! The primitives that `fling.sem` declares.

use semflow::Constant::{self, Bool, Int, Nil, Text};
use semflow::run::{Failure, Host, Primitives, Value};

/// The pure primitives. These alone give constant folding.
pub fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    let is_truthy = |value: &Constant| !matches!(value, Bool(false) | Nil | Int(0));
    Some(match (primitive, args) {
        ("truth", [a]) => Bool(is_truthy(a)),
        ("not", [a]) => Bool(!is_truthy(a)),
        ("add", [Int(a), Int(b)]) => Int(a.wrapping_add(*b)),
        ("add", [Text(a), Text(b)]) => Constant::text([&a[..], b].concat()),
        ("subtract", [Int(a), Int(b)]) => Int(a.wrapping_sub(*b)),
        ("divide", [Int(a), Int(b)]) if *b != 0 => Int(a.wrapping_div(*b)),
        ("less", [Int(a), Int(b)]) => Bool(a < b),
        ("equal", [a, b]) => Bool(a == b),
        _ => return None,
    })
}

/// The rest, for `run` and `verify`. Fling has no heap, so there is nothing to keep.
#[derive(Default)]
pub struct Runtime;

impl Primitives for Runtime {
    fn perform(
        &mut self,
        primitive: &str,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        match (primitive, args) {
            ("load", [name]) => host.load(name)?.ok_or_else(|| Failure::error("this has no value")),
            ("store" | "declare", [name, value]) => host.store(name, value),
            ("enter", [callee, args @ ..]) => host.enter(callee, args),
            ("leave", []) => host.leave(),
            ("print", [Value::Constant(Text(text))]) => host.print(&[text, &b"\n"[..]].concat()),
            ("print", [Value::Constant(other)]) => {
                host.print(format!("{}\n", host.program().signature().show(other)).as_bytes())
            }
            ("input", []) => Ok(String::from_utf8_lossy(&host.read_line()?)
                .trim()
                .parse::<i64>()
                .map_or(Value::NIL, Value::from)),
            ("truth" | "not", [_function]) => Ok((primitive == "truth").into()),
            ("equal", [a, b]) => Ok((a == b).into()),
            ("uncaught", []) => Err(Failure::error("an exception was not caught")),
            ("stray_jump", []) => {
                Err(Failure::error("a `break` or `continue` in here has nowhere to go"))
            }
            _ => Err(Failure::error(format!("`{primitive}` cannot take these values"))),
        }
    }
}
