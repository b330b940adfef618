//! The text of an open document, its edits, and positions as the client counts them.

use std::sync::OnceLock;

use semflow_framework::{Source, Span};
use serde::{Deserialize, Serialize};

/// The kind of synchronisation in which a client sends only what has changed.
pub(super) const INCREMENTAL: u8 = 2;
const BYTE_ORDER_MARK: char = '\u{feff}';

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

impl Encoding {
    fn width(self, c: char) -> u32 {
        match self {
            Encoding::Utf8 => c.len_utf8() as u32,
            Encoding::Utf16 => c.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

/// Both numbers start at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
pub(super) struct Change {
    /// Without one, all is replaced.
    range: Option<Range>,
    text: String,
}

pub(super) struct Text {
    pub source: Source,
    pub encoding: Encoding,
    /// Whether the client's text starts with a byte-order mark, which a source leaves out.
    has_mark: bool,
    /// The offsets of the characters that are two units of UTF-16.
    pairs: OnceLock<Vec<u32>>,
}

impl Text {
    pub fn new(name: &str, text: String, encoding: Encoding) -> Self {
        let has_mark = text.starts_with(BYTE_ORDER_MARK);
        Text { source: Source::new(name, text), encoding, has_mark, pairs: OnceLock::new() }
    }

    pub fn changed(&self, Change { range, text }: Change) -> Self {
        let Some(range) = range else { return Text::new(self.source.name(), text, self.encoding) };
        let (old, Span { start, end }) = (self.source.text(), self.span(range));
        let new = [&old[..start as usize], &text, &old[end as usize..]].concat();
        let mut changed = Text::new(self.source.name(), new, self.encoding);
        changed.has_mark |= self.has_mark && range.start != Position { line: 0, character: 0 };
        changed
    }

    /// A position past the end of its line or of the text stands for that end.
    pub fn offset(&self, Position { line, character }: Position) -> u32 {
        let Some(span) = self.source.line(line.saturating_add(1)) else {
            return self.source.text().len() as u32;
        };
        let mut counted = self.hidden_width(line);
        let found = self.source.slice(span).char_indices().find(|&(_, c)| {
            counted += self.encoding.width(c);
            counted > character
        });
        found.map_or(span.end, |(offset, _)| span.start + offset as u32)
    }

    pub fn span(&self, Range { start, end }: Range) -> Span {
        let start = self.offset(start);
        Span { start, end: self.offset(end).max(start) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let at = self.source.position(offset);
        let (line, start) = (at.line - 1, self.source.line(at.line).unwrap_or_default().start);
        let pairs_before = |end: u32| self.pairs().partition_point(|&pair| pair < end) as u32;
        let character = match self.encoding {
            Encoding::Utf8 => offset - start,
            Encoding::Utf16 => at.column - 1 + pairs_before(offset) - pairs_before(start),
            Encoding::Utf32 => at.column - 1,
        };
        Position { line, character: character + self.hidden_width(line) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    /// Gives where a span of `older` now is, unless the text has changed there.
    pub fn tracker(&self, older: &Text) -> impl Fn(Span) -> Option<Span> + use<> {
        let [old, new] = [older, self].map(|text| text.source.text().as_bytes());
        let is_same = |(a, b): &(&u8, &u8)| a == b;
        let head = old.iter().zip(new).take_while(is_same).count();
        let tail =
            old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
        let [old_tail, new_tail] = [old, new].map(|text| (text.len() - tail) as u32);
        move |span| match span {
            _ if span.end as usize <= head => Some(span),
            Span { start, end } if start >= old_tail => {
                Some(Span { start: start - old_tail + new_tail, end: end - old_tail + new_tail })
            }
            _ => None,
        }
    }

    fn hidden_width(&self, line: u32) -> u32 {
        if self.has_mark && line == 0 { self.encoding.width(BYTE_ORDER_MARK) } else { 0 }
    }

    fn pairs(&self) -> &[u32] {
        // In UTF-8, these are the characters of four bytes.
        let bytes = self.source.text().bytes().zip(0..);
        self.pairs
            .get_or_init(|| bytes.filter(|entry| entry.0 >= 0xf0).map(|entry| entry.1).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_offset_has_one_position_in_each_encoding() {
        for (encoding, ends) in
            [(Encoding::Utf8, [10, 5]), (Encoding::Utf16, [5, 3]), (Encoding::Utf32, [4, 2])]
        {
            let text = Text::new("a", "\u{feff}é😀a\r\n😀b\rc".to_owned(), encoding);
            for (offset, _) in text.source.text().char_indices() {
                assert_eq!(text.offset(text.position(offset as u32)), offset as u32);
            }
            let end = |line| text.position(text.offset(Position { line, character: 99 })).character;
            assert_eq!([end(0), end(1)], ends, "{encoding:?}");
        }
    }

    #[test]
    fn spans_move_with_an_edit_unless_it_touches_them() {
        let [old, new] =
            ["a bb c", "a bxyb c"].map(|text| Text::new("a", text.into(), Encoding::Utf8));
        let moved = [0..1, 2..4, 5..6].map(|span| new.tracker(&old)(span.into()));
        assert_eq!(moved, [Some((0..1).into()), None, Some((7..8).into())]);
    }
}
