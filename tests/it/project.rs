//! `semflow.toml`, exclusions and baselines.

use crate::support::{Folder, Output};

/// Has a dead store on line 1, and unreachable code on line 3.
const BOTH: &str = "x = 1;\nreturn 0;\nprint(2);\n";
const DEAD: &str = "x = 1;\n";

/// Runs `check --format concise ARGS` in the subfolder `within`.
fn check_in(folder: &Folder, within: &str, args: &str) -> Output {
    let mut command = folder.command(&format!("check --format concise {args}"));
    Output::from(command.current_dir(folder.path().join(within)).output().unwrap())
}

/// Each finding as `path:line rule`.
fn found_in(folder: &Folder, within: &str, args: &str) -> Vec<String> {
    let output = check_in(folder, within, args);
    assert_eq!(output.status, i32::from(!output.stdout.is_empty()), "{output:?}");
    let brief = |line: &str| {
        let parts: Vec<_> = line.split(':').collect();
        format!("{}:{}{}", parts[0].replace('\\', "/").trim_start_matches("./"), parts[1], parts[3])
    };
    output.stdout.lines().map(brief).collect()
}

fn found(folder: &Folder, args: &str) -> Vec<String> {
    found_in(folder, "", args)
}

fn paths(folder: &Folder, args: &str) -> Vec<String> {
    found(folder, args).iter().map(|line| line.split(':').next().unwrap().to_owned()).collect()
}

/// `text` as editors and shells save it.
fn encodings(text: &str) -> [Vec<u8>; 5] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        text.into(),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

#[test]
fn settings_are_found_upward_and_flags_win() {
    let folder = Folder::with(&[
        ("semflow.toml", "ignore = ['dead-store']\nexclude = ['src/old']"),
        ("other.toml", "select = ['dead-store']"),
        ("src/a.ms", BOTH),
        ("src/old/b.ms", BOTH),
    ]);
    let found = |args| found_in(&folder, "src", args);
    assert_eq!(found("."), ["a.ms:3 unreachable-code"]);
    assert_eq!(found("--rule dead-store ."), ["a.ms:1 dead-store"]);
    assert_eq!(found("--rule all ."), ["a.ms:1 dead-store", "a.ms:3 unreachable-code"]);
    assert_eq!(found("--exclude a.ms ."), ["old/b.ms:3 unreachable-code"]);
    assert_eq!(found("--config ../other.toml ."), ["a.ms:1 dead-store", "old/b.ms:1 dead-store"]);
    assert_eq!(found("--no-config .").len(), 4);
    assert_eq!(folder.run("--no-config check --rule dead-store src").status, 1);
    assert!(folder.run("--config missing.toml check src").stderr.contains("missing.toml"));
}

#[test]
fn exclude_applies_to_searches_unless_it_is_forced() {
    let config = "exclude = ['vendor', './top.ms', '*.min.ms', '!keep.min.ms', 'gen/**']";
    let names = ["a/top.ms", "a/vendor/b.ms", "a/x.min.ms", "gen/c/d.ms", "keep.min.ms", "top.ms"];
    let mut files = Vec::from(names.map(|name| (name, DEAD)));
    files.extend([("semflow.toml", config), ("notes.txt", "!")]);
    let folder = Folder::with(&files);
    assert_eq!(paths(&folder, "."), ["a/top.ms", "keep.min.ms"]);
    assert_eq!(paths(&folder, "top.ms a/vendor"), ["top.ms", "a/vendor/b.ms"]);
    let forced = format!("--force-exclude notes.txt a/vendor {}", names.join(" "));
    assert_eq!(paths(&folder, &forced), ["a/top.ms", "keep.min.ms"]);
    for format in ["text", "json", "sarif", "svg", "html", "dot", "mermaid", "summary"] {
        let output = folder.run(&format!("check --format {format} gen"));
        assert!(output.status == 0 && output.stderr.contains("left out"), "{output:?}");
    }
    assert_eq!(folder.run("check --force-exclude missing.ms").status, 2);
}

#[test]
fn exclude_reaches_what_git_tracks_despite_its_patterns() {
    let folder = Folder::with(&[("a.ms", DEAD), ("built/in/b.ms", DEAD), (".gitignore", "built")]);
    folder.git("init");
    folder.git("add --force built");
    assert_eq!(paths(&folder, "."), ["a.ms", "built/in/b.ms"]);
    assert_eq!(paths(&folder, "--exclude in/ ."), ["a.ms"]);
}

#[cfg(feature = "python")]
#[test]
fn forced_exclusion_leaves_out_just_what_a_search_does() {
    let kept = ["a.py", "bin/tool", "built/tracked.py", "inner/built/a.py"];
    let left_out =
        [".github/release.py", ".hidden.py", "bin/tool.py.in", "built/new.py", "env/lib/a.py"];
    let names = [&kept[..], &left_out].concat();
    let script = "#!/usr/bin/env python3\ndef f():\n    x = 1\n";
    let folder = Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, script))));
    folder.write("env/pyvenv.cfg", "");
    folder.write(".gitignore", "built");
    folder.git("init");
    folder.git("init inner");
    folder.git("add --force built/tracked.py .github");
    assert_eq!(paths(&folder, "."), kept);
    assert_eq!(paths(&folder, &format!("--force-exclude {}", names.join(" "))), kept);
    assert_eq!(paths(&folder, "--force-exclude ."), kept);
    assert_eq!(paths(&folder, "--force-exclude .github env bin"), ["bin/tool"]);
    assert_eq!(found_in(&folder, "bin", "--force-exclude ../a.py ../.hidden.py").len(), 1);
    assert_eq!(paths(&folder, &left_out.join(" ")), left_out);
}

#[test]
fn ignore_files_are_read_as_git_reads_them() {
    let kept = ["a/x.ms", "c.ms", "deep/kept.ms", "nx.ms", "y[.ms"];
    let ignored = ["deep/private.ms", "n1.ms", "x}.ms", "{a,b}/x.ms", "{c}.ms", "{open.ms"];
    let names = [&kept[..], &ignored].concat();
    let folder = Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, DEAD))));
    folder.git("init");
    let patterns =
        "\u{feff}{a,b}/\r\n\\{c}.ms\n{open.ms\nx[]}].ms\nn[[:digit:]].ms\ny[.ms\nkept.ms";
    folder.write(".gitignore", patterns);
    folder.write("deep/.gitignore", "!kept.ms");
    folder.write(".git/info/exclude", "/deep/private.ms\n{c,d}.ms");
    assert_eq!(paths(&folder, "."), kept);
    assert_eq!(paths(&folder, "deep"), ["deep/kept.ms"]);
    // Git agrees: it refuses to add a file that it ignores.
    folder.git(&format!("--literal-pathspecs add {}", kept.join(" ")));
    ignored.iter().for_each(|name| folder.git(&format!("check-ignore {name}")));
}

#[test]
fn only_a_language_can_name_an_encoding() {
    let config = "# Left out for their encoding: legacy\nexclude = ['données']";
    let folder = Folder::with(&[("semflow.toml", config), ("a.ms", DEAD), ("données/b.ms", DEAD)]);
    assert_eq!(paths(&folder, "."), ["a.ms"]);
    assert_eq!(check_in(&folder, "", ".").stderr, "");

    folder.write("semflow.toml", b"exclude = ['donn\xe9es']");
    assert_eq!(paths(&folder, "."), ["a.ms"]);
    assert!(check_in(&folder, "", ".").stderr.contains("read as Windows-1252"));
}

#[test]
fn rules_are_turned_off_by_path() {
    let config = "[per-file-ignores]\n'spec' = ['dead-store']\n'!a.ms' = ['unreachable-code']\n'g*.ms' = ['all']";
    let folder = Folder::with(&[
        ("semflow.toml", config),
        ("b.ms", BOTH),
        ("gen.ms", BOTH),
        ("spec/a.ms", BOTH),
    ]);
    assert_eq!(found(&folder, "."), ["b.ms:1 dead-store", "spec/a.ms:3 unreachable-code"]);
    assert_eq!(found_in(&folder, "spec", "a.ms"), ["a.ms:3 unreachable-code"]);
}

#[test]
fn a_language_takes_more_extensions() {
    let config = "[languages.mitscript]\nextensions = ['.script', 'imp']";
    let folder = Folder::with(&[("semflow.toml", config), ("a.script", DEAD), ("b.imp", DEAD)]);
    let json = folder.run("check --format json .").json();
    assert_eq!([0, 1].map(|file| &json["files"][file]["language"]), ["mitscript"; 2]);
    assert_eq!(folder.run("run a.script").status, 0);
}

#[cfg(feature = "lua")]
#[test]
fn folders_include_scripts() {
    let script = |line| format!("{line}\nlocal a = 1\n");
    let folder = Folder::with(&[
        ("a.nse", script("")),
        ("bin/other", script("#!/bin/sh")),
        ("bin/tool", script("#!/usr/bin/env lua5.4")),
        ("bin/tool.in", script("#!/usr/bin/luajit")),
    ]);
    assert_eq!(paths(&folder, "."), ["a.nse", "bin/tool"]);
    assert_eq!(paths(&folder, "bin/tool.in"), ["bin/tool.in"]);
}

#[test]
fn mistakes_in_the_settings_are_located() {
    for (config, place, hint) in [
        ("\nexlude = []", ":2:1", "did you mean `exclude`?"),
        ("extend_select = []", ":1:1", "did you mean `extend-select`?"),
        ("[tiant]", ":1:2", "did you mean `taint`?"),
        ("[lint]", ":1:2", "`per-file-ignores`"),
        ("ignore = ['dead-stor']", ":1:11", "did you mean `dead-store`?"),
        ("exclude = 'vendor'", ":1:11", "expected a list"),
        ("exclude = ['a', 1]", ":1:17", "expected a string"),
        ("exclude = ['a', '{b']", ":1:17", "glob"),
        ("[languages.tigre]", ":1:12", "did you mean `tiger`?"),
        ("[languages.imp]\nextension = []", ":2:1", "did you mean `extensions`?"),
        ("languages.imp.extensions = ['*.a']", ":1:29", "no extension"),
        ("[per-file-ignores]\nignore = ['all']", ":2:1", "above the first table"),
        ("select = [", ":1:11", "unclosed"),
    ] {
        let folder = Folder::with(&[("semflow.toml", config), ("a.ms", "")]);
        let Output { status, stderr, .. } = folder.run("check a.ms");
        let is_located = stderr.contains(&format!("semflow.toml{place}"));
        assert!(status == 2 && is_located && stderr.contains(hint), "{config}\n{stderr}");
        assert_eq!(folder.run("explain").status, 0);
    }
}

#[test]
fn settings_and_baselines_read_the_same_in_every_encoding() {
    let folder = Folder::with(&[("é.ms", BOTH), ("ü.ms", BOTH)]);
    folder.run("check --rule dead-store --write-baseline accepted .");
    let baseline = std::fs::read_to_string(folder.path().join("accepted")).unwrap();
    let configs = encodings("# Settings\nexclude = [\n  'ü.ms',\n]\n");
    for (config, baseline) in configs.iter().zip(encodings(&baseline)) {
        folder.write("semflow.toml", config);
        folder.write("accepted", baseline);
        assert_eq!(found(&folder, "--baseline accepted ."), ["é.ms:3 unreachable-code"]);
    }
}

#[test]
fn a_baseline_survives_moves_and_reports_twins() {
    let folder = Folder::with(&[("src/a b.ms", DEAD), ("src/c.ms", DEAD), ("ci/keep", "")]);
    let write = |within, args| {
        assert_eq!(check_in(&folder, within, args).status, 0);
        std::fs::read_to_string(folder.path().join("ci/accepted")).unwrap()
    };
    let first = write("", "--write-baseline ci/accepted .");
    insta::assert_snapshot!(first);
    folder.write("src/a b.ms", "print(0);\n\n    x  =  1;\n");
    assert_eq!(write("src", "--write-baseline ../ci/accepted c.ms ."), first);
    assert!(found_in(&folder, "src", "--baseline ../ci/accepted .").is_empty());

    folder.write("src/c.ms", DEAD.repeat(2));
    folder.write("src/new.ms", DEAD);
    let new = found(&folder, "--baseline ci/accepted src");
    assert_eq!(new, ["src/c.ms:2 dead-store", "src/new.ms:1 dead-store"]);
}

#[test]
fn a_new_baseline_keeps_what_was_accepted_in_a_file_that_cannot_be_analysed() {
    let folder = Folder::with(&[("broken é.ms", BOTH), ("mended.ms", DEAD), ("same.ms", DEAD)]);
    let read = || std::fs::read_to_string(folder.path().join("accepted")).unwrap();
    folder.run("check --write-baseline accepted .");
    folder.write("accepted", read() + "<<<<<<< HEAD\n");
    folder.write("broken é.ms", "x = ;");
    folder.write("mended.ms", "");
    let output = folder.run("check --write-baseline accepted .");
    assert!(output.status == 2 && output.stderr.contains("3 findings, with 2 kept"), "{output:?}");

    folder.write("broken é.ms", BOTH);
    folder.write("mended.ms", DEAD);
    assert_eq!(found(&folder, "--baseline accepted ."), ["mended.ms:1 dead-store"]);
}

#[test]
fn a_bad_baseline_is_an_error_and_no_file_is_lost() {
    let good = "semflow baseline, version 1\na.ms dead-store 0123456789abcdef:1\n";
    let folder = Folder::with(&[
        ("a.ms", DEAD),
        ("good", good),
        ("later", "semflow baseline, version 2\n"),
        ("merged", &format!("{good}<<<<<<< HEAD\n")),
    ]);
    for (args, hint) in [
        ("--baseline missing a.ms", "--write-baseline"),
        ("--baseline later a.ms", "version 2"),
        ("--baseline merged a.ms", "merged:3:1"),
        ("--baseline a.ms a.ms", "no baseline"),
        ("--write-baseline a.ms .", "will not replace"),
        ("--write-baseline good missing.ms", "not written"),
        ("--write-baseline no/such a.ms", "cannot write"),
    ] {
        let output = folder.run(&format!("check {args}"));
        assert!(output.status == 2 && output.stderr.contains(hint), "{output:?}");
    }
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!([read("a.ms"), read("good")], [DEAD, good]);
}
