//! Statements, but for those that shape their block.

use semflow_framework::tree::SyntaxId;
use semflow_framework::{Diagnostic, Span};

use super::assignments::{self, Target, Values};
use super::blocks::{self, block, ends_block};
use super::expressions::{self, expression};
use super::locals::Access;
use super::{Parser, Token, Versions};
use crate::lua::generated::syntax::*;
use crate::parsing::Parsed;

pub(super) fn statement(p: &mut Parser) -> Parsed {
    let start = p.span;
    match p.token {
        Token::Name if p.text() == "goto" && p.ahead().next() == Some(Token::Name) => goto(p),
        Token::Name | Token::Open => assignments::assignment_or_call(p),
        Token::Function => assignments::function(p),
        Token::If => conditional(p),
        Token::For => for_loop(p),
        Token::Return => return_values(p),
        Token::Repeat => repeat(p),
        Token::While => {
            p.advance();
            let parts = [expression(p)?, loop_body(p, start)?];
            Ok(p.node(WHILE, start, &parts))
        }
        Token::Do => {
            p.advance();
            let body = block(p)?;
            p.close(start, Token::End, "`end`")?;
            Ok(p.node(DO, start, &[body]))
        }
        Token::Break if p.state.function.is_in_loop => {
            p.advance();
            Ok(p.node(BREAK, start, &[]))
        }
        Token::Break => Err(Diagnostic::at(start, "break outside a loop")),
        _ => Err(p.expected("a statement")),
    }
}

fn goto(p: &mut Parser) -> Parsed {
    p.require(Versions::LATER_OR_LUAJIT)?;
    let (start, label) = (p.advance(), p.identifier()?);
    let span = p.since(start);
    if let Some(label) = p.symbol(label) {
        p.state.function.gotos.entry(label).or_default().push(span);
    }
    Ok(p.tree.node(GOTO, span, &[label]))
}

fn return_values(p: &mut Parser) -> Parsed {
    let (start, first) = (p.advance(), p.items.len());
    if !ends_block(p.token) && p.token != Token::Semicolon {
        expressions::push_spread_list(p)?;
    }
    p.eat(Token::Semicolon);
    let values = p.list_from(first, p.since(start));
    Ok(p.node(RETURN, start, &[values]))
}

/// Each `elseif` is a conditional in the `else` of the one before.
fn conditional(p: &mut Parser) -> Parsed {
    let arm = |p: &mut Parser| {
        let (start, test) = (p.advance(), expression(p)?);
        p.expect(Token::Then, "`then`")?;
        Parsed::Ok((start, test, block(p)?))
    };
    let (first, mut later) = (arm(p)?, Vec::new());
    while p.token == Token::ElseIf {
        later.push(arm(p)?);
    }
    let otherwise = p.eat(Token::Else).then(|| block(p)).transpose()?;
    p.close(first.0, Token::End, "`end`")?;
    let mut join = |otherwise, (start, test, then)| match otherwise {
        Some(otherwise) => p.node(IF_ELSE, start, &[test, then, otherwise]),
        None => p.node(IF, start, &[test, then]),
    };
    let otherwise = later.into_iter().rfold(otherwise, |otherwise, arm| Some(join(otherwise, arm)));
    Ok(join(otherwise, first))
}

fn in_loop(p: &mut Parser, parse: impl FnOnce(&mut Parser) -> Parsed) -> Parsed {
    let outer = std::mem::replace(&mut p.state.function.is_in_loop, true);
    let body = parse(p);
    p.state.function.is_in_loop = outer;
    body
}

/// From `do` to the `end` of the loop that begins at `start`.
fn loop_body(p: &mut Parser, start: Span) -> Parsed {
    p.expect(Token::Do, "`do`")?;
    let body = in_loop(p, block)?;
    p.close(start, Token::End, "`end`")?;
    Ok(body)
}

/// The test sees the locals of the body.
fn repeat(p: &mut Parser) -> Parsed {
    let start = p.advance();
    p.scope(|p| {
        let body = in_loop(p, |p| p.nested(blocks::statements))?;
        p.close(start, Token::Until, "`until`")?;
        let test = expression(p)?;
        Ok(p.node(REPEAT, start, &[body, test]))
    })
}

fn for_loop(p: &mut Parser) -> Parsed {
    let (start, first) = (p.advance(), p.items.len());
    let mut names = vec![p.identifier()?];
    let body = |p: &mut Parser, names: &[SyntaxId]| {
        p.scope(|p| {
            names.iter().for_each(|&name| p.add_local(name, Access::Writable));
            loop_body(p, start)
        })
    };
    if p.eat(Token::Assign) {
        expressions::push(p)?;
        p.expect(Token::Comma, "`,`")?;
        expressions::push(p)?;
        if p.eat(Token::Comma) {
            expressions::push(p)?;
        }
        let parts = [names[0], p.list_from(first, start), body(p, &names)?];
        return Ok(p.node(NUMERIC_FOR, start, &parts));
    }
    while p.eat(Token::Comma) {
        names.push(p.identifier()?);
    }
    p.expect(Token::In, if names.len() == 1 { "`=` or `in`" } else { "`in`" })?;
    expressions::push_list(p)?;
    let values = p.list_from(first, start);
    let targets: Vec<_> = names.iter().copied().map(Target::New).collect();
    let results = Values { first, is_open: true };
    let stores = assignments::stores(p, start.to(p.span_of(values)), &targets, results);
    let body = body(p, &names)?;
    Ok(p.node(GENERIC_FOR, start, &[values, stores, body]))
}
