//! Located messages, and how they look on a terminal.

use std::cell::OnceCell;
use std::convert::Infallible;
use std::fmt::{self, Write};
use std::ops::Range;

use ariadne::{Color, Config, Report, ReportKind};

use crate::{Source, Span};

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
    /// The piece of source.
    pub span: Span,
    /// The remark.
    pub message: String,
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
        self.0.labels.push(Label { span, message: message.into() });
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

/// Labels with more lines between them are quoted as separate excerpts, as `ariadne` visits every
/// line of an excerpt, even those that it leaves out.
const WIDEST_GAP: u32 = 500;

/// The name of a source, and the number of an excerpt of it.
type ExcerptId<'a> = (&'a str, usize);

/// Gives the same lines for every excerpt.
struct Excerpts<'a>(&'a ariadne::Source);

impl<'name> ariadne::Cache<ExcerptId<'name>> for Excerpts<'_> {
    type Storage = String;

    fn fetch(&mut self, _: &ExcerptId<'name>) -> Result<&ariadne::Source, impl fmt::Debug> {
        Ok::<_, Infallible>(self.0)
    }

    fn display<'a>(&self, id: &'a ExcerptId<'name>) -> Option<impl fmt::Display + 'a> {
        Some(id.0.to_owned())
    }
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
        let name = printable(self.source.name());
        let name = name.as_str();
        let span = diagnostic.span()?;
        let mut labels: Vec<_> =
            diagnostic.labels().iter().map(|label| (label.span, label.message.as_str())).collect();
        if labels.iter().all(|label| label.0 != span) {
            labels.push((span, "here"));
        }
        labels.sort_by_key(|label| label.0.start);

        // A custom kind is painted whatever the configuration says, so its colour is cut out below.
        let mut report =
            Report::build(ReportKind::Custom(heading, colour), ((name, 0), self.first_line(span)?))
                .with_config(Config::new().with_color(self.colour))
                .with_message(printable(diagnostic.message()));
        let line = |place: Span| self.source.position(place.start).line;
        let excerpts = labels.chunk_by(|a, b| line(b.0) - line(a.0) <= WIDEST_GAP).enumerate();
        let labels = excerpts.flat_map(|(excerpt, own)| own.iter().map(move |own| (excerpt, own)));
        for (order, (excerpt, &(place, message))) in labels.enumerate() {
            let label = ariadne::Label::new(((name, excerpt), self.first_line(place)?))
                .with_message(printable(message))
                .with_order(order as i32)
                .with_color(if place == span { colour } else { Color::Cyan });
            report.add_label(label);
        }
        if let Some(help) = diagnostic.help() {
            report.set_help(printable(help));
        }
        // The space gives an error at the very end of the file a character to point at.
        let lines = self.lines.get_or_init(|| (printable(self.source.text()) + " ").into());
        let mut drawn = Vec::new();
        report.finish().write(Excerpts(lines), &mut drawn).ok()?;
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
        let line = self.source.line(self.source.position(span.start).line)?;
        let start = self.source.chars_before(span.start);
        let end = self.source.chars_before(span.end.min(line.end)).max(start + 1);
        (line.end - line.start <= LONGEST_QUOTED_LINE).then_some(start..end)
    }

    fn plain(&self, heading: &str, diagnostic: &Diagnostic) -> String {
        let place = |span: Option<Span>| match span.map(|span| self.source.position(span.start)) {
            Some(at) => format!("{}:{}:{}", self.source.name(), at.line, at.column),
            None => self.source.name().to_owned(),
        };
        let mut text = format!("{heading}: {}: {diagnostic}\n", place(diagnostic.span()));
        for label in diagnostic.labels() {
            let _ = writeln!(text, "  {}: {}", place(Some(label.span)), label.message);
        }
        if let Some(help) = diagnostic.help() {
            let _ = writeln!(text, "  help: {help}");
        }
        printable(&text)
    }
}
