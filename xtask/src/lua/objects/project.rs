//! The files of one random program on disk, and what its runs say of the reports on them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::twin;
use crate::lua::analyze::{Call, Report};
use crate::lua::random::claims::{self, Verdict};
use crate::lua::random::code::{Program, Site};
use crate::lua::random::run::{Ending, Run};

pub struct Project {
    pub folder: PathBuf,
    pub files: BTreeMap<PathBuf, Program>,
}

/// How many claims of each kind the runs put to the test, and those that they contradict.
#[derive(Default)]
pub struct Verdicts {
    pub tested: BTreeMap<&'static str, usize>,
    pub faults: Vec<(&'static str, String)>,
}

pub const COMPLETE_CALL: &str = "complete call";

impl Project {
    /// In `text`, a line `--- PATH` starts each file.
    pub fn write(folder: PathBuf, text: &str) -> Result<Self> {
        let (mut files, mut probes) = (BTreeMap::new(), 0);
        for (name, text) in text.split("--- ").filter_map(|file| file.split_once('\n')) {
            let (path, program) = (folder.join(name), Program::new(0, twin::of(text, &mut probes)));
            fs::create_dir_all(path.parent().context("a file has a folder")?)?;
            fs::write(&path, &program.text)?;
            fs::write(path.with_extension("twin"), &program.twin)?;
            files.insert(path, program);
        }
        Ok(Project { folder, files })
    }

    pub fn main(&self) -> PathBuf {
        self.folder.join("main.lua")
    }

    /// `reports` are those of one command, and may be on other projects too.
    pub fn judge(&self, reports: &[Report], run: &Run, verdicts: &mut Verdicts) {
        if run.ending == Ending::TwinDiffers {
            verdicts
                .faults
                .push(("twin", "the program and its twin print different things".into()));
        }
        for report in reports {
            let Some(program) = self.files.get(&report.path) else { continue };
            let name = report.path.strip_prefix(&self.folder).unwrap_or(&report.path).display();
            let mut add = |kind, claim: &dyn std::fmt::Display, verdict| {
                let why = match verdict {
                    Verdict::Holds => return *verdicts.tested.entry(kind).or_default() += 1,
                    Verdict::False(why) => why,
                    // These twins watch no stores, conditions or operators.
                    Verdict::NoSite if kind.starts_with("constant") => "it has no probe".to_owned(),
                    Verdict::NoSite | Verdict::Untested => return,
                };
                verdicts.faults.push((kind, format!("{name}: {claim}, but {why}")));
            };
            let kinds = ["constant", "constant field", "unreachable", "nil-access"];
            for claim in claims::of(report).filter(|claim| kinds.contains(&claim.kind())) {
                add(claim.kind(), &claim, claim.judge(program, run));
            }
            let calls = report.functions.iter().flat_map(|function| &function.calls);
            for call in calls.filter(|call| call.complete) {
                let claim =
                    format!("line {}, column {}: complete", call.span.line, call.span.column);
                add(COMPLETE_CALL, &claim, judge_call(call, report, reports, program, run));
            }
        }
    }
}

fn judge_call(
    call: &Call,
    report: &Report,
    all: &[Report],
    program: &Program,
    run: &Run,
) -> Verdict {
    let Some(probes) = program.sites.get(&(Site::Call, call.span)) else { return Verdict::NoSite };
    let Some(seen) = run.callees.get(&probes[0]) else { return Verdict::Untested };
    let is_listed = |path: &Path, line: u32| {
        let Some(file) = all.iter().find(|file| file.path == path) else {
            return !call.library.is_empty();
        };
        let here = call.callees.iter().copied().filter(|_| report.path == path);
        let elsewhere = call.elsewhere.iter().filter(|it| it.path == path).map(|it| it.id);
        let mut ids = here.chain(elsewhere);
        ids.any(|id| file.functions.iter().any(|it| it.id == id && it.span.line == line))
    };
    match seen.iter().find(|(path, line)| !is_listed(path, *line)) {
        Some((path, line)) => Verdict::False(format!("it ran {}:{line}", path.display())),
        None => Verdict::Holds,
    }
}
