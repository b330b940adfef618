//! The concrete syntax of MITScript.

use logos::Logos;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Constant, Source, Span};

use super::generated::syntax::*;
use crate::parsing::{self, Parsed, int32, wrapping_integer};

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
enum Token {
    #[token("global")] Global, #[token("return")] Return, #[token("fun")] Fun,
    #[token("if")] If, #[token("else")] Else, #[token("while")] While,
    #[token("true")] True, #[token("false")] False, #[token("None")] None,
    #[token("=")] Assign, #[token(";")] Semicolon, #[token(":")] Colon, #[token(",")] Comma, #[token(".")] Dot,
    #[token("(")] Open, #[token(")")] Close, #[token("{")] OpenBrace, #[token("}")] CloseBrace,
    #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("+")] Plus, #[token("-")] Minus, #[token("*")] Star, #[token("/")] Slash,
    #[token("<")] Less, #[token("<=")] LessEqual, #[token(">")] Greater, #[token(">=")] GreaterEqual,
    #[token("==")] Equal, #[token("!")] Not, #[token("&")] And, #[token("|")] Or,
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

/// How tightly the prefix operators bind, on the scale of [`infix`].
const NOT_POWER: u8 = 3;
const NEGATE_POWER: u8 = 7;

fn infix(token: Token) -> Option<(u8, ConstructorId)> {
    Some(match token {
        Token::Or => (1, OR),
        Token::And => (2, AND),
        Token::Less => (4, LESS),
        Token::LessEqual => (4, LESS_EQUAL),
        Token::Greater => (4, GREATER),
        Token::GreaterEqual => (4, GREATER_EQUAL),
        Token::Equal => (4, EQUAL),
        Token::Plus => (5, ADD),
        Token::Minus => (5, SUBTRACT),
        Token::Star => (6, MULTIPLY),
        Token::Slash => (6, DIVIDE),
        _ => return None,
    })
}

/// What can be read, assigned or called.
#[derive(Clone, Copy)]
enum Place {
    Name(SyntaxId),
    Field(SyntaxId, SyntaxId),
    Index(SyntaxId, SyntaxId),
}

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Parsed {
    let p = &mut Parser::new(source, tree);
    let start = p.span;
    let statements = p.list(|p| (p.token != Token::End).then(|| statement(p)).transpose())?;
    let body = p.node(BLOCK, start, &[statements]);
    Ok(p.node(PROGRAM, start, &[body]))
}

fn block(p: &mut Parser) -> Parsed {
    let start = p.span;
    p.expect(Token::OpenBrace, "`{`")?;
    let next = |p: &mut Parser| {
        (!matches!(p.token, Token::CloseBrace | Token::End)).then(|| statement(p)).transpose()
    };
    let statements = p.nested(|p| p.list(next))?;
    p.expect(Token::CloseBrace, "a statement or `}`")?;
    Ok(p.node(BLOCK, start, &[statements]))
}

fn statement(p: &mut Parser) -> Parsed {
    let start = p.span;
    let simple = |p: &mut Parser, constructor, children: &[SyntaxId]| {
        p.expect(Token::Semicolon, "`;`")?;
        Ok(p.node(constructor, start, children))
    };
    if p.eat(Token::If) {
        let (test, then) = (condition(p)?, block(p)?);
        Ok(match p.eat(Token::Else).then(|| block(p)).transpose()? {
            Some(otherwise) => p.node(IF_ELSE, start, &[test, then, otherwise]),
            None => p.node(IF, start, &[test, then]),
        })
    } else if p.eat(Token::While) {
        let (test, body) = (condition(p)?, block(p)?);
        Ok(p.node(WHILE, start, &[test, body]))
    } else if p.eat(Token::Global) {
        let name = p.name("a name")?;
        simple(p, GLOBAL, &[name])
    } else if p.eat(Token::Return) {
        let value = expression(p)?;
        simple(p, RETURN, &[value])
    } else {
        let place = place(p, "a statement")?;
        if p.token == Token::Open {
            let call = read_or_call(p, start, place)?;
            return simple(p, CALL_STATEMENT, &[call]);
        }
        p.expect(Token::Assign, "`=` or `(`")?;
        let value = expression(p)?;
        match place {
            Place::Name(name) => simple(p, ASSIGN, &[name, value]),
            Place::Field(record, field) => simple(p, ASSIGN_FIELD, &[record, field, value]),
            Place::Index(record, index) => simple(p, ASSIGN_INDEX, &[record, index, value]),
        }
    }
}

fn condition(p: &mut Parser) -> Parsed {
    p.expect(Token::Open, "`(`")?;
    let test = expression(p)?;
    p.expect(Token::Close, "`)`").map(|()| test)
}

fn expression(p: &mut Parser) -> Parsed {
    operators(p, 0)
}

/// An expression whose operators all bind at least as tightly as `least`.
fn operators(p: &mut Parser, least: u8) -> Parsed {
    let start = p.span;
    let prefixed = |p: &mut Parser, power, constructor| {
        p.advance();
        let operand = p.nested(|p| operators(p, power))?;
        Ok(p.node(constructor, start, &[operand]))
    };
    let mut left = match p.token {
        Token::Not if least <= NOT_POWER => prefixed(p, NOT_POWER, NOT),
        Token::Minus => prefixed(p, NEGATE_POWER, NEGATE),
        _ => operand(p),
    }?;
    while let Some((power, constructor)) = infix(p.token).filter(|&(power, _)| power >= least) {
        p.advance();
        let right = operators(p, power + 1)?;
        left = p.node(constructor, start, &[left, right]);
    }
    Ok(left)
}

fn operand(p: &mut Parser) -> Parsed {
    let start = p.span;
    match p.token {
        Token::True | Token::False => Ok(p.literal(CONSTANT, p.token == Token::True)),
        Token::None => Ok(p.literal(CONSTANT, Constant::Nil)),
        Token::Integer => {
            Ok(p.literal(CONSTANT, int32(wrapping_integer(p.text().as_bytes()).unwrap_or(0))))
        }
        Token::Text => Ok(p.literal(CONSTANT, p.simple_string()?)),
        Token::Open => p.nested(condition),
        Token::OpenBrace => p.nested(record),
        Token::Fun => {
            p.advance();
            p.expect(Token::Open, "`(`")?;
            let parameters =
                p.separated([Token::Comma, Token::Close], "`,` or `)`", |p| p.name("a parameter"))?;
            let body = block(p)?;
            let code = p.node(FUNCTION, start, &[parameters, body]);
            Ok(p.node(FUN, start, &[code]))
        }
        _ => {
            let place = place(p, "an expression")?;
            read_or_call(p, start, place)
        }
    }
}

fn record(p: &mut Parser) -> Parsed {
    let (start, mut fields) = (p.advance(), Vec::new());
    let values = p.list(|p| {
        if p.eat(Token::CloseBrace) {
            return Ok(None);
        }
        fields.push(p.name("a field or `}`")?);
        p.expect(Token::Colon, "`:`")?;
        let value = expression(p)?;
        p.expect(Token::Semicolon, "`;`").map(|()| Some(value))
    })?;
    let fields = p.tree.list(p.since(start), &fields);
    Ok(p.node(RECORD, start, &[fields, values]))
}

fn place(p: &mut Parser, what: &str) -> Parsed<Place> {
    let start = p.span;
    let mut place = Place::Name(p.name(what)?);
    while matches!(p.token, Token::Dot | Token::OpenBracket) {
        let record = read(p, start, place);
        place = if p.eat(Token::Dot) {
            Place::Field(record, p.name("a field")?)
        } else {
            p.advance();
            let index = p.nested(expression)?;
            p.expect(Token::CloseBracket, "`]`")?;
            Place::Index(record, index)
        };
    }
    Ok(place)
}

fn read(p: &mut Parser, start: Span, place: Place) -> SyntaxId {
    match place {
        Place::Name(name) => p.node(VAR, start, &[name]),
        Place::Field(record, field) => p.node(FIELD, start, &[record, field]),
        Place::Index(record, index) => p.node(INDEX, start, &[record, index]),
    }
}

fn read_or_call(p: &mut Parser, start: Span, place: Place) -> Parsed {
    let value = read(p, start, place);
    if !p.eat(Token::Open) {
        return Ok(value);
    }
    let args = p.nested(|p| p.separated([Token::Comma, Token::Close], "`,` or `)`", expression))?;
    Ok(p.node(CALL, start, &[value, args]))
}
