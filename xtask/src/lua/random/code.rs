//! Lua text that is written twice at once, plain and with probes, and the sites of those probes.

use std::collections::HashMap;

use crate::lua::analyze::Span;

/// What a probe watches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// The name of a variable that is read.
    Read,
    /// The name of a variable that is written or declared.
    Write,
    Condition,
    Statement,
    /// An operation that can fail, or one of its operands. Its probe runs once it has succeeded.
    Operation,
    /// A call whose callees are recorded.
    Call,
}

const SITES: [Site; 6] =
    [Site::Read, Site::Write, Site::Condition, Site::Statement, Site::Operation, Site::Call];

/// In the plain text, a site is `OPEN`, its kind's digit, its probe's number, `TEXT`, its text and
/// `CLOSE`, until [`Program::new`] takes these marks out.
const OPEN: char = '\u{1}';
const TEXT: char = '\u{2}';
const CLOSE: char = '\u{3}';

#[derive(Clone, Default)]
pub struct Code {
    plain: String,
    twin: String,
}

impl From<&str> for Code {
    fn from(text: &str) -> Self {
        Code { plain: text.to_owned(), twin: text.to_owned() }
    }
}

/// `form` with each `$` replaced by the next of `parts`.
pub fn fill<const N: usize>(form: &str, parts: [Code; N]) -> Code {
    assert_eq!(form.matches('$').count(), N, "{form}");
    let pieces = form.split('$').zip(parts.into_iter().chain([Code::default()]));
    join(pieces.flat_map(|(piece, part)| [piece.into(), part]), "")
}

pub fn join(parts: impl IntoIterator<Item = Code>, separator: &str) -> Code {
    let (plain, twin): (Vec<_>, Vec<_>) = parts.into_iter().map(|it| (it.plain, it.twin)).unzip();
    Code { plain: plain.join(separator), twin: twin.join(separator) }
}

impl Code {
    pub fn twin_only(twin: String) -> Self {
        Code { plain: String::new(), twin }
    }

    /// Makes this text a site that `probe` answers for.
    pub fn site(self, site: Site, probe: usize) -> Self {
        Code { plain: format!("{OPEN}{}{probe}{TEXT}{}{CLOSE}", site as u8, self.plain), ..self }
    }

    /// Puts the twin's text in place of the `$` in `form`.
    pub fn probed(self, form: &str) -> Self {
        Code { twin: form.replacen('$', &self.twin, 1), ..self }
    }

    pub fn indented(self) -> Self {
        Code { plain: self.plain.replace('\n', "\n  "), ..self }
    }
}

pub struct Program {
    pub seed: u64,
    pub text: String,
    pub twin: String,
    /// The probes of each site. In `t.x + 1`, `t.x` is an operation and an operand, and has two.
    pub sites: HashMap<(Site, Span), Vec<usize>>,
}

impl Program {
    pub fn new(seed: u64, code: Code) -> Self {
        let (mut text, mut open, mut ranges) = (String::new(), Vec::new(), Vec::new());
        let mut chars = code.plain.chars();
        while let Some(char) = chars.next() {
            match char {
                OPEN => {
                    let mut digits =
                        chars.by_ref().map_while(|it| it.to_digit(10)).map(|it| it as usize);
                    let site = SITES[digits.next().expect("a site has a kind")];
                    open.push((site, digits.fold(0, |sum, digit| 10 * sum + digit), text.len()));
                }
                CLOSE => ranges.push((open.pop().expect("marks are paired"), text.len())),
                _ => text.push(char),
            }
        }
        let line_starts: Vec<_> =
            [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
        let position = |offset: usize| {
            let line = line_starts.partition_point(|&start| start <= offset);
            (line as u32, (offset - line_starts[line - 1]) as u32 + 1)
        };
        let mut sites: HashMap<_, Vec<_>> = HashMap::new();
        for ((site, probe, mut start), mut end) in ranges {
            // Reports leave out the parentheses around an expression.
            while is_parenthesized(&text[start..end]) {
                (start, end) = (start + 1, end - 1);
            }
            let ((line, column), (end_line, end_column)) = (position(start), position(end));
            sites
                .entry((site, Span { line, column, end_line, end_column }))
                .or_default()
                .push(probe);
        }
        Program { seed, text, twin: code.twin, sites }
    }
}

/// No string of a random program holds a parenthesis.
fn is_parenthesized(text: &str) -> bool {
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.starts_with('(') && text.bytes().position(closes) == Some(text.len() - 1)
}
