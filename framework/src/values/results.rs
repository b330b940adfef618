//! What a call gives, which in some languages is several values.

use smallvec::{SmallVec, smallvec};

use crate::lattice::Lattice;

/// Results after this many are not told apart.
const MOST: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Results<V> {
    first: SmallVec<[V; 1]>,
    /// Each result after those.
    rest: V,
}

impl<V: Lattice> Results<V> {
    pub fn all(rest: V) -> Self {
        Results { first: SmallVec::new(), rest }
    }

    pub fn one(value: V, rest: V) -> Self {
        Results { first: smallvec![value], rest }
    }

    /// `values`, followed by these results.
    pub fn after(mut self, values: impl Iterator<Item = V>) -> Self {
        self.first.insert_many(0, values);
        for surplus in self.first.drain(self.first.len().min(MOST)..) {
            self.rest.join(&surplus);
        }
        self
    }

    pub fn get(&self, index: usize) -> &V {
        self.first.get(index).unwrap_or(&self.rest)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.first.iter_mut().chain([&mut self.rest])
    }

    pub fn replace_first(&mut self, value: V) {
        match self.first.first_mut() {
            Some(first) => *first = value,
            None => self.first.push(value),
        }
    }

    /// Any one of them.
    pub fn any(self) -> V {
        self.first.iter().fold(self.rest, |mut any, value| {
            any.join(value);
            any
        })
    }

    fn merge(&mut self, other: &Self, merge: fn(&mut V, &V) -> bool) -> bool {
        self.first.resize(self.first.len().max(other.first.len()), self.rest.clone());
        let values = self.first.iter_mut().enumerate();
        values.fold(merge(&mut self.rest, &other.rest), |changed, (index, value)| {
            merge(value, other.get(index)) | changed
        })
    }
}

impl<V: Lattice> Lattice for Results<V> {
    fn join(&mut self, other: &Self) -> bool {
        self.merge(other, V::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.merge(other, V::widen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lattice::Flat::{Exactly, Top};

    #[test]
    fn a_shorter_list_is_joined_as_if_its_rest_were_written_out() {
        let padded =
            |values: &[i32]| Results::all(Exactly(0)).after(values.iter().map(|&n| Exactly(n)));
        let mut results = padded(&[1]);
        assert!(results.join(&padded(&[1, 0, 3])));
        assert_eq!(
            [0, 1, 2, 3].map(|index| *results.get(index)),
            [Exactly(1), Exactly(0), Top, Exactly(0)]
        );
        assert_eq!(*padded(&[7; MOST + 1]).get(MOST), Top);
    }
}
