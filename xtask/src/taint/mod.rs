//! Holds `taint` against real runs of random programs. The script beside this file makes them.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
pub struct Options {
    /// Use this `analyze`, and build none
    #[arg(long, value_name = "PATH")]
    analyze: Option<PathBuf>,
    /// How many programs to try in each language, each with a twin
    #[arg(long, default_value_t = 100)]
    programs: u32,
    /// The seed of the first program; each next one has the next seed
    #[arg(long, default_value_t = 0)]
    seed: u32,
}

pub fn run(options: Options) -> Result<()> {
    let analyze = std::path::absolute(options.analyze.map_or_else(crate::build_analyze, Ok)?)?;
    let status = Command::new("python3")
        .arg(crate::root().join("xtask/src/taint/chains.py"))
        .arg(analyze)
        .args([options.seed, options.programs].map(|number| number.to_string()))
        .status();
    ensure!(status.context("cannot start `python3`")?.success(), "`taint` misses its targets");
    Ok(())
}
