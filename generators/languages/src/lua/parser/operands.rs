//! Expressions that have been parsed, and whose construct depends on what follows them.
//!
//! Lua leaves a local operand in its register until the operation is carried out, so in `a + f()`
//! it reads `a` after the call. Such an operand is *pending*, which shows only once `f()` is parsed.

use semflow_framework::Span;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;

use super::Parser;
use crate::lua::generated::syntax::*;

pub(super) struct Operand {
    /// The finished expression, or the name of the local that it ends in.
    node: SyntaxId,
    /// If `node` is a name, the `and`s and `or`s that have it on their right, innermost first.
    around_local: Option<Vec<ShortCircuit>>,
    pub may_run_code: bool,
    /// Whether it is a call or `...`, and not in parentheses.
    pub gives_many: bool,
}

struct ShortCircuit {
    constructor: ConstructorId,
    span: Span,
    left: SyntaxId,
}

impl Operand {
    /// An expression that can run other code, and has one value.
    pub fn new(node: SyntaxId) -> Self {
        Operand { node, around_local: None, may_run_code: true, gives_many: false }
    }

    /// An expression that runs no other code.
    pub fn inert(node: SyntaxId) -> Self {
        Operand { may_run_code: false, ..Operand::new(node) }
    }

    pub fn variable(p: &mut Parser, name: SyntaxId) -> Self {
        match p.access(name) {
            Some(_) => Operand { around_local: Some(Vec::new()), ..Operand::inert(name) },
            None => Operand::new(p.tree.node(GLOBAL, p.span_of(name), &[name])),
        }
    }

    pub fn with_many_values(self) -> Self {
        Operand { gives_many: true, ..self }
    }

    pub fn parenthesized(self) -> Self {
        Operand { may_run_code: true, gives_many: false, ..self }
    }

    /// Adds the expression. `is_pending` says that code may run before its value is used.
    #[inline]
    pub fn finish(self, p: &mut Parser, is_pending: bool) -> SyntaxId {
        let Some(around) = self.around_local else { return self.node };
        let constructor = if is_pending { PENDING_LOCAL } else { LOCAL };
        let local = p.tree.node(constructor, p.span_of(self.node), &[self.node]);
        around
            .iter()
            .fold(local, |right, it| p.tree.node(it.constructor, it.span, &[it.left, right]))
    }

    /// The binary operation `constructor`, which began at `start` and has just ended with `right`.
    pub fn join(
        self,
        p: &mut Parser,
        constructor: ConstructorId,
        start: Span,
        mut right: Operand,
    ) -> Operand {
        // The operands of `..` are copied as they are evaluated.
        let stays_in_register = !matches!(constructor, AND | OR | CONCAT);
        let left = self.finish(p, stays_in_register && right.may_run_code);
        // Lua compiles `true and x` as `x`, which may then be left in its register.
        if let (AND | OR, Some(around)) = (constructor, &mut right.around_local) {
            around.push(ShortCircuit { constructor, span: p.since(start), left });
            return right.parenthesized();
        }
        let right = right.finish(p, false);
        Operand::new(p.node(constructor, start, &[left, right]))
    }
}

/// A name, a call or an expression in parentheses, with its suffixes. The first three variants
/// can be assigned to.
pub(super) enum Suffixed {
    Name(SyntaxId),
    /// The table, and where the name of the key stands.
    Field(Operand, Span),
    Index(Operand, Operand),
    Call(SyntaxId),
    Parenthesized(Operand),
}

impl Suffixed {
    /// Takes it as a value. It began at `start`, and has just ended.
    #[inline]
    pub fn read(self, p: &mut Parser, start: Span) -> Operand {
        match self {
            Self::Name(name) => Operand::variable(p, name),
            Self::Field(table, key) => {
                let parts = [table.finish(p, false), p.name_at(key)];
                Operand::new(p.node(FIELD, start, &parts))
            }
            Self::Index(table, key) => table.join(p, INDEX, start, key),
            Self::Call(call) => Operand::new(call).with_many_values(),
            Self::Parenthesized(inner) => inner.parenthesized(),
        }
    }
}
