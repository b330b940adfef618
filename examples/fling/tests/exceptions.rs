//! Each test is a mistake that a well-known tool has shipped. Each is tried in both modes, and
//! each program is also run with every mix of calls that throw, and held against its graphs.

use petgraph::algo::has_path_connecting;
use semflow::cfg::{Cfg, NodeId};
use semflow::names::FunctionId;
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::{Check, ConstProp};
use semflow::verify::Verifier;
use semflow::{GraphKind, Graphs, Mode, Program, Source};

/// `body` becomes the function `test`. `f` and `g` throw when they read a 1.
fn program(body: &str) -> Program {
    let source = format!(
        "let A = 0; let B = 0;
         function test(c, a, e) {{ let x; {body} }}
         function f() {{ if (input() == 1) {{ throw 1 }} }}
         function g() {{ if (input() == 1) {{ throw 2 }} }}
         function use(value) {{}}
         try {{ test(input(), input(), 7) }} catch {{}}"
    );
    fling::fling().load(Source::new("test.fling", source)).unwrap()
}

/// Verifies `body`, and then shows `inspect` its graphs of every kind in both modes.
fn with_graphs(body: &str, inspect: impl Fn(&Cfg)) {
    let (language, program) = (fling::fling(), program(body));
    for bits in 0..32 {
        let input: String = (0..5).map(|bit| format!("{}\n", bits >> bit & 1)).collect();
        let mut verifier = Verifier::new(&language, &program).max_steps(2000);
        Graphs::all(&language, &program)
            .iter()
            .for_each(|graphs| verifier.add_standard(graphs).unwrap());
        assert_eq!(verifier.run(&mut input.as_bytes()).unwrap().contradictions, []);
    }
    let test = program
        .names()
        .functions()
        .find(|&id| program.names().function(id).name == "test")
        .unwrap();
    let all = Graphs::all(&language, &program);
    assert_eq!(all.len(), 8);
    all.iter().for_each(|graphs| inspect(&graphs.build(&language, &program, test).unwrap()));
}

/// The nodes where a construct with this text starts.
fn starts(cfg: &Cfg, text: &str) -> Vec<NodeId> {
    let has_text =
        |&construct| cfg.program().source().slice(cfg.program().tree().span(construct)) == text;
    cfg.nodes().filter(|&node| cfg.entered(node).iter().any(has_text)).collect()
}

/// Whether a path of at least one edge leads from some node of `from` to some node of `to`.
fn leads(cfg: &Cfg, from: &[NodeId], to: &[NodeId]) -> bool {
    assert!(!from.is_empty() && !to.is_empty());
    let mut next = from.iter().flat_map(|&node| cfg.outgoing(node));
    next.any(|edge| to.iter().any(|&target| has_path_connecting(cfg, edge.to, target, None)))
}

fn targets_of<'a>(cfg: &'a Cfg, label: &'a str) -> Vec<NodeId> {
    cfg.edges().filter(|edge| edge.label().as_deref() == Some(label)).map(|edge| edge.to).collect()
}

fn report(cfg: &Cfg, pass: impl Pass) -> Report {
    let mut report = Report::default();
    pass.run(cfg, &mut report).unwrap();
    report
}

/// What `constprop` says of each read of `x`.
fn reads_of_x(cfg: &Cfg) -> Vec<Claim> {
    let facts = report(cfg, ConstProp).facts.into_iter();
    facts
        .filter(|fact| cfg.program().tree().name(fact.name) == "x")
        .map(|fact| fact.claim)
        .collect()
}

fn findings(cfg: &Cfg) -> Vec<String> {
    let text = |subject| cfg.program().source().slice(cfg.program().tree().span(subject));
    report(cfg, Check)
        .findings
        .iter()
        .map(|finding| format!("{}: {}", finding.rule.name, text(finding.subject)))
        .collect()
}

#[test]
fn break_runs_finally_and_skips_the_rest_of_the_loop() {
    with_graphs("while (c) { try { break } finally { A } B }", |cfg| {
        assert!(!starts(cfg, "A").is_empty() && starts(cfg, "B").is_empty());
        assert_eq!(findings(cfg), ["unreachable-code: B"]);
    });
}

#[test]
fn return_passes_through_finally_and_then_leaves() {
    with_graphs("try { return } finally { A } B", |cfg| {
        let cleanup = starts(cfg, "A");
        let without_cleanup = cfg.retain_edges(|edge| !cleanup.contains(&edge.from));
        assert!(leads(cfg, &cleanup, &[cfg.exit()]));
        assert!(!has_path_connecting(&without_cleanup, cfg.entry(), cfg.exit(), None));
        assert!(starts(cfg, "B").is_empty());
    });
}

#[test]
fn catch_is_reached_from_the_call_and_not_from_the_return() {
    with_graphs("try { f(); return } catch { A }", |cfg| {
        assert!(leads(cfg, &starts(cfg, "f()"), &starts(cfg, "A")));
        assert!(!leads(cfg, &starts(cfg, "return"), &starts(cfg, "A")));
    });
}

#[test]
fn a_loop_with_finally_can_repeat() {
    with_graphs("while (c) { try { f() } finally { g() } }", |cfg| {
        assert!(leads(cfg, &starts(cfg, "g()"), &starts(cfg, "f()")));
        // The copy that runs for an exception does not go round again.
        let repeats = starts(cfg, "g()")
            .into_iter()
            .filter(|&copy| leads(cfg, &[copy], &starts(cfg, "f()")))
            .count();
        assert!(repeats < starts(cfg, "g()").len());
    });
}

#[test]
fn a_call_in_return_does_not_fall_through() {
    with_graphs("try { if (c) { return f() } return g() } catch {}", |cfg| {
        assert!(!leads(cfg, &starts(cfg, "f()"), &starts(cfg, "g()")));
    });
}

#[test]
fn catch_sees_every_store_before_a_call() {
    with_graphs("x = 1; try { f(); x = 2; g() } catch { use(x) }", |cfg| {
        assert_eq!(reads_of_x(cfg), [Claim::Unknown]);
        assert!(findings(cfg).is_empty());
    });
}

#[test]
fn return_in_finally_swallows_the_exception() {
    with_graphs("try { throw e } finally { return }", |cfg| {
        assert!(
            !targets_of(cfg, "throw").is_empty() && !targets_of(cfg, "throw").contains(&cfg.exit())
        );
    });
    with_graphs("try { throw e } finally { A }", |cfg| {
        assert!(targets_of(cfg, "throw").contains(&cfg.exit()))
    });
}

#[test]
fn the_right_side_of_and_may_not_run() {
    with_graphs("x = 0; a && (x = 1); use(x)", |cfg| assert_eq!(reads_of_x(cfg), [Claim::Unknown]));
}

#[test]
fn an_inner_let_reads_the_outer_variable() {
    with_graphs("x = 1; { let x = x; x = x + 1; use(x) } use(x)", |cfg| {
        assert_eq!(reads_of_x(cfg), [1, 1, 2, 1].map(|value| Claim::Constant(value.into())));
    });
}

#[test]
fn a_name_can_be_read_and_assigned_at_once() {
    with_graphs("x = 1; x += 2; use(x)", |cfg| {
        assert_eq!(reads_of_x(cfg), [1, 3].map(|value| Claim::Constant(value.into())));
        assert!(findings(cfg).is_empty());
    });
    with_graphs("function bump() { x += 1 } x = 1; bump()", |cfg| {
        assert!(findings(cfg).is_empty())
    });
    with_graphs("function peek() { return x } x = 1; x += peek(); x = 5", |cfg| {
        assert_eq!(findings(cfg), ["dead-store: x"])
    });
}

#[test]
fn labelled_jumps_find_their_own_loop() {
    let body = "x = 0; out: while (c) { do { if (a) { continue out } x = 1; break out } while (A); B } use(x)";
    with_graphs(body, |cfg| {
        assert!(starts(cfg, "A").is_empty() && starts(cfg, "B").is_empty());
        assert!(leads(cfg, &starts(cfg, "continue out"), &starts(cfg, "a")));
        assert!(!leads(cfg, &starts(cfg, "x = 1"), &starts(cfg, "a")));
    });
}

#[test]
fn switch_falls_through_and_tries_default_last() {
    let body = "x = 0; switch (2) { case 1: x = x + 1; default: x = x + 10; case 2: x = x + 100; case 3: x = x + 1000; break; case 4: x = 5 } use(x)";
    with_graphs(body, |cfg| {
        assert_eq!(reads_of_x(cfg).last(), Some(&Claim::Constant(1100.into())))
    });
    with_graphs(&body.replace("(2)", "(9)"), |cfg| {
        assert_eq!(reads_of_x(cfg).last(), Some(&Claim::Constant(1110.into())))
    });
}

#[test]
fn finally_keeps_the_ways_in_apart() {
    with_graphs("x = 1; try { if (c) { x = 2; return } } finally { A } use(x)", |cfg| {
        assert_eq!(reads_of_x(cfg), [Claim::Constant(1.into())]);
    });
}

#[test]
fn nested_finally_blocks_are_copied_only_as_far_as_the_limit() {
    let nest = |depth: usize| "try { f() } finally { ".repeat(depth) + "A;" + &" }".repeat(depth);
    let (language, graphs) = (fling::fling(), |mode| Graphs::new(GraphKind::Expr, mode));
    for mode in [Mode::Compiled, Mode::Interpreted] {
        let shallow = language.load(Source::new("a", nest(5))).unwrap();
        assert_eq!(
            starts(&graphs(mode).build(&language, &shallow, FunctionId::MAIN).unwrap(), "A;").len(),
            32
        );
        let deep = language.load(Source::new("a", nest(40))).unwrap();
        assert!(
            graphs(mode)
                .build(&language, &deep, FunctionId::MAIN)
                .err()
                .unwrap()
                .message()
                .contains("limit")
        );
    }
    // Blocks that follow one another, or nest in the `try`, are not multiplied.
    let in_try = language
        .load(Source::new("a", "try { ".repeat(40) + "f()" + &" } finally { A; }".repeat(40)))
        .unwrap();
    assert_eq!(
        starts(&graphs(Mode::Compiled).build(&language, &in_try, FunctionId::MAIN).unwrap(), "A")
            .len(),
        80
    );
}
