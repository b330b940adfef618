//! Runs the annotated programs in `tests/cases`, on every kind of graph and in both modes.
//!
//! A folder is named after its pass. In a comment, `@ x=5`, `@ x=?` and `@ x=!` say that the reads
//! of `x` on that line are that JSON constant, unknown or unreachable, and `@ dead-store` that such
//! a finding starts there. No other finding may. `@ p.x=5` speaks of a field. `@only path` runs a file
//! on that kind alone.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::Folder;

fn check_file(pass: &str, path: &Path) {
    let (name, source) =
        (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(path).unwrap());
    let marks = source.lines().zip(1..).flat_map(|(text, line)| {
        text.split("@ ")
            .skip(1)
            .map(move |mark| (line, mark.trim().trim_end_matches("*/").trim_end()))
    });
    let (facts, findings): (Vec<(u64, &str)>, Vec<_>) =
        marks.partition(|mark| mark.1.contains('='));
    let kinds = ["expr", "stmt", "block", "path"]
        .into_iter()
        .filter(|&kind| kind != "stmt" || !name.ends_with(".tig"));
    let folder = Folder::with(&[(name, &source)]);
    for kind in
        kinds.filter(|kind| !source.contains("@only") || source.contains(&format!("@only {kind}")))
    {
        for mode in ["compiled", "interpreted"] {
            let args = format!("{pass} --graph {kind} --mode {mode} --format json {name}");
            let output = folder.run(&args);
            let report = &output.json()["files"][0];
            let all = |list: &str| {
                report[list]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .map(|item| (item["span"]["line"].as_u64().unwrap(), item))
            };
            for &(line, fact) in &facts {
                let (variable, wanted) = fact.split_once('=').unwrap();
                let is_field = variable.contains(['.', '[']);
                let (list, key) = if is_field { ("fields", "text") } else { ("facts", "variable") };
                let reads = all(list).filter(|(own, read)| *own == line && read[key] == variable);
                let mut found: BTreeSet<_> = reads.map(|(_, read)| describe(read)).collect();
                found.extend((is_field && found.is_empty()).then(|| "?".to_owned()));
                assert_eq!(
                    found,
                    BTreeSet::from([wanted.to_owned()]),
                    "{args}, line {line}, {variable}"
                );
            }
            let mut found: Vec<_> = all("findings")
                .map(|(line, finding)| (line, finding["rule"].as_str().unwrap()))
                .collect();
            // Path graphs lack the branches that a flag rules out, and so show more dead code.
            found.retain(|own| {
                kind != "path" || own.1 != "unreachable-code" || findings.contains(own)
            });
            assert_eq!(found, findings, "{args}");
            assert_eq!(output.status, i32::from(!findings.is_empty()), "{args}: {}", output.stderr);
        }
    }
    if name.ends_with(".lua") || name.ends_with(".py") {
        return;
    }
    let verified = folder.run_with_input(&format!("verify --max-steps 20000 {name}"), "1\n0\n1\n");
    assert_eq!(verified.status, 0, "{verified:?}");
}

fn describe(fact: &Value) -> String {
    match fact["state"].as_str().unwrap() {
        "unknown" => "?".to_owned(),
        "unreachable" => "!".to_owned(),
        _ => fact["value"].to_string(),
    }
}

fn check_folder(pass: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(pass);
    let paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 2);
    let is_known = |path: &&PathBuf| match path.extension().unwrap().to_str() {
        Some("lua") => cfg!(feature = "lua"),
        Some("py") => cfg!(feature = "python"),
        _ => true,
    };
    paths.iter().filter(is_known).for_each(|path| check_file(pass, path));
}

#[test]
fn constprop() {
    check_folder("constprop");
}

#[test]
fn check() {
    check_folder("check");
}

#[test]
fn parens() {
    check_folder("parens");
}
