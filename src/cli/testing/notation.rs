//! Reads what the comments of a program ask for and expect. `docs/testing.md` has the notation.

use semflow_framework::{Diagnostic, Program, Source, Span};

use crate::cli::silence::in_comments;

/// A piece of a comment.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Text<'a> {
    /// `text` is a slice of `source`.
    fn new(source: &Source, text: &'a str) -> Self {
        let start = text.as_ptr().addr() - source.text().as_ptr().addr();
        Text { text, span: (start..start + text.len()).into() }
    }
}

/// What follows `test:` or `test folder:`.
pub(super) struct Command<'a> {
    pub words: Text<'a>,
    pub takes_folder: bool,
}

/// One item after `expect:`.
pub(super) struct Expectation<'a> {
    pub written: Text<'a>,
    /// The line that it is about.
    pub line: u32,
    pub wanted: Wanted<'a>,
}

pub(super) enum Wanted<'a> {
    /// `claim` is such as `= 5` or `is unknown`.
    Fact { subject: &'a str, claim: String },
    /// `words` must be in its message.
    Finding { rule: &'a str, words: &'a str },
}

#[derive(Default)]
pub(super) struct Notes<'a> {
    pub commands: Vec<Command<'a>>,
    pub expectations: Vec<Expectation<'a>>,
    /// These two have a line each.
    pub input: Vec<Text<'a>>,
    pub output: Vec<Text<'a>>,
    pub failures: Vec<Text<'a>>,
    pub mistakes: Vec<Diagnostic>,
}

/// Whether `text` may have any notes. It need not be parsed otherwise.
pub(super) fn may_have_notes(text: &str) -> bool {
    let keywords = ["test:", "test folder:", "expect:", "prints:", "fails:"];
    let mut found = keywords.iter().flat_map(|keyword| text.match_indices(keyword));
    found.any(|(offset, _)| opener(text, offset).is_some())
}

impl<'a> Notes<'a> {
    pub fn of(program: &'a Program) -> Self {
        let after = |keyword| -> Vec<_> { notes(program, keyword).map(|note| note.0).collect() };
        let commands = [("test:", false), ("test folder:", true)].map(|(keyword, takes_folder)| {
            after(keyword).into_iter().map(move |words| Command { words, takes_folder })
        });
        let mut found = Notes {
            commands: commands.into_iter().flatten().collect(),
            input: after("input:"),
            output: after("prints:"),
            failures: after("fails:"),
            ..Notes::default()
        };
        for (list, line) in notes(program, "expect:") {
            for item in split(list.text, ",") {
                let written = Text::new(program.source(), item.trim());
                match wanted(written.text) {
                    Some(wanted) => found.expectations.push(Expectation { written, line, wanted }),
                    None => found.mistakes.push(
                        Diagnostic::at(written.span, "this is neither a fact nor a rule")
                            .with_help("write `x = 5`, `x is unknown` or `dead-store`, with commas between"),
                    ),
                }
            }
        }
        found
    }
}

/// What follows `keyword` wherever that starts a comment, and the line of the code that it is about.
fn notes<'a>(program: &'a Program, keyword: &'a str) -> impl Iterator<Item = (Text<'a>, u32)> {
    let source = program.source();
    in_comments(program, keyword).into_iter().filter_map(move |offset| {
        let opener = opener(source.text(), offset as usize)?;
        let number = source.position(offset).line;
        let line = source.line(number)?;
        let rest = source.slice(Span { start: offset + keyword.len() as u32, ..line });
        let rest = closer(opener).and_then(|closer| rest.split(&closer).next()).unwrap_or(rest);
        let is_comment = |number: &u32| {
            source
                .line(*number)
                .is_some_and(|line| source.slice(line).trim_start().starts_with(opener))
        };
        let stands_alone = source.slice(Span { end: offset, ..line }).trim() == opener;
        let about = (number..).find(|number| !stands_alone || !is_comment(number))?;
        Some((Text::new(source, rest.strip_prefix(' ').unwrap_or(rest).trim_end()), about))
    })
}

/// The signs before `offset`, if they can open a comment.
fn opener(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let is_sign = |c: char| c.is_ascii_punctuation() && !",.:'\"`_)]}".contains(c);
    Some(&before[before.trim_end_matches(is_sign).len()..]).filter(|signs| !signs.is_empty())
}

/// What ends a comment that starts with `opener` before its line does, as `*/` ends one with `/*`.
fn closer(opener: &str) -> Option<String> {
    let mirrored = |sign| "([{<".find(sign).map_or(sign, |index| char::from(b")]}>"[index]));
    let closer: String = opener.chars().rev().take(2).map(mirrored).collect();
    let signs = closer.as_bytes();
    (signs.first() != signs.last() || closer.contains([')', ']', '}'])).then_some(closer)
}

/// `text`, cut at each `separator` that is outside quotes and brackets.
fn split<'t>(text: &'t str, separator: &str) -> Vec<&'t str> {
    let (mut parts, mut start, mut depth, mut quote) = (Vec::new(), 0, 0, None);
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match (quote, character) {
            (Some(_), '\\') => _ = characters.next(),
            (Some(open), _) => quote = Some(open).filter(|&open| open != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ if depth == 0 && offset >= start && text[offset..].starts_with(separator) => {
                parts.push(&text[start..offset]);
                start = offset + separator.len();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

fn wanted(item: &str) -> Option<Wanted<'_>> {
    let cut = |separator: &'static str| {
        let subject = split(item, separator)[0];
        Some((subject, separator, item.get(subject.len() + separator.len()..)?))
    };
    if let Some((subject, verb, rest)) =
        ["=", " is "].into_iter().filter_map(cut).min_by_key(|parts| parts.0.len())
    {
        let (subject, rest) = (subject.trim(), rest.trim());
        let claim = format!("{} {rest}", verb.trim());
        return (!subject.is_empty() && !rest.is_empty())
            .then_some(Wanted::Fact { subject, claim });
    }
    let (rule, words) = match item.split_once(' ') {
        Some((rule, quoted)) => (rule, quoted.trim().strip_prefix('"')?.strip_suffix('"')?),
        None => (item, ""),
    };
    (!rule.is_empty()).then_some(Wanted::Finding { rule, words })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_ends_with_the_mirror_image_of_its_start() {
        let closers = ["/*", "(*", "--[[", "{-", ";/*", "{"].map(|opener| closer(opener).unwrap());
        assert_eq!(closers, ["*/", "*)", "]]", "-}", "*/", "}"]);
        assert_eq!(["//", "#", "--", ";//", ";;"].map(closer), [const { None }; 5]);
    }

    #[test]
    fn quotes_and_brackets_keep_an_item_together() {
        let items = split(r#"a = "x\", y",t['k,'] is [1, 2],rule"#, ",");
        assert_eq!(items, [r#"a = "x\", y""#, "t['k,'] is [1, 2]", "rule"]);
    }
}
