//! The cases of a `match`.

use ruff_python_ast::{self as ast, CmpOp, Expr, Pattern, Singleton};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span, limits};

use super::{Lower, end_of};
use crate::python::generated::syntax::*;
use crate::python::syntax::span;

impl Lower<'_> {
    pub(super) fn case(&mut self, case: &ast::MatchCase) -> SyntaxId {
        let pattern = self.pattern(&case.pattern);
        let guard = match &case.guard {
            Some(guard) => self.test(guard),
            None => self.node(ALWAYS, end_of(span(&case.pattern)), &[]),
        };
        let body = self.block(&case.body, span(case));
        self.node(CASE, span(case), &[pattern, guard, body])
    }

    fn pattern(&mut self, pattern: &Pattern) -> SyntaxId {
        let at = span(pattern);
        limits::with_stack(|| match pattern {
            Pattern::MatchValue(own) => {
                let parts = [self.comparing(at, CmpOp::Eq, false), self.expression(&own.value)];
                self.node(EQUALS, at, &parts)
            }
            Pattern::MatchSingleton(own) => {
                let value = match own.value {
                    Singleton::None => Constant::Nil,
                    other => Constant::Bool(other == Singleton::True),
                };
                let parts = [self.comparing(at, CmpOp::Is, true), self.constant(at, value)];
                self.node(EQUALS, at, &parts)
            }
            Pattern::MatchSequence(own) => self.shape(at, &[], &own.patterns, None),
            Pattern::MatchMapping(own) => {
                self.shape(at, &own.keys, &own.patterns, own.rest.as_ref())
            }
            Pattern::MatchClass(own) => {
                let named = own.arguments.keywords.iter().map(|keyword| &keyword.pattern);
                let parts = own.arguments.patterns.iter().chain(named);
                self.shape(at, std::slice::from_ref(&own.cls), parts, None)
            }
            Pattern::MatchStar(own) => self.captured(at, None, own.name.as_ref()),
            Pattern::MatchAs(own) => self.captured(at, own.pattern.as_deref(), own.name.as_ref()),
            Pattern::MatchOr(own) => {
                let alternatives =
                    own.patterns.iter().map(|pattern| self.pattern(pattern)).collect();
                self.nest(ALTERNATIVES, at, alternatives)
            }
        })
    }

    fn shape<'p>(
        &mut self,
        at: Span,
        operands: &[Expr],
        parts: impl IntoIterator<Item = &'p Pattern>,
        rest: Option<&ast::Identifier>,
    ) -> SyntaxId {
        let operands = self.expressions(at, operands);
        let mut parts: Vec<_> = parts.into_iter().map(|part| self.pattern(part)).collect();
        parts.extend(rest.map(|rest| self.captured(span(rest), None, Some(rest))));
        let parts = self.tree.list(at, &parts);
        self.node(SHAPE, at, &[operands, parts])
    }

    fn captured(
        &mut self,
        at: Span,
        pattern: Option<&Pattern>,
        name: Option<&ast::Identifier>,
    ) -> SyntaxId {
        let pattern = match pattern {
            Some(pattern) => self.pattern(pattern),
            None => self.node(WILDCARD, at, &[]),
        };
        let target = self.capture(at, name);
        self.node(AS, at, &[pattern, target])
    }
}
