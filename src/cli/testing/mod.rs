//! `analyze test`: checks programs against what their comments expect.

mod compare;
mod notation;
mod observer;
mod suite;

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Write};

use clap::{ArgMatches, Args, Command};
use notation::Notes;
pub(super) use observer::Observer;
use rustc_hash::FxHashSet;
use semflow_framework::{Source, printable};
use suite::{Case, Suite, folder_of};

use super::args::{ConfigOptions, Files, Test};
use super::commands::{self, parsed};
use super::inputs::{Input, is_stdin};
use super::{Analyze, Status, Stop, terminal};
use crate::report::count;

pub(super) fn run(analyze: &Analyze, matches: &ArgMatches, args: &Test) -> Result<Status, Stop> {
    report(analyze, matches, args, terminal::has_colour(&io::stdout()), &mut terminal::Stdout)
}

/// The report on tests that have failed. `unwrap` shows it as it is.
pub(super) struct Failed(String);

impl fmt::Display for Failed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Failed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Failed {}

/// Like [`run`], with the words after `test`. It works even if a pass has taken that name.
pub(super) fn quietly(
    analyze: &Analyze,
    args: impl Iterator<Item = OsString>,
) -> Result<(), Failed> {
    let syntax = commands::with_common_options(analyze, Test::augment_args(Command::new("test")));
    let matches = syntax.no_binary_name(true).try_get_matches_from(args);
    let (matches, mut text) = (matches.map_err(|error| Failed(error.to_string()))?, Vec::new());
    match parsed(&matches).and_then(|args| report(analyze, &matches, &args, false, &mut text)) {
        Ok(Status::Clean) => Ok(()),
        Ok(_) => Err(Failed(String::from_utf8_lossy(&text).into_owned())),
        Err(stop) => Err(Failed(stop.message(false))),
    }
}

fn report(
    analyze: &Analyze,
    matches: &ArgMatches,
    args: &Test,
    colour: bool,
    out: &mut dyn Write,
) -> Result<Status, Stop> {
    let (options, language) = (parsed::<ConfigOptions>(matches)?, commands::language(matches));
    let (mut passed, mut failed) = (0, 0);
    for path in &args.paths {
        if is_stdin(path) {
            return Err(Stop::Usage("a test must be in a file".to_owned()));
        }
        let start = if path.is_dir() { path } else { folder_of(path) }.canonicalize().ok();
        let project =
            commands::project_with(analyze, &ConfigOptions { start, ..options.clone() }, language)?;
        let files = Files { exclude: Vec::new(), force_exclude: false, paths: vec![path.clone()] };
        let mut inputs = project.distinct_inputs(&files)?;
        inputs.retain(may_have_notes);
        let loaded: Vec<_> = inputs.iter().map(Input::load).collect();
        let (mut cases, before) = (Vec::new(), passed + failed);
        // Each is a name, and what is wrong.
        let mut tell = |name: String, faults: String| {
            if faults.is_empty() {
                passed += 1;
                return Ok(());
            }
            failed += 1;
            writeln!(out, "FAILED {}\n{faults}", printable(&name))
        };
        for (input, loaded) in inputs.iter().zip(&loaded) {
            match loaded {
                Ok((language, program)) => {
                    let (path, identity, notes) =
                        (input.path(), input.identity(), Notes::of(program));
                    cases.push(Case { path, identity, language, program, notes });
                }
                Err(errors) => tell(input.name(), errors.render(colour))?,
            }
        }
        let (checked, every_graph) = (vec![Default::default(); cases.len()], args.every_graph);
        let mut suite = Suite {
            analyze,
            options: &options,
            language,
            every_graph,
            colour,
            cases: &cases,
            checked,
        };
        let mut failing = FxHashSet::default();
        for (index, case) in cases.iter().enumerate() {
            for command in &case.notes.commands {
                let faults = suite.run(index, command);
                failing.extend((!faults.is_empty()).then_some(index));
                tell(format!("{}: {}", case.path.display(), command.words.text), faults)?;
            }
        }
        // A command that could not run has left its notes unchecked, and that is no news.
        for (index, case) in cases.iter().enumerate().filter(|entry| !failing.contains(&entry.0)) {
            let faults = suite.leftovers(index);
            if !faults.is_empty() {
                tell(case.path.display().to_string(), faults)?;
            }
        }
        if passed + failed == before {
            let path = path.display();
            return Err(Stop::Usage(format!(
                "{path} has no test; a comment such as `test: check` makes one"
            )));
        }
    }
    writeln!(out, "{} passed, {failed} failed", count(passed, "test"))?;
    Ok(if failed == 0 { Status::Clean } else { Status::Negative })
}

/// A file that cannot be read may have some.
fn may_have_notes(input: &Input) -> bool {
    Source::open(input.path()).map_or(true, |source| notation::may_have_notes(source.text()))
}
