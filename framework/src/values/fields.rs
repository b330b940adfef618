//! What the effects that make, read and fill objects do to a store.

use smallvec::SmallVec;

use super::heap::Known;
use super::indirect::notable;
use super::store::Store;
use super::{ValueAnalysis, ValueDomain};
use crate::Constant;
use crate::cfg::{Action, Effect, Operand, Operation};
use crate::lattice::Lattice;
use crate::links::{ObjectId, Reading, Use, Writing};
use crate::names::VariableId;
use crate::signature::{Operator, Role};

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Carries `store` across a primitive on objects, and gives its value.
    #[inline]
    pub(super) fn on_objects(
        &self,
        store: &mut Store<'a, D>,
        effect: Effect,
        heap: Operation,
    ) -> D::Value {
        let Operation { primitive, args, result } = heap;
        let (mut value, mut is_read) = (None, false);
        let mut frames = store.frames().peekable();
        let mut is_unfollowed = frames.peek().is_none();
        for frame in frames {
            // What an object holds is in its fields. A key says only where to look.
            let opaque = |store: &Store<D>| match store.tracker() {
                Some(_) => D::opaque(&[store.own_value(&args[0])]),
                None => store.with_operands(args, D::opaque),
            };
            let found = match (frame.use_at(result), args) {
                (Some(Use::Get(reading)), [object, ..]) => {
                    is_read = true;
                    store.read(reading, store.heap.holder(object), opaque)
                }
                (Some(Use::Set(writing)), [object, .., stored] | [object @ stored]) => {
                    // What a generator yields goes into the generator, which is no operand.
                    let holder = store.heap.holder(object).filter(|_| args.len() > 1);
                    let mut value = store.own_value(stored);
                    if let Some(visit) = &*store.visit {
                        visit.stores_at(&mut value, effect);
                        writing
                            .fields
                            .iter()
                            .for_each(|&field| store.nest(visit.object_of(field), stored));
                    }
                    store.write(writing, holder, &value, effect);
                    Some(opaque(store))
                }
                (Some(Use::Make(making)), _) => {
                    let values =
                        making.stores.iter().map(|&(position, _)| store.own_value(&args[position]));
                    let mut values: SmallVec<[_; 4]> = values.collect();
                    if let Some(visit) = store.tracker() {
                        values.iter_mut().for_each(|value| visit.stores_at(value, effect));
                    }
                    for (&(_, field), value) in making.stores.iter().zip(&values) {
                        store.visit.iter().for_each(|visit| visit.stores(field, value));
                    }
                    making
                        .stores
                        .iter()
                        .for_each(|&(position, _)| store.nest(making.object, &args[position]));
                    let nil = making.is_lenient.then(|| D::constant(&Constant::Nil));
                    store.heap.make(
                        making,
                        (effect.id, result),
                        &values,
                        nil.map_or(Known::Forgotten, Known::Is),
                    );
                    Some(if store.tracker().is_some() && making.is_exact {
                        D::opaque(&[])
                    } else {
                        store.with_operands(args, D::opaque)
                    })
                }
                _ => {
                    is_unfollowed = true;
                    continue;
                }
            };
            value.join(&found);
        }
        if primitive.is(Operator::Yield) || primitive.is(Operator::Delegate) {
            store.heap.forget_exposed();
        }
        self.import(store, result);
        if let (true, [_, entered]) = (primitive.is(Operator::Entry), args) {
            return store.own_value(entered);
        }
        if is_unfollowed {
            value.join(&Some(self.unfollowed(store, heap)));
        }
        if let Some(given) = self.indirect(store, effect).filter(|_| value.is_some()) {
            value.join(&notable::<D>(&given.value));
        }
        if let (true, Some(visit), Some(value)) = (is_read, &*store.visit, &value) {
            visit.reads_field(result, value);
        }
        store.or_stop(value)
    }

    /// Carries `store` across a primitive that touches no object that is followed.
    #[inline]
    fn unfollowed(
        &self,
        store: &mut Store<'a, D>,
        Operation { primitive, args, result }: Operation,
    ) -> D::Value {
        let Some(visit) = store.tracker() else { return store.with_operands(args, D::opaque) };
        match args {
            [object, ..] if primitive.is(Operator::Get) || primitive.is(Operator::Iterate) => {
                D::opaque(&[store.own_value(object)])
            }
            [object, ..]
                if primitive.is(Operator::Looks)
                    && store.frames().any(|frame| frame.flows.indirect(result).is_some()) =>
            {
                D::opaque(&[store.own_value(object)])
            }
            _ if primitive.is(Operator::Starts) => D::opaque(&[]),
            [] if primitive.is(Operator::Raise) => {
                let caught = visit.caught.borrow().clone();
                store.raise(caught);
                D::opaque(&[])
            }
            // It may give what has been caught, a further result, or the arguments that no parameter takes.
            [] => {
                visit.caught.borrow_mut().join(&store.raised.as_deref().cloned());
                D::opaque(
                    &visit.handed().chain(store.raised.as_deref().cloned()).collect::<Vec<_>>(),
                )
            }
            _ => {
                let value = store.with_operands(args, D::opaque);
                if primitive.is(Operator::Raise) {
                    store.raised = None;
                    store.raise(Some(value.clone()));
                } else if visit.has_several_results() {
                    store.raised = notable::<D>(&value).map(Box::new);
                }
                value
            }
        }
    }

    /// The value of an external variable, which may be a field of a module or a class.
    pub(super) fn read_external(&self, store: &mut Store<'a, D>, variable: VariableId) -> D::Value {
        let value = store.external(variable);
        store.or_stop(value)
    }

    pub(super) fn write_external(
        &self,
        store: &mut Store<'a, D>,
        effect: Effect,
        variable: VariableId,
        value: &D::Value,
    ) {
        for reading in store.frames().filter_map(|frame| frame.external(variable)) {
            let fields = reading.fields[..1].into();
            match effect.action {
                Action::Write { is_unbinding: true, .. } => {
                    store.heap.replace(reading.fields[0], Known::Forgotten, effect.origin)
                }
                _ => store.write(
                    &Writing { fields, blurred: Vec::new(), is_open: false, is_keyed: true },
                    None,
                    value,
                    effect,
                ),
            }
        }
    }

    /// Follows which variables and temporaries hold the newest objects, and who else can reach those.
    pub(super) fn follow_holders(&self, store: &mut Store<'a, D>, effect: Effect) {
        let (names, function) = (self.cfg.program().names(), self.cfg.function_id());
        let (heap, operands) = (&mut store.heap, effect.operands());
        match effect.action {
            Action::Read { variable, result, .. } => heap.read_variable(variable, result),
            Action::Copy { value, result } => heap.copy(value, result),
            Action::Write { variable, value, .. } => {
                let is_shared = names.calls_may_write(function, variable)
                    || names.variable(variable).is_exposed;
                if !is_shared {
                    heap.write_variable(variable, value);
                }
                if is_shared || names.calls_may_read(function, variable) {
                    heap.publish(operands);
                }
            }
            Action::Call { .. } => heap.publish(operands),
            Action::Compute(operation)
            | Action::Heap(operation)
            | Action::Input(operation)
            | Action::Output(operation) => {
                let Operation { primitive, result, .. } = operation;
                let only_looks = match heap.frame().and_then(|frame| frame.use_at(result)) {
                    _ if primitive.is(Operator::Attribute) => false,
                    Some(Use::Get(_)) => primitive.is(Operator::Get),
                    Some(Use::Set(writing)) => primitive.is(Operator::Set) && !writing.is_open,
                    _ => {
                        [Operator::Looks, Operator::Truth, Operator::Not]
                            .into_iter()
                            .any(|meaning| primitive.is(meaning))
                            || (primitive.role == Role::Output
                                && !primitive.is(Operator::Custom)
                                && !primitive.is_reentrant)
                    }
                };
                heap.publish(operands.get(usize::from(only_looks)..).unwrap_or_default());
                heap.copy(&Operand::Unknown, result);
            }
        }
    }
}

impl<D: ValueDomain> Store<'_, D> {
    /// What `reading` gives, unless nothing has been seen to be stored there.
    fn read(
        &self,
        reading: &Reading,
        holder: Option<ObjectId>,
        opaque: impl Fn(&Self) -> D::Value,
    ) -> Option<D::Value> {
        let frames = &self.links?.frames;
        let (mut value, mut is_open) = (None, reading.is_open);
        let mut may_be_missing = !reading.is_keyed;
        for &id in &reading.fields {
            let field = frames.field(id);
            if holder.is_some_and(|object| object != field.object) {
                continue;
            } else if let Some(latest) = self.heap.latest(id, holder.is_some()) {
                value.join(&Some(latest.clone()));
                continue;
            }
            is_open |= field.is_open || self.visit.is_none();
            may_be_missing |= !field.is_initial;
            if let Some(visit) = self.visit.as_ref().filter(|_| !is_open || !D::unknown().is_top())
            {
                value.join(&visit.stored(id));
            }
        }
        if is_open {
            value.join(&Some(opaque(self)));
        } else if may_be_missing && reading.is_lenient {
            value.join(&Some(D::constant(&Constant::Nil)));
        }
        value
    }

    pub(super) fn external(&self, variable: VariableId) -> Option<D::Value> {
        let mut frames = self.frames().peekable();
        let mut value = frames.peek().is_none().then(D::unknown);
        for frame in frames {
            let read = |reading| self.read(reading, None, |_| D::unknown());
            value.join(&frame.external(variable).map_or(Some(D::unknown()), read));
        }
        value
    }

    fn write(
        &mut self,
        writing: &Writing,
        holder: Option<ObjectId>,
        value: &D::Value,
        effect: Effect,
    ) {
        if let (Some(visit), Some(links)) = (&*self.visit, self.links) {
            let is_hit = |field: &&_| {
                holder.is_none_or(|object| links.frames.field(**field).object == object)
            };
            writing.fields.iter().filter(is_hit).for_each(|&field| visit.stores(field, value));
        }
        self.heap.store(writing, holder, value, effect.origin);
    }

    /// A read that finds nothing waits for a store, if the visit can be made again.
    fn or_stop(&mut self, value: Option<D::Value>) -> D::Value {
        self.is_stopped |=
            value.is_none() && self.visit.as_ref().is_some_and(|visit| visit.waits());
        value.unwrap_or_else(D::unknown)
    }
}
