//! The functions that are known by name: those that never return, and those that read their
//! caller's variables. A file may give them other names, or put others in their place.

use ruff_python_ast::{self as ast, Expr, ExprContext, Stmt};

use super::{Origin, ScopeId, Symbols, quoted};

/// The builtins that read their caller's variables, and those that do so if given no argument.
const REFLECTIVE_ALWAYS: [&str; 4] = ["locals", "eval", "exec", "breakpoint"];
const REFLECTIVE_ALONE: [&str; 2] = ["vars", "dir"];

/// The functions of PLY, which finds a grammar among its caller's variables.
const REFLECTIVE_CALLS: [&str; 2] = ["lex", "yacc"];

/// The functions of the standard library that are assumed never to return.
const HALTING: [&str; 3] = ["sys.exit", "os._exit", "os.abort"];

impl<'a> Symbols<'a> {
    /// The name under which `callee` is assumed never to return, if it is.
    pub fn halting(&self, from: ScopeId, callee: &Expr) -> Option<String> {
        if let Expr::Name(name) = callee
            && let Some((_, symbol)) = self.find(from, &self.scope(from).mangle(&name.id))
            && let Some(Origin::Function(result, scope)) = symbol.origin
        {
            let is_kept = !self.replaced.contains(name.id.as_str());
            return (is_kept && self.is_never(scope, result)).then(|| name.id.to_string());
        }
        let is_kept = |path: &str| !path.split('.').any(|part| self.replaced.contains(part));
        self.qualified(from, callee).filter(|path| HALTING.contains(&&**path) && is_kept(path))
    }

    /// Whether the file neither patches the builtin `name` nor may hide it with an `import *`.
    pub fn keeps_builtin(&self, name: &str) -> bool {
        !self.replaced.contains(name) && self.find(ScopeId::MODULE, "*").is_none()
    }

    /// Whether `expression` may be a builtin that reads its caller's variables. It goes by spelling,
    /// since `def f(eval=eval)` is common. `dir` and `vars` are more often plain variables, so those
    /// count only if the name `is_open`, and if the use `may_be_alone`, with no argument.
    pub fn may_reflect(&self, expression: &Expr, is_open: bool, may_be_alone: bool) -> bool {
        let is_builtins = |base: &ast::ExprName| {
            base.id.contains("builtins") || self.builtins.contains(base.id.as_str())
        };
        let (name, is_builtin) = match expression {
            Expr::Name(name) if self.reflective.contains(name.id.as_str()) => return true,
            Expr::Name(name) => (name.id.as_str(), is_open),
            Expr::Attribute(attribute)
                if attribute.value.as_name_expr().is_some_and(is_builtins) =>
            {
                (attribute.attr.as_str(), true)
            }
            _ => return false,
        };
        REFLECTIVE_ALWAYS.contains(&name)
            || (is_builtin && may_be_alone && REFLECTIVE_ALONE.contains(&name))
    }

    /// Whether `callee` is spelled like a function of a library that reads its caller's variables.
    pub fn may_reflect_when_called(&self, callee: &Expr) -> bool {
        quoted::last_name(callee).is_some_and(|name| REFLECTIVE_CALLS.contains(&name))
    }

    fn is_never(&self, scope: ScopeId, annotation: &Expr) -> bool {
        if let Expr::StringLiteral(quoted) = annotation {
            return matches!(quoted.value.to_str(), "NoReturn" | "typing.NoReturn");
        }
        self.qualified(scope, annotation).is_some_and(|path| {
            matches!(
                path.split_once('.'),
                Some(("typing" | "typing_extensions", "NoReturn" | "Never"))
            )
        })
    }

    /// Notes `import builtins as b`, `from builtins import eval as run`, and `run = eval`.
    pub(super) fn note_aliases(&mut self, statement: &'a Stmt) {
        let is_reflective =
            |name| REFLECTIVE_ALWAYS.contains(&name) || REFLECTIVE_ALONE.contains(&name);
        let bound = |alias: &'a ast::Alias| alias.asname.as_ref().unwrap_or(&alias.name).as_str();
        match statement {
            Stmt::Import(import) => {
                let aliases = import.names.iter().filter(|alias| &alias.name == "builtins");
                self.builtins.extend(aliases.map(bound));
            }
            Stmt::ImportFrom(import) if import.module.as_deref() == Some("builtins") => {
                let aliases =
                    import.names.iter().filter(|alias| is_reflective(alias.name.as_str()));
                self.reflective.extend(aliases.map(bound));
            }
            Stmt::Assign(assign) if self.may_reflect(&assign.value, false, true) => {
                let names = assign.targets.iter().filter_map(Expr::as_name_expr);
                self.reflective.extend(names.map(|name| name.id.as_str()));
            }
            _ => {}
        }
    }

    /// Notes `sys.exit = f`, and all that a call such as `patch("sys.exit")` or
    /// `setattr(sys, "exit", f)` names.
    pub(super) fn note_replacement(&mut self, expression: &'a Expr) {
        let call = match expression {
            Expr::Attribute(attribute) if attribute.ctx != ExprContext::Load => {
                return self.replaced.extend(
                    Some(attribute.attr.as_str()).filter(|attribute| is_halting(attribute)),
                );
            }
            Expr::Call(call) => call,
            _ => return,
        };
        let is_patch = is_patch(&call.func);
        let ast::Arguments { args, keywords, .. } = &call.arguments;
        let values = args.iter().chain(keywords.iter().map(|keyword| &keyword.value));
        for (position, value) in values.enumerate() {
            let Expr::StringLiteral(text) = value else { continue };
            let text = text.value.to_str();
            let last = text.rsplit('.').next().unwrap_or(text);
            // Any function may be one that patches, if it is given an object and such a name.
            let names_target = if position == 0 { last != text } else { position == 1 };
            if is_patch || (names_target && is_halting(last)) {
                self.replaced.insert(last);
            }
        }
        let names =
            keywords.iter().filter_map(|keyword| keyword.arg.as_deref().filter(|_| is_patch));
        self.replaced.extend(names);
    }
}

fn is_halting(attribute: &str) -> bool {
    HALTING.iter().any(|path| path.split_once('.').is_some_and(|parts| parts.1 == attribute))
}

/// Whether `callee` is called like `mock.patch`, `patch.object` or `setattr`.
fn is_patch(callee: &Expr) -> bool {
    let last_two =
        std::iter::successors(Some(callee), |callee| Some(&callee.as_attribute_expr()?.value));
    last_two.take(2).any(|part| match part {
        Expr::Name(ast::ExprName { id: name, .. })
        | Expr::Attribute(ast::ExprAttribute { attr: ast::Identifier { id: name, .. }, .. }) => {
            matches!(name.as_str(), "patch" | "setattr")
        }
        _ => false,
    })
}
