//! Which names are locals at the place being parsed. Locals and globals are different constructs.

use semflow_framework::tree::SyntaxId;

use super::Parser;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Writable,
    ReadOnly,
}

#[derive(Default)]
pub(super) struct Locals {
    /// By the index of a symbol.
    visible: Vec<Option<Access>>,
    /// For each local in scope, its symbol's index and what it hides.
    hidden: Vec<(usize, Option<Access>)>,
}

impl Parser<'_> {
    /// How the local `name` may be used, or `None` if it is a global.
    pub(super) fn access(&self, name: SyntaxId) -> Option<Access> {
        *self.state.locals.visible.get(self.symbol(name)?.index())?
    }

    pub(super) fn add_local(&mut self, name: SyntaxId, access: Access) {
        let Some(index) = self.symbol(name).map(|symbol| symbol.index()) else { return };
        let Locals { visible, hidden } = &mut self.state.locals;
        visible.resize(visible.len().max(index + 1), None);
        hidden.push((index, visible[index].replace(access)));
    }

    /// Forgets the locals that `parse` adds.
    pub(super) fn scope<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.state.locals.hidden.len();
        let parsed = parse(self);
        let Locals { visible, hidden } = &mut self.state.locals;
        hidden.drain(outer..).rev().for_each(|(index, access)| visible[index] = access);
        parsed
    }
}
