//! Baselines: files of accepted findings, which are then not reported.
//!
//! After a heading with the version, each line is one finding: `PATH RULE FINGERPRINT`. The lines
//! are sorted and hold no line numbers, so the file changes only where the findings do.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use semflow_derive::Errors;
use semflow_framework::pass::Finding;
use semflow_framework::{Diagnostic, Program, Source, printable};

use super::args::BaselineOptions;
use super::config::located;
use super::{Stop, terminal};
use crate::report::{count, fingerprints};

const HEADING: &str = "semflow baseline, version ";
const VERSION: &str = "1";
/// All beyond ASCII is escaped too, so no change of encoding alters a path.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');

pub(super) struct Baseline<'a> {
    path: &'a Path,
    /// Where its paths start.
    folder: PathBuf,
    entries: Entries,
}

enum Entries {
    Accepted(BTreeSet<String>),
    /// Absent until a file has been analysed.
    Gathered(Mutex<Option<BTreeSet<String>>>),
}

impl<'a> Baseline<'a> {
    pub fn open(options: &'a BaselineOptions) -> Result<Option<Self>, Stop> {
        let (path, entries) = match (&options.baseline, &options.write_baseline) {
            (Some(path), _) => (path, Entries::Accepted(read(path)?)),
            (None, Some(path)) if holds_something_else(path) => {
                return Err(Stop::Usage(format!(
                    "{} is no baseline, so `--write-baseline` will not replace it",
                    path.display()
                )));
            }
            (None, Some(path)) => (path, Entries::Gathered(Mutex::default())),
            (None, None) => return Ok(None),
        };
        let folder = located(path).parent().map(Path::to_owned).unwrap_or_default();
        Ok(Some(Baseline { path, folder, entries }))
    }

    /// Removes the accepted ones from `findings`, which are those of the file at `path`, in the
    /// order of the source. A baseline that is being written accepts them all.
    pub fn apply(&self, path: &Path, program: &Program, findings: &mut Vec<Finding>) {
        let mut entries = self.entries(path, program, findings).into_iter();
        match &self.entries {
            Entries::Accepted(accepted) => {
                findings.retain(|_| entries.next().is_some_and(|own| !accepted.contains(&own)));
            }
            Entries::Gathered(gathered) => {
                let mut gathered = gathered.lock().unwrap_or_else(|poison| poison.into_inner());
                gathered.get_or_insert_default().extend(entries);
                findings.clear();
            }
        }
    }

    /// Writes what was gathered. A run that analysed nothing leaves the file as it is.
    pub fn save(self) -> Result<(), Stop> {
        let Entries::Gathered(gathered) = self.entries else { return Ok(()) };
        let name = printable(&self.path.display().to_string());
        let Some(entries) = gathered.into_inner().ok().flatten() else {
            return Err(Stop::Usage(format!("no file was analysed, so {name} is not written")));
        };
        let lines: String = entries.iter().flat_map(|entry| [entry, "\n"]).collect();
        std::fs::write(self.path, format!("{HEADING}{VERSION}\n{lines}"))
            .map_err(|error| Stop::Usage(format!("cannot write {name}: {error}")))?;
        terminal::note(&format!("{name} now accepts {}", count(entries.len(), "finding")));
        Ok(())
    }

    fn entries(&self, path: &Path, program: &Program, findings: &[Finding]) -> Vec<String> {
        if findings.is_empty() {
            return Vec::new();
        }
        let path = self.spelling(path);
        let entry = |(finding, fingerprint): (&Finding, _)| {
            format!(
                "{path} {} {fingerprint}",
                percent_encode(finding.rule.name.as_bytes(), ESCAPED)
            )
        };
        findings.iter().zip(fingerprints(program, findings)).map(entry).collect()
    }

    /// The way from the baseline's folder to `path`, the same on every system.
    fn spelling(&self, path: &Path) -> String {
        let path = path.canonicalize().unwrap_or_else(|_| located(path));
        let shared = self.folder.iter().zip(&path).take_while(|(a, b)| a == b).count();
        let up = self.folder.iter().skip(shared).map(|_| "..".to_owned());
        let down = path.iter().skip(shared);
        let down = down.map(|name| percent_encode(name.as_encoded_bytes(), ESCAPED).to_string());
        up.chain(down).collect::<Vec<_>>().join("/")
    }
}

/// As when the name of the baseline is forgotten, and a source file stands in its place.
fn holds_something_else(path: &Path) -> bool {
    path.is_file()
        && Source::open(path).is_ok_and(|source| {
            !source.text().trim().is_empty() && !source.text().trim_start().starts_with(HEADING)
        })
}

fn read(path: &Path) -> Result<BTreeSet<String>, Stop> {
    let source = Source::open(path).map_err(|error| {
        Stop::Usage(format!("{}: {error}; `--write-baseline` makes one", path.display()))
    })?;
    parse(&source).map_err(|error| {
        let error = error.with_help("`--write-baseline FILE` makes a baseline");
        Stop::Mistakes(Errors::new(&source, vec![source.blame_binary(error)]))
    })
}

fn parse(source: &Source) -> Result<BTreeSet<String>, Diagnostic> {
    let lines = (1..).map_while(|number| source.line(number));
    let mut lines =
        lines.map(|span| (span, source.slice(span).trim())).filter(|own| !own.1.is_empty());
    let (span, heading) = lines.next().unwrap_or_default();
    let problem = match heading.strip_prefix(HEADING) {
        Some(VERSION) => None,
        Some(other) => {
            Some(format!("this baseline has version {other}, and only {VERSION} can be read"))
        }
        None => Some(format!("this is no baseline, which starts with `{HEADING}{VERSION}`")),
    };
    problem.map_or(Ok(()), |problem| Err(Diagnostic::at(span, problem)))?;
    let entry = |(span, line): (_, &str)| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [path, rule, fingerprint] if is_fingerprint(fingerprint) => {
            Ok(format!("{path} {rule} {fingerprint}"))
        }
        _ => Err(Diagnostic::at(span, "expected a path, a rule and a fingerprint")),
    };
    lines.map(entry).collect()
}

fn is_fingerprint(text: &str) -> bool {
    text.split_once(':').is_some_and(|(hash, twin)| {
        u64::from_str_radix(hash, 16).is_ok() && twin.parse::<u32>().is_ok()
    })
}
