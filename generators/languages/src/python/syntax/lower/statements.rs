//! Statements.

use ruff_python_ast::{self as ast, Expr, Stmt};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span, limits};

use super::{Lower, end_of};
use crate::python::generated::syntax::*;
use crate::python::syntax::span;
use crate::python::syntax::symbols::Kind;

/// A `finally` block is copied for each of up to five ways into it. One that holds this many more,
/// each inside the last, is shared instead, so nothing has more than 25 copies.
const MOST_COPIED_CLEANUPS: usize = 2;

impl Lower<'_> {
    /// `outer` places a block that is empty.
    pub(super) fn block(&mut self, statements: &[Stmt], outer: Span) -> SyntaxId {
        let ends = statements.first().zip(statements.last());
        let at = ends.map_or(end_of(outer), |(first, last)| span(first).to(span(last)));
        // Declarations do nothing when they are reached.
        let running = statements
            .iter()
            .filter(|statement| !statement.is_global_stmt() && !statement.is_nonlocal_stmt());
        let list = self
            .list(at, running, |this, statement| limits::with_stack(|| this.statement(statement)));
        self.node(BLOCK, at, &[list])
    }

    fn statement(&mut self, statement: &Stmt) -> SyntaxId {
        let at = span(statement);
        match statement {
            Stmt::Expr(evaluated) => {
                let value = self.expression(&evaluated.value);
                self.node(EXPRESSION, at, &[value])
            }
            Stmt::Assign(assignment) => self.assignment(at, &assignment.targets, &assignment.value),
            Stmt::AugAssign(update) => self.update(update),
            Stmt::AnnAssign(annotated) => {
                let statement = self.annotated(annotated);
                self.with_annotation(statement, &annotated.annotation)
            }
            Stmt::TypeAlias(alias) => {
                let (target, value) = (self.target(&alias.name), self.node(ANNOTATION, at, &[]));
                self.assign(at, target, value)
            }
            Stmt::Delete(deletion) => {
                let target = self.targets(at, &deletion.targets);
                self.node(DELETE, at, &[target])
            }
            Stmt::Import(import) => self.import(import),
            Stmt::ImportFrom(import) => self.import_from(import),
            Stmt::FunctionDef(function) => self.function(function),
            Stmt::ClassDef(class) => self.class(class),
            Stmt::If(conditional) => self.conditional(conditional),
            Stmt::While(while_loop) => {
                let test = self.test(&while_loop.test);
                let [body, orelse] = self.loop_blocks(at, &while_loop.body, &while_loop.orelse);
                self.node(WHILE, at, &[test, body, orelse])
            }
            Stmt::For(for_loop) => self.for_loop(for_loop),
            Stmt::Break(_) | Stmt::Continue(_) => {
                if !self.is_in_loop {
                    self.refuse(at, &format!("`{}` is outside a loop", self.source.slice(at)));
                }
                self.node(if statement.is_break_stmt() { BREAK } else { CONTINUE }, at, &[])
            }
            Stmt::Return(returning) => {
                if self.symbols.scope(self.scope).kind != Kind::Function {
                    self.refuse(at, "`return` is outside a function");
                }
                let value = self.or_none(at, returning.value.as_deref());
                self.node(RETURN, at, &[value])
            }
            Stmt::Raise(raising) => {
                // Only a variable can be known to be None.
                let raised = raising.exc.as_deref().map(|raised| match raised {
                    Expr::Name(_) => self.wrap(NEEDED, span(raised), raised),
                    _ => self.expression(raised),
                });
                // The exception keeps its cause.
                let cause = raising
                    .cause
                    .as_deref()
                    .map(|cause| self.display(BUNDLE, span(cause), [cause]));
                let values = self.list(at, raised.into_iter().chain(cause), |_, value| value);
                self.node(RAISE, at, &[values])
            }
            Stmt::Assert(assertion) => {
                let parts =
                    [self.test(&assertion.test), self.expressions(at, assertion.msg.as_deref())];
                self.node(ASSERT, at, &parts)
            }
            Stmt::Try(attempt) => self.try_statement(attempt),
            Stmt::With(with_block) => {
                let parts = [
                    self.list(at, &with_block.items, Self::item),
                    self.block(&with_block.body, at),
                ];
                self.node(WITH, at, &parts)
            }
            Stmt::Match(matching) => {
                let parts = [
                    self.expression(&matching.subject),
                    self.list(at, &matching.cases, Self::case),
                ];
                self.node(MATCH, at, &parts)
            }
            Stmt::Pass(_) | Stmt::Global(_) | Stmt::Nonlocal(_) | Stmt::IpyEscapeCommand(_) => {
                self.node(PASS, at, &[])
            }
        }
    }

    pub(super) fn or_none(&mut self, outer: Span, value: Option<&Expr>) -> SyntaxId {
        match value {
            Some(value) => self.expression(value),
            None => self.constant(end_of(outer), Constant::Nil),
        }
    }

    fn conditional(&mut self, conditional: &ast::StmtIf) -> SyntaxId {
        let at = span(conditional);
        let mut arms = vec![(at, self.test(&conditional.test), self.block(&conditional.body, at))];
        let mut orelse = None;
        for clause in &conditional.elif_else_clauses {
            match &clause.test {
                Some(test) => {
                    arms.push((span(clause).to(at), self.test(test), self.block(&clause.body, at)))
                }
                None => orelse = Some(self.block(&clause.body, at)),
            }
        }
        let orelse = orelse.unwrap_or_else(|| self.block(&[], at));
        let arms = arms.into_iter().rev();
        arms.fold(orelse, |orelse, (at, test, then)| self.node(IF, at, &[test, then, orelse]))
    }

    fn loop_blocks(&mut self, at: Span, body: &[Stmt], orelse: &[Stmt]) -> [SyntaxId; 2] {
        let outer = std::mem::replace(&mut self.is_in_loop, true);
        let body = self.block(body, at);
        self.is_in_loop = outer;
        [body, self.block(orelse, at)]
    }

    fn for_loop(&mut self, for_loop: &ast::StmtFor) -> SyntaxId {
        let constructor = match &*for_loop.iter {
            _ if for_loop.is_async => FOR,
            Expr::Tuple(ast::ExprTuple { elts, .. })
            | Expr::List(ast::ExprList { elts, .. })
            | Expr::Set(ast::ExprSet { elts, .. })
                if !elts.iter().all(Expr::is_starred_expr) =>
            {
                FOR_LITERAL
            }
            Expr::Dict(dict) if dict.iter_keys().any(|key| key.is_some()) => FOR_LITERAL,
            Expr::StringLiteral(text) if !text.value.is_empty() => FOR_LITERAL,
            Expr::BytesLiteral(bytes) if !bytes.value.is_empty() => FOR_LITERAL,
            Expr::Call(call) if self.is_filled_range(call) => FOR_RANGE,
            _ => FOR,
        };
        let (target, iterable) = (self.target(&for_loop.target), self.expression(&for_loop.iter));
        let [body, orelse] = self.loop_blocks(span(for_loop), &for_loop.body, &for_loop.orelse);
        self.node(constructor, span(for_loop), &[target, iterable, body, orelse])
    }

    fn is_filled_range(&self, call: &ast::ExprCall) -> bool {
        let bound = |argument: &Expr| argument.as_number_literal_expr()?.value.as_int()?.as_i64();
        let bounds: Option<Vec<_>> = call.arguments.args.iter().map(bound).collect();
        let is_filled = match bounds.as_deref() {
            Some(&[end]) => end > 0,
            Some(&[start, end] | &[start, end, _]) => start < end,
            _ => false,
        };
        is_filled && self.is_named(&call.func, "builtins.range")
    }

    fn try_statement(&mut self, attempt: &ast::StmtTry) -> SyntaxId {
        let at = span(attempt);
        let mut body = self.block(&attempt.body, at);
        if let Some(last) = attempt.handlers.last() {
            let whole = at.to(attempt.orelse.last().map_or(span(last), span));
            let (handlers, orelse) = (
                self.list(whole, &attempt.handlers, Self::handler),
                self.block(&attempt.orelse, whole),
            );
            body = self.node(
                if attempt.is_star { TRY_STAR } else { TRY },
                whole,
                &[body, handlers, orelse],
            );
        }
        if attempt.finalbody.is_empty() {
            return body;
        }
        let beside = std::mem::take(&mut self.cleanups);
        let cleanup = self.block(&attempt.finalbody, at);
        let constructor =
            if self.cleanups < MOST_COPIED_CLEANUPS { FINALLY } else { SHARED_FINALLY };
        self.cleanups = beside.max(self.cleanups + 1);
        self.node(constructor, at, &[body, cleanup])
    }

    fn handler(&mut self, handler: &ast::ExceptHandler) -> SyntaxId {
        let (ast::ExceptHandler::ExceptHandler(clause), at) = (handler, span(handler));
        let Some(class) = &clause.type_ else {
            let body = self.block(&clause.body, at);
            return self.node(EXCEPT_ALL, at, &[body]);
        };
        let (class, target) = (self.expression(class), self.capture(at, clause.name.as_ref()));
        let body = self.block(&clause.body, at);
        self.node(EXCEPT, at, &[class, target, body])
    }

    fn item(&mut self, item: &ast::WithItem) -> SyntaxId {
        let call = item.context_expr.as_call_expr();
        let suppresses = call.is_some_and(|call| self.is_named(&call.func, "contextlib.suppress"));
        let value = self.expression(&item.context_expr);
        let target = match &item.optional_vars {
            Some(target) => self.target(target),
            None => self.capture(span(item), None),
        };
        self.node(if suppresses { SUPPRESSOR } else { MANAGER }, span(item), &[value, target])
    }
}
