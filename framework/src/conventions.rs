//! What a language does with modules, classes and its library, where declarations cannot say it.

use std::path::{Path, PathBuf};

use crate::models::Models;
use crate::names::Names;
use crate::tree::Tree;

/// The files of a project. Every path is absolute, with no `.` or `..` in it.
pub trait Layout {
    /// Whether `path` is one of the files.
    fn has_file(&self, path: &Path) -> bool;

    /// Whether one of the files is somewhere below `path`.
    fn has_folder(&self, path: &Path) -> bool;

    /// The folders in which imports start: those of the settings, then the project's own.
    fn roots(&self) -> &[PathBuf];
}

/// What the name of a field or an attribute means to the language itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Special {
    /// Nothing.
    No,
    /// An attribute that objects may have although nothing stores it, such as their name.
    Implied,
    /// The method that fills a new instance.
    Constructor,
    /// The method that runs when an instance is called.
    Call,
    /// In a table that gives another its behaviour: where that one's missing fields are looked up.
    Fallback,
    /// A method that operators and libraries call without naming it.
    Implicit,
    /// With such a method, the fields of an object may do anything.
    Intervenes,
    /// To touch this attribute is to reach the inside of the object.
    Reflects,
    /// To touch this attribute is to reach any module.
    OpensAll,
}

/// The Rust that a language adds for linking. Start from [`Conventions::NONE`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Conventions {
    /// Whether one file can reach another. If not, each file is a project of its own.
    pub has_imports: bool,
    /// The file, or the folder with no file of its own, that an import of `name` in `importer` finds.
    pub find_module: fn(layout: &dyn Layout, importer: &Path, name: &str) -> Option<PathBuf>,
    /// Likewise for the module that the attribute `name` of `module` may be.
    pub find_part: fn(layout: &dyn Layout, module: &Path, name: &str) -> Option<PathBuf>,
    /// The order in which attributes are looked up in the bases of a class, given that order for
    /// each base, which starts with the base. `None` if there is no such order.
    pub order_bases: fn(orders: &[&[u32]]) -> Option<Vec<u32>>,
    /// What `name` means.
    pub special: fn(name: &str) -> Special,
    /// What the functions of its library do.
    pub models: fn() -> Option<&'static Models>,
    /// What models call a string, if its attributes are methods that nothing can replace.
    pub text_kind: Option<&'static str>,
    /// Whether all files have the same global variables.
    pub shares_globals: bool,
    /// If so: whether this file may put a table of its own in their place. Other files then do not
    /// get what it defines, and any name of any module counts as replaceable.
    pub has_own_globals: fn(tree: &Tree, names: &Names) -> bool,
    /// The name, less its extension, of a file that is the module of its folder.
    pub index_stem: Option<&'static str>,
}

impl Conventions {
    /// No imports, no special names and no library. Bases are searched from left to right.
    pub const NONE: Conventions = Conventions {
        has_imports: false,
        find_module: |_, _, _| None,
        find_part: |_, _, _| None,
        order_bases: |orders| Some(orders.concat()),
        special: |_| Special::No,
        models: || None,
        text_kind: None,
        shares_globals: false,
        has_own_globals: |_, _| false,
        index_stem: None,
    };
}
