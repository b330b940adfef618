//! The bookkeeping of lexical scopes, which every language's name resolution shares.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Function, FunctionId, Initial, Names, Occurrence, Usage, Variable, VariableId};
use crate::tree::{Symbol, SyntaxId, Tree};
use crate::{Span, limits};

/// Records scopes and uses while a resolver walks a tree.
///
/// A name is visible from the call that makes it to the end of the enclosing
/// [`block`](Self::block) or [`function`](Self::function). A name that nothing makes is a variable
/// of the top level. Methods that take a `name` ignore a node that is none.
///
/// Resolve each name once. What calls can touch follows from these uses, so no graph is built
/// whose rules read or write a name in another way.
pub struct Scopes<'t> {
    tree: &'t Tree,
    names: Names,
    current: FunctionId,
    /// By symbol: the innermost variable in scope, and the top level's.
    visible: Vec<Option<VariableId>>,
    globals: Vec<Option<VariableId>>,
    /// What each open scope hides, to be put back when it ends.
    hidden: Vec<(Symbol, Option<VariableId>)>,
    /// The number of variables when the innermost scope opened.
    first_in_scope: usize,
    /// The construct that has opened the innermost declared scope of the current function.
    pub(super) opener: Option<SyntaxId>,
    /// Whether what the innermost scope defines is global.
    pub(super) defines_globals: bool,
    exposed: FxHashSet<FunctionId>,
    always_global: Vec<Symbol>,
    /// The external variables of functions other than the top level.
    externals: FxHashMap<(FunctionId, Symbol), VariableId>,
}

impl<'t> Scopes<'t> {
    /// Starts at the top level of `tree`.
    pub fn new(tree: &'t Tree) -> Self {
        let names = Names {
            variables: Vec::new(),
            functions: Vec::new(),
            occurrences: vec![None; tree.size()],
            functions_by_code: FxHashMap::default(),
            never_returning: FxHashMap::default(),
            replaced: FxHashMap::default(),
            is_open: false,
            has_outer_writes: false,
            callers_may_resume: tree
                .signature()
                .primitives()
                .iter()
                .any(|primitive| primitive.is_reentrant),
        };
        let unbound = vec![None; tree.symbols().len()];
        let mut scopes = Scopes {
            tree,
            names,
            current: FunctionId::MAIN,
            visible: unbound.clone(),
            globals: unbound,
            hidden: Vec::new(),
            first_in_scope: 0,
            opener: None,
            defines_globals: false,
            exposed: FxHashSet::default(),
            always_global: Vec::new(),
            externals: FxHashMap::default(),
        };
        scopes.function_id(tree.root());
        scopes.names.functions[0].name = "<main>".to_owned();
        scopes
    }

    /// The tree being resolved.
    pub fn tree(&self) -> &'t Tree {
        self.tree
    }

    /// Declares that the file is one part of a larger program: names that nothing makes are
    /// [`Initial::External`], and its functions may be called after it ends. Call this first.
    pub fn open_world(&mut self) {
        (self.names.is_open, self.names.callers_may_resume) = (true, true);
    }

    /// Makes a top-level variable for each of the named primitives, holding it as a builtin.
    /// Call this before the walk.
    pub fn builtins(&mut self, primitives: &[&str]) {
        for (index, spelling) in self.tree.symbols().enumerate() {
            if primitives.contains(&spelling)
                && let Some(primitive) = self.tree.signature().find_primitive(spelling)
            {
                let builtin =
                    self.add(Symbol::new(index), FunctionId::MAIN, Initial::Builtin(primitive));
                self.names.variables[builtin.index()].is_global = true;
                self.globals[index] = Some(builtin);
            }
        }
    }

    /// Declares that no scope has a variable of its own that is spelled so: what would make one
    /// assigns the top level's. Call this before the walk.
    pub fn always_global(&mut self, spelling: &str) {
        self.always_global
            .extend(self.tree.symbols().position(|other| other == spelling).map(Symbol::new));
    }

    /// Runs `walk` in a new scope.
    pub fn block(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.hidden.len();
        let first = std::mem::replace(&mut self.first_in_scope, self.names.variables.len());
        let defines_globals = std::mem::take(&mut self.defines_globals);
        limits::with_stack(|| walk(self));
        (self.first_in_scope, self.defines_globals) = (first, defines_globals);
        for (symbol, variable) in self.hidden.drain(outer..).rev() {
            self.visible[symbol.index()] = variable;
        }
    }

    /// Runs `walk` in the scope of a new function. `code` is the construct that a call evaluates.
    pub fn function(&mut self, code: SyntaxId, name: Option<&str>, walk: impl FnOnce(&mut Self)) {
        let id = self.function_id(code);
        if let Some(name) = name {
            self.names.functions[id.index()].name = name.to_owned();
        }
        let outer = (std::mem::replace(&mut self.current, id), self.opener.take());
        self.block(walk);
        (self.current, self.opener) = outer;
    }

    /// Makes the next parameter of the current function.
    pub fn parameter(&mut self, name: SyntaxId) {
        if let Some(variable) = self.make(name, Initial::Parameter) {
            self.names.functions[self.current.index()].parameters.push(variable);
            self.record(name, variable, Usage::Bind);
        }
        if let Some(symbol) = self.tree.symbol(name).filter(|_| self.is_always_global(name)) {
            // The argument counts as assigned to the global, so any call may get at it.
            let (global, parameter) = (self.global(symbol), self.names.resolve(name));
            self.names.variables[global.index()].assignments += 1;
            if let Some(parameter) = parameter {
                self.names.variables[parameter.index()].is_exposed = true;
            }
            self.use_global(name);
        }
    }

    /// Like [`parameter`](Self::parameter), for one that does not go by position alone.
    pub fn parameter_passed(&mut self, name: SyntaxId, passing: super::Passing) {
        let position = self.names.functions[self.current.index()].parameters.len();
        self.parameter(name);
        let function = &mut self.names.functions[self.current.index()];
        if function.parameters.len() > position {
            function.passing.resize(position, super::Passing::Position);
            function.passing.push(passing);
        }
    }

    /// Makes a variable that this declaration gives a value. Walk the value first if it must not
    /// see the new variable.
    pub fn define(&mut self, name: SyntaxId) {
        self.introduce(name, Initial::Unset, Usage::Define);
    }

    /// Makes a variable that this declaration gives no value.
    pub fn declare(&mut self, name: SyntaxId) {
        self.introduce(name, Initial::Unset, Usage::Declare);
    }

    /// Makes a variable that the language fills and may read, such as a loop counter or a caught
    /// exception.
    pub fn bind(&mut self, name: SyntaxId) {
        self.introduce(name, Initial::Unset, Usage::Bind);
    }

    /// Makes `name` stand for the function `code` without any assignment.
    pub fn bind_function(&mut self, name: SyntaxId, code: SyntaxId) {
        let function = self.function_id(code);
        self.introduce(name, Initial::Function(function), Usage::Declare);
    }

    /// Makes a variable spelled like `name` that holds `initial` when the current function
    /// starts, unless the function has one in scope already.
    pub fn hoist(&mut self, name: SyntaxId, initial: Initial) {
        let visible = self.tree.symbol(name).and_then(|symbol| self.visible[symbol.index()]);
        if visible.is_none_or(|variable| self.names.variable(variable).owner != self.current) {
            self.make(name, initial);
        }
    }

    /// Like [`hoist`](Self::hoist), for the innermost [`block`](Self::block): it makes an unset
    /// variable, unless that block has one spelled like `name` already. The targets of a
    /// comprehension are made so, before any part of it is walked.
    pub fn hoist_in_block(&mut self, name: SyntaxId) {
        let visible = self.tree.symbol(name).and_then(|symbol| self.visible[symbol.index()]);
        if visible.is_none_or(|variable| variable.index() < self.first_in_scope) {
            self.make(name, Initial::Unset);
        }
    }

    /// Declares that any call may read the variables of the current function, and of those around
    /// it, without naming them, as one that lists the locals or evaluates a string does.
    pub fn expose_locals(&mut self) {
        let mut next = Some(self.current);
        while let Some(function) = next.filter(|&function| self.exposed.insert(function)) {
            next = self.names.function(function).parent;
        }
    }

    /// Makes the spelling of `name` mean the top level's variable in the current scope.
    pub fn use_global(&mut self, name: SyntaxId) {
        if let Some(symbol) = self.tree.symbol(name) {
            let global = self.global(symbol);
            self.show(symbol, global);
        }
    }

    /// Like [`use_global`](Self::use_global), for the [external](Initial::External) variable that is
    /// spelled like `variable`. Its owner is `levels` functions outside the current one.
    pub fn use_external(&mut self, name: SyntaxId, variable: SyntaxId, levels: usize) {
        let (Some(written), Some(symbol)) = (self.tree.symbol(name), self.tree.symbol(variable))
        else {
            return;
        };
        let parent = |&function: &FunctionId| self.names.function(function).parent;
        let variable = match std::iter::successors(Some(self.current), parent).nth(levels) {
            None | Some(FunctionId::MAIN) => self.global(symbol),
            Some(owner) => self.externals.get(&(owner, symbol)).copied().unwrap_or_else(|| {
                let variable = self.add(symbol, owner, Initial::External);
                self.externals.insert((owner, symbol), variable);
                variable
            }),
        };
        self.show(written, variable);
    }

    /// Resolves a name that is read.
    pub fn read(&mut self, name: SyntaxId) {
        self.refer(name, Usage::Read);
    }

    /// Resolves a name that is assigned.
    pub fn assign(&mut self, name: SyntaxId) {
        self.refer(name, Usage::Assign);
    }

    /// Like [`bind`](Self::bind), for a variable that exists already.
    pub fn rebind(&mut self, name: SyntaxId) {
        self.refer(name, Usage::Bind);
    }

    /// Resolves a name that is both read and assigned, as in `x += 1`.
    pub fn update(&mut self, name: SyntaxId) {
        self.refer(name, Usage::Update);
    }

    /// Resolves a name that is used but gets no facts, such as a function called by name.
    pub fn mention(&mut self, name: SyntaxId) {
        self.refer(name, Usage::Mention);
    }

    /// Assumes that the value of `expression` is a function that never returns, such as a library's
    /// way to raise an error. Reports list the assumption under `name`.
    pub fn assume_never_returns(&mut self, expression: SyntaxId, name: &str) {
        self.names.never_returning.insert(expression, name.into());
    }

    /// The resolved names.
    pub fn finish(mut self) -> Names {
        for function in &mut self.names.functions {
            function.reads.sort_unstable();
        }
        for function in self.exposed {
            for id in &self.names.functions[function.index()].variables {
                let variable = &mut self.names.variables[id.index()];
                if variable.initial == Initial::External {
                    continue;
                }
                (variable.is_exposed, variable.is_read) = (true, true);
                variable.is_read_by_others = true;
            }
        }
        self.names
    }

    fn function_id(&mut self, code: SyntaxId) -> FunctionId {
        let functions = &mut self.names.functions;
        *self.names.functions_by_code.entry(code).or_insert_with(|| {
            let span: Span = self.tree.span(code);
            functions.push(Function {
                name: "<anonymous>".to_owned(),
                span,
                code,
                parent: (!functions.is_empty()).then_some(self.current),
                parameters: Vec::new(),
                variables: Vec::new(),
                reads: Vec::new(),
                passing: Vec::new(),
            });
            FunctionId::new(functions.len() - 1)
        })
    }

    #[inline]
    fn is_always_global(&self, name: SyntaxId) -> bool {
        self.always_global.iter().any(|&symbol| Some(symbol) == self.tree.symbol(name))
    }

    pub(super) fn introduce(&mut self, name: SyntaxId, initial: Initial, usage: Usage) {
        if self.is_always_global(name) {
            self.assign(name);
        } else if self.defines_globals && initial == Initial::Unset {
            self.use_global(name);
            self.refer(name, if usage == Usage::Bind { usage } else { Usage::Assign });
            if let Some(global) = self.names.resolve(name) {
                self.names.variables[global.index()].is_defined = true;
            }
        } else if let Some(variable) = self.make(name, initial) {
            self.record(name, variable, usage);
        }
    }

    fn make(&mut self, name: SyntaxId, initial: Initial) -> Option<VariableId> {
        let symbol = self.tree.symbol(name)?;
        let variable = self.add(symbol, self.current, initial);
        self.names.variables[variable.index()].scope = self.opener;
        if let Some(earlier) =
            self.visible[symbol.index()].filter(|variable| variable.index() >= self.first_in_scope)
        {
            self.names.replaced.insert(variable, earlier);
        }
        self.show(symbol, variable);
        Some(variable)
    }

    fn show(&mut self, symbol: Symbol, variable: VariableId) {
        self.hidden.push((symbol, self.visible[symbol.index()].replace(variable)));
    }

    fn add(&mut self, symbol: Symbol, owner: FunctionId, initial: Initial) -> VariableId {
        let id = VariableId::new(self.names.variables.len());
        self.names.functions[owner.index()].variables.push(id);
        self.names.variables.push(Variable {
            symbol,
            owner,
            initial,
            assignments: 0,
            introduced_by: None,
            scope: None,
            is_global: false,
            is_defined: true,
            is_exposed: false,
            is_read: false,
            is_read_by_others: false,
            is_written_by_others: false,
        });
        id
    }

    fn global(&mut self, symbol: Symbol) -> VariableId {
        self.globals[symbol.index()].unwrap_or_else(|| {
            let initial = if self.names.is_open { Initial::External } else { Initial::Unset };
            let variable = self.add(symbol, FunctionId::MAIN, initial);
            let made = &mut self.names.variables[variable.index()];
            (made.is_global, made.is_defined) = (true, self.names.is_open);
            self.globals[symbol.index()] = Some(variable);
            variable
        })
    }

    #[inline]
    pub(super) fn refer(&mut self, name: SyntaxId, usage: Usage) {
        if let Some(symbol) = self.tree.symbol(name) {
            let variable = self.visible[symbol.index()].unwrap_or_else(|| self.global(symbol));
            self.record(name, variable, usage);
        }
    }

    #[inline]
    fn record(&mut self, name: SyntaxId, id: VariableId, usage: Usage) {
        let usage = match usage {
            _ if !self.tree.is_sugar(name) => usage,
            Usage::Read => Usage::Mention,
            Usage::Assign | Usage::Update | Usage::Define => Usage::Bind,
            _ => usage,
        };
        self.names.occurrences[name.index()] = Occurrence::new(id, usage);
        let variable = &mut self.names.variables[id.index()];
        let by_other = variable.owner != self.current;
        if usage.allows_read() {
            variable.is_read = true;
            variable.is_read_by_others |= by_other;
        }
        if usage.allows_write() {
            variable.introduced_by.get_or_insert(name);
            variable.assignments += u32::from(usage != Usage::Declare);
            variable.is_written_by_others |= by_other;
            self.names.has_outer_writes |= by_other && variable.initial != Initial::External;
        }
        if usage.is_read() {
            self.names.functions[self.current.index()].reads.push(name);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::signature::{ConstructorKind, FieldType, Signature};
    use crate::tree::TreeBuilder;

    /// A tree with six names `x`, and a construct that can stand for a function.
    fn tree() -> (Tree, [SyntaxId; 6], SyntaxId) {
        let mut signature = Signature::default();
        let kind = ConstructorKind::Syntax(signature.add_sort("Code", false));
        signature.add_constructor("Code", kind, &[("names", FieldType::Names)]);
        let (mut tree, span) = (TreeBuilder::new(Arc::new(signature)), Span::default());
        let names = [(); 6].map(|()| tree.name(span, "x"));
        let list = tree.list(span, &names);
        let [code, root] = [(); 2].map(|()| tree.node("Code", span, &[list]));
        (tree.finish(root).unwrap(), names, code)
    }

    #[test]
    fn every_usage_is_kept_as_it_was_given() {
        let (tree, [name, ..], _) = tree();
        for usage in Occurrence::USAGES {
            let mut scopes = Scopes::new(&tree);
            scopes.refer(name, usage);
            assert_eq!(scopes.finish().usage(name), Some(usage));
        }
    }

    #[test]
    fn a_block_hoists_each_spelling_once() {
        let (tree, [outer, first, second, ..], _) = tree();
        let mut scopes = Scopes::new(&tree);
        scopes.define(outer);
        scopes.block(|block| {
            for name in [first, second] {
                block.hoist_in_block(name);
                block.assign(name);
            }
        });
        let names = scopes.finish();
        assert_eq!(names.resolve(first), names.resolve(second));
        assert_ne!(names.resolve(first), names.resolve(outer));
    }

    #[test]
    fn calls_may_read_exposed_locals_wherever_they_are_made() {
        let (tree, [outer, before, after, apart, other_code, _], code) = tree();
        let mut scopes = Scopes::new(&tree);
        scopes.function(other_code, None, |function| function.define(apart));
        scopes.define(outer);
        scopes.function(code, None, |function| {
            function.define(before);
            function.expose_locals();
            function.define(after);
        });
        let names = scopes.finish();
        let is_exposed = |name| names.variable(names.resolve(name).unwrap()).is_exposed;
        assert_eq!([outer, before, after, apart].map(is_exposed), [true, true, true, false]);
    }
}
