//! Writes the generated code of every language, or checks that it is up to date.

use std::collections::BTreeMap;
use std::fs;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, ensure};
use semflow_derive::{Emitter, Errors, Semantics};
use semflow_framework::Source;

use crate::files_below;

pub const LANGUAGES: &str = "generators/languages/src";

/// Brings the `generated` folder beside each `.sem` file up to date, unless `check` is set.
pub fn regen(root: &Path, check: bool) -> Result<()> {
    let existing = files_below(&root.join(LANGUAGES))?;
    let shown = |path: &Path| path.strip_prefix(root).unwrap_or(path).display().to_string();
    // What each file should hold; a file that should not be there has nothing.
    let is_generated =
        |path: &&PathBuf| path.parent().is_some_and(|folder| folder.ends_with("generated"));
    let mut wanted: BTreeMap<_, _> =
        existing.iter().filter(is_generated).map(|path| (path.clone(), None)).collect();
    for path in
        existing.iter().filter(|path| path.extension().is_some_and(|extension| extension == "sem"))
    {
        let render = |errors: Errors| {
            anyhow!("{}", errors.render(std::io::stderr().is_terminal()).trim_end())
        };
        let semantics =
            Semantics::new(Source::decode(shown(path), fs::read(path)?)).map_err(render)?;
        for (name, code) in
            Emitter::new(&semantics).map_err(render)?.using_crate("semflow_framework").files()
        {
            wanted.insert(path.with_file_name("generated").join(name), Some(rustfmt(&code)?));
        }
    }

    let current = |path: &Path| {
        fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
    };
    wanted.retain(|path, code| current(path) != *code);
    let stale: Vec<_> = wanted.keys().map(|path| shown(path)).collect();
    ensure!(
        !check || stale.is_empty(),
        "run `cargo xtask regen`: these files are stale:\n  {}",
        stale.join("\n  ")
    );
    for (path, code) in &wanted {
        match code {
            Some(code) => {
                fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, code))
            }
            None => fs::remove_file(path),
        }
        .with_context(|| format!("cannot update {}", shown(path)))?;
        println!("{} {}", if code.is_some() { "wrote" } else { "removed" }, shown(path));
    }
    Ok(())
}

fn rustfmt(code: &str) -> Result<String> {
    let mut command = Command::new("rustfmt");
    command
        .args(["--edition", "2024"])
        .current_dir(crate::root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command
        .spawn()
        .context("cannot start rustfmt; `rustup component add rustfmt` installs it")?;
    child.stdin.take().context("rustfmt has no input")?.write_all(code.as_bytes())?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "rustfmt rejects the generated code:\n{code}");
    Ok(String::from_utf8(output.stdout)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn committed_code_is_up_to_date() {
        regen(crate::root(), true).unwrap();
    }

    #[test]
    fn regen_restores_deleted_files_exactly_and_check_notices_an_edit() {
        let scratch = tempfile::tempdir().unwrap();
        let copy = |path: &Path| scratch.path().join(path.strip_prefix(crate::root()).unwrap());
        let files = files_below(&crate::root().join(LANGUAGES)).unwrap();
        for path in files.iter().filter(|path| path.extension().unwrap() == "sem") {
            fs::create_dir_all(copy(path).parent().unwrap()).unwrap();
            fs::copy(path, copy(path)).unwrap();
        }
        assert!(regen(scratch.path(), true).is_err());

        regen(scratch.path(), false).unwrap();
        let generated: Vec<_> =
            files.iter().filter(|path| path.parent().unwrap().ends_with("generated")).collect();
        assert!(generated.len() >= 8);
        for path in generated {
            assert_eq!(fs::read_to_string(copy(path)).unwrap(), fs::read_to_string(path).unwrap());
        }

        let imp = scratch.path().join(LANGUAGES).join("imp/imp.sem");
        fs::write(
            &imp,
            fs::read_to_string(&imp).unwrap().replace("Add(left, right)", "Add(right, left)"),
        )
        .unwrap();
        let error = regen(scratch.path(), true).unwrap_err().to_string();
        assert!(error.contains("cargo xtask regen") && error.contains("expr.rs"), "{error}");
    }
}
