//! Tries `analyze server` with a real client, and times it.

mod speed;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
pub struct Options {
    #[command(subcommand)]
    part: Option<Part>,
    /// Install Neovim with apt-get if it is missing, which needs root
    #[arg(long)]
    install: bool,
    /// Use this program, and do not build one
    #[arg(long, value_name = "PATH")]
    analyze: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Part {
    /// Time keystrokes in files, and do not start Neovim; a slow result is no failure
    Speed {
        #[arg(default_values = speed::FILES)]
        files: Vec<PathBuf>,
    },
}

pub fn run(options: Options) -> Result<()> {
    if options.install && Command::new("nvim").arg("--version").output().is_err() {
        for args in
            [&["update", "-qq"][..], &["install", "--yes", "--no-install-recommends", "neovim"]]
        {
            Command::new("apt-get").args(args).status().context("cannot start apt-get")?;
        }
    }
    let analyze = options.analyze.map_or_else(crate::build_analyze, Ok)?.canonicalize()?;
    match options.part {
        Some(Part::Speed { files }) => speed::run(&analyze, &files),
        None => neovim(&analyze),
    }
}

/// Neovim gets the configuration that the manual shows, and no other.
fn neovim(analyze: &Path) -> Result<()> {
    let manual = std::fs::read_to_string(crate::root().join("docs/setup.md"))?;
    let shown = manual.split("```").find_map(|block| block.strip_prefix("lua"));
    let home = tempfile::tempdir()?;
    std::fs::create_dir(home.path().join("nvim"))?;
    std::fs::write(home.path().join("nvim/init.lua"), shown.context("the manual has no Lua")?)?;
    std::fs::write(home.path().join("session.lua"), include_str!("neovim.lua"))?;

    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let folders =
        analyze.parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&inherited));
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-c", "luafile session.lua", "-c", "cquit"]);
    nvim.env("PATH", std::env::join_paths(folders)?).current_dir(&home).stdin(Stdio::null());
    nvim.envs(
        ["CONFIG", "DATA", "STATE", "CACHE"].map(|kind| (format!("XDG_{kind}_HOME"), home.path())),
    );
    nvim.env("SEMFLOW_IMP", crate::root().join("generators/languages/src/imp/imp.sem"));
    let status = nvim.status().context("cannot start `nvim`; install it, or add `--install`")?;
    ensure!(status.success(), "the session in Neovim failed");
    Ok(())
}
