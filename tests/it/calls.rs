//! Calls: the command, the option, the API, and a pass of one's own that crosses them.

use insta::assert_snapshot;
use semflow::cfg::{Action, Cfg};
use semflow::names::FunctionId;
use semflow::pass::{Claim, Pass, Report};
use semflow::signature::Primitive;
use semflow::solver::{FileValues, ValueAnalysis, ValueDomain};
use semflow::{Constant, Diagnostic, Graphs, Program, Source, languages};
use serde_json::json;

use crate::support::analyze;

const SOURCE: &str = "hits = 0;
hit = fun() { global hits; hits = hits + 1; return 7; };
twice = fun(f) { f(); return f(); };
got = twice(hit);
box = {spin: fun() { return spin(); };};
spin = fun() { return spin(); };
print(got);
box.spin = input();
box.spin();
";

#[test]
fn the_call_graph_is_printed_in_each_format() {
    assert_snapshot!(analyze("calls", "a.ms", SOURCE).stdout);
    let functions =
        analyze("calls --format json", "a.ms", SOURCE).json()["files"][0]["functions"].take();
    let (main, twice) = (&functions[0], &functions[2]);
    assert_eq!((&twice["name"], &twice["writes"]), (&json!("twice"), &json!(["hits"])));
    assert_eq!(
        (&twice["calls"][1]["callees"], &twice["calls"][1]["complete"]),
        (&json!([1]), &json!(true))
    );
    assert_eq!(main["calls"][1]["complete"], false);
    for format in ["dot", "mermaid", "svg"] {
        let picture = analyze(&format!("calls --format {format}"), "a.ms", SOURCE).stdout;
        assert!(picture.contains("writes hits") && picture.contains("unknown code"), "{picture}");
    }
    assert_eq!(analyze("calls --format sarif", "a.ms", SOURCE).status, 2);
}

#[test]
fn text_and_the_page_say_where_a_constant_comes_from_unless_calls_are_opaque() {
    let remark = "got = 7, from `twice` on line 3";
    for format in ["text", "html"] {
        assert!(
            analyze(&format!("constprop --format {format}"), "a.ms", SOURCE)
                .stdout
                .contains(remark)
        );
    }
    assert!(!analyze("constprop --calls opaque", "a.ms", SOURCE).stdout.contains("got = 7"));
    let source = "k = 2;\nf = fun(n) {\n  m = 1;\n  return n + k + m;\n};\nf(5);";
    let text = analyze("constprop --function f", "a.ms", source).stdout;
    for remark in ["n = 5, from the top level\n", "k = 2, from the top level\n", "m = 1\n"] {
        assert!(text.contains(remark), "{text}");
    }
}

#[test]
fn the_readme_shows_real_constants() {
    let name = "examples/programs/sizes.ms";
    let report =
        analyze("constprop", name, include_str!("../../examples/programs/sizes.ms")).stdout;
    let readme = include_str!("../../README.md");
    assert!(readme.contains(&format!("$ analyze constprop {name}\n{report}```")), "{report}");
}

#[test]
fn liveness_and_reaching_know_what_a_callee_touches() {
    let source = "a = 1; b = 1;\nf = fun() { global a; a = 2; };\ng = fun() { global b; b = a + b; };\nf();\nprint(a + b);";
    let fact = |args: &str, variable: &str, line: u32| {
        let facts =
            analyze(&format!("{args} --format json"), "a.ms", source).json()["files"][0]["facts"]
                .take();
        let mut facts = facts.as_array().unwrap().iter();
        facts
            .find(|own| own["variable"] == variable && own["span"]["line"] == line)
            .unwrap()
            .clone()
    };
    let from_call = |args, variable| fact(args, variable, 5)["value"]["call"] == true;
    assert!(from_call("reaching", "a") && !from_call("reaching", "b"));
    assert!(from_call("reaching --calls opaque", "b"));
    assert_eq!(fact("liveness", "g", 3)["state"], "dead");
    let source = "a = 1;\nf = fun() { return 0; };\ng = fun() { return a; };\nf();\na = 2;\ng();";
    assert!(analyze("liveness", "a.ms", source).stdout.contains("a is dead"));
    assert!(!analyze("liveness --calls opaque", "a.ms", source).stdout.contains("a is dead"));
}

#[cfg(feature = "lua")]
#[test]
fn reports_list_what_is_assumed_never_to_return() {
    let (source, assumption) = ("if ... then error('x') end", "`error` is assumed never to return");
    assert!(analyze("check", "a.lua", source).stdout.ends_with(&format!("note: {assumption}\n")));
    assert_eq!(
        analyze("check --format json", "a.lua", source).json()["files"][0]["assumptions"],
        assumption
    );
    assert!(!analyze("check --calls opaque", "a.lua", source).stdout.contains("assumed"));
}

#[test]
fn petgraph_runs_on_a_call_graph_and_an_analysis_can_ask_about_a_call() {
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", SOURCE)).unwrap();
    let file = Graphs::default().build_file(&language, &program).unwrap();
    let [main, hit, twice] = [0, 1, 2].map(FunctionId::new);
    assert!(petgraph::algo::has_path_connecting(&file, main, hit, None));
    assert!(!petgraph::algo::has_path_connecting(&file, hit, twice, None));

    let cfg = &file.graphs()[main.index()];
    let call =
        cfg.call(cfg.all_effects().find(|own| matches!(own.action, Action::Call { .. })).unwrap());
    let hits = file.writes(hit).unwrap()[0];
    assert_eq!((call.callees(), call.is_complete()), (&[twice][..], true));
    assert!(call.may_write(hits) && call.may_read(hits));
    assert!(semflow::calls::CallGraph::new(Vec::new()).is_err());
}

/// A pass as it was written for the first release, with no word about calls.
struct Taint;

impl ValueDomain for Taint {
    type Value = bool;
    const NAME: &'static str = "taint";

    fn unknown() -> bool {
        false
    }

    fn constant(_: &Constant) -> bool {
        false
    }

    fn input() -> bool {
        true
    }

    fn compute(_: &Program, _: &Primitive, args: &[bool]) -> bool {
        args.contains(&true)
    }
}

impl Pass for Taint {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Say which reads are made from input"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let reads = ValueAnalysis::<Taint>::solve(cfg)?.reads().into_iter();
        reads
            .filter(|read| read.1 == Some(true))
            .for_each(|read| report.fact(read.0, Claim::Unknown));
        Ok(())
    }
}

#[test]
fn a_domain_crosses_calls_unchanged_and_is_told_when_a_file_is_too_large_for_that() {
    let source =
        "ask = fun() { return input(); }; same = fun(v) { return v; }; show = fun(s) { print(s); };
        dirty = same(ask()); clean = same(1); print(clean); show(dirty);";
    let language = languages::mitscript();
    for padding in [0, 1500] {
        let source = source.to_owned() + &"idle = fun() { return 1; };".repeat(padding);
        let program = language.load(Source::new("a.ms", source)).unwrap();
        let file = Graphs::default().build_file(&language, &program).unwrap();
        let mut reports = vec![Report::default(); file.graphs().len()];
        Taint.run_file(&file, &mut reports).unwrap();
        let tainted =
            reports.iter().flat_map(|own| &own.facts).map(|fact| program.tree().name(fact.name));
        if padding == 0 {
            assert_eq!(tainted.collect::<Vec<_>>(), ["dirty", "v", "s"]);
        } else {
            assert!(reports[0].notes[0].contains("`FileValues`"));
            let show =
                FileValues::<Taint>::solve(&file).unwrap().solution(FunctionId::new(3)).unwrap();
            assert_eq!(show.reads()[1].1, Some(true));
        }
    }
}

#[test]
fn a_long_chain_a_large_cycle_and_many_callees_stay_true() {
    let links: String =
        (0..5000).map(|n| format!("f{n} = fun(x) {{ return f{}(x + 1); }};\n", n + 1)).collect();
    let last = |source: String| {
        let facts =
            analyze("constprop --format json", "a.ms", source).json()["files"][0]["facts"].take();
        facts.as_array().unwrap().last().unwrap()["value"].clone()
    };
    assert_eq!(last(format!("{links}f5000 = fun(x) {{ return x; }}; r = f0(0); print(r);")), 5000);
    let back =
        "f5000 = fun(x) { if (input() == \"\") { return f0(x); } return 3; }; r = f0(0); print(r);";
    assert_eq!(last(links + back), 3);
    let many: String = (0..20)
        .map(|n| format!("if (input() == \"\") {{ f = fun() {{ return {}; }}; }}", n / 19))
        .collect();
    assert_eq!(last(many + "r = f(); print(r);"), json!(null));
}

#[cfg(feature = "lua")]
mod findings {
    use super::analyze;

    fn help(source: &str) -> (String, Option<String>) {
        let finding =
            analyze("check --format json", "a.lua", source).json()["files"][0]["findings"][0]
                .take();
        let labels = finding["labels"].as_array().unwrap().iter().skip(1);
        let remark =
            finding["help"].as_str().or(labels.map(|own| own["message"].as_str().unwrap()).next());
        (finding["message"].as_str().unwrap().to_owned(), remark.map(str::to_owned))
    }

    #[test]
    fn advice_on_a_dead_store_is_safe_to_follow() {
        for (source, wanted) in [
            (
                "local dir, name = f() print(name)",
                Some("if that is meant, call the variable `_dir`"),
            ),
            ("local n = f()", Some("if that is meant, call the variable `_n`")),
            ("local n = 1", Some("remove the store, or call the variable `_n`")),
            ("local a, b = f() print(a, b) a, b = f() print(b)", None),
            ("for i=1,3 do local t=i; print(t); t=0 end", Some("remove the store")),
            ("local ENV = {} print(1)", Some("if that is meant, call the variable `_ENV_`")),
            ("local _x, x = f() return _x", Some("if that is meant, call the variable `_x_`")),
            ("local _x = f() local x return function() x = 1 end, _x", None),
            (
                "local t = f() g(t.name) t = f() g()",
                Some(
                    "remove the store, unless it keeps an object alive; \
                     still compute its value if that can fail or has effects",
                ),
            ),
            ("local t=1; t=0; print(t)", Some("overwritten here")),
        ] {
            assert_eq!(help(source).1.as_deref(), wanted, "{source}");
        }
        assert_eq!(help("local function f() end").0, "the function `f` is never used");
    }

    #[test]
    fn maybe_unassigned_shows_a_path_and_is_quiet_where_tests_agree() {
        let findings = |body: &str| {
            let source = format!("local c, o = ...\nlocal x\n{body}");
            let args = "check --rule maybe-unassigned --format json";
            analyze(args, "a.lua", source).json()["files"][0]["findings"]
                .as_array()
                .unwrap()
                .clone()
        };
        for quiet in [
            "if c then x = {} end if c then print(x.a) end",
            "if o.timed then x = {} end f() if not o.timed then return end print(x.a)",
            "local ok = false if c then ok = true x = {} end if ok then print(x.a) end",
            "if c then x = {} end if x then print(x.a) end",
            "if c then x = {} end assert(x) print(x.a)",
            "if c then x = {} end if x and x.a == 1 then print(x.a) end",
            "if c then x = {} end if not x or x.a then return end print(x.b)",
            "if c then x = {} end if o and f() and x then print(x.a) end",
            "if c then x = {} else error('no') end print(x.a)",
            "if c then x = {} end print(x == 1, {x})",
            "local function fill() x = {} end if c then x = {} end fill() print(x.a)",
        ] {
            assert_eq!(findings(quiet).len(), 0, "{quiet}");
        }
        for loud in ["x.a", "x + 1", "'a' .. x", "#x", "x()"] {
            assert_eq!(
                findings(&format!("if c then x = f() end return {loud}")).len(),
                1,
                "{loud}"
            );
        }
        assert_eq!(findings("if c then x = {} end c = f() if c then print(x.a) end").len(), 1);

        let labels =
            findings("if o then f() end if c then x = {} end print(x.a, x.b)").remove(0)["labels"]
                .take();
        let labels: Vec<_> =
            labels.as_array().unwrap().iter().map(|own| own["message"].as_str().unwrap()).collect();
        assert_eq!(
            labels,
            ["1. declared with no value", "2. this is false", "3. this needs its value"]
        );
        assert_eq!(
            analyze("check", "a.lua", "local x if ... then x = {} end print(x.a)").status,
            0
        );
    }
}
