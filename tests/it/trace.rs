//! `run --trace`. The page itself is tested in `tests/browser`.

use std::io::{BufRead, BufReader};

use insta::assert_snapshot;

use crate::one_file::{FLING, with};
use crate::support::{Folder, analyze};

const LOX: &str = include_str!("../../examples/lox/lox.sem");

#[test]
fn each_step_shows_its_rule_and_the_term_in_the_languages_syntax() {
    let program =
        "fun half(n) { return n / 2; } // halves\nfor (var i = 7; i > 4;) print i = half(i);";
    assert_snapshot!(with(LOX, "run --trace", program).stdout);
}

#[test]
fn a_language_with_no_forms_is_written_by_its_source() {
    let trace = analyze("run --trace", "a.ms", "x = 2; print((x + 1) * 3);").stdout;
    assert!(trace.contains(">((«2 + 1») * 3);") && trace.contains("prints 9\n"), "{trace}");
}

#[test]
fn brackets_come_back_where_precedence_needs_them() {
    let trace = with(FLING, "run --trace", "9 - (4 - 1 - 2);").stdout;
    assert!(trace.contains("9 - («4 - 1» - 2);"), "{trace}");
}

#[test]
fn a_line_is_cut_to_fit_however_large_the_term_is() {
    let program = format!(
        "fun f(n) {{ return 1 + f(\"{}\"); }} f(0); {}",
        "é".repeat(500),
        "print 1;".repeat(500)
    );
    let output = with(LOX, "run --trace --max-steps 3000", &program);
    assert_eq!(output.status, 1);
    let fits = |line: &str| line.chars().count() <= 100 && line.contains('«') && line.contains('»');
    assert!(
        output.stdout.lines().count() > 1000 && output.stdout.lines().all(fits),
        "{}",
        output.stdout
    );
}

#[test]
fn a_failure_ends_a_trace_as_it_ends_a_run() {
    for options in ["--trace", "--trace --format html"] {
        let output = with(LOX, &format!("run {options}"), "print 1 + nil;");
        assert!(output.status == 1 && output.stderr.contains("Operands must be"), "{output:?}");
        assert!(output.stdout.contains("constant"));
    }
    let endless = with(LOX, "run --trace --format html", "while (true) {}");
    assert!(endless.status == 1 && endless.stderr.contains("10,000 steps"), "{}", endless.stderr);
    for options in ["--format html", "--trace --machine sos", "--trace --format html a.txt"] {
        assert_eq!(with(LOX, &format!("run {options}"), "").status, 2, "{options}");
    }
}

#[test]
fn a_trace_stops_when_nobody_reads_it() {
    let folder = Folder::with(&[("a.imp", "while true do x := 1")]);
    let mut child = folder.command("run --trace a.imp").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.contains('«') && child.wait().unwrap().success());
}
