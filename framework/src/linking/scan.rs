//! Goes through the effects of one frame, and tells the linker how they move values.

use smallvec::SmallVec;

use super::access::{Selector, Verb};
use super::calls::{Argument, Directness, Form};
use super::keys::Name;
use super::linker::{Linker, Rule};
use super::network::{HALTING, Literal, NIL, PLAIN, Place, Source, UNKNOWN};
use crate::Constant;
use crate::cfg::{Action, Cfg, Effect, Operand, Operation, Temp};
use crate::links::{Arguments, FrameId, Linked};
use crate::names::{FunctionId, Initial};
use crate::signature::{Operator, Primitive, Role};
use crate::tree::Syntax;

pub(super) struct Scan<'l, 'a> {
    pub linker: &'l mut Linker<'a>,
    pub frame: FrameId,
    pub cfg: &'a Cfg<'a>,
    pub temps: Vec<Temporary<'a>>,
    /// The functions that its effects make.
    pub made: Vec<FunctionId>,
    has_several_results: bool,
    /// The call that the current effect comes right after.
    latest_call: Option<Temp>,
    /// The temporaries that copies have set on the one way to this point, and how many of them did so
    /// in earlier blocks.
    copied: Vec<Temp>,
    handed_on: usize,
    /// What blocks leave in temporaries that others may use.
    lasting: Vec<(Temp, Source<'a>)>,
    /// The place that each copy has given to its result.
    copies: Vec<(Temp, Place)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Temporary<'a> {
    source: Option<Source<'a>>,
    /// What the latest copy on the one way to this point has put there.
    copied: Option<Source<'a>>,
    /// Whether its uses must see all that is ever copied to it.
    is_merged: bool,
    pub origin: Origin<'a>,
    is_set: bool,
    is_used: bool,
}

/// What made a temporary, where its users care.
#[derive(Clone, Copy, Default)]
pub(super) enum Origin<'a> {
    #[default]
    Other,
    /// A function, a class, or what a decorator makes of one.
    Definition,
    /// Any element of what is in this place.
    Element(Place),
    /// Any number of values, which may be the elements of what is in this place.
    Spread(Option<Place>),
    /// A value under this key.
    Entry(&'a Operand),
    /// The attribute with this name.
    Attribute(Name),
    /// All entries of its value.
    Entries,
}

impl<'a> Scan<'_, 'a> {
    pub fn frame(linker: &mut Linker<'a>, frame: FrameId) {
        let cfg = linker.cfg(frame);
        linker.fill_variables(frame);
        linker.generator(frame);
        let mut scan = Scan {
            has_several_results: linker.signature.has(Operator::Results),
            linker,
            frame,
            cfg,
            temps: vec![Temporary::default(); cfg.pools.temps],
            made: Vec::new(),
            latest_call: None,
            copied: Vec::new(),
            handed_on: 0,
            lasting: Vec::new(),
            copies: Vec::new(),
        };
        scan.find_merged();
        let (runs, first_call) = (&cfg.blocks().runs, scan.linker.calls.len());
        for block in 0..runs.count() {
            scan.latest_call = None;
            for &node in runs.nodes(block) {
                cfg.effects(node).for_each(|effect| scan.effect(effect));
            }
            for guard in cfg.outgoing(runs.last(block)).filter_map(|edge| edge.guard) {
                scan.source(&guard.value);
            }
            scan.end_block(block);
        }
        scan.end(first_call);
    }

    /// Only the first copy of an effect is scanned, so its operands must stand for those of all.
    fn find_merged(&mut self) {
        let mut is_set = fixedbitset::FixedBitSet::with_capacity(self.temps.len());
        for effect in
            self.cfg.all_effects().filter(|effect| !matches!(effect.action, Action::Copy { .. }))
        {
            if effect.result().is_some_and(|result| is_set.put(result.index())) {
                let operands = effect.operands().iter().filter_map(Operand::temp);
                operands.for_each(|temp| self.temps[temp.index()].is_merged = true);
            }
        }
        self.cfg.pools.uncaught.iter().for_each(|temp| self.temps[temp.index()].is_merged = true);
    }

    /// Hands the latest copies on to the blocks that follow. They stay the latest if the next block
    /// can only be entered from this one.
    fn end_block(&mut self, block: usize) {
        let blocks = self.cfg.blocks();
        for &temp in self.copied[self.handed_on..].iter().filter(|&&temp| blocks.is_lasting(temp)) {
            self.lasting.extend(self.temps[temp.index()].copied.map(|source| (temp, source)));
        }
        let goes_on = block + 1 < blocks.runs.count()
            && self
                .cfg
                .incoming(blocks.runs.first(block + 1))
                .all(|edge| edge.from == blocks.runs.last(block));
        if !goes_on {
            self.copied.drain(..).for_each(|temp| self.temps[temp.index()].copied = None);
        }
        self.handed_on = self.copied.len();
    }

    fn merge(&mut self, source: Source<'a>, temp: Temp) {
        if let Source::Place(target) = self.temp(temp) {
            self.linker.network.flow(source, target);
        }
    }

    fn end(&mut self, first_call: usize) {
        let (cfg, frame) = (self.cfg, self.frame);
        self.linker.cause = None;
        let result = match self.has_several_results {
            true if self.linker.signature.has(Operator::Pads) => NIL.into(),
            true => UNKNOWN.into(),
            false => self.source(cfg.result()),
        };
        self.linker.give(frame, result);
        for (temp, source) in std::mem::take(&mut self.lasting) {
            if self.temps[temp.index()].source.is_some() {
                self.merge(source, temp);
            }
        }
        for &temp in &cfg.pools.uncaught {
            let source = self.temp(temp);
            self.linker.network.leak(source);
        }
        for call in &mut self.linker.calls[first_call..] {
            call.is_used = call.site.is_some_and(|site| self.temps[site.index()].is_used);
        }
        self.linker.note_sure_members(frame);
        self.unseen_makings();
        let is_closed = self.linker.is_closed();
        let found = &mut self.linker.frames[frame.index()].found;
        if !found.makings.is_empty() || is_closed {
            let place = |(index, temp): (usize, &Temporary)| match temp.source {
                Some(Source::Place(place)) if place > PLAIN => Some((Temp::new(index), place)),
                _ => None,
            };
            found.places = self.temps.iter().enumerate().filter_map(place).collect();
            found.places.append(&mut self.copies);
            found.places.sort_unstable();
        }
    }

    /// Deals with the functions that no effect makes. One that a variable holds from the start is
    /// followed. Any other may be found by means that the graphs do not show.
    fn unseen_makings(&mut self) {
        let (names, file) =
            (self.cfg.program().names(), self.linker.frames[self.frame.index()].file);
        let initial = |&variable| match names.variable(variable).initial {
            Initial::Function(function) => Some(function),
            _ => None,
        };
        self.made.extend(self.cfg.function().variables.iter().filter_map(initial));
        self.made.sort_unstable();
        let plain = self.linker.plain(file, self.cfg.function_id());
        for child in self.linker.modules.children[plain.index()].clone() {
            if self.made.binary_search(&child).is_err() {
                self.hoist(child);
            }
        }
    }

    fn hoist(&mut self, function: FunctionId) {
        let plain = self.linker.plain(self.linker.frames[self.frame.index()].file, function);
        self.linker.functions[plain.index()].is_hoisted = true;
        let closure = self.linker.closure(self.frame, function);
        self.linker.escape(self.linker.closures[closure.index()].object);
    }

    #[inline(always)]
    fn effect(&mut self, effect: Effect<'a>) {
        let (names, latest_call) = (self.cfg.program().names(), self.latest_call.take());
        let result = match effect.action {
            Action::Write { variable, value, is_unbinding, .. } => {
                let value = self.source(value);
                return match names.variable(variable).initial {
                    Initial::External if is_unbinding => {}
                    Initial::External => self.linker.write_external(self.frame, variable, value),
                    _ => {
                        self.linker.network.flow(value, self.linker.variable(self.frame, variable))
                    }
                };
            }
            Action::Copy { value, result } => {
                self.latest_call = latest_call;
                return self.copy(value, result);
            }
            Action::Call { result, args: [_, ..] } => {
                self.latest_call = Some(result);
                result
            }
            _ => effect.result().unwrap_or(Temp::new(0)),
        };
        // All copies of an effect have the same operands, and are one.
        if std::mem::replace(&mut self.temps[result.index()].is_set, true) {
            if effect
                .operation()
                .is_some_and(|operation| operation.primitive.is(Operator::NextResult))
            {
                self.latest_call = latest_call;
            }
            return self.linker.frames[self.frame.index()].found.repeated.push(result);
        }
        self.linker.cause = Some((self.frame, result));
        let mut source = match effect.action {
            Action::Read { variable, .. }
                if names.variable(variable).initial == Initial::External =>
            {
                let primitive = effect.primitive.map(|id| self.linker.signature.primitive(id));
                self.linker.read_external(self.frame, variable, primitive).into()
            }
            Action::Read { variable, .. } => self.linker.variable(self.frame, variable).into(),
            Action::Call { args: [callee, args @ ..], .. } => {
                self.call(effect, callee, args, result)
            }
            _ => match effect.operation() {
                Some(operation) => self.operation(operation, latest_call),
                None => {
                    self.function().calls_unknown = true;
                    UNKNOWN.into()
                }
            },
        };
        let assumed = &names.never_returning;
        let gives_value = matches!(effect.action, Action::Read { .. } | Action::Heap(_));
        if gives_value && !assumed.is_empty() && assumed.contains_key(&effect.origin) {
            source = self.halting(effect, source).into();
        }
        if self.cfg.pools.loses_values {
            self.linker.network.leak(source);
        }
        match self.temps[result.index()].source {
            Some(Source::Place(place)) => self.linker.network.flow(source, place),
            _ => self.temps[result.index()].source = Some(source),
        }
    }

    fn copy(&mut self, value: &'a Operand, result: Temp) {
        let source = self.source(value);
        if self.temps[result.index()].is_merged {
            self.merge(source, result);
        } else {
            self.temps[result.index()].copied = Some(source);
            self.copied.push(result);
            self.copies.extend(if let Source::Place(place) = source {
                Some((result, place))
            } else {
                None
            });
        }
        if matches!(self.origin(value), Origin::Spread(_) | Origin::Entry(_) | Origin::Entries) {
            self.linker.network.leak(source);
            self.temps[result.index()].origin = Origin::Spread(None);
        }
        if self.cfg.pools.loses_values {
            self.linker.network.leak(source);
        }
    }

    /// The place of a function that is assumed never to return. It keeps only its name.
    fn halting(&mut self, effect: Effect<'a>, source: Source<'a>) -> Place {
        let named = match effect.operands() {
            [only] => self.source(only),
            _ => source,
        };
        let (named, place) = (self.linker.network.place_of(named), self.linker.network.add_place());
        self.linker.network.leak(source);
        self.linker.network.flow(HALTING, place);
        self.linker.network.watch(named, Rule::Halting(place));
        place
    }

    #[inline]
    fn operation(&mut self, operation: Operation<'a>, latest_call: Option<Temp>) -> Source<'a> {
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
            Yield | Delegate | Import | ImportAll | Raise | Catches => true,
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
                self.source(mapping)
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
        let object = self.source(object);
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
        if let (Verb::Get, Selector::Named(name), true) =
            (verb, key, primitive.is(Operator::Attribute))
        {
            self.temps[result.index()].origin = Origin::Attribute(name);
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

    fn call(
        &mut self,
        effect: Effect<'a>,
        callee: &'a Operand,
        args: &'a [Operand],
        result: Temp,
    ) -> Source<'a> {
        let pads = Arguments::of(self.cfg, effect, args).pads;
        let method =
            if let Origin::Attribute(name) = self.origin(callee) { Some(name) } else { None };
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

    pub fn origin(&self, operand: &Operand) -> Origin<'a> {
        operand.temp().map_or(Origin::Other, |temp| self.temps[temp.index()].origin)
    }

    /// Where `operand` takes its value from.
    #[inline]
    pub fn source(&mut self, operand: &'a Operand) -> Source<'a> {
        let (tree, names) = (self.cfg.program().tree(), self.cfg.program().names());
        match *operand {
            Operand::Temp(temp) => self.source_of_temp(temp),
            Operand::Constant(ref constant) => constant.into(),
            Operand::Syntax(name) if tree.symbol(name).is_some() => {
                let Some(variable) = names.resolve(name) else { return UNKNOWN.into() };
                if names.variable(variable).initial == Initial::External {
                    return self.linker.read_external(self.frame, variable, None).into();
                }
                let place = self.linker.variable(self.frame, variable);
                self.linker.modules.named_unread.push(place);
                place.into()
            }
            Operand::Syntax(code) => {
                let items = if let Syntax::List(items) = tree.get(code) { items } else { &[code] };
                items
                    .iter()
                    .filter_map(|&item| names.function_of(item))
                    .for_each(|made| self.hoist(made));
                UNKNOWN.into()
            }
            _ => UNKNOWN.into(),
        }
    }

    #[inline]
    fn source_of_temp(&mut self, temp: Temp) -> Source<'a> {
        self.temps[temp.index()].is_used = true;
        self.temps[temp.index()].copied.unwrap_or_else(|| self.temp(temp))
    }

    #[inline]
    fn temp(&mut self, temp: Temp) -> Source<'a> {
        *self.temps[temp.index()]
            .source
            .get_or_insert_with(|| self.linker.network.add_place().into())
    }

    pub fn leak(&mut self, operand: &'a Operand) {
        let source = self.source(operand);
        self.linker.network.leak(source);
    }

    fn function(&mut self) -> &mut Linked {
        let plain = self.linker.original(self.frame);
        &mut self.linker.functions[plain.index()]
    }
}

/// The result of the possible call that follows an operation, which stands for its hooks.
pub(super) fn hook_site(result: Temp, primitive: &Primitive) -> Option<Temp> {
    primitive.is_reentrant.then(|| Temp::new(result.index() + 1))
}
