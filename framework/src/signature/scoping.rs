//! What a `.sem` file says of names: a short list of actions for each constructor.

use super::ConstructorId;
use crate::Constant;

/// What a name does where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// It is read.
    Read,
    /// It is assigned.
    Assign,
    /// It is read and assigned, as in `x += 1`.
    Update,
    /// It makes a new variable and gives it a value.
    Define,
    /// It makes a new variable with no value.
    Declare,
    /// It makes a new variable that the language fills and may read: a parameter, a loop counter.
    Bind,
    /// It is used, but is no read of a variable to the programmer: a function called by name.
    Mention,
}

impl Usage {
    /// Whether the programmer reads a variable here.
    pub fn is_read(self) -> bool {
        matches!(self, Usage::Read | Usage::Update)
    }

    /// Whether the rules may read the variable through this name.
    pub(crate) fn allows_read(self) -> bool {
        matches!(self, Usage::Read | Usage::Update | Usage::Bind | Usage::Mention)
    }

    /// Whether the rules may write the variable through this name.
    pub(crate) fn allows_write(self) -> bool {
        !matches!(self, Usage::Read | Usage::Mention)
    }
}

/// One thing that name resolution does at a construct. Only generated code needs these.
///
/// A child is given by its position. Where it is a list, the action is done to each item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScopeAction {
    /// Resolves the names in this child, in the context with this number. Context 0 is that of code
    /// which is evaluated. In the others rules take it apart, so that a `Var` may be assigned.
    Visit(u8, u8),
    /// Like `Visit`, and a function in there is called after the name in the last of these children.
    VisitNamed(u8, u8, u8),
    /// This child means a variable that is in scope.
    Use(u8, Usage),
    /// This child makes a variable.
    Make(u8, Usage),
    /// The first child stands for the function that is the second.
    MakeFunction(u8, u8),
    /// This many of the following actions are done in a new scope.
    Block(u8),
    /// The construct is a function, and this comes before its other actions.
    Function,
    /// This child is a parameter.
    Parameter(u8),
    /// Like `MakeFunction`, when the scope around the construct opens.
    HoistFunction(u8, u8),
    /// This child is a variable of the function around it, and holds this when that starts.
    HoistVariable(u8, Option<Constant>),
    /// Throughout the function around it, this child means the top level's variable.
    Global(u8),
    /// This child may hold a `HoistFunction` for the scope around the construct.
    SearchFunctions(u8),
    /// This child may hold a `HoistVariable` or a `Global` for the function around the construct.
    SearchVariables(u8),
    /// What is defined directly in the scope that has just opened is global.
    Globals,
}

/// The actions of a language.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scoping {
    pub declared: Vec<(ConstructorId, u8, Vec<ScopeAction>)>,
    /// By constructor.
    plans: Vec<Plan>,
    pub hoists: bool,
}

/// The actions of one constructor, sorted by when they are done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Plan {
    usual: Vec<ScopeAction>,
    in_contexts: Vec<(u8, Vec<ScopeAction>)>,
    hoisting: Vec<ScopeAction>,
}

impl Scoping {
    pub fn set(&mut self, constructor: ConstructorId, context: u8, actions: &[ScopeAction]) {
        use ScopeAction::*;
        self.declared.push((constructor, context, actions.to_vec()));
        self.plans.resize_with(self.plans.len().max(constructor.index() + 1), Plan::default);
        let (hoisting, usual): (Vec<_>, _) = actions.iter().cloned().partition(|action| {
            matches!(
                action,
                HoistFunction(..)
                    | HoistVariable(..)
                    | Global(_)
                    | SearchFunctions(_)
                    | SearchVariables(_)
            )
        });
        self.hoists |= !hoisting.is_empty();
        let plan = &mut self.plans[constructor.index()];
        match context {
            0 => (plan.usual, plan.hoisting) = (usual, hoisting),
            _ => plan.in_contexts.push((context, usual)),
        }
    }

    #[inline]
    pub fn hoisting(&self, constructor: ConstructorId) -> &[ScopeAction] {
        self.plans.get(constructor.index()).map_or(&[], |plan| &plan.hoisting)
    }

    #[inline]
    pub fn actions(&self, constructor: ConstructorId, context: u8) -> &[ScopeAction] {
        let Some(plan) = self.plans.get(constructor.index()) else { return &[] };
        if context == 0 {
            return &plan.usual;
        }
        plan.in_contexts
            .iter()
            .find(|entry| entry.0 == context)
            .map_or(&plan.usual, |entry| &entry.1)
    }
}
