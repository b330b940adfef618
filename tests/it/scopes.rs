//! The scopes and the static errors that a `.sem` file declares.

use serde_json::json;

use crate::one_file::{FLING, MITSCRIPT, PEBBLE, edited, facts, fling_with, with};

#[test]
fn scopes_follow_their_declarations() {
    let program = "let x = 1; { let x = x + 1; print x; } print x;";
    assert_eq!(facts(PEBBLE, program), json!([1, 2, 1]));
    assert_eq!(facts(&edited(PEBBLE, "scope Block(statements)", ""), program), json!([1, 2, 2]));
    let hoisted = edited(PEBBLE, "define Let(name) onward", "hoist Let(name) = 7");
    assert_eq!(
        with(
            &hoisted,
            "run",
            "let x = 1; print fun() { print x; { let x = 2; } return x; }(); print x;"
        )
        .stdout,
        "7\n2\n1\n"
    );
}

#[test]
fn a_name_is_assigned_where_rules_take_its_construct_apart() {
    let rules = edited(
        PEBBLE,
        "Set(name: Name, value: Exp)        { name",
        "Set(place: Exp, value: Exp) { place",
    );
    let rules = edited(
        &rules,
        "rule set         Set(x, v) ",
        "otherwise rule bad Set(_, v) ~> Skip  rule set Set(Var(x), v)",
    );
    assert_eq!(facts(&rules, "x = 1; print x; x = 2; print x;"), json!([1, 2]));
}

#[test]
fn a_function_keeps_the_variables_of_the_round_that_made_it() {
    let program = "let first = 0; let i = 0;
        while i < 2 { let j = i; if i < 1 { first = fun() { return j; }; } else { } i = i + 1; }
        print first();";
    let hoisted = "let first; let i = 0;
        while (i < 2) { if (i < 1) { first = f; } let j = i + 5; function f() { return g(); } function g() { return j; } i += 1; }
        print(first());";
    for (rules, program, printed) in [(PEBBLE, program, "0\n"), (FLING, hoisted, "5\n")] {
        for machine in ["am", "pam", "sos"] {
            assert_eq!(with(rules, &format!("run --machine {machine}"), program).stdout, printed);
        }
        assert_eq!(with(rules, "verify", program).status, 0);
    }
}

#[test]
fn a_scope_that_rules_take_apart_is_new_each_time_too() {
    let rules = fling_with(
        r#"| Make(arm: Arm) { "make" "(" arm ")" }"#,
        r#"sort Arm = Binding(name: Name, value: Exp, code: Code) { name "=" value ":" code }
           syntax { "fn" xs s:Block } = Function(xs, s)  define Binding(name) in code
           primitive closure(code) heap, closure
           rule make Make(Binding(x, Var(y), f)) ~> let v1 = load(y) in let _ = store(x, v1) in let v = closure(f) in v
           otherwise rule other Make(_) ~> nil"#,
    );
    let program = "let first; let i = 0;
        while (i < 2) { let f = make(j = i: fn { return j; }); if (i < 1) { first = f; } i += 1; } print(first());";
    assert_eq!(with(&rules, "run", program).stdout, "0\n");
}

#[test]
fn a_name_that_must_be_defined_is_looked_for_before_the_run() {
    let rules = format!(
        "{PEBBLE} require Var(name), Set(name) defined  require Break inside While(body) up to Function"
    );
    assert_eq!(with(&rules, "run", "let a = 1; while a { a = 2; break; } print a;").stdout, "2\n");
    let program = "print 1; { let a = 1; } a = b;\nwhile 1 { print fun() { break; }; }";
    let output = with(&rules, "check --format concise", program);
    assert_eq!(
        output.stderr,
        "a.txt:1:25: error: `a` is not defined\na.txt:1:29: error: `b` is not defined\n\
         a.txt:2:25: error: `Break` can only stand inside `While`\n"
    );
    let run = with(&rules, "run", program);
    assert_eq!((output.status, run.status, run.stdout.as_str()), (2, 2, ""));
}

#[test]
fn a_global_is_defined_if_any_part_of_the_program_defines_it() {
    let rules = edited(PEBBLE, "= Block(statements)", "= Top(statements)");
    let rules = edited(&rules, "  | Break ", "| group Top(statements: [Stmt]) | Break ")
        + "rule top Top(ss) ~> Block(ss)  globals Top(statements)
           require Var(name) defined  require Let(name) unique";
    assert_eq!(
        with(&rules, "run", "let f = fun() { return x; }; let x = 1; print f();").stdout,
        "1\n"
    );
    for (program, message) in
        [("y = 1; print y;", "not defined"), ("let y = 1; let y = 2;", "already defined")]
    {
        assert!(with(&rules, "run", program).stderr.contains(message));
    }
}

#[test]
fn a_language_with_its_own_parser_can_have_static_errors() {
    let rules = format!("{MITSCRIPT} require Return inside Function");
    assert_eq!(with(&rules, "run --lang mitscript", "f = fun() { return 1; };").status, 0);
    assert_eq!(with(&rules, "run --lang mitscript", "return 1;").status, 2);
}

#[test]
fn parameters_may_be_constructs_of_their_own() {
    let rules = edited(PEBBLE, "parameters: [Name]", "parameters: [Formal]");
    let rules = edited(
        &rules,
        "function Function(parameters)",
        "function Function() parameter Typed(name)",
    ) + r#"sort Formal = Typed(name: Name, type: Label) { name ":" type }"#;
    let program = "let a = 1; print fun(a: int, b: int) { return a + b; }(2, 3);";
    assert_eq!(with(&rules, "run", program).stdout, "5\n");
    assert_eq!(facts(&rules, program), json!([2, 3]));
}

#[test]
fn the_later_of_two_definitions_is_at_fault_even_if_it_is_hoisted() {
    let rules = edited(
        PEBBLE,
        "| Break ",
        r#"| Def(name: Name, code: Code) { "def" name code } | Break "#,
    ) + "hoist Def(name) = code rule def Def(_, _) ~> Skip require Let(name), Def(name) unique";
    let output = with(&rules, "check --format concise", "let f = 1;\ndef f() {}");
    assert!(output.stderr.starts_with("a.txt:2:5: "), "{output:?}");
}
