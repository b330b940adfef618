//! Draws the links of a skeleton.
//!
//! Each rank is a horizontal band. A line is vertical within a band and bends only in the gaps
//! between them, so it never crosses a box.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::skeleton::{Link, Purpose, Skeleton};
use super::{Point, Stroke};
use crate::report::picture::ArrowKind;

const GAP: i32 = 38;
const LABELLED_GAP: i32 = 58;
/// How far from a band, and from each other, arrows turn round.
const TURN: i32 = 17;
const CORNER: i32 = 8;
/// The least room between the arrows at one side of a box, if it is wide enough.
const PORT_GAP: i32 = 24;
/// A line stops this far short of a box, under its arrowhead.
const HEAD: i32 = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    pub top: i32,
    pub bottom: i32,
}

/// By rank.
pub(super) fn bands(skeleton: &Skeleton) -> Vec<Band> {
    let count = skeleton.vertices.iter().map(|vertex| vertex.rank + 1).max().unwrap_or_default();
    let (mut heights, mut gaps) = (vec![0; count], vec![0; count]);
    for vertex in &skeleton.vertices {
        heights[vertex.rank] = heights[vertex.rank].max(vertex.size.height);
    }
    for link in &skeleton.links {
        let (from, to) = (skeleton.vertices[link.from].rank, skeleton.vertices[link.to].rank);
        let gap = match link.purpose {
            Purpose::Forward if link.label.is_empty() => GAP,
            Purpose::Forward => LABELLED_GAP,
            _ => TURN + CORNER,
        };
        gaps[from..to].iter_mut().for_each(|width| *width = gap.max(*width));
    }
    // Labels stand in the middle of a gap, so a stack of turns at one side widens both.
    let mut stacked = vec![0; count];
    for (link, turns) in skeleton.links.iter().zip(turns(skeleton)) {
        let (first, last) =
            (skeleton.vertices[link.from].rank, skeleton.vertices[link.to].rank - 1);
        stacked[first] = stacked[first].max(turns.above - TURN);
        stacked[last] = stacked[last].max(turns.below - TURN);
    }
    gaps.iter_mut().zip(stacked).for_each(|(gap, stacked)| *gap += 2 * stacked);
    let mut top = 0;
    let band = |(height, gap)| {
        let band = Band { top, bottom: top + height };
        top = band.bottom + gap;
        band
    };
    heights.into_iter().zip(gaps).map(band).collect()
}

/// How far an arrow that closes a loop goes below its start, and above its end.
#[derive(Clone, Copy, Default)]
struct Turns {
    below: i32,
    above: i32,
}

/// By link. Of the loops that turn in one gap, the shorter turn inside the longer.
fn turns(skeleton: &Skeleton) -> Vec<Turns> {
    let links = skeleton.links.iter().enumerate();
    let mut loops: Vec<_> =
        links.filter(|(_, link)| matches!(link.purpose, Purpose::Back { .. })).collect();
    loops.sort_by_key(|(_, link)| link.bends.len());
    let mut taken: FxHashMap<usize, Turns> = FxHashMap::default();
    let mut turns = vec![Turns::default(); skeleton.links.len()];
    for (index, link) in loops {
        let top = taken.entry(skeleton.vertices[link.from].rank).or_default();
        top.above += TURN;
        turns[index].above = top.above;
        let bottom = taken.entry(skeleton.vertices[link.to].rank).or_default();
        bottom.below += TURN;
        turns[index].below = bottom.below;
    }
    turns
}

/// The arrow from one box of a column to the next.
pub(super) fn step(from: Point, to: Point) -> Stroke<'static> {
    let mut pen = Pen::at(from);
    pen.upright(to.y - HEAD);
    Stroke {
        kind: ArrowKind::Plain,
        is_back: false,
        path: pen.finish(),
        tip: Some(to),
        label: None,
    }
}

pub(super) fn strokes<'a>(skeleton: &Skeleton<'a>, bands: &[Band]) -> Vec<Stroke<'a>> {
    // A loop takes a port at the very side, and the nearer its lane, the further out.
    let outermost = |column: usize, lane: i32| {
        let distance = lane - skeleton.vertices[column].x;
        (column, lane + distance.signum() * 2 * skeleton.width - 2 * distance)
    };
    let starts = ports(skeleton, |_, link| match link.purpose {
        Purpose::Back { latch, .. } => outermost(latch, link.bends[link.bends.len() - 2]),
        _ if link.label.is_empty() => (link.from, next_x(skeleton, link)),
        _ => (link.from, link.bends[0]),
    });
    let ends = ports(skeleton, |index, link| match (link.purpose, &link.bends[..]) {
        (Purpose::Back { head, .. }, bends) => outermost(head, bends[1]),
        (_, [.., before, _]) => (link.to, *before),
        (_, [label]) if !link.label.is_empty() => (link.to, *label),
        _ => (link.to, starts[index]),
    });
    let (router, turns) = (Router { skeleton, bands }, turns(skeleton));
    let stroke = |(index, link): (usize, &Link<'a>)| match link.purpose {
        Purpose::Forward => Some(router.forward(link, starts[index], ends[index])),
        Purpose::Back { latch, head } => {
            Some(router.back(link, turns[index], (latch, starts[index]), (head, ends[index])))
        }
        Purpose::Tie => None,
    };
    skeleton.links.iter().enumerate().filter_map(stroke).collect()
}

/// Where `link` is in the first rank below its start.
fn next_x(skeleton: &Skeleton, link: &Link) -> i32 {
    link.bends.get(1).copied().unwrap_or(skeleton.vertices[link.to].x)
}

/// By link, where it meets one side of a vertex. `aim` gives the vertex and the place that the link
/// makes for. Each port is as near that as its neighbours allow, so lines do not cross there.
fn ports(skeleton: &Skeleton, aim: impl Fn(usize, &Link) -> (usize, i32)) -> Vec<i32> {
    let drawn = skeleton.links.iter().enumerate().filter(|(_, link)| link.purpose != Purpose::Tie);
    let mut aims: Vec<_> = drawn.map(|(index, link)| (aim(index, link), index)).collect();
    aims.sort_unstable();
    let mut ports = vec![0; skeleton.links.len()];
    for side in aims.chunk_by(|a, b| a.0.0 == b.0.0) {
        let (vertex, count) = (&skeleton.vertices[side[0].0.0], side.len() as i32);
        let reach = vertex.size.width / if count == 1 { 4 } else { 3 };
        let gap = PORT_GAP.min(2 * reach / count);
        let mut leftmost = vertex.x - reach;
        for (&((_, x), link), later) in side.iter().zip((0..count).rev()) {
            ports[link] = x.max(leftmost).min(vertex.x + reach - gap * later);
            leftmost = ports[link] + gap;
        }
    }
    ports
}

struct Router<'s> {
    skeleton: &'s Skeleton<'s>,
    bands: &'s [Band],
}

impl Router<'_> {
    /// A pen that has come down from `vertex` to the bottom of its band.
    fn leave(&self, vertex: usize, x: i32) -> Pen {
        let vertex = &self.skeleton.vertices[vertex];
        let band = self.bands[vertex.rank];
        let mut pen = Pen::at(Point { x, y: band.top + vertex.size.height });
        pen.upright(band.bottom);
        pen
    }

    fn forward<'a>(&self, link: &Link<'a>, start: i32, end: i32) -> Stroke<'a> {
        let (from, to) = (&self.skeleton.vertices[link.from], &self.skeleton.vertices[link.to]);
        let mut pen = self.leave(link.from, start);
        for (&x, band) in link.bends.iter().skip(1).step_by(2).zip(&self.bands[from.rank + 1..]) {
            pen.swerve(Point { x, y: band.top });
            pen.upright(band.bottom);
        }
        let end = Point { x: end, y: self.bands[to.rank].top };
        let tip = (link.to < self.skeleton.columns).then_some(end);
        let stop = Point { y: end.y - if tip.is_some() { HEAD + 3 } else { 0 }, ..end };
        // Only a link to the next rank has a label.
        let middle = Point { x: link.bends[0], y: (pen.at.y + stop.y) / 2 };
        let label = (!link.label.is_empty()).then_some((link.label, middle));
        match label {
            Some(_) => pen.swerve_through(middle, stop),
            None => pen.swerve(stop),
        }
        pen.upright(end.y - if tip.is_some() { HEAD } else { 0 });
        Stroke { kind: link.kind, is_back: false, path: pen.finish(), tip, label }
    }

    fn back<'a>(
        &self,
        link: &Link<'a>,
        turns: Turns,
        (latch, start): (usize, i32),
        (head, end): (usize, i32),
    ) -> Stroke<'a> {
        let rank = |vertex: usize| self.skeleton.vertices[vertex].rank;
        let (mut pen, lane) = (self.leave(latch, start), link.bends[link.bends.len() - 2]);
        let aside = (link.label_width / 2 + CORNER).min((lane - start).abs() / 2);
        let beside =
            Point { x: start + (lane - start).signum() * aside, y: pen.at.y + turns.below };
        pen.turn(turns.below, lane);
        let passed = link.bends.iter().skip(1).step_by(2).zip(&self.bands[rank(head)..]);
        for (&x, band) in passed.rev() {
            pen.swerve(Point { x, y: band.bottom });
            pen.upright(band.top);
        }
        let tip = Point { x: end, y: pen.at.y };
        pen.turn(-turns.above, end);
        pen.upright(tip.y - HEAD);
        let label = (!link.label.is_empty()).then_some((link.label, beside));
        Stroke { kind: link.kind, is_back: true, path: pen.finish(), tip: Some(tip), label }
    }
}

/// Writes SVG path data, with one command for a vertical line however many bands it passes.
struct Pen {
    path: String,
    /// Where the path so far ends. A vertical line from there to `at` is still to be written.
    written: Point,
    at: Point,
}

impl Pen {
    fn at(at: Point) -> Self {
        Pen { path: format!("M{} {}", at.x, at.y), written: at, at }
    }

    fn upright(&mut self, y: i32) {
        self.at.y = y;
    }

    fn write(&mut self, command: std::fmt::Arguments, end: Point) {
        if self.written != self.at {
            let _ = write!(self.path, "V{}", self.at.y);
        }
        let _ = self.path.write_fmt(command);
        (self.written, self.at) = (end, end);
    }

    fn curve(&mut self, a: Point, b: Point, end: Point) {
        self.write(format_args!("C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, end.x, end.y), end);
    }

    /// A curve that is vertical at both ends.
    fn swerve(&mut self, end: Point) {
        if end.x == self.at.x {
            return self.upright(end.y);
        }
        let pull = (end.y - self.at.y) * 2 / 3;
        self.curve(Point { y: self.at.y + pull, ..self.at }, Point { y: end.y - pull, ..end }, end);
    }

    fn swerve_through(&mut self, middle: Point, end: Point) {
        let (before, after) = (middle.x - self.at.x, end.x - middle.x);
        let is_on_the_way = before.signum() == after.signum();
        let dx =
            if is_on_the_way { before.signum() * before.abs().min(after.abs()) / 2 } else { 0 };
        let dy = (end.y - self.at.y) / 4;
        let slope = if dx.abs() > dy { dy / 3 } else { dy };
        let towards = Point { x: middle.x - dx, y: middle.y - slope };
        self.curve(Point { y: self.at.y + dy, ..self.at }, towards, middle);
        let away = Point { x: middle.x + dx, y: middle.y + slope };
        self.curve(away, Point { y: end.y - dy, ..end }, end);
    }

    /// Goes on by `depth`, across to `x`, and turns back.
    fn turn(&mut self, depth: i32, x: i32) {
        let (from, y) = (self.at.x, self.at.y + depth);
        let dx = (x - from).signum() * CORNER.min((x - from).abs() / 2);
        let end = Point { x, y: y - depth.signum() * CORNER };
        self.upright(end.y);
        let (first, last) = (from + dx, x - dx);
        self.write(format_args!("Q{from} {y} {first} {y}H{last}Q{x} {y} {x} {}", end.y), end);
    }

    fn finish(mut self) -> String {
        self.write(format_args!(""), self.at);
        self.path
    }
}
