//! `analyze server`, through its protocol. `cargo xtask server` tries it in Neovim.

mod client;

use std::path::Path;

use client::Client;
use semflow::cfg::Cfg;
use semflow::pass::{Claim, Pass, Report, Rule};
use semflow::{Analyze, Diagnostic};
use serde_json::{Value, json};

use crate::support::command;

const DEAD: &str = "f = fun() {\n  s = \"é😀\"; a = 1; a = s;\n  return a;\n};\nprint(f());\n";
const PEBBLE: &str = include_str!("../../../examples/pebble/pebble.sem");

/// As in `1:4-1:5`.
fn place(range: &Value) -> String {
    let ends =
        ["start", "end"].map(|end| format!("{}:{}", range[end]["line"], range[end]["character"]));
    ends.join("-")
}

/// The code and the place of each.
fn brief(diagnostics: &[Value]) -> Vec<String> {
    let code = |diagnostic: &Value| diagnostic["code"].as_str().unwrap_or("error").to_owned();
    diagnostics
        .iter()
        .map(|diagnostic| format!("{} {}", code(diagnostic), place(&diagnostic["range"])))
        .collect()
}

fn replace([line, start, end]: [u32; 3], text: &str) -> Value {
    let [start, end] = [start, end].map(|character| json!({"line": line, "character": character}));
    json!({"range": {"start": start, "end": end}, "text": text})
}

#[test]
fn findings_and_errors_follow_the_unsaved_text() {
    let mut client = Client::start(&[("a b.ms", "this is never read")]);
    let found = client.open("a b.ms", &DEAD.replace('\n', "\r\n"));
    assert_eq!(brief(&found), ["dead-store 1:13-1:14"]);
    assert_eq!([&found[0]["severity"], &found[0]["source"]], [&json!(2), &json!("semflow")]);
    let related = found[0]["relatedInformation"].as_array().unwrap();
    assert!(
        related.iter().any(|other| place(&other["location"]["range"]) == "1:20-1:21"),
        "{found:?}"
    );

    let broken = client.change("a b.ms", json!([replace([1, 17, 18], ")")]));
    assert_eq!(
        (brief(&broken), &broken[0]["severity"]),
        (vec!["error 1:17-1:18".into()], &json!(1))
    );
    let edits = json!([replace([1, 17, 18], "1"), replace([1, 19, 19], "\r\n print(a);")]);
    assert_eq!(brief(&client.change("a b.ms", edits)), [""; 0]);
    assert_eq!(client.change("a b.ms", json!([{"text": DEAD}])).len(), 1);

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("a b.ms")}}));
    client.until("a b.ms", <[_]>::is_empty);
    assert_eq!(
        (client.request("shutdown", Value::Null), client.exit()),
        (Ok(Value::Null), Some(0))
    );
}

#[test]
fn positions_are_in_the_encoding_that_is_agreed() {
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 13),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 16),
        (json!(["utf-32"]), "utf-32", 12),
    ] {
        let capabilities = json!({"general": {"positionEncodings": offered}});
        let mut client = Client::with(&[], command("server"), capabilities);
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        let found = client.open("a.ms", DEAD);
        assert_eq!(brief(&found), [format!("dead-store 1:{column}-1:{}", column + 1)]);
        let renamed = client.change("a.ms", json!([replace([1, column, column + 1], "bb")]));
        assert!(renamed[0]["message"].as_str().unwrap().contains("`bb`"), "{renamed:?}");
    }
}

#[test]
fn the_nearest_settings_and_baseline_hold_and_are_read_again() {
    let mut client = Client::start(&[
        ("quiet/semflow.toml", "ignore = ['dead-store']"),
        ("some/semflow.toml", "exclude = ['vendor']\n[per-file-ignores]\n'b.ms' = ['all']"),
        ("old/a.ms", DEAD),
    ]);
    client.folder.run("check --write-baseline old/semflow.baseline old");
    for (name, count) in [
        ("quiet/in/a.ms", 0),
        ("some/a.ms", 1),
        ("some/b.ms", 0),
        ("some/vendor/a.ms", 0),
        ("old/a.ms", 0),
    ] {
        assert_eq!(client.open(name, DEAD).len(), count, "{name}");
    }
    let new = client.change("old/a.ms", json!([replace([2, 0, 0], "b = 2;\n")]));
    assert_eq!(brief(&new), ["dead-store 2:0-2:1"]);

    // No editor tells of these changes.
    client.folder.write("quiet/semflow.toml", "\nignore = ['dead-stor']");
    let broken = client.until("quiet/in/a.ms", |found| !found.is_empty());
    assert!(broken[0]["message"].as_str().unwrap().contains("semflow.toml:2:11"), "{broken:?}");
    client.folder.write("quiet/semflow.toml", "");
    client.until("quiet/in/a.ms", |found| brief(found) == ["dead-store 1:13-1:14"]);
}

#[test]
fn constants_show_on_hover_and_as_hints() {
    let mut client = Client::start(&[]);
    client.open(
        "a.ms",
        "twice = fun(n) { return n + n; };\nx = twice(21); y = input();\nprint(x + y);",
    );
    let hover = client.ask("hover", "a.ms", [2, 6]);
    assert_eq!(hover["contents"]["value"], "x = 42, from `twice` on line 1");
    assert_eq!(place(&hover["range"]), "2:6-2:7");
    assert_eq!(client.ask("hover", "a.ms", [2, 10]), Value::Null);
    assert_eq!(client.ask("inlayHint", "a.ms", [0, 0]).as_array().unwrap().len(), 3);
    client.change("a.ms", json!([replace([1, 10, 12], "4")]));
    let hint =
        json!({"position": {"line": 2, "character": 7}, "label": "= 8", "paddingLeft": true});
    assert_eq!(client.ask("inlayHint", "a.ms", [1, 0]), json!([hint]));
}

#[test]
fn definitions_and_references_follow_scopes() {
    let mut client = Client::start(&[]);
    let programs = [
        (
            true,
            "a.ms",
            "x = 1;\nf = fun(x) {\nx = x; };\nprint(x);",
            ["1:8-1:9", "2:0-2:1", "2:4-2:5"],
        ),
        (
            cfg!(feature = "lua"),
            "a.lua",
            "local x\ndo local x = x\nx = x end",
            ["1:9-1:10", "2:0-2:1", "2:4-2:5"],
        ),
        (
            cfg!(feature = "python"),
            "a.py",
            "def f(): x = 1\ndef g(): x = 2; \\\nx = x",
            ["1:9-1:10", "2:0-2:1", "2:4-2:5"],
        ),
    ];
    for (_, name, text, places) in programs.into_iter().filter(|case| case.0) {
        client.open(name, text);
        let definition = client.ask("definition", name, [2, 4]);
        assert_eq!(
            [place(&definition["range"]), client.uri(name)],
            [places[0], definition["uri"].as_str().unwrap()]
        );
        let references = client.ask("references", name, [2, 5]);
        let references =
            references.as_array().unwrap().iter().map(|reference| place(&reference["range"]));
        assert_eq!(references.collect::<Vec<_>>(), places, "{name}");
    }
    assert_eq!(client.ask("definition", "a.ms", [3, 1]), Value::Null, "a builtin has none");
}

#[test]
fn the_code_action_silences_its_finding_in_every_language() {
    let settings = "[languages.pebble]\nsemantics = 'pebble.sem'";
    let mut client = Client::start(&[("semflow.toml", settings), ("pebble.sem", PEBBLE)]);
    let (has_lua, has_python) = (cfg!(feature = "lua"), cfg!(feature = "python"));
    let programs = [
        (true, "a.ms", DEAD, "  // semflow: allow(dead-store)\n"),
        (true, "a.imp", "skip;\nx := 1", "// semflow: allow(dead-store)\n"),
        (true, "a.pebble", "print 1;\nlet x = 1;", "// semflow: allow(dead-store)\n"),
        (true, "a.tig", "(\n\tprinti(1 / 0))", "\t/* semflow: allow(division-by-zero) */\n"),
        (has_lua, "a.lua", "print [[\n]] local x = 1", " -- semflow: allow(dead-store)"),
        (has_python, "a.py", "def f():\n    x = 1", "    # semflow: allow(dead-store)\n"),
        (has_python, "b.py", "def f(): g(); \\\n    x = 1", " # semflow: allow(dead-store)"),
    ];
    for (_, name, text, comment) in programs.into_iter().filter(|case| case.0) {
        let before = client.open(name, text).len();
        assert_eq!(client.ask("codeAction", name, [9, 0]), json!([]));
        let edit = client.ask("codeAction", name, [1, 0])[0]["edit"]["changes"][client.uri(name)]
            [0]
        .clone();
        assert_eq!(edit["newText"], comment, "{name}");
        let after = client.change(name, json!([{"range": edit["range"], "text": comment}]));
        assert_eq!(after.len(), before - 1, "{name}");
    }
}

#[test]
fn a_semantics_shows_its_errors_and_once_saved_changes_its_programs() {
    let settings = "[languages.pebble]\nsemantics = 'pebble.sem'";
    let mut client = Client::start(&[("semflow.toml", settings), ("pebble.sem", PEBBLE)]);
    let found = client.open("a.pebble", "while 1 < 2 {\nbreak;\nprint 1; }");
    let is_dead =
        |found: &[Value]| brief(found).iter().any(|line| line.starts_with("unreachable-code 2:"));
    assert!(is_dead(&found), "{found:?}");
    assert_eq!(client.open("pebble.sem", PEBBLE), [Value::Null; 0]);

    let broken = PEBBLE.replace("~>  ^break", "~>  ^brake");
    let line = broken.lines().position(|line| line.contains("^brake")).unwrap();
    let errors = client.change("pebble.sem", json!([{"text": broken}]));
    assert_eq!(errors[0]["range"]["start"]["line"], line);
    client.save("pebble.sem", &broken);
    let place = format!("pebble.sem:{}:", line + 1);
    client.until("a.pebble", |found| {
        found.len() == 1 && found[0]["message"].as_str().unwrap().contains(&place)
    });

    client.save("pebble.sem", &PEBBLE.replace("~>  ^break", "~>  Skip"));
    client.until("a.pebble", |found| {
        !is_dead(found) && found.iter().all(|diagnostic| diagnostic["severity"] == 2)
    });
}

#[cfg(feature = "python")]
#[test]
fn rules_for_the_whole_project_run_on_save() {
    let app = "from flask import request\nimport tools\ndef view(): tools.run('😀' + request.args['a'])\n";
    let tools = "import os\ndef run(line):\n    os.system(line)\n";
    let mut client = Client::start(&[("semflow.toml", ""), ("app.py", app), ("tools.py", tools)]);
    client.open("tools.py", &format!("\n{tools}"));
    let moved = client.change("tools.py", json!([{"text": tools}]));
    let found =
        if moved.is_empty() { client.until("tools.py", |found| !found.is_empty()) } else { moved };
    assert_eq!(brief(&found), ["command-injection 2:4-2:19"]);
    let source = &found[0]["relatedInformation"][0]["location"];
    assert_eq!(source["uri"], client.uri("app.py"));
    assert_eq!(source["range"]["start"], json!({"line": 2, "character": 29}));

    client.open("app.py", app);
    client.change("app.py", json!([{"text": "import tools"}]));
    client.save("app.py", "import tools");
    client.until("tools.py", <[_]>::is_empty);
}

#[cfg(feature = "python")]
#[test]
fn in_the_closed_world_a_finding_still_goes_as_soon_as_it_is_mended() {
    let lib = ("lib.py", "ZERO = 0");
    let mut client = Client::start(&[("semflow.toml", "world = 'closed'"), lib]);
    let text = "import lib\ndef f():\n    spare = 1\n    return 1 // lib.ZERO\n";
    let has_both = |found: &[Value]| found.len() == 2;
    if !has_both(&client.open("a.py", text)) {
        client.until("a.py", has_both);
    }
    let mended = client.change("a.py", json!([replace([3, 4, 4], "print(spare); ")]));
    assert_eq!((mended.len(), &mended[0]["code"]), (1, &json!("division-by-zero")));
}

#[test]
fn nothing_but_exit_ends_it() {
    let mut client = Client::start(&[]);
    assert_eq!(client.request("textDocument/rename", json!({})), Err(-32601));
    assert_eq!(
        client.request("textDocument/hover", json!({"textDocument": {"uri": "file:///x"}})),
        Err(-32602)
    );
    client.notify("textDocument/didOpen", json!(7));
    client.notify("$/unknown", json!({}));
    client.send_bytes(b"{not json");

    assert_eq!(brief(&client.open("untitled:1", "x := ")), ["error 0:4-0:4"]);
    assert_eq!(client.ask("references", "untitled:1", [99, 99]), Value::Null);
    client.change("untitled:1", json!([replace([7, 9, 3], "1")]));
    assert_eq!(client.open("deep.ms", &format!("x = {}", "(".repeat(100_000))).len(), 1);

    let item = format!(r#"{{"uri": "{}", "text": "x = \"\ud800?\"; )"}}"#, client.uri("odd.ms"));
    let open =
        format!(r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {item}}}}}"#);
    client.send_bytes(
        &open.bytes().map(|byte| if byte == b'?' { 0xff } else { byte }).collect::<Vec<_>>(),
    );
    assert_eq!(brief(&client.until("odd.ms", |_| true)), ["error 0:10-0:11"]);

    client.open("huge.ms", &format!("{DEAD}{}", "print(1234567890);\n".repeat(100_000)));
    client.until("huge.ms", |found| brief(found) == ["dead-store 1:13-1:14"]);
    assert_eq!(client.exit(), Some(1), "there was no `shutdown`");
}

/// Reports the first read of a function, and describes it if it has no rule. The one called `slow`
/// waits for a file of that name beside the program.
struct Probe(&'static str, &'static [Rule]);

impl Pass for Probe {
    fn name(&self) -> &'static str {
        self.0
    }

    fn description(&self) -> &'static str {
        "A user's pass"
    }

    fn rules(&self) -> &'static [Rule] {
        self.1
    }

    fn prefers_paths(&self) -> bool {
        self.0 == "slow"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let (program, read) = (cfg.program(), cfg.function().reads[0]);
        while self.0 == "slow"
            && !Path::new(program.source().name()).with_file_name("slow").exists()
        {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        match self.1.first() {
            Some(&rule) => {
                _ = report.finding(rule, read, Diagnostic::at(program.tree().span(read), "read"))
            }
            None => report.fact(read, Claim::Described("first".into())),
        }
        Ok(())
    }
}

/// The test starts itself as the user's program.
#[test]
fn a_users_passes_are_served_and_a_slow_one_holds_nothing_up() {
    const QUICK: &[Rule] = &[Rule::new("quick", "")];
    const SLOW: &[Rule] = &[Rule::new("slow", "")];
    if std::env::var_os("SEMFLOW_TEST_SERVES").is_some() {
        let analyze = Analyze::standard().pass(Probe("parens", QUICK)).pass(Probe("slow", SLOW));
        analyze.pass(Probe("describe", &[])).run(["analyze", "server"]);
    }
    let mut program = std::process::Command::new(std::env::current_exe().unwrap());
    program
        .args(["--exact", "server::a_users_passes_are_served_and_a_slow_one_holds_nothing_up"])
        .env("SEMFLOW_TEST_SERVES", "1");
    program.stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::piped());
    let mut client = Client::with(&[], program, json!({}));

    assert_eq!(brief(&client.open("a.imp", "x := read(); print(x)")), ["quick 0:19-0:20"]);
    let moved = client.change("a.imp", json!([replace([0, 0, 0], "\n")]));
    assert_eq!(brief(&moved), ["quick 1:19-1:20"]);
    assert_eq!(client.ask("hover", "a.imp", [1, 19])["contents"]["value"], "x: first");
    client.folder.write("slow", "");
    client.until("a.imp", |found| brief(found) == ["quick 1:19-1:20", "slow 1:19-1:20"]);

    // With no read, the passes panic.
    let failed = client.change("a.imp", json!([{"text": "skip"}]));
    assert!(
        failed[0]["message"].as_str().unwrap().starts_with("`parens` has panicked"),
        "{failed:?}"
    );
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
}
