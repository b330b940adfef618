//! Resolved names: which variable each name means, and which functions can touch it.

mod declared;
mod scopes;

use std::num::NonZeroU32;

pub use scopes::Scopes;

use crate::id::define_id;
use crate::signature::PrimitiveId;
pub use crate::signature::scoping::{ScopeAction, Usage};
use crate::tree::{Symbol, SyntaxId};
use crate::{Constant, Span};

define_id! {
    /// Names a [`Variable`].
    VariableId
}
define_id! {
    /// Names a [`Function`].
    FunctionId
}

impl FunctionId {
    /// The top level of the program.
    pub const MAIN: FunctionId = FunctionId::new(0);
}

/// What a variable holds when its function starts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Initial {
    /// Nothing.
    Unset,
    /// A default that the programmer did not ask for.
    Default(Constant),
    /// An argument.
    Parameter,
    /// The builtin that this primitive implements.
    Builtin(PrimitiveId),
    /// A function that is declared and not computed.
    Function(FunctionId),
    /// Anything: code outside the file may read or write the variable at any time.
    External,
}

/// A place that holds a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub symbol: Symbol,
    /// The function of which each call has its own copy.
    pub owner: FunctionId,
    /// What it holds when its owner starts.
    pub initial: Initial,
    /// The number of places that give it a value, a parameter list among them.
    pub assignments: u32,
    /// The first name that makes or assigns it.
    pub introduced_by: Option<SyntaxId>,
    /// The construct that opens its scope, if that is declared, and is smaller than its function.
    pub scope: Option<SyntaxId>,
    /// Whether it belongs to no scope: it is the one that its name means where no other is seen.
    pub is_global: bool,
    /// Whether something makes it. A global variable may only be read or assigned.
    pub is_defined: bool,
    /// Whether a call may read it without naming it. See [`Scopes::expose_locals`].
    pub is_exposed: bool,
    is_read: bool,
    pub(crate) is_read_by_others: bool,
    pub(crate) is_written_by_others: bool,
}

impl Variable {
    /// Whether a function other than its owner reads or writes it.
    pub fn is_captured(&self) -> bool {
        self.is_read_by_others || self.is_written_by_others
    }
}

/// The top level or a function body. Each has its own graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    /// What reports call it.
    pub name: String,
    /// Where it stands.
    pub span: Span,
    /// The construct that a call evaluates.
    pub code: SyntaxId,
    /// The function that it is written in.
    pub parent: Option<FunctionId>,
    /// Its parameters, in order.
    pub parameters: Vec<VariableId>,
    /// The variables that it owns, in ascending order.
    pub variables: Vec<VariableId>,
    /// Its names that [are reads](Usage::is_read), in ascending order.
    pub reads: Vec<SyntaxId>,
    /// How arguments reach each parameter. Those beyond its end go by position alone.
    pub(crate) passing: Vec<Passing>,
}

impl Function {
    /// Its name with a dot for the colon that marks a method. `--function` takes this too, and
    /// baselines know it by this.
    pub fn dotted_name(&self) -> String {
        self.name.replace(':', ".")
    }
}

/// How an argument reaches a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passing {
    /// By its position.
    Position,
    /// By its position or by the parameter's name.
    PositionOrName,
    /// By the parameter's name.
    Name,
    /// The parameter is a sequence of the positional arguments that are left over.
    Rest,
    /// The parameter is a mapping of the named arguments that are left over.
    NamedRest,
}

/// A variable and a usage in four bytes, as each node of the tree has room for one.
#[derive(Clone, Copy, Debug)]
struct Occurrence(NonZeroU32);

impl Occurrence {
    /// The usages, in the order of their declaration, between which the low bits choose.
    const USAGES: [Usage; 7] = {
        use Usage::*;
        [Read, Assign, Update, Define, Declare, Bind, Mention]
    };

    #[inline]
    fn new(variable: VariableId, usage: Usage) -> Option<Self> {
        NonZeroU32::new((variable.index() as u32) << 3 | (usage as u32 + 1)).map(Occurrence)
    }

    #[inline]
    fn variable(self) -> VariableId {
        VariableId::new(self.0.get() as usize >> 3)
    }

    #[inline]
    fn usage(self) -> Usage {
        Self::USAGES[(self.0.get() as usize & 7) - 1]
    }
}

/// The result of name resolution. [`Scopes`] makes it.
#[derive(Debug)]
pub struct Names {
    variables: Vec<Variable>,
    functions: Vec<Function>,
    /// Indexed by [`SyntaxId`].
    occurrences: Vec<Option<Occurrence>>,
    functions_by_code: rustc_hash::FxHashMap<SyntaxId, FunctionId>,
    /// The expressions whose value is assumed to be a function that never returns, with its name.
    pub(crate) never_returning: rustc_hash::FxHashMap<SyntaxId, Box<str>>,
    /// By variable: the earlier one with its name in the same scope.
    replaced: rustc_hash::FxHashMap<VariableId, VariableId>,
    is_open: bool,
    /// Whether a function writes a variable of another, which is not external.
    has_outer_writes: bool,
    /// Whether a function that has made a call can run on before it returns, as with coroutines.
    pub(crate) callers_may_resume: bool,
}

impl Names {
    /// The variable `id`.
    #[inline]
    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }

    /// The earlier variable that has the name and the scope of `variable`.
    pub fn replaced_by(&self, variable: VariableId) -> Option<VariableId> {
        self.replaced.get(&variable).copied()
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    /// The function `id`.
    #[inline]
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    /// The top level, then every function.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId::new)
    }

    /// The function whose [`code`](Function::code) is `node`.
    pub fn function_of(&self, node: SyntaxId) -> Option<FunctionId> {
        self.functions_by_code.get(&node).copied()
    }

    /// The variable that `name` means.
    #[inline]
    pub fn resolve(&self, name: SyntaxId) -> Option<VariableId> {
        self.occurrences[name.index()].map(Occurrence::variable)
    }

    /// What `name` does where it stands.
    #[inline]
    pub fn usage(&self, name: SyntaxId) -> Option<Usage> {
        self.occurrences[name.index()].map(Occurrence::usage)
    }

    /// Whether code outside the file may run after it, and call its functions.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// The names of the functions that are assumed never to return, sorted.
    pub fn assumed_never_to_return(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.never_returning.values().map(|name| &**name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The builtin that `variable` always holds, if the program never rebinds it.
    #[inline]
    pub fn fixed_builtin(&self, variable: VariableId) -> Option<PrimitiveId> {
        match self.variable(variable) {
            Variable { initial: Initial::Builtin(primitive), assignments: 0, .. } => {
                Some(*primitive)
            }
            _ => None,
        }
    }

    /// Whether `function` or its callees may store into a variable, other than an external one, that
    /// can be read after it has ended.
    pub(crate) fn leaves_traces(&self, function: FunctionId) -> bool {
        let is_stored_and_shared = |variable: &Variable| {
            variable.is_read_by_others
                && variable.initial != Initial::External
                && variable.assignments > u32::from(variable.initial == Initial::Parameter)
        };
        let mut variables = self.function(function).variables.iter().map(|&id| self.variable(id));
        self.has_outer_writes || variables.any(is_stored_and_shared)
    }

    /// Whether a call made in `function` can change `variable`.
    ///
    /// Recursion cannot change a function's own variable, as each call has a copy. The owner of any
    /// other is waiting or done, unless the language has `reentrant` primitives or an open world:
    /// then it may be a coroutine.
    #[inline]
    pub fn calls_may_write(&self, function: FunctionId, variable: VariableId) -> bool {
        let variable = self.variable(variable);
        matches!(variable.initial, Initial::External)
            || variable.is_written_by_others
            || (self.callers_may_resume && variable.owner != function && variable.assignments > 0)
    }

    /// Whether `variable` can be read during a call made in `function`, or after it has returned.
    #[inline]
    pub fn calls_may_read(&self, function: FunctionId, variable: VariableId) -> bool {
        let variable = self.variable(variable);
        matches!(variable.initial, Initial::External)
            || variable.is_read_by_others
            || (variable.owner != function && variable.is_read)
    }
}
