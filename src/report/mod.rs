//! The output formats. Each is a [`Format`].

mod calls;
mod caption;
mod dot;
mod effects;
mod erased;
mod fingerprint;
mod graph_json;
mod graph_text;
mod grouping;
mod json;
mod layout;
mod lines;
mod listing;
mod mermaid;
mod node;
mod outline;
mod page;
mod pass_text;
mod picture;
mod sarif;
mod summary;
mod svg;
mod trace;
mod tree;

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

pub(crate) use calls::{Calls, CallsJson, CallsPictures, CallsText, Focus};
pub(crate) use dot::dot;
pub(crate) use erased::{AnyFormat, Erased, Kept};
pub(crate) use fingerprint::fingerprints;
pub(crate) use graph_json::GraphJson;
pub(crate) use graph_text::GraphText;
pub(crate) use json::{JSON_VERSION, Json, JsonMessage, state_name};
pub(crate) use lines::{Concise, Github, concise};
pub(crate) use listing::remark;
pub(crate) use mermaid::mermaid;
pub(crate) use outline::{OutlineJson, OutlinePictures, OutlineText};
pub(crate) use page::Page;
pub(crate) use pass_text::PassText;
pub(crate) use picture::{Picture, Pictures};
pub(crate) use sarif::Sarif;
use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Fact, Finding, Pass, Report, Rule};
use semflow_framework::{Diagnostic, Program, Source};
pub(crate) use summary::Summary;
pub(crate) use svg::{Svg, drawn};
pub(crate) use trace::{trace_page, trace_text};
pub(crate) use tree::tree;

use crate::outline::Outline;

/// The results for one file. Facts and findings are in the order of the source.
pub(crate) struct Analysed<'a> {
    /// Unlike the name of the source, it need not be UTF-8.
    pub path: &'a Path,
    pub source: &'a Source,
    pub language: Option<&'a str>,
    /// Absent if the file could not be read or parsed.
    pub program: Option<&'a Program>,
    pub follows_calls: bool,
    /// Absent unless the calls themselves are reported.
    pub calls: Option<Calls<'a>>,
    /// The functions that were asked for.
    pub functions: &'a [FunctionId],
    /// If they are wanted, one for each function that was analysed.
    pub outlines: Vec<Outline>,
    pub facts: Vec<Fact>,
    pub fields: Vec<Fact>,
    pub findings: Vec<Finding>,
    /// These two also go to standard error, whatever the format.
    pub errors: Vec<Diagnostic>,
    pub notes: Vec<String>,
    /// Slips in its comments, which go only to standard error.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Analysed<'a> {
    pub fn new(path: &'a Path, source: &'a Source, language: Option<&'a str>) -> Self {
        let (facts, fields, findings, errors, notes, warnings) = Default::default();
        Analysed {
            path,
            source,
            language,
            program: None,
            follows_calls: false,
            calls: None,
            functions: &[],
            outlines: Vec::new(),
            facts,
            fields,
            findings,
            errors,
            notes,
            warnings,
        }
    }

    /// The facts about variables and fields, in the order of the source.
    pub fn all_facts(&self) -> Vec<&Fact> {
        let mut facts: Vec<_> = self.facts.iter().chain(&self.fields).collect();
        facts.sort_by_key(|fact| self.program.map(|program| program.tree().span(fact.name)));
        facts
    }

    /// The functions of a library that these results take never to return.
    pub fn assumed_never_to_return(&self) -> Vec<&'a str> {
        let program = self.program.filter(|_| self.follows_calls);
        program.map(|program| program.names().assumed_never_to_return()).unwrap_or_default()
    }
}

/// Turns results into output, in the order of its methods.
///
/// Files and functions may be shown to it on any thread, and what it writes is put in order. It
/// should write what it can at once, and keep only what [`finish`](Self::finish) needs.
pub(crate) trait Format: Sync {
    /// What is kept of each function until its file is done.
    type Function: Send + 'static;
    /// What is kept of each file until all are done.
    type File: Send + 'static;

    /// Stands between the output of two files that both have some.
    fn between_files(&self) -> &'static str {
        ""
    }

    /// Stands between two graphs of a file. Without it, [`graph`](Self::graph) writes nothing.
    fn between_graphs(&self) -> Option<&'static str> {
        None
    }

    /// Whether it says which other function a constant comes from.
    fn names_sources(&self) -> bool {
        false
    }

    /// Whether it says that the world is closed. If not, standard error does.
    fn states_world(&self) -> bool {
        false
    }

    fn start(&self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// `analysed` has no results yet.
    fn start_file(&self, _analysed: &Analysed, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// Whether the pass should describe its state at each node of `cfg`.
    fn draws_states(&self, _cfg: &Cfg) -> bool {
        false
    }

    fn graph(&self, _cfg: &Cfg, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Self::Function;

    /// What standard error should say of a function that this format cannot show in full.
    fn note<'a>(&self, _function: &'a Self::Function) -> Option<&'a str> {
        None
    }

    /// What standard error should say of `error`, in place of quoting its source.
    fn error(&self, _source: &Source, _error: &Diagnostic) -> Option<String> {
        None
    }

    fn file(
        &self,
        analysed: &Analysed,
        functions: Vec<Self::Function>,
        out: &mut dyn Write,
    ) -> io::Result<Self::File>;

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat>;
}

/// Writes nothing, for a caller that takes the results themselves.
pub(crate) struct Unwritten {
    pub names_sources: bool,
}

impl Format for Unwritten {
    type Function = ();
    type File = ();

    fn names_sources(&self) -> bool {
        self.names_sources
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, _: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}

/// What standard error should say if the usual reader of some output will refuse it.
pub(crate) type Caveat = Option<String>;

/// All that is said of `rule`, in Markdown.
pub(crate) fn rule_help(rule: &Rule) -> String {
    let default = if rule.is_on_by_default { "" } else { " This rule is off by default." };
    let description = rule.description.trim_end_matches('.');
    // A checkout may have given the text either line end.
    let explanation = rule.explanation.replace("\r\n", "\n");
    format!("{description}.{default}\n\n{explanation}").trim_end().to_owned()
}

/// `path` as a service knows it, which matches only relative paths to the files of a repository,
/// and follows no link. A path that leads out of `working_directory` stays as it is.
fn within(path: &Path, working_directory: &Path) -> PathBuf {
    let resolved = path.canonicalize().ok();
    let mut spellings = resolved.as_deref().into_iter().chain([path]);
    let path = spellings
        .find_map(|spelling| spelling.strip_prefix(working_directory).ok())
        .unwrap_or(path);
    path.components().filter(|&component| component != Component::CurDir).collect()
}

/// What results in `world` take for granted. The open world takes nothing.
pub(crate) fn world_assumption(world: World) -> Option<&'static str> {
    let closed =
        "the world is closed: the project and its libraries are assumed to be the whole program";
    (world == World::Closed).then_some(closed)
}

/// What all results of a command take for granted.
fn assumptions(
    pass: Option<&dyn Pass>,
    world: World,
) -> impl Iterator<Item = &'static str> + use<> {
    pass.and_then(Pass::assumptions).into_iter().chain(world_assumption(world))
}

/// The assumption that the functions `names` never return, if there are any.
fn assumption(names: impl IntoIterator<Item = impl std::fmt::Display>) -> Option<String> {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!("{} {verb} assumed never to return", names.join(" and ")))
}

/// As in "1 file" and "2 files".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use semflow_analyses::Check;
    use semflow_framework::Span;
    use serde_json::{Value, json};

    use super::*;

    /// What `format` writes of two findings about `x` in `a.ms`. The first has two labels in `other`,
    /// one of them with the same span as the finding, and one in its own file.
    fn with_labels_in<F: Format>(other: &Source, format: F) -> String {
        let language = semflow_languages::mitscript();
        let program = language.load(Source::new("a.ms", "x = 1; f(x); g(x);")).unwrap();
        let (source, tree) = (program.source(), program.tree());
        let reads = program.names().function(FunctionId::MAIN).reads.iter().copied();
        let reads: Vec<_> = reads.filter(|&read| tree.name(read) == "x").collect();
        let start = other.text().find("far").unwrap();
        let diagnostics = [
            Diagnostic::at(tree.span(reads[0]), "first")
                .with_label_in(other, (start..other.text().len()).into(), "from there")
                .with_label_in(other, tree.span(reads[0]), "and there")
                .with_label_in(source, Span { start: 0, end: 1 }, "at home"),
            Diagnostic::at(tree.span(reads[1]), "second"),
        ];
        let mut report = Report::default();
        for (read, diagnostic) in reads.into_iter().zip(diagnostics) {
            report.finding(Rule::new("probe", ""), read, diagnostic);
        }
        let analysed = Analysed {
            program: Some(&program),
            findings: report.findings,
            ..Analysed::new(Path::new("a.ms"), source, None)
        };
        let mut out = Vec::new();
        format.start(&mut out).unwrap();
        let file = format.file(&analysed, Vec::new(), &mut out).unwrap();
        format.finish(vec![file], &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_label_can_point_into_another_file() {
        let (pass, world) = (&Check, World::Open);
        let other =
            Source::new("lib/b.ms", format!("near = 12;{}s = \"é\" + far(\n);", "\n".repeat(119)));
        insta::assert_snapshot!(with_labels_in(&other, PassText { pass, world, colour: false }));

        let parsed = |text: String| serde_json::from_str::<Value>(&text).unwrap();
        let all = parsed(with_labels_in(&other, Json { pass, world }));
        let labels = &all["files"][0]["findings"][0]["labels"];
        let span = json!({"line": 120, "column": 11, "end_line": 121, "end_column": 3});
        assert_eq!(labels[0], json!({"path": "lib/b.ms", "span": span, "message": "from there"}));
        assert_eq!((labels[2].get("path"), &labels[2]["message"]), (None, &json!("at home")));

        let log = parsed(with_labels_in(&other, Sarif::new(pass, world)));
        let related = &log["runs"][0]["results"][0]["relatedLocations"];
        let place = |index: usize| {
            let location = &related[index]["physicalLocation"];
            json!([location["artifactLocation"]["uri"], location["region"]["startLine"]])
        };
        assert_eq!([place(0), place(2)], [json!(["lib/b.ms", 120]), json!(["a.ms", 1])]);

        let annotations = with_labels_in(&other, Github::new());
        let wanted = "%0Alib/b.ms:120: from there%0Alib/b.ms:1: and there%0Aline 1: at home";
        assert!(annotations.contains(wanted), "{annotations}");
        let page = with_labels_in(&other, Page { pass: Some(pass), world });
        assert!(page.contains(r#"{"span":null,"text":"lib/b.ms:120: from there"}"#));
    }

    #[test]
    fn a_long_line_of_another_file_is_named_and_not_quoted() {
        let other = Source::new("b.ms", format!("{}far;", " ".repeat(500)));
        let text =
            with_labels_in(&other, PassText { pass: &Check, world: World::Open, colour: false });
        assert!(text.contains("\n  b.ms:1:501: from there\n"), "{text}");
    }
}
