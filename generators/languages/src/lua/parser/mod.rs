//! Reads Lua into the constructs of `lua.sem`, and makes the checks that `luac` makes beyond the
//! grammar.

mod assignments;
mod blocks;
mod expressions;
mod functions;
mod locals;
mod operands;
mod statements;
mod tables;

use semflow_framework::tree::{Symbol, SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span};

use super::lexer::Token;
use super::versions::{Evidence, Versions};
use crate::parsing::{self, Parsed};

type Parser<'a> = parsing::Parser<'a, Token, State>;

#[derive(Default)]
struct State {
    locals: locals::Locals,
    function: functions::Context,
    versions: Evidence,
}

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Parsed {
    let text = source.text();
    let shebang = if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 0 };
    functions::chunk(&mut Parser::starting_at(shebang, source, tree))
}

impl Parser<'_> {
    /// Notes that only `versions` have the next token.
    fn require(&mut self, versions: Versions) -> Parsed<()> {
        self.state.versions.require(self.span, versions)
    }

    /// Passes a name, and gives where it stood.
    #[inline]
    fn pass_name(&mut self) -> Parsed<Span> {
        match self.text() {
            _ if self.token != Token::Name => return Err(self.expected("a name")),
            "goto" => self.require(Versions::LUA_51_OR_LUAJIT)?,
            name if !name.is_ascii() => self.require(Versions::LUAJIT)?,
            _ => {}
        }
        Ok(self.advance())
    }

    fn name_at(&mut self, span: Span) -> SyntaxId {
        self.tree.name(span, self.source.slice(span))
    }

    /// Passes a name, and adds it.
    fn identifier(&mut self) -> Parsed {
        self.pass_name().map(|span| self.name_at(span))
    }

    /// `None` only once the tree is full.
    fn symbol(&self, name: SyntaxId) -> Option<Symbol> {
        self.tree.built().symbol(name)
    }

    fn span_of(&self, node: SyntaxId) -> Span {
        self.tree.built().span(node)
    }

    /// Passes `closer`, which is spelled `what` and ends the construct begun by the token at `opener`.
    #[inline]
    fn close(&mut self, opener: Span, closer: Token, what: &str) -> Parsed<()> {
        if self.eat(closer) { Ok(()) } else { Err(self.left_open(opener, what)) }
    }

    #[cold]
    fn left_open(&self, opener: Span, what: &str) -> Diagnostic {
        let line = self.source.position(opener.start).line;
        if self.token == Token::Invalid || line == self.source.position(self.span.start).line {
            return self.expected(what);
        }
        let word = self.source.slice(opener);
        self.expected(&format!("{what} to close the `{word}` on line {line}"))
            .with_label(opener, format!("this `{word}` is still open"))
    }

    /// Makes a list of the items from `first` on. An empty one stands at the end of `parent`.
    fn list_from(&mut self, first: usize, parent: Span) -> SyntaxId {
        let span = match self.items[first..] {
            [] => Span { start: parent.end, ..parent },
            [only] => self.span_of(only),
            [first, .., last] => self.span_of(first).to(self.span_of(last)),
        };
        let list = self.tree.list(span, &self.items[first..]);
        self.items.truncate(first);
        list
    }
}
