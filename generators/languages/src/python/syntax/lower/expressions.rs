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
            Expr::BooleanLiteral(boolean) => self.constant(at, boolean.value),
            Expr::NumberLiteral(number) => match number.value.as_int().and_then(ast::Int::as_i64) {
                Some(value) => self.constant(at, value),
                None => self.node(OPAQUE, at, &[]),
            },
            Expr::StringLiteral(string) if self.is_exact(string.value.to_str()) => {
                self.constant(at, Constant::text(string.value.to_str()))
            }
            Expr::StringLiteral(_)
            | Expr::BytesLiteral(_)
            | Expr::EllipsisLiteral(_)
            | Expr::IpyEscapeCommand(_) => self.node(OPAQUE, at, &[]),
            Expr::FString(formatted) => self.interpolated(at, formatted.value.elements()),
            Expr::TString(template) => self.template(at, template.value.elements()),
            Expr::Tuple(tuple) => self.display(TUPLE, at, &tuple.elts),
            Expr::List(list) => self.display(DISPLAY, at, &list.elts),
            Expr::Slice(slice) => {
                let bounds = [&slice.lower, &slice.upper, &slice.step];
                self.display(BUNDLE, at, bounds.into_iter().filter_map(Option::as_deref))
            }
            Expr::Set(set) => self.display(SET, at, &set.elts),
            Expr::Dict(dict) => self.dictionary(dict),
            Expr::Starred(starred) => self.wrap(STARRED, at, &starred.value),
            Expr::Attribute(attribute) => {
                let is_special = attribute.attr.starts_with("__") && attribute.attr.ends_with("__");
                let parts = self.attribute(attribute);
                let got = self.node(if is_special { SPECIAL } else { ATTRIBUTE }, at, &parts);
                self.reflective(expression, got, true)
            }
            Expr::Subscript(subscript) => {
                let parts = self.subscript(subscript);
                self.node(SUBSCRIPT, at, &parts)
            }
            Expr::Call(call) => self.call(call),
            Expr::Named(walrus) => {
                let parts = [self.target(&walrus.target), self.expression(&walrus.value)];
                self.node(NAMED, at, &parts)
            }
            Expr::Yield(yielding) => {
                let value = self.or_none(at, yielding.value.as_deref());
                self.node(YIELD, at, &[value])
            }
            Expr::YieldFrom(ast::ExprYieldFrom { value, .. })
            | Expr::Await(ast::ExprAwait { value, .. }) => {
                let value = self.wrap(NEEDED, span(&**value), value);
                self.node(DELEGATE, at, &[value])
            }
            Expr::BoolOp(connective) => {
                let operands =
                    connective.values.iter().map(|operand| self.expression(operand)).collect();
                self.nest(if connective.op.is_and() { AND } else { OR }, at, operands)
            }
            Expr::UnaryOp(unary) => self.unary(unary),
            Expr::BinOp(binary) => {
                let (left, operator) =
                    (self.expression(&binary.left), self.arithmetic(at, binary.op));
                let right = self.expression(&binary.right);
                self.node(BINARY, at, &[left, operator, right])
            }
            Expr::Compare(comparison) => self.comparison(comparison),
            Expr::If(conditional) => {
                let (test, then) =
                    (self.test(&conditional.test), self.expression(&conditional.body));
                let orelse = self.expression(&conditional.orelse);
                self.node(CONDITIONAL, at, &[test, then, orelse])
            }
            Expr::Lambda(lambda) => self.lambda(lambda),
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
            Expr::Generator(generator) => self.generator(generator),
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

    fn dictionary(&mut self, dict: &ast::ExprDict) -> SyntaxId {
        let items = self
            .list(span(dict), &dict.items, |this, item| this.pair(item.key.as_ref(), &item.value));
        self.node(HASHED, span(dict), &[items])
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

    pub(super) fn attribute(&mut self, attribute: &ast::ExprAttribute) -> [SyntaxId; 2] {
        [self.expression(&attribute.value), self.label(&attribute.attr)]
    }

    /// The name of an attribute or a parameter, as Python mangles it.
    pub(super) fn label(&mut self, name: &ast::Identifier) -> SyntaxId {
        self.tree.name(span(name), &self.symbols.scope(self.scope).mangle(name))
    }

    pub(super) fn subscript(&mut self, subscript: &ast::ExprSubscript) -> [SyntaxId; 2] {
        [self.expression(&subscript.value), self.expression(&subscript.slice)]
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
    pub(super) fn arguments(&mut self, arguments: &ast::Arguments) -> Vec<SyntaxId> {
        let mut args: Vec<_> = arguments.args.iter().map(|arg| self.expression(arg)).collect();
        for keyword in &arguments.keywords {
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
