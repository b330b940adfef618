//! What the scan of a frame makes of each primitive and each call.

use smallvec::SmallVec;

use super::access::{Selector, Verb};
use super::calls::{Argument, Directness, Form};
use super::keys::Key;
use super::linker::Rule;
use super::network::{Literal, NIL, PLAIN, Place, Source, UNKNOWN};
use super::scan::{Origin, Scan, hook_site};
use crate::Constant;
use crate::cfg::{Effect, Operand, Operation, Temp};
use crate::links::Arguments;
use crate::signature::{Operator, Role};

impl<'a> Scan<'_, 'a> {
    #[inline]
    pub fn operation(&mut self, operation: Operation<'a>, latest_call: Option<Temp>) -> Source<'a> {
        let Operation { primitive, args, result } = operation;
        self.function().halts |= primitive.never_returns;
        if primitive.role != Role::Heap {
            return self.computation(operation);
        }
        let latest_call = latest_call.filter(|_| self.has_several_results);
        if primitive.is(Operator::NextResult) {
            self.latest_call = latest_call;
            return latest_call.map_or(UNKNOWN.into(), |call| self.source_of_temp(call));
        } else if primitive.is(Operator::Results) {
            for arg in args {
                let source = self.source(arg);
                self.linker.give(self.frame, source);
            }
            return UNKNOWN.into();
        } else if let (true, [value]) = (primitive.is(Operator::Spread), args) {
            let (whole, source) = match self.origin(value) {
                Origin::Element(whole) => (Some(whole), self.source(value)),
                _ if latest_call.is_some() && value.temp() == latest_call => {
                    (None, self.source(value))
                }
                _ => (None, self.opaque(operation)),
            };
            self.temps[result.index()].origin = Origin::Spread(whole);
            return source;
        } else if let Some(function) = self.cfg.function_made_by(operation) {
            return self.definition(operation, function);
        }
        self.object_operation(operation).unwrap_or_else(|| self.opaque(operation))
    }

    /// An operation that is declared to make objects or to reach into them.
    fn object_operation(&mut self, operation: Operation<'a>) -> Option<Source<'a>> {
        use Operator::*;
        let Operation { primitive, args, result } = operation;
        let is_hidden = primitive.is_reentrant && primitive.hooks.is_empty();
        let meaning = primitive.operators.iter().find(|operator| match operator {
            Get | Set | Remove => !is_hidden,
            Record | Filled | Entry | Entries | Append | Iterate | Element | Handed => true,
            Yield | Delegate | Import | ImportAll | Raise | Catches | Class | Super => true,
            _ => false,
        });
        Some(match (meaning.filter(|_| !primitive.is(Custom))?, args) {
            (Record | Filled, _) => self.record(operation).into(),
            (Entry, [key, value]) => {
                self.temps[result.index()].origin = Origin::Entry(key);
                if let Operand::Temp(_) = key {
                    self.leak(key);
                }
                self.source(value)
            }
            (Entries, [mapping]) => {
                self.temps[result.index()].origin = Origin::Entries;
                let mapping = self.source(mapping);
                let place = self.linker.network.place_of(mapping);
                self.linker.access(self.frame, None, Verb::Keys, place, Selector::Any, NIL.into());
                mapping
            }
            (Get, [object, key]) => self.access(operation, Verb::Get, object, Some(key), None),
            (Set, [object, key, value]) => {
                self.access(operation, Verb::Set, object, Some(key), Some(value))
            }
            (Remove, [object, key]) => {
                self.access(operation, Verb::Remove, object, Some(key), None)
            }
            (Append, [object, value]) => self.append(operation, object, value),
            (Iterate, [object]) => self.access(operation, Verb::Iterate, object, None, None),
            (Element, [object, position @ ..]) => {
                if position.is_empty() {
                    let whole = self.source(object);
                    let whole = self.linker.network.place_of(whole);
                    self.temps[result.index()].origin = Origin::Element(whole);
                }
                self.access(operation, Verb::Element, object, position.first(), None)
            }
            (Class, [name, parts @ ..]) => {
                self.source(name);
                let parts = parts.iter().map(|part| self.argument(part)).collect();
                let class = self.linker.add_class_of(parts);
                self.linker.network.holding(class).into()
            }
            (Super, [class, receiver]) => {
                let [class, receiver] = [class, receiver].map(|operand| {
                    let source = self.source(operand);
                    self.linker.network.place_of(source)
                });
                let into = self.linker.network.add_place();
                self.linker.network.watch(class, Rule::SuperClass { receiver, into });
                into.into()
            }
            (Handed, _) => self.linker.handed(self.frame).into(),
            (Yield, [value]) => {
                let generator = self.linker.generator(self.frame)?;
                let (generator, value) =
                    (self.linker.network.holding(generator), self.source(value));
                let site = Some((result, primitive));
                self.linker.access(self.frame, site, Verb::Append, generator, Selector::Any, value);
                UNKNOWN.into()
            }
            (Delegate, [inner]) => {
                let (generator, inner) = (self.linker.generator(self.frame)?, self.source(inner));
                self.linker.delegate(self.frame, generator, inner).into()
            }
            (Import | ImportAll, [Operand::Constant(Constant::Text(name))]) => {
                let name = std::str::from_utf8(name).ok()?;
                self.linker.import(self.frame, result, name, primitive.is(ImportAll)).into()
            }
            (Raise, [raised, ..]) => {
                let raised = self.source(raised);
                self.linker.raise(self.frame, hook_site(result, primitive), raised);
                self.opaque(operation)
            }
            (Catches, [exception, class]) => {
                let (exception, class) = (self.source(exception), self.source(class));
                if let (Source::Place(exception), Source::Place(class)) = (exception, class) {
                    self.linker.network.watch(class, Rule::Caught(exception));
                }
                PLAIN.into()
            }
            _ => return None,
        })
    }

    fn access(
        &mut self,
        Operation { primitive, result, .. }: Operation<'a>,
        verb: Verb,
        object: &'a Operand,
        key: Option<&'a Operand>,
        value: Option<&'a Operand>,
    ) -> Source<'a> {
        let (holder, object) = (object, self.source(object));
        let object = self.linker.network.place_of(object);
        if object == UNKNOWN && self.linker.skips_modules() {
            let is_name = |key: &&Operand| matches!(key, Operand::Syntax(_));
            key.filter(|key| !is_name(key))
                .into_iter()
                .chain(value)
                .for_each(|operand| self.leak(operand));
            return UNKNOWN.into();
        }
        let key = key.map_or(Selector::Any, |key| self.selector(key));
        if let (Verb::Get, Selector::Named(name)) = (verb, key) {
            let receiver = holder.temp().filter(|_| !primitive.is(Operator::Attribute));
            self.temps[result.index()].origin = Origin::Field(name, receiver);
        }
        let value = value.map_or(NIL.into(), |value| self.source(value));
        self.linker.access(self.frame, Some((result, primitive)), verb, object, key, value).into()
    }

    fn append(
        &mut self,
        operation: Operation<'a>,
        record: &'a Operand,
        item: &'a Operand,
    ) -> Source<'a> {
        match self.origin(item) {
            Origin::Entry(key) => self.access(operation, Verb::Set, record, Some(key), Some(item)),
            Origin::Entries => self.opaque(operation),
            _ => self.access(operation, Verb::Append, record, None, Some(item)),
        }
    }

    pub fn selector(&mut self, key: &'a Operand) -> Selector<'a> {
        let tree = self.cfg.program().tree();
        match *key {
            Operand::Syntax(name) if tree.symbol(name).is_some() => {
                Selector::Named(self.linker.keys.name(tree.name(name)))
            }
            _ => Selector::Computed(self.source(key)),
        }
    }

    /// An operation that is not on the heap.
    #[inline]
    fn computation(&mut self, operation: Operation<'a>) -> Source<'a> {
        use Operator::*;
        let Operation { primitive, args, .. } = operation;
        if let Some(function) = self.cfg.function_made_by(operation) {
            return self.definition(operation, function);
        }
        let is_known = primitive.role == Role::Output
            || (primitive.role == Role::Pure && !primitive.operators.is_empty());
        // A comparison can hand one side to code of the other, unless that is a constant.
        let is_constant = |arg: &Operand| matches!(arg, Operand::Constant(_));
        if (is_known && !primitive.is_reentrant && !primitive.is(Custom) && !primitive.is(Looks))
            || primitive.is(Truth)
            || primitive.is(Not)
            || ((primitive.is(Equal) || primitive.is(NotEqual))
                && (!primitive.is_reentrant || args.iter().any(is_constant)))
        {
            args.iter().for_each(|arg| _ = self.source(arg));
            if let Some(negative) = self.negative(operation) {
                return negative;
            }
            let is_test = primitive.is(Truth) || primitive.is(Not);
            let hooked = self.hooks(operation, UNKNOWN).filter(|_| !is_test);
            return hooked.unwrap_or(PLAIN).into();
        }
        if primitive.role == Role::Pure && args.iter().all(|arg| self.source(arg).is_plain()) {
            let is_made_of_plain = primitive.is_reentrant || is_known;
            return self
                .negative(operation)
                .unwrap_or(if is_made_of_plain { PLAIN } else { UNKNOWN }.into());
        }
        self.opaque(operation)
    }

    /// The result of an operation on one literal integer, as in the index `-1`.
    fn negative(&self, Operation { primitive, args, .. }: Operation) -> Option<Source<'a>> {
        let ([Operand::Constant(Constant::Int(_))]
        | [Operand::Constant(Constant::Text(_)), Operand::Constant(Constant::Int(_))]) = args
        else {
            return None;
        };
        let constant = |arg: &Operand| match arg {
            Operand::Constant(constant) => Some(constant.clone()),
            _ => None,
        };
        let args: SmallVec<[_; 2]> = args.iter().filter_map(constant).collect();
        match (primitive.role, self.cfg.program().fold(primitive, &args)?) {
            (Role::Pure, Constant::Int(value)) => Some(Source::Literal(Literal::Int(value))),
            _ => None,
        }
    }

    /// An operation of which nothing is known but its hooks, and whether it only looks.
    pub fn opaque(&mut self, operation: Operation<'a>) -> Source<'a> {
        let Operation { primitive, args, result } = operation;
        let only_looks = primitive.is(Operator::Looks);
        for arg in args {
            let source = self.source(arg);
            if !only_looks {
                self.linker.network.leak(source);
            }
        }
        let is_plain = only_looks && primitive.hooks.is_empty();
        match self.hooks(operation, UNKNOWN) {
            Some(hooked) => hooked.into(),
            None if is_plain => PLAIN.into(),
            // What is caught gets the instances of the class that catches it.
            None if args.is_empty() && !self.linker.classes.is_empty() => {
                let place = self.temp(result);
                let place = self.linker.network.place_of(place);
                self.linker.network.flow(UNKNOWN, place);
                place.into()
            }
            None => UNKNOWN.into(),
        }
    }

    /// Calls the hooks of `operation`. If it has any, this gives a place with their results and `other`.
    #[inline]
    fn hooks(&mut self, operation: Operation<'a>, other: Place) -> Option<Place> {
        let Operation { primitive, args, result } = operation;
        if primitive.hooks.is_empty() || !primitive.is_reentrant || self.linker.skips_modules() {
            return None;
        }
        let args = &args[usize::from(primitive.hooks[0].when.is_some()).min(args.len())..];
        let first = operation.args.first();
        let is_chosen =
            |when: &Constant| matches!(first, Some(Operand::Constant(given)) if given == when);
        let chosen = primitive.hooks.iter().filter(|hook| hook.when.as_ref().is_none_or(is_chosen));
        let names: SmallVec<_> =
            chosen.filter_map(|hook| self.linker.keys.find(&hook.name)).collect();
        let (receiver, args) = args.split_first().filter(|_| !names.is_empty())?;
        let Source::Place(receiver) = self.source(receiver) else { return None };
        let (args, results) =
            (args.iter().map(|arg| self.source(arg)).collect(), self.linker.network.add_place());
        self.linker.network.flow(other, results);
        let hook =
            self.linker.add_hook(self.frame, hook_site(result, primitive), names, args, results);
        self.linker.network.watch(receiver, Rule::Hooked(hook));
        Some(results)
    }

    pub fn call(
        &mut self,
        effect: Effect<'a>,
        callee: &'a Operand,
        args: &'a [Operand],
        result: Temp,
    ) -> Source<'a> {
        let pads = Arguments::of(self.cfg, effect, args).pads;
        let method = match self.origin(callee) {
            Origin::Field(name, None) => Some(Key::Attribute(name)),
            Origin::Field(name, record) if args.first().and_then(Operand::temp) == record => {
                Some(Key::Item(name))
            }
            _ => None,
        };
        let mut callee = self.source(callee);
        if self.cfg.pools.delays_calls || args.iter().any(|arg| matches!(arg, Operand::Syntax(_))) {
            self.linker.network.leak(callee);
            callee = UNKNOWN.into();
        }
        if callee == UNKNOWN.into() && self.linker.skips_modules() {
            self.function().calls_unknown = true;
            args.iter().for_each(|arg| self.leak(arg));
            return callee;
        }
        let is_decoration =
            matches!(args, [only] if matches!(self.origin(only), Origin::Definition));
        if is_decoration {
            self.temps[result.index()].origin = Origin::Definition;
        }
        let arguments = args.iter().map(|arg| self.argument(arg)).collect();
        let (callee, results) =
            (self.linker.network.place_of(callee), self.linker.network.add_place());
        let id =
            self.linker.add_call(self.frame, Some(result), Directness::Direct, arguments, results);
        let refused =
            effect.primitive.map_or(&[][..], |id| self.linker.signature.primitive(id).refused());
        let call = &mut self.linker.calls[id.index()];
        (call.callee, call.pads, call.is_decoration) = (callee, pads, is_decoration);
        call.method = method;
        call.refuses_nil = refused.contains(&(0, Constant::Nil));
        self.linker.network.watch(callee, Rule::Callee(id));
        results.into()
    }

    pub fn argument(&mut self, operand: &'a Operand) -> Argument<'a> {
        let form = match self.origin(operand) {
            Origin::Spread(whole) => Form::Spread(whole),
            _ if self.cfg.is_spread(operand) => Form::Spread(None),
            Origin::Entries => Form::Entries,
            Origin::Entry(key) => match self.selector(key) {
                Selector::Named(name) => Form::Named(name),
                Selector::Computed(Source::Literal(Literal::Other(Constant::Text(text)))) => {
                    Form::Named(self.linker.keys.intern(text[..].into()))
                }
                _ => {
                    self.leak(operand);
                    return Argument { source: UNKNOWN.into(), form: Form::Entries };
                }
            },
            _ => Form::One,
        };
        Argument { source: self.source(operand), form }
    }
}
