//! A box in a picture, and the lines of text in it.

use semflow_framework::printable;

pub(super) struct Node {
    pub kind: NodeKind,
    /// Which step it is, as in `exit Add`. It may be empty.
    pub heading: String,
    /// In the order of their kinds, and with at least one line of code.
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    Entry,
    Exit,
    Plain,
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
}

impl Node {
    /// The heading and the lines, for formats that style them all alike.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let heading = Some(self.heading.as_str()).filter(|heading| !heading.is_empty());
        heading.into_iter().chain(self.lines.iter().map(|line| line.text.as_str()))
    }
}

/// `text` as one [`printable`] line of at most `width` characters.
pub(super) fn shorten(text: &str, width: usize) -> String {
    let kept = if text.chars().nth(width).is_some() { width - 1 } else { width };
    let line = text.chars().take(kept).map(|c| if matches!(c, '\t' | '\n') { ' ' } else { c });
    printable(&line.chain((kept < width).then_some('…')).collect::<String>())
}
