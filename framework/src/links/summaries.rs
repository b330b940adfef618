//! The outer variables that each function may read and write, its callees included.
//!
//! A summary lists those of the known callees. The rest are not listed for each function, which
//! would cost their square. They are *exposed*: any call that may run unknown code may touch them.

use crate::names::{FunctionId, Initial, Names, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

impl Access {
    /// Whether some call in `function` can touch `variable`, going by names alone.
    #[inline]
    pub fn is_open_to_calls(
        self,
        names: &Names,
        function: FunctionId,
        variable: VariableId,
    ) -> bool {
        match self {
            Access::Read => names.calls_may_read(function, variable),
            Access::Write => names.calls_may_write(function, variable),
        }
    }
}

pub(crate) struct Summaries {
    /// By access.
    pub touched: [Touched; 2],
    /// By function: whether it or a callee may run unknown code.
    pub runs_unknown: Vec<bool>,
    /// By function: whether unknown code may run it, or one of its callers.
    pub is_run_unseen: Vec<bool>,
    /// By variable: whether its owner can write it after a function has captured it.
    pub is_written_later: Vec<bool>,
    /// Whether some variable can be read by any call, without being named.
    pub has_unnamed_reads: bool,
}

pub(crate) struct Touched {
    /// By function, sorted. `None` stands for too many.
    pub listed: Vec<Option<Vec<VariableId>>>,
    /// By variable.
    pub is_exposed: Vec<bool>,
}

impl Summaries {
    pub fn listed(&self, function: FunctionId, access: Access) -> Option<&[VariableId]> {
        self.touched[access as usize].listed[function.index()].as_deref()
    }

    /// Whether a call of `function` can touch the exposed variables.
    pub fn touches_exposed(&self, function: FunctionId, access: Access) -> bool {
        self.runs_unknown[function.index()] || self.listed(function, access).is_none()
    }

    /// Whether unknown code that `function` runs can touch `variable`, which is open to its calls.
    ///
    /// Where callers may resume, unknown code can switch to another coroutine. If `function` may be
    /// in one, then anything may run meanwhile. If the owner may be, then the owner may run on.
    #[inline]
    pub fn is_exposed(
        &self,
        names: &Names,
        function: FunctionId,
        id: VariableId,
        access: Access,
    ) -> bool {
        let variable = names.variable(id);
        if self.touched[access as usize].is_exposed[id.index()]
            || variable.initial == Initial::External
            || (access == Access::Read && variable.is_exposed)
        {
            return true;
        }
        let may_be_suspended = |function: FunctionId| self.is_run_unseen[function.index()];
        let (by_others, by_owner) = match access {
            Access::Read => (variable.is_read_by_others, true),
            Access::Write => (variable.is_written_by_others, self.is_written_later[id.index()]),
        };
        let owner_may_run = variable.owner != function
            && (may_be_suspended(function) || may_be_suspended(variable.owner));
        names.callers_may_resume
            && ((by_others && may_be_suspended(function)) || (by_owner && owner_may_run))
    }
}
