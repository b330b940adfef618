//! Functions as objects, and the frames in which they run.

use smallvec::SmallVec;

use super::classes::ClassId;
use super::keys::Key;
use super::linker::Linker;
use super::network::{NIL, PLAIN, Place, Source, UNKNOWN};
use super::objects::{Kind, Shape};
use crate::Constant;
use crate::cfg::{Action, Cfg, Operand, Temp};
use crate::id::define_id;
use crate::links::{FieldId, FileId, FrameId, Making, ObjectId};
use crate::names::{FunctionId, Initial, Passing, VariableId};
use crate::signature::Operator;

/// A function with more effects than this, those of the functions in it included, is not copied.
const LARGEST_COPIED: usize = 400;

/// Copies that are made for calls in copies go this deep.
const DEEPEST_COPY: u8 = 3;

/// The most effects in all copies, in a project that has `effects`.
pub(super) fn copied_effects(effects: usize) -> usize {
    20_000 + effects / 2
}

define_id! {
    /// Names a [`Closure`].
    ClosureId
}

/// A function, as one frame makes it.
pub(super) struct Closure {
    pub object: ObjectId,
    pub function: FunctionId,
    pub maker: FrameId,
    /// The frame that its first call and unknown code enter, and any call that gets no copy.
    shared: Option<FrameId>,
    pub is_called: bool,
}

pub(super) struct Frame {
    pub file: FileId,
    pub function: FunctionId,
    pub parent: Option<FrameId>,
    /// The place of the first variable: of the file in a plain frame, and of the function in a copy.
    pub variables: Place,
    /// What a call gives.
    pub results: Place,
    pub depth: u8,
    pub escapes: bool,
    pub has_unseen_callers: bool,
    /// Whether its parameters are taken to be anything.
    pub is_called_unseen: bool,
    /// The class whose body it is.
    pub class: Option<ClassId>,
    /// The instance that it is a constructor of.
    pub fills: Option<ObjectId>,
    pub generator: Option<ObjectId>,
    pub handed: Option<Place>,
    /// The records of its rest parameters.
    pub rests: [Option<ObjectId>; 2],
    pub found: Found,
}

/// What the scan of a frame finds for the analysis of values.
#[derive(Default)]
pub(super) struct Found {
    pub makings: Vec<(Temp, Making)>,
    pub imports: Vec<(Temp, Option<FrameId>)>,
    /// Each external variable with its fields, and whether the frame writes it.
    pub externals: Vec<(VariableId, SmallVec<[FieldId; 2]>, bool)>,
    /// The places of its temporaries, sorted, if it makes records or the world is closed.
    pub places: Vec<(Temp, Place)>,
    /// The temporaries that several copies of an effect set.
    pub repeated: Vec<Temp>,
}

impl Frame {
    pub fn new(
        (file, function): (FileId, FunctionId),
        parent: Option<FrameId>,
        variables: Place,
        results: Place,
    ) -> Self {
        Frame {
            file,
            function,
            parent,
            variables,
            results,
            depth: 0,
            escapes: false,
            has_unseen_callers: false,
            is_called_unseen: false,
            class: None,
            fills: None,
            generator: None,
            handed: None,
            rests: [None; 2],
            found: Found::default(),
        }
    }
}

impl<'a> Linker<'a> {
    pub fn cfg(&self, frame: FrameId) -> &'a Cfg<'a> {
        let frame = &self.frames[frame.index()];
        &self.graphs[frame.file.index()][frame.function.index()]
    }

    pub fn plain(&self, file: FileId, function: FunctionId) -> FrameId {
        FrameId::new(self.firsts[file.index()].index() + function.index())
    }

    pub fn is_plain(&self, frame: FrameId) -> bool {
        frame.index() < self.functions.len()
    }

    /// The plain frame of the function of `frame`.
    pub fn original(&self, frame: FrameId) -> FrameId {
        let frame = &self.frames[frame.index()];
        self.plain(frame.file, frame.function)
    }

    /// The frame whose variables `frame` means by those of `owner`.
    #[inline]
    pub fn around(&self, mut frame: FrameId, owner: FunctionId) -> FrameId {
        while !self.is_plain(frame) {
            match &self.frames[frame.index()] {
                found if found.function == owner => return frame,
                Frame { parent: Some(parent), .. } => frame = *parent,
                _ => break,
            }
        }
        self.plain(self.frames[frame.index()].file, owner)
    }

    #[inline]
    pub fn variable(&self, frame: FrameId, variable: VariableId) -> Place {
        if self.is_plain(frame) {
            return Place::new(self.frames[frame.index()].variables.index() + variable.index());
        }
        let names = self.cfg(frame).program().names();
        let owner = names.variable(variable).owner;
        let frame = self.around(frame, owner);
        let position = match self.is_plain(frame) {
            true => variable.index(),
            false => names.function(owner).variables.partition_point(|&other| other < variable),
        };
        Place::new(self.frames[frame.index()].variables.index() + position)
    }

    /// Gives the variables of `frame` what they hold at first.
    pub fn fill_variables(&mut self, frame: FrameId) {
        let (cfg, file) = (self.cfg(frame), self.frames[frame.index()].file);
        for &id in &cfg.function().variables {
            let (variable, place) = (cfg.program().names().variable(id), self.variable(frame, id));
            if variable.is_exposed {
                self.network.leak(place);
            }
            match variable.initial {
                Initial::Unset | Initial::Parameter => {}
                Initial::Default(Constant::Nil) => self.network.flow(NIL, place),
                Initial::Default(_) => self.network.flow(PLAIN, place),
                Initial::Builtin(_) => self.network.flow(UNKNOWN, place),
                Initial::Function(function) => {
                    let plain = self.plain(file, function);
                    self.functions[plain.index()].is_hoisted = true;
                    let closure = self.closure(frame, function);
                    self.network.add(self.closures[closure.index()].object, place);
                }
                Initial::External => {
                    self.network.flow(UNKNOWN, place);
                    self.network.leak(place);
                }
            }
        }
    }

    /// `function`, as the code of `frame` sees it.
    pub fn closure(&mut self, frame: FrameId, function: FunctionId) -> ClosureId {
        let parent = self.cfg(frame).program().names().function(function).parent;
        let maker = self.around(frame, parent.unwrap_or(FunctionId::MAIN));
        let next = ClosureId::new(self.closures.len());
        let closure = *self.closures_by_maker.entry((maker, function)).or_insert(next);
        if closure == next {
            let object = self.add_object(Kind::Function(closure));
            let file = self.frames[frame.index()].file;
            let shared = self.is_plain(maker).then(|| self.plain(file, function));
            self.closures.push(Closure { object, function, maker, shared, is_called: false });
        }
        closure
    }

    pub fn shared_frame(&mut self, closure: ClosureId) -> FrameId {
        let Closure { shared, maker, .. } = self.closures[closure.index()];
        let frame = shared.unwrap_or_else(|| self.copy(closure, self.frames[maker.index()].depth));
        self.closures[closure.index()].shared = Some(frame);
        frame
    }

    /// The frame that a new call in `caller` enters. It is a copy if that tells objects apart: if the
    /// function returns what it makes, or the call `has_reason` of its own.
    pub fn frame_for(&mut self, closure: ClosureId, caller: FrameId, has_reason: bool) -> FrameId {
        let Closure { function, maker, object, .. } = self.closures[closure.index()];
        let was_called = std::mem::replace(&mut self.closures[closure.index()].is_called, true);
        let depth = self.frames[caller.index()].depth.max(self.frames[maker.index()].depth) + 1;
        let plain = self.plain(self.frames[maker.index()].file, function);
        let size = self.sizes[plain.index()];
        if (was_called || self.objects[object.index()].is_escaped)
            && depth <= DEEPEST_COPY
            && size <= LARGEST_COPIED.min(self.fuel)
            && (has_reason || self.is_maker(plain))
        {
            self.fuel -= size;
            return self.copy(closure, depth);
        }
        self.shared_frame(closure)
    }

    fn is_maker(&mut self, plain: FrameId) -> bool {
        let cfg = self.cfg(plain);
        *self.makers[plain.index()].get_or_insert_with(|| returns_what_it_makes(cfg))
    }

    fn copy(&mut self, closure: ClosureId, depth: u8) -> FrameId {
        let Closure { function, maker, .. } = self.closures[closure.index()];
        let file = self.frames[maker.index()].file;
        let count = self.cfg(self.plain(file, function)).function().variables.len();
        let (variables, results) = (self.network.add_places(count), self.network.add_place());
        let frame = Frame::new((file, function), Some(maker), variables, results);
        self.frames.push(Frame { depth, ..frame });
        FrameId::new(self.frames.len() - 1)
    }

    pub fn escape_closure(&mut self, closure: ClosureId) {
        let frame = self.call_unseen(closure, 0);
        self.frames[frame.index()].escapes = true;
        self.network.leak(self.frames[frame.index()].results);
    }

    /// Lets the parameters of `closure` hold anything, from the one at `first` on.
    pub fn call_unseen(&mut self, closure: ClosureId, first: usize) -> FrameId {
        let frame = self.shared_frame(closure);
        self.frames[frame.index()].has_unseen_callers = true;
        self.pass_anything(frame, first);
        frame
    }

    pub fn pass_anything(&mut self, frame: FrameId, first: usize) {
        let cfg = self.cfg(frame);
        if std::mem::replace(&mut self.frames[frame.index()].is_called_unseen, first == 0) {
            self.frames[frame.index()].is_called_unseen = true;
            return;
        }
        let parent = self.frames[frame.index()].parent;
        let closure =
            parent.and_then(|maker| self.closures_by_maker.get(&(maker, cfg.function_id())));
        let object = closure.map(|closure| self.closures[closure.index()].object);
        for (position, &parameter) in cfg.function().parameters.iter().enumerate() {
            let is_rest = cfg.function().passing.get(position) == Some(&Passing::Rest);
            if position >= first || is_rest {
                let place = self.variable(frame, parameter);
                self.network.flow(UNKNOWN, place);
                if let Some(default) =
                    object.and_then(|object| self.default(object, cfg, parameter))
                {
                    self.network.flow(self.place(default), place);
                }
            }
        }
    }

    /// The field of the function `object` that holds the default of `parameter`, if it has one.
    pub fn default(&self, object: ObjectId, cfg: &Cfg, parameter: VariableId) -> Option<FieldId> {
        let has_fields = !self.objects[object.index()].slots.is_empty();
        let name = has_fields.then(|| self.keys.find(cfg.program().variable_name(parameter)))??;
        self.find_slot(object, Key::Default(name))
    }

    /// The record that the rest parameter `parameter` of `frame` holds.
    pub fn rest(&mut self, frame: FrameId, parameter: VariableId, is_named: bool) -> ObjectId {
        if let Some(known) = self.frames[frame.index()].rests[usize::from(is_named)] {
            return known;
        }
        let shape = Shape { is_sequence: !is_named, is_mapping: is_named, ..Shape::default() };
        let mut primitives = self.signature.primitives().iter().map(Shape::made_by);
        let like = |made: &Shape| (made.is_sequence, made.is_mapping) == (!is_named, is_named);
        let record = self.add_object(Kind::Record(primitives.find(like).unwrap_or(shape)));
        self.frames[frame.index()].rests[usize::from(is_named)] = Some(record);
        self.network.add(record, self.variable(frame, parameter));
        record
    }

    /// The generator that a call of `frame` gives, if it is one.
    pub fn generator(&mut self, frame: FrameId) -> Option<ObjectId> {
        if self.functions[self.original(frame).index()].is_generator
            && self.frames[frame.index()].generator.is_none()
        {
            let generator = self.add_object(Kind::Record(Shape::default()));
            self.frames[frame.index()].generator = Some(generator);
            self.network.add(generator, self.frames[frame.index()].results);
        }
        self.frames[frame.index()].generator
    }

    pub fn give(&mut self, frame: FrameId, result: Source<'a>) {
        match self.generator(frame) {
            Some(generator) => {
                self.store(generator, Key::Result, result);
                // It may also leave in an exception, which is not followed.
                self.network.leak(result);
            }
            None => self.network.flow(result, self.frames[frame.index()].results),
        }
    }

    pub fn handed(&mut self, frame: FrameId) -> Place {
        *self.frames[frame.index()].handed.get_or_insert_with(|| self.network.add_place())
    }
}

/// Whether a record or a function that `cfg` makes may be its result, or be handed to the call that
/// gives its result. A wrong answer costs only precision or time.
fn returns_what_it_makes(cfg: &Cfg) -> bool {
    let (mut temps, mut variables) = (Vec::from_iter(cfg.result().temp()), Vec::new());
    let effects: Vec<_> = cfg.all_effects().collect();
    for effect in effects.into_iter().rev() {
        let means = |operator| effect.operation().is_some_and(|made| made.primitive.is(operator));
        let is_wanted = effect.result().is_some_and(|result| temps.contains(&result));
        let makes = [Operator::Record, Operator::Filled, Operator::Closure, Operator::Generator];
        let passes = match effect.action {
            _ if is_wanted && makes.into_iter().any(means) => return true,
            Action::Read { variable, .. } if is_wanted => {
                variables.push(variable);
                false
            }
            Action::Write { variable, .. } => variables.contains(&variable),
            Action::Copy { .. } | Action::Call { .. } => is_wanted,
            _ => means(Operator::Results) || (is_wanted && means(Operator::Spread)),
        };
        if passes {
            temps.extend(effect.operands().iter().filter_map(Operand::temp));
        }
    }
    false
}

/// By plain frame: the number of effects in its function and those inside it.
pub(super) fn sizes(graphs: &[Vec<Cfg>]) -> Vec<usize> {
    let of_file = |file: &Vec<Cfg>| {
        let mut sizes: Vec<_> = file.iter().map(|cfg| cfg.effect_count() + 1).collect();
        for cfg in file.iter().rev() {
            if let Some(parent) = cfg.function().parent {
                sizes[parent.index()] += sizes[cfg.function_id().index()];
            }
        }
        sizes
    };
    graphs.iter().flat_map(of_file).collect()
}
