//! The values of numerals and strings, where every version of Lua agrees on them.

use luck_token::LuaVersion;
use luck_token::literal::decode_string_literal;
use semflow_framework::Constant;

use super::primitives::{fraction, integer};

pub(super) fn number(spelling: &str) -> Option<Constant> {
    match spelling.strip_prefix("0x").or_else(|| spelling.strip_prefix("0X")) {
        Some(digits) => integer(i64::from_str_radix(digits, 16).ok()?),
        None => spelling.parse().map_or_else(|_| fraction(spelling.parse().ok()?), integer),
    }
}

/// `is_transcoded` says that the bytes of the file are not those of `spelling`, beyond ASCII.
pub(super) fn string(spelling: &str, is_transcoded: bool) -> Option<Constant> {
    if is_transcoded && !spelling.is_ascii() {
        return None;
    }
    if !spelling.starts_with('[') && !spelling.contains('\\') {
        return Some(Constant::text(spelling.get(1..spelling.len() - 1)?));
    }
    // 5.1 reads `\x`, `\z` and `\u` as letters; later versions refuse an unknown escape.
    let old = decode_string_literal(spelling, LuaVersion::Lua51)?;
    let has_new_escape = !spelling.starts_with('[') && {
        let mut bytes = spelling.bytes();
        std::iter::from_fn(|| bytes.find(|&byte| byte == b'\\').and_then(|_| bytes.next()))
            .any(|escape| matches!(escape, b'x' | b'z' | b'u'))
    };
    (!has_new_escape).then(|| Constant::text(old))
}
