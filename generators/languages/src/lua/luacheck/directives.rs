//! Reads `luacheck:` comments, and works out on which lines each holds.
//!
//! One on a line with code holds for that line. One that stands alone holds to the end of its
//! function, or to the `pop` of the last `push`.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use semflow_framework::{Program, Source, Span};

use super::pattern;
use crate::lua::comments::comments;

const MARKER: &str = "luacheck:";

/// What luacheck would say.
#[derive(Clone, Copy)]
pub(super) struct Warning<'a> {
    pub code: &'a str,
    pub name: Option<&'a str>,
}

/// Turns off, or on again, the warnings that match all the patterns that it has.
struct Filter {
    ignores: bool,
    code: Option<String>,
    name: Option<String>,
}

/// Both kinds of filter are in the order of the source.
#[derive(Default)]
pub(super) struct Directives {
    on_line: FxHashMap<u32, Vec<Filter>>,
    lasting: Vec<(RangeInclusive<u32>, Filter)>,
}

impl Directives {
    /// Nothing if the file has no such comment.
    pub fn of(program: &Program) -> Option<Self> {
        let source = program.source();
        let comments = source.text().contains(MARKER).then(|| comments(source))?;
        let line_at = |offset| source.position(offset).line;
        // Each `push` that is open, with its function and the number of lasting filters before it.
        let (mut directives, mut pushes) = (Directives::default(), Vec::<(Span, usize)>::new());
        for (index, &comment) in comments.iter().enumerate() {
            // This passes over long comments, as luacheck does.
            let text = source.slice(comment).strip_prefix("--").unwrap_or_default();
            let Some(body) = text.trim().strip_prefix(MARKER) else {
                continue;
            };
            let (line, function) = (line_at(comment.start), function_around(program, comment));
            while pushes.pop_if(|push| !push.0.contains(comment)).is_some() {}
            let body = without_remarks(body);
            let options =
                match body.trim().split_once(char::is_whitespace).unwrap_or((body.trim(), "")) {
                    ("pop", "") => {
                        if let Some((_, first)) = pushes.pop_if(|push| push.0 == function) {
                            for (lines, _) in &mut directives.lasting[first..] {
                                *lines = *lines.start()..=line.min(*lines.end());
                            }
                        }
                        continue;
                    }
                    ("push", options) => {
                        pushes.push((function, directives.lasting.len()));
                        options
                    }
                    _ => &body,
                };
            let filters = options.split(',').flat_map(filters);
            if shares_line_with_code(source, &comments, index) {
                directives.on_line.entry(line).or_default().extend(filters);
            } else {
                directives.lasting.extend(filters.map(|own| (line..=line_at(function.end), own)));
            }
        }
        Some(directives)
    }

    /// Whether `warning` is turned off on `line`. The last filter that matches decides.
    pub fn ignore(&self, line: u32, warning: Warning) -> bool {
        let lasting = self.lasting.iter().filter(|own| own.0.contains(&line)).map(|own| &own.1);
        let mut all = lasting.chain(self.on_line.get(&line).into_iter().flatten());
        all.rfind(|filter| filter.matches(warning)).is_some_and(|filter| filter.ignores)
    }
}

impl Filter {
    /// `text` is `CODE`, `NAME` or `CODE/NAME`.
    fn new(ignores: bool, text: &str) -> Self {
        let is_name = text.contains(|c: char| c == '_' || c.is_ascii_alphabetic());
        let (code, name) = match text.split_once('/') {
            Some((code, name)) => (Some(code), Some(name)),
            None if is_name => (None, Some(text)),
            None => (Some(text), None),
        };
        let anchored = |pattern: &str, end| match pattern.starts_with('^') || pattern.ends_with('$')
        {
            true => pattern.to_owned(),
            false => format!("^{pattern}{end}"),
        };
        Filter {
            ignores,
            code: code.map(|code| anchored(code, "")),
            name: name.map(|name| anchored(name, "$")),
        }
    }

    fn matches(&self, Warning { code, name }: Warning) -> bool {
        self.code.as_ref().is_none_or(|own| pattern::matches(own, code))
            && (self.name.as_ref())
                .is_none_or(|own| name.is_some_and(|name| pattern::matches(own, name)))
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

/// The span of the innermost function around `comment`, or of the whole file.
fn function_around(program: &Program, comment: Span) -> Span {
    let functions = program.names().functions().map(|id| program.names().function(id));
    let spans = functions.filter(|own| own.parent.is_some()).map(|own| own.span);
    let innermost = spans.filter(|span| span.contains(comment)).max_by_key(|span| span.start);
    innermost.unwrap_or((0..program.source().text().len()).into())
}

/// Whether the line on which the comment at `index` starts has more than comments.
fn shares_line_with_code(source: &Source, comments: &[Span], index: usize) -> bool {
    let line = source.line(source.position(comments[index].start).line).unwrap_or_default();
    let first = comments.partition_point(|comment| comment.end <= line.start);
    let on_line = comments[first..].iter().take_while(|comment| comment.start < line.end);
    let mut start = line.start;
    on_line.chain([&Span { start: line.end, end: line.end }]).any(|comment| {
        let gap = Span { start: std::mem::replace(&mut start, comment.end), end: comment.start };
        !source.slice(gap).trim().is_empty()
    })
}
