//! Blocks, which labels cut into segments and `<close>` variables into scopes.

use rustc_hash::FxHashSet;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Diagnostic, Span};

use super::{Parser, Token, Versions, assignments, statements};
use crate::lua::generated::syntax::*;
use crate::parsing::Parsed;

/// A place where a block is cut.
struct Cut {
    /// The index in [`Parser::items`] of the statement after it.
    before: usize,
    name: SyntaxId,
    kind: CutKind,
}

#[derive(Clone, Copy)]
enum CutKind {
    /// `last_local` is where the block's latest declaration before the label starts.
    Label {
        last_local: Option<u32>,
    },
    Closing,
}

/// A block inside another, in a scope of its own.
pub(super) fn block(p: &mut Parser) -> Parsed {
    p.nested(|p| p.scope(statements))
}

pub(super) fn ends_block(token: Token) -> bool {
    matches!(token, Token::End | Token::Else | Token::ElseIf | Token::Until | Token::EndOfFile)
}

/// The statements up to the token that ends their block. If there are none, they stand just after it.
pub(super) fn statements(p: &mut Parser) -> Parsed {
    let (first, start) = (p.items.len(), p.span.start);
    let mut cuts = push_statements(p)?;
    if cuts.is_empty() {
        return Ok(block_from(p, first, p.span));
    }
    // The scopes of a block's locals end before the labels at its very end, unless a test follows.
    let is_final = |cut: &&Cut| {
        let is_label = matches!(cut.kind, CutKind::Label { .. });
        is_label && cut.before == p.items.len() && p.token != Token::Until
    };
    let inner_cuts = cuts.len() - cuts.iter().rev().take_while(is_final).count();
    resolve_gotos(p, start, &cuts, inner_cuts)?;

    // Both are filled from the end of the block.
    let mut final_segments = Vec::new();
    let mut segments = Vec::new();
    while let Some(Cut { before, name, kind }) = cuts.pop() {
        let place = p.span_of(name);
        let body = block_from(p, before, place);
        if let CutKind::Closing = kind {
            let scope = labelled(p, body, segments.drain(..));
            let closing = p.tree.node(CLOSING, place.to(p.span_of(scope)), &[name, scope]);
            p.items.push(closing);
        } else {
            let segment = p.tree.node(SEGMENT, place.to(p.span_of(body)), &[name, body]);
            if cuts.len() >= inner_cuts { &mut final_segments } else { &mut segments }
                .push(segment);
        }
    }
    let body = block_from(p, first, p.span);
    Ok(labelled(p, body, final_segments.into_iter().chain(segments)))
}

/// Adds the statements of a block to [`Parser::items`], and gives its cuts.
fn push_statements(p: &mut Parser) -> Parsed<Vec<Cut>> {
    let (mut cuts, mut last_local) = (Vec::new(), None);
    while !ends_block(p.token) {
        let (token, start) = (p.token, p.span);
        let (statement, cut) = match token {
            Token::Semicolon => {
                p.require(Versions::LATER_OR_LUAJIT)?;
                (None, None)
            }
            Token::Colons => (None, Some((label(p)?, CutKind::Label { last_local }))),
            Token::Local => {
                last_local = Some(start.start);
                let (declaration, closed) = assignments::local(p)?;
                (Some(declaration), closed.map(|name| (name, CutKind::Closing)))
            }
            _ => (Some(statements::statement(p)?), None),
        };
        p.items.extend(statement);
        cuts.extend(cut.map(|(name, kind)| Cut { before: p.items.len(), name, kind }));
        if token == Token::Return && !ends_block(p.token) {
            return Err(p.expected("the block to end after `return`"));
        }
        p.eat(Token::Semicolon);
        if token == Token::Break && !ends_block(p.token) {
            p.state.versions.require(start, Versions::LATER_OR_LUAJIT)?;
        }
    }
    Ok(cuts)
}

fn label(p: &mut Parser) -> Parsed {
    p.require(Versions::LATER_OR_LUAJIT)?;
    p.advance();
    let name = p.identifier()?;
    p.expect(Token::Colons, "`::`")?;
    Ok(name)
}

/// Strikes off the `goto`s from `start` on that the labels among `cuts` answer. Only the first
/// `inner_cuts` lie in the scope of the block's locals.
fn resolve_gotos(p: &mut Parser, start: u32, cuts: &[Cut], inner_cuts: usize) -> Parsed<()> {
    let mut seen = FxHashSet::default();
    for (index, cut) in cuts.iter().enumerate() {
        let (CutKind::Label { last_local }, Some(label)) = (cut.kind, p.symbol(cut.name)) else {
            continue;
        };
        if !seen.insert(label) {
            let message =
                format!("this block already has a label `{}`", p.tree.built().name(cut.name));
            return Err(Diagnostic::at(p.span_of(cut.name), message));
        }
        let Some(gotos) = p.state.function.gotos.get_mut(&label) else { continue };
        let first = gotos.drain(gotos.partition_point(|goto| goto.start < start)..).next();
        if let Some(goto) = first.filter(|goto| index < inner_cuts && Some(goto.start) < last_local)
        {
            return Err(Diagnostic::at(goto, "this `goto` jumps into the scope of a local"));
        }
    }
    Ok(())
}

fn block_from(p: &mut Parser, first: usize, parent: Span) -> SyntaxId {
    let statements = p.list_from(first, parent);
    p.tree.node(BLOCK, p.span_of(statements), &[statements])
}

/// `first` followed by `segments`, which are given last first.
fn labelled(
    p: &mut Parser,
    first: SyntaxId,
    segments: impl DoubleEndedIterator<Item = SyntaxId>,
) -> SyntaxId {
    let (before, start) = (p.span_of(first), p.items.len());
    p.items.extend(segments.rev());
    if p.items.len() == start {
        return first;
    }
    let segments = p.list_from(start, before);
    let after = p.span_of(segments);
    let span = Span { start: before.start.min(after.start), end: after.end };
    p.tree.node(LABELS, span, &[first, segments])
}
