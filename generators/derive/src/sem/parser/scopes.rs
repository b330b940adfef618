//! Parses the declarations of scopes.

use super::{Parsed, Parser, Token};
use crate::sem::{File, ScopeDeclaration, ScopeKind, Word};

impl<'a> Parser<'a> {
    /// What follows the keyword of `kind`.
    pub(super) fn scopes(&mut self, file: &mut File<'a>, kind: ScopeKind) -> Parsed<()> {
        file.scopes.extend(self.separated(",", |p| p.scope(kind))?);
        Ok(())
    }

    fn scope(&mut self, kind: ScopeKind) -> Parsed<ScopeDeclaration<'a>> {
        let constructor = self.require(Token::Upper, "a constructor")?;
        self.expect("(")?;
        let children = self.until(")", Self::child)?;
        let (mut code, mut default, mut seen_by, mut is_onward) = (None, None, Vec::new(), false);
        if matches!(kind, ScopeKind::Define | ScopeKind::Hoist) && self.eat("=") {
            let is_child = self.peek() == Token::Lower
                && !matches!(self.word().text, "true" | "false" | "nil");
            if is_child || kind == ScopeKind::Define {
                code = Some(self.child()?);
            } else {
                default = Some(self.constant()?);
            }
        }
        if matches!(kind, ScopeKind::Define | ScopeKind::Bind) {
            let mut has_more = self.eat("in");
            while has_more {
                self.limit(seen_by.len())?;
                seen_by.push(self.child()?);
                // After a comma, a capital starts the next declaration of this kind.
                has_more = self.word().text == ","
                    && self.tokens[self.next + 1].0 != Token::Upper
                    && self.eat(",");
            }
            is_onward = self.eat("onward");
            if seen_by.is_empty() && !is_onward {
                return Err(self.expected("where it is seen: `in` and children, or `onward`"));
            }
        }
        Ok(ScopeDeclaration { kind, constructor, children, code, default, seen_by, is_onward })
    }

    pub(super) fn child(&mut self) -> Parsed<Word<'a>> {
        self.require(Token::Lower, "the name of a child")
    }
}
