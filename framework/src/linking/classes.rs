//! Classes: the order of their bases, their instances, and lookups in them.
//!
//! A class is *sealed* once its bases are known, and nothing is looked up in it before. If a base
//! turns up later, the class escapes.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::calls::{Argument, CallId, Directness, Form};
use super::frames::ClosureId;
use super::keys::{CONSTRUCTOR, Key, Name};
use super::linker::{Linker, Rule};
use super::network::{Item, Marks, Place, Source, UNKNOWN};
use super::objects::Kind;
use crate::cfg::schedule::Direction;
use crate::cfg::{Action, Temp};
use crate::conventions::Special;
use crate::id::define_id;
use crate::limits;
use crate::links::{Entering, Fields, FrameId, ObjectId};
use crate::models::Wrapper;

/// A class with more ancestors than this escapes, and the rest are not searched.
const MOST_ANCESTORS: usize = 64;

/// This many places that make instances of one class are told apart.
const MOST_INSTANCES: usize = 6;

/// After this many rounds of sealing, classes wait no longer for their bases.
const MOST_ROUNDS: u32 = 16;

define_id! {
    /// Names a [`Class`].
    ClassId
}

#[derive(Default)]
pub(super) struct Relatives {
    bases: Vec<Place>,
    library_bases: Vec<ObjectId>,
    subclasses: Vec<ClassId>,
}

pub(super) struct Class {
    pub object: ObjectId,
    /// Itself and its ancestors, in the order of lookups, once it is sealed.
    pub order: Option<Vec<ClassId>>,
    /// The rules that have seen it before that.
    pub waiting: Vec<Rule>,
    relatives: Relatives,
    is_being_sealed: bool,
    instances: Vec<ObjectId>,
    /// Its instances and those of its subclasses, if it has methods that are called unseen.
    receivers: Option<Place>,
}

/// What a name comes to in a class and its ancestors.
pub(super) struct Lookup {
    pub place: Place,
    pub fields: Fields,
    /// Whether some class is sure to have it.
    pub is_sure: bool,
}

impl<'a> Linker<'a> {
    pub fn add_class(&mut self, body: ClosureId, bases: &[Argument<'a>]) -> ObjectId {
        let frame = self.call_unseen(body, 0);
        let id = self.frames[frame.index()].class.unwrap_or_else(|| self.new_class());
        self.frames[frame.index()].class = Some(id);
        self.add_bases(id, bases)
    }

    /// A class that has no body. Those of `parts` that have a name are its attributes, and the rest
    /// its bases.
    pub fn add_class_of(&mut self, parts: Vec<Argument<'a>>) -> ObjectId {
        let (id, mut bases) = (self.new_class(), Vec::new());
        for part in parts {
            let Form::Named(name) = part.form else {
                bases.push(part);
                continue;
            };
            let field =
                self.store(self.classes[id.index()].object, Key::Attribute(name), part.source);
            let slot = &mut self.slots[field.index()];
            (slot.is_initial, slot.is_open) = (true, true);
        }
        self.add_bases(id, &bases)
    }

    fn new_class(&mut self) -> ClassId {
        let id = ClassId::new(self.classes.len());
        let object = self.add_object(Kind::Class(id));
        self.classes.push(Class {
            object,
            order: None,
            waiting: Vec::new(),
            relatives: Relatives::default(),
            is_being_sealed: false,
            instances: Vec::new(),
            receivers: None,
        });
        self.unsealed.push(id);
        id
    }

    fn add_bases(&mut self, id: ClassId, bases: &[Argument<'a>]) -> ObjectId {
        let object = self.classes[id.index()].object;
        for base in bases {
            let place = self.network.place_of(base.source);
            if base.form == Form::One {
                self.classes[id.index()].relatives.bases.push(place);
                self.network.watch(place, Rule::Base(id));
            } else {
                self.network.leak(place);
                self.escape(object);
            }
        }
        object
    }

    /// Marks the attributes that the body of a class gives it on every path. A block is on every path
    /// if no edge jumps over it in the order of the solver.
    pub fn note_sure_members(&mut self, frame: FrameId) {
        let Some(class) = self.frames[frame.index()].class else { return };
        let (cfg, object) = (self.cfg(frame), self.classes[class.index()].object);
        let (schedule, mut furthest, mut unbound) =
            (cfg.schedule(Direction::Forward), 0, Vec::new());
        for (index, turn) in schedule.turns().iter().enumerate() {
            let nodes = cfg.blocks().runs.nodes(turn.block as usize);
            for effect in nodes.iter().flat_map(|&node| cfg.effects(node)) {
                if let Action::Write { variable, is_unbinding, .. } = effect.action
                    && cfg.program().names().variable(variable).owner == cfg.function_id()
                    && let Some(name) = self.keys.find(cfg.program().variable_name(variable))
                    && let Some(field) = self.find_slot(object, Key::Attribute(name))
                {
                    self.slots[field.index()].is_initial |= furthest <= index && !turn.is_in_loop;
                    unbound.extend(is_unbinding.then_some(field));
                }
            }
            for way in schedule.ways_out(index) {
                match cfg.edge(way.edge) {
                    edge if cfg.is_uncaught(edge) => {}
                    edge if edge.to == cfg.exit() => furthest = usize::MAX,
                    _ => furthest = furthest.max(way.turn as usize),
                }
            }
        }
        unbound.into_iter().for_each(|field| self.slots[field.index()].is_initial = false);
    }

    /// Seals the classes whose bases are known. If there are none, it seals all.
    pub fn seal_classes(&mut self, round: u32) {
        let unsealed = std::mem::take(&mut self.unsealed);
        let mut is_blocked = FixedBitSet::with_capacity(self.classes.len());
        let sealed =
            unsealed.iter().filter(|&&class| self.seal(class, Some(&mut is_blocked))).count();
        if sealed == 0 || round > MOST_ROUNDS {
            unsealed.iter().for_each(|&class| _ = self.seal(class, None));
        }
        self.unsealed.extend(
            unsealed.into_iter().filter(|class| self.classes[class.index()].order.is_none()),
        );
    }

    /// Says whether `id` is sealed afterwards. Given `is_blocked`, it waits for bases that hold nothing.
    fn seal(&mut self, id: ClassId, mut is_blocked: Option<&mut FixedBitSet>) -> bool {
        let class = &self.classes[id.index()];
        if class.order.is_some() || is_blocked.as_ref().is_some_and(|blocked| blocked[id.index()]) {
            return class.order.is_some();
        }
        let (object, places) = (class.object, class.relatives.bases.clone());
        self.classes[id.index()].is_being_sealed = true;
        let (mut bases, mut is_ready) = (Vec::new(), true);
        for &place in &places {
            is_ready &= !self.network.is_empty(place);
            let known = bases.len();
            for base in self.network.objects(place).to_vec() {
                match self.kind(base) {
                    Kind::Class(base) if self.classes[base.index()].is_being_sealed => {
                        self.escape(object)
                    }
                    Kind::Class(base) if !bases.contains(&base) => {
                        is_ready &=
                            limits::with_stack(|| self.seal(base, is_blocked.as_deref_mut()));
                        bases.push(base);
                    }
                    Kind::Library(_) => self.classes[id.index()].relatives.library_bases.push(base),
                    _ => {}
                }
            }
            if bases.len() > known + 1 {
                self.escape(object);
            }
        }
        self.classes[id.index()].is_being_sealed = false;
        if let Some(is_blocked) = is_blocked.filter(|_| !is_ready) {
            is_blocked.insert(id.index());
            return false;
        } else if !is_ready {
            self.escape(object);
        }
        self.order(id, &bases);
        self.call_implicit_methods(id);
        for rule in std::mem::take(&mut self.classes[id.index()].waiting) {
            self.apply(rule, Item::Object(object));
        }
        true
    }

    fn order(&mut self, id: ClassId, bases: &[ClassId]) {
        let numbers = |base: &ClassId| {
            self.ancestors(*base).iter().map(|class| class.index() as u32).collect()
        };
        let orders: Vec<Vec<u32>> = bases.iter().map(numbers).collect();
        let orders: Vec<_> = orders.iter().map(Vec::as_slice).collect();
        let merged = (self.conventions.order_bases)(&orders);
        let object = self.classes[id.index()].object;
        let is_doubtful = merged.as_ref().is_none_or(|merged| merged.len() >= MOST_ANCESTORS)
            || bases
                .iter()
                .any(|base| self.objects[self.classes[base.index()].object.index()].is_escaped);
        let ancestors = merged.unwrap_or_else(|| orders.concat()).into_iter().take(MOST_ANCESTORS);
        let order = [id].into_iter().chain(ancestors.map(|number| ClassId::new(number as usize)));
        self.classes[id.index()].order = Some(order.collect());
        for &base in bases {
            self.classes[base.index()].relatives.subclasses.push(id);
        }
        if is_doubtful {
            self.escape(object);
        }
        if self.objects[object.index()].is_escaped {
            self.escaping.push(object);
        }
    }

    fn ancestors(&self, class: ClassId) -> &[ClassId] {
        self.classes[class.index()].order.as_deref().unwrap_or_default()
    }

    pub fn see_base(&mut self, id: ClassId, item: Item) {
        let class = &self.classes[id.index()];
        match item {
            Item::Object(base) => match self.kind(base) {
                Kind::Class(base)
                    if class.order.as_ref().is_none_or(|order| order.contains(&base)) => {}
                Kind::Library(name) if self.library.does_nothing(name) => {}
                _ => [base, class.object].into_iter().for_each(|object| self.escape(object)),
            },
            Item::Marks(_) => self.escape(class.object),
        }
    }

    /// What is not plainly data or a function may be a descriptor, which is given the class.
    pub fn see_member(&mut self, class: ClassId, item: Item) {
        let is_foreign = match item {
            Item::Object(member) => {
                matches!(self.kind(member), Kind::Instance(_) | Kind::Library(_))
            }
            Item::Marks(marks) => marks.has(Marks::UNKNOWN),
        };
        if is_foreign {
            self.escape(self.classes[class.index()].object);
        }
    }

    /// The attributes that `class` itself gets.
    fn members(&self, class: ClassId) -> Vec<(Name, Place)> {
        let fields = self.objects[self.classes[class.index()].object.index()].slots.iter();
        let slots = fields.map(|field| &self.slots[field.index()]).filter(|slot| slot.is_stored);
        slots
            .filter_map(|slot| {
                if let Key::Attribute(name) = slot.key { Some((name, slot.place)) } else { None }
            })
            .collect()
    }

    fn call_implicit_methods(&mut self, class: ClassId) {
        for (name, place) in self.members(class) {
            match self.keys.special(name) {
                Special::Implicit => {
                    self.classes[class.index()]
                        .receivers
                        .get_or_insert_with(|| self.network.add_place());
                    self.network.watch(place, Rule::Implicit(class));
                }
                Special::Intervenes | Special::Reflects => {
                    self.escape(self.classes[class.index()].object)
                }
                _ => {}
            }
        }
    }

    pub fn see_implicit(&mut self, class: ClassId, item: Item) {
        let Class { object, receivers, .. } = self.classes[class.index()];
        let Item::Object(method) = item else { return };
        let (Kind::Function(closure), Some(receivers)) = (self.kind(method), receivers) else {
            return self.escape(object);
        };
        let frame = self.call_unseen(closure, 1);
        self.network.leak(self.frames[frame.index()].results);
        let arguments =
            [Argument { source: receivers.into(), form: Form::One }].into_iter().collect();
        let call = self.add_call(frame, None, Directness::Seed, arguments, UNKNOWN);
        self.enter(call, closure, None, Entering::Plain);
    }

    pub fn escape_relatives(&mut self, id: ClassId) {
        let class = &self.classes[id.index()];
        let classes = self.ancestors(id).iter().chain(&class.relatives.subclasses);
        let classes = classes.map(|relative| self.classes[relative.index()].object);
        for object in classes.chain(class.instances.iter().copied()).collect::<Vec<_>>() {
            self.escape(object);
        }
    }

    /// Whether `class` or an ancestor is known to get the attribute `name`.
    pub fn defines(&self, class: ClassId, name: Name) -> bool {
        self.ancestors(class).iter().any(|ancestor| {
            let field = self.find_slot(self.classes[ancestor.index()].object, Key::Attribute(name));
            field.is_some_and(|field| self.slots[field.index()].is_stored)
        })
    }

    /// Looks `name` up in `class` and its ancestors, or in those that come `after` one of them.
    pub fn lookup(&mut self, class: ClassId, after: Option<ClassId>, name: Name) -> &Lookup {
        if !self.lookups.contains_key(&(class, after, name)) {
            let order = self.ancestors(class).to_vec();
            let first = after.map_or(0, |after| {
                order
                    .iter()
                    .position(|&other| other == after)
                    .map_or(order.len(), |found| found + 1)
            });
            let mut lookup =
                Lookup { place: self.network.add_place(), fields: Fields::new(), is_sure: false };
            for &ancestor in &order[first..] {
                let field =
                    self.read_slot(self.classes[ancestor.index()].object, Key::Attribute(name));
                self.network.flow(self.place(field), lookup.place);
                lookup.fields.push(field);
                lookup.is_sure = self.slots[field.index()].is_initial;
                if lookup.is_sure {
                    break;
                }
            }
            if !lookup.is_sure {
                self.lookup_in_library(&order, name, lookup.place);
            }
            self.lookups.insert((class, after, name), lookup);
        }
        &self.lookups[&(class, after, name)]
    }

    /// A base from a library may have `name`. If it does anything, the class has escaped.
    fn lookup_in_library(&mut self, order: &[ClassId], name: Name, into: Place) {
        let bases =
            order.iter().flat_map(|class| &self.classes[class.index()].relatives.library_bases);
        for base in bases.copied().collect::<Vec<_>>() {
            if let Kind::Library(library) = self.kind(base)
                && !self.library.does_nothing(library)
            {
                let field = self.read_slot(base, Key::Attribute(name));
                self.network.flow(self.place(field), into);
                self.network.flow(UNKNOWN, into);
            }
        }
    }

    /// The instance that the effect `made` makes. One with no such effect stands for all further
    /// instances, and for those that unknown code makes.
    fn instance(&mut self, id: ClassId, made: Option<(FrameId, Temp)>) -> ObjectId {
        let class = &self.classes[id.index()];
        let is_made_here = |object: &&ObjectId| self.objects[object.index()].made == made;
        if let Some(&known) = class.instances.iter().find(is_made_here) {
            return known;
        } else if made.is_some() && class.instances.len() >= MOST_INSTANCES {
            return self.instance(id, None);
        }
        let instance = self.add_object(Kind::Instance(id));
        self.objects[instance.index()].made = made;
        let class = &mut self.classes[id.index()];
        class.instances.push(instance);
        if self.objects[class.object.index()].is_escaped {
            self.escape(instance);
        }
        for ancestor in self.ancestors(id).to_vec() {
            if let Some(receivers) = self.classes[ancestor.index()].receivers {
                self.network.add(instance, receivers);
            }
        }
        instance
    }

    pub fn construct(&mut self, call: CallId, class: ClassId) {
        let made = &self.calls[call.index()];
        let (made, results) =
            (made.site.filter(|_| made.is_direct()).map(|site| (made.frame, site)), made.results);
        let receiver = self.instance(class, made);
        self.network.add(receiver, results);
        let Lookup { place, is_sure, .. } = *self.lookup(class, None, CONSTRUCTOR);
        self.calls[call.index()].endings.may_run_nothing |= !is_sure;
        self.network.watch(place, Rule::Method { call, receiver, manner: Entering::Constructing });
    }

    pub fn raise(&mut self, frame: FrameId, site: Option<Temp>, raised: Source<'a>) {
        if let Source::Place(raised) = raised {
            let results = self.network.add_place();
            self.network.leak(results);
            let call =
                self.add_call(frame, site, Directness::Callback, Default::default(), results);
            self.network.watch(raised, Rule::Raised(call));
        }
    }

    pub fn see_raised(&mut self, call: CallId, item: Item) {
        if let Item::Object(raised) = item
            && let Kind::Class(class) = self.kind(raised)
        {
            self.construct(call, class);
        }
    }

    /// All that is raised escapes, so this only adds known callees.
    pub fn see_caught(&mut self, into: Place, item: Item) {
        if let Item::Object(caught) = item
            && let Kind::Class(class) = self.kind(caught)
            && self.network.marks(into).has(Marks::UNKNOWN)
        {
            self.escape(caught);
            let known = self.classes[class.index()].instances.first().copied();
            let instance = known.unwrap_or_else(|| self.instance(class, None));
            self.network.add(instance, into);
        }
    }

    pub fn see_super_class(&mut self, receiver: Place, into: Place, item: Item) {
        match item {
            Item::Object(object) if let Kind::Class(class) = self.kind(object) => {
                self.network.watch(receiver, Rule::Super { class, into })
            }
            _ => {
                self.network.leak(receiver);
                self.network.flow(UNKNOWN, into);
            }
        }
    }

    pub fn see_super(&mut self, class: ClassId, into: Place, item: Item) {
        match item {
            Item::Object(receiver)
                if matches!(self.kind(receiver), Kind::Instance(_) | Kind::Class(_)) =>
            {
                let view = self.pair(
                    (self.classes[class.index()].object, receiver),
                    Kind::Super { class, receiver },
                );
                self.network.add(view, into);
            }
            _ => self.network.flow(UNKNOWN, into),
        }
    }

    /// A method that unknown code calls, or that nothing calls, still gets an instance of its class or
    /// of a subclass. This gives it those, so that the calls in it have known callees.
    pub fn seed_receivers(&mut self) {
        let is_called: Vec<_> = self.closures.iter().map(|closure| closure.is_called).collect();
        for id in (0..self.classes.len()).map(ClassId::new) {
            let class = &self.classes[id.index()];
            let is_leaf = class.relatives.subclasses.is_empty();
            let (is_unmade, object) = (class.instances.is_empty(), class.object);
            let needs_all = self.objects[object.index()].is_escaped || (is_unmade && is_leaf);
            let mut seen = FxHashSet::default();
            for ancestor in self.ancestors(id).to_vec() {
                for (_, place) in
                    self.members(ancestor).into_iter().filter(|member| seen.insert(member.0))
                {
                    for (closure, takes_class) in self.methods_in(place) {
                        if needs_all
                            || !is_called.get(closure.index()).is_some_and(|&called| called)
                        {
                            self.seed(closure, id, takes_class, ancestor == id);
                        }
                    }
                }
            }
        }
    }

    /// The functions in `place` that get a receiver, each with whether that is the class.
    fn methods_in(&mut self, place: Place) -> Vec<(ClosureId, bool)> {
        let mut found = Vec::new();
        for member in self.network.objects(place).to_vec() {
            let (functions, takes_class) = match self.kind(member) {
                Kind::Wrapper(Wrapper::StaticMethod) => continue,
                Kind::Wrapper(wrapper) => {
                    let inner = self.slot(member, Key::AnyItem);
                    (self.network.objects(self.place(inner)), wrapper == Wrapper::ClassMethod)
                }
                _ => (std::slice::from_ref(&member), false),
            };
            for &function in functions {
                if let Kind::Function(closure) = self.kind(function) {
                    found.push((closure, takes_class));
                }
            }
        }
        found
    }

    fn seed(&mut self, closure: ClosureId, id: ClassId, takes_class: bool, takes_all: bool) {
        if self.classes[id.index()].instances.is_empty() {
            self.instance(id, None);
        }
        let class = &self.classes[id.index()];
        let receivers = match (takes_class, takes_all) {
            (true, _) => vec![class.object],
            (false, true) => class.instances.clone(),
            (false, false) => class.instances[..1].to_vec(),
        };
        let frame = self.shared_frame(closure);
        receivers.into_iter().for_each(|receiver| self.pass_receiver(frame, receiver));
    }
}
