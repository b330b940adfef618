//! What the declarations of a file say, as the checks of its rules need it.

use rustc_hash::FxHashMap;
use semflow_framework::signature::{ConstructorId, Signature, SortId};
use semflow_framework::{Diagnostic, Span};

use super::unknown;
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
        let what = if name.text.starts_with(char::is_uppercase) { "constructor" } else { "exit" };
        let known = self.signature.constructors().map(|(_, constructor)| constructor.name.as_str());
        self.signature.find_constructor(name.text).ok_or_else(|| unknown(what, name, known))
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
