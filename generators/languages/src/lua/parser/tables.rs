//! Table constructors.

use semflow_framework::Constant;

use super::expressions::{enclosed, expression, literal_value, operand, push_operand, spread_last};
use super::operands::Operand;
use super::{Parser, Token};
use crate::lua::generated::syntax::*;
use crate::parsing::Parsed;

/// Past this many items a table is data, and each run of numerals and strings in it becomes a
/// spread: some number of unknown items.
const SEPARATE_ITEMS: usize = 10_000;

pub(super) fn table(p: &mut Parser) -> Parsed {
    let (start, first) = (p.advance(), p.items.len());
    p.nested(|p| {
        let mut gives_many = false;
        while p.token != Token::CloseBrace {
            let is_data = p.items.len() - first >= SEPARATE_ITEMS
                && is_literal_item([p.token].into_iter().chain(p.ahead()));
            let item = if is_data { Operand::new(run_of_literals(p)?) } else { item(p)? };
            gives_many = push_operand(p, item);
            if !p.eat(Token::Comma) && !p.eat(Token::Semicolon) {
                break;
            }
        }
        if gives_many {
            spread_last(p);
        }
        Ok(())
    })?;
    p.close(start, Token::CloseBrace, "`}`")?;
    let items = p.list_from(first, p.since(start));
    Ok(p.node(TABLE, start, &[items]))
}

fn item(p: &mut Parser) -> Parsed<Operand> {
    let start = p.span;
    match p.token {
        Token::OpenBracket => {
            let key = enclosed(p, Token::CloseBracket, "`]`")?;
            p.expect(Token::Assign, "`=`")?;
            let value = operand(p)?;
            Ok(key.join(p, KEYED_ITEM, start, value))
        }
        Token::Name if p.ahead().next() == Some(Token::Assign) => {
            let key = p.identifier()?;
            p.advance();
            let value = expression(p)?;
            Ok(Operand::new(p.node(NAMED_ITEM, start, &[key, value])))
        }
        _ => operand(p),
    }
}

/// Whether `tokens` start with an item that is only a string, or a numeral with or without a sign.
fn is_literal_item(mut tokens: impl Iterator<Item = Token>) -> bool {
    let is_literal = match tokens.next() {
        Some(Token::Minus) => tokens.next() == Some(Token::Numeral),
        first => matches!(first, Some(Token::Numeral | Token::Quoted | Token::LongString)),
    };
    is_literal && matches!(tokens.next(), Some(Token::Comma | Token::Semicolon | Token::CloseBrace))
}

fn run_of_literals(p: &mut Parser) -> Parsed {
    let (start, mut count) = (p.span, 0);
    loop {
        p.eat(Token::Minus);
        literal_value(p)?;
        p.advance();
        count += 1;
        if !matches!(p.token, Token::Comma | Token::Semicolon) || !is_literal_item(p.ahead()) {
            let summary = Constant::text(format!("literals: {count}"));
            let summary = p.tree.literal(p.since(start), summary);
            let unknown = p.node(UNPORTABLE, start, &[summary]);
            return Ok(p.node(SPREAD, start, &[unknown]));
        }
        p.advance();
    }
}
