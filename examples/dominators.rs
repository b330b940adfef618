//! The immediate dominator of each statement, from petgraph. `cargo run --example dominators`

use petgraph::algo::dominators::simple_fast;
use semflow::names::FunctionId;
use semflow::{GraphKind, Graphs, Mode, Source, languages};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let language = languages::mitscript();
    let program = language.load(Source::new("loops.ms", include_str!("programs/loops.ms")))?;
    let cfg = Graphs::new(GraphKind::Stmt, Mode::Compiled).build(
        &language,
        &program,
        FunctionId::MAIN,
    )?;

    let dominators = simple_fast(&cfg, cfg.entry());
    let line = |node| program.source().position(cfg.span(node).start).line;
    for node in cfg.nodes().filter(|&node| node != cfg.exit()) {
        if let Some(dominator) =
            dominators.immediate_dominator(node).filter(|&above| above != cfg.entry())
        {
            println!("line {} is dominated by line {}", line(node), line(dominator));
        }
    }
    Ok(())
}
