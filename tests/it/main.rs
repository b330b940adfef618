//! The integration tests, in one program so that they link once.

mod calls;
mod cases;
mod command_line;
mod comments;
mod derivation;
mod documentation;
mod findings;
mod floors;
mod formats;
mod graphs;
mod input;
#[cfg(feature = "lua")]
mod lua;
mod models;
mod one_file;
mod outline_runs;
mod outlines;
mod passes;
mod project;
mod properties;
#[cfg(feature = "python")]
mod python;
mod random;
mod released;
mod running;
mod scopes;
mod server;
mod support;
mod syntax;
mod taint;
mod testing;
mod trace;
mod verification;
#[cfg(all(feature = "lua", feature = "python"))]
mod worlds;
