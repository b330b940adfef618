//! Runs programs under `driver.lua`, and reads what their probes saw.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum Ending {
    Returned,
    Failed,
    /// It took too many steps. What was seen until then still counts.
    CutOff,
    TwinDiffers,
}

/// All is by the number of a probe.
#[derive(Deserialize)]
pub struct Run {
    pub ending: Ending,
    pub ran: HashSet<usize>,
    /// Up to two different values of a read or an operation, or the truth values of a condition. `{}` stands for
    /// any value that is no constant.
    pub values: HashMap<usize, Vec<Value>>,
    /// The file and the first line of each function that a call ran.
    pub callees: HashMap<usize, Vec<(PathBuf, u32)>>,
    /// The reads and writes after which the variable was read before it was written.
    pub live: HashSet<usize>,
    /// The reads of a variable that had been assigned.
    pub assigned: HashSet<usize>,
}

/// Runs each program `rounds` times, with other input each time.
pub fn all(files: &[PathBuf], rounds: usize) -> Result<Vec<Run>> {
    let driver = crate::root().join("xtask/src/lua/random/driver.lua");
    let output = Command::new("lua5.4").arg(driver).arg(rounds.to_string()).args(files).output();
    let output = output.context("cannot start lua5.4")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let runs = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let runs: Vec<Run> = runs.collect::<Result<_, _>>()?;
    ensure!(runs.len() == files.len(), "the driver left out some programs");
    Ok(runs)
}
