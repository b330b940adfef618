//! The boolean-tracking abstraction, which gives path-sensitive graphs.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;

use super::knowledge::{ValueSet, ValueSetId, ValueSets};
use super::subjects::{Stored, Subject, SubjectId, Subjects};
use super::unfold::Unfolding;
use super::{Abstraction, Tracker};
use crate::cfg::{Action, Cfg, Edge, Effect};
use crate::fixpoint::{Analysis, Direction, Point, solve};
use crate::lattice::SharedSet;
use crate::{Diagnostic, limits};

/// A path learns nothing new while it remembers this many subjects.
const MOST_REMEMBERED: usize = 64;

/// Remembers how tests of some variables came out, until no later test can depend on it.
/// It gives `path` graphs.
#[derive(Clone, Debug, Default)]
pub struct BooleanTracking {
    variables: Vec<String>,
}

impl BooleanTracking {
    /// Tracks the variables with these names. With none, it chooses those worth tracking.
    pub fn new(variables: impl IntoIterator<Item = impl Into<String>>) -> Self {
        BooleanTracking { variables: variables.into_iter().map(Into::into).collect() }
    }
}

impl Abstraction for BooleanTracking {
    fn refine<'p>(&self, cfg: Cfg<'p>) -> Result<Cfg<'p>, Diagnostic> {
        let subjects = Subjects::of(&cfg);
        let is_named = |variable| {
            self.variables.iter().any(|name| name == cfg.program().variable_name(variable))
        };
        let chosen = if self.variables.is_empty() {
            subjects.worth_tracking(&cfg)
        } else {
            let all = (0..subjects.all.len()).map(SubjectId::new);
            all.filter(|&subject| subjects.variables(subject).into_iter().any(is_named)).collect()
        };
        let limit = limits::path_nodes(cfg.nodes().len());
        let name = &cfg.function().name;
        if chosen.is_empty() {
            return Ok(cfg);
        }
        let explore = |count: usize| -> Result<_, Diagnostic> {
            Ok(Unfolding::explore(&cfg, &Flags::new(&cfg, &subjects, &chosen[..count])?, limit))
        };
        let mut fitting = explore(chosen.len())?.map(|unfolding| (chosen.len(), unfolding));
        if fitting.is_none() && !self.variables.is_empty() {
            let message =
                format!("the path graph of `{name}` has more than the limit of {limit} nodes");
            return Err(
                Diagnostic::at(cfg.function().span, message).with_help("track fewer variables")
            );
        } else if fitting.is_none() {
            // A try that fails costs the whole limit. Going upwards, only the last one does.
            for count in halves(chosen.len()).into_iter().rev() {
                let Some(unfolding) = explore(count)? else { break };
                fitting = Some((count, unfolding));
            }
        }
        drop(subjects);
        let (count, mut cfg) = match fitting {
            Some((count, unfolding)) => (count, unfolding.build(&cfg)),
            None => (0, cfg),
        };
        if count < chosen.len() {
            cfg.notes.push(format!(
                "in `{name}`, {count} of {} variables are tracked, to stay within the limit of {limit} nodes",
                chosen.len()
            ));
        }
        Ok(cfg)
    }
}

/// The numbers of subjects to fall back on when `count` are too many, from the greatest down to 1.
fn halves(count: usize) -> Vec<usize> {
    let halve = |&count: &usize| (count > 1).then_some((count / 2).min(MOST_REMEMBERED));
    std::iter::successors(halve(&count), halve).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Remembered {
    subject: SubjectId,
    values: ValueSetId,
    /// The predicate that holds exactly when the subject counts as true.
    like: Option<usize>,
}

/// Sorted by subject.
type Memory = Vec<Remembered>;

/// Which subjects are tracked in one function.
struct Tracked<'a> {
    cfg: &'a Cfg<'a>,
    subjects: &'a Subjects<'a>,
    set: FixedBitSet,
}

impl<'a> Tracked<'a> {
    /// `chosen`, with the temporaries and variables that take their truth from them.
    fn new(cfg: &'a Cfg<'a>, subjects: &'a Subjects<'a>, chosen: &[SubjectId]) -> Self {
        let mut set = FixedBitSet::with_capacity(subjects.all.len());
        set.extend(chosen.iter().map(|subject| subject.index()));
        let mut stores: Vec<_> = subjects.stores.iter().collect();
        stores.sort_by_key(|store| store.0);
        for (_, (target, stored)) in stores {
            if let Stored::Like(predicate) = stored
                && set.contains(subjects.predicates[*predicate].subject.index())
            {
                set.insert(target.index());
            }
        }
        Tracked { cfg, subjects, set }
    }

    fn store(&self, effect: Effect) -> Option<&'a (SubjectId, Stored)> {
        self.subjects.stores.get(&effect.id).filter(|store| self.set.contains(store.0.index()))
    }

    fn test(&self, edge: Edge) -> Option<&'a (SubjectId, ValueSet)> {
        self.subjects.tests.get(&edge.id).filter(|test| self.set.contains(test.0.index()))
    }

    /// Whether `effect` may change any subject. Most effects change none.
    fn changes_any(&self, effect: Effect) -> bool {
        matches!(effect.action, Action::Write { .. } | Action::Call { .. })
            || effect
                .result()
                .is_some_and(|temp| self.subjects.find(&Subject::Temp(temp)).is_some())
    }

    /// Whether `effect` may change the value of `subject`.
    fn changes(&self, effect: Effect, subject: SubjectId) -> bool {
        match (&self.subjects.all[subject.index()], effect.action) {
            (Subject::Variable(tracked), Action::Write { variable, .. }) => *tracked == variable,
            (Subject::Variable(tracked), Action::Call { .. }) => {
                self.cfg.program().names().calls_may_write(self.cfg.function_id(), *tracked)
            }
            (Subject::Temp(tracked), _) => effect.result() == Some(*tracked),
            (Subject::Comparison(_, sides), _) => {
                sides.iter().any(|&side| self.changes(effect, side))
            }
            _ => false,
        }
    }
}

/// Which subjects will be tested before they are set again.
impl Analysis for &Tracked<'_> {
    type State = SharedSet<SubjectId>;

    const NAME: &'static str = "tracking";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        SharedSet::default()
    }

    fn effect(&self, wanted: &mut Self::State, effect: Effect) {
        if let Some((target, stored)) = self.store(effect) {
            let is_wanted = *wanted.get(*target);
            wanted.set(*target, false);
            if let (true, Stored::Like(predicate)) = (is_wanted, stored) {
                wanted.set(self.subjects.predicates[*predicate].subject, true);
            }
        } else if let Some(set) =
            effect.result().and_then(|temp| self.subjects.find(&Subject::Temp(temp)))
        {
            wanted.set(set, false);
        }
    }

    fn edge(&self, wanted: &mut Self::State, edge: Edge) -> bool {
        if let Some((subject, _)) = self.test(edge) {
            wanted.set(*subject, true);
        }
        true
    }

    fn top(&self) -> Option<Self::State> {
        Some(SharedSet::filled(true))
    }
}

struct Flags<'a> {
    tracked: Tracked<'a>,
    /// By node: the subjects that are worth remembering there.
    wanted: Vec<SharedSet<SubjectId>>,
    sets: RefCell<ValueSets>,
    /// The id of [`ValueSet::ANY`].
    any: ValueSetId,
    /// The values that can count as false, and as true.
    when: [ValueSet; 2],
}

impl<'a> Flags<'a> {
    fn new(
        cfg: &'a Cfg<'a>,
        subjects: &'a Subjects<'a>,
        chosen: &[SubjectId],
    ) -> Result<Self, Diagnostic> {
        let tracked = Tracked::new(cfg, subjects, chosen);
        let mut wanted = vec![SharedSet::default(); cfg.nodes().len()];
        solve(cfg, &tracked)?.replay(|point, state| {
            if let Point::Node(node) = point {
                wanted[node.index()] = state.clone();
            }
        });
        let mut sets = ValueSets::default();
        let any = sets.intern(ValueSet::ANY);
        let when =
            [false, true].map(|truth| ValueSet::counting_as(truth, cfg.program().signature()));
        Ok(Flags { tracked, wanted, sets: sets.into(), any, when })
    }

    fn entry(&self, subject: SubjectId, values: ValueSet, like: Option<usize>) -> Remembered {
        Remembered { subject, values: self.sets.borrow_mut().intern(values), like }
    }

    /// The values among `allowed` that `subject` can have.
    fn values_among(&self, memory: &Memory, subject: SubjectId, allowed: &ValueSet) -> ValueSet {
        let known = memory.iter().find(|entry| entry.subject == subject);
        self.sets.borrow().get(known.map_or(self.any, |entry| entry.values)).intersection(allowed)
    }

    /// Learns that `subject` is among `allowed`. Returns `false` if it cannot be.
    fn learn(&self, memory: &mut Memory, subject: SubjectId, allowed: &ValueSet) -> bool {
        let values = self.values_among(memory, subject, allowed);
        if values.is_empty() {
            return false;
        }
        let like =
            memory.iter().find(|entry| entry.subject == subject).and_then(|entry| entry.like);
        let truth = values.truth(&self.when);
        if self.tracked.set.contains(subject.index()) {
            remember(memory, self.entry(subject, values, like.filter(|_| truth.is_none())));
        }
        like.zip(truth).is_none_or(|(like, truth)| {
            let predicate = &self.tracked.subjects.predicates[like];
            self.learn(
                memory,
                predicate.subject,
                if truth { &predicate.when_true } else { &predicate.when_false },
            )
        })
    }
}

fn remember(memory: &mut Memory, entry: Remembered) {
    match memory.binary_search_by_key(&entry.subject, |known| known.subject) {
        Ok(index) => memory[index] = entry,
        Err(index) if memory.len() < MOST_REMEMBERED => memory.insert(index, entry),
        Err(_) => {}
    }
}

impl Tracker for Flags<'_> {
    type Memory = Memory;

    fn effect(&self, memory: &mut Memory, effect: Effect) {
        if !self.tracked.changes_any(effect) {
            return;
        }
        let predicates = &self.tracked.subjects.predicates;
        let stored = self.tracked.store(effect).map(|&(subject, ref stored)| match *stored {
            Stored::Constant(ref values) => self.entry(subject, values.clone(), None),
            Stored::Unknown => self.entry(subject, ValueSet::ANY, None),
            Stored::Like(like) => {
                let predicate = &predicates[like];
                let is_ruled_out =
                    |values| self.values_among(memory, predicate.subject, values).is_empty();
                match (is_ruled_out(&predicate.when_true), is_ruled_out(&predicate.when_false)) {
                    (false, false) => self.entry(subject, ValueSet::ANY, Some(like)),
                    (is_false, _) => {
                        self.entry(subject, self.when[usize::from(!is_false)].clone(), None)
                    }
                }
            }
        });
        memory.retain(|entry| !self.tracked.changes(effect, entry.subject));
        if let Some(stored) = stored {
            remember(memory, stored);
        }
        for entry in memory {
            entry.like.take_if(|like| self.tracked.changes(effect, predicates[*like].subject));
        }
    }

    fn edge(&self, memory: &mut Memory, edge: Edge) -> bool {
        if self
            .tracked
            .test(edge)
            .is_some_and(|(subject, allowed)| !self.learn(memory, *subject, allowed))
        {
            return false;
        }
        let wanted = &self.wanted[edge.to.index()];
        let is_wanted = |entry: &&Remembered| *wanted.get(entry.subject);
        let likes = memory.iter().filter(is_wanted).filter_map(|entry| entry.like);
        let sources: Vec<_> =
            likes.map(|like| self.tracked.subjects.predicates[like].subject).collect();
        memory.retain(|entry| {
            (is_wanted(&entry) || sources.contains(&entry.subject))
                && (entry.like.is_some() || entry.values != self.any)
        });
        true
    }
}
