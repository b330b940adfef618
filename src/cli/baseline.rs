//! Baselines: files of accepted findings, which are then not reported.
//!
//! After a heading with the version, each line is one finding: `PATH RULE FINGERPRINT`. The lines
//! are sorted and hold no line numbers, so the file changes only where the findings do.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use semflow_derive::Errors;
use semflow_framework::{Diagnostic, Source, printable};

use super::args::BaselineOptions;
use super::config::located;
use super::{Stop, terminal};
use crate::report::{Analysed, count, fingerprints};

const HEADING: &str = "semflow baseline, version ";
const VERSION: &str = "1";
/// All beyond ASCII is escaped too, so no change of encoding alters a path.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');

pub(super) struct Baseline {
    path: PathBuf,
    /// Where its paths start.
    folder: PathBuf,
    entries: Entries,
}

enum Entries {
    Accepted(BTreeSet<String>),
    Gathered(Mutex<Gathered>),
}

/// What a run has found for a new baseline. Paths are spelled as in entries.
#[derive(Default)]
struct Gathered {
    entries: BTreeSet<String>,
    has_parsed_a_file: bool,
    /// The files that were analysed without an error.
    complete: BTreeSet<String>,
    failed: BTreeSet<String>,
    has_failed_search: bool,
}

impl Gathered {
    /// Whether an error may have hidden findings of the file at `path`.
    fn may_have_missed(&self, path: &str) -> bool {
        self.failed.contains(path) || self.has_failed_search && !self.complete.contains(path)
    }
}

impl Baseline {
    pub fn open(options: &BaselineOptions) -> Result<Option<Self>, Stop> {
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
        Ok(Some(Baseline { path: path.clone(), folder, entries }))
    }

    /// Removes the accepted findings of a file. A baseline that is being written accepts them all.
    pub fn apply(&self, analysed: &mut Analysed) {
        let mut entries = self.entries(analysed).into_iter();
        match &self.entries {
            Entries::Accepted(accepted) => {
                let is_new = |entry| !accepted.contains(&entry);
                analysed.findings.retain(|_| entries.next().is_some_and(is_new));
            }
            Entries::Gathered(gathered) => {
                let path = self.spelling(analysed.path);
                let mut gathered = gathered.lock().unwrap_or_else(PoisonError::into_inner);
                gathered.entries.extend(entries);
                gathered.has_parsed_a_file |= analysed.program.is_some();
                if analysed.errors.is_empty() {
                    gathered.complete.insert(path);
                } else if analysed.path.is_dir() {
                    gathered.has_failed_search = true;
                } else {
                    gathered.failed.insert(path);
                }
                analysed.findings.clear();
            }
        }
    }

    /// Writes what was gathered, and what the file already accepts where an error may have hidden
    /// it. A run that analysed nothing leaves the file as it is.
    pub fn save(self) -> Result<(), Stop> {
        let Entries::Gathered(gathered) = self.entries else { return Ok(()) };
        let mut gathered = gathered.into_inner().unwrap_or_else(PoisonError::into_inner);
        let name = printable(&self.path.display().to_string());
        if !gathered.has_parsed_a_file {
            return Err(Stop::Usage(format!("no file was analysed, so {name} is not written")));
        }
        let mut entries = std::mem::take(&mut gathered.entries);
        let found = entries.len();
        // Its other lines are passed over, since they may be those of a merge conflict.
        if let Some(Ok(old)) = self.path.is_file().then(|| Source::open(&self.path)) {
            entries.extend(old.text().lines().filter_map(entry).filter(|entry| {
                entry.split_once(' ').is_some_and(|(path, _)| gathered.may_have_missed(path))
            }));
        }
        let lines: String = entries.iter().flat_map(|entry| [entry, "\n"]).collect();
        std::fs::write(&self.path, format!("{HEADING}{VERSION}\n{lines}"))
            .map_err(|error| Stop::Usage(format!("cannot write {name}: {error}")))?;
        let kept = match entries.len() - found {
            0 => String::new(),
            kept => format!(", with {kept} kept for files that could not be analysed"),
        };
        terminal::note(&format!("{name} now accepts {}{kept}", count(entries.len(), "finding")));
        Ok(())
    }

    fn entries(&self, analysed: &Analysed) -> Vec<String> {
        let (Some(program), findings @ [_, ..]) = (analysed.program, &analysed.findings[..]) else {
            return Vec::new();
        };
        let path = self.spelling(analysed.path);
        let each = findings.iter().zip(fingerprints(program, findings));
        each.map(|(finding, fingerprint)| {
            let rule = percent_encode(finding.rule.name.as_bytes(), ESCAPED);
            format!("{path} {rule} {fingerprint}")
        })
        .collect()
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
        lines.map(|span| (span, source.slice(span).trim())).filter(|entry| !entry.1.is_empty());
    let (span, heading) = lines.next().unwrap_or_default();
    let problem = match heading.strip_prefix(HEADING) {
        Some(VERSION) => None,
        Some(other) => {
            Some(format!("this baseline has version {other}, and only {VERSION} can be read"))
        }
        None => Some(format!("this is no baseline, which starts with `{HEADING}{VERSION}`")),
    };
    problem.map_or(Ok(()), |problem| Err(Diagnostic::at(span, problem)))?;
    let malformed = |span| Diagnostic::at(span, "expected a path, a rule and a fingerprint");
    lines.map(|(span, line)| entry(line).ok_or_else(|| malformed(span))).collect()
}

/// The entry on `line`, with single spaces.
fn entry(line: &str) -> Option<String> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [path, rule, fingerprint] if is_fingerprint(fingerprint) => {
            Some(format!("{path} {rule} {fingerprint}"))
        }
        _ => None,
    }
}

fn is_fingerprint(text: &str) -> bool {
    text.split_once(':').is_some_and(|(hash, twin)| {
        u64::from_str_radix(hash, 16).is_ok() && twin.parse::<u32>().is_ok()
    })
}
