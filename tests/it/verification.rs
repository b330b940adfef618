//! `verify` notices what is wrong.

use semflow::cfg::{Cfg, Edge};
use semflow::names::FunctionId;
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::{ConstProp, check};
use semflow::tree::SyntaxId;
use semflow::verify::Verifier;
use semflow::{Diagnostic, Graphs, Program, Source, languages};

/// Its run takes every edge of its graph.
const SOURCE: &str =
    "n = 0; k = 2; while (n < 3) { if (n == 1) { n = n + 4 / k; } else { n = n + 1; } } print(n);";

fn contradictions(
    prepare: impl for<'a> FnOnce(&mut Verifier<'a>, &'a Program, &dyn Fn(&Graphs) -> Cfg<'a>),
) -> Vec<String> {
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", SOURCE)).unwrap();
    let mut verifier = Verifier::new(&language, &program);
    prepare(&mut verifier, &program, &|graphs| {
        graphs.build(&language, &program, FunctionId::MAIN).unwrap()
    });
    verifier.run(&mut &b""[..]).unwrap().contradictions.iter().map(Diagnostic::to_string).collect()
}

#[test]
fn any_missing_edge_is_noticed() {
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", SOURCE)).unwrap();
    for graphs in Graphs::all(&language, &program) {
        let count = graphs.build(&language, &program, FunctionId::MAIN).unwrap().edges().len();
        let without = |missing: usize| {
            let is_kept = |edge: Edge| edge.id.index() != missing;
            contradictions(|verifier, _, build| {
                verifier.add_graphs("broken", vec![build(&graphs).retain_edges(is_kept)])
            })
        };
        assert!(without(count).is_empty());
        for missing in 0..count {
            assert_eq!(
                without(missing),
                ["the run takes a step that the broken graph does not have"],
                "{graphs}, edge {missing}"
            );
        }
    }
}

#[test]
fn a_false_fact_is_noticed() {
    let with_claim = |claim: Claim| {
        contradictions(|verifier, program, build| {
            let mut report = Report::default();
            ConstProp.run(&build(&Graphs::default()), &mut report).unwrap();
            report
                .facts
                .iter_mut()
                .find(|fact| program.tree().name(fact.name) == "k")
                .unwrap()
                .claim = claim;
            verifier.add_report("usual", report);
        })
    };
    assert!(with_claim(Claim::Constant(2.into())).is_empty());
    assert_eq!(
        with_claim(Claim::Constant(3.into())),
        ["a pass on the usual graph says that this is 3, but the run reads 2"]
    );
    assert_eq!(with_claim(Claim::Unreachable).len(), 1);
    assert_eq!(with_claim(Claim::Reached(Box::default())).len(), 1);
}

#[test]
fn a_false_finding_of_each_rule_is_noticed() {
    let subjects = [
        (check::UNREACHABLE_CODE, "print(n);", 0),
        (check::DEAD_STORE, "k", 0),
        (check::UNINITIALIZED_READ, "k", 1),
        (check::CONSTANT_CONDITION, "n == 1", 0),
        (check::DIVISION_BY_ZERO, "4 / k", 0),
        (check::NIL_ACCESS, "4 / k", 0),
    ];
    for (rule, text, nth) in subjects {
        let found = contradictions(|verifier, program, _| {
            let nodes = (0..program.tree().size()).map(SyntaxId::new);
            let subject = nodes
                .filter(|&node| program.source().slice(program.tree().span(node)) == text)
                .nth(nth)
                .unwrap();
            let mut report = Report::default();
            report.finding(rule, subject, Diagnostic::new("false")).value = Some(false.into());
            verifier.add_report("usual", report);
        });
        assert_eq!(found.len(), 1, "{}", rule.name);
    }
}

/// Each call graph is that of a program with the same tree, in which one name is another.
#[test]
fn a_false_callee_or_summary_is_noticed() {
    let source = "a = 1; b = 1; f = fun() { global a; global b; a = b; return g(); };
        g = fun() { return i(); }; h = fun() { return 0; }; i = h; f();";
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", source)).unwrap();
    for (old, new, claim) in [
        ("", "", None),
        ("a = b;", "b = b;", Some("does not write `a`")),
        ("a = b;", "a = a;", Some("does not read `b`")),
        ("return g();", "return h();", Some("does not call `g`")),
        ("i = h; f();", "i = h; h();", Some("does not call `f`")),
    ] {
        let other = language.load(Source::new("a.ms", source.replacen(old, new, 1))).unwrap();
        let mut verifier = Verifier::new(&language, &program);
        verifier.add_calls("planted", Graphs::default().build_file(&language, &other).unwrap());
        let found = verifier.run(&mut &b""[..]).unwrap().contradictions;
        let wanted = claim.map(|own| {
            format!("the planted call graph says that this {own}, but in the run it does")
        });
        assert_eq!(found.first().map(Diagnostic::to_string), wanted);
    }
}

/// The facts are those of a program with the same tree, whose store goes to the other record.
#[test]
fn a_store_that_replaces_a_field_of_the_wrong_object_is_noticed() {
    let source = "a = {n: 1;}; b = {n: 1;}; b.n = 2; print(a.n);";
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", source)).unwrap();
    let complaint = "a pass on the planted graph says that this is 2, but the run reads 1";
    for (store, wanted) in [("b.n = 2", None), ("a.n = 2", Some(complaint))] {
        let other = language.load(Source::new("a.ms", source.replace("b.n = 2", store))).unwrap();
        let mut reports = [Report::default()];
        let file = Graphs::default().build_file(&language, &other).unwrap();
        ConstProp.run_file(&file, &mut reports).unwrap();
        let [report] = reports;
        assert_eq!(report.fields.len(), 1);
        let mut verifier = Verifier::new(&language, &program);
        verifier.add_report("planted", report);
        let found = verifier.run(&mut &b""[..]).unwrap().contradictions;
        assert_eq!(found.first().map(Diagnostic::message), wanted);
    }
}

#[test]
fn a_false_claim_that_a_function_never_returns_is_noticed() {
    let language = languages::mitscript();
    let program = language.load(Source::new("a.ms", "f = fun() { return 1; }; f();")).unwrap();
    let graph = |function: FunctionId| {
        let cfg = Graphs::default().build(&language, &program, function).unwrap();
        cfg.retain_edges(|edge| function == FunctionId::MAIN || edge.to != cfg.exit())
    };
    let calls = semflow::calls::CallGraph::new(program.names().functions().map(graph).collect());
    let mut verifier = Verifier::new(&language, &program);
    verifier.add_calls("planted", calls.unwrap());
    let found = verifier.run(&mut &b""[..]).unwrap().contradictions;
    assert!(found[0].message().contains("does not return"), "{found:?}");
}

#[test]
fn the_command_gives_each_kind_of_graph_the_same_input() {
    let folder =
        crate::support::Folder::with(&[("a.imp", "n := read(); while 0 < n do n := read()")]);
    let steps = |args| {
        folder.run_with_input(&format!("verify --format json {args} a.imp"), "1 1 0").json()["files"][0].take()
    };
    assert_eq!(steps("")["ending"], "finished");
    assert_eq!(steps(""), steps("--graph expr --mode compiled"));
}
