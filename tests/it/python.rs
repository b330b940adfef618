//! Python through the command. Its facts and default findings are in `tests/cases`.

use crate::support::{Folder, analyze};

/// The line and rule of each finding.
fn findings(args: &str, source: impl AsRef<[u8]>) -> Vec<(u64, String)> {
    let report = analyze(&format!("check {args} --format json"), "a.py", source).json();
    assert!(report["files"][0]["errors"].is_null(), "{report}");
    let found = report["files"][0]["findings"].as_array().unwrap().iter();
    let place = |finding: &serde_json::Value| finding["span"]["line"].as_u64().unwrap();
    found.map(|finding| (place(finding), finding["rule"].as_str().unwrap().to_owned())).collect()
}

/// Whether `maybe-unassigned` suspects the `x` that is returned after `body`.
fn is_suspected(body: &str) -> bool {
    let body = body.replace('\n', "\n    ");
    let source = format!(
        "import contextlib\ndef stop():\n    raise SystemExit\ndef f(a, b):\n    {body}\n    return x\n"
    );
    findings("--rule maybe-unassigned", source)
        .iter()
        .any(|finding| finding.1 == "maybe-unassigned")
}

fn error(source: impl AsRef<[u8]>) -> String {
    let output = analyze("check --format json", "a.py", source);
    assert_eq!(output.status, 2, "{output:?}");
    let error = &output.json()["files"][0]["errors"][0];
    format!("{}: {}", error["span"]["line"], error["message"].as_str().unwrap())
}

#[test]
fn a_path_that_leaves_a_variable_unbound_is_suspected() {
    for body in [
        "for x in a: pass",
        "for x in [*a]: pass",
        "with contextlib.suppress(KeyError): x = a()",
        "try: x = a()\nexcept KeyError: pass",
        "try: x = a()\nexcept* KeyError: pass",
        "match a:\n  case [x]: pass",
        "x = 1\nif a: del x",
        "a or (x := 1)",
        "if a: x = 1\nelse: b()",
    ] {
        assert!(is_suspected(body), "{body}");
    }
}

#[test]
fn a_path_that_is_not_meant_to_be_taken_is_not_suspected() {
    for body in [
        "for x in (1, *a): pass",
        "for x in range(3): pass",
        "with a: x = b()",
        "if a: x = 1\nelse: assert False",
        "if a: x = 1\nelse: stop()",
        "if not (a and (x := b())): return",
        "if a: x = 1\nb()\nif not a: return",
        "y = 1\ntry:\n  x = y\n  a()\nexcept KeyError: pass",
        "try: x = a()\nexcept* KeyError: x = 1\nexcept* OSError: raise",
        "ok = False\nfor y in a:\n  if y: x = y; ok = True; break\nif not ok: return",
        "more = True\nwhile more: x = a(); more = b()",
    ] {
        assert!(!is_suspected(body), "{body}");
    }
}

#[test]
fn noqa_silences_its_line() {
    let source = "def f():\n    a = 1  # noqa\n    b = 1  # type: ignore # noqa: E501, F841\n    \
                  c = 1  # noqa: E501\n    d = '# noqa'\n    e = 1  # semflow: allow(dead-store)\n";
    assert_eq!(findings("", source).iter().map(|finding| finding.0).collect::<Vec<_>>(), [4, 5]);
    assert_eq!(findings("", format!("# ruff: noqa: F841\n{source}")), []);
}

const NEGATED: &str =
    "def f():\n    found = False\n    found = False\n    if not found:\n        print(1)\n";

#[test]
fn a_negated_condition_is_reported_as_it_is_written() {
    for (test, way) in [("not found", true), ("not (not found)", false), ("found", false)] {
        for mode in ["compiled", "interpreted"] {
            let args = format!("check --mode {mode} --format json");
            let report = analyze(&args, "a.py", NEGATED.replace("not found", test)).json();
            let finding = &report["files"][0]["findings"][1];
            assert_eq!(finding["message"], format!("this condition is always {way}"));
            assert_eq!(finding["span"]["column"], 8);
        }
    }
}

#[test]
fn a_baseline_that_points_inside_a_negation_still_accepts_it() {
    let baseline = "semflow baseline, version 1\n\
        a.py constant-condition 88fde33afea7c895:1\n\
        a.py dead-store cfad78984094a353:1\n";
    let folder = Folder::with(&[("a.py", NEGATED), ("accepted", baseline)]);
    assert_eq!(folder.run("check a.py").status, 1);
    assert_eq!(folder.run("check --baseline accepted a.py").status, 0);
}

#[test]
fn booleans_are_spelled_as_in_python() {
    let text =
        analyze("constprop", "a.py", "def f():\n    a, b = True, False\n    return a, b\n").stdout;
    assert!(text.contains("a = True") && text.contains("b = False"), "{text}");
}

#[test]
fn no_advice_removes_what_a_nonlocal_refers_to() {
    let source =
        "def f():\n    x = 0\n    def g():\n        nonlocal x\n        x = 1\n    return g\n";
    let text = analyze("check", "a.py", source).stdout;
    assert!(text.contains("a.py:2:5"), "{text}");
    assert!(!text.split("a.py:5:9").next().unwrap().contains("remove the store"), "{text}");
}

#[test]
fn no_advice_gives_a_name_that_is_in_use() {
    let text = analyze("check", "a.py", "_cache = {}\ndef f():\n    cache = _cache\n").stdout;
    assert!(text.contains("call the variable `_cache_`"), "{text}");
}

#[test]
fn a_cleanup_is_not_blamed_on_an_exit_that_nobody_wrote() {
    let source = "def f():\n    try:\n        return g()\n    finally:\n        pass\n    g()\n";
    let text = analyze("check", "a.py", source).stdout;
    assert!(text.contains("no path goes on past this") && !text.contains("`raise`"), "{text}");
}

#[test]
fn only_the_first_of_very_many_suspects_show_their_paths() {
    let each = |line: fn(usize) -> String| (0..600).map(line).collect::<String>();
    let source = "def f(c):\n".to_owned()
        + &each(|n| format!("    if c({n}):\n        v{n} = 1\n"))
        + &each(|n| format!("    print(v{n})\n"));
    let text = analyze("check --rule maybe-unassigned", "a.py", source).stdout;
    let (with, without) = ("2. this needs its value", "1. this needs its value");
    assert_eq!(text.matches(with).count() + text.matches(without).count(), 600);
    assert!(text.rfind(with).unwrap() < text.find(without).unwrap());
}

#[test]
fn a_replaced_exit_may_return() {
    let source = |first| format!("import sys\n{first}\nsys.exit()\nprint()\n");
    assert_eq!(findings("", source("")), [(4, "unreachable-code".to_owned())]);
    for first in [
        "sys.exit = print",
        "patch('sys.exit')",
        "setattr(sys, 'exit', id)",
        "sys = x",
        "patch('app.sys')",
        "patch.object(sys, attribute='exit')",
        "mock.patch.multiple(sys, exit=id)",
    ] {
        assert_eq!(findings("", source(first)), [], "{first}");
    }
    let declared = |first| format!("def die() -> 'NoReturn': ...\n{first}\ndie()\nprint()\n");
    assert_eq!(findings("", declared("")), [(4, "unreachable-code".to_owned())]);
    assert_eq!(findings("", declared("patch('app.die')")), []);
}

#[test]
fn a_search_finds_scripts_and_leaves_out_environments() {
    let folder = Folder::with(&[
        ("a.py", ""),
        ("tool", "#!/usr/bin/env python3.12\n"),
        ("env/pyvenv.cfg", ""),
        ("env/lib/b.py", ""),
    ]);
    let report = folder.run("check --format json .").json();
    let files = report["files"].as_array().unwrap().iter();
    let paths: Vec<_> =
        files.map(|file| file["path"].as_str().unwrap().trim_start_matches("./")).collect();
    assert_eq!(paths, ["a.py", "tool"]);
}

#[test]
fn coding_declarations_and_form_feeds_are_honoured() {
    // The second byte of this character is a backslash.
    let source = b"# coding: shift_jis\r\n\x0cdef f():\r\n    a = '\x95\x5c'\r\n";
    assert_eq!(findings("", source), [(3, "dead-store".to_owned())]);
    assert!(analyze("check", "a.py", source).stdout.contains("3 │     a = '表'"));
}

#[test]
fn python_2_is_told_from_a_mistake() {
    for line in [
        "print 'a'",
        "if x: print y",
        "exec 'a'",
        "x = `y`",
        "x = 1 <> 2",
        "x = 0777",
        "x = 10L",
        "x = ur'a'",
        "raise E, 'a'",
    ] {
        let said = error(format!("pass\n{line}\n"));
        assert!(said.starts_with("2: this is Python 2"), "{line}: {said}");
    }
    assert!(!error("print(1 2)\n").contains("Python 2"));
}

#[test]
fn what_has_no_meaning_is_refused() {
    assert_eq!(error("while x:\n  def f(): break\n"), "2: `break` is outside a loop");
    assert_eq!(error("for x in y: pass\nelse: continue\n"), "2: `continue` is outside a loop");
    assert_eq!(error("class C:\n  return\n"), "2: `return` is outside a function");
    assert_eq!(
        error("x = 1\ndef f(): nonlocal x\n"),
        "2: no enclosing function has a variable `x`"
    );
    assert_eq!(error("def f(a, a): pass\n"), "1: there are two parameters called `a`");
}

#[test]
fn the_newest_syntax_is_read() {
    let source = "def f[T = int](a: T):\n    b = 1\n    type U[V] = list[V]\n    \
                  try: return t'{b!r:{a}}', U\n    except KeyError, OSError: pass\n";
    assert_eq!(findings("--rule all", source), []);
}

#[test]
fn depth_is_safe() {
    let chain = format!("x = 1{}", "+1".repeat(100_000));
    assert_eq!(findings("", &chain), []);
    assert!(error(format!("{chain} 1")).starts_with("1: "));
    assert!(error(format!("x = {}", "(".repeat(20_000))).contains("limit of 10,000 levels"));
    assert_eq!(findings("", format!("x = '{}'", "(".repeat(20_000))), []);
}

#[test]
fn nested_cleanups_add_nodes_and_do_not_multiply_them() {
    let nodes = |depth: usize| {
        let level = |nesting| {
            let indent = " ".repeat(nesting + 1);
            format!("{indent}try:\n{indent} if a(): return\n{indent}finally:\n")
        };
        let levels: String = (0..depth).map(level).collect();
        let source = format!("def f(a):\n{levels}{}a()\n", " ".repeat(depth + 1));
        let report = analyze("cfg --format json", "a.py", source).json();
        report["files"][0]["functions"][1]["nodes"].as_array().unwrap().len()
    };
    assert!(nodes(20) < 2 * nodes(10));
}
