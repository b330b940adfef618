//! The keys of fields.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::network::Literal;
use crate::Constant;
use crate::conventions::Special;
use crate::id::define_id;

define_id! {
    /// A piece of text that serves as a key, the same in all files.
    Name
}

/// The special names that linking looks up itself, whatever the language calls them.
pub(super) const CONSTRUCTOR: Name = Name::new(0);
pub(super) const CALL: Name = Name::new(1);
pub(super) const FALLBACK: Name = Name::new(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Index(i64),
    Item(Name),
    /// What is stored under keys that are not known.
    AnyItem,
    /// All items together.
    AllItems,
    /// The keys of the items.
    Keys,
    Attribute(Name),
    /// Of a function: the default of the parameter with this name.
    Default(Name),
    /// Of a generator: what it returns.
    Result,
    /// The tables that give it its behaviour.
    Governors,
    /// Where its missing items are looked up.
    Fallbacks,
}

impl Key {
    /// Whether it is the key of one item.
    pub fn is_item(self) -> bool {
        matches!(self, Key::Index(_) | Key::Item(_))
    }
}

pub(super) struct Keys<'a> {
    special: fn(&str) -> Special,
    /// The constructor that the language's classes declare.
    constructor: Option<&'a str>,
    by_text: FxHashMap<Cow<'a, [u8]>, Name>,
    names: Vec<(Cow<'a, [u8]>, Special)>,
}

impl<'a> Keys<'a> {
    pub fn new(special: fn(&str) -> Special, constructor: Option<&'a str>) -> Self {
        let reserved = [Special::Constructor, Special::Call, Special::Fallback];
        let names = reserved.map(|special| (Cow::default(), special)).into();
        Keys { special, constructor, by_text: FxHashMap::default(), names }
    }

    pub fn name(&mut self, text: &'a str) -> Name {
        self.intern(text.as_bytes().into())
    }

    /// The name `text`, if the project uses it.
    pub fn find(&self, text: &str) -> Option<Name> {
        self.by_text.get(text.as_bytes()).copied()
    }

    pub fn text(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.names[name.index()].0)
    }

    pub fn special(&self, name: Name) -> Special {
        self.names[name.index()].1
    }

    /// The key of the item that `literal` selects. Languages differ on which floats and booleans are
    /// one key with an integer, so those count as unknown.
    pub fn item(&mut self, literal: Literal<'a>, is_made_text: bool) -> Key {
        match literal {
            Literal::Int(index) if is_made_text => {
                Key::Item(self.intern(index.to_string().into_bytes().into()))
            }
            Literal::Int(index) => Key::Index(index),
            Literal::Other(Constant::Text(text)) => Key::Item(self.intern(Cow::Borrowed(text))),
            Literal::Other(_) => Key::AnyItem,
        }
    }

    pub fn intern(&mut self, text: Cow<'a, [u8]>) -> Name {
        if let Some(&name) = self.by_text.get(&text) {
            return name;
        }
        let special = match std::str::from_utf8(&text) {
            Ok(text) if Some(text) == self.constructor => Special::Constructor,
            text => text.map_or(Special::No, self.special),
        };
        let name = match special {
            Special::Constructor => CONSTRUCTOR,
            Special::Call => CALL,
            Special::Fallback => FALLBACK,
            _ => {
                self.names.push((Cow::default(), special));
                Name::new(self.names.len() - 1)
            }
        };
        self.names[name.index()].0 = text.clone();
        self.by_text.insert(text, name);
        name
    }
}
