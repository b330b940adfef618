//! Finds the errors and the findings of a document, by the same jobs as the commands.

use std::panic::AssertUnwindSafe;

use rustc_hash::FxHashMap;
use semflow_derive::{Errors, Language};
use semflow_framework::pass::Finding;
use semflow_framework::{Diagnostic, Label, Source, Span};
use serde::Serialize;
use serde_json::Value;

use super::document::{Snapshot, uri_of};
use super::jobs::Task;
use super::text::{Range, Text};
use super::workspace::{first_mistake, identity};
use crate::report::{Analysed, Unwritten};

/// With the protocol's numbers.
#[derive(Clone, Copy)]
enum Severity {
    Error = 1,
    Warning = 2,
}

#[derive(Clone)]
pub(super) struct Problem {
    pub span: Span,
    severity: Severity,
    /// Only a finding has one.
    pub rule: Option<&'static str>,
    pub message: String,
    labels: Vec<(Place, String)>,
}

#[derive(Clone)]
enum Place {
    Here(Span),
    /// In the file with this URI.
    Elsewhere(String, Range),
}

/// A problem as the protocol has it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Published<'a> {
    range: Range,
    severity: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'a str>,
    source: &'a str,
    message: &'a str,
    related_information: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    location: Location<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Location<'a> {
    uri: &'a str,
    range: Range,
}

impl Problem {
    fn new(severity: Severity, diagnostic: &Diagnostic) -> Self {
        let help = diagnostic.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let labels = diagnostic
            .labels()
            .iter()
            .map(|label| (Place::Here(label.span), label.message.clone()));
        Problem {
            span: diagnostic.span().unwrap_or_default(),
            severity,
            rule: None,
            message: format!("{}{help}", diagnostic.message()),
            labels: labels.collect(),
        }
    }

    fn error(diagnostic: &Diagnostic) -> Self {
        Problem::new(Severity::Error, diagnostic)
    }

    fn warning(diagnostic: &Diagnostic) -> Self {
        Problem::new(Severity::Warning, diagnostic)
    }

    /// `sources` are those that labels may point into.
    pub fn all_in(analysed: &Analysed, document: &Snapshot, sources: &[&Source]) -> Vec<Self> {
        let mut texts = FxHashMap::default();
        let mut place = |label: &Label| {
            let Some(name) = label.other_file(analysed.source) else {
                return Some(Place::Here(label.span));
            };
            let source = sources.iter().find(|source| source.name() == name)?;
            let text = || Text::new(name, source.text().to_owned(), document.text.encoding);
            let range = texts.entry(source.name()).or_insert_with(text).range(label.span);
            Some(Place::Elsewhere(uri_of(name.as_ref()), range))
        };
        let finding = |finding: &Finding| {
            let labels = finding.diagnostic.labels().iter().chain(&finding.trace);
            let labels = labels.filter_map(|label| Some((place(label)?, label.message.clone())));
            Problem {
                rule: Some(finding.rule.name),
                labels: labels.collect(),
                ..Problem::warning(&finding.diagnostic)
            }
        };
        let (errors, warnings) = (analysed.errors.iter(), analysed.warnings.iter());
        let others = errors.map(Problem::error).chain(warnings.map(Problem::warning));
        others.chain(analysed.findings.iter().map(finding)).collect()
    }

    /// Two passes, or two runs of one, may find the same.
    pub fn key(&self) -> (Span, Option<&'static str>, String) {
        (self.span, self.rule, self.message.clone())
    }

    pub fn moved(&self, tracker: impl Fn(Span) -> Option<Span>) -> Option<Self> {
        let label = |(place, text): &(Place, String)| match place {
            Place::Here(span) => Some((Place::Here(tracker(*span)?), text.clone())),
            Place::Elsewhere(..) => Some((place.clone(), text.clone())),
        };
        let labels = self.labels.iter().filter_map(label).collect();
        Some(Problem { span: tracker(self.span)?, labels, ..self.clone() })
    }

    pub fn to_json(&self, Snapshot { uri, text, .. }: &Snapshot) -> Value {
        let related = self.labels.iter().map(|(place, message)| {
            let location = match place {
                Place::Here(span) => Location { uri, range: text.range(*span) },
                Place::Elsewhere(uri, range) => Location { uri, range: *range },
            };
            Related { location, message }
        });
        let published = Published {
            range: text.range(self.span),
            severity: self.severity as u8,
            code: self.rule,
            source: "semflow",
            message: &self.message,
            related_information: related.collect(),
        };
        serde_json::to_value(published).unwrap_or_default()
    }
}

/// All that is found after each change.
pub(super) fn while_typing(document: &Snapshot) -> Vec<Problem> {
    let found = match document.is_semantics() {
        true => guarded("the derivation", || in_semantics(document)),
        false => guarded("the front end", || in_program(document)),
    };
    found.unwrap_or_else(|panic| vec![panic])
}

fn in_program(document: &Snapshot) -> Vec<Problem> {
    let (workspace, language) =
        (&*document.workspace, document.language().map(Language::signature));
    let obstacle = workspace.loaded.as_ref().err().cloned();
    if let Some(obstacle) = obstacle.or_else(|| language?.err().map(first_mistake)) {
        return vec![Problem::error(&Diagnostic::new(format!("this is not analysed: {obstacle}")))];
    }
    let is_checked = !document.is_large() && !document.is_excluded();
    let Some(input) = document.input().filter(|_| is_checked) else { return Vec::new() };
    let loaded = input.load();
    if let Err(errors) = &loaded {
        return errors.diagnostics().iter().map(Problem::error).collect();
    }
    let run = |task: Task| {
        let gather = |analysed: &Analysed| Problem::all_in(analysed, document, &[]);
        let run =
            || task.run(workspace, (&input, &loaded), &Unwritten { names_sources: false }, gather);
        guarded(&format!("`{}`", task.pass.name()), run).unwrap_or_else(|panic| vec![panic])
    };
    Task::all(workspace)
        .iter()
        .filter_map(|task| task.while_typing(workspace))
        .flat_map(run)
        .collect()
}

/// A `.sem` file that replaces the rules of a language need not declare what that language has.
fn in_semantics(document: &Snapshot) -> Vec<Problem> {
    let (workspace, source) = (&document.workspace, document.text.source.clone());
    let file = identity(&document.path);
    let in_use = workspace.semantics.iter().find(|(path, _)| identity(path) == file);
    let name = in_use.and_then(|(_, name)| name.as_deref());
    let language =
        match workspace.analyze.languages.iter().find(|language| Some(language.name()) == name) {
            Some(original) => original.edited(source),
            None => Ok(Language::from_semantics("", source)),
        };
    let warnings = language.and_then(|language| {
        if in_use.is_some() {
            language.signature().map_err(Errors::clone)?;
        }
        Ok(language.semantics().map_err(Errors::clone)?.warnings())
    });
    match warnings {
        Ok(warnings) => warnings.iter().map(Problem::warning).collect(),
        Err(errors) => errors.diagnostics().iter().map(Problem::error).collect(),
    }
}

/// A user's pass or parser that panics must not end the server.
pub(super) fn guarded<T>(what: &str, work: impl FnOnce() -> T) -> Result<T, Problem> {
    std::panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        Problem::error(&Diagnostic::new(format!(
            "{what} has panicked; the server's log says where"
        )))
    })
}
