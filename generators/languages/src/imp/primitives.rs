//! The primitives that `imp.sem` declares.

use semflow_derive::run::{Failure, Host, Primitives, Value};
use semflow_framework::Constant::{self, Int, Text};

use crate::parsing::wrapping_integer;

pub(super) fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    Some(match (primitive, args) {
        ("add", [Int(a), Int(b)]) => Int(a.wrapping_add(*b)),
        ("add", [Text(a), Text(b)]) => Constant::text([&a[..], b].concat()),
        ("less", [Int(a), Int(b)]) => (a < b).into(),
        _ => return None,
    })
}

#[derive(Default)]
pub(super) struct Runtime {
    /// What is left of the last line of input, last word first.
    words: Vec<Vec<u8>>,
}

impl Primitives for Runtime {
    fn perform(
        &mut self,
        primitive: &str,
        args: &[Value],
        host: &mut Host,
    ) -> Result<Value, Failure> {
        match (primitive, args) {
            ("load", [name]) => host.load(name)?.ok_or_else(|| {
                Failure::error(format!("`{}` has not been assigned", host.spelling(name)))
            }),
            ("store", [name, value]) => host.store(name, value),
            ("print", [Value::Constant(Text(text))]) => host.print(text),
            ("print", [Value::Constant(other)]) => host.print(other.to_string().as_bytes()),
            ("read", []) => self.read(host),
            ("add", _) => Err(Failure::error("`+` takes two integers or two strings")),
            ("less", _) => Err(Failure::error("`<` takes two integers")),
            _ => Err(Failure::unimplemented(primitive)),
        }
    }

    fn stuck(&mut self, _: &mut Host) -> Failure {
        Failure::error("a condition must be `true` or `false`")
    }
}

impl Runtime {
    fn read(&mut self, host: &mut Host) -> Result<Value, Failure> {
        while self.words.is_empty() && host.has_input()? {
            let line = host.read_line()?;
            self.words = line
                .split(u8::is_ascii_whitespace)
                .filter(|word| !word.is_empty())
                .rev()
                .map(Vec::from)
                .collect();
        }
        let word = self
            .words
            .pop()
            .ok_or_else(|| Failure::error("`read()` is at the end of the input"))?;
        wrapping_integer(&word)
            .map(Value::from)
            .ok_or_else(|| Failure::error("`read()` found something that is no integer"))
    }
}
