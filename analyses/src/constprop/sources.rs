//! Finds the other function that a constant comes from, for reports that people read.

use rustc_hash::FxHashMap;
use semflow_framework::Diagnostic;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Operand, Temp};
use semflow_framework::lattice::{Lattice, SharedMap};
use semflow_framework::names::{FunctionId, VariableId};
use semflow_framework::pass::{Claim, Report};
use semflow_framework::solver::{Analysis, FileValues, Store, ValueAnalysis, solve};

use super::ConstProp;

/// A function that a value came through. Of several, the last in the file is named.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Source(Option<FunctionId>);

impl Lattice for Source {
    fn join(&mut self, other: &Self) -> bool {
        let later = self.0.max(other.0);
        std::mem::replace(&mut self.0, later) != later
    }

    fn is_bottom(&self) -> bool {
        self.0.is_none()
    }
}

/// Where values enter functions from.
pub(super) struct Sources<'a> {
    file: &'a CallGraph<'a>,
    values: &'a FileValues<'a, ConstProp>,
    /// By function: one that calls it.
    callers: Vec<Option<FunctionId>>,
    /// By variable: the first function that writes it.
    writers: Vec<Option<FunctionId>>,
}

impl<'a> Sources<'a> {
    pub fn new(file: &'a CallGraph<'a>, values: &'a FileValues<'a, ConstProp>) -> Self {
        let mut callers = vec![None; file.graphs().len()];
        let mut writers = vec![None; file.program().names().variable_count()];
        for cfg in file.graphs() {
            let caller = cfg.function_id();
            for effect in cfg.all_effects() {
                if let Action::Write { variable, .. } = effect.action {
                    writers[variable.index()].get_or_insert(caller);
                }
                for callee in cfg.call(effect).callees().iter().filter(|&&callee| callee != caller)
                {
                    callers[callee.index()].get_or_insert(caller);
                }
            }
        }
        Sources { file, values, callers, writers }
    }

    /// Gives the constant facts of `report`, which is on `cfg`, their sources.
    pub fn name_in(&self, cfg: &'a Cfg<'a>, report: &mut Report) -> Result<(), Diagnostic> {
        if !report.facts.iter().any(|fact| matches!(fact.claim, Claim::Constant(_))) {
            return Ok(());
        }
        let mut found: FxHashMap<_, Source> = FxHashMap::default();
        let tracing = Tracing { sources: self, cfg, constants: ValueAnalysis::new(cfg) };
        solve(cfg, tracing)?.for_each_effect(|effect, (constants, variables, _)| {
            if let Action::Read { name, variable, .. } = effect.action
                && constants.variable(variable).exactly().is_some()
            {
                found.entry(name).or_default().join(variables.get(variable));
            }
        });
        for fact in report.facts.iter_mut().filter(|fact| matches!(fact.claim, Claim::Constant(_)))
        {
            let source = found.get(&fact.name).and_then(|source| source.0);
            fact.source = source.filter(|&source| source != cfg.function_id());
        }
        Ok(())
    }
}

/// Constants, beside the source of each variable and temporary that has one.
struct Tracing<'s, 'a> {
    sources: &'s Sources<'a>,
    cfg: &'a Cfg<'a>,
    constants: ValueAnalysis<'a, ConstProp>,
}

impl<'a> Analysis for Tracing<'_, 'a> {
    type State = (Store<'a, ConstProp>, SharedMap<VariableId, Source>, SharedMap<Temp, Source>);
    const NAME: &'static str = "constprop";

    fn boundary(&self) -> Self::State {
        let (names, function) = (self.cfg.program().names(), self.cfg.function_id());
        let (constants, mut variables) =
            (self.sources.values.boundary(self.cfg), SharedMap::default());
        let read = self.cfg.function().reads.iter().filter_map(|&name| names.resolve(name));
        for variable in read.filter(|&variable| constants.variable(variable).exactly().is_some()) {
            let owner = names.variable(variable).owner;
            let source = match self.sources.writers[variable.index()] {
                _ if self.cfg.function().parameters.contains(&variable) => {
                    self.sources.callers[function.index()]
                }
                writer => writer.or(Some(owner)).filter(|_| owner != function),
            };
            variables.set(variable, Source(source));
        }
        (constants, variables, SharedMap::default())
    }

    fn effect(&self, (constants, variables, temps): &mut Self::State, effect: Effect) {
        let mut source = Source::default();
        for operand in effect.operands() {
            if let Operand::Temp(temp) = operand {
                source.join(temps.get(*temp));
            }
        }
        self.constants.effect(constants, effect);
        match effect.action {
            Action::Read { variable, .. } => source = *variables.get(variable),
            Action::Write { variable, .. } => {
                let is_constant = constants.variable(variable).exactly().is_some();
                variables.set(variable, if is_constant { source } else { Source::default() })
            }
            Action::Call { .. } => {
                let call = self.cfg.call(effect);
                source = Source(call.callees().first().copied());
                for &callee in call.callees() {
                    let written = self.sources.file.writes(callee).unwrap_or_default();
                    written
                        .iter()
                        .for_each(|&variable| variables.set(variable, Source(Some(callee))));
                }
            }
            // A further result of the call before, which set the temporary before.
            Action::Heap(heap) if heap.args.is_empty() => {
                source = *temps.get(Temp::new(heap.result.index().saturating_sub(1)))
            }
            _ => {}
        }
        if let Some(result) = effect.result() {
            let is_constant = constants.operand(&Operand::Temp(result)).exactly().is_some();
            let is_call = matches!(effect.action, Action::Call { .. } | Action::Heap(_));
            temps.set(result, if is_constant || is_call { source } else { Source::default() });
        }
    }

    fn goes_on(&self, state: &Self::State, effect: Effect) -> bool {
        self.constants.goes_on(&state.0, effect)
    }

    fn edge(&self, state: &mut Self::State, edge: Edge) -> bool {
        self.constants.edge(&mut state.0, edge)
    }

    fn top(&self) -> Option<Self::State> {
        Some((self.constants.top()?, SharedMap::default(), SharedMap::default()))
    }
}
