//! What opens a scope: functions, classes and comprehensions.

use ruff_python_ast::{self as ast, Expr};
use semflow_framework::Span;
use semflow_framework::tree::SyntaxId;

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::syntax::span;
use crate::python::syntax::symbols::{Access, Kind, ScopeId};

impl Lower<'_> {
    pub(super) fn function(&mut self, own: &ast::StmtFunctionDef) -> SyntaxId {
        let (at, scope, outer) =
            (span(own), self.symbols.scope_of(own), self.symbols.scope(self.scope));
        let name = match outer.class.filter(|_| outer.kind == Kind::Class) {
            Some(class) => format!("{class}.{}", own.name),
            None => own.name.to_string(),
        };
        let is_annotated =
            own.returns.is_some() || own.parameters.iter().any(|own| own.annotation().is_some());
        self.definition(at, &own.name, &own.decorator_list, |this| {
            let mut defaults = this.defaults(Some(&own.parameters));
            defaults
                .extend(is_annotated.then(|| this.node(ANNOTATION, span(&*own.parameters), &[])));
            let body = |this: &mut Self| this.block(&own.body, at);
            let code = this.code(&name, span(&own.name).to(at), scope, Some(&own.parameters), body);
            this.closure(at, scope, &defaults, code)
        })
    }

    pub(super) fn lambda(&mut self, own: &ast::ExprLambda) -> SyntaxId {
        let (at, scope) = (span(own), self.symbols.scope_of(own));
        let defaults = self.defaults(own.parameters.as_deref());
        let body = |this: &mut Self| this.wrap(RETURN, span(&*own.body), &own.body);
        let code = self.code("<lambda>", at, scope, own.parameters.as_deref(), body);
        self.closure(at, scope, &defaults, code)
    }

    pub(super) fn class(&mut self, own: &ast::StmtClassDef) -> SyntaxId {
        let (at, scope) = (span(own), self.symbols.scope_of(own));
        self.definition(at, &own.name, &own.decorator_list, |this| {
            // The bases of a generic class stand in the scope of its type parameters.
            let bases = match own.arguments.as_deref().filter(|_| own.type_params.is_none()) {
                Some(bases) => this.arguments(bases),
                None => this.tree.list(span(&own.name), &[]),
            };
            let body = |this: &mut Self| this.block(&own.body, at);
            let code = this.code(&own.name, span(&own.name).to(at), scope, None, body);
            this.node(CLASS, at, &[bases, code])
        })
    }

    fn definition(
        &mut self,
        at: Span,
        name: &ast::Identifier,
        decorators: &[ast::Decorator],
        make: impl FnOnce(&mut Self) -> SyntaxId,
    ) -> SyntaxId {
        let target = self.named_target(span(name), name);
        let mut parts: Vec<_> =
            decorators.iter().map(|own| self.expression(&own.expression)).collect();
        parts.push(make(self));
        let value = self.nest(DECORATED, at, parts);
        self.assign(at, target, value)
    }

    fn defaults(&mut self, parameters: Option<&ast::Parameters>) -> Vec<SyntaxId> {
        let parameters = parameters.into_iter().flat_map(ast::Parameters::iter_non_variadic_params);
        parameters.filter_map(|own| own.default()).map(|own| self.expression(own)).collect()
    }

    fn closure(
        &mut self,
        at: Span,
        scope: ScopeId,
        defaults: &[SyntaxId],
        code: SyntaxId,
    ) -> SyntaxId {
        let constructor = if self.symbols.scope(scope).is_suspended { SUSPENDED } else { CLOSURE };
        let defaults = self.tree.list(at, defaults);
        self.node(constructor, at, &[defaults, code])
    }

    pub(super) fn code(
        &mut self,
        name: &str,
        at: Span,
        scope: ScopeId,
        parameters: Option<&ast::Parameters>,
        body: impl FnOnce(&mut Self) -> SyntaxId,
    ) -> SyntaxId {
        let outer = (self.scope, self.is_in_loop, self.cleanups);
        (self.scope, self.is_in_loop) = (scope, false);
        let all: Vec<_> = parameters.into_iter().flatten().map(|own| own.name()).collect();
        let positional = parameters.map_or(0, |own| own.posonlyargs.len() + own.args.len());
        // A value that goes into an open variable must not be followed there.
        let is_open = |name: &&ast::Identifier| {
            self.symbols.access(scope, &self.symbols.scope(scope).mangle(name)) == Access::Open
        };
        let (followed, others) = all.split_at(if all.iter().any(is_open) { 0 } else { positional });
        let parts = [
            self.tree.name(at, name),
            self.list(at, followed, |this, name| this.variable(span(*name), name).0),
            self.list(at, others, |this, name| this.named_target(span(*name), name)),
            self.locals(at, scope),
            body(self),
        ];
        (self.scope, self.is_in_loop, self.cleanups) = outer;
        self.node(FUNCTION, at, &parts)
    }

    fn locals(&mut self, at: Span, scope: ScopeId) -> SyntaxId {
        self.list(at, self.symbols.locals(scope), |this, (at, name)| this.tree.name(at, name))
    }

    pub(super) fn comprehension<'e>(
        &mut self,
        whole: &Expr,
        clauses: &[ast::Comprehension],
        element: impl IntoIterator<Item = &'e Expr>,
    ) -> SyntaxId {
        let at = span(whole);
        let first = self.or_none(at, clauses.first().map(|first| &first.iter));
        let outer = std::mem::replace(&mut self.scope, self.symbols.scope_of(whole));
        let parts = [
            self.locals(at, self.scope),
            self.clauses(at, first, clauses),
            self.expressions(at, element),
        ];
        self.scope = outer;
        self.node(COMPREHENSION, at, &parts)
    }

    pub(super) fn generator(&mut self, own: &ast::ExprGenerator) -> SyntaxId {
        let (at, scope) = (span(own), self.symbols.scope_of(own));
        let first = self.or_none(at, own.generators.first().map(|first| &first.iter));
        let code = self.code("<genexpr>", at, scope, None, |this| {
            let (locals, iterable) =
                (this.tree.list(at, &[]), this.node(ITERABLE, this.span_of(first), &[]));
            let clauses = this.clauses(at, iterable, &own.generators);
            let element = this.list(at, [&*own.elt], |this, own| this.wrap(YIELD, span(own), own));
            let loops = this.node(COMPREHENSION, at, &[locals, clauses, element]);
            this.node(EXPRESSION, at, &[loops])
        });
        self.node(GENERATOR, at, &[first, code])
    }

    fn clauses(&mut self, at: Span, first: SyntaxId, clauses: &[ast::Comprehension]) -> SyntaxId {
        let (mut first, mut lowered) = (Some(first), Vec::new());
        for clause in clauses {
            let target = self.target(&clause.target);
            let iterable = first.take().unwrap_or_else(|| self.expression(&clause.iter));
            lowered.push(self.node(EACH, span(clause), &[target, iterable]));
            for condition in &clause.ifs {
                let test = self.test(condition);
                lowered.push(self.node(WHEN, span(condition), &[test]));
            }
        }
        self.tree.list(at, &lowered)
    }
}
