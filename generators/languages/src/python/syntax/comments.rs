//! Picks the comments out of the tokens.

use ruff_python_ast::token::{Token, TokenKind};
use semflow_framework::comments::Comment;

use super::span;

/// Lines are joined by a backslash, and by a string that runs over several.
pub(super) fn among(tokens: &[Token]) -> Vec<Comment> {
    let (mut comments, mut line_start, mut open_strings) = (Vec::new(), 0, 0_usize);
    for token in tokens {
        match token.kind() {
            TokenKind::Comment => comments.push(Comment::joined(span(token), line_start)),
            TokenKind::FStringStart | TokenKind::TStringStart => open_strings += 1,
            TokenKind::FStringEnd | TokenKind::TStringEnd => {
                open_strings = open_strings.saturating_sub(1);
            }
            TokenKind::Newline | TokenKind::NonLogicalNewline if open_strings == 0 => {
                line_start = span(token).end;
            }
            _ => {}
        }
    }
    comments
}
