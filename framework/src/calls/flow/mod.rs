//! Finds the callees of each call, by following functions as values. This is 0-CFA: a variable
//! holds every function that is ever stored in it, whichever path and whichever call stored it.

mod network;

use network::{FlowCall, HALTING, NIL, Network, Place, UNKNOWN};

use super::{Arguments, Linked, Site};
use crate::cfg::{Action, Cfg, Effect, Operand, Operation, Temp};
use crate::names::{FunctionId, Initial, VariableId};
use crate::signature::Operator;
use crate::tree::Syntax;
use crate::{Constant, Program};

/// Ties each function to its callees and callers. `after` is shown each graph once it has been read.
pub(super) fn link(graphs: &[Cfg], mut after: impl FnMut(&Cfg)) -> Vec<Linked> {
    let program = graphs[0].program();
    let mut scan = Scan {
        cfg: &graphs[0],
        network: Network::new(program),
        functions: vec![Linked::default(); graphs.len()],
        is_made: vec![false; graphs.len()],
        has_several_results: program.signature().has(Operator::Results),
        temps: Vec::new(),
        latest_call: None,
    };
    for cfg in graphs {
        scan.function(cfg);
        after(cfg);
    }
    scan.unseen_makings(program);
    let Scan { mut network, mut functions, .. } = scan;
    network.settle();
    call_the_uncalled(&mut network, program);

    for FlowCall { caller, mut site, .. } in network.calls {
        // No run makes such a call, or it fails. To say that it cannot return would help nobody.
        site.may_call_unknown |= site.callees.is_empty() && !site.may_call_halting;
        site.callees.iter().for_each(|callee| functions[callee.index()].times_called += 1);
        let linked = &mut functions[caller.index()];
        linked.calls_unknown |= !site.is_complete();
        linked.halts |= site.may_call_halting;
        linked.callees.extend_from_slice(&site.callees);
        linked.sites.push(site);
    }
    for caller in program.names().functions() {
        let linked = &mut functions[caller.index()];
        linked.escapes = network.escapes[caller.index()];
        linked.sites.sort_by_key(|site| site.result);
        linked.callees.sort_unstable();
        linked.callees.dedup();
        linked.callees.clone().iter().for_each(|own| functions[own.index()].callers.push(caller));
    }
    functions
}

/// A function that nothing calls still gets facts, and they must hold for any arguments.
fn call_the_uncalled(network: &mut Network, program: &Program) {
    let mut is_called = vec![false; network.escapes.len()];
    let mut waiting: Vec<_> = (program.names().functions())
        .filter(|&function| function == FunctionId::MAIN || network.escapes[function.index()])
        .collect();
    while let Some(function) = waiting.pop() {
        if !std::mem::replace(&mut is_called[function.index()], true) {
            let first = network.calls.partition_point(|call| call.caller < function);
            let calls = network.calls[first..].iter().take_while(|call| call.caller == function);
            waiting.extend(calls.flat_map(|call| &call.site.callees));
        }
    }
    for function in program.names().functions().filter(|function| !is_called[function.index()]) {
        network.call_unseen(function);
    }
    network.settle();
}

/// Goes through the effects of each function, and tells the network how they move values.
struct Scan<'a> {
    cfg: &'a Cfg<'a>,
    network: Network<'a>,
    functions: Vec<Linked>,
    /// By function: whether an effect of its parent makes it.
    is_made: Vec<bool>,
    has_several_results: bool,
    /// By temporary of the current function.
    temps: Vec<Temporary>,
    /// The call that the current effect comes right after.
    latest_call: Option<Temp>,
}

#[derive(Clone, Copy, Default)]
struct Temporary {
    place: Option<Place>,
    /// The index of the call that sets it. All copies of a call are one.
    call: Option<u32>,
    is_used: bool,
}

impl<'a> Scan<'a> {
    fn function(&mut self, cfg: &'a Cfg<'a>) {
        let (id, runs, first_call) =
            (cfg.function_id(), &cfg.blocks().runs, self.network.calls.len());
        self.cfg = cfg;
        self.temps.clear();
        self.temps.resize(cfg.pools.temps, Temporary::default());
        for block in 0..runs.count() {
            self.latest_call = None;
            for &node in runs.nodes(block) {
                for effect in cfg.effects(node) {
                    self.effect(effect);
                }
            }
            for guard in cfg.outgoing(runs.last(block)).filter_map(|edge| edge.guard) {
                self.source(&guard.value);
            }
        }
        let results = self.network.results(id);
        let result = match self.has_several_results {
            true if cfg.program().signature().has(Operator::Pads) => NIL,
            true => UNKNOWN,
            false => self.source(cfg.result()),
        };
        self.network.flow(result, results);
        if id == FunctionId::MAIN && cfg.program().names().is_open() {
            self.network.leak(results);
        }
        for &temp in &cfg.pools.uncaught {
            self.leak(&Operand::Temp(temp));
        }
        for call in &mut self.network.calls[first_call..] {
            call.site.is_used = self.temps[call.site.result.index()].is_used;
        }
    }

    #[inline(always)]
    fn effect(&mut self, effect: Effect) {
        let latest_call = self.latest_call.take();
        let (result, mut place) = match effect.action {
            Action::Read { variable, result, .. } => (result, self.network.variable(variable)),
            Action::Write { variable, value, .. } => {
                let source = self.source(value);
                return self.network.flow(source, self.network.variable(variable));
            }
            Action::Copy { value, result } => {
                self.latest_call = latest_call;
                (result, self.source(value))
            }
            Action::Call { args: [callee, args @ ..], result } => {
                self.latest_call = Some(result);
                (result, self.call(effect, callee, args, result))
            }
            Action::Call { result, .. } => {
                self.own().calls_unknown = true;
                (result, UNKNOWN)
            }
            Action::Compute(operation)
            | Action::Heap(operation)
            | Action::Input(operation)
            | Action::Output(operation) => {
                (operation.result, self.operation(operation, latest_call))
            }
        };
        let assumed = &self.cfg.program().names().never_returning;
        let gives_value = matches!(effect.action, Action::Read { .. } | Action::Heap(_));
        if gives_value && !assumed.is_empty() && assumed.contains_key(&effect.origin) {
            self.network.leak(place);
            place = HALTING;
        }
        if self.cfg.pools.loses_values {
            self.network.leak(place);
        }
        if self.cfg.blocks().is_lasting(result) {
            let lasting = self.place_of(result);
            self.network.flow(place, lasting);
        } else {
            self.temps[result.index()].place = Some(place);
        }
    }

    /// The place of the result of `operation`.
    #[inline]
    fn operation(&mut self, operation: Operation, latest_call: Option<Temp>) -> Place {
        let Operation { primitive, mut args, .. } = operation;
        self.own().halts |= primitive.never_returns;
        let latest_call = latest_call.filter(|_| self.has_several_results).map(Operand::Temp);
        if primitive.is(Operator::NextResult) {
            self.latest_call = latest_call.as_ref().and_then(Operand::temp);
            return latest_call.map_or(UNKNOWN, |call| self.source(&call));
        } else if primitive.is(Operator::Spread) && args.first() == latest_call.as_ref() {
            return latest_call.map_or(UNKNOWN, |call| self.source(&call));
        } else if primitive.is(Operator::Results) {
            for arg in args {
                let source = self.source(arg);
                self.network.flow(source, self.network.results(self.cfg.function_id()));
            }
            return UNKNOWN;
        }

        let mut result = UNKNOWN;
        if let Some(made) = self.cfg.function_made_by(operation) {
            self.is_made[made.index()] = true;
            args = &args[1..];
            match primitive.is(Operator::Closure) {
                true => result = self.network.function(made),
                false => self.network.leak(self.network.function(made)),
            }
        }
        // A comparison can hand one side to code of the other, unless that is a constant.
        let is_constant = |arg: &Operand| matches!(arg, Operand::Constant(_));
        let only_looks = primitive.is(Operator::Truth)
            || primitive.is(Operator::Not)
            || ((primitive.is(Operator::Equal) || primitive.is(Operator::NotEqual))
                && (!primitive.is_reentrant || args.iter().any(is_constant)));
        for arg in args {
            let source = self.source(arg);
            if !only_looks {
                self.network.leak(source);
            }
        }
        result
    }

    /// The place of the results of a call.
    fn call(&mut self, effect: Effect, callee: &Operand, args: &[Operand], result: Temp) -> Place {
        let arguments = Arguments::of(self.cfg, effect, args);
        let is_syntax = |arg: &Operand| matches!(arg, Operand::Syntax(_));
        let mut callee = self.source(callee);
        if self.cfg.pools.delays_calls || args.iter().any(is_syntax) {
            self.network.leak(callee);
            callee = UNKNOWN;
        }
        let args = args.iter().map(|arg| self.source(arg));
        let args: smallvec::SmallVec<[Place; 4]> = args.collect();
        let (callee_place, arg_places) = self.places_of_call(effect, arguments, result, args.len());
        self.network.flow(callee, callee_place);
        args.into_iter().zip(arg_places).for_each(|(arg, place)| self.network.flow(arg, place));
        let index = self.temps[result.index()].call.unwrap_or_default();
        self.network.calls[index as usize].results
    }

    /// The places of the callee and the arguments of a call, which all its copies share.
    fn places_of_call(
        &mut self,
        effect: Effect,
        arguments: Arguments,
        result: Temp,
        count: usize,
    ) -> (Place, impl Iterator<Item = Place> + use<>) {
        let index = *self.temps[result.index()].call.get_or_insert(self.network.calls.len() as u32);
        if index as usize == self.network.calls.len() {
            let signature = self.cfg.program().signature();
            let refused = effect.primitive.map_or(&[][..], |id| signature.primitive(id).refused());
            let (results, callee) = (self.network.add_place(), self.network.add_place());
            let call = FlowCall {
                caller: self.cfg.function_id(),
                site: Site {
                    result,
                    callees: Default::default(),
                    may_call_unknown: false,
                    may_call_halting: false,
                    is_used: false,
                },
                args: (0..count).map(|_| self.network.add_place()).collect(),
                arguments,
                results,
                refuses_nil: refused.contains(&(0, Constant::Nil)),
            };
            self.network.add_call(callee, call);
        }
        let callee = self.network.calls[index as usize].results.index() + 1;
        (Place::new(callee), (callee + 1..).map(Place::new))
    }

    /// The place that `operand` takes its value from.
    #[inline]
    fn source(&mut self, operand: &Operand) -> Place {
        let (tree, names) = (self.cfg.program().tree(), self.cfg.program().names());
        match *operand {
            Operand::Temp(temp) => {
                self.temps[temp.index()].is_used = true;
                self.place_of(temp)
            }
            Operand::Constant(Constant::Nil) => NIL,
            Operand::Syntax(name) if tree.symbol(name).is_some() => {
                names.resolve(name).map_or(UNKNOWN, |variable| self.network.variable(variable))
            }
            Operand::Syntax(code) => {
                let items = if let Syntax::List(items) = tree.get(code) { items } else { &[code] };
                for function in items.iter().filter_map(|&item| names.function_of(item)) {
                    self.functions[function.index()].is_hoisted = true;
                    self.network.leak(self.network.function(function));
                }
                UNKNOWN
            }
            _ => UNKNOWN,
        }
    }

    #[inline]
    fn place_of(&mut self, temp: Temp) -> Place {
        *self.temps[temp.index()].place.get_or_insert_with(|| self.network.add_place())
    }

    fn leak(&mut self, operand: &Operand) {
        let source = self.source(operand);
        self.network.leak(source);
    }

    fn own(&mut self) -> &mut Linked {
        &mut self.functions[self.cfg.function_id().index()]
    }

    /// Deals with the functions that no effect makes. One that a variable holds from the start is
    /// followed. Any other may be found by means that the graphs do not show.
    fn unseen_makings(&mut self, program: &Program) {
        let names = program.names();
        for variable in (0..names.variable_count()).map(VariableId::new) {
            if let Initial::Function(function) = names.variable(variable).initial {
                self.is_made[function.index()] = true;
                self.functions[function.index()].is_hoisted = true;
            }
        }
        for function in names.functions().skip(1).filter(|own| !self.is_made[own.index()]) {
            self.functions[function.index()].is_hoisted = true;
            self.network.leak(self.network.function(function));
        }
    }
}
