//! `taint`, and what any pass has for it: settings, traces, and a place in `check`.

use semflow::Analyze;
use semflow::cfg::Cfg;
use semflow::pass::{Pass, Report, Rule, Setting};
use semflow::{Diagnostic, Span};
use serde_json::{Value, json};

use crate::support::{Folder, Output};

/// The rule and the line of each finding.
fn found(output: &Output) -> Vec<String> {
    let json = output.json();
    let findings = json["files"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|file| file["findings"].as_array().unwrap());
    findings
        .map(|finding| format!("{} {}", finding["rule"].as_str().unwrap(), finding["span"]["line"]))
        .collect()
}

#[test]
fn it_works_on_a_language_with_no_library_and_reads_input_only_on_request() {
    let source = "db = {query: fun(text) { return 0; };};\nclean = fun(text) { return text; };
        row = {name: input(); kind: \"user\";};\ndb.query(row.kind);\ndb.query(row.name);\ndb.query(clean(row.name));";
    let folder = Folder::with(&[("a.ms", source)]);
    let run =
        |args| found(&folder.run(&format!("taint --format json --sinks db.query {args} a.ms")));
    assert!(run("").is_empty());
    assert_eq!(run("--local-input"), ["tainted-value 5", "tainted-value 6"]);
    assert_eq!(run("--local-input --sanitizers clean"), ["tainted-value 5"]);

    folder.write("semflow.toml", "[taint]\nlocal-input = true\nsanitizers = [\"clean\"]\n");
    assert_eq!(run(""), ["tainted-value 5"]);
    folder.write("semflow.toml", "[taint]\nsink = []\nlocal-input = 1\n");
    let refused = folder.run("taint a.ms");
    assert_eq!(refused.status, 2);
    assert!(
        refused.stderr.contains("`sinks`") && refused.stderr.contains("`true` or `false`"),
        "{refused:?}"
    );
}

#[test]
fn what_a_callee_throws_is_followed_in_a_language_of_one_file() {
    let source = "function use(text) {}\nfunction get() { return 1; }\nfunction fail(text) { throw text; }
        try { fail(0); } catch (error) { use(error); }\ntry { fail(get()); } catch (error) { use(error); }";
    let folder = Folder::with(&[
        ("f.sem", include_str!("../../examples/fling/fling.sem")),
        ("a.fling", source),
    ]);
    let output =
        folder.run("--semantics f.sem taint --sources get --sinks use --format json a.fling");
    assert_eq!(found(&output), ["tainted-value 5"]);
}

#[cfg(feature = "python")]
#[test]
fn models_say_which_argument_which_kind_and_when() {
    let source = "import shlex, subprocess, store\nfrom flask import Flask\napp = Flask('a')
@app.route('/<name>')
def page(name):
    subprocess.run('ls ' + name, shell=True)
    subprocess.run('ls ' + name, shell=False)
    subprocess.run('ls ' + shlex.quote(name), shell=True)
    open(shlex.quote(name))
    store.find('fixed', name)
    store.find(text=name)
    open('a' if 1 < 2 else name)
    open(name)  # semflow: allow(path-traversal)
";
    let folder = Folder::with(&[
        ("a.py", source),
        ("semflow.toml", "[languages.python]\nmodels = [\"a.models\"]\n"),
        ("a.models", "store.find  sink sql-injection 0 text=\n"),
    ]);
    assert_eq!(
        found(&folder.run("taint --format json a.py")),
        ["command-injection 6", "path-traversal 9", "sql-injection 11"]
    );
    folder.write("a.models", "store.find  sink sql-injection result\n");
    assert!(folder.run("taint a.py").stderr.contains("expected an argument"));
}

#[cfg(feature = "python")]
#[test]
fn each_format_has_the_trace_and_a_shared_helper_keeps_those_of_two_calls_apart() {
    let main = "import os, wire, text\nfirst = text.cut(wire.get())\nsecond = text.cut(wire.get())\nos.system(second)\n";
    let folder = Folder::with(&[
        ("main.py", main),
        ("text.py", "def cut(value):\n    short = value[:9]\n    return short\n"),
    ]);
    let run =
        |format| folder.run(&format!("taint --sources wire.get --format {format} main.py text.py"));
    let steps = [
        "main.py:3: input comes from `wire.get`",
        "main.py:3: it is passed to `cut`",
        "text.py:2: it is stored in `short`",
        "main.py:3: `cut` gives it",
        "main.py:3: it is stored in `second`",
    ];
    let show = |path: &Value, line: &Value, text: &Value| {
        format!("{}:{line}: {}", path.as_str().unwrap_or("main.py"), text.as_str().unwrap())
    };
    let json = run("json").json();
    let trace = json["files"][0]["findings"][0]["trace"].as_array().unwrap().iter();
    assert_eq!(
        Vec::from_iter(trace.map(|step| show(
            &step["path"],
            &step["span"]["line"],
            &step["message"]
        ))),
        steps
    );

    let sarif = run("sarif").json();
    let flow = sarif["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"]
        .as_array()
        .unwrap();
    let step = |step: &Value| {
        let place = &step["location"]["physicalLocation"];
        show(
            &place["artifactLocation"]["uri"],
            &place["region"]["startLine"],
            &step["location"]["message"]["text"],
        )
    };
    assert_eq!(Vec::from_iter(flow.iter().map(step)), steps);
    assert!(run("text").stdout.contains("  3. text.py:2:5: it is stored in `short`\n"));
    assert!(run("html").stdout.contains(&json!("text.py:2: it is stored in `short`").to_string()));
}

const BANNED: Setting = Setting::list("banned", "A name that no function may have");
const BAD_NAME: Rule = Rule::new("bad-name", "A function has a name that is banned");

struct Names;

impl Pass for Names {
    fn name(&self) -> &'static str {
        "names"
    }

    fn description(&self) -> &'static str {
        "Report banned names"
    }

    fn rules(&self) -> &'static [Rule] {
        &[BAD_NAME]
    }

    fn settings(&self) -> &'static [Setting] {
        &[BANNED]
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        if report.words(BANNED).contains(&cfg.function().name) {
            report.finding(
                BAD_NAME,
                cfg.function().code,
                Diagnostic::at(Span::default(), "banned"),
            );
        }
        Ok(())
    }
}

#[test]
fn a_pass_adds_its_rules_and_settings_to_check() {
    let folder = Folder::with(&[
        ("a.ms", "f = fun() { return 1; }; print(f());"),
        ("b.ms", "print(1 / 0);"),
    ]);
    let status = |args: &str, file: &str| {
        let path = folder.path().join(file);
        let args = ["analyze", "--no-config", "check", "--format=summary"]
            .into_iter()
            .chain(args.split_whitespace());
        Analyze::standard().check(Names).run(args.chain(path.to_str()))
    };
    assert_eq!(status("--banned g", "a.ms"), 0.into());
    assert_eq!(status("--banned f", "a.ms"), 1.into());
    assert_eq!(status("--banned f --rule dead-store", "a.ms"), 0.into());
    assert_eq!(status("", "b.ms"), 1.into());
    assert_eq!(status("--calls opaque", "b.ms"), 1.into());

    folder.write("semflow.toml", format!("[{}]\nbanned = [\"f\"]\n", Names.name()));
    let [config, file] = ["semflow.toml", "a.ms"].map(|name| folder.path().join(name));
    let words = ["analyze", "check", "--format=summary", "--config"].map(Into::into);
    let status = Analyze::standard().check(Names).run(words.into_iter().chain([config, file]));
    assert_eq!(status, 1.into());
}

#[cfg(feature = "lua")]
#[test]
fn a_trace_starts_at_the_latest_of_two_sources() {
    let source = "local function set(t)\nlocal s, r = io.read(), {}\nr.s = io.read()
        s = os.getenv('A')\nr.s = os.getenv('B')\nos.execute(s)\nos.execute(r.s)\nend\nset()";
    let output = Folder::with(&[("a.lua", source)]).run("taint --local-input --format json a.lua");
    let start = |index: usize| output.json()["files"][0]["findings"][index]["trace"][0].clone();
    assert_eq!([0, 1].map(|index| start(index)["span"]["line"].clone()), [4, 5], "{output:?}");
}

#[cfg(feature = "lua")]
#[test]
fn a_library_gets_every_result_of_a_call_that_is_its_last_argument() {
    let source = "local function two() return 'ls', os.getenv('A') end
        os.execute(string.format('%s %s', two()))\nos.execute((two()))";
    let output = Folder::with(&[("a.lua", source)]).run("taint --local-input --format json a.lua");
    assert_eq!(found(&output), ["command-injection 2"]);
}
