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

/// Closures, recursion, functions in records and as arguments and results, and rebinding. The names
/// `f`, `g` and `h` always hold functions of one number, and few numbers come from the input, so
/// that much is constant.
pub fn mitscript_calls() -> Text {
    let (name, function) = (words("a b c n"), words("f g h"));
    let number = grown(words("a b c n a b c n 0 1 1 2 5"), 2, |n| {
        let numbers =
            ["($n + $n)", "($n * $n)", "$f($n)", "$f(1)", "r.f($n)", "apply($f, $n)", "r.x"];
        forms(&numbers, &[('n', n), ('f', &function)])
    });
    let tests =
        ["$x == 1", "$x == $x", "$n < 2", "input() == \"1\"", "input() == \"2\"", "!($x == 2)"];
    let test = forms(&tests, &[('n', &number), ('x', &name)]);
    let scope = forms(
        &[
            "",
            "",
            "global $x;",
            "global $x; global $x; global $f;",
            "global a; global b; global c;",
        ],
        &[('x', &words("a b c")), ('f', &function)],
    );
    let parts = [('x', &name), ('f', &function), ('n', &number), ('t', &test), ('g', &scope)];
    let simple = [
        "$x = $n;",
        "$x = 1;",
        "$x = 2;",
        "print($x);",
        "print($n);",
        "$f($n);",
        "r.x = $x;",
        "if ($t) { $f = $f; }",
        "if (input() == \"3\") { return $n; }",
        "if ($t) { r.f = $f; }",
    ];
    let statement = grown(forms(&simple, &parts), 3, |s| {
        let compound = [
            "if ($t) { $b } else { $b }",
            "if ($t) { $b }",
            "while (input() == \"1\") { $b }",
            "k = fun(n) { $g $b return $n; }; print(k($n)); $b print(k(1));",
            "k = fun(n) { $g $x = 1; return fun(m) { return m + $x; }; }; j = k($n); $b print(j($n));",
            "k = fun(m) { return $x; }; $b print(apply(k, 0));",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
    });
    let body = several(&statement, "\n");
    // The input ends, and so does recursion.
    let definition = forms(
        &[
            "fun(n) { return n + $x; }",
            "fun(n) { $g if (input() == \"1\") { $b } return $x; }",
            "fun(n) { global a; a = $x; return 1; }",
        ],
        &[&parts[..], &[('b', &body)]].concat(),
    );
    let program = "a = 0; b = 1; c = intcast(input()); n = 2; r = {x: 1; f: fun(n) { return n; };};
        apply = fun(k, n) { return k(n); };
        f = $d;\ng = $d;\nh = $d;\n$b\nif ($t) { $f = $d; }\n$b\nprint(a + b + c + n);";
    forms(&[program], &[&parts[..], &[('b', &body), ('d', &definition)]].concat())
}

/// Nested and recursive functions over the variables of the functions around them.
pub fn tiger_calls() -> Text {
    let name = words("a b c n");
    let number = grown(words("a b c n a b c n 0 1 2 5"), 2, |n| {
        forms(
            &["($n + $n)", "($n = $n)", "f($n)", "g($n)", "g(1)", "h()", "($x := $n; $n)"],
            &[('n', n), ('x', &name)],
        )
    });
    let parts = [('x', &name), ('n', &number)];
    let simple = forms(&["$x := $n", "$x := 1", "$x := 2", "printi($x)", "printi($n)"], &parts);
    let statement = grown(simple, 3, |s| {
        let compound = [
            "if $x = 1 then ($b) else ($b)",
            "if getchar() = \"1\" then ($b)",
            "for $x := 0 to 1 do ($b)",
            "let var $x := $n function h(): int = (if getchar() = \"1\" then ($b); $x) in $b end",
            "let var $x := 1 function g(n: int): int = ($x := n; $x) in $b end",
            "if $n = 7 then exit(0)",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, ";\n"))]].concat())
    });
    let program = "let var a := 0 var b := 1 var c := ord(getchar()) - 49 var n := 2
        function h(): int = $x
        function g(n: int): int = (if getchar() = \"1\" then ($b); $x)
        function f(n: int): int = let var a := n in if getchar() <> \"\" & getchar() = \"1\" then ($b); a end
        in $b;\n$b end";
    forms(&[program], &[('b', &several(&statement, ";\n")), ('x', &name)])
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

#[cfg(feature = "lua")]
pub fn lua() -> Text {
    let name = words("a b c p");
    let value =
        grown(words("a b c p a b c p 0 1 2 nil true 'x' 1.5 7LL ... t.x f(a) t:m()"), 2, |v| {
            let values =
                ["($v)", "$v + $v", "$v == $v", "$v and $v", "$v or $v", "not $v", "{ $v }"];
            forms(&[&values[..], &["($v) .. ($v)", "t[ $v ]", "f($v, $v)"]].concat(), &[('v', v)])
        });
    let parts = [('x', &name), ('v', &value)];
    let simple = ["$x = $v", "$x = 1", "local $x = $v", "local $x, $x", "$x, t[$x] = $v", "f($v)"];
    let statement = grown(forms(&simple, &parts), 3, |s| {
        let compound = [
            "if $v then $b elseif $x then $b else $b end",
            "if $v then $b return $v end",
            "while $v do $b if $v then break end $b end",
            "repeat $b until $v",
            "for $x = $v, 2 do $b end",
            "for $x, $x in $v do if $v then goto next end $b ::next:: end",
            "do ::again:: $b if $v then goto again end end",
            "do local function f($x, ...) $b return $v end $b end",
            "function t:m(...) $b end",
        ];
        forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
    });
    forms(&["local a, b, c, p = 0, f(), 2\n$b\n$b"], &[('b', &several(&statement, "\n"))])
}

/// Lua's rules do not run, so `cargo xtask lua` holds its facts against real runs.
#[cfg(feature = "lua")]
mod lua {
    use semflow::pass::{Pass, Report};
    use semflow::passes::ConstProp;
    use semflow::{GraphKind, Graphs, Source};

    use super::*;

    #[test]
    fn every_graph_and_mode_gives_the_same_facts() {
        let language = semflow::languages::lua();
        proptest!(config(), |(source in lua())| {
            let program = language.load(Source::new("random", source)).unwrap();
            let facts = |graphs: &Graphs| {
                let mut report = Report::default();
                for function in program.names().functions() {
                    let cfg = graphs.build(&language, &program, function).unwrap();
                    ConstProp.run(&cfg, &mut report).unwrap();
                }
                report.facts.into_iter().map(|fact| fact.claim).collect::<Vec<_>>()
            };
            let usual = facts(&Graphs::default());
            for graphs in Graphs::all(&language, &program) {
                prop_assert!(graphs.kind() == GraphKind::Path || facts(&graphs) == usual, "{graphs}");
            }
        });
    }

    #[test]
    fn a_damaged_program_loads_or_has_a_located_error() {
        let language = semflow::languages::lua();
        let junk = words("end ( ' [[ --[[ \\ :: ... 0x é \u{a0} <close> goto , =");
        proptest!(config(), |(mut source in lua(), at: prop::sample::Index, junk in junk)| {
            source.insert_str(at.index(source.len()), &junk);
            if let Err(errors) = language.load(Source::new("random", &source)) {
                let span = errors.diagnostics()[0].span().unwrap();
                prop_assert!(source.get(span.start as usize..span.end as usize).is_some());
            }
        });
    }
}

macro_rules! properties {
    ($($programs:ident in $language:ident),*) => {$(
        mod $programs {
            use super::*;

            #[test]
            fn runs_agree_with_graphs_and_facts() {
                let language = semflow::languages::$language();
                proptest!(config(), |(source in $programs(), input in input())| holds(&language, &source, &input)?);
            }

            #[test]
            fn the_three_machines_agree() {
                let language = semflow::languages::$language();
                proptest!(config(), |(source in $programs(), input in input())| machines_agree(&language, &source, &input)?);
            }
        }
    )*};
}

properties!(imp in imp, mitscript in mitscript, mitscript_calls in mitscript, tiger in tiger, tiger_calls in tiger);
