//! The integration tests, in one program so that they link once.

mod formats;
#[cfg(feature = "lua")]
mod lua;
mod support;
