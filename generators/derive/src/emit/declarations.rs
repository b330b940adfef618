//! Writes the root of a generated module: the ids, and the signature without any derivation.

use std::fmt::Write;

use semflow_framework::Constant;
use semflow_framework::names::ScopeAction;
use semflow_framework::signature::{ConstructorKind, FieldType, Given, Hook, Refusal, SortId};

use super::{Emitter, Identifiers, constant_code};

pub(super) fn write(emitter: &Emitter) -> String {
    let (api, signature) = (&emitter.api, emitter.semantics.signature());
    let statements =
        if signature.has_statements() { ".with_statements(stmt::construct)" } else { "" };
    let mut code =
        format!("use {api}::builder::prelude::*;\n\n/// The signature and the graph generators.\n");
    let fingerprint = crate::sem::fingerprint(emitter.semantics.source().text());
    let _ = writeln!(
        code,
        "pub const GENERATED: Generated = Generated::new(signature, expr::construct){statements}.with_fingerprint({fingerprint:#018x});"
    );

    let ids = |paths: &[String], of: &'static str| {
        paths.iter().cloned().enumerate().map(|(index, path)| (path, of, index)).collect::<Vec<_>>()
    };
    let all = [
        ids(&emitter.names.constructors, "ConstructorId"),
        ids(&emitter.names.primitives, "PrimitiveId"),
    ]
    .concat();
    for module in ["syntax", "value", "exit", "primitive"] {
        let lines_of_kind: Vec<_> = all
            .iter()
            .filter_map(|(path, of, index)| {
                Some((path.strip_prefix(module)?.strip_prefix("::")?, of, index))
            })
            .collect();
        if let Some((_, of, _)) = lines_of_kind.first() {
            let _ = writeln!(
                code,
                "\n#[allow(dead_code, missing_docs)]\npub mod {module} {{\n    use super::{of};\n"
            );
            for (name, of, index) in &lines_of_kind {
                let _ = writeln!(code, "    pub const {name}: {of} = {of}::new({index});");
            }
            code += "}\n";
        }
    }
    code + &signature_function(emitter)
}

fn signature_function(emitter: &Emitter) -> String {
    let signature = emitter.semantics.signature();
    let falsy = signature.falsy().iter().map(typed_constant);
    let mut code =
        String::from("\nfn signature() -> Signature {\n    let mut s = Signature::default();\n");
    let _ = writeln!(code, "    s.set_integer_bits({});", signature.integer_bits());
    code.extend((!signature.has_integers()).then_some("    s.set_no_integers();\n"));
    let _ = writeln!(code, "    s.set_nil_name({:?});", signature.nil_name());
    for value in [false, true] {
        let name = signature.show(&value.into());
        if name != value.to_string() {
            let _ = writeln!(code, "    s.set_boolean_name({value}, {name:?});");
        }
    }
    let _ = writeln!(code, "    s.set_falsy(vec![{}]);", falsy.collect::<Vec<_>>().join(", "));

    let mut identifiers = Identifiers::reserving(&["s"]);
    let sorts: Vec<_> =
        signature.sorts().iter().map(|sort| identifiers.variable(&sort.name)).collect();
    for (sort, variable) in signature.sorts().iter().zip(&sorts) {
        let _ = writeln!(
            code,
            "    let {variable} = s.add_sort({:?}, {});",
            sort.name, sort.is_statement
        );
    }
    let of_sort = |variant: &str, sort: SortId| format!("{variant}({})", sorts[sort.index()]);
    for (_, constructor) in signature.constructors() {
        let kind = match constructor.kind {
            ConstructorKind::Syntax(sort) => of_sort("Syntax", sort),
            ConstructorKind::Group(sort) => of_sort("Group", sort),
            ConstructorKind::Part(sort) => of_sort("Part", sort),
            ConstructorKind::Internal(sort) => of_sort("Internal", sort),
            other => format!("{other:?}"),
        };
        let fields = constructor.fields.iter().map(|(name, of)| match *of {
            FieldType::Sort(sort) => format!("({name:?}, Field::{})", of_sort("Sort", sort)),
            FieldType::List(sort) => format!("({name:?}, Field::{})", of_sort("List", sort)),
            other => format!("({name:?}, Field::{other:?})"),
        });
        let fields = fields.collect::<Vec<_>>().join(", ");
        let _ = writeln!(
            code,
            "    s.add_constructor({:?}, Kind::{kind}, &[{fields}]);",
            constructor.name
        );
    }
    for ((id, _), path) in signature.constructors().zip(&emitter.names.constructors) {
        code.extend(signature.is_jump(id).then(|| format!("    s.add_jump({path});\n")));
        code.extend(signature.is_negation(id).then(|| format!("    s.add_negation({path});\n")));
    }
    for primitive in signature.primitives() {
        let _ = write!(
            code,
            "    s.add_primitive(Primitive::new({:?}, {}, Role::{:?})",
            primitive.name, primitive.arity, primitive.role
        );
        code.extend(
            primitive.operators.iter().map(|operator| format!(".means(Operator::{operator:?})")),
        );
        code.extend(primitive.refusals().iter().map(refusal_code));
        let exits = primitive.exits.iter().map(|exit| &emitter.names.constructors[exit.index()]);
        code.extend(exits.map(|exit| format!(".may_end_with({exit})")));
        code.extend(primitive.failure.iter().map(|message| format!(".failing_with({message:?})")));
        code.extend(primitive.hooks.iter().map(hook_code));
        code.extend(primitive.kind.iter().map(|kind| format!(".of_kind({kind:?})")));
        let constructor = primitive.constructor.iter();
        code.extend(constructor.map(|method| format!(".constructing_with({method:?})")));
        code.extend(primitive.is_reentrant.then_some(".reentrant()"));
        code.extend(primitive.never_returns.then_some(".halting()"));
        code += ");\n";
    }
    for builtin in signature.builtins() {
        let _ = writeln!(code, "    s.add_builtin({});", emitter.names.primitives[builtin.index()]);
    }
    for (constructor, context, actions) in signature.scope_actions() {
        let constructor = &emitter.names.constructors[constructor.index()];
        let actions = actions.iter().map(action_code).collect::<Vec<_>>().join(", ");
        let _ = writeln!(code, "    s.set_scope_actions({constructor}, {context}, &[{actions}]);");
    }
    code + "    s\n}\n"
}

fn hook_code(hook: &Hook) -> String {
    match &hook.when {
        Some(constant) => format!(".hooking({:?}, Some({}))", hook.name, typed_constant(constant)),
        None => format!(".hooking({:?}, None)", hook.name),
    }
}

fn refusal_code(refusal: &Refusal) -> String {
    let Refusal { positions, constant, conditions, .. } = refusal;
    let first = positions.start();
    if conditions.is_empty() && first == positions.end() {
        let suffix = if matches!(constant, Constant::Int(_)) { "_i64" } else { "" };
        return format!(".refusing({first}, {}{suffix})", constant_code(constant));
    }
    let last = if first == positions.end() { first.to_string() } else { "usize::MAX".to_owned() };
    let conditions = conditions.iter().map(|(other, given)| match given {
        Given::OneOf(choices) => {
            let choices = choices.iter().map(typed_constant).collect::<Vec<_>>().join(", ");
            format!("({other}, Given::OneOf(vec![{choices}]))")
        }
        _ => format!("({other}, Given::{given:?})"),
    });
    let conditions = conditions.collect::<Vec<_>>().join(", ");
    format!(".refusing_if({first}..={last}, {}, &[{conditions}])", typed_constant(constant))
}

fn action_code(action: &ScopeAction) -> String {
    match action {
        ScopeAction::Use(child, usage) => format!("Scope::Use({child}, Usage::{usage:?})"),
        ScopeAction::Make(child, usage) => format!("Scope::Make({child}, Usage::{usage:?})"),
        ScopeAction::HoistVariable(child, Some(value)) => {
            format!("Scope::HoistVariable({child}, Some({}))", typed_constant(value))
        }
        other => format!("Scope::{other:?}"),
    }
}

/// An expression of the type `Constant`.
fn typed_constant(constant: &Constant) -> String {
    match constant {
        Constant::Bool(_) | Constant::Int(_) => format!("Constant::{constant:?}"),
        other => constant_code(other),
    }
}
