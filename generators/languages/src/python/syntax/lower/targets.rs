//! Assignments and their targets.

use ruff_python_ast::{self as ast, Expr};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Span, limits};

use super::{Lower, end_of};
use crate::python::generated::syntax::*;
use crate::python::syntax::span;
use crate::python::syntax::symbols::{Access, Kind, ScopeId};

impl Lower<'_> {
    pub(super) fn assignment(&mut self, at: Span, targets: &[Expr], value: &Expr) -> SyntaxId {
        if let [target] = targets
            && let (Some(targets), Some(values)) = (plain_items(target), plain_items(value))
            && targets.len() == values.len()
        {
            let parts = [self.list(at, targets, Self::target), self.expressions(at, values)];
            return self.node(ASSIGN_EACH, at, &parts);
        }
        let parts = [self.list(at, targets, Self::target), self.expression(value)];
        self.node(ASSIGN, at, &parts)
    }

    pub(super) fn assign(&mut self, at: Span, target: SyntaxId, value: SyntaxId) -> SyntaxId {
        let targets = self.tree.list(self.span_of(target), &[target]);
        self.node(ASSIGN, at, &[targets, value])
    }

    /// Outside a function a store can raise anyway, so the annotation beside a value adds nothing.
    pub(super) fn annotated(&mut self, annotated: &ast::StmtAnnAssign) -> SyntaxId {
        let at = span(annotated);
        let evaluated = match (&annotated.value, &*annotated.target) {
            (Some(value), target) => {
                return self.assignment(at, std::slice::from_ref(target), value);
            }
            (_, Expr::Attribute(target)) => vec![&*target.value],
            (_, Expr::Subscript(target)) => vec![&*target.value, &*target.slice],
            _ if self.symbols.scope(self.scope).kind == Kind::Function => {
                return self.node(PASS, at, &[]);
            }
            _ => Vec::new(),
        };
        let mut parts: Vec<_> = evaluated.into_iter().map(|part| self.expression(part)).collect();
        parts.push(self.node(ANNOTATION, span(&*annotated.annotation), &[]));
        let parts = self.tree.list(at, &parts);
        let value = self.node(TUPLE, at, &[parts]);
        self.node(EXPRESSION, at, &[value])
    }

    pub(super) fn update(&mut self, update: &ast::StmtAugAssign) -> SyntaxId {
        let (constructor, mut parts) = match &*update.target {
            Expr::Name(name) => match self.variable(span(name), &name.id) {
                (name, Access::Open) => (UPDATE_OPEN, vec![name]),
                (name, _) => (UPDATE_LOCAL, vec![name]),
            },
            Expr::Attribute(target) => (UPDATE_ATTRIBUTE, self.attribute(target).into()),
            Expr::Subscript(target) => (UPDATE_ITEM, self.subscript(target).into()),
            other => return self.invalid_target(other),
        };
        parts.extend([self.arithmetic(span(update), update.op), self.expression(&update.value)]);
        self.node(constructor, span(update), &parts)
    }

    pub(super) fn target(&mut self, target: &Expr) -> SyntaxId {
        let at = span(target);
        limits::with_stack(|| match target {
            Expr::Name(name) => self.named_target(at, &name.id),
            Expr::Attribute(attribute) => {
                let parts = self.attribute(attribute);
                self.node(TO_ATTRIBUTE, at, &parts)
            }
            Expr::Subscript(subscript) => {
                let parts = self.subscript(subscript);
                self.node(TO_ITEM, at, &parts)
            }
            Expr::Starred(starred) => self.target(&starred.value),
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                self.targets(at, elts)
            }
            _ => self.invalid_target(target),
        })
    }

    pub(super) fn targets(&mut self, at: Span, targets: &[Expr]) -> SyntaxId {
        let (star, count) = (targets.iter().position(Expr::is_starred_expr), targets.len() as i64);
        let targets = self.list(at, targets.iter().enumerate(), |this, (index, target)| {
            let (at, lowered) = (span(target), this.target(target));
            let position = match star {
                _ if target.is_starred_expr() => return this.node(TO_REST, at, &[lowered]),
                Some(star) if index > star => index as i64 - count,
                _ => index as i64,
            };
            let position = this.tree.literal(at, position);
            this.node(TO_PART, at, &[lowered, position])
        });
        self.node(TO_EACH, at, &[targets])
    }

    /// The target after an `as`, which may be missing.
    pub(super) fn capture(&mut self, outer: Span, name: Option<&ast::Identifier>) -> SyntaxId {
        match name {
            Some(name) => self.named_target(span(name), name),
            None => self.node(NOWHERE, end_of(outer), &[]),
        }
    }

    pub(super) fn named_target(&mut self, at: Span, name: &str) -> SyntaxId {
        let (name, access) = self.variable(at, name);
        self.node(if access == Access::Open { TO_OPEN } else { TO_LOCAL }, at, &[name])
    }

    /// An open name keeps its spelling, which facts show.
    pub(super) fn variable(&mut self, at: Span, name: &str) -> (SyntaxId, Access) {
        let mangled = self.symbols.scope(self.scope).mangle(name);
        let (owner, access) = self.symbols.resolve(self.scope, &mangled);
        if access == Access::Open && (owner != ScopeId::MODULE || mangled != name) {
            self.declare_owner(at, &mangled, owner);
        }
        (self.tree.name(at, if access == Access::Open { name } else { &mangled }), access)
    }

    /// Says that the open name at `at` is the variable `name` of `owner`. A scope that is no function
    /// keeps its variables in the function around it, under spellings that no program can have.
    fn declare_owner(&mut self, at: Span, name: &str, owner: ScopeId) {
        let levels_to = |scope| self.frames.iter().rev().position(|&frame| frame == scope);
        let levels = self.symbols.outward(owner).find_map(levels_to).unwrap_or_default();
        let variable = match levels_to(owner) {
            Some(_) => self.tree.name(at, name),
            None => self.tree.name(at, &format!("{name}#{}", owner.index())),
        };
        let levels = self.tree.literal(at, levels as i64);
        let owned = self.node(OWNED, at, &[variable, levels]);
        self.declarations.push(owned);
    }

    fn invalid_target(&mut self, target: &Expr) -> SyntaxId {
        self.refuse(span(target), "this cannot be assigned to");
        self.node(NOWHERE, span(target), &[])
    }
}

/// The items of a tuple or a list, unless one has a star.
fn plain_items(expression: &Expr) -> Option<&[Expr]> {
    match expression {
        Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
            (!elts.iter().any(Expr::is_starred_expr)).then_some(elts)
        }
        _ => None,
    }
}
