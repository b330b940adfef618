//! The languages that come with semflow.
//!
//! Each has a folder with its semantics (`NAME.sem`), its parser, its name resolution, its
//! primitives, and the code that `cargo xtask regen` generates from the semantics.

mod imp;
mod mitscript;
mod parsing;
mod tiger;

pub use imp::imp;
pub use mitscript::mitscript;
use semflow_derive::Language;
pub use tiger::tiger;

/// Every language that this build has.
pub fn all() -> Vec<Language> {
    vec![imp(), mitscript(), tiger()]
}
