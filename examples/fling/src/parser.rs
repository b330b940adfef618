//! The concrete syntax of Fling, which is a corner of JavaScript's.

use logos::Logos;
use semflow::tree::{SyntaxId, TreeBuilder};
use semflow::{Constant, Diagnostic, Source, Span, limits};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r#""[^"\n]*""#)]
    Text,
    #[regex(r"[-+/<=!(){},:;]|==|\+=|&&|\|\|")]
    Symbol,
}

const KEYWORDS: [&str; 19] = [
    "break", "case", "catch", "continue", "default", "do", "else", "false", "finally", "function",
    "if", "let", "null", "return", "switch", "throw", "true", "try", "while",
];

/// From the loosest to the tightest.
const OPERATORS: [&[(&str, &str)]; 5] = [
    &[("||", "Or")],
    &[("&&", "And")],
    &[("==", "Equal"), ("<", "Less")],
    &[("+", "Add"), ("-", "Subtract")],
    &[("/", "Divide")],
];

type Parsed<T = SyntaxId> = Result<T, Diagnostic>;

pub fn parse(source: &Source, tree: &mut TreeBuilder) -> Parsed {
    let tokens =
        Token::lexer(source.text()).spanned().map(|(token, range)| (token.ok(), range.into()));
    let end = source.text().trim_end().len();
    let tokens = tokens.chain([(None, (end..end).into()); 2]).collect();
    let mut parser = Parser { source, tree, tokens, next: 0, depth: 0 };
    let start = parser.span();
    let body = parser.statements(start, &[""])?;
    Ok(parser.node("Program", start, &[body]))
}

struct Parser<'a> {
    source: &'a Source,
    tree: &'a mut TreeBuilder,
    tokens: Vec<(Option<Token>, Span)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A block of the statements before the first of `ends`.
    fn statements(&mut self, start: Span, ends: &[&str]) -> Parsed {
        let mut items = Vec::new();
        while !ends.contains(&self.text()) {
            items.push(if self.text() == "function" {
                self.nested(Self::function)
            } else {
                self.nested(|p| p.statement(None))
            }?);
        }
        let list = self.tree.list(start, &items);
        Ok(self.node("Block", start, &[list]))
    }

    fn block(&mut self) -> Parsed {
        let start = self.expect("{")?;
        let block = self.statements(start, &["}"])?;
        self.expect("}").map(|_| block)
    }

    fn empty_block(&mut self) -> SyntaxId {
        let end = self.tokens[self.next - 1].1;
        let list = self.tree.list(end, &[]);
        self.tree.node("Block", end, &[list])
    }

    fn function(&mut self) -> Parsed {
        let start = self.expect("function")?;
        let (name, parameters, body) = (self.name()?, self.arguments(Self::name)?, self.block()?);
        let code = self.node("Function", start, &[parameters, body]);
        Ok(self.node("Define", start, &[name, code]))
    }

    /// `label` is the one that stands just before it, which a loop answers to.
    fn statement(&mut self, label: Option<Span>) -> Parsed {
        let (start, keyword) = (self.span(), self.text());
        if keyword == "{" {
            return self.block();
        }
        let is_labelled = self.source.slice(self.tokens[self.next + 1].1) == ":";
        let (constructor, children) = match keyword {
            "try" => return self.try_statement(),
            "if" => {
                let (_, test, then) = (self.advance(), self.condition()?, self.block()?);
                let otherwise = match self.eat("else") {
                    true if self.text() == "if" => self.nested(|p| p.statement(None))?,
                    true => self.block()?,
                    false => self.empty_block(),
                };
                ("If", vec![test, then, otherwise])
            }
            "while" => ("While", vec![self.loop_label(label), self.condition()?, self.block()?]),
            "do" => {
                let (label, body, _) =
                    (self.loop_label(label), self.block()?, self.expect("while")?);
                let test = self.condition()?;
                self.eat(";");
                ("DoWhile", vec![label, body, test])
            }
            "switch" => {
                self.advance();
                ("Switch", vec![self.condition()?, self.clauses()?])
            }
            _ if is_labelled => {
                let (name, _) = (self.name()?, self.advance());
                let body = if matches!(self.text(), "while" | "do") {
                    self.statement(Some(start))?
                } else {
                    self.block()?
                };
                ("Labelled", vec![name, body])
            }
            _ => {
                let simple = self.simple_statement()?;
                self.end()?;
                simple
            }
        };
        Ok(self.node(constructor, start, &children))
    }

    fn simple_statement(&mut self) -> Parsed<(&'static str, Vec<SyntaxId>)> {
        let start = self.span();
        Ok(if self.eat("let") {
            let name = self.name()?;
            if self.eat("=") {
                ("Let", vec![name, self.expression()?])
            } else {
                ("Declare", vec![name])
            }
        } else if self.eat("break") {
            if self.is_at_end() { ("Break", vec![]) } else { ("BreakTo", vec![self.name()?]) }
        } else if self.eat("continue") {
            if self.is_at_end() { ("Continue", vec![]) } else { ("ContinueTo", vec![self.name()?]) }
        } else if self.eat("return") {
            (
                "Return",
                vec![if self.is_at_end() {
                    self.constant(start, Constant::Nil)
                } else {
                    self.expression()?
                }],
            )
        } else if self.eat("throw") {
            ("Throw", vec![self.expression()?])
        } else {
            ("Evaluate", vec![self.expression()?])
        })
    }

    fn try_statement(&mut self) -> Parsed {
        let (start, mut body) = (self.advance(), self.block()?);
        let keyword = self.span();
        if self.eat("catch") {
            let name = if self.eat("(") {
                (self.name()?, self.expect(")")?).0
            } else {
                self.tree.name(keyword, "")
            };
            let handler = self.block()?;
            body = self.node("Catch", start, &[body, name, handler]);
        } else if self.text() != "finally" {
            return Err(self.expected("`catch` or `finally`"));
        }
        if self.eat("finally") {
            let cleanup = self.block()?;
            body = self.node("Finally", start, &[body, cleanup]);
        }
        Ok(body)
    }

    fn clauses(&mut self) -> Parsed {
        let (open, mut clauses) = (self.expect("{")?, Vec::new());
        while !self.eat("}") {
            let start = self.span();
            let test = if self.eat("default") {
                None
            } else {
                Some(self.expect("case").and_then(|_| self.expression())?)
            };
            let body = self
                .expect(":")
                .and_then(|colon| self.statements(colon, &["case", "default", "}"]))?;
            clauses.push(match test {
                Some(test) => self.node("Case", start, &[test, body]),
                None => self.node("Default", start, &[body]),
            });
        }
        Ok(self.tree.list(self.since(open), &clauses))
    }

    /// Passes the keyword of a loop. A loop with no label gets one that no jump can spell.
    fn loop_label(&mut self, label: Option<Span>) -> SyntaxId {
        let keyword = self.advance();
        self.tree.name(label.unwrap_or(keyword), label.map_or("", |label| self.source.slice(label)))
    }

    fn condition(&mut self) -> Parsed {
        let (_, test, _) = (self.expect("(")?, self.expression()?, self.expect(")")?);
        Ok(test)
    }

    fn expression(&mut self) -> Parsed {
        let start = self.span();
        let constructor = match self.source.slice(self.tokens[self.next + 1].1) {
            "=" => "Assign",
            "+=" => "Increase",
            _ => return self.nested(|p| p.operators(0)),
        };
        let (name, _, value) = (self.name()?, self.advance(), self.nested(Self::expression)?);
        Ok(self.node(constructor, start, &[name, value]))
    }

    fn operators(&mut self, level: usize) -> Parsed {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let (start, mut left) = (self.span(), self.operators(level + 1)?);
        while let Some((_, constructor)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            let right = self.operators(level + 1)?;
            left = self.node(constructor, start, &[left, right]);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed {
        let (start, text) = (self.span(), self.text());
        let value = match (self.tokens[self.next].0, text) {
            (_, "(") => return self.condition(),
            (_, "!") => {
                let (_, operand) = (self.advance(), self.nested(Self::operand)?);
                return Ok(self.node("Not", start, &[operand]));
            }
            (_, "true" | "false") => Constant::Bool(text == "true"),
            (_, "null") => Constant::Nil,
            (Some(Token::Integer), _) => {
                Constant::Int(text.parse().map_err(|_| self.expected("an integer of 64 bits"))?)
            }
            (Some(Token::Text), _) => Constant::text(text.trim_matches('"')),
            (Some(Token::Word), _) => return self.variable_and_calls(),
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        Ok(self.constant(start, value))
    }

    fn variable_and_calls(&mut self) -> Parsed {
        let (start, name) = (self.span(), self.name()?);
        let mut value = self.node("Var", start, &[name]);
        while self.text() == "(" {
            let args = self.arguments(Self::expression)?;
            value = self.node("Call", start, &[value, args]);
        }
        Ok(value)
    }

    fn arguments(&mut self, item: fn(&mut Self) -> Parsed) -> Parsed {
        let (start, mut items) = (self.expect("(")?, Vec::new());
        while !self.eat(")") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(self.tree.list(self.since(start), &items))
    }

    fn name(&mut self) -> Parsed {
        let text = self.text();
        if self.tokens[self.next].0 != Some(Token::Word) || KEYWORDS.contains(&text) {
            return Err(self.expected("a name"));
        }
        let span = self.advance();
        Ok(self.tree.name(span, text))
    }

    fn constant(&mut self, span: Span, value: Constant) -> SyntaxId {
        let literal = self.tree.literal(span, value);
        self.tree.node("Constant", span, &[literal])
    }

    /// Adds a construct that began at `start` and has just ended.
    fn node(&mut self, constructor: &str, start: Span, children: &[SyntaxId]) -> SyntaxId {
        self.tree.node(constructor, self.since(start), children)
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.depth += 1;
        let parsed = if self.depth > limits::NESTING {
            Err(limits::too_deep(self.span()))
        } else {
            limits::with_stack(|| parse(self))
        };
        self.depth -= 1;
        parsed
    }

    /// The `;` after a statement may be left out before a `}` and at the end of the file.
    fn end(&mut self) -> Parsed<()> {
        if self.eat(";") || self.is_at_end() { Ok(()) } else { Err(self.expected("`;`")) }
    }

    fn is_at_end(&self) -> bool {
        matches!(self.text(), ";" | "}" | "")
    }

    fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].1)
    }

    fn text(&self) -> &'a str {
        self.source.slice(self.span())
    }

    fn advance(&mut self) -> Span {
        self.next += 1;
        self.tokens[self.next - 1].1
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.text() == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<Span> {
        if self.text() == text {
            Ok(self.advance())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::expected(self.source, self.span(), what)
    }
}
