//! Files that are analysed together: projects, worlds, the user's models, and one call graph.

use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};

use semflow::calls::{FileId, Project, World};
use semflow::cfg::Cfg;
use semflow::pass::{Pass, Report, Rule};
use semflow::{Analyze, Diagnostic};
use serde_json::{Value, json};

use crate::support::{self, Folder, Output};

const MAIN: &str = "from util import double\ndef main():\n    got = double(4)\n    return got\n";
const UTIL: &str = "def double(n):\n    return 2 * n\n";

fn files(output: &Output) -> Vec<Value> {
    output.json()["files"].as_array().unwrap().clone()
}

fn paths(output: &Output) -> Vec<Value> {
    files(output).iter().map(|file| file["path"].clone()).collect()
}

/// The constant at the last read of `got` in the first file that has one, or `null`.
fn got(output: &Output) -> Value {
    let last = |file: &Value| {
        file["facts"].as_array()?.iter().rfind(|fact| fact["variable"] == "got").cloned()
    };
    files(output).iter().find_map(last).unwrap_or_else(|| panic!("{output:?}"))["value"].clone()
}

fn constprop(folder: &Folder, args: &str) -> Output {
    folder.run(&format!("constprop --format json {args}"))
}

/// The calls of the function `name`, without their spans.
fn calls_of(output: &Output, name: &str) -> Value {
    let functions =
        files(output).into_iter().flat_map(|file| file["functions"].as_array().cloned());
    let mut calls =
        functions.flatten().find(|function| function["name"] == name).unwrap()["calls"].take();
    for call in calls.as_array_mut().unwrap() {
        call.as_object_mut().unwrap().remove("span");
    }
    calls
}

#[test]
fn a_method_of_an_unknown_object_is_found_by_a_rare_name() {
    let classes = "class A:\n    def show(self): 1\n    def split(self): 2\n";
    let folder = Folder::with(&[
        ("a.py", &*format!("{classes}def main(x):\n    x.show()\n    x.split()\n")),
        (
            "a.lua",
            "local T = {}\nfunction T:show() end\nlocal function main(x) x:show(); x.show() end",
        ),
    ]);
    for (path, method) in [("a.py", 2), ("a.lua", 1)] {
        let calls =
            calls_of(&folder.run(&format!("calls --world closed --format json {path}")), "main");
        assert_eq!([&calls[0]["callees"], &calls[1]["callees"]], [&json!([method]), &json!([])]);
        assert_eq!(calls[0]["complete"], false);
    }
}

#[test]
fn only_the_closed_world_follows_values_between_files() {
    let folder = Folder::with(&[("main.py", MAIN), ("util.py", UTIL)]);
    let (open, closed) = (constprop(&folder, "."), constprop(&folder, "--world closed ."));
    assert_eq!((got(&open), &open.json()["world"]), (json!(null), &json!("open")));
    assert_eq!((got(&closed), &closed.json()["world"]), (json!(8), &json!("closed")));
    assert_eq!(files(&open)[0], files(&constprop(&folder, "./main.py"))[0]);
    // With no settings, a file that is not named is a library.
    assert_eq!(got(&constprop(&folder, "--world closed main.py")), json!(null));
    assert_eq!(constprop(&folder, "--world closed --calls opaque .").json()["world"], "open");
}

#[test]
fn the_settings_make_their_folder_the_project_and_only_named_files_are_reported() {
    let folder = Folder::with(&[
        ("semflow.toml", "world = 'closed'\nroots = ['lib']\nexclude = ['old']"),
        ("app/main.py", MAIN),
        ("lib/util.py", UTIL),
        ("old/patch.py", "import util\nutil.double = abs"),
    ]);
    let output = constprop(&folder, "app/main.py");
    assert_eq!((got(&output), paths(&output)), (json!(8), vec![json!("app/main.py")]));
    assert_eq!(got(&constprop(&folder, "--world open app/main.py")), json!(null));
    assert_eq!(got(&constprop(&folder, "app/main.py old/patch.py")), json!(null));
    assert_eq!(got(&constprop(&folder, "--exclude none app/main.py")), json!(null));
    let from_input = folder.run_with_input("--lang python constprop --format json -", MAIN);
    assert_eq!(got(&from_input), 8);

    let mut below = folder.command("calls --format json main.py");
    below.current_dir(folder.path().join("app"));
    let callees = json!([{"path": "../lib/util.py", "id": 1}]);
    assert_eq!(calls_of(&support::run(below, ""), "main")[0]["elsewhere"], callees);

    folder.write("semflow.toml", "world = 'closed'");
    assert_eq!(got(&constprop(&folder, "app/main.py")), json!(null));
}

#[cfg(unix)]
#[test]
fn a_project_may_be_named_through_a_link() {
    let main = MAIN.replace("from util", "from .util");
    let folder = Folder::with(&[("semflow.toml", ""), ("p/main.py", &main), ("p/util.py", UTIL)]);
    let outside = tempfile::tempdir().unwrap();
    let link = outside.path().join("link");
    std::os::unix::fs::symlink(folder.path(), &link).unwrap();
    let mut command = folder.command("constprop --format json --world closed");
    command.arg(link.join("p/main.py"));
    assert_eq!(got(&support::run(command, "")), 8);
}

#[test]
fn imports_start_in_a_named_folder_unless_it_is_a_package() {
    let folder = Folder::with(&[("p/tests/main.py", MAIN), ("p/util.py", UTIL)]);
    assert_eq!(got(&constprop(&folder, "--world closed p")), 8);
    folder.write("p/__init__.py", "");
    assert_eq!(got(&constprop(&folder, "--world closed p")), json!(null));

    let main = "import http\ndef main():\n    http.get()";
    let package = Folder::with(&[("__init__.py", ""), ("http.py", "def get(): 1"), ("a.py", main)]);
    let calls = calls_of(&package.run("calls --format json ."), "main");
    assert_eq!((&calls[0]["elsewhere"], &calls[0]["library"]), (&json!([]), &json!(["http.get"])));
}

#[test]
fn each_language_is_a_project_and_files_keep_their_order() {
    let folder = Folder::with(&[
        ("main.py", MAIN),
        ("util.py", UTIL),
        ("main.lua", "local got = require('util').double(4)\nreturn got"),
        ("util.lua", "return {double = function(n) return n + n + 1 end}"),
        ("a.ms", "got = 1; print(got);"),
        ("b.ms", "got = 2; print(got);"),
    ]);
    let names = ["util.py", "b.ms", "main.lua", "main.py", "a.ms", "util.lua"];
    let run = |jobs| constprop(&folder, &format!("--world closed -j{jobs} {}", names.join(" ")));
    let output = run(1);
    assert_eq!(paths(&output), names.map(Value::from));
    let values = files(&output).into_iter().flat_map(|file| file["facts"].as_array().cloned());
    let values = values.flatten().filter(|fact| fact["variable"] == "got");
    assert_eq!(values.map(|fact| fact["value"].clone()).collect::<Value>(), json!([2, 9, 8, 1]));
    assert_eq!(run(3).stdout, output.stdout);
}

#[test]
fn a_file_that_does_not_parse_is_unknown_code_and_the_rest_is_analysed() {
    let folder = Folder::with(&[
        ("semflow.toml", "world = 'closed'"),
        ("main.py", MAIN),
        ("util.py", UTIL),
        ("broken.py", "x = 1\ndef ("),
    ]);
    let named = constprop(&folder, ".");
    assert_eq!((named.status, got(&named)), (2, json!(8)));
    assert_eq!(files(&named)[0]["errors"][0]["span"]["line"], 2);
    let unnamed = constprop(&folder, "main.py");
    assert_eq!((unnamed.status, got(&unnamed)), (0, json!(8)));
    assert!(unnamed.stderr.starts_with("note: broken.py:2: this file counts as unknown code: "));

    folder.write("broken.py", "import util\nutil.double = abs\ndef (");
    assert_eq!(got(&constprop(&folder, "main.py")), json!(null));
}

#[test]
fn every_format_says_that_the_world_is_closed() {
    let folder = Folder::with(&[("util.py", "def f():\n    unread = 1\n")]);
    let (inside, aside) =
        (["text", "summary", "html", "sarif"], ["concise", "github", "dot", "svg"]);
    let passes = inside.iter().chain(&aside).map(|format| ("check", format));
    for (command, format) in passes.chain([("calls", &"text"), ("calls", &"mermaid")]) {
        for (world, is_closed) in [("open", false), ("closed", true)] {
            let output = folder.run(&format!("{command} --world {world} --format {format} ."));
            let says =
                [&output.stdout, &output.stderr].map(|stream| stream.contains("world is closed"));
            let is_inside = inside.contains(format);
            assert_eq!(says, [is_closed && is_inside, is_closed && !is_inside], "{format}");
        }
    }
    assert_eq!(
        folder.run("check --format sarif .").json()["runs"][0]["properties"]["world"],
        "open"
    );
}

#[test]
fn models_of_the_settings_apply_in_both_worlds_and_to_their_language_only() {
    let folder = Folder::with(&[
        ("semflow.toml", "[languages.python]\nmodels = ['a.models', 'b.models']"),
        ("a.models", "lib.first  1 -> result"),
        ("b.models", "lib.first  0 -> result\nlib.stop  never\nlib.ask  source"),
        ("a.py", "import lib\ndef f(): 1\ndef g(): 2\ndef main():\n    lib.first(f, g)()"),
        ("a.lua", "local function f() end\nlocal function main() lib.first(f)() end"),
    ]);
    let callees = |args: &str| {
        let calls = calls_of(&folder.run(&format!("calls --format json {args}")), "main");
        calls[1]["callees"].clone()
    };
    assert_eq!([callees("a.py"), callees("--world closed a.py")], [json!([1]), json!([1])]);
    assert_eq!([callees("--no-config a.py"), callees("a.lua")], [json!([]), json!([])]);

    folder.write("b.py", "import lib\ndef main(got):\n    lib.stop()\n    return got");
    let state = |args| files(&constprop(&folder, args))[0]["facts"][1]["state"].clone();
    assert_eq!(
        [state("--world closed b.py"), state("--world closed --no-config b.py")],
        ["unreachable", "unknown"]
    );

    folder.write("c.py", "import lib\nimport os\nos.system(lib.ask())");
    let status = |args| folder.run(&format!("taint --world open {args} c.py")).status;
    assert_eq!([status(""), status("--no-config")], [1, 0]);
}

#[test]
fn mistakes_in_the_settings_and_in_models_are_located() {
    let folder = Folder::with(&[("util.py", UTIL), ("a.models", "len\nlib.f  kepes 0")]);
    for (settings, place, says) in [
        ("world = 'closd'", "semflow.toml:1:9", "did you mean `closed`?"),
        ("world = true", "semflow.toml:1:9", "expected \"open\" or \"closed\""),
        ("roots = ['.', 'lib']", "semflow.toml:1:15", "there is no such folder"),
        ("models = ['a.models']", "semflow.toml:1:1", "[languages.python]"),
        ("[languages.lua]\nmodels = ['b.models']", "semflow.toml:2:11", "there is no such file"),
        ("[languages.python]\nmodels = ['a.models']", "a.models:2:8", "keeps"),
    ] {
        folder.write("semflow.toml", settings);
        let Output { status, stdout, stderr } = folder.run("check .");
        assert_eq!((status, stdout.as_str()), (2, ""), "{settings}");
        assert!(stderr.contains(place) && stderr.contains(says), "{stderr}");
    }
    folder.write("semflow.toml", "[per-file-ignores]\nworld = ['all']");
    assert_eq!(folder.run("check .").status, 0);
}

#[test]
fn a_call_has_callees_here_and_elsewhere_and_in_libraries() {
    let main = "import os.path as p, util\ndef own(): 1\ndef main(c):\n    (own if c else util.double)(1)\n    p.join(c)";
    let folder = Folder::with(&[("main.py", main), ("util.py", UTIL)]);
    for (world, is_complete) in [("open", false), ("closed", true)] {
        let output = folder.run(&format!("calls --format json --world {world} main.py util.py"));
        let elsewhere = json!([{"path": "util.py", "id": 1}]);
        let wanted = json!([
            {"callees": [1], "elsewhere": elsewhere, "library": [], "complete": is_complete},
            {"callees": [], "elsewhere": [], "library": ["os.path.join"], "complete": false},
        ]);
        assert_eq!((calls_of(&output, "main"), &output.json()["world"]), (wanted, &json!(world)));
    }
}

#[test]
fn a_call_that_is_only_possible_is_listed_if_it_has_a_callee() {
    let source = "class A:\n    def __add__(self, other): 1\n    @property\n    def size(self): 2\n\
                  def main(n):\n    a = A()\n    a + n\n    a.size\n    n * n\n    n.other";
    let text = support::analyze("calls --function main", "a.py", source).stdout;
    assert!(text.contains("7:5 `a + n` -> A.__add__ (line 2)"), "{text}");
    assert!(text.contains("8:5 `a.size` -> A.size (line"), "{text}");
    assert!(!text.contains("n * n") && !text.contains("n.other"), "{text}");
}

/// A chain of calls from `a` to `e`, with others that branch off.
fn chain() -> Folder {
    Folder::with(&[
        ("top.py", "import low\ndef a(): b()\ndef b(): low.c(); aside()\ndef aside(): low.d()"),
        ("low.py", "def c(): d(); len('')\ndef d(): e()\ndef e(): abs(1)"),
    ])
}

#[test]
fn a_depth_shows_who_calls_a_function_and_what_it_calls() {
    let folder = chain();
    let shown = |args: &str| {
        let output = folder.run(&format!("calls --format json --function c {args} top.py low.py"));
        assert_eq!(output.stderr, "");
        let functions =
            files(&output).into_iter().flat_map(|file| file["functions"].as_array().cloned());
        let with_count = |function: Value| {
            format!(
                "{}{}",
                function["name"].as_str().unwrap(),
                function["calls"].as_array().unwrap().len()
            )
        };
        functions.flatten().map(with_count).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(shown(""), "c2");
    assert_eq!(shown("--depth 1"), "b1 c2 d0");
    assert_eq!(shown("--depth 2"), "a1 b1 c2 d1 e0");
    assert_eq!(shown("--depth 4000000000"), "a1 b1 c2 d1 e1");

    for args in ["--depth 1", "--function c --depth 0"] {
        assert_eq!(folder.run(&format!("calls {args} .")).status, 2);
    }
    let missing = folder.run("calls --function z --depth 1 .").stderr;
    assert_eq!(missing.matches("there is no function `z`").count(), 1, "{missing}");
    folder.write("semflow.toml", "");
    let part = folder.run("calls --function c --depth 2 low.py");
    assert!(part.stderr.contains("2 functions") && !part.stdout.contains("top.py"), "{part:?}");
}

#[test]
fn a_project_is_one_picture() {
    let folder = chain();
    let arrows = |args: &str| {
        let dot =
            folder.run(&format!("calls --world closed --format dot {args} top.py low.py")).stdout;
        assert_eq!(dot.matches("subgraph").count(), 1);
        let label = |node: &str| {
            let label = dot.split_once(&format!("\n    {node} [label=\"")).unwrap().1;
            label.split(['"', '(']).next().unwrap().replace("\\l", " ").trim().to_owned()
        };
        let ends =
            dot.lines().filter_map(|line| line.split_once(" [")?.0.trim().split_once(" -> "));
        ends.map(|(from, to)| format!("{} -> {}", label(from), label(to))).collect::<Vec<_>>()
    };
    let whole = arrows("");
    for arrow in ["top.py b -> low.py c", "top.py aside -> low.py d", "low.py c -> unknown code"] {
        assert!(whole.iter().any(|line| line == arrow), "{whole:?}");
    }
    let part = arrows("--function c --depth 1");
    assert_eq!(part, ["low.py c -> low.py d", "low.py c -> len", "top.py b -> low.py c"]);
    let svg = folder.run("calls --format svg .").stdout;
    assert_eq!(svg.matches("class=\"drawing\"").count(), 1);
}

/// Tells the files of each project that it gets, and fails in those that are called `bad`.
struct Probe(Sender<String>);

impl Pass for Probe {
    fn name(&self) -> &'static str {
        "probe"
    }

    fn description(&self) -> &'static str {
        "A user's pass"
    }

    fn rules(&self) -> &'static [Rule] {
        const RULES: &[Rule] = &[Rule::new("near", ""), Rule::new("far", "").off_by_default()];
        RULES
    }

    fn world(&self, rules: &[&str]) -> World {
        if rules.contains(&"far") { World::Closed } else { World::Open }
    }

    fn run(&self, _: &Cfg, _: &mut Report) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn run_project(
        &self,
        project: &Project,
        _: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        let texts: Vec<_> =
            project.files().iter().map(|file| file.program().source().text()).collect();
        self.0.send(texts.join("+")).unwrap();
        match texts.iter().position(|&text| text == "bad").filter(|_| texts.len() > 1) {
            Some(index) => Err((project.files()[index].file(), Diagnostic::new("the probe fails"))),
            None => Ok(()),
        }
    }
}

/// The projects that [`Probe`] gets of files with these `texts`.
fn probed(args: &str, texts: &str) -> String {
    let folder = Folder::with(&[("unrelated.txt", "")]);
    texts
        .split(' ')
        .enumerate()
        .for_each(|(index, text)| folder.write(&format!("{index}.py"), text));
    let (sender, projects) = mpsc::channel();
    let start = "analyze --no-config probe --format concise".split(' ');
    let args = start.chain(args.split_whitespace()).chain(folder.path().to_str());
    assert_eq!(Analyze::standard().pass(Probe(sender)).run(args), ExitCode::SUCCESS);
    projects.try_iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_rule_that_is_on_can_ask_for_the_closed_world() {
    assert_eq!(probed("", "a b"), "a b");
    assert_eq!(probed("--rule far", "a b"), "a+b");
    assert_eq!(probed("--rule far --world open", "a b"), "a b");
}

#[test]
fn a_rule_that_closes_the_world_leaves_it_open_for_the_others() {
    let main = "from util import stop\ndef f(a):\n    if a:\n        x = 1\n    else:\n        \
                stop()\n        print(a)\n    y = None\n    return x + y.size\n";
    let folder =
        Folder::with(&[("main.py", main), ("util.py", "def stop():\n    raise OSError\n")]);
    let rules = |args: &str| -> Vec<_> {
        let output = folder.run(&format!("check --rule all --format concise {args} ."));
        output.stdout.lines().map(|line| line.split(": ").nth(1).unwrap().to_owned()).collect()
    };
    assert_eq!(rules(""), ["nil-access"]);
    assert_eq!(rules("--world closed"), ["unreachable-code", "nil-access"]);
    assert_eq!(rules("--world open"), ["maybe-unassigned", "nil-access"]);
}

#[test]
fn a_lua_file_with_an_environment_of_its_own_keeps_what_it_defines() {
    let code = "function parse() end\nfunction run() parse() shared() end\n";
    let folder = Folder::with(&[
        ("a.lua", format!("_ENV = setmetatable({{}}, {{__index = _G}})\n{code}")),
        ("b.lua", format!("module('b', package.seeall)\n{code}")),
        ("c.lua", "function shared() end\n".to_owned()),
    ]);
    let calls = calls_of(&folder.run("calls --world closed --format json ."), "run");
    let others = |call: &Value| call["elsewhere"].as_array().map_or(0, Vec::len);
    assert_eq!([others(&calls[0]), others(&calls[1])], [0, 1], "{calls}");
}

#[test]
fn a_file_in_which_a_pass_fails_is_set_apart() {
    assert_eq!(probed("--world closed", "a bad c"), "a+bad+c a+c bad");
    let many = probed("--world closed", "a bad bad bad bad bad");
    assert!(many.ends_with(" a+bad+bad a bad bad bad bad bad"), "{many}");
}

#[test]
fn the_manual_shows_real_output() {
    let (folder, mut commands) = (Folder::with(&[("unrelated.txt", "")]), 0);
    let blocks = include_str!("../../docs/projects.md").split("```").skip(1).step_by(2);
    for block in blocks.map(|block| block.split_once('\n').unwrap().1) {
        let (first, rest) = block.split_once('\n').unwrap();
        if let Some(name) = first.strip_prefix("# ") {
            folder.write(name, block);
        } else if let Some(args) = first.strip_prefix("$ analyze ") {
            assert_eq!(folder.run(args).stdout, rest, "{args}");
            commands += 1;
        }
    }
    assert_eq!(commands, 4);
}

#[test]
fn an_import_may_give_something_other_than_the_file_of_its_name() {
    let rebound = Folder::with(&[
        ("main.py", "import app.conf as conf\ngot = conf.LEVEL\nprint(got)"),
        ("app/__init__.py", "from .conf import conf"),
        ("app/conf.py", "LEVEL = 1\nclass Conf: LEVEL = 2\nconf = Conf()"),
    ]);
    assert_ne!(got(&constprop(&rebound, "--world closed .")), 1);
    rebound.write("app/__init__.py", "");
    assert_eq!(got(&constprop(&rebound, "--world closed .")), 1);

    let script = Folder::with(&[
        ("main.py", "got = 1\nimport patch\npatch.apply()\nprint(got)"),
        ("patch.py", "import __main__\ndef apply(): __main__.got = 2"),
    ]);
    assert_eq!(got(&constprop(&script, "--world closed .")), json!(null));
}
