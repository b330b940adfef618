//! Places the boxes of a picture and routes its arrows, with flow from top to bottom.
//!
//! Straight runs of nodes are stacked into [`columns`], which get ranks. The [`skeleton`] has
//! `dagre` order and space each rank, and [`routes`] draws the arrows in the room that it leaves.

mod columns;
mod routes;
mod skeleton;

use super::picture::{ArrowKind, Picture};
use columns::Columns;
use skeleton::Skeleton;

/// Between the boxes of a column.
const STACK_GAP: i32 = 14;

/// In whole pixels, so that a picture is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: i32,
    pub height: i32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub corner: Point,
    pub size: Size,
}

/// A line to draw. Arrows to the same far node join, so it may be only a part of one.
pub(super) struct Stroke<'a> {
    pub kind: ArrowKind,
    /// Whether it leads back up, to the start of a loop.
    pub is_back: bool,
    /// As SVG path data.
    pub path: String,
    /// Where it meets a box, which it always does from above.
    pub tip: Option<Point>,
    /// The text and its centre.
    pub label: Option<(&'a str, Point)>,
}

pub(super) struct Layout<'a> {
    pub size: Size,
    /// By node.
    pub frames: Vec<Frame>,
    pub strokes: Vec<Stroke<'a>>,
}

/// How hard a layout tries to keep arrows from crossing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Quick,
    /// The arrows back to one node share a lane. A small picture is laid out from several starts, and
    /// the best is kept.
    Thorough,
}

/// Gives nothing if the picture branches too much to be laid out quickly.
pub(super) fn layout<'a>(
    picture: &'a Picture,
    sizes: &[Size],
    effort: Effort,
    label_width: impl Fn(&str) -> i32,
) -> Option<Layout<'a>> {
    let columns = Columns::of(picture);
    let column_size = |nodes: &Vec<usize>| Size {
        width: nodes.iter().map(|&node| sizes[node].width).max().unwrap_or_default(),
        height: nodes.iter().map(|&node| sizes[node].height + STACK_GAP).sum::<i32>() - STACK_GAP,
    };
    let column_sizes: Vec<_> = columns.nodes.iter().map(column_size).collect();
    let skeleton = Skeleton::placed(&columns, &column_sizes, effort, label_width)?;
    let bands = routes::bands(&skeleton);
    let mut strokes = routes::strokes(&skeleton, &bands);
    let mut frames = vec![Frame::default(); sizes.len()];
    for (nodes, column) in columns.nodes.iter().zip(&skeleton.vertices) {
        let (x, width, mut y) = (column.x, column.size.width, bands[column.rank].top);
        for (position, &node) in nodes.iter().enumerate() {
            if position > 0 {
                strokes.push(routes::step(Point { x, y: y - STACK_GAP }, Point { x, y }));
            }
            let size = Size { width, height: sizes[node].height };
            frames[node] = Frame { corner: Point { x: x - width / 2, y }, size };
            y += size.height + STACK_GAP;
        }
    }
    let height = bands.last().map_or(0, |band| band.bottom);
    Some(Layout { size: Size { width: skeleton.width, height }, frames, strokes })
}
