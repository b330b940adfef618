//! The objects of a SARIF log, with the names that the standard gives them.

use semflow_framework::{Diagnostic, Label, printable};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SarifResult {
    pub rule_id: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule_index: Option<usize>,
    #[serde(flatten)]
    pub entry: Entry,
    pub related_locations: Vec<RelatedLocation>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub code_flows: Vec<CodeFlow>,
    pub partial_fingerprints: Fingerprints,
}

/// A notification, which is also what a result has in common with one.
#[derive(Serialize)]
pub struct Entry {
    pub level: Level,
    pub message: Message,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub locations: Vec<Location>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Level {
    Note,
    Warning,
    Error,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Fingerprints {
    /// The only kind that GitHub's code scanning reads.
    pub primary_location_line_hash: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Invocation {
    pub execution_successful: bool,
    pub tool_execution_notifications: Vec<Entry>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Location {
    pub physical_location: PhysicalLocation,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RelatedLocation {
    pub id: usize,
    pub physical_location: PhysicalLocation,
    pub message: Message,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PhysicalLocation {
    pub artifact_location: ArtifactLocation,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<Region>,
}

#[derive(Serialize)]
pub struct ArtifactLocation {
    pub uri: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Region {
    pub start_line: u32,
    pub start_column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

#[derive(Serialize)]
pub struct Message {
    text: String,
}

impl Message {
    pub fn new(text: &str) -> Self {
        Message { text: escape(text) }
    }

    /// With a link to each of `related`, whose ids count from 1. Code scanning shows a related
    /// location only where the message links to it.
    pub fn explaining(diagnostic: &Diagnostic, related: &[Label]) -> Self {
        let links = related.iter().zip(1..).map(|(label, id)| {
            format!("\n[{}]({id})", escape(&label.message.replace('\\', "\\\\")))
        });
        let help = diagnostic.help().map(|help| format!("\nhelp: {}", escape(help)));
        let mut message = Message::new(diagnostic.message());
        message.text.extend(links.chain(help));
        message
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeFlow {
    pub thread_flows: [ThreadFlow; 1],
}

#[derive(Serialize)]
pub struct ThreadFlow {
    pub locations: Vec<FlowStep>,
}

#[derive(Serialize)]
pub struct FlowStep {
    pub location: RelatedLocation,
}

/// Braces hold placeholders, and brackets hold links.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '{' | '}' => escaped.push(c),
            '[' | ']' => escaped.push('\\'),
            _ => {}
        }
        escaped.push(c);
    }
    escaped
}
