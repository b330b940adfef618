//! Operators, and expressions that stand as tests.

use ruff_python_ast::{self as ast, CmpOp, Expr, Operator, UnaryOp};
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span, limits};

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::syntax::span;

impl Lower<'_> {
    pub(super) fn test(&mut self, test: &Expr) -> SyntaxId {
        let at = span(test);
        limits::with_stack(|| match test {
            Expr::BoolOp(connective) => {
                let operands = connective.values.iter().map(|operand| self.test(operand)).collect();
                self.nest(if connective.op.is_and() { BOTH } else { EITHER }, at, operands)
            }
            Expr::UnaryOp(unary) if unary.op == UnaryOp::Not => {
                let operand = self.test(&unary.operand);
                self.node(OPPOSITE, at, &[operand])
            }
            Expr::If(conditional) => {
                let parts = [&conditional.test, &conditional.body, &conditional.orelse]
                    .map(|part| self.test(part));
                self.node(CHOICE, at, &parts)
            }
            Expr::Compare(comparison) if matches!(*comparison.ops, [CmpOp::Is | CmpOp::IsNot]) => {
                self.wrap(PLAIN, at, test)
            }
            _ => {
                let value = self.expression(test);
                let is_literal = self.tree.built().constructor_id(value) == Some(CONSTANT);
                self.node(if is_literal { PLAIN } else { TRUTH }, at, &[value])
            }
        })
    }

    pub(super) fn unary(&mut self, unary: &ast::ExprUnaryOp) -> SyntaxId {
        let at = span(unary);
        let numeral = || unary.operand.as_number_literal_expr()?.value.as_int()?.as_i64();
        match (unary.op, numeral()) {
            (UnaryOp::Not, _) => self.wrap(NOT, at, &unary.operand),
            (UnaryOp::USub, Some(magnitude)) => self.constant(at, -magnitude),
            (operator, _) => {
                let symbol = self.tree.literal(at, Constant::text(operator.as_str()));
                let operand = self.expression(&unary.operand);
                self.node(UNARY, at, &[symbol, operand])
            }
        }
    }

    pub(super) fn arithmetic(&mut self, at: Span, operator: Operator) -> SyntaxId {
        match operator {
            Operator::Add => self.node(PLUS, at, &[]),
            Operator::Div | Operator::FloorDiv => self.spelled(DIVIDED, at, operator.as_str()),
            _ => self.spelled(OVERLOADED, at, operator.as_str()),
        }
    }

    pub(super) fn comparison(&mut self, comparison: &ast::ExprCompare) -> SyntaxId {
        let (at, left) = (span(comparison), self.expression(&comparison.left));
        let is_singleton =
            |side: &Expr| side.is_none_literal_expr() || side.is_boolean_literal_expr();
        let befores = std::iter::once(&*comparison.left).chain(&comparison.comparators);
        let mut links = Vec::with_capacity(1);
        for ((&operator, before), right) in
            comparison.ops.iter().zip(befores).zip(&comparison.comparators)
        {
            let has_singleton = is_singleton(before) || is_singleton(right);
            links.push([
                self.comparing(span(right), operator, has_singleton),
                self.expression(right),
            ]);
        }
        if let [[operator, right]] = links[..] {
            return self.node(BINARY, at, &[left, operator, right]);
        }
        let links =
            self.list(at, links, |this, link| this.node(LINK, this.span_of(link[1]), &link));
        self.node(CHAIN, at, &[left, links])
    }

    pub(super) fn comparing(&mut self, at: Span, operator: CmpOp, has_singleton: bool) -> SyntaxId {
        match operator {
            CmpOp::Is if has_singleton => self.node(IS_SINGLETON, at, &[]),
            CmpOp::IsNot if has_singleton => self.node(IS_NOT_SINGLETON, at, &[]),
            CmpOp::Is | CmpOp::IsNot => self.spelled(IDENTITY, at, operator.as_str()),
            _ => self.spelled(OVERLOADED, at, operator.as_str()),
        }
    }

    fn spelled(&mut self, constructor: ConstructorId, at: Span, symbol: &str) -> SyntaxId {
        let symbol = self.tree.literal(at, Constant::text(symbol));
        self.node(constructor, at, &[symbol])
    }
}
