//! Expressions.

use semflow_framework::signature::ConstructorId;
use semflow_framework::{Constant, Diagnostic, Span, limits};

use super::operands::{Operand, Suffixed};
use super::tables::table;
use super::{Parser, Token, Versions, functions};
use crate::lua::generated::syntax::*;
use crate::lua::literals::{self, Literal};
use crate::parsing::Parsed;

/// How tightly the prefix operators bind, on the scale of [`infix`].
const PREFIX_POWER: u8 = 11;

fn infix(token: Token) -> Option<(u8, ConstructorId)> {
    Some(match token {
        Token::Or => (1, OR),
        Token::And => (2, AND),
        Token::Less => (3, LESS),
        Token::LessEqual => (3, LESS_EQUAL),
        Token::Greater => (3, GREATER),
        Token::GreaterEqual => (3, GREATER_EQUAL),
        Token::Equal => (3, EQUAL),
        Token::NotEqual => (3, NOT_EQUAL),
        Token::Bar => (4, BIT_OR),
        Token::Tilde => (5, BIT_XOR),
        Token::Ampersand => (6, BIT_AND),
        Token::ShiftLeft => (7, SHIFT_LEFT),
        Token::ShiftRight => (7, SHIFT_RIGHT),
        Token::Concat => (8, CONCAT),
        Token::Plus => (9, ADD),
        Token::Minus => (9, SUBTRACT),
        Token::Star => (10, MULTIPLY),
        Token::Slash => (10, DIVIDE),
        Token::Slashes => (10, FLOOR_DIVIDE),
        Token::Percent => (10, MODULO),
        Token::Caret => (12, POWER),
        _ => return None,
    })
}

pub(super) fn expression(p: &mut Parser) -> Parsed {
    Ok(operand(p)?.finish(p, false))
}

pub(super) fn operand(p: &mut Parser) -> Parsed<Operand> {
    tighter_than(p, 0)
}

/// Adds an expression to [`Parser::items`], and says whether it gives many values.
pub(super) fn push(p: &mut Parser) -> Parsed<bool> {
    operand(p).map(|operand| push_operand(p, operand))
}

pub(super) fn push_operand(p: &mut Parser, operand: Operand) -> bool {
    let (gives_many, item) = (operand.gives_many, operand.finish(p, false));
    p.items.push(item);
    gives_many
}

/// Like [`push`], for one or more expressions with commas between them. It answers for the last.
pub(super) fn push_list(p: &mut Parser) -> Parsed<bool> {
    loop {
        let gives_many = push(p)?;
        if !p.eat(Token::Comma) {
            return Ok(gives_many);
        }
    }
}

/// Like [`push_list`], for arguments and results, where all the values of the last are passed on.
pub(super) fn push_spread_list(p: &mut Parser) -> Parsed<()> {
    if push_list(p)? {
        spread_last(p);
    }
    Ok(())
}

/// Lets the last of [`Parser::items`] stand for all its values.
pub(super) fn spread_last(p: &mut Parser) {
    if let Some(last) = p.items.pop() {
        let spread = p.tree.node(SPREAD, p.span_of(last), &[last]);
        p.items.push(spread);
    }
}

/// An expression whose outermost operators all bind more tightly than `floor`.
fn tighter_than(p: &mut Parser, floor: u8) -> Parsed<Operand> {
    let start = p.span;
    let mut left = unary(p)?;
    while let Some((power, constructor)) = infix(p.token).filter(|&(power, _)| power > floor) {
        let operator = p.token;
        pass_operator(p)?;
        let right = match constructor {
            CONCAT | POWER => right_chain(p, operator, power, constructor)?,
            _ => tighter_than(p, power)?,
        };
        left = left.join(p, constructor, start, right);
    }
    Ok(left)
}

/// The rest of a chain whose operator groups to the right. A chain is no nesting, so this loops.
fn right_chain(
    p: &mut Parser,
    operator: Token,
    power: u8,
    constructor: ConstructorId,
) -> Parsed<Operand> {
    let mut lefts = Vec::new();
    loop {
        let (start, last) = (p.span, tighter_than(p, power)?);
        if !p.eat(operator) {
            let join = |right, (start, left): (_, Operand)| left.join(p, constructor, start, right);
            return Ok(lefts.into_iter().rfold(last, join));
        }
        if lefts.len() == limits::TREE_HEIGHT {
            return Err(limits::too_tall(start));
        }
        lefts.push((start, last));
    }
}

fn pass_operator(p: &mut Parser) -> Parsed<Span> {
    use Token::*;
    if matches!(p.token, Slashes | Ampersand | Bar | Tilde | ShiftLeft | ShiftRight) {
        p.require(Versions::LATER)?;
    }
    Ok(p.advance())
}

fn unary(p: &mut Parser) -> Parsed<Operand> {
    let constructor = match p.token {
        Token::Not => NOT,
        Token::Minus => NEGATE,
        Token::Hash => LENGTH,
        Token::Tilde => BIT_NOT,
        _ => return simple(p),
    };
    let start = pass_operator(p)?;
    let inner = p.nested(|p| tighter_than(p, PREFIX_POWER))?.finish(p, false);
    Ok(Operand::new(p.node(constructor, start, &[inner])))
}

fn simple(p: &mut Parser) -> Parsed<Operand> {
    let start = p.span;
    Ok(match p.token {
        Token::Nil => Operand::inert(p.literal(CONSTANT, Constant::Nil)),
        Token::True | Token::False => Operand::inert(p.literal(CONSTANT, p.token == Token::True)),
        Token::Numeral | Token::Quoted | Token::LongString => Operand::inert(literal(p)?),
        Token::OpenBrace => Operand::new(table(p)?),
        Token::Dots if p.state.function.has_varargs => {
            p.advance();
            Operand::inert(p.node(VARARGS, start, &[])).with_many_values()
        }
        Token::Dots => {
            return Err(Diagnostic::at(start, "cannot use `...` outside a vararg function"));
        }
        Token::Function => {
            p.advance();
            let code = functions::code(p, start, start, None)?;
            Operand::new(p.node(CLOSURE, start, &[code]))
        }
        _ => suffixed(p)?.read(p, start),
    })
}

/// Checks the numeral or string that comes next, and gives its value if every version agrees on it.
pub(super) fn literal_value(p: &mut Parser) -> Parsed<Option<Constant>> {
    let Literal { value, versions } = match p.token {
        Token::Numeral => literals::numeral(p.source, p.span)?,
        Token::Quoted => literals::quoted(p.source, p.span)?,
        _ => literals::long_string(p.source, p.span),
    };
    p.require(versions)?;
    Ok(value)
}

fn literal(p: &mut Parser) -> Parsed {
    Ok(match literal_value(p)? {
        Some(value) => p.literal(CONSTANT, value),
        None => p.literal(UNPORTABLE, Constant::text(p.text())),
    })
}

pub(super) fn suffixed(p: &mut Parser) -> Parsed<Suffixed> {
    let start = p.span;
    let mut prefix = match p.token {
        Token::Name => Suffixed::Name(p.identifier()?),
        Token::Open => Suffixed::Parenthesized(enclosed(p, Token::Close, "`)`")?),
        _ => return Err(p.expected("an expression")),
    };
    loop {
        prefix = match p.token {
            Token::Dot => {
                let table = prefix.read(p, start);
                p.advance();
                Suffixed::Field(table, p.pass_name()?)
            }
            Token::OpenBracket => {
                Suffixed::Index(prefix.read(p, start), enclosed(p, Token::CloseBracket, "`]`")?)
            }
            Token::Colon => {
                let receiver = prefix.read(p, start).finish(p, false);
                p.advance();
                let parts = [receiver, p.identifier()?, arguments(p)?];
                Suffixed::Call(p.node(METHOD_CALL, start, &parts))
            }
            Token::Open | Token::OpenBrace | Token::Quoted | Token::LongString => {
                let parts = [prefix.read(p, start).finish(p, false), arguments(p)?];
                Suffixed::Call(p.node(CALL, start, &parts))
            }
            _ => return Ok(prefix),
        };
    }
}

/// The expression between the next token and `closer`, which is spelled `what`.
pub(super) fn enclosed(p: &mut Parser, closer: Token, what: &str) -> Parsed<Operand> {
    let (open, inner) = (p.advance(), p.nested(operand)?);
    p.close(open, closer, what)?;
    Ok(inner)
}

fn arguments(p: &mut Parser) -> Parsed {
    let (start, first) = (p.span, p.items.len());
    let only = match p.token {
        Token::OpenBrace => Some(table(p)?),
        Token::Quoted | Token::LongString => Some(literal(p)?),
        _ => {
            p.expect(Token::Open, "arguments")?;
            p.nested(|p| if p.token == Token::Close { Ok(()) } else { push_spread_list(p) })?;
            p.close(start, Token::Close, "`)`")?;
            None
        }
    };
    p.items.extend(only);
    Ok(p.list_from(first, p.since(start)))
}
