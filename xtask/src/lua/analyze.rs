//! Runs `analyze`, and reads the parts of its JSON that the checks need.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

pub struct Analyze(pub PathBuf);

impl Analyze {
    /// What `analyze ARGS FILES` prints. It is an error if some file could not be analysed.
    pub fn output(&self, args: &str, files: &[PathBuf]) -> Result<Vec<u8>> {
        let output = Command::new(&self.0).args(args.split_whitespace()).args(files).output();
        let output = output.with_context(|| format!("cannot start {}", self.0.display()))?;
        let said = String::from_utf8_lossy(&output.stderr);
        let status = output.status;
        ensure!(matches!(status.code(), Some(0 | 1)), "`{args}` ended with {status}\n{said}");
        Ok(output.stdout)
    }

    /// The report on each of `files`.
    pub fn reports(&self, args: &str, files: &[PathBuf]) -> Result<Vec<Report>> {
        let reports = self.parsed(args, files)?;
        ensure!(reports.len() == files.len(), "`{args}` left out some files");
        Ok(reports)
    }

    /// The reports on the files below `folder`.
    pub fn reports_below(&self, args: &str, folder: &Path) -> Result<Vec<Report>> {
        self.parsed(args, &[folder.to_owned()])
    }

    fn parsed(&self, args: &str, paths: &[PathBuf]) -> Result<Vec<Report>> {
        #[derive(Deserialize)]
        struct Document {
            files: Vec<Report>,
        }
        let json = self.output(&format!("{args} --format json"), paths)?;
        Ok(serde_json::from_slice::<Document>(&json)?.files)
    }
}

#[derive(Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Report {
    pub path: PathBuf,
    pub facts: Vec<Fact>,
    pub fields: Vec<Field>,
    pub findings: Vec<Finding>,
    pub functions: Vec<Function>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

#[derive(PartialEq, Deserialize)]
pub struct Fact {
    pub span: Span,
    pub state: String,
    pub value: Option<serde_json::Value>,
}

#[derive(PartialEq, Deserialize)]
pub struct Finding {
    pub span: Span,
    pub rule: String,
    pub message: String,
}

/// A read of a field that is constant.
#[derive(PartialEq, Deserialize)]
pub struct Field {
    pub span: Span,
    pub value: serde_json::Value,
}

#[derive(Default, PartialEq, Deserialize)]
pub struct Call {
    pub span: Span,
    pub complete: bool,
    pub callees: Vec<usize>,
    #[serde(default)]
    pub elsewhere: Vec<ForeignCallee>,
    #[serde(default)]
    pub library: Vec<String>,
}

#[derive(PartialEq, Deserialize)]
pub struct ForeignCallee {
    pub path: PathBuf,
    pub id: usize,
}

/// `cfg` gives its graph, and `calls` its calls.
#[derive(Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Function {
    pub id: usize,
    pub calls: Vec<Call>,
    pub name: String,
    pub span: Span,
    pub entry: usize,
    pub exit: usize,
    /// A node's id is its index.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(PartialEq, Deserialize)]
pub struct Node {
    pub role: String,
    pub construct: String,
    pub span: Span,
    pub effects: Vec<Effect>,
}

#[derive(PartialEq, Deserialize)]
pub struct Effect {
    pub primitive: Option<String>,
}

#[derive(PartialEq, Deserialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Option<String>,
}
