//! The tokens of every version of Lua. `literals` looks inside numerals and strings.

use logos::{FilterResult, Lexer, Logos};

use crate::parsing::{self, UNCLOSED_COMMENT, UNCLOSED_STRING};

/// `goto` is a name here, as it is in 5.1.
///
/// LuaJIT takes every character beyond ASCII for a letter. We leave out those that cannot be seen,
/// since a no-break space that was pasted into a program is not meant as part of a name.
#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\v\f]+")]
#[logos(subpattern letter = r"[A-Za-z_[^\p{ASCII}\p{Cc}\p{White_Space}\p{Default_Ignorable_Code_Point}]]")]
#[rustfmt::skip]
pub(super) enum Token {
    #[token("local")] Local, #[token("function")] Function, #[token("return")] Return,
    #[token("if")] If, #[token("then")] Then, #[token("elseif")] ElseIf, #[token("else")] Else,
    #[token("while")] While, #[token("repeat")] Repeat, #[token("until")] Until,
    #[token("for")] For, #[token("in")] In, #[token("do")] Do, #[token("break")] Break, #[token("end")] End,
    #[token("nil")] Nil, #[token("true")] True, #[token("false")] False, #[token("...")] Dots,
    #[token("and")] And, #[token("or")] Or, #[token("not")] Not,
    #[token("=")] Assign, #[token(";")] Semicolon, #[token(",")] Comma, #[token(".")] Dot,
    #[token(":")] Colon, #[token("::")] Colons,
    #[token("(")] Open, #[token(")")] Close, #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("+")] Plus, #[token("-")] Minus, #[token("*")] Star, #[token("/")] Slash, #[token("//")] Slashes,
    #[token("%")] Percent, #[token("^")] Caret, #[token("#")] Hash, #[token("..")] Concat,
    #[token("&")] Ampersand, #[token("|")] Bar, #[token("~")] Tilde, #[token("<<")] ShiftLeft, #[token(">>")] ShiftRight,
    #[token("<")] Less, #[token("<=")] LessEqual, #[token(">")] Greater, #[token(">=")] GreaterEqual,
    #[token("==")] Equal, #[token("~=")] NotEqual,
    #[regex("(?&letter)((?&letter)|[0-9])*")] Name,
    #[regex(r"\.?[0-9]", numeral)] Numeral,
    #[regex("[\"']", quoted)] Quoted,
    #[regex(r"\[=*\[", long_string)] LongString,
    #[token("--", comment)] Invalid,
    EndOfFile,
}

impl parsing::Token for Token {
    const END: Self = Token::EndOfFile;
    const INVALID: Self = Token::Invalid;
    const NAME: Self = Token::Name;

    fn unclosed(text: &str) -> Option<&'static str> {
        match text.as_bytes() {
            [b'"' | b'\'', ..] => Some(UNCLOSED_STRING),
            [b'[', .., b'['] => Some("this long string is not closed"),
            [b'-', b'-', ..] => Some(UNCLOSED_COMMENT),
            _ => None,
        }
    }
}

/// Takes all that looks like part of a numeral, as Lua does, so that `0do` is a malformed one.
fn numeral(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder().as_bytes();
    let is_hex = lexer.slice() == "0" && matches!(rest, [b'x' | b'X', ..]);
    let (exponent, mut length) = if is_hex { (b'p', 1) } else { (b'e', 0) };
    loop {
        length += match rest[length..] {
            [mark, b'+' | b'-', ..] if mark.to_ascii_lowercase() == exponent => 2,
            // 5.1 has no point in a hexadecimal numeral, so it reads a concatenation here.
            [b'.', b'.', ..] if is_hex => break,
            [b'.' | b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => 1,
            [b'p' | b'P', ..] if is_hex => 1,
            _ => break,
        };
    }
    let letters = rest[length..].iter().take_while(|&&it| it.is_ascii_alphanumeric() || it == b'_');
    let suffix = &rest[length..][..letters.count()];
    let is_luajit =
        ["ll", "ull", "llu", "i"].iter().any(|it| suffix.eq_ignore_ascii_case(it.as_bytes()));
    lexer.bump(length + if is_luajit { suffix.len() } else { 0 });
}

/// Finds the closing quote. Escapes are checked later, as is a second line end after an escaped
/// one, which is right if the file had LF CR there.
fn quoted(lexer: &mut Lexer<Token>) -> bool {
    let (quote, rest, mut length) = (lexer.slice().as_bytes()[0], lexer.remainder().as_bytes(), 0);
    loop {
        length += match &rest[length..] {
            [byte, ..] if *byte == quote => break,
            [b'\n', ..] | [] => return false,
            [b'\\', b'z', after @ ..] => 2 + blanks(after),
            [b'\\', b'\n', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
    lexer.bump(length + 1);
    true
}

/// The length of the white space that `text` starts with.
pub(super) fn blanks(text: &[u8]) -> usize {
    text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count()
}

fn long_string(lexer: &mut Lexer<Token>) -> bool {
    let length = past_long_bracket(lexer.remainder(), lexer.slice().len() - 2);
    length.map(|length| lexer.bump(length)).is_some()
}

fn comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder();
    let level = rest.strip_prefix('[').and_then(|rest| level_before(b'[', rest));
    let length = match level {
        Some(level) => past_long_bracket(rest, level),
        None => rest.find('\n').or(Some(rest.len())),
    };
    length.map_or(FilterResult::Error(()), |length| {
        lexer.bump(length);
        FilterResult::Skip
    })
}

/// The number of `=` that `text` starts with, if `bracket` follows them.
fn level_before(bracket: u8, text: &str) -> Option<usize> {
    let level = text.bytes().take_while(|&byte| byte == b'=').count();
    (text.as_bytes().get(level) == Some(&bracket)).then_some(level)
}

/// The offset just past the first closing bracket with `level` times `=` in it.
fn past_long_bracket(text: &str, level: usize) -> Option<usize> {
    let mut starts = text.match_indices(']').map(|(start, _)| start);
    let start = starts.find(|start| level_before(b']', &text[start + 1..]) == Some(level))?;
    Some(start + level + 2)
}
