//! Findings as a SARIF 2.1.0 log, for code scanning.

mod objects;

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Finding, Pass, Report, Rule};
use semflow_framework::{Diagnostic, Label, Position, Source, Span};
use serde_json::{Value, json};

use self::objects::{
    ArtifactLocation, CodeFlow, Entry, Fingerprints, FlowStep, Invocation, Level, Location,
    Message, PhysicalLocation, Region, RelatedLocation, SarifResult, ThreadFlow,
};
use super::fingerprint::{Fingerprint, fingerprints, place};
use super::json::{write_field, write_json};
use super::{Analysed, Caveat, Format, rule_help, within};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// GitHub's code scanning refuses a run with more.
const MOST_RESULTS: usize = 25_000;

pub(crate) struct Sarif<'a> {
    pass: &'a dyn Pass,
    world: World,
    working_directory: PathBuf,
}

/// What the end of the log needs to know of a file. Its results are written at once.
pub(crate) struct Outcome {
    results: usize,
    notifications: Vec<Entry>,
}

impl<'a> Sarif<'a> {
    pub fn new(pass: &'a dyn Pass, world: World) -> Self {
        let working_directory = Path::new(".").canonicalize().unwrap_or_default();
        Sarif { pass, world, working_directory }
    }

    fn result(
        &self,
        file: &Artifact,
        finding: &Finding,
        span: Span,
        fingerprint: Fingerprint,
    ) -> SarifResult {
        let Finding { rule, diagnostic, .. } = finding;
        let location = |(label, id): (&Label, _)| RelatedLocation {
            id,
            physical_location: physical_location(
                label.other_file(file.source).map_or_else(
                    || file.uri.clone(),
                    |path| uri(Path::new(path), &self.working_directory),
                ),
                Some(label.positions(file.source)),
            ),
            message: Message::new(&label.message),
        };
        let related = diagnostic.labels().iter().zip(1..).map(location);
        let steps = finding.trace.iter().zip(diagnostic.labels().len() + 1..).map(location);
        let flow = ThreadFlow { locations: steps.map(|location| FlowStep { location }).collect() };
        SarifResult {
            rule_id: rule.name,
            rule_index: self.pass.rules().iter().position(|declared| declared.name == rule.name),
            entry: Entry {
                level: Level::Warning,
                message: Message::explaining(diagnostic, diagnostic.labels()),
                locations: vec![Location { physical_location: file.place(Some(span)) }],
            },
            related_locations: related.collect(),
            code_flows: Vec::from_iter(
                (!finding.trace.is_empty()).then_some(CodeFlow { thread_flows: [flow] }),
            ),
            partial_fingerprints: Fingerprints {
                primary_location_line_hash: fingerprint.to_string(),
            },
        }
    }
}

impl Format for Sarif<'_> {
    type Function = ();
    type File = Outcome;

    fn between_files(&self) -> &'static str {
        ",\n"
    }

    fn states_world(&self) -> bool {
        true
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        let tool = json!({"driver": {
            "name": "semflow",
            "semanticVersion": env!("CARGO_PKG_VERSION"),
            "rules": self.pass.rules().iter().map(descriptor).collect::<Value>(),
        }});
        write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{tool}"#)?;
        write_field("properties", &json!({"world": self.world.name()}), out)?;
        write_field("columnKind", &"unicodeCodePoints", out)?;
        write_field("newlineSequences", &["\r\n", "\n", "\r"], out)?;
        writeln!(out, r#","results":["#)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<Outcome> {
        let Analysed { path, source, findings, .. } = analysed;
        let file = Artifact { source, uri: uri(path, &self.working_directory) };
        if let Some(program) = analysed.program {
            let mut separator = "";
            for (finding, fingerprint) in findings.iter().zip(fingerprints(program, findings)) {
                out.write_all(std::mem::replace(&mut separator, self.between_files()).as_bytes())?;
                write_json(
                    &self.result(&file, finding, place(program, finding), fingerprint),
                    out,
                )?;
            }
        }
        let errors = analysed.errors.iter().map(|error| file.notification(Level::Error, error));
        let notes = analysed
            .notes
            .iter()
            .map(|note| file.notification(Level::Note, &Diagnostic::new(note)));
        Ok(Outcome { results: findings.len(), notifications: errors.chain(notes).collect() })
    }

    fn finish(&self, files: Vec<Outcome>, out: &mut dyn Write) -> io::Result<Caveat> {
        let results: usize = files.iter().map(|file| file.results).sum();
        let caveat = (results > MOST_RESULTS).then(|| {
            format!(
                "the log has {results} results, and GitHub's code scanning refuses more than \
                 {MOST_RESULTS}; narrow it with `--rule` or fewer paths"
            )
        });
        let note = |text: &str| Entry {
            level: Level::Note,
            message: Message::new(text),
            locations: Vec::new(),
        };
        let assumptions = super::assumptions(Some(self.pass), self.world).map(note);
        let notes = assumptions.chain(caveat.as_deref().map(note));
        let all: Vec<_> =
            notes.chain(files.into_iter().flat_map(|file| file.notifications)).collect();
        let invocation = Invocation {
            execution_successful: all.iter().all(|entry| entry.level != Level::Error),
            tool_execution_notifications: all,
        };
        write!(out, "\n]")?;
        write_field("invocations", &[invocation], out)?;
        writeln!(out, "}}]}}")?;
        Ok(caveat)
    }
}

struct Artifact<'a> {
    source: &'a Source,
    uri: String,
}

impl Artifact<'_> {
    fn notification(&self, level: Level, diagnostic: &Diagnostic) -> Entry {
        let location = Location { physical_location: self.place(diagnostic.span()) };
        Entry { level, message: Message::explaining(diagnostic, &[]), locations: vec![location] }
    }

    fn place(&self, span: Option<Span>) -> PhysicalLocation {
        physical_location(self.uri.clone(), span.map(|span| self.source.positions(span)))
    }
}

fn physical_location(uri: String, positions: Option<(Position, Position)>) -> PhysicalLocation {
    let region = positions.map(|(start, end)| Region {
        start_line: start.line,
        start_column: start.column,
        end_line: end.line,
        end_column: end.column,
    });
    PhysicalLocation { artifact_location: ArtifactLocation { uri }, region }
}

fn descriptor(rule: &Rule) -> Value {
    let description = Message::new(rule.description);
    let markdown = rule_help(rule);
    let mut help = json!(Message::new(&markdown));
    help["markdown"] = markdown.into();
    let mut configuration = json!({"level": Level::Warning});
    if !rule.is_on_by_default {
        configuration["enabled"] = false.into();
    }
    json!({
        "id": rule.name,
        "shortDescription": description,
        "fullDescription": description,
        "help": help,
        "defaultConfiguration": configuration,
    })
}

fn uri(path: &Path, working_directory: &Path) -> String {
    let path = within(path, working_directory);
    let segments = path.components().filter_map(|component| match component {
        Component::RootDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().replace('\\', "/")),
        _ => Some(percent_encode(component.as_os_str().as_encoded_bytes(), RESERVED).to_string()),
    });
    match segments.collect::<Vec<_>>().join("/") {
        joined if path.is_absolute() => format!("file:///{joined}"),
        joined if joined.is_empty() => ".".to_owned(),
        joined => joined,
    }
}
