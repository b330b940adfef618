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
            Pattern::MatchValue(by_value) => {
                let parts =
                    [self.comparing(at, CmpOp::Eq, false), self.expression(&by_value.value)];
                self.node(EQUALS, at, &parts)
            }
            Pattern::MatchSingleton(singleton) => {
                let value = match singleton.value {
                    Singleton::None => Constant::Nil,
                    other => Constant::Bool(other == Singleton::True),
                };
                let parts = [self.comparing(at, CmpOp::Is, true), self.constant(at, value)];
                self.node(EQUALS, at, &parts)
            }
            Pattern::MatchSequence(sequence) => self.shape(at, &[], &sequence.patterns, None),
            Pattern::MatchMapping(mapping) => {
                self.shape(at, &mapping.keys, &mapping.patterns, mapping.rest.as_ref())
            }
            Pattern::MatchClass(by_class) => {
                let named = by_class.arguments.keywords.iter().map(|keyword| &keyword.pattern);
                let parts = by_class.arguments.patterns.iter().chain(named);
                self.shape(at, std::slice::from_ref(&by_class.cls), parts, None)
            }
            Pattern::MatchStar(star) => self.captured(at, None, star.name.as_ref()),
            Pattern::MatchAs(capture) => {
                self.captured(at, capture.pattern.as_deref(), capture.name.as_ref())
            }
            Pattern::MatchOr(choice) => {
                let alternatives =
                    choice.patterns.iter().map(|pattern| self.pattern(pattern)).collect();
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
