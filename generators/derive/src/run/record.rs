//! The records of the standard primitives.

use rustc_hash::FxHashMap;
use semflow_framework::Constant;

use super::Value;

pub(super) struct Record {
    /// A field's key is its name as text, and an item's is its index.
    pub items: FxHashMap<Constant, Value>,
    /// Whether it only stands for its entries, as the result of `entry` does.
    pub is_entries: bool,
    pub first_index: i64,
    /// Every index from the first up to this one is taken.
    next_index: i64,
}

impl Record {
    pub fn counting_from(first_index: i64) -> Self {
        let items = FxHashMap::default();
        Record { items, is_entries: false, first_index, next_index: first_index }
    }

    pub fn of_entries(items: FxHashMap<Constant, Value>) -> Self {
        Record { items, is_entries: true, ..Record::counting_from(0) }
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
