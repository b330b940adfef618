//! Parses the declarations of concrete syntax.

use semflow_framework::{Diagnostic, Span};

use super::{Parsed, Parser, Token};
use crate::sem::{
    Associativity, Child, ConstructorDeclaration, Form, Grammar, Keyword, Part, Term, TermKind,
    Word,
};

impl<'a> Parser<'a> {
    /// What follows `keyword`.
    pub(super) fn grammar(&mut self, grammar: &mut Grammar<'a>, keyword: &str) -> Parsed<()> {
        match keyword {
            "precedence" => grammar.levels.extend(self.separated(",", Self::level)?),
            "comment" => {
                let open = self.keyword()?;
                let close = (self.peek() == Token::Text).then(|| self.keyword()).transpose()?;
                grammar.comments.push((open, close));
            }
            "letters" => grammar.letters += &self.keyword()?.text,
            "omit" => {
                let omitted = self.keyword()?;
                self.expect("before")?;
                grammar.omissions.push((omitted, self.separated(",", Self::keyword)?));
            }
            _ => {
                let (span, parts) = self.parts()?;
                self.expect("=")?;
                grammar.forms.push(Form {
                    span,
                    is_program: keyword == "program",
                    parts,
                    tree: self.term()?,
                });
            }
        }
        Ok(())
    }

    /// The forms that stand beside `constructor`. Each builds it from the children of those names.
    pub(super) fn forms_of(
        &mut self,
        constructor: &ConstructorDeclaration<'a>,
        grammar: &mut Grammar<'a>,
    ) -> Parsed<()> {
        while self.word().text == "{" {
            let (span, parts) = self.parts()?;
            let variable =
                |name: Word<'a>| Term { kind: TermKind::Variable(name.text), span: name.span };
            let children = constructor.fields.iter().map(|field| variable(field.name)).collect();
            let tree = Term {
                kind: TermKind::Construct(constructor.name, children),
                span: constructor.name.span,
            };
            grammar.forms.push(Form { span, is_program: false, parts, tree });
        }
        Ok(())
    }

    fn parts(&mut self) -> Parsed<(Span, Vec<Part<'a>>)> {
        let (open, mut parts) = (self.word().span, Vec::new());
        self.expect("{")?;
        while self.word().text != "}" {
            self.limit(parts.len())?;
            parts.push(match self.peek() {
                Token::Text => {
                    Part::Keyword { keyword: self.keyword()?, is_optional: self.eat("?") }
                }
                _ => Part::Child(self.written_child()?),
            });
        }
        Ok((open.to(self.advance().span), parts))
    }

    fn written_child(&mut self) -> Parsed<Child<'a>> {
        let name = self.require(Token::Lower, "a keyword in double quotes, a child or `}`")?;
        let only = self.eat(":").then(|| {
            let case = if self.peek() == Token::Lower { Token::Lower } else { Token::Upper };
            self.require(case, "a constructor, a sort, `integer` or `string`")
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
