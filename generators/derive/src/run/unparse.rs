//! Writes the terms of a run in the language's own syntax.
//!
//! What the programmer wrote is quoted. What rules have built is written by a form that fits it, or
//! else by the source that it came from with its children replaced, or else as the rules write it.

use std::cell::Cell;

use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{Syntax, Tree};
use semflow_framework::{Span, printable};

use super::standard::Standard;
use super::term::Term;
use super::{Host, Value};
use crate::grammar::{Grammar, Layout, Piece, Template};
use crate::rules::{Head, notation};
use crate::sem::Associativity;

/// Stands for the hole of a frame. No text has it otherwise, as it is not printable.
pub(super) const HOLE: &str = "\0";

/// The rest of a larger term, or of a longer list, is written as `…`.
const MOST_NODES: usize = 200;
const MOST_ITEMS: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Unparser<'a, 'h> {
    pub grammar: Option<&'a Grammar>,
    pub standard: &'a Standard<'a>,
    pub host: &'a Host<'h>,
}

/// `text` in at most `width` characters, of which the last says if it is cut.
pub(super) fn cut(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        Some(_) => {
            text.chars().take(width.saturating_sub(1)).chain((width > 0).then_some('…')).collect()
        }
        None => text.to_owned(),
    }
}

impl Unparser<'_, '_> {
    /// `term`, with each quoted piece cut to about `width` characters. Its hole has the precedence of
    /// the construct `in_hole`.
    pub fn write(&self, term: &Term, in_hole: Option<ConstructorId>, width: usize) -> String {
        let tree = self.host.program().tree();
        Writer { unparser: *self, tree, in_hole, width, fuel: Cell::new(MOST_NODES) }.visible(term)
    }
}

struct Writer<'a, 'h> {
    unparser: Unparser<'a, 'h>,
    tree: &'a Tree,
    in_hole: Option<ConstructorId>,
    width: usize,
    fuel: Cell<usize>,
}

impl Writer<'_, '_> {
    fn term(&self, term: &Term) -> String {
        let has_fuel = self.fuel.replace(self.fuel.get().saturating_sub(1)) > 0;
        let Unparser { standard, host, .. } = self.unparser;
        match (term, term.head(self.tree)) {
            (Term::Hole, _) => HOLE.to_owned(),
            _ if !has_fuel => "…".to_owned(),
            (Term::Value(value), _) => printable(&standard.described(value, host)),
            (&Term::Syntax(node), Some(_)) if !self.tree.is_sugar(node) => {
                self.quoted(self.tree.span(node)).trim().to_owned()
            }
            (_, Some(Head::Constructor(id))) => (self.by_form(term, id))
                .or_else(|| self.by_source(term, id))
                .unwrap_or_else(|| self.by_rules(term, id)),
            (_, Some(Head::Nil | Head::Cons)) => format!("[{}]", self.joined(term, ", ")),
            (_, Some(_)) => format!("{{{}}}", self.joined(term, ", ")),
            (_, None) => printable(self.tree.name(term.origin(self.tree))),
        }
    }

    /// Like [`term`](Self::term), for a place where it must not be written as nothing.
    fn visible(&self, term: &Term) -> String {
        match (self.term(term), term.constructor(self.tree)) {
            (text, Some(id)) if text.is_empty() => self.by_rules(term, id),
            (text, _) => text,
        }
    }

    fn by_rules(&self, term: &Term, id: ConstructorId) -> String {
        let args: Vec<_> = self.children(term).iter().map(|child| self.visible(child)).collect();
        notation::node(self.tree.signature(), Head::Constructor(id), &args)
    }

    fn children(&self, term: &Term) -> Vec<Term> {
        match term {
            Term::Node(node) => node.args.to_vec(),
            Term::Syntax(node) => self
                .tree
                .children(*node)
                .iter()
                .map(|&child| Term::of_syntax(self.tree, child))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The first items of the list `term`, or `term` itself if it is none.
    fn items(&self, mut term: &Term) -> Vec<Term> {
        let mut items = Vec::new();
        while items.len() <= MOST_ITEMS {
            match term {
                Term::Node(cell) if matches!(cell.head, Head::Cons | Head::MoreValues) => {
                    items.push(cell.args[0].clone());
                    term = &cell.args[1];
                    continue;
                }
                Term::Node(end) if matches!(end.head, Head::Nil | Head::NoValues) => {}
                Term::Items(rest) => {
                    let rest = rest.slice(self.tree).iter().take(MOST_ITEMS + 1);
                    items.extend(rest.map(|&item| Term::of_syntax(self.tree, item)));
                }
                other => items.push(other.clone()),
            }
            break;
        }
        items
    }

    fn is_list(&self, term: &Term) -> bool {
        !matches!(term.head(self.tree), None | Some(Head::Constructor(_) | Head::Hole))
    }

    fn joined(&self, list: &Term, separator: &str) -> String {
        let items = self.items(list);
        let texts = items.iter().take(MOST_ITEMS).map(|item| self.term(item));
        let more = (items.len() > MOST_ITEMS).then(|| "…".to_owned());
        texts.chain(more).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(separator)
    }

    /// The source at `span` on one line, without its comments.
    fn quoted(&self, span: Span) -> String {
        let program = self.unparser.host.program();
        let comments = program.comments().unwrap_or_default();
        let mut comments =
            &comments[comments.partition_point(|comment| comment.span.start < span.start)..];
        let (mut text, mut length, mut at) = (String::new(), 0, span.start);
        while let Some(mut next) =
            program.source().slice(Span { start: at, end: span.end }).chars().next()
        {
            at += next.len_utf8() as u32;
            if let Some((comment, later)) =
                comments.split_first().filter(|split| split.0.span.start < at)
            {
                (next, at, comments) = (' ', comment.span.end.min(span.end), later);
            }
            if length > self.width {
                text.push('…');
                break;
            } else if !next.is_whitespace() || !text.ends_with(' ') {
                text.push(if next.is_whitespace() { ' ' } else { next });
                length += 1;
            }
        }
        printable(&text)
    }

    /// `term` by the form that fits it and leaves the least to its children.
    fn by_form(&self, term: &Term, id: ConstructorId) -> Option<String> {
        let grammar = self.unparser.grammar?;
        let is_root = term.origin(self.tree) == self.tree.root();
        let layouts = grammar.layouts.iter().filter(|layout| {
            matches!(layout.template, Template::Node(root, _) if root == id)
                && (is_root || !layout.is_program)
        });
        let fitting = layouts.filter_map(|layout| {
            let mut parts = vec![None; layout.pieces.len() + 1];
            self.fits(&layout.template, term, &mut parts).then_some((layout, parts))
        });
        let (Layout { pieces, .. }, parts) = fitting
            .min_by_key(|(layout, parts)| (!layout.is_program, parts.iter().flatten().count()))?;
        let mut text = String::new();
        for (position, (piece, part)) in pieces.iter().zip(&parts).enumerate() {
            let written = match (piece, part) {
                (Piece::Keyword(keyword), _) => printable(keyword),
                (Piece::Child(separator), Some(list)) if self.is_list(list) => {
                    self.joined(list, &(printable(separator.as_deref().unwrap_or_default()) + " "))
                }
                (_, Some(child)) => {
                    let text = self.term(child);
                    let constructor = if *child == Term::Hole {
                        self.in_hole
                    } else {
                        child.constructor(self.tree)
                    };
                    let is_outer = [position == 0, position + 1 == pieces.len()];
                    let needs_brackets =
                        constructor.is_some_and(|inner| is_looser(grammar, inner, id, is_outer));
                    if needs_brackets { format!("({text})") } else { text }
                }
                (_, None) => continue,
            };
            if !text.is_empty() && !written.is_empty() && is_spaced(pieces, position) {
                text.push(' ');
            }
            text += &written;
        }
        Some(text)
    }

    /// Whether `term` fits `template`. What fills its holes is put into `parts`.
    fn fits(&self, template: &Template, term: &Term, parts: &mut [Option<Term>]) -> bool {
        let (templates, terms) = match (template, term) {
            (Template::Symbol(position), _) => {
                parts[*position] = Some(term.clone());
                return true;
            }
            (Template::SameName(position) | Template::Copy(position), Term::Syntax(node)) => {
                return matches!(parts[*position], Some(Term::Syntax(first)) if self.tree.same_syntax(first, *node));
            }
            (Template::Name(name), Term::Syntax(node)) => return self.tree.name(*node) == name,
            (Template::Literal(wanted), Term::Value(Value::Constant(found))) => {
                return wanted == found;
            }
            (Template::List(items), _) if self.is_list(term) => (items, self.items(term)),
            (Template::Node(id, children), _)
                if term.head(self.tree) == Some(Head::Constructor(*id)) =>
            {
                (children, self.children(term))
            }
            _ => return false,
        };
        templates.len() == terms.len()
            && templates.iter().zip(&terms).all(|(template, term)| self.fits(template, term, parts))
    }

    /// The source that `term` came from with the children of `term`, if that is an `id` too.
    fn by_source(&self, term: &Term, id: ConstructorId) -> Option<String> {
        let (tree, origin, children) = (self.tree, term.origin(self.tree), self.children(term));
        (tree.constructor_id(origin) == Some(id) && !tree.is_sugar(origin)).then_some(())?;
        let mut changes = Vec::new();
        for (&old, new) in tree.children(origin).iter().zip(&children) {
            changes.push(match tree.get(old) {
                _ if *new == Term::of_syntax(tree, old) => continue,
                Syntax::List([]) => continue,
                Syntax::List(items @ [first, rest @ ..]) => {
                    let gap = rest.first().map(|&second| Span {
                        start: tree.span(*first).end,
                        end: tree.span(second).start,
                    });
                    let separator = gap
                        .filter(|gap| gap.start < gap.end)
                        .map_or(" ".to_owned(), |gap| self.quoted(gap));
                    (tree.span(*first).to(tree.span(*items.last()?)), self.joined(new, &separator))
                }
                _ => (tree.span(old), self.term(new)),
            });
        }
        changes.sort_by_key(|change| change.0);
        let (whole, mut text) = (tree.span(origin), String::new());
        let mut start = whole.start;
        for (span, new) in changes {
            (start <= span.start && span.start <= span.end && span.end <= whole.end)
                .then_some(())?;
            text = text + &self.quoted(Span { start, end: span.start }) + &new;
            start = span.end;
        }
        Some(text + &self.quoted(Span { start, ..whole }))
    }
}

/// Whether a `child` needs brackets in a `parent`, given whether it is the first and the last piece.
fn is_looser(
    grammar: &Grammar,
    child: ConstructorId,
    parent: ConstructorId,
    [is_first, is_last]: [bool; 2],
) -> bool {
    let Some(((inner, _), (outer, associativity))) =
        grammar.level(child).zip(grammar.level(parent))
    else {
        return false;
    };
    let groups_here =
        associativity == if is_first { Associativity::Left } else { Associativity::Right };
    is_first != is_last && (inner < outer || (inner == outer && !groups_here))
}

/// Whether a space goes before the piece at `position`.
fn is_spaced(pieces: &[Piece], position: usize) -> bool {
    let keyword = |position: usize| match &pieces[position] {
        Piece::Keyword(keyword) => Some(keyword.as_str()),
        Piece::Child(_) => None,
    };
    match (keyword(position - 1), keyword(position)) {
        (_, Some(")" | "]" | "," | ";" | "."))
        | (Some("(" | "[" | "."), _)
        | (None, Some("(" | "[")) => false,
        // A sign before the only child is a prefix operator.
        (Some(sign), None) if pieces.len() == 2 => sign.ends_with(char::is_alphanumeric),
        _ => true,
    }
}
