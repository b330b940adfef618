//! Lua 5.1 to 5.4, and LuaJIT.

mod comments;
mod conventions;
mod generated;
mod lexer;
mod literals;
mod luacheck;
mod names;
mod parser;
mod primitives;
mod versions;

use semflow_derive::Language;
use semflow_framework::Source;

/// Lua 5.1 to 5.4, and LuaJIT. Its programs can be analysed, but not run.
pub fn lua() -> Language {
    Language::new(
        "lua",
        Source::new("lua.sem", include_str!("lua.sem")),
        parser::parse,
        names::resolve,
    )
    .with_extensions(&["lua", "nse"])
    .with_interpreters(&["lua", "luajit", "resty", "texlua"])
    .with_comments(comments::comments)
    .with_silencing(luacheck::silence)
    .with_conventions(&conventions::CONVENTIONS)
    .with_comment_marks("--", "")
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
}
