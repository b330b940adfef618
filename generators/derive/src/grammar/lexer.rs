//! Splits a program into names, integers, strings and the keywords of its grammar.

use semflow_framework::comments::Comment;
use semflow_framework::{Constant, Diagnostic, Source, Span};

use crate::sem::{self, Keyword};

/// A kind of token. The keywords are numbered after those that every language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Token(pub usize);

impl Token {
    pub const END: Token = Token(0);
    /// Text that is no token.
    pub const INVALID: Token = Token(1);
    pub const NAME: Token = Token(2);
    pub const INTEGER: Token = Token(3);
    pub const STRING: Token = Token(4);

    pub fn is_keyword(self) -> bool {
        self.0 >= KINDS.len()
    }
}

const KINDS: [&str; 5] = ["the end of the file", "", "a name", "an integer", "a string"];

#[derive(Debug)]
pub(super) struct Vocabulary {
    keywords: Vec<String>,
    /// By first byte: the keywords, from the longest.
    starting_with: Vec<Vec<Token>>,
    /// From the longest opener.
    pub comments: Vec<(String, Option<String>)>,
    letters: String,
}

impl Vocabulary {
    pub fn new(grammar: &sem::Grammar) -> Self {
        let comments = grammar.comments.iter();
        let mut comments: Vec<_> = comments
            .map(|(open, close)| (open.text.clone(), close.clone().map(|own| own.text)))
            .collect();
        comments.sort_by_key(|comment| std::cmp::Reverse(comment.0.len()));
        let (keywords, letters) = (Vec::new(), grammar.letters.clone());
        Vocabulary { keywords, starting_with: vec![Vec::new(); 256], comments, letters }
    }

    /// The token of `keyword`, which is added if it is new.
    pub fn add(&mut self, keyword: &Keyword) -> Result<Token, Diagnostic> {
        let Keyword { text, span } = keyword;
        if let Some((open, _)) = self.comments.iter().find(|comment| text.starts_with(&comment.0)) {
            return Err(Diagnostic::at(
                *span,
                format!("this is never read, since `{open}` starts a comment"),
            ));
        }
        Ok(self.known(text).unwrap_or_else(|| {
            let (token, byte) = (Token(self.len()), usize::from(text.as_bytes()[0]));
            let longer = self.starting_with[byte]
                .partition_point(|&own| self.spelling(own).len() > text.len());
            self.starting_with[byte].insert(longer, token);
            self.keywords.push(text.clone());
            token
        }))
    }

    /// The token of `keyword`, which some form must have.
    pub fn find(&self, keyword: &Keyword) -> Result<Token, Diagnostic> {
        self.known(&keyword.text)
            .ok_or_else(|| Diagnostic::at(keyword.span, "no form has this keyword"))
    }

    fn known(&self, text: &str) -> Option<Token> {
        self.keywords.iter().position(|own| own == text).map(|index| Token(KINDS.len() + index))
    }

    /// The number of tokens.
    pub fn len(&self) -> usize {
        KINDS.len() + self.keywords.len()
    }

    /// How the keyword `token` is written.
    pub fn spelling(&self, token: Token) -> &str {
        &self.keywords[token.0 - KINDS.len()]
    }

    /// What an error calls `token`.
    pub fn describe(&self, token: Token) -> String {
        KINDS
            .get(token.0)
            .map_or_else(|| format!("`{}`", self.spelling(token)), |&kind| kind.to_owned())
    }
}

pub(super) struct Lexer<'a> {
    vocabulary: &'a Vocabulary,
    text: &'a str,
    /// The end of the last token.
    end: usize,
    /// The comments that have been passed.
    pub comments: Vec<Comment>,
}

impl<'a> Lexer<'a> {
    pub fn new(vocabulary: &'a Vocabulary, source: &'a Source) -> Self {
        Lexer { vocabulary, text: source.text(), end: 0, comments: Vec::new() }
    }

    /// The end of the file stands right after the last token.
    pub fn next(&mut self) -> Result<(Token, Span), Diagnostic> {
        let start = self.skip_blanks()?;
        let rest = &self.text[start..];
        let Some(first) = rest.chars().next() else {
            return Ok((Token::END, (self.end..self.end).into()));
        };
        let run = |is_part: &dyn Fn(char) -> bool| rest.find(|c| !is_part(c)).unwrap_or(rest.len());
        let is_letter =
            |c: char| c.is_ascii_alphanumeric() || c == '_' || self.vocabulary.letters.contains(c);
        let word = match first {
            'A'..='Z' | 'a'..='z' | '_' => Some((Token::NAME, run(&is_letter))),
            '0'..='9' => Some((Token::INTEGER, run(&|c| c.is_ascii_digit()))),
            _ => None,
        };
        let candidates = self.vocabulary.starting_with[usize::from(rest.as_bytes()[0])].iter();
        let keyword = (candidates.map(|&token| (token, self.vocabulary.spelling(token))))
            .find(|(_, spelling)| rest.starts_with(spelling))
            .map(|(token, spelling)| (token, spelling.len()));
        // The longer wins, and a keyword wins a tie.
        let (token, length) = match word.into_iter().chain(keyword).max_by_key(|found| found.1) {
            Some(found) => found,
            None if first == '"' => (Token::STRING, string_length(rest, start)?),
            None => (Token::INVALID, first.len_utf8()),
        };
        self.end = start + length;
        Ok((token, (start..self.end).into()))
    }

    /// Where the next token starts.
    fn skip_blanks(&mut self) -> Result<usize, Diagnostic> {
        let mut rest = &self.text[self.end..];
        loop {
            rest = rest.trim_ascii_start();
            let start = self.text.len() - rest.len();
            let Some((open, close)) =
                self.vocabulary.comments.iter().find(|own| rest.starts_with(&own.0))
            else {
                return Ok(start);
            };
            let inside = &rest[open.len()..];
            let unclosed =
                || Diagnostic::at((start..start + open.len()).into(), "this comment is not closed");
            rest = match close {
                Some(close) => inside.split_once(close).ok_or_else(unclosed)?.1,
                None => &inside[inside.find('\n').unwrap_or(inside.len())..],
            };
            self.comments.push(Span::from(start..self.text.len() - rest.len()).into());
        }
    }
}

/// The length of the string that `text` starts with, at the offset `start` of its file.
fn string_length(text: &str, start: usize) -> Result<usize, Diagnostic> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match (bytes.get(at), bytes.get(at + 1)) {
            (Some(b'"'), _) => return Ok(at + 1),
            (Some(b'\\'), Some(b'n' | b't' | b'"' | b'\\')) => at += 2,
            (Some(b'\\'), Some(other)) if *other != b'\n' => {
                let span = (start + at..start + at + 1).into();
                return Err(Diagnostic::at(span, "expected an escape that the language knows"));
            }
            (None | Some(b'\n'), _) => {
                return Err(Diagnostic::at(
                    (start..start + at).into(),
                    "this string is not closed on its line",
                ));
            }
            _ => at += 1,
        }
    }
}

/// What the string token `quoted` denotes.
pub(super) fn string(quoted: &str) -> Constant {
    let mut bytes = quoted.as_bytes()[1..quoted.len() - 1].iter().copied();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|escaped| match escaped {
            b'n' => b'\n',
            b't' => b'\t',
            other => other,
        }),
        plain => Some(plain),
    };
    Constant::text(std::iter::from_fn(next).collect::<Vec<_>>())
}

/// The integer that `text` spells with decimal digits and an optional sign, modulo 2⁶⁴.
pub fn wrapping_integer(text: &[u8]) -> Option<i64> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let push = |sum: i64, digit: &u8| {
        digit.is_ascii_digit().then(|| sum.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')))
    };
    digits
        .iter()
        .try_fold(0, push)
        .filter(|_| !digits.is_empty())
        .map(|value| value.wrapping_mul(sign))
}
