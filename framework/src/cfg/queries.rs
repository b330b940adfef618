//! Questions about effects and edges that the layer for calls asks.

use super::{Action, Cfg, Edge, Effect, EffectId, Operand, Operation, Temp};
use crate::names::FunctionId;
use crate::signature::{Operator, Signature};

impl Operand {
    pub(crate) fn temp(&self) -> Option<Temp> {
        if let Operand::Temp(temp) = self { Some(*temp) } else { None }
    }
}

impl<'a> Effect<'a> {
    /// The primitive that it applies to operands, unless it is an access, a copy or a call.
    #[inline]
    pub fn operation(&self) -> Option<Operation<'a>> {
        use Action::*;
        match self.action {
            Compute(operation) | Heap(operation) | Input(operation) | Output(operation) => {
                Some(operation)
            }
            _ => None,
        }
    }
}

impl<'p> Cfg<'p> {
    /// The function that `operation` makes, if its first operand is the code of one that is written
    /// directly in this one.
    #[inline]
    pub fn function_made_by(&self, operation: Operation) -> Option<FunctionId> {
        let &Operand::Syntax(code) = operation.args.first()? else { return None };
        let names = self.program.names();
        names.function_of(code).filter(|&made| names.function(made).parent == Some(self.function))
    }

    /// Every effect, in no particular order.
    #[inline]
    pub fn all_effects(&self) -> impl Iterator<Item = Effect<'_>> + use<'_, 'p> {
        (0..self.effect_count()).map(
            #[inline(always)]
            |index| self.effect(EffectId::new(index)),
        )
    }

    pub(crate) fn effect_count(&self) -> usize {
        self.parts.effects.len()
    }

    /// Whether `operand` stands for any number of values.
    #[inline]
    pub(crate) fn is_spread(&self, operand: &Operand) -> bool {
        operand.temp().is_some_and(|temp| self.pools.spreads.binary_search(&temp).is_ok())
    }

    /// Whether `edge` is taken by an exit that leaves the function.
    pub(crate) fn is_uncaught(&self, edge: Edge) -> bool {
        let label = self.parts.edges[edge.id.index()].label;
        self.pools.labels.get(label as usize).is_some_and(|label| label.is_uncaught)
    }

    /// A copy that is part of no call graph.
    pub(crate) fn unlinked(&self) -> Cfg<'p> {
        Cfg { calls: None, siblings: None, ..self.copied() }
    }

    pub(crate) fn copied(&self) -> Cfg<'p> {
        self.rebuilt(self.parts.clone(), self.exit)
    }
}

impl Signature {
    /// Whether some primitive means `operator`.
    pub(crate) fn has(&self, operator: Operator) -> bool {
        self.primitives().iter().any(|primitive| primitive.is(operator))
    }
}
