//! Pictures as SVG, laid out here so that no other program is needed.

use std::fmt::Write as _;
use std::io::{self, Write};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use unicode_width::UnicodeWidthStr;

use super::layout::{Effort, Frame, Point, Size, Stroke, layout};
use super::node::{LineKind, Node, NodeKind, shorten};
use super::picture::{ArrowKind, LONGEST_TEXT, Picture};
use super::{Analysed, Caveat, Format};

/// Its font sizes are those of [`font_size`].
pub(super) const STYLE: &str = include_str!("svg.css");

/// A larger graph is more than a reader or a browser can take in.
const MOST_NODES: usize = 5000;
const MARGIN: i32 = 16;
const TITLE_HEIGHT: i32 = 24;
const LINE_HEIGHT: i32 = 15;
/// Inside a box, at its sides and above and below its text.
const PADDING: Point = Point { x: 9, y: 4 };
const HEADING_FONT: i32 = 10;
const LABEL_FONT: i32 = 11;
/// Drawings stand side by side until a row is this wide.
const ROW_WIDTH: i32 = 1600;

/// One picture, laid out.
pub(crate) struct Drawing {
    size: Size,
    elements: String,
    /// Why the picture is left out, if it is.
    note: Option<String>,
}

impl Drawing {
    pub(super) fn is_worth_trying(cfg: &Cfg) -> bool {
        cfg.nodes().len() <= MOST_NODES
    }

    pub(super) fn of_cfg(cfg: &Cfg, report: &Report) -> Self {
        let drawn = Self::is_worth_trying(cfg)
            .then(|| Self::of(&Picture::of_cfg(cfg, report), Effort::Quick));
        drawn.flatten().unwrap_or_else(|| {
            let name = shorten(&cfg.function().name, LONGEST_TEXT);
            let advice = "use `--format dot`, or a coarser graph such as `--graph block`";
            let title = Picture::title(cfg.program(), &cfg.function().name);
            Self::left_out(&title, &name, cfg.nodes().len(), advice)
        })
    }

    pub(super) fn of_picture(picture: &Picture, effort: Effort) -> Self {
        let Picture { title, nodes, .. } = picture;
        let drawn = (nodes.len() <= MOST_NODES).then(|| Self::of(picture, effort));
        drawn
            .flatten()
            .unwrap_or_else(|| Self::left_out(title, title, nodes.len(), "use `--format dot`"))
    }

    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    fn of(picture: &Picture, effort: Effort) -> Option<Self> {
        let sizes: Vec<_> = picture.nodes.iter().map(box_size).collect();
        let layout = layout(picture, &sizes, effort, label_width)?;
        let mut elements = String::new();
        // Labels come last, so that no line runs over one.
        let (plain, labelled): (Vec<_>, Vec<_>) =
            layout.strokes.iter().partition(|stroke| stroke.label.is_none());
        plain.into_iter().chain(labelled).for_each(|stroke| draw_stroke(&mut elements, stroke));
        for (index, (node, &frame)) in picture.nodes.iter().zip(&layout.frames).enumerate() {
            draw_node(&mut elements, index, node, frame);
        }
        Some(Self::titled(&picture.title, layout.size, &elements))
    }

    fn left_out(title: &str, name: &str, nodes: usize, advice: &str) -> Self {
        let problem = format!("`{name}` is too large to lay out ({nodes} nodes)");
        let mut elements = String::new();
        draw_text(&mut elements, "note", Point { x: 0, y: LINE_HEIGHT }, &format!("{problem};"));
        draw_text(&mut elements, "note", Point { x: 0, y: 2 * LINE_HEIGHT }, advice);
        let width = code_width(&problem).max(code_width(advice)) + PADDING.x;
        let size = Size { width, height: 2 * LINE_HEIGHT };
        Drawing {
            note: Some(format!("{problem}; {advice}")),
            ..Self::titled(title, size, &elements)
        }
    }

    fn titled(title: &str, inner: Size, body: &str) -> Self {
        let width = inner.width.max(code_width(title)) + 2 * MARGIN;
        let mut elements = String::new();
        draw_text(&mut elements, "title", Point { x: MARGIN, y: MARGIN + 10 }, title);
        let (x, y) = ((width - inner.width) / 2, MARGIN + TITLE_HEIGHT);
        let _ = write!(elements, "\n<g transform=\"translate({x} {y})\">\n{body}</g>");
        Drawing { size: Size { width, height: y + inner.height + MARGIN }, elements, note: None }
    }

    /// As an element of a page, which must have [`STYLE`].
    pub(super) fn inline(&self) -> String {
        format!("<svg class=\"drawing\" {}>{}</svg>", dimensions(self.size), self.elements)
    }
}

pub(crate) struct Svg;

/// Draws `pictures` as one document.
pub(crate) fn drawn(pictures: &[Picture], out: &mut dyn Write) -> io::Result<Caveat> {
    with_notes(
        &pictures
            .iter()
            .map(|picture| Drawing::of_picture(picture, Effort::Quick))
            .collect::<Vec<_>>(),
        out,
    )
}

/// Like [`svg`], and says which drawings are left out.
pub(super) fn with_notes(drawings: &[Drawing], out: &mut dyn Write) -> io::Result<Caveat> {
    svg(drawings, out)?;
    let notes: Vec<_> = drawings.iter().filter_map(Drawing::note).collect();
    Ok((!notes.is_empty()).then(|| notes.join("\nnote: ")))
}

impl Format for Svg {
    type Function = Drawing;
    type File = Vec<Drawing>;

    fn draws_states(&self, cfg: &Cfg) -> bool {
        Drawing::is_worth_trying(cfg)
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Drawing {
        Drawing::of_cfg(cfg, report)
    }

    fn note<'a>(&self, drawing: &'a Drawing) -> Option<&'a str> {
        drawing.note()
    }

    fn file(
        &self,
        _: &Analysed,
        drawings: Vec<Drawing>,
        _: &mut dyn Write,
    ) -> io::Result<Self::File> {
        Ok(drawings)
    }

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat> {
        svg(&files.into_iter().flatten().collect::<Vec<_>>(), out)?;
        Ok(None)
    }
}

/// One document with all `drawings`, in rows.
pub(crate) fn svg(drawings: &[Drawing], out: &mut dyn Write) -> io::Result<()> {
    let (mut whole, mut next) = (Size { width: 1, height: 1 }, Point::default());
    let mut corners = Vec::new();
    for Drawing { size, .. } in drawings {
        if next.x > 0 && next.x + size.width > ROW_WIDTH {
            next = Point { x: 0, y: whole.height };
        }
        corners.push(next);
        next.x += size.width;
        whole.width = whole.width.max(next.x);
        whole.height = whole.height.max(next.y.saturating_add(size.height));
    }
    writeln!(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" {}>", dimensions(whole))?;
    writeln!(
        out,
        "<style>\n{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>"
    )?;
    for (Drawing { elements, .. }, Point { x, y }) in drawings.iter().zip(corners) {
        writeln!(out, "<g class=\"drawing\" transform=\"translate({x} {y})\">{elements}</g>")?;
    }
    writeln!(out, "</svg>")
}

fn dimensions(Size { width, height }: Size) -> String {
    format!("width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\"")
}

fn font_size(kind: LineKind) -> i32 {
    if kind == LineKind::Code { 12 } else { 11 }
}

/// The usual monospace fonts are at most 0.61 times as wide as they are large.
fn text_width(text: &str, font_size: i32) -> i32 {
    text.width() as i32 * font_size * 61 / 100
}

fn code_width(text: &str) -> i32 {
    text_width(text, font_size(LineKind::Code))
}

fn label_width(label: &str) -> i32 {
    text_width(label, LABEL_FONT) + 6
}

fn state_lines(node: &Node) -> usize {
    node.lines.iter().take_while(|line| line.kind == LineKind::State).count()
}

/// The heading stands to the right of the first line of code.
fn box_size(node: &Node) -> Size {
    let (states, heading) = (state_lines(node), text_width(&node.heading, HEADING_FONT));
    let widths = node.lines.iter().enumerate().map(|(index, line)| {
        let beside = if index == states && heading > 0 { heading + 2 * PADDING.x } else { 0 };
        text_width(&line.text, font_size(line.kind)) + beside
    });
    let paddings = if states > 0 { 3 } else { 2 };
    Size {
        width: widths.max().unwrap_or_default() + 2 * PADDING.x,
        height: node.lines.len() as i32 * LINE_HEIGHT + paddings * PADDING.y,
    }
}

fn draw_node(svg: &mut String, index: usize, node: &Node, Frame { corner, size }: Frame) {
    let class = match node.kind {
        NodeKind::Entry => "node entry",
        NodeKind::Exit => "node exit",
        NodeKind::Plain => "node",
        NodeKind::Test => "node test",
        NodeKind::Dead => "node dead",
    };
    let (Point { x, y }, Size { width, height }) = (corner, size);
    let _ =
        write!(svg, r#"<g class="{class}" data-node="{index}" transform="translate({x} {y})">"#);
    let _ = write!(svg, r#"<rect class="box" width="{width}" height="{height}" rx="5"/>"#);
    let states = state_lines(node);
    if states > 0 {
        let (width, height) = (width - 4, states as i32 * LINE_HEIGHT + 2);
        let _ = write!(
            svg,
            r#"<rect class="band" x="2" y="2" width="{width}" height="{height}" rx="3"/>"#
        );
    }
    for (row, line) in node.lines.iter().enumerate() {
        let below_state = if states > 0 && row >= states { PADDING.y } else { 0 };
        let y = (row as i32 + 1) * LINE_HEIGHT + below_state;
        let class = match line.kind {
            LineKind::State => "state",
            LineKind::Code => "code",
            LineKind::Effect => "effect",
            LineKind::Fact => "fact",
            LineKind::Finding => "finding",
            LineKind::Call => "call",
        };
        draw_text(svg, class, Point { x: PADDING.x, y }, &line.text);
        if row == states && !node.heading.is_empty() {
            draw_text(svg, "heading", Point { x: width - PADDING.x, y }, &node.heading);
        }
    }
    svg.push_str("</g>\n");
}

fn draw_stroke(svg: &mut String, stroke: &Stroke) {
    let kind = match stroke.kind {
        ArrowKind::Plain => "",
        ArrowKind::True => " true",
        ArrowKind::False => " false",
        ArrowKind::Jump => " jump",
        ArrowKind::Quiet => " quiet",
    };
    let back = if stroke.is_back { " back" } else { "" };
    let _ = write!(svg, r#"<g class="edge{kind}{back}"><path class="line" d="{}"/>"#, stroke.path);
    if let Some(Point { x, y }) = stroke.tip {
        let _ = write!(svg, r#"<path d="M{x} {y}l-4-7h8z"/>"#);
    }
    if let Some((label, centre)) = stroke.label {
        let width = label_width(label);
        let (x, y) = (centre.x - width / 2, centre.y - 7);
        let _ = write!(svg, r#"<rect x="{x}" y="{y}" width="{width}" height="14" rx="4"/>"#);
        draw_text(svg, "label", Point { y: centre.y + 4, ..centre }, label);
    }
    svg.push_str("</g>\n");
}

fn draw_text(svg: &mut String, class: &str, Point { x, y }: Point, text: &str) {
    let _ = write!(svg, r#"<text class="{class}" x="{x}" y="{y}">{}</text>"#, escape(text));
}

/// For the text of an element, in XML or HTML.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
