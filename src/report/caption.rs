//! What a picture says of one node of a graph: its code, its effects and the pass's state.

use semflow_framework::cfg::{Cfg, NodeId, NodeRole};
use semflow_framework::pass::Report;
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Program, Span};

use super::effects::effect;
use super::node::{LineKind, Node, NodeKind, shorten};

/// In characters. With the numbers of lines below, it bounds the size of every box.
const WIDTH: usize = 44;
const STATE_LINES: usize = 4;
const CODE_LINES: usize = 12;
const EFFECT_LINES: usize = 8;

pub(super) fn caption(cfg: &Cfg, report: &Report, node: NodeId) -> Node {
    let (program, role) = (cfg.program(), cfg.role(node));
    let construct = program.tree().constructor_name(cfg.construct(node));
    let headed = |text: &str| Node { heading: shorten(text, WIDTH), ..Node::bare(NodeKind::Plain) };
    let mut drawn = match role {
        _ if node == cfg.entry() => Node::bare(NodeKind::Entry),
        _ if node == cfg.exit() => Node::bare(NodeKind::Exit),
        NodeRole::Block => headed(role.name()),
        _ => headed(&format!("{} {construct}", role.name())),
    };
    drawn.add(LineKind::State, drawn_state(cfg, report, node).map(wrap).unwrap_or_default());
    // Whatever they belong to, the ends of a graph would only repeat its first line of code.
    let is_bare =
        drawn.kind != NodeKind::Plain && (role != NodeRole::Block || cfg.entered(node).is_empty());
    let code = if is_bare {
        vec![shorten(&cfg.function().name, WIDTH)]
    } else {
        let quoted = code(cfg, node).into_iter();
        first_lines(quoted, CODE_LINES, |(construct, span)| quote(program, construct, span))
    };
    drawn.add(LineKind::Code, code);
    let describe = |done| shorten(&effect(program, done), WIDTH);
    drawn.add(LineKind::Effect, first_lines(cfg.effects(node), EFFECT_LINES, describe));
    drawn
}

/// The constructs that `node` stands for, each with the part of its source that is the node's own.
pub(super) fn code(cfg: &Cfg, node: NodeId) -> Vec<(SyntaxId, Span)> {
    let program = cfg.program();
    let mut outermost: Vec<(SyntaxId, Span)> = Vec::new();
    for &construct in if cfg.role(node) == NodeRole::Block { cfg.entered(node) } else { &[] } {
        let mut span = head(program, construct);
        if !program.signature().has_statements() {
            // A construct may hold the whole program here, so it speaks for its first line only.
            let source = program.source();
            let line = source.line(source.position(span.start).line);
            span.end = line.map_or(span.end, |line| line.end.min(span.end));
        }
        if outermost.last().is_none_or(|(_, last)| !(last.start..last.end).contains(&span.start)) {
            outermost.push((construct, span));
        }
    }
    if outermost.is_empty() {
        outermost.push((cfg.construct(node), head(program, cfg.construct(node))));
    }
    outermost
}

/// The source of `construct` up to the first statement in it, which has nodes of its own.
fn head(program: &Program, construct: SyntaxId) -> Span {
    let (tree, whole) = (program.tree(), program.tree().span(construct));
    let first_item = |&child: &SyntaxId| match tree.get(child) {
        Syntax::List(items) => items.first().copied(),
        _ => Some(child),
    };
    let is_statement = |&child: &SyntaxId| {
        let sort = tree.constructor(child).and_then(|constructor| constructor.sort());
        sort.is_some_and(|sort| program.signature().sorts()[sort.index()].is_statement)
    };
    let body = tree.children(construct).iter().filter_map(first_item).find(is_statement);
    let before = Span { end: body.map_or(whole.end, |body| tree.span(body).start), ..whole };
    match program.source().slice(before).trim_end().len() {
        0 => whole,
        length => Span { end: whole.start + length as u32, ..whole },
    }
}

/// The first line of `span`, with a mark if `construct` goes on after it.
fn quote(program: &Program, construct: SyntaxId, span: Span) -> String {
    let start = program.source().slice(span).chars().take_while(|&c| c != '\n').take(WIDTH + 1);
    let start: String = start.collect();
    let goes_on = span.start + (start.len() as u32) < program.tree().span(construct).end;
    shorten(&if goes_on { format!("{} …", start.trim_end()) } else { start }, WIDTH)
}

/// Within a statement, a state is drawn only where it changes.
fn drawn_state<'a>(cfg: &Cfg, report: &'a Report, node: NodeId) -> Option<&'a str> {
    let state = report.state(node)?;
    let is_statement = cfg.role(node) == NodeRole::Enter
        && (cfg.program().tree().constructor(cfg.construct(node)))
            .is_some_and(|constructor| cfg.program().signature().is_statement(constructor));
    let starts_afresh = is_statement || cfg.role(node) == NodeRole::Block || node == cfg.entry();
    let changes = cfg.incoming(node).any(|edge| report.state(edge.from) != Some(state));
    (changes || starts_afresh && !state.is_empty()).then_some(state)
}

/// `state` in braces, broken after commas.
pub(super) fn wrap(state: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in format!("{{{}}}", shorten(state, WIDTH * (STATE_LINES + 1))).split_inclusive(", ") {
        let is_full = lines.len() == STATE_LINES;
        match lines.last_mut() {
            Some(line) if is_full || line.chars().count() + part.chars().count() <= WIDTH => {
                line.push_str(part);
            }
            Some(_) => lines.push(format!(" {part}")),
            None => lines.push(part.to_owned()),
        }
    }
    lines.iter().map(|line| shorten(line.trim_end(), WIDTH)).collect()
}

/// At most `most` lines, of which the last may count the items that are left out.
pub(super) fn first_lines<T>(
    items: impl ExactSizeIterator<Item = T>,
    most: usize,
    describe: impl Fn(T) -> String,
) -> Vec<String> {
    let total = items.len();
    let shown = if total > most { most - 1 } else { total };
    let rest = (shown < total).then(|| format!("… {} more", total - shown));
    items.take(shown).map(describe).chain(rest).collect()
}
