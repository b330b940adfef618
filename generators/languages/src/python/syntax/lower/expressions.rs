//! Names, literals, displays and calls.

use ruff_python_ast::{self as ast, Expr, InterpolatedStringElement};
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span, limits};

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::syntax::span;
use crate::python::syntax::symbols::{Access, Kind};

impl Lower<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> SyntaxId {
        limits::with_stack(|| self.lower_expression(expression))
    }

    pub(super) fn expressions<'e>(
        &mut self,
        at: Span,
        items: impl IntoIterator<Item = &'e Expr>,
    ) -> SyntaxId {
        self.list(at, items, Self::expression)
    }

    fn lower_expression(&mut self, expression: &Expr) -> SyntaxId {
        let at = span(expression);
        match expression {
            Expr::Name(name) => {
                let read = self.read(name);
                self.reflective(expression, read, true)
            }
            Expr::NoneLiteral(_) => self.constant(at, Constant::Nil),
            Expr::BooleanLiteral(own) => self.constant(at, own.value),
            Expr::NumberLiteral(own) => match own.value.as_int().and_then(ast::Int::as_i64) {
                Some(value) => self.constant(at, value),
                None => self.node(OPAQUE, at, &[]),
            },
            Expr::StringLiteral(own) if self.is_exact(own.value.to_str()) => {
                self.constant(at, Constant::text(own.value.to_str()))
            }
            Expr::StringLiteral(_)
            | Expr::BytesLiteral(_)
            | Expr::EllipsisLiteral(_)
            | Expr::IpyEscapeCommand(_) => self.node(OPAQUE, at, &[]),
            Expr::FString(own) => self.interpolated(at, own.value.elements()),
            Expr::TString(template) => self.template(at, template.value.elements()),
            Expr::Tuple(tuple) => self.display(TUPLE, at, &tuple.elts),
            Expr::List(list) => self.display(DISPLAY, at, &list.elts),
            Expr::Slice(own) => {
                let bounds = [&own.lower, &own.upper, &own.step];
                self.display(BUNDLE, at, bounds.into_iter().filter_map(Option::as_deref))
            }
            Expr::Set(own) => self.display(SET, at, &own.elts),
            Expr::Dict(own) => self.dictionary(own),
            Expr::Starred(own) => self.wrap(STARRED, at, &own.value),
            Expr::Attribute(own) => {
                let is_special = own.attr.starts_with("__") && own.attr.ends_with("__");
                let parts = self.attribute(own);
                let got = self.node(if is_special { SPECIAL } else { ATTRIBUTE }, at, &parts);
                self.reflective(expression, got, true)
            }
            Expr::Subscript(own) => {
                let parts = self.subscript(own);
                self.node(SUBSCRIPT, at, &parts)
            }
            Expr::Call(own) => self.call(own),
            Expr::Named(own) => {
                let parts = [self.target(&own.target), self.expression(&own.value)];
                self.node(NAMED, at, &parts)
            }
            Expr::Yield(own) => {
                let value = self.or_none(at, own.value.as_deref());
                self.node(YIELD, at, &[value])
            }
            Expr::YieldFrom(ast::ExprYieldFrom { value, .. })
            | Expr::Await(ast::ExprAwait { value, .. }) => {
                let value = self.wrap(NEEDED, span(&**value), value);
                self.node(DELEGATE, at, &[value])
            }
            Expr::BoolOp(own) => {
                let operands = own.values.iter().map(|operand| self.expression(operand)).collect();
                self.nest(if own.op.is_and() { AND } else { OR }, at, operands)
            }
            Expr::UnaryOp(own) => self.unary(own),
            Expr::BinOp(own) => {
                let (left, operator) = (self.expression(&own.left), self.arithmetic(at, own.op));
                let right = self.expression(&own.right);
                self.node(BINARY, at, &[left, operator, right])
            }
            Expr::Compare(own) => self.comparison(own),
            Expr::If(own) => {
                let (test, then) = (self.test(&own.test), self.expression(&own.body));
                let orelse = self.expression(&own.orelse);
                self.node(CONDITIONAL, at, &[test, then, orelse])
            }
            Expr::Lambda(own) => self.lambda(own),
            Expr::ListComp(list) => {
                let element = |this: &mut Self| this.expression(&list.elt);
                self.comprehension(COMPREHENSION, expression, &list.generators, element)
            }
            Expr::SetComp(set) => {
                let element = |this: &mut Self| this.expression(&set.elt);
                self.comprehension(SET_COMPREHENSION, expression, &set.generators, element)
            }
            Expr::DictComp(dict) => {
                let element = |this: &mut Self| this.pair(dict.key.as_deref(), &dict.value);
                self.comprehension(DICT_COMPREHENSION, expression, &dict.generators, element)
            }
            Expr::Generator(own) => self.generator(own),
        }
    }

    /// Ruff replaces a lone surrogate, and in another encoding our reading may not be Python's.
    fn is_exact(&self, text: &str) -> bool {
        text.is_ascii() || !(self.source.is_transcoded() || text.contains('\u{fffd}'))
    }

    fn read(&mut self, name: &ast::ExprName) -> SyntaxId {
        let (variable, access) = self.variable(span(name), &name.id);
        let constructor = match access {
            Access::Open => OPEN,
            _ if self.symbols.scope(self.scope).kind == Kind::Class => ENCLOSING,
            Access::Parameter => PARAMETER,
            Access::Local => LOCAL,
        };
        self.node(constructor, span(name), &[variable])
    }

    pub(super) fn wrap(&mut self, constructor: ConstructorId, at: Span, inner: &Expr) -> SyntaxId {
        let inner = self.expression(inner);
        self.node(constructor, at, &[inner])
    }

    pub(super) fn display<'e>(
        &mut self,
        constructor: ConstructorId,
        at: Span,
        items: impl IntoIterator<Item = &'e Expr>,
    ) -> SyntaxId {
        let items = self.expressions(at, items);
        self.node(constructor, at, &[items])
    }

    fn dictionary(&mut self, own: &ast::ExprDict) -> SyntaxId {
        let items = self
            .list(span(own), &own.items, |this, item| this.pair(item.key.as_ref(), &item.value));
        self.node(HASHED, span(own), &[items])
    }

    /// `key: value`, or `**value`.
    fn pair(&mut self, key: Option<&Expr>, value: &Expr) -> SyntaxId {
        let Some(key) = key else { return self.wrap(DOUBLE_STARRED, span(value), value) };
        let parts = [self.expression(key), self.expression(value)];
        self.node(PAIR, span(key).to(span(value)), &parts)
    }

    /// A template keeps its values as they are. Only their specifications are formatted.
    fn template<'e>(
        &mut self,
        at: Span,
        elements: impl Iterator<Item = &'e InterpolatedStringElement>,
    ) -> SyntaxId {
        let mut items = Vec::new();
        for field in elements.filter_map(InterpolatedStringElement::as_interpolation) {
            items.push(self.expression(&field.expression));
            let specification = field.format_spec.as_deref();
            items.extend(specification.map(|it| self.interpolated(span(it), it.elements.iter())));
        }
        let items = self.tree.list(at, &items);
        self.node(BUNDLE, at, &[items])
    }

    fn interpolated<'e>(
        &mut self,
        at: Span,
        elements: impl Iterator<Item = &'e InterpolatedStringElement>,
    ) -> SyntaxId {
        let fields = elements.filter_map(InterpolatedStringElement::as_interpolation);
        let fields = self.list(at, fields, Self::field);
        self.node(INTERPOLATED, at, &[fields])
    }

    fn field(&mut self, field: &ast::InterpolatedElement) -> SyntaxId {
        let (at, value) = (span(field), self.expression(&field.expression));
        let inner = field.format_spec.iter().flat_map(|part| part.elements.interpolations());
        let specification = limits::with_stack(|| self.list(at, inner, Self::field));
        self.node(FORMATTED, at, &[value, specification])
    }

    pub(super) fn attribute(&mut self, own: &ast::ExprAttribute) -> [SyntaxId; 2] {
        [self.expression(&own.value), self.label(&own.attr)]
    }

    /// The name of an attribute or a parameter, as Python mangles it.
    pub(super) fn label(&mut self, name: &ast::Identifier) -> SyntaxId {
        self.tree.name(span(name), &self.symbols.scope(self.scope).mangle(name))
    }

    pub(super) fn subscript(&mut self, own: &ast::ExprSubscript) -> [SyntaxId; 2] {
        [self.expression(&own.value), self.expression(&own.slice)]
    }

    fn call(&mut self, call: &ast::ExprCall) -> SyntaxId {
        let mut callee = match &*call.func {
            Expr::Name(name) => {
                let read = self.read(name);
                self.reflective(
                    &call.func,
                    read,
                    call.arguments.args.iter().all(Expr::is_starred_expr),
                )
            }
            other => self.expression(other),
        };
        if self.symbols.may_reflect_when_called(&call.func) {
            callee = self.node(REFLECTIVE, span(&*call.func), &[callee]);
        }
        if let Some(name) = self.symbols.halting(self.scope, &call.func) {
            let name = self.tree.name(span(&*call.func), &name);
            callee = self.node(HALTING, span(&*call.func), &[name, callee]);
        }
        let args = match &*call.arguments.args {
            [sized] if self.is_length(call) => {
                self.list(span(&call.arguments), [sized], |this, arg| {
                    this.wrap(NEEDED, span(arg), arg)
                })
            }
            _ => {
                let args = self.arguments(&call.arguments);
                self.tree.list(span(&call.arguments), &args)
            }
        };
        self.node(CALL, span(call), &[callee, args])
    }

    fn is_length(&self, call: &ast::ExprCall) -> bool {
        call.func.as_name_expr().is_some_and(|name| name.id == "len")
            && call.arguments.keywords.is_empty()
            && self.is_named(&call.func, "builtins.len")
            && self.symbols.keeps_builtin("len")
    }

    /// Python evaluates every positional argument before any keyword, wherever they stand.
    pub(super) fn arguments(&mut self, own: &ast::Arguments) -> Vec<SyntaxId> {
        let mut args: Vec<_> = own.args.iter().map(|arg| self.expression(arg)).collect();
        for keyword in &own.keywords {
            let value = self.expression(&keyword.value);
            args.push(match &keyword.arg {
                // Unlike a parameter, a keyword is not mangled.
                Some(name) => {
                    let name = self.tree.name(span(name), name);
                    self.node(KEYWORD, span(keyword), &[value, name])
                }
                None => self.node(DOUBLE_STARRED, span(keyword), &[value]),
            });
        }
        args
    }

    /// Marks `lowered` if `expression` may be a builtin that reads the variables of this function.
    fn reflective(&mut self, expression: &Expr, lowered: SyntaxId, may_be_alone: bool) -> SyntaxId {
        let is_open = self.tree.built().constructor_id(lowered) == Some(OPEN);
        match self.symbols.may_reflect(expression, is_open, may_be_alone) {
            true => self.node(REFLECTIVE, span(expression), &[lowered]),
            false => lowered,
        }
    }

    pub(super) fn is_named(&self, expression: &Expr, path: &str) -> bool {
        self.symbols.qualified(self.scope, expression).is_some_and(|found| found == path)
    }
}
