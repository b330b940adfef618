//! Properties of seeded random programs, which are mostly well typed so that their runs get far.
//! `PROPTEST_CASES=10000` tries more.

use proptest::prelude::*;

use crate::random::*;

pub fn imp() -> Text {
    let (name, flag) = (words("a b c"), words("p q"));
    let number = grown(words("a b c 0 1 2 read()"), 2, |n| forms(&["($n + $n)"], &[('n', n)]));
    let test = forms(&["$f", "$f", "$n < $n", "true", "false"], &[('f', &flag), ('n', &number)]);
    let simple = forms(
        &["$x := $n", "$x := 1", "$f := $t", "print($n)", "skip"],
        &[('x', &name), ('f', &flag), ('n', &number), ('t', &test)],
    );
    let statement = grown(simple, 3, |s| {
        let loops = [
            "if $t then { $b } else { $b }",
            "if $t then $s else skip",
            "while $x < 3 do { $b; $x := $x + 1 }",
            "while read() < 2 do { $b }",
        ];
        forms(&loops, &[('t', &test), ('s', s), ('b', &several(s, ";\n")), ('x', &name)])
    });
    forms(
        &["a := 0; b := read(); c := 2; p := b < 2; q := true;\n$b;\n$b"],
        &[('b', &several(&statement, ";\n"))],
    )
}

pub fn mitscript() -> Text {
    let (name, flag) = (words("a b c"), words("p q"));
    let number = grown(words("a b c a b c 0 1 2 intcast(input()) r.x f(a) g(1) h()"), 2, |n| {
        forms(&["($n + $n)", "($n - $n)", "($n * $n)", "($n / 2)", "-$n"], &[('n', n)])
    });
    let tests = [
        "$f",
        "$f",
        "!$f",
        "$f & $f",
        "$n < $n",
        "$x < 2",
        "$x == 1",
        "$f == true",
        "true",
        "false",
    ];
    let test = forms(&tests, &[('f', &flag), ('n', &number), ('x', &name)]);
    let parts = [('x', &name), ('f', &flag), ('n', &number), ('t', &test)];
    let simple = [
        "$x = $n;",
        "$x = $n;",
        "$x = 1;",
        "$f = $t;",
        "$f = $t;",
        "r.x = $n;",
        "print($n);",
        "h();",
        "h = fun() { return $x; };",
        "if ($t) { return $n; }",
    ];
    let statement = grown(forms(&simple, &parts), 3, |s| {
        let compound = [
            "if ($t) { $b } else { $b }",
            "if ($t) { $b }",
            "if ($t) { $b return 0; $b }",
            "while ($t) { $b $x = $x + 1; $f = false; }",
            "while (input() == \"1\") { $b }",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
    });
    let scope = forms(
        &[
            "global $x; global $f; $x = 3;",
            "global h; a = 1; b = 2; c = 0; p = n < 2; q = true;",
            "global a; global b; global c; global p; global q; global h;",
        ],
        &parts,
    );
    let program = "a = 0; b = intcast(input()); c = 2; p = b < 2; q = true; r = {x: 1;}; h = fun() { global c; c = c + 1; return 0; };
        g = fun(n) { if (input() == \"1\") { $s\n$b } return n; };
        f = fun(n) { if (input() == \"2\") { $s\n$b } return 1; };\n$b\n$b";
    forms(&[program], &[('s', &scope), ('b', &several(&statement, "\n"))])
}

pub fn tiger() -> Text {
    let name = words("a b c p");
    let number = grown(words("a b c p a b c p 0 1 2 ord(getchar())-49 r[0] f(a) g(1)"), 2, |n| {
        let numbers = [
            "($n + $n)",
            "($n * $n)",
            "($n / 2)",
            "($n < $n)",
            "($n = 0)",
            "($n <> 1)",
            "not($n)",
            "($n & $n)",
            "($n | $n)",
            "(if $n then $n else $n)",
            "($x := $n; $n)",
        ];
        forms(&numbers, &[('n', n), ('x', &name)])
    });
    let parts = [('x', &name), ('n', &number)];
    let simple =
        forms(&["$x := $n", "$x := 0", "$x := 1", "r[0] := $n", "printi($n)", "()"], &parts);
    let statement = grown(simple, 3, |s| {
        let compound = [
            "if $n then ($b) else ($b)",
            "if $x then ($b)",
            "if $x = 0 then ($b)",
            "while $n do ($b; if $n then break; $b)",
            "for $x := $n to 2 do ($b; printi(1 + (if $n then break; 2)))",
            "while 1 do ($b; break; $b)",
            "let var $x := $n function g(n: int): int = ($x := n; $x) in $b end",
            "if $n = 7 then exit(0)",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, ";\n"))]].concat())
    });
    let program = "let type row = array of int var r := row[1] of 0 var a := 0 var b := ord(getchar()) - 49 var c := 2 var p := b < 1
        function g(n: int): int = (if getchar() = \"1\" then ($b); n)
        function f(a: int): int = (if getchar() = \"2\" then ($b); a)
        in $b;\n$b end";
    forms(&[program], &[('b', &several(&statement, ";\n"))])
}

macro_rules! properties {
    ($($language:ident),*) => {$(
        mod $language {
            use super::*;

            #[test]
            fn runs_agree_with_graphs_and_facts() {
                let language = semflow::languages::$language();
                proptest!(config(), |(source in $language(), input in input())| holds(&language, &source, &input)?);
            }

            #[test]
            fn the_three_machines_agree() {
                let language = semflow::languages::$language();
                proptest!(config(), |(source in $language(), input in input())| machines_agree(&language, &source, &input)?);
            }
        }
    )*};
}

properties!(imp, mitscript, tiger);
