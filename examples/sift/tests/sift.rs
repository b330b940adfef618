//! Recursion over syntax, `otherwise`, throwing and unbinding, in both modes and against runs.
//! `PROPTEST_CASES=10000` tries more random programs.

#[path = "../../../tests/it/random.rs"]
mod random;

use proptest::prelude::*;
use random::*;
use semflow::cfg::Action;
use semflow::names::FunctionId;
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::ConstProp;
use semflow::run::Run;
use semflow::{Constant, GraphKind, Graphs, Mode, Source};

fn program() -> Text {
    let name = words("a b c");
    let pattern = grown(words("_ a b 1"), 3, |p| {
        forms(&["[$l]", "$p | $p"], &[('p', p), ('l', &several(p, ", "))])
    });
    let value = grown(words("a b c 0 1 2 read()"), 2, |n| {
        let clause =
            forms(&["for $p in [$n, $n]", "for $p in $n", "if $n"], &[('n', n), ('p', &pattern)]);
        let parts = [('n', n), ('l', &several(n, ", ")), ('c', &several(&clause, " "))];
        forms(&["($n + $n)", "($n / $n)", "($n < $n)", "[$l]", "sum($l)", "[$n $c]"], &parts)
    });
    let parts = [('x', &name), ('n', &value), ('p', &pattern)];
    let simple =
        ["$x = $n;", "$x = 1;", "print $n;", "del $x;", "if $n { throw $n; }", "if $n { break; }"];
    let statement = grown(forms(&simple, &parts), 2, |s| {
        let compound = [
            "try { $b } catch $x { $b }",
            "with { $b }",
            "loop { $b }",
            "match $n { case $p if $n { $b } case $p { $b } }",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
    });
    let program = "a = 1; b = read(); c = [1, [1, 2]];
        try { $s } catch a { $s } try { $s } catch b { $s } print a + b;";
    forms(&[program], &[('s', &statement)])
}

#[test]
fn runs_agree_with_graphs_and_facts() {
    all_hold(&sift::sift(), program());
}

/// Lists in lists, with aliases, many from one place, and taken apart by patterns.
fn lists() -> Text {
    let (name, item) = (words("p q r"), words("1 2 3 4 a b read()"));
    let pattern = words("[a,b] [a,b] [_,a] [a,_,b] [[a,_],[_,b]] [p,q] [1,a]|[a,_] [a]");
    let list = [
        "[$i, $i]",
        "[$i, $i]",
        "$x",
        "[$x, $x]",
        "[$i for _ in $x]",
        "[[a, $i] for a in [$i, $i]]",
        "[a for $p in [$x, $x] if $i]",
    ];
    let list = forms(&list, &[('x', &name), ('i', &item), ('p', &pattern)]);
    let parts = [('x', &name), ('l', &list), ('p', &pattern)];
    let simple = [
        "$x = $l;",
        "match $l { case $p { print a; print b; } }",
        "match $x { case $p { print a; } }",
    ];
    let statement = grown(forms(&simple, &parts), 2, |s| {
        let compound = [
            "if read() { $b } else { $s }",
            "loop { $x = $x; $b if read() < 2 { break; } }",
            "try { $s throw $l; } catch $x { $b }",
        ];
        forms(&compound, &[&parts[..], &[('s', s), ('b', &several(s, "\n"))]].concat())
    });
    let program = "a = 5; b = 6; p = [1, 2]; q = [3, 4]; r = [p, q]; $b $b";
    forms(&[program], &[('b', &several(&statement, "\n"))])
}

#[test]
fn runs_agree_with_facts_on_lists() {
    all_hold(&sift::sift(), lists());
}

#[test]
fn the_three_machines_agree() {
    let language = sift::sift();
    proptest!(config(), |(source in program(), input in input())| machines_agree(&language, &source, &input)?);
}

#[test]
fn the_tour_runs() {
    let (language, mut output) = (sift::sift(), Vec::new());
    let program = language.load(Source::new("a", include_str!("../tour.sift"))).unwrap();
    Run::new(&language, &program).execute(&mut &b""[..], &mut output).unwrap();
    assert_eq!(String::from_utf8_lossy(&output), "five or six\ndivision by zero\nclosed\n");
}

/// What `constprop` says of the last read in `source`, and how many copies its graph has.
fn last_fact(source: &str, mode: Mode) -> (Claim, usize) {
    let (language, mut report) = (sift::sift(), Report::default());
    let program = language.load(Source::new("a", source)).unwrap();
    let cfg =
        Graphs::new(GraphKind::Stmt, mode).build(&language, &program, FunctionId::MAIN).unwrap();
    ConstProp.run(&cfg, &mut report).unwrap();
    let effects = cfg.nodes().flat_map(|node| cfg.effects(node));
    let copies = effects.filter(|effect| matches!(effect.action, Action::Copy { .. })).count();
    (report.facts.pop().unwrap().claim, copies)
}

#[test]
fn an_operator_that_may_throw_is_folded_and_adds_no_effect() {
    for mode in [Mode::Compiled, Mode::Interpreted] {
        assert_eq!(
            last_fact("x = 1 + 6 / 2; print x;", mode),
            (Claim::Constant(Constant::Int(4)), 0)
        );
    }
}

#[test]
fn a_handler_gets_no_earlier_exception_and_a_deleted_variable_no_earlier_value() {
    for mode in [Mode::Compiled, Mode::Interpreted] {
        let source =
            "try { throw 7; } catch x {} try { print 1 / read(); throw 7; } catch x { print x; }";
        assert_eq!(last_fact(source, mode).0, Claim::Unknown);
        assert_ne!(last_fact("x = 1; del x; print x;", mode).0, Claim::Constant(Constant::Int(1)));
    }
}

#[test]
fn patterns_and_sums_may_be_as_deep_as_any_code() {
    let pattern = "[".repeat(9_000) + "x" + &"]".repeat(9_000);
    let source =
        format!("y = sum({}1); match 0 {{ case {pattern} {{}} }} print y;", "1, ".repeat(9_999));
    for mode in [Mode::Compiled, Mode::Interpreted] {
        assert_eq!(last_fact(&source, mode).0, Claim::Constant(Constant::Int(10_000)));
    }
}
