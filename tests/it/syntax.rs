//! Concrete syntax in a `.sem` file: tokens, optional parts, precedence, and `show tree`.

use serde_json::json;

use crate::one_file::{FLING, PEBBLE, edited, facts, findings, fling_with, with};

fn printed(rules: &str, program: &str) -> String {
    let output = with(rules, "run", program);
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
    output.stdout.trim_end().replace('\n', "|")
}

fn refusal(rules: &str, program: &str) -> String {
    let output = with(rules, "check --format concise", program);
    assert_eq!(output.status, 2, "{output:?}");
    output.stderr
}

#[test]
fn patterns_spell_numbers_strings_and_names() {
    let rules = FLING.to_owned()
        + r#"token integer `[0-9][0-9_]*`  token integer `0x(?<value>\w+)` base 16
             token float `[0-9]+\.[0-9]+(e-?[0-9]+)?`
             token string `'([^']|'')*'` escape "''" = "'", "\\n" = "\n"
             token string `<<(?<value>(?s:.*?))>>`
             token name `\p{L}[\p{L}\d]*`"#;
    let program = r"let größe = 0xfF + 1_000; print(größe); print(7 / 2); print(7 / 2.0); print(2.5e1);
        print('it''s\n' + <<'a'>>);";
    assert_eq!(printed(&rules, program), "1255|3|3.5|25.0|it's|'a'");
    assert_eq!(facts(&rules, "let π = 1.5 + 1; π;"), json!([2.5]));
    assert!(
        refusal(&rules, "print(0xg);").contains("1:7: error: this has the pattern of a number")
    );
    assert!(refusal(&rules, "print(\"a\");").contains("expected an expression"));
    assert!(refusal(FLING, "print(1.5);").contains("found `.`"));
}

#[test]
fn numbers_convert_and_index() {
    let rules = fling_with(
        r#"| At(record: Exp, key: Exp) { "at" "(" record "," key ")" }"#,
        r#"token float `[0-9]+\.[0-9]+`  builtins float, truncate, pair, real
           primitive float(a) pure, float  primitive truncate(a) pure, truncate  primitive real() input, float
           primitive pair(a, b) heap, record  primitive get(r, k) heap, get
           evaluate At(record, key)  rule at At(v1, v2) ~> let v = get(v1, v2) in v"#,
    );
    let program =
        "print(float(7) / 2); print(truncate(0 - 2.9)); print(at(pair(4, 5), 1.0)); print(real());";
    assert_eq!(printed(&rules, program), "3.5|-2|5|1.0");
    assert_eq!(with(&rules, "run", "truncate(1.0 / 0.0);").status, 1);
}

#[test]
fn case_is_ignored_where_the_file_says_so() {
    let keywords = format!("{PEBBLE} ignore-case keywords");
    assert_eq!(printed(&keywords, "LET a = 1; Let A = 2; pRint a;"), "1");
    assert_eq!(
        printed(&format!("{keywords}, names"), "LET a = 1; A = 2; print a; print \"B\";"),
        "2|B"
    );
    assert!(refusal(PEBBLE, "LET a = 1;").contains("expected `=`"));
}

#[test]
fn comments_nest_where_the_file_says_so() {
    let (flat, program) =
        (format!("{PEBBLE} comment \"(*\" \"*)\""), "(* é (* b *) print 1; *) print 2;");
    assert_eq!(printed(&format!("{flat} nested"), program), "2");
    assert!(refusal(&flat, program).contains("found `*`"));
    assert!(
        refusal(&format!("{flat} nested"), "(* (* *)")
            .contains("1:1: error: this comment is not closed")
    );
}

#[test]
fn a_contextual_keyword_is_a_name_elsewhere() {
    let program = "let finally = 1; try { print finally; } finally { finally = 2; } print finally;";
    assert_eq!(printed(&format!("{PEBBLE} contextual \"finally\""), program), "1|2");
    assert!(refusal(PEBBLE, program).contains("expected a name"));
}

#[test]
fn a_part_that_is_left_out_has_its_default() {
    let rules = fling_with(
        "",
        r#"syntax { "span" "(" a ["," b ["," c]] (")" | "end") } = Add(a, Subtract(b, c)) default b = a, c = Constant(1)
           syntax { "call" f ["with" args+/","] ";" } = Evaluate(Call(Var(f), args))"#,
    );
    let program = "print(span(10)); print(span(10, 5 end); print(span(10, 5, 3));
        function f() { print(0); } call f; call print with 4;";
    assert_eq!(printed(&rules, program), "19|14|12|0|4");
}

#[test]
fn a_part_that_a_tree_uses_twice_runs_twice_and_gets_no_claims() {
    let rules = fling_with("", r#"syntax { "twice" s:Block } = Block([s, s])"#);
    let program = "let n = 1; twice { print(n); n = n - 1; } n;";
    assert_eq!(printed(&rules, program), "1|0");
    assert_eq!(facts(&rules, program), json!([-1]));
    assert_eq!(with(&rules, "verify", program).status, 0);
    assert_eq!(findings(&rules, "let n = 1; twice { print(1 / n); n = n - 1; }"), [""; 0]);
    let deep = "twice { ".repeat(40) + "1;" + &"}".repeat(40);
    assert!(refusal(&rules, &deep).contains("limit"));
}

#[test]
fn a_child_that_asks_for_a_block_takes_only_what_spells_one() {
    let rules = PEBBLE.to_owned()
        + r#"syntax { "begin" ss "end" } = Block(ss)
             syntax { "swap" a b ";" } = Block([Let("t", Var(a)), Set(a, Var(b)), Set(b, Var("t"))])"#;
    assert_eq!(printed(&rules, "a = 1; b = 2; if 1 begin swap a b; end else { } print a;"), "2");
    assert!(refusal(&rules, "while 1 swap a b;").contains("found `swap`"));
}

/// The constructors of `program`, from the root.
fn outline(rules: &str, program: &str) -> String {
    let output = with(rules, "show tree", program);
    assert_eq!(output.status, 0, "{output:?}");
    let words =
        output.stdout.split_whitespace().filter(|word| word.starts_with(char::is_uppercase));
    words.collect::<Vec<_>>().join(" ")
}

const OPERATORS: &str = r#"sort Exp =
      | V(name: Name) { name } | Sub(a: Exp, b: Exp) { a "-" b } | Mul(a: Exp, b: Exp) { a "*" b }
      | Neg(a: Exp) { "-" a } | Apply(a: Exp, b: Exp) { a b } | Get(a: Exp, field: Name) { a "." field }
      | Set(a: Exp, field: Name, b: Exp) { a "." field "=" b }
    program { body:Exp } = body
    precedence right Set, left Sub, left Mul, right Neg, left Apply, left Get
    rule v V(_) ~> 1  rule sub Sub(_, _) ~> 1  rule mul Mul(_, _) ~> 1  rule neg Neg(_) ~> 1
    rule apply Apply(_, _) ~> 1  rule get Get(_, _) ~> 1  rule set Set(_, _, _) ~> 1"#;

#[test]
fn precedence_settles_forms_that_start_alike() {
    for (program, tree) in [
        ("a - b", "Sub V V"),
        ("f a - b - c", "Sub Sub Apply V V V V"),
        ("a - b * c", "Sub V Mul V V"),
        ("a - - f b * c", "Sub V Mul Neg Apply V V V"),
        ("a - b.c", "Sub V Get V"),
        ("a.b = c - d.e", "Set V Sub V Get V"),
    ] {
        assert_eq!(outline(OPERATORS, program), tree, "{program}");
    }
}

#[test]
fn the_help_names_what_precedence_lacks() {
    for (level, missing) in [("right Set, ", "`Set`"), ("right Neg, ", "`Neg`")] {
        let said = with(&edited(OPERATORS, level, ""), "run", "").stderr;
        let helps: Vec<_> =
            said.lines().filter_map(|line| Some(line.split_once(": list ")?.1)).collect();
        assert!(!helps.is_empty() && helps.iter().all(|help| help.starts_with(missing)), "{said}");
    }
}

#[test]
fn a_tree_is_shown_with_its_places() {
    insta::assert_snapshot!(with(FLING, "show tree", "if (a) {\n  print(\"b\", 1 + 2);\n}").stdout);
    assert_eq!(with(FLING, "show tree", "if (").status, 2);
    assert_eq!(with(FLING, "show rules", "").status, 2);
    let deep = with(FLING, "show tree", &("1".to_owned() + &" + 1".repeat(5000))).stdout;
    assert!(deep.lines().count() > 15_000 && deep.lines().all(|line| line.len() < 120));
}
