//! Writes graph patterns as Rust: the compiled mode.

mod declarations;
mod function;
mod lines;
mod plan;
mod project;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use heck::{ToShoutySnakeCase, ToSnakeCase};
use semflow_framework::Constant;
use semflow_framework::abstraction::Detail;
use semflow_framework::signature::ConstructorId;

use crate::patterns::{GraphPattern, Patterns};
use crate::{Errors, Semantics};

/// The generators of one semantics, as Rust source.
pub struct Emitter<'a> {
    semantics: &'a Semantics,
    patterns: &'a Patterns,
    names: Names,
    api: String,
}

impl<'a> Emitter<'a> {
    /// Fails if some graph pattern of `semantics` is unbounded.
    pub fn new(semantics: &'a Semantics) -> Result<Self, Errors> {
        let patterns = semantics.finite_patterns()?;
        Ok(Emitter {
            semantics,
            patterns,
            names: Names::new(semantics, patterns),
            api: "semflow".to_owned(),
        })
    }

    /// Makes the code use the crate called `name` in place of `semflow`.
    pub fn using_crate(self, name: &str) -> Self {
        Emitter { api: name.to_owned(), ..self }
    }

    /// The files of a module to commit, by name: `mod.rs`, `expr.rs` and, for a language with
    /// statements, `stmt.rs`. The module has the constant `GENERATED`.
    pub fn files(&self) -> Vec<(PathBuf, String)> {
        let name = Path::new(self.semantics.source().name()).file_name().unwrap_or_default();
        let header = format!(
            "// Generated from `{}`. Edit that file and generate again; do not edit this one.\n\n",
            name.display()
        );
        let modules: String = self.graphs().map(|(name, _)| format!("mod {name};\n")).collect();
        let root = ("mod.rs".into(), format!("{header}{modules}\n{}", declarations::write(self)));
        let graphs = self.graphs().map(|(name, detail)| {
            (format!("{name}.rs").into(), header.clone() + &self.module(detail))
        });
        std::iter::once(root).chain(graphs).collect()
    }

    /// The same module as one text, for a build script to write and a crate to `include!`.
    pub fn single_file(&self) -> String {
        let modules = self
            .graphs()
            .map(|(name, detail)| format!("\nmod {name} {{\n{}}}\n", self.module(detail)));
        declarations::write(self) + &modules.collect::<String>()
    }

    /// The functions of every construct, or of `only` that one.
    pub(crate) fn functions(&self, detail: Detail, only: Option<ConstructorId>) -> String {
        let of_constructs = self
            .patterns
            .patterns
            .iter()
            .map(|pattern| &self.names.functions[pattern.constructor.index()]);
        let named = self.patterns.all().zip(of_constructs.chain(&self.names.recursive));
        let is_shown = |pattern: &GraphPattern| only.is_none_or(|only| only == pattern.constructor);
        let shown = named.filter(|(pattern, _)| is_shown(pattern));
        let code = shown.map(|(pattern, name)| function::write(self, pattern, name, detail));
        code.collect::<Vec<_>>().join("\n")
    }

    fn graphs(&self) -> impl Iterator<Item = (&'static str, Detail)> {
        let statements =
            self.semantics.signature().has_statements().then_some(("stmt", Detail::Statements));
        std::iter::once(("expr", Detail::Expressions)).chain(statements)
    }

    fn module(&self, detail: Detail) -> String {
        let mut code = String::from("/// Adds the graph of `node` to the current flow.\n");
        code += "pub fn construct(b: &mut Builder, node: SyntaxId) -> Value {\n    match b.tree().constructor_id(node) {\n";
        for pattern in &self.patterns.patterns {
            let index = pattern.constructor.index();
            let _ = writeln!(
                code,
                "        Some({}) => {}(b, node),",
                self.names.constructors[index], self.names.functions[index]
            );
        }
        code += "        _ => b.stuck(),\n    }\n}\n\n";
        code += &self.functions(detail, None);
        let modules = ["exit", "primitive", "syntax", "value"]
            .into_iter()
            .filter(|module| code.contains(&format!("{module}::")));
        let uses: String = modules.map(|module| format!("use super::{module};\n")).collect();
        format!("use {}::builder::prelude::*;\n\n{uses}\n{code}", self.api)
    }
}

/// What generated code calls the things that a semantics declares.
struct Names {
    /// By constructor and by primitive: the path of its constant.
    constructors: Vec<String>,
    primitives: Vec<String>,
    /// By constructor.
    functions: Vec<String>,
    /// By recursive pattern.
    recursive: Vec<String>,
}

impl Names {
    fn new(semantics: &Semantics, patterns: &Patterns) -> Self {
        use semflow_framework::signature::ConstructorKind::{Exit, Value};
        let signature = semantics.signature();
        let mut constants = Identifiers::default();
        let mut constant = |module: &str, name: &str| {
            let name = Some(name.to_shouty_snake_case())
                .filter(|name| name.starts_with(char::is_alphabetic));
            constants.claim(format!("{module}::{}", name.as_deref().unwrap_or("UNNAMED")))
        };
        let mut functions = Identifiers::reserving(&["b", "node", "construct"]);
        Names {
            primitives: signature
                .primitives()
                .iter()
                .map(|primitive| constant("primitive", &primitive.name))
                .collect(),
            constructors: (signature.constructors())
                .map(|(_, constructor)| match constructor.kind {
                    Exit => constant("exit", &constructor.name),
                    Value => constant("value", &constructor.name),
                    _ => constant("syntax", &constructor.name),
                })
                .collect(),
            functions: signature
                .constructors()
                .map(|(_, constructor)| functions.variable(&constructor.name))
                .collect(),
            recursive: (patterns.recursive.iter())
                .map(|pattern| &signature.constructor(pattern.constructor).name)
                .map(|name| functions.variable(&format!("Recur{name}")))
                .collect(),
        }
    }
}

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// Hands out identifiers that differ from each other and from Rust's keywords.
#[derive(Default)]
struct Identifiers(BTreeSet<String>);

impl Identifiers {
    fn reserving(names: &[&str]) -> Self {
        Identifiers(names.iter().map(|&name| name.to_owned()).collect())
    }

    fn variable(&mut self, wish: &str) -> String {
        let name = Some(wish.to_snake_case()).filter(|name| name.starts_with(char::is_alphabetic));
        let name = name.unwrap_or_else(|| "unnamed".to_owned());
        self.claim(if KEYWORDS.split(' ').any(|keyword| keyword == name) {
            name + "_"
        } else {
            name
        })
    }

    fn claim(&mut self, wish: String) -> String {
        let mut name = wish.clone();
        let mut number = 1;
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{}_{number}", wish.trim_end_matches('_'));
        }
        name
    }
}

/// An expression that converts into `constant`.
fn constant_code(constant: &Constant) -> String {
    match constant {
        Constant::Bool(_) | Constant::Int(_) => constant.to_string(),
        Constant::Text(_) => format!("Constant::text({constant})"),
        other => format!("Constant::{other:?}"),
    }
}
