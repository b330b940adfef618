//! Runs the table of a grammar on a program, and builds its tree.

use semflow_framework::tree::{Syntax, SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span, limits};

use super::lexer::{Lexer, Token};
use super::table::Action;
use super::{Build, Grammar, Production, Symbol, Template};

/// Nesting is known only when it closes. This bounds the memory until then, and leaves room for
/// the longest chain of `else if`.
const TALLEST_STACK: usize = 8 * limits::TREE_HEIGHT;

/// The most things that a syntax error lists.
const MOST_EXPECTED: usize = 8;

/// A symbol that has been read.
#[derive(Clone, Copy)]
struct Entry {
    state: u32,
    span: Span,
    /// Its tree. A keyword has none, and the items of a list have their count.
    value: u32,
    /// How many levels deep it is inside.
    nesting: u16,
    is_bracketed: bool,
}

impl Entry {
    fn node(&self) -> SyntaxId {
        SyntaxId::new(self.value as usize)
    }
}

struct Parser<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    tree: &'a mut TreeBuilder,
    stack: Vec<Entry>,
    /// What the current token has taken off the stack. A wrong token can do that too, and what
    /// else was expected shows only with these put back.
    popped: Vec<Entry>,
    /// The items of the lists being read, innermost last.
    items: Vec<SyntaxId>,
    /// Where the last token that was read ends.
    end: u32,
}

impl Grammar {
    /// Builds the tree of `source`, and gives its root.
    pub fn parse(&self, source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
        let bottom = Entry {
            state: self.table.start,
            span: Span::default(),
            value: 0,
            nesting: 0,
            is_bracketed: false,
        };
        let mut parser = Parser {
            grammar: self,
            source,
            tree,
            stack: vec![bottom],
            popped: Vec::new(),
            items: Vec::new(),
            end: 0,
        };
        let mut lexer = Lexer::new(&self.vocabulary, source);
        loop {
            let (mut token, span) = lexer.next()?;
            if self.contextual.contains(&token) && !parser.accepts(token) {
                token = Token::NAME;
            }
            let mut omissions =
                self.omissions.iter().filter(|omission| omission.1.contains(&token));
            if let Some(&(omitted, _)) =
                omissions.find(|omission| !parser.accepts(token) && parser.accepts(omission.0))
            {
                parser.read(omitted, Span { start: parser.end, end: parser.end })?;
            }
            if let Some(root) = parser.read(token, span)? {
                parser.tree.set_comments(lexer.comments);
                return Ok(root);
            }
        }
    }
}

impl Parser<'_> {
    fn top(&self) -> &Entry {
        &self.stack[self.stack.len() - 1]
    }

    /// Takes one token. After the last, it gives the program.
    fn read(&mut self, token: Token, span: Span) -> Result<Option<SyntaxId>, Diagnostic> {
        let mut untouched = self.stack.len();
        self.popped.clear();
        loop {
            if self.tree.built().size() >= limits::TREE_NODES {
                return Err(limits::too_many_nodes(span));
            } else if self.stack.len() > TALLEST_STACK {
                return Err(limits::too_deep(span));
            }
            match self.grammar.table.actions[self.top().state as usize][token.0] {
                Action::Shift(state) => {
                    let leaf =
                        self.grammar.vocabulary.leaf((token, span), self.source, self.tree)?;
                    let value = leaf.map_or(0, |leaf| leaf.index() as u32);
                    self.stack.push(Entry { state, span, value, nesting: 0, is_bracketed: false });
                    self.end = span.end;
                    return Ok(None);
                }
                Action::Reduce(production) => {
                    let production = &self.grammar.productions[production as usize];
                    let first = untouched.min(self.stack.len() - production.symbols.len());
                    self.popped.extend(self.stack[first..untouched].iter().rev());
                    untouched = first;
                    self.reduce(production)?;
                }
                Action::Accept => return Ok(Some(self.top().node())),
                Action::Error => {
                    self.stack.splice(untouched.., self.popped.drain(..).rev());
                    return Err(Diagnostic::expected(self.source, span, &self.expected()));
                }
            }
        }
    }

    fn reduce(&mut self, production: &Production) -> Result<(), Diagnostic> {
        let first = self.stack.len() - production.symbols.len();
        let written =
            self.stack[first..].iter().map(|entry| entry.span).find(|span| span.start < span.end);
        let lead = written.unwrap_or(Span { start: self.end, end: self.end });
        let span = Span { start: lead.start, end: self.end };
        let (nesting, is_bracketed) = self.nesting(production, &self.stack[first..]);
        if usize::from(nesting) > limits::NESTING {
            return Err(limits::too_deep(lead));
        }
        let value = match &production.build {
            Build::Tree(template) => self.build(template, first, [span, lead], true).index() as u32,
            Build::Item { is_first } => {
                self.items.push(self.top().node());
                if *is_first { 1 } else { self.stack[first].value + 1 }
            }
            Build::List => {
                let start = self.items.len() - self.stack[first].value as usize;
                let list = self.tree.list(span, &self.items[start..]);
                self.items.truncate(start);
                list.index() as u32
            }
        };
        self.stack.truncate(first);
        let state = self.grammar.table.gotos[self.top().state as usize][production.nonterminal];
        self.stack.push(Entry { state, span, value, nesting, is_bracketed });
        Ok(())
    }

    /// The tree of `template`, whose symbols are on the stack from `first`. A part of it that is not
    /// written anywhere stands at the `lead`, which is the first symbol.
    fn build(
        &mut self,
        template: &Template,
        first: usize,
        [whole, lead]: [Span; 2],
        is_root: bool,
    ) -> SyntaxId {
        let mut all = |parts: &[Template]| -> smallvec::SmallVec<[SyntaxId; 4]> {
            parts.iter().map(|part| self.build(part, first, [whole, lead], false)).collect()
        };
        let span = if is_root || is_written(template) { whole } else { lead };
        let built = match template {
            Template::Node(constructor, children) => {
                let children = all(children);
                self.tree.node(*constructor, span, &children)
            }
            Template::List(items) => {
                let items = all(items);
                self.tree.list(span, &items)
            }
            Template::Symbol(position) => self.stack[first + position].node(),
            Template::SameName(position) => {
                let entry = self.stack[first + position];
                let spelling = self.tree.built().name(entry.node()).to_owned();
                self.tree.name(entry.span, &spelling)
            }
            Template::Copy(position) => self.copy(self.stack[first + position].node()),
            Template::Name(spelling) => self.tree.name(span, spelling),
            Template::Literal(constant) => self.tree.literal(span, constant.clone()),
        };
        let is_made_up =
            matches!(template, Template::Node(..) | Template::SameName(_) | Template::Name(_));
        if is_made_up && !is_root { self.tree.sugar(built) } else { built }
    }

    /// A second tree like `node`. What is true of one of the two need not be of their text, so both
    /// count as made up.
    fn copy(&mut self, node: SyntaxId) -> SyntaxId {
        let children = self.tree.built().children(node).to_vec();
        let children: Vec<_> =
            limits::with_stack(|| children.iter().map(|&child| self.copy(child)).collect());
        let (built, span) = (self.tree.built(), self.tree.built().span(node));
        let copy = match built.get(node) {
            Syntax::Construct(id, _) => self.tree.node(id, span, &children),
            Syntax::List(_) => self.tree.list(span, &children),
            Syntax::Literal(constant) => {
                let constant = constant.clone();
                self.tree.literal(span, constant)
            }
            _ => {
                let spelling = built.name(node).to_owned();
                self.tree.name(span, &spelling)
            }
        };
        self.tree.sugar(node);
        self.tree.sugar(copy)
    }

    /// How deep `production` is inside when it has these `entries`, and whether it is in brackets.
    ///
    /// Brackets are a level. So is a child after a keyword that leads its form, or between two
    /// keywords, unless it has brackets of its own or goes on with a chain such as `else if`.
    fn nesting(&self, production: &Production, entries: &[Entry]) -> (u16, bool) {
        let symbols = &production.symbols[..];
        let keyword = |position: usize| match symbols.get(position) {
            Some(&Symbol::Token(token)) if token.is_keyword() => Some(token),
            _ => None,
        };
        if let [only] = entries {
            return (only.nesting, only.is_bracketed && matches!(production.build, Build::Tree(_)));
        }
        let is_sign =
            |token| !self.grammar.vocabulary.spelling(token).starts_with(char::is_alphabetic);
        let is_bracketed = keyword(0).is_some_and(is_sign) && keyword(symbols.len() - 1).is_some();
        let is_chain = |position: usize| {
            position + 1 == symbols.len()
                && (0..position).filter(|&earlier| keyword(earlier).is_none()).count() >= 2
                && production.constructor.is_some()
                && production.constructor
                    == self.tree.built().constructor_id(entries[position].node())
        };
        let depth = |(position, entry): (usize, &Entry)| {
            let is_enclosed = matches!(symbols[position], Symbol::Nonterminal(_))
                && position > 0
                && keyword(position - 1).is_some()
                && keyword(0).or(keyword(position + 1)).is_some();
            let is_level =
                is_enclosed && (is_bracketed || !(entry.is_bracketed || is_chain(position)));
            entry.nesting + u16::from(is_level)
        };
        (entries.iter().enumerate().map(depth).max().unwrap_or(0), is_bracketed)
    }

    /// Whether `token` can come next.
    fn accepts(&self, token: Token) -> bool {
        let (table, mut kept, mut pushed) = (&self.grammar.table, self.stack.len(), Vec::new());
        let state = |kept: usize, pushed: &[u32]| {
            pushed.last().copied().unwrap_or(self.stack[kept - 1].state) as usize
        };
        // Precedence can make a grammar reduce for ever, and then no token comes next.
        for _ in 0..(self.stack.len() + 1) * self.grammar.productions.len() {
            let Action::Reduce(production) = table.actions[state(kept, &pushed)][token.0] else {
                return table.actions[state(kept, &pushed)][token.0] != Action::Error;
            };
            let Production { nonterminal, symbols, .. } =
                &self.grammar.productions[production as usize];
            kept -= symbols.len().saturating_sub(pushed.len());
            pushed.truncate(pushed.len().saturating_sub(symbols.len()));
            pushed.push(table.gotos[state(kept, &pushed)][*nonterminal]);
        }
        false
    }

    /// What can come next, in words.
    fn expected(&self) -> String {
        let Grammar { vocabulary, sorts, .. } = self.grammar;
        // The end of the file, which is token 0, is named last.
        let all = (1..vocabulary.len()).chain([0]).map(Token);
        let (mut tokens, mut words): (Vec<_>, _) =
            (all.filter(|&token| self.accepts(token)).collect(), Vec::new());
        let mut sorts: Vec<_> = sorts.iter().filter(|sort| sort.1.len() > 2).collect();
        sorts.sort_by_key(|sort| std::cmp::Reverse(sort.1.len()));
        for (description, firsts) in sorts {
            if firsts.iter().all(|first| tokens.contains(first)) {
                tokens.retain(|token| !firsts.contains(token));
                words.push(description.clone());
            }
        }
        // An operator can follow nearly anything, so what closes or separates is more likely meant.
        let goes_on = |token: &Token| {
            let is_operator = |production: &Production| {
                production.constructor.is_some()
                    && production.symbols.starts_with(&[
                        Symbol::Nonterminal(production.nonterminal),
                        Symbol::Token(*token),
                    ])
            };
            self.grammar.productions.iter().any(is_operator)
        };
        let (operators, others): (Vec<_>, Vec<_>) = tokens.into_iter().partition(goes_on);
        words.extend(others.into_iter().map(|token| vocabulary.describe(token)));
        match operators[..] {
            [] => {}
            [only] => words.push(vocabulary.describe(only)),
            _ => words.push("an operator".to_owned()),
        }
        if words.len() > MOST_EXPECTED {
            let more = words.split_off(MOST_EXPECTED - 1).len();
            words.push(format!("one of {more} more"));
        }
        match words.pop() {
            Some(last) if words.is_empty() => last,
            Some(last) => format!("{} or {last}", words.join(", ")),
            None => "nothing more".to_owned(),
        }
    }
}

/// Whether `template` holds something that the program spells out.
fn is_written(template: &Template) -> bool {
    match template {
        Template::Symbol(_) | Template::SameName(_) | Template::Copy(_) => true,
        Template::Node(_, parts) | Template::List(parts) => parts.iter().any(is_written),
        Template::Name(_) | Template::Literal(_) => false,
    }
}
