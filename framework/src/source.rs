//! Source text: the one place where bytes are decoded, and where offsets become lines and columns.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::{Diagnostic, limits};

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The span from the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Whether `inner` lies within `self`.
    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// A place in a file. Both numbers start at 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// The text of a file, with no byte-order mark and with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    transcoded: bool,
    /// The offsets for which [`Source::completes_lf_cr`] holds, in order.
    lf_cr_ends: Vec<u32>,
    index: OnceLock<Index>,
}

#[derive(Clone, Debug)]
struct Index {
    line_starts: Vec<u32>,
    /// The characters before each multiple of [`STRIDE`] bytes; empty for ASCII text.
    chars_before: Vec<u32>,
}

/// Bounds the cost of finding a column, however long its line.
const STRIDE: usize = 64;

impl Source {
    /// The source with this text. `name` is what reports call it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        let (text, lf_cr_ends) =
            if text.contains('\r') { unify_line_ends(&text) } else { (text, Vec::new()) };
        Source { name: name.into(), text, transcoded: false, lf_cr_ends, index: OnceLock::new() }
    }

    /// Decodes UTF-8, UTF-16 with a byte-order mark, or what a comment such as `# coding: koi8-r`
    /// on one of the first two lines names. A stray byte is read as Windows-1252.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let (text, transcoded) = match Encoding::for_bom(&bytes) {
            Some((utf16, _)) if utf16 != UTF_8 => (utf16.decode(&bytes).0.into_owned(), true),
            None if let Some(declared) = declared_encoding(&bytes) => {
                (declared.decode_without_bom_handling(&bytes).0.into_owned(), true)
            }
            _ => match String::from_utf8(bytes) {
                Ok(text) => (text, false),
                Err(error) => (decode_legacy(error.as_bytes()), true),
            },
        };
        Source { transcoded, ..Source::new(name, text) }
    }

    /// Reads and decodes the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let file = std::fs::File::open(&path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        if size > limits::FILE_BYTES as u64 {
            return Err(too_large());
        }
        Self::read_sized(path.as_ref().display().to_string(), file, size as usize)
    }

    /// Reads and decodes all that `reader` gives.
    pub fn read(name: impl Into<String>, reader: impl Read) -> Result<Self, Diagnostic> {
        Self::read_sized(name.into(), reader, 0)
    }

    fn read_sized(name: String, reader: impl Read, size: usize) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::with_capacity(size + 1);
        reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > limits::FILE_BYTES {
            return Err(too_large());
        }
        Ok(Self::decode(name, bytes))
    }

    /// What reports call this source, usually its path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file was not UTF-8, so that its non-ASCII bytes differ from those of the text.
    pub fn is_transcoded(&self) -> bool {
        self.transcoded
    }

    /// Whether the `\n` at `offset` was the CR of an LF followed by CR. Editors show two line ends
    /// there, and so does the text. A language that reads the pair as one leaves this `\n` out.
    pub fn completes_lf_cr(&self, offset: u32) -> bool {
        self.lf_cr_ends.binary_search(&offset).is_ok()
    }

    /// Replaces a syntax error by a plainer one if the file is not text at all.
    ///
    /// This waits for an error because some languages allow a NUL byte in a string.
    pub fn blame_binary(&self, error: Diagnostic) -> Diagnostic {
        match self.text.find('\0') {
            Some(offset) => Diagnostic::at((offset..offset + 1).into(), "this is a binary file")
                .with_help("if it is UTF-16 text, save it with a byte-order mark, or as UTF-8"),
            None => error,
        }
    }

    /// The text of `span`, or nothing if it is no range of this source.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The line and column of the byte at `offset`.
    pub fn position(&self, offset: u32) -> Position {
        let starts = &self.index().line_starts;
        let line = starts.partition_point(|&start| start <= offset);
        let column = self.chars_before(offset) - self.chars_before(starts[line - 1]);
        Position { line: line as u32, column: column as u32 + 1 }
    }

    /// Where `span` starts and ends.
    pub fn positions(&self, span: Span) -> (Position, Position) {
        let start = self.position(span.start);
        if self.line(start.line).is_none_or(|line| !(span.start..=line.end).contains(&span.end)) {
            return (start, self.position(span.end));
        }
        let width = self.chars_before(span.end) - self.chars_before(span.start);
        (start, Position { column: start.column + width as u32, ..start })
    }

    /// The span of the line numbered `line`, without its line end.
    pub fn line(&self, line: u32) -> Option<Span> {
        let starts = &self.index().line_starts;
        let start = *starts.get((line as usize).checked_sub(1)?)?;
        let end = starts.get(line as usize).map_or(self.text.len() as u32, |next| next - 1);
        Some(Span { start, end })
    }

    pub(crate) fn chars_before(&self, offset: u32) -> usize {
        let offset = (offset as usize).min(self.text.len());
        match self.index().chars_before.get(offset / STRIDE) {
            Some(&before) => {
                before as usize
                    + count_chars(&self.text.as_bytes()[offset / STRIDE * STRIDE..offset])
            }
            None => offset,
        }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let mut line_starts = vec![0];
            line_starts.extend(memchr::memchr_iter(b'\n', bytes).map(|end| end as u32 + 1));
            let mut chars_before = Vec::new();
            if !bytes.is_ascii() {
                let mut total = 0;
                chars_before.push(total);
                for chunk in bytes.chunks(STRIDE) {
                    total += count_chars(chunk) as u32;
                    chars_before.push(total);
                }
            }
            Index { line_starts, chars_before }
        })
    }
}

/// Writes CR LF and a lone CR as LF. Also gives the offsets of the line ends that there would not
/// be if LF CR were a pair too, with pairs taken from the left.
fn unify_line_ends(text: &str) -> (String, Vec<u32>) {
    let (mut unified, mut lf_cr_ends) = (String::with_capacity(text.len()), Vec::new());
    let (bytes, mut copied, mut after_pair) = (text.as_bytes(), 0, 0);
    for cr in memchr::memchr_iter(b'\r', bytes) {
        unified.push_str(&text[copied..cr]);
        copied = cr + 1;
        let follows_free_lf = cr > after_pair && bytes[cr - 1] == b'\n';
        let precedes_lf = bytes.get(cr + 1) == Some(&b'\n');
        after_pair = cr + 1 + usize::from(precedes_lf && !follows_free_lf);
        if !precedes_lf {
            lf_cr_ends.extend(follows_free_lf.then_some(unified.len() as u32));
            unified.push('\n');
        }
    }
    unified.push_str(&text[copied..]);
    (unified, lf_cr_ends)
}

fn count_chars(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

/// The encoding that a comment names, unless the file reads the same as UTF-8. One that is not
/// known is taken for Windows-1252, which loses no byte.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = bytes.split(|&byte| byte == b'\n').take(2).map(<[u8]>::trim_ascii_start);
    let comments = lines.take_while(|line| line.first().is_none_or(|&first| first == b'#'));
    let mut rests = comments.flat_map(|line| {
        let starts = memchr::memmem::find_iter(line, b"coding");
        starts.filter_map(|start| line[start + 6..].split_first())
    });
    let rest = rests.find(|(sign, _)| b":=".contains(sign))?.1.trim_ascii_start();
    let name = rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
    let name: String = name.map(|&byte| char::from(byte.to_ascii_lowercase())).collect();
    let name = name.replace('_', "-");
    let label = match name.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    let known = Encoding::for_label(label.as_bytes()).filter(|own| own.is_ascii_compatible());
    let is_utf8 = name.is_empty() || name.starts_with("utf-8") || known == Some(UTF_8);
    (!is_utf8 && !bytes.is_ascii()).then(|| known.unwrap_or(WINDOWS_1252))
}

fn decode_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn unreadable(error: std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read the file: {error}"))
}

fn too_large() -> Diagnostic {
    Diagnostic::new("the file is larger than the limit of 256 MiB")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
            "\u{feff}é\r\nb".encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
        };
        let files = [
            "\u{feff}é\r\nb".into(),
            "é\rb".into(),
            b"\xe9\nb".to_vec(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for bytes in files {
            assert_eq!(Source::decode("a", bytes).text(), "é\nb");
        }
    }

    #[test]
    fn a_comment_at_the_top_can_name_the_encoding() {
        let last = |bytes: &[u8]| Source::decode("a", bytes.to_vec()).text().chars().last();
        assert_eq!(last(b"#!x\n# -*- coding: KOI8_R -*-\n\xf6"), Some('Ж'));
        assert_eq!(last(b"# vim: fileencoding=cp932\r\n\x95\x5c"), Some('表'));
        assert_eq!(last("# coding: latin-1\né".as_bytes()), Some('©'));
        for ignored in ["# coding: utf-8-unix", "x\n# coding: koi8-r", "\n\n# coding: koi8-r"] {
            assert_eq!(last(format!("{ignored}\né").as_bytes()), Some('é'));
        }
    }

    #[test]
    fn lf_cr_can_be_read_as_one_line_end_in_any_run() {
        for length in 0..8 {
            for bits in 0..1 << length {
                let run: String = (0..length).map(|at| ['\n', '\r'][bits >> at & 1]).collect();
                let (mut rest, mut paired) = (run.as_bytes(), 0);
                while let [b'\n', b'\r', after @ ..]
                | [b'\r', b'\n', after @ ..]
                | [_, after @ ..] = rest
                {
                    (rest, paired) = (after, paired + 1);
                }
                let source = Source::new("a", &run);
                assert_eq!(source.text(), run.replace("\r\n", "\n").replace('\r', "\n"));
                let kept =
                    (0..source.text().len() as u32).filter(|&at| !source.completes_lf_cr(at));
                assert_eq!(kept.count(), paired, "{run:?}");
            }
        }
    }

    #[test]
    fn columns_count_characters() {
        let source = Source::new("a", format!("x\n{}y", "é".repeat(100)));
        assert_eq!(source.position(202), Position { line: 2, column: 101 });
        assert_eq!(source.position(203), Position { line: 2, column: 102 });
        assert_eq!(source.position(1), Position { line: 1, column: 2 });
    }
}
