//! Holds the analysis of Lua against code, runs and a linter from Debian's packages.
//! `docs/evidence.md` explains each check.

mod analyze;
mod corpus;
mod lines;
mod luacheck;
mod objects;
mod random;
mod runs;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use analyze::Analyze;

#[derive(clap::Args)]
pub struct Options {
    /// Do only this; without it, do all but `sample` and `speed`
    #[arg(value_enum)]
    only: Option<Part>,
    /// Install missing packages with apt-get, which needs root
    #[arg(long)]
    install: bool,
    /// Use this program, and do not build one
    #[arg(long, value_name = "PATH")]
    analyze: Option<PathBuf>,
    #[command(flatten)]
    random: random::Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// Analyse every file that luac accepts, on every graph and in both modes
    Corpus,
    /// Hold graphs against runs under a line hook
    Runs,
    /// Hold facts and findings on random programs against their runs
    Random,
    /// Hold constants, fields and callees against the runs of random programs full of tables
    Objects,
    /// Do the same with random projects of several files
    Projects,
    /// Count the warnings of luacheck that `check` finds too
    Recall,
    /// List 50 findings that luacheck does not make, always the same, to be read
    Sample,
    /// Time `check` and luacheck side by side; a slow result is no failure
    Speed,
}

const NSELIB: &str = "/usr/share/nmap/nselib";
const PENLIGHT: &str = "/usr/share/lua/5.1/pl";
const LUAROCKS: &str = "/usr/share/lua/5.1/luarocks";

/// Each package, and a path that it installs.
const PACKAGES: [(&str, &str); 6] = [
    ("lua5.4", "/usr/bin/lua5.4"),
    ("lua5.1", "/usr/bin/luac5.1"),
    ("lua-check", "/usr/bin/luacheck"),
    ("lua-penlight", PENLIGHT),
    ("luarocks", LUAROCKS),
    ("nmap-common", NSELIB),
];

pub fn run(options: Options) -> Result<()> {
    let needs_only_lua =
        matches!(options.only, Some(Part::Random | Part::Objects | Part::Projects));
    require_packages(
        &PACKAGES[..if needs_only_lua { 1 } else { PACKAGES.len() }],
        options.install,
    )?;
    let analyze = Analyze(options.analyze.map_or_else(crate::build_analyze, Ok)?);
    let parts = options.only.map_or(
        vec![Part::Corpus, Part::Runs, Part::Random, Part::Objects, Part::Projects, Part::Recall],
        |it| vec![it],
    );
    let files = if needs_only_lua { Vec::new() } else { corpus::files()? };
    parts.into_iter().try_for_each(|part| match part {
        Part::Corpus => corpus::check(&analyze, &files),
        Part::Runs => runs::check(&analyze),
        Part::Random => random::check(&analyze, &options.random),
        Part::Objects => objects::check(&analyze, &options.random, "!objects"),
        Part::Projects => objects::check(&analyze, &options.random, "!projects"),
        Part::Recall => luacheck::recall(&analyze, &files),
        Part::Sample => luacheck::sample(&analyze, &files),
        Part::Speed => luacheck::speed(&analyze),
    })
}

fn require_packages(packages: &[(&str, &str)], install: bool) -> Result<()> {
    let missing = || -> Vec<_> {
        let absent = packages.iter().filter(|(_, path)| !std::path::Path::new(path).exists());
        absent.map(|&(package, _)| package).collect()
    };
    if install && !missing().is_empty() {
        let install = [vec!["install", "--yes", "--no-install-recommends"], missing()].concat();
        for args in [vec!["update", "-qq"], install] {
            Command::new("apt-get").args(args).status().context("cannot start apt-get")?;
        }
    }
    let missing = missing().join(" ");
    ensure!(missing.is_empty(), "run `apt-get install {missing}`, or add `--install`");
    Ok(())
}
