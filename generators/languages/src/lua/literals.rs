//! Which versions of Lua accept a numeral or a string, and its value if they all agree on it.

use semflow_framework::{Constant, Diagnostic, Source, Span};

use super::lexer::blanks;
use super::primitives::{fraction, integer};
use super::versions::Versions;
use crate::parsing::{Parsed, UNCLOSED_STRING};

pub(super) struct Literal {
    pub value: Option<Constant>,
    pub versions: Versions,
}

pub(super) fn numeral(source: &Source, span: Span) -> Parsed<Literal> {
    let malformed = || Diagnostic::at(span, "malformed number");
    let Literal { value, versions } = number(source.slice(span)).ok_or_else(malformed)?;
    let versions = versions.and(match source.text().as_bytes().get(span.end as usize) {
        // 5.2 and 5.3 read `1then` as two tokens.
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => Versions::LATER,
        Some(b'.') => Versions::LUA_51,
        _ => Versions::ALL,
    });
    if versions.is_empty() { Err(malformed()) } else { Ok(Literal { value, versions }) }
}

fn number(spelling: &str) -> Option<Literal> {
    let portable = |value| Some(Literal { value, versions: Versions::ALL });
    if let Ok(value) = spelling.parse() {
        return portable(integer(value));
    }
    let spelling = spelling.to_ascii_lowercase();
    let plain = spelling.trim_end_matches(['u', 'l', 'i']);
    let (radix, digits) = match plain.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, plain),
    };
    let is_whole = are_digits(digits, radix);
    let is_valid = is_whole || (radix != 2 && is_float(digits, radix));
    match (&spelling[plain.len()..], radix) {
        _ if !is_valid => None,
        ("", 10) => portable(digits.parse().ok().and_then(fraction)),
        ("", 16) => portable(i64::from_str_radix(digits, 16).ok().and_then(integer)),
        // LuaJIT's 64-bit integers and imaginary numbers are objects of its FFI.
        (suffix, _) => (is_whole || suffix == "i")
            .then_some(Literal { value: None, versions: Versions::LUAJIT }),
    }
}

fn are_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|digit| digit.is_digit(radix))
}

fn is_float(text: &str, radix: u32) -> bool {
    let mark = if radix == 16 { 'p' } else { 'e' };
    let (mantissa, exponent) = text.split_once(mark).unwrap_or((text, "0"));
    are_digits(&mantissa.replacen('.', "", 1), radix)
        && are_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent), 10)
}

pub(super) fn long_string(source: &Source, span: Span) -> Literal {
    let spelling = source.slice(span).as_bytes();
    let bracket = 2 + spelling[1..].iter().take_while(|&&byte| byte == b'=').count();
    let inside =
        spelling[bracket..spelling.len() - bracket].iter().zip(span.start + bracket as u32..);
    let kept = inside.filter(|&(&byte, offset)| byte != b'\n' || !source.completes_lf_cr(offset));
    let bytes: Vec<u8> = kept.map(|(&byte, _)| byte).collect();
    let value = text(source, span, bytes.strip_prefix(b"\n").unwrap_or(&bytes));
    Literal { value, versions: Versions::ALL }
}

pub(super) fn quoted(source: &Source, span: Span) -> Parsed<Literal> {
    let spelling = source.slice(span).as_bytes();
    let (mut rest, mut bytes) = (&spelling[1..spelling.len() - 1], Vec::new());
    let (mut versions, mut is_portable) = (Versions::ALL, true);
    while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
        bytes.extend(&rest[..backslash]);
        rest = &rest[backslash + 1..];
        let start = span.end - 2 - rest.len() as u32;
        let wrong = |message| Diagnostic::at(Span { start, end: start + 1 }, message);
        let (byte, length) = match *rest {
            [b'\n', b'\n', ..] if source.completes_lf_cr(start + 2) => (b'\n', 2),
            [b'\n', b'\n', ..] => return Err(Diagnostic::at(span, UNCLOSED_STRING)),
            [b'0'..=b'9', ..] => decimal(rest).ok_or_else(|| wrong("this escape is above 255"))?,
            [byte, ..] => {
                let known = simple_escape(byte);
                if known.is_none() {
                    versions = versions.and(versions_with_escape(rest));
                    // 5.1 reads these as letters.
                    is_portable &= !matches!(byte, b'x' | b'z' | b'u');
                }
                (known.unwrap_or(byte), 1)
            }
            [] => break,
        };
        if versions.is_empty() {
            return Err(wrong("no version of Lua has all the escapes of this string"));
        }
        bytes.push(byte);
        rest = &rest[length..];
    }
    if !bytes.is_empty() {
        bytes.extend(rest);
        rest = &bytes;
    }
    Ok(Literal { value: text(source, span, rest).filter(|_| is_portable), versions })
}

fn simple_escape(byte: u8) -> Option<u8> {
    Some(match byte {
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        b'\\' | b'"' | b'\'' | b'\n' => byte,
        _ => return None,
    })
}

/// The byte that up to three digits at the start of `rest` mean, and how many they are.
fn decimal(rest: &[u8]) -> Option<(u8, usize)> {
    let length = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
    Some((str::from_utf8(&rest[..length]).ok()?.parse().ok()?, length))
}

/// The versions that accept a backslash before `rest`, which starts no escape of 5.1. That version
/// drops such a backslash, and the others refuse what they do not know.
fn versions_with_escape(rest: &[u8]) -> Versions {
    let is_known = match rest {
        [b'z', after @ ..] if after[..blanks(after)].contains(&b'\n') => {
            return Versions::LATER_OR_LUAJIT;
        }
        [b'z', ..] => true,
        [b'x', high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        [b'u', b'{', after @ ..] => {
            let length = after.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let fits = |digits| i32::from_str_radix(digits, 16).is_ok();
            after.get(length) == Some(&b'}') && str::from_utf8(&after[..length]).is_ok_and(fits)
        }
        _ => false,
    };
    if is_known { Versions::ALL } else { Versions::LUA_51 }
}

/// The string `bytes`, unless decoding the file has changed the literal at `span`.
fn text(source: &Source, span: Span, bytes: &[u8]) -> Option<Constant> {
    (!source.is_transcoded() || source.slice(span).is_ascii()).then(|| Constant::text(bytes))
}
