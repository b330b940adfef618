//! Keeps a tall tree from exhausting the stack. Ruff's trees are dropped by plain recursion.

use ruff_python_ast::visitor::transformer::{self, Transformer};
use ruff_python_ast::{self as ast, Expr, Pattern, Stmt, Suite};
use semflow_framework::limits;

/// Runs `parse` with stack for the trees that the parser itself drops when it backtracks.
pub(super) fn with_room_for<T>(text: &str, parse: impl FnOnce() -> T) -> T {
    let room = text.len().saturating_mul(64).clamp(256 << 10, 256 << 20);
    stacker::maybe_grow(room, room + (1 << 20), parse)
}

/// Drops `suite` from its leaves up.
pub(super) fn dismantle(mut suite: Suite) {
    Dismantle.visit_body(&mut suite);
}

struct Dismantle;

impl Transformer for Dismantle {
    fn visit_stmt(&self, statement: &mut Stmt) {
        limits::with_stack(|| transformer::walk_stmt(self, statement));
        let (range, node_index) = Default::default();
        *statement = Stmt::Pass(ast::StmtPass { range, node_index });
    }

    fn visit_expr(&self, expression: &mut Expr) {
        limits::with_stack(|| transformer::walk_expr(self, expression));
        *expression = Expr::NoneLiteral(ast::ExprNoneLiteral::default());
    }

    fn visit_pattern(&self, pattern: &mut Pattern) {
        limits::with_stack(|| transformer::walk_pattern(self, pattern));
        let (range, node_index) = Default::default();
        *pattern = Pattern::MatchStar(ast::PatternMatchStar { range, node_index, name: None });
    }
}
