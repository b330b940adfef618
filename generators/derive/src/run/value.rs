//! What primitives take and give.

use std::rc::Rc;

use semflow_framework::Constant;
use semflow_framework::names::FunctionId;
use semflow_framework::signature::PrimitiveId;
use semflow_framework::tree::SyntaxId;

use super::copies::Time;
use super::term::Node;

/// A value of a running program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number, string, boolean or nil.
    Constant(Constant),
    /// Something in the language's own heap, by the number that its primitives gave it.
    Object(usize),
    /// A function of the program.
    Closure(Closure),
    /// The builtin that this primitive implements.
    Builtin(PrimitiveId),
    /// A piece of the program: a name, or code.
    Syntax(SyntaxId),
    /// A value that a `value` declaration names. [`Host::construct`](super::Host::construct) makes one.
    Data(Data),
}

impl Value {
    /// What a primitive gives when it has nothing to give.
    pub const NIL: Value = Value::Constant(Constant::Nil);
}

impl<T: Into<Constant>> From<T> for Value {
    fn from(constant: T) -> Self {
        Value::Constant(constant.into())
    }
}

/// A function with the variables that it can see.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Closure {
    pub(super) function: FunctionId,
    pub(super) frame: u32,
    /// When it was made in that frame, which says which copies of variables it sees.
    pub(super) time: Time,
    /// Whether a variable holds it from the start. It is then made anew by each read.
    pub(super) is_hoisted: bool,
}

impl PartialEq for Closure {
    fn eq(&self, other: &Self) -> bool {
        (self.function, self.frame) == (other.function, other.frame)
            && (self.is_hoisted || self.time == other.time)
    }
}

impl Closure {
    /// The function.
    pub fn function(self) -> FunctionId {
        self.function
    }

    /// Whether both were made in the same call.
    pub fn shares_frame(self, other: Closure) -> bool {
        self.frame == other.frame
    }
}

/// See [`Value::Data`].
#[derive(Clone, Debug, PartialEq)]
pub struct Data(pub(super) Rc<Node>);

/// Why a primitive ends the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure(pub(super) Reason);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Error(String),
    /// The primitive with this name.
    Unimplemented(String),
    Exit,
    OutputClosed,
}

impl Failure {
    /// The program has failed. The message is shown at the construct that called the primitive.
    pub fn error(message: impl Into<String>) -> Self {
        Failure(Reason::Error(message.into()))
    }

    /// The language has no implementation of `primitive` for these arguments. If it has
    /// [standard primitives](crate::Language::from_semantics), the standard one is performed.
    pub fn unimplemented(primitive: &str) -> Self {
        Failure(Reason::Unimplemented(primitive.to_owned()))
    }

    /// The program has asked to end, and all is well.
    pub fn exit() -> Self {
        Failure(Reason::Exit)
    }
}
