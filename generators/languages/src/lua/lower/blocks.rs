//! Blocks, which labels cut into segments and `<close>` variables into scopes.

use luck_ast::{Block, Statement};
use rustc_hash::FxHashSet;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Span, limits};

use super::Lowering;
use crate::lua::generated::syntax::*;

/// A place where a block is cut.
struct Cut {
    /// The index in [`Lowering::items`] of the statement after it.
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

impl Lowering<'_> {
    /// A block in a scope of its own. An empty one stands at the end of `parent`.
    pub(super) fn block(&mut self, parent: Span, block: Block) -> SyntaxId {
        self.scope(|this| this.statements(parent, block, false))
    }

    /// `has_test` says that the locals stay in scope past the last statement, for an `until`.
    pub(super) fn statements(&mut self, parent: Span, block: Block, has_test: bool) -> SyntaxId {
        let (first, start) = (self.items.len(), block.span.start);
        let mut cuts = limits::with_stack(|| self.push_statements(block));
        let is_final = |cut: &&Cut| {
            !has_test && cut.before == self.items.len() && matches!(cut.kind, CutKind::Label { .. })
        };
        // The scopes of a block's locals end before the labels at its very end.
        let inner_cuts = cuts.len() - cuts.iter().rev().take_while(is_final).count();
        self.resolve_gotos(start, &cuts, inner_cuts);

        // Both are filled from the end of the block.
        let mut final_segments = Vec::new();
        let mut segments = Vec::new();
        while let Some(Cut { before, name, kind }) = cuts.pop() {
            let place = self.span(name);
            let body = self.block_from(before, place);
            if let CutKind::Closing = kind {
                let scope = self.labelled(body, segments.drain(..));
                let closing = self.tree.node(CLOSING, place.to(self.span(scope)), &[name, scope]);
                self.items.push(closing);
            } else {
                let segment = self.tree.node(SEGMENT, place.to(self.span(body)), &[name, body]);
                if cuts.len() >= inner_cuts { &mut final_segments } else { &mut segments }
                    .push(segment);
            }
        }
        let body = self.block_from(first, parent);
        self.labelled(body, final_segments.into_iter().chain(segments))
    }

    /// Adds the statements of `block` to [`Lowering::items`], and gives its cuts.
    fn push_statements(&mut self, block: Block) -> Vec<Cut> {
        let (mut cuts, mut last_local) = (Vec::new(), None);
        for statement in block.stmts {
            if let Statement::LocalAssignment(_) | Statement::LocalFunction(_) = statement {
                last_local = Some(statement.span().start);
            }
            let (statement, cut) = match statement {
                Statement::EmptyStatement(_) => continue,
                Statement::Label(label) => {
                    (None, Some((self.name(&label.name), CutKind::Label { last_local })))
                }
                Statement::LocalAssignment(local) => {
                    let (declaration, closed) = self.declaration(*local);
                    (Some(declaration), closed.map(|name| (name, CutKind::Closing)))
                }
                statement => (Some(self.statement(statement)), None),
            };
            self.items.extend(statement);
            cuts.extend(cut.map(|(name, kind)| Cut { before: self.items.len(), name, kind }));
        }
        let last = block.last_stmt.map(|last| self.last_statement(*last));
        self.items.extend(last);
        cuts
    }

    /// Strikes off the `goto`s from `start` on that the labels among `cuts` answer. Only the first
    /// `inner_cuts` lie in the scope of the block's locals.
    fn resolve_gotos(&mut self, start: u32, cuts: &[Cut], inner_cuts: usize) {
        let mut seen = FxHashSet::default();
        for (index, cut) in cuts.iter().enumerate() {
            let CutKind::Label { last_local } = cut.kind else { continue };
            let (place, label) = (self.span(cut.name), self.source.slice(self.span(cut.name)));
            if !seen.insert(label) {
                self.fail(place, format!("this block already has a label `{label}`"));
            }
            let Some(gotos) = self.function.gotos.get_mut(label) else { continue };
            let first = gotos.drain(gotos.partition_point(|goto| goto.start < start)..).next();
            let skips_local = |goto: &Span| index < inner_cuts && Some(goto.start) < last_local;
            if let Some(goto) = first.filter(skips_local) {
                self.fail(goto, "this `goto` jumps into the scope of a local");
            }
        }
    }

    fn block_from(&mut self, first: usize, parent: Span) -> SyntaxId {
        let statements = self.list_from(first, parent);
        self.tree.node(BLOCK, self.span(statements), &[statements])
    }

    /// `first` followed by `segments`, which are given last first.
    fn labelled(
        &mut self,
        first: SyntaxId,
        segments: impl DoubleEndedIterator<Item = SyntaxId>,
    ) -> SyntaxId {
        let mut segments = segments.rev().peekable();
        if segments.peek().is_none() {
            return first;
        }
        let segments = self.list(self.span(first), segments, |_, segment| segment);
        let (before, after) = (self.span(first), self.span(segments));
        let span = Span { start: before.start.min(after.start), end: after.end };
        self.tree.node(LABELS, span, &[first, segments])
    }
}
