//! What the functions of a file have found so far, and who must look again when it changes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::file::{Ending, InstanceId};
use super::visit::Parameters;
use crate::lattice::Lattice;
use crate::names::{FunctionId, VariableId};

/// A value that has been raised this often is widened. Many calls and writes feed one value, so this
/// is more patient than a loop is.
const JOINS_BEFORE_WIDENING: u32 = 10;

/// Something that holds the join of the values that are added to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    /// What the capture with this index holds when its function is made.
    Captured(u32),
    /// What the write with this number, by the owner, stores.
    Written(VariableId, u8),
    WrittenByOthers(VariableId),
    /// All that the variable ever holds. It is kept only if others write it.
    Ever(VariableId),
}

struct Entry<V> {
    value: Option<V>,
    raises: u32,
    readers: Readers,
}

type Readers = SmallVec<[InstanceId; 4]>;

/// A function, with arguments to work it out for.
pub(super) struct Instance<V> {
    pub function: FunctionId,
    /// In the general instance of a function, the join over all calls so far.
    pub parameters: Option<Parameters<V>>,
    pub ending: Ending<V>,
    /// What the latest visit found at each read, if this is the general instance.
    pub reads: Vec<Option<V>>,
    pub visits: u32,
    /// Whether something that it has read has changed since.
    pub is_stale: bool,
    pub is_being_visited: bool,
    /// The number of its effects.
    pub size: u32,
    parameter_raises: u32,
    ending_raises: u32,
    readers: Readers,
}

pub(super) struct Tables<V> {
    cells: FxHashMap<Cell, Entry<V>>,
    /// The first are the general instances, by function.
    pub instances: Vec<Instance<V>>,
    /// By function: its instances for particular arguments.
    pub particular: Vec<Vec<InstanceId>>,
    /// The stale instances. The smallest goes first, so that a large function which depends on many
    /// small ones waits until they have settled.
    queue: BinaryHeap<Reverse<(u32, InstanceId)>>,
}

impl<V: Lattice> Tables<V> {
    /// `sizes` has the number of effects of each function.
    pub fn new(sizes: impl ExactSizeIterator<Item = usize>) -> Self {
        let particular = vec![Vec::new(); sizes.len()];
        let general = |(index, size)| Instance::new(FunctionId::new(index), size as u32, None);
        let instances = sizes.enumerate().map(general).collect();
        Tables { cells: FxHashMap::default(), instances, particular, queue: BinaryHeap::new() }
    }

    pub fn peek(&self, cell: Cell) -> Option<V> {
        self.cells.get(&cell)?.value.clone()
    }

    pub fn read(&mut self, cell: Cell, reader: InstanceId) -> Option<V> {
        let entry = self.entry(cell);
        subscribe(&mut entry.readers, reader);
        entry.value.clone()
    }

    pub fn add(&mut self, cell: Cell, value: &V) {
        let entry = self.entry(cell);
        let changed = match &mut entry.value {
            Some(known) => raise(known, value, entry.raises),
            empty => empty.replace(value.clone()).is_none(),
        };
        if changed {
            entry.raises += 1;
            std::mem::take(&mut entry.readers)
                .into_iter()
                .for_each(|reader| self.mark_stale(reader));
        }
    }

    /// Notes that `function` is called with `args`.
    pub fn pass(&mut self, function: FunctionId, args: &[V]) {
        let general = &mut self.instances[function.index()];
        let changed = match &mut general.parameters {
            Some(known) => raise_each(known, args, general.parameter_raises),
            empty => empty.replace(args.iter().cloned().collect()).is_none(),
        };
        if changed {
            general.parameter_raises += 1;
            self.mark_stale(InstanceId::new(function.index()));
        }
    }

    pub fn add_particular(&mut self, function: FunctionId, args: Parameters<V>) -> InstanceId {
        let id = InstanceId::new(self.instances.len());
        let size = self.instances[function.index()].size;
        self.instances.push(Instance::new(function, size, Some(args)));
        self.particular[function.index()].push(id);
        self.mark_stale(id);
        id
    }

    pub fn read_ending(&mut self, id: InstanceId, reader: InstanceId) -> Ending<V> {
        let instance = &mut self.instances[id.index()];
        subscribe(&mut instance.readers, reader);
        instance.ending.clone()
    }

    pub fn add_ending(&mut self, id: InstanceId, ending: Ending<V>) {
        let instance = &mut self.instances[id.index()];
        // Each raise costs a visit here, so there is less patience.
        let raises = 3 * instance.ending_raises;
        let left_changed = match (&mut instance.ending.left, ending.left) {
            (Some(known), Some(left)) => raise_each(known, &left, raises),
            (known, left) => left.is_some_and(|left| known.replace(left).is_none()),
        };
        if raise(&mut instance.ending.results, &ending.results, raises) | left_changed {
            instance.ending_raises += 1;
            std::mem::take(&mut instance.readers)
                .into_iter()
                .for_each(|reader| self.mark_stale(reader));
        }
    }

    pub fn next_stale(&mut self) -> Option<InstanceId> {
        std::iter::from_fn(|| self.queue.pop())
            .map(|Reverse((_, id))| id)
            .find(|id| self.instances[id.index()].is_stale)
    }

    fn mark_stale(&mut self, id: InstanceId) {
        let instance = &mut self.instances[id.index()];
        if !instance.has_given_up() && !std::mem::replace(&mut instance.is_stale, true) {
            self.queue.push(Reverse((instance.size, id)));
        }
    }

    fn entry(&mut self, cell: Cell) -> &mut Entry<V> {
        self.cells.entry(cell).or_insert_with(|| Entry {
            value: None,
            raises: 0,
            readers: Readers::new(),
        })
    }
}

impl<V> Instance<V> {
    fn new(function: FunctionId, size: u32, parameters: Option<Parameters<V>>) -> Self {
        Instance {
            function,
            parameters,
            ending: Ending::default(),
            reads: Vec::new(),
            visits: 0,
            is_stale: false,
            is_being_visited: false,
            size,
            parameter_raises: 0,
            ending_raises: 0,
            readers: Readers::new(),
        }
    }

    /// Whether its latest visit took nothing from the tables, to end a long series of them.
    pub fn has_given_up(&self) -> bool {
        self.visits > crate::calls::budgets::VISITS
    }
}

fn subscribe(readers: &mut Readers, reader: InstanceId) {
    if readers.last() != Some(&reader) {
        readers.push(reader);
    }
}

fn raise<V: Lattice>(known: &mut V, value: &V, raises: u32) -> bool {
    if raises < JOINS_BEFORE_WIDENING { known.join(value) } else { known.widen(value) }
}

fn raise_each<V: Lattice>(known: &mut [V], values: &[V], raises: u32) -> bool {
    known
        .iter_mut()
        .zip(values)
        .fold(false, |changed, (own, value)| raise(own, value, raises) | changed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lattice::Flat::{Exactly, Top};

    #[test]
    fn a_change_makes_its_readers_stale_once_and_the_smallest_goes_first() {
        let mut tables = Tables::new([30, 10, 20].into_iter());
        let (cell, [large, small, other]) = (Cell::Captured(0), [0, 1, 2].map(InstanceId::new));
        tables.add(cell, &Exactly(1));
        assert_eq!([large, small].map(|reader| tables.read(cell, reader)), [Some(Exactly(1)); 2]);
        assert_eq!(tables.read(Cell::Captured(1), other), None);

        tables.add(cell, &Exactly(1));
        assert_eq!(tables.next_stale(), None);
        tables.add(cell, &Exactly(2));
        assert_eq!([(); 3].map(|()| tables.next_stale()), [Some(small), Some(large), None]);
        assert_eq!(tables.peek(cell), Some(Top));
    }
}
