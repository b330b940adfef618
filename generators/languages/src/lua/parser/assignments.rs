//! Declarations and assignments, in which targets are paired with values.

use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Span};

use super::expressions::{self, suffixed};
use super::locals::Access;
use super::operands::{Operand, Suffixed};
use super::{Parser, Token, Versions, functions};
use crate::lua::generated::syntax::*;
use crate::parsing::Parsed;

/// One target of a multiple assignment.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// A local that is being declared.
    New(SyntaxId),
    Local(SyntaxId),
    Global(SyntaxId),
    /// A field, whose table and key are evaluated beforehand.
    Place(Span),
}

/// The values of a multiple assignment, which are [`Parser::items`] from `first` on.
#[derive(Clone, Copy)]
pub(super) struct Values {
    pub first: usize,
    /// Whether targets past the last value get further results, and not `nil`.
    pub is_open: bool,
}

/// Gives the statement that starts with `local`, and the name that it marks `<close>`, if any.
pub(super) fn local(p: &mut Parser) -> Parsed<(SyntaxId, Option<SyntaxId>)> {
    let start = p.advance();
    if p.token == Token::Function {
        let (keyword, name) = (p.advance(), p.identifier()?);
        p.add_local(name, Access::Writable);
        let code = functions::code(p, start, keyword, None)?;
        return Ok((p.node(LOCAL_FUNCTION, start, &[name, code]), None));
    }
    let (mut names, mut closed) = (Vec::new(), None);
    while names.is_empty() || p.eat(Token::Comma) {
        let name = p.identifier()?;
        names.push((name, attribute(p, name, &mut closed)?));
    }
    let first = p.items.len();
    let is_open = p.eat(Token::Assign) && expressions::push_list(p)?;
    let statement = match (&names[..], &p.items[first..]) {
        (&[(name, _)], []) => p.node(DECLARE, start, &[name]),
        (&[(name, _)], &[value]) => {
            p.items.pop();
            p.node(DEFINE, start, &[name, value])
        }
        _ => {
            let targets: Vec<_> = names.iter().map(|&(name, _)| Target::New(name)).collect();
            let stores = stores(p, p.since(start), &targets, Values { first, is_open });
            p.node(DEFINE_MANY, start, &[stores])
        }
    };
    names.into_iter().for_each(|(name, access)| p.add_local(name, access));
    // Closing is another use of the name, and each use has a node of its own.
    Ok((statement, closed.map(|name| p.name_at(p.span_of(name)))))
}

/// Passes the `<const>` or `<close>` after `name`, if it has one.
fn attribute(p: &mut Parser, name: SyntaxId, closed: &mut Option<SyntaxId>) -> Parsed<Access> {
    if p.token != Token::Less {
        return Ok(Access::Writable);
    }
    p.require(Versions::LATER)?;
    p.advance();
    if p.token != Token::Name || !matches!(p.text(), "const" | "close") {
        return Err(p.expected("`const` or `close`"));
    }
    if p.text() == "close" && closed.replace(name).is_some() {
        return Err(Diagnostic::at(p.span_of(name), "only one of these names may be `<close>`"));
    }
    p.advance();
    p.expect(Token::Greater, "`>`")?;
    Ok(Access::ReadOnly)
}

pub(super) fn assignment_or_call(p: &mut Parser) -> Parsed {
    let (start, target) = (p.span, suffixed(p)?);
    if let (Suffixed::Call(call), false) =
        (&target, matches!(p.token, Token::Assign | Token::Comma))
    {
        return Ok(p.node(CALL_STATEMENT, start, &[*call]));
    }
    let (place, first_place, mut targets) = (p.since(start), p.items.len(), Vec::new());
    let value = if p.token == Token::Comma {
        targets.push(push_target(p, place, target)?);
        while p.eat(Token::Comma) {
            let (start, target) = (p.span, suffixed(p)?);
            targets.push(push_target(p, p.since(start), target)?);
        }
        p.expect(Token::Assign, "`=`")?;
        expressions::operand(p)?
    } else {
        p.expect(Token::Assign, "`=` or arguments")?;
        let value = expressions::operand(p)?;
        if p.token != Token::Comma {
            return assign_one(p, place, target, value);
        }
        targets.push(push_target(p, place, target)?);
        value
    };
    let first = p.items.len();
    let mut is_open = expressions::push_operand(p, value);
    if p.eat(Token::Comma) {
        is_open = expressions::push_list(p)?;
    }
    let stores = stores(p, p.since(start), &targets, Values { first, is_open });
    let places = p.list_from(first_place, p.since(start));
    Ok(p.node(ASSIGN_MANY, start, &[places, stores]))
}

/// Adds the table and key of `target` to [`Parser::items`], if it has them.
fn push_target(p: &mut Parser, place: Span, target: Suffixed) -> Parsed<Target> {
    // A store further right can run code, so a local table or key is always pending.
    let parts = match target {
        Suffixed::Name(name) if is_writable_local(p, name)? => return Ok(Target::Local(name)),
        Suffixed::Name(name) => return Ok(Target::Global(name)),
        Suffixed::Index(table, key) => [table.finish(p, true), key.finish(p, true)],
        Suffixed::Field(table, key) => {
            [table.finish(p, true), constant(p, key, Constant::text(p.source.slice(key)))]
        }
        Suffixed::Call(_) | Suffixed::Parenthesized(_) => return Err(no_target(place)),
    };
    p.items.extend(parts);
    Ok(Target::Place(place))
}

/// The statement that begins with `target` at `place`, and has just ended with `value`.
fn assign_one(p: &mut Parser, place: Span, target: Suffixed, value: Operand) -> Parsed {
    let (is_pending, value) = (value.may_run_code, value.finish(p, false));
    Ok(match target {
        Suffixed::Name(name) => {
            let constructor =
                if is_writable_local(p, name)? { ASSIGN_LOCAL } else { ASSIGN_GLOBAL };
            p.node(constructor, place, &[name, value])
        }
        Suffixed::Field(table, key) => {
            let parts = [table.finish(p, is_pending), p.name_at(key), value];
            p.node(ASSIGN_FIELD, place, &parts)
        }
        Suffixed::Index(table, key) => {
            let table = table.finish(p, is_pending || key.may_run_code);
            let parts = [table, key.finish(p, is_pending), value];
            p.node(ASSIGN_INDEX, place, &parts)
        }
        Suffixed::Call(_) | Suffixed::Parenthesized(_) => return Err(no_target(place)),
    })
}

fn no_target(place: Span) -> Diagnostic {
    Diagnostic::at(place, "expected a name, a field or an index to assign to")
}

/// `function a.b:c() end` assigns a closure to `a.b.c`.
pub(super) fn function(p: &mut Parser) -> Parsed {
    let (start, path) = (p.advance(), p.span);
    let (mut target, mut method) = (Suffixed::Name(p.identifier()?), None);
    while method.is_none() && matches!(p.token, Token::Dot | Token::Colon) {
        let (table, is_method) = (target.read(p, path), p.token == Token::Colon);
        p.advance();
        let key = p.pass_name()?;
        (target, method) = (Suffixed::Field(table, key), is_method.then_some(key));
    }
    let code = functions::code(p, start, start, method)?;
    let closure = Operand::new(p.node(CLOSURE, start, &[code]));
    assign_one(p, start, target, closure)
}

/// Whether the target `name` is a local. One that cannot be assigned is an error.
fn is_writable_local(p: &Parser, name: SyntaxId) -> Parsed<bool> {
    match p.access(name) {
        Some(Access::ReadOnly) => {
            let message = format!("cannot assign to the constant `{}`", p.tree.built().name(name));
            Err(Diagnostic::at(p.span_of(name), message))
        }
        access => Ok(access.is_some()),
    }
}

fn constant(p: &mut Parser, span: Span, value: Constant) -> SyntaxId {
    let literal = p.tree.literal(span, value);
    p.tree.node(CONSTANT, span, &[literal])
}

/// Pairs `targets` with `values`, which it takes off [`Parser::items`].
pub(super) fn stores(p: &mut Parser, span: Span, targets: &[Target], values: Values) -> SyntaxId {
    let surplus = p.list_from(p.items.len().min(values.first + targets.len()), span);
    let mut rest = p.tree.node(SURPLUS, p.span_of(surplus), &[surplus]);
    for (index, &target) in targets.iter().enumerate().rev() {
        let place = match target {
            Target::New(name) | Target::Local(name) | Target::Global(name) => p.span_of(name),
            Target::Place(span) => span,
        };
        let span = place.to(span);
        let value = match (p.items.get(values.first + index), target) {
            (Some(&value), _) => value,
            _ if values.is_open => p.tree.node(NEXT_RESULT, place, &[]),
            (_, Target::New(name)) => {
                rest = p.tree.node(UNSET, span, &[name, rest]);
                continue;
            }
            _ => constant(p, place, Constant::Nil),
        };
        rest = match target {
            Target::New(name) | Target::Local(name) => {
                p.tree.node(TO_LOCAL, span, &[name, value, rest])
            }
            Target::Global(name) => p.tree.node(TO_GLOBAL, span, &[name, value, rest]),
            Target::Place(_) => p.tree.node(TO_PLACE, span, &[value, rest]),
        };
    }
    p.items.truncate(values.first);
    rest
}
