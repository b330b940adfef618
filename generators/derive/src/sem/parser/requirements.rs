//! Parses the declarations of static errors.

use super::{Parsed, Parser, Token};
use crate::sem::{Condition, Place, Requirement};

impl<'a> Parser<'a> {
    /// What follows `require`.
    pub(super) fn requirement(&mut self) -> Parsed<Requirement<'a>> {
        let (is_local, subjects) = (self.eat("local"), self.places()?);
        let condition = self.condition()?;
        let message = self.eat("fails").then(|| self.text("a message in quotes")).transpose()?;
        Ok(Requirement { is_local, subjects, condition, message })
    }

    fn condition(&mut self) -> Parsed<Condition<'a>> {
        let is_wanted = !self.eat("not");
        Ok(if self.eat("inside") {
            let around = self.places()?;
            let up_to = self.eat("up").then(|| self.expect("to").and_then(|()| self.places()));
            Condition::Inside { is_wanted, around, up_to: up_to.transpose()?.unwrap_or_default() }
        } else if self.eat("in") {
            Condition::In { is_wanted, parents: self.places()? }
        } else if !is_wanted {
            return Err(self.expected("`inside` or `in`"));
        } else if self.eat("unique") {
            Condition::Unique
        } else if self.eat("defined") {
            Condition::Defined
        } else if self.eat("unread") {
            self.expect("in")?;
            Condition::Unread(self.child()?)
        } else if self.eat("at") {
            self.expect("most")?;
            let most = self.word().text.parse().map_err(|_| self.expected("a number of items"))?;
            self.advance();
            Condition::AtMost(most)
        } else {
            return Err(
                self.expected("`inside`, `in`, `not`, `unique`, `defined`, `unread` or `at most`")
            );
        })
    }

    fn places(&mut self) -> Parsed<Vec<Place<'a>>> {
        self.separated(",", |p| {
            let constructor = p.require(Token::Upper, "a constructor")?;
            let children = if p.eat("(") { p.until(")", Self::child)? } else { Vec::new() };
            Ok(Place { constructor, children })
        })
    }
}
