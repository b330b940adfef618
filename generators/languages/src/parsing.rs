//! What our recursive-descent parsers share: a cursor over tokens, and the reading of literals.

use logos::{Lexer, Logos};
pub(crate) use semflow_derive::wrapping_integer;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Constant, Diagnostic, Source, Span, limits};

pub(crate) type Parsed<T = SyntaxId> = Result<T, Diagnostic>;

pub(crate) trait Token: for<'s> Logos<'s, Source = str, Extras = ()> + Copy + Eq {
    const END: Self;
    /// Text that is no token.
    const INVALID: Self;
    const NAME: Self;

    /// What to say of the invalid token `text`, if it is one that was begun and never closed.
    fn unclosed(text: &str) -> Option<&'static str> {
        match text.as_bytes() {
            [b'"', ..] => Some(UNCLOSED_STRING),
            [b'/', b'*', ..] => Some(UNCLOSED_COMMENT),
            _ => None,
        }
    }
}

pub(crate) const UNCLOSED_STRING: &str = "this string is not closed on its line";
pub(crate) const UNCLOSED_COMMENT: &str = "this comment is not closed";

/// `S` is whatever else a language's parser keeps track of.
pub(crate) struct Parser<'a, T: Token, S = ()> {
    pub source: &'a Source,
    lexer: Lexer<'a, T>,
    pub tree: &'a mut TreeBuilder,
    /// The next token, and where it stands.
    pub token: T,
    pub span: Span,
    previous_end: u32,
    depth: usize,
    /// The items of the lists being parsed, innermost last.
    pub items: Vec<SyntaxId>,
    #[cfg_attr(not(feature = "lua"), expect(dead_code))]
    pub state: S,
}

impl<'a, T: Token, S: Default> Parser<'a, T, S> {
    pub fn new(source: &'a Source, tree: &'a mut TreeBuilder) -> Self {
        Self::starting_at(0, source, tree)
    }

    /// A parser that ignores the text before `offset`.
    pub fn starting_at(offset: usize, source: &'a Source, tree: &'a mut TreeBuilder) -> Self {
        let (mut lexer, span) = (T::lexer(source.text()), Span::from(offset..offset));
        lexer.bump(offset);
        let mut parser = Parser {
            source,
            lexer,
            tree,
            token: T::END,
            span,
            previous_end: 0,
            depth: 0,
            items: Vec::new(),
            state: S::default(),
        };
        parser.advance();
        parser
    }

    /// Moves past the next token, and gives where it stood.
    #[inline]
    pub fn advance(&mut self) -> Span {
        let passed = self.span;
        self.previous_end = passed.end;
        (self.token, self.span) = match self.lexer.next() {
            Some(token) => (token.unwrap_or(T::INVALID), self.lexer.span().into()),
            None => (T::END, Span { start: passed.end, end: passed.end }),
        };
        // No rule takes this token, so parsing ends here, and `expected` gives the reason.
        if self.is_full() {
            self.token = T::INVALID;
        }
        passed
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.tree.built().size() >= limits::TREE_NODES
    }

    /// The tokens after the next.
    #[cfg(feature = "lua")]
    pub fn ahead(&self) -> impl Iterator<Item = T> {
        self.lexer.clone().map(|token| token.unwrap_or(T::INVALID))
    }

    #[inline]
    pub fn eat(&mut self, token: T) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, token: T, what: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The text of the next token.
    pub fn text(&self) -> &'a str {
        self.source.slice(self.span)
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Diagnostic {
        match T::unclosed(self.text()) {
            _ if self.is_full() => limits::too_many_nodes(self.span),
            Some(message) if self.token == T::INVALID => Diagnostic::at(self.span, message),
            _ => Diagnostic::expected(self.source, self.span, what),
        }
    }

    /// Parses one level of nesting deeper.
    #[inline]
    pub fn nested<R>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<R>) -> Parsed<R> {
        if self.depth == limits::NESTING {
            return Err(limits::too_deep(self.span));
        }
        self.depth += 1;
        let parsed = limits::with_stack(|| parse(self));
        self.depth -= 1;
        parsed
    }

    /// From `start` to the end of the last token that was passed.
    #[inline]
    pub fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous_end.max(start.start) }
    }

    /// Adds a construct that began at `start` and has just ended.
    #[inline]
    pub fn node(
        &mut self,
        constructor: ConstructorId,
        start: Span,
        children: &[SyntaxId],
    ) -> SyntaxId {
        self.tree.node(constructor, self.since(start), children)
    }

    pub fn name(&mut self, what: &str) -> Parsed {
        if self.token != T::NAME {
            return Err(self.expected(what));
        }
        let name = self.tree.name(self.span, self.text());
        self.advance();
        Ok(name)
    }

    /// Passes the next token, which denotes `value`, and adds `constructor(value)`.
    pub fn literal(&mut self, constructor: ConstructorId, value: impl Into<Constant>) -> SyntaxId {
        let span = self.advance();
        let literal = self.tree.literal(span, value);
        self.tree.node(constructor, span, &[literal])
    }

    /// Adds the list of all that `next` gives before its first `None`.
    #[inline]
    pub fn list(&mut self, mut next: impl FnMut(&mut Self) -> Parsed<Option<SyntaxId>>) -> Parsed {
        let (start, first) = (self.span, self.items.len());
        while let Some(item) = next(self)? {
            self.items.push(item);
        }
        let list = self.tree.list(self.since(start), &self.items[first..]);
        self.items.truncate(first);
        Ok(list)
    }

    /// Adds a list of items with `separator` between them, and passes the `close` after it.
    /// `what` names those two tokens.
    pub fn separated(
        &mut self,
        [separator, close]: [T; 2],
        what: &str,
        mut item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed {
        let mut is_first = true;
        let list = self.list(|p| {
            let has_more =
                if std::mem::take(&mut is_first) { p.token != close } else { p.eat(separator) };
            has_more.then(|| item(p)).transpose()
        })?;
        self.expect(close, what)?;
        Ok(list)
    }

    /// The string that the next token denotes, with the escapes `\"`, `\\`, `\n` and `\t`.
    pub fn simple_string(&self) -> Parsed<Constant> {
        self.string(|rest| match rest.first()? {
            b'n' => Some((Some(b'\n'), 1)),
            b't' => Some((Some(b'\t'), 1)),
            &byte @ (b'"' | b'\\') => Some((Some(byte), 1)),
            _ => None,
        })
    }

    /// The string that the next token denotes. `escape` is given what follows a backslash, and
    /// answers with the byte that it means, if any, and its length.
    pub fn string(
        &self,
        escape: impl Fn(&[u8]) -> Option<(Option<u8>, usize)>,
    ) -> Parsed<Constant> {
        let quoted = self.text().as_bytes();
        let (mut rest, mut bytes) = (&quoted[1..quoted.len() - 1], Vec::new());
        while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
            let start = self.span.end - 1 - (rest.len() - backslash) as u32;
            let unknown = || {
                Diagnostic::at(
                    Span { start, end: start + 1 },
                    "expected an escape that the language knows",
                )
            };
            let (byte, length) = escape(&rest[backslash + 1..]).ok_or_else(unknown)?;
            bytes.extend(rest[..backslash].iter().chain(&byte));
            rest = &rest[backslash + 1 + length..];
        }
        bytes.extend(rest);
        Ok(Constant::text(bytes))
    }
}

/// `value` wrapped to 32 bits.
pub(crate) fn int32(value: i64) -> Constant {
    Constant::Int(i64::from(value as i32))
}
