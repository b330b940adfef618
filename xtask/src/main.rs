//! Developer commands. Run them with `cargo xtask`.

mod conformance;
mod lox;
mod lua;
mod models;
mod python;
mod regen;
mod server;
mod taint;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// The flags that make `analyze` take its files for the whole program.
const CLOSED_WORLD: &str = "--world closed";

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Developer commands for semflow")]
enum Task {
    /// Generate each language's graph builders from its semantics
    Regen {
        /// Change nothing, and fail if some generated file is stale
        #[arg(long)]
        check: bool,
    },
    /// Run a folder of test programs; docs/development.md gives its layout
    Conformance { folder: PathBuf },
    /// Run the tests of Crafting Interpreters on the example language Lox
    Lox(lox::Options),
    /// Hold the analysis of Lua against real code, real runs and luacheck
    Lua(lua::Options),
    /// Hold the analysis of Python against CPython's library, tests and runs
    Python(python::Options),
    /// Hold the models of library functions against Python and Lua
    Models(models::Options),
    /// Hold `taint` against real runs of random Python and Lua
    Taint(taint::Options),
    /// Try `analyze server` in Neovim, or time it
    Server(server::Options),
    /// Measure `analyze` beside oxc, and print the tables of docs/performance.md
    Bench,
}

fn main() -> ExitCode {
    let done = match Task::parse() {
        Task::Regen { check } => regen::regen(root(), check),
        Task::Conformance { folder } => conformance::run(&folder),
        Task::Lox(options) => lox::run(options),
        Task::Lua(options) => lua::run(options),
        Task::Python(options) => python::run(options),
        Task::Models(options) => models::run(options),
        Task::Taint(options) => taint::run(options),
        Task::Server(options) => server::run(options),
        Task::Bench => bench(),
    };
    done.map_err(|error| eprintln!("{error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// The benchmarks are a package of their own, so that nothing else waits for their peer to build.
fn bench() -> Result<()> {
    let programs = [build_analyze()?, std::env::current_exe()?];
    let [analyze, xtask] = programs.map(|path| path.display().to_string());
    cargo(&[
        "run",
        "--quiet",
        "--release",
        "--locked",
        "--manifest-path=bench/Cargo.toml",
        &analyze,
        &xtask,
    ])
}

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

/// Runs cargo at the top of the checkout.
fn cargo(args: &[&str]) -> Result<()> {
    let status = Command::new(env!("CARGO"))
        .args(args)
        .current_dir(root())
        .status()
        .context("cannot start cargo")?;
    ensure!(status.success(), "`cargo {}` failed", args.join(" "));
    Ok(())
}

/// Builds `analyze` with optimisations, and gives its path.
fn build_analyze() -> Result<PathBuf> {
    cargo(&["build", "--quiet", "--release", "--locked", "--bin", "analyze"])?;
    let target =
        root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()));
    Ok(target.join("release").join(format!("analyze{}", std::env::consts::EXE_SUFFIX)))
}

/// Every file below `folder`, sorted.
fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in
        std::fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_below(&path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}
