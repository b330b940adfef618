//! Which versions of Lua a file can be in. Each piece of syntax that only some have narrows the set.

use semflow_framework::{Diagnostic, Span};

/// A set of three: 5.1, the later versions taken together, and LuaJIT.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Versions(u8);

impl Versions {
    pub const ALL: Self = Versions(0b111);
    pub const LUA_51: Self = Versions(0b001);
    pub const LATER: Self = Versions(0b010);
    pub const LUAJIT: Self = Versions(0b100);
    pub const LUA_51_OR_LUAJIT: Self = Versions(0b101);
    /// LuaJIT can be built to read all of 5.2.
    pub const LATER_OR_LUAJIT: Self = Versions(0b110);

    pub fn and(self, other: Self) -> Self {
        Versions(self.0 & other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    fn describe(self) -> String {
        let names = [
            (Self::LUA_51, "Lua 5.1"),
            (Self::LATER, "versions after 5.1"),
            (Self::LUAJIT, "LuaJIT"),
        ];
        let members = names.iter().filter(|(version, _)| !self.and(*version).is_empty());
        members.map(|&(_, name)| name).collect::<Vec<_>>().join(" and ")
    }
}

/// The pieces of syntax that have ruled a version out so far, each with the versions that have it.
#[derive(Default)]
pub(super) struct Evidence(Vec<(Span, Versions)>);

impl Evidence {
    /// Notes that only `versions` have the syntax at `span`. It is an error if none is left.
    #[inline]
    pub fn require(&mut self, span: Span, versions: Versions) -> Result<(), Diagnostic> {
        let possible = self.0.iter().fold(Versions::ALL, |possible, it| possible.and(it.1));
        match possible.and(versions) {
            left if left == possible => {}
            left if left.is_empty() => return Err(self.conflict(span, versions)),
            _ => self.0.push((span, versions)),
        }
        Ok(())
    }

    #[cold]
    fn conflict(&self, span: Span, versions: Versions) -> Diagnostic {
        let error =
            Diagnostic::at(span, "no version of Lua has both this and what comes before it");
        self.0.iter().chain([&(span, versions)]).fold(error, |error, &(span, versions)| {
            error.with_label(span, format!("this is only in {}", versions.describe()))
        })
    }
}
