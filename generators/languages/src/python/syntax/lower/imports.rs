//! `import` and `from ... import`.

use ruff_python_ast as ast;
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Span};

use super::Lower;
use crate::python::generated::syntax::*;
use crate::python::syntax::span;

impl Lower<'_> {
    pub(super) fn import(&mut self, import: &ast::StmtImport) -> SyntaxId {
        let aliases = self.list(span(import), &import.names, |this, alias| {
            let (at, bound) = (span(alias), alias.asname.as_ref().unwrap_or(&alias.name));
            let top = bound.split_once('.').map(|(top, _)| top);
            let target = this.named_target(span(bound), top.unwrap_or(bound));
            // `import a.b as m` takes the attribute `b`, which `a` may have rebound.
            if let Some((package, part)) = alias.name.rsplit_once('.').filter(|_| top.is_none()) {
                let package = this.tree.literal(at, Constant::text(package));
                let part = this.tree.name(span(&alias.name), part);
                let parts = [target, package, this.tree.sugar(part)];
                return this.node(MEMBER, at, &parts);
            }
            let path = this.path(at, 0, &alias.name);
            match top {
                Some(top) => {
                    let top = this.tree.literal(at, Constant::text(top));
                    this.node(PACKAGE, at, &[target, path, top])
                }
                None => this.node(MODULE, at, &[target, path]),
            }
        });
        self.node(IMPORT, span(import), &[aliases])
    }

    pub(super) fn import_from(&mut self, import: &ast::StmtImportFrom) -> SyntaxId {
        let aliases = self.list(span(import), &import.names, |this, alias| {
            let (at, bound) = (span(alias), alias.asname.as_ref().unwrap_or(&alias.name));
            let path = this.path(at, import.level, import.module.as_deref().unwrap_or_default());
            if &alias.name == "*" {
                return this.node(MEMBERS, at, &[path]);
            }
            let (target, name) = (this.named_target(span(bound), bound), this.label(&alias.name));
            let name = this.tree.sugar(name);
            this.node(MEMBER, at, &[target, path, name])
        });
        self.node(IMPORT, span(import), &[aliases])
    }

    /// Python mangles the name of a module too, unless it has a dot.
    fn path(&mut self, at: Span, level: u32, name: &str) -> SyntaxId {
        let scope = self.symbols.scope(self.scope);
        let name = if name.contains('.') { name.into() } else { scope.mangle(name) };
        self.tree.literal(at, Constant::text(".".repeat(level as usize) + &name))
    }
}
