//! The state of linking, and the loop that settles it.
//!
//! The scan of a frame adds flows between places, and *rules* that watch a place. When an object gets
//! there, its rule adds more: a call connects arguments to parameters, a read connects a field to
//! its result. Some steps must know that nothing more will come, as when a name that no one binds is
//! taken for a builtin. They are *postponed* until the rest has settled, and stay sound if it has not.

use rustc_hash::FxHashMap;

use super::access::{Access, AccessId};
use super::calls::{CallId, FlowCall};
use super::classes::{Class, ClassId, Lookup};
use super::flows::Cause;
use super::frames::{self, Closure, ClosureId, Frame};
use super::hooks::{Hook, HookId};
use super::keys::{Key, Keys, Name};
use super::library::Library;
use super::modules::Modules;
use super::network::{Event, Item, Network, Place, UNKNOWN};
use super::objects::{Kind, Object, Slot};
use super::project::{Surroundings, World};
use super::scan::Scan;
use crate::cfg::{Cfg, Temp};
use crate::conventions::{Conventions, Special};
use crate::links::{Entering, FieldId, FileId, FrameId, Linked, ObjectId};
use crate::models::Wrapper;
use crate::names::FunctionId;
use crate::signature::Signature;

/// What to do with each item that gets to a place.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// It is the callee of a call.
    Callee(CallId),
    /// It is a method of `receiver` that a call runs without naming it.
    Method {
        call: CallId,
        receiver: ObjectId,
        manner: Entering,
    },
    /// It is the object of an access, or its key.
    Object(AccessId),
    Key(AccessId),
    /// An access to `receiver` finds it in a class.
    Found {
        access: AccessId,
        receiver: ObjectId,
    },
    /// Likewise, inside a wrapper.
    Wrapped {
        access: AccessId,
        receiver: ObjectId,
        wrapper: Wrapper,
    },
    /// An operation calls its methods.
    Hooked(HookId),
    /// It is an attribute of a class, a method that is called unseen, or a base.
    Member(ClassId),
    Implicit(ClassId),
    Base(ClassId),
    /// It is raised, with this call to make an instance.
    Raised(CallId),
    /// It is a class, whose instances go to this place.
    Caught(Place),
    /// It is the receiver of a view that starts after `class`.
    Super {
        class: ClassId,
        into: Place,
    },
    /// It is the class of such a view.
    SuperClass {
        receiver: Place,
        into: Place,
    },
    /// It gets the governors in this place.
    Governed(Place),
    /// It is a governor, or a fallback, of this record.
    Governor(ObjectId),
    Fallback(ObjectId),
    /// It is a fallback in which this field is looked up.
    Inherits(FieldId),
    /// A field may get it from a fallback.
    Inherited {
        field: FieldId,
        is_hidden: bool,
    },
    /// It names the module that a call imports.
    Imported {
        call: CallId,
        name: Place,
    },
    /// If it is the name of a function that never returns, it goes to this place.
    Halting(Place),
}

pub(super) enum Postponed {
    /// A read of `field` may find what the field `source` of a fallback holds.
    Inherit { field: FieldId, source: FieldId },
    /// A read of the variable `field` may find the builtin `name`.
    Builtin { field: FieldId, name: Name },
    /// A read of `field` calls a hook if the field is missing.
    Missing { field: FieldId, hook: HookId },
}

pub(super) struct Linker<'a> {
    pub graphs: &'a [Vec<Cfg<'a>>],
    pub signature: &'a Signature,
    pub conventions: &'static Conventions,
    pub surroundings: &'a Surroundings,
    pub network: Network<'a, Rule>,
    pub keys: Keys<'a>,

    /// By file: the frame of its top level.
    pub firsts: Vec<FrameId>,
    pub frames: Vec<Frame>,
    /// These three are by plain frame.
    pub functions: Vec<Linked>,
    pub sizes: Vec<usize>,
    pub makers: Vec<Option<bool>>,
    /// How many more effects may be copied.
    pub fuel: usize,
    pub closures: Vec<Closure>,
    pub closures_by_maker: FxHashMap<(FrameId, FunctionId), ClosureId>,

    pub objects: Vec<Object<'a>>,
    pub pairs: FxHashMap<(ObjectId, ObjectId), ObjectId>,
    pub slots: Vec<Slot>,
    pub slots_by_key: FxHashMap<(ObjectId, Key), FieldId>,
    /// By governor.
    pub governed: FxHashMap<ObjectId, Vec<ObjectId>>,
    pub classes: Vec<Class>,
    pub lookups: FxHashMap<(ClassId, Option<ClassId>, Name), Lookup>,
    pub modules: Modules,
    pub library: Library<'a>,

    pub calls: Vec<FlowCall<'a>>,
    pub accesses: Vec<Access<'a>>,
    pub hooks: Vec<Hook<'a>>,
    /// By record: the hooks to call if it gets a governor.
    pub waiting_hooks: FxHashMap<ObjectId, Vec<HookId>>,

    /// The effect on whose behalf the linker now works, and the stores that such effects have led to.
    pub cause: Cause,
    pub unseen_stores: Vec<((FrameId, Temp), FieldId)>,

    /// The work that is due.
    scanned: usize,
    pub escaping: Vec<ObjectId>,
    pub postponed: Vec<Postponed>,
    pub unsealed: Vec<ClassId>,
}

impl<'a> Linker<'a> {
    pub fn new(graphs: &'a [Vec<Cfg<'a>>], surroundings: &'a Surroundings) -> Self {
        let program = graphs[0][0].program();
        let (conventions, mut network) = (program.conventions(), Network::new());
        let mut primitives = program.signature().primitives().iter();
        let constructor = primitives.find_map(|primitive| primitive.constructor.as_deref());
        let mut keys = Keys::new(conventions.special, constructor);
        let (mut frames, mut firsts) = (vec![], vec![]);
        for (file, functions) in graphs.iter().enumerate() {
            let (program, first) = (functions[0].program(), frames.len());
            let variables = network.add_places(program.names().variable_count());
            firsts.push(FrameId::new(first));
            frames.extend(functions.iter().map(|cfg| {
                let parent =
                    cfg.function().parent.map(|parent| FrameId::new(first + parent.index()));
                let function = (FileId::new(file), cfg.function_id());
                Frame::new(function, parent, variables, network.add_place())
            }));
            // A hook is looked for only if the project has its name.
            let is_special = |name: &&str| (conventions.special)(name) != Special::No;
            program.tree().symbols().filter(is_special).for_each(|name| _ = keys.name(name));
        }
        let sizes = frames::sizes(graphs);
        Linker {
            graphs,
            signature: program.signature(),
            conventions,
            surroundings,
            network,
            keys,
            functions: vec![Linked::default(); frames.len()],
            makers: vec![None; frames.len()],
            fuel: frames::copied_effects(firsts.iter().map(|main| sizes[main.index()]).sum()),
            sizes,
            firsts,
            frames,
            closures: Vec::new(),
            closures_by_maker: FxHashMap::default(),
            objects: Vec::new(),
            pairs: FxHashMap::default(),
            slots: Vec::new(),
            slots_by_key: FxHashMap::default(),
            governed: FxHashMap::default(),
            classes: Vec::new(),
            lookups: FxHashMap::default(),
            modules: Modules::default(),
            library: Library::default(),
            calls: Vec::new(),
            accesses: Vec::new(),
            hooks: Vec::new(),
            waiting_hooks: FxHashMap::default(),
            cause: None,
            unseen_stores: Vec::new(),
            scanned: 0,
            escaping: Vec::new(),
            postponed: Vec::new(),
            unsealed: Vec::new(),
        }
    }

    /// Links the project. The world comes in last, so that it decides only what is complete.
    pub fn run(&mut self) {
        self.add_modules();
        self.settle();
        if !self.skips_modules() {
            self.seed_receivers();
            self.settle();
            self.find_namesakes();
        }
        match self.surroundings.world {
            World::Open => self.open_all(),
            World::Closed => self.open_to_unread(),
        }
        self.settle();
        self.call_the_uncalled();
        for call in 0..self.calls.len() {
            // What holds nothing is called by no run, or by one that we have failed to follow.
            if self.calls[call].is_direct() && self.network.is_empty(self.calls[call].callee) {
                self.calls[call]
                    .arguments
                    .clone()
                    .iter()
                    .for_each(|arg| self.network.leak(arg.source));
                self.network.flow(UNKNOWN, self.calls[call].results);
            }
        }
        self.settle();
    }

    pub fn is_closed(&self) -> bool {
        self.surroundings.world == World::Closed
    }

    pub fn skips_modules(&self) -> bool {
        self.surroundings.skips_modules && !self.is_closed()
    }

    fn settle(&mut self) {
        let mut rounds = 0;
        loop {
            self.drain();
            if !self.postponed.is_empty() {
                for step in std::mem::take(&mut self.postponed) {
                    match step {
                        Postponed::Inherit { field, source } => {
                            self.settle_inheritance(field, source)
                        }
                        Postponed::Builtin { field, name } => self.settle_builtin(field, name),
                        Postponed::Missing { field, hook } => self.settle_missing(field, hook),
                    }
                }
            } else if !self.unsealed.is_empty() {
                rounds += 1;
                self.seal_classes(rounds);
            } else {
                return;
            }
        }
    }

    fn drain(&mut self) {
        loop {
            if self.scanned < self.frames.len() {
                self.scanned += 1;
                Scan::frame(self, FrameId::new(self.scanned - 1));
            } else if let Some(object) = self.escaping.pop() {
                self.spread_escape(object);
            } else {
                match self.network.next() {
                    Some(Event::Seen(rule, item)) => self.apply(rule, item),
                    Some(Event::Leaked(object)) => self.escape(object),
                    Some(Event::Spilt(object)) => {
                        self.objects[object.index()].is_lost = true;
                        self.escape(object);
                    }
                    None => return,
                }
            }
        }
    }

    pub fn apply(&mut self, rule: Rule, item: Item) {
        if let Item::Object(object) = item
            && let Kind::Class(class) = self.kind(object)
            && !matches!(rule, Rule::Member(_))
            && let class @ Class { order: None, .. } = &mut self.classes[class.index()]
        {
            return class.waiting.push(rule);
        }
        let cause = match rule {
            Rule::Callee(call) | Rule::Method { call, .. } | Rule::Raised(call) => {
                self.calls[call.index()].cause
            }
            Rule::Object(access) | Rule::Found { access, .. } | Rule::Wrapped { access, .. } => {
                self.accesses[access.index()].cause
            }
            _ => None,
        };
        let outer = std::mem::replace(&mut self.cause, cause);
        match rule {
            Rule::Callee(call) => self.see_callee(call, item),
            Rule::Method { call, receiver, manner } => {
                self.see_method(call, receiver, manner, item)
            }
            Rule::Object(access) => self.see_object(access, item),
            Rule::Key(access) => self.see_key(access),
            Rule::Found { access, receiver } => self.see_found(access, receiver, item),
            Rule::Wrapped { access, receiver, wrapper } => {
                self.see_wrapped(access, receiver, wrapper, item)
            }
            Rule::Hooked(hook) => self.see_hooked(hook, item),
            Rule::Member(class) => self.see_member(class, item),
            Rule::Implicit(class) => self.see_implicit(class, item),
            Rule::Base(class) => self.see_base(class, item),
            Rule::Raised(call) => self.see_raised(call, item),
            Rule::Caught(into) => self.see_caught(into, item),
            Rule::Super { class, into } => self.see_super(class, into, item),
            Rule::SuperClass { receiver, into } => self.see_super_class(receiver, into, item),
            Rule::Governed(governors) => self.govern(item, governors),
            Rule::Governor(record) => self.see_governor(record, item),
            Rule::Fallback(record) => self.see_fallback(record, item),
            Rule::Inherits(field) => self.inherit_from(field, item),
            Rule::Inherited { field, is_hidden } => self.see_inherited(field, is_hidden),
            Rule::Imported { call, name } => self.see_imported(call, name),
            Rule::Halting(into) => self.see_halting(into, item),
        }
        self.cause = outer;
    }

    /// A function that nothing calls still gets facts, and they must hold for any arguments. Those
    /// that no call leads to at all go first, as they may account for the others.
    fn call_the_uncalled(&mut self) {
        let mut callees = vec![Vec::new(); self.frames.len()];
        let mut has_caller = vec![false; self.functions.len()];
        for call in &self.calls {
            for entered in call.entered.iter().filter(|_| !call.is_seed()) {
                callees[call.frame.index()].push(entered.target.frame);
                has_caller[self.original(entered.target.frame).index()] = true;
            }
        }
        let mut is_reached = vec![false; self.frames.len()];
        let mut is_called = vec![false; self.functions.len()];
        let is_root = |frame: &Frame| frame.parent.is_none() || frame.is_called_unseen;
        let frames = (0..self.frames.len()).map(FrameId::new);
        let mut waiting: Vec<_> = frames.filter(|id| is_root(&self.frames[id.index()])).collect();
        for is_last in [false, true] {
            while let Some(frame) = waiting.pop() {
                if !std::mem::replace(&mut is_reached[frame.index()], true) {
                    is_called[self.original(frame).index()] = true;
                    waiting.extend(&callees[frame.index()]);
                }
            }
            let is_due = |&plain: &usize| !is_called[plain] && (is_last || !has_caller[plain]);
            waiting.extend((0..self.functions.len()).filter(is_due).map(FrameId::new));
            waiting.iter().for_each(|&frame| self.pass_anything(frame, 0));
        }
        self.settle();
    }
}
