//! Lox in both modes and against runs. `PROPTEST_CASES=2000` tries more random programs.

#[path = "../../../tests/it/random.rs"]
mod random;

use proptest::prelude::*;
use random::*;
use semflow::run::{Ending, Run};
use semflow::verify::Verifier;
use semflow::{Graphs, Source};

/// `a`, `b` and `c` mostly hold numbers, `f` and `g` what can be called on one, `o` and `p` instances,
/// and `A` and `B` classes. So few runs fail early.
fn program() -> Text {
    let (name, function) = (words("a b c"), words("f g"));
    let expressions = |object: &Text| {
        let number = grown(words("a b c a b 0 1 2 0.5"), 2, |n| {
            let all = [
                "($n + $n)",
                "($n - $n)",
                "($n * $n)",
                "($n / $n)",
                "-$n",
                "($x = $n)",
                "$o.x",
                "$o.y",
                "$o.x",
                "($o.y = $n)",
                "($n < $n and $n or $n)",
                "(nil or $n)",
                "$f($n)",
                "$o.m($n)",
            ];
            forms(&all, &[('n', n), ('x', &name), ('o', object), ('f', &function)])
        });
        let tests = [
            "$n < $n",
            "$n >= $n",
            "$x == $n",
            "$x != 1",
            "!($x <= $n)",
            "q",
            "!q",
            "o == p",
            "clock() < 0",
        ];
        let test = forms(&tests, &[('n', &number), ('x', &name)]);
        (number, test)
    };
    let statements = |object: &Text, jump: &'static str, depth| {
        let (number, test) = expressions(object);
        let parts = [('n', &number), ('t', &test), ('x', &name), ('o', object), ('f', &function)];
        let simple = [
            "$x = $n;",
            "$x = 1;",
            "print $n;",
            "q = $t;",
            "$o.x = $n;",
            "$o.y = 2;",
            "$o.m = $f;",
            "$f = $o.m;",
            "o = $o;",
            "p = A($n);",
            "o = B(1);",
            "{ var t = $o.x; print t; }",
            jump,
        ];
        let statement = grown(forms(&simple, &parts), depth, |s| {
            let compound = [
                "if ($t) { $b }",
                "if ($t) { $b } else { $b }",
                "for (var i = 0; i < 2; i = i + 1) { var $x = i; $b }",
                "for (var i = 0; i < 2; i = i + 1) { var a = i; fun h(b) { a = a + b; return a; } if ($t) $f = h; $b }",
                "{ var i = 2; while (i > 0 and $t) { i = i - 1; $b } }",
                "{ var t = $n; var $x = t; fun h(c) { return $x = $n; } $f = h; $b }",
                "{ var q; $b }",
                "{ var t = $x; class C < A { m(a) { return super.m(t) + a; } } p = C($n); $b }",
            ];
            forms(&compound, &[&parts[..], &[('b', &several(s, "\n"))]].concat())
        });
        (statement, number)
    };
    let (top, number) = statements(&words("o p"), "q = nil;", 2);
    let (in_function, _) = statements(&words("o p"), "if ($t) return $n;", 1);
    let (in_method, of_method) = statements(&words("this this o"), "if ($t) return $n;", 0);
    let program = "var a = 1; var b = 2; var c = 3; if (clock() < 0) c = 4; var q = true;
        fun f(a) { $u return a; }
        fun g(b) { return b + 1; }
        class A { init(a) { this.x = a; this.y = 1; } m(b) { $m return this.x; } }
        class B < A { init(c) { super.init(c + 1); if (q) return; this.y = c; } m(a) { return $k; } }
        var o = A(1); var p = B(2);
        $s var $x = $n; $s print a + b + o.x + p.y;";
    let top = several(&top, "\n");
    let parts = [
        ('u', &in_function),
        ('m', &in_method),
        ('k', &of_method),
        ('s', &top),
        ('x', &name),
        ('n', &number),
    ];
    forms(&[program], &parts)
}

#[test]
fn runs_agree_with_graphs_and_facts() {
    all_hold(&lox::lox(), program());
}

#[test]
fn the_three_machines_agree() {
    let language = lox::lox();
    proptest!(config(), |(source in program())| machines_agree(&language, &source, "")?);
}

/// What `source` prints, and then why it fails.
fn run(source: &str) -> String {
    let (language, mut output) = (lox::lox(), Vec::new());
    let program = language.load(Source::new("a", source)).unwrap();
    let outcome = Run::new(&language, &program).execute(&mut &b""[..], &mut output).unwrap();
    let mut verifier = Verifier::new(&language, &program);
    Graphs::all(&language, &program)
        .iter()
        .for_each(|graphs| verifier.add_standard(graphs).unwrap());
    assert_eq!(verifier.run(&mut &b""[..]).unwrap().contradictions, []);
    if let Ending::Failed(error) = outcome.ending {
        output.extend(error.message().bytes());
    }
    String::from_utf8(output).unwrap().trim_end().replace('\n', "|")
}

#[test]
fn the_tour_runs() {
    assert_eq!(run(include_str!("../tour.lox")), "square|12.25|1|2");
}

#[test]
fn the_file_stays_short() {
    assert!(include_str!("../lox.sem").lines().count() <= 250);
}

#[test]
fn numbers_are_floats() {
    assert_eq!(
        run("print 7 / 2; print 10 * 10; print -0; print 1 / 0; print 0 / 0 == 0 / 0;"),
        "3.5|100|-0|inf|false"
    );
}

#[test]
fn globals_are_bound_late_and_locals_where_they_stand() {
    assert_eq!(run("fun f() { print x; } var x = 1; f(); var x = x + 1; f();"), "1|2");
    assert_eq!(run("var x = 1; { fun f() { print x; } var x = 2; f(); }"), "1");
    assert_eq!(run("fun f() { y = 1; } f(); var y;"), "Undefined variable 'y'.");
    assert_eq!(run("print clock() >= 0; var clock; print clock;"), "true|nil");
}

#[test]
fn each_round_has_its_own_variables_and_functions() {
    let source = "var first; var last;
        for (var i = 0; i < 2; i = i + 1) {
          var j = i * 10;
          fun f(n) { if (n > 0) return f(n - 1); return j = j + i; }
          if (!first) first = f;
          last = f;
        }
        print first(1); print last(1); print first(0); print first == last;";
    assert_eq!(run(source), "2|12|4|false");
}

#[test]
fn classes_bind_inherit_and_construct() {
    let classes = "class A { init(n) { this.n = n; } m() { return this.n; } }
        class B < A { m() { fun twice() { return 2 * super.m(); } return twice; } } class C < B {} class E {}";
    for (source, expected) in [
        (
            "print C(4).m()(); print C; print C(1); print C(1).m; print clock;",
            "8|C|C instance|<fn m>|<native fn>",
        ),
        (
            "var a = A(1); var b = A(2); b.m = a.m; print b.m(); print a.init(3) == a; print b.m();",
            "1|true|3",
        ),
        ("A();", "Expected 1 arguments but got 0."),
        ("E(1, 2);", "Expected 0 arguments but got 2."),
        ("E().init;", "Undefined property 'init'."),
        ("A.m;", "Only instances have properties."),
        ("A.m = 1;", "Only instances have fields."),
        ("E()();", "Can only call functions and classes."),
        ("var e = E(); class F < e {}", "Superclass must be a class."),
    ] {
        assert_eq!(run(&format!("{classes} {source}")), expected);
    }
}

#[test]
fn static_errors_stand_where_the_mistake_is() {
    let language = lox::lox();
    let many = format!("f({}last);", "1, ".repeat(255));
    for (source, culprit, message) in [
        ("{ return; }", "return;", "top-level"),
        ("class A { init() { fun f() { return 1; } return 2; } }", "return 2;", "initializer"),
        ("fun f() { this; }", "this", "outside of a class"),
        ("class A < B { m() { class C { m() { super.m; } } super.n; } }", "super.m", "subclass"),
        ("var a; var a; fun f(b) { { var b; } var b; }", "b", "Already a variable named 'b'"),
        ("var a = a; { var b = 1 + b; }", "b", "own initializer"),
        ("class A < A { m() { A; } }", "A", "inherit from itself"),
        ("for (var a;;) var b;", "var b;", "declaration"),
        ("a + (b = 1); a + b.c = 2;", "b.c = 2", "assignment target"),
        (&many, "last", "255 arguments"),
    ] {
        let errors = language.load(Source::new("a", source)).unwrap_err();
        let [error] = errors.diagnostics() else { panic!("{errors}") };
        assert!(error.message().contains(message), "{errors}");
        assert_eq!(errors.file().slice(error.span().unwrap()), culprit);
    }
}
