//! A projection of one's own: a graph with a node for each line. `cargo run --example projection`

use semflow::cfg::{Cfg, NodeId, Projection};
use semflow::names::FunctionId;
use semflow::{GraphKind, Graphs, Mode, Source, languages};

struct Lines;

impl Projection for Lines {
    type Class = String;

    fn class(&self, cfg: &Cfg, node: NodeId) -> String {
        match node {
            _ if node == cfg.entry() => "entry".to_owned(),
            _ if node == cfg.exit() => "exit".to_owned(),
            _ => format!("line {}", cfg.program().source().position(cfg.span(node).start).line),
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let language = languages::mitscript();
    let program = language.load(Source::new("loops.ms", include_str!("programs/loops.ms")))?;
    let cfg = Graphs::new(GraphKind::Stmt, Mode::Compiled).build(
        &language,
        &program,
        FunctionId::MAIN,
    )?;

    // A line leads to itself only if it holds a whole loop.
    let quotient = cfg.quotient(&Lines);
    let name = |class| {
        Lines.class(&cfg, quotient.node_weight(class).map_or(cfg.entry(), |members| members[0]))
    };
    for edge in quotient.raw_edges() {
        println!("{} -> {}", name(edge.source()), name(edge.target()));
    }
    Ok(())
}
