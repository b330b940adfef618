//! What calls, and the primitives that pass several results, do to a store.

use super::results::Results;
use super::store::{Latest, Store};
use super::{ValueAnalysis, ValueDomain};
use crate::Constant;
use crate::calls::{Access, Arguments};
use crate::cfg::{Effect, Operand, Operation};
use crate::lattice::{Lattice, Variables};
use crate::signature::Operator;

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Carries `store` across a call, and gives its value.
    pub(super) fn call(
        &self,
        store: &mut Store<'a, D>,
        effect: Effect,
        latest: Option<Latest<D>>,
    ) -> D::Value {
        // Most calls in some languages are those that an operator may make.
        if effect.operands().is_empty() {
            match &*store.visit {
                Some(visit) => visit.forget_exposed(&mut store.variables),
                None => store.variables.set_exposed(D::unknown()),
            }
            return D::opaque(&[]);
        }
        let call = self.cfg.call(effect);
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
                    store.operand(&args[index])
                } else {
                    rest.get(index - fixed).clone()
                }
            };
            (0..count).map(each).collect()
        };

        let (mut results, mut variables) = (None::<Results<_>>, None::<Variables<_>>);
        for &callee in call.callees() {
            let parameters = self.cfg.program().names().function(callee).parameters.len();
            let is_used = call.site.is_some_and(|site| site.is_used);
            let outcome = visit.call(callee, passed(parameters), is_used, &store.variables);
            join_owned(&mut results, outcome.results);
            join_owned(&mut variables, outcome.variables);
        }
        if !call.is_complete() {
            let mut after = store.variables.clone();
            visit.forget_exposed(&mut after);
            join_owned(&mut variables, Some(after));
            if call.site.is_none_or(|site| site.may_call_unknown) {
                let unknown = Results::all(store.with_operands(effect.operands(), D::opaque));
                join_owned(&mut results, Some(unknown));
            }
        }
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

    /// Carries `store` across a heap primitive, and gives its value.
    pub(super) fn heap(
        &self,
        store: &mut Store<'a, D>,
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
                store.latest = Some(Latest { temp: result, ..latest });
            }
            _ if primitive.is(Operator::Results) && store.visit.is_some() => {
                let fixed = args.iter().position(|arg| self.cfg.is_spread(arg));
                let pads = self.cfg.program().signature().has(Operator::Pads);
                let arguments = Arguments {
                    fixed: fixed.unwrap_or(args.len()),
                    is_open: fixed.is_some(),
                    pads,
                };
                let values = args[..arguments.fixed].iter().map(|arg| store.operand(arg));
                let results = self.rest(store, args, arguments, &latest).after(values);
                store.visit.iter().for_each(|visit| visit.gives(&results));
                store.may_lack_results = false;
            }
            _ => {}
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
