//! Files as people save them, and files that are far too large or deep.

use crate::support::{Folder, analyze};

const SAMPLES: [(&str, &str, &str); 5] = [
    ("constprop --format json", "a.imp", "// é\nx := \"é\";\n\tprint(x)\n"),
    ("constprop --format json", "a.ms", "// é\nx = \"é\";\n\tprint(x);\n"),
    ("constprop --format json", "a.tig", "/* é */\nlet var x := \"é\"\n\tin print(x) end\n"),
    ("constprop --format json", "a.lua", "-- é\nlocal é, x = 1, [[\na]]\n\tprint(é, x)\n"),
    ("show rules --semantics", "a.sem", "// é\nsort Exp = Word\n\trule word Word ~> \"é\"\n"),
];

#[test]
fn encodings_and_line_ends_change_nothing() {
    for (args, name, text) in SAMPLES {
        let clean = analyze(args, name, text);
        assert!(clean.status == 0 && clean.stdout.contains("\"é\""), "{clean:?}");
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
        };
        let variants: [Vec<u8>; 7] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            text.chars().map(|c| c as u8).collect(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for variant in variants {
            assert_eq!(analyze(args, name, variant).stdout, clean.stdout);
        }
        assert_eq!(analyze(args, name, "").status, 0);
        let binary = analyze(args, name, b"\x7fELF\x02\x01\0\0\xff\xfe");
        assert!(binary.status == 2 && binary.stderr.contains("binary file"), "{binary:?}");
    }
}

#[test]
fn a_file_over_the_size_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ms");
    std::fs::File::create(&path).unwrap().set_len((256 << 20) + 1).unwrap();
    assert!(semflow::Source::open(path).unwrap_err().message().contains("256 MiB"));
}

#[test]
fn a_tree_over_its_limit_costs_only_its_own_file() {
    // Each statement is four nodes, so the limit is passed long before the syntax error.
    let huge = "x=x;\n".repeat(semflow::limits::TREE_NODES / 4 + 10) + "x = ;";
    let folder = Folder::with(&[("a.ms", &*huge), ("b.lua", "local x = 1")]);
    let files = folder.run("check --format json a.ms b.lua").json()["files"].take();
    let error = &files[0]["errors"][0];
    assert!(error["message"].as_str().unwrap().ends_with("000,000 nodes"), "{error}");
    assert_eq!(error["span"]["line"], semflow::limits::TREE_NODES / 4 + 1);
    assert_eq!(files[1]["findings"][0]["rule"], "dead-store");
}

#[cfg(all(feature = "python", target_os = "linux"))]
#[test]
fn a_huge_python_list_is_refused_before_it_takes_the_memory() {
    let huge = format!("x = [{}]", "1,".repeat(19_000_000));
    let folder = Folder::with(&[("a.py", &*huge), ("b.ms", "x = 1;")]);
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", "ulimit -v 1000000 && exec \"$0\" check --jobs 1 --format json ."]);
    capped.arg(env!("CARGO_BIN_EXE_analyze")).current_dir(folder.path());
    let files = crate::support::Output::from(capped.output().unwrap()).json()["files"].take();
    assert!(files[0]["errors"][0]["message"].as_str().unwrap().ends_with("10,000,000 tokens"));
    assert_eq!(files[1]["findings"][0]["rule"], "dead-store");
}

#[cfg(feature = "python")]
#[test]
fn a_python_file_is_read_in_the_encoding_that_it_names_or_not_at_all() {
    let japanese = b"# coding: iso-2022-jp\nx = '\x1b$BI=\x1b(B'\ny = x == '\\u8868'\n";
    let facts =
        analyze("constprop --format json", "a.py", japanese).json()["files"][0]["facts"].take();
    assert!(facts.as_array().unwrap().iter().all(|fact| fact["state"] == "unknown"), "{facts}");
    let program = semflow::languages::python().load(semflow::Source::decode("a", japanese.into()));
    assert!(program.unwrap().source().text().contains("'表'"));

    let output = analyze("check --format concise", "a.py", "# coding: utf-7\nx = '+AGE-'\n");
    assert_eq!(output.stderr, "a.py:1:11: error: the encoding `utf-7` cannot be read\n");
}

/// Each is what goes before, inside and after a nest.
const NESTS: &[(&str, [&str; 5])] = &[
    ("a.ms", ["x = ", "(", "1", ")", ";"]),
    ("a.ms", ["", "if (x) {", "", "}", ""]),
    ("a.ms", ["", "f = fun() {", "", "};", ""]),
    ("a.ms", ["x = ", "-", "1", "", ";"]),
    ("a.imp", ["", "while x do {", "skip", "}", ""]),
    ("a.tig", ["", "let var x := 1 in ", "x", " end", ""]),
    ("a.tig", ["", "for i := 1 to 2 do (", "break", ")", ""]),
    ("a.tig", ["", "f(", "1", ")", ""]),
    #[cfg(feature = "python")]
    ("a.py", ["x = ", "[", "1", "]", ""]),
    #[cfg(feature = "python")]
    ("a.py", ["x = ", "not ", "y", "", ""]),
    #[cfg(feature = "python")]
    ("a.py", ["x = ", "lambda: ", "1", "", ""]),
    #[cfg(feature = "lua")]
    ("a.lua", ["x = ", "(", "1", ")", ""]),
    #[cfg(feature = "lua")]
    ("a.lua", ["", "do ", "", "end ", ""]),
];

#[test]
fn nesting_works_up_to_its_limit_on_worker_threads() {
    for &(name, [before, open, inside, close, after]) in NESTS {
        let nest =
            |depth| [before, &open.repeat(depth), inside, &close.repeat(depth), after].concat();
        for mode in ["compiled", "interpreted"] {
            let within = analyze(
                &format!("check --jobs 2 --format summary --mode {mode}"),
                name,
                nest(10_000),
            );
            assert!(within.status < 2, "{open}: {}", within.stderr);
        }
        let beyond = analyze("check --jobs 2", name, nest(10_001));
        assert!(
            beyond.status == 2 && beyond.stderr.contains("10,000 levels"),
            "{open}: {}",
            beyond.stderr
        );
    }
    let term =
        format!("sort A = A(a: A) rule a A(x) ~> {}x{}", "A(".repeat(100_000), ")".repeat(100_000));
    assert!(analyze("show rules --semantics", "a.sem", term).stderr.contains("limit"));
}

#[test]
fn long_chains_are_no_nesting() {
    let chains = [
        ("a.ms", format!("x = 0{}; print(x);", " + 1".repeat(50_000)), "50000\n"),
        ("a.imp", format!("x := 7; {}print(x)", "if false then skip else ".repeat(30_000)), "7"),
        (
            "a.tig",
            format!("let var x := {}7 in printi(x) end", "if 0 then 1 else ".repeat(30_000)),
            "7",
        ),
        ("a.ms", format!("x = 0;{} print(x);", "x = x + 1;".repeat(50_000)), "50000\n"),
    ];
    for (name, source, output) in chains {
        let facts =
            analyze("constprop --jobs 2 --format json", name, &source).json()["files"][0]["facts"]
                .take();
        assert_eq!(facts.as_array().unwrap().last().unwrap()["value"].to_string(), output.trim());
        assert_eq!(analyze("run", name, &source).stdout, output);
    }
}

#[test]
fn a_string_that_doubles_is_given_up_on() {
    let source = format!("s = \"()\";\n{}print(s);", "s = s + s;\n".repeat(60));
    let facts =
        analyze("constprop --format json", "a.ms", &source).json()["files"][0]["facts"].take();
    assert_eq!((&facts[2]["value"], &facts[121]["state"]), (&"()()".into(), &"unknown".into()));
    assert_eq!(analyze("parens", "a.ms", &source).status, 0);
}

#[test]
fn one_bad_file_costs_only_its_own_results() {
    let folder = Folder::with(&[
        ("src/a.ms", "x = 1; print(x);"),
        ("src/b.ms", "x = ;"),
        ("src/c.tig", "let var y := 2 in y end"),
    ]);
    let output = folder.run("constprop --format json src missing.ms");
    let files = output.json()["files"].take();
    assert_eq!(output.status, 2);
    assert_eq!(
        (&files[0]["facts"][1]["value"], &files[2]["facts"][0]["value"]),
        (&1.into(), &2.into())
    );
    assert_eq!(
        (&files[1]["errors"][0]["span"]["column"], &files[1]["facts"]),
        (&5.into(), &serde_json::json!([]))
    );
    assert!(files[3]["errors"][0]["message"].as_str().unwrap().contains("cannot read"));
}
