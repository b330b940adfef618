//! Findings as a SARIF 2.1.0 log, for code scanning.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Finding, Pass, Report, Rule};
use semflow_framework::{Diagnostic, Source, Span, printable};
use serde_json::{Value, json};

use super::{Analysed, Format};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(crate) struct Sarif<'a> {
    pass: &'a dyn Pass,
    working_directory: PathBuf,
}

/// What one file adds to the log.
#[derive(Default)]
pub(crate) struct Entries {
    results: Vec<Value>,
    notifications: Vec<Value>,
    has_errors: bool,
}

impl<'a> Sarif<'a> {
    pub fn new(pass: &'a dyn Pass) -> Self {
        Sarif { pass, working_directory: std::env::current_dir().unwrap_or_default() }
    }

    fn result(&self, file: &Artifact, Finding { rule, diagnostic, .. }: &Finding) -> Value {
        let mut result = file.entry("warning", diagnostic);
        result["ruleId"] = rule.name.into();
        if let Some(index) = self.pass.rules().iter().position(|own| own.name == rule.name) {
            result["ruleIndex"] = index.into();
        }
        let related = diagnostic.labels().iter().zip(1..).map(|(label, id)| {
            json!({"id": id, "physicalLocation": file.place(Some(label.span)), "message": message(&label.message)})
        });
        result["relatedLocations"] = related.collect();
        result
    }
}

impl Format for Sarif<'_> {
    type Function = ();
    type File = Entries;

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>) -> Entries {
        let uri = uri(Path::new(analysed.source.name()), &self.working_directory);
        let file = Artifact { source: analysed.source, uri };
        let errors = analysed.errors.iter().map(|error| file.entry("error", error));
        let notes = analysed.notes.iter().map(|note| file.entry("note", &Diagnostic::new(note)));
        Entries {
            results: analysed.findings.iter().map(|own| self.result(&file, own)).collect(),
            notifications: errors.chain(notes).collect(),
            has_errors: !analysed.errors.is_empty(),
        }
    }

    fn write(&self, files: impl Iterator<Item = Entries>, out: &mut dyn Write) -> io::Result<()> {
        let mut all = Entries::default();
        let assumptions = self.pass.assumptions();
        all.notifications
            .extend(assumptions.map(|text| json!({"level": "note", "message": message(text)})));
        for mut file in files {
            all.results.append(&mut file.results);
            all.notifications.append(&mut file.notifications);
            all.has_errors |= file.has_errors;
        }
        let log = json!({
            "$schema": SCHEMA,
            "version": "2.1.0",
            "runs": [{
                "tool": {"driver": {
                    "name": "semflow",
                    "semanticVersion": env!("CARGO_PKG_VERSION"),
                    "rules": self.pass.rules().iter().map(descriptor).collect::<Value>(),
                }},
                "columnKind": "unicodeCodePoints",
                "newlineSequences": ["\r\n", "\n", "\r"],
                "invocations": [{
                    "executionSuccessful": !all.has_errors,
                    "toolExecutionNotifications": all.notifications,
                }],
                "results": all.results,
            }],
        });
        serde_json::to_writer_pretty(&mut *out, &log)?;
        writeln!(out)
    }
}

struct Artifact<'a> {
    source: &'a Source,
    uri: String,
}

impl Artifact<'_> {
    /// What a result and a notification have in common.
    fn entry(&self, level: &str, diagnostic: &Diagnostic) -> Value {
        let text = match diagnostic.help() {
            Some(help) => format!("{diagnostic}\nhelp: {help}"),
            None => diagnostic.to_string(),
        };
        let location = json!({"physicalLocation": self.place(diagnostic.span())});
        json!({"level": level, "message": message(&text), "locations": [location]})
    }

    fn place(&self, span: Option<Span>) -> Value {
        let mut place = json!({"artifactLocation": {"uri": self.uri}});
        if let Some((start, end)) = span.map(|span| self.source.positions(span)) {
            place["region"] = json!({
                "startLine": start.line, "startColumn": start.column,
                "endLine": end.line, "endColumn": end.column,
            });
        }
        place
    }
}

fn descriptor(rule: &Rule) -> Value {
    let description = message(rule.description);
    json!({
        "id": rule.name,
        "shortDescription": description,
        "fullDescription": description,
        "help": description,
        "defaultConfiguration": {"level": "warning"},
    })
}

/// In SARIF, braces hold placeholders and brackets hold links.
fn message(text: &str) -> Value {
    let text = printable(text).replace('{', "{{").replace('}', "}}");
    json!({"text": text.replace('[', "\\[").replace(']', "\\]")})
}

/// Code scanning matches only relative URIs to the files of a repository.
fn uri(path: &Path, working_directory: &Path) -> String {
    // The working directory has its links resolved, and the path may reach it through one.
    let resolved = path.is_absolute().then(|| path.canonicalize().ok()).flatten();
    let mut spellings = std::iter::once(path).chain(resolved.as_deref());
    let path = spellings.find_map(|own| own.strip_prefix(working_directory).ok()).unwrap_or(path);
    let segments = path.components().filter_map(|component| {
        let text = component.as_os_str().to_string_lossy();
        match component {
            Component::RootDir | Component::CurDir => None,
            Component::Prefix(_) => Some(text.replace('\\', "/")),
            _ => Some(utf8_percent_encode(&text, RESERVED).to_string()),
        }
    });
    match segments.collect::<Vec<_>>().join("/") {
        joined if path.is_absolute() => format!("file:///{joined}"),
        joined if joined.is_empty() => ".".to_owned(),
        joined => joined,
    }
}
