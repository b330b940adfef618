//! Hash-consed abstract terms: equal terms have equal ids, so states compare in constant time.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use semflow_framework::Constant;
use semflow_framework::signature::{ConstructorId, FieldType, Signature};
use smallvec::SmallVec;

use super::State;
use crate::rules::{Head, Pattern};

/// A part of a term that stands for something outside it.
pub(crate) trait Atom: Copy + Eq + Hash {
    /// Whether states that differ only in the names of such atoms are the same state.
    fn is_renamable(self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AbstractTerm<A> {
    Node(Head, SmallVec<[TermId; 4]>),
    Constant(Constant),
    Atom(A),
}

struct Entry<A> {
    content: AbstractTerm<A>,
    /// The number of nodes, counting a shared one each time.
    size: u32,
    has_renamable: bool,
}

pub(crate) struct Terms<A> {
    entries: Vec<Entry<A>>,
    ids: FxHashMap<AbstractTerm<A>, TermId>,
}

impl<A> Default for Terms<A> {
    fn default() -> Self {
        Terms { entries: Vec::new(), ids: FxHashMap::default() }
    }
}

impl<A: Atom> Terms<A> {
    /// The largest state. A rule that makes larger and larger ones is caught by this.
    pub const LARGEST_STATE: usize = 1000;

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.ids.clear();
    }

    pub fn get(&self, term: TermId) -> &AbstractTerm<A> {
        &self.entries[term.0 as usize].content
    }

    pub fn size(&self, state: State) -> usize {
        [state.focus, state.context]
            .iter()
            .map(|term| self.entries[term.0 as usize].size as usize)
            .sum()
    }

    pub fn atom(&mut self, atom: A) -> TermId {
        self.intern(AbstractTerm::Atom(atom))
    }

    pub fn node(&mut self, head: Head, args: impl IntoIterator<Item = TermId>) -> TermId {
        self.intern(AbstractTerm::Node(head, args.into_iter().collect()))
    }

    pub fn intern(&mut self, content: AbstractTerm<A>) -> TermId {
        *self.ids.entry(content).or_insert_with_key(|content| {
            let (size, has_renamable) = match content {
                AbstractTerm::Node(_, args) => {
                    args.iter().fold((1u32, false), |(size, has_renamable), arg| {
                        let arg = &self.entries[arg.0 as usize];
                        (size.saturating_add(arg.size), has_renamable || arg.has_renamable)
                    })
                }
                AbstractTerm::Constant(_) => (1, false),
                AbstractTerm::Atom(atom) => (1, atom.is_renamable()),
            };
            self.entries.push(Entry { content: content.clone(), size, has_renamable });
            TermId(self.entries.len() as u32 - 1)
        })
    }

    /// The state that starts on `constructor` applied to `children`.
    pub fn start(
        &mut self,
        constructor: ConstructorId,
        children: impl IntoIterator<Item = A>,
    ) -> State {
        let children: SmallVec<[TermId; 4]> =
            children.into_iter().map(|child| self.atom(child)).collect();
        State {
            focus: self.node(Head::Constructor(constructor), children),
            context: self.node(Head::Nil, []),
        }
    }

    /// The abrupt result `exit`, with `field` giving its label and its payloads.
    pub fn exit(
        &mut self,
        signature: &Signature,
        exit: ConstructorId,
        mut field: impl FnMut(FieldType) -> A,
    ) -> TermId {
        let fields = signature.constructor(exit).fields.iter().map(|(_, of)| self.atom(field(*of)));
        let fields: SmallVec<[TermId; 4]> = fields.collect();
        self.node(Head::Constructor(exit), fields)
    }

    /// The label of the abrupt result `exit(fields)`, if it has one.
    pub fn label(
        &self,
        signature: &Signature,
        exit: ConstructorId,
        fields: &[TermId],
    ) -> Option<A> {
        let position = signature
            .constructor(exit)
            .fields
            .iter()
            .position(|field| field.1 == FieldType::Label)?;
        match self.get(fields[position]) {
            AbstractTerm::Atom(label) => Some(*label),
            _ => None,
        }
    }

    /// What the abrupt result `exit(fields)` carries beside its label.
    pub fn payload(
        &self,
        signature: &Signature,
        exit: ConstructorId,
        fields: &[TermId],
    ) -> SmallVec<[TermId; 4]> {
        let typed = fields.iter().zip(&signature.constructor(exit).fields);
        typed.filter(|(_, field)| field.1 == FieldType::Value).map(|(&term, _)| term).collect()
    }

    /// Whether `term` holds a renamable atom, as every value that only a run knows is.
    pub fn has_renamable(&self, term: TermId) -> bool {
        self.entries[term.0 as usize].has_renamable
    }

    /// Whether `term` is a constant or a named value with no fields, which is known in full.
    pub fn is_spelled_out(&self, term: TermId) -> bool {
        match self.get(term) {
            AbstractTerm::Node(_, args) => args.is_empty(),
            AbstractTerm::Constant(_) => true,
            AbstractTerm::Atom(_) => false,
        }
    }

    /// `term` as a pattern, in which a variable is an index into `atoms`. New atoms are added there.
    pub fn to_pattern(&self, term: TermId, atoms: &mut Vec<A>) -> Pattern {
        match self.get(term) {
            AbstractTerm::Node(head, args) => {
                Pattern::Node(*head, args.iter().map(|&arg| self.to_pattern(arg, atoms)).collect())
            }
            AbstractTerm::Constant(constant) => Pattern::Constant(constant.clone()),
            AbstractTerm::Atom(atom) => {
                let index = atoms.iter().position(|seen| seen == atom).unwrap_or(atoms.len());
                atoms.extend((index == atoms.len()).then_some(*atom));
                Pattern::Variable(index)
            }
        }
    }

    /// `pattern` with `bindings` in the place of its variables.
    pub fn build(&mut self, pattern: &Pattern, bindings: &[TermId]) -> TermId {
        let content = match pattern {
            Pattern::Variable(variable) => return bindings[*variable],
            Pattern::Constant(constant) => AbstractTerm::Constant(constant.clone()),
            Pattern::Node(head, args) => AbstractTerm::Node(
                *head,
                args.iter().map(|arg| self.build(arg, bindings)).collect(),
            ),
        };
        self.intern(content)
    }

    /// The constructor at the root of `term`, if it has one.
    pub fn constructor(&self, term: TermId) -> Option<ConstructorId> {
        match self.get(term) {
            AbstractTerm::Node(Head::Constructor(id), _) => Some(*id),
            _ => None,
        }
    }

    /// `terms`, with each list of results that a rule built replaced by its parts.
    pub fn spread(&self, terms: &[TermId]) -> SmallVec<[TermId; 4]> {
        let parts = |&term: &TermId| match self.get(term) {
            AbstractTerm::Node(Head::NoValues | Head::MoreValues, parts) => self.spread(parts),
            _ => smallvec::smallvec![term],
        };
        terms.iter().flat_map(parts).collect()
    }

    /// The innermost frame of `context` and the rest, unless it is empty.
    pub fn pop(&self, context: TermId) -> Option<(TermId, TermId)> {
        match self.get(context) {
            AbstractTerm::Node(Head::Cons, cell) => Some((cell[0], cell[1])),
            _ => None,
        }
    }

    /// The frames of `context`, from the innermost.
    pub fn frames(&self, context: TermId) -> impl Iterator<Item = TermId> {
        std::iter::successors(self.pop(context), |cell| self.pop(cell.1)).map(|cell| cell.0)
    }

    /// `state` with each renamable atom replaced, in a fixed order.
    pub fn rename(&mut self, state: State, rename: &mut impl FnMut(A) -> A) -> State {
        State {
            focus: self.rename_term(state.focus, rename),
            context: self.rename_term(state.context, rename),
        }
    }

    fn rename_term(&mut self, term: TermId, rename: &mut impl FnMut(A) -> A) -> TermId {
        if !self.has_renamable(term) {
            return term;
        }
        let content = match self.get(term).clone() {
            AbstractTerm::Node(head, args) => AbstractTerm::Node(
                head,
                args.iter().map(|&arg| self.rename_term(arg, rename)).collect(),
            ),
            AbstractTerm::Atom(atom) => AbstractTerm::Atom(rename(atom)),
            constant => constant,
        };
        self.intern(content)
    }
}
