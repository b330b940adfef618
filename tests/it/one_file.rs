//! Languages that are one `.sem` file: `--semantics`, concrete syntax, rules and standard primitives.

use serde_json::{Value, json};

use crate::support::{Folder, Output};

const IMP: &str = include_str!("../../generators/languages/src/imp/imp.sem");
pub const MITSCRIPT: &str = include_str!("../../generators/languages/src/mitscript/mitscript.sem");
pub const PEBBLE: &str = include_str!("../../examples/pebble/pebble.sem");
pub const FLING: &str = include_str!("../../examples/fling/fling.sem");
const TABLES: &str = include_str!("../semantics/tables.sem");

pub fn with(rules: &str, command: &str, program: &str) -> Output {
    Folder::with(&[("mine.sem", rules), ("a.txt", program)])
        .run_with_input(&format!("--semantics mine.sem {command} a.txt"), "1 5\n")
}

/// What `constprop` says of each read: its value, or else its state.
pub fn facts(rules: &str, program: &str) -> Value {
    let facts = with(rules, "constprop --format json", program).json()["files"][0]["facts"].take();
    let said = |fact: &Value| fact.get("value").unwrap_or(&fact["state"]).clone();
    facts.as_array().unwrap().iter().map(said).collect()
}

pub fn edited(rules: &str, old: &str, new: &str) -> String {
    assert!(rules.contains(old), "{old}");
    rules.replace(old, new)
}

#[test]
fn an_edited_keyword_and_order_of_evaluation_take_effect() {
    let rules = edited(IMP, "\"print\"", "\"say\"");
    let rules = edited(&rules, "evaluate Less(left, right)", "evaluate Less(right, left)");
    assert_eq!(with(IMP, "run", "print(read() < read())").stdout, "true");
    for command in ["run", "run --lang imp"] {
        assert_eq!(with(&rules, command, "say(read() < read())").stdout, "false");
        assert!(with(&rules, command, "print(1)").stderr.contains("expected `:=`, found `(`"));
    }
    let graph = with(&rules, "cfg", "say(a < b)").stdout;
    assert!(graph.find("= b\n").unwrap() < graph.find("= a\n").unwrap(), "{graph}");
}

#[test]
fn every_command_takes_a_semantics() {
    let program = "x := 1 + 2; y := 0; print(x)";
    assert_eq!(facts(IMP, program), json!([3]));
    assert!(with(IMP, "check", program).stdout.contains("stored in `y` is never read"));
    for command in
        ["liveness", "reaching", "parens", "cfg --format dot", "constprop --format html", "verify"]
    {
        let output = with(IMP, command, program);
        assert!(output.status == 0 && !output.stdout.is_empty(), "{command}: {output:?}");
    }
}

#[test]
fn edited_rules_keep_the_parser_although_constructors_move() {
    let rules =
        edited(MITSCRIPT, "sort Exp =", "sort Exp = | internal Both(left: Exp, right: Exp)");
    let rules = edited(&rules, ", And(left, right)", ", And(left), Both(right)");
    let rules = edited(
        &rules,
        "And(v1, v2)            ~>",
        "And(true, x) ~> Both(true, x) rule no And(false, _) ~> false rule both Both(v1, v2) ~>",
    );
    let program = "f = fun() { print(1); return true; }; print(false & f());";
    assert_eq!(with(MITSCRIPT, "run --lang mitscript", program).stdout, "1\nfalse\n");
    assert_eq!(with(&rules, "run --lang mitscript", program).stdout, "false\n");
    assert_eq!(with(&rules, "verify --lang mitscript", program).status, 0);

    let error = with(
        &edited(MITSCRIPT, "Negate(operand: Exp)", "Negate(operand: Stmt)"),
        "cfg --lang mitscript",
        "",
    );
    assert!(error.stderr.contains("the language's parser builds `Negate(Exp)`"), "{error:?}");
    assert!(with(MITSCRIPT, "cfg", "").stderr.contains("no concrete syntax"));
}

#[test]
fn the_settings_name_a_language_of_ones_own() {
    let settings = "[languages.pebble]\nsemantics = \"rules/p.sem\"\nextensions = [\"pb\"]\n";
    let folder = Folder::with(&[
        ("semflow.toml", settings),
        ("rules/p.sem", PEBBLE),
        ("src/a.pebble", "print 1;"),
        ("src/b.pb", "print 2;"),
        ("src/c.imp", "print(3)"),
        ("bad.toml", "[languages.pebble]\nsemantics = \"p.sem\"\n"),
    ]);
    assert_eq!(folder.run("run src").stdout, "1\n2\n3");
    assert_eq!(folder.run_with_input("--lang pebble run -", "print 4;").stdout, "4\n");
    let inside =
        folder.command("run a.pebble").current_dir(folder.path().join("src")).output().unwrap();
    assert_eq!(inside.stdout, b"1\n");
    assert!(folder.run("--lang peble run src").stderr.contains("did you mean `pebble`?"));
    assert!(folder.run("--config bad.toml run src").stderr.contains("bad.toml:2:13"));
}

#[test]
fn precedence_groups_operators() {
    assert_eq!(
        with(FLING, "run", "print(20 - 8 - 12 / 2 / 3); print(!0 == true)").stdout,
        "10\ntrue\n"
    );
    let rules = edited(FLING, "left Add Subtract", "right Add Subtract");
    assert_eq!(with(&rules, "run", "print(20 - 8 - 2)").stdout, "14\n");
    let rules = edited(FLING, "left Add Subtract", "none Add Subtract");
    assert!(with(&rules, "run", "print(20 - 8 - 2)").stderr.contains("found `-`"));
}

#[test]
fn tokens_are_as_long_as_they_can_be() {
    let rules = edited(PEBBLE, "comment \"//\"", "comment \"(*\" \"*)\"  letters \"-?\"");
    assert_eq!(
        with(&rules, "run", "let print-it? = (* a\nb *) \"\\\"\\t\"; print print-it?;").stdout,
        "\"\t\n"
    );
    assert!(with(&rules, "run", "print 1; (* a").stderr.contains("this comment is not closed"));
}

#[test]
fn a_syntax_error_has_its_place_and_what_was_expected() {
    for (program, message) in [
        ("let x = ;", "1:9: error: expected an expression, found `;`"),
        ("print 1\nprint 2;", "2:1: error: expected `;` or an operator, found `print`"),
        ("while 1 { break;", "1:17: error: expected a statement or `}`, found the end of the file"),
        ("let while = 1;", "1:5: error: expected a name, found `while`"),
        ("print \"a;", "1:7: error: this string is not closed on its line"),
        ("print é;", "1:7: error: expected an expression, found `é` (U+00E9)"),
    ] {
        assert_eq!(
            with(PEBBLE, "check --format concise", program).stderr,
            format!("a.txt:{message}\n")
        );
    }
}

#[test]
fn nesting_has_its_limit_and_chains_have_none() {
    for [open, close] in [["(", ")"], ["!", ""], ["f(", ")"]] {
        let nest = |depth| format!("x = {}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(with(FLING, "cfg --format summary", &nest(10_000)).status, 0, "{open}");
        assert!(with(FLING, "cfg", &nest(10_001)).stderr.contains("10,000 levels"), "{open}");
    }
    let chain = "if (0) {} else ".repeat(20_000) + "{ print(1" + &" + 1".repeat(20_000) + ") }";
    assert_eq!(with(FLING, "run", &chain).stdout, "20001\n");
}

#[test]
fn standard_primitives_fail_in_plain_words() {
    for (program, message) in [
        ("print(1 + \"a\")", "`add` cannot take 1 and \"a\""),
        ("print(1 / 0)", "division by zero"),
        ("print(x)", "`x` has not been assigned"),
        ("throw 1", "an exception was not caught"),
        ("3()", "no function"),
    ] {
        let output = with(FLING, "run", program);
        assert!(output.status == 1 && output.stderr.contains(message), "{output:?}");
    }
    assert!(with(PEBBLE, "run", "print fun(a) {}();").stderr.contains("must be 1, not 0"));
    let error = with(&edited(PEBBLE, "heap, leave", "heap"), "run", "print fun() {}();").stderr;
    assert!(error.contains("nothing says what `leave` does"), "{error}");
    let error = with(&format!("{PEBBLE} falsy 0"), "run", "").stderr;
    assert!(error.contains("the standard `less` gives `1 | 0`"), "{error}");
}

#[test]
fn juxtaposition_records_and_let_in_make_a_functional_language() {
    let program = "let rec fact = fun n -> if n = 0 then 1 else n * fact (n - 1) in
        let k = 2 * 3 in let minus = fun a -> fun b -> a - b in
        print (fact k); print (minus k 1 - 1); (let k = k * k in print k); print {x = k}.x";
    let rules = include_str!("../semantics/functional.sem");
    assert_eq!(with(rules, "run", program).stdout, "720\n4\n36\n6\n");
    assert_eq!(with(rules, "verify", program).status, 0);
}

#[test]
fn records_are_filled_copied_and_changed_as_declared() {
    for (program, output) in [
        ("let t = {5, at(9, 6), 7} in print(t[0], t[1], t[2], t[9])", "nil 5 7 6\n"),
        ("let t = {5} in let u = {all(t)} in remove(t, 1); print(t[1], u[1])", "nil 5\n"),
        ("let t = filled(2, 4) in append(t, 5); print(t[0], t[1], t[2], t[3])", "4 4 5 nil\n"),
        ("let t = {} in append(t, 5); remove(t, 1); append(t, 6); print(t[1])", "6\n"),
        ("let t = {} in append(t, at(3, 5)); print(t[1], t[3])", "nil 5\n"),
    ] {
        assert_eq!(with(TABLES, "run", program).stdout, output, "{program}");
        assert_eq!(with(TABLES, "verify", program).status, 0, "{program}");
    }
    let rules = edited(TABLES, "heap, get", "heap, get, text-keys");
    let program = r#"let t = {at(1, 5), at("2", 6)} in print(t[1], t["1"], t[2])"#;
    assert_eq!(with(TABLES, "run", program).stdout, "5 nil nil\n");
    assert_eq!(with(&rules, "run", program).stdout, "5 5 6\n");
    assert_eq!(with(&rules, "verify", program).status, 0);
}

#[test]
fn a_run_fails_at_a_record_that_it_cannot_make_or_change() {
    let sequences = edited(TABLES, "from-one", "sequence");
    for (rules, program, message) in [
        (TABLES, "remove({}, 1)", "there is no field or item 1"),
        (TABLES, "filled({}, 1)", "`filled` cannot take"),
        (TABLES, "filled(9000000000000000000, 1)", "limit"),
        (&sequences, "{}", "`table` is declared `sequence`, so only Rust can implement it"),
    ] {
        let output = with(rules, "run", program);
        assert!(output.status != 0 && output.stderr.contains(message), "{output:?}");
    }
}

#[test]
fn an_exit_that_leaks_through_calls_gets_one_warning() {
    let rule = PEBBLE.lines().find(|line| line.contains("function-break")).unwrap();
    let output = with(&edited(PEBBLE, rule, ""), "run a.txt", "print 1;");
    assert_eq!(
        (output.status, output.stderr.matches("`^break` leaks through every call").count()),
        (0, 1)
    );
}

/// Fling with `constructs` as more expressions, and `rules` at its end.
pub fn fling_with(constructs: &str, rules: &str) -> String {
    let first = "| Constant(";
    edited(FLING, first, &format!("{constructs} {first}")) + "\n" + rules
}

pub fn findings(rules: &str, program: &str) -> Vec<String> {
    let report = with(rules, "check --format json", program).json();
    let all = report["files"][0]["findings"].as_array().unwrap().iter();
    all.map(|finding| {
        format!("{} {}", finding["span"]["column"], finding["rule"].as_str().unwrap())
    })
    .collect()
}

#[test]
fn what_a_form_makes_up_is_not_reported() {
    let rules = fling_with(
        "",
        r#"syntax { "for" i "=" a "to" b s:Block } = Block([Let(i, a), While("", Less(Var(i), b),
             Block([s, Evaluate(Assign(i, Add(Var(i), Constant(1))))]))])"#,
    );
    let program = "for i = 0 to 9 { print(i); break; print(2); }";
    assert_eq!(findings(&rules, program), ["35 unreachable-code"]);
    // The other two are the reads of `print`.
    assert_eq!(facts(&rules, program), json!(["unknown", 0, "unreachable"]));
}

#[test]
fn code_that_a_primitive_is_given_is_not_unreachable() {
    let rules = fling_with(
        r#"| Quote(code: Stmt) { "quote" "(" code ")" } | Quotes(all: [Stmt]) { "quotes" "(" all ")" }"#,
        "primitive quote(code) heap
         rule quote Quote(s) ~> let v = quote(s) in v
         rule quotes Quotes(ss) ~> let v = quote(ss) in v",
    );
    assert_eq!(findings(&rules, "print(quote(print(1);)); print(quotes(print(2);));"), [""; 0]);
}

#[test]
fn code_that_a_rule_drops_is_not_taken_to_run() {
    let rules = fling_with(
        r#"| Drop(callee: Exp) { "drop" "(" callee ")" }"#,
        "evaluate Drop(callee)  rule drop Drop(v) ~> let code = enter(v, {}) in nil",
    );
    assert_eq!(findings(&rules, "function f() { throw 1; } drop(f); print(1);"), [""; 0]);
    assert_eq!(
        findings(&rules, "function f() { throw 1; } f(); print(1);"),
        ["32 unreachable-code"]
    );
}

#[test]
fn a_test_for_truth_is_a_value_like_any_other() {
    // Only 0 counts as false here, so both answers of `truth` count as true.
    let constructs = r#"| Read { "read" } | Is(a: Exp, b: Exp) { "is" "(" a "," b ")" } | Var("#;
    let rules =
        edited(&edited(PEBBLE, "| Var(", constructs), "less(a, b) -> true | false", "less(a, b)")
            + "falsy 0  primitive input() input  primitive equal(a, b) pure, equal, exact
           evaluate Is(a, b)  rule read Read ~> let v = input() in v
           rule is Is(v1, v2) ~> let v3 = equal(v1, v2) in let v = truth(v3) in v";
    let program = "let x = read; if is(x, 5) { print x; } else { }";
    assert_eq!(with(&rules, "run", program).stdout, "1\n");
    assert_eq!(facts(&rules, program), json!(["unknown", "unknown"]));
}

#[test]
fn an_access_that_fails_with_an_exit_contradicts_nothing() {
    let rules = fling_with(
        r#"| First(record: Exp) { "first" "(" record ")" }"#,
        "primitive get(r, k) heap, get, refuses r = nil, may ^throw
         evaluate First(record)  rule first First(v1) ~> let v = get(v1, 0) in v",
    );
    let program = "let r = null; try { first(r); } catch (e) { print(1); }";
    assert_eq!(findings(&rules, program), ["27 nil-access"]);
    assert_eq!(with(&rules, "verify", program).status, 0);
}

#[test]
fn a_refusal_may_depend_on_another_operand() {
    let rules = fling_with(
        r#"| Join(each: Exp, b: Exp) { "join" "(" each "," b ")" }"#,
        "primitive join(each, b) pure, equal, refuses each = nil if b = number
         evaluate Join(each, b)  rule join Join(v1, v2) ~> let v = join(v1, v2) in v",
    );
    let program = |other: &str| format!("let r = null; print(join(r, {other}));");
    assert_eq!(findings(&rules, &program("1")), ["26 nil-access"]);
    assert_ne!(with(&rules, "run", &program("1")).status, 0);
    assert!(findings(&rules, &program("true")).is_empty());
    assert_eq!(with(&rules, "run", &program("true")).stdout, "false\n");
}

#[test]
fn a_jump_is_known_by_its_rules_and_not_by_its_name() {
    let rules = FLING.replace("Return(", "Give(");
    let program = |last: &str| {
        format!("function stop() {{ throw 1; }} function f() {{ stop(); {last} }} f();")
    };
    assert!(findings(&rules, &program("return 1;")).is_empty());
    assert_eq!(findings(&rules, &program("print(1);")).len(), 1);
}

#[test]
fn a_rule_that_waits_for_a_child_which_is_never_evaluated_gets_a_warning() {
    let rules = edited(
        PEBBLE,
        "If(v, s, _)         ~>  let true = truth(v) in s",
        "If(v, r, _) ~> let true = truth(v) in r",
    );
    let warned = with(&rules, "check", "print 1;").stderr;
    assert!(warned.contains("the rule `if-true` can never apply"), "{warned}");
    assert!(
        warned.contains("`r` matches only a result, and `then` is never evaluated"),
        "{warned}"
    );
    assert_eq!(with(PEBBLE, "check", "print 1;").stderr, "");
}

#[test]
fn verify_follows_every_branch_that_the_run_may_be_in() {
    let rules = fling_with(
        r#"| Pack(inner: Exp) { "pack" "(" inner ")" } | Open(box: Exp) { "open" "(" box ")" }
           | internal Then(work: Exp, result) "#,
        "value Box(function, result)  value Other(function)  evaluate Pack(inner), Open(box), Then(work)
         rule pack Pack(v) ~> Box(v, 7)  rule then Then(v, v1) ~> v1
         rule open-other Open(Other(v)) ~> Call(v, {})
         rule open-box Open(Box(v, v1)) ~> Then(Call(v, {}), v1)
         otherwise rule open Open(v) ~> Call(v, {})",
    );
    let program = "function f() { return 1; } let x = open(pack(f)); print(x);";
    assert_eq!(with(&rules, "run", program).stdout, "7\n");
    assert_eq!(with(&rules, "verify", program).status, 0);
}

#[test]
fn a_read_that_throws_reads_nothing() {
    let rules = edited(FLING, "reads name, strict", "reads name, strict, may ^throw");
    let program = "function f() { return x; } try { f(); } catch (e) { } x = 1; f();";
    assert_eq!(facts(&rules, program)[0], 1);
    assert_eq!(with(&rules, "verify", program).status, 0);
}

#[test]
fn a_list_that_is_spread_over_too_many_parameters_is_named_as_the_cause() {
    let rules = fling_with(
        r#"| Count { "count" }"#,
        "primitive size(a) heap, size  rule count Count ~> let v = size({1, 2}) in v",
    );
    assert!(with(&rules, "run", "count;").stderr.contains("gets 2 arguments and takes 1"));
}

#[test]
fn a_literal_in_a_group_is_no_constant_condition() {
    let group = r#"| group Angled(inner: Exp) { "[" inner "]" }"#;
    let rules = fling_with(group, "rule angled Angled(x) ~> x");
    assert_eq!(findings(&rules, "while ([[true]]) { if (input()) { break; } }"), [""; 0]);
    assert_eq!(findings(&rules, "if ([1 < 2]) { print(1); }"), ["5 constant-condition"]);
}

#[test]
fn a_name_is_a_value_by_its_text_and_a_message_holds_values() {
    let rules = fling_with(
        r#"| Symbol(name: Name) { "'" name } | Abort(code: Exp, notes: [Exp]) { "abort" "(" code ":" notes/"," ")" }"#,
        r#"primitive text(a) pure, text  rule symbol Symbol(x) ~> let v = text(x) in v  builtins text
           primitive abort(code, notes) -> never heap, fails "{code} {other}: {notes}"
           evaluate Abort(code, notes)  rule abort Abort(v, vs) ~> let _ = abort(v, vs) in nil"#,
    );
    let program = "let s = 'red + text(1); s; print('a == 'a); abort(3: 'b, null);";
    assert_eq!(facts(&rules, program)[1], "red1");
    let output = with(&rules, "run", program);
    assert!(
        output.stdout == "true\n" && output.stderr.contains("3 {other}: b, null"),
        "{output:?}"
    );
    assert_eq!(with(&rules, "verify", program).status, 0);
}

#[test]
fn every_new_word_is_still_a_name() {
    let words =
        "token parameter require globals display contextual default nested escape base local inside unique
        defined unread none constructor clock super text float truncate ignore-case";
    for word in words.split_whitespace() {
        let rules = format!(
            r#"sort Exp = Make({word}: Name, body: Exp) {{ "make" {word} body }} | Use({word}: Name) {{ {word} }}
               program {{ {word}:Exp }} = {word}  define Make({word}) in body  exit {word}
               primitive {word}({word}, b) writes {word} = b  primitive load({word}) reads {word}
               primitive print(a) output
               rule {word} Make({word}, b) ~> let _ = {word}({word}, 7) in b
               rule use Use(x) ~> let {word} = load(x) in let _ = print({word}) in {word}"#
        );
        let output = with(&rules, "run", "make a a");
        assert_eq!(output.stdout, "7", "{word}: {output:?}");
    }
}

#[test]
fn a_language_in_the_style_of_pascal_runs() {
    let (rules, program) =
        (include_str!("../semantics/pascal.sem"), include_str!("../semantics/primes.pascal"));
    let output = with(rules, "run", program);
    assert_eq!(
        (output.stdout.as_str(), output.stderr.as_str()),
        ("it's eight\n1 6 3.5 25 TRUE\n", "")
    );
    assert_eq!(with(rules, "verify", program).status, 0);
    for (old, new, message) in [
        ("k := from", "j := from", "not found: j"),
        ("var k:", "var STEP, k:", "Duplicate identifier: step"),
    ] {
        assert!(with(rules, "run", &edited(program, old, new)).stderr.contains(message));
    }
    let terminated =
        edited(&edited(rules, r#"type ";" }"#, "type }"), "groups+", r#"groups+/";" ";""#);
    assert!(with(&terminated, "run", "").stderr.contains("at the end of the item's own form"));
}

#[test]
fn methods_are_called_and_fields_are_seen_in_a_language_with_classes() {
    let (rules, tour) =
        (include_str!("../../examples/lox/lox.sem"), include_str!("../../examples/lox/tour.lox"));
    let calls = with(rules, "calls", tour).stdout;
    for call in [
        "`Square(7 / 2)` -> init (line 12)\n",
        "`super.init(\"square\")` -> init (line 2)\n",
        ".describe()` -> describe (line 5)\n",
        "`this.area()` -> area (line 16)\n",
    ] {
        assert!(calls.contains(call), "{call}{calls}");
    }
    let facts = with(rules, "constprop", tour).stdout;
    assert!(
        facts
            .lines()
            .skip_while(|line| !line.contains("side * side"))
            .any(|line| line.contains("side = 3.5")),
        "{facts}"
    );
    assert_eq!(with(rules, "verify", tour).status, 0);
}

const ITEMS: &str = r#"
primitive array()               heap, record
primitive declare(name, value)  declares name = value
primitive put(array, key, item) heap, set
evaluate Put(array, key, item)
rule array  Array(x)        ~>  let v = array() in let _ = declare(x, v) in Skip
rule put    Put(v1, v2, v)  ~>  let _ = put(v1, v2, v) in Skip
define Array(name) onward
"#;

fn with_items() -> String {
    let forms = r#"| Array(name: Name) { "array" name ";" }
        | Put(array: Exp, key: Exp, item: Exp) { "put" array "," key "," item ";" } | Break "#;
    edited(PEBBLE, "| Break ", forms) + ITEMS
}

#[test]
fn what_a_declaration_computes_is_there_to_be_read() {
    let program = "array a; put a, 1, 5; let fill = fun() { put a, 2, 6; }; print fill();";
    let output = with(&with_items(), "check --rule all", program);
    assert_eq!(output.status, 0, "{output:?}");
}

#[test]
fn a_strict_set_needs_its_item_to_be_there() {
    let program = "array a; put a, 1, 5;";
    assert_eq!(with(&with_items(), "run", program).status, 0);
    let output = with(&edited(&with_items(), "heap, set", "heap, set, strict"), "run", program);
    assert!(output.stderr.contains("there is no field or item 1"), "{output:?}");
}

#[test]
fn an_exit_may_leak_from_one_of_two_kinds_of_function() {
    let second = r#"sort Code = group Procedure(body: Stmt) { "do" body:Block } | group Function"#;
    let rules = edited(PEBBLE, "sort Code = group Function", second)
        + "function Procedure() evaluate Procedure(body)
           rule done Procedure(Skip) ~> let _ = leave() in nil
           rule stray Procedure(^break) ~> let _ = stray_break() in nil";
    let output = with(&rules, "run", "print 1;");
    assert!(output.stderr.contains("`^return` leaks through every call"), "{output:?}");
}

#[test]
fn a_string_by_a_pattern_is_said_to_be_left_open() {
    let output = with(&format!("{PEBBLE} token string `'[^']*'`"), "run", "print 'abc;");
    assert!(output.stderr.contains("this string is not closed"), "{output:?}");
}
