//! The tokens of `.sem` files.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub(super) enum Token {
    /// A keyword, a variable, or the name of a rule, a field, an exit or a primitive.
    #[regex(r"[a-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*'*")]
    Lower,
    #[regex(r"[A-Z][A-Za-z0-9_]*")]
    Upper,
    #[regex(r"-?[0-9]+")]
    Integer,
    #[regex(r"-?[0-9]+\.[0-9]+")]
    Float,
    /// A regular expression.
    #[regex(r"`[^`\n]*`")]
    Pattern,
    #[regex(r#""([^"\\\n]|\\[nt"\\])*""#)]
    Text,
    #[token("~>")]
    #[token("->")]
    #[regex(r"[(){}\[\],:=|^/?+]")]
    Symbol,
    Invalid,
    End,
}

/// A hash of the tokens of `text`, which comments and layout do not change. Generated code holds
/// it, so it must be the same in every release and on every machine: it is FNV-1a, of 64 bits.
pub(crate) fn fingerprint(text: &str) -> u64 {
    let tokens = Token::lexer(text).spanned().map(|(_, range)| &text.as_bytes()[range]);
    tokens.flat_map(|token| token.iter().chain(b"\n")).fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

#[cfg(test)]
mod tests {
    use super::fingerprint;

    #[test]
    fn only_tokens_make_the_fingerprint() {
        let plain = fingerprint("evaluate Add(left, right)");
        assert_eq!(plain, fingerprint("// Sums\nevaluate Add (\n  left,right ) // in order"));
        assert_ne!(plain, fingerprint("evaluate Add(right, left)"));
        assert_ne!(fingerprint("a bc"), fingerprint("ab c"));
        assert_ne!(fingerprint("\"a // b\""), fingerprint("\"a // c\""));
    }
}
