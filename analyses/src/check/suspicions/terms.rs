//! Reads the temporaries of a function back as expressions. Those that are spelled alike get one
//! [`Term`], and are taken to agree until the function assigns one of their parts.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand, Operation, Temp};
use semflow_framework::names::VariableId;
use semflow_framework::signature::{Operator, PrimitiveId};
use smallvec::SmallVec;

use super::relations::{Comparison, Relation};
use super::samples::{Samples, Values};

/// A larger expression is not compared with others.
const MOST_PARTS: usize = 24;

/// An index among the [`Terms`] of one function.
pub(in crate::check) type Term = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Shape<'a> {
    Constant(Constant),
    /// A literal that is no constant, by its source.
    Literal(&'a str),
    Variable(VariableId),
    /// A value that is like no other.
    Temp(Temp),
    /// A further result of a call, or an item of the tuple that it gives. Both are counted from 1.
    Result(Term, usize),
    Field(Term, Term),
    Call(Vec<Term>),
    Apply(PrimitiveId, Vec<Term>),
    Relation(Relation, Term, Term),
    /// A test of `subject` alone. It has the value `gives[i]` if the subject is among `when[i]`.
    Test {
        subject: Term,
        when: [Values; 2],
        gives: [Values; 2],
    },
}

struct Entry<'a> {
    shape: Shape<'a>,
    /// The term and all within it, but for constants.
    parts: SmallVec<[Term; 4]>,
    /// What it can be on any path.
    values: Values,
}

pub(in crate::check) struct Terms<'a> {
    cfg: &'a Cfg<'a>,
    pub samples: Samples<'a>,
    entries: Vec<Entry<'a>>,
    by_shape: FxHashMap<Shape<'a>, Term>,
    by_temp: FxHashMap<Temp, Term>,
    /// By call: its [results](Shape::Result) that are used.
    results: FxHashMap<Term, Vec<(usize, Term)>>,
    /// By the result of an effect: what it assigns, and from where.
    moves: FxHashMap<Temp, (Term, Term)>,
    /// By temporary: the last effect that sets it.
    makers: FxHashMap<Temp, Effect<'a>>,
}

/// How the temporaries of a function are used.
#[derive(Default)]
struct Uses {
    /// Those that are stored or taken apart. What makes one may give something else each time.
    kept: FxHashSet<Temp>,
    /// The reads whose variable is assigned before their value is used, as in `a, b = b, a`.
    outdated: FxHashSet<Temp>,
    /// Those into which several values are copied.
    joins: FxHashSet<Temp>,
}

impl Uses {
    fn of(cfg: &Cfg) -> Self {
        let (mut uses, mut last_call) = (Uses::default(), None);
        let (mut reads, mut writes) = (FxHashMap::default(), FxHashMap::default());
        let mut copied = FxHashMap::default();
        for effect in cfg.all_effects() {
            let is = |operator| {
                effect.operation().is_some_and(|operation| operation.primitive.is(operator))
            };
            let keeps = matches!(effect.action, Action::Write { .. })
                || [Operator::Iterate, Operator::Spread].into_iter().any(is);
            for temp in effect.operands().iter().filter_map(temp_of) {
                uses.kept.extend(keeps.then_some(temp));
                if let Some((variable, read)) = reads.get(&temp)
                    && writes.get(variable).is_some_and(|write| write > read)
                {
                    uses.outdated.insert(temp);
                }
            }
            match effect.action {
                Action::Read { variable, result, .. } => {
                    reads.insert(result, (variable, effect.id));
                }
                Action::Write { variable, .. } => _ = writes.insert(variable, effect.id),
                Action::Copy { value, result, .. }
                    if *copied.entry(result).or_insert(value) != value =>
                {
                    uses.joins.insert(result);
                }
                Action::Call { args: [_, ..], result, .. } => last_call = Some(result),
                _ if is(Operator::NextResult) => uses.kept.extend(last_call),
                _ => {}
            }
        }
        uses
    }
}

pub(in crate::check) fn temp_of(operand: &Operand) -> Option<Temp> {
    if let Operand::Temp(temp) = *operand { Some(temp) } else { None }
}

impl<'a> Terms<'a> {
    pub fn of(cfg: &'a Cfg<'a>) -> Self {
        let (entries, by_shape, by_temp, results, moves, makers) = Default::default();
        let samples = Samples::of(cfg);
        let mut terms = Terms { cfg, samples, entries, by_shape, by_temp, results, moves, makers };
        // The latest result of a call that has been taken, if no other effect has come since.
        let (uses, mut taken) = (Uses::of(cfg), None);
        for effect in cfg.all_effects() {
            let operands: Option<Vec<_>> =
                Vec::from_iter(effect.operands().iter().map(|operand| terms.add_operand(operand)))
                    .into_iter()
                    .collect();
            if let Action::Read { variable, .. } | Action::Write { variable, .. } = effect.action {
                terms.add(Shape::Variable(variable));
            }
            let Some(result) = effect.result() else { continue };
            if terms.makers.insert(result, effect).is_some() {
                continue;
            }
            let before = taken.take();
            let spelled = match (effect.action, operands.as_deref()) {
                (Action::Read { variable, .. }, _) => {
                    let variable = terms.add(Shape::Variable(variable));
                    if uses.outdated.contains(&result) {
                        let copy = terms.add(Shape::Temp(result));
                        terms.moves.insert(result, (copy, variable));
                    }
                    Some(variable).filter(|_| !uses.outdated.contains(&result))
                }
                (Action::Copy { .. }, Some(&[source])) => Some(source).filter(|&source| {
                    !uses.joins.contains(&result)
                        && !matches!(terms.shape(source), Shape::Variable(_) | Shape::Constant(_))
                }),
                (Action::Call { .. }, Some(all @ [_, ..])) if !uses.kept.contains(&result) => {
                    Some(terms.add(Shape::Call(all.to_vec())))
                }
                (Action::Heap(operation), _) if operation.primitive.is(Operator::NextResult) => {
                    taken = before.map(|(call, position)| (call, position + 1));
                    taken.map(|(call, position)| terms.add_result(call, position))
                }
                (Action::Compute(operation), Some(all)) => {
                    Some(terms.computed(effect, operation, all))
                }
                (Action::Heap(operation), Some(all)) => {
                    terms.of_heap(effect, operation, all, &uses)
                }
                _ => None,
            };
            let spelled = spelled.filter(|&term| terms.parts(term).len() <= MOST_PARTS);
            let term = spelled.unwrap_or_else(|| terms.add(Shape::Temp(result)));
            terms.by_temp.entry(result).or_insert(term);
            terms.entries[term as usize].values = terms.usual(term) & terms.made_by(effect);
            if matches!(effect.action, Action::Call { args: [_, ..], .. }) {
                taken = Some((term, 0));
            }
        }
        terms
    }

    /// What `effect` can give. No operator gives nil, and a new object is not false either.
    fn made_by(&self, effect: Effect) -> Values {
        let making = [Operator::Record, Operator::Closure, Operator::Concatenate];
        match effect.operation() {
            Some(operation)
                if making.into_iter().any(|operator| operation.primitive.is(operator)) =>
            {
                !(Values::NIL | Values::FALSE)
            }
            Some(operation)
                if operation.args.len() > 1 && matches!(effect.action, Action::Compute(_)) =>
            {
                !Values::NIL
            }
            _ => self.samples.all,
        }
    }

    fn add(&mut self, shape: Shape<'a>) -> Term {
        if let Some(&term) = self.by_shape.get(&shape) {
            return term;
        }
        let term = self.entries.len() as Term;
        let inner = match &shape {
            &Shape::Result(one, _) | &Shape::Test { subject: one, .. } => vec![one],
            &Shape::Field(left, right) | &Shape::Relation(_, left, right) => vec![left, right],
            Shape::Call(all) | Shape::Apply(_, all) => all.clone(),
            _ => Vec::new(),
        };
        let mut parts: SmallVec<_> =
            inner.iter().flat_map(|&part| self.parts(part)).copied().collect();
        parts.extend(Some(term).filter(|_| !matches!(shape, Shape::Constant(_))));
        parts.sort_unstable();
        parts.dedup();
        let values = match &shape {
            Shape::Constant(constant) => self.samples.with(constant),
            Shape::Literal(_) => self.samples.all & !Values::NIL,
            _ => self.samples.all,
        };
        self.by_shape.insert(shape.clone(), term);
        self.entries.push(Entry { shape, parts, values });
        term
    }

    fn add_operand(&mut self, operand: &Operand) -> Option<Term> {
        let shape = self.plain_shape(operand)?;
        Some(self.of_operand(operand).unwrap_or_else(|| {
            let term = self.add(shape);
            self.by_temp.extend(temp_of(operand).zip(Some(term)));
            term
        }))
    }

    fn plain_shape(&self, operand: &Operand) -> Option<Shape<'a>> {
        let tree = self.cfg.program().tree();
        match *operand {
            Operand::Temp(temp) => Some(Shape::Temp(temp)),
            Operand::Constant(ref constant) => Some(Shape::Constant(constant.clone())),
            Operand::Syntax(name) => {
                tree.symbol(name).map(|name| Shape::Constant(Constant::text(tree.spelling(name))))
            }
            _ => None,
        }
    }

    fn add_result(&mut self, call: Term, position: usize) -> Term {
        let term = self.add(Shape::Result(call, position));
        self.results.entry(call).or_default().push((position, term));
        term
    }

    fn of_heap(
        &mut self,
        effect: Effect,
        Operation { primitive, args, result, .. }: Operation<'a>,
        operands: &[Term],
        uses: &Uses,
    ) -> Option<Term> {
        let program = self.cfg.program();
        let is_gathering = [Operator::Record, Operator::Entry, Operator::Spread]
            .into_iter()
            .any(|operator| primitive.is(operator));
        match (operands, args) {
            (&[object, key], _) if primitive.is(Operator::Get) => {
                Some(self.add(Shape::Field(object, key)))
            }
            (&[object, key, value], _) if primitive.is(Operator::Set) => {
                let field = self.add(Shape::Field(object, key));
                self.moves.insert(result, (field, value));
                None
            }
            (&[iterator, _], &[_, Operand::Constant(Constant::Int(index @ 0..))])
                if primitive.is(Operator::Element) =>
            {
                let &Shape::Temp(iterator) = self.shape(iterator) else { return None };
                let whole = self.makers.get(&iterator)?.operands().first()?;
                let is_call = matches!(self.maker(whole)?.action, Action::Call { .. });
                let call = self.of_operand(whole).filter(|_| is_call)?;
                Some(self.add_result(call, index as usize + 1))
            }
            // A loop has a first round if what it runs over counts as true.
            (&[whole], _) if primitive.is(Operator::Iterate) => {
                let iterator = self.add(Shape::Temp(result));
                self.moves.insert(result, (iterator, whole));
                None
            }
            (&[subject], [iterator])
                if primitive.is(Operator::Looks)
                    && self.made_of(iterator, Operator::Iterate).is_some() =>
            {
                Some(self.add(self.truth_of(subject)))
            }
            ([], _) if primitive.is(Operator::Looks) => {
                let text = program.source().slice(program.tree().span(effect.origin));
                Some(self.add(Shape::Literal(text)))
            }
            _ if is_gathering && !uses.kept.contains(&result) && !operands.is_empty() => {
                Some(self.add(Shape::Apply(effect.primitive?, operands.to_vec())))
            }
            _ => None,
        }
    }

    fn truth_of(&self, subject: Term) -> Shape<'a> {
        let when = [false, true].map(|truth| self.samples.counting_as(truth));
        let gives = [false, true].map(|truth| self.samples.with(&truth.into()));
        Shape::Test { subject, when, gives }
    }

    fn computed(&mut self, effect: Effect, operation: Operation<'a>, operands: &[Term]) -> Term {
        let (program, primitive) = (self.cfg.program(), operation.primitive);
        let truths = [false, true].map(|truth| self.samples.counting_as(truth));
        let answers =
            [false, true].map(|holds| self.samples.with(&program.signature().answer(holds)));
        let comparison = Comparison::new(program, operation);
        let test = match operands[usize::from(comparison.symbol.is_some())..] {
            [subject] if primitive.is(Operator::Truth) => Some(self.truth_of(subject)),
            [subject] if primitive.is(Operator::Not) => {
                Some(Shape::Test { subject, when: [truths[1], truths[0]], gives: answers })
            }
            [left, right] if let Some((relation, answer)) = comparison.relation() => {
                let (subject, when) =
                    (self.with_constants(&comparison, relation, answer, left, right))
                        .unwrap_or_else(|| {
                            let related = self.add(match relation {
                                Relation::Greater => Shape::Relation(Relation::Less, right, left),
                                Relation::Equal if right < left => {
                                    Shape::Relation(relation, right, left)
                                }
                                _ => Shape::Relation(relation, left, right),
                            });
                            (related, if answer { truths } else { [truths[1], truths[0]] })
                        });
                Some(Shape::Test { subject, when, gives: answers })
            }
            _ => None,
        };
        let applied = effect.primitive.map(|id| Shape::Apply(id, operands.to_vec()));
        self.add(test.or(applied).unwrap_or(Shape::Temp(operation.result)))
    }

    /// If one side is made of constants: the other, and its values that give false and true.
    /// `answer` is what `comparison` gives where `relation` holds.
    fn with_constants(
        &self,
        comparison: &Comparison,
        relation: Relation,
        answer: bool,
        left: Term,
        right: Term,
    ) -> Option<(Term, [Values; 2])> {
        let sample = |term: Term| match self.shape(term) {
            Shape::Constant(constant) if self.samples.has(constant) => Some(constant),
            _ => None,
        };
        if relation == Relation::Member {
            let Shape::Apply(maker, items) = self.shape(right) else { return None };
            let items: Vec<_> = items.iter().map(|&item| sample(item)).collect::<Option<_>>()?;
            let giving =
                |way| self.samples.such_that(|sample| (items.contains(&sample) == answer) == way);
            let is_record = self.cfg.program().signature().primitive(*maker).is(Operator::Record);
            return is_record.then(|| (left, [false, true].map(giving)));
        }
        let subject = if sample(right).is_some() { left } else { right };
        let tried = |candidate: &Constant| match (sample(left), sample(right)) {
            (_, Some(right)) => comparison.answer(candidate, right),
            (left, None) => comparison.answer(left?, candidate),
        };
        // What cannot be ordered ends the run. Whether two things are equal may just be unknown.
        let giving = |way| {
            let is_open = relation == Relation::Equal;
            self.samples
                .such_that(|candidate| tried(candidate).map_or(is_open, |given| given == way))
        };
        let when = sample(left).or(sample(right)).map(|_| [false, true].map(giving))?;
        when.iter().all(|values| !values.is_empty()).then_some((subject, when))
    }

    pub fn cfg(&self) -> &'a Cfg<'a> {
        self.cfg
    }

    pub fn shape(&self, term: Term) -> &Shape<'a> {
        &self.entries[term as usize].shape
    }

    /// `term` and all within it, but for constants.
    pub fn parts(&self, term: Term) -> &[Term] {
        &self.entries[term as usize].parts
    }

    /// What `term` can be on any path.
    pub fn usual(&self, term: Term) -> Values {
        self.entries[term as usize].values
    }

    /// What is left of `term` without the [tests](Shape::Test) around it.
    pub fn subject(&self, mut term: Term) -> Term {
        while let Shape::Test { subject, .. } = *self.shape(term) {
            term = subject;
        }
        term
    }

    pub fn of_variable(&self, variable: VariableId) -> Option<Term> {
        self.by_shape.get(&Shape::Variable(variable)).copied()
    }

    pub fn of_temp(&self, temp: Temp) -> Option<Term> {
        self.by_temp.get(&temp).copied()
    }

    pub fn of_operand(&self, operand: &Operand) -> Option<Term> {
        match *operand {
            Operand::Temp(temp) => self.of_temp(temp),
            _ => self.by_shape.get(&self.plain_shape(operand)?).copied(),
        }
    }

    /// The effect that sets `operand`, or one of them.
    pub fn maker(&self, operand: &Operand) -> Option<Effect<'a>> {
        self.makers.get(&temp_of(operand)?).copied()
    }

    /// The operands of the effect that sets `operand`, if that means `operator`.
    pub fn made_of(&self, operand: &Operand, operator: Operator) -> Option<&'a [Operand]> {
        let operation = self.maker(operand)?.operation()?;
        operation.primitive.is(operator).then_some(operation.args)
    }

    /// The [results](Shape::Result) of `call` that are used, with their positions.
    pub fn results(&self, call: Term) -> &[(usize, Term)] {
        self.results.get(&call).map_or(&[], Vec::as_slice)
    }

    /// The term that `effect` gives a new value, and where that comes from if it is a term.
    pub fn assigned(&self, effect: Effect) -> Option<(Term, Option<Term>)> {
        let source = || self.of_operand(effect.operands().first()?);
        if let Action::Write { variable, .. } = effect.action {
            return Some((self.of_variable(variable)?, source()));
        }
        let result = effect.result()?;
        if let Some(&(target, source)) = self.moves.get(&result) {
            return Some((target, Some(source)));
        }
        let target =
            self.of_temp(result).filter(|&term| *self.shape(term) == Shape::Temp(result))?;
        Some((target, matches!(effect.action, Action::Copy { .. }).then(source).flatten()))
    }
}
