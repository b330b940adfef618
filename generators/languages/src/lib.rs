//! The languages that come with semflow.
//!
//! Each has a folder with its semantics (`NAME.sem`), the code that `cargo xtask regen` generates
//! from that, and whatever the `.sem` file leaves to Rust: a parser, odd names, some primitives.

#[cfg(feature = "tree-sitter")]
pub mod concrete;
mod imp;
#[cfg(feature = "lua")]
mod lua;
mod mitscript;
mod parsing;
#[cfg(feature = "python")]
mod python;
#[cfg(all(test, any(feature = "lua", feature = "python")))]
mod test_layout;
mod tiger;

pub use imp::imp;
#[cfg(feature = "lua")]
pub use lua::lua;
pub use mitscript::mitscript;
#[cfg(feature = "python")]
pub use python::python;
use semflow_derive::Language;
pub use tiger::tiger;

/// Every language that this build has.
pub fn all() -> Vec<Language> {
    vec![
        imp(),
        mitscript(),
        tiger(),
        #[cfg(feature = "lua")]
        lua(),
        #[cfg(feature = "python")]
        python(),
    ]
}
