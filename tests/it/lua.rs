//! Lua: its control flow, its effects, what is folded, and what is accepted.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::analyze;

/// Every way to get a graph on which the results must be the same.
const GRAPHS: [&str; 4] = ["", "--graph stmt", "--graph block", "--mode interpreted"];

fn report(args: &str, source: impl AsRef<[u8]>) -> Value {
    analyze(&format!("{args} --format json"), "a.lua", source).json()["files"][0].take()
}

fn items<'a>(report: &'a Value, key: &str) -> &'a [Value] {
    report[key].as_array().unwrap_or_else(|| panic!("no {key} in {report}"))
}

/// The words after each `--!`, with their lines.
fn marks(source: &str) -> impl Iterator<Item = (u64, &str)> {
    let marked =
        source.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("--!")?.1)));
    marked.flat_map(|(line, words)| words.split_whitespace().map(move |word| (line, word)))
}

/// The findings of `check` are exactly the rules that `--!` marks name.
#[track_caller]
fn assert_findings(source: &str) {
    for graph in GRAPHS {
        let report = report(&format!("check {graph}"), source);
        assert!(report.get("errors").is_none(), "{report}");
        let found: BTreeSet<_> = (items(&report, "findings").iter())
            .map(|it| (it["span"]["line"].as_u64().unwrap(), it["rule"].as_str().unwrap()))
            .collect();
        assert_eq!(found, marks(source).collect(), "with `{graph}`");
    }
}

/// A mark `x=1` says that each read of `x` on its line has that JSON value; `x=?`, that none is known.
#[track_caller]
fn assert_facts(source: &str) {
    for graph in GRAPHS {
        let report = report(&format!("constprop {graph}"), source);
        for (line, mark) in marks(source) {
            let (name, expected) = mark.split_once('=').unwrap();
            let found: BTreeSet<_> = (items(&report, "facts").iter())
                .filter(|fact| fact["span"]["line"] == line && fact["variable"] == name)
                .map(|fact| match fact["state"].as_str() {
                    Some("unknown") => "?".to_owned(),
                    Some("constant") => fact["value"].to_string(),
                    _ => fact["state"].to_string(),
                })
                .collect();
            assert_eq!(found, [expected.to_owned()].into(), "line {line}, with `{graph}`");
        }
    }
}

fn folded(expression: impl AsRef<[u8]>) -> Option<Value> {
    let source = [b"local x = ", expression.as_ref(), b"\nreturn x"].concat();
    items(&report("constprop", source), "facts").last().unwrap().get("value").cloned()
}

fn first_error(source: &str) -> Option<(u64, String)> {
    let report = report("check", source);
    let error = &report.get("errors")?[0];
    Some((error["span"]["line"].as_u64().unwrap(), error["message"].as_str().unwrap().to_owned()))
}

#[test]
fn jumps_cut_off_code_up_to_the_next_label() {
    assert_findings(
        "for _, row in ipairs(rows) do
           if row.hidden then goto next end
           do return row end
           print(row) --! unreachable-code
           ::next::
           while row.busy do
             do break end
             wait() --! unreachable-code
           end
         end
         goto start
         ::never::
         print(0) --! unreachable-code
         ::again::
         print(1)
         ::start::
         if more() then goto again end
         while true do step() end
         print(2) --! unreachable-code",
    );
}

#[test]
fn a_goto_finds_the_label_of_its_own_block_and_function() {
    assert_findings(
        "do goto done; print(1) ::done:: end --! unreachable-code
         print(2)
         do goto done; ::done:: end
         if a then return elseif b then return else return end
         print(3) --! unreachable-code",
    );
}

#[test]
fn stores_that_nothing_reads_and_reads_that_nothing_sets() {
    assert_findings(
        "local width = 80 --! dead-store
         width = measure()
         local title, shown
         print(title, width) --! uninitialized-read
         title, shown = 'a', true --! dead-store
         local first, second = (pair())
         print(title, first, second) --! uninitialized-read
         local third, fourth = pair()
         print(third, fourth, a_global)
         another_global = 1
         for unused_counter = 1, 2 do end
         local limit = 3
         if limit > 2 then print(limit) end --! constant-condition",
    );
}

#[test]
fn common_idioms_make_no_noise() {
    assert_findings(
        "local DEBUG = false
         local VERBOSE <const>, QUIET = true, nil
         if DEBUG then print(1) end
         if not VERBOSE then print(2) elseif QUIET then print(3) end
         if DEBUG and ready() or ready() and DEBUG then print(DEBUG and 'on' or 'off') end
         while true do if ready() then break end end
         while 1 do if ready() then break end end
         repeat if ready() then break end until false
         repeat local line = read() until not line
         local _, value = pcall(ready)
         local even, odd
         function even(n) return n == 0 or odd(n - 1) end
         function odd(n) return n ~= 0 and even(n - 1) end
         local stopped = false
         on_signal(function() stopped = true end)
         while not stopped do poll() end
         local lock <close> = acquire()
         print(value / 0, value // 0, 1 % 0)
         while true do serve() end",
    );
}

/// luacheck reports the first two at their declarations, and takes the last the other way round.
#[test]
fn findings_that_differ_from_luacheck() {
    assert_findings(
        "local status, never_set
         status = send() --! dead-store
         send(never_set) --! uninitialized-read
         local at
         at,
           at = find() --! dead-store
         return at",
    );
}

#[test]
fn scopes_are_lexical() {
    assert_facts(
        "local x = 1
         do local x = x + 1; print(x) end
         print(x) --! x=1
         local x, y = 5, x --! x=1
         for x = x, 9 do --! x=5
           print(x) --! x=?
         end
         repeat local y = 7
         until y == z --! y=7 z=?
         print(y) --! y=1
         local self = 3
         function t:method() return self end --! self=?
         local f = 4
         local g = function() return f end
         local function f() return f end --! f=?
         global = 1
         print(global) --! global=?",
    );
}

#[test]
fn lists_are_evaluated_before_they_are_stored() {
    assert_facts(
        "local a, b, c = 1, 2
         print(c) --! c=null
         a, b, c = b, a, 3, f()
         print(a, b, c) --! a=2 b=1 c=3
         a, b = f()
         print(b) --! b=?
         a, b = (f())
         print(b) --! b=null
         a, b, c = ..., 4
         print(a, b, c) --! a=? b=4 c=null
         a, a = 1, 2
         print(a) --! a=1",
    );
}

#[test]
fn unseen_code_may_write_what_a_closure_writes() {
    let after = |code: &str, expected: &str| {
        assert_facts(&format!(
            "local shared, private, t = 0, 0, ...
             t.hook = function() shared = 2 end
             shared = 1
             {code}
             local a, b = shared, private --! shared={expected} private=0"
        ));
    };
    for code in ["local _ = not t and t or nil", "local _, _ = ...", "do local _ = t end"] {
        after(code, "1");
    }
    for expression in ["t.x", "t[1]", "t + 1", "-t", "#t", "t .. ''", "t == t", "t < t", "g", "{}"]
    {
        after(&format!("local _ = {expression}"), "?");
    }
    for code in ["t()", "t:m()", "t.x = 1", "g = 1", "for _ in t do shared = 1 break end"] {
        after(code, "?");
    }
    after("do local _ <close> = t; shared = 1 end", "?");
    after("do local _ <close> = t; shared = 1; goto out end ::out::", "?");
    after("t.x, shared = 1, 1", "?");
    after("shared, t.x = 1, 1", "1");
}

#[test]
fn a_local_operand_is_read_after_the_operands_to_its_right() {
    assert_facts(
        "local a, t = 0, {}
         local function f() a = 2 return 0 end
         a = 1; t = a + f() --! a=?
         a = 1; t = (true and a) < f() --! a=?
         a = 1; t[a] = f() --! a=?
         a = 1; t = { [a] = f() } --! a=?
         a = 1; t = a + t --! a=1
         a = 1; t = a .. f() --! a=1",
    );
}

#[test]
fn names_that_lua_reads_or_makes_unseen() {
    assert_findings("local arg\nreturn function(...) return arg.n end");
    let liveness = report("liveness", "local _ENV = {}\nx = 1");
    assert_eq!(items(&liveness, "facts")[0]["state"], "live");
}

#[test]
fn what_every_version_agrees_on_is_folded() {
    for (expression, value) in [
        ("1 + 2 * 3 - -4", json!(11)),
        ("7 / 2", json!(3.5)),
        ("-7 // 2", json!(-4)),
        ("-7 % 3", json!(2)),
        ("0x10 | 1 << 2 & ~0", json!(20)),
        ("1 .. 2 + 3 .. 'x'", json!("15x")),
        ("#'\\65\\n\0é'", json!(5)),
        ("'\\\\x' .. \"\\q\"", json!("\\xq")),
        ("[==[\na]]\\x]==]", json!("a]]\\x")),
        ("not 1 == 2", json!(false)),
        ("1 == '1'", json!(false)),
        ("0 and '' and 1 < 1.5", json!(true)),
        ("false or nil", json!(null)),
    ] {
        assert_eq!(folded(expression), Some(value), "{expression}");
    }
}

#[test]
fn what_depends_on_the_version_is_not_folded() {
    for expression in [
        "9007199254740993",
        "9007199254740992 + 1",
        "0xffffffffffffffff",
        "0xA.8p0",
        "2.0",
        "1 == 1.0",
        "6 / 2",
        "2 ^ 2",
        "-0",
        "0 * -1",
        "1 / 0",
        "1 % 0",
        "1 // 0",
        "100000000000000 .. ''",
        "'1' + 1",
        "'a' < 'B'",
        "'\\x41'",
        "'\\u{41}'",
        "'a\\z  b'",
    ] {
        assert_eq!(folded(expression), None, "{expression}");
    }
    assert_eq!(folded(b"#'\xe9'"), None, "a byte that was decoded as Windows-1252");
}

#[test]
fn every_version_is_accepted() {
    for source in [
        "local goto, global = 1, '\\-'; goto = global; global(goto)",
        "local a <const>, b <close> = 1 // 2, ~3 >> 4; goto x; ::x:: ;",
        "x = '--[[' .. \"\0\" .. [[\0]] .. ']]' -- \0\n--[=[ ]] \0 ]=] y = 0x.1p-2 + .5e+3",
        "if x == 1then return 0xff end",
        "x = 0xff..'a' .. '\\xg \\u'",
        "x = 'a\\z\n\n  b\\u{7fffffff}'\x0b\x0c",
        "local goto = 1LL; goto goto; ::goto::",
        "a = b\n(c):d 'e' { f = 1; [2] = 3, 4, }",
        "function a.b.c:d(e, ...) return -e ^ 2 ^ 3 .. 4 .. #..., not e == 1 or e and 2 end",
        include_str!("../../xtask/src/lua/programs/effects.lua"),
        include_str!("../../xtask/src/lua/programs/jumps.lua"),
        include_str!("../../xtask/src/lua/programs/loops.lua"),
    ] {
        assert_eq!(first_error(source), None, "{source}");
    }
    assert_findings("#!/usr/bin/env lua\nlocal x = 1 --! dead-store");
    assert_findings("");
}

#[test]
fn what_luac_refuses_is_a_located_error() {
    for (source, message) in [
        ("x = = 1", "expected"),
        ("f(1,)", "expected"),
        ("local end = 1", "expected"),
        ("print.5(1)", "expected"),
        ("x = 'open", "string is not closed"),
        ("x = 'a\\\n\nb'", "string is not closed"),
        ("x = [=[open]]", "string is not closed"),
        ("--[[ open", "comment is not closed"),
        ("x = '\\256'", "above 255"),
        ("x = 1.5LL", "malformed number"),
        ("x = 1..2", "malformed number"),
        ("x = 0x", "malformed number"),
        ("local\u{a0}x", "U+00A0"),
        ("x\u{200b} = 1", "U+200B"),
        ("f() = 1", "to assign to"),
        ("a, (b) = 1", "to assign to"),
        ("a.b", "expected `=`"),
        ("return 1 f()", "after `return`"),
        ("end", "the end of the file"),
        ("local goto = 1 // 2", "no version"),
        ("x = '\\q' ::a::", "no version"),
        ("local é <const> = 1", "no version"),
        ("local a <close>, b <close>", "only one"),
        ("while x > 0do end", "malformed number"),
        ("break", "outside a loop"),
        ("while x do f(function() break end) end", "outside a loop"),
        ("goto inner; do ::inner:: end", "no label `inner`"),
        ("::outer:: f(function() goto outer end)", "no label `outer`"),
        ("::a:: ::a::", "already has a label"),
        ("goto a; local x; ::a:: print(x)", "into the scope of a local"),
        ("repeat goto a; local x; ::a:: until x", "into the scope of a local"),
        ("local x <const> = 1; x = 2", "cannot assign"),
        ("local x <open> = 1", "open"),
        ("function f() return ... end", "outside a vararg function"),
    ] {
        let error = first_error(&format!("f()\n{source}"));
        let (line, found) = error.unwrap_or_else(|| panic!("accepts {source}"));
        assert!(line == 2 && found.contains(message), "{source}: {line}: {found}");
    }
}

#[test]
fn a_missing_end_points_at_what_it_leaves_open() {
    let source = "function a() end\nlocal function b()\n  if x then\nend\nfunction c() end\n";
    let said = analyze("check", "a.lua", source).stderr;
    assert!(said.contains("`end` to close the `function` on line 2, found the end"), "{said}");
    assert!(said.contains("local function b()") && said.contains("is still open"), "{said}");
}

#[test]
fn luajit_is_read_and_its_numerals_are_unknown() {
    for numeral in ["0xffULL", "7LL", "7ll", "7llu", "2i", "1.5e3I", "0b11"] {
        assert_eq!(folded(numeral), None, "{numeral}");
    }
    assert_facts(
        "local größe, 数 = 2, 3
         print(größe, 数) --! größe=2 数=3",
    );
}

#[test]
fn line_ends_in_strings_are_paired_as_lua_pairs_them() {
    for (ends, count) in [
        ("\n", 1),
        ("\r", 1),
        ("\r\n", 1),
        ("\n\r", 1),
        ("\n\n", 2),
        ("\r\r", 2),
        ("\n\r\n", 2),
        ("\r\n\r", 2),
        ("\n\r\n\r", 2),
        ("\n\r\r", 2),
        ("\r\n\n\r", 2),
    ] {
        let lines = |count| Some(json!("\n".repeat(count) + "b"));
        assert_eq!(folded(format!("[[{ends}b]]")), lines(count - 1), "{ends:?}");
        assert_eq!(folded(format!("#[[a{ends}b]]")), Some(json!(count + 2)), "{ends:?}");
        let escaped = format!("'\\{ends}b'");
        match count {
            1 => assert_eq!(folded(escaped), lines(1), "{ends:?}"),
            _ => assert!(first_error(&format!("x = {escaped}")).is_some(), "{ends:?}"),
        }
    }
}

#[test]
fn nesting_has_a_limit_and_chains_are_no_nesting() {
    for (start, open, middle, close) in [
        ("x = ", "(", "1", ")"),
        ("x = ", "{", "", "}"),
        ("x = ", "a[", "1", "]"),
        ("x = ", "not ", "1", ""),
        ("", "f(", "", ")"),
        ("", "do ", "", "end "),
    ] {
        let nested =
            |depth| format!("{start}{}{middle}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(first_error(&nested(10_000)), None, "{open}");
        assert!(first_error(&nested(10_001)).unwrap().1.contains("10,000"), "{open}");
    }
    for (start, link, end) in [
        ("x = a", " .. a", ""),
        ("x = a", " ^ a", ""),
        ("x = a", " or a", ""),
        ("", "function M.f() end ", ""),
        ("x = a", ".b", ""),
        ("a", ":b()", ""),
        ("a", ", a", " = 1"),
        ("if a then", " elseif a then", " end"),
    ] {
        let chain = format!("{start}{}{end}", link.repeat(20_000));
        assert_eq!(first_error(&chain), None, "{link}");
        assert_eq!(first_error(&(chain + "\n= ) ] end".repeat(5_000).as_str())).unwrap().0, 2);
    }
}

#[test]
fn the_literals_of_a_huge_table_share_nodes_and_its_code_is_still_seen() {
    let data = "1, -2.5; 'a', [[b]], ".repeat(10_000);
    let source = format!("local x = 1\nreturn {{ {data} 1 + x, {data} }} --! x=1");
    assert_facts(&source);
    assert!(items(&items(&report("cfg", &source), "functions")[0], "nodes").len() < 26_000);
    assert!(first_error(&format!("return {{ {data} 1e }}")).unwrap().1.contains("malformed"));
}

#[test]
fn only_the_last_argument_result_or_item_is_spread() {
    let source = "f(g(), g())
        t:m(...)
        f((g()), { g() }, (...))
        local a, b = g()
        for _ in g() do end
        return g(), t:m()";
    let graphs = report("cfg", source);
    let nodes = items(&items(&graphs, "functions")[0], "nodes").iter();
    let spread = nodes.filter(|node| node["construct"] == "Spread" && node["role"] == "enter");
    let place = |node: &Value| json!([node["span"]["line"], node["span"]["column"]]);
    assert_eq!(spread.map(place).collect::<Value>(), json!([[1, 8], [2, 13], [3, 20], [6, 21]]));
}

#[test]
fn only_a_comment_silences_a_rule() {
    assert_findings(
        "local a = 1 -- semflow: allow(dead-store)
         local b = '\\x41 -- semflow: allow(dead-store)' --! dead-store",
    );
}

#[test]
fn run_and_verify_say_that_they_do_not_cover_lua() {
    for command in ["run", "verify"] {
        let output = analyze(command, "a.lua", "print(1)");
        assert_eq!((output.status, output.stdout.as_str()), (2, ""));
        assert!(output.stderr.contains("do not cover lua"), "{output:?}");
    }
}
