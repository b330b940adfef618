//! Reads `luacheck:` comments, and works out on which lines each holds.
//!
//! One on a line with code holds for that line. One that stands alone holds to the end of its
//! function, or to the `pop` of the last `push`.

use std::iter::Peekable;
use std::ops::RangeInclusive;

use semflow_framework::comments::{Comment, Directives};
use semflow_framework::{Program, Source, Span};

use super::{CODES, is_name, pattern};

const MARKER: &str = "luacheck:";

/// What luacheck would say.
#[derive(Clone, Copy)]
pub(super) struct Warning<'a> {
    pub code: &'static str,
    pub name: Option<&'a str>,
}

/// Turns off, or on again, the warnings with one of `codes` and a matching name.
struct Filter {
    ignores: bool,
    codes: Vec<&'static str>,
    name: Name,
}

enum Name {
    Any,
    Exactly(String),
    Matching(String),
}

/// The filters of a file.
pub(super) struct Filters {
    /// In the order of the source.
    all: Vec<Filter>,
    /// Indices of `all`, by a code and any exact name, so that a warning meets few other filters.
    index: Directives<(&'static str, Option<String>), usize>,
}

impl Filters {
    /// Nothing if the file has no such comment.
    pub fn of(program: &Program) -> Option<Self> {
        let comments = program.source().text().contains(MARKER).then(|| program.comments())??;
        let (lines, all): (Vec<_>, Vec<_>) = read(program, comments).into_iter().unzip();
        let said = all.iter().zip(&lines).enumerate().flat_map(|(index, (filter, lines))| {
            let name = match &filter.name {
                Name::Exactly(name) => Some(name),
                Name::Any | Name::Matching(_) => None,
            };
            filter.codes.iter().map(move |&code| ((code, name.cloned()), lines.clone(), index))
        });
        Some(Filters { index: said.collect(), all })
    }

    /// Whether `warning` is turned off on `line`. The last filter that matches decides.
    pub fn ignore(&self, line: u32, Warning { code, name }: Warning) -> bool {
        let matches = |&&index: &&usize| match &self.all[index].name {
            Name::Any | Name::Exactly(_) => true,
            Name::Matching(wanted) => name.is_some_and(|name| pattern::matches(wanted, name)),
        };
        let last = |name| self.index.at(&(code, name), line).find(matches);
        last(None).max(last(name.map(str::to_owned))).is_some_and(|&index| self.all[index].ignores)
    }
}

/// Each filter of `comments`, with the lines on which it holds.
fn read(program: &Program, comments: &[Comment]) -> Vec<(RangeInclusive<u32>, Filter)> {
    let (source, mut functions) = (program.source(), Functions::of(program));
    let line_at = |offset| source.position(offset).line;
    let mut all = Vec::<(RangeInclusive<u32>, _)>::new();
    // The indices of the filters that a `pop` may still end.
    let mut lasting = Vec::<usize>::new();
    // Each `push` that is open, with its function and the number of lasting filters before it.
    let mut pushes = Vec::<(Span, usize)>::new();
    for (index, &Comment { span: comment, .. }) in comments.iter().enumerate() {
        // This passes over long comments, as luacheck does.
        let text = source.slice(comment).strip_prefix("--").unwrap_or_default();
        let Some(body) = text.trim().strip_prefix(MARKER) else { continue };
        let (line, function) = (line_at(comment.start), functions.around(comment));
        while pushes.pop_if(|push| !push.0.contains(comment)).is_some() {}
        let body = without_remarks(body);
        let options = match body.trim().split_once(char::is_whitespace).unwrap_or((body.trim(), ""))
        {
            ("pop", "") => {
                if let Some((_, first)) = pushes.pop_if(|push| push.0 == function) {
                    for ended in lasting.drain(first..) {
                        let lines = &mut all[ended].0;
                        *lines = *lines.start()..=line.min(*lines.end());
                    }
                }
                continue;
            }
            ("push", options) => {
                pushes.push((function, lasting.len()));
                options
            }
            _ => &body,
        };
        let is_lasting = !shares_line_with_code(source, comments, index);
        let lines = line..=if is_lasting { line_at(function.end) } else { line };
        for filter in options.split(',').flat_map(filters) {
            lasting.extend(is_lasting.then_some(all.len()));
            all.push((lines.clone(), filter));
        }
    }
    all
}

impl Filter {
    /// `text` is `CODE`, `NAME` or `CODE/NAME`.
    fn new(ignores: bool, text: &str) -> Self {
        let has_letter = text.contains(|c: char| c == '_' || c.is_ascii_alphabetic());
        let (code, name) = match text.split_once('/') {
            Some((code, name)) => (code, Some(name)),
            None if has_letter => ("", Some(text)),
            None => (text, None),
        };
        let anchored = |pattern: &str, end| match pattern.starts_with('^') || pattern.ends_with('$')
        {
            true => pattern.to_owned(),
            false => format!("^{pattern}{end}"),
        };
        let code = anchored(code, "");
        Filter {
            ignores,
            codes: CODES.into_iter().filter(|known| pattern::matches(&code, known)).collect(),
            name: match name {
                None => Name::Any,
                Some(name) if is_name(name) => Name::Exactly(name.to_owned()),
                Some(name) => Name::Matching(anchored(name, "$")),
            },
        }
    }
}

/// The other options are about warnings that no rule of ours stands for.
fn filters(option: &str) -> Vec<Filter> {
    let words: Vec<_> = option.split_whitespace().collect();
    let (ignores, patterns): (_, &[_]) = match &words[..] {
        ["ignore"] => (true, &[".*"]),
        ["ignore", patterns @ ..] => (true, patterns),
        ["enable", patterns @ ..] => (false, patterns),
        ["no", "unused"] => (true, &["[23]"]),
        ["unused"] => (false, &["[23]"]),
        _ => return Vec::new(),
    };
    patterns.iter().map(|pattern| Filter::new(ignores, pattern)).collect()
}

/// A remark stands in parentheses.
fn without_remarks(body: &str) -> String {
    let mut depth = 0u32;
    let blank = |c| {
        depth += u32::from(c == '(');
        let is_remark = depth > 0;
        depth -= u32::from(c == ')' && is_remark);
        if is_remark { ' ' } else { c }
    };
    body.chars().map(blank).collect()
}

/// Finds the function around each comment, in one sweep over the file.
struct Functions {
    file: Span,
    ahead: Peekable<std::vec::IntoIter<Span>>,
    /// Those that have begun and may not have ended, innermost last.
    begun: Vec<Span>,
}

impl Functions {
    fn of(program: &Program) -> Self {
        let functions = program.names().functions().map(|id| program.names().function(id));
        let inner = functions.filter(|function| function.parent.is_some());
        let mut spans: Vec<_> = inner.map(|function| function.span).collect();
        spans.sort_by_key(|span| span.start);
        let file = (0..program.source().text().len()).into();
        Functions { file, ahead: spans.into_iter().peekable(), begun: Vec::new() }
    }

    /// The innermost function around `comment`, or the whole file. Comments must come in order.
    fn around(&mut self, comment: Span) -> Span {
        let begins = || self.ahead.next_if(|function| function.start <= comment.start);
        self.begun.extend(std::iter::from_fn(begins));
        while self.begun.pop_if(|function| !function.contains(comment)).is_some() {}
        self.begun.last().copied().unwrap_or(self.file)
    }
}

/// Whether the line on which the comment at `index` starts has more than comments.
fn shares_line_with_code(source: &Source, comments: &[Comment], index: usize) -> bool {
    let line = source.line(source.position(comments[index].span.start).line).unwrap_or_default();
    let first = comments.partition_point(|comment| comment.span.end <= line.start);
    let spans = comments[first..].iter().map(|comment| comment.span);
    let on_line = spans.take_while(|comment| comment.start < line.end);
    let mut start = line.start;
    on_line.chain([Span { start: line.end, end: line.end }]).any(|comment| {
        let gap = Span { start: std::mem::replace(&mut start, comment.end), end: comment.start };
        !source.slice(gap).trim().is_empty()
    })
}
