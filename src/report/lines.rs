//! Findings with one line each: for editors, and as annotations for GitHub Actions.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::{Diagnostic, Label, Source, Span, printable};

use super::fingerprint::place;
use super::{Analysed, Caveat, Format, within};

/// `path:line:column: rule: message`
pub(crate) struct Concise;

/// The workflow commands `::warning` and `::error`.
pub(crate) struct Github {
    working_directory: PathBuf,
}

impl Format for Concise {
    type Function = ();
    type File = ();

    fn function(&self, _: &Cfg, _: &Report) {}

    fn error(&self, source: &Source, error: &Diagnostic) -> Option<String> {
        Some(concise(source, error.span().unwrap_or_default(), "error", error))
    }

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        findings(analysed).try_for_each(|(rule, span, diagnostic)| {
            out.write_all(concise(analysed.source, span, rule, diagnostic).as_bytes())
        })
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}

pub(crate) fn concise(source: &Source, span: Span, kind: &str, diagnostic: &Diagnostic) -> String {
    let at = source.position(span.start);
    let line = format!("{}:{}:{}: {kind}: {diagnostic}", source.name(), at.line, at.column);
    printable(&line).replace('\n', "␊") + "\n"
}

impl Github {
    pub fn new() -> Self {
        Github { working_directory: Path::new(".").canonicalize().unwrap_or_default() }
    }
}

impl Format for Github {
    type Function = ();
    type File = ();

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        if analysed.errors.is_empty() && analysed.findings.is_empty() {
            return Ok(());
        }
        let path = within(analysed.path, &self.working_directory);
        let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let errors = analysed.errors.iter().map(|own| ("error", "semflow".into(), own.span(), own));
        let findings = findings(analysed)
            .map(|(rule, span, own)| ("warning", format!("semflow ({rule})"), Some(span), own));
        for (level, title, span, diagnostic) in errors.chain(findings) {
            let region = span.map(|span| region(analysed.source, span)).unwrap_or_default();
            let (path, title) = (property(&path), property(&title));
            let message = escape(&message(analysed.source, span, diagnostic));
            writeln!(out, "::{level} file={path}{region},title={title}::{message}")?;
        }
        Ok(())
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}

fn findings<'a>(analysed: &'a Analysed) -> impl Iterator<Item = (&'a str, Span, &'a Diagnostic)> {
    analysed.findings.iter().filter_map(|finding| {
        Some((finding.rule.name, place(analysed.program?, finding), &finding.diagnostic))
    })
}

/// An annotation of several lines may have no columns.
fn region(source: &Source, span: Span) -> String {
    let (start, end) = source.positions(span);
    let lines = format!(",line={},endLine={}", start.line, end.line);
    match start.line == end.line {
        true => format!("{lines},col={},endColumn={}", start.column, end.column),
        false => lines,
    }
}

/// The log of a job shows nothing but the message, so that names the place too.
fn message(source: &Source, span: Option<Span>, diagnostic: &Diagnostic) -> String {
    let line = |span: Span| source.position(span.start).line;
    let place = span.map(|span| format!(":{}", line(span))).unwrap_or_default();
    let label = |label: &Label| {
        let (line, remark) = (label.positions(source).0.line, &label.message);
        match label.other_file(source) {
            Some(path) => Some(format!("\n{path}:{line}: {remark}")),
            None => (Some(label.span) != span).then(|| format!("\nline {line}: {remark}")),
        }
    };
    let mut message = format!("{}{place}: {diagnostic}", source.name());
    message.extend(diagnostic.labels().iter().filter_map(label));
    message.extend(diagnostic.help().map(|help| format!("\nhelp: {help}")));
    message
}

fn escape(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

fn property(text: &str) -> String {
    escape(text).replace(':', "%3A").replace(',', "%2C")
}
