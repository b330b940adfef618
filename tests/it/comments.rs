//! The comments of a program, and what other tools' comments and ours say about its findings.

use semflow::Source;

use crate::support::analyze;

#[test]
fn a_misspelt_rule_gets_a_warning_and_silences_nothing() {
    let source = "x = 1; // semflow: allow(unbalanced-parens,  dead-stor, all-rules,)\n";
    let output = analyze("check --format concise", "a.ms", source);
    let warnings: Vec<_> = output.stderr.lines().collect();
    assert_eq!((output.status, warnings.len()), (1, 2), "{output:?}");
    assert_eq!(
        warnings[0],
        "a.ms:1:46: warning: there is no rule `dead-stor` to allow; did you mean `dead-store`?"
    );
    assert!(warnings[1].contains("the choices are `all`, "), "{output:?}");

    let clean = analyze("check", "a.ms", "// semflow: allow-file(dead_store)\n");
    assert!(clean.status == 0 && clean.stderr.contains("did you mean `dead-store`?"), "{clean:?}");
    assert!(!analyze("constprop", "a.ms", source).stderr.contains("warning"));
}

#[test]
fn a_program_keeps_the_comments_that_its_language_finds() {
    for (language, text, comment) in [
        (semflow::languages::imp(), "x := \"//a\" //b", "//b"),
        #[cfg(feature = "lua")]
        (semflow::languages::lua(), "x = '--a' --b", "--b"),
        #[cfg(feature = "python")]
        (semflow::languages::python(), "x = '#a' #b", "#b"),
    ] {
        let source = Source::new("a", text);
        let spans = language.comments(&source).unwrap();
        assert!(spans.iter().map(|&span| source.slice(span)).eq([comment]));
        let program = language.load(source).unwrap();
        assert!(program.comments().unwrap().iter().map(|comment| comment.span).eq(spans));
    }
}

#[cfg(feature = "python")]
#[test]
fn noqa_reaches_as_far_as_in_flake8_and_ruff() {
    let is_silenced = |top: &str, body: &str| {
        let output = analyze("check", "a.py", format!("{top}\ndef f():\n    {body}\n"));
        assert!(output.status < 2, "{output:?}");
        output.status == 0
    };
    for top in ["# flake8: noqa", "if x:\n  #ruff : NOQA : F841\n  pass", "# FLAKE8=noqa"] {
        assert!(is_silenced(top, "a = 1"), "{top}");
    }
    for top in ["import os  # flake8: noqa", "x = '''\n'''  # ruff: noqa", "# ruff: noqa: E501"] {
        assert!(!is_silenced(top, "a = 1"), "{top}");
    }
    for value in ["'''x\ny'''", "\\\n 1", "f'''{\n1\n}'''", "'''\n''' + \\\n '''\n'''"] {
        assert!(is_silenced("", &format!("a = {value}  # noqa: F841")), "{value}");
    }
    for value in ["(\n1)", "('x'\n'y')", "1  # \\\n    pass", "1  # noqa: E501", "1\n    b = 1"] {
        assert!(!is_silenced("", &format!("a = {value}  # noqa: F841")), "{value}");
    }
}

#[cfg(feature = "lua")]
#[test]
fn each_of_many_luacheck_comments_holds_for_its_own_function() {
    let function = |n: usize| {
        let name = if n % 1000 == 7 { "y" } else { "x" };
        format!("function f{n}()\n  -- luacheck: ignore {name}\n  local x = 1\nend\n")
    };
    let source: String = (0..32_000).map(function).collect();
    let output = analyze("check --format concise", "a.lua", source);
    let lines = output.stdout.lines().map(|line| line.split(':').nth(1).unwrap().to_owned());
    assert!(lines.eq((0..32).map(|n| (4000 * n + 31).to_string())), "{output:?}");
}
