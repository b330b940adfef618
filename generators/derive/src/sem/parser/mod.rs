//! Parses a `.sem` file. After a mistake it goes on at the next declaration.

mod grammar;
mod requirements;
mod scopes;

use logos::Logos;
use semflow_framework::{Constant, Diagnostic, Source, Span};

use super::lexer::Token;
use super::*;

#[rustfmt::skip]
const DECLARATIONS: [&str; 34] = [
    "sort", "statement", "value", "exit", "primitive", "evaluate", "rule", "otherwise", "integers", "falsy", "nil",
    "true", "false", "negation", "display",
    "scope", "function", "parameter", "define", "bind", "hoist", "global", "globals", "builtins", "require",
    "program", "syntax", "precedence", "comment", "letters", "omit", "token", "ignore-case", "contextual",
];

/// Every later stage recurses over terms and premises, and these bounds keep that safe.
const DEEPEST_TERM: usize = 100;
const LONGEST_LIST: usize = 100;

type Parsed<T> = Result<T, Diagnostic>;

pub(crate) fn parse(source: &Source) -> Result<File<'_>, Vec<Diagnostic>> {
    let text = source.text();
    let tokens = Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.unwrap_or(Token::Invalid), range.into()));
    let end = text.trim_end().len();
    let tokens = tokens.chain([(Token::End, (end..end).into())]).collect();
    let mut parser = Parser { source, tokens, next: 0, depth: 0 };
    let (mut file, mut errors) = (File::default(), Vec::new());
    while parser.peek() != Token::End {
        let start = parser.next;
        if let Err(error) = parser.declaration(&mut file) {
            errors.push(error);
            parser.recover(start);
        } else {
            file.declarations.push(parser.tokens[start].1.to(parser.tokens[parser.next - 1].1));
        }
    }
    match errors.first() {
        None => Ok(file),
        Some(first) if text.contains('\0') => Err(vec![source.blame_binary(first.clone())]),
        Some(_) => Err(errors),
    }
}

struct Parser<'a> {
    source: &'a Source,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn declaration(&mut self, file: &mut File<'a>) -> Parsed<()> {
        if !DECLARATIONS.contains(&self.word().text) {
            return Err(self.expected("a declaration, such as `sort`, `primitive` or `rule`"));
        }
        match self.advance().text {
            "integers" if self.eat("none") => file.lacks_integers = true,
            "integers" => {
                let bits = self.require(Token::Integer, "the number of bits, or `none`")?;
                file.integer_bits = Some((bits.text.parse().unwrap_or(0), bits.span));
            }
            "falsy" => file.falsy = Some(self.separated(",", Self::constant)?),
            "nil" => file.nil_name = Some(self.spelling("nil")?),
            truth @ ("true" | "false") => {
                file.boolean_names.push((truth == "true", self.spelling(truth)?))
            }
            "negation" => file
                .negations
                .extend(self.separated(",", |p| p.require(Token::Upper, "a constructor"))?),
            "statement" => {
                self.expect("sort")?;
                self.sort(file, true)?;
            }
            "sort" => self.sort(file, false)?,
            "value" => file.values.push(self.constructor(Token::Upper, "a name with a capital")?),
            "exit" => file.exits.push(self.constructor(Token::Lower, "a name in lower case")?),
            "primitive" => file.primitives.push(self.primitive()?),
            "evaluate" => file.behaviour.extend(self.separated(",", |p| {
                let name = p.require(Token::Upper, "a constructor")?;
                p.expect("(")?;
                Ok(Behaviour::Evaluate(
                    name,
                    p.until(")", |p| p.require(Token::Lower, "the name of a child"))?,
                ))
            })?),
            "otherwise" => {
                self.expect("rule")?;
                file.behaviour.push(Behaviour::Rule(self.rule(true)?));
            }
            "rule" => file.behaviour.push(Behaviour::Rule(self.rule(false)?)),
            "scope" => self.scopes(file, ScopeKind::Scope)?,
            "function" => self.scopes(file, ScopeKind::Function)?,
            "parameter" => self.scopes(file, ScopeKind::Parameter)?,
            "define" => self.scopes(file, ScopeKind::Define)?,
            "bind" => self.scopes(file, ScopeKind::Bind)?,
            "hoist" => self.scopes(file, ScopeKind::Hoist)?,
            "global" => self.scopes(file, ScopeKind::Global)?,
            "globals" => self.scopes(file, ScopeKind::Globals)?,
            "require" => file.requirements.push(self.requirement()?),
            "display" => file.displays.extend(self.separated(",", |p| {
                let kind = p.require(Token::Lower, "a kind of value, such as `function`")?;
                p.expect("=")?;
                Ok((kind, p.text("a text in quotes")?))
            })?),
            "builtins" => file
                .builtins
                .extend(self.separated(",", |p| p.require(Token::Lower, "a primitive"))?),
            keyword => self.grammar(&mut file.grammar, keyword)?,
        }
        Ok(())
    }

    /// The `= None` of `nil = None`.
    fn spelling(&mut self, constant: &str) -> Parsed<&'a str> {
        self.expect("=")?;
        let case = if self.peek() == Token::Upper { Token::Upper } else { Token::Lower };
        Ok(self.require(case, &format!("the language's word for {constant}"))?.text)
    }

    fn sort(&mut self, file: &mut File<'a>, is_statement: bool) -> Parsed<()> {
        let name = self.require(Token::Upper, "the name of the sort, with a capital")?;
        let description =
            (self.peek() == Token::Text).then(|| self.text("a string")).transpose()?;
        self.expect("=")?;
        self.eat("|");
        let mut constructors = Vec::new();
        while constructors.is_empty() || self.eat("|") {
            let modifier = matches!(self.word().text, "group" | "internal").then(|| self.advance());
            let constructor = self.constructor(Token::Upper, "a constructor, with a capital")?;
            let forms = match modifier {
                Some(Word { text: "internal", .. }) => &mut file.grammar.internal_forms,
                _ => &mut file.grammar.forms,
            };
            self.forms_of(&constructor, forms)?;
            constructors.push(ConstructorDeclaration { modifier, ..constructor });
        }
        file.sorts.push(SortDeclaration { name, is_statement, description, constructors });
        Ok(())
    }

    fn constructor(&mut self, case: Token, what: &str) -> Parsed<ConstructorDeclaration<'a>> {
        let name = self.require(case, what)?;
        let fields = if self.eat("(") { self.until(")", Self::field)? } else { Vec::new() };
        Ok(ConstructorDeclaration { modifier: None, name, fields })
    }

    fn field(&mut self) -> Parsed<Field<'a>> {
        let name = self.require(Token::Lower, "the name of a child, in lower case")?;
        if !self.eat(":") {
            return Ok(Field { name, type_name: None, is_list: false });
        }
        let is_list = self.eat("[");
        let type_name = Some(self.require(Token::Upper, "a sort, `Name`, `Label` or `Literal`")?);
        if is_list {
            self.expect("]")?;
        }
        Ok(Field { name, type_name, is_list })
    }

    fn primitive(&mut self) -> Parsed<PrimitiveDeclaration<'a>> {
        let parameter = |p: &mut Self| p.require(Token::Lower, "a parameter");
        let name = self.require(Token::Lower, "the name of the primitive, in lower case")?;
        self.expect("(")?;
        let parameters = self.until(")", parameter)?;
        let results = if self.eat("->") { self.separated("|", Self::term)? } else { Vec::new() };
        let (mut attributes, mut refusals, mut exits) = (Vec::new(), Vec::new(), Vec::new());
        let (mut failure, mut kind, mut hooks) = (None, None, Vec::new());
        let (mut strict_failure, mut constructor) = (None, None);
        while attributes.is_empty() || self.eat(",") {
            self.limit(attributes.len() + refusals.len() + exits.len() + hooks.len())?;
            if self.peek() != Token::Lower || DECLARATIONS.contains(&self.word().text) {
                return Err(self.expected("a role, such as `pure`, `heap` or `reads name`"));
            }
            let word = self.advance();
            match word.text {
                "refuses" if !attributes.is_empty() => refusals.push(self.refusal()?),
                "fails" if !attributes.is_empty() => {
                    failure = Some(self.text("a message in quotes")?)
                }
                "kind" if !attributes.is_empty() => {
                    kind = Some((word.span, self.text("the name of a kind, in quotes")?))
                }
                "strict" if self.peek() == Token::Text => {
                    attributes.push((word, Vec::new()));
                    strict_failure = Some(self.text("a message in quotes")?);
                }
                "constructor" if !attributes.is_empty() => {
                    constructor = Some((word.span, self.text("the name of a method, in quotes")?))
                }
                "hooks" if !attributes.is_empty() => hooks.extend(self.separated("|", Self::hook)?),
                "may" if !attributes.is_empty() => {
                    self.expect("^")?;
                    exits.push(self.require(Token::Lower, "the name of an exit")?);
                }
                "reads" | "writes" | "declares" | "unbinds" | "calls" => {
                    attributes.push((word, self.separated("=", parameter)?))
                }
                _ => attributes.push((word, Vec::new())),
            }
        }
        Ok(PrimitiveDeclaration {
            name,
            parameters,
            results,
            attributes,
            refusals,
            exits,
            failure,
            strict_failure,
            constructor,
            kind,
            hooks,
        })
    }

    fn hook(&mut self) -> Parsed<HookDeclaration> {
        let span = self.word().span;
        let has_condition = (self.tokens.get(self.next + 1))
            .is_some_and(|&(_, second)| self.source.slice(second) == "=");
        let when = has_condition.then(|| self.constant()).transpose()?;
        self.next += usize::from(has_condition);
        Ok(HookDeclaration { span, when, method: self.text("the name of a method, in quotes")? })
    }

    fn refusal(&mut self) -> Parsed<RefusalDeclaration<'a>> {
        let mut parameter = self.require(Token::Lower, "a parameter")?;
        let is_each = parameter.text == "each" && self.peek() == Token::Lower;
        if is_each {
            parameter = self.advance();
        }
        self.expect("=")?;
        let constants = self.separated("|", Self::constant)?;
        let condition = |p: &mut Self| {
            let other = p.require(Token::Lower, "a parameter")?;
            p.expect("=")?;
            let given = if p.eat("constant") {
                Given::Constant
            } else if p.eat("number") {
                Given::Number
            } else {
                Given::OneOf(p.separated("|", Self::constant)?)
            };
            Ok((other, given))
        };
        let conditions =
            if self.eat("if") { self.separated("and", condition)? } else { Vec::new() };
        Ok(RefusalDeclaration { is_each, parameter, constants, conditions })
    }

    fn rule(&mut self, is_fallback: bool) -> Parsed<Rule<'a>> {
        let name = self.require(Token::Lower, "the name of the rule, in lower case")?;
        let left = self.term()?;
        self.expect("~>")?;
        let mut premises = Vec::new();
        while self.eat("let") {
            self.limit(premises.len())?;
            premises.push(if self.eat("[") {
                let from = self.term()?;
                self.expect("~>")?;
                let to = self.term()?;
                self.expect("]")?;
                Premise::Step { from, to }
            } else {
                let result = self.term()?;
                self.expect("=")?;
                let primitive = self.require(Token::Lower, "a primitive")?;
                self.expect("(")?;
                Premise::Call { result, primitive, args: self.until(")", Self::term)? }
            });
            self.expect("in")?;
        }
        Ok(Rule { is_fallback, name, left, premises, right: self.term()? })
    }

    fn term(&mut self) -> Parsed<Term<'a>> {
        let first = self.word();
        if self.depth >= DEEPEST_TERM {
            let message =
                format!("this term is nested deeper than the limit of {DEEPEST_TERM} levels");
            return Err(Diagnostic::at(first.span, message));
        }
        self.depth += 1;
        let kind = match (self.peek(), first.text) {
            (Token::Integer | Token::Float | Token::Text, _) | (_, "true" | "false" | "nil") => {
                TermKind::Constant(self.constant()?)
            }
            (Token::Lower, text) if !matches!(text, "rule" | "let" | "in") => {
                TermKind::Variable(self.advance().text)
            }
            (Token::Upper, _) | (_, "^") => {
                let name = if self.eat("^") {
                    self.require(Token::Lower, "the name of an exit")?
                } else {
                    self.advance()
                };
                TermKind::Construct(
                    name,
                    if self.eat("(") { self.until(")", Self::term)? } else { Vec::new() },
                )
            }
            (_, "[" | "{") => self.list()?,
            _ => return Err(self.expected("a term")),
        };
        if matches!(kind, TermKind::Variable(_)) && self.word().text == "(" {
            let name = first.text;
            let error = Diagnostic::at(
                first.span,
                format!("`{name}` is a variable here, and takes no arguments"),
            );
            return Err(error.with_help(format!("an exit is written `^{name}(...)`, and a primitive is called in `let v = {name}(...) in`")));
        }
        self.depth -= 1;
        Ok(Term { kind, span: first.span.to(self.tokens[self.next - 1].1) })
    }

    fn list(&mut self) -> Parsed<TermKind<'a>> {
        let of_results = self.advance().text == "{";
        let close = if of_results { "}" } else { "]" };
        let (mut items, mut rest, depth) = (Vec::new(), None, self.depth);
        if self.word().text != close {
            // Each item is one cons cell deeper than the last.
            items = self.separated(",", |p| p.term().inspect(|_| p.depth += 1))?;
            rest = if self.eat("|") { Some(Box::new(self.term()?)) } else { None };
        }
        self.depth = depth;
        self.expect(close)?;
        Ok(TermKind::List { of_results, items, rest })
    }

    fn constant(&mut self) -> Parsed<Constant> {
        let Word { text, span } = self.word();
        let constant = match (self.peek(), text) {
            (_, "true" | "false") => Constant::Bool(text == "true"),
            (_, "nil") => Constant::Nil,
            (Token::Integer, _) => Constant::Int(
                text.parse()
                    .map_err(|_| Diagnostic::at(span, "this integer needs more than 64 bits"))?,
            ),
            (Token::Float, _) if let Ok(number) = text.parse() => Constant::float(number),
            (Token::Text, _) => return self.text("a string").map(Constant::text),
            _ => return Err(self.expected("a constant")),
        };
        self.advance();
        Ok(constant)
    }

    /// A string, without its quotes and escapes.
    fn text(&mut self, what: &str) -> Parsed<String> {
        let quoted = self.require(Token::Text, what)?.text;
        let unescape =
            |part: &str| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\"");
        Ok(quoted[1..quoted.len() - 1].split("\\\\").map(unescape).collect::<Vec<_>>().join("\\"))
    }

    /// One or more items with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            self.limit(items.len())?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items with commas between them, and then `close`.
    fn until<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let items = if self.word().text == close { Vec::new() } else { self.separated(",", item)? };
        if self.eat(close) { Ok(items) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    fn limit(&self, count: usize) -> Parsed<()> {
        let message = || format!("this sequence is longer than the limit of {LONGEST_LIST} items");
        if count < LONGEST_LIST { Ok(()) } else { Err(Diagnostic::at(self.word().span, message())) }
    }

    /// Skips to the next line after the token `start` that begins with a declaration's keyword.
    fn recover(&mut self, start: usize) {
        self.depth = 0;
        self.next = self.next.max(start + 1);
        while self.peek() != Token::End {
            let Word { text, span } = self.word();
            let gap = Span { start: self.tokens[self.next - 1].1.end, end: span.start };
            if DECLARATIONS.contains(&text) && self.source.slice(gap).contains('\n') {
                return;
            }
            self.next += 1;
        }
    }

    fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    fn word(&self) -> Word<'a> {
        let span = self.tokens[self.next].1;
        Word { text: self.source.slice(span), span }
    }

    fn advance(&mut self) -> Word<'a> {
        let word = self.word();
        self.next += usize::from(self.peek() != Token::End);
        word
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.word().text == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn require(&mut self, token: Token, what: &str) -> Parsed<Word<'a>> {
        if self.peek() == token { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::expected(self.source, self.word().span, what)
    }
}
