//! Gathers what each read of a function gives.

use rustc_hash::FxHashMap;

use crate::cfg::{Cfg, Temp};
use crate::lattice::Lattice;
use crate::tree::SyntaxId;

/// Each read with its value, or with `None` if it is never reached.
pub(super) type ReadValues<V> = Vec<(SyntaxId, Option<V>)>;

pub(super) struct Reads<'a, V> {
    names: &'a [SyntaxId],
    /// Beside each name: the join of its values so far.
    values: Vec<Option<V>>,
    /// Reads mostly come in the order of the source, so this one is tried before a search.
    next: usize,
    /// By the result of each read of a field.
    fields: FxHashMap<Temp, V>,
}

impl<'a, V: Lattice> Reads<'a, V> {
    pub fn of(cfg: &Cfg<'a>) -> Self {
        let names = &cfg.function().reads[..];
        Reads {
            names,
            values: names.iter().map(|_| None).collect(),
            next: 0,
            fields: FxHashMap::default(),
        }
    }

    /// Notes that the read at `name` gives `value`, if the programmer wrote that read.
    #[inline]
    pub fn note(&mut self, name: SyntaxId, value: &V) {
        if self.names.get(self.next) != Some(&name) {
            let Ok(index) = self.names.binary_search(&name) else { return };
            self.next = index;
        }
        match &mut self.values[self.next] {
            Some(known) => _ = known.join(value),
            empty => *empty = Some(value.clone()),
        }
        self.next += 1;
    }

    pub fn note_field(&mut self, result: Temp, value: &V) {
        self.fields
            .entry(result)
            .and_modify(|known| _ = known.join(value))
            .or_insert_with(|| value.clone());
    }

    pub fn into_values(self) -> (Vec<Option<V>>, FxHashMap<Temp, V>) {
        (self.values, self.fields)
    }

    pub fn into_pairs(self) -> ReadValues<V> {
        self.names.iter().copied().zip(self.values).collect()
    }
}
