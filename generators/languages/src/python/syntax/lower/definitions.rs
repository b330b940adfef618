//! What opens a scope: functions, classes and comprehensions.

use ruff_python_ast::{self as ast, Expr};
use semflow_framework::Span;
use semflow_framework::names::Passing;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::names::passing_sign;
use crate::python::syntax::span;
use crate::python::syntax::symbols::{Access, Kind, ScopeId};

impl Lower<'_> {
    pub(super) fn function(&mut self, function: &ast::StmtFunctionDef) -> SyntaxId {
        let (at, scope, outer) =
            (span(function), self.symbols.scope_of(function), self.symbols.scope(self.scope));
        let name = match outer.class.filter(|_| outer.kind == Kind::Class) {
            Some(class) => format!("{class}.{}", function.name),
            None => function.name.to_string(),
        };
        self.definition(at, &function.name, &function.decorator_list, |this| {
            let mut defaults = this.defaults(Some(&function.parameters));
            defaults.extend(this.generic(function.type_params.as_deref(), |_| Vec::new()));
            defaults.extend(this.annotations_of(function));
            let body = |this: &mut Self| this.block(&function.body, at);
            let code = this.code(
                &name,
                span(&function.name).to(at),
                scope,
                Some(&function.parameters),
                body,
            );
            this.closure(at, scope, &defaults, code)
        })
    }

    pub(super) fn lambda(&mut self, lambda: &ast::ExprLambda) -> SyntaxId {
        let (at, scope) = (span(lambda), self.symbols.scope_of(lambda));
        let defaults = self.defaults(lambda.parameters.as_deref());
        let body = |this: &mut Self| this.wrap(RETURN, span(&*lambda.body), &lambda.body);
        let code = self.code("<lambda>", at, scope, lambda.parameters.as_deref(), body);
        self.closure(at, scope, &defaults, code)
    }

    pub(super) fn class(&mut self, class: &ast::StmtClassDef) -> SyntaxId {
        let (at, scope) = (span(class), self.symbols.scope_of(class));
        self.definition(at, &class.name, &class.decorator_list, |this| {
            let arguments = class.arguments.as_deref();
            let bases = this.generic(class.type_params.as_deref(), |this| {
                arguments.map(|bases| this.arguments(bases)).unwrap_or_default()
            });
            let bases = this.tree.list(arguments.map_or(span(&class.name), span), &bases);
            let body = |this: &mut Self| this.block(&class.body, at);
            let code = this.code(&class.name, span(&class.name).to(at), scope, None, body);
            this.node(CLASS, at, &[bases, code])
        })
    }

    /// Gives each type parameter an unknown value, and then lowers `inner` in their scope. Among the
    /// bases of a class, those values stand for `Generic`.
    fn generic(
        &mut self,
        parameters: Option<&ast::TypeParams>,
        inner: impl FnOnce(&mut Self) -> Vec<SyntaxId>,
    ) -> Vec<SyntaxId> {
        let Some(parameters) = parameters else { return inner(self) };
        let outer = std::mem::replace(&mut self.scope, self.symbols.scope_of(parameters));
        let mut lowered = Vec::new();
        for name in parameters.iter().map(ast::TypeParam::name) {
            let at = span(name);
            let parts = [self.named_target(at, name), self.node(ANNOTATION, at, &[])];
            lowered.push(self.node(NAMED, at, &parts));
        }
        lowered.extend(inner(self));
        self.scope = outer;
        lowered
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
            decorators.iter().map(|decorator| self.expression(&decorator.expression)).collect();
        parts.push(make(self));
        let value = self.nest(DECORATED, at, parts);
        self.assign(at, target, value)
    }

    fn defaults(&mut self, parameters: Option<&ast::Parameters>) -> Vec<SyntaxId> {
        let parameters = parameters.into_iter().flat_map(ast::Parameters::iter_non_variadic_params);
        let lower = |parameter: &ast::ParameterWithDefault| {
            let default = parameter.default()?;
            let parts = [self.expression(default), self.label(parameter.name())];
            Some(self.node(KEYWORD, span(default), &parts))
        };
        parameters.filter_map(lower).collect()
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
        let outer_declarations = std::mem::take(&mut self.declarations);
        self.frames.push(scope);
        let (name, parameters) = (self.tree.name(at, name), self.parameters(at, parameters));
        let (locals, body) = (self.locals(at, scope), body(self));
        self.frames.pop();
        let declarations = std::mem::replace(&mut self.declarations, outer_declarations);
        let declarations = self.tree.list(at, &declarations);
        (self.scope, self.is_in_loop, self.cleanups) = outer;
        self.node(FUNCTION, at, &[name, parameters, declarations, locals, body])
    }

    /// Gives the parameters that arguments are followed into, and declares how they are passed.
    fn parameters(&mut self, at: Span, parameters: Option<&ast::Parameters>) -> SyntaxId {
        let Some(parameters) = parameters else { return self.tree.list(at, &[]) };
        let names = || parameters.iter().map(|parameter| parameter.name());
        // A value that goes into an open variable must not be followed there.
        let is_open = |name: &ast::Identifier| {
            let mangled = self.symbols.scope(self.scope).mangle(name);
            self.symbols.resolve(self.scope, &mangled).1 == Access::Open
        };
        if names().any(is_open) {
            for name in names() {
                let target = self.named_target(span(name), name);
                let received = self.node(RECEIVED, span(name), &[target]);
                self.declarations.push(received);
            }
            return self.tree.list(at, &[]);
        }
        let unusual = (parameters.posonlyargs.iter().map(|it| (it.name(), Passing::Position)))
            .chain(parameters.vararg.iter().map(|it| (it.name(), Passing::Rest)))
            .chain(parameters.kwonlyargs.iter().map(|it| (it.name(), Passing::Name)))
            .chain(parameters.kwarg.iter().map(|it| (it.name(), Passing::NamedRest)));
        for (name, passing) in unusual {
            let parts = [self.label(name), self.tree.literal(span(name), passing_sign(passing))];
            let passed = self.node(PASSED, span(name), &parts);
            self.declarations.push(passed);
        }
        self.list(at, names(), |this, name| this.variable(span(name), name).0)
    }

    fn locals(&mut self, at: Span, scope: ScopeId) -> SyntaxId {
        self.list(at, self.symbols.locals(scope), |this, (at, name)| this.tree.name(at, name))
    }

    pub(super) fn comprehension(
        &mut self,
        constructor: ConstructorId,
        whole: &Expr,
        clauses: &[ast::Comprehension],
        element: impl FnOnce(&mut Self) -> SyntaxId,
    ) -> SyntaxId {
        let at = span(whole);
        let first = self.or_none(at, clauses.first().map(|first| &first.iter));
        let outer = std::mem::replace(&mut self.scope, self.symbols.scope_of(whole));
        let parts = [
            self.locals(at, self.scope),
            self.clauses(at, first, clauses),
            self.list(at, [element], |this, element| element(this)),
        ];
        self.scope = outer;
        self.node(constructor, at, &parts)
    }

    pub(super) fn generator(&mut self, generator: &ast::ExprGenerator) -> SyntaxId {
        let (at, scope) = (span(generator), self.symbols.scope_of(generator));
        let first = self.or_none(at, generator.generators.first().map(|first| &first.iter));
        let code = self.code("<genexpr>", at, scope, None, |this| {
            let (locals, iterable) =
                (this.tree.list(at, &[]), this.node(ITERABLE, this.span_of(first), &[]));
            let clauses = this.clauses(at, iterable, &generator.generators);
            let element = this.list(at, [&*generator.elt], |this, element| {
                this.wrap(YIELD, span(element), element)
            });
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
