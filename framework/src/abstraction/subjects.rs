//! Finds what the branches of a function test, and what its assignments say about those things.

use rustc_hash::{FxHashMap, FxHashSet};

use super::knowledge::ValueSet;
use crate::Constant;
use crate::cfg::{Action, Cfg, Condition, Edge, EdgeId, EffectId, Expression, NodeId, Temp};
use crate::id::define_id;
use crate::names::VariableId;
use crate::signature::{Operator, Primitive};

define_id! {
    /// Names a [`Subject`].
    SubjectId
}

/// Something whose value a path can remember.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject<'a> {
    Variable(VariableId),
    /// The result of a conditional expression, such as Tiger's `a & b`.
    Temp(Temp),
    Constant(&'a Constant),
    /// A comparison of variables and constants, by the name of its primitive.
    Comparison(&'a str, [SubjectId; 2]),
}

/// A subject, and the values that it has if something is true and if it is false.
#[derive(Clone, Debug)]
pub(super) struct Predicate {
    pub subject: SubjectId,
    pub when_true: ValueSet,
    pub when_false: ValueSet,
}

/// What is known of the value that an effect stores.
#[derive(Clone, Debug)]
pub(super) enum Stored {
    Constant(ValueSet),
    /// It counts as true exactly when the predicate with this index holds.
    Like(usize),
    Unknown,
}

#[derive(Default)]
pub(super) struct Subjects<'a> {
    pub all: Vec<Subject<'a>>,
    ids: FxHashMap<Subject<'a>, SubjectId>,
    pub predicates: Vec<Predicate>,
    /// What each branch edge requires.
    pub tests: FxHashMap<EdgeId, (SubjectId, ValueSet)>,
    pub stores: FxHashMap<EffectId, (SubjectId, Stored)>,
}

impl<'a> Subjects<'a> {
    pub fn of(cfg: &'a Cfg<'a>) -> Self {
        let mut subjects = Subjects::default();
        for edge in cfg.edges() {
            if let Some(test) = subjects.test(cfg, edge) {
                subjects.tests.insert(edge.id, test);
            }
        }
        for node in cfg.nodes() {
            for effect in cfg.effects(node) {
                let (target, value) = match effect.action {
                    Action::Write { variable, value, .. } => (Subject::Variable(variable), value),
                    Action::Copy { value, result } => (Subject::Temp(result), value),
                    _ => continue,
                };
                let stored = subjects.stored(cfg, cfg.explain(value, node, effect.id));
                let target = subjects.intern(target);
                subjects.stores.insert(effect.id, (target, stored));
            }
        }
        subjects
    }

    pub fn find(&self, subject: &Subject<'a>) -> Option<SubjectId> {
        self.ids.get(subject).copied()
    }

    /// The variables that `subject` depends on.
    pub fn variables(&self, subject: SubjectId) -> Vec<VariableId> {
        match &self.all[subject.index()] {
            Subject::Variable(variable) => vec![*variable],
            Subject::Comparison(_, sides) => {
                sides.iter().flat_map(|&side| self.variables(side)).collect()
            }
            Subject::Temp(_) | Subject::Constant(_) => Vec::new(),
        }
    }

    /// The subjects that tie one part of a path to another, most promising first: those tested in
    /// several places, and flags that are set to several constants and then tested.
    pub fn worth_tracking(&self, cfg: &Cfg) -> Vec<SubjectId> {
        let places: FxHashSet<(SubjectId, NodeId)> =
            self.tests.iter().map(|(&edge, test)| (test.0, cfg.edge(edge).from)).collect();
        let mut tested = vec![0; self.all.len()];
        places.iter().for_each(|(subject, _)| tested[subject.index()] += 1);

        let mut scores = tested.clone();
        let mut constants = vec![0; self.all.len()];
        for (target, stored) in self.stores.values() {
            match stored {
                Stored::Constant(_) => constants[target.index()] += 1,
                Stored::Like(predicate) if tested[target.index()] > 0 => {
                    scores[self.predicates[*predicate].subject.index()] += 1;
                }
                _ => {}
            }
        }
        let is_flag = |index: usize| tested[index] > 0 && constants[index] > 1;
        let mut chosen: Vec<_> = (0..self.all.len())
            .filter(|&index| scores[index] > 1 || is_flag(index))
            .map(SubjectId::new)
            .filter(|&subject| !self.variables(subject).is_empty())
            .collect();
        chosen.sort_by_key(|subject| std::cmp::Reverse(scores[subject.index()]));
        chosen
    }

    fn intern(&mut self, subject: Subject<'a>) -> SubjectId {
        *self.ids.entry(subject).or_insert_with_key(|subject| {
            self.all.push(subject.clone());
            SubjectId::new(self.all.len() - 1)
        })
    }

    fn test(&mut self, cfg: &'a Cfg<'a>, edge: Edge<'a>) -> Option<(SubjectId, ValueSet)> {
        if let Some(subject) = self.simple(&cfg.tested(edge)?) {
            return Some((subject, ValueSet::only(&edge.guard?.expected)));
        }
        let predicate = self.predicate(cfg, cfg.condition(edge)?)?;
        Some((predicate.subject, predicate.when_true))
    }

    fn stored(&mut self, cfg: &'a Cfg<'a>, value: Expression<'a>) -> Stored {
        if let Expression::Constant(constant) = value {
            return Stored::Constant(ValueSet::only(constant));
        }
        self.predicate(cfg, value.into_condition(cfg.program(), true)).map_or(
            Stored::Unknown,
            |predicate| {
                self.predicates.push(predicate);
                Stored::Like(self.predicates.len() - 1)
            },
        )
    }

    /// `condition` as a test of a subject against constants.
    fn predicate(&mut self, cfg: &Cfg, condition: Condition<'a>) -> Option<Predicate> {
        use Expression::{Apply, Constant};
        let falsy = cfg.program().signature().falsy();
        let is_equality = |primitive: &Primitive| {
            primitive.is(Operator::Equal) || primitive.is(Operator::NotEqual)
        };
        let (subject, constants, is_listed) = match &condition.subject {
            Apply(primitive, args) => match &args[..] {
                [other, Constant(constant)] | [Constant(constant), other]
                    if is_equality(primitive) =>
                {
                    (
                        self.simple(other)?,
                        std::slice::from_ref(*constant),
                        primitive.is(Operator::Equal),
                    )
                }
                [left, right] if is_stable_comparison(primitive) => {
                    let sides = [self.side(left)?, self.side(right)?];
                    (self.intern(Subject::Comparison(&primitive.name, sides)), falsy, false)
                }
                _ => return None,
            },
            other => {
                let values = |truth| ValueSet::counting_as(truth, cfg.program().signature());
                return Some(Predicate {
                    subject: self.simple(other)?,
                    when_true: values(condition.holds),
                    when_false: values(!condition.holds),
                });
            }
        };
        let values = |holds: bool| ValueSet::new(constants, is_listed == holds);
        Some(Predicate {
            subject,
            when_true: values(condition.holds),
            when_false: values(!condition.holds),
        })
    }

    fn simple(&mut self, expression: &Expression<'a>) -> Option<SubjectId> {
        match *expression {
            Expression::Variable(variable) => Some(self.intern(Subject::Variable(variable))),
            Expression::Temp(temp) => Some(self.intern(Subject::Temp(temp))),
            _ => None,
        }
    }

    fn side(&mut self, expression: &Expression<'a>) -> Option<SubjectId> {
        match *expression {
            Expression::Variable(variable) => Some(self.intern(Subject::Variable(variable))),
            Expression::Constant(constant) => Some(self.intern(Subject::Constant(constant))),
            _ => None,
        }
    }
}

/// Whether `primitive` compares its arguments, and always gives the same answer for the same ones.
fn is_stable_comparison(primitive: &Primitive) -> bool {
    use Operator::*;
    let comparisons = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];
    !primitive.is_reentrant && comparisons.into_iter().any(|operator| primitive.is(operator))
}
