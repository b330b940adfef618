//! Writes the states of narrowing in the author's terms.

use super::Kind;
use super::world::{Assumption, Symbolic, Variables};
use crate::rewrite::{AbstractTerm, State, TermId, Terms};
use crate::rules::{Head, notation};

pub(super) struct Describer<'a> {
    pub terms: &'a Terms<Symbolic>,
    pub world: &'a Variables<'a>,
}

impl Describer<'_> {
    /// The constructor that is at work in `state`.
    pub fn name(&self, state: State) -> String {
        let frame = self.terms.pop(state.context).map(|(frame, _)| frame);
        let construct = |term| match self.terms.get(term) {
            AbstractTerm::Node(Head::Constructor(id), _) => {
                Some(self.world.signature.constructor(*id))
                    .filter(|constructor| constructor.sort().is_some())
            }
            _ => None,
        };
        construct(state.focus)
            .or_else(|| construct(frame?))
            .map_or("state", |constructor| &constructor.name)
            .to_owned()
    }

    pub fn state(&self, state: State) -> String {
        let mut frames: Vec<_> =
            self.terms.frames(state.context).map(|frame| self.term(frame)).collect();
        frames.reverse();
        notation::state(&self.term(state.focus), "k", &frames, None)
    }

    pub fn term(&self, term: TermId) -> String {
        let node = |head, args: Vec<String>| notation::node(self.world.signature, head, &args);
        match self.terms.get(term) {
            AbstractTerm::Node(head, args) => {
                node(*head, args.iter().map(|&arg| self.term(arg)).collect())
            }
            AbstractTerm::Constant(constant) => constant.to_string(),
            AbstractTerm::Atom(Symbolic { kind: Kind::Value, .. }) => "★".to_owned(),
            AbstractTerm::Atom(atom) => {
                let name = |atom: &Symbolic| self.world.unknowns[atom.var].name.clone();
                let assumed =
                    self.world.assumptions.iter().find_map(|assumption| match assumption {
                        Assumption::Has(var, head, fields) if *var == atom.var => {
                            Some(node(*head, fields.iter().map(name).collect()))
                        }
                        _ => None,
                    });
                assumed.unwrap_or_else(|| name(atom))
            }
        }
    }
}
