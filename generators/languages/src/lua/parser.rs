//! Chooses the version of Lua that a file is in, and the parser that reads it.
//!
//! `luck_parser` is several times as fast as tree-sitter, but it recurses, and so does the drop of
//! its tree. It gets the files whose tokens show that the tree is low, and [`tall`] the others.

use luck_lexer::Lexer;
use luck_token::{LuaVersion, SourceError, TokenKind};
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span, limits};

use super::{lower, span_of, tall};

/// The greatest [`height`] for `luck_parser`, which gives up at 256 levels.
const LOW: usize = 200;

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    // 5.4 accepts all that 5.2 and 5.3 do. Only 5.1 allows `goto` as a name, and unknown escapes.
    let chunk = parse_as(source, LuaVersion::Lua54).or_else(|new| {
        let reach = |error: &Diagnostic| error.span().map(|span| span.start);
        parse_as(source, LuaVersion::Lua51)
            .map_err(|old| if reach(&old) > reach(&new) { old } else { new })
    })?;
    lower::chunk(source, tree, chunk)
}

fn parse_as(source: &Source, version: LuaVersion) -> Result<luck_ast::Block, Diagnostic> {
    if height(source, version)? > LOW {
        return tall::parse(source, version);
    }
    let parsed = luck_parser::parse(source.text(), version);
    parsed.errors.first().map_or(Ok(parsed.block), |error| Err(diagnostic(source, error)))
}

/// `error` in our words, where the parser's do not say what it expected.
pub(super) fn diagnostic(source: &Source, error: &SourceError) -> Diagnostic {
    let message = error.message.replace("''", "'").replace('\'', "`");
    let message = if let Some(found) = message.strip_prefix("unexpected token ") {
        match found.split_once(" in expression") {
            Some((found, hint)) => format!("expected an expression, found {found}{hint}"),
            None => format!("expected a statement, found {found}"),
        }
    } else if let Some(wanted) = message.strip_prefix("missing ") {
        format!("expected {wanted}")
    } else {
        message
    };
    // The lexer points at one byte of a character that it does not know.
    let is_boundary = |&offset: &u32| source.text().is_char_boundary(offset as usize);
    let start = (0..=error.span.start).rfind(is_boundary).unwrap_or(0);
    let end = (error.span.end..error.span.end + 4).find(is_boundary).unwrap_or(start);
    Diagnostic::at(Span { start, end }, message)
}

/// A bound on the height of the syntax tree: the most brackets, blocks and operators that are
/// unfinished at any token. It fails past the limits on nesting and on chains.
fn height(source: &Source, version: LuaVersion) -> Result<usize, Diagnostic> {
    use TokenKind::*;
    let mut lexer = Lexer::new(source.text(), version);
    // For each open bracket or block: the token that ends it, and the height just inside it.
    let mut open: Vec<(TokenKind, usize)> = Vec::new();
    let (mut height, mut tallest, mut prefixes, mut follows_operand) = (0, 0, 0, false);
    loop {
        let token = lexer.next_token();
        let (kind, floor) = (&token.kind, open.last().map_or(0, |level| level.1));
        let is_prefix = !follows_operand && kind.is_unary_op();
        prefixes = if is_prefix { prefixes + 1 } else { 0 };
        match kind {
            Eof => return Ok(tallest),
            LeftParen | LeftBracket | LeftBrace | Function | Do | If | Repeat => {
                height = 1 + if matches!(kind, Do | If | Repeat) { floor } else { height };
                let closer = match kind {
                    LeftParen => RightParen,
                    LeftBracket => RightBracket,
                    LeftBrace => RightBrace,
                    Repeat => Until,
                    _ => End,
                };
                open.push((closer, height));
            }
            RightParen | RightBracket | RightBrace | End | Until => {
                if open.pop_if(|level| level.0 == *kind).is_some() {
                    height = floor;
                }
            }
            Comma | Semicolon | Equal | Then | Else | ElseIf | Local | Return => height = floor,
            // A name after an operand starts a statement.
            Identifier(_) if follows_operand => height = floor,
            StringLiteral(_) => height += usize::from(follows_operand),
            Dot | Colon => height += 1,
            _ => height += usize::from(is_prefix || kind.binary_precedence().is_some()),
        }
        if open.len() + prefixes > limits::NESTING {
            return Err(limits::too_deep(span_of(token.span)));
        }
        if height > limits::TREE_HEIGHT {
            return Err(limits::too_tall(span_of(token.span)));
        }
        tallest = tallest.max(height);
        follows_operand = matches!(kind, Identifier(_) | Number(_) | StringLiteral(_))
            || matches!(kind, RightParen | RightBracket | RightBrace | End)
            || matches!(kind, Nil | True | False | DotDotDot);
    }
}
