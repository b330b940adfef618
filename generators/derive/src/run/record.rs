//! The records of the standard primitives.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use semflow_framework::Constant;

use super::{Closure, Value};

/// A class is given by its index among the records.
#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Plain,
    /// It only stands for its entries, as the result of `entry` does.
    Entries,
    Class(Rc<Class>),
    Instance(usize),
    /// A function with its first argument.
    Method {
        function: Closure,
        receiver: usize,
    },
    /// A view of an instance, in which lookups start after `class`.
    Super {
        class: usize,
        receiver: usize,
    },
}

#[derive(PartialEq)]
pub(super) struct Class {
    pub name: String,
    /// Itself and its ancestors, in the order of lookups.
    pub order: Vec<usize>,
    pub constructor: Option<Constant>,
}

pub(super) struct Record {
    /// A field's key is its name as text, and an item's is its index.
    pub items: FxHashMap<Constant, Value>,
    pub kind: Kind,
    pub first_index: i64,
    /// Every index from the first up to this one is taken.
    next_index: i64,
}

impl Record {
    pub fn counting_from(first_index: i64) -> Self {
        let items = FxHashMap::default();
        Record { items, kind: Kind::Plain, first_index, next_index: first_index }
    }

    pub fn of_entries(items: FxHashMap<Constant, Value>) -> Self {
        Record { items, ..Record::of_kind(Kind::Entries) }
    }

    pub fn of_kind(kind: Kind) -> Self {
        Record { kind, ..Record::counting_from(0) }
    }

    /// Puts `value` under the least index that is free.
    pub fn append(&mut self, value: Value) {
        while self.items.contains_key(&Constant::Int(self.next_index)) {
            self.next_index += 1;
        }
        self.items.insert(Constant::Int(self.next_index), value);
    }

    pub fn remove(&mut self, key: &Constant) -> Option<Value> {
        if let Constant::Int(index) = *key
            && index >= self.first_index
        {
            self.next_index = self.next_index.min(index);
        }
        self.items.remove(key)
    }
}
