//! Works out how names are resolved, as a list of actions for each constructor.
//!
//! The author declares what rules cannot show: where a variable is made and who sees it. Whether a
//! name is read or assigned follows from the rules.

mod declared;
mod uses;

use std::collections::BTreeSet;

use semflow_framework::Diagnostic;
use semflow_framework::names::{ScopeAction, Usage};
use semflow_framework::signature::{ConstructorId, FieldType, Operator, Role, Signature, SortId};

use self::declared::Declared;
use self::uses::{Fate, Uses};
use crate::check::unknown;
use crate::rules::{Callee, Head, Pattern, Rule};
use crate::sem::File;

/// The most ways in which rules may treat the constructs of one sort.
const MOST_CONTEXTS: usize = 64;

/// Adds the builtins and the scopes that `file` declares to `signature`.
pub(crate) fn declare(
    file: &File,
    rules: &[Rule],
    signature: &mut Signature,
) -> Result<(), Vec<Diagnostic>> {
    let mut errors = Vec::new();
    for &name in &file.builtins {
        let known = signature.primitives().iter().map(|primitive| primitive.name.as_str());
        match signature.find_primitive(name.text).map(|id| (id, signature.primitive(id).role)) {
            Some((id, Role::Pure | Role::Heap | Role::Input | Role::Output)) => {
                signature.add_builtin(id)
            }
            Some(_) => errors.push(Diagnostic::at(
                name.span,
                "a builtin works on values, and not on variables or code",
            )),
            None => errors.push(unknown("primitive", name, known)),
        }
    }
    let declared = declared::gather(signature, &file.scopes, &mut errors);
    if !errors.is_empty() {
        return Err(errors);
    }
    let contexts = signature.sorts().iter().map(|_| vec![Fate::EVALUATED]).collect();
    let uses = Uses::new(signature, rules);
    let planner = Planner { signature, rules, declared: &declared, uses, contexts };
    for (constructor, context, actions) in planner.plan_all().map_err(|error| vec![error])? {
        signature.set_scope_actions(constructor, context, &actions);
    }
    Ok(())
}

struct Planner<'a> {
    signature: &'a Signature,
    rules: &'a [Rule],
    declared: &'a [Declared],
    uses: Uses,
    /// By sort: the contexts that have been found for its constructs.
    contexts: Vec<Vec<Fate>>,
}

impl Planner<'_> {
    fn constructs(&self) -> Vec<(ConstructorId, SortId)> {
        let source =
            self.signature.constructors().filter(|(_, constructor)| constructor.is_source());
        source.filter_map(|(id, constructor)| Some((id, constructor.sort()?))).collect()
    }

    fn plan_all(mut self) -> Result<Vec<(ConstructorId, u8, Vec<ScopeAction>)>, Diagnostic> {
        let (constructs, hoisting) = (self.constructs(), self.hoisting());
        // By constructor and context. Planning finds new contexts, so it goes on until none is left.
        let mut plans = vec![Vec::new(); self.declared.len()];
        while let Some(&(id, sort)) = constructs
            .iter()
            .find(|(id, sort)| plans[id.index()].len() < self.contexts[sort.index()].len())
        {
            let known = &self.contexts[sort.index()];
            if known.len() > MOST_CONTEXTS {
                let name = &self.signature.sorts()[sort.index()].name;
                return Err(Diagnostic::new(format!(
                    "rules take `{name}` apart in more than the limit of {MOST_CONTEXTS} ways"
                )));
            }
            let is_function = self.declared[id.index()].function.is_some();
            let context = known[if is_function { 0 } else { plans[id.index()].len() }].clone();
            plans[id.index()].push(self.plan(id, &context));
        }
        let mut all = Vec::new();
        for (id, _) in constructs {
            let by_context = &plans[id.index()];
            let usual = [&by_context[0][..], &hoisting[id.index()]].concat();
            all.extend((!usual.is_empty()).then_some((id, 0, usual)));
            let others = by_context.iter().enumerate().filter(|(_, plan)| **plan != by_context[0]);
            all.extend(others.map(|(context, plan)| (id, context as u8, plan.clone())));
        }
        Ok(all)
    }

    fn plan(&mut self, id: ConstructorId, context: &Fate) -> Vec<ScopeAction> {
        let declared = &self.declared[id.index()];
        let fields = &self.signature.constructor(id).fields;
        let fates: Vec<_> = (fields.iter().enumerate())
            .map(|(position, (_, of))| {
                let fate = self.uses.child(context, Head::Constructor(id), position);
                if matches!(of, FieldType::List(_) | FieldType::Names) {
                    self.uses.items(fate)
                } else {
                    fate
                }
            })
            .collect();
        let children = || 0..fields.len() as u8;
        let visits: Vec<_> =
            children().map(|child| self.visit(id, child, &fates[usize::from(child)])).collect();
        let visit = |child: &u8| visits[usize::from(*child)].clone();
        let roles = |child: u8| self.uses.roles(fates[usize::from(child)].clone());

        let mut actions = Vec::new();
        if let Some(parameters) = &declared.function {
            actions.push(ScopeAction::Function);
            actions.extend(parameters.iter().copied().map(ScopeAction::Parameter));
        }
        actions.extend(declared.parameters.iter().copied().map(ScopeAction::Parameter));
        let is_name = |child: &u8| {
            matches!(fields[usize::from(*child)].1, FieldType::Name | FieldType::Names)
        };
        for name in children().filter(is_name).filter(|name| !declared.made.contains(name)) {
            actions.extend(usage(&roles(name)).map(|usage| ScopeAction::Use(name, usage)));
        }
        // What is evaluated first does not see the variables that a pattern beside it makes.
        let mut free: Vec<_> = children().filter(|&child| !declared.places(child)).collect();
        // But a body does see the parameters that the children before it declare.
        let has_formals = declared.function.is_some()
            && self.declared.iter().any(|other| !other.parameters.is_empty());
        free.sort_by_key(|&child| !has_formals && !self.is_evaluated_in_place(id, child));
        actions.extend(free.iter().filter_map(visit));
        for (index, scope) in declared.scopes.iter().enumerate() {
            let is_global = declared.global_scopes.contains(&index);
            actions.push(ScopeAction::Block(scope.len() as u8 + u8::from(is_global)));
            actions.extend(is_global.then_some(ScopeAction::Globals));
            actions.extend(scope.iter().filter_map(visit));
        }
        for binder in &declared.binders {
            let count = binder.names.len() + binder.seen_by.len();
            actions.extend((!binder.is_onward).then_some(ScopeAction::Block(count as u8)));
            actions.extend(binder.names.iter().map(|&name| match binder.code {
                Some(code) => ScopeAction::MakeFunction(name, code),
                None if binder.is_bound => ScopeAction::Make(name, Usage::Bind),
                None => ScopeAction::Make(name, usage_of_new(&roles(name))),
            }));
            actions.extend(binder.seen_by.iter().filter_map(visit));
        }
        actions
    }

    fn is_evaluated_in_place(&self, id: ConstructorId, child: u8) -> bool {
        let its_rules =
            self.rules.iter().filter(|rule| rule.left.head() == Some(Head::Constructor(id)));
        its_rules
            .filter_map(|rule| Some((rule.step()?.0, &rule.left.args()[usize::from(child)])))
            .any(|(stepped, arg)| *arg == Pattern::Variable(stepped))
    }

    /// Such a child is a function, whatever else its sort has, so nothing is hoisted out of it.
    fn is_made_a_closure(&self, id: ConstructorId, child: u8) -> bool {
        let is_closure = |callee| {
            let Callee::Primitive(id) = callee else { return false };
            let makers = [Operator::Closure, Operator::Generator, Operator::Class];
            makers.into_iter().any(|maker| self.signature.primitive(id).is(maker))
        };
        let mut its_rules =
            self.rules.iter().filter(|rule| rule.left.head() == Some(Head::Constructor(id)));
        its_rules.any(|rule| {
            let code = rule.left.args().get(usize::from(child));
            rule.leading_calls().any(|call| is_closure(call.callee) && call.args.first() == code)
        })
    }

    /// The action that visits `child`, unless that holds no construct.
    fn visit(&mut self, id: ConstructorId, child: u8, fate: &Fate) -> Option<ScopeAction> {
        let fields = &self.signature.constructor(id).fields;
        let (FieldType::Sort(sort) | FieldType::List(sort)) = fields[usize::from(child)].1 else {
            return None;
        };
        let (context, known) = (self.uses.context(fate.clone()), &mut self.contexts[sort.index()]);
        let number = known.iter().position(|other| *other == context).unwrap_or(known.len());
        known.extend((number == known.len()).then_some(context));
        // A function that stands last, right after a name, is called after that name.
        Some(match &fields[..] {
            [.., (_, FieldType::Name), (_, FieldType::Sort(_))]
            | [.., (_, FieldType::Names), (_, FieldType::List(_))]
                if usize::from(child) + 1 == fields.len() =>
            {
                ScopeAction::VisitNamed(child, number as u8, child - 1)
            }
            _ => ScopeAction::Visit(child, number as u8),
        })
    }

    /// By constructor: what it hoists, and which of its children can hold something that does.
    fn hoisting(&self) -> Vec<Vec<ScopeAction>> {
        let mut all: Vec<_> =
            self.declared.iter().map(|declared| declared.hoisting.clone()).collect();
        let is_for_functions = |action: &ScopeAction| {
            matches!(action, ScopeAction::HoistFunction(..) | ScopeAction::SearchFunctions(_))
        };
        let constructs = self.constructs();
        loop {
            let holding: BTreeSet<_> = (constructs.iter())
                .flat_map(|&(id, sort)| {
                    all[id.index()].iter().map(move |action| (sort, is_for_functions(action)))
                })
                .collect();
            let mut has_grown = false;
            for &(id, _) in
                constructs.iter().filter(|entry| self.declared[entry.0.index()].function.is_none())
            {
                let declared = &self.declared[id.index()];
                let mut actions = declared.hoisting.clone();
                for (child, (_, of)) in (0..).zip(&self.signature.constructor(id).fields) {
                    let (FieldType::Sort(sort) | FieldType::List(sort)) = *of else { continue };
                    if self.is_made_a_closure(id, child) {
                        continue;
                    }
                    let has_functions =
                        holding.contains(&(sort, true)) && !declared.encloses(child);
                    actions.extend(has_functions.then_some(ScopeAction::SearchFunctions(child)));
                    actions.extend(
                        holding
                            .contains(&(sort, false))
                            .then_some(ScopeAction::SearchVariables(child)),
                    );
                }
                has_grown |= actions != all[id.index()];
                all[id.index()] = actions;
            }
            if !has_grown {
                return all;
            }
        }
    }
}

/// What a name is that primitives with these `roles` get. A field's name, for one, is no variable.
fn usage(roles: &[Role]) -> Option<Usage> {
    let is_written =
        roles.iter().any(|role| matches!(role, Role::Writes | Role::Declares | Role::Unbinds));
    let (is_read, is_called) = (roles.contains(&Role::Reads), roles.contains(&Role::Calls));
    match (is_written, is_read) {
        (true, _) if is_read || is_called => Some(Usage::Update),
        (true, _) => Some(Usage::Assign),
        (false, true) => Some(Usage::Read),
        (false, false) => is_called.then_some(Usage::Mention),
    }
}

/// The same for a name that makes a variable.
fn usage_of_new(roles: &[Role]) -> Usage {
    match usage(roles) {
        Some(Usage::Assign) if roles.contains(&Role::Writes) => Usage::Define,
        Some(Usage::Assign) | None => Usage::Declare,
        Some(_) => Usage::Bind,
    }
}
