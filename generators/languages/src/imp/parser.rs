//! The concrete syntax of IMP.

use logos::Logos;
use semflow_framework::tree::TreeBuilder;
use semflow_framework::{Source, limits};

use super::generated::syntax::*;
use crate::parsing::{self, Parsed, wrapping_integer};

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
enum Token {
    #[token("skip")] Skip, #[token("print")] Print, #[token("read")] Read,
    #[token("if")] If, #[token("then")] Then, #[token("else")] Else,
    #[token("while")] While, #[token("do")] Do,
    #[token("true")] True, #[token("false")] False,
    #[token(":=")] Becomes, #[token(";")] Semicolon, #[token("+")] Plus, #[token("<")] Less,
    #[token("(")] Open, #[token(")")] Close, #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] Integer,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)] Text,
    Invalid,
    End,
}

impl parsing::Token for Token {
    const END: Self = Token::End;
    const INVALID: Self = Token::Invalid;
    const NAME: Self = Token::Name;
}

type Parser<'a> = parsing::Parser<'a, Token>;

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Parsed {
    let p = &mut Parser::new(source, tree);
    let start = p.span;
    let statements = statements(p, Token::End)?;
    let program = p.node(BLOCK, start, &[statements]);
    p.expect(Token::End, "`;` or the end of the file").map(|()| program)
}

fn statements(p: &mut Parser, close: Token) -> Parsed {
    let mut is_first = true;
    p.list(|p| {
        let may_go_on = std::mem::take(&mut is_first) || p.eat(Token::Semicolon);
        (may_go_on && p.token != close).then(|| statement(p)).transpose()
    })
}

fn statement(p: &mut Parser) -> Parsed {
    let start = p.span;
    if p.eat(Token::Skip) {
        Ok(p.node(PASS, start, &[]))
    } else if p.eat(Token::Print) {
        let value = parenthesised(p)?;
        Ok(p.node(PRINT, start, &[value]))
    } else if p.eat(Token::If) {
        let test = expression(p)?;
        p.expect(Token::Then, "`then`")?;
        let then = body(p)?;
        p.expect(Token::Else, "`else`")?;
        // A chain of `else if` is no nesting.
        let otherwise =
            if p.token == Token::If { limits::with_stack(|| statement(p))? } else { body(p)? };
        Ok(p.node(IF, start, &[test, then, otherwise]))
    } else if p.eat(Token::While) {
        let test = expression(p)?;
        p.expect(Token::Do, "`do`")?;
        let body = body(p)?;
        Ok(p.node(WHILE, start, &[test, body]))
    } else if p.eat(Token::OpenBrace) {
        let statements = p.nested(|p| statements(p, Token::CloseBrace))?;
        p.expect(Token::CloseBrace, "`;` or `}`")?;
        Ok(p.node(BLOCK, start, &[statements]))
    } else {
        let name = p.name("a statement")?;
        p.expect(Token::Becomes, "`:=`")?;
        let value = expression(p)?;
        Ok(p.node(ASSIGN, start, &[name, value]))
    }
}

/// A statement inside another, which is one level deeper with or without braces.
fn body(p: &mut Parser) -> Parsed {
    if p.token == Token::OpenBrace { statement(p) } else { p.nested(statement) }
}

fn expression(p: &mut Parser) -> Parsed {
    let start = p.span;
    let mut left = sum(p)?;
    while p.eat(Token::Less) {
        let right = sum(p)?;
        left = p.node(LESS, start, &[left, right]);
    }
    Ok(left)
}

fn sum(p: &mut Parser) -> Parsed {
    let start = p.span;
    let mut left = operand(p)?;
    while p.eat(Token::Plus) {
        let right = operand(p)?;
        left = p.node(ADD, start, &[left, right]);
    }
    Ok(left)
}

fn operand(p: &mut Parser) -> Parsed {
    let start = p.span;
    match p.token {
        Token::True | Token::False => Ok(p.literal(CONSTANT, p.token == Token::True)),
        Token::Integer => {
            Ok(p.literal(CONSTANT, wrapping_integer(p.text().as_bytes()).unwrap_or(0)))
        }
        Token::Text => Ok(p.literal(CONSTANT, p.simple_string()?)),
        Token::Open => parenthesised(p),
        Token::Read => {
            p.advance();
            p.expect(Token::Open, "`(`")?;
            p.expect(Token::Close, "`)`")?;
            Ok(p.node(READ, start, &[]))
        }
        _ => {
            let name = p.name("an expression")?;
            Ok(p.node(VAR, start, &[name]))
        }
    }
}

fn parenthesised(p: &mut Parser) -> Parsed {
    p.expect(Token::Open, "`(`")?;
    let inner = p.nested(expression)?;
    p.expect(Token::Close, "`)`").map(|()| inner)
}
