//! What programs do when they are run.

use crate::support::{Folder, analyze};

/// Runs on all three machines, which must print `output` and end with `status`.
fn assert_run(name: &str, source: &str, input: &str, output: &str, status: i32) {
    for machine in ["am", "pam", "sos"] {
        let run = Folder::with(&[(name, source)])
            .run_with_input(&format!("run --machine {machine} {name}"), input);
        assert_eq!((run.stdout.as_str(), run.status), (output, status), "{source}\n{}", run.stderr);
        assert_eq!(
            run.stderr.contains(&format!("{name}:")),
            status != 0,
            "an error is located: {}",
            run.stderr
        );
    }
}

#[test]
fn imp() {
    assert_run(
        "a.imp",
        "n := read() + read(); while 0 < n do { print(n); print(\" \"); n := n + read() };",
        "1 1\n\n-1 -5",
        "2 1 ",
        0,
    );
    assert_run("a.imp", "print(1 < 2); print(x)", "", "true", 1);
    assert_run("a.imp", "if 1 then skip else skip", "", "", 1);
}

#[test]
fn mitscript_values() {
    let cases = [
        (
            "r = {b: 1; a: {};}; r[2] = print; r.c = r.missing; print(r);",
            "{2:FUNCTION a:{} b:1 c:None }",
        ),
        ("r = {}; r[{x: true;}] = 1; print(r[\"{x:true }\"]);", "1"),
        (
            "a = fun(x) { return x; }; b = fun(x) { return x; }; c = fun(y) { return y; }; print((a == b) + \" \" + (a == c));",
            "true false",
        ),
        ("make = fun() { return fun() {}; }; print(make() == make());", "false"),
        (
            "print(({} == {}) + \" \" + (print == print) + \" \" + (None == None) + \" \" + (0 == false));",
            "false true true false",
        ),
        ("f = fun() { print(\"f\"); return true; }; x = true | f(); x = false & f();", "f\nf"),
        ("log = fun(v) { print(v); return {}; }; t = {r: {};}; t.r[log(1)] = log(2);", "1\n2"),
        (
            "x = 1; f = fun() { x = 2; g = fun() { global x; h = fun() { return x; }; return h(); }; return g(); }; print(f());",
            "1",
        ),
        ("print(intcast(input()) + 1); return 0; print(2);", "-41"),
        ("f = fun() {}; print(f());", "None"),
    ];
    for (source, output) in cases {
        assert_run("a.ms", source, "-42\r\n", &format!("{output}\n"), 0);
    }
}

#[test]
fn mitscript_errors() {
    let cases = [
        ("print(x);", "UninitializedVariable"),
        ("x = 1 + true;", "IllegalCast"),
        ("while (0) {}", "IllegalCast"),
        ("x = 1; x.y = 2;", "IllegalCast"),
        ("x = 1; x();", "IllegalCast"),
        ("x = intcast(\"one\");", "IllegalCast"),
        ("x = 1 / 0;", "IllegalArithmetic"),
        ("print(1, 2);", "Runtime"),
        ("f = fun(a) {}; f();", "Runtime"),
    ];
    for (source, exception) in cases {
        assert_run(
            "a.ms",
            &format!("print(0); {source}"),
            "",
            &format!("0\n{exception}Exception\n"),
            1,
        );
    }
}

#[test]
fn tiger() {
    let cases = [
        ("for i := 2147483646 to 2147483647 do printi(i - 2147483640)", "67"),
        (
            "let var i := 2 var high := 3 in for i := i to high do (high := 9; printi(i)); printi(i) end",
            "232",
        ),
        ("while 1 do (for i := 1 to (break; 2) do print(\"a\"); print(\"b\"))", ""),
        ("/* a /* nested */ comment */ print(\"\\065\\^I\\\"\\\\\\  \n \\z\")", "A\t\"\\z"),
        (
            "let function even(n: int): int = n = 0 | odd(n - 1) function odd(n: int): int = n <> 0 & even(n - 1) in printi(even(10)) end",
            "1",
        ),
        (
            "let type p = {x: int} type ps = array of p var a := ps[2] of p{x = 1} in a[0].x := 5; printi(a[1].x); printi(a[0] <> nil) end",
            "51",
        ),
        (
            "(print(substring(concat(getchar(), \"bc\"), 0, 2)); printi(ord(getchar())); printi(\"a\" < \"b\"); exit(0); print(\"no\"))",
            "ab-11",
        ),
        ("printi(-7 / 2 * 2 + size(chr(200)))", "-5"),
    ];
    for (source, output) in cases {
        assert_run("a.tig", source, "a", output, 0);
    }
    let ill = [
        "x + 1",
        "x := 1",
        "f()",
        "if \"a\" then ()",
        "1 + \"a\"",
        "nil.x",
        "let var a := t[1] of 0 in a[1] end",
        "break",
        "exit(3)",
    ];
    for source in ill {
        assert_run("a.tig", &source.replace("nil.x", "let var r := nil in r.x end"), "", "", 1);
        assert_eq!(analyze("constprop", "a.tig", source.replace("nil.x", "r.x")).status, 0);
    }
}

#[test]
fn syntax_errors_say_what_was_expected_and_where() {
    let cases = [
        ("a.ms", "x = 1\ny = 2;", "2:1", "expected `;`"),
        ("a.ms", "x = 1 == !y;", "1:10", "expected an expression"),
        ("a.ms", "f()();", "1:4", "expected `;`"),
        ("a.ms", "if (x) {} else if (y) {}", "1:16", "expected `{`"),
        ("a.ms", "x = \"a\\qb\";", "1:7", "escape"),
        ("a.ms", "x = \"open;", "1:5", "not closed"),
        ("a.ms", "while (x) {\n", "1:12", "found the end of the file"),
        ("a.tig", "1 < 2 < 3", "1:7", "do not chain"),
        ("a.tig", "1 /* /* */", "1:3", "not closed"),
        ("a.tig", "\"\\256\"", "1:2", "escape"),
        ("a.imp", "x := 1;; skip", "1:8", "expected a statement"),
    ];
    for (name, source, place, message) in cases {
        let output = analyze("cfg", name, source);
        assert!(
            output.status == 2
                && output.stderr.contains(&format!("{name}:{place}"))
                && output.stderr.contains(message),
            "{output:?}"
        );
    }
}

#[test]
fn runs_that_would_exhaust_the_machine_end_with_an_error() {
    let cases = [
        ("a.ms", "f = fun() { return 1 + f(); }; f();", "limit of 200,000"),
        ("a.ms", "s = \"ab\"; while (true) { s = s + s; }", "limit of 64 MiB"),
        ("a.ms", "r = {}; r.self = r; print(r);", "holds itself"),
        ("a.tig", "row[2000000000] of 0", "heap cells"),
    ];
    for (name, source, message) in cases {
        let output = analyze("run", name, source);
        assert!(output.status == 1 && output.stderr.contains(message), "{output:?}");
    }
    let cut = analyze("run --max-steps 100", "a.imp", "while true do print(1)");
    assert!(
        cut.status == 1 && cut.stdout.starts_with("111") && cut.stderr.contains("100 steps"),
        "{cut:?}"
    );
}

#[test]
fn long_strings_count_as_steps() {
    let doubling = "s = \"a\"; i = 0; while (i < 24) { s = s + s; i = i + 1; } while (true) { t = s + 1; print(1); }";
    let nesting = "r = {}; i = 0; while (i < 18) { r = {a: r; b: r;}; i = i + 1; } while (true) { t = r[r]; print(1); }";
    for source in [doubling, nesting] {
        let output = analyze("run --max-steps 1000000", "a.ms", source);
        assert!(
            output.stderr.contains("after 1000000 steps") && output.stdout.len() < 100,
            "{output:?}"
        );
    }
}
