//! What one path has learnt of the values of terms, and which of them hold its suspect.

use smallvec::SmallVec;

use super::samples::Values;
use super::terms::{Shape, Term, Terms};
use super::wanted::Wanted;

/// A path learns nothing new while it has this many facts.
const MOST_FACTS: usize = 48;

#[derive(Clone, Copy, PartialEq)]
struct Fact {
    term: Term,
    values: Values,
    /// The term that it was assigned from, while neither has changed.
    source: Option<Term>,
}

/// What a term has to do with the suspect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::check) enum Held {
    /// It is the suspect, and so is each copy of it.
    Suspect,
    /// It is the suspect, and a copy of it is not.
    InPlace,
    /// It is another result of the call that gave the suspect. To check it is to check that.
    Beside,
}

/// Sorted.
pub(super) type Holders = SmallVec<[(Term, Held); 3]>;

#[derive(Clone, Default, PartialEq)]
pub(in crate::check) struct Memory {
    /// Sorted by term.
    facts: Vec<Fact>,
    pub(super) holders: Holders,
}

impl Memory {
    fn fact(&self, term: Term) -> Option<&Fact> {
        Some(&self.facts[self.facts.binary_search_by_key(&term, |fact| fact.term).ok()?])
    }

    fn note(&mut self, fact: Fact) {
        match self.facts.binary_search_by_key(&fact.term, |known| known.term) {
            Ok(index) => self.facts[index] = fact,
            Err(_) if self.facts.len() >= MOST_FACTS && self.held(fact.term).is_none() => {}
            Err(index) => self.facts.insert(index, fact),
        }
    }

    pub fn hold(&mut self, term: Term, held: Held) {
        self.holders.retain(|holder| holder.0 != term);
        self.holders.push((term, held));
        self.holders.sort_unstable();
    }

    pub(super) fn held(&self, term: Term) -> Option<Held> {
        self.holders.iter().find(|holder| holder.0 == term).map(|holder| holder.1)
    }

    pub fn is_suspect(&self, term: Term) -> bool {
        self.held(term).is_some_and(|held| held != Held::Beside)
    }

    pub fn has_suspect(&self) -> bool {
        self.holders.iter().any(|holder| holder.1 != Held::Beside)
    }

    /// Whether the suspect, or a result beside it, is among the parts of `term`.
    pub(super) fn is_involved(&self, terms: &Terms, term: Term) -> bool {
        self.holders.iter().any(|holder| terms.parts(term).contains(&holder.0))
    }

    /// What `term` can be.
    pub fn values(&self, terms: &Terms, term: Term) -> Values {
        let Shape::Test { subject, when, gives } = *terms.shape(term) else {
            return self.fact(term).map_or(terms.usual(term), |fact| fact.values);
        };
        let subject = self.values(terms, subject);
        match when.map(|wanted| (subject & wanted).is_empty()) {
            [false, true] => gives[0],
            [true, false] => gives[1],
            _ => gives[0] | gives[1],
        }
    }

    /// Learns that `term` is among `allowed`. Returns `false` if it cannot be.
    pub fn learn(&mut self, terms: &Terms, term: Term, allowed: Values) -> bool {
        let before = self.values(terms, term);
        let values = before & allowed;
        if values.is_empty() || values == before {
            return !values.is_empty();
        }
        if let Shape::Test { subject, when, gives } = *terms.shape(term) {
            return self.learn(terms, subject, when[usize::from(values == gives[1])]);
        }
        let source = self.fact(term).and_then(|fact| fact.source);
        self.note(Fact { term, values, source });
        let copies = self.facts.iter().filter(|fact| fact.source == Some(term));
        let alike: SmallVec<[Term; 4]> = copies.map(|fact| fact.term).chain(source).collect();
        alike.into_iter().all(|other| self.learn(terms, other, values))
    }

    /// Gives `target` the value of `source`, or one of which nothing is known.
    pub(super) fn assign(&mut self, terms: &Terms, target: Term, source: Option<Term>) {
        let is_outdated = |term: Term| terms.parts(term).contains(&target);
        let held =
            source.and_then(|source| self.held(source)).filter(|&held| held != Held::InPlace);
        let fact = source.map(|source| {
            let first = self.fact(source).and_then(|fact| fact.source).unwrap_or(source);
            let is_of_use = !terms.parts(first).is_empty() && !is_outdated(first);
            Fact {
                term: target,
                values: self.values(terms, source),
                source: is_of_use.then_some(first),
            }
        });
        self.forget(is_outdated);
        held.into_iter().for_each(|held| self.hold(target, held));
        // Any call may change a field, so a constant in one decides no later test.
        let is_kept = held.is_some() || !matches!(terms.shape(target), Shape::Field(..));
        fact.into_iter().filter(|_| is_kept).for_each(|fact| self.note(fact));
    }

    pub(super) fn forget(&mut self, is_lost: impl Fn(Term) -> bool) {
        self.holders.retain(|holder| !is_lost(holder.0));
        self.facts.retain_mut(|fact| {
            fact.source.take_if(|source| is_lost(*source));
            !is_lost(fact.term)
        });
    }

    /// Drops what cannot matter any more, so that paths can meet.
    pub(super) fn prune(&mut self, terms: &Terms, (tested, used): &Wanted) {
        self.holders.retain(|holder| *used.get(holder.0));
        let holders = &self.holders;
        self.facts.retain_mut(|fact| {
            fact.source.take_if(|source| !tested.get(terms.subject(*source)));
            (fact.source.is_some() || fact.values != terms.usual(fact.term))
                && (*tested.get(fact.term) || holders.iter().any(|holder| holder.0 == fact.term))
        });
    }

    /// Whether every path that `other` allows is one that this allows too.
    pub(super) fn covers(&self, other: &Memory) -> bool {
        self.facts.iter().all(|fact| {
            other.fact(fact.term).is_some_and(|theirs| {
                theirs.values.is_within(fact.values)
                    && (fact.source.is_none() || fact.source == theirs.source)
            })
        })
    }

    /// How many facts it shares with `other`.
    pub(super) fn likeness(&self, other: &Memory) -> usize {
        self.facts.iter().filter(|fact| other.fact(fact.term) == Some(fact)).count()
    }

    /// Keeps only what `other` knows too.
    pub(super) fn join(&mut self, other: &Memory) {
        self.facts.retain_mut(|fact| {
            let Some(theirs) = other.fact(fact.term) else { return false };
            fact.values = fact.values | theirs.values;
            fact.source.take_if(|source| theirs.source != Some(*source));
            true
        });
    }
}
