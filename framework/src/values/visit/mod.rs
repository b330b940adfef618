//! One visit of one function: what it takes from the tables of its project, and what it adds to them.

mod objects;

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::ValueDomain;
use super::heap::{Heap, Known};
use super::indirect::notable;
use super::reads::Reads;
use super::results::Results;
use super::search::{Ending, InstanceId, Search};
use super::store::{Store, assign};
use super::tables::{Cell, Part};
use crate::Constant;
use crate::cfg::{Cfg, Edge, Effect, Operand, Operation, Temp};
use crate::lattice::{Lattice, Variables};
use crate::links::{Access, Calls, Frame, FrameId, ObjectId, value_of, values_of};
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
    search: Rc<Search<'a, D>>,
    cfg: &'a Cfg<'a>,
    links: &'a Calls,
    /// One, unless it reports on all of them.
    frames: SmallVec<[FrameId; 2]>,
    manner: Manner,
    /// When it reports: what the external variables can hold, sorted. Unknown ones are left out.
    pinned: Vec<(VariableId, D::Value)>,
    /// What each exposed variable can hold at any time. Unknown code leaves that in it.
    at_any_time: Variables<'a, D::Value>,
    /// The records of its rest parameters in which its own caller has put nothing notable.
    muted: SmallVec<[ObjectId; 2]>,
    /// What its handlers have caught, if that is notable. They may raise it again.
    pub caught: RefCell<Option<D::Value>>,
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
    pub fields: Option<Vec<Known<V>>>,
    pub raised: Option<V>,
}

impl<'a, D: ValueDomain> Visit<'a, D> {
    /// The store at the entry of `cfg`, which holds a new visit.
    pub fn start(
        search: &Rc<Search<'a, D>>,
        cfg: &'a Cfg<'a>,
        frames: SmallVec<[FrameId; 2]>,
        manner: Manner,
        parameters: &[D::Value],
    ) -> Store<'a, D> {
        let mut store = Store::unknown(cfg);
        let (Some(calls), [_, others @ ..]) = (store.links, &frames[..]) else { return store };
        let (names, id) = (cfg.program().names(), cfg.function_id());
        store.heap =
            Heap::of(others.is_empty().then(|| (search.frames, search.frames.frame(frames[0]))));
        let at_any_time = store.variables.clone();
        let mut visit = Visit {
            search: search.clone(),
            cfg,
            links: calls,
            frames,
            manner,
            pinned: Vec::new(),
            at_any_time,
            muted: SmallVec::new(),
            caught: RefCell::default(),
            ending: RefCell::default(),
            reads: RefCell::default(),
        };

        let is_plain = |position: usize| {
            parameters.get(position).is_some_and(|value| notable::<D>(value).is_none())
        };
        visit.muted = visit
            .frames()
            .flat_map(|frame| &frame.flows.rests)
            .filter(|rest| is_plain(rest.0))
            .map(|rest| rest.1)
            .collect();

        // The variables that only its callees write come first: a capture knows more.
        let written = calls.summaries.listed(id, Access::Write).unwrap_or_default();
        let local = cfg.function().variables.iter();
        let is_forgotten = calls.summaries.touches_exposed(id, Access::Write);
        let exposed = local.filter(|&&variable| {
            is_forgotten
                && names.variable(variable).is_written_by_others
                && cfg.is_open_to_unknown(variable, Access::Write)
        });
        for &variable in
            written.iter().filter(|variable| names.variable(**variable).owner != id).chain(exposed)
        {
            store.set_variable(
                variable,
                visit.read(variable, Part::Ever(variable)).unwrap_or_else(D::unknown),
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
            if variable.initial != Initial::Unset || !search.has_strict_reads {
                visit.note_held(id, &value);
            }
            store.set_variable(id, value);
        }
        for &parameter in &cfg.function().parameters {
            store.set_variable(parameter, D::unknown());
        }
        for (&parameter, value) in cfg.function().parameters.iter().zip(parameters) {
            let mut value = value.clone();
            search
                .domain
                .iter()
                .for_each(|domain| domain.refine_parameter(cfg, parameter, &mut value));
            visit.note_held(parameter, &value);
            store.set_variable(parameter, value);
        }

        for &child in &calls.captures.children[id.index()] {
            if calls.functions[child.index()].is_hoisted {
                visit.makes(child, &store.variables, None);
            }
        }
        store.visit.0 = Some(Rc::new(visit));
        if manner == Manner::Reporting {
            let mut externals: Vec<_> =
                store.frames().flat_map(|frame| &frame.externals).map(|entry| entry.0).collect();
            externals.sort_unstable();
            externals.dedup();
            let values = externals
                .into_iter()
                .filter_map(|variable| Some((variable, store.external(variable)?)));
            let pinned = values.filter(|(_, value)| *value != D::unknown()).collect();
            if let Some(visit) = store.visit.0.as_mut().and_then(Rc::get_mut) {
                visit.pinned = pinned;
            }
        }
        store
    }

    pub fn frames(&self) -> impl Iterator<Item = &'a Frame> {
        self.frames.iter().map(|&frame| self.search.frames.frame(frame))
    }

    pub fn frame(&self, id: FrameId) -> &'a Frame {
        self.search.frames.frame(id)
    }

    pub fn cfg_of(&self, frame: FrameId) -> &'a Cfg<'a> {
        self.search.cfg(frame)
    }

    #[inline]
    pub fn pinned(&self, variable: VariableId) -> Option<&D::Value> {
        value_of(&self.pinned, variable)
    }

    /// Says whether it stops at a field with nothing in it, to be made again later.
    pub fn waits(&self) -> bool {
        matches!(self.manner, Manner::Settling(id) if self.search.tables.borrow_mut().wait(id))
    }

    /// Notes that the read of a field with this `result` gives `value`.
    pub fn reads_field(&self, result: Temp, value: &D::Value) {
        if let Some(reads) = &mut *self.reads.borrow_mut() {
            reads.note_field(result, value);
        }
    }

    /// Lets `frame` run here, as the top level of a module or the body of a class does.
    pub fn runs(&self, frame: FrameId) {
        if self.manner != Manner::Reporting {
            self.search.catch_up(InstanceId::new(frame.index()));
        }
    }

    /// Notes that `frame` runs with `args` at some later time.
    pub fn defers(&self, frame: FrameId, args: &[D::Value]) {
        if self.manner != Manner::Reporting {
            self.search.tables.borrow_mut().pass(frame, args);
        }
    }

    pub fn has_several_results(&self) -> bool {
        self.search.has_several_results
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
        let captures = &self.links.captures;
        let declared = self.cfg.program().names().variable(variable);
        let is_shared =
            captures.variables[variable.index()].is_captured || declared.is_written_by_others;
        if !is_shared || self.manner == Manner::Reporting {
            return;
        }
        self.note_held(variable, value);
        let (number, is_own) = (captures.number(name), declared.owner == self.cfg.function_id());
        match number {
            _ if !is_own => self.add(variable, Part::WrittenByOthers(variable), value),
            Some(number) => self.add(variable, Part::Written(variable, number), value),
            None => {}
        }
    }

    /// Notes that `function` is made, and what the variables that it captures hold then. `operation`
    /// makes it, and comes with the value of its last operand.
    pub fn makes(
        &self,
        function: FunctionId,
        variables: &Variables<'a, D::Value>,
        operation: Option<(Operation, D::Value)>,
    ) {
        if self.manner == Manner::Reporting {
            return;
        }
        let captures = &self.links.captures;
        for &index in &captures.outer[function.index()].made {
            let variable = captures.all[index as usize].variable;
            if !self.is_unset_when_made(index) {
                self.add(variable, Part::Captured(index), variables.get(variable));
            }
        }
        let children = &self.search.frames.frame(self.frames[0]).unseen_children;
        for child in values_of(children, function) {
            self.search.call_unseen(child);
            match &operation {
                Some((class, _)) if class.primitive.is(Operator::Class) => self.runs(child),
                Some((start, handed)) if start.primitive.is(Operator::Starts) => {
                    self.hands(child, handed)
                }
                _ => {}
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
        let written = self.links.summaries.listed(self.cfg.function_id(), Access::Write);
        let left =
            written.unwrap_or_default().iter().map(|&variable| store.variable(variable).clone());
        join_each(&mut self.ending.borrow_mut().left, left);
        if self.cfg.is_uncaught(edge) {
            store.raised.iter().for_each(|raised| self.raises(raised));
            let carried = self.cfg.pools.uncaught.iter().filter(|_| store.tracker().is_some());
            carried.for_each(|&temp| self.raises(&store.operand(&Operand::Temp(temp))));
            return;
        }
        let written = self.frames().flat_map(|frame| frame.written.iter().flatten());
        let latest = written.map(|&field| {
            store.heap.latest(field, false).cloned().map_or(Known::Forgotten, Known::Is)
        });
        join_each(&mut self.ending.borrow_mut().fields, latest);
        if !self.has_several_results() {
            self.gives(&Results::one(store.own_value(self.cfg.result()), D::unknown()));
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
        effect: Effect,
        callee: FrameId,
        args: Parameters<D::Value>,
        is_used: bool,
        before: &Variables<'a, D::Value>,
    ) -> Outcome<'a, D::Value> {
        let (calls, names) = (self.links, self.cfg.program().names());
        let frame = self.search.frames.frame(callee);
        // A function in another file can touch only what unknown code can.
        let is_here = frame.file == calls.file;
        let written = is_here.then(|| calls.summaries.listed(frame.function, Access::Write));
        let written = written.flatten().unwrap_or_default();
        let writes_fields = frame.written.as_ref().is_some_and(|fields| !fields.is_empty());
        let matters = is_used || !written.is_empty() || writes_fields;

        let Ending { results, left, fields, raised } =
            self.enter(effect, callee, args, matters || self.has_flows() && !D::unknown().is_top());
        let variables = left.map(|left| {
            let mut after = before.clone();
            if !is_here || calls.summaries.touches_exposed(frame.function, Access::Write) {
                self.forget_exposed(&mut after);
            }
            for (&variable, left) in written.iter().zip(left) {
                // Both of these are true. The first is all there is to say if the callee may have
                // another variable of this name, and says more if it may leave this one alone.
                let mut kept_or_written = after.get(variable).clone();
                if let Some(value) = self.read(variable, Part::WrittenByOthers(variable)) {
                    kept_or_written.join(&value);
                }
                let is_better = calls.captures.is_single(names, variable)
                    && left.clone().join(&kept_or_written);
                assign::<D>(&mut after, variable, if is_better { left } else { kept_or_written });
            }
            after
        });
        Outcome { results, variables, fields, raised }
    }

    /// All that the capture with this index can hold.
    fn captured(&self, index: u32) -> Option<D::Value> {
        let capture = self.links.captures.all[index as usize];
        let variable = capture.variable;
        let mut value = None;
        if !self.is_unset_when_made(index) {
            value = self.read(variable, Part::Captured(index));
        }
        for number in capture.later.numbers() {
            value.join(&self.read(variable, Part::Written(variable, number)));
        }
        if self.cfg.program().names().variable(variable).is_written_by_others {
            value.join(&self.read(variable, Part::WrittenByOthers(variable)));
        }
        value
    }

    /// Whether the capture holds nothing when it is made, but for what a later write stores too.
    fn is_unset_when_made(&self, index: u32) -> bool {
        let captures = &self.links.captures;
        let capture = captures.all[index as usize];
        self.search.has_strict_reads
            && capture.later == captures.variables[capture.variable.index()].writes
            && self.cfg.program().names().variable(capture.variable).initial == Initial::Unset
    }

    /// Notes that `variable` holds `value` at some time.
    fn note_held(&self, variable: VariableId, value: &D::Value) {
        if self.cfg.program().names().variable(variable).is_written_by_others {
            self.add(variable, Part::Ever(variable), value);
        }
    }

    /// The cells of `variable`, as each frame sees it.
    fn cells(&self, variable: VariableId, part: Part) -> impl Iterator<Item = Cell> {
        let owner = self.cfg.program().names().variable(variable).owner;
        self.frames
            .iter()
            .map(move |&frame| Cell::Variable(self.search.frames.around(frame, owner), part))
    }

    fn read(&self, variable: VariableId, part: Part) -> Option<D::Value> {
        let mut value = None;
        self.cells(variable, part).for_each(|cell| _ = value.join(&self.read_cell(cell)));
        value
    }

    fn add(&self, variable: VariableId, part: Part, value: &D::Value) {
        self.cells(variable, part).for_each(|cell| self.add_to_cell(cell, value));
    }

    fn read_cell(&self, cell: Cell) -> Option<D::Value> {
        match self.manner {
            Manner::Settling(reader) => self.search.tables.borrow_mut().read(cell, reader),
            Manner::GivingUp => Some(D::unknown()),
            Manner::Reporting => self.search.tables.borrow().peek(cell),
        }
    }

    fn add_to_cell(&self, cell: Cell, value: &D::Value) {
        if self.manner != Manner::Reporting {
            self.search.tables.borrow_mut().add(cell, value);
        }
    }
}

fn join_each<V: Lattice>(known: &mut Option<Vec<V>>, values: impl Iterator<Item = V>) {
    match known {
        Some(known) => {
            known.iter_mut().zip(values).for_each(|(known, value)| _ = known.join(&value))
        }
        None => *known = Some(values.collect()),
    }
}
