//! The ways in which values move that no effect shows: through libraries, hooks and whole objects.
//!
//! ```text
//! parts = [];  parts.append(name);  run(" ".join(parts))
//! ```
//!
//! No effect stores `name` in the list or reads it there. That is no matter to a domain such as
//! constants, whose unknown value covers all others. But one that follows input must find it in the
//! argument of `run`. These tables are made only for the closed world.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{FieldId, FileId, FrameId, ObjectId, value_of, values_of};
use crate::cfg::Temp;
use crate::names::FunctionId;

/// Where an effect has more objects or callees than this, and unknown ones too, linking has mixed up
/// what runs keep apart. Values that only those would bring are dropped.
pub(crate) const MOST_ALIKE: usize = 6;

/// What an object is.
pub(crate) enum Held {
    Record,
    Instance,
    Function(FileId, FunctionId),
    Library(Arc<str>),
    Other,
}

/// Those of one frame. The lists are sorted.
#[derive(Default)]
pub(crate) struct Flows {
    /// Which temporaries may hold which objects.
    pub held: Vec<(Temp, ObjectId)>,
    pub indirect: Vec<(Temp, Indirect)>,
    /// The rest parameters whose records only calls fill, by position. All calls share such a record,
    /// but the parameter's value says whether this one has put anything notable there.
    pub rests: Vec<(usize, ObjectId)>,
}

impl Flows {
    pub fn held(&self, temp: Temp) -> impl Iterator<Item = ObjectId> {
        values_of(&self.held, temp)
    }

    pub fn indirect(&self, result: Temp) -> Option<&Indirect> {
        value_of(&self.indirect, result)
    }
}

/// What one effect does by a model, a hook or the binding of its arguments.
#[derive(Default)]
pub(crate) struct Indirect {
    pub reads: SmallVec<[FieldId; 2]>,
    pub writes: SmallVec<[FieldId; 2]>,
    /// Each with whether it gets a receiver.
    pub callees: SmallVec<[(FrameId, bool); 2]>,
    pub modelled: Modelled,
}

/// What models say of a call.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Modelled {
    /// As bits, by position: the operands that only select an item.
    pub keys: u8,
    /// Whether a model says what the result is made of, and whether it may be anything else.
    pub gives_part: bool,
    pub gives_unknown: bool,
    /// Whether an argument may get to the result, or into a field, other than through a known callee.
    pub passes_on: bool,
    /// Whether the arguments go to the code that has started the current coroutine.
    pub yields: bool,
}
