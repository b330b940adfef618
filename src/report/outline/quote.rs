//! The source of a place, without its comments and indentation, to fit a line or a box.

use semflow_framework::{Program, Span};

use crate::outline::Place;
use crate::report::node::shorten;

/// In characters.
pub(super) const WIDTH: usize = 48;
const MOST_LINES: usize = 3;

pub(super) fn line(program: &Program, place: &Place) -> String {
    shorten(&flowing(program, place), 72)
}

pub(super) fn lines(program: &Program, place: &Place) -> Vec<String> {
    wrap(&flowing(program, place), "  ")
}

/// `text` broken at spaces, with `indent` before each line but the first.
pub(super) fn wrap(text: &str, indent: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in shorten(text, 2 * WIDTH * MOST_LINES).split_inclusive(' ') {
        let is_full = lines.len() == MOST_LINES;
        let fits = |line: &str| line.chars().count() + word.trim_end().chars().count() <= WIDTH;
        match lines.last_mut() {
            Some(line) if is_full || line.trim().is_empty() || fits(line) => line.push_str(word),
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.iter().map(|line| shorten(line.trim_end(), WIDTH)).collect()
}

/// The start of the text of `place`, with its lines joined. It stops at a blank line, as in a long
/// string, and after the first line of a function.
fn flowing(program: &Program, place: &Place) -> String {
    let (source, comments) = (program.source(), program.comments().unwrap_or_default());
    let whole = place.span;
    let far = source.text().floor_char_boundary(whole.start as usize + 2000) as u32;
    let end = whole.end.min(place.fold.unwrap_or(far)).min(far);
    let (mut code, mut start) = (String::new(), whole.start);
    let later = &comments[comments.partition_point(|comment| comment.span.start < start)..];
    for comment in later.iter().take_while(|comment| comment.span.start < end) {
        // The space keeps a line that was all comment from counting as blank.
        code += source.slice(Span { start, end: comment.span.start });
        code.push(' ');
        start = comment.span.end;
    }
    code += source.slice(Span { start, end });

    let (code, rest) = code.split_once("\n\n").unwrap_or((&code, ""));
    let mut text = String::new();
    for line in code.lines().map(|line| line.trim().trim_end_matches('\\').trim_end()) {
        let is_tight = text.ends_with(['(', '[']) || line.starts_with([')', ']']);
        let is_apart = !(text.is_empty() || line.is_empty() || is_tight);
        text.extend(is_apart.then_some(' ').into_iter().chain(line.chars()));
    }
    if end < whole.end || !rest.is_empty() { text + " …" } else { text }
}
