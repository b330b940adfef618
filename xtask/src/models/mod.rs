//! Holds the shipped models against the real interpreters. The checks must run inside those, so they
//! are the scripts beside this file.

use std::process::Command;

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
pub struct Options {
    /// The Python interpreters to ask
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    python: Vec<String>,
    /// The Lua interpreters to ask
    #[arg(long, value_name = "PROGRAM", default_values = ["lua5.1", "lua5.4"])]
    lua: Vec<String>,
}

pub fn run(options: Options) -> Result<()> {
    let languages = [("python", "check.py", options.python), ("lua", "check.lua", options.lua)];
    let mut failed = Vec::new();
    for (language, script, interpreters) in languages {
        for interpreter in interpreters {
            let status = Command::new(&interpreter)
                .arg(format!("xtask/src/models/{script}"))
                .arg(format!("generators/languages/src/{language}/{language}.models"))
                .current_dir(crate::root())
                .status()
                .with_context(|| {
                    format!("cannot start `{interpreter}`; name another with `--{language}`")
                })?;
            failed.extend((!status.success()).then_some(interpreter));
        }
    }
    ensure!(failed.is_empty(), "the models do not fit {}", failed.join(", "));
    Ok(())
}
