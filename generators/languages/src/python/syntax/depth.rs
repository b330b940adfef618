//! Keeps deep input from exhausting the stack or the memory. Ruff's parser grows its stack without
//! bound, and its trees are dropped by plain recursion.

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::visitor::transformer::{self, Transformer};
use ruff_python_ast::{self as ast, Expr, Pattern, Stmt, Suite};
use ruff_python_parser::{Mode, lexer};
use semflow_framework::{Diagnostic, limits};

/// Refuses brackets and prefix operators that nest deeper than the limit.
pub(super) fn check(text: &str) -> Result<(), Diagnostic> {
    let openers = b"([{-+~".map(|sign| memchr::memchr_iter(sign, text.as_bytes()).count());
    if openers.iter().sum::<usize>() <= limits::NESTING {
        return Ok(());
    }
    // Ruff's lexer gives no places, and bytes cannot tell strings from code, so both must agree.
    let bytes = text.bytes().map(|byte| match byte {
        b'(' | b'[' | b'{' => Step::Open,
        b')' | b']' | b'}' => Step::Close,
        b'-' | b'+' | b'~' => Step::Prefix,
        _ => Step::Other,
    });
    let Some(offset) = too_deep(bytes) else { return Ok(()) };
    let mut lexer = lexer::lex(text, Mode::Module);
    let tokens = std::iter::from_fn(|| match lexer.next_token() {
        TokenKind::EndOfFile => None,
        TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => Some(Step::Open),
        TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => Some(Step::Close),
        TokenKind::Minus | TokenKind::Plus | TokenKind::Tilde => Some(Step::Prefix),
        _ => Some(Step::Other),
    });
    too_deep(tokens).map_or(Ok(()), |_| Err(limits::too_deep((offset..offset + 1).into())))
}

enum Step {
    Open,
    Close,
    Prefix,
    Other,
}

fn too_deep(mut steps: impl Iterator<Item = Step>) -> Option<usize> {
    let (mut brackets, mut prefixes) = (0_usize, 0);
    steps.position(|step| {
        (brackets, prefixes) = match step {
            Step::Open => (brackets + 1, 0),
            Step::Close => (brackets.saturating_sub(1), 0),
            Step::Prefix => (brackets, prefixes + 1),
            Step::Other => (brackets, 0),
        };
        brackets + prefixes > limits::NESTING
    })
}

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
