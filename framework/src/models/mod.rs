//! What the functions of a library do, as data.
//!
//! ```text
//! len
//! list.append   1 -> 0[]
//! map           new iterator, calls 0(1[]) -> result[]
//! sys.exit      never
//! ```
//!
//! A function with a model does what the model says and nothing else: it only looks at the arguments
//! that the model leaves out, and its result holds nothing of the program's unless something flows
//! there. A function with no model is unknown code.

mod parser;

use rustc_hash::FxHashMap;

use crate::{Diagnostic, Source};

/// The models of a library, by qualified name.
#[derive(Clone, Debug, Default)]
pub struct Models {
    by_name: FxHashMap<Box<str>, Vec<Step>>,
    marks: FxHashMap<Box<str>, Vec<Mark>>,
}

impl Models {
    /// The models in a file, or all its mistakes.
    pub fn parse(source: &Source) -> Result<Models, Vec<Diagnostic>> {
        parser::parse(source)
    }

    /// Adds those of `other`. Where both have a model of a name, that of `other` holds.
    pub fn extend(&mut self, other: Models) {
        self.by_name.extend(other.by_name);
        self.marks.extend(other.marks);
    }

    pub(crate) fn get(&self, name: &str) -> Option<&[Step]> {
        self.by_name.get(name).map(Vec::as_slice)
    }

    pub(crate) fn marks(&self) -> impl Iterator<Item = (&str, &Mark)> {
        self.marks.iter().flat_map(|(name, marks)| marks.iter().map(move |mark| (&**name, mark)))
    }

    pub(crate) fn has_marks(&self, name: &str) -> bool {
        self.marks.contains_key(name)
    }

    pub(crate) fn only_marks(&self) -> Models {
        Models { marks: self.marks.clone(), ..Models::default() }
    }
}

/// What a name is to a pass that follows input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Its value is input, and so is what a call of it gives.
    Source,
    /// Input must not reach its arguments.
    Sink,
    /// What it gives is safe.
    Sanitizer,
}

/// `source`, `sink sql-injection 0 if shell=` or `sanitizes`. It says nothing of what a call does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub purpose: Purpose,
    pub kind: Option<Box<str>>,
    pub arguments: Vec<Root>,
    pub condition: Option<Root>,
    /// `source 0(1..)` means the parameters of the function that is argument 0, from this one on.
    pub first_parameter: Option<usize>,
}

impl Mark {
    pub fn plain(purpose: Purpose) -> Self {
        Mark { purpose, kind: None, arguments: Vec::new(), condition: None, first_parameter: None }
    }
}

/// One thing that a function does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// `unknown`: the name exists, and nothing is said of what a call does.
    Unknown,
    /// `new list`: the result is a new record of this kind.
    New(Box<str>),
    /// `1 -> 0[]`
    Flow(Path, Path),
    /// `calls 0(1[], ?) -> result[]`. The call may be made later, and any number of times.
    /// With `-> ?`, unknown code gets what it gives.
    Calls { callee: Path, args: Vec<Path>, result: Option<Path> },
    /// `keeps 1`: unknown code gets it.
    Keeps(Path),
    /// `shuffles 0`: its items may move to other keys, or go.
    Shuffles(Path),
    /// `never`: it does not return.
    Never,
    /// `yields`: its arguments go to the code that has started the current coroutine.
    Yields,
    /// `opens`: whoever reads this name can reach the variables of the module that it stands in.
    Opens,
    /// `opens all`: likewise, of every module.
    OpensAll,
    /// `imports`: it runs the module that its first argument names, and gives what that gives.
    Imports,
    /// `property`, `class-method` or `static-method`: it wraps its first argument, for a class to hold.
    Wraps(Wrapper),
    /// `super`: it gives a view of the current method's receiver, in which lookups start after the
    /// current class. Two arguments name the class and the receiver.
    Super,
    /// `governs`: its second argument gives its first its behaviour, as a metatable does.
    Governs,
}

/// What a function becomes when a class holds it in a wrapper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wrapper {
    Property,
    ClassMethod,
    StaticMethod,
}

/// Some of the values at a call: `0`, `1[]`, `result[][]`, `0.(1)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Path {
    pub root: Root,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    /// `0`: by position. The receiver of a method is the first.
    Position(usize),
    /// `1..`: each positional argument from this one on.
    From(usize),
    /// `key=`: by name.
    Named(Box<str>),
    /// `*=`: each named argument.
    AnyNamed,
    /// `result`
    Result,
    /// `?`: a value that is not followed.
    Unknown,
}

/// A step from objects to what they hold. Where a value flows into an element, it is added as an
/// item under some key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// `[]`: what iterating gives.
    Elements,
    /// `[*]`: the items under all keys.
    Items,
    /// `{}`: the keys.
    Keys,
    /// `[1]`: the item whose key is the argument at this position.
    ItemAt(usize),
    /// `.(1)`: the attribute whose name is the argument at this position.
    AttributeAt(usize),
    /// `<0>`: the item with this index in a tuple. Where a value flows into it, the call makes the
    /// tuple, so `0[] -> result[]<1>` is what `enumerate` does.
    Nth(usize),
}
