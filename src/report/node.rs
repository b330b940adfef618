//! A box in a picture, and the lines of text in it.

use semflow_framework::printable;

pub(super) struct Node {
    pub kind: NodeKind,
    /// Which step it is, as in `exit Add`, or in an outline the number of its line. It may be empty.
    pub heading: String,
    /// In the order of their kinds, and with at least one line of code.
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    Entry,
    Exit,
    Plain,
    /// A condition in an outline.
    Test,
    /// Code that no path reaches.
    Dead,
}

pub(super) struct Line {
    pub kind: LineKind,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    /// What the pass knows before the node.
    State,
    Code,
    Effect,
    Fact,
    Finding,
    /// A function that the node calls. On the page, it is a link.
    Call,
}

impl Node {
    /// A node with no lines yet. Only the entry and the exit have a heading.
    pub fn bare(kind: NodeKind) -> Self {
        let heading = match kind {
            NodeKind::Entry => "ENTRY",
            NodeKind::Exit => "EXIT",
            _ => "",
        };
        Node { kind, heading: heading.to_owned(), lines: Vec::new() }
    }

    pub fn add(&mut self, kind: LineKind, texts: Vec<String>) {
        self.lines.extend(texts.into_iter().map(|text| Line { kind, text }));
    }

    /// The heading and the lines, for formats that style them all alike. A number would cost them a line.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let heading = Some(self.heading.as_str())
            .filter(|text| !text.bytes().all(|byte| byte.is_ascii_digit()));
        heading.into_iter().chain(self.lines.iter().map(|line| line.text.as_str()))
    }
}

/// `text` as one [`printable`] line of at most `width` characters.
pub(super) fn shorten(text: &str, width: usize) -> String {
    let kept = if text.chars().nth(width).is_some() { width - 1 } else { width };
    let line = text.chars().take(kept).map(|c| if matches!(c, '\t' | '\n') { ' ' } else { c });
    printable(&line.chain((kept < width).then_some('…')).collect::<String>())
}
