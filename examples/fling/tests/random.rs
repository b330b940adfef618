//! Runs of random programs agree with their graphs and facts. `PROPTEST_CASES=10000` tries more.

#[path = "../../../tests/it/outline_runs.rs"]
mod outline_runs;
#[path = "../../../tests/it/random.rs"]
mod random;

use proptest::prelude::*;
use random::*;

fn program() -> Text {
    let name = words("a b c");
    let value = grown(words("a b c a b c 0 1 2 input() f(a) g(1) k(b) apply(k,2)"), 2, |n| {
        forms(
            &["($n + $n)", "($n && $n)", "($n || $n)", "($x = $n)", "($x += $n)"],
            &[('n', n), ('x', &name)],
        )
    });
    let test =
        forms(&["$x", "!$x", "$x == 1", "$n < 2", "$n", "true"], &[('n', &value), ('x', &name)]);
    let jump = forms(
        &["break;", "continue;", "break out;", "continue out;", "return $n;", "throw $n;"],
        &[('n', &value)],
    );
    let parts = [('x', &name), ('n', &value), ('t', &test), ('j', &jump)];
    let simple = forms(
        &[
            "$x = $n;",
            "$x = 0;",
            "$x = 1;",
            "print($n);",
            "let $x = $n;",
            "if ($t) { $j }",
            "k = g;",
            "try { throw g } catch (e) { k = e }",
        ],
        &parts,
    );
    let statement = grown(simple, 3, |s| {
        let compound = [
            "if ($t) { $b } else { $b }",
            "while (input() < 3) { $b }",
            "out: do { $b } while ($t && input() < 2);",
            "try { $b } catch ($x) { $b }",
            "try { $b } finally { $b }",
            "{ let $x = 1; function inner(n) { $x += n; if (input() == 3) { throw $x } return $x } k = inner; $b }",
            "try { $b $j } catch { $b } finally { $b }",
            "switch ($n) { case 0: $b default: $b case $n: $b break; case 2: $b }",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
    });
    let program = "let a = 0; let b = input(); let c = 2; let k = same;
        function same(n) { return n } function apply(callee, n) { return callee(n) }
        function g(n) { if (input() == 1) { c = n; throw 1 } return n }
        function f(a) { out: while (input() == 2) { $b } return 1 }
        out: while (input()) { try { $b } catch {} } print(a + b + c);";
    forms(&[program], &[('b', &several(&statement, "\n"))])
}

#[test]
fn runs_agree_with_graphs_and_facts() {
    all_hold(&fling::fling(), program());
}

#[test]
fn runs_follow_their_outlines() {
    outline_runs::runs_follow_outlines(env!("CARGO_BIN_EXE_fling"), &fling::fling(), program());
}

#[test]
fn the_three_machines_agree() {
    let language = fling::fling();
    proptest!(config(), |(source in program(), input in input())| machines_agree(&language, &source, &input)?);
}
