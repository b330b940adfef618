//! The tokens of Tiger, with its nested comments and its string escapes.

use logos::{FilterResult, Lexer, Logos};

use crate::parsing;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f]+")]
#[rustfmt::skip]
pub(super) enum Token {
    #[token("let")] Let, #[token("in")] In, #[token("end")] EndLet,
    #[token("type")] Type, #[token("var")] Var, #[token("function")] Function,
    #[token("array")] Array, #[token("of")] Of, #[token("nil")] Nil,
    #[token("if")] If, #[token("then")] Then, #[token("else")] Else,
    #[token("while")] While, #[token("for")] For, #[token("to")] To, #[token("do")] Do, #[token("break")] Break,
    #[token(":=")] Becomes, #[token(";")] Semicolon, #[token(":")] Colon, #[token(",")] Comma, #[token(".")] Dot,
    #[token("(")] Open, #[token(")")] Close, #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("+")] Plus, #[token("-")] Minus, #[token("*")] Star, #[token("/")] Slash,
    #[token("<")] Less, #[token("<=")] LessEqual, #[token(">")] Greater, #[token(">=")] GreaterEqual,
    #[token("=")] Equal, #[token("<>")] NotEqual, #[token("&")] And, #[token("|")] Or,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] Integer,
    #[token("\"", string)] Text,
    #[token("/*", comment)] Invalid,
    End,
}

impl parsing::Token for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
    const NAME: Self = Token::Name;
}

fn comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let (rest, mut depth, mut length) = (lexer.remainder().as_bytes(), 1usize, 0);
    while depth > 0 {
        (depth, length) = match rest[length..] {
            [b'/', b'*', ..] => (depth + 1, length + 2),
            [b'*', b'/', ..] => (depth - 1, length + 2),
            [_, ..] => (depth, length + 1),
            [] => return FilterResult::Error(()),
        };
    }
    lexer.bump(length);
    FilterResult::Skip
}

/// Finds the closing quote. An escape that is wrong is left for the parser to report.
fn string(lexer: &mut Lexer<Token>) -> bool {
    let (rest, mut length) = (lexer.remainder().as_bytes(), 0);
    loop {
        length += match &rest[length..] {
            [b'"', ..] => break,
            [b'\n', ..] | [] => return false,
            [b'\\', escaped @ ..] => 1 + escape(escaped).map_or(0, |(_, length)| length),
            _ => 1,
        };
    }
    lexer.bump(length + 1);
    true
}

/// The byte that the escape at the start of `rest` means, if any, and its length.
pub(super) fn escape(rest: &[u8]) -> Option<(Option<u8>, usize)> {
    match *rest {
        [b'n', ..] => Some((Some(b'\n'), 1)),
        [b't', ..] => Some((Some(b'\t'), 1)),
        [byte @ (b'"' | b'\\'), ..] => Some((Some(byte), 1)),
        [b'^', control @ (b'?'..=b'_' | b'a'..=b'z'), ..] => {
            Some((Some(control.to_ascii_uppercase() ^ 0x40), 2))
        }
        [b'0'..=b'9', _, _, ..] => {
            Some((Some(u8::try_from(parsing::wrapping_integer(&rest[..3])?).ok()?), 3))
        }
        _ => {
            let blanks = rest.len() - rest.trim_ascii_start().len();
            (blanks > 0 && rest.get(blanks) == Some(&b'\\')).then_some((None, blanks + 1))
        }
    }
}
