//! Reads a file in the encoding that a comment such as `# coding: koi8-r` names.

use std::borrow::Cow;

use encoding_rs::{UTF_8, WINDOWS_1252};
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, lexer};
use semflow_framework::{Diagnostic, Source, Span};

use super::codecs::{self, Codec};

pub(in crate::python) fn decode(
    source: &Source,
    bytes: &[u8],
) -> Result<Option<String>, Diagnostic> {
    let Some(declared) = declared_name(source) else { return Ok(None) };
    let name = source.slice(declared);
    let refusal = |span, message: String| {
        Diagnostic::at(span, message)
            .with_help("save the file as UTF-8, without a `coding` comment")
    };
    let encoding = match codecs::find(name) {
        Some(Codec::Known(encoding)) if encoding == UTF_8 => return Ok(None),
        Some(Codec::Known(encoding)) => encoding,
        // It loses no byte, and nothing is claimed of a string that is not ASCII.
        Some(Codec::ExtendsAscii) if has_ascii_code(source.text()) => WINDOWS_1252,
        Some(Codec::ExtendsAscii) => {
            let message = format!("names beyond ASCII cannot be read in the encoding `{name}`");
            return Err(refusal(declared, message));
        }
        None => return Err(refusal(declared, format!("the encoding `{name}` cannot be read"))),
    };
    match encoding.decode_without_bom_handling(bytes) {
        (Cow::Borrowed(_), _) => Ok(None),
        (Cow::Owned(text), false) => Ok(Some(text)),
        (Cow::Owned(text), true) => {
            let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
            let line = Source::new("", &text[..offset]).position(offset as u32).line;
            let message = format!("this line cannot be read in the encoding `{name}`");
            Err(refusal(source.line(line).unwrap_or(declared), message))
        }
    }
}

/// The name stands in a comment on one of the first two lines, before any code.
fn declared_name(source: &Source) -> Option<Span> {
    let is_name = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let mut start = 0;
    for line in source.text().split_inclusive('\n').take(2) {
        if !line.trim_start_matches([' ', '\t', '\x0c']).starts_with(['#', '\n']) {
            break;
        }
        let end = start + line.len();
        let name = line.match_indices("coding").find_map(|(offset, word)| {
            let rest = line[offset + word.len()..].strip_prefix([':', '='])?;
            let rest = rest.trim_start_matches([' ', '\t']);
            let after = rest.trim_start_matches(is_name);
            (after.len() < rest.len()).then(|| Span::from(end - rest.len()..end - after.len()))
        });
        if name.is_some() {
            return name;
        }
        start = end;
    }
    None
}

/// Whether all of `text` that is not ASCII stands in strings and comments.
fn has_ascii_code(text: &str) -> bool {
    if text.is_ascii() {
        return true;
    }
    // Anywhere else, a question mark is a token of its own or no token.
    let marked = text.replace('?', " ").replace(|c: char| !c.is_ascii(), "?");
    let mut lexer = lexer::lex(&marked, Mode::Ipython);
    let mut tokens = std::iter::repeat_with(|| lexer.next_token());
    use TokenKind::{EndOfFile, IpyEscapeCommand, Question};
    tokens.find(|token| matches!(token, EndOfFile | IpyEscapeCommand | Question)) == Some(EndOfFile)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last line of the file, or the error with its line.
    fn last_line(parts: &[&[u8]]) -> String {
        let mut source = Source::decode("a.py", parts.concat());
        match source.decode_again(decode) {
            Ok(()) => source.text().lines().last().unwrap().to_owned(),
            Err(error) => format!("{}: {error}", source.position(error.span().unwrap().start).line),
        }
    }

    #[test]
    fn a_comment_at_the_top_can_name_the_encoding() {
        assert_eq!(last_line(&[b"#!x\n# -*- coding: KOI8_R -*-\n\xf6"]), "Ж");
        assert_eq!(last_line(&[b"\r# vim: fileencoding=cp932\r\x95\x5c"]), "表");
        assert_eq!(last_line(&["# coding: latin-1-unix\né".as_bytes()]), "Ã©");
        for ignored in ["# coding: utf-8-unix", "# coding:", "x\n# coding: l2", "\n\n# coding: l2"]
        {
            assert_eq!(last_line(&[ignored.as_bytes(), "\né".as_bytes()]), "é");
        }
    }

    #[test]
    fn each_name_reads_as_in_python_or_is_named_in_an_error() {
        let cases: [(&str, &[u8], &str); _] = [
            ("eucjp", b"\xc9\xbd", "表"),
            ("shiftjis", b"\x95\x5c", "表"),
            ("big5hkscs", b"\xb3\x5c", "許"),
            ("cp874", b"\xa1", "ก"),
            ("latin9", b"\xbd", "œ"),
            ("U8", b"\xc3\xa9", "é"),
            ("iso-2022-jp", b"\x1b$BI=\x1b(B", "表"),
            ("cp437", b"x = '?\xe9' # \xe9", "x = '?é' # é"),
            ("cp437", b"\xe9 = 1", "1: names beyond ASCII cannot be read in the encoding `cp437`"),
            ("cp437", b"f(\xe9)", "1: names beyond ASCII cannot be read in the encoding `cp437`"),
            ("sjis", b"\n\x95", "3: this line cannot be read in the encoding `sjis`"),
            ("utf-7", b"'+AGE-'", "1: the encoding `utf-7` cannot be read"),
            ("unicode_escape", b"\\x41", "1: the encoding `unicode_escape` cannot be read"),
            ("uft-8", b"", "1: the encoding `uft-8` cannot be read"),
        ];
        for (name, bytes, read) in cases {
            assert_eq!(last_line(&[b"# coding: ", name.as_bytes(), b"\n", bytes]), read);
        }
    }
}
