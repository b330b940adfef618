//! Values as text, and the messages of failures.

use semflow_framework::Constant;
use semflow_framework::signature::Primitive;

use super::{Standard, Trouble};
use crate::rules::notation;
use crate::run::record::Kind;
use crate::run::wording::{Shown, fill};
use crate::run::{Failure, Host, Value};

/// A trace lists the fields of an object that has no more than this many.
const MOST_LISTED: usize = 12;

impl Standard<'_> {
    /// `value` as it is printed: a string has no quotes.
    pub(super) fn printed(&self, value: &Value, host: &Host) -> Vec<u8> {
        match value {
            Value::Constant(Constant::Text(text)) => text.to_vec(),
            _ => self.described(value, host).into_bytes(),
        }
    }

    pub fn described(&self, value: &Value, host: &Host) -> String {
        let program = host.program();
        let function_name = |function| program.names().function(function).name.as_str();
        let (shown, name) = match value {
            Value::Constant(constant) => return program.signature().show(constant),
            Value::Syntax(_) => return host.spelling(value).to_owned(),
            Value::Data(data) => return notation::node(program.signature(), data.0.head, &[]),
            Value::Closure(closure) => (Shown::Function, function_name(closure.function)),
            Value::Builtin(id) => {
                (Shown::Builtin, program.signature().primitive(*id).name.as_str())
            }
            Value::Object(_) => match self.kind(value).map(|found| found.1) {
                Some(Kind::Entries) if let Some(text) = self.entry(value, host) => return text,
                Some(Kind::Class(class)) => (Shown::Class, class.name.as_str()),
                Some(&Kind::Instance(class))
                    if let Kind::Class(class) = &self.records[class].kind =>
                {
                    (Shown::Instance, class.name.as_str())
                }
                Some(Kind::Method { function, .. }) => {
                    (Shown::Function, function_name(function.function))
                }
                Some(&Kind::Super { receiver, .. }) => {
                    return self.described(&Value::Object(receiver), host);
                }
                _ => (Shown::Record, ""),
            },
        };
        self.wording.display(shown, name)
    }

    /// What stands for a single entry, such as a method on its way into a class.
    fn entry(&self, entries: &Value, host: &Host) -> Option<String> {
        let items = &self.entries(entries)?.items;
        let key = items.keys().next().filter(|_| items.len() == 1)?;
        Some(format!("<{}>", String::from_utf8_lossy(&self.printed(&key.clone().into(), host))))
    }

    /// Like [`described`](Self::described), with the fields of a small record or instance.
    pub fn with_fields(&self, value: &Value, host: &Host) -> String {
        let described = self.described(value, host);
        let Some((index, Kind::Plain | Kind::Instance(_))) = self.kind(value) else {
            return described;
        };
        let items = &self.records[index].items;
        if items.len() > MOST_LISTED {
            return format!("{described} {{{} items}}", items.len());
        }
        let mut items: Vec<_> = items.iter().collect();
        items.sort_by_key(|item| item.0);
        let fields = items.into_iter().map(|(key, item)| {
            let key = self.printed(&key.clone().into(), host);
            format!("{}: {}", String::from_utf8_lossy(&key), self.described(item, host))
        });
        format!("{described} {{{}}}", fields.collect::<Vec<_>>().join(", "))
    }

    /// What the program is told of `trouble`: the language's own message, if it has one.
    pub(super) fn message(
        &self,
        trouble: Trouble,
        primitive: &Primitive,
        args: &[Value],
        host: &Host,
    ) -> Result<String, Failure> {
        let (mut counts, strict) = (Vec::new(), self.wording.strict_failure(&primitive.name));
        let (usual, declared) = match trouble {
            Trouble::Run(failure) => return Err(failure),
            Trouble::Program(message) => (message, None),
            Trouble::Missing(message) => (message, strict),
            Trouble::Arity { expected, count } => {
                counts = vec![("expected", expected), ("count", count)];
                (format!("the number of arguments must be {expected}, not {count}"), strict)
            }
            Trouble::Refused => {
                let shown: Vec<_> = args.iter().map(|arg| self.described(arg, host)).collect();
                (format!("`{}` cannot take {}", primitive.name, shown.join(" and ")), None)
            }
        };
        let parameters = self.wording.parameters(&primitive.name);
        let meaning = |word: &str| {
            let Some(first) = parameters.iter().position(|parameter| parameter == word) else {
                return counts
                    .iter()
                    .find(|count| count.0 == word)
                    .map(|count| count.1.to_string());
            };
            // The last parameter may be a list, which is spread out.
            let end = if first + 1 == parameters.len() { args.len() } else { first + 1 };
            let values = args.get(first..end).unwrap_or_default().iter();
            let texts: Vec<_> = values.map(|value| self.printed(value, host)).collect();
            Some(String::from_utf8_lossy(&texts.join(&b", "[..])).into_owned())
        };
        Ok(declared
            .or(primitive.failure.as_deref())
            .map_or(usual, |message| fill(message, meaning)))
    }
}
