//! What calls, and the primitives that pass several results, do to a store.

use super::results::Results;
use super::store::{Latest, Store};
use super::visit::{Parameters, Visit};
use super::{ValueAnalysis, ValueDomain};
use crate::Constant;
use crate::cfg::{Effect, Operand, Operation, Temp};
use crate::lattice::{Lattice, Variables};
use crate::links::{
    Access, Arguments, Binding, Calling, Endings, Entering, FrameId, MOST_ALIKE, Passed, Use,
};
use crate::signature::Operator;

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Carries `store` across a call, and gives its value.
    pub(super) fn call(
        &self,
        store: &mut Store<'a, D>,
        effect: Effect,
        latest: Option<Latest<D>>,
    ) -> D::Value {
        store.heap.forget_exposed();
        // Most calls in some languages are those that an operator may make.
        if effect.operands().is_empty() {
            match &*store.visit {
                Some(visit) => visit.forget_exposed(&mut store.variables),
                None => store.variables.set_exposed(D::unknown()),
            }
            return D::opaque(&[]);
        }
        let (call, Some(result)) = (self.cfg.call(effect), effect.result()) else {
            return D::unknown();
        };
        self.import(store, result);
        let calling = |frame: &'a crate::links::Frame| match frame.use_at(result) {
            Some(Use::Call(calling)) => Some(calling),
            _ => None,
        };
        if let (Some(found), Some(links)) = (store.heap.frame().and_then(calling), store.links) {
            let written =
                found.targets.iter().map(|target| &links.frames.frame(target.frame).written);
            written.for_each(|fields| store.heap.forget_private(fields.as_deref()));
        }
        let Some(visit) = store.visit.0.clone() else {
            store.variables.set_touched(call, D::unknown());
            store.is_stopped = !call.can_return();
            return store.with_operands(effect.operands(), D::opaque);
        };
        let args = effect.operands().get(1..).unwrap_or_default();
        let arguments = Arguments::of(self.cfg, effect, args);
        let passed = |count: usize| {
            let rest = self.rest(store, args, arguments, &latest);
            let fixed = if arguments.line_up_with(count) { arguments.fixed } else { 0 };
            let each = |index: usize| {
                if index < fixed {
                    store.own_value(&args[index])
                } else {
                    rest.get(index - fixed).clone()
                }
            };
            (0..count).map(each).collect()
        };

        let opaque = |operands| Some(Results::all(store.with_operands(operands, D::opaque)));
        // What a new instance or generator holds is in its fields.
        let made =
            || if store.tracker().is_some() { opaque(&[]) } else { opaque(effect.operands()) };
        let (given, mut raised) = (self.indirect(store, effect), None);

        let (mut results, mut variables) = (None::<Results<_>>, None::<Variables<_>>);
        let (mut endings, mut left) = (Endings::default(), None);
        for found in store.frames().map(calling) {
            endings.add(found.map_or(Endings::UNKNOWN, |found| found.endings));
            let Some(Calling { targets, is_used, .. }) = found else { continue };
            for target in targets {
                let is_vague = targets.len() > MOST_ALIKE
                    && endings.may_call_unknown
                    && store.tracker().is_some();
                let parameters = match &target.binding {
                    _ if is_vague && visit.frame(target.frame).has_unseen_callers => continue,
                    Some(binding) => self.bind(
                        store,
                        &visit,
                        (target.frame, binding),
                        effect.operands(),
                        targets.len() == 1,
                    ),
                    None => {
                        let count = visit.cfg_of(target.frame).function().parameters.len();
                        let surplus = args
                            .get(count.min(arguments.fixed)..)
                            .filter(|_| store.tracker().is_some());
                        surplus
                            .into_iter()
                            .flatten()
                            .for_each(|arg| visit.hands(target.frame, &store.operand(arg)));
                        passed(count)
                    }
                };
                if target.manner == Entering::Deferred {
                    visit.defers(target.frame, &parameters);
                    let later = store
                        .tracker()
                        .and_then(|visit| visit.calls_back(effect, target.frame, parameters));
                    join_owned(&mut results, later.map(Results::all));
                    endings.may_run_nothing = true;
                    continue;
                }
                let is_plain = target.manner == Entering::Plain;
                let outcome = visit.call(
                    effect,
                    target.frame,
                    parameters,
                    *is_used && is_plain,
                    &store.variables,
                );
                join_owned(
                    &mut results,
                    if is_plain { outcome.results } else { outcome.results.and_then(|_| made()) },
                );
                join_owned(&mut variables, outcome.variables);
                join_owned(&mut raised, outcome.raised);
                left = outcome
                    .fields
                    .filter(|_| targets.len() == 1)
                    .map(|fields| (target.frame, fields));
            }
        }
        if endings != Endings::default() {
            let mut after = store.variables.clone();
            if !endings.is_complete() {
                visit.forget_exposed(&mut after);
            }
            join_owned(&mut variables, Some(after));
            if endings.may_call_unknown {
                if given.as_ref().is_none_or(|given| !given.is_all) {
                    join_owned(&mut results, opaque(effect.operands()));
                }
                join_owned(&mut results, given.map(|given| Results::all(given.value)));
            }
            if endings.may_run_nothing {
                join_owned(&mut results, made());
            }
            if endings.may_call_halting && store.tracker().is_some() {
                join_owned(&mut raised, Some(store.with_operands(args, D::opaque)));
            }
        } else if let (Some((callee, left)), Some(links)) = (left, store.links) {
            for (&field, known) in links.frames.frame(callee).written.iter().flatten().zip(left) {
                store.heap.replace(field, known, effect.origin);
            }
        }
        if let Some(raised) = raised.as_ref().filter(|_| store.tracker().is_some())
            && self.cfg.pools.unwatched_calls.contains(&result)
        {
            visit.raises(raised);
        }
        store.raise(raised);
        match variables {
            Some(variables) => store.variables = variables,
            // No callee is known to end yet, so only an exception can follow.
            None if call.touches_exposed(Access::Write) => {
                visit.forget_exposed(&mut store.variables)
            }
            None => {}
        }
        let Some(results) = results else {
            store.is_stopped = true;
            return D::unknown();
        };
        let value = results.get(0).clone();
        if visit.has_several_results() {
            store.latest =
                effect.result().map(|temp| Latest { temp, results: Box::new(results), taken: 1 });
        }
        value
    }

    /// The value of each parameter. `operands` are the callee and the arguments, and `is_sole` says
    /// that the call has no other known callee.
    fn bind(
        &self,
        store: &Store<'a, D>,
        visit: &Visit<'a, D>,
        (callee, binding): (FrameId, &Binding),
        operands: &[Operand],
        is_sole: bool,
    ) -> Parameters<D::Value> {
        let argument = |position: usize| store.own_value(&operands[position + 1]);
        for &(position, field) in &binding.gathered {
            visit.stores(field, &argument(position));
            store.nest(visit.object_of(field), &operands[position + 1]);
        }
        let value = |passed: &Passed| match *passed {
            Passed::Argument(position) => argument(position),
            Passed::Default(field) => {
                let is_open = store.links.is_none_or(|links| links.frames.field(field).is_open);
                let mut value = is_open.then(D::unknown);
                value.join(&visit.stored(field));
                value.unwrap_or_else(D::unknown)
            }
            Passed::Receiver if !is_sole && store.tracker().is_some() => D::unknown(),
            Passed::Receiver => D::opaque(&[store.own_value(&operands[0])]),
            Passed::Other if store.tracker().is_some() => D::unknown(),
            Passed::Other => store.with_operands(operands, D::opaque),
        };
        let mut parameters: Parameters<_> = binding.passed.iter().map(value).collect();
        for &(parameter, _) in
            visit.frame(callee).flows.rests.iter().filter(|_| store.tracker().is_some())
        {
            let is_taken = |position| {
                binding
                    .passed
                    .iter()
                    .any(|passed| matches!(*passed, Passed::Argument(taken) if taken == position))
            };
            let left = (0..operands.len() - 1).filter(|&position| !is_taken(position));
            left.for_each(|position| {
                _ = parameters[parameter].join(&store.operand(&operands[position + 1]))
            });
        }
        for (parameter, position, fields) in
            binding.drawn.iter().filter(|_| store.tracker().is_some())
        {
            let whole = fields.is_empty().then(|| store.operand(&operands[position + 1]));
            for value in fields.iter().filter_map(|&field| visit.stored(field)).chain(whole) {
                parameters[*parameter].join(&value);
            }
        }
        parameters
    }

    /// Lets the effect with this result run the top levels of other files, if it imports.
    #[inline]
    pub(super) fn import(&self, store: &mut Store<'a, D>, result: Temp) {
        if let Some(main) = store.heap.frame().and_then(|frame| frame.import_at(result)) {
            store.heap.forget_exposed();
            store.heap.forget_private(None);
            store.visit.iter().zip(main).for_each(|(visit, main)| visit.runs(main));
        }
    }

    /// Carries `store` across a heap primitive, and gives its value.
    pub(super) fn heap(
        &self,
        store: &mut Store<'a, D>,
        effect: Effect,
        heap: Operation,
        latest: Option<Latest<D>>,
    ) -> D::Value {
        let Operation { primitive, args, result } = heap;
        match latest {
            Some(mut latest) if primitive.is(Operator::NextResult) => {
                let value = latest.results.get(latest.taken).clone();
                latest.taken += 1;
                store.latest = Some(latest);
                return value;
            }
            Some(latest)
                if primitive.is(Operator::Spread) && args == [Operand::Temp(latest.temp)] =>
            {
                // What takes the list as a whole, as a library does, gets any of its values.
                let any = (!D::unknown().is_top()).then(|| latest.results.clone().any());
                store.latest = Some(Latest { temp: result, ..latest });
                if let Some(any) = any {
                    return D::opaque(&[store.operand(&args[0]), any]);
                }
            }
            _ if primitive.is(Operator::Results) && store.visit.is_some() => {
                let fixed = args.iter().position(|arg| self.cfg.is_spread(arg));
                let pads = self.cfg.program().signature().has(Operator::Pads);
                let arguments = Arguments {
                    fixed: fixed.unwrap_or(args.len()),
                    is_open: fixed.is_some(),
                    pads,
                };
                let values = args[..arguments.fixed].iter().map(|arg| store.own_value(arg));
                let results = self.rest(store, args, arguments, &latest).after(values);
                store.visit.iter().for_each(|visit| visit.gives(&results));
                store.may_lack_results = false;
            }
            _ => return self.on_objects(store, effect, heap),
        }
        store.with_operands(args, D::opaque)
    }

    /// The values that follow the fixed ones among `args`.
    fn rest(
        &self,
        store: &Store<'a, D>,
        args: &[Operand],
        arguments: Arguments,
        latest: &Option<Latest<D>>,
    ) -> Results<D::Value> {
        match (&args[arguments.fixed..], latest) {
            ([], _) if arguments.pads => Results::all(D::constant(&Constant::Nil)),
            ([], _) => Results::all(D::unknown()),
            ([only], Some(latest)) if *only == Operand::Temp(latest.temp) => {
                (*latest.results).clone()
            }
            (open, _) => Results::all(store.with_operands(open, D::opaque)),
        }
    }
}

/// A join that need not copy, as most calls have one outcome.
#[inline]
fn join_owned<T: Lattice>(known: &mut Option<T>, other: Option<T>) {
    match known {
        Some(_) => _ = known.join(&other),
        None => *known = other,
    }
}
