//! `analyze test` passes what is right, and says what is wrong with the rest.

use semflow::cfg::{Action, Cfg};
use semflow::pass::{Claim, Pass, Report, Rule};
use semflow::{Analyze, Diagnostic};

use crate::support::{Folder, analyze};

#[test]
fn what_is_expected_passes() {
    for (name, source) in [
        (
            "a.ms",
            "// test: constprop\nx = \"a, b\"; p = {k: 2; u: input();};\n// expect: x = \"a, b\"\n// expect: p.k = 2, p.u is unknown\nprint(x + p.k + p.u);",
        ),
        (
            "a.ms",
            "// test: check\n// test: liveness\nx = 1; x = 2; // expect: dead-store, dead-store \"`x`\", x is dead",
        ),
        ("a.ms", "// test: check\nprint(\"// expect: dead-store\"); // as we expect: nothing"),
        (
            "a.imp",
            "// test: run\n// test: run --machine sos\n// input: 4\nx := read();\nprint(x + 1) // prints: 5",
        ),
        (
            "a.ms",
            "// test: run\nprint(\"\"); // prints:\nprint(\" a\"); // prints:  a\nprint(1 / 0); // fails: zero\n// prints: IllegalArithmeticException",
        ),
        (
            "a.tig",
            "/* test: constprop */ /* test: verify */\nlet var x := 2 in printi(x) /* expect: x = 2 */ end",
        ),
    ] {
        let output = analyze("test --every-graph", name, source);
        let tests = source.matches("test:").count();
        assert_eq!(output.status, 0, "{source}\n{}{}", output.stdout, output.stderr);
        assert!(output.stdout.starts_with(&format!("{tests} test")), "{output:?}");
    }
}

#[test]
fn each_way_to_be_wrong_fails_and_is_named() {
    for (command, code, said) in [
        ("constprop", "x = 1; print(x); // expect: x = 2", "but found `x = 1`"),
        ("constprop", "x = 1; print(x); x = 2; print(x); // expect: x = 1", "but found `x = 2`"),
        ("constprop", "x = 1; print(x); // expect: y is unknown", "nothing is said of `y`"),
        ("constprop", "x = 1; print(x); // expect: x.y is unknown", "nothing is said of `x.y`"),
        ("constprop", "p = {k: 1;}; print(p.k); // expect: p.k is unknown", "found `p.k = 1`"),
        ("constprop", "print(1); // expect: x = 1", "nothing is said of `x`"),
        ("constprop", "x = 1; // expect: dead-store", "add the comment `test: check`"),
        ("check", "x = 1;", "`dead-store` is reported, but not expected"),
        ("check", "x = 1; y = 1; // expect: dead-store", "`dead-store` is reported, but not"),
        ("check", "print(1); // expect: dead-store", "but it is not reported"),
        ("check", "x = 1; // expect: dead-store \"`y`\"", "the message of `dead-store` is"),
        ("check", "print(1); // expect: deadstore", "did you mean `dead-store`?"),
        ("check", "print(1); // expect: x equals 1", "neither a fact nor a rule"),
        ("check", "print(1); // prints: 1", "add the comment `test: run`"),
        ("check", "print(", "expected"),
        ("run", "print(1); // prints: 2", "but the run printed `1`"),
        ("run", "print(1);", "printed `1`, which is not expected"),
        ("run", "x = 1; // prints: 2", "printed no more"),
        ("run", "x = 1 / 0;", "the run failed"),
        ("run", "x = 1 / 0; // fails: no such field", "failed in another way"),
        ("run", "x = 1; // fails:", "did not fail"),
        ("run --max-steps 100", "while (true) { x = 1; }", "cut off"),
        ("chek", "", "did you mean `check`?"),
        ("", "", "a test cannot run"),
        ("check --rule none", "", "invalid value 'none'"),
        ("check b.ms", "", "a test names no paths"),
        ("check --lang imp", "", "given to `analyze test` itself"),
        ("check --write-baseline b", "", "takes no baseline"),
    ] {
        let output = analyze("test", "a.ms", format!("// test: {command}\n{code}"));
        assert_eq!(output.status, 1, "{command} {code}: {output:?}");
        assert!(output.stdout.contains(said), "{command} {code}: {}", output.stdout);
        assert!(output.stdout.ends_with(", 1 failed\n"), "{}", output.stdout);
    }
}

#[test]
fn nothing_passes_for_want_of_a_test() {
    let folder =
        Folder::with(&[("plain/a.ms", "x = 1;"), ("b.ms", "x = 1; // expect: dead-store")]);
    let output = folder.run("test plain");
    assert!(output.status == 2 && output.stderr.contains("plain has no test"), "{output:?}");
    assert_eq!([folder.run("test b.ms").status, folder.run("test c.ms").status], [1, 1]);
}

#[test]
fn a_test_has_the_settings_of_its_own_folder() {
    let folder = Folder::with(&[
        ("quiet/semflow.toml", "ignore = ['dead-store']"),
        ("quiet/a.ms", "// test: check\nx = 1;"),
        ("loud/a.ms", "// test: check\nx = 1; // expect: dead-store"),
    ]);
    assert_eq!(folder.run("test .").stdout, "2 tests passed, 0 failed\n");
    assert!(folder.run("test --no-config .").stdout.ends_with("1 test passed, 1 failed\n"));
}

#[cfg(feature = "python")]
#[test]
fn a_folder_is_tested_with_the_comments_of_all_its_files() {
    let folder = Folder::with(&[
        ("p/main.py", "# test folder: constprop --world closed\nimport lib\nlib.show(3)"),
        ("p/lib.py", "def show(n):\n    print(n)  # expect: n = 3"),
    ]);
    for path in ["p", "p/main.py"] {
        assert_eq!(folder.run(&format!("test {path}")).stdout, "1 test passed, 0 failed\n");
    }
    folder.write("p/lib.py", "def show(n):\n    print(n)  # expect: n = 4");
    for path in ["p", "p/main.py"] {
        assert!(folder.run(&format!("test {path}")).stdout.contains("found `n = 3`"));
    }
}

#[test]
fn a_language_in_one_file_is_tested() {
    let demo = include_str!("../../examples/pebble/demo.pebble");
    let folder = Folder::with(&[("pebble.sem", include_str!("../../examples/pebble/pebble.sem"))]);
    for (printed, status) in [(8, 0), (9, 1)] {
        folder.write("a.pebble", format!("// test: run\n// prints: {printed}\n{demo}"));
        assert_eq!(folder.run("--semantics pebble.sem test .").status, status);
    }
}

/// It takes the name of the command, describes each read, and has a rule that it does not declare.
struct Reads;

impl Pass for Reads {
    fn name(&self) -> &'static str {
        "test"
    }

    fn description(&self) -> &'static str {
        "A user's pass"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        for effect in cfg.all_effects() {
            if let Action::Read { name, .. } = effect.action {
                let finding = Diagnostic::at(cfg.program().tree().span(name), "a read");
                report.fact(name, Claim::Described("in [0, 9]".into()));
                report.finding(Rule::new("read", ""), name, finding);
            }
        }
        Ok(())
    }
}

#[test]
fn a_users_pass_is_tested_by_a_function() {
    let test = |expected: &str| {
        let source = format!("// test: test\nx := 1; y := x // expect: {expected}");
        Analyze::standard().pass(Reads).test([Folder::with(&[("a.imp", source)]).path()])
    };
    test("x is in [0, 9], read").unwrap();
    let report = format!("{:?}", test("x is small, read").unwrap_err());
    assert!(report.contains("but found `x is in [0, 9]`\n"), "{report}");
}

#[test]
fn the_manuals_first_example_passes() {
    let page = include_str!("../../docs/testing.md").replace("\r\n", "\n");
    let example = page.split("```").nth(1).unwrap().split_once('\n').unwrap().1;
    assert!(page.contains(&analyze("test", "price.ms", example).stdout));
    let wrong = analyze("test", "price.ms", example.replacen("price = 40", "price = 41", 1)).stdout;
    assert!(wrong.lines().all(|line| page.contains(line.trim_end())), "{wrong}");
}
