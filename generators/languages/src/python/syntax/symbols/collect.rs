//! The walk that finds each scope and the names that it binds.

use std::borrow::Cow;

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Pattern, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;
use semflow_framework::{Diagnostic, Span, limits};

use super::{Declaration, Kind, Origin, Scope, ScopeId, Symbol, Symbols, quoted};
use crate::python::syntax::span;

pub(super) fn symbols(module: &[Stmt]) -> Result<Symbols<'_>, Diagnostic> {
    let mut collector = Collector {
        symbols: Symbols::default(),
        current: ScopeId::MODULE,
        depth: 0,
        is_unseen: false,
        naming: FxHashSet::default(),
        is_naming: false,
        marked: Vec::new(),
        querying: FxHashSet::default(),
        first_parameter: None,
        later: Vec::new(),
        error: None,
    };
    collector.add_scope(Kind::Module, None);
    collector.visit_body(module);
    collector.finish()
}

/// What is done to a name whose scope may not be known yet.
enum Event<'a> {
    Bind(Option<Origin<'a>>),
    Delete,
    /// It is used by an expression that is not lowered.
    Unseen,
    /// `super()` reads it.
    Implicit,
    Nonlocal,
}

struct Collector<'a> {
    symbols: Symbols<'a>,
    current: ScopeId,
    depth: usize,
    /// Whether the walk is inside an annotation or the like.
    is_unseen: bool,
    /// The expressions ahead whose strings may name variables, and whether the walk is inside one.
    naming: FxHashSet<TextRange>,
    is_naming: bool,
    /// The words after an `@` in any string. They are variables in the scopes that make a query.
    marked: Vec<&'a str>,
    querying: FxHashSet<ScopeId>,
    first_parameter: Option<&'a ast::Identifier>,
    later: Vec<(ScopeId, Cow<'a, str>, Span, Event<'a>)>,
    error: Option<Diagnostic>,
}

impl<'a> Collector<'a> {
    fn finish(mut self) -> Result<Symbols<'a>, Diagnostic> {
        let marked: FxHashSet<_> = self.marked.into_iter().collect();
        for scope in self.querying {
            let names = self.symbols.scopes[scope.0].names.iter_mut();
            names.for_each(|(name, symbol)| symbol.is_open |= marked.contains(&**name));
        }
        for (from, name, place, event) in self.later {
            let owner = self.symbols.find(from, &name).map(|found| found.0);
            let owner = match (owner, &event) {
                (None | Some(ScopeId::MODULE), Event::Nonlocal) if name != "__class__" => {
                    let message = format!("no enclosing function has a variable `{name}`");
                    self.error.get_or_insert(Diagnostic::at(place, message));
                    continue;
                }
                (Some(owner), _) => owner,
                (None, Event::Bind(_)) => ScopeId::MODULE,
                (None, _) => continue,
            };
            let symbol = self.symbols.scopes[owner.0].names.entry(name).or_default();
            match event {
                Event::Bind(origin) => symbol.bind(origin),
                Event::Delete => symbol.is_deleted = true,
                Event::Unseen => symbol.is_open = true,
                Event::Implicit => symbol.is_open |= symbol.bindings > 1,
                Event::Nonlocal => {}
            }
        }
        self.error.map_or(Ok(self.symbols), Err)
    }

    fn add_scope(&mut self, kind: Kind, parent: Option<ScopeId>) -> ScopeId {
        let class = parent.and_then(|parent| self.symbols.scope(parent).class);
        let names = Default::default();
        let scope = Scope { kind, parent, class, names, is_suspended: false, is_open: false };
        self.symbols.scopes.push(scope);
        ScopeId(self.symbols.scopes.len() - 1)
    }

    fn inside(&mut self, kind: Kind, node: &impl Ranged, walk: impl FnOnce(&mut Self)) {
        if self.depth == limits::NESTING {
            self.error.get_or_insert(limits::too_deep(span(node)));
            return;
        }
        let (outer, inner) = (self.current, self.add_scope(kind, Some(self.current)));
        self.symbols.by_range.insert(node.range(), inner);
        (self.current, self.depth) = (inner, self.depth + 1);
        walk(self);
        (self.current, self.depth) = (outer, self.depth - 1);
    }

    fn scope(&mut self, id: ScopeId) -> &mut Scope<'a> {
        &mut self.symbols.scopes[id.0]
    }

    /// The nearest scope that has a frame of its own in every version.
    fn frame(&self) -> ScopeId {
        let parent = |id: &ScopeId| self.symbols.scope(*id).parent;
        let has_frame = |id: &ScopeId| {
            !matches!(self.symbols.scope(*id).kind, Kind::Comprehension | Kind::TypeParameters)
        };
        std::iter::successors(Some(self.current), parent).find(has_frame).unwrap_or(ScopeId::MODULE)
    }

    fn symbol(&mut self, scope: ScopeId, name: &'a str, first: Span) -> &mut Symbol<'a> {
        let name = self.symbols.scope(scope).mangle(name);
        self.scope(scope).names.entry(name).or_insert(Symbol { first, ..Symbol::default() })
    }

    fn defer(&mut self, scope: ScopeId, name: &'a str, place: Span, event: Event<'a>) {
        self.later.push((scope, self.symbols.scope(scope).mangle(name), place, event));
    }

    fn bind_in(&mut self, scope: ScopeId, name: &'a str, place: Span, origin: Option<Origin<'a>>) {
        match self.symbol(scope, name, place) {
            symbol @ Symbol { declaration: None, .. } => symbol.bind(origin),
            _ => self.defer(scope, name, place, Event::Bind(origin)),
        }
    }

    fn bind(&mut self, name: &'a ast::Identifier, origin: Option<Origin<'a>>) {
        self.bind_in(self.current, name, span(name), origin);
    }

    fn declare(&mut self, names: &'a [ast::Identifier], declaration: Declaration) {
        for name in names {
            if self.current != ScopeId::MODULE {
                self.symbol(self.current, name, span(name)).declaration = Some(declaration);
            }
            if declaration == Declaration::Nonlocal {
                self.defer(self.current, name, span(name), Event::Nonlocal);
                // The body of a class stores into `__module__` and its like without being told to.
                let is_special = name.starts_with("__") && name.ends_with("__");
                if is_special && self.scope(self.current).kind == Kind::Class {
                    self.defer(self.current, name, span(name), Event::Unseen);
                }
            }
        }
    }

    fn unseen(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.is_unseen, true);
        walk(self);
        self.is_unseen = outer;
    }

    fn generic(&mut self, parameters: Option<&'a ast::TypeParams>, walk: impl FnOnce(&mut Self)) {
        let Some(parameters) = parameters else { return walk(self) };
        self.inside(Kind::TypeParameters, parameters, |this| {
            parameters.iter().for_each(|parameter| this.bind(parameter.name(), None));
            this.unseen(|this| this.visit_type_params(parameters));
            walk(this);
        });
    }

    fn defaults(&mut self, parameters: &'a ast::Parameters) {
        let defaults =
            parameters.iter_non_variadic_params().filter_map(|parameter| parameter.default());
        defaults.for_each(|default| self.visit_expr(default));
    }

    fn body(&mut self, parameters: Option<&'a ast::Parameters>, walk: impl FnOnce(&mut Self)) {
        let names = || parameters.into_iter().flatten().map(|parameter| parameter.name());
        for name in names() {
            self.bind(name, None);
            let symbol = self.symbol(self.current, name, span(name));
            symbol.is_parameter = true;
            if symbol.bindings > 1 {
                let message = format!("there are two parameters called `{name}`");
                self.error.get_or_insert(Diagnostic::at(span(name), message));
            }
        }
        let outer = std::mem::replace(&mut self.first_parameter, names().next());
        walk(self);
        self.first_parameter = outer;
    }

    fn function(&mut self, function: &'a ast::StmtFunctionDef) {
        function.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
        self.defaults(&function.parameters);
        self.generic(function.type_params.as_deref(), |this| {
            let annotations =
                function.parameters.iter().filter_map(|parameter| parameter.annotation());
            annotations
                .chain(function.returns.as_deref())
                .for_each(|annotation| this.visit_annotation(annotation));
            this.inside(Kind::Function, function, |this| {
                this.scope(this.current).is_suspended = function.is_async;
                this.body(Some(&function.parameters), |this| this.visit_body(&function.body));
            });
        });
        let is_plain = function.decorator_list.is_empty()
            && !self.symbols.scope(self.symbols.scope_of(function)).is_suspended;
        let result = function.returns.as_deref().filter(|_| is_plain);
        self.bind(&function.name, result.map(|result| Origin::Function(result, self.current)));
    }

    fn class(&mut self, class: &'a ast::StmtClassDef) {
        class.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
        self.generic(class.type_params.as_deref(), |this| {
            let bases = |this: &mut Self| {
                class.arguments.iter().for_each(|arguments| this.visit_arguments(arguments))
            };
            if class.type_params.is_some() {
                this.unseen(bases)
            } else {
                bases(this)
            }
            this.inside(Kind::Class, class, |this| {
                this.scope(this.current).class = Some(&class.name);
                this.visit_body(&class.body);
            });
        });
        self.bind(&class.name, None);
    }

    fn comprehension(
        &mut self,
        node: &'a Expr,
        clauses: &'a [ast::Comprehension],
        last: &[&'a Expr],
    ) {
        clauses.iter().take(1).for_each(|first| self.visit_expr(&first.iter));
        self.inside(Kind::Comprehension, node, |this| {
            for (index, clause) in clauses.iter().enumerate() {
                let iterable = (index > 0).then_some(&clause.iter);
                let parts = iterable.into_iter().chain([&clause.target]).chain(&clause.ifs);
                parts.for_each(|part| this.visit_expr(part));
            }
            last.iter().for_each(|part| this.visit_expr(part));
        });
    }

    fn name(&mut self, scope: ScopeId, name: &'a ast::ExprName) {
        if name.ctx != ExprContext::Load {
            self.bind_in(scope, &name.id, span(name), None);
        }
        if name.ctx == ExprContext::Del {
            self.defer(scope, &name.id, span(name), Event::Delete);
        }
        if self.is_unseen {
            self.defer(scope, &name.id, span(name), Event::Unseen);
        }
        if let (Some(first), "super") = (self.first_parameter, name.id.as_str()) {
            self.defer(self.frame(), first, span(name), Event::Implicit);
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        self.symbols.note_aliases(statement);
        match statement {
            Stmt::FunctionDef(function) => self.function(function),
            Stmt::ClassDef(class) => self.class(class),
            Stmt::TypeAlias(alias) => {
                self.visit_expr(&alias.name);
                self.generic(alias.type_params.as_deref(), |this| {
                    this.visit_annotation(&alias.value)
                });
            }
            // With brackets around the name and no value, an annotation makes no local.
            Stmt::AnnAssign(annotated)
                if annotated.value.is_none()
                    && !annotated.simple
                    && annotated.target.is_name_expr() =>
            {
                self.visit_annotation(&annotated.annotation)
            }
            Stmt::Global(global) => self.declare(&global.names, Declaration::Global),
            Stmt::Nonlocal(nonlocal) => self.declare(&nonlocal.names, Declaration::Nonlocal),
            Stmt::Import(import) => {
                for alias in &import.names {
                    let top = alias.name.split('.').next().unwrap_or_default();
                    let (name, path) = match &alias.asname {
                        Some(name) => (name.as_str(), alias.name.as_str()),
                        None => (top, top),
                    };
                    let origin = Origin::Import(path.to_owned());
                    self.bind_in(self.current, name, span(alias), Some(origin));
                }
            }
            Stmt::ImportFrom(import) => {
                let module = import.module.as_ref().filter(|_| import.level == 0);
                for alias in &import.names {
                    let origin =
                        module.map(|module| Origin::Import(format!("{module}.{}", alias.name)));
                    self.bind(alias.asname.as_ref().unwrap_or(&alias.name), origin);
                }
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }

    /// Notes the variables that `expression` may read through a string.
    fn note_quoted(&mut self, expression: &'a Expr) {
        for text in quoted::texts(expression) {
            self.marked.extend(quoted::marked_words(text));
            if self.is_unseen || self.is_naming {
                let place = span(expression);
                quoted::words(text)
                    .for_each(|word| self.defer(self.current, word, place, Event::Unseen));
            }
        }
        self.naming.extend(quoted::naming_parts(expression).into_iter().map(Ranged::range));
        if expression.as_call_expr().is_some_and(quoted::is_query) {
            self.querying.insert(self.frame());
        }
    }

    fn expression(&mut self, expression: &'a Expr) {
        self.note_quoted(expression);
        match expression {
            Expr::Name(name) => return self.name(self.current, name),
            Expr::Named(named) => {
                named
                    .target
                    .as_name_expr()
                    .into_iter()
                    .for_each(|name| self.name(self.frame(), name));
                return self.visit_expr(&named.value);
            }
            Expr::Lambda(lambda) => {
                lambda.parameters.iter().for_each(|parameters| self.defaults(parameters));
                return self.inside(Kind::Function, lambda, |this| {
                    this.body(lambda.parameters.as_deref(), |this| this.visit_expr(&lambda.body))
                });
            }
            Expr::ListComp(ast::ExprListComp { elt, generators, .. })
            | Expr::SetComp(ast::ExprSetComp { elt, generators, .. })
            | Expr::Generator(ast::ExprGenerator { elt, generators, .. }) => {
                return self.comprehension(expression, generators, &[elt]);
            }
            Expr::DictComp(comprehension) => {
                let last: Vec<_> = comprehension
                    .key
                    .as_deref()
                    .into_iter()
                    .chain([&*comprehension.value])
                    .collect();
                return self.comprehension(expression, &comprehension.generators, &last);
            }
            Expr::Yield(_) | Expr::YieldFrom(_) => self.scope(self.frame()).is_suspended = true,
            // Since 3.13, a store through a frame changes the variable.
            Expr::Attribute(attribute) if attribute.attr.as_str() == "f_locals" => {
                self.scope(self.current).is_open = true;
                self.scope(self.frame()).is_open = true;
            }
            _ => self.symbols.note_replacement(expression),
        }
        visitor::walk_expr(self, expression);
    }
}

impl<'a> Visitor<'a> for Collector<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        limits::with_stack(|| self.statement(statement));
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        let outer = self.is_naming;
        self.is_naming |= !self.naming.is_empty() && self.naming.remove(&expression.range());
        limits::with_stack(|| self.expression(expression));
        self.is_naming = outer;
    }

    fn visit_annotation(&mut self, annotation: &'a Expr) {
        self.unseen(|this| this.visit_expr(annotation));
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        if let Some(name) = &clause.name {
            self.bind(name, None);
            self.defer(self.current, name, span(name), Event::Delete);
        }
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &'a Pattern) {
        if let Pattern::MatchAs(ast::PatternMatchAs { name: Some(name), .. })
        | Pattern::MatchStar(ast::PatternMatchStar { name: Some(name), .. })
        | Pattern::MatchMapping(ast::PatternMatchMapping { rest: Some(name), .. }) = pattern
        {
            self.bind(name, None);
        }
        limits::with_stack(|| visitor::walk_pattern(self, pattern));
    }
}
