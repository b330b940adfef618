//! Splits a program into names, literals and the keywords of its grammar.

use semflow_framework::comments::Comment;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Constant, Diagnostic, Source, Span};

use super::tokens::{self, TokenPattern};
use crate::sem::{self, CommentDeclaration, Keyword};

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
    pub const FLOAT: Token = Token(5);

    pub fn is_keyword(self) -> bool {
        self.0 >= KINDS.len()
    }
}

const KINDS: [&str; 6] =
    ["the end of the file", "", "a name", "an integer", "a string", "a number"];

#[derive(Debug)]
pub(super) struct Vocabulary {
    keywords: Vec<String>,
    /// By first byte: the keywords, from the longest.
    starting_with: Vec<Vec<Token>>,
    /// From the longest opener.
    pub comments: Vec<CommentDeclaration>,
    letters: String,
    patterns: Vec<TokenPattern>,
    /// The kinds of token that are spelled in the usual way, as no pattern is given.
    usual: Vec<Token>,
    keywords_ignore_case: bool,
    names_ignore_case: bool,
}

impl Vocabulary {
    pub fn new(file: &sem::File) -> Result<Self, Vec<Diagnostic>> {
        let (grammar, mut errors) = (&file.grammar, Vec::new());
        let mut comments = grammar.comments.clone();
        comments.sort_by_key(|comment| std::cmp::Reverse(comment.open.len()));
        let patterns = grammar.tokens.iter().map(TokenPattern::new);
        let patterns: Vec<_> = patterns
            .filter_map(|pattern| pattern.map_err(|error| errors.push(error)).ok())
            .collect();
        let mut usual = vec![Token::NAME, Token::STRING];
        usual.extend((!file.lacks_integers).then_some(Token::INTEGER));
        usual.retain(|&token| patterns.iter().all(|pattern| pattern.token != token));
        let vocabulary = Vocabulary {
            keywords: Vec::new(),
            starting_with: vec![Vec::new(); 256],
            comments,
            letters: grammar.letters.clone(),
            patterns,
            usual,
            keywords_ignore_case: grammar.keywords_ignore_case,
            names_ignore_case: grammar.names_ignore_case,
        };
        if errors.is_empty() { Ok(vocabulary) } else { Err(errors) }
    }

    /// The token of `keyword`, which is added if it is new.
    pub fn add(&mut self, keyword: &Keyword) -> Result<Token, Diagnostic> {
        let Keyword { text, span } = keyword;
        if let Some(CommentDeclaration { open, .. }) = self.comment_at(text) {
            return Err(Diagnostic::at(
                *span,
                format!("this is never read, since `{open}` starts a comment"),
            ));
        }
        Ok(self.known(text).unwrap_or_else(|| {
            let (token, byte) = (Token(self.len()), self.first_byte(text));
            let longer = self.starting_with[byte]
                .partition_point(|&other| self.spelling(other).len() > text.len());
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
        let is_same =
            |keyword: &String| keyword.len() == text.len() && self.starts_with(text, keyword);
        self.keywords.iter().position(is_same).map(|index| Token(KINDS.len() + index))
    }

    fn starts_with(&self, text: &str, keyword: &str) -> bool {
        text.get(..keyword.len()).is_some_and(|start| {
            start == keyword || (self.keywords_ignore_case && start.eq_ignore_ascii_case(keyword))
        })
    }

    fn first_byte(&self, text: &str) -> usize {
        let byte = text.as_bytes()[0];
        usize::from(if self.keywords_ignore_case { byte.to_ascii_lowercase() } else { byte })
    }

    fn comment_at(&self, text: &str) -> Option<&CommentDeclaration> {
        self.comments.iter().find(|comment| self.starts_with(text, &comment.open))
    }

    /// Whether two of `sign` are a string by some pattern.
    fn is_quote(&self, sign: char) -> bool {
        let empty = String::from_iter([sign; 2]);
        let mut strings = self.patterns.iter().filter(|pattern| pattern.token == Token::STRING);
        strings.any(|pattern| pattern.length(&empty).is_some())
    }

    /// Whether a program can hold a name or a literal of this kind.
    pub fn has(&self, token: Token) -> bool {
        self.usual.contains(&token) || self.patterns.iter().any(|pattern| pattern.token == token)
    }

    /// Adds the name or the literal that `token` is. A keyword has no node.
    pub fn leaf(
        &self,
        (token, span): (Token, Span),
        source: &Source,
        tree: &mut TreeBuilder,
    ) -> Result<Option<SyntaxId>, Diagnostic> {
        let (text, rest) = (source.slice(span), &source.text()[span.start as usize..]);
        let pattern = (self.patterns.iter())
            .find(|pattern| pattern.token == token && pattern.length(rest) == Some(text.len()));
        let content = pattern.map_or(text, |pattern| pattern.content(rest, text.len()));
        let constant = match (token, pattern) {
            (Token::NAME, _) if self.names_ignore_case => {
                return Ok(Some(tree.name(span, &content.to_lowercase())));
            }
            (Token::NAME, _) => return Ok(Some(tree.name(span, content))),
            (_, Some(pattern)) => pattern.constant(content, span)?,
            (Token::STRING, _) => string(text),
            (Token::INTEGER, _) => wrapping_integer(text.as_bytes()).unwrap_or(0).into(),
            _ => return Ok(None),
        };
        let constant = match constant {
            Constant::Int(value) => tree.built().signature().wrap(value).into(),
            other => other,
        };
        Ok(Some(tree.literal(span, constant)))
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
        let vocabulary = self.vocabulary;
        let word = word.filter(|word| vocabulary.usual.contains(&word.0));
        let patterns = vocabulary.patterns.iter().rev();
        let declared = patterns.filter_map(|pattern| Some((pattern.token, pattern.length(rest)?)));
        let candidates = vocabulary.starting_with[vocabulary.first_byte(rest)].iter();
        let keyword = (candidates.map(|&token| (token, vocabulary.spelling(token))))
            .find(|(_, spelling)| vocabulary.starts_with(rest, spelling))
            .map(|(token, spelling)| (token, spelling.len()));
        // The longest wins. A tie goes to a keyword, and then to the first pattern.
        let all = word.into_iter().chain(declared).chain(keyword);
        let (token, length) = match all.max_by_key(|found| found.1) {
            Some(found) => found,
            None if first == '"' && vocabulary.usual.contains(&Token::STRING) => {
                (Token::STRING, string_length(rest, start)?)
            }
            None if vocabulary.is_quote(first) => {
                let quote = (start..start + first.len_utf8()).into();
                let error = "this string is not closed, or holds what a string cannot";
                return Err(Diagnostic::at(quote, error));
            }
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
            let Some(CommentDeclaration { open, close, nests }) = self.vocabulary.comment_at(rest)
            else {
                return Ok(start);
            };
            let inside = &rest[open.len()..];
            let unclosed =
                || Diagnostic::at((start..start + open.len()).into(), "this comment is not closed");
            rest = match close {
                Some(close) if *nests => after_nested(inside, open, close).ok_or_else(unclosed)?,
                Some(close) => inside.split_once(close).ok_or_else(unclosed)?.1,
                None => &inside[inside.find('\n').unwrap_or(inside.len())..],
            };
            self.comments.push(Span::from(start..self.text.len() - rest.len()).into());
        }
    }
}

/// What follows the comment that `rest` is inside of, where comments nest.
fn after_nested<'t>(mut rest: &'t str, open: &str, close: &str) -> Option<&'t str> {
    let mut depth = 1;
    while depth > 0 {
        (rest, depth) = match (rest.strip_prefix(close), rest.strip_prefix(open)) {
            (Some(after), _) => (after, depth - 1),
            (_, Some(after)) => (after, depth + 1),
            _ => (&rest[rest.chars().next()?.len_utf8()..], depth),
        };
    }
    Some(rest)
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
fn string(quoted: &str) -> Constant {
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
    tokens::integer(text, 10)
}
