//! Compares `check` with luacheck: what each finds, and how fast.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::{Analyze, NSELIB};

/// The warnings of luacheck that a rule of ours should find.
const COUNTERPARTS: [(u32, &str); 3] =
    [(311, "dead-store"), (321, "uninitialized-read"), (511, "unreachable-code")];
const RECALL_GOAL_PERCENT: usize = 95;
const SAMPLE_SIZE: usize = 50;
const TIMED_ROUNDS: usize = 5;

/// A file, a line and a column.
type Place = (PathBuf, u32, u32);

struct Warning {
    place: Place,
    code: u32,
    text: String,
}

fn luacheck(paths: &[PathBuf]) -> Result<String> {
    let options = ["--no-config", "--no-cache", "--formatter", "plain", "--codes"];
    let output = Command::new("luacheck").args(options).args(paths).output();
    let output = output.context("cannot start luacheck")?;
    ensure!(matches!(output.status.code(), Some(0 | 1)), "luacheck ended with {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn warnings(files: &[PathBuf]) -> Result<Vec<Warning>> {
    let parse = |text: &str| {
        let (place, rest) = text.split_once(": (W")?;
        let mut parts = place.rsplitn(3, ':');
        let (column, line) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let place = (parts.next()?.into(), line, column);
        Some(Warning { place, code: rest.get(..3)?.parse().ok()?, text: text.to_owned() })
    };
    let read = |text| parse(text).with_context(|| format!("luacheck said: {text}"));
    luacheck(files)?.lines().map(read).collect()
}

/// Our findings, with their rules and messages.
fn findings(analyze: &Analyze, files: &[PathBuf]) -> Result<Vec<(Place, String, String)>> {
    let mut all = Vec::new();
    for report in analyze.reports("check", files)? {
        all.extend(report.findings.into_iter().map(|finding| {
            let place = (report.path.clone(), finding.span.line, finding.span.column);
            (place, finding.rule, finding.message)
        }));
    }
    Ok(all)
}

/// A warning counts as found if its counterpart is reported at the same line and column.
pub fn recall(analyze: &Analyze, files: &[PathBuf]) -> Result<()> {
    let (theirs, ours) = (warnings(files)?, findings(analyze, files)?);
    let ours: BTreeSet<_> = ours.iter().map(|(place, rule, _)| (place, rule.as_str())).collect();
    for (code, rule) in COUNTERPARTS {
        let (found, missed): (Vec<_>, Vec<_>) = (theirs.iter())
            .filter(|warning| warning.code == code)
            .partition(|warning| ours.contains(&(&warning.place, rule)));
        let (found, total) = (found.len(), found.len() + missed.len());
        println!("recall: {found} of {total} warnings {code} are found as {rule}");
        missed.iter().for_each(|warning| println!("  missed {}", warning.text));
        ensure!(total > 0, "luacheck gave no warning {code} to compare with");
        ensure!(
            100 * found >= RECALL_GOAL_PERCENT * total,
            "the goal is {RECALL_GOAL_PERCENT}% of the warnings {code}"
        );
    }
    Ok(())
}

/// Samples the findings at whose place luacheck says nothing of unused or unset variables and
/// values (2xx, 3xx) or of control flow (5xx).
pub fn sample(analyze: &Analyze, files: &[PathBuf]) -> Result<()> {
    let related = warnings(files)?.into_iter().filter(|it| matches!(it.code / 100, 2 | 3 | 5));
    let theirs: BTreeSet<_> = related.map(|warning| warning.place).collect();
    let mut ours = findings(analyze, files)?;
    let total = ours.len();
    ours.retain(|(place, ..)| !theirs.contains(place));
    println!("sample: {} of {total} findings are ours alone", ours.len());

    // A linear congruential generator with a fixed seed.
    let (mut state, mut chosen) = (1_u64, Vec::new());
    while chosen.len() < SAMPLE_SIZE && !ours.is_empty() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        chosen.push(ours.swap_remove((state >> 33) as usize % ours.len()));
    }
    chosen.sort();
    for ((path, line, column), rule, message) in chosen {
        println!("{}:{line}:{column}: {rule}: {message}", path.display());
    }
    Ok(())
}

/// Both programs print their whole report to a pipe, and take turns.
pub fn speed(analyze: &Analyze) -> Result<()> {
    let folder = [PathBuf::from(NSELIB)];
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..TIMED_ROUNDS {
        let start = Instant::now();
        analyze.output("check --jobs 1", &folder)?;
        ours.push(start.elapsed());
        let start = Instant::now();
        luacheck(&folder)?;
        theirs.push(start.elapsed());
    }
    let [ours, theirs] = [ours, theirs].map(|mut times| {
        times.sort();
        times[TIMED_ROUNDS / 2].as_secs_f64()
    });
    println!(
        "speed: check {ours:.3} s, luacheck {theirs:.3} s, {:.1} times as fast \
         (medians of {TIMED_ROUNDS} runs on nselib; the goal is 30)",
        theirs / ours
    );
    Ok(())
}
