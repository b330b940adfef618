//! Options, paths, exit statuses, and the text and JSON that scripts rely on.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Folder, analyze};

#[test]
fn constprop_labels_the_source() {
    assert_snapshot!(
        analyze("constprop", "a.ms", "a = None;\nb = \"é\" + a;\n\tprint(b + input() + a);\n")
            .stdout
    );
}

#[test]
fn findings_have_a_second_label() {
    assert_snapshot!(analyze("check", "a.ms", "x = 1;\nx = 2;\nreturn x;\nprint(x);\n").stdout);
}

#[test]
fn json_has_the_documented_shape() {
    let span = |column: u32, end_column: u32| json!({"line": 1, "column": column, "end_line": 1, "end_column": end_column});
    let facts = analyze("constprop --format json", "a.imp", "x := \"é\"; print(x)").json();
    let fact = json!({"span": span(17, 18), "variable": "x", "state": "constant", "value": "é"});
    assert_eq!(
        facts,
        json!({"version": 1, "world": "open", "files": [{"path": "a.imp", "language": "imp", "facts": [fact], "findings": []}]})
    );

    let graph = analyze("cfg --graph stmt --format json", "a.imp", "x := 5").json();
    let write = json!({"kind": "write", "span": span(1, 2), "primitive": "store", "variable": "x", "args": [{"constant": 5}]});
    let node = |id, role, construct, effects| json!({"id": id, "role": role, "construct": construct, "span": span(1, 7), "effects": effects});
    let function = json!({
        "name": "<main>", "span": span(1, 7), "entry": 0, "exit": 2,
        "nodes": [node(0, "enter", "Block", vec![]), node(1, "enter", "Assign", vec![write]), node(2, "exit", "Block", vec![])],
        "edges": [{"from": 0, "to": 1, "label": null}, {"from": 1, "to": 2, "label": null}],
    });
    assert_eq!(
        graph,
        json!({"version": 1, "files": [{"path": "a.imp", "language": "imp", "functions": [function]}]})
    );
}

#[test]
fn lang_stands_anywhere_and_names_the_language_of_standard_input() {
    let folder = Folder::with(&[("notes.txt", "print(2)")]);
    assert_eq!(folder.run_with_input("--lang imp run -", "print(1)").stdout, "1");
    assert_eq!(folder.run("run notes.txt --lang imp").stdout, "2");
    for args in ["run -", "check notes.txt"] {
        let output = folder.run(args);
        assert!(output.status == 2 && output.stderr.contains("--lang"), "{output:?}");
    }
}

#[test]
fn folders_honour_gitignore_and_come_in_a_fixed_order() {
    let slow = "x = 1; print(x);\n".repeat(5000);
    let files = [
        ("a.ms", &*slow),
        ("b/c.mit", ""),
        ("b/d.imp", ""),
        ("built/e.ms", "!"),
        ("notes.txt", "!"),
        (".gitignore", "built/"),
    ];
    let folder = Folder::with(&files);
    let (alone, together) = (
        folder.run("constprop --format json --jobs 1 ."),
        folder.run("constprop --format json --jobs 4 ."),
    );
    let paths: Vec<_> = alone.json()["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file["path"].as_str().unwrap().replace('\\', "/"))
        .collect();
    assert_eq!(paths, ["./a.ms", "./b/c.mit", "./b/d.imp"]);
    assert_eq!((alone.status, alone.stdout), (0, together.stdout));
    assert!(folder.run("cfg --lang imp --format summary .").stdout.starts_with("1 file,"));
}

/// The paths that `check` analyses, with `/` between their parts.
fn analysed(folder: &Folder, paths: &str) -> Vec<String> {
    let json = folder.run(&format!("check --format json {paths}")).json();
    let files = json["files"].as_array().unwrap().iter();
    files.map(|file| file["path"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn no_ignore_file_above_a_repository_reaches_into_it() {
    let folder = Folder::with(&[
        (".gitignore", "a.ms\n{"),
        (".ignore", "a.ms"),
        ("loose/a.ms", ""),
        ("loose/b.ms", ""),
        ("repo/.gitignore", "b.ms"),
        ("repo/src/a.ms", ""),
        ("repo/src/b.ms", ""),
        ("repo/src/inner/b.ms", ""),
    ]);
    folder.git("init repo");
    folder.git("init repo/src/inner");
    for path in ["repo", "repo/src"] {
        assert_eq!(analysed(&folder, path), ["repo/src/a.ms", "repo/src/inner/b.ms"]);
    }
    assert_eq!(analysed(&folder, "loose"), ["loose/b.ms"]);
    assert_eq!(
        analysed(&folder, "."),
        ["./loose/b.ms", "./repo/src/a.ms", "./repo/src/inner/b.ms"]
    );
}

#[test]
fn a_tracked_file_is_never_ignored() {
    let files = ["a.ms", "built/.hidden.ms", "built/gone.ms", "built/new.ms", "built/é.ms", "c.ms"];
    let folder = Folder::with(&files.map(|name| (name, "")));
    folder.git("init");
    folder.git("add built/.hidden.ms built/gone.ms built/é.ms");
    std::fs::write(folder.path().join(".gitignore"), "built/").unwrap();
    std::fs::remove_file(folder.path().join("built/gone.ms")).unwrap();
    assert_eq!(analysed(&folder, "."), ["./a.ms", "./built/é.ms", "./c.ms"]);
}

#[test]
fn a_file_that_is_named_in_several_ways_is_analysed_once() {
    let folder = Folder::with(&[("p/src/a.ms", "print(1);"), ("p/src/b.ms", "print(1);")]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("a.ms", folder.path().join("p/src/link.ms")).unwrap();
    let paths = "p/src/b.ms p p/src/a.ms ./p/src/a.ms p/../p/src";
    assert_eq!(analysed(&folder, paths), ["p/src/b.ms", "p/src/a.ms"]);
    assert_eq!(analysed(&folder, "--lang imp - no.imp - ./no.imp"), ["<stdin>", "no.imp"]);
    assert!(folder.run(&format!("verify --format summary {paths}")).stdout.starts_with("2 files"));
}

#[test]
fn streamed_graphs_do_not_depend_on_the_threads() {
    // Enough for several rounds of functions at once, and for a file to wait for its turn.
    let functions: String =
        (0..2500).map(|n| format!("f{n} = fun(a) {{ return a + {n}; }};\n")).collect();
    let long = "x = 1 + 2;\n".repeat(12_000);
    let folder = Folder::with(&[("a.ms", &*functions), ("b.ms", "!"), ("c.ms", &long)]);
    for format in ["text", "json"] {
        let [alone, together] =
            [1, 3].map(|jobs| folder.run(&format!("cfg --format {format} --jobs {jobs} .")));
        assert!(alone.stdout == together.stdout && alone.stderr == together.stderr, "{format}");
        if format == "json" {
            let json = together.json();
            let counts =
                [0, 1, 2].map(|file| json["files"][file]["functions"].as_array().unwrap().len());
            assert_eq!(counts, [2501, 0, 1]);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let long = "x := 1;".repeat(5000);
    let folder = Folder::with(&[("a.imp", &long), ("b.imp", &long)]);
    for args in ["cfg --jobs 1 .", "cfg --jobs 2 ."] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = folder.command(args).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(output.stderr.starts_with(b"error: cannot write"), "{output:?}");
    }
}

#[test]
fn labels_that_lie_far_apart_are_quoted_apart() {
    let source = format!("x = 1;{}x = 2; print(x);", "\n".repeat(1000));
    assert_snapshot!(analyze("check", "a.ms", source).stdout);
}

#[test]
fn parens_puts_no_number_on_what_is_unbounded() {
    for (added, printed, remark) in [
        ("(", "t", "any number may be open after this"),
        ("(", "\"(\" + t + \")\"", "any number may be open after this"),
        (")", "\"((\" + t", "closed before it is opened"),
    ] {
        let source = format!(
            "t = \"\"; while (input() == \"y\") {{ t = t + \"{added}\"; }} u = {printed}; print(u);"
        );
        let [text, dot] = ["text", "dot"]
            .map(|format| analyze(&format!("parens --format {format}"), "a.ms", &source).stdout);
        let state = if added == "(" { "t opens 0 or more" } else { "t opens 0 or fewer" };
        assert!(text.contains(remark) && dot.contains(state), "{text}{dot}");
        assert!(!text.contains("92233") && !dot.contains("92233"), "{text}{dot}");
    }
}

#[test]
fn rule_picks_the_findings_and_so_the_status() {
    let statuses = ["", "--rule dead-store", "--rule unreachable-code", "--rule no-such"]
        .map(|args| analyze(&format!("check {args}"), "a.ms", "x = 1;").status);
    assert_eq!(statuses, [1, 1, 0, 2]);
}

#[test]
fn bad_usage_is_explained() {
    let cases = [
        ("cfg --graph stmt", "block"),
        ("verify --graph stmt", "block"),
        ("cfg --graph expr --track x", "--graph path"),
        ("show rules --semantics", "expected"),
    ];
    for (args, hint) in cases {
        let output = analyze(args, "a.tig", "1");
        assert!(output.status == 2 && output.stderr.contains(hint), "{output:?}");
    }
}

/// The status and standard error of `analyze ARGS` when nobody reads its output.
fn unread(folder: &Folder, args: &str) -> (Option<i32>, String) {
    let (_, closed) = std::io::pipe().unwrap();
    let output = folder.command(args).stdout(closed).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_closed_pipe_stops_an_endless_run_quietly() {
    let folder = Folder::with(&[("a.imp", "while true do print(1)"), ("bad.imp", "!")]);
    assert_eq!(unread(&folder, "run a.imp"), (Some(0), String::new()));
    assert_eq!(unread(&folder, "run a.imp bad.imp").0, Some(2));
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_errors() {
    let folder = Folder::with(&[
        ("clean.ms", "x = 1; print(x);\n".repeat(300)),
        ("finding.ms", "x = 1;".to_owned()),
        ("fails.ms", "print(1); print(1 / 0);".to_owned()),
        ("bad.ms", "!".to_owned()),
    ]);
    let mut cases = vec![
        ("run fails.ms".to_owned(), 1),
        ("verify clean.ms bad.ms".to_owned(), 2),
        ("verify --format json bad.ms".to_owned(), 2),
        ("--lang imp show rules".to_owned(), 0),
        ("--lang imp show patterns --format dot".to_owned(), 0),
        ("completions bash".to_owned(), 0),
        ("cfg clean.ms".to_owned(), 0),
        ("cfg --format json --jobs 2 clean.ms bad.ms".to_owned(), 2),
    ];
    for format in
        ["text", "json", "summary", "concise", "github", "sarif", "dot", "mermaid", "svg", "html"]
    {
        let check = format!("check --graph block --format {format}");
        cases.push((format!("{check} --jobs 1 clean.ms finding.ms"), 1));
        cases.push((format!("{check} --jobs 2 finding.ms bad.ms"), 2));
    }
    for (args, status) in cases {
        assert_eq!(unread(&folder, &args), (Some(status), folder.run(&args).stderr), "{args}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_commands() {
    let folder = Folder::with(&[("empty", "")]);
    assert!(folder.run("--help").stdout.contains("analyze check src/"));
    assert!(folder.run("completions bash").stdout.contains("constprop"));
}
