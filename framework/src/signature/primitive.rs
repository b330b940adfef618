//! Primitives: how each touches the state, what it means, and what it refuses.

use std::ops::RangeInclusive;

use super::{ConstructorId, Given, Refusal};
use crate::Constant;

/// How a primitive touches the program's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It changes nothing, and can be folded when its arguments are constants.
    Pure,
    /// It gives the value of the variable named by its first argument.
    Reads,
    /// It stores its second argument in the variable named by its first.
    Writes,
    /// Like `Writes`, but it stores a default that the programmer did not ask for.
    Declares,
    /// It touches state other than variables.
    Heap,
    /// It gives something from outside the program.
    Input,
    /// It prints its arguments.
    Output,
    /// It gives the code of its first argument, to run on the others.
    Calls,
    /// It leaves the variable named by its argument with no value.
    Unbinds,
}

/// What a primitive means, in words that a pass can use without knowing the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `true` if its argument is not among [`Signature::falsy`](super::Signature::falsy), else `false`.
    Truth,
    /// Falsy exactly when its argument is not.
    Not,
    /// Falsy exactly when its arguments differ.
    Equal,
    /// Falsy exactly when its arguments are equal.
    NotEqual,
    /// On integers, `a < b`.
    Less,
    /// On integers, `a <= b`.
    LessEqual,
    /// On integers, `a > b`.
    Greater,
    /// On integers, `a >= b`.
    GreaterEqual,
    /// On integers, `a + b`, wrapping at [`Signature::integers`](super::Signature::integers).
    Add,
    /// On integers, `a - b`, wrapping.
    Subtract,
    /// On integers, `a * b`, wrapping.
    Multiply,
    /// On integers, `a / b`. A zero divisor is an error.
    Divide,
    /// On an integer, `-a`, wrapping.
    Negate,
    /// On strings, the first followed by the second.
    Concatenate,
    /// Beside `Equal` or `NotEqual`: only a constant itself is equal to that constant.
    Exact,
    /// Like `Exact`, but a number may equal another, as 5 equals 5.0.
    ExactExceptNumbers,
    /// It makes a function of the code that it is given. A call runs that code at once.
    Closure,
    /// It gives a field or an item of its first argument.
    Get,
    /// It sets a field or an item of its first argument.
    Set,
    /// Its arguments are what the current function gives. A call's value is the first of them.
    Results,
    /// Right after a call, it gives that call's second result, then its third, and so on.
    NextResult,
    /// Its result stands for its argument and any number of further values: right after a call,
    /// for all that the call gives.
    Spread,
    /// On a call: arguments and results that are missing are nil.
    Pads,
    /// It fails where something is missing: on a read, if the variable has no value.
    Strict,
    /// On integers, what is left of `a / b`. A zero divisor is an error.
    Remainder,
    /// It makes a record of its arguments.
    Record,
    /// It gives the number of fields or items of a record.
    Size,
    /// It ends the latest call.
    Leave,
    /// On input or output: it reads or ends a whole line.
    Line,
    /// Only the language's own code implements it, whatever else it means.
    Custom,
    /// It can give `true`, but programmers take it that it does not. No fact rests on this.
    Unlikely,
    /// The read that follows in the same rule may be put off until after later calls.
    DelaysRead,
    /// Beside `Divide`: if the dividend is an object, it may mean anything.
    Overloaded,
    /// Its result stands for its second argument under the key that is its first: an item of a
    /// record, an argument that is passed by name, or the default of a parameter.
    Entry,
    /// Its result stands for all entries of its argument, each under its own key.
    Entries,
    /// It makes a record whose items are all its last argument.
    Filled,
    /// Beside `Record`: its items are numbered from 1, and not from 0.
    FromOne,
    /// Beside `Record`: a negative index counts from its end, and an index may select a slice.
    Sequence,
    /// Beside `Record`: to iterate over it gives its keys.
    Mapping,
    /// Beside `Get`, `Set` or `Remove`: a key is turned into text first, so 1 is "1".
    TextKeys,
    /// Beside `Get`, `Set` or `Remove`: it means an attribute, which is apart from the items. One
    /// that the object lacks is looked up in its class.
    Attribute,
    /// It takes a field or an item out of its first argument.
    Remove,
    /// It adds its other arguments to the record that is its first.
    Append,
    /// It gives an iterator over its argument.
    Iterate,
    /// It gives any one element of its first argument, an iterator or what can be iterated over. A
    /// second argument says which, counted from 0, or from -1 at the end.
    Element,
    /// Like `Closure`, but a call only makes a generator, which runs the code later.
    Generator,
    /// Beside `Generator`: it makes the generator at once, whose code gets the second argument from
    /// the primitive that means `Handed`.
    Starts,
    /// It gives what `Starts` handed to the current function.
    Handed,
    /// Its argument is the next element of the current generator.
    Yield,
    /// It yields each element of its argument, and gives what that generator returns.
    Delegate,
    /// It makes a class, whose attributes are the variables of the code that it is given. The other
    /// arguments are its bases. If it is given a name in place of code, those that are
    /// [entries](Self::Entry) are its attributes.
    Class,
    /// It gives the module that its argument names.
    Import,
    /// It binds the names of the module that its argument names, in the current one.
    ImportAll,
    /// It raises its first argument, or an instance of it if that is a class.
    Raise,
    /// It tests whether its first argument is an instance of its second.
    Catches,
    /// It neither keeps nor changes its arguments, and its result holds nothing of them.
    Looks,
    /// It gives a view of its second argument, an instance, in which attributes are looked up in the
    /// classes that come after its first.
    Super,
    /// It gives its argument as it is printed, and a name as it is spelled.
    ToText,
    /// It gives a number as a float.
    ToFloat,
    /// It gives a number as an integer, rounded toward zero.
    Truncate,
    /// On input: it gives the time in seconds, as a float.
    Clock,
}

/// A method of its first object that a primitive calls, with the other operands as arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hook {
    /// The method's name.
    pub name: String,
    /// What the first operand must be. It is then no argument, and the second is the object.
    pub when: Option<Constant>,
}

/// A function that rules call to compute or to reach the program's state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Primitive {
    /// The author's name for it.
    pub name: String,
    /// How many arguments it takes.
    pub arity: usize,
    /// How it touches the state.
    pub role: Role,
    /// What it means. MITScript's `+` both adds and concatenates.
    pub operators: Vec<Operator>,
    /// Whether it may run code of the program, as a metamethod does.
    pub is_reentrant: bool,
    /// Whether it ends the program.
    pub never_returns: bool,
    /// The exits that it may end with in place of a result, as an operator may throw.
    pub exits: Vec<ConstructorId>,
    /// What a run says when the standard implementation fails.
    pub failure: Option<String>,
    /// The methods that it calls. A `reentrant` primitive that reaches into objects must have some.
    pub hooks: Vec<Hook>,
    /// What models call the records that it makes, such as `list`.
    pub kind: Option<String>,
    /// The method that fills a new instance of a class that it makes, and then gives that instance.
    pub constructor: Option<String>,
    refused: Vec<(usize, Constant)>,
    refusals: Vec<Refusal>,
}

impl Primitive {
    /// A primitive that returns, runs no code and is no known operator.
    pub fn new(name: &str, arity: usize, role: Role) -> Self {
        let (name, operators) = (name.to_owned(), Vec::new());
        Primitive {
            name,
            arity,
            role,
            operators,
            is_reentrant: false,
            never_returns: false,
            exits: Vec::new(),
            failure: None,
            hooks: Vec::new(),
            kind: None,
            constructor: None,
            refused: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// Declares that it computes `operator`.
    pub fn means(mut self, operator: Operator) -> Self {
        self.operators.push(operator);
        self
    }

    /// Declares that it may run code of the program.
    pub fn reentrant(self) -> Self {
        Primitive { is_reentrant: true, ..self }
    }

    /// Declares that it ends the program.
    pub fn halting(self) -> Self {
        Primitive { never_returns: true, ..self }
    }

    /// Declares that it may end with `exit`, which has no label.
    pub fn may_end_with(mut self, exit: ConstructorId) -> Self {
        self.exits.push(exit);
        self
    }

    /// Declares its [`failure`](Self::failure).
    pub fn failing_with(self, message: &str) -> Self {
        Primitive { failure: Some(message.to_owned()), ..self }
    }

    /// Declares a [`Hook`].
    pub fn hooking(mut self, name: &str, when: Option<Constant>) -> Self {
        self.hooks.push(Hook { name: name.to_owned(), when });
        self
    }

    /// Declares its [`kind`](Self::kind).
    pub fn of_kind(self, kind: &str) -> Self {
        Primitive { kind: Some(kind.to_owned()), ..self }
    }

    /// Declares its [`constructor`](Self::constructor).
    pub fn constructing_with(self, method: &str) -> Self {
        Primitive { constructor: Some(method.to_owned()), ..self }
    }

    /// Declares that it always fails if the argument at `position` is `constant`.
    pub fn refusing(self, position: usize, constant: impl Into<Constant>) -> Self {
        self.refusing_if(position..=position, constant.into(), &[])
    }

    /// Declares a [`Refusal`].
    pub fn refusing_if(
        mut self,
        positions: RangeInclusive<usize>,
        constant: Constant,
        conditions: &[(usize, Given)],
    ) -> Self {
        if conditions.is_empty() {
            self.refused.push((*positions.start(), constant.clone()));
        }
        self.refusals.push(Refusal { positions, constant, conditions: conditions.to_vec() });
        self
    }

    /// All that it is declared to refuse, with any conditions.
    #[inline]
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    /// Whether it is certain to fail if the argument at `position` is `constant`. `operand` gives
    /// the argument at another position, if that is known.
    pub fn refuses(
        &self,
        position: usize,
        constant: &Constant,
        operand: impl Fn(usize) -> Option<Constant>,
    ) -> bool {
        self.refusals.iter().any(|refusal| refusal.holds(position, constant, &operand))
    }

    /// The positions of arguments, each with a constant that makes it fail there. To fail is to
    /// end the run, or to end with one of its [`exits`](Self::exits).
    pub fn refused(&self) -> &[(usize, Constant)] {
        &self.refused
    }

    /// Whether it means `operator`.
    #[inline]
    pub fn is(&self, operator: Operator) -> bool {
        self.operators.contains(&operator)
    }
}
