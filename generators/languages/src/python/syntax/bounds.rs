//! Refuses a file that is too large or too deep, before it is parsed. Ruff's parser builds its whole
//! tree and grows its stack without bound, so the limits on our own tree would come too late.

use memchr::{memchr_iter, memmem};
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, lexer};
use semflow_framework::{Diagnostic, Span, limits};

/// The most tokens in a file, apart from the commas between items.
const TOKENS: usize = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Excess {
    Tokens,
    Nesting,
    Height,
}

pub(super) fn check(text: &str) -> Result<(), Diagnostic> {
    match may_exceed(text).then(|| excess(text)).flatten() {
        None => Ok(()),
        Some(Excess::Tokens) => {
            Err(Diagnostic::new("the file has more than the limit of 10,000,000 tokens")
                .with_help("split the file, or leave it out if it only holds data"))
        }
        Some(Excess::Nesting) => Err(limits::too_deep(place_of_excess(text))),
        Some(Excess::Height) => Err(limits::too_tall(place_of_excess(text))),
    }
}

/// A quick test that spares most files a second run of the lexer.
fn may_exceed(text: &str) -> bool {
    let signs = b"([{-+~*:".map(|sign| memchr_iter(sign, text.as_bytes()).count());
    let words = ["not", "await", "yield", "lambda"]
        .map(|word| memmem::find_iter(text.as_bytes(), word).count());
    text.len() > limits::TREE_HEIGHT || signs.iter().chain(&words).sum::<usize>() > limits::NESTING
}

fn excess(text: &str) -> Option<Excess> {
    let mut lexer = lexer::lex(text, Mode::Module);
    let (mut depth, mut previous, mut tokens) = (Depth::default(), TokenKind::Newline, 0);
    loop {
        let token = lexer.next_token();
        if token == TokenKind::EndOfFile {
            return None;
        }
        tokens += usize::from(token != TokenKind::Comma || previous == TokenKind::Comma);
        previous = token;
        depth.pass(token);
        if tokens > TOKENS {
            return Some(Excess::Tokens);
        } else if depth.blocks + depth.here.nesting > limits::NESTING {
            return Some(Excess::Nesting);
        } else if depth.here.height > limits::TREE_HEIGHT {
            return Some(Excess::Height);
        }
    }
}

/// Ruff's lexer gives no places, so this looks for the shortest start of `text` that has an excess.
fn place_of_excess(text: &str) -> Span {
    let has_excess = |end| excess(&text[..text.floor_char_boundary(end)]).is_some();
    let (mut within, mut beyond) = (0, text.len());
    while beyond - within > 1 {
        let middle = within.midpoint(beyond);
        *(if has_excess(middle) { &mut beyond } else { &mut within }) = middle;
    }
    (text.floor_char_boundary(within)..text.ceil_char_boundary(beyond)).into()
}

/// How many constructs the parser is inside.
#[derive(Clone, Copy, Default)]
struct Level {
    /// Brackets and prefix operators.
    nesting: usize,
    /// Operators that group to the right, such as `**`. A prefix operator counts to the end of its
    /// item, since in `-a ** b` the parser is still inside it after the `a`.
    height: usize,
}

/// A bracket that is not yet closed, or a `lambda` before its colon.
struct Open {
    token: TokenKind,
    outside: Level,
    /// The prefix operators before it.
    prefixes: usize,
}

/// Follows the parser's recursion from the tokens alone.
#[derive(Default)]
struct Depth {
    blocks: usize,
    here: Level,
    open: Vec<Open>,
    /// The prefix operators that wait for an operand.
    prefixes: usize,
    follows_operand: bool,
}

impl Depth {
    fn pass(&mut self, token: TokenKind) {
        use TokenKind::*;
        if matches!(token, Comment | NonLogicalNewline) {
            return;
        }
        let is_prefix = match token {
            Minus | Plus | Star | DoubleStar | Not => !self.follows_operand,
            _ => matches!(token, Tilde | Await),
        };
        let is_opener = matches!(token, Lpar | Lsqb | Lbrace | Lambda);
        if !is_prefix && !is_opener && self.follows_operand {
            self.here.nesting =
                self.here.nesting.saturating_sub(std::mem::take(&mut self.prefixes));
        }
        match token {
            _ if is_prefix => {
                self.prefixes += 1;
                self.here.height += 1;
                self.here.nesting += 1;
            }
            _ if is_opener => {
                let prefixes = std::mem::take(&mut self.prefixes);
                self.open.push(Open { token, outside: self.here, prefixes });
                self.here.nesting += 1;
            }
            Rpar | Rsqb | Rbrace => {
                if let Some(Open { outside, prefixes, .. }) = self.open.pop() {
                    (self.here, self.prefixes) = (outside, prefixes);
                }
            }
            // The body of a `lambda` lasts as long as the item that holds it.
            Colon => _ = self.open.pop_if(|open| open.token == Lambda),
            Yield => self.here.nesting += 1,
            DoubleStar | Else | ColonEqual => self.here.height += 1,
            Comma => {
                let inside =
                    |open: &Open| Level { nesting: open.outside.nesting + 1, ..open.outside };
                self.here = self.open.last().map(inside).unwrap_or_default();
            }
            Newline | Semi => *self = Depth { blocks: self.blocks, ..Depth::default() },
            Indent => self.blocks += 1,
            Dedent => self.blocks = self.blocks.saturating_sub(1),
            _ => {}
        }
        self.follows_operand = matches!(
            token,
            Rpar | Rsqb
                | Rbrace
                | Name
                | Int
                | Float
                | Complex
                | String
                | FStringEnd
                | TStringEnd
                | None
                | True
                | False
                | Ellipsis
        ) || token.is_soft_keyword();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_the_parser_recurs_on_is_nesting() {
        for opener in ["(", "-", "not ", "await ", "lambda a, b: ", "lambda a=", "-[", "[a, ", "* "]
        {
            let text = format!("x = {}", opener.repeat(limits::NESTING + 1));
            assert!(may_exceed(&text) && excess(&text) == Some(Excess::Nesting), "{opener}");
        }
        let text = format!("'((('\n{}", "(".repeat(limits::NESTING + 5));
        assert_eq!(place_of_excess(&text).start as usize, 6 + limits::NESTING);
    }

    #[test]
    fn what_has_ended_is_no_nesting() {
        for item in [
            "-a + ",
            "not a and ",
            "-f(-a) * ",
            "lambda a, b: -a, ",
            "a not in ",
            "*a, ",
            "yield -a\n",
            "(yield) - ",
            "not a if b else ",
            "if a:\n -b\n",
            "-f'{a}' + ",
        ] {
            assert_eq!(excess(&item.repeat(2 * limits::NESTING)), None, "{item}");
        }
    }

    #[test]
    fn a_chain_that_groups_to_the_right_has_a_height() {
        for link in ["a**", "a if a else "] {
            assert_eq!(excess(&link.repeat(limits::TREE_HEIGHT + 1)), Some(Excess::Height));
        }
    }
}
