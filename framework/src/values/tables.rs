//! What the functions of a project have found so far, and who must look again when it changes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::search::{Ending, InstanceId};
use super::visit::Parameters;
use crate::cfg::Temp;
use crate::lattice::Lattice;
use crate::links::{FieldId, FrameId, ObjectId};
use crate::names::VariableId;

/// A value that has been raised this often is widened. Many calls and writes feed one value, so this
/// is more patient than a loop is.
const JOINS_BEFORE_WIDENING: u32 = 10;

/// Something that holds the join of the values that are added to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    /// Of a variable that this frame owns.
    Variable(FrameId, Part),
    /// What is stored in the field.
    Field(FieldId),
    /// What is stored anywhere in the object, if it is notable.
    Contents(ObjectId),
    /// What the frame is given and no parameter takes, if it is notable.
    Handed(FrameId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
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

/// A frame, with arguments to work it out for.
pub(super) struct Instance<V> {
    pub frame: FrameId,
    /// In the general instance of a frame, the join over all calls so far.
    pub parameters: Option<Parameters<V>>,
    pub ending: Ending<V>,
    /// What the latest visit found at each read, if this is the general instance.
    pub reads: Vec<Option<V>>,
    /// Likewise for the reads of fields, by their results.
    pub field_reads: FxHashMap<Temp, V>,
    pub visits: u32,
    /// Whether its latest visit has stopped at a field with nothing in it, and whether it no longer may.
    pub is_waiting: bool,
    pub is_impatient: bool,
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
    /// The first are the general instances, by frame.
    pub instances: Vec<Instance<V>>,
    /// By frame: its instances for particular arguments.
    pub particular: Vec<Vec<InstanceId>>,
    /// The stale instances. The smallest goes first, so that a large function which depends on many
    /// small ones waits until they have settled.
    queue: BinaryHeap<Reverse<(u32, InstanceId)>>,
    /// The instances that have waited at some time.
    waiting: Vec<InstanceId>,
}

impl<V: Lattice> Tables<V> {
    /// `sizes` has the number of effects of each frame.
    pub fn new(sizes: impl ExactSizeIterator<Item = usize>) -> Self {
        let particular = vec![Vec::new(); sizes.len()];
        let general = |(index, size)| Instance::new(FrameId::new(index), size as u32, None);
        let instances = sizes.enumerate().map(general).collect();
        Tables {
            cells: FxHashMap::default(),
            instances,
            particular,
            queue: BinaryHeap::new(),
            waiting: Vec::new(),
        }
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

    /// Notes that `frame` is called with `args`.
    pub fn pass(&mut self, frame: FrameId, args: &[V]) {
        let general = &mut self.instances[frame.index()];
        let changed = match &mut general.parameters {
            Some(known) => raise_each(known, args, general.parameter_raises),
            empty => empty.replace(args.iter().cloned().collect()).is_none(),
        };
        if changed {
            general.parameter_raises += 1;
            self.mark_stale(InstanceId::new(frame.index()));
        }
    }

    pub fn add_particular(&mut self, frame: FrameId, args: Parameters<V>) -> InstanceId {
        let id = InstanceId::new(self.instances.len());
        let size = self.instances[frame.index()].size;
        self.instances.push(Instance::new(frame, size, Some(args)));
        self.particular[frame.index()].push(id);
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
        let left_changed = raise_all(&mut instance.ending.left, ending.left, raises);
        let fields_changed = raise_all(&mut instance.ending.fields, ending.fields, raises);
        if raise(&mut instance.ending.results, &ending.results, raises)
            | raise(&mut instance.ending.raised, &ending.raised, raises)
            | left_changed
            | fields_changed
        {
            instance.ending_raises += 1;
            std::mem::take(&mut instance.readers)
                .into_iter()
                .for_each(|reader| self.mark_stale(reader));
        }
    }

    /// Notes that `id` finds nothing in a field, and says whether it may wait for a store.
    pub fn wait(&mut self, id: InstanceId) -> bool {
        let instance = &mut self.instances[id.index()];
        if !instance.is_impatient && !std::mem::replace(&mut instance.is_waiting, true) {
            self.waiting.push(id);
        }
        !instance.is_impatient
    }

    /// The next instance to visit. When none is stale, one that waits goes on with an unknown value.
    pub fn next_stale(&mut self) -> Option<InstanceId> {
        loop {
            let mut queued = std::iter::from_fn(|| self.queue.pop()).map(|Reverse((_, id))| id);
            if let Some(id) = queued.find(|id| self.instances[id.index()].is_stale) {
                return Some(id);
            }
            let id = self.waiting.pop()?;
            if self.instances[id.index()].is_waiting {
                self.instances[id.index()].is_impatient = true;
                self.mark_stale(id);
            }
        }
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
    fn new(frame: FrameId, size: u32, parameters: Option<Parameters<V>>) -> Self {
        Instance {
            frame,
            parameters,
            ending: Ending::default(),
            reads: Vec::new(),
            field_reads: FxHashMap::default(),
            visits: 0,
            is_waiting: false,
            is_impatient: false,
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
        self.visits > super::budgets::VISITS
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

fn raise_all<V: Lattice>(known: &mut Option<Vec<V>>, values: Option<Vec<V>>, raises: u32) -> bool {
    match (known, values) {
        (Some(known), Some(values)) => raise_each(known, &values, raises),
        (known, values) => values.is_some_and(|values| known.replace(values).is_none()),
    }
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
        let (cell, [large, small, other]) =
            (Cell::Field(FieldId::new(0)), [0, 1, 2].map(InstanceId::new));
        tables.add(cell, &Exactly(1));
        assert_eq!([large, small].map(|reader| tables.read(cell, reader)), [Some(Exactly(1)); 2]);
        assert_eq!(tables.read(Cell::Field(FieldId::new(1)), other), None);

        tables.add(cell, &Exactly(1));
        assert_eq!(tables.next_stale(), None);
        tables.add(cell, &Exactly(2));
        assert_eq!([(); 3].map(|()| tables.next_stale()), [Some(small), Some(large), None]);
        assert_eq!(tables.peek(cell), Some(Top));
    }
}
