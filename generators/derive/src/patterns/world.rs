//! The world of narrowing, in which children are variables and questions are answered both ways.

use semflow_framework::signature::{
    Constructor, ConstructorId, FieldType, PrimitiveId, Signature, SortId,
};

use super::{Kind, Unknown, Var};
use crate::rewrite::{Atom, Inside, Question, World};
use crate::rules::{Head, MatchType};

/// A variable of the pattern. States are compared with `var` renumbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbolic {
    pub var: Var,
    pub kind: Kind,
    /// The child of the construct that it is, or is part of.
    pub child: Option<usize>,
    /// Whether it is a whole child and no list.
    pub is_fixed: bool,
}

/// A child is never renamed: two branches with equal text stay two. A list is, so that its rest
/// comes round to the same state.
impl Atom for Symbolic {
    fn is_renamable(self) -> bool {
        !self.is_fixed
    }
}

/// The answer that a branch of narrowing has given to a question.
#[derive(Clone, Debug)]
pub(super) enum Assumption {
    Has(Var, Head, Vec<Symbolic>),
    HasNot(Var, Head),
    Same(Var, Var, bool),
}

pub(super) struct Variables<'a> {
    pub signature: &'a Signature,
    pub unknowns: Vec<Unknown>,
    pub assumptions: Vec<Assumption>,
}

impl Variables<'_> {
    pub fn fresh(&mut self, name: impl Into<String>, kind: Kind, child: Option<usize>) -> Symbolic {
        self.unknowns.push(Unknown { name: name.into(), kind, is_forgotten: false });
        Symbolic { var: self.unknowns.len() - 1, kind, child, is_fixed: false }
    }

    /// The constructors that `var` can still have.
    pub fn choices(&self, var: Var) -> impl Iterator<Item = (ConstructorId, &Constructor)> {
        let is_ruled_out = move |id| {
            let wanted = (var, Head::Constructor(id));
            self.assumptions.iter().any(|assumption| matches!(*assumption, Assumption::HasNot(var, head) if (var, head) == wanted))
        };
        self.signature.constructors().filter(move |&(id, constructor)| {
            let kind = constructor.sort().map(|sort| Kind::Syntax(FieldType::Sort(sort)));
            constructor.is_source() && kind == Some(self.unknowns[var].kind) && !is_ruled_out(id)
        })
    }

    /// If the last answer ruled a constructor out: of which variable, and some that are left.
    pub fn left_out(&self) -> Option<(&str, String)> {
        let &Assumption::HasNot(var, _) = self.assumptions.last()? else { return None };
        let mut names: Vec<_> =
            self.choices(var).take(6).map(|choice| format!("`{}`", choice.1.name)).collect();
        names.get_mut(5).into_iter().for_each(|last| *last = "others".to_owned());
        Some((&self.unknowns[var].name, names.join(", ")))
    }
}

impl World for Variables<'_> {
    type Atom = Symbolic;

    fn class(&self, atom: Symbolic) -> MatchType {
        match atom.kind {
            Kind::Syntax(FieldType::Sort(_) | FieldType::List(_) | FieldType::Names)
            | Kind::Code(_) => MatchType::CODE,
            _ => MatchType::VALUE,
        }
    }

    fn inside(
        &mut self,
        atom: Symbolic,
        head: Head,
    ) -> Result<Inside<Symbolic>, Question<Symbolic>> {
        match (atom.kind, head) {
            (Kind::Value, _) => return Ok(Inside::RunTime),
            (Kind::Values, Head::NoValues | Head::MoreValues) => {}
            (kind, Head::Nil | Head::Cons) if kind.is_list() => {}
            (Kind::Syntax(FieldType::Sort(_)), Head::Constructor(id))
                if self.signature.constructor(id).is_source() => {}
            _ => return Ok(Inside::Mismatch),
        }
        let answer = self.assumptions.iter().find_map(|assumption| match assumption {
            Assumption::Has(var, assumed, fields) if *var == atom.var && *assumed == head => {
                Some(Inside::Fields(fields[..].into()))
            }
            Assumption::Has(var, ..) if *var == atom.var => Some(Inside::Mismatch),
            Assumption::HasNot(var, not) if *var == atom.var && *not == head => {
                Some(Inside::Mismatch)
            }
            _ => None,
        });
        answer.ok_or(Question::HasHead(atom, head))
    }

    fn same(&self, left: Symbolic, right: Symbolic) -> Result<bool, Question<Symbolic>> {
        let answer = self.assumptions.iter().find_map(|assumption| match *assumption {
            Assumption::Same(a, b, same) if (a, b) == (left.var, right.var) => Some(same),
            _ => None,
        });
        answer.ok_or(Question::Same(left, right))
    }

    fn result(&mut self, primitive: PrimitiveId, code: Option<SortId>) -> Symbolic {
        match code {
            Some(sort) => self.fresh("code", Kind::Code(sort), None),
            None => self.fresh(&self.signature.primitive(primitive).name, Kind::Value, None),
        }
    }

    fn forgotten(&mut self) -> Symbolic {
        let atom = self.fresh("payload", Kind::Value, None);
        self.unknowns[atom.var].is_forgotten = true;
        atom
    }
}
