//! One visit of one function: what it takes from the tables of its file, and what it adds to them.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::ValueDomain;
use super::file::{Ending, File, InstanceId};
use super::reads::Reads;
use super::results::Results;
use super::store::Store;
use super::tables::Cell;
use crate::Constant;
use crate::calls::Access;
use crate::cfg::{Cfg, Edge};
use crate::lattice::{Lattice, Variables};
use crate::names::{FunctionId, Initial, VariableId};
use crate::signature::Operator;
use crate::tree::SyntaxId;

/// The value of each parameter.
pub(super) type Parameters<V> = SmallVec<[V; 2]>;

/// How a visit deals with the tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// It reads them and adds to them, and is made again if what it has read changes.
    Settling(InstanceId),
    /// It adds to them and reads nothing, so it is the last of its function.
    GivingUp,
    /// It only reads them, as they have settled.
    Reporting,
}

pub(super) struct Visit<'a, D: ValueDomain> {
    file: Rc<File<'a, D>>,
    cfg: &'a Cfg<'a>,
    manner: Manner,
    /// What each exposed variable can hold at any time. Unknown code leaves that in it.
    at_any_time: Variables<'a, D::Value>,
    /// How the function has been seen to end.
    pub ending: RefCell<Ending<D::Value>>,
    /// What each of the function's reads has been seen to give. It is kept only for the
    /// general instance, and spares solving the function once more to report on it.
    pub reads: RefCell<Option<Reads<'a, D::Value>>>,
}

/// What a call of one callee comes to. Each part is absent if the callee does not get that far.
pub(super) struct Outcome<'a, V> {
    pub results: Option<Results<V>>,
    pub variables: Option<Variables<'a, V>>,
}

impl<'a, D: ValueDomain> Visit<'a, D> {
    /// The store at the entry of `cfg`, which holds a new visit.
    pub fn start(
        file: &Rc<File<'a, D>>,
        cfg: &'a Cfg<'a>,
        manner: Manner,
        parameters: &[D::Value],
    ) -> Store<'a, D> {
        let (names, id, calls) = (cfg.program().names(), cfg.function_id(), file.calls);
        let mut store = Store::unknown(cfg);
        let at_any_time = store.variables.clone();
        let mut visit = Visit {
            file: file.clone(),
            cfg,
            manner,
            at_any_time,
            ending: RefCell::default(),
            reads: RefCell::default(),
        };

        // The variables that only its callees write come first: a capture knows more.
        let written = calls.summaries.listed(id, Access::Write).unwrap_or_default();
        let own = cfg.function().variables.iter();
        let is_forgotten = calls.summaries.touches_exposed(id, Access::Write);
        let exposed = own.filter(|&&variable| {
            is_forgotten
                && names.variable(variable).is_written_by_others
                && cfg.is_exposed(variable, Access::Write)
        });
        for &variable in
            written.iter().filter(|own| names.variable(**own).owner != id).chain(exposed)
        {
            store.set_variable(
                variable,
                visit.read(Cell::Ever(variable)).unwrap_or_else(D::unknown),
            );
        }
        for &index in &calls.captures.outer[id.index()].seen {
            let variable = calls.captures.all[index as usize].variable;
            store.set_variable(variable, visit.captured(index).unwrap_or_else(D::unknown));
        }
        visit.at_any_time = store.variables.clone();

        for &id in &cfg.function().variables {
            let variable = names.variable(id);
            let value = match &variable.initial {
                Initial::Default(constant) => D::constant(constant),
                Initial::Parameter => continue,
                _ if variable.is_written_by_others => D::unknown(),
                _ => continue,
            };
            if variable.initial != Initial::Unset || !file.has_strict_reads {
                visit.note_held(id, &value);
            }
            store.set_variable(id, value);
        }
        for &parameter in &cfg.function().parameters {
            store.set_variable(parameter, D::unknown());
        }
        for (&parameter, value) in cfg.function().parameters.iter().zip(parameters) {
            visit.note_held(parameter, value);
            store.set_variable(parameter, value.clone());
        }

        for &child in &calls.captures.children[id.index()] {
            if calls.functions[child.index()].is_hoisted {
                visit.makes(child, &store.variables);
            }
        }
        store.visit.0 = Some(Rc::new(visit));
        store
    }

    pub fn has_several_results(&self) -> bool {
        self.file.has_several_results
    }

    /// Does to `variables` what unknown code can.
    pub fn forget_exposed(&self, variables: &mut Variables<'a, D::Value>) {
        variables.take_exposed_from(&self.at_any_time);
    }

    /// Notes that the read at `name` gives `value`.
    #[inline]
    pub fn reads(&self, name: SyntaxId, value: &D::Value) {
        if let Some(reads) = &mut *self.reads.borrow_mut() {
            reads.note(name, value);
        }
    }

    /// Notes that `value` is written to `variable` at `name`.
    #[inline]
    pub fn writes(&self, name: SyntaxId, variable: VariableId, value: &D::Value) {
        let captures = &self.file.calls.captures;
        let declared = self.cfg.program().names().variable(variable);
        let is_shared =
            captures.variables[variable.index()].is_captured || declared.is_written_by_others;
        if !is_shared || self.manner == Manner::Reporting {
            return;
        }
        self.note_held(variable, value);
        let (number, is_own) = (captures.number(name), declared.owner == self.cfg.function_id());
        match number {
            _ if !is_own => self.add(Cell::WrittenByOthers(variable), value),
            Some(number) => self.add(Cell::Written(variable, number), value),
            None => {}
        }
    }

    /// Notes what the variables that `function` captures hold when it is made.
    pub fn makes(&self, function: FunctionId, variables: &Variables<'a, D::Value>) {
        let captures = &self.file.calls.captures;
        for &index in &captures.outer[function.index()].made {
            if !self.is_unset_when_made(index) {
                self.add(
                    Cell::Captured(index),
                    variables.get(captures.all[index as usize].variable),
                );
            }
        }
    }

    /// Notes that the function gives `results`.
    pub fn gives(&self, results: &Results<D::Value>) {
        if self.manner != Manner::Reporting {
            self.ending.borrow_mut().results.join(&Some(results.clone()));
        }
    }

    /// Notes that the function ends by `edge`, in `store`.
    pub fn ends(&self, store: &Store<'a, D>, edge: Edge) {
        if self.manner == Manner::Reporting {
            return;
        }
        let written = self.file.calls.summaries.listed(self.cfg.function_id(), Access::Write);
        let left = written.unwrap_or_default().iter().map(|&own| store.variable(own).clone());
        self.ending.borrow_mut().leave(left.collect());
        if self.cfg.is_uncaught(edge) {
            return;
        }
        if !self.has_several_results() {
            self.gives(&Results::one(store.operand(self.cfg.result()), D::unknown()));
        } else if store.may_lack_results {
            let pads = self.cfg.program().signature().has(Operator::Pads);
            self.gives(&Results::all(if pads {
                D::constant(&Constant::Nil)
            } else {
                D::unknown()
            }));
        }
    }

    /// Calls `callee` where the variables are `before`.
    pub fn call(
        &self,
        callee: FunctionId,
        args: Parameters<D::Value>,
        is_used: bool,
        before: &Variables<'a, D::Value>,
    ) -> Outcome<'a, D::Value> {
        let (calls, names) = (self.file.calls, self.cfg.program().names());
        let written = calls.summaries.listed(callee, Access::Write).unwrap_or_default();
        let matters = is_used || !written.is_empty();

        let Ending { results, left } = self.file.call(self.manner, callee, args, matters);
        let variables = left.map(|left| {
            let mut after = before.clone();
            if calls.summaries.touches_exposed(callee, Access::Write) {
                self.forget_exposed(&mut after);
            }
            for (&variable, left) in written.iter().zip(left) {
                // Both of these are true. The first is all there is to say if the callee may have
                // another variable of this name, and says more if it may leave this one alone.
                let mut kept_or_written = after.get(variable).clone();
                if let Some(value) = self.read(Cell::WrittenByOthers(variable)) {
                    kept_or_written.join(&value);
                }
                let is_better = calls.captures.is_single(names, variable)
                    && left.clone().join(&kept_or_written);
                after.set(variable, if is_better { left } else { kept_or_written });
            }
            after
        });
        Outcome { results, variables }
    }

    /// All that the capture with this index can hold.
    fn captured(&self, index: u32) -> Option<D::Value> {
        let capture = self.file.calls.captures.all[index as usize];
        let variable = capture.variable;
        let mut value = None;
        if !self.is_unset_when_made(index) {
            value = self.read(Cell::Captured(index));
        }
        for number in capture.later.numbers() {
            value.join(&self.read(Cell::Written(variable, number)));
        }
        if self.cfg.program().names().variable(variable).is_written_by_others {
            value.join(&self.read(Cell::WrittenByOthers(variable)));
        }
        value
    }

    /// Whether the capture holds nothing when it is made, but for what a later write stores too.
    fn is_unset_when_made(&self, index: u32) -> bool {
        let captures = &self.file.calls.captures;
        let capture = captures.all[index as usize];
        self.file.has_strict_reads
            && capture.later == captures.variables[capture.variable.index()].writes
            && self.cfg.program().names().variable(capture.variable).initial == Initial::Unset
    }

    /// Notes that `variable` holds `value` at some time.
    fn note_held(&self, variable: VariableId, value: &D::Value) {
        if self.cfg.program().names().variable(variable).is_written_by_others {
            self.add(Cell::Ever(variable), value);
        }
    }

    fn read(&self, cell: Cell) -> Option<D::Value> {
        match self.manner {
            Manner::Settling(reader) => self.file.tables.borrow_mut().read(cell, reader),
            Manner::GivingUp => Some(D::unknown()),
            Manner::Reporting => self.file.tables.borrow().peek(cell),
        }
    }

    fn add(&self, cell: Cell, value: &D::Value) {
        if self.manner != Manner::Reporting {
            self.file.tables.borrow_mut().add(cell, value);
        }
    }
}
