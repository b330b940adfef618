//! Resolves names as a `.sem` file declares: carries out the actions of each constructor on a tree.

use super::{Initial, Scopes, Usage};
use crate::limits;
use crate::signature::scoping::{ScopeAction, Scoping};
use crate::tree::{Syntax, SyntaxId, Tree};

impl Scopes<'_> {
    /// Resolves the names in `node` as the `.sem` file declares. Start at the root of the tree.
    ///
    /// `is_odd` is shown each construct first. If it has resolved that construct itself, it answers
    /// `true`; it may call this method for the parts that are not odd.
    pub fn walk_declared(
        &mut self,
        node: SyntaxId,
        is_odd: impl Fn(&mut Scopes, SyntaxId) -> bool,
    ) {
        let signature = self.tree().signature();
        let walk = Walk { scoping: &signature.scoping, is_odd };
        if node == self.tree().root() {
            let builtins =
                signature.builtins().iter().map(|&id| signature.primitive(id).name.as_str());
            self.builtins(&builtins.collect::<Vec<_>>());
            walk.hoist(self, vec![node], Hoisted::Functions);
        }
        limits::with_stack(|| walk.visit(self, node, 0, None, 0));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hoisted {
    Functions,
    Variables,
}

struct Walk<'a, F> {
    scoping: &'a Scoping,
    is_odd: F,
}

/// The room on the stack is checked only once in this many levels.
const LEVELS_PER_CHECK: u32 = 32;

impl<F: Fn(&mut Scopes, SyntaxId) -> bool> Walk<'_, F> {
    /// `name` is what a function here is called after. Half of all constructs only use a name or
    /// hold none, and this is inlined so that those cost no call.
    #[inline(always)]
    fn visit(
        &self,
        scopes: &mut Scopes,
        node: SyntaxId,
        context: u8,
        name: Option<SyntaxId>,
        level: u32,
    ) {
        let Syntax::Construct(id, children) = scopes.tree().get(node) else {
            return self.visit_items(scopes, node, context, name, level);
        };
        if (self.is_odd)(scopes, node) {
            return;
        }
        match self.scoping.actions(id, context) {
            [] => {}
            &[ScopeAction::Use(position, usage)] => {
                refer(scopes, &children[usize::from(position)], usage)
            }
            [ScopeAction::Function, actions @ ..] => self.function(scopes, node, actions, name),
            [ScopeAction::Visit(0, _)] if name.is_some() && self.is_function(scopes, children) => {
                self.visit_items(scopes, children[0], 0, name, level)
            }
            actions => self.perform(scopes, node, actions, level + 1),
        }
    }

    /// Visits each item of the list `node`, or `node` itself if it is none.
    #[inline(never)]
    fn visit_items(
        &self,
        scopes: &mut Scopes,
        node: SyntaxId,
        context: u8,
        names: Option<SyntaxId>,
        level: u32,
    ) {
        let mut names = names.as_ref().map_or(&[][..], |names| items(scopes.tree(), names)).iter();
        for &item in items(scopes.tree(), &node) {
            if scopes.tree().constructor_id(item).is_some() {
                self.visit(scopes, item, context, names.next().copied(), level);
            }
        }
    }

    #[inline(never)]
    fn function(
        &self,
        scopes: &mut Scopes,
        code: SyntaxId,
        actions: &[ScopeAction],
        name: Option<SyntaxId>,
    ) {
        let tree = scopes.tree();
        scopes.function(code, name.map(|name| tree.name(name)), |scopes| {
            self.open(scopes, code, actions, true)
        })
    }

    /// Whether a construct with these `children` only makes a value of a function, and so hands its
    /// name on.
    fn is_function(&self, scopes: &Scopes, children: &[SyntaxId]) -> bool {
        let id = if let &[only] = children { scopes.tree().constructor_id(only) } else { None };
        id.is_some_and(|id| matches!(self.scoping.actions(id, 0), [ScopeAction::Function, ..]))
    }

    #[inline(never)]
    fn perform(
        &self,
        scopes: &mut Scopes,
        node: SyntaxId,
        mut actions: &[ScopeAction],
        level: u32,
    ) {
        if level == LEVELS_PER_CHECK {
            return self.perform_with_stack(scopes, node, actions);
        }
        let children = scopes.tree().children(node);
        while let Some(action) = actions.split_off_first() {
            let (position, context, name) = match *action {
                ScopeAction::Visit(position, context) => (position, context, None),
                ScopeAction::VisitNamed(position, context, name) => {
                    (position, context, Some(children[usize::from(name)]))
                }
                _ => {
                    actions = self.perform_other(scopes, node, action, actions);
                    continue;
                }
            };
            self.visit(scopes, children[usize::from(position)], context, name, level);
        }
    }

    #[cold]
    fn perform_with_stack(&self, scopes: &mut Scopes, node: SyntaxId, actions: &[ScopeAction]) {
        limits::with_stack(|| self.perform(scopes, node, actions, 0))
    }

    /// Does an `action` that is no visit, and gives what is left of those after it.
    #[inline(never)]
    fn perform_other<'a>(
        &self,
        scopes: &mut Scopes,
        node: SyntaxId,
        action: &ScopeAction,
        mut after: &'a [ScopeAction],
    ) -> &'a [ScopeAction] {
        let tree = scopes.tree();
        let child = |position: u8| &tree.children(node)[usize::from(position)];
        match *action {
            ScopeAction::Use(position, usage) => refer(scopes, child(position), usage),
            ScopeAction::Make(position, usage) => (items(tree, child(position)).iter())
                .for_each(|&name| scopes.introduce(name, Initial::Unset, usage)),
            ScopeAction::MakeFunction(name, code) => {
                bind_functions(scopes, child(name), child(code))
            }
            ScopeAction::Parameter(position) => {
                items(tree, child(position)).iter().for_each(|&name| scopes.parameter(name))
            }
            ScopeAction::Globals => scopes.defines_globals = true,
            ScopeAction::Block(count) => {
                let inside = after.split_off(..usize::from(count)).unwrap_or_default();
                let outer = scopes.opener.replace(node);
                scopes.block(|scopes| self.open(scopes, node, inside, false));
                scopes.opener = outer;
            }
            _ => {}
        }
        after
    }

    /// Does `actions` in a scope that has just opened, with its hoisting after its parameters.
    fn open(
        &self,
        scopes: &mut Scopes,
        node: SyntaxId,
        actions: &[ScopeAction],
        is_function: bool,
    ) {
        if !self.scoping.hoists {
            return self.perform(scopes, node, actions, 0);
        }
        let children = scopes.tree().children(node);
        let count =
            actions.iter().take_while(|action| matches!(action, ScopeAction::Parameter(_))).count();
        let (parameters, actions) = actions.split_at(count);
        self.perform(scopes, node, parameters, 0);
        // The children that are visited in this scope itself, and those in blocks inside it too.
        let (mut in_scope, mut all, mut block_end) = (Vec::new(), Vec::new(), 0);
        for (index, action) in actions.iter().enumerate() {
            match *action {
                ScopeAction::Visit(child, _) | ScopeAction::VisitNamed(child, ..) => {
                    all.extend(is_function.then_some(children[usize::from(child)]));
                    in_scope.extend((index >= block_end).then_some(children[usize::from(child)]));
                }
                ScopeAction::Block(count) => block_end = index + 1 + usize::from(count),
                _ => {}
            }
        }
        self.hoist(scopes, all, Hoisted::Variables);
        self.hoist(scopes, in_scope, Hoisted::Functions);
        self.perform(scopes, node, actions, 0);
    }

    /// Makes what the constructs in `waiting` hoist, in the order of the source.
    fn hoist(&self, scopes: &mut Scopes, mut waiting: Vec<SyntaxId>, wanted: Hoisted) {
        let (tree, mut globals) = (scopes.tree(), Vec::new());
        waiting.reverse();
        while let Some(node) = waiting.pop() {
            let Syntax::Construct(id, children) = tree.get(node) else {
                waiting.extend(tree.children(node).iter().rev());
                continue;
            };
            let (child, first) = (|position: &u8| &children[usize::from(*position)], waiting.len());
            for action in self.scoping.hoisting(id) {
                match (action, wanted) {
                    (ScopeAction::HoistFunction(name, code), Hoisted::Functions) => {
                        bind_functions(scopes, child(name), child(code))
                    }
                    (ScopeAction::HoistVariable(position, value), Hoisted::Variables) => {
                        for &name in items(tree, child(position)) {
                            scopes.hoist(
                                name,
                                value.clone().map_or(Initial::Unset, Initial::Default),
                            );
                        }
                    }
                    (ScopeAction::Global(position), Hoisted::Variables) => {
                        globals.extend_from_slice(items(tree, child(position)))
                    }
                    (ScopeAction::SearchFunctions(position), Hoisted::Functions)
                    | (ScopeAction::SearchVariables(position), Hoisted::Variables) => {
                        waiting.push(*child(position))
                    }
                    _ => {}
                }
            }
            waiting[first..].reverse();
        }
        globals.into_iter().for_each(|name| scopes.use_global(name));
    }
}

/// The items of `node` if it is a list, and otherwise itself.
#[inline]
fn items<'a>(tree: &'a Tree, node: &'a SyntaxId) -> &'a [SyntaxId] {
    if let Syntax::List(items) = tree.get(*node) { items } else { std::slice::from_ref(node) }
}

#[inline]
fn refer(scopes: &mut Scopes, names: &SyntaxId, usage: Usage) {
    items(scopes.tree(), names).iter().for_each(|&name| scopes.refer(name, usage))
}

fn bind_functions(scopes: &mut Scopes, names: &SyntaxId, code: &SyntaxId) {
    for (&name, &code) in items(scopes.tree(), names).iter().zip(items(scopes.tree(), code)) {
        scopes.bind_function(name, code);
    }
}
