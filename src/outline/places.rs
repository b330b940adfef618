//! Cuts the syntax of a function into *places*, the pieces of source that an outline shows.
//!
//! A *body* is a child that is a statement or a block. A statement's place is its text up to its
//! first body, such as `while x:`. Two other things have places: a *clause*, which is no statement
//! and yet has a body, such as `except KeyError:`, and a condition that follows a body, such as
//! `until done`.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Cfg, NodeId, NodeRole};
use semflow_framework::names::FunctionId;
use semflow_framework::signature::FieldType;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Program, Span};

use super::members::owner;

pub(crate) type PlaceId = usize;

pub(crate) struct Place {
    pub construct: SyntaxId,
    /// Empty for a statement that starts with its body.
    pub span: Span,
    /// Where the first function that it defines goes on to further lines.
    pub fold: Option<u32>,
    /// The statement whose rules run it.
    pub(super) statement: SyntaxId,
    /// Whether it has bodies or clauses.
    pub(super) is_compound: bool,
}

impl Place {
    pub fn is_statement(&self) -> bool {
        self.construct == self.statement
    }
}

/// Where a node of the tree stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// The place that it is, or is a part of. A block is in none.
    pub place: Option<PlaceId>,
    /// The nearest place above it.
    pub within: Option<PlaceId>,
    /// Whether an odd number of negations lie between it and its place.
    pub is_negated: bool,
}

#[derive(Default)]
pub(super) struct Places {
    all: Vec<Place>,
    standings: FxHashMap<SyntaxId, Standing>,
}

impl Index<PlaceId> for Places {
    type Output = Place;

    fn index(&self, id: PlaceId) -> &Place {
        &self.all[id]
    }
}

impl Places {
    pub fn of(cfg: &Cfg) -> Self {
        let root = cfg.function().code;
        let mut cutter = Cutter::new(cfg);
        cutter.waiting.push((root, Standing::default(), true));
        while let Some((node, standing, is_body)) = cutter.waiting.pop() {
            cutter.visit(node, standing, is_body);
        }
        cutter.places
    }

    pub fn standing(&self, node: SyntaxId) -> Standing {
        self.standings.get(&node).copied().unwrap_or_default()
    }

    pub fn syntax(&self) -> impl Iterator<Item = SyntaxId> {
        self.standings.keys().copied()
    }

    /// The place of `node`. A block, or a statement with no text of its own, has that of its first
    /// statement.
    pub fn nearest(
        &self,
        program: &Program,
        function: FunctionId,
        node: SyntaxId,
    ) -> Option<PlaceId> {
        let is_root = node == program.names().function(function).code;
        let first_part = |&node: &SyntaxId| parts(program.tree(), node).next();
        let mut inward = std::iter::successors((!is_root).then_some(node), first_part);
        let has_text = |&place: &PlaceId| self[place].span.start < self[place].span.end;
        inward.find_map(|node| self.standing(node).place.filter(has_text))
    }
}

/// The children of `node`, with the items of a list in place of the list.
fn children(tree: &Tree, node: SyntaxId) -> impl Iterator<Item = SyntaxId> {
    let items = tree.children(node).iter().flat_map(|child| match tree.get(*child) {
        Syntax::List(items) => items,
        _ => std::slice::from_ref(child),
    });
    items.copied()
}

/// Those of the [`children`] that are constructs.
fn parts(tree: &Tree, node: SyntaxId) -> impl Iterator<Item = SyntaxId> {
    children(tree, node).filter(|&child| tree.constructor(child).is_some())
}

struct Cutter<'a> {
    program: &'a Program,
    root: SyntaxId,
    /// The node at which each construct is first entered, and that of its first branch.
    entries: FxHashMap<SyntaxId, NodeId>,
    branches: FxHashMap<SyntaxId, NodeId>,
    with_effects: FxHashSet<SyntaxId>,
    places: Places,
    /// Each with the standing that its parent gives it, and whether it is a body.
    waiting: Vec<(SyntaxId, Standing, bool)>,
}

impl<'a> Cutter<'a> {
    fn new(cfg: &Cfg<'a>) -> Self {
        let (mut entries, mut branches) = (FxHashMap::default(), FxHashMap::default());
        for node in cfg.nodes().rev() {
            if cfg.role(node) == NodeRole::Enter {
                entries.insert(cfg.construct(node), node);
            }
            if cfg.outgoing(node).any(|edge| edge.guard.is_some()) {
                branches.insert(owner(cfg, node), node);
            }
        }
        let performed = cfg.all_effects().filter(|effect| effect.primitive.is_some());
        Cutter {
            program: cfg.program(),
            root: cfg.function().code,
            entries,
            branches,
            with_effects: performed.map(|effect| effect.origin).collect(),
            places: Places::default(),
            waiting: Vec::new(),
        }
    }

    fn visit(&mut self, node: SyntaxId, mut standing: Standing, is_body: bool) {
        let (program, tree) = (self.program, self.program.tree());
        let Some(constructor) = tree.constructor_id(node) else {
            self.places.standings.insert(node, standing);
            return;
        };
        if self.is_other_function(node) {
            return self.fold(node, standing);
        }
        if is_body && self.only_gathers(node) {
            standing.place = None;
            self.places.standings.insert(node, standing);
            return self.waiting.extend(children(tree, node).map(|child| (child, standing, true)));
        }
        if is_body || self.is_clause(node) {
            return self.cut(node, standing);
        }
        self.places.standings.insert(node, standing);
        standing.is_negated ^= program.signature().is_negation(constructor);
        self.waiting.extend(children(tree, node).map(|child| (child, standing, false)));
    }

    /// Makes the places of a statement or a clause.
    fn cut(&mut self, node: SyntaxId, outer: Standing) {
        let tree = self.program.tree();
        let whole = tree.span(node);
        let statement = match outer.place {
            Some(outer) if !self.entries.contains_key(&node) && !self.has_statement_sort(node) => {
                self.places[outer].statement
            }
            _ => node,
        };
        let is_nested = |&child: &SyntaxId| self.is_body(node, child) || self.is_clause(child);
        let nested: Vec<_> = parts(tree, node).filter(is_nested).collect();
        let mut bodies: Vec<_> = nested.iter().filter_map(|&body| self.text(body, whole)).collect();
        bodies.sort_unstable();
        let end_before = |body: usize| bodies.get(body).map_or(whole.end, |body| body.start);

        let span = Span { end: end_before(0), ..whole };
        let head = self.add(node, statement, span, !nested.is_empty());
        let standing = Standing { place: Some(head), within: outer.within, is_negated: false };
        self.places.standings.insert(node, standing);

        // By the number of bodies before them.
        let mut later_places = FxHashMap::default();
        for child in children(tree, node) {
            let (start, is_body) = (tree.span(child).start, self.is_body(node, child));
            let before = bodies.partition_point(|body| body.end <= start);
            let is_later = before > 0 && !is_body && !self.is_clause(child);
            let mut place = head;
            if is_later && self.entries.contains_key(&child) {
                let source = self.program.source();
                let line = source.line(source.position(start).line).unwrap_or_default();
                let start = line.start.max(bodies[before - 1].end);
                let span = Span { start, end: end_before(before) };
                let add = || self.add(child, statement, span, false);
                place = *later_places.entry(before).or_insert_with(add);
            }
            let standing = Standing { place: Some(place), within: Some(place), is_negated: false };
            self.waiting.push((child, standing, is_body));
        }
    }

    fn add(
        &mut self,
        construct: SyntaxId,
        statement: SyntaxId,
        span: Span,
        is_compound: bool,
    ) -> PlaceId {
        let span = trimmed(self.program, span);
        self.places.all.push(Place { construct, span, fold: None, statement, is_compound });
        self.places.all.len() - 1
    }

    /// Notes where the function `code` leaves its first line, unless it is all one expression.
    fn fold(&mut self, code: SyntaxId, standing: Standing) {
        let (tree, source) = (self.program.tree(), self.program.source());
        let whole = tree.span(code);
        let line = source.line(source.position(whole.start).line).unwrap_or(whole);
        let has_head = parts(tree, code).last().is_some_and(|body| tree.span(body) != whole);
        if let Some(place) = standing.place.filter(|_| has_head && line.end < whole.end) {
            let fold = &mut self.places.all[place].fold;
            *fold = Some(fold.map_or(line.end, |other| other.min(line.end)));
        }
    }

    /// The text of `body`. A block that a parser has made up may have the span of its `parent`.
    fn text(&self, body: SyntaxId, parent: Span) -> Option<Span> {
        let tree = self.program.tree();
        let span = tree.span(body);
        if span.start > parent.start || !self.only_gathers(body) {
            return Some(span);
        }
        parts(tree, body).map(|item| tree.span(item)).reduce(Span::to)
    }

    fn is_other_function(&self, node: SyntaxId) -> bool {
        node != self.root && self.program.names().function_of(node).is_some()
    }

    /// Whether `node` is a block, or the construct that makes a function of its body.
    fn only_gathers(&self, node: SyntaxId) -> bool {
        let Some(constructor) = self.program.tree().constructor(node) else { return false };
        let nests = |sort| {
            let siblings =
                self.program.signature().constructors().map(|(_, constructor)| constructor);
            let mut fields = siblings
                .filter(|sibling| sibling.is_source() && sibling.sort() == Some(sort))
                .flat_map(|sibling| &sibling.fields);
            fields.any(|field| [FieldType::Sort(sort), FieldType::List(sort)].contains(&field.1))
        };
        constructor.is_group() || (node == self.root && !constructor.sort().is_some_and(nests))
    }

    fn has_statement_sort(&self, node: SyntaxId) -> bool {
        let sort = self.program.tree().constructor(node).and_then(|constructor| constructor.sort());
        sort.is_some_and(|sort| self.program.signature().sorts()[sort.index()].is_statement)
    }

    fn is_clause(&self, node: SyntaxId) -> bool {
        let is_statement = |child| self.has_statement_sort(child);
        !self.is_other_function(node)
            && (is_statement(node) || parts(self.program.tree(), node).any(is_statement))
    }

    /// In a language with no statements, the bodies are what a construct runs after a branch, or
    /// all of its children if it does nothing itself.
    fn is_body(&self, parent: SyntaxId, child: SyntaxId) -> bool {
        if self.program.signature().has_statements() {
            return self.has_statement_sort(child);
        }
        self.entries.get(&child).is_some_and(|entry| match self.branches.get(&parent) {
            Some(branch) => branch < entry,
            None => !self.with_effects.contains(&parent),
        })
    }
}

/// `span` without the spaces and comments at its ends, nor a bracket that opens what follows.
fn trimmed(program: &Program, mut span: Span) -> Span {
    let (source, comments) = (program.source(), program.comments().unwrap_or_default());
    loop {
        let text =
            source.slice(span).trim_end_matches(|c: char| c.is_whitespace() || "{(".contains(c));
        span.end = span.start + text.len() as u32;
        let before = &comments[..comments.partition_point(|comment| comment.span.start < span.end)];
        match before.last().map(|comment| comment.span) {
            Some(last) if last.start >= span.start && last.end >= span.end => span.end = last.start,
            _ => return Span { start: span.end - text.trim_start().len() as u32, ..span },
        }
    }
}
