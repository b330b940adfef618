//! `constant-condition` and `division-by-zero`, which both rest on constant propagation.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{
    Action, Cfg, Edge, EdgeId, Effect, EffectId, Expression, Operand, Operation,
};
use semflow_framework::lattice::{BitSet, Flat, Lattice};
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::signature::Operator;
use semflow_framework::solver::{Point, Solution, Store, ValueAnalysis, solve};
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Constant, Diagnostic, Span};

use super::known::{Knowledge, Known, Overruled};
use super::objects::MayBeObject;
use super::paths::{is_literal, is_made_up};
use super::{CONSTANT_CONDITION, DIVISION_BY_ZERO};
use crate::ConstProp;

/// What is gathered from the values, in every round.
#[derive(Default)]
pub(super) struct Gathered {
    /// By division, over all its copies.
    divisors: FxHashMap<SyntaxId, (Flat<Constant>, Option<VariableId>)>,
    /// The writes that store a constant.
    constant_writes: Vec<EffectId>,
    /// The branches of tests that can be taken.
    taken: BitSet,
    last_read: Option<(Operand, VariableId)>,
}

impl Gathered {
    #[inline(always)]
    pub fn see(&mut self, point: Point, store: &Store<Knowledge>) {
        match point {
            Point::Edge(edge) if edge.guard.is_some() => {
                self.taken.grow_and_insert(edge.id.index())
            }
            Point::Effect(effect) => match (effect.action, divisor(effect)) {
                (Action::Read { variable, result, .. }, _) => {
                    self.last_read = Some((Operand::Temp(result), variable))
                }
                (Action::Write { value, .. }, _) if store.operand(value).exactly().is_some() => {
                    self.constant_writes.push(effect.id)
                }
                (_, Some(divisor)) => {
                    let read = self.last_read.as_ref().filter(|read| read.0 == *divisor);
                    let first = (Flat::Bottom, read.map(|read| read.1));
                    self.divisors
                        .entry(effect.origin)
                        .or_insert(first)
                        .0
                        .join(&flat(store.operand(divisor)));
                }
                _ => {}
            },
            _ => {}
        }
    }

    pub fn has_unknown_divisor(&self) -> bool {
        self.divisors.values().any(|divisor| divisor.0.is_top())
    }

    /// Takes the divisors that are not yet known from `constants`, of the same function.
    pub fn refine_divisors<'a>(&mut self, constants: &Solution<'a, ValueAnalysis<'a, ConstProp>>) {
        let mut found: FxHashMap<_, Flat<Constant>> = FxHashMap::default();
        constants.for_each_effect(|effect, store| {
            if let Some(divisor) = divisor(effect) {
                found.entry(effect.origin).or_insert(Flat::Bottom).join(&store.operand(divisor));
            }
        });
        for (division, (divisor, _)) in self.divisors.iter_mut().filter(|entry| entry.1.0.is_top())
        {
            *divisor = found.remove(division).unwrap_or(Flat::Top);
        }
    }
}

#[inline]
fn divisor<'a>(effect: Effect<'a>) -> Option<&'a Operand> {
    match effect.action {
        Action::Compute(pure) if pure.primitive.is(Operator::Divide) => pure.args.get(1),
        _ => None,
    }
}

fn flat(value: Known) -> Flat<Constant> {
    if let Known::Exactly(constant) = value { Flat::Exactly(constant) } else { Flat::Top }
}

pub(super) fn divisions(
    cfg: &Cfg,
    gathered: Gathered,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let mut by_zero = gathered.divisors;
    by_zero.retain(|&division, (divisor, _)| {
        *divisor == Flat::Exactly(Constant::Int(0)) && !is_made_up(cfg.program().tree(), division)
    });
    if by_zero.is_empty() {
        return Ok(());
    }
    ValueAnalysis::<MayBeObject>::solve(cfg)?.for_each_effect(|effect, objects| {
        if let Action::Compute(pure) = effect.action
            && pure.primitive.is(Operator::Overloaded)
            && pure.args.first().is_some_and(|dividend| objects.operand(dividend))
        {
            by_zero.remove(&effect.origin);
        }
    });
    for (division, (_, variable)) in by_zero {
        let span = cfg.program().tree().span(division);
        let finding = Diagnostic::at(span, "this divides by zero")
            .with_label(span, "the divisor is always 0");
        report.finding(DIVISION_BY_ZERO, division, with_origins(cfg, finding, variable));
    }
    Ok(())
}

pub(super) fn conditions(
    cfg: &Cfg,
    gathered: &Gathered,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let (tree, names) = (cfg.program().tree(), cfg.program().names());
    let is_undecided = |node| {
        cfg.outgoing(node).filter(|edge| gathered.taken.contains(edge.id.index())).count() > 1
    };
    let is_reported = |condition| !is_literal(tree, condition) && !tree.is_sugar(condition);
    let may_be_constant = |edge: Edge| {
        let written = edge.guard.and_then(|guard| guard.written);
        written.is_some_and(|condition| !is_undecided(edge.from) && is_reported(condition))
    };
    if !gathered.taken.ones().any(|index| may_be_constant(cfg.edge(EdgeId::new(index)))) {
        return Ok(());
    }

    // A field that decides a branch is mostly a setting.
    let is_field =
        |heap: Operation| heap.primitive.is(Operator::Get) || heap.primitive.is(Operator::Element);
    let said = |effect: Effect| effect.operation().is_some_and(is_field).then_some(Known::Anything);
    let solution = solve(cfg, Overruled::new(cfg, said))?;
    let mut cursor = solution.cursor();
    // By condition, over all its copies: its value, and an edge that is taken with that value.
    let mut values: FxHashMap<SyntaxId, (Flat<Constant>, Option<Edge>)> = FxHashMap::default();
    for edge in cfg.edges() {
        let Some((guard, written)) = edge.guard.and_then(|guard| Some((guard, guard.written?)))
        else {
            continue;
        };
        let value = match is_undecided(edge.from) {
            true => Flat::Top,
            false => cursor
                .after(edge.from)
                .map_or(Flat::Bottom, |store| flat(store.operand(&guard.value))),
        };
        let known = values.entry(written).or_insert((Flat::Bottom, None));
        known.0.join(&value);
        known.1 = known.1.or(Some(edge).filter(|_| value.exactly() == Some(&guard.expected)));
    }

    let constant = values
        .into_iter()
        .filter_map(|(written, (value, edge))| Some((written, value.exactly()?.clone(), edge?)));
    let mut constant: Vec<_> = constant.collect();
    constant.sort_by_key(|(written, ..)| {
        (tree.span(*written).end, std::cmp::Reverse(tree.span(*written).start))
    });
    let set_to_literal = set_to_literal(cfg, &gathered.constant_writes);
    let is_switch = |variable: VariableId| {
        names.variable(variable).assignments <= 1 && set_to_literal.contains(&variable)
    };
    let negations = negations(cfg);
    let mut last: Option<Span> = None;
    for (mut written, mut value, edge) in constant.into_iter().filter(|entry| is_reported(entry.0))
    {
        let (span, subject) =
            (tree.span(written), cfg.condition(edge).map(|condition| condition.subject));
        // In `a and b`, a constant `a` is reported or excused by itself, and accounts for the whole.
        let is_accounted_for = last.replace(span).is_some_and(|inner| span.contains(inner));
        if is_accounted_for
            || matches!(subject, Some(Expression::Variable(variable)) if is_switch(variable))
        {
            continue;
        }
        while let Some(&negation) = negations.get(&tree.span(written))
            && let Constant::Bool(way) = value
        {
            (written, value) = (negation, Constant::Bool(!way));
        }
        let whole = tree.span(written);
        let finding = Diagnostic::at(whole, format!("this condition is always {value}"))
            .with_label(whole, format!("always {value}"));
        let finding = with_origins(cfg, finding, subject.iter().flat_map(variables_in));
        let finding = report.finding(CONSTANT_CONDITION, written, finding);
        (finding.value, finding.anchor) = (Some(value), Some(span));
    }
    Ok(())
}

/// The negations that no effect shows, by the place of what they negate.
fn negations(cfg: &Cfg) -> FxHashMap<Span, SyntaxId> {
    let tree = cfg.program().tree();
    let negated = |&construct: &SyntaxId| match tree.get(construct) {
        Syntax::Construct(id, &[test]) if tree.signature().is_negation(id) => {
            let (inner, outer) = (tree.span(test), tree.span(construct));
            (inner != outer && outer.contains(inner)).then_some((inner, construct))
        }
        _ => None,
    };
    cfg.nodes().flat_map(|node| cfg.entered(node)).filter_map(negated).collect()
}

/// The variables that one of `writes` sets to a literal. Generated code may hand that on through
/// copies, where interpreted mode does not.
fn set_to_literal(cfg: &Cfg, writes: &[EffectId]) -> FxHashSet<VariableId> {
    let mut setters = FxHashMap::<_, u32>::default();
    cfg.all_effects()
        .filter_map(|effect| effect.result())
        .for_each(|temp| *setters.entry(temp).or_default() += 1);
    let mut literals = FxHashSet::default();
    let is_literal = |value: &Operand, literals: &FxHashSet<_>| match value {
        Operand::Temp(temp) => literals.contains(temp),
        other => matches!(other, Operand::Constant(_)),
    };
    for effect in cfg.all_effects() {
        if let Action::Copy { value, result, .. } = effect.action
            && setters[&result] == 1
            && is_literal(value, &literals)
        {
            literals.insert(result);
        }
    }
    let variables = writes.iter().filter_map(|&write| match cfg.effect(write).action {
        Action::Write { variable, value, .. } if is_literal(value, &literals) => Some(variable),
        _ => None,
    });
    variables.collect()
}

pub(super) fn variables_in(expression: &Expression) -> Vec<VariableId> {
    match expression {
        Expression::Variable(variable) => vec![*variable],
        Expression::Apply(_, args) => args.iter().flat_map(variables_in).collect(),
        _ => Vec::new(),
    }
}

/// Points out where each of `variables` gets its first value.
fn with_origins(
    cfg: &Cfg,
    finding: Diagnostic,
    variables: impl IntoIterator<Item = VariableId>,
) -> Diagnostic {
    let program = cfg.program();
    let mut names: Vec<_> = variables
        .into_iter()
        .filter_map(|variable| program.names().variable(variable).introduced_by)
        .collect();
    names.dedup();
    let remark = |name| {
        let is_declaration = program.names().usage(name) == Some(Usage::Declare);
        let verb = if is_declaration { "declared" } else { "first set" };
        format!("`{}` is {verb} here", program.tree().name(name))
    };
    names
        .into_iter()
        .take(3)
        .fold(finding, |finding, name| finding.with_label(program.tree().span(name), remark(name)))
}
