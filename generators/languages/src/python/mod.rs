//! Python 3.8 to 3.14.

mod conventions;
mod generated;
mod names;
mod primitives;
mod silence;
mod syntax;

use semflow_derive::Language;
use semflow_framework::Source;

/// Python 3.8 to 3.14. Its programs can be analysed, but not run.
pub fn python() -> Language {
    Language::new(
        "python",
        Source::new("python.sem", include_str!("python.sem")),
        syntax::parse,
        names::resolve,
    )
    .with_earlier_semantics(include_str!("python.sem.earlier"))
    .with_extensions(&["py", "pyw"])
    .with_interpreters(&["python", "pypy"])
    .with_foreign_markers(&["pyvenv.cfg", "conda-meta"])
    .with_decoding(syntax::decode)
    .with_silencing(silence::silence)
    .with_conventions(&conventions::CONVENTIONS)
    .with_comment_marks("#", "")
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
}
