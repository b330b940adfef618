//! Notices where paths that meet may hide a failure.
//!
//! In `if not x and y then x.f end`, the paths through `and` meet before its value is tested, and
//! that loses what is known of `x`. To keep them apart is costly, so it is done only after this has
//! seen such a variable go into an operation that refuses something.

use rustc_hash::FxHashSet;
use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Effect, Operand, Temp};
use semflow_framework::names::VariableId;
use semflow_framework::signature::Operator;
use semflow_framework::solver::Store;

use crate::check::known::{Knowledge, Known};

/// How many of the latest tests, and of the latest copies, are kept in mind.
const LATEST: usize = 8;

#[derive(Default)]
pub(super) struct Joins {
    last_read: Option<(VariableId, Temp)>,
    /// The reads whose variable was nil or false on the branch that followed.
    tested: Vec<(VariableId, Temp)>,
    /// The variables that were so where paths met in a temporary.
    joined: Vec<(VariableId, Temp)>,
    /// Those of them for which that temporary was then tested, and their later reads.
    lost: FxHashSet<VariableId>,
    lost_reads: FxHashSet<Temp>,
    is_needed: bool,
}

fn is_absent(value: &Known) -> bool {
    matches!(value, Known::NilOrFalse | Known::Exactly(Constant::Nil | Constant::Bool(false)))
}

fn latest<T>(items: &[T]) -> &[T] {
    &items[items.len().saturating_sub(LATEST)..]
}

impl Joins {
    /// `store` is the state on a branch.
    #[inline]
    pub fn branch(&mut self, store: &Store<Knowledge>) {
        self.tested.extend(self.last_read.filter(|read| is_absent(store.variable(read.0))));
    }

    #[inline(always)]
    pub fn effect(&mut self, effect: Effect, store: &Store<Knowledge>) {
        match effect.action {
            Action::Read { variable, result, .. } => {
                self.last_read = Some((variable, result));
                if self.lost.contains(&variable) {
                    self.lost_reads.insert(result);
                }
            }
            Action::Copy { value, result, .. } => {
                // In `x and x.f`, the other path knows better of `x`.
                let absent = latest(&self.tested).iter().filter(|(variable, read)| {
                    *value != Operand::Temp(*read) && is_absent(store.variable(*variable))
                });
                self.joined.extend(absent.map(|&(variable, _)| (variable, result)));
            }
            Action::Compute(test) if !self.joined.is_empty() => {
                if let [Operand::Temp(tested)] = test.args
                    && (test.primitive.is(Operator::Truth) || test.primitive.is(Operator::Not))
                {
                    let joined = latest(&self.joined).iter().filter(|join| join.1 == *tested);
                    self.lost.extend(joined.map(|join| join.0));
                }
            }
            _ => {}
        }
    }

    /// Notes that `operand` stands where some value is refused.
    #[inline]
    pub fn needs(&mut self, operand: &Operand) {
        self.is_needed |= matches!(operand, Operand::Temp(temp) if self.lost_reads.contains(temp));
    }

    pub fn may_hide_failure(&self) -> bool {
        self.is_needed
    }
}
