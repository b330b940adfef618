//! Narrows every construct, again and again until no sort and no recursion gains a way to end.

use std::collections::BTreeSet;

use semflow_framework::Diagnostic;
use semflow_framework::signature::{
    ConstructorId, ConstructorKind, FieldType, PrimitiveId, SortId,
};

use super::narrow::{self, Knowledge, STATES_IN_ALL, Subject, Unfinished};
use super::recursion::Recursion;
use super::{GraphPattern, Patterns, descent};
use crate::Semantics;
use crate::rules::{Callee, Head};

impl Patterns {
    pub fn derive(semantics: &Semantics) -> Self {
        let mut found = Fixpoint::new(semantics, false).settle();
        if found.unproved.is_empty() {
            let endless = descent::endless(&found.recursive);
            found.unproved.extend(endless.map(|pattern| never_smaller(semantics, pattern)));
        }
        if found.unproved.is_empty() {
            found.share_lost_values();
            return found;
        }
        // Interpreted mode unfolds all recursion then, and must expect any exit of what it cannot
        // bound. A mistake that shows only with those exits may be none, so it is not reported.
        let mut guessed = Fixpoint::new(semantics, true).settle();
        let signature = semantics.signature();
        let has_label = |exit: &ConstructorId| {
            signature.constructor(*exit).fields.iter().any(|field| field.1 == FieldType::Label)
        };
        guessed.exits.iter_mut().for_each(|exits| exits.retain(|exit| !has_label(exit)));
        found.unproved.dedup_by_key(|error| error.span());
        Patterns { mistakes: found.mistakes, unproved: found.unproved, ..guessed }
    }

    /// Makes each construct say so if a recursion that it runs loses values.
    fn share_lost_values(&mut self) {
        for index in 0..self.patterns.len() {
            let reached = self.reached_from(&self.patterns[index]);
            self.patterns[index].loses_values |=
                reached.iter().any(|&callee| self.recursive[callee].loses_values);
        }
    }
}

fn never_smaller(semantics: &Semantics, pattern: &GraphPattern) -> Diagnostic {
    let span = semantics.spans[pattern.constructor.index()];
    let name = &semantics.signature().constructor(pattern.constructor).name;
    Diagnostic::at(span, format!("the graph pattern of `{name}` grows without bound"))
        .with_label(span, format!("`{}` can come back with no smaller syntax", pattern.text))
        .with_help("outside tail position, recur only on a part of what the rule has matched")
}

struct Fixpoint<'a> {
    semantics: &'a Semantics,
    knowledge: Knowledge,
    /// What has grown without bound, and is not tried again.
    unbounded: Vec<(Subject, Diagnostic)>,
}

impl<'a> Fixpoint<'a> {
    /// If it `guesses`, recursion is unfolded, and what grows without bound may have any exit.
    fn new(semantics: &'a Semantics, guesses: bool) -> Self {
        let knowledge = Knowledge {
            exits: vec![Vec::new(); semantics.signature().sorts().len()],
            recursion: Recursion::default(),
            unfolds_recursion: guesses,
            budget: STATES_IN_ALL,
        };
        let mut fixpoint = Fixpoint { semantics, knowledge, unbounded: Vec::new() };
        let of_builtins = fixpoint.exits_of_builtins();
        for sort in semantics.called_sorts() {
            fixpoint.add_exits(sort, &of_builtins);
        }
        fixpoint
    }

    /// A call can end with the exits of a builtin. A primitive that no rule calls is there to be one.
    fn exits_of_builtins(&self) -> BTreeSet<ConstructorId> {
        let calls = || self.semantics.rules.iter().flat_map(|rule| rule.leading_calls());
        let is_builtin = |id| {
            self.semantics.signature().builtins().contains(&id)
                || calls().all(|call| call.callee != Callee::Primitive(id))
        };
        let primitives = self.semantics.signature().primitives().iter().enumerate();
        let builtins = primitives.filter(|(id, primitive)| {
            !primitive.exits.is_empty() && is_builtin(PrimitiveId::new(*id))
        });
        builtins.flat_map(|(_, builtin)| builtin.exits.iter().copied()).collect()
    }

    fn settle(mut self) -> Patterns {
        loop {
            let before = (self.knowledge.exits.clone(), self.knowledge.recursion.clone());
            let mut found = self.round();
            let Knowledge { exits, recursion, budget, .. } = &self.knowledge;
            if *budget == 0 || (exits, recursion) == (&before.0, &before.1) {
                (found.exits, found.recurring) = (exits.clone(), recursion.constructors.clone());
                if *budget == 0 {
                    found.exits.fill(self.every_exit().into_iter().collect());
                }
                found.unproved.extend(self.unbounded.into_iter().map(|entry| entry.1));
                return found;
            }
        }
    }

    fn round(&mut self) -> Patterns {
        let (signature, machine) = (self.semantics.signature(), &self.semantics.machine);
        let mut constructs = signature.constructors().filter(|&(id, constructor)| {
            let has_rules = !machine.rules_for_code(Head::Constructor(id)).is_empty();
            constructor.is_source()
                && (has_rules || !matches!(constructor.kind, ConstructorKind::Part(_)))
        });
        let (mut found, mut recursive) = (Patterns::default(), 0..);
        loop {
            let known = self.knowledge.recursion.terms.len();
            let subject = constructs.next().map(|(id, _)| Subject::Construct(id));
            let next_recursive =
                || recursive.next().filter(|&index| index < known).map(Subject::Recursive);
            let Some(subject) = subject.or_else(next_recursive) else { return found };
            if self.unbounded.iter().any(|entry| entry.0 == subject) {
                continue;
            }
            match narrow::narrow(self.semantics, &mut self.knowledge, subject) {
                Ok((pattern, mistake)) => self.add(&mut found, subject, pattern, mistake),
                Err(Unfinished::Recurs(constructor)) => {
                    self.knowledge.recursion.constructors.push(constructor);
                    self.knowledge.recursion.terms.clear();
                    self.unbounded.retain(|entry| matches!(entry.0, Subject::Construct(_)));
                    return found;
                }
                Err(Unfinished::TooLarge(error)) => {
                    self.unbounded.push((subject, error));
                    if let Subject::Construct(id) = subject
                        && let Some(sort) = signature.constructor(id).sort()
                        && self.knowledge.unfolds_recursion
                    {
                        self.add_exits(sort, &self.every_exit());
                    }
                    if self.knowledge.budget == 0 {
                        return found;
                    }
                }
            }
        }
    }

    fn add(
        &mut self,
        found: &mut Patterns,
        subject: Subject,
        pattern: GraphPattern,
        mistake: Option<Diagnostic>,
    ) {
        // A case that recursive rules leave out does not keep interpreted mode from unfolding them.
        let recurs = pattern.outcomes.is_some() || pattern.recursions().next().is_some();
        if recurs { &mut found.unproved } else { &mut found.mistakes }.extend(mistake);
        match (subject, self.semantics.signature().constructor(pattern.constructor).sort()) {
            (Subject::Construct(_), Some(sort)) => {
                self.add_exits(sort, &pattern.exits);
                found.patterns.push(pattern);
            }
            _ => found.recursive.push(pattern),
        }
    }

    fn add_exits(&mut self, sort: SortId, exits: &BTreeSet<ConstructorId>) {
        let known = &mut self.knowledge.exits[sort.index()];
        *known = exits.union(&known.iter().copied().collect()).copied().collect();
    }

    fn every_exit(&self) -> BTreeSet<ConstructorId> {
        let all = self.semantics.signature().constructors();
        all.filter(|(_, constructor)| constructor.kind == ConstructorKind::Exit)
            .map(|(id, _)| id)
            .collect()
    }
}
