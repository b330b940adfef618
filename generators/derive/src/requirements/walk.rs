//! Finds the static errors of one program, in one walk over its tree.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use semflow_framework::names::{Names, Usage, VariableId};
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use semflow_framework::{Diagnostic, Span, limits};

use super::{Condition, Place, Requirement, Requirements};
use crate::check::MOST_ERRORS;

/// A construct's constructor, and the position of one of its children.
type Slot = (ConstructorId, usize);

struct Walk<'a> {
    requirements: &'a [Requirement],
    tree: &'a Tree,
    names: &'a Names,
    /// By requirement: whether the walk is inside what that looks for.
    is_inside: Vec<bool>,
    /// The variables of which an initializer is being walked, in the current function.
    unready: FxHashMap<VariableId, &'a Requirement>,
    /// The first name that has had to be unique, for each variable.
    first_names: FxHashMap<VariableId, SyntaxId>,
    /// One for each place, so that code which a form copies is reported once.
    errors: BTreeMap<Span, Diagnostic>,
}

impl Requirements {
    /// The ways in which a program falls short, in the order of its source.
    pub fn errors(&self, tree: &Tree, names: &Names) -> Vec<Diagnostic> {
        if self.is_empty() {
            return Vec::new();
        }
        let (unready, first_names, errors) = Default::default();
        let (requirements, is_inside) = (&self.0[..], vec![false; self.0.len()]);
        let mut walk = Walk { requirements, tree, names, is_inside, unready, first_names, errors };
        walk.visit(tree.root(), None);
        walk.errors.into_values().collect()
    }
}

fn has(places: &[Place], (constructor, child): Slot) -> bool {
    places.iter().any(|place| place.constructor == constructor && place.children.contains(&child))
}

impl<'a> Walk<'a> {
    fn visit(&mut self, node: SyntaxId, slot: Option<Slot>) {
        match self.tree.get(node) {
            Syntax::Construct(id, children) => {
                for (index, requirement) in self.requirements.iter().enumerate() {
                    if requirement.subject.constructor == id {
                        self.hold(requirement, node, slot, self.is_inside[index]);
                    }
                }
                // A function in an initializer runs later.
                let outer = self.names.function_of(node).map(|_| std::mem::take(&mut self.unready));
                limits::with_stack(|| {
                    (0..children.len()).for_each(|child| self.enter(node, (id, child)))
                });
                if let Some(outer) = outer {
                    self.unready = outer;
                }
            }
            Syntax::List(items) => items.iter().for_each(|&item| self.visit(item, slot)),
            _ => {
                let is_read = |usage: Usage| usage.is_read() || usage == Usage::Mention;
                let read = self
                    .names
                    .resolve(node)
                    .filter(|_| self.names.usage(node).is_some_and(is_read));
                if let Some(&requirement) = read.and_then(|variable| self.unready.get(&variable)) {
                    self.report(requirement, node, None);
                }
            }
        }
    }

    /// Visits the child of `parent` at `slot`, with what holds inside it.
    fn enter(&mut self, parent: SyntaxId, slot: Slot) {
        let (mut flipped, mut opened) = (Vec::new(), Vec::new());
        for (index, requirement) in self.requirements.iter().enumerate() {
            match requirement.condition {
                Condition::Inside { ref around, ref up_to, .. } => {
                    let is_inside =
                        has(around, slot) || (self.is_inside[index] && !has(up_to, slot));
                    if std::mem::replace(&mut self.is_inside[index], is_inside) != is_inside {
                        flipped.push(index);
                    }
                }
                Condition::Unread(child) if (requirement.subject.constructor, child) == slot => {
                    for (_, variable) in self.variables(requirement, parent) {
                        opened.push((variable, self.unready.insert(variable, requirement)));
                    }
                }
                _ => {}
            }
        }
        self.visit(self.tree.children(parent)[slot.1], Some(slot));
        flipped.into_iter().for_each(|index| self.is_inside[index] ^= true);
        for (variable, before) in opened.into_iter().rev() {
            match before {
                Some(requirement) => self.unready.insert(variable, requirement),
                None => self.unready.remove(&variable),
            };
        }
    }

    fn hold(
        &mut self,
        requirement: &Requirement,
        node: SyntaxId,
        slot: Option<Slot>,
        is_inside: bool,
    ) {
        let (tree, names) = (self.tree, self.names);
        match requirement.condition {
            Condition::Inside { is_wanted, .. } if is_inside != is_wanted => {
                self.report(requirement, node, None)
            }
            Condition::In { is_wanted, ref parents }
                if slot.is_some_and(|slot| has(parents, slot)) != is_wanted =>
            {
                self.report(requirement, node, None)
            }
            Condition::AtMost(most) => {
                for &child in &requirement.subject.children {
                    if let Some(&extra) = tree.children(tree.children(node)[child]).get(most) {
                        self.report(requirement, extra, None);
                    }
                }
            }
            Condition::Defined => {
                for (name, variable) in self.variables(requirement, node) {
                    if !names.variable(variable).is_defined {
                        self.report(requirement, name, None);
                    }
                }
            }
            Condition::Unique => {
                for (name, variable) in self.variables(requirement, node) {
                    // All definitions of a global variable are of that one variable.
                    let first = *self.first_names.entry(variable).or_insert(name);
                    let replaced = names.replaced_by(variable);
                    let earlier =
                        replaced.and_then(|earlier| names.variable(earlier).introduced_by);
                    if let Some(earlier) = earlier.or((first != name).then_some(first)) {
                        // A name that is hoisted is made before those that stand above it.
                        let mut both = [earlier, name];
                        both.sort_by_key(|&name| tree.span(name));
                        self.report(requirement, both[1], Some(both[0]));
                    }
                }
            }
            _ => {}
        }
    }

    /// The names in `node` that `requirement` is about, with their variables.
    fn variables(&self, requirement: &Requirement, node: SyntaxId) -> Vec<(SyntaxId, VariableId)> {
        let children =
            requirement.subject.children.iter().map(|&child| &self.tree.children(node)[child]);
        let names = children.flat_map(|child| match self.tree.get(*child) {
            Syntax::List(items) => items,
            _ => std::slice::from_ref(child),
        });
        let resolved = names.filter_map(|&name| Some((name, self.names.resolve(name)?)));
        resolved
            .filter(|entry| !(requirement.is_local && self.names.variable(entry.1).is_global))
            .collect()
    }

    fn report(&mut self, requirement: &Requirement, node: SyntaxId, earlier: Option<SyntaxId>) {
        let span = self.tree.span(node);
        let mut error =
            Diagnostic::at(span, requirement.message.replace("{name}", self.tree.name(node)));
        if let Some(earlier) = earlier {
            error = error
                .with_label(self.tree.span(earlier), "first here")
                .with_label(span, "again here");
        }
        self.errors.entry(span).or_insert(error);
        if self.errors.len() > MOST_ERRORS {
            self.errors.pop_last();
        }
    }
}
