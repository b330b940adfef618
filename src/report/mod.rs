//! The output formats. Each is a [`Format`].

mod caption;
mod dot;
mod effects;
mod graph_text;
mod json;
mod layout;
mod listing;
mod mermaid;
mod page;
mod pass_text;
mod picture;
mod sarif;
mod summary;
mod svg;

use std::io::{self, Write};

pub(crate) use dot::dot;
pub(crate) use graph_text::GraphText;
pub(crate) use json::{JSON_VERSION, Json, JsonMessage};
pub(crate) use mermaid::mermaid;
pub(crate) use page::Page;
pub(crate) use pass_text::PassText;
pub(crate) use picture::{Picture, Pictures};
pub(crate) use sarif::Sarif;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Fact, Finding, Report};
use semflow_framework::{Diagnostic, Program, Source};
pub(crate) use summary::Summary;
pub(crate) use svg::{Drawing, Svg, svg};

/// The results for one file. Facts and findings are in the order of the source.
pub(crate) struct Analysed<'a> {
    pub source: &'a Source,
    pub language: Option<&'a str>,
    /// Absent if the file could not be read or parsed.
    pub program: Option<&'a Program>,
    pub facts: Vec<Fact>,
    pub findings: Vec<Finding>,
    /// These two also go to standard error, whatever the format.
    pub errors: Vec<Diagnostic>,
    pub notes: Vec<String>,
}

impl<'a> Analysed<'a> {
    pub fn new(source: &'a Source, language: Option<&'a str>) -> Self {
        let (facts, findings, errors, notes) = Default::default();
        Analysed { source, language, program: None, facts, findings, errors, notes }
    }
}

/// Turns results into output. Graphs and programs are dropped as soon as they have been shown to
/// it, on any thread; only [`write`](Self::write) sees everything, in order.
pub(crate) trait Format: Sync {
    /// What is kept of each function's graph.
    type Function: Send;
    /// What is kept of each file.
    type File: Send;

    /// Whether the pass should describe its state at each node of `cfg`.
    fn draws_states(&self, _cfg: &Cfg) -> bool {
        false
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Self::Function;

    /// What standard error should say of a function that this format cannot show in full.
    fn note<'a>(&self, _function: &'a Self::Function) -> Option<&'a str> {
        None
    }

    fn file(&self, analysed: &Analysed, functions: Vec<Self::Function>) -> Self::File;

    fn write(&self, files: impl Iterator<Item = Self::File>, out: &mut dyn Write)
    -> io::Result<()>;
}

/// As in "1 file" and "2 files".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
