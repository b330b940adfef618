//! Sets of values, as far as tests against constants can tell them apart.

use rustc_hash::FxHashMap;

use crate::Constant;
use crate::id::define_id;
use crate::signature::{Operator, Primitive, Signature};

/// Each constant stands for all values that the language calls equal to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ValueSet {
    /// Sorted.
    constants: Vec<Constant>,
    /// Whether the set is these constants, or everything else.
    is_listed: bool,
    /// Whether it has the values that are no constant. One that is not listed always does.
    has_objects: bool,
}

impl ValueSet {
    pub const ANY: ValueSet =
        ValueSet { constants: Vec::new(), is_listed: false, has_objects: true };

    /// The values that are among `constants` if `is_listed`, or else those that are not.
    pub fn new(constants: &[Constant], is_listed: bool) -> Self {
        // A float may equal an integer, which would make two constants stand for one value.
        if constants.iter().any(|constant| matches!(constant, Constant::Float(_))) {
            return Self::ANY;
        }
        let mut constants = constants.to_vec();
        constants.sort();
        ValueSet { constants, is_listed, has_objects: !is_listed }
    }

    /// The values for which a test can come out as `truth`. Where a test may run code, an object
    /// can give either answer, each time anew.
    pub fn counting_as(truth: bool, signature: &Signature) -> Self {
        let set = Self::new(signature.falsy(), !truth);
        let runs_code =
            |primitive: &Primitive| primitive.is_reentrant && primitive.is(Operator::Truth);
        let has_objects = set.has_objects || signature.primitives().iter().any(runs_code);
        ValueSet { has_objects, ..set }
    }

    pub fn only(constant: &Constant) -> Self {
        Self::new(std::slice::from_ref(constant), true)
    }

    pub fn is_empty(&self) -> bool {
        self.constants.is_empty() && !self.has_objects
    }

    pub fn intersection(&self, other: &ValueSet) -> ValueSet {
        let contains = |set: &ValueSet, constant| set.constants.contains(constant) == set.is_listed;
        let is_listed = self.is_listed || other.is_listed;
        let mut constants: Vec<_> = (self.constants.iter().chain(&other.constants))
            .filter(|constant| {
                !is_listed || (contains(self, constant) && contains(other, constant))
            })
            .cloned()
            .collect();
        constants.sort();
        constants.dedup();
        // A chain of `x == 1`, `x == 2`, ... would otherwise be remembered whole at each step.
        constants.truncate(if is_listed { usize::MAX } else { 8 });
        ValueSet { constants, is_listed, has_objects: self.has_objects && other.has_objects }
    }

    /// Whether all of its values count as true, or all as false. `when` has the values
    /// [that can count](Self::counting_as) as false, and as true.
    pub fn truth(&self, when: &[ValueSet; 2]) -> Option<bool> {
        [true, false]
            .into_iter()
            .find(|&truth| self.intersection(&when[usize::from(!truth)]).is_empty())
    }
}

define_id! {
    /// Names a set in [`ValueSets`].
    ValueSetId
}

/// Numbers the sets that paths remember, so that a memory is cheap to copy and to compare.
#[derive(Default)]
pub(super) struct ValueSets {
    all: Vec<ValueSet>,
    ids: FxHashMap<ValueSet, ValueSetId>,
}

impl ValueSets {
    pub fn intern(&mut self, set: ValueSet) -> ValueSetId {
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.all.push(set.clone());
            ValueSetId::new(self.all.len() - 1)
        })
    }

    pub fn get(&self, id: ValueSetId) -> &ValueSet {
        &self.all[id.index()]
    }
}
