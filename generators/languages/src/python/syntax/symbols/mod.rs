//! Which scope has each name. One assignment makes a name local to its whole function, so this is
//! found for the whole file before anything is lowered.

mod collect;
mod known;
mod quoted;

use std::borrow::Cow;

use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(usize);

impl ScopeId {
    pub const MODULE: ScopeId = ScopeId(0);

    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Module,
    Class,
    Function,
    Comprehension,
    TypeParameters,
}

pub(super) struct Scope<'a> {
    pub kind: Kind,
    parent: Option<ScopeId>,
    /// The nearest class, whose name goes into private names.
    pub class: Option<&'a str>,
    names: FxHashMap<Cow<'a, str>, Symbol<'a>>,
    /// Whether a call only makes a generator or a coroutine.
    pub is_suspended: bool,
    /// Whether all its variables can be reached in ways that the tree does not show.
    is_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Declaration {
    Global,
    Nonlocal,
}

#[derive(Default)]
struct Symbol<'a> {
    first: Span,
    declaration: Option<Declaration>,
    bindings: u32,
    /// What all its bindings agree on.
    origin: Option<Origin<'a>>,
    is_parameter: bool,
    is_deleted: bool,
    is_open: bool,
}

#[derive(Clone, PartialEq)]
enum Origin<'a> {
    /// The dotted name of what is imported.
    Import(String),
    /// A plain function, with the annotation of its result and the scope of that.
    Function(&'a Expr, ScopeId),
}

/// How a name is reached from where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Local,
    /// A parameter that always has a value.
    Parameter,
    /// A name that code out of sight may read or change.
    Open,
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    scopes: Vec<Scope<'a>>,
    by_range: FxHashMap<TextRange, ScopeId>,
    /// The names that the file may replace, such as `exit` after `sys.exit = f` or `patch("sys.exit")`.
    replaced: FxHashSet<&'a str>,
    /// The other names that the file gives to the module `builtins`, and to builtins that read
    /// their caller's variables.
    builtins: FxHashSet<&'a str>,
    reflective: FxHashSet<&'a str>,
}

impl<'a> Symbols<'a> {
    pub fn of(module: &'a [Stmt]) -> Result<Self, Diagnostic> {
        collect::symbols(module)
    }

    pub fn scope(&self, id: ScopeId) -> &Scope<'a> {
        &self.scopes[id.0]
    }

    /// The scope that `node` opens.
    pub fn scope_of(&self, node: &impl Ranged) -> ScopeId {
        self.by_range.get(&node.range()).copied().unwrap_or(ScopeId::MODULE)
    }

    /// The variables of `scope` that are followed, in the order of the source.
    pub fn locals(&self, id: ScopeId) -> Vec<(Span, &str)> {
        let scope = self.scope(id);
        let is_local = |symbol: &Symbol| symbol.declaration.is_none() && scope.follows(symbol);
        let locals = scope.names.iter().filter(|(_, symbol)| is_local(symbol));
        let mut locals: Vec<_> = locals.map(|(name, symbol)| (symbol.first, &**name)).collect();
        locals.sort_unstable();
        locals
    }

    /// The scope that has `name`, which must be [mangled](Scope::mangle), and how it is reached.
    pub fn resolve(&self, from: ScopeId, name: &str) -> (ScopeId, Access) {
        match self.find(from, name) {
            None => (ScopeId::MODULE, Access::Open),
            Some((owner, symbol)) if !self.scope(owner).follows(symbol) => (owner, Access::Open),
            Some((owner, symbol)) if symbol.is_parameter && !symbol.is_deleted => {
                (owner, Access::Parameter)
            }
            Some((owner, _)) => (owner, Access::Local),
        }
    }

    /// `scope`, and then those around it.
    pub fn outward(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&inner| self.scope(inner).parent)
    }

    /// The dotted name that `expression` stands for, if it is an import or a builtin, or an
    /// attribute of one.
    pub fn qualified(&self, from: ScopeId, expression: &Expr) -> Option<String> {
        let (name, attribute) = match expression {
            Expr::Attribute(attribute) => {
                (attribute.value.as_name_expr()?, Some(attribute.attr.as_str()))
            }
            _ => (expression.as_name_expr()?, None),
        };
        let base = match self.find(from, &self.scope(from).mangle(&name.id)) {
            Some((_, Symbol { origin: Some(Origin::Import(path)), .. })) => path.clone(),
            Some(_) => return None,
            None => format!("builtins.{}", name.id),
        };
        Some(attribute.map_or_else(|| base.clone(), |attribute| format!("{base}.{attribute}")))
    }

    /// The scope that binds `name` as `from` sees it. A class hides its names from inner scopes,
    /// but for those of type parameters.
    fn find(&self, from: ScopeId, name: &str) -> Option<(ScopeId, &Symbol<'a>)> {
        let Scope { kind, parent, .. } = *self.scope(from);
        let beside = parent.filter(|_| kind == Kind::TypeParameters);
        let mut next = Some(from);
        while let Some(id) = next {
            let scope = self.scope(id);
            next = scope.parent;
            if scope.kind == Kind::Class && id != from && Some(id) != beside {
                if name == "__class__" {
                    return None;
                }
                continue;
            }
            match scope.names.get(name) {
                Some(symbol) if symbol.declaration.is_none() => return Some((id, symbol)),
                Some(Symbol { declaration: Some(Declaration::Global), .. }) => {
                    next = Some(ScopeId::MODULE)
                }
                _ => {}
            }
        }
        None
    }
}

impl<'a> Scope<'a> {
    /// Inside `class C`, the name `__x` means `_C__x`.
    pub fn mangle<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match self.class.map(|class| class.trim_start_matches('_')) {
            Some(class) if name.starts_with("__") && !name.ends_with("__") && !class.is_empty() => {
                format!("_{class}{name}").into()
            }
            _ => name.into(),
        }
    }

    fn follows(&self, symbol: &Symbol) -> bool {
        matches!(self.kind, Kind::Function | Kind::Comprehension)
            && !self.is_open
            && !symbol.is_open
    }
}

impl<'a> Symbol<'a> {
    fn bind(&mut self, origin: Option<Origin<'a>>) {
        let agrees = matches!(origin, Some(Origin::Import(_))) && origin == self.origin;
        self.origin = origin.filter(|_| self.bindings == 0 || agrees);
        self.bindings += 1;
    }
}
