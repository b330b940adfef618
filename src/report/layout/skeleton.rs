//! The acyclic graph that `dagre` is given, and the horizontal places that it finds.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};

use super::columns::Columns;
use super::{Effort, Size};
use crate::report::picture::ArrowKind;

/// The most ranks that all links may cross together. `dagre` takes time that is quadratic in this
/// number, and stack that is linear in it.
const MOST_CROSSED: usize = 1500;

/// A thorough layout makes this many starts, as far as they cross no more ranks than this together.
const MOST_STARTS: usize = 16;
const MOST_CROSSED_IN_ALL_STARTS: usize = 1200;

/// A column, or a point of no size that a line passes through.
#[derive(Clone)]
pub(super) struct Vertex {
    pub rank: usize,
    pub size: Size,
    /// Of its centre.
    pub x: i32,
}

/// It always leads to a greater rank.
#[derive(Clone)]
pub(super) struct Link<'a> {
    pub from: usize,
    pub to: usize,
    pub purpose: Purpose,
    pub kind: ArrowKind,
    pub label: &'a str,
    pub label_width: i32,
    /// Where it passes each gap and each rank between its ends, in turn.
    pub bends: Vec<i32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// It is drawn as it goes.
    Forward,
    /// It keeps a lane free beside a loop, for the arrow from column `latch` up to column `head`.
    Back { latch: usize, head: usize },
    /// It is not drawn, and only keeps its ends near each other.
    Tie,
}

/// An arrow that leads back up.
#[derive(Clone, Copy)]
struct Loop<'a> {
    latch: usize,
    head: usize,
    kind: ArrowKind,
    label: &'a str,
}

#[derive(Clone, Default)]
pub(super) struct Skeleton<'a> {
    /// The columns come first.
    pub vertices: Vec<Vertex>,
    pub columns: usize,
    pub links: Vec<Link<'a>>,
    pub width: i32,
}

impl<'a> Skeleton<'a> {
    pub fn placed(
        columns: &Columns<'a>,
        sizes: &[Size],
        effort: Effort,
        label_width: impl Fn(&str) -> i32,
    ) -> Option<Self> {
        let mut skeleton = Self::of(columns, sizes, effort);
        for link in skeleton.links.iter_mut().filter(|link| !link.label.is_empty()) {
            link.label_width = label_width(link.label);
        }
        let crossed: usize = skeleton.links.iter().map(|link| skeleton.length(link)).sum();
        if crossed > MOST_CROSSED {
            return None;
        }
        skeleton.place(0)?;
        let affordable = MOST_CROSSED_IN_ALL_STARTS / crossed.max(1);
        let starts = if effort == Effort::Thorough { affordable.min(MOST_STARTS) } else { 1 };
        for start in 1..starts {
            let to_beat = skeleton.tangle();
            if to_beat.0 == 0 {
                break;
            }
            let mut other = skeleton.clone();
            other.place(start)?;
            if other.tangle() < to_beat {
                skeleton = other;
            }
        }
        Some(skeleton)
    }

    /// How badly the links cross, and then how far they go sideways.
    fn tangle(&self) -> (usize, i32) {
        let mut by_level: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for link in &self.links {
            let (from, to) = (&self.vertices[link.from], &self.vertices[link.to]);
            let stops: Vec<_> = [&[from.x], &link.bends[..], &[to.x]].concat();
            let weight = if link.kind == ArrowKind::Quiet { 1 } else { 2 };
            for (level, pair) in (2 * from.rank..).zip(stops.windows(2)) {
                by_level.entry(level).or_default().push((pair[0], pair[1], weight));
            }
        }
        let (mut crossings, mut sideways) = (0, 0);
        for pieces in by_level.values() {
            for (index, a) in pieces.iter().enumerate() {
                let crossed = pieces[..index]
                    .iter()
                    .filter(|b| (a.0 - b.0).signum() * (a.1 - b.1).signum() < 0);
                crossings += crossed.map(|b| a.2 * b.2).sum::<usize>();
                sideways += (a.0 - a.1).abs();
            }
        }
        (crossings, sideways)
    }

    fn of(columns: &Columns<'a>, sizes: &[Size], effort: Effort) -> Self {
        // Rank 0 is kept free for the lane of a loop that starts at the very top.
        let vertex = |(rank, &size)| Vertex { rank: rank + 1, size, x: 0 };
        let vertices = columns.ranks.iter().zip(sizes).map(vertex).collect();
        let mut skeleton = Skeleton { vertices, columns: sizes.len(), ..Self::default() };
        // Long arrows of one kind to one column join in a trunk, or many `return`s would fill the
        // picture with parallel lines. These are its junctions, by rank.
        let mut trunks: BTreeMap<(usize, ArrowKind), BTreeMap<usize, usize>> = BTreeMap::new();
        let (mut loops, mut is_reached) = (Vec::new(), vec![false; sizes.len()]);
        for (from, exits) in columns.exits.iter().enumerate() {
            // `dagre` starts with the lanes of loops on the right, and exits in this order. So the
            // way out of a loop, which leads furthest down, goes on the left.
            let mut exits = exits.clone();
            exits.sort_by_key(|&(to, _)| Reverse(columns.ranks[to]));
            for (to, arrow) in exits {
                let (below, end) = (skeleton.vertices[from].rank + 1, skeleton.vertices[to].rank);
                is_reached[to] |= end >= below;
                if end < below {
                    loops.push(Loop {
                        latch: from,
                        head: to,
                        kind: arrow.kind,
                        label: &arrow.label,
                    });
                    continue;
                }
                let stop = if end == below {
                    to
                } else {
                    let junction = trunks.entry((to, arrow.kind)).or_default().entry(below);
                    *junction.or_insert_with(|| skeleton.point(below))
                };
                skeleton.link(from, stop, Purpose::Forward, arrow.kind, &arrow.label);
            }
        }
        if effort == Effort::Thorough {
            loops = skeleton.gathered(loops);
        }
        skeleton.add_lanes(loops);
        for ((column, kind), junctions) in trunks {
            let stops: Vec<_> = junctions.into_values().chain([column]).collect();
            for pair in stops.windows(2) {
                skeleton.link(pair[0], pair[1], Purpose::Forward, kind, "");
            }
        }
        // `dagre` keeps our ranks only within a connected graph, and an endless loop cuts off the exit.
        for column in (1..sizes.len()).filter(|&column| !is_reached[column]) {
            skeleton.link(0, column, Purpose::Tie, ArrowKind::Plain, "");
        }
        skeleton
    }

    /// Leads the arrows back to one head down into one point, from which a single one goes up.
    fn gathered(&mut self, mut loops: Vec<Loop<'a>>) -> Vec<Loop<'a>> {
        loops.sort_by_key(|round| (round.head, self.vertices[round.latch].rank));
        let gather = |same_head: &[Loop<'a>]| {
            if let [only] = *same_head {
                return only;
            }
            // A line keeps the look of its arrows until one of another kind joins it.
            let (mut junction, mut kind) = (None, same_head[0].kind);
            for round in same_head {
                let rank = self.vertices[round.latch].rank + 1;
                let end = junction.filter(|&known: &usize| self.vertices[known].rank == rank);
                let end = end.unwrap_or_else(|| self.point(rank));
                if let Some(above) = junction.replace(end).filter(|&above| above != end) {
                    self.link(above, end, Purpose::Forward, kind, "");
                }
                kind = if round.kind == kind { kind } else { ArrowKind::Plain };
                self.link(round.latch, end, Purpose::Forward, round.kind, round.label);
            }
            let Loop { latch, head, .. } = same_head[0];
            Loop { latch: junction.unwrap_or(latch), head, kind, label: "" }
        };
        loops.chunk_by(|a, b| a.head == b.head).map(gather).collect()
    }

    /// Adds a lane for each arrow that leads from a latch back to a head.
    fn add_lanes(&mut self, mut loops: Vec<Loop<'a>>) {
        loops.sort_by_key(|&Loop { latch, head, .. }| {
            (self.vertices[head].rank, self.vertices[latch].rank)
        });
        let mut lanes: Vec<(usize, usize)> = Vec::new();
        for &Loop { latch, head, kind, .. } in &loops {
            let (above, below) = (self.vertices[head].rank - 1, self.vertices[latch].rank + 1);
            let (top, bottom) = (self.point(above), self.point(below));
            self.link(top, head, Purpose::Tie, kind, "");
            self.link(latch, bottom, Purpose::Tie, kind, "");
            // Through this tie `dagre` meets an inner lane first, and so starts with it inside.
            let outer = lanes.iter().rfind(|&&(top, bottom)| {
                self.vertices[top].rank < above && below <= self.vertices[bottom].rank
            });
            if let Some(&(outer, _)) = outer {
                self.link(outer, top, Purpose::Tie, kind, "");
            }
            lanes.push((top, bottom));
        }
        for (Loop { latch, head, kind, label }, (top, bottom)) in loops.into_iter().zip(lanes) {
            self.link(top, bottom, Purpose::Back { latch, head }, kind, label);
        }
    }

    fn point(&mut self, rank: usize) -> usize {
        self.vertices.push(Vertex { rank, size: Size::default(), x: 0 });
        self.vertices.len() - 1
    }

    fn link(&mut self, from: usize, to: usize, purpose: Purpose, kind: ArrowKind, label: &'a str) {
        self.links.push(Link { from, to, purpose, kind, label, label_width: 0, bends: Vec::new() });
    }

    fn length(&self, link: &Link) -> usize {
        self.vertices[link.to].rank - self.vertices[link.from].rank
    }

    /// Heights are ours to choose, so `dagre` is told the same one for everything.
    /// It starts from the order in which it is given the links, so each `start` but 0 shuffles them.
    fn place(&mut self, start: usize) -> Option<()> {
        let options = GraphOptions { directed: true, multigraph: true, compound: true };
        let mut graph = Graph::with_options(options);
        for (index, vertex) in self.vertices.iter().enumerate() {
            let width = vertex.size.width.max(2).into();
            let label = NodeLabel { width, height: 10.0, ..NodeLabel::default() };
            graph.set_node(index.to_string(), Some(label));
        }
        let names = |index: usize, link: &Link| [link.from, link.to, index].map(|n| n.to_string());
        let mut links: Vec<_> = self.links.iter().enumerate().collect();
        if start > 0 {
            links.sort_by_key(|&(index, _)| scrambled(index, start));
        }
        for (index, link) in links {
            let label = EdgeLabel {
                minlen: self.length(link) as i32,
                width: link.label_width.into(),
                height: if link.label_width > 0 { 10.0 } else { 0.0 },
                labelpos: dagre::layout::types::LabelPos::Center,
                ..EdgeLabel::default()
            };
            let [from, to, name] = names(index, link);
            graph.set_edge(from, to, Some(label), Some(&name));
        }
        let options = LayoutOptions {
            nodesep: 28.0,
            edgesep: 20.0,
            tie_keep_first: true,
            ..Default::default()
        };
        dagre::layout(&mut graph, Some(options));

        for (index, vertex) in self.vertices.iter_mut().enumerate() {
            vertex.x = graph.node(&index.to_string())?.x? as i32;
        }
        for index in 0..self.links.len() {
            let [from, to, name] = names(index, &self.links[index]);
            let points = &graph.edge(&from, &to, Some(&name))?.points;
            let bends = points.get(1..2 * self.length(&self.links[index]))?;
            self.links[index].bends = bends.iter().map(|point| point.x as i32).collect();
        }
        self.frame();
        Some(())
    }

    /// Moves everything so that it starts at 0, and finds the width.
    fn frame(&mut self) {
        let columns =
            self.vertices[..self.columns].iter().map(|vertex| (vertex.x, vertex.size.width));
        let drawn = self.links.iter().filter(|link| link.purpose != Purpose::Tie);
        let bends = drawn.flat_map(|link| link.bends.iter().map(|&x| (x, link.label_width)));
        let points = self.vertices[self.columns..].iter().map(|vertex| (vertex.x, 0));
        let (left, right) = (columns.chain(bends).chain(points))
            .map(|(x, width)| (x - width / 2, x + width / 2))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or_default();
        self.vertices.iter_mut().for_each(|vertex| vertex.x -= left);
        self.links.iter_mut().flat_map(|link| &mut link.bends).for_each(|x| *x -= left);
        self.width = right - left;
    }
}

/// A number that looks random, and is the same on every machine.
fn scrambled(index: usize, seed: usize) -> u64 {
    let mix = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(seed as u64) ^ index as u64))
}
