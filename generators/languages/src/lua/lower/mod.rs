//! Turns the parser's syntax tree into the constructs of `lua.sem`, and makes the checks that
//! `luac` makes beyond the grammar.
//!
//! The syntax tree is taken apart as it is walked, and an error does not stop the walk: to drop a
//! tall tree whole would overflow the stack.

mod assignments;
mod blocks;
mod expressions;
mod statements;

use luck_ast::{Block, FunctionBody};
use luck_token::Token;
use rustc_hash::FxHashMap;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span};

use super::generated::syntax::*;
use super::span_of;

pub(super) fn chunk(
    source: &Source,
    tree: &mut TreeBuilder,
    block: Block,
) -> Result<SyntaxId, Diagnostic> {
    let mut lowering = Lowering {
        source,
        tree,
        locals: FxHashMap::default(),
        hidden: Vec::new(),
        function: Context::default(),
        items: Vec::new(),
        error: None,
    };
    let root = lowering.code(Span::from(0..source.text().len()), &[], true, block);
    lowering.error.map_or(Ok(root), Err)
}

struct Lowering<'a> {
    source: &'a Source,
    tree: &'a mut TreeBuilder,
    /// The locals in scope, and what each hides, to be put back when its scope ends.
    locals: FxHashMap<&'a str, Access>,
    hidden: Vec<(&'a str, Option<Access>)>,
    function: Context<'a>,
    /// The items of the lists being built, innermost last.
    items: Vec<SyntaxId>,
    error: Option<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Writable,
    ReadOnly,
}

/// What is known of the function being lowered.
#[derive(Default)]
struct Context<'a> {
    has_varargs: bool,
    is_in_loop: bool,
    /// By label, in the order of the source: the `goto`s whose label has yet to be found.
    gotos: FxHashMap<&'a str, Vec<Span>>,
}

impl<'a> Lowering<'a> {
    /// Keeps the error that stands first in the file.
    fn fail(&mut self, span: Span, message: impl Into<String>) {
        if self.error.as_ref().is_none_or(|first| Some(span) < first.span()) {
            self.error = Some(Diagnostic::at(span, message));
        }
    }

    /// Stands in for syntax that only other dialects have.
    fn foreign(&mut self, stand_in: ConstructorId, span: Span) -> SyntaxId {
        self.fail(span, "expected Lua 5.1 to 5.4");
        self.tree.node(stand_in, span, &[])
    }

    fn text(&self, token: &Token) -> &'a str {
        self.source.slice(span_of(token.span))
    }

    fn name(&mut self, token: &Token) -> SyntaxId {
        self.tree.name(span_of(token.span), self.text(token))
    }

    fn span(&self, node: SyntaxId) -> Span {
        self.tree.built().span(node)
    }

    /// Makes a list of the items from `first` on. An empty one stands at the end of `parent`.
    fn list_from(&mut self, first: usize, parent: Span) -> SyntaxId {
        let span = match self.items[first..] {
            [] => Span { start: parent.end, ..parent },
            [only] => self.span(only),
            [first, .., last] => self.span(first).to(self.span(last)),
        };
        let list = self.tree.list(span, &self.items[first..]);
        self.items.truncate(first);
        list
    }

    fn list<T>(
        &mut self,
        parent: Span,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> SyntaxId,
    ) -> SyntaxId {
        let first = self.items.len();
        for item in items {
            let item = lower(self, item);
            self.items.push(item);
        }
        self.list_from(first, parent)
    }

    fn add_local(&mut self, spelling: &'a str, access: Access) {
        self.hidden.push((spelling, self.locals.insert(spelling, access)));
    }

    fn scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.hidden.len();
        let lowered = lower(self);
        for (spelling, hidden) in self.hidden.drain(outer..).rev() {
            match hidden {
                Some(access) => self.locals.insert(spelling, access),
                None => self.locals.remove(spelling),
            };
        }
        lowered
    }

    /// `method` is the name after the colon, which stands for the parameter `self`.
    fn function(&mut self, span: Span, method: Option<&Token>, body: FunctionBody) -> SyntaxId {
        let written = body.params.iter().map(|it| (self.text(&it.name), span_of(it.name.span)));
        let parameters: Vec<_> =
            method.map(|name| ("self", span_of(name.span))).into_iter().chain(written).collect();
        self.code(span, &parameters, body.vararg.is_some(), body.block)
    }

    fn code(
        &mut self,
        span: Span,
        parameters: &[(&'a str, Span)],
        has_varargs: bool,
        body: Block,
    ) -> SyntaxId {
        let inner = Context { has_varargs, ..Context::default() };
        let outer = std::mem::replace(&mut self.function, inner);
        let parts = self.scope(|this| {
            let parameters = this.list(span, parameters, |this, &(spelling, span)| {
                this.add_local(spelling, Access::Writable);
                this.tree.name(span, spelling)
            });
            [parameters, this.block(span, body)]
        });
        for (label, gotos) in std::mem::replace(&mut self.function, outer).gotos {
            if let Some(&goto) = gotos.first() {
                self.fail(goto, format!("no label `{label}` is visible from this `goto`"));
            }
        }
        self.tree.node(FUNCTION, span, &parts)
    }
}
