//! `constant-condition` and `division-by-zero`, which both rest on constant propagation.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Edge, Expression, Operand};
use semflow_framework::lattice::{BitSet, Flat, Lattice};
use semflow_framework::names::VariableId;
use semflow_framework::pass::Report;
use semflow_framework::signature::Operator;
use semflow_framework::solver::{Point, Solution, ValueAnalysis};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Span};

use super::unreachable::is_literal;
use super::{CONSTANT_CONDITION, DIVISION_BY_ZERO};
use crate::constprop::{self, ConstProp};

type Constants<'a> = Solution<'a, ValueAnalysis<'a, ConstProp>>;

/// What one replay of the solution gathers.
#[derive(Default)]
struct Gathered {
    /// By division, over all its copies.
    divisors: FxHashMap<SyntaxId, (Flat<Constant>, Option<VariableId>)>,
    /// The variables that some write sets to a literal.
    set_to_literal: FxHashSet<VariableId>,
    /// The nodes that can be left by more than one edge.
    undecided: BitSet,
}

impl Gathered {
    fn from(solution: &Constants) -> Self {
        let (mut gathered, mut last_read, mut last_left) = (Gathered::default(), None, None);
        solution.replay(|point, store| match point {
            Point::Edge(edge) if last_left.replace(edge.from) == Some(edge.from) => {
                gathered.undecided.grow_and_insert(edge.from.index())
            }
            Point::Effect(effect) => match effect.action {
                Action::Read { variable, result, .. } => {
                    last_read = Some((Operand::Temp(result), variable))
                }
                Action::Write { variable, value: Operand::Constant(_), .. } => {
                    gathered.set_to_literal.extend([variable])
                }
                Action::Compute(pure) if pure.primitive.is(Operator::Divide) => {
                    if let [_, divisor] = pure.args {
                        let variable =
                            last_read.as_ref().filter(|read| read.0 == *divisor).map(|read| read.1);
                        gathered
                            .divisors
                            .entry(effect.origin)
                            .or_insert((Flat::Bottom, variable))
                            .0
                            .join(&store.operand(divisor));
                    }
                }
                _ => {}
            },
            _ => {}
        });
        gathered
    }
}

pub(super) fn check(cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
    let solution = ValueAnalysis::<ConstProp>::solve(cfg)?;
    let gathered = Gathered::from(&solution);
    for (&division, (divisor, variable)) in &gathered.divisors {
        if *divisor == Flat::Exactly(Constant::Int(0)) {
            let span = cfg.program().tree().span(division);
            let finding = Diagnostic::at(span, "this divides by zero")
                .with_label(span, "the divisor is always 0");
            report.finding(DIVISION_BY_ZERO, division, with_origins(cfg, finding, *variable));
        }
    }
    conditions(&solution, &gathered, report);
    report.states(&solution, |store| constprop::describe(cfg, store));
    Ok(())
}

fn conditions(solution: &Constants, gathered: &Gathered, report: &mut Report) {
    let (cfg, mut cursor) = (solution.cfg(), solution.cursor());
    let (tree, names) = (cfg.program().tree(), cfg.program().names());
    // By condition, over all its copies: its value, and an edge that is taken with that value.
    let mut values: FxHashMap<SyntaxId, (Flat<Constant>, Option<Edge>)> = FxHashMap::default();
    for edge in cfg.edges() {
        let Some((guard, written)) = edge.guard.and_then(|guard| Some((guard, guard.written?)))
        else {
            continue;
        };
        let value = match gathered.undecided.contains(edge.from.index()) {
            true => Flat::Top,
            false => {
                cursor.after(edge.from).map_or(Flat::Bottom, |store| store.operand(&guard.value))
            }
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
    let is_switch = |variable: VariableId| {
        names.variable(variable).assignments <= 1 && gathered.set_to_literal.contains(&variable)
    };
    let mut last: Option<Span> = None;
    for (written, value, edge) in constant.into_iter().filter(|own| !is_literal(tree, own.0)) {
        let (span, subject) =
            (tree.span(written), cfg.condition(edge).map(|condition| condition.subject));
        // In `a and b`, a constant `a` is reported or excused by itself, and accounts for the whole.
        let is_accounted_for = last.replace(span).is_some_and(|inner| span.contains(inner));
        if is_accounted_for
            || matches!(subject, Some(Expression::Variable(variable)) if is_switch(variable))
        {
            continue;
        }
        let finding = Diagnostic::at(span, format!("this condition is always {value}"))
            .with_label(span, format!("always {value}"));
        report
            .finding(
                CONSTANT_CONDITION,
                written,
                with_origins(cfg, finding, subject.iter().flat_map(variables_in)),
            )
            .value = Some(value);
    }
}

fn variables_in(expression: &Expression) -> Vec<VariableId> {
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
    let remark = |name| format!("`{}` is first set here", program.tree().name(name));
    names
        .into_iter()
        .take(3)
        .fold(finding, |finding, name| finding.with_label(program.tree().span(name), remark(name)))
}
