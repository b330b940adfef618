//! Goes through the effects of one frame, and tells the linker how they move values.

use super::keys::Name;
use super::linker::{Linker, Rule};
use super::network::{HALTING, NIL, PLAIN, Place, Source, UNKNOWN};
use crate::cfg::{Action, Cfg, Effect, Operand, Temp};
use crate::links::{FrameId, Linked};
use crate::names::{FunctionId, Initial};
use crate::signature::{Operator, Primitive};
use crate::tree::Syntax;

pub(super) struct Scan<'l, 'a> {
    pub linker: &'l mut Linker<'a>,
    pub frame: FrameId,
    pub cfg: &'a Cfg<'a>,
    pub temps: Vec<Temporary<'a>>,
    /// The functions that its effects make.
    pub made: Vec<FunctionId>,
    pub has_several_results: bool,
    /// The call that the current effect comes right after.
    pub latest_call: Option<Temp>,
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
    /// The attribute with this name, or else the item of the record in this temporary.
    Field(Name, Option<Temp>),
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
    pub fn source_of_temp(&mut self, temp: Temp) -> Source<'a> {
        self.temps[temp.index()].is_used = true;
        self.temps[temp.index()].copied.unwrap_or_else(|| self.temp(temp))
    }

    #[inline]
    pub fn temp(&mut self, temp: Temp) -> Source<'a> {
        *self.temps[temp.index()]
            .source
            .get_or_insert_with(|| self.linker.network.add_place().into())
    }

    pub fn leak(&mut self, operand: &'a Operand) {
        let source = self.source(operand);
        self.linker.network.leak(source);
    }

    pub fn function(&mut self) -> &mut Linked {
        let plain = self.linker.original(self.frame);
        &mut self.linker.functions[plain.index()]
    }
}

/// The result of the possible call that follows an operation, which stands for its hooks.
pub(super) fn hook_site(result: Temp, primitive: &Primitive) -> Option<Temp> {
    primitive.is_reentrant.then(|| Temp::new(result.index() + 1))
}
