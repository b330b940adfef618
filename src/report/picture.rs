//! A graph as boxes and arrows with text, which every drawing format starts from.

use std::io::{self, Write};

use semflow_derive::PatternGraph;
use semflow_framework::cfg::{Cfg, Edge};
use semflow_framework::pass::Report;
use semflow_framework::{Constant, Program};

use super::caption::caption;
use super::node::{Line, LineKind, Node, NodeKind, shorten};
use super::{Analysed, Caveat, Format};

/// The most characters in a title, in the label of an arrow, and in a state of a pattern.
pub(super) const LONGEST_TEXT: usize = 200;

/// All of its text is [`printable`](semflow_framework::printable), and has no tabs or line ends.
pub(crate) struct Picture {
    pub(super) title: String,
    /// Flow starts in the first.
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
}

pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub kind: ArrowKind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ArrowKind {
    Plain,
    True,
    False,
    /// A result such as `return`, or in a pattern the whole evaluation of a child. It is dashed.
    Jump,
    /// In an outline, an exception that is only possible. It is dotted and faint.
    Quiet,
}

impl Picture {
    pub(super) fn of_cfg(cfg: &Cfg, report: &Report) -> Self {
        let arrow = |edge: Edge| Arrow {
            from: edge.from.index(),
            to: edge.to.index(),
            label: shorten(&edge.label().unwrap_or_default(), LONGEST_TEXT),
            kind: match edge.guard.map(|guard| &guard.expected) {
                _ if edge.result.is_some() => ArrowKind::Jump,
                Some(Constant::Bool(true)) => ArrowKind::True,
                Some(Constant::Bool(false)) => ArrowKind::False,
                _ => ArrowKind::Plain,
            },
        };
        Picture {
            title: Self::title(cfg.program(), &cfg.function().name),
            nodes: cfg.nodes().map(|node| caption(cfg, report, node)).collect(),
            arrows: cfg.edges().map(arrow).collect(),
        }
    }

    pub(super) fn title(program: &Program, function: &str) -> String {
        let names = [program.source().name(), function];
        names.map(|name| shorten(name, LONGEST_TEXT)).join(": ")
    }

    pub fn of_pattern(pattern: &PatternGraph) -> Self {
        let node = |kind, text: &str| Node {
            kind,
            heading: String::new(),
            lines: vec![Line { kind: LineKind::Code, text: shorten(text, LONGEST_TEXT) }],
        };
        let states = pattern.states.iter().enumerate().map(|(index, state)| {
            node(if index == 0 { NodeKind::Entry } else { NodeKind::Plain }, state)
        });
        let stops = pattern.edges.iter().any(|edge| edge.to.is_none());
        let arrows = pattern.edges.iter().map(|edge| Arrow {
            from: edge.from,
            to: edge.to.unwrap_or(pattern.states.len()),
            label: shorten(&edge.label, LONGEST_TEXT),
            kind: if edge.is_transitive { ArrowKind::Jump } else { ArrowKind::Plain },
        });
        Picture {
            title: shorten(&pattern.construct, LONGEST_TEXT),
            nodes: states.chain(stops.then(|| node(NodeKind::Exit, "stop"))).collect(),
            arrows: arrows.collect(),
        }
    }
}

/// Describes all pictures as one document.
pub(crate) type Describe = fn(&[Picture], &mut dyn Write) -> io::Result<Caveat>;

/// The formats that leave the layout to another program.
pub(crate) struct Pictures(pub Describe);

impl Format for Pictures {
    type Function = Picture;
    type File = Vec<Picture>;

    fn draws_states(&self, _: &Cfg) -> bool {
        true
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Picture {
        Picture::of_cfg(cfg, report)
    }

    fn file(
        &self,
        _: &Analysed,
        pictures: Vec<Picture>,
        _: &mut dyn Write,
    ) -> io::Result<Self::File> {
        Ok(pictures)
    }

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat> {
        self.0(&files.into_iter().flatten().collect::<Vec<_>>(), out)
    }
}
