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

/// Records with aliases, many from one place, in one another and in closures, under keys that are
/// equal as text. `a`, `b`, `c` and every field `n` hold records, so that few runs fail.
pub fn mitscript_objects() -> Text {
    let (name, record) = (words("a b c"), words("a b c a b c a b c a.n b.n"));
    let key =
        words(r#".x .x .x .x .x .y .y .y .z ["x"] [1] ["1"] [0+1] [true] ["true"] [k] [input()]"#);
    let place = forms(&["$r$k"], &[('r', &record), ('k', &key)]);
    let value = forms(
        &["$l", "$l", "$l", "$p"],
        &[('l', &words(r#"1 2 3 4 5 6 7 "s" None"#)), ('p', &place)],
    );
    let test = forms(
        &[r#"input() == "1""#, r#"input() == "1""#, "$r.x == 1", "$r == $r"],
        &[('r', &record)],
    );
    let new = [
        "{x: $v; y: $v; n: $r;}",
        "make($v)",
        "make($v)",
        "wrap($v)",
        "chain(2, $v)",
        "renew($v)",
        "cached($v)",
    ];
    let new = forms(&new, &[('v', &value), ('r', &record)]);
    let look = forms(
        &["v = $p; w = v;", "v = $p; w = v;", "v = $r.x; w = v;"],
        &[('p', &place), ('r', &record)],
    );
    let (function, cell) = (words("f g"), words("one two"));
    let parts = [
        ('x', &name),
        ('r', &record),
        ('p', &place),
        ('v', &value),
        ('t', &test),
        ('n', &new),
        ('l', &look),
        ('f', &function),
        ('c', &cell),
    ];
    let simple = [
        "$p = $v; $l",
        "$p = $v; $l $l",
        "$r.x = $v; $l",
        "$r.x = $v; $r.x = $v; $l",
        "$x = $n; $l",
        "$x = $x; $x = $n; $x.x = $v; $l",
        "$x = $r;",
        "if ($t) { $x = $r; }",
        "$r.n = $r;",
        "$f($r, $v); $l",
        "v = both($r, $r); w = v;",
        "$f = setter($r);",
        "$r.f = $f; if (!(a.f == None)) { a.f($r, $v); } $l",
        "$c.put($v); v = $c.get(); w = v;",
        "$c = cell($v); v = $c.get(); w = v;",
        r#"k = "y"; $l"#,
    ];
    let statement = grown(forms(&simple, &parts), 2, |s| {
        let compound = [
            "if ($t) { $b } else { $s }",
            r#"while (input() == "1") { $b }"#,
            "i = 0; while (i < 2) { $x = $x; $x = $n; $s $x.x = i; $l i = i + 1; }",
            "h = fun(p, u) { global a; global b; global c; global f; global g; global one; global two;
                global k; p.x = u; $s v = p.x; return v; }; h($r, $v); $l v = h($r, $v); w = v;",
        ];
        forms(&compound, &[&parts[..], &[('s', s), ('b', &several(s, "\n"))]].concat())
    });
    let program = r#"z = {x: 0;}; z.n = z; k = "x"; last = z;
        make = fun(v) { return {x: v; y: 0; n: z;}; };
        wrap = fun(v) { made = make(v); made.n = make(8); return made; };
        chain = fun(n, v) { made = {x: v; n: z;}; if (0 < n) { made.n = chain(n - 1, 9); } made.y = n; return made; };
        renew = fun(v) { global last; old = last; last = {x: v; n: old;}; old.x = 8; return last; };
        cached = fun(v) { global last; if (input() == "2") { last = make(v); } return last; };
        both = fun(p, q) { p.x = 1; q.x = 2; v = p.x; return v; };
        setter = fun(p) { return fun(q, v) { p.y = v; }; };
        cell = fun(v) { held = {x: v;}; return {get: fun() { return $h; }; put: fun(u) { held.x = u; };}; };
        f = fun(p, v) { p.x = v; }; g = fun(p, v) { p.n.y = v; }; one = cell(1); two = cell(2);
        a = {x: 1; y: 2; n: z;}; b = make(3); c = make(4);
        $b
        $b"#;
    forms(&[program], &[('b', &several(&statement, "\n")), ('h', &words("v held.x"))])
}

/// The same in Tiger, with arrays. All the items of a new array of records are one record.
pub fn tiger_objects() -> Text {
    let (name, row) = (words("a b c"), words("r s"));
    let index = words("0 1 2 0 1 i 2-1 (getchar()=\"1\")");
    let record = forms(&["$x", "$x", "$x", "$x.n", "t[$i]"], &[('x', &name), ('i', &index)]);
    let place =
        forms(&["$r.x", "$r.x", "$r.y", "$a[$i]"], &[('r', &record), ('a', &row), ('i', &index)]);
    let value = forms(&["$l", "$l", "$l", "$p"], &[('l', &words("1 2 3 4 5 6 7")), ('p', &place)]);
    let new =
        ["point{x = $v, y = $v, n = $r}", "make($v)", "wrap($v)", "chain(2, $v)", "renew($v)"];
    let new = forms(&new, &[('v', &value), ('r', &record)]);
    let look = forms(&["v := $p; w := v"], &[('p', &place)]);
    let test = forms(&["getchar() = \"1\"", "$r.x = 1", "$r = $r"], &[('r', &record)]);
    let parts = [
        ('x', &name),
        ('a', &row),
        ('i', &index),
        ('r', &record),
        ('p', &place),
        ('v', &value),
        ('t', &test),
        ('n', &new),
        ('l', &look),
    ];
    let simple = [
        "$p := $v; $l",
        "$p := $v; $p := $v; $l; $l",
        "$x := $n; $l",
        "$x := $x; $x := $n; $x.x := $v; $l",
        "$r := $r",
        "$x := (if $t then $r else $r)",
        "$r.x := ($x := $n; $v); $l",
        "$a := $a",
        "$a := filled($v); $l",
        "t := table[3] of $n",
        "put($r, $v); $l",
        "v := both($r, $r); w := v",
    ];
    let statement = grown(forms(&simple, &parts), 2, |s| {
        let compound = [
            "if $t then ($b) else ($s)",
            "while getchar() = \"1\" do ($b)",
            "for i := 0 to 1 do ($x := $x; $x := $n; $s; $x.x := i; $l)",
            "let function act(a: point, u: int) = (a.x := u; $s; $l) in act($r, $v); $l; act($r, $v) end",
        ];
        forms(&compound, &[&parts[..], &[('s', s), ('b', &several(s, ";\n"))]].concat())
    });
    let program = "let type point = {x: int, y: int, n: point} type row = array of int type table = array of point
        var z := point{x = 0, y = 0, n = nil} var last := z var v := 0 var w := 0 var i := 2
        function make(v: int): point = point{x = v, y = 0, n = z}
        function wrap(v: int): point = let var made := make(v) in made.n := make(8); made end
        function chain(n: int, v: int): point =
            let var made := point{x = v, y = 0, n = z} in if n > 0 then made.n := chain(n - 1, 9); made.y := n; made end
        function renew(v: int): point = let var old := last in last := point{x = v, y = 0, n = old}; old.x := 8; last end
        function filled(v: int): row = row[3] of v
        function put(p: point, v: int) = p.x := v
        function both(p: point, q: point): int = (p.x := 1; q.x := 2; p.x)
        var a := point{x = 1, y = 2, n = z} var b := make(3) var c := make(4)
        var r := row[3] of 5 var s := filled(6) var t := table[3] of make(7)
        in z.n := z; $b;\n$b end";
    forms(&[program], &[('b', &several(&statement, ";\n"))])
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
                all_hold(&semflow::languages::$language(), $programs());
            }

            #[test]
            fn the_three_machines_agree() {
                let language = semflow::languages::$language();
                proptest!(config(), |(source in $programs(), input in input())| machines_agree(&language, &source, &input)?);
            }
        }
    )*};
}

properties!(
    imp in imp,
    mitscript in mitscript,
    mitscript_calls in mitscript,
    mitscript_objects in mitscript,
    tiger in tiger,
    tiger_calls in tiger,
    tiger_objects in tiger
);
