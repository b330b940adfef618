//! What annotations hand to code that looks at them.
//!
//! An annotation is evaluated now, later or never, so it gets no graph. But a library can fetch the
//! classes that it names, and whatever it calls may run. So those names are read, as sugar.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr};
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Span, limits};

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::syntax::span;
use crate::python::syntax::symbols::{Access, Kind};

/// A function keeps the values of its annotations as it would the default of this parameter.
const HOLDER: &str = "<annotations>";

/// The dotted names in some annotations, each with whether it is inside a call.
#[derive(Default)]
struct Mentions<'a> {
    found: Vec<(&'a Expr, bool)>,
    is_in_call: bool,
}

impl<'a> Visitor<'a> for Mentions<'a> {
    fn visit_expr(&mut self, expression: &'a Expr) {
        let outer = self.is_in_call;
        self.is_in_call |= expression.is_call_expr();
        match parts(expression).last() {
            Some(Expr::Name(_) | Expr::StringLiteral(_)) => self.found.push((expression, outer)),
            _ => limits::with_stack(|| visitor::walk_expr(self, expression)),
        }
        self.is_in_call = outer;
    }
}

/// `a.b.c`, `a.b` and `a`, as far as a dotted name is followed.
fn parts(expression: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(expression), |part| Some(&*part.as_attribute_expr()?.value)).take(16)
}

impl Lower<'_> {
    /// What stands among the defaults of `function` for its annotations.
    pub(super) fn annotations_of(&mut self, function: &ast::StmtFunctionDef) -> Vec<SyntaxId> {
        let at = span(&*function.parameters);
        let annotations = function.parameters.iter().filter_map(|parameter| parameter.annotation());
        let annotations: Vec<_> = annotations.chain(function.returns.as_deref()).collect();
        if annotations.is_empty() {
            return Vec::new();
        }
        let [called, named] = self.mentioned(&annotations);
        let held = self.gathered(TUPLE, at, &named).map(|values| {
            let parts = [values, self.tree.name(at, HOLDER)];
            self.made_up(KEYWORD, at, &parts)
        });
        let escaping = self.gathered(BUNDLE, at, &called);
        held.into_iter().chain(escaping).chain([self.node(ANNOTATION, at, &[])]).collect()
    }

    /// `statement`, followed by what the `annotation` of its variable does. Only a class keeps that
    /// where a library can find it.
    pub(super) fn with_annotation(&mut self, statement: SyntaxId, annotation: &Expr) -> SyntaxId {
        let (at, kind) = (span(annotation), self.symbols.scope(self.scope).kind);
        if kind == Kind::Function {
            return statement;
        }
        let [mut escaping, named] = self.mentioned(&[annotation]);
        escaping.extend(named.into_iter().filter(|_| kind == Kind::Class));
        let Some(bundle) = self.gathered(BUNDLE, at, &escaping) else { return statement };
        let parts = [bundle, self.made_up(ANNOTATION, at, &[])];
        let (parts, whole) = (self.tree.list(at, &parts), self.span_of(statement));
        let value = self.made_up(TUPLE, at, &[parts]);
        let statements = [statement, self.made_up(EXPRESSION, at, &[value])];
        let statements = self.tree.list(whole, &statements);
        self.node(BLOCK, whole, &[statements])
    }

    /// The names inside calls, and the others.
    fn mentioned<'e>(&self, annotations: &[&'e Expr]) -> [Vec<&'e Expr>; 2] {
        let mut mentions = Mentions::default();
        annotations.iter().for_each(|annotation| mentions.visit_expr(annotation));
        let is_of_project = |name: &Expr| {
            let is_standard =
                |path: String| path.starts_with("builtins.") || path.starts_with("typing.");
            !self.symbols.qualified(self.scope, name).is_some_and(is_standard)
        };
        [true, false].map(|wanted| {
            let found = mentions.found.iter().filter(|mention| mention.1 == wanted);
            found.map(|mention| mention.0).filter(|name| is_of_project(name)).collect()
        })
    }

    /// A display of those of `names` that can be read, unless there are none.
    fn gathered(&mut self, display: ConstructorId, at: Span, names: &[&Expr]) -> Option<SyntaxId> {
        let values: Vec<_> = names.iter().filter_map(|name| self.unseen_read(name)).collect();
        let values = (!values.is_empty()).then(|| self.tree.list(at, &values))?;
        Some(self.made_up(display, at, &[values]))
    }

    fn unseen_read(&mut self, name: &Expr) -> Option<SyntaxId> {
        let at = span(name);
        let is_name = |text: &&str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let spelling = match name {
            Expr::Attribute(attribute) => {
                let (object, label) =
                    (self.unseen_read(&attribute.value)?, self.label(&attribute.attr));
                let parts = [object, self.tree.sugar(label)];
                return Some(self.made_up(SPECIAL, at, &parts));
            }
            Expr::Name(name) => name.id.as_str(),
            _ => Some(name.as_string_literal_expr()?.value.to_str()).filter(is_name)?,
        };
        let (variable, Access::Open) = self.variable(at, spelling) else { return None };
        let variable = self.tree.sugar(variable);
        Some(self.made_up(OPEN, at, &[variable]))
    }

    fn made_up(&mut self, constructor: ConstructorId, at: Span, children: &[SyntaxId]) -> SyntaxId {
        let node = self.node(constructor, at, children);
        self.tree.sugar(node)
    }
}
