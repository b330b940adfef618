//! Static errors: what a `.sem` file requires of a program before it may run.
//!
//! This module checks the `require` declarations, and `walk` holds a program against them.

mod walk;

use semflow_framework::Diagnostic;
use semflow_framework::signature::{ConstructorId, FieldType, Signature};

use crate::check::{self, unknown};
use crate::sem::{self, File, Word};

#[derive(Debug, Default)]
pub(crate) struct Requirements(Vec<Requirement>);

/// What is required of one construct.
#[derive(Debug)]
struct Requirement {
    subject: Place,
    /// Whether global variables are exempt.
    is_local: bool,
    condition: Condition,
    /// In it, `{name}` stands for the name at fault.
    message: String,
}

/// A construct, and the positions of the children that are meant.
#[derive(Debug)]
struct Place {
    constructor: ConstructorId,
    children: Vec<usize>,
}

#[derive(Debug)]
enum Condition {
    /// On the way outward, one of `around` comes before any of `up_to`.
    Inside {
        is_wanted: bool,
        around: Vec<Place>,
        up_to: Vec<Place>,
    },
    In {
        is_wanted: bool,
        parents: Vec<Place>,
    },
    AtMost(usize),
    Unique,
    Defined,
    /// The variable is not read in the child at this position.
    Unread(usize),
}

impl Requirements {
    pub fn new(file: &File, signature: &Signature) -> Result<Self, Vec<Diagnostic>> {
        let (mut all, mut errors) = (Vec::new(), Vec::new());
        for declared in &file.requirements {
            for subject in &declared.subjects {
                let checked = Requirement::new(declared, subject, signature);
                all.extend(checked.map_err(|error| errors.push(error)).ok());
            }
        }
        errors.dedup();
        if errors.is_empty() { Ok(Requirements(all)) } else { Err(errors) }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Requirement {
    fn new(
        declared: &sem::Requirement,
        written: &sem::Place,
        signature: &Signature,
    ) -> Result<Self, Diagnostic> {
        let subject = Place::new(written, signature)?;
        let places = |all: &[sem::Place]| -> Result<Vec<_>, _> {
            all.iter().map(|place| Place::new(place, signature)).collect()
        };
        let placed = |is_wanted: bool, word: &str, all: &[sem::Place]| {
            let names: Vec<_> = all.iter().map(|place| place.constructor.text).collect();
            let verb = if is_wanted { "can only" } else { "cannot" };
            format!("`{}` {verb} stand {word} `{}`", written.constructor.text, names.join("` or `"))
        };
        let (condition, usual) = match declared.condition {
            sem::Condition::Inside { is_wanted, ref around, ref up_to } => (
                Condition::Inside { is_wanted, around: places(around)?, up_to: places(up_to)? },
                placed(is_wanted, "inside", around),
            ),
            sem::Condition::In { is_wanted, ref parents } => (
                Condition::In { is_wanted, parents: places(parents)? },
                placed(is_wanted, "directly in", parents),
            ),
            sem::Condition::AtMost(most) => {
                (Condition::AtMost(most), format!("this list has more than {most} items"))
            }
            sem::Condition::Unique => {
                (Condition::Unique, "`{name}` is already defined in this scope".to_owned())
            }
            sem::Condition::Defined => (Condition::Defined, "`{name}` is not defined".to_owned()),
            sem::Condition::Unread(child) => (
                Condition::Unread(position(signature, subject.constructor, child)?),
                "`{name}` is read in its own initializer".to_owned(),
            ),
        };
        let message = declared.message.clone().unwrap_or(usual);
        let requirement = Requirement { subject, is_local: declared.is_local, condition, message };
        match requirement.misfit(written, signature) {
            Some(problem) => Err(Diagnostic::at(written.constructor.span, problem)),
            None => Ok(requirement),
        }
    }

    /// Why the subject, as it is `written`, does not fit the condition.
    fn misfit(&self, written: &sem::Place, signature: &Signature) -> Option<&'static str> {
        let fields = &signature.constructor(self.subject.constructor).fields;
        let holds = |fits: fn(FieldType) -> bool| {
            !written.children.is_empty()
                && self.subject.children.iter().all(|&child| fits(fields[child].1))
        };
        match self.condition {
            Condition::Unique | Condition::Defined | Condition::Unread(_) => {
                (!holds(|of| matches!(of, FieldType::Name | FieldType::Names))).then_some(
                    "this is required of names: list children that are a `Name` or a list of them",
                )
            }
            _ if self.is_local => Some("`local` goes with `unique`, `defined` or `unread`"),
            Condition::AtMost(_) => {
                (!holds(|of| matches!(of, FieldType::List(_) | FieldType::Names)))
                    .then_some("`at most` is required of lists: list children that are")
            }
            Condition::Inside { .. } | Condition::In { .. } => (!written.children.is_empty())
                .then_some("this is required of a whole construct: leave out its children"),
        }
    }
}

impl Place {
    /// A construct that is written with no children stands for all of them.
    fn new(written: &sem::Place, signature: &Signature) -> Result<Self, Diagnostic> {
        let name = written.constructor;
        let constructor = check::constructor(signature, name)?;
        if !signature.constructor(constructor).is_source() {
            return Err(Diagnostic::at(name.span, format!("no program has a `{}`", name.text)));
        }
        let children = match &written.children[..] {
            [] => Ok((0..signature.constructor(constructor).fields.len()).collect()),
            named => named.iter().map(|&child| position(signature, constructor, child)).collect(),
        };
        Ok(Place { constructor, children: children? })
    }
}

fn position(signature: &Signature, of: ConstructorId, child: Word) -> Result<usize, Diagnostic> {
    let names = || signature.constructor(of).fields.iter().map(|field| field.0.as_str());
    names().position(|name| name == child.text).ok_or_else(|| unknown("child", child, names()))
}
