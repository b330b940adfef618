//! The world of one program, in which every question about syntax has an answer.

use semflow_framework::builder::{Builder, Items, Value, Values};
use semflow_framework::signature::{PrimitiveId, SortId};
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use smallvec::{SmallVec, smallvec};

use crate::rewrite::{self, Inside, Question, World};
use crate::rules::{Head, MatchType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Syntax(SyntaxId),
    Items(Items),
    Values(Values),
    /// The paper's star: a value, or called code of this sort. It indexes the list of [`Star`]s.
    Star(u32, Option<SortId>),
    /// A star in the key of a state, if another path cannot put its own value in the same place.
    Pinned(u32, Value),
}

impl rewrite::Atom for Atom {
    fn is_renamable(self) -> bool {
        matches!(self, Atom::Star(..))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Star {
    pub value: Value,
    /// A list of results or the caller of a recursion may hold the same temporary, so it must not
    /// be set again.
    pub is_listed: bool,
}

pub(super) fn syntax(tree: &Tree, node: SyntaxId) -> Atom {
    if matches!(tree.get(node), Syntax::List(_)) {
        Atom::Items(node.into())
    } else {
        Atom::Syntax(node)
    }
}

pub(super) fn star(stars: &mut Vec<Star>, value: Value, is_listed: bool) -> Atom {
    stars.push(Star { value, is_listed });
    Atom::Star(stars.len() as u32 - 1, None)
}

/// The world in which syntax is known and values are stars.
pub(super) struct OneProgram<'a, 'b> {
    pub b: &'a Builder<'b>,
    pub stars: &'a mut Vec<Star>,
}

impl World for OneProgram<'_, '_> {
    type Atom = Atom;

    fn class(&self, atom: Atom) -> MatchType {
        match atom {
            Atom::Syntax(node) if self.b.tree().constructor_id(node).is_some() => MatchType::CODE,
            Atom::Items(_) | Atom::Star(_, Some(_)) => MatchType::CODE,
            _ => MatchType::VALUE,
        }
    }

    fn inside(&mut self, atom: Atom, head: Head) -> Result<Inside<Atom>, Question<Atom>> {
        let tree = self.b.tree();
        let (found, fields) = match atom {
            Atom::Star(_, None) => return Ok(Inside::RunTime),
            Atom::Syntax(node) => match tree.get(node) {
                Syntax::Construct(id, children) => (
                    Head::Constructor(id),
                    children.iter().map(|&child| syntax(tree, child)).collect(),
                ),
                _ => return Ok(Inside::Mismatch),
            },
            Atom::Items(items) => match items.split(tree) {
                Some((first, rest)) => {
                    (Head::Cons, smallvec![Atom::Syntax(first), Atom::Items(rest)])
                }
                None => (Head::Nil, SmallVec::new()),
            },
            Atom::Values(values) => match self.b.split_values(values) {
                Some((first, rest)) => {
                    (Head::MoreValues, smallvec![star(self.stars, first, true), Atom::Values(rest)])
                }
                None => (Head::NoValues, SmallVec::new()),
            },
            Atom::Star(..) | Atom::Pinned(..) => return Ok(Inside::Mismatch),
        };
        Ok(if found == head { Inside::Fields(fields) } else { Inside::Mismatch })
    }

    fn same(&self, left: Atom, right: Atom) -> Result<bool, Question<Atom>> {
        Ok(
            matches!((left, right), (Atom::Syntax(left), Atom::Syntax(right)) if self.b.same(left, right)),
        )
    }

    fn result(&mut self, _: PrimitiveId, code: Option<SortId>) -> Atom {
        self.forgotten();
        Atom::Star(self.stars.len() as u32 - 1, code)
    }

    fn forgotten(&mut self) -> Atom {
        star(self.stars, Value::UNKNOWN, false)
    }
}
