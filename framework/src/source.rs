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
    reading: Reading,
    /// The offsets for which [`Source::completes_lf_cr`] holds, in order.
    lf_cr_ends: Vec<u32>,
    index: OnceLock<Index>,
}

/// Whether a language may still say how the bytes of a file are read.
#[derive(Clone, Debug)]
enum Reading {
    /// It was given as text, has a byte-order mark, or has been read by its language.
    Settled,
    /// Apart from line ends, the bytes are those of the text.
    Utf8,
    Guessed(Vec<u8>),
}

/// A language's rule for files that name their own encoding. It is given a file as it is
/// [usually read](Source::decode), and its bytes. It gives the text, or `None` to keep that reading.
pub type Decode = fn(&Source, &[u8]) -> Result<Option<String>, Diagnostic>;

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
        let (reading, index) = (Reading::Settled, OnceLock::new());
        Source { name: name.into(), text, transcoded: false, reading, lf_cr_ends, index }
    }

    /// Decodes UTF-8, or UTF-16 with a byte-order mark. A stray byte is read as Windows-1252.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let (text, transcoded, reading) = match marked {
            Some(utf16) if utf16 != UTF_8 => {
                (utf16.decode(&bytes).0.into_owned(), true, Reading::Settled)
            }
            _ => match String::from_utf8(bytes).map_err(|error| error.into_bytes()) {
                Ok(text) => (text, false, Reading::Utf8),
                Err(bytes) => (decode_legacy(&bytes), true, Reading::Guessed(bytes)),
            },
        };
        let reading = if marked.is_some() { Reading::Settled } else { reading };
        Source { transcoded, reading, ..Source::new(name, text) }
    }

    /// Reads the file's bytes again by `decode`, as a language does when it loads the file. Nothing
    /// changes if the source was given as text, has a byte-order mark, or was read again before.
    pub fn decode_again(&mut self, decode: Decode) -> Result<(), Diagnostic> {
        let text = match &self.reading {
            Reading::Settled => None,
            Reading::Utf8 => decode(self, self.text.as_bytes())?,
            Reading::Guessed(bytes) => decode(self, bytes)?,
        };
        match text {
            Some(text) => *self = Source { transcoded: true, ..Source::new(self.name(), text) },
            None => self.reading = Reading::Settled,
        }
        Ok(())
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
    fn only_bytes_without_a_mark_are_decoded_again_and_only_once() {
        let twice = |mut source: Source| {
            for _ in 0..2 {
                source.decode_again(|_, bytes| Ok(Some(format!("{bytes:x?}")))).unwrap();
            }
            source.text().to_owned()
        };
        assert_eq!(twice(Source::decode("a", b"\xe9".into())), "[e9]");
        assert_eq!(twice(Source::decode("a", "é".into())), "[c3, a9]");
        assert_eq!(twice(Source::decode("a", "\u{feff}é".into())), "é");
        assert_eq!(twice(Source::new("a", "é")), "é");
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
