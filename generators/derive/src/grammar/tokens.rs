//! The names and literals that a language spells by a pattern of its own.

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, PatternID};
use semflow_framework::{Constant, Diagnostic, Span};

use super::lexer::Token;
use crate::check::unknown;
use crate::sem::TokenDeclaration;

pub(super) const LITERALS: [(&str, Token); 3] =
    [("integer", Token::INTEGER), ("float", Token::FLOAT), ("string", Token::STRING)];

/// In bytes. It leaves room for several of Unicode's largest classes.
const LARGEST_AUTOMATON: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct TokenPattern {
    pub token: Token,
    regex: Regex,
    base: u32,
    /// From the longest.
    escapes: Vec<(String, String)>,
}

impl TokenPattern {
    pub fn new(declaration: &TokenDeclaration) -> Result<Self, Diagnostic> {
        let TokenDeclaration { kind, pattern, base, .. } = *declaration;
        let kinds = || LITERALS.into_iter().chain([("name", Token::NAME)]);
        let token = kinds().find(|known| known.0 == kind.text).map(|known| known.1);
        let token =
            token.ok_or_else(|| unknown("kind of token", kind, kinds().map(|known| known.0)))?;
        let config = Regex::config().nfa_size_limit(Some(LARGEST_AUTOMATON));
        let built = Regex::builder().configure(config).build(pattern.text.trim_matches('`'));
        let regex = built.map_err(|error| {
            let problem = error.syntax_error().map_or("it is too large".to_owned(), |error| {
                error.to_string().rsplit("error: ").next().unwrap_or_default().to_owned()
            });
            Diagnostic::at(pattern.span, format!("this is no usable pattern: {problem}"))
        })?;
        if regex.is_match("") {
            return Err(Diagnostic::at(pattern.span, "this pattern matches the empty text"));
        }
        let mut escapes = declaration.escapes.clone();
        escapes.sort_by_key(|escape| std::cmp::Reverse(escape.0.len()));
        Ok(TokenPattern { token, regex, base, escapes })
    }

    /// The length of the token that `text` starts with.
    pub fn length(&self, text: &str) -> Option<usize> {
        let found = self.regex.search_half(&Input::new(text).anchored(Anchored::Yes));
        found.map(|end| end.offset()).filter(|&length| length > 0)
    }

    /// The part of the token at the start of `text` that says what it is.
    pub fn content<'t>(&self, text: &'t str, length: usize) -> &'t str {
        if self.regex.group_info().to_index(PatternID::ZERO, "value").is_some() {
            let mut groups = self.regex.create_captures();
            self.regex.captures(Input::new(text).anchored(Anchored::Yes), &mut groups);
            return groups.get_group_by_name("value").map_or("", |group| &text[group.range()]);
        }
        let mut characters = text[..length].chars();
        if self.token == Token::STRING {
            (_, _) = (characters.next(), characters.next_back());
        }
        characters.as_str()
    }

    /// What the literal at `span` denotes, given its `content`.
    pub fn constant(&self, content: &str, span: Span) -> Result<Constant, Diagnostic> {
        let digits = || content.replace('_', "");
        let constant = match self.token {
            Token::INTEGER => integer(digits().as_bytes(), self.base).map(Constant::Int),
            Token::FLOAT => digits().parse().ok().map(Constant::float),
            _ => Some(Constant::text(self.unescaped(content))),
        };
        constant
            .ok_or_else(|| Diagnostic::at(span, "this has the pattern of a number, but is none"))
    }

    fn unescaped(&self, mut rest: &str) -> String {
        let mut text = String::new();
        while let Some(first) = rest.chars().next() {
            let escape = self.escapes.iter().find(|escape| rest.starts_with(&escape.0));
            let (written, after) =
                rest.split_at(escape.map_or(first.len_utf8(), |escape| escape.0.len()));
            text += escape.map_or(written, |escape| &escape.1);
            rest = after;
        }
        text
    }
}

/// The integer that `text` spells with digits of `base` and an optional sign, modulo 2⁶⁴.
pub(super) fn integer(text: &[u8], base: u32) -> Option<i64> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let push = |sum: i64, &digit: &u8| {
        let digit = char::from(digit).to_digit(base)?;
        Some(sum.wrapping_mul(base.into()).wrapping_add(digit.into()))
    };
    let value = digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())?;
    Some(value.wrapping_mul(sign))
}
