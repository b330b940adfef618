//! Parses the declarations of concrete syntax.

use semflow_framework::{Diagnostic, Span};

use super::{DEEPEST_TERM, Parsed, Parser, Token};
use crate::sem::{
    Associativity, Child, CommentDeclaration, ConstructorDeclaration, Form, FormKind, Grammar,
    Keyword, Part, Term, TermKind, TokenDeclaration, Word,
};

impl<'a> Parser<'a> {
    /// What follows `keyword`.
    pub(super) fn grammar(&mut self, grammar: &mut Grammar<'a>, keyword: &str) -> Parsed<()> {
        match keyword {
            "precedence" => grammar.levels.extend(self.separated(",", Self::level)?),
            "comment" => {
                let open = self.keyword()?.text;
                let close = (self.peek() == Token::Text).then(|| self.keyword()).transpose()?;
                let nests = close.is_some() && self.eat("nested");
                let close = close.map(|close| close.text);
                grammar.comments.push(CommentDeclaration { open, close, nests });
            }
            "token" => grammar.tokens.push(self.token()?),
            "contextual" => grammar.contextual.extend(self.separated(",", Self::keyword)?),
            "ignore-case" => {
                let kinds = self.separated(",", |p| match p.word().text {
                    "keywords" | "names" => Ok(p.advance().text),
                    _ => Err(p.expected("`keywords` or `names`")),
                })?;
                grammar.keywords_ignore_case |= kinds.contains(&"keywords");
                grammar.names_ignore_case |= kinds.contains(&"names");
            }
            "letters" => grammar.letters += &self.keyword()?.text,
            "omit" => {
                let omitted = self.keyword()?;
                self.expect("before")?;
                grammar.omissions.push((omitted, self.separated(",", Self::keyword)?));
            }
            _ => {
                let (span, parts) = self.braces()?;
                self.expect("=")?;
                let kind = if keyword == "program" { FormKind::Program } else { FormKind::Syntax };
                let (tree, defaults) = (self.term()?, self.defaults()?);
                grammar.forms.push(Form { span, kind, parts, tree, defaults });
            }
        }
        Ok(())
    }

    /// The forms that stand beside `constructor`. Each builds it from the children of those names.
    pub(super) fn forms_of(
        &mut self,
        constructor: &ConstructorDeclaration<'a>,
        forms: &mut Vec<Form<'a>>,
    ) -> Parsed<()> {
        while self.word().text == "{" {
            let (span, parts) = self.braces()?;
            let variable =
                |name: Word<'a>| Term { kind: TermKind::Variable(name.text), span: name.span };
            let children = constructor.fields.iter().map(|field| variable(field.name)).collect();
            let tree = Term {
                kind: TermKind::Construct(constructor.name, children),
                span: constructor.name.span,
            };
            forms.push(Form { span, kind: FormKind::Own, parts, tree, defaults: self.defaults()? });
        }
        Ok(())
    }

    fn token(&mut self) -> Parsed<TokenDeclaration<'a>> {
        let kind = self.require(Token::Lower, "`name`, `integer`, `float` or `string`")?;
        let pattern = self.require(Token::Pattern, "a regular expression between backquotes")?;
        let (mut base, mut escapes) = (10, Vec::new());
        if kind.text == "integer" && self.eat("base") {
            let given = self.word().text.parse().ok().filter(|base| (2..=36).contains(base));
            base = given.ok_or_else(|| self.expected("a base from 2 to 36"))?;
            self.advance();
        } else if kind.text == "string" && self.eat("escape") {
            escapes = self.separated(",", |p| {
                let written = p.keyword()?.text;
                p.expect("=")?;
                Ok((written, p.text("what it stands for, in quotes")?))
            })?;
        }
        Ok(TokenDeclaration { kind, pattern, base, escapes })
    }

    fn defaults(&mut self) -> Parsed<Vec<(Word<'a>, Term<'a>)>> {
        if !self.eat("default") {
            return Ok(Vec::new());
        }
        self.separated(",", |p| {
            let child = p.child()?;
            p.expect("=")?;
            Ok((child, p.term()?))
        })
    }

    fn braces(&mut self) -> Parsed<(Span, Vec<Part<'a>>)> {
        let open = self.word().span;
        self.expect("{")?;
        let (parts, close) = (self.parts()?, self.word().span);
        self.expect("}")?;
        Ok((open.to(close), parts))
    }

    fn parts(&mut self) -> Parsed<Vec<Part<'a>>> {
        let mut parts = Vec::new();
        while !matches!(self.word().text, "}" | "]" | ")" | "|") {
            self.limit(parts.len())?;
            parts.push(match (self.peek(), self.word().text) {
                (Token::Text, _) => {
                    let keyword = Part::Keyword(self.keyword()?);
                    if self.eat("?") {
                        Part::Choice(vec![Vec::new(), vec![keyword]])
                    } else {
                        keyword
                    }
                }
                (_, "(" | "[") => self.choice()?,
                _ => Part::Child(self.written_child()?),
            });
        }
        Ok(parts)
    }

    fn choice(&mut self) -> Parsed<Part<'a>> {
        let open = self.advance();
        if self.depth >= DEEPEST_TERM {
            let message = format!("this is nested deeper than the limit of {DEEPEST_TERM} levels");
            return Err(Diagnostic::at(open.span, message));
        }
        self.depth += 1;
        let mut alternatives = self.separated("|", Self::parts)?;
        self.depth -= 1;
        if open.text == "[" {
            alternatives.insert(0, Vec::new());
        }
        self.expect(if open.text == "[" { "]" } else { ")" })?;
        Ok(Part::Choice(alternatives))
    }

    fn written_child(&mut self) -> Parsed<Child<'a>> {
        let name = self.require(Token::Lower, "a keyword in double quotes, a child or `}`")?;
        let only = self.eat(":").then(|| {
            let case = if self.peek() == Token::Lower { Token::Lower } else { Token::Upper };
            self.require(case, "a constructor, a sort, `integer`, `float` or `string`")
        });
        let (only, needs_item) = (only.transpose()?, self.eat("+"));
        let separator = self.eat("/").then(|| self.keyword()).transpose()?;
        let may_trail = separator.is_some() && self.eat("?");
        Ok(Child { name, only, needs_item, separator, may_trail })
    }

    fn level(&mut self) -> Parsed<(Associativity, Vec<Word<'a>>)> {
        let associativity = match self.word().text {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            "none" => Associativity::Neither,
            _ => return Err(self.expected("`left`, `right` or `none`")),
        };
        self.advance();
        let mut constructors = vec![self.require(Token::Upper, "a constructor, such as `Add`")?];
        while self.peek() == Token::Upper {
            constructors.push(self.advance());
        }
        Ok((associativity, constructors))
    }

    fn keyword(&mut self) -> Parsed<Keyword> {
        let (span, text) = (self.word().span, self.text("a keyword in double quotes")?);
        if text.is_empty() || text.contains(char::is_whitespace) {
            let error = Diagnostic::at(span, "a keyword cannot be empty or hold white space");
            return Err(error.with_help("give each word its own quotes, as in `\"end\" \"if\"`"));
        }
        Ok(Keyword { text, span })
    }
}
