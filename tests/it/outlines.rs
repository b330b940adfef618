//! `--outline`. `cargo xtask python` also holds outlines against CPython's library and its runs.

use std::collections::BTreeSet;

use serde_json::json;

use crate::outline_runs::runs_follow_outlines;
use crate::properties;
use crate::support::{Folder, analyze};

/// The text of the outlines of a file, which is the same in both modes.
fn outlines(args: &str, name: &str, source: &str) -> String {
    let folder = Folder::with(&[
        (name, source),
        ("fling.sem", include_str!("../../examples/fling/fling.sem")),
        ("sift.sem", include_str!("../../examples/sift/sift.sem")),
    ]);
    let [compiled, interpreted] = ["compiled", "interpreted"]
        .map(|mode| folder.run(&format!("{args} cfg --outline --mode {mode} {name}")).stdout);
    // The modes may number the copies of a `finally` in different orders.
    let unnumbered = |text: &str| {
        text.replace(char::is_numeric, "").lines().map(str::to_owned).collect::<BTreeSet<_>>()
    };
    assert_eq!(unnumbered(&compiled), unnumbered(&interpreted));
    compiled
}

#[cfg(feature = "python")]
#[test]
fn python() {
    insta::assert_snapshot!(outlines("", "a.py", include_str!("../outlines/ways.py")));
}

#[cfg(feature = "lua")]
#[test]
fn lua() {
    insta::assert_snapshot!(outlines("", "a.lua", include_str!("../outlines/ways.lua")));
}

#[test]
fn languages_in_one_file() {
    let fling = include_str!("../../examples/fling/tour.fling");
    let sift = include_str!("../../examples/sift/tour.sift");
    let fling = outlines("--semantics fling.sem", "a.fling", fling);
    insta::assert_snapshot!(fling + &outlines("--semantics sift.sem", "a.sift", sift));
}

#[test]
fn a_language_with_no_statements() {
    let source = "let var n := 0 in\nfor i := 1 to 9 do (\nif i > 3 & n then break;\nn := if i then 1 else 2)\nend";
    insta::assert_snapshot!(outlines("", "a.tig", source));
}

#[test]
fn runs_follow_their_outlines() {
    for (language, programs) in [
        (semflow::languages::imp(), properties::imp()),
        (semflow::languages::mitscript(), properties::mitscript()),
        (semflow::languages::tiger(), properties::tiger()),
    ] {
        runs_follow_outlines(env!("CARGO_BIN_EXE_analyze"), &language, programs);
    }
}

#[test]
fn json_has_the_shape_of_any_graph_whichever_graph_is_asked_for() {
    let run = |args| analyze(args, "a.imp", "while x do skip");
    let report = run("cfg --outline --format json").json();
    let function = &report["files"][0]["functions"][0];
    let span = json!({"line": 1, "column": 1, "end_line": 1, "end_column": 11});
    let head = json!({"id": 1, "role": "enter", "construct": "While", "span": span, "effects": []});
    assert_eq!([&function["nodes"][1], &function["exit"]], [&head, &json!(3)]);
    assert_eq!(function["edges"][1], json!({"from": 1, "to": 2, "label": "true"}));
    assert_eq!(run("cfg --outline --graph block --format json").json(), report);
    assert_eq!(
        run("cfg --outline --format summary").stdout,
        "1 file, 1 function: 4 nodes, 4 edges\n"
    );
}

const FAULTY: &str = "f = fun(n) {
  step = 2;
  spare = 1;
  quiet = 1; // semflow: allow(dead-store)
  return n + step;
  print(n);
};
print(f);";

#[test]
fn facts_and_findings_show_in_every_picture() {
    for format in ["svg", "dot", "mermaid", "html"] {
        let run = |pass| analyze(&format!("{pass} --outline --format {format}"), "a.ms", FAULTY);
        let (facts, findings) = (run("constprop").stdout, run("check"));
        assert_eq!((findings.status, findings.stderr.as_str()), (1, ""));
        assert!(facts.matches("step = 2").count() >= 2, "{facts}");
        assert_eq!(facts.contains("add("), format == "html", "only the page has the exact graph");
        let count = |rule| {
            [":", "#58;"].map(|end| findings.stdout.matches(&format!("{rule}{end}")).count())
        };
        for rule in ["dead-store", "unreachable-code"] {
            assert_eq!(count(rule).iter().sum::<usize>(), 1, "{rule}: {}", findings.stdout);
        }
    }
    let live = analyze("liveness --outline --format dot", "a.ms", FAULTY).stdout;
    assert!(live.contains(r"{n, step, shared variables}\lreturn n + step;\l"), "{live}");
}

#[test]
fn a_pass_without_a_picture_says_that_it_has_no_outline() {
    let [with, without] = ["check --outline", "check"].map(|args| analyze(args, "a.ms", FAULTY));
    assert_eq!(with.stdout, without.stdout);
    assert!(with.stderr.starts_with("note: `--outline`"), "{with:?}");
}

#[test]
fn deep_and_long_code_is_outlined() {
    let deep = format!("{}x = 1;{}", "if (x) {".repeat(3000), "}".repeat(3000));
    let long = format!("x = {}1;", "1 + ".repeat(50_000));
    for (source, counts) in [(deep, "3003 nodes, 6002 edges"), (long, "3 nodes, 2 edges")] {
        let output = analyze("cfg --outline --format summary", "a.ms", source);
        assert!(output.stdout.contains(counts), "{output:?}");
    }
}
