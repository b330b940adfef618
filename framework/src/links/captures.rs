//! The outer variables that each function uses, and the writes that can follow its making.
//!
//! ```text
//! n = 1;  n = 2;  f = fun() { return n; };  n = 3;
//! ```
//!
//! `f` *captures* `n`. Inside `f`, `n` is what it was when `f` was made, or what a later write
//! stores: 2 or 3, and never 1.

use rustc_hash::FxHashMap;

use super::Access;
use crate::names::{FunctionId, Names, VariableId};
use crate::tree::SyntaxId;

/// Some of the writes of one variable by its owner, as bits. The 32nd and all later share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Writes(pub u32);

impl Writes {
    /// The numbers of the writes.
    pub fn numbers(self) -> impl Iterator<Item = u8> {
        (0..32 - self.0.leading_zeros() as u8).filter(move |number| self.0 >> number & 1 == 1)
    }
}

/// A variable as it is seen by one function of its owner, and by all functions inside that one.
#[derive(Clone, Copy)]
pub(crate) struct Capture {
    pub variable: VariableId,
    /// The writes by the owner that can follow the making of that function.
    pub later: Writes,
}

/// What one function does with the variables of others.
#[derive(Clone, Default)]
pub(crate) struct Outer {
    /// By [`Access`], sorted: those that its own effects touch.
    pub touched: [Vec<VariableId>; 2],
    /// The index of the capture of each of those.
    pub seen: Vec<u32>,
    /// The indices of the captures that are made with it.
    pub made: Vec<u32>,
    /// The variables, its own too, whose read the rules [delay](Operator::DelaysRead) until after
    /// later calls, whoever their callees are.
    pub read_late: Vec<VariableId>,
}

impl Outer {
    pub fn touched(&self, access: Access) -> &[VariableId] {
        &self.touched[access as usize]
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Shared {
    pub is_captured: bool,
    /// All writes by its owner.
    pub writes: Writes,
    /// Whether one of those can follow the making of a function that captures it.
    pub is_written_later: bool,
    /// Whether its declaration can run again, or after the start of a hoisted function that captures
    /// it. A function is then not taken to hold the very variable that its caller does.
    pub is_declared_late: bool,
}

#[derive(Default)]
pub(crate) struct Captures {
    pub all: Vec<Capture>,
    /// By function.
    pub outer: Vec<Outer>,
    /// By function: the functions that are written directly inside it.
    pub children: Vec<Vec<FunctionId>>,
    /// By variable.
    pub variables: Vec<Shared>,
    /// By name: the number of each write of a captured variable by its owner.
    pub numbers: FxHashMap<SyntaxId, u8>,
}

impl Captures {
    /// The number of the write at `name`, if the owner writes a captured variable there.
    pub fn number(&self, name: SyntaxId) -> Option<u8> {
        self.numbers.get(&name).copied()
    }

    /// The variables of its parent that `function`, or a function inside it, touches.
    pub fn made_with(&self, function: FunctionId) -> impl Iterator<Item = VariableId> {
        self.outer[function.index()].made.iter().map(|&index| self.all[index as usize].variable)
    }

    /// Whether a run has just one variable that `variable` stands for.
    pub fn is_single(&self, names: &Names, variable: VariableId) -> bool {
        names.variable(variable).owner == FunctionId::MAIN
            && !self.variables[variable.index()].is_declared_late
    }
}
