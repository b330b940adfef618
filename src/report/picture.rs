//! A graph as boxes and arrows with text, which every drawing format starts from.

use std::io::{self, Write};

use semflow_derive::PatternGraph;
use semflow_framework::cfg::{Cfg, NodeId};
use semflow_framework::pass::Report;
use semflow_framework::printable;

use super::effects::{effect, excerpt};
use super::{Analysed, Format};

/// All of its text is [`printable`], and has no line ends.
pub(crate) struct Picture {
    pub title: String,
    /// The lines of each box.
    pub nodes: Vec<Vec<String>>,
    pub edges: Vec<Arrow>,
}

pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub is_dashed: bool,
}

impl Picture {
    pub fn of_cfg(cfg: &Cfg, report: &Report) -> Self {
        let program = cfg.program();
        let lines = |node: NodeId| {
            let heading = format!(
                "{} {}",
                cfg.role(node).name(),
                program.tree().constructor_name(cfg.construct(node))
            );
            let state = report
                .state(node)
                .filter(|state| !state.is_empty())
                .map(|state| format!("{{{state}}}"));
            let lines = [heading, excerpt(program, cfg.span(node), 32)].into_iter().chain(state);
            lines
                .chain(cfg.effects(node).map(|own| effect(program, own)))
                .map(|line| printable(&line))
                .collect()
        };
        let arrow = |edge: semflow_framework::cfg::Edge| Arrow {
            from: edge.from.index(),
            to: edge.to.index(),
            label: printable(&edge.label().unwrap_or_default()),
            is_dashed: edge.result.is_some(),
        };
        let title = printable(&format!("{}: {}", program.source().name(), cfg.function().name));
        Picture {
            title,
            nodes: cfg.nodes().map(lines).collect(),
            edges: cfg.edges().map(arrow).collect(),
        }
    }

    pub fn of_pattern(pattern: &PatternGraph) -> Self {
        let stop = pattern.edges.iter().any(|edge| edge.to.is_none()).then_some("stop");
        let nodes = pattern
            .states
            .iter()
            .map(String::as_str)
            .chain(stop)
            .map(|state| vec![printable(state)])
            .collect();
        let edges = pattern.edges.iter().map(|edge| Arrow {
            from: edge.from,
            to: edge.to.unwrap_or(pattern.states.len()),
            label: printable(&edge.label),
            is_dashed: edge.is_transitive,
        });
        Picture { title: pattern.construct.clone(), nodes, edges: edges.collect() }
    }
}

/// Draws all pictures as one document.
pub(crate) type Draw = fn(&[Picture], &mut dyn Write) -> io::Result<()>;

/// The formats that draw graphs and nothing else.
pub(crate) struct Pictures(pub Draw);

impl Format for Pictures {
    type Function = Picture;
    type File = Vec<Picture>;

    fn draws_states(&self, _: &Cfg) -> bool {
        true
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Picture {
        Picture::of_cfg(cfg, report)
    }

    fn file(&self, _: &Analysed, pictures: Vec<Picture>) -> Vec<Picture> {
        pictures
    }

    fn write(
        &self,
        files: impl Iterator<Item = Vec<Picture>>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.0(&files.flatten().collect::<Vec<_>>(), out)
    }
}
