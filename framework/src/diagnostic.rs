//! Located messages, and how they look on a terminal.

use std::cell::OnceCell;
use std::convert::Infallible;
use std::fmt::{self, Write};
use std::ops::Range;

use ariadne::{Color, Config, Report, ReportKind};

use crate::{Position, Source, Span};

/// A message about a file, with the places that explain it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    message: String,
    span: Option<Span>,
    labels: Vec<Label>,
    help: Option<String>,
}

/// A remark on a piece of source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The piece of source, which may be in [another file](Self::other_file).
    pub span: Span,
    /// The remark.
    pub message: String,
    place: Option<Box<Place>>,
}

/// All that reports need of a label's file, so that a diagnostic can be shown without it.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    name: String,
    start: Position,
    end: Position,
    /// The line of `start`, if it is short enough to quote.
    line: Option<String>,
}

impl Label {
    pub(crate) fn in_file(file: &Source, span: Span, message: impl Into<String>) -> Self {
        let (start, end) = file.positions(span);
        let line = quotable_line(file, start.line).map(|line| file.slice(line).to_owned());
        let place = Place { name: file.name().to_owned(), start, end, line };
        Label { span, message: message.into(), place: Some(Box::new(place)) }
    }

    /// The name of the file that it points into, unless that is `own`, the file of its diagnostic.
    pub fn other_file(&self, home: &Source) -> Option<&str> {
        self.other_place(home).map(|place| place.name.as_str())
    }

    /// Where it starts and ends, in whichever file. `own` is the file of its diagnostic.
    pub fn positions(&self, home: &Source) -> (Position, Position) {
        self.place
            .as_ref()
            .map_or_else(|| home.positions(self.span), |place| (place.start, place.end))
    }

    fn other_place(&self, home: &Source) -> Option<&Place> {
        self.place.as_deref().filter(|place| place.name != home.name())
    }
}

impl Diagnostic {
    /// A message about a file as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            message: message.into(),
            span: None,
            labels: Vec::new(),
            help: None,
        }))
    }

    /// A message about `span`.
    pub fn at(span: Span, message: impl Into<String>) -> Self {
        let mut diagnostic = Self::new(message);
        diagnostic.0.span = Some(span);
        diagnostic
    }

    /// The syntax error of a parser that wanted `what` and found the token at `found`. An empty
    /// span is the end of the file.
    pub fn expected(source: &Source, found: Span, what: &str) -> Self {
        let text = source.slice(found);
        let shown: String = text.chars().take_while(|&c| c != '\n').take(24).collect();
        let token = match shown.len() {
            0 => "the end of the file".to_owned(),
            length if length < text.len() => format!("`{shown}...`"),
            // Such a character may look like a space, or like nothing.
            _ if !shown.is_ascii() && shown.chars().count() == 1 => {
                format!("`{shown}` (U+{:04X})", shown.chars().next().map_or(0, u32::from))
            }
            _ => format!("`{shown}`"),
        };
        Self::at(found, format!("expected {what}, found {token}"))
            .with_label(found, format!("expected {what}"))
    }

    /// Adds a remark on a place, which may be the diagnostic's own.
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.0.labels.push(Label { span, message: message.into(), place: None });
        self
    }

    /// Adds a remark on a place in `file`, which may be any file of the project.
    pub fn with_label_in(mut self, file: &Source, span: Span, message: impl Into<String>) -> Self {
        self.0.labels.push(Label::in_file(file, span, message));
        self
    }

    /// Says what to do about it.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The remarks, in the order they were added.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

/// Adds labels of another diagnostic about the same file.
impl Extend<Label> for Diagnostic {
    fn extend<I: IntoIterator<Item = Label>>(&mut self, labels: I) {
        self.0.labels.extend(labels);
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}

/// Replaces each character that a terminal would obey, or that reorders text, by one visible
/// character. Tabs and line feeds stay.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ => c,
    };
    let is_plain = |byte: u8| matches!(byte, b'\t' | b'\n' | b' '..=b'~');
    // Without an early end the test takes many bytes at a time.
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return text.to_owned();
    }
    text.chars().map(visible).collect()
}

/// A longer line is named by its position and not quoted.
const LONGEST_QUOTED_LINE: u32 = 400;

fn quotable_line(source: &Source, line: u32) -> Option<Span> {
    source.line(line).filter(|line| line.end - line.start <= LONGEST_QUOTED_LINE)
}

/// Labels with more lines between them are quoted as separate excerpts, as `ariadne` visits every
/// line of an excerpt, even those that it leaves out.
const WIDEST_GAP: u32 = 500;

/// The numbers of a file, and of an excerpt of it. The diagnostic's own file is the first.
type ExcerptId = (usize, usize);

/// The name and the lines of each file, which are the same for all its excerpts.
struct Excerpts<'a>(Vec<(&'a str, &'a ariadne::Source)>);

impl ariadne::Cache<ExcerptId> for Excerpts<'_> {
    type Storage = String;

    fn fetch(&mut self, id: &ExcerptId) -> Result<&ariadne::Source, impl fmt::Debug> {
        Ok::<_, Infallible>(self.0[id.0].1)
    }

    fn display<'a>(&self, id: &'a ExcerptId) -> Option<impl fmt::Display + 'a> {
        Some(printable(self.0[id.0].0))
    }
}

/// A label as it is drawn.
struct Mark<'a> {
    line: u32,
    characters: Range<usize>,
    message: &'a str,
    colour: Color,
}

/// The marks of `labels`, which are in one other file, and a text with only their lines filled in.
fn other_file<'a>(mut labels: Vec<(&Place, &'a str)>) -> Option<(Vec<Mark<'a>>, ariadne::Source)> {
    labels.sort_by_key(|(place, _)| place.start);
    let (mut marks, mut text, mut characters, mut next) = (Vec::new(), String::new(), 0, 1);
    for on_line in labels.chunk_by(|a, b| a.0.start.line == b.0.start.line) {
        let (line, code) = (on_line[0].0.start.line, on_line[0].0.line.as_ref()?);
        let (skipped, length) = ((line - next) as usize, code.chars().count());
        text.extend(std::iter::repeat_n('\n', skipped));
        text += &(printable(code) + " \n");
        characters += skipped;
        for &(Place { start, end, .. }, message) in on_line {
            let first = start.column as usize - 1;
            let end = if end.line == line { end.column as usize - 1 } else { length };
            let characters = characters + first..characters + end.max(first + 1);
            marks.push(Mark { line, characters, message, colour: Color::Cyan });
        }
        (characters, next) = (characters + length + 2, line + 1);
    }
    Some((marks, text.into()))
}

/// Draws the diagnostics of one source, quoting its lines.
pub struct Renderer<'a> {
    source: &'a Source,
    colour: bool,
    lines: OnceCell<ariadne::Source>,
}

impl<'a> Renderer<'a> {
    /// A renderer for `source`, which uses terminal colours if `colour` is set.
    pub fn new(source: &'a Source, colour: bool) -> Self {
        Renderer { source, colour, lines: OnceCell::new() }
    }

    /// Draws `diagnostic` as an error.
    pub fn error(&self, diagnostic: &Diagnostic) -> String {
        self.render("error", Color::Red, diagnostic)
    }

    /// Draws `diagnostic` as a warning of the rule named `rule`.
    pub fn warning(&self, rule: &str, diagnostic: &Diagnostic) -> String {
        self.render(&format!("warning[{rule}]"), Color::Yellow, diagnostic)
    }

    fn render(&self, heading: &str, colour: Color, diagnostic: &Diagnostic) -> String {
        self.quoted(heading, colour, diagnostic).unwrap_or_else(|| self.plain(heading, diagnostic))
    }

    fn quoted(&self, heading: &str, colour: Color, diagnostic: &Diagnostic) -> Option<String> {
        let span = diagnostic.span()?;
        let (mut labels, mut by_file) = (Vec::new(), Vec::<Vec<(&Place, _)>>::new());
        for label in diagnostic.labels() {
            let message = label.message.as_str();
            match label.other_place(self.source) {
                None => labels.push((label.span, message)),
                Some(place) => match by_file.iter_mut().find(|file| file[0].0.name == place.name) {
                    Some(file) => file.push((place, message)),
                    None => by_file.push(vec![(place, message)]),
                },
            }
        }
        if labels.iter().all(|label| label.0 != span) {
            labels.push((span, "here"));
        }
        labels.sort_by_key(|label| label.0.start);
        let mark = |(place, message): (Span, _)| {
            let line = self.source.position(place.start).line;
            let colour = if place == span { colour } else { Color::Cyan };
            Some(Mark { line, characters: self.first_line(place)?, message, colour })
        };
        let marks: Vec<_> = labels.into_iter().map(mark).collect::<Option<_>>()?;
        let names: Vec<_> = by_file.iter().map(|file| file[0].0.name.as_str()).collect();
        let (other_marks, other_lines): (Vec<_>, Vec<_>) =
            by_file.into_iter().map(other_file).collect::<Option<_>>()?;

        // A custom kind is painted whatever the configuration says, so its colour is cut out below.
        let mut report =
            Report::build(ReportKind::Custom(heading, colour), ((0, 0), self.first_line(span)?))
                .with_config(Config::new().with_color(self.colour))
                .with_message(printable(diagnostic.message()));
        let mut order = 0;
        for (file, marks) in [&marks].into_iter().chain(&other_marks).enumerate() {
            let excerpts = marks.chunk_by(|a, b| b.line - a.line <= WIDEST_GAP);
            for (excerpt, marks) in excerpts.enumerate() {
                for mark in marks {
                    let label = ariadne::Label::new(((file, excerpt), mark.characters.clone()));
                    let label = label.with_message(printable(mark.message));
                    report.add_label(label.with_order(order).with_color(mark.colour));
                    order += 1;
                }
            }
        }
        if let Some(help) = diagnostic.help() {
            report.set_help(printable(help));
        }
        // The space gives an error at the very end of the file a character to point at.
        let lines = self.lines.get_or_init(|| (printable(self.source.text()) + " ").into());
        let mut drawn = Vec::new();
        let files =
            [(self.source.name(), lines)].into_iter().chain(names.into_iter().zip(&other_lines));
        report.finish().write(Excerpts(files.collect()), &mut drawn).ok()?;
        let drawn = String::from_utf8(drawn).ok()?;
        let mut text = String::with_capacity(drawn.len());
        for (number, line) in drawn.lines().enumerate() {
            if number == 0 && !self.colour {
                let message = printable(diagnostic.message());
                let _ = write!(text, "{heading}: {}", message.lines().next().unwrap_or_default());
            } else {
                text.push_str(line.trim_end());
            }
            text.push('\n');
        }
        Some(text)
    }

    /// The characters of `span` on its first line, if that line is short enough to quote.
    fn first_line(&self, span: Span) -> Option<Range<usize>> {
        let line = quotable_line(self.source, self.source.position(span.start).line)?;
        let start = self.source.chars_before(span.start);
        let end = self.source.chars_before(span.end.min(line.end)).max(start + 1);
        Some(start..end)
    }

    fn plain(&self, heading: &str, diagnostic: &Diagnostic) -> String {
        let path = self.source.name();
        let at = diagnostic.span().map(|span| self.source.position(span.start));
        let at = at.map(|at| format!(":{}:{}", at.line, at.column)).unwrap_or_default();
        let mut text = format!("{heading}: {path}{at}: {diagnostic}\n");
        for label in diagnostic.labels() {
            let name = label.other_file(self.source).unwrap_or(path);
            let (Position { line, column }, _) = label.positions(self.source);
            let _ = writeln!(text, "  {name}:{line}:{column}: {}", label.message);
        }
        if let Some(help) = diagnostic.help() {
            let _ = writeln!(text, "  help: {help}");
        }
        printable(&text)
    }
}
