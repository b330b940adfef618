//! The language of `docs/adding-a-language.md`.
//! `cargo run --example pebble -- check examples/pebble/demo.pebble`

use std::process::ExitCode;

use semflow::names::Scopes;
use semflow::tree::{SyntaxId, TreeBuilder};
use semflow::{Analyze, Diagnostic, Language, Source, Span, limits};

fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    let text = source.text();
    // Each form that is open: where it starts, its first word, and its children so far.
    let mut open = vec![(0, "do", Vec::new())];
    let mut end = 0;
    while let Some(start) = text[end..].find(|c: char| !c.is_whitespace()).map(|at| end + at) {
        let is_break = |c: char| c.is_whitespace() || c == '(' || c == ')';
        let first = start + usize::from(text[start..].starts_with('('));
        end = text[first..].find(is_break).map_or(text.len(), |at| first + at).max(start + 1);
        let (word, span) = (&text[start..end], Span::from(start..end));
        if let Some(head) = word.strip_prefix('(') {
            open.push((start, head, Vec::new()));
            continue;
        }
        let is_nested = open.len() > 1;
        let node = if let Some((start, head, children)) = open.pop_if(|_| word == ")" && is_nested)
        {
            form(tree, head, Span::from(start..end), &children)
        } else if let Ok(number) = word.parse::<i64>() {
            let literal = tree.literal(span, number);
            tree.node("Number", span, &[literal])
        } else if word == ")" {
            return Err(Diagnostic::expected(source, span, "a number, a name or `(`"));
        } else if matches!(open.last(), Some((_, "let" | "set", before)) if before.is_empty()) {
            tree.name(span, word)
        } else {
            let name = tree.name(span, word);
            tree.node("Var", span, &[name])
        };
        open.last_mut().into_iter().for_each(|parent| parent.2.push(node));
    }
    match &open[..] {
        [(_, head, children)] => Ok(form(tree, head, Span::from(0..end), children)),
        _ => Err(Diagnostic::expected(source, Span::from(end..end), "`)`")),
    }
}

/// The form `(add a b)` is the construct `Add(a, b)`.
fn form(tree: &mut TreeBuilder, head: &str, span: Span, children: &[SyntaxId]) -> SyntaxId {
    let mut name = head.to_owned();
    name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    let children = if head == "do" { &[tree.list(span, children)] } else { children };
    tree.node(name.as_str(), span, children)
}

fn resolve(scopes: &mut Scopes) {
    walk(scopes, scopes.tree().root());
}

fn walk(scopes: &mut Scopes, node: SyntaxId) {
    let tree = scopes.tree();
    limits::with_stack(|| match (tree.constructor_name(node), tree.children(node)) {
        ("Var", &[name]) => scopes.read(name),
        ("Set", &[name, value]) => {
            scopes.assign(name);
            walk(scopes, value);
        }
        ("Let", &[name, value, body]) => scopes.block(|scopes| {
            walk(scopes, value);
            scopes.define(name);
            walk(scopes, body);
        }),
        (_, children) => children.iter().for_each(|&child| walk(scopes, child)),
    });
}

fn pebble() -> Language {
    let semantics = Source::new("pebble.sem", include_str!("pebble.sem"));
    Language::new("pebble", semantics, parse, resolve).with_extensions(&["pebble"])
}

use semflow::Constant::{self, Int};

fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    match (primitive, args) {
        ("truth", [Int(a)]) => Some((*a != 0).into()),
        ("add", [Int(a), Int(b)]) => Some(Int(a.wrapping_add(*b))),
        _ => None,
    }
}

use semflow::run::{Failure, Host, Primitives, Value};

#[derive(Default)]
struct Runtime;

impl Primitives for Runtime {
    fn perform(&mut self, name: &str, args: &[Value], host: &mut Host) -> Result<Value, Failure> {
        match (name, args) {
            ("load", [name]) => host.load(name)?.ok_or_else(|| Failure::error("this has no value")),
            ("store", [name, value]) => host.store(name, value),
            ("print", [Value::Constant(value)]) => host.print(format!("{value}\n").as_bytes()),
            _ => Err(Failure::unimplemented(name)),
        }
    }
}

fn main() -> ExitCode {
    let language = pebble().with_fold(fold).with_primitives::<Runtime>();
    Analyze::standard().language(language).main()
}
