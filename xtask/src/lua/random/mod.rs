//! Holds the facts and findings on random programs against their runs under `lua5.4`.
//!
//! Each program is written twice. `analyze` gets the plain text. Lua runs a *twin*, which has a
//! probe at every *site* that a claim can be about, and then the plain text, to show that the
//! probes change nothing.

pub mod claims;
pub mod code;
mod expressions;
mod generator;
mod planted;
pub mod run;
mod statements;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Analyze;
use claims::{Claim, Verdict};
use code::Program;
use run::{Ending, Run};

/// How many programs share one start of `analyze` and of Lua.
pub const BATCH: usize = 250;

/// How many of the faulty programs are printed.
const SHOWN: usize = 3;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Options of `random`, `objects` and `projects`")]
pub struct Options {
    /// How many programs to try [default: 500 for `random`, 100 for `objects`, 30 for `projects`]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// The seed of the first program; each next one has the next seed
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// Pass this kind of graph to `analyze`
    #[arg(long, value_name = "KIND")]
    graph: Option<String>,
    /// Pass this mode to `analyze`
    #[arg(long)]
    mode: Option<String>,
}

impl Options {
    pub fn seeds(&self, default_count: u64) -> Vec<u64> {
        (self.seed.into()..).take(self.count.unwrap_or(default_count) as usize).collect()
    }

    /// The flags for a pass, each after a space.
    pub fn flags(&self) -> String {
        let flags = [("graph", &self.graph), ("mode", &self.mode)];
        flags
            .iter()
            .filter_map(|(flag, value)| Some(format!(" --{flag} {}", value.as_ref()?)))
            .collect()
    }
}

pub fn check(analyze: &Analyze, options: &Options) -> Result<()> {
    let seeds = options.seeds(500);
    let (mut tally, mut plants) = (Tally::default(), planted::Tally::default());
    for (batch, seeds) in seeds.chunks(BATCH).enumerate() {
        let folder = tempfile::tempdir()?;
        let programs: Vec<_> = seeds.iter().map(|&seed| generator::program(seed)).collect();
        let files = write(folder.path(), &programs)?;
        let (runs, claims) = (run::all(&files, 1)?, claims_on(analyze, options, &files)?);
        for ((program, run), claims) in programs.iter().zip(&runs).zip(&claims) {
            tally.add(program, run, claims);
            if batch == 0 {
                plants.add(program, run);
            }
        }
    }
    tally.print(seeds.len());
    plants.print();
    ensure!(
        tally.faulty.is_empty(),
        "{} programs have faults: {:?}",
        tally.faulty.len(),
        tally.faulty
    );
    // A few programs, as when one seed is looked into, need not have a site of every kind.
    if seeds.len() >= BATCH {
        ensure!(plants.are_noticed(), "some kind of false claim goes unnoticed");
        ensure!(2 * tally.with_constants > seeds.len(), "the programs have too few constants");
    }
    Ok(())
}

/// Writes `SEED.lua` and `SEED.twin` for each program, and gives the paths of the former.
fn write(folder: &Path, programs: &[Program]) -> Result<Vec<PathBuf>> {
    let write_one = |program: &Program| {
        let path = folder.join(format!("{:010}.lua", program.seed));
        fs::write(&path, &program.text)?;
        fs::write(path.with_extension("twin"), &program.twin)?;
        Ok(path)
    };
    programs.iter().map(write_one).collect()
}

/// All that is claimed of each file.
fn claims_on(analyze: &Analyze, options: &Options, files: &[PathBuf]) -> Result<Vec<Vec<Claim>>> {
    let flags = options.flags();
    let mut claims: Vec<_> = files.iter().map(|_| Vec::new()).collect();
    for pass in ["constprop", "check", "liveness"] {
        for (all, report) in
            claims.iter_mut().zip(analyze.reports(&format!("{pass}{flags}"), files)?)
        {
            all.extend(claims::of(&report));
        }
    }
    Ok(claims)
}

#[derive(Default)]
struct Tally {
    /// By kind of claim: how many were made, and how many of those a run put to the test.
    claims: BTreeMap<&'static str, (usize, usize)>,
    /// The programs in which runs bore out at least five constants.
    with_constants: usize,
    endings: BTreeMap<Ending, usize>,
    /// The seeds of the programs with a fault.
    faulty: Vec<u64>,
}

impl Tally {
    fn add(&mut self, program: &Program, run: &Run, claims: &[Claim]) {
        *self.endings.entry(run.ending).or_default() += 1;
        let (mut faults, mut constants) = (Vec::new(), 0);
        if run.ending == Ending::TwinDiffers {
            faults.push("the program and its twin print different things".to_owned());
        }
        for claim in claims {
            let verdict = claim.judge(program, run);
            let counts = self.claims.entry(claim.kind()).or_default();
            *counts = (counts.0 + 1, counts.1 + usize::from(verdict != Verdict::Untested));
            constants += usize::from(verdict == Verdict::Holds && claim.kind() == "constant");
            match verdict {
                Verdict::False(why) => faults.push(format!("{claim}, but {why}")),
                Verdict::NoSite => faults.push(format!("{claim}, but the twin has no probe there")),
                Verdict::Holds | Verdict::Untested => {}
            }
        }
        self.with_constants += usize::from(constants >= 5);
        if faults.is_empty() {
            return;
        }
        self.faulty.push(program.seed);
        if self.faulty.len() <= SHOWN {
            program.text.lines().zip(1..).for_each(|(text, line)| println!("{line:4}  {text}"));
            faults.iter().for_each(|fault| println!("seed {}: {fault}", program.seed));
        }
    }

    fn print(&self, count: usize) {
        let ended = |ending| self.endings.get(&ending).unwrap_or(&0);
        println!(
            "random: {count} programs; {} return, {} end in an error, {} are cut off; \
             {} have five or more constant reads that run",
            ended(Ending::Returned),
            ended(Ending::Failed),
            ended(Ending::CutOff),
            self.with_constants,
        );
        for (kind, (made, tested)) in &self.claims {
            println!("random: {kind}: {made} claims, {tested} put to the test");
        }
    }
}
