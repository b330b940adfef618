//! Functions, of which the whole file is one.

use rustc_hash::FxHashMap;
use semflow_framework::tree::{Symbol, SyntaxId};
use semflow_framework::{Diagnostic, Span};

use super::locals::Access;
use super::{Parser, Token, blocks};
use crate::lua::generated::syntax::*;
use crate::parsing::Parsed;

/// What is known of the function being parsed.
#[derive(Default)]
pub(super) struct Context {
    pub has_varargs: bool,
    pub is_in_loop: bool,
    /// By label, in the order of the source: the `goto`s whose label has yet to be found.
    pub gotos: FxHashMap<Symbol, Vec<Span>>,
}

pub(super) fn chunk(p: &mut Parser) -> Parsed {
    let whole = Span::from(0..p.source.text().len());
    p.state.function.has_varargs = true;
    let parts = [p.list_from(0, whole), blocks::statements(p)?];
    p.expect(Token::EndOfFile, "the end of the file")?;
    check_gotos(p)?;
    Ok(p.tree.node(FUNCTION, whole, &parts))
}

/// Parses from the parameters to the `end` of the `function` at `keyword`. The construct begins at
/// `start`. `method` is the name after a colon, which stands for the parameter `self`.
pub(super) fn code(p: &mut Parser, start: Span, keyword: Span, method: Option<Span>) -> Parsed {
    let outer = std::mem::take(&mut p.state.function);
    let parts = p.scope(|p| Parsed::Ok([parameters(p, method)?, blocks::block(p)?]))?;
    p.close(keyword, Token::End, "`end`")?;
    check_gotos(p)?;
    p.state.function = outer;
    Ok(p.node(FUNCTION, start, &parts))
}

fn parameters(p: &mut Parser, method: Option<Span>) -> Parsed {
    let (open, first) = (p.span, p.items.len());
    let add = |p: &mut Parser, name: SyntaxId| {
        p.add_local(name, Access::Writable);
        p.items.push(name);
    };
    if let Some(method) = method {
        let name = p.tree.name(method, "self");
        add(p, name);
    }
    p.expect(Token::Open, "`(`")?;
    let mut has_more = p.token != Token::Close;
    while has_more {
        if p.eat(Token::Dots) {
            p.state.function.has_varargs = true;
            break;
        }
        let name = p.identifier()?;
        add(p, name);
        has_more = p.eat(Token::Comma);
    }
    p.close(open, Token::Close, "`)`")?;
    Ok(p.list_from(first, p.since(open)))
}

fn check_gotos(p: &Parser) -> Parsed<()> {
    let gotos = p.state.function.gotos.iter();
    let stray = gotos.filter_map(|(&label, gotos)| Some((*gotos.first()?, label)));
    stray.min_by_key(|&(goto, _)| goto).map_or(Ok(()), |(goto, label)| {
        let label = p.tree.built().spelling(label);
        Err(Diagnostic::at(goto, format!("no label `{label}` is visible from this `goto`")))
    })
}
