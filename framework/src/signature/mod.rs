//! What a semantics declares: sorts, constructors and primitives.
//!
//! A [`Signature`] comes from a `.sem` file, either by loading it or through generated code. Its
//! `add_` and `set_` methods are for those two.

mod primitive;
pub(crate) mod scoping;

use std::ops::RangeInclusive;

pub use primitive::{Hook, Operator, Primitive, Role};
use rustc_hash::FxHashMap;

use self::scoping::{ScopeAction, Scoping};
use crate::Constant;
use crate::id::define_id;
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
