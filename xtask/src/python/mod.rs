//! Holds the analysis of Python against CPython: its library, its tests and its runs. The checks
//! must run inside the interpreter, so they are the scripts beside this file. `docs/evidence.md`
//! explains each.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

#[derive(clap::Args)]
pub struct Options {
    /// Do only this; without it, do `runs`, `random`, `outlines`, `objects` and `projects`, and `packages` on one
    #[arg(value_enum)]
    only: Option<Part>,
    /// Install Python 3.11 and its tests with apt-get if they are missing, which needs root
    #[arg(long)]
    install: bool,
    /// Use this program, and do not build one
    #[arg(long, value_name = "PATH")]
    analyze: Option<PathBuf>,
    /// How many random programs to try [default: 100 for `random`, 40 for `objects`, 15 for `projects`]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    programs: Option<u32>,
    /// The seed of the first program; each next one has the next seed
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// Measure only this package; may be repeated
    #[arg(long, value_name = "NAME")]
    package: Vec<String>,
    /// List this many of the calls that are missed in each package, always the same
    #[arg(long, default_value_t = 0, value_name = "N")]
    misses: u32,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// Analyse the libraries of 3.11 and 3.13, on every graph and in both modes
    Corpus,
    /// Hold graphs, facts and findings against runs of CPython's tests of the language
    Runs,
    /// Do the same with seeded random programs
    Random,
    /// Count the nodes of the outlines of the library of 3.11, and check them against its syntax
    Outlines,
    /// Hold constants, fields and callees against the runs of random programs full of objects
    Objects,
    /// Do the same with random projects of several files
    Projects,
    /// Count the calls that we know, of those seen while library packages run their tests
    Packages,
    /// Count the findings on the library of 3.11, and list the same sample each time, to be read
    Sample,
    /// Time functions of two sizes; a slow result is no failure
    Scale,
    /// Time `check` beside ruff, which must be on the search path; a slow result is no failure
    Speed,
}

/// The library package whose tests take least time.
const QUICK_PACKAGE: &str = "tomllib";

const PACKAGE: &str = "libpython3.11-testsuite";

pub fn run(options: Options) -> Result<()> {
    if options.install && interpreter("3.11").is_err() {
        for args in
            [&["update", "-qq"][..], &["install", "--yes", "--no-install-recommends", PACKAGE]]
        {
            Command::new("apt-get").args(args).status().context("cannot start apt-get")?;
        }
    }
    let python = interpreter("3.11")?;
    let analyze = std::path::absolute(options.analyze.map_or_else(crate::build_analyze, Ok)?)?;
    let script = |python: &Path, name: &str, args: &[&str]| {
        let path = crate::root().join("xtask/src/python/scripts").join(name);
        let status = Command::new(python)
            .arg("-B")
            .arg(path)
            .arg(&analyze)
            .args(args)
            .env("CLOSED_WORLD", crate::CLOSED_WORLD)
            .status();
        ensure!(status.context("cannot start Python")?.success(), "{name} failed");
        Ok(())
    };
    let random = |name: &str, layout: &[&str], default_count| {
        let [seed, count] =
            [options.seed, options.programs.unwrap_or(default_count)].map(|it| it.to_string());
        script(&python, name, &[layout, &[&seed, &count]].concat())
    };
    let usual = vec![
        Part::Runs,
        Part::Random,
        Part::Outlines,
        Part::Objects,
        Part::Projects,
        Part::Packages,
    ];
    let parts = options.only.map_or(usual, |only| vec![only]);
    parts.into_iter().try_for_each(|part| match part {
        Part::Corpus => [&python, &interpreter("3.13")?]
            .into_iter()
            .try_for_each(|python| script(python, "corpus.py", &[])),
        Part::Runs => script(&python, "language_tests.py", &[]),
        Part::Random => random("random_runs.py", &[], 100),
        Part::Outlines => script(&python, "library_outlines.py", &[]),
        Part::Objects => random("object_runs.py", &["objects"], 40),
        Part::Projects => random("object_runs.py", &["projects"], 15),
        Part::Packages => {
            let misses = options.misses.to_string();
            let mut args: Vec<_> =
                [&misses].into_iter().chain(&options.package).map(String::as_str).collect();
            args.extend(
                (options.only.is_none() && options.package.is_empty()).then_some(QUICK_PACKAGE),
            );
            script(&python, "packages.py", &args)
        }
        Part::Sample => script(&python, "sample.py", &[]),
        Part::Scale => script(&python, "scale.py", &[]),
        Part::Speed => script(&python, "speed.py", &[]),
    })
}

/// A CPython of this version that has its tests, from pyenv or on the search path.
fn interpreter(version: &str) -> Result<PathBuf> {
    let name = format!("python{version}");
    let pyenv = std::env::var_os("PYENV_ROOT").map(PathBuf::from);
    let pyenv = pyenv.or_else(|| Some(std::env::home_dir()?.join(".pyenv")));
    let installed = pyenv.and_then(|root| root.join("versions").read_dir().ok());
    let mut candidates: Vec<_> = installed
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path().join("bin").join(&name))
        .collect();
    candidates.sort();
    candidates.extend([name.clone().into(), Path::new("/usr/bin").join(&name)]);
    let has_tests = |python: &PathBuf| {
        let output = Command::new(python).args(["-B", "-c", "import test.test_with"]).output();
        output.is_ok_and(|output| output.status.success())
    };
    match candidates.into_iter().find(has_tests) {
        Some(python) => Ok(python),
        None if version == "3.11" => {
            bail!("run `pyenv install 3.11` or `apt-get install {PACKAGE}`, or add `--install`")
        }
        None => bail!("Python {version} with its tests is needed: run `pyenv install {version}`"),
    }
}
