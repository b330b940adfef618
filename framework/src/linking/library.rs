//! What comes from outside the project: its qualified names, and what their models say.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::access::{Selector, Verb};
use super::calls::{Argument, CallId, Directness, FlowCall, Form};
use super::keys::{Key, Name};
use super::linker::{Linker, Rule};
use super::network::{Item, NIL, PLAIN, Place, Source, UNKNOWN};
use super::objects::{Kind, Shape};
use crate::id::define_id;
use crate::links::{FieldId, FrameId, ObjectId};
use crate::models::{Part, Path, Root, Step};

/// A name with more parts than this is forgotten. `sqlite3.connect().cursor().execute` has six.
const MOST_PARTS: u8 = 8;

define_id! {
    /// Names a qualified name. The first is empty, and has the builtins and modules as its parts.
    LibraryId
}

#[derive(Default)]
pub(super) struct Library<'a> {
    names: Vec<Qualified<'a>>,
    by_text: FxHashMap<Arc<str>, LibraryId>,
    /// Stands for any value that holds nothing, as the receiver of a method.
    plain: Option<ObjectId>,
}

struct Qualified<'a> {
    text: Arc<str>,
    object: ObjectId,
    parts: u8,
    model: Option<&'a [Step]>,
}

impl Library<'_> {
    pub fn text(&self, name: LibraryId) -> &Arc<str> {
        &self.names[name.index()].text
    }

    pub fn does_nothing(&self, name: LibraryId) -> bool {
        self.names[name.index()].model.is_some_and(<[Step]>::is_empty)
    }

    fn does(&self, name: LibraryId, step: &Step) -> bool {
        self.names[name.index()].model.is_some_and(|steps| steps.contains(step))
    }
}

/// One call of a function that has a model.
struct ModelCall<'a> {
    call: CallId,
    frame: FrameId,
    /// With the receiver first, if there is one.
    arguments: SmallVec<[Argument<'a>; 4]>,
    results: Place,
    /// The record that it makes, and the tuple that is the element of that.
    made: Option<Place>,
    tuple: Option<ObjectId>,
}

impl<'a> Linker<'a> {
    pub fn model(&self, name: &str) -> Option<&'a [Step]> {
        let shipped = || (self.conventions.models)()?.get(name);
        self.surroundings.models.get(name).or_else(shipped)
    }

    fn qualified(&mut self, text: &str, parts: u8) -> ObjectId {
        if let Some(known) = self.library.by_text.get(text) {
            return self.library.names[known.index()].object;
        }
        let id = LibraryId::new(self.library.names.len());
        let (object, model) = (self.add_object(Kind::Library(id)), self.model(text));
        self.network.declare_name(object);
        let text = Arc::<str>::from(text);
        self.library.by_text.insert(text.clone(), id);
        self.library.names.push(Qualified { text, object, parts, model });
        if self.modules.is_open {
            self.expose_library(object);
        }
        object
    }

    /// The object whose attributes are the builtins and the modules of libraries.
    pub fn library_root(&mut self) -> ObjectId {
        self.qualified("", 0)
    }

    /// The method `name` that all records of `kind` have.
    pub fn method(&mut self, kind: &str, name: Name) -> ObjectId {
        self.qualified(&format!("{kind}.{}", self.keys.text(name)), 2)
    }

    pub fn plain_value(&mut self) -> ObjectId {
        let plain = self.library.plain.unwrap_or_else(|| self.qualified("?", MOST_PARTS));
        *self.library.plain.insert(plain)
    }

    /// Puts the attribute `name` of `parent` into its field.
    pub fn name_part(&mut self, parent: LibraryId, name: Name, field: FieldId) {
        let Qualified { ref text, parts, .. } = self.library.names[parent.index()];
        // Through such a name, a program gets at its own globals.
        let is_globals =
            self.conventions.shares_globals && self.library.does(parent, &Step::OpensAll);
        if parts == MOST_PARTS || is_globals {
            return self.network.flow(UNKNOWN, self.place(field));
        }
        let text = format!("{text}{}{}", if parts == 0 { "" } else { "." }, self.keys.text(name));
        let part = self.qualified(&text, parts + 1);
        self.network.add(part, self.place(field));
        let opens = |step: &Step| *step == Step::OpensAll || (*step == Step::Opens && parts > 0);
        if self.model(&text).is_some_and(|steps| steps.iter().any(opens)) {
            self.open_all();
        }
    }

    /// Lets every attribute of the library's `object` be replaced.
    pub fn expose_library(&mut self, object: ObjectId) {
        if !std::mem::replace(&mut self.objects[object.index()].is_escaped, true) {
            self.escaping.push(object);
        }
    }

    pub fn expose_libraries(&mut self) {
        for index in 0..self.library.names.len() {
            self.expose_library(self.library.names[index].object);
        }
    }

    /// Unknown code that is given the means to import can reach any module.
    pub fn hand_over(&mut self, name: LibraryId) {
        if self.library.does(name, &Step::Imports) {
            self.open_all();
        }
    }

    pub fn see_halting(&mut self, into: Place, item: Item) {
        if let Item::Object(object) = item
            && let Kind::Library(name) = self.kind(object)
            && self.library.does(name, &Step::Never)
        {
            self.network.add(object, into);
        }
    }

    pub fn call_library(&mut self, id: CallId, name: LibraryId, receiver: Option<ObjectId>) {
        let FlowCall { frame, results, is_decoration, ref arguments, .. } = self.calls[id.index()];
        let mut arguments: SmallVec<[_; 4]> = arguments[..].into();
        if let Some(receiver) = receiver {
            let source = self.network.holding(receiver).into();
            arguments.insert(0, Argument { source, form: Form::One });
        }
        let Qualified { ref text, parts, model, .. } = self.library.names[name.index()];
        let (text, call) = (format!("{text}()"), &mut self.calls[id.index()]);
        if !call.library.contains(&name) {
            call.library.push(name);
        }
        let steps = model.unwrap_or(&[Step::Unknown]);
        if steps.contains(&Step::Never) {
            call.endings.may_call_halting = true;
            return arguments.iter().for_each(|argument| self.network.leak(argument.source));
        }
        call.endings.may_call_unknown = true;
        let is_unknown =
            steps.iter().any(|step| matches!(step, Step::Unknown | Step::Opens | Step::OpensAll));
        let gives_unknown = |step: &Step| matches!(step, Step::Flow(from, to) if from.root == Root::Unknown && to.root == Root::Result && to.parts.is_empty());
        if parts < MOST_PARTS
            && (is_unknown || steps.iter().any(gives_unknown) || self.model(&text).is_some())
        {
            let given = self.qualified(&text, parts + 1);
            self.network.add(given, results);
        }
        let is_misfit = !self.fits(steps, &arguments);
        if is_unknown || is_misfit {
            arguments.iter().for_each(|argument| self.network.leak(argument.source));
            self.network.flow(UNKNOWN, results);
            // A decorator mostly gives something that calls what it was given.
            if is_decoration {
                self.network.flow(arguments[arguments.len() - 1].source, results);
            }
        }
        let mut model_call =
            ModelCall { call: id, frame, arguments, results, made: None, tuple: None };
        steps.iter().for_each(|step| self.step(&mut model_call, step));
        let gives = |step: &Step| match step {
            Step::Flow(_, to) | Step::Calls { result: Some(to), .. } => to.root == Root::Result,
            _ => matches!(step, Step::New(_) | Step::Imports | Step::Wraps(_) | Step::Super),
        };
        let is_plain = !is_unknown && !steps.iter().any(gives) && self.model(&text).is_none();
        if !steps.iter().any(|step| matches!(step, Step::Wraps(_) | Step::Super)) {
            self.network.flow(if is_plain { PLAIN } else { NIL }, results);
        }

        let modelled = &mut self.calls[id.index()].modelled;
        let is_shown =
            |step: &&Step| !matches!(step, Step::Flow(from, _) if from.root == Root::Unknown);
        let gives_part = steps.iter().filter(is_shown).any(gives);
        modelled.gives_part |= gives_part;
        modelled.gives_unknown |= is_unknown || is_misfit || !gives_part;
        modelled.passes_on |=
            steps.iter().filter(is_shown).any(|step| matches!(step, Step::Flow(..)));
        modelled.yields |= steps.contains(&Step::Yields);
        for part in steps.iter().flat_map(paths).flat_map(|path| &path.parts) {
            if let Part::ItemAt(key @ ..7) | Part::AttributeAt(key @ ..7) = *part {
                modelled.keys |= 1 << (key + usize::from(receiver.is_none()));
            }
        }
    }

    /// Whether `steps` account for `arguments`. One that is passed by a name which they do not
    /// mention may be one that they know by its position.
    fn fits(&self, steps: &[Step], arguments: &[Argument]) -> bool {
        let mentions = |name: Option<Name>| {
            steps.iter().flat_map(paths).any(|path| match &path.root {
                Root::Named(mentioned) => {
                    name.is_some_and(|name| self.keys.text(name) == **mentioned)
                }
                root => *root == Root::AnyNamed,
            })
        };
        let is_wrapper = steps.iter().any(|step| matches!(step, Step::Wraps(_)));
        steps.is_empty()
            || arguments.iter().all(|argument| match argument.form {
                Form::Named(name) => {
                    is_wrapper || argument.source.is_plain() || mentions(Some(name))
                }
                Form::Entries => mentions(None),
                _ => true,
            })
    }

    fn step(&mut self, call: &mut ModelCall<'a>, step: &'a Step) {
        let (frame, results) = (call.frame, call.results);
        match step {
            Step::Unknown | Step::Never | Step::Yields | Step::Opens | Step::OpensAll => {}
            Step::New(kind) => {
                let record = self.add_record(kind);
                self.network.add(record, results);
                call.made = Some(self.network.holding(record));
            }
            Step::Flow(from, to) => {
                let values = self.read_path(call, from);
                self.write_path(call, to, values);
            }
            Step::Calls { callee, args, result } => {
                self.call_back(call, callee, args, result.as_ref())
            }
            Step::Keeps(path) => {
                let kept = self.read_path(call, path);
                self.network.leak(kept);
            }
            Step::Shuffles(path) => {
                let record = self.read_path(call, path);
                self.access(frame, None, Verb::Shuffle, record, Selector::Any, NIL.into());
            }
            Step::Imports => {
                let name = self.position(call, 0);
                self.network.watch(name, Rule::Imported { call: call.call, name });
            }
            Step::Wraps(wrapper) => {
                let object = self.add_object(Kind::Wrapper(*wrapper));
                for argument in &call.arguments {
                    self.store_unseen(object, Key::AnyItem, argument.source);
                }
                self.network.add(object, results);
            }
            Step::Super => self.make_super(call),
            Step::Governs => {
                let (record, governors) = (self.position(call, 0), self.position(call, 1));
                self.network.watch(record, Rule::Governed(governors));
            }
        }
    }

    fn call_back(
        &mut self,
        call: &mut ModelCall<'a>,
        callee: &'a Path,
        args: &'a [Path],
        result: Option<&'a Path>,
    ) {
        let mut arguments = SmallVec::new();
        for path in args {
            match (&path.root, &path.parts[..]) {
                (&Root::From(first), []) => {
                    let positional =
                        call.arguments.iter().filter(|argument| argument.is_positional());
                    let fixed = positional
                        .clone()
                        .take_while(|argument| argument.form == Form::One)
                        .count();
                    let loosen = |argument: &Argument<'a>| match argument.form {
                        Form::Spread(_) if fixed < first => {
                            Argument { form: Form::Spread(None), ..*argument }
                        }
                        _ => *argument,
                    };
                    arguments.extend(positional.skip(first.min(fixed)).map(loosen));
                }
                (Root::AnyNamed, []) => arguments.extend(
                    call.arguments.iter().filter(|argument| !argument.is_positional()).copied(),
                ),
                (root, _) => {
                    // What is not followed may be any number of values.
                    let is_many = matches!(root, Root::From(_) | Root::Unknown);
                    let form = if is_many { Form::Spread(None) } else { Form::One };
                    arguments.push(Argument { source: self.read_path(call, path).into(), form });
                }
            }
        }
        let (callee, results) = (self.read_path(call, callee), self.network.add_place());
        let FlowCall { site, pads, directness, .. } = self.calls[call.call.index()];
        if directness != Directness::Direct {
            // A callback of a callback is not followed, as there would be no end to it.
            let sources = arguments.iter().map(|argument: &Argument| argument.source);
            sources.chain([callee.into()]).for_each(|source| self.network.leak(source));
            self.network.flow(UNKNOWN, results);
        } else {
            let id = self.add_call(call.frame, site, Directness::Callback, arguments, results);
            self.calls[id.index()].pads = pads;
            self.network.watch(callee, Rule::Callee(id));
        }
        result.into_iter().for_each(|path| self.write_path(call, path, results));
    }

    fn make_super(&mut self, call: &mut ModelCall<'a>) {
        let into = call.results;
        if !call.arguments.is_empty() {
            let (class, receiver) = (self.position(call, 0), self.position(call, 1));
            return self.network.watch(class, Rule::SuperClass { receiver, into });
        }
        let mut frames =
            std::iter::successors(Some(call.frame), |frame| self.frames[frame.index()].parent);
        let class = frames.find_map(|frame| self.frames[frame.index()].class);
        match (class, self.cfg(call.frame).function().parameters.first()) {
            (Some(class), Some(&first)) => {
                self.network.watch(self.variable(call.frame, first), Rule::Super { class, into })
            }
            _ => self.network.flow(UNKNOWN, into),
        }
    }

    /// The place of the argument at `position`.
    fn position(&mut self, call: &ModelCall<'a>, position: usize) -> Place {
        self.positions(call, position, position)
    }

    fn positions(&mut self, call: &ModelCall<'a>, first: usize, last: usize) -> Place {
        let (place, mut is_counted) = (self.network.add_place(), true);
        for (position, argument) in
            call.arguments.iter().filter(|argument| argument.is_positional()).enumerate()
        {
            is_counted &= argument.form == Form::One;
            if !is_counted || (first..=last).contains(&position) {
                self.network.flow(argument.source, place);
            }
        }
        place
    }

    fn root(&mut self, call: &ModelCall<'a>, root: &Root) -> Place {
        let wanted = match root {
            &Root::Position(position) => return self.position(call, position),
            &Root::From(first) => return self.positions(call, first, usize::MAX),
            Root::Result => return call.made.unwrap_or(call.results),
            Root::Unknown => return UNKNOWN,
            Root::Named(name) => Some(&**name),
            Root::AnyNamed => None,
        };
        let place = self.network.add_place();
        for &Argument { source, form } in &call.arguments {
            match form {
                Form::Named(name) if wanted.is_none_or(|wanted| self.keys.text(name) == wanted) => {
                    self.network.flow(source, place)
                }
                Form::Entries => {
                    let mapping = self.network.place_of(source);
                    let items = self.access(
                        call.frame,
                        None,
                        Verb::Items,
                        mapping,
                        Selector::Any,
                        NIL.into(),
                    );
                    self.network.flow(items, place);
                }
                _ => {}
            }
        }
        place
    }

    fn read_path(&mut self, call: &ModelCall<'a>, path: &Path) -> Place {
        let root = self.root(call, &path.root);
        path.parts.iter().fold(root, |place, &part| self.read_part(call, place, part))
    }

    fn read_part(&mut self, call: &ModelCall<'a>, place: Place, part: Part) -> Place {
        let (verb, selector) = match part {
            Part::Elements => return self.elements(call.frame, place, None),
            Part::Nth(index) => return self.elements(call.frame, place, Some(index as i64)),
            Part::Items => (Verb::Items, Selector::Any),
            Part::Keys => (Verb::Keys, Selector::Any),
            Part::ItemAt(key) => (Verb::Items, self.key_at(call, key)),
            Part::AttributeAt(name) => (Verb::Get, self.key_at(call, name)),
        };
        let is_attribute = verb == Verb::Get;
        self.add_access(call.frame, None, (verb, is_attribute), place, selector, NIL.into())
    }

    /// An argument that is left out may mean any key.
    fn key_at(&mut self, call: &ModelCall<'a>, position: usize) -> Selector<'a> {
        match call.arguments.iter().filter(|argument| argument.is_positional()).count() > position {
            true => Selector::Computed(self.position(call, position).into()),
            false => Selector::Computed(PLAIN.into()),
        }
    }

    fn write_path(&mut self, call: &mut ModelCall<'a>, path: &Path, values: Place) {
        let Some((&last, outer)) = path.parts.split_last() else {
            return match path.root {
                Root::Result => self.network.flow(values, call.results),
                _ => self.network.leak(values),
            };
        };
        let outer = Path { root: path.root.clone(), parts: outer.to_vec() };
        let (verb, selector, value) = match last {
            Part::Nth(index) => {
                if call.tuple.is_none() {
                    let tuple = self
                        .add_object(Kind::Record(Shape { is_sequence: true, ..Shape::default() }));
                    call.tuple = Some(tuple);
                    let place = self.network.holding(tuple);
                    self.write_path(call, &outer, place);
                }
                // The model may leave other positions out, which then hold plain values.
                return call.tuple.into_iter().for_each(|tuple| {
                    self.store_unseen(tuple, Key::Index(index as i64), values.into());
                    self.store_unseen(tuple, Key::AnyItem, NIL.into());
                });
            }
            Part::Elements | Part::Items => (Verb::Append, Selector::Any, values),
            Part::Keys => (Verb::Append, Selector::Computed(values.into()), NIL),
            Part::ItemAt(key) | Part::AttributeAt(key) => {
                (Verb::Set, self.key_at(call, key), values)
            }
        };
        let (object, is_attribute) =
            (self.read_path(call, &outer), matches!(last, Part::AttributeAt(_)));
        self.add_access(
            call.frame,
            None,
            (verb, is_attribute),
            object,
            selector,
            Source::Place(value),
        );
    }
}

fn paths(step: &Step) -> Vec<&Path> {
    match step {
        Step::Flow(from, to) => vec![from, to],
        Step::Calls { callee, args, result } => args.iter().chain([callee]).chain(result).collect(),
        Step::Keeps(path) | Step::Shuffles(path) => vec![path],
        _ => Vec::new(),
    }
}
