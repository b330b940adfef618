//! The shapes of graphs, projections and abstractions.

use std::collections::BTreeSet;

use semflow::abstraction::{Abstraction, Tracker};
use semflow::cfg::{Action, Cfg, Edge, Effect, NodeId, NodeRole, Projection};
use semflow::names::FunctionId;
use semflow::{Diagnostic, GraphKind, Graphs, Language, Mode, Source, languages};

use crate::support::analyze;

fn with_graph<T>(
    language: &Language,
    graphs: &Graphs,
    source: &str,
    inspect: impl FnOnce(&Cfg) -> T,
) -> T {
    let program = language.load(Source::new("a", source)).unwrap();
    inspect(&graphs.build(language, &program, FunctionId::MAIN).unwrap())
}

fn text<'a>(cfg: &'a Cfg, node: NodeId) -> &'a str {
    if node == cfg.exit() { "<exit>" } else { cfg.program().source().slice(cfg.span(node)) }
}

/// Each edge as its ends' text and its label.
fn edges(cfg: &Cfg) -> BTreeSet<String> {
    let label = |edge: Edge| edge.label().map(|label| format!(" [{label}]")).unwrap_or_default();
    let start = |node| text(cfg, node).split(['(', ';']).next().unwrap().trim().to_owned();
    cfg.edges()
        .filter(|edge| edge.from != cfg.entry())
        .map(|edge| format!("{} -> {}{}", start(edge.from), start(edge.to), label(edge)))
        .collect()
}

#[test]
fn return_skips_the_next_statement_and_an_assignment_stays_in_its_block() {
    let source = "while (c) { a = 1; if (d) { return 0; } b = 2; } e = 3;";
    for mode in [Mode::Compiled, Mode::Interpreted] {
        let found =
            with_graph(&languages::mitscript(), &Graphs::new(GraphKind::Stmt, mode), source, edges);
        let wanted = [
            "while -> a = 1 [true]",
            "while -> e = 3 [false]",
            "a = 1 -> if",
            "if -> return 0 [true]",
            "if -> b = 2 [false]",
            "return 0 -> <exit> [return]",
            "b = 2 -> while",
            "e = 3 -> <exit>",
        ];
        assert_eq!(found, wanted.map(str::to_owned).into());

        with_graph(&languages::mitscript(), &Graphs::new(GraphKind::Expr, mode), source, |cfg| {
            let after = |statement| {
                let exit = cfg
                    .nodes()
                    .find(|&node| text(cfg, node) == statement && cfg.role(node) == NodeRole::Exit)
                    .unwrap();
                cfg.outgoing(exit).map(|edge| text(cfg, edge.to)).collect::<Vec<_>>()
            };
            assert_eq!(after("return 0;"), ["<exit>"]);
            assert_eq!(after("a = 1;"), ["if (d) { return 0; }"]);
        });
    }
}

#[test]
fn branches_with_equal_text_stay_apart() {
    for mode in [Mode::Compiled, Mode::Interpreted] {
        with_graph(
            &languages::imp(),
            &Graphs::new(GraphKind::Stmt, mode),
            "if c then x := 1 else x := 1",
            |cfg| {
                let spans: BTreeSet<_> = cfg
                    .nodes()
                    .filter(|&node| text(cfg, node) == "x := 1")
                    .map(|node| cfg.span(node))
                    .collect();
                assert_eq!(spans.len(), 2);
            },
        );
    }
}

#[test]
fn the_increment_of_for_is_an_effect_of_the_loop_and_no_read_of_the_programmer() {
    let source = "for i := 1 to 3 do ()";
    for mode in [Mode::Compiled, Mode::Interpreted] {
        with_graph(&languages::tiger(), &Graphs::new(GraphKind::Expr, mode), source, |cfg| {
            let writes = cfg
                .nodes()
                .flat_map(|node| cfg.effects(node))
                .filter(|effect| matches!(effect.action, Action::Write { .. }));
            assert_eq!(
                writes
                    .map(|write| cfg.program().tree().constructor_name(write.origin))
                    .collect::<Vec<_>>(),
                ["For", "For"]
            );
        });
    }
    assert_eq!(
        analyze("constprop --format json", "a.tig", source).json()["files"][0]["facts"],
        serde_json::json!([])
    );
}

#[test]
fn basic_blocks_keep_a_real_self_loop_and_gain_no_false_one() {
    let graphs = Graphs::new(GraphKind::Block, Mode::Compiled);
    let self_loops = |cfg: &Cfg| cfg.edges().filter(|edge| edge.from == edge.to).count();
    assert_eq!(
        with_graph(&languages::imp(), &graphs, "a := 1; b := 2; print(a)", |cfg| (
            cfg.nodes().len(),
            self_loops(cfg)
        )),
        (2, 0)
    );
    assert_eq!(
        with_graph(&languages::imp(), &graphs, "while a do b := 2", |cfg| (
            cfg.nodes().len(),
            self_loops(cfg)
        )),
        (5, 0)
    );

    struct ByLine;
    impl Projection for ByLine {
        type Class = u32;
        fn class(&self, cfg: &Cfg, node: NodeId) -> u32 {
            if node == cfg.exit() {
                0
            } else {
                cfg.program().source().position(cfg.span(node).start).line
            }
        }
    }
    let source =
        "a := 1; if a then skip else skip;\nwhile a do a := 2;\nwhile b do\n{ b := 1; b := 2 }";
    with_graph(&languages::imp(), &Graphs::default(), source, |cfg| {
        let quotient = cfg.quotient(&ByLine);
        let line = |class| ByLine.class(cfg, quotient[class as petgraph::graph::NodeIndex][0]);
        let edges: BTreeSet<_> = quotient
            .raw_edges()
            .iter()
            .map(|edge| (line(edge.source()), line(edge.target())))
            .collect();
        assert_eq!(edges, [(1, 2), (2, 2), (2, 3), (3, 4), (4, 3), (3, 0)].into());

        // For passes, only straight runs are merged, and every effect is kept.
        let (projected, effects) = (cfg.project(&ByLine), |cfg: &Cfg| {
            cfg.nodes().map(|node| cfg.effects(node).len()).sum::<usize>()
        });
        assert!(projected.nodes().len() < cfg.nodes().len() / 2);
        assert_eq!(effects(&projected), effects(cfg));
    });
}

fn flags(count: usize, at_once: bool) -> String {
    let part = |index| {
        [
            format!("f{index} = input() == \"y\"; if (f{index}) {{ print(\"(\"); }}\n"),
            format!("if (f{index}) {{ print(\")\"); }}\n"),
        ]
    };
    let parts: Vec<_> = (0..count).map(part).collect();
    if at_once {
        [0, 1].map(|half| parts.iter().map(|part| &*part[half]).collect::<String>()).concat()
    } else {
        parts.concat().concat()
    }
}

#[test]
fn flags_that_are_used_one_after_another_cost_linear_size() {
    let graphs = Graphs::new(GraphKind::Path, Mode::Compiled);
    let size = |count| {
        with_graph(&languages::mitscript(), &graphs, &flags(count, false), |cfg| cfg.nodes().len())
    };
    assert_eq!(size(100) - size(99), size(3) - size(2));
    assert_eq!(analyze("parens", "a.ms", flags(100, false)).status, 0);
}

#[test]
fn too_many_live_flags_are_cut_down_when_chosen_and_refused_when_asked_for() {
    let chosen = analyze("constprop --graph path --format summary", "a.ms", flags(40, true));
    assert!(
        chosen.status == 0 && chosen.stderr.contains("of 40 variables are tracked"),
        "{chosen:?}"
    );
    let track: String = (0..40).map(|index| format!(" --track f{index}")).collect();
    let asked = analyze(&format!("constprop{track}"), "a.ms", flags(40, true));
    assert!(asked.status == 2 && asked.stderr.contains("limit"), "{asked:?}");
}

#[test]
fn figure_one_is_balanced_on_paths_alone() {
    let programs = [
        (
            "a.imp",
            "b := prec < 5; if (b) then print(\"(\") else skip; print(left); if (b) then print(\")\") else skip",
        ),
        (
            "a.ms",
            "f = fun(prec, left) { b = prec < 5; if (b) { print(\"(\"); } print(left); if (b) { print(\")\"); } };",
        ),
        (
            "a.tig",
            "let function f(prec: int, left: string) = let var b := prec < 5 in if b then print(\"(\"); print(left); if b then print(\")\") end in end",
        ),
    ];
    for (name, source) in programs {
        let statuses = ["", "--track b", "--track prec", "--track left", "--graph expr"]
            .map(|args| analyze(&format!("parens {args}"), name, source).status);
        assert_eq!(statuses, [0, 0, 0, 1, 1], "{name}");
    }
    assert!(
        analyze("parens", programs[0].0, programs[0].1).stdout.contains("assumed to be balanced")
    );
}

#[test]
fn an_abstraction_of_ones_own_splits_the_graph() {
    struct HasPrinted;
    impl Tracker for HasPrinted {
        type Memory = bool;
        fn effect(&self, has_printed: &mut bool, effect: Effect) {
            *has_printed |= matches!(effect.action, Action::Output(_));
        }
        fn edge(&self, _: &mut bool, _: Edge) -> bool {
            true
        }
    }
    impl Abstraction for HasPrinted {
        fn refine<'p>(&self, cfg: Cfg<'p>) -> Result<Cfg<'p>, Diagnostic> {
            cfg.unfold(self, 1000).ok_or_else(|| Diagnostic::new("too large"))
        }
    }
    let language = languages::imp();
    let program = language.load(Source::new("a", "if c then print(1) else skip; x := 1")).unwrap();
    let cfg = language.graph(&program, FunctionId::MAIN, &HasPrinted, Mode::Interpreted).unwrap();
    assert_eq!(
        cfg.nodes()
            .filter(|&node| text(&cfg, node) == "x := 1" && cfg.role(node) == NodeRole::Enter)
            .count(),
        2
    );
}
