//! Effects: the calls of primitives that a node makes. Passes are written against these.

use std::fmt;
use std::ops::Range;

use crate::id::define_id;
use crate::names::VariableId;
use crate::signature::{Primitive, PrimitiveId};
use crate::tree::SyntaxId;
use crate::{Constant, Program};

define_id! {
    /// Names an [`Effect`] of one graph.
    EffectId
}
define_id! {
    /// Holds an intermediate result. Every path to a use of a temporary has set it.
    Temp
}

impl fmt::Display for Temp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "t{}", self.index())
    }
}

/// What an effect or a guard works on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// The result of an earlier effect.
    Temp(Temp),
    /// A literal of the program or a constant of a rule.
    Constant(Constant),
    /// A piece of the program that is handed over unevaluated, such as a function's code.
    Syntax(SyntaxId),
    /// A value that the graph does not follow, such as what a callee throws.
    Unknown,
}

/// A primitive applied to operands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Operation<'a> {
    /// The primitive.
    pub primitive: &'a Primitive,
    /// Its arguments. A list of results is spread out.
    pub args: &'a [Operand],
    /// Where its result goes.
    pub result: Temp,
}

/// What an effect does. A call of a builtin that is never rebound shows as what the builtin does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Action<'a> {
    /// Reads a variable.
    #[non_exhaustive]
    Read {
        /// The name in the source. Its usage is not `Read` if sugar introduced this effect.
        name: SyntaxId,
        /// The variable.
        variable: VariableId,
        /// Where its value goes.
        result: Temp,
    },
    /// Writes a variable.
    #[non_exhaustive]
    Write {
        /// The name in the source.
        name: SyntaxId,
        /// The variable.
        variable: VariableId,
        /// Its new value.
        value: &'a Operand,
        /// Whether the value is the default of a declaration that gives none.
        is_default: bool,
        /// Whether the variable is left with no value at all. Then `is_default` is set too, and
        /// `value` is [`Operand::Unknown`].
        is_unbinding: bool,
    },
    /// Moves a value to where paths join, as each arm of a conditional expression does.
    #[non_exhaustive]
    Copy {
        /// The value.
        value: &'a Operand,
        /// Where it goes.
        result: Temp,
    },
    /// Computes a value and changes nothing.
    Compute(Operation<'a>),
    /// Touches state other than variables.
    Heap(Operation<'a>),
    /// Takes a value from outside the program.
    Input(Operation<'a>),
    /// Prints its arguments.
    Output(Operation<'a>),
    /// May run any function of the program.
    #[non_exhaustive]
    Call {
        /// The callee, then its arguments. Empty for code that an operator may run unseen.
        args: &'a [Operand],
        /// Where the result goes.
        result: Temp,
    },
}

/// One thing that a node does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effect<'a> {
    /// Its id.
    pub id: EffectId,
    /// The construct whose rules have this effect.
    pub origin: SyntaxId,
    /// The primitive that a run calls here. A copy has none, nor has a call that is only possible.
    pub primitive: Option<PrimitiveId>,
    /// What it does.
    pub action: Action<'a>,
}

impl<'a> Effect<'a> {
    /// The operands that it uses.
    #[inline]
    pub fn operands(&self) -> &'a [Operand] {
        use Action::*;
        match self.action {
            Read { .. } => &[],
            Write { value, .. } | Copy { value, .. } => std::slice::from_ref(value),
            Compute(operation) | Heap(operation) | Input(operation) | Output(operation) => {
                operation.args
            }
            Call { args, .. } => args,
        }
    }

    /// The temporary that it sets.
    #[inline]
    pub fn result(&self) -> Option<Temp> {
        use Action::*;
        match self.action {
            Write { .. } => None,
            Read { result, .. } | Copy { result, .. } | Call { result, .. } => Some(result),
            Compute(operation) | Heap(operation) | Input(operation) | Output(operation) => {
                Some(operation.result)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EffectKind {
    Read,
    Write,
    Declare,
    Unbind,
    Copy,
    Compute,
    Heap,
    Input,
    Output,
    Call,
    /// A call that no primitive of its own stands for.
    PossibleCall,
}

/// The stored form of an [`Effect`], in twenty bytes.
#[derive(Clone, Copy)]
pub(crate) struct RawEffect {
    pub kind: EffectKind,
    primitive: [u8; 3],
    pub origin: SyntaxId,
    /// For a read: the name, the variable and the result. For a write: the name, the variable and the
    /// operand. For the rest: the first operand, the number of operands and the result.
    slots: [u32; 3],
}

impl RawEffect {
    #[inline]
    fn new(kind: EffectKind, primitive: PrimitiveId, origin: SyntaxId, slots: [usize; 3]) -> Self {
        let [low, middle, high, ..] = primitive.index().to_le_bytes();
        RawEffect {
            kind,
            primitive: [low, middle, high],
            origin,
            slots: slots.map(|slot| slot as u32),
        }
    }

    /// A read or a write. `last` is the index of the read's result, or of the write's operand.
    #[inline]
    pub fn access(
        kind: EffectKind,
        primitive: PrimitiveId,
        origin: SyntaxId,
        (name, variable): (SyntaxId, VariableId),
        last: usize,
    ) -> Self {
        Self::new(kind, primitive, origin, [name.index(), variable.index(), last])
    }

    #[inline]
    pub fn operation(
        kind: EffectKind,
        primitive: PrimitiveId,
        origin: SyntaxId,
        operands: Range<usize>,
        result: Temp,
    ) -> Self {
        Self::new(kind, primitive, origin, [operands.start, operands.len(), result.index()])
    }

    #[inline]
    fn is_write(&self) -> bool {
        matches!(self.kind, EffectKind::Write | EffectKind::Declare | EffectKind::Unbind)
    }

    #[inline]
    pub fn result(&self) -> Option<Temp> {
        (!self.is_write()).then(|| Temp::new(self.slots[2] as usize))
    }

    #[inline]
    pub fn operands<'a>(&self, pool: &'a [Operand]) -> &'a [Operand] {
        let [first, count, last] = self.slots.map(|slot| slot as usize);
        match self.kind {
            EffectKind::Read => &[],
            _ if self.is_write() => &pool[last..=last],
            _ => &pool[first..first + count],
        }
    }

    #[inline(always)]
    pub fn view<'a>(&self, id: EffectId, program: &'a Program, pool: &'a [Operand]) -> Effect<'a> {
        let RawEffect { kind, primitive: [low, middle, high], origin, slots } = *self;
        let primitive = PrimitiveId::new(u32::from_le_bytes([low, middle, high, 0]) as usize);
        let [first, second, last] = [slots[0] as usize, slots[1] as usize, slots[2] as usize];
        let (name, variable) = (SyntaxId::new(first), VariableId::new(second));
        let (args, result) = (|| &pool[first..first + second], Temp::new(last));
        let operation = || Operation {
            primitive: program.signature().primitive(primitive),
            args: args(),
            result,
        };
        let action = match kind {
            EffectKind::Read => Action::Read { name, variable, result },
            EffectKind::Write | EffectKind::Declare | EffectKind::Unbind => Action::Write {
                name,
                variable,
                value: &pool[last],
                is_default: kind != EffectKind::Write,
                is_unbinding: kind == EffectKind::Unbind,
            },
            EffectKind::Copy => Action::Copy { value: &pool[first], result },
            EffectKind::Compute => Action::Compute(operation()),
            EffectKind::Heap => Action::Heap(operation()),
            EffectKind::Input => Action::Input(operation()),
            EffectKind::Output => Action::Output(operation()),
            EffectKind::Call | EffectKind::PossibleCall => Action::Call { args: args(), result },
        };
        let is_performed = !matches!(kind, EffectKind::Copy | EffectKind::PossibleCall);
        Effect { id, origin, primitive: is_performed.then_some(primitive), action }
    }
}
