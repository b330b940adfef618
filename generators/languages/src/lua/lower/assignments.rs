//! Declarations and assignments, in which targets are paired with values.

use luck_ast::Expression;
use luck_ast::expr::Var;
use luck_ast::stmt::{Assignment, AttributedName, FunctionDecl, LocalAssignment};
use luck_token::Token;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span};

use super::{Access, Lowering};
use crate::lua::generated::syntax::*;
use crate::lua::span_of;

/// One target of a multiple assignment.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// A local that is being declared.
    New(SyntaxId),
    Local(SyntaxId),
    Global(SyntaxId),
    /// A field, whose table and key are evaluated beforehand.
    Place(Span),
}

impl Lowering<'_> {
    /// Gives the statement, and the name that is marked `<close>`, if any.
    pub(super) fn declaration(&mut self, local: LocalAssignment) -> (SyntaxId, Option<SyntaxId>) {
        let (span, names) = (span_of(local.span), local.names.items);
        let mut values = local.exprs.map_or_else(Vec::new, |values| values.items);
        let statement = match (&names[..], values.len()) {
            ([only], 0) => {
                let name = self.name(&only.name);
                self.tree.node(DECLARE, span, &[name])
            }
            ([only], 1) => {
                let parts = [self.name(&only.name), self.expression(values.remove(0))];
                self.tree.node(DEFINE, span, &parts)
            }
            _ => {
                let targets: Vec<_> =
                    names.iter().map(|it| Target::New(self.name(&it.name))).collect();
                let is_open = gives_many(values.last());
                let stores = self.stores(span, &targets, values, is_open);
                self.tree.node(DEFINE_MANY, span, &[stores])
            }
        };
        let mut closed = None;
        for AttributedName { name, attrib, .. } in &names {
            let access = if attrib.is_some() { Access::ReadOnly } else { Access::Writable };
            self.add_local(self.text(name), access);
            let Some(attribute) = attrib else { continue };
            match self.text(&attribute.name) {
                "const" => {}
                "close" if closed.is_none() => closed = Some(self.name(name)),
                "close" => {
                    self.fail(span_of(name.span), "only one of these names may be `<close>`")
                }
                _ => self.fail(span_of(attribute.name.span), "expected `const` or `close`"),
            }
        }
        (statement, closed)
    }

    pub(super) fn assignment(&mut self, assignment: Assignment) -> SyntaxId {
        let span = span_of(assignment.span);
        let (mut targets, mut values) = (assignment.targets.items, assignment.values.items);
        if targets.len() == 1 && values.len() == 1 {
            return self.assign_one(span, targets.remove(0), values.remove(0));
        }
        // A store further right can run code, so a local table or key is always pending.
        let first_place = self.items.len();
        let mut target = |target: Var| {
            let span = span_of(target.span());
            let place = match target {
                Var::Name(name) => return self.variable(&name),
                Var::Index(it) => [self.operand(it.prefix, true), self.operand(it.index, true)],
                Var::FieldAccess(it) => {
                    let key = Constant::text(self.text(&it.name));
                    [self.operand(it.prefix, true), self.constant(span_of(it.name.span), key)]
                }
            };
            self.items.extend(place);
            Target::Place(span)
        };
        let targets: Vec<_> = targets.into_iter().map(&mut target).collect();
        let (places, is_open) = (self.list_from(first_place, span), gives_many(values.last()));
        let stores = self.stores(span, &targets, values, is_open);
        self.tree.node(ASSIGN_MANY, span, &[places, stores])
    }

    fn assign_one(&mut self, span: Span, target: Var, value: Expression) -> SyntaxId {
        let is_pending = self.may_run_code(&value);
        match target {
            Var::Name(name) => self.assign_variable(span, &name, |this| this.expression(value)),
            Var::FieldAccess(field) => {
                let table = self.operand(field.prefix, is_pending);
                let parts = [table, self.name(&field.name), self.expression(value)];
                self.tree.node(ASSIGN_FIELD, span, &parts)
            }
            Var::Index(it) => {
                let table = self.operand(it.prefix, is_pending || self.may_run_code(&it.index));
                let parts = [table, self.operand(it.index, is_pending), self.expression(value)];
                self.tree.node(ASSIGN_INDEX, span, &parts)
            }
        }
    }

    /// `function a.b:c() end` assigns a closure to `a.b.c`.
    pub(super) fn function_statement(&mut self, function: FunctionDecl) -> SyntaxId {
        let (span, method) = (span_of(function.span), function.name.method.as_ref());
        let closure = |this: &mut Self| {
            let code = this.function(span, method, function.body);
            this.tree.node(CLOSURE, span, &[code])
        };
        let path: Vec<_> = function.name.names.iter().chain(method).collect();
        match path[..] {
            [] => self.foreign(BREAK, span),
            [name] => self.assign_variable(span, name, closure),
            [first, ref fields @ .., key] => {
                let mut table = self.read(first, fields.is_empty());
                for field in fields {
                    let parts = [table, self.name(field)];
                    table = self.tree.node(FIELD, span_of(first.span.merge(field.span)), &parts);
                }
                let parts = [table, self.name(key), closure(self)];
                self.tree.node(ASSIGN_FIELD, span, &parts)
            }
        }
    }

    fn assign_variable(
        &mut self,
        span: Span,
        name: &Token,
        value: impl FnOnce(&mut Self) -> SyntaxId,
    ) -> SyntaxId {
        let constructor = if self.is_writable_local(name) { ASSIGN_LOCAL } else { ASSIGN_GLOBAL };
        let parts = [self.name(name), value(self)];
        self.tree.node(constructor, span, &parts)
    }

    fn variable(&mut self, name: &Token) -> Target {
        let target = if self.is_writable_local(name) { Target::Local } else { Target::Global };
        target(self.name(name))
    }

    /// Whether the target `name` is a local. One that cannot be assigned is an error.
    fn is_writable_local(&mut self, name: &Token) -> bool {
        let (spelling, access) = (self.text(name), self.locals.get(self.text(name)).copied());
        if access == Some(Access::ReadOnly) {
            self.fail(span_of(name.span), format!("cannot assign to the constant `{spelling}`"));
        }
        access.is_some()
    }

    /// Pairs `targets` with `values`. `is_open` says that targets past the last value get further
    /// results, and not `nil`.
    pub(super) fn stores(
        &mut self,
        span: Span,
        targets: &[Target],
        values: Vec<Expression>,
        is_open: bool,
    ) -> SyntaxId {
        let mut values = values.into_iter();
        let paired: Vec<_> =
            values.by_ref().take(targets.len()).map(|value| self.expression(value)).collect();
        let surplus = self.expressions(span, values);
        let mut rest = self.tree.node(SURPLUS, self.span(surplus), &[surplus]);
        for (index, &target) in targets.iter().enumerate().rev() {
            let place = match target {
                Target::New(name) | Target::Local(name) | Target::Global(name) => self.span(name),
                Target::Place(span) => span,
            };
            let span = place.to(span);
            let value = match (paired.get(index), target) {
                (Some(&value), _) => value,
                _ if is_open => self.tree.node(NEXT_RESULT, place, &[]),
                (_, Target::New(name)) => {
                    rest = self.tree.node(UNSET, span, &[name, rest]);
                    continue;
                }
                _ => self.constant(place, Constant::Nil),
            };
            rest = match target {
                Target::New(name) | Target::Local(name) => {
                    self.tree.node(TO_LOCAL, span, &[name, value, rest])
                }
                Target::Global(name) => self.tree.node(TO_GLOBAL, span, &[name, value, rest]),
                Target::Place(_) => self.tree.node(TO_PLACE, span, &[value, rest]),
            };
        }
        rest
    }
}

/// Whether `last` can give several values. In parentheses, it cannot.
fn gives_many(last: Option<&Expression>) -> bool {
    matches!(last, Some(Expression::FunctionCall(_) | Expression::VarArg(_)))
}
