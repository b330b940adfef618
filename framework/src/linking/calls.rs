//! Calls: what each kind of callee does, and how arguments meet parameters.

use smallvec::SmallVec;

use super::access::{AccessId, Selector, Verb};
use super::flows::Cause;
use super::frames::ClosureId;
use super::keys::{CALL, Key, Name};
use super::library::LibraryId;
use super::linker::{Linker, Rule};
use super::network::{Item, Marks, NIL, Place, Source, UNKNOWN};
use super::objects::Kind;
use crate::cfg::Temp;
use crate::id::define_id;
use crate::links::{Binding, Endings, Entering, FrameId, Modelled, ObjectId, Passed, Target};
use crate::names::{Function, Passing};

define_id! {
    /// Names a [`FlowCall`].
    CallId
}

#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    pub source: Source<'a>,
    pub form: Form,
}

impl Argument<'_> {
    pub fn is_positional(&self) -> bool {
        matches!(self.form, Form::One | Form::Spread(_))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    One,
    Named(Name),
    /// Any number of values, which may be the elements of what is in this place.
    Spread(Option<Place>),
    /// All entries of a mapping.
    Entries,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directness {
    /// An effect makes it.
    Direct,
    /// A library or an operation makes it, at some time.
    Callback,
    /// Like `Callback`, where unknown code is already taken to make it.
    Hook,
    /// It only gives the callee arguments.
    Seed,
}

/// A call, in terms of places.
pub(super) struct FlowCall<'a> {
    pub frame: FrameId,
    /// The result of the effect that it is reported at.
    pub site: Option<Temp>,
    pub cause: Cause,
    pub directness: Directness,
    pub callee: Place,
    pub arguments: SmallVec<[Argument<'a>; 2]>,
    pub results: Place,
    /// Whether missing arguments are nil.
    pub pads: bool,
    /// Whether calling nil always fails.
    pub refuses_nil: bool,
    /// Whether its one argument is a definition.
    pub is_decoration: bool,
    pub is_used: bool,
    pub entered: SmallVec<[Entered; 1]>,
    pub library: SmallVec<[LibraryId; 2]>,
    pub endings: Endings,
    pub modelled: Modelled,
    /// The parameters of its callees that spread arguments may fill, each with that argument and the
    /// access that takes a value out of it.
    pub drawn: Vec<(FrameId, usize, usize, Option<AccessId>)>,
    /// The field of its receiver that its callee is read from, and the methods that are taken for that by name.
    pub method: Option<Key>,
    pub namesakes: Vec<ClosureId>,
    has_leaked: bool,
}

pub(super) struct Entered {
    closure: ClosureId,
    pub has_receiver: bool,
    pub target: Target,
}

impl FlowCall<'_> {
    pub fn is_direct(&self) -> bool {
        self.directness == Directness::Direct
    }

    pub fn is_seed(&self) -> bool {
        self.directness == Directness::Seed
    }
}

impl<'a> Linker<'a> {
    pub fn add_call(
        &mut self,
        frame: FrameId,
        site: Option<Temp>,
        directness: Directness,
        arguments: SmallVec<[Argument<'a>; 2]>,
        results: Place,
    ) -> CallId {
        self.calls.push(FlowCall {
            frame,
            site,
            cause: self.cause,
            directness,
            callee: UNKNOWN,
            arguments,
            results,
            pads: false,
            refuses_nil: true,
            is_decoration: false,
            is_used: false,
            entered: SmallVec::new(),
            library: SmallVec::new(),
            endings: Endings::default(),
            modelled: Modelled::default(),
            drawn: Vec::new(),
            method: None,
            namesakes: Vec::new(),
            has_leaked: false,
        });
        CallId::new(self.calls.len() - 1)
    }

    pub fn see_callee(&mut self, id: CallId, item: Item) {
        let callee = match item {
            Item::Object(callee) => callee,
            Item::Marks(marks) => {
                let call = &mut self.calls[id.index()];
                call.endings.may_call_halting |= marks.has(Marks::HALTING);
                let is_plain = marks.has(Marks::LITERAL.or(Marks::PLAIN)) && call.is_direct();
                if is_plain
                    || marks.has(Marks::UNKNOWN)
                    || (marks.has(Marks::NIL) && !call.refuses_nil)
                {
                    self.call_unknown(id);
                } else if marks.has(Marks::HALTING) {
                    self.leak_arguments(id);
                }
                return;
            }
        };
        match self.kind(callee) {
            Kind::Function(closure) => self.enter(id, closure, None, Entering::Plain),
            Kind::Class(class) => self.construct(id, class),
            Kind::Library(name) => self.call_library(id, name, None),
            Kind::Bound { function, receiver } => match self.kind(function) {
                Kind::Library(name) => self.call_library(id, name, Some(receiver)),
                _ => self.see_method(id, receiver, Entering::Plain, Item::Object(function)),
            },
            Kind::Instance(class) => {
                let method = self.lookup(class, None, CALL).place;
                let rule = Rule::Method { call: id, receiver: callee, manner: Entering::Plain };
                self.network.watch(method, rule);
            }
            kind => {
                if let (Kind::Record(_), false) = (kind, self.keys.text(CALL).is_empty()) {
                    let call = &self.calls[id.index()];
                    let args = call.arguments.iter().map(|argument| argument.source).collect();
                    let hook =
                        self.add_hook(call.frame, call.site, [CALL][..].into(), args, call.results);
                    self.call_hook(hook, callee);
                }
                self.escape(callee);
                self.call_unknown(id);
            }
        }
    }

    pub fn see_method(&mut self, id: CallId, receiver: ObjectId, manner: Entering, item: Item) {
        match item {
            Item::Object(method) if let Kind::Function(closure) = self.kind(method) => {
                self.enter(id, closure, Some(receiver), manner)
            }
            _ if self.calls[id.index()].directness == Directness::Hook => {}
            _ => {
                if let Item::Object(method) = item {
                    self.escape(method);
                    if let Kind::Library(name) = self.kind(method) {
                        self.calls[id.index()].library.push(name);
                    }
                }
                self.escape(receiver);
                self.call_unknown(id);
            }
        }
    }

    pub fn call_unknown(&mut self, id: CallId) {
        self.calls[id.index()].endings.may_call_unknown = true;
        self.calls[id.index()].modelled.gives_unknown = true;
        self.network.flow(UNKNOWN, self.calls[id.index()].results);
        self.leak_arguments(id);
    }

    fn leak_arguments(&mut self, id: CallId) {
        let call = &mut self.calls[id.index()];
        if !std::mem::replace(&mut call.has_leaked, true) {
            call.arguments.iter().for_each(|argument| self.network.leak(argument.source));
        }
    }

    /// Connects a call to one of its callees.
    pub fn enter(
        &mut self,
        id: CallId,
        closure: ClosureId,
        receiver: Option<ObjectId>,
        manner: Entering,
    ) {
        let (call, has_receiver) = (&self.calls[id.index()], receiver.is_some());
        let is_same = |entered: &&Entered| {
            (entered.closure, entered.has_receiver) == (closure, has_receiver)
                && (entered.target.manner == manner || entered.target.manner == Entering::Deferred)
        };
        let frame = match call.entered.iter().find(is_same) {
            Some(known) => known.target.frame,
            None => self.add_target(id, closure, receiver, manner),
        };
        receiver.into_iter().for_each(|receiver| self.pass_receiver(frame, receiver));
    }

    fn add_target(
        &mut self,
        id: CallId,
        closure: ClosureId,
        receiver: Option<ObjectId>,
        mut manner: Entering,
    ) -> FrameId {
        let FlowCall { frame: caller, directness, is_decoration, results, .. } =
            self.calls[id.index()];
        // Each instance that is told apart gets constructors of its own, those of its bases too.
        let fills = receiver.filter(|receiver| {
            (manner == Entering::Constructing && self.objects[receiver.index()].made.is_some())
                || self.frames[caller.index()].fills == Some(*receiver)
        });
        let frame = match directness {
            Directness::Direct => self.frame_for(closure, caller, is_decoration || fills.is_some()),
            _ => self.shared_frame(closure),
        };
        if !self.is_plain(frame) {
            self.frames[frame.index()].fills = fills;
        }
        if matches!(directness, Directness::Callback | Directness::Hook) {
            self.closures[closure.index()].is_called = true;
            self.frames[frame.index()].has_unseen_callers = true;
        }
        if manner == Entering::Plain {
            self.network.flow(self.frames[frame.index()].results, results);
        }
        if self.functions[self.original(frame).index()].is_generator {
            manner = Entering::Deferred;
        }
        let binding = self.bind(id, closure, frame, receiver.is_some());
        let (target, has_receiver) = (Target { frame, binding, manner }, receiver.is_some());
        self.calls[id.index()].entered.push(Entered { closure, has_receiver, target });
        frame
    }

    pub fn pass_receiver(&mut self, frame: FrameId, receiver: ObjectId) {
        let callee = self.cfg(frame).function();
        match (callee.parameters.first(), passing(callee, 0)) {
            (Some(&first), Passing::Position | Passing::PositionOrName) => {
                self.network.add(receiver, self.variable(frame, first))
            }
            (Some(&first), Passing::Rest) => {
                let rest = self.rest(frame, first, false);
                let field = self.store(rest, Key::Index(0), NIL.into());
                self.slots[field.index()].is_open = true;
                self.network.add(receiver, self.place(field));
            }
            _ => self.escape(receiver),
        }
    }

    /// Passes the arguments of a call to `frame`. It gives no binding if they simply go in order.
    fn bind(
        &mut self,
        id: CallId,
        closure: ClosureId,
        frame: FrameId,
        has_receiver: bool,
    ) -> Option<Box<Binding>> {
        let (call, callee) = (&self.calls[id.index()], self.cfg(frame).function());
        let (arguments, pads, is_direct) = (call.arguments.clone(), call.pads, call.is_direct());
        if has_receiver
            || !callee.passing.is_empty()
            || !arguments.iter().all(Argument::is_positional)
        {
            return Some(Box::new(self.bind_by_declaration(id, closure, frame, has_receiver)));
        }
        let fixed = arguments.iter().take_while(|argument| argument.form == Form::One).count();
        let is_open = fixed < arguments.len();
        let lines_up = pads || is_open || fixed == callee.parameters.len() || !is_direct;
        let bound = if lines_up { fixed.min(callee.parameters.len()) } else { 0 };
        for (position, &parameter) in callee.parameters.iter().enumerate() {
            let place = self.variable(frame, parameter);
            if position < bound {
                self.network.flow(arguments[position].source, place);
            } else {
                self.network.flow(if pads && !is_open { NIL } else { UNKNOWN }, place);
                arguments[fixed..]
                    .iter()
                    .for_each(|argument| self.network.flow(argument.source, place));
            }
        }
        arguments[bound..].iter().for_each(|argument| self.network.leak(argument.source));
        None
    }

    fn bind_by_declaration(
        &mut self,
        id: CallId,
        closure: ClosureId,
        frame: FrameId,
        has_receiver: bool,
    ) -> Binding {
        let (call, cfg) = (&self.calls[id.index()], self.cfg(frame));
        let (arguments, caller, is_direct) = (call.arguments.clone(), call.frame, call.is_direct());
        let (callee, parameters) = (cfg.function(), &cfg.function().parameters);
        let find = |wanted| (0..parameters.len()).find(|&index| passing(callee, index) == wanted);
        let [rest, named_rest] =
            [(Passing::Rest, false), (Passing::NamedRest, true)].map(|(passing, is_named)| {
                find(passing).map(|index| self.rest(frame, parameters[index], is_named))
            });
        let is_positional =
            |index| matches!(passing(callee, index), Passing::Position | Passing::PositionOrName);
        let positional = (0..parameters.len()).take_while(|&index| is_positional(index)).count();
        let takes_name =
            |index| matches!(passing(callee, index), Passing::Name | Passing::PositionOrName);
        let spelling = |index: usize| cfg.program().variable_name(parameters[index]);

        let (mut passed, mut gathered) = (vec![None; parameters.len()], Vec::new());
        let (mut next, mut is_counted) = (usize::from(has_receiver), true);
        if has_receiver && positional > 0 {
            passed[0] = Some(Passed::Receiver);
        }
        // Whether a parameter that no argument is sure to reach may still get one.
        let (mut is_doubtful, mut drawn) = (false, Vec::new());
        for (position, &Argument { source, form }) in arguments.iter().enumerate() {
            let (parameter, record, key) = match form {
                Form::One if is_counted => {
                    next += 1;
                    (
                        (next <= positional).then(|| next - 1),
                        rest,
                        Key::Index(next as i64 - 1 - positional as i64),
                    )
                }
                Form::Named(name) => {
                    let is_named = |&index: &usize| {
                        takes_name(index) && self.keys.text(name) == spelling(index)
                    };
                    ((0..parameters.len()).find(is_named), named_rest, Key::Item(name))
                }
                Form::One | Form::Spread(_) => {
                    for (index, &parameter) in
                        parameters[..positional].iter().enumerate().skip(next)
                    {
                        let value = match form {
                            Form::Spread(Some(whole)) if is_counted => {
                                let element =
                                    self.elements(caller, whole, Some((index - next) as i64));
                                drawn.push((index, position, Some(self.latest_access())));
                                element.into()
                            }
                            _ => {
                                drawn.push((index, position, None));
                                source
                            }
                        };
                        self.network.flow(value, self.variable(frame, parameter));
                    }
                    (is_counted, is_doubtful) = (false, true);
                    (None, rest, Key::AnyItem)
                }
                Form::Entries => {
                    let mapping = self.network.place_of(source);
                    for index in (0..parameters.len())
                        .filter(|&index| takes_name(index) && passed[index].is_none())
                    {
                        let name = self.keys.name(spelling(index));
                        let value = self.item(caller, mapping, name);
                        drawn.push((index, position, Some(self.latest_access())));
                        self.network.flow(value, self.variable(frame, parameters[index]));
                    }
                    match named_rest {
                        Some(record) => {
                            let items = self.access(
                                caller,
                                None,
                                Verb::Items,
                                mapping,
                                Selector::Any,
                                NIL.into(),
                            );
                            self.store_unseen(record, Key::AnyItem, items.into());
                        }
                        None if parameters.is_empty() => self.network.leak(mapping),
                        None => {}
                    }
                    is_doubtful = true;
                    continue;
                }
            };
            match (parameter, record) {
                (Some(index), _) => {
                    passed[index] = Some(Passed::Argument(position));
                    self.network.flow(source, self.variable(frame, parameters[index]));
                }
                (None, Some(record)) if is_direct => {
                    gathered.push((position, self.store(record, key, source)))
                }
                (None, Some(record)) => self.store_unseen(record, key, source),
                // Where parameters are declared, an argument that none takes is an error.
                (None, None) if callee.passing.is_empty() => self.network.leak(source),
                (None, None) => {}
            }
        }
        let object = self.closures[closure.index()].object;
        let or_default = |(index, passed): (usize, Option<Passed>)| {
            let default = self.default(object, cfg, parameters[index]).filter(|_| passed.is_none());
            if let Some(default) = default {
                self.slots[default.index()].is_read = true;
                self.network.flow(self.place(default), self.variable(frame, parameters[index]));
            } else if passed.is_none() && callee.passing.is_empty() {
                self.network.flow(UNKNOWN, self.variable(frame, parameters[index]));
            }
            passed
                .or(default.filter(|_| !is_doubtful).map(Passed::Default))
                .unwrap_or(Passed::Other)
        };
        let passed = passed.into_iter().enumerate().map(or_default).collect();
        self.calls[id.index()].drawn.extend(
            drawn
                .into_iter()
                .map(|(parameter, argument, access)| (frame, parameter, argument, access)),
        );
        Binding { passed, gathered, drawn: Vec::new() }
    }

    fn latest_access(&self) -> AccessId {
        AccessId::new(self.accesses.len() - 1)
    }

    /// The place of the item `name` of what is in `record`.
    pub fn item(&mut self, frame: FrameId, record: Place, name: Name) -> Place {
        self.access(frame, None, Verb::Items, record, Selector::Named(name), NIL.into())
    }
}

fn passing(function: &Function, position: usize) -> Passing {
    function.passing.get(position).copied().unwrap_or(Passing::Position)
}
