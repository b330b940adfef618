//! The concrete syntax of Tiger. Types are parsed and dropped.

use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Constant, Diagnostic, Source, Span, limits};

use super::generated::syntax::*;
use super::lexer::{Token, escape};
use crate::parsing::{self, Parsed, int32, wrapping_integer};

type Parser<'a> = parsing::Parser<'a, Token>;

const COMPARISON_POWER: u8 = 3;
const NEGATE_POWER: u8 = 6;

fn infix(token: Token) -> Option<(u8, ConstructorId)> {
    Some(match token {
        Token::Or => (1, OR),
        Token::And => (2, AND),
        Token::Equal => (COMPARISON_POWER, EQUAL),
        Token::NotEqual => (COMPARISON_POWER, NOT_EQUAL),
        Token::Less => (COMPARISON_POWER, LESS),
        Token::LessEqual => (COMPARISON_POWER, LESS_EQUAL),
        Token::Greater => (COMPARISON_POWER, GREATER),
        Token::GreaterEqual => (COMPARISON_POWER, GREATER_EQUAL),
        Token::Plus => (4, ADD),
        Token::Minus => (4, SUBTRACT),
        Token::Star => (5, MULTIPLY),
        Token::Slash => (5, DIVIDE),
        _ => return None,
    })
}

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Parsed {
    let p = &mut Parser::new(source, tree);
    let start = p.span;
    let body = if p.token == Token::End { p.node(NOTHING, start, &[]) } else { expression(p)? };
    let program = p.node(PROGRAM, start, &[body]);
    p.expect(Token::End, "an operator or the end of the file").map(|()| program)
}

fn expression(p: &mut Parser) -> Parsed {
    operators(p, 0)
}

/// An expression inside another, which is one level deeper with or without brackets of its own.
fn inner(p: &mut Parser) -> Parsed {
    if matches!(p.token, Token::Open | Token::Let) {
        limits::with_stack(|| expression(p))
    } else {
        p.nested(expression)
    }
}

/// An expression whose operators all bind at least as tightly as `least`.
fn operators(p: &mut Parser, least: u8) -> Parsed {
    let start = p.span;
    let mut left = operand(p)?;
    while let Some((power, constructor)) = infix(p.token).filter(|&(power, _)| power >= least) {
        p.advance();
        let right = operators(p, power + 1)?;
        left = p.node(constructor, start, &[left, right]);
        if power == COMPARISON_POWER && infix(p.token).is_some_and(|next| next.0 == power) {
            return Err(Diagnostic::at(p.span, "comparisons do not chain")
                .with_help("expected parentheses round one of them"));
        }
    }
    Ok(left)
}

fn operand(p: &mut Parser) -> Parsed {
    let (start, token) = (p.span, p.token);
    match token {
        Token::Nil => return Ok(p.literal(CONSTANT, Constant::Nil)),
        Token::Integer => {
            return Ok(
                p.literal(CONSTANT, int32(wrapping_integer(p.text().as_bytes()).unwrap_or(0)))
            );
        }
        Token::Text => return Ok(p.literal(CONSTANT, p.string(escape)?)),
        Token::Break
        | Token::Minus
        | Token::Open
        | Token::If
        | Token::While
        | Token::For
        | Token::Let => p.advance(),
        _ => return after_name(p),
    };
    let then = |p: &mut Parser, keyword, what| p.expect(keyword, what).and_then(|()| inner(p));
    let (constructor, children) = match token {
        Token::Break => (BREAK, Vec::new()),
        Token::Minus => (NEGATE, vec![p.nested(|p| operators(p, NEGATE_POWER))?]),
        Token::Open => return p.nested(|p| sequence(p, Token::Close, "`;` or `)`")),
        Token::While => (WHILE, vec![inner(p)?, then(p, Token::Do, "`do`")?]),
        Token::For => {
            let counter = p.name("a name")?;
            (
                FOR,
                vec![
                    counter,
                    then(p, Token::Becomes, "`:=`")?,
                    then(p, Token::To, "`to`")?,
                    then(p, Token::Do, "`do`")?,
                ],
            )
        }
        Token::If => {
            let (test, arm) = (inner(p)?, then(p, Token::Then, "`then`")?);
            match (p.eat(Token::Else), p.token) {
                (false, _) => (IF, vec![test, arm]),
                // A chain of `else if` is no nesting.
                (true, Token::If) => {
                    (IF_ELSE, vec![test, arm, limits::with_stack(|| expression(p))?])
                }
                (true, _) => (IF_ELSE, vec![test, arm, inner(p)?]),
            }
        }
        _ => p.nested(|p| {
            let declarations = p.list(declaration)?;
            p.expect(Token::In, "a declaration or `in`")?;
            Ok((LET, vec![declarations, sequence(p, Token::EndLet, "`;` or `end`")?]))
        })?,
    };
    Ok(p.node(constructor, start, &children))
}

/// Expressions with `;` between them, and the `close` after them.
fn sequence(p: &mut Parser, close: Token, what: &str) -> Parsed {
    let start = p.span;
    if p.eat(close) {
        return Ok(p.node(NOTHING, start, &[]));
    }
    let (mut effects, mut last) = (Vec::new(), expression(p)?);
    while p.eat(Token::Semicolon) {
        effects.push(std::mem::replace(&mut last, expression(p)?));
    }
    if !effects.is_empty() {
        let effects = p.tree.list(p.since(start), &effects);
        last = p.node(SEQUENCE, start, &[effects, last]);
    }
    p.expect(close, what).map(|()| last)
}

/// A call, a record, an array, or a place that is read or assigned.
fn after_name(p: &mut Parser) -> Parsed {
    let start = p.span;
    let name = p.name("an expression")?;
    if p.eat(Token::Open) {
        let args =
            p.nested(|p| p.separated([Token::Comma, Token::Close], "`,` or `)`", expression))?;
        return Ok(p.node(CALL, start, &[name, args]));
    }
    if p.eat(Token::OpenBrace) {
        return p.nested(|p| record(p, start));
    }
    // The constructs that read and assign the place so far, and their children.
    let (mut read, mut assign, mut parts) = (VAR, ASSIGN, vec![name]);
    while matches!(p.token, Token::Dot | Token::OpenBracket) {
        let (before, is_first) = (p.since(start), read == VAR);
        let (next_read, next_assign, key) = if p.eat(Token::Dot) {
            (FIELD, ASSIGN_FIELD, p.name("a field")?)
        } else {
            p.advance();
            let index = p.nested(expression)?;
            p.expect(Token::CloseBracket, "`]`")?;
            if is_first && p.eat(Token::Of) {
                let initial = inner(p)?;
                return Ok(p.node(ARRAY, start, &[index, initial]));
            }
            (INDEX, ASSIGN_INDEX, index)
        };
        parts = vec![p.tree.node(read, before, &parts), key];
        (read, assign) = (next_read, next_assign);
    }
    if p.eat(Token::Becomes) {
        parts.push(inner(p)?);
        return Ok(p.node(assign, start, &parts));
    }
    Ok(p.node(read, start, &parts))
}

fn record(p: &mut Parser, start: Span) -> Parsed {
    let mut fields = Vec::new();
    let values = p.separated([Token::Comma, Token::CloseBrace], "`,` or `}`", |p| {
        fields.push(p.name("a field")?);
        p.expect(Token::Equal, "`=`")?;
        expression(p)
    })?;
    let fields = p.tree.list(p.since(start), &fields);
    Ok(p.node(RECORD, start, &[fields, values]))
}

/// The next variable or batch of functions, after any types.
fn declaration(p: &mut Parser) -> Parsed<Option<SyntaxId>> {
    while p.eat(Token::Type) {
        type_declaration(p)?;
    }
    let start = p.span;
    if p.eat(Token::Var) {
        let name = p.name("a name")?;
        optional_type(p)?;
        p.expect(Token::Becomes, "`:=`")?;
        let value = expression(p)?;
        return Ok(Some(p.node(VARIABLE, start, &[name, value])));
    }
    if p.token != Token::Function {
        return Ok(None);
    }
    let mut names = Vec::new();
    let bodies = p.list(|p| {
        let start = p.span;
        if !p.eat(Token::Function) {
            return Ok(None);
        }
        names.push(p.name("a name")?);
        p.expect(Token::Open, "`(`")?;
        let parameters = p.separated([Token::Comma, Token::Close], "`,` or `)`", typed_name)?;
        optional_type(p)?;
        p.expect(Token::Equal, "`=`")?;
        let body = expression(p)?;
        Ok(Some(p.node(FUNCTION, start, &[parameters, body])))
    })?;
    let names = p.tree.list(p.since(start), &names);
    Ok(Some(p.node(FUNCTIONS, start, &[names, bodies])))
}

fn type_declaration(p: &mut Parser) -> Parsed<()> {
    p.expect(Token::Name, "a name")?;
    p.expect(Token::Equal, "`=`")?;
    if p.eat(Token::OpenBrace) {
        return p.separated([Token::Comma, Token::CloseBrace], "`,` or `}`", typed_name).map(drop);
    }
    if p.eat(Token::Array) {
        p.expect(Token::Of, "`of`")?;
    }
    p.expect(Token::Name, "a type")
}

fn typed_name(p: &mut Parser) -> Parsed {
    let name = p.name("a name")?;
    p.expect(Token::Colon, "`:`")?;
    p.expect(Token::Name, "a type").map(|()| name)
}

fn optional_type(p: &mut Parser) -> Parsed<()> {
    if p.eat(Token::Colon) { p.expect(Token::Name, "a type") } else { Ok(()) }
}
