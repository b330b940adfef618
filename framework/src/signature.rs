//! What a semantics declares: sorts, constructors and primitives.
//!
//! A [`Signature`] comes from a `.sem` file, either by loading it or through generated code. Its
//! `add_` and `set_` methods are for those two.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::Constant;
use crate::id::define_id;
use crate::names::{ScopeAction, Scoping};
pub use crate::refusal::{Given, Refusal};

define_id! {
    /// Names a [`Sort`].
    SortId
}
define_id! {
    /// Names a [`Constructor`].
    ConstructorId
}
define_id! {
    /// Names a [`Primitive`].
    PrimitiveId
}

/// A class of constructs, such as expressions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sort {
    /// The author's name for it.
    pub name: String,
    /// Whether its constructs are statements, which get the nodes of a `stmt` graph.
    pub is_statement: bool,
}

/// What a constructor builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConstructorKind {
    /// A construct that programs are written in.
    Syntax(SortId),
    /// A construct that only gathers others, such as a block. Reports look through it.
    Group(SortId),
    /// A construct that some rule takes apart in its parent, so that it may run unevaluated.
    Part(SortId),
    /// A construct that only rules build.
    Internal(SortId),
    /// A normal result.
    Value,
    /// An abrupt result, such as a `return` on its way up.
    Exit,
}

/// What stands at one position of a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldType {
    /// A construct of this sort.
    Sort(SortId),
    /// A list of constructs of this sort.
    List(SortId),
    /// The name of a variable.
    Name,
    /// A list of names.
    Names,
    /// A name that is compared and never looked up, such as the target of a jump.
    Label,
    /// A constant written in the source.
    Literal,
    /// A result, which only a run has.
    Value,
}

/// A way to build a term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constructor {
    /// The author's name for it.
    pub name: String,
    /// What it builds.
    pub kind: ConstructorKind,
    /// The name and type of each child.
    pub fields: Vec<(String, FieldType)>,
}

impl Constructor {
    /// The sort of a construct; a result has none.
    pub fn sort(&self) -> Option<SortId> {
        use ConstructorKind::*;
        match self.kind {
            Syntax(sort) | Group(sort) | Part(sort) | Internal(sort) => Some(sort),
            Value | Exit => None,
        }
    }

    /// Whether a parser may put it in a tree.
    pub fn is_source(&self) -> bool {
        self.sort().is_some() && !matches!(self.kind, ConstructorKind::Internal(_))
    }

    /// Whether it only gathers other constructs.
    pub fn is_group(&self) -> bool {
        matches!(self.kind, ConstructorKind::Group(_))
    }
}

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
    /// `true` if its argument is not among [`Signature::falsy`], else `false`.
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
    /// On integers, `a + b`, wrapping at [`Signature::integers`].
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

/// The declarations of one language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    sorts: Vec<Sort>,
    constructors: Vec<Constructor>,
    primitives: Vec<Primitive>,
    constructors_by_name: FxHashMap<String, ConstructorId>,
    falsy: Vec<Constant>,
    integer_bits: u32,
    has_integers: bool,
    nil_name: String,
    boolean_names: [String; 2],
    jumps: Jumps,
    negations: Vec<ConstructorId>,
    builtins: Vec<PrimitiveId>,
    pub(crate) scoping: Scoping,
}

/// These follow from the rules, and older generated code lacks them, so signatures do not differ by them.
#[derive(Clone, Debug, Default, Eq)]
struct Jumps(Vec<ConstructorId>);

impl PartialEq for Jumps {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Default for Signature {
    fn default() -> Self {
        Signature {
            sorts: Vec::new(),
            constructors: Vec::new(),
            primitives: Vec::new(),
            constructors_by_name: FxHashMap::default(),
            falsy: vec![Constant::Bool(false)],
            integer_bits: 64,
            has_integers: true,
            nil_name: "nil".to_owned(),
            boolean_names: ["false", "true"].map(str::to_owned),
            jumps: Jumps::default(),
            negations: Vec::new(),
            builtins: Vec::new(),
            scoping: Scoping::default(),
        }
    }
}

impl Signature {
    /// Declares the next sort.
    pub fn add_sort(&mut self, name: &str, is_statement: bool) -> SortId {
        self.sorts.push(Sort { name: name.to_owned(), is_statement });
        SortId::new(self.sorts.len() - 1)
    }

    /// Declares the next constructor.
    pub fn add_constructor(
        &mut self,
        name: &str,
        kind: ConstructorKind,
        fields: &[(&str, FieldType)],
    ) -> ConstructorId {
        let id = ConstructorId::new(self.constructors.len());
        let fields = fields.iter().map(|&(name, of)| (name.to_owned(), of)).collect();
        self.constructors.push(Constructor { name: name.to_owned(), kind, fields });
        self.constructors_by_name.insert(name.to_owned(), id);
        id
    }

    /// Declares the next primitive.
    pub fn add_primitive(&mut self, primitive: Primitive) -> PrimitiveId {
        self.primitives.push(primitive);
        PrimitiveId::new(self.primitives.len() - 1)
    }

    /// Declares which constants count as false.
    pub fn set_falsy(&mut self, falsy: Vec<Constant>) {
        self.falsy = falsy;
    }

    /// Declares the width of integers, from 1 to 64 bits.
    pub fn set_integer_bits(&mut self, bits: u32) {
        self.integer_bits = bits.clamp(1, 64);
    }

    /// Declares that the language has no integers: every number is a float.
    pub fn set_no_integers(&mut self) {
        self.has_integers = false;
    }

    /// Whether the language [has integers](Self::set_no_integers).
    pub fn has_integers(&self) -> bool {
        self.has_integers
    }

    /// Declares what programs call [`Constant::Nil`].
    pub fn set_nil_name(&mut self, name: &str) {
        self.nil_name = name.to_owned();
    }

    /// Declares what programs call the boolean `value`.
    pub fn set_boolean_name(&mut self, value: bool, name: &str) {
        self.boolean_names[usize::from(value)] = name.to_owned();
    }

    /// Declares that `constructor` [is a jump](Self::is_jump).
    pub fn add_jump(&mut self, constructor: ConstructorId) {
        self.jumps.0.push(constructor);
    }

    /// Whether every rule for `constructor` ends with an exit, as those for `return` do.
    pub fn is_jump(&self, constructor: ConstructorId) -> bool {
        // Code that an earlier release generated declares none, and goes by the names of the exits.
        let name = &self.constructor(constructor).name;
        let is_namesake = |exit: &Constructor| {
            exit.kind == ConstructorKind::Exit && exit.name.eq_ignore_ascii_case(name)
        };
        self.jumps.0.contains(&constructor)
            || (self.jumps.0.is_empty()
                && self.constructor(constructor).is_source()
                && self.constructors.iter().any(is_namesake))
    }

    /// Declares that `constructor` [is a negation](Self::is_negation).
    pub fn add_negation(&mut self, constructor: ConstructorId) {
        self.negations.push(constructor);
    }

    /// Whether `constructor` negates the test that is its child by swapping the branches, so that no
    /// effect shows it.
    pub fn is_negation(&self, constructor: ConstructorId) -> bool {
        self.negations.contains(&constructor)
    }

    /// Declares that a variable named like `primitive` holds it at first.
    pub fn add_builtin(&mut self, primitive: PrimitiveId) {
        self.builtins.push(primitive);
    }

    /// Declares how the names in a `constructor` are resolved in the [context](ScopeAction::Visit)
    /// with this number. Those of context 0 come first, and hold where no others are declared.
    pub fn set_scope_actions(
        &mut self,
        constructor: ConstructorId,
        context: u8,
        actions: &[ScopeAction],
    ) {
        self.scoping.set(constructor, context, actions);
    }

    /// All that was [declared](Self::set_scope_actions), in order.
    pub fn scope_actions(&self) -> &[(ConstructorId, u8, Vec<ScopeAction>)] {
        &self.scoping.declared
    }

    /// The primitives that are builtins.
    pub fn builtins(&self) -> &[PrimitiveId] {
        &self.builtins
    }

    /// `value`, wrapped to the width of integers.
    pub fn wrap(&self, value: i64) -> i64 {
        let spare = 64 - self.integer_bits;
        value << spare >> spare
    }

    /// What a standard comparison gives. If `false` counts as false that is a boolean, and failing
    /// that 1 or 0.
    pub fn answer(&self, holds: bool) -> Constant {
        if self.falsy.contains(&false.into()) {
            holds.into()
        } else if self.falsy.contains(&0.into()) {
            i64::from(holds).into()
        } else {
            self.falsy.first().filter(|_| !holds).cloned().unwrap_or(holds.into())
        }
    }

    /// `constant` as a report writes it: in the language's own words, and cut short if long.
    pub fn show(&self, constant: &Constant) -> String {
        let mut text = match *constant {
            Constant::Nil => self.nil_name.clone(),
            Constant::Bool(value) => self.boolean_names[usize::from(value)].clone(),
            Constant::Float(_) if !self.has_integers => {
                constant.to_string().trim_end_matches(".0").to_owned()
            }
            _ => constant.to_string(),
        };
        if let Some((end, _)) = text.char_indices().nth(60) {
            text.replace_range(end.., "...");
        }
        text
    }

    /// What programs call [`Constant::Nil`].
    pub fn nil_name(&self) -> &str {
        &self.nil_name
    }

    /// The constants that count as false.
    pub fn falsy(&self) -> &[Constant] {
        &self.falsy
    }

    /// The width of integers.
    pub fn integer_bits(&self) -> u32 {
        self.integer_bits
    }

    /// The integers of the language.
    pub fn integers(&self) -> RangeInclusive<i64> {
        let spare = 64 - self.integer_bits;
        i64::MIN >> spare..=i64::MAX >> spare
    }

    /// The sorts, indexed by [`SortId`].
    pub fn sorts(&self) -> &[Sort] {
        &self.sorts
    }

    /// Whether any sort is one of statements.
    pub fn has_statements(&self) -> bool {
        self.sorts.iter().any(|sort| sort.is_statement)
    }

    /// Whether `constructor` builds a statement that is more than a group.
    pub fn is_statement(&self, constructor: &Constructor) -> bool {
        !constructor.is_group()
            && constructor.sort().is_some_and(|sort| self.sorts[sort.index()].is_statement)
    }

    /// Every constructor, in the order of declaration.
    pub fn constructors(&self) -> impl Iterator<Item = (ConstructorId, &Constructor)> {
        self.constructors.iter().enumerate().map(|(index, item)| (ConstructorId::new(index), item))
    }

    /// The constructor `id`.
    #[inline]
    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        &self.constructors[id.index()]
    }

    /// The constructor called `name`.
    pub fn find_constructor(&self, name: &str) -> Option<ConstructorId> {
        self.constructors_by_name.get(name).copied()
    }

    /// The primitives, indexed by [`PrimitiveId`].
    pub fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    /// The primitive `id`.
    #[inline]
    pub fn primitive(&self, id: PrimitiveId) -> &Primitive {
        &self.primitives[id.index()]
    }

    /// The primitive called `name`.
    pub fn find_primitive(&self, name: &str) -> Option<PrimitiveId> {
        self.primitives.iter().position(|primitive| primitive.name == name).map(PrimitiveId::new)
    }

    /// `field` as a `.sem` file spells it.
    pub fn describe(&self, field: FieldType) -> String {
        match field {
            FieldType::Sort(sort) => self.sorts[sort.index()].name.clone(),
            FieldType::List(sort) => format!("[{}]", self.sorts[sort.index()].name),
            FieldType::Names => "[Name]".to_owned(),
            other => format!("{other:?}"),
        }
    }
}
