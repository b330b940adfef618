//! `nil-access`: an operation on a value that it always refuses.
//!
//! The values that all rules share show most of these. A function is solved once more only where
//! the result of a call, or a test such as `not x and y`, may show another.

mod joins;
mod reason;
mod results;

use joins::Joins;
pub(super) use results::NilResults;
use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Effect, EffectId, NodeId, Operand, Temp};
use semflow_framework::lattice::Lattice;
use semflow_framework::names::VariableId;
use semflow_framework::pass::Report;
use semflow_framework::signature::{Operator, Primitive, PrimitiveId, Role};
use semflow_framework::solver::{Point, Store, watch};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic};

use super::known::{Knowledge, Known, Overruled};
use super::{NIL_ACCESS, short_circuits};

/// What is gathered from the values, in every round.
pub(super) struct Accesses<'a> {
    cfg: &'a Cfg<'a>,
    results: Option<&'a NilResults<'a>>,
    node: Option<NodeId>,
    /// The temporaries that hold a known value of a variable.
    reads: FxHashMap<Temp, Read>,
    /// By construct and primitive: the operations of which some copy fails.
    failing: FxHashMap<(SyntaxId, PrimitiveId), Failure>,
    /// Those of which some copy may not.
    passing: Vec<(SyntaxId, PrimitiveId)>,
    /// The results of the calls that always give nil, and whether anything uses one.
    nil_calls: FxHashSet<Temp>,
    uses_nil_call: bool,
    joins: Joins,
}

#[derive(Clone, Copy)]
struct Read {
    name: SyntaxId,
    variable: VariableId,
    effect: EffectId,
    node: NodeId,
}

/// The operand that an operation refuses.
struct Failure {
    position: usize,
    value: Known,
    read: Option<Read>,
}

impl<'a> Accesses<'a> {
    /// `results` is known if the whole file is.
    pub fn new(cfg: &'a Cfg<'a>, results: Option<&'a NilResults<'a>>) -> Self {
        Accesses {
            cfg,
            results,
            node: None,
            reads: FxHashMap::default(),
            failing: FxHashMap::default(),
            passing: Vec::new(),
            nil_calls: FxHashSet::default(),
            uses_nil_call: false,
            joins: Joins::default(),
        }
    }

    #[inline(always)]
    pub fn see(&mut self, point: Point, store: &Store<Knowledge>) {
        match point {
            Point::Node(node) => self.node = Some(node),
            Point::Effect(effect) => self.effect(effect, store),
            Point::Edge(edge) if edge.guard.is_some() => self.joins.branch(store),
            _ => {}
        }
    }

    #[inline(always)]
    fn effect(&mut self, effect: Effect, store: &Store<Knowledge>) {
        self.joins.effect(effect, store);
        if !self.nil_calls.is_empty() {
            self.uses_nil_call |= (effect.operands().iter()).any(
                |operand| matches!(operand, Operand::Temp(temp) if self.nil_calls.contains(temp)),
            );
        }
        match (effect.action, effect.primitive) {
            (Action::Read { name, variable, result, .. }, _) => {
                if let Some(node) = self.node.filter(|_| !store.variable(variable).is_top()) {
                    self.reads.insert(result, Read { name, variable, effect: effect.id, node });
                }
            }
            (_, Some(id)) => {
                self.nil_calls.extend(self.results.and_then(|all| all.of_call(self.cfg, effect)));
                let primitive = self.cfg.program().signature().primitive(id);
                if !primitive.refusals().is_empty() {
                    self.operation((effect.origin, id), primitive, effect.operands(), store);
                }
            }
            _ => {}
        }
    }

    fn operation(
        &mut self,
        key: (SyntaxId, PrimitiveId),
        primitive: &Primitive,
        operands: &[Operand],
        store: &Store<Knowledge>,
    ) {
        let other = |position| store.operand(operands.get(position)?).exactly().cloned();
        for (position, operand) in operands.iter().enumerate() {
            if !primitive.refusals().iter().any(|refusal| refusal.positions.contains(&position)) {
                continue;
            }
            self.joins.needs(operand);
            // A zero divisor is another rule's.
            let is_refused = |choice: &Constant| {
                !(primitive.is(Operator::Divide) && *choice == Constant::Int(0))
                    && primitive.refuses(position, choice, other)
            };
            let value = store.operand(operand);
            if value.choices().is_some_and(|choices| choices.iter().all(is_refused)) {
                let read = match operand {
                    Operand::Temp(temp) => self.reads.get(temp).copied(),
                    _ => None,
                };
                let first = Failure { position, value: value.clone(), read };
                let failure = self.failing.entry(key).or_insert(first);
                if failure.position == position {
                    failure.value.join(&value);
                    return;
                }
            }
        }
        self.passing.push(key);
    }

    pub fn report(self, report: &mut Report) -> Result<(), Diagnostic> {
        let split =
            self.joins.may_hide_failure().then(|| short_circuits::split(self.cfg)).flatten();
        if split.is_none() && !self.uses_nil_call {
            self.add_findings(report);
            return Ok(());
        }
        let cfg = split.as_ref().unwrap_or(self.cfg);
        let mut closer = Accesses::new(cfg, None);
        let said = |effect: Effect| {
            effect
                .result()
                .filter(|result| self.nil_calls.contains(result))
                .map(|_| Known::Exactly(Constant::Nil))
        };
        watch(cfg, &Overruled::new(cfg, said), |point, store| closer.see(point, store))?;
        closer.add_findings(report);
        Ok(())
    }

    fn add_findings(mut self, report: &mut Report) {
        if !self.failing.is_empty() {
            self.passing.iter().for_each(|operation| _ = self.failing.remove(operation));
        }
        let (tree, signature) = (self.cfg.program().tree(), self.cfg.program().signature());
        for ((construct, primitive), Failure { position, value, read }) in self.failing {
            let value = match value.choices() {
                Some(choices) => {
                    let shown: Vec<_> = choices.iter().map(|one| signature.show(one)).collect();
                    shown.join(" or ")
                }
                None => "a constant".to_owned(),
            };
            let failure = consequence(signature.primitive(primitive), position);
            let subject = match (read, failure) {
                (Some(read), _) => format!("`{}`", tree.name(read.name)),
                (None, Some(_)) => "this value".to_owned(),
                (None, None) => "an operand".to_owned(),
            };
            let failure = failure.unwrap_or("this use of it fails");
            let span = tree.span(read.map_or(construct, |read| read.name));
            let mut finding =
                Diagnostic::at(span, format!("{subject} is always {value} here, so {failure}"))
                    .with_label(span, "this fails");
            if let Some((span, why)) = read.and_then(|read| reason::reason(self.cfg, read)) {
                finding = finding.with_label(span, why);
            }
            if !super::paths::is_made_up(tree, construct) {
                report.finding(NIL_ACCESS, construct, finding);
            }
        }
    }
}

/// What goes wrong if `primitive` refuses its operand at `position`, where that has a name.
pub(super) fn consequence(primitive: &Primitive, position: usize) -> Option<&'static str> {
    match position {
        0 if primitive.is(Operator::Get) => Some("nothing can be looked up in it"),
        0 if primitive.is(Operator::Set) => Some("nothing can be stored in it"),
        0 if primitive.role == Role::Calls => Some("it cannot be called"),
        _ => None,
    }
}
