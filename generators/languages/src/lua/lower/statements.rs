//! Statements, but for those that shape their block.

use luck_ast::stmt::{GenericFor, IfStatement, NumericFor, RepeatLoop};
use luck_ast::{Block, LastStatement, Statement};
use semflow_framework::Span;
use semflow_framework::tree::SyntaxId;

use super::assignments::Target;
use super::{Access, Lowering};
use crate::lua::generated::syntax::*;
use crate::lua::span_of;

impl Lowering<'_> {
    pub(super) fn statement(&mut self, statement: Statement) -> SyntaxId {
        let span = span_of(statement.span());
        match statement {
            Statement::Assignment(assignment) => self.assignment(*assignment),
            Statement::FunctionDecl(function) => self.function_statement(*function),
            Statement::IfStatement(conditional) => self.conditional(*conditional),
            Statement::NumericFor(numeric) => self.numeric_for(*numeric),
            Statement::GenericFor(generic) => self.generic_for(*generic),
            Statement::Break(_) => self.leave_loop(span),
            Statement::FunctionCall(call) => {
                let call = self.call(*call);
                self.tree.node(CALL_STATEMENT, span, &[call])
            }
            Statement::LocalFunction(function) => {
                self.add_local(self.text(&function.name), Access::Writable);
                let parts = [self.name(&function.name), self.function(span, None, function.body)];
                self.tree.node(LOCAL_FUNCTION, span, &parts)
            }
            Statement::DoBlock(it) => {
                let body = self.block(span, it.block);
                self.tree.node(DO, span, &[body])
            }
            Statement::WhileLoop(it) => {
                let parts = [self.expression(it.condition), self.loop_body(span, it.block)];
                self.tree.node(WHILE, span, &parts)
            }
            Statement::RepeatLoop(it) => self.scope(|this| {
                let RepeatLoop { block, condition, .. } = *it;
                let body = this.in_loop(|this| this.statements(span, block, true));
                let parts = [body, this.expression(condition)];
                this.tree.node(REPEAT, span, &parts)
            }),
            Statement::Goto(goto) => {
                let (spelling, label) = (self.text(&goto.name), self.name(&goto.name));
                self.function.gotos.entry(spelling).or_default().push(span);
                self.tree.node(GOTO, span, &[label])
            }
            _ => self.foreign(BREAK, span),
        }
    }

    pub(super) fn last_statement(&mut self, statement: LastStatement) -> SyntaxId {
        let span = span_of(statement.span());
        match statement {
            LastStatement::Return(it) => {
                let values = self.expressions(span, it.exprs.items);
                self.tree.node(RETURN, span, &[values])
            }
            LastStatement::Break(_) => self.leave_loop(span),
            _ => self.foreign(BREAK, span),
        }
    }

    fn leave_loop(&mut self, span: Span) -> SyntaxId {
        if !self.function.is_in_loop {
            self.fail(span, "break outside a loop");
        }
        self.tree.node(BREAK, span, &[])
    }

    fn in_loop(&mut self, lower: impl FnOnce(&mut Self) -> SyntaxId) -> SyntaxId {
        let outer = std::mem::replace(&mut self.function.is_in_loop, true);
        let body = lower(self);
        self.function.is_in_loop = outer;
        body
    }

    fn loop_body(&mut self, span: Span, body: Block) -> SyntaxId {
        self.in_loop(|this| this.block(span, body))
    }

    /// Each `elseif` is a conditional in the `else` of the one before.
    fn conditional(&mut self, it: IfStatement) -> SyntaxId {
        let whole = span_of(it.span);
        let later = it.elseif_clauses.into_iter().map(|it| (it.span, it.condition, it.block));
        let arms: Vec<_> = std::iter::once((it.span, it.condition, it.block))
            .chain(later)
            .map(|(start, test, then)| {
                (span_of(start).to(whole), self.expression(test), self.block(whole, then))
            })
            .collect();
        let otherwise = it.else_clause.map(|clause| self.block(whole, clause.block));
        let outermost = arms.into_iter().rfold(otherwise, |otherwise, (span, test, then)| {
            Some(match otherwise {
                Some(otherwise) => self.tree.node(IF_ELSE, span, &[test, then, otherwise]),
                None => self.tree.node(IF, span, &[test, then]),
            })
        });
        outermost.expect("a conditional has an arm")
    }

    fn numeric_for(&mut self, it: NumericFor) -> SyntaxId {
        let (span, name) = (span_of(it.span), self.name(&it.name));
        let bounds = self.expressions(span, [it.start, it.limit].into_iter().chain(it.step));
        let body = self.scope(|this| {
            this.add_local(this.text(&it.name), Access::Writable);
            this.loop_body(span, it.block)
        });
        self.tree.node(NUMERIC_FOR, span, &[name, bounds, body])
    }

    fn generic_for(&mut self, it: GenericFor) -> SyntaxId {
        let span = span_of(it.span);
        let targets: Vec<_> = it.names.iter().map(|it| Target::New(self.name(&it.name))).collect();
        let values = self.expressions(span, it.exprs.items);
        let stores = self.stores(span.to(self.span(values)), &targets, Vec::new(), true);
        let body = self.scope(|this| {
            it.names.iter().for_each(|it| this.add_local(this.text(&it.name), Access::Writable));
            this.loop_body(span, it.block)
        });
        self.tree.node(GENERIC_FOR, span, &[values, stores, body])
    }
}
