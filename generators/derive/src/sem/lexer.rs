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
    #[regex(r#""([^"\\\n]|\\[nt"\\])*""#)]
    Text,
    #[token("~>")]
    #[token("->")]
    #[regex(r"[(){}\[\],:=|^]")]
    Symbol,
    Invalid,
    End,
}
