//! Every real file is analysed, with the same results whichever way its graphs are made.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::{Analyze, LUAROCKS, NSELIB, PENLIGHT};

/// The files of Penlight, LuaRocks and nselib that some `luac` accepts.
pub fn files() -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in [PENLIGHT, LUAROCKS, NSELIB] {
        let before = files.len();
        for path in crate::files_below(Path::new(folder))? {
            let accepts = |luac| {
                let output = Command::new(luac).arg("-p").arg(&path).output();
                output.map(|output| output.status.success())
            };
            let is_lua = path.extension().is_some_and(|extension| extension == "lua");
            if is_lua && (accepts("luac5.4")? || accepts("luac5.1")?) {
                files.push(path);
            }
        }
        ensure!(files.len() > before, "luac accepts nothing in {folder}");
    }
    Ok(files)
}

pub fn check(analyze: &Analyze, files: &[PathBuf]) -> Result<()> {
    for pass in ["check", "constprop", "liveness"] {
        let expected = analyze.reports(pass, files)?;
        for graph in ["expr", "stmt", "block"] {
            for mode in ["compiled", "interpreted"] {
                let args = format!("{pass} --graph {graph} --mode {mode}");
                ensure!(analyze.reports(&args, files)? == expected, "`{args}` gives other results");
            }
        }
    }
    let mut lines = 0;
    for file in files {
        lines += fs::read(file)?.iter().filter(|&&byte| byte == b'\n').count();
    }
    let analysed = analyze.reports("check", files)?.len();
    println!("corpus: {analysed} files, {lines} lines; all graphs and modes agree");
    Ok(())
}
