//! Holds `analyze` against a folder of test programs that other people wrote.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, bail, ensure};

use crate::{build_analyze, files_below};

/// Enough for a long program to print something and to run much of its code.
const BOUNDED_STEPS: &str = "--max-steps=5000000";

pub fn run(folder: &Path) -> Result<()> {
    let analyze = build_analyze()?;
    let is_program = |path: &&Path| {
        path.extension()
            .is_some_and(|found| ["imp", "ms", "mit", "tig"].iter().any(|known| found == *known))
    };
    let (mut passed, mut failed) = (0, 0);
    for program in files_below(folder)?.iter().map(|path| path.as_path()).filter(is_program) {
        match check(&analyze, program) {
            Ok(()) => passed += 1,
            Err(error) => {
                failed += 1;
                println!("{}: {error:#}", program.display());
            }
        }
    }
    println!("conformance: {passed} passed, {failed} failed");
    ensure!(passed > 0, "no program in {} passed", folder.display());
    ensure!(failed == 0, "some programs failed");
    Ok(())
}

/// What is expected of `program` depends on the name of its folder.
fn check(analyze: &Path, program: &Path) -> Result<()> {
    let call = |args: &[&str], statuses: &[i32]| -> Result<Output> {
        let input = File::open(program.with_extension("in")).map_or(Stdio::null(), Stdio::from);
        let output = Command::new(analyze).args(args).arg(program).stdin(input).output()?;
        let is_expected = output.status.code().is_some_and(|code| statuses.contains(&code));
        let said = String::from_utf8_lossy(if output.stderr.is_empty() {
            &output.stdout
        } else {
            &output.stderr
        });
        ensure!(is_expected, "`{}` ended with {}\n{said}", args.join(" "), output.status);
        Ok(output)
    };
    let expected =
        || fs::read(program.with_extension("out")).context("cannot read the expected output");
    let trimmed = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\n').to_owned();

    match program.parent().and_then(Path::file_name).and_then(|name| name.to_str()) {
        Some("reject") => return call(&["cfg"], &[2]).map(drop),
        Some("parse") => {}
        Some("long") => {
            let printed = trimmed(&call(&["run", BOUNDED_STEPS], &[0, 1])?.stdout);
            ensure!(
                trimmed(&expected()?).starts_with(&printed),
                "a bounded run prints something else"
            );
        }
        Some("run") => {
            for machine in ["am", "pam", "sos"] {
                let printed = trimmed(&call(&["run", "--machine", machine], &[0, 1])?.stdout);
                ensure!(
                    printed == trimmed(&expected()?),
                    "the run on `{machine}` prints something else"
                );
            }
        }
        _ => bail!("its folder is none of run, long, parse and reject"),
    }
    call(&["constprop"], &[0])?;
    call(&["verify", BOUNDED_STEPS], &[0]).map(drop)
}
