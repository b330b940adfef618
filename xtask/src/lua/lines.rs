//! A graph seen line by line, as a line hook sees a run.
//!
//! Lua may put an instruction on any line of the statement that it belongs to, and compiles some
//! statements to nothing. So a step from line to line is on the graph if a path joins a node of
//! the one to a node of the other, and passes nothing that must have shown on a third line.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::analyze::{Function, Node, Span};

/// The line that a step comes from when it starts a function, and goes to when it returns.
pub const OUTSIDE: u32 = 0;

/// Constructs that only group statements, and have no line of their own.
const GROUPS: [&str; 3] = ["Block", "Labels", "Closing"];

/// Constructs that are left on their last line, and do all else on their first.
const COMPOUNDS: [&str; 8] =
    ["Function", "Do", "If", "IfElse", "While", "Repeat", "NumericFor", "GenericFor"];

/// Primitives that Lua always has an instruction for.
const INSTRUCTIONS: [&str; 12] = [
    "enter",
    "load_global",
    "store_global",
    "get",
    "set",
    "set_last_place",
    "table",
    "closure",
    "set_results",
    "counter",
    "iterator",
    "next",
];

pub struct LineGraph {
    entry: usize,
    exit: usize,
    successors: Vec<Vec<usize>>,
    /// By node: the lines that its instructions may be on.
    lines: Vec<Option<RangeInclusive<u32>>>,
    /// By node: whether it certainly has an instruction.
    must_show: Vec<bool>,
}

impl LineGraph {
    /// `without` is the index of an edge to leave out.
    pub fn new(graph: &Function, without: Option<usize>) -> Self {
        let mut successors = vec![Vec::new(); graph.nodes.len()];
        for (_, edge) in graph.edges.iter().enumerate().filter(|it| Some(it.0) != without) {
            successors[edge.from].push(edge.to);
        }
        let must_show = |node: &Node| {
            let mut primitives = node.effects.iter().filter_map(|it| it.primitive.as_deref());
            primitives.any(|name| INSTRUCTIONS.contains(&name))
        };
        // A node that the entry does not lead to is on no line.
        let (mut lines, mut waiting) = (vec![None; graph.nodes.len()], vec![graph.entry]);
        let mut seen = BTreeSet::new();
        while let Some(node) = waiting.pop() {
            lines[node] = own_lines(&graph.nodes[node]);
            waiting.extend(successors[node].iter().filter(|&&next| seen.insert(next)));
        }
        LineGraph {
            entry: graph.entry,
            exit: graph.exit,
            successors,
            lines,
            must_show: graph.nodes.iter().map(must_show).collect(),
        }
    }

    pub fn allows(&self, from: u32, to: u32) -> bool {
        let is_on =
            |node: usize, line| self.lines[node].as_ref().is_some_and(|it| it.contains(&line));
        let mut waiting: Vec<_> = match from {
            OUTSIDE => vec![self.entry],
            _ => (0..self.lines.len()).filter(|&node| is_on(node, from)).collect(),
        };
        let mut seen = BTreeSet::new();
        while let Some(node) = waiting.pop() {
            if is_on(node, to) {
                return true;
            }
            if is_on(node, from) || !self.must_show[node] {
                if to == OUTSIDE && node == self.exit {
                    return true;
                }
                waiting.extend(self.successors[node].iter().filter(|&&next| seen.insert(next)));
            }
        }
        false
    }
}

fn own_lines(node: &Node) -> Option<RangeInclusive<u32>> {
    let (construct, Span { line, end_line, .. }) = (node.construct.as_str(), node.span);
    match (COMPOUNDS.contains(&construct), node.role.as_str()) {
        (true, "exit") => Some(end_line..=end_line),
        (true, _) => Some(line..=line),
        (false, _) => (!GROUPS.contains(&construct)).then_some(line..=end_line),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// `f()` on line 1, which may skip `g()` on line 2, and `h()` on line 3.
    fn graph() -> Function {
        let span = |line| json!({"line": line, "column": 1, "end_line": line, "end_column": 4});
        let call = |line| {
            let effects = json!([{"primitive": "enter"}]);
            json!({"role": "exit", "construct": "Call", "span": span(line), "effects": effects})
        };
        let edges = [(0, 1), (1, 2), (0, 2)].map(|(from, to)| json!({"from": from, "to": to}));
        let nodes = [1, 2, 3].map(call);
        let graph = json!({
            "name": "f", "span": span(1), "entry": 0, "exit": 2, "nodes": nodes, "edges": edges,
        });
        serde_json::from_value(graph).unwrap()
    }

    #[test]
    fn a_step_needs_its_edge() {
        let (whole, damaged) = (LineGraph::new(&graph(), None), LineGraph::new(&graph(), Some(2)));
        assert!(whole.allows(1, 3) && !whole.allows(3, 1));
        assert!(!damaged.allows(1, 3), "the call on line 2 would have shown");
        assert!(damaged.allows(1, 2) && damaged.allows(2, 3));
        assert!(whole.allows(OUTSIDE, 1) && !whole.allows(OUTSIDE, 2));
        assert!(whole.allows(3, OUTSIDE) && !whole.allows(2, OUTSIDE));
    }
}
