//! What each effect does to objects and whom it calls, for the analysis of values.
//!
//! ```text
//! make = fun(size) { return {size: size;}; };
//! small = make(1);
//! large = make(5);
//! ```
//!
//! A *frame* stands for some of the runs of one function. Most functions have one, their *plain*
//! frame. A function that returns what it makes gets another for each further call, so `make` has two,
//! and each makes an *object* of its own. A *field* is one key of one object.

use smallvec::SmallVec;

use super::{Endings, FileId, Flows, Held, value_of, values_of};
use crate::cfg::Temp;
use crate::id::define_id;
use crate::names::{FunctionId, VariableId};

define_id! {
    /// Names a [`Frame`]. The plain ones come first, by file and by function.
    FrameId
}
define_id! {
    /// Names all the objects that one effect makes in one frame.
    ObjectId
}
define_id! {
    /// Names a [`Field`].
    FieldId
}

pub(crate) type Fields = SmallVec<[FieldId; 4]>;

#[derive(Default)]
pub(crate) struct Frames {
    pub frames: Vec<Frame>,
    /// By file: the frame of its top level.
    pub firsts: Vec<FrameId>,
    /// By plain frame: all frames of its function, itself first.
    pub copies: Vec<SmallVec<[FrameId; 4]>>,
    pub fields: Vec<Field>,
    /// By object. It is empty unless the frames have their [`Flows`].
    pub objects: Vec<Held>,
}

impl Frames {
    #[inline]
    pub fn plain(&self, file: FileId, function: FunctionId) -> FrameId {
        FrameId::new(self.firsts[file.index()].index() + function.index())
    }

    #[inline]
    pub fn frame(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }

    #[inline]
    pub fn field(&self, id: FieldId) -> &Field {
        &self.fields[id.index()]
    }

    /// The frame whose variables `frame` means by those of `owner`.
    #[inline]
    pub fn around(&self, mut frame: FrameId, owner: FunctionId) -> FrameId {
        while frame.index() >= self.copies.len() {
            match self.frame(frame) {
                found if found.function == owner => return frame,
                Frame { parent: Some(parent), .. } => frame = *parent,
                _ => break,
            }
        }
        self.plain(self.frame(frame).file, owner)
    }
}

pub(crate) struct Frame {
    pub file: FileId,
    pub function: FunctionId,
    /// The frame that makes the function.
    pub parent: Option<FrameId>,
    /// Whether it can be called with arguments that no [`Target`] shows.
    pub has_unseen_callers: bool,
    /// The frames that it makes which have, sorted.
    pub unseen_children: Vec<(FunctionId, FrameId)>,
    /// Whether other code may run on while unknown code holds it suspended.
    pub may_be_suspended: bool,
    /// How many calls are known to lead to it.
    pub times_called: u32,
    /// Sorted by the result of the effect.
    pub uses: Vec<(Temp, Use)>,
    /// The effects that may run the top levels of other files, sorted, each with one of those.
    pub imports: Vec<(Temp, Option<FrameId>)>,
    /// The fields of a module or a class that its external variables are. It writes the first.
    pub externals: Vec<(VariableId, Reading)>,
    /// Which temporaries may hold which of the objects that it makes, sorted.
    pub holdings: Vec<(Temp, ObjectId)>,
    /// The [private](Keeping::Private) fields that it and its callees may write, unless they are too many.
    pub written: Option<Vec<FieldId>>,
    pub flows: Flows,
}

impl Frame {
    #[inline]
    pub fn use_at(&self, result: Temp) -> Option<&Use> {
        value_of(&self.uses, result)
    }

    /// If the effect with this result imports: the top level that it runs, if that is known.
    pub fn import_at(&self, result: Temp) -> Option<Option<FrameId>> {
        value_of(&self.imports, result).copied()
    }

    pub fn external(&self, variable: VariableId) -> Option<&Reading> {
        value_of(&self.externals, variable)
    }

    pub fn may_hold(&self, temp: Temp) -> impl Iterator<Item = ObjectId> {
        values_of(&self.holdings, temp)
    }
}

/// An effect that has none does only what is unknown.
pub(crate) enum Use {
    Call(Calling),
    Make(Box<Making>),
    Get(Reading),
    /// It stores its last operand.
    Set(Writing),
}

pub(crate) struct Calling {
    pub targets: SmallVec<[Target; 1]>,
    pub endings: Endings,
    /// Whether anything uses its result.
    pub is_used: bool,
}

/// One of the callees of a call.
pub(crate) struct Target {
    pub frame: FrameId,
    /// Without one, the arguments go to the parameters in order.
    pub binding: Option<Box<Binding>>,
    pub manner: Entering,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entering {
    /// The call gives what the callee gives.
    Plain,
    /// The call gives the instance that the callee fills.
    Constructing,
    /// The call gives a generator, and the callee runs later.
    Deferred,
}

#[derive(Default)]
pub(crate) struct Binding {
    /// By parameter.
    pub passed: Vec<Passed>,
    /// The arguments that a rest parameter gathers, by position, each with its field.
    pub gathered: Vec<(usize, FieldId)>,
    /// The parameters that a spread argument may fill, each with its position, and with the fields of
    /// it that they may get if those are known.
    pub drawn: Vec<(usize, usize, Fields)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Passed {
    /// The argument at this position.
    Argument(usize),
    /// The default that this field of the function holds.
    Default(FieldId),
    /// The object that the callee was taken from.
    Receiver,
    /// Something made of the arguments.
    Other,
}

/// The making of a record, or of a function with defaults.
pub(crate) struct Making {
    pub object: ObjectId,
    /// Its operands by position, each with its field.
    pub stores: Vec<(usize, FieldId)>,
    /// The fields of the object whose latest value is worth knowing.
    pub followed: Vec<FieldId>,
    /// The field that stands for all its items.
    pub whole: Option<FieldId>,
    /// Whether no two stores can hit one key, so that each field starts with one known value.
    pub is_exact: bool,
    /// Whether it is told from the effects when another function can first reach the object.
    pub starts_fresh: bool,
    /// Whether a field that it leaves out reads as nil.
    pub is_lenient: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Reading {
    pub fields: Fields,
    /// Whether it may give something else too.
    pub is_open: bool,
    /// Whether its key is always the same.
    pub is_keyed: bool,
    /// Whether a missing field reads as nil.
    pub is_lenient: bool,
}

pub(crate) struct Writing {
    pub fields: Fields,
    /// Where the key is not known: the followed fields that it may hit.
    pub blurred: Vec<FieldId>,
    /// Whether the object may be one that none of the fields belongs to.
    pub is_open: bool,
    pub is_keyed: bool,
}

pub(crate) struct Field {
    pub object: ObjectId,
    /// The field whose values may be found here too, as they were stored under unknown keys.
    pub mixed_with: Option<FieldId>,
    /// The field that stands for all items of the object, if something reads that.
    pub part_of: Option<FieldId>,
    /// Whether it can get values that no effect shows.
    pub is_open: bool,
    /// Whether anything reads what is stored in it.
    pub is_read: bool,
    /// Whether every such object has it from the start, and keeps it.
    pub is_initial: bool,
    /// Whether a run has just one such object.
    pub is_single: bool,
    /// Whether its latest value is worth knowing.
    pub is_followed: bool,
    pub keeping: Keeping,
}

/// How long the latest value of a field stays known, once other functions can reach its object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    Not,
    /// Until unknown code runs.
    Exposed,
    /// Until a known function writes it.
    Private,
}
