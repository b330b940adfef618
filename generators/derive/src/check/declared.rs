//! What the declarations of a file say, as the checks of its rules need it.

use rustc_hash::FxHashMap;
use semflow_framework::signature::{ConstructorId, Signature, SortId};
use semflow_framework::{Diagnostic, Span};

use crate::rules::Pattern;
use crate::sem::Word;

pub(super) struct Declared<'a> {
    pub signature: Signature,
    pub spans: Vec<Span>,
    pub sorts: FxHashMap<&'a str, SortId>,
    /// By primitive.
    pub results: Vec<Results>,
}

impl Declared<'_> {
    pub fn constructor(&self, name: Word) -> Result<ConstructorId, Diagnostic> {
        super::constructor(&self.signature, name)
    }
}

/// What a primitive can give.
#[derive(Clone, Debug)]
pub(super) enum Results {
    Any,
    /// Constants, and value constructors without their fields.
    OneOf(Vec<Pattern>),
    Code(SortId),
    Never,
}
