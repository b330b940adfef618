//! Gives a scope new variables each time that it is entered.
//!
//! ```text
//! while (...) { let j = i; keep(fun() { return j; }); }
//! ```
//!
//! All rounds run in one frame, yet each function has a `j` of its own. So a frame has a clock, a
//! function remembers the time at which it was made, and `j` has one copy for each stretch of time.
//! Only a variable that another function uses needs copies.

use rustc_hash::FxHashMap;
use semflow_framework::Program;
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::signature::ConstructorKind;
use semflow_framework::tree::SyntaxId;

/// A reading of the clock of one frame.
pub(super) type Time = u32;

/// The time of a frame's own code, which sees the latest copies.
pub(super) const NOW: Time = Time::MAX;

pub(super) struct Copies {
    /// By construct: the variables that get new copies when it is entered.
    renewed_by: FxHashMap<SyntaxId, Vec<VariableId>>,
    /// By variable: whether a rule has written it through the name that makes it. Graphs do not show
    /// any other declaration, so to passes that variable is a single one.
    is_declared: Vec<bool>,
    /// By frame and the slot of a variable: the time from which each later copy holds, and its slot.
    later: FxHashMap<(u32, u32), Vec<(Time, u32)>>,
}

impl Copies {
    pub fn new(program: &Program) -> Self {
        let (tree, names) = (program.tree(), program.names());
        let mut renewed_by: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in (0..names.variable_count()).map(VariableId::new) {
            if let Some(scope) =
                names.variable(id).scope.filter(|_| names.variable(id).is_captured())
            {
                renewed_by.entry(scope).or_default().push(id);
            }
        }
        // What rules take apart may never be entered, so the construct around it stands in.
        let is_inside_another = |node: SyntaxId| {
            tree.constructor(node)
                .is_none_or(|constructor| matches!(constructor.kind, ConstructorKind::Part(_)))
        };
        for parent in (0..tree.size()).map(SyntaxId::new) {
            for &child in tree.children(parent).iter().filter(|&&child| is_inside_another(child)) {
                if let Some(variables) = renewed_by.remove(&child) {
                    renewed_by.entry(parent).or_default().extend(variables);
                }
            }
        }
        let is_declared = vec![false; names.variable_count()];
        Copies { renewed_by, is_declared, later: FxHashMap::default() }
    }

    pub fn note_write(&mut self, variable: VariableId, usage: Option<Usage>) {
        self.is_declared[variable.index()] |= !matches!(usage, Some(Usage::Assign | Usage::Update));
    }

    /// The variables that need new copies now that `construct` is entered.
    pub fn renewed_by(&self, construct: SyntaxId) -> Vec<VariableId> {
        let all = self.renewed_by.get(&construct).into_iter().flatten().copied();
        all.filter(|variable| self.is_declared[variable.index()]).collect()
    }

    /// Notes that from the time `since`, the variable at `slot` of `frame` is kept at `copy`.
    pub fn add(&mut self, frame: u32, slot: u32, since: Time, copy: u32) {
        self.later.entry((frame, slot)).or_default().push((since, copy));
    }

    /// Where the variable at `slot` of `frame` is kept, for a function that was made at `time`.
    #[inline]
    pub fn find(&self, frame: u32, slot: u32, time: Time) -> u32 {
        let Some(later) = self.later.get(&(frame, slot)) else { return slot };
        later[..later.partition_point(|copy| copy.0 <= time)].last().map_or(slot, |copy| copy.1)
    }
}
