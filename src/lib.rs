//! Static analysis on control-flow graphs that are derived from small-step semantics.
//!
//! | To | Start at |
//! | --- | --- |
//! | write a pass | [`pass::Pass`], [`pass::Report`], [`Diagnostic`] |
//! | read a function | [`cfg::Cfg`], [`cfg::Effect`], [`calls::Call`] |
//! | follow values | [`solver::ValueDomain`], [`solver::Store`], [`solver::for_each_effect`], [`calls::Project`] |
//! | follow paths | [`solver::Analysis`], [`lattice::Lattice`] |
//! | run it with our options and reports | [`Analyze`] |
//! | get graphs | [`languages`], [`Language::load`], [`Graphs`], [`cfg::Cfg`] |
//! | add a language | [`Language`], [`tree::TreeBuilder`], [`names::Scopes`], [`Emitter`] |
//! | run programs, and hold graphs against runs | [`run::Run`], [`verify::Verifier`] |
//!
//! ```
//! use semflow::pass::{Claim, Pass, Report};
//! use semflow::{Graphs, Source, languages, names::FunctionId, passes::ConstProp};
//!
//! let language = languages::mitscript();
//! let program = language.load(Source::new("a.ms", "x = 6 * 7; print(x);"))?;
//! let cfg = Graphs::default().build(&language, &program, FunctionId::MAIN)?;
//! let mut report = Report::default();
//! ConstProp.run(&cfg, &mut report)?;
//! assert!(report.facts.iter().any(|fact| fact.claim == Claim::Constant(42.into())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cli;
mod graphs;
mod outline;
mod report;
pub mod verify;

pub use cli::Analyze;
pub use graphs::{GraphKind, Graphs};
pub use semflow_analyses as passes;
pub use semflow_derive::{
    Emitter, Errors, Language, Mode, Parse, PatternEdge, PatternGraph, Resolve, Semantics, Stage,
    run,
};
// Only generated code calls this.
#[doc(hidden)]
pub use semflow_framework::builder;
pub use semflow_framework::{
    Constant, Decode, Diagnostic, Fold, Label, Position, Program, Source, Span, abstraction, calls,
    cfg, comments, conventions, lattice, limits, models, names, pass, signature, solver, tree,
};
pub use semflow_languages as languages;

/// Compiles the code of the tutorial.
#[cfg(doctest)]
#[doc = include_str!("../docs/writing-a-pass.md")]
struct WritingAPass;
