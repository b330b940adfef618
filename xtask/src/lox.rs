//! Holds `examples/lox/lox.sem` against the tests of the book Crafting Interpreters.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use anyhow::{Result, ensure};

use crate::{build_analyze, files_below, root};

/// These test speed, the limits of the book's bytecode, and its unfinished interpreters.
const LEFT_OUT: [&str; 4] = ["benchmark", "limit", "scanning", "expressions"];

#[derive(clap::Args)]
pub struct Options {
    /// The folder `test` of the book's repository
    folder: PathBuf,
    /// The program to test [default: build one]
    #[arg(long)]
    analyze: Option<PathBuf>,
}

/// What the comments of a test ask for.
#[derive(Default)]
struct Expected {
    output: String,
    /// The status, and the line of the first error.
    error: Option<(i32, usize)>,
    /// The message of a failure in the run.
    message: String,
}

pub fn run(Options { folder, analyze }: Options) -> Result<()> {
    let analyze = analyze.map_or_else(build_analyze, Ok)?;
    let mut tests = files_below(&folder)?;
    tests.retain(|test| {
        test.extension().is_some_and(|extension| extension == "lox")
            && !LEFT_OUT.iter().any(|name| test.starts_with(folder.join(name)))
    });
    let failures = tests.iter().filter_map(|test| Some((test, check(&analyze, test).err()?)));
    let failed = failures.map(|(test, error)| println!("{}: {error:#}", test.display())).count();
    println!("lox: {} of {} tests pass", tests.len() - failed, tests.len());
    ensure!(failed == 0 && !tests.is_empty(), "not all tests pass");
    Ok(())
}

fn expected(text: &str) -> Expected {
    let mut expected = Expected::default();
    for (number, line) in (1..).zip(text.lines()) {
        let after = |mark: &str| line.split_once(mark).map(|parts| parts.1);
        let named_line =
            || after("// [line ").or(after("// [java line "))?.split_once(']')?.0.parse().ok();
        if let Some(printed) = after("// expect:") {
            expected.output += &format!("{}\n", printed.strip_prefix(' ').unwrap_or(printed));
        } else if let Some(message) = after("// expect runtime error: ") {
            (expected.error, expected.message) = (Some((1, number)), message.to_owned());
        } else if let Some(number) = named_line().or(after("// Error").map(|_| number)) {
            expected.error.get_or_insert((2, number));
        }
    }
    expected
}

fn check(analyze: &Path, test: &Path) -> Result<()> {
    let call = |command: &str| -> Result<Output> {
        let mut analyze = Command::new(analyze);
        analyze.arg("--semantics").arg(root().join("examples/lox/lox.sem")).arg(command);
        Ok(analyze.arg(test).stdin(Stdio::null()).output()?)
    };
    let (expected, run) = (expected(&std::fs::read_to_string(test)?), call("run")?);
    let (status, said) =
        (expected.error.map_or(0, |error| error.0), String::from_utf8_lossy(&run.stderr));
    ensure!(run.status.code() == Some(status), "it ends with {}, not {status}\n{said}", run.status);
    ensure!(run.stdout == expected.output.as_bytes(), "it prints something else");
    ensure!(said.contains(&expected.message), "it fails with another message\n{said}");
    if let Some((_, line)) = expected.error {
        let found = said.split_once(".lox:").and_then(|parts| parts.1.split_once(':'));
        ensure!(
            found.is_some_and(|parts| parts.0 == line.to_string()),
            "the error is not on line {line}\n{said}"
        );
    }
    if status != 2 {
        let verified = call("verify")?;
        ensure!(verified.status.success(), "{}", String::from_utf8_lossy(&verified.stdout));
    }
    Ok(())
}
