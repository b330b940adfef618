//! Gives each piece of Ruff's tree its construct in `python.sem`. Where Python's syntax has several
//! constructs there, this chooses among them; what each then does is left to the rules.

mod annotations;
mod definitions;
mod expressions;
mod imports;
mod operators;
mod patterns;
mod statements;
mod targets;

use ruff_python_ast::Stmt;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Constant, Diagnostic, Source, Span};

use super::symbols::{ScopeId, Symbols};
use crate::python::generated::syntax::*;

pub(super) fn module(
    source: &Source,
    body: &[Stmt],
    symbols: &Symbols,
    tree: &mut TreeBuilder,
) -> Result<SyntaxId, Diagnostic> {
    let whole = Span::from(0..source.text().len());
    let (scope, error) = (ScopeId::MODULE, None);
    let mut lower = Lower {
        source,
        symbols,
        tree,
        scope,
        frames: Vec::new(),
        declarations: Vec::new(),
        is_in_loop: false,
        cleanups: 0,
        error,
    };
    let root = lower.code("<main>", whole, scope, None, |lower| lower.block(body, whole));
    lower.error.map_or(Ok(root), Err)
}

struct Lower<'a> {
    source: &'a Source,
    symbols: &'a Symbols<'a>,
    tree: &'a mut TreeBuilder,
    scope: ScopeId,
    /// The scopes of the functions around what is being lowered, from the module inward.
    frames: Vec<ScopeId>,
    /// The declarations of the innermost of those.
    declarations: Vec<SyntaxId>,
    is_in_loop: bool,
    /// The greatest number of `finally` blocks, one inside the other, in what has been lowered.
    cleanups: usize,
    error: Option<Diagnostic>,
}

impl Lower<'_> {
    fn node(&mut self, constructor: ConstructorId, at: Span, children: &[SyntaxId]) -> SyntaxId {
        self.tree.node(constructor, at, children)
    }

    fn list<T>(
        &mut self,
        at: Span,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> SyntaxId,
    ) -> SyntaxId {
        let items: Vec<_> = items.into_iter().map(|item| lower(self, item)).collect();
        self.tree.list(at, &items)
    }

    /// `a, b, c` as `constructor(a, constructor(b, c))`.
    fn nest(&mut self, constructor: ConstructorId, at: Span, mut parts: Vec<SyntaxId>) -> SyntaxId {
        let Some(mut nested) = parts.pop() else { return self.node(OPAQUE, at, &[]) };
        while let Some(part) = parts.pop() {
            let whole = if parts.is_empty() { at } else { self.span_of(part).to(at) };
            nested = self.node(constructor, whole, &[part, nested]);
        }
        nested
    }

    fn constant(&mut self, at: Span, value: impl Into<Constant>) -> SyntaxId {
        let literal = self.tree.literal(at, value);
        self.node(CONSTANT, at, &[literal])
    }

    fn span_of(&self, node: SyntaxId) -> Span {
        self.tree.built().span(node)
    }

    fn refuse(&mut self, at: Span, message: &str) {
        self.error.get_or_insert_with(|| Diagnostic::at(at, message));
    }
}

/// The place of a part that is left out at the end of `whole`.
fn end_of(whole: Span) -> Span {
    Span { start: whole.end, ..whole }
}
