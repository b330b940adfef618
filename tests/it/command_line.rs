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
        json!({"version": 1, "files": [{"path": "a.imp", "language": "imp", "facts": [fact], "findings": []}]})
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

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[
        ("a.imp", "while true do print(1)".to_owned()),
        ("b.imp", "x := 1;".repeat(5000)),
    ]);
    for args in ["run a.imp", "cfg b.imp", "cfg --format json --jobs 2 ."] {
        let mut child = folder.command(args).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{args}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_commands() {
    let folder = Folder::with(&[("empty", "")]);
    assert!(folder.run("--help").stdout.contains("analyze check src/"));
    assert!(folder.run("completions bash").stdout.contains("constprop"));
}
