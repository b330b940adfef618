//! Effects and edges in the programmer's terms.

use super::{Action, Cfg, Edge, Effect, EffectId, Operand};
use crate::Constant;
use crate::signature::Operator;

/// A read or a store of a field, an item or an attribute. [`Cfg::field`] gives it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field<'a> {
    /// What holds it.
    pub object: &'a Operand,
    /// What selects it.
    pub key: &'a Operand,
    /// The key, if that is a name or a literal string.
    pub name: Option<&'a str>,
    /// Its new value, if this is a store.
    pub stored: Option<&'a Operand>,
}

/// What sets a temporary.
#[derive(Clone, Copy)]
pub(super) enum Maker {
    Nothing,
    /// This effect, or copies of it.
    Effect(EffectId),
    Several,
}

impl Cfg<'_> {
    /// The effect that gives `operand` its value, if there is just one. It looks through copies.
    pub fn maker(&self, operand: &Operand) -> Option<Effect<'_>> {
        let makers = self.makers.get_or_init(|| self.find_makers());
        let step = |operand: &Operand| match makers.get(operand.temp()?.index())? {
            Maker::Effect(id) => Some(self.effect(*id)),
            _ => None,
        };
        let copied = |effect: &Effect| match effect.action {
            Action::Copy { value, .. } => step(value),
            _ => None,
        };
        let mut chain = std::iter::successors(step(operand), copied).take(makers.len());
        chain.find(|effect| !matches!(effect.action, Action::Copy { .. }))
    }

    fn find_makers(&self) -> Vec<Maker> {
        let mut makers = vec![Maker::Nothing; self.pools.temps];
        for effect in self.all_effects() {
            let Some(result) = effect.result() else { continue };
            makers[result.index()] = match makers[result.index()] {
                Maker::Nothing => Maker::Effect(effect.id),
                Maker::Effect(first) if self.effect(first).operands() == effect.operands() => {
                    Maker::Effect(first)
                }
                _ => Maker::Several,
            };
        }
        makers
    }

    /// The field that `effect` reads or stores.
    pub fn field<'a>(&'a self, effect: Effect<'a>) -> Option<Field<'a>> {
        let access = effect.operation()?;
        let (object, key, stored) = match access.args {
            [object, key] if access.primitive.is(Operator::Get) => (object, key, None),
            [object, key, stored] if access.primitive.is(Operator::Set) => {
                (object, key, Some(stored))
            }
            _ => return None,
        };
        Some(Field { object, key, name: self.spelling(key), stored })
    }

    /// The text of a name or of a literal string.
    pub(crate) fn spelling<'a>(&'a self, key: &'a Operand) -> Option<&'a str> {
        match key {
            &Operand::Syntax(name) => {
                self.program.tree().symbol(name).map(|_| self.program.tree().name(name))
            }
            Operand::Constant(Constant::Text(text)) => std::str::from_utf8(text).ok(),
            _ => None,
        }
    }

    /// Whether `edge` is there only because a call or an operation may fail. That of a `raise` is not.
    pub fn is_only_possible(&self, edge: Edge) -> bool {
        let Some(exit) = edge.result.filter(|_| edge.guard.is_none()) else { return false };
        let signature = self.program.signature();
        let last = self
            .effects(edge.from)
            .rev()
            .find_map(|effect| Some((effect.action, effect.primitive?)));
        match last {
            Some((Action::Call { .. }, _)) => self.outgoing(edge.from).len() > 1,
            Some((_, primitive)) => signature
                .primitive(primitive)
                .exits
                .iter()
                .any(|&id| signature.constructor(id) == exit),
            None => false,
        }
    }
}
