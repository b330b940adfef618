//! Checks the declarations of sorts and constructors, and builds the signature.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::signature::{ConstructorKind, FieldType, Signature, SortId};
use semflow_framework::{Diagnostic, Span};

use super::declared::Declared;
use super::{Unique, unknown};
use crate::sem::{Behaviour, ConstructorDeclaration, Field, File, Premise, Term, TermKind};

const LEAVES: [(&str, FieldType); 3] =
    [("Name", FieldType::Name), ("Label", FieldType::Label), ("Literal", FieldType::Literal)];

pub(super) fn declare<'a>(
    file: &File<'a>,
    original: Option<&Signature>,
    errors: &mut Vec<Diagnostic>,
) -> Declared<'a> {
    let mut signature = Signature::default();
    match file.integer_bits {
        Some((bits @ 1..=64, _)) => signature.set_integer_bits(bits as u32),
        Some((_, span)) => errors.push(Diagnostic::at(span, "integers have from 1 to 64 bits")),
        None => {}
    }
    if file.lacks_integers {
        signature.set_no_integers();
    }
    if let Some(falsy) = &file.falsy {
        signature.set_falsy(falsy.clone());
    }

    if let Some(name) = file.nil_name {
        signature.set_nil_name(name);
    }
    for &(value, name) in &file.boolean_names {
        signature.set_boolean_name(value, name);
    }

    let mut sorts = FxHashMap::default();
    let mut names = Unique::default();
    for sort in &file.sorts {
        if LEAVES.iter().any(|leaf| leaf.0 == sort.name.text) {
            errors.push(Diagnostic::at(
                sort.name.span,
                format!("`{}` is built in, and cannot name a sort", sort.name.text),
            ));
        }
        if names.add("sort", sort.name, errors) {
            sorts.insert(sort.name.text, signature.add_sort(sort.name.text, sort.is_statement));
        }
    }

    let parts = taken_apart(file);
    let constructs = file.sorts.iter().flat_map(|sort| {
        let id = sorts[sort.name.text];
        let kind =
            |constructor: &ConstructorDeclaration| match constructor.modifier.map(|word| word.text)
            {
                Some("internal") => ConstructorKind::Internal(id),
                Some(_) => ConstructorKind::Group(id),
                None if parts.contains(constructor.name.text) => ConstructorKind::Part(id),
                None => ConstructorKind::Syntax(id),
            };
        sort.constructors
            .iter()
            .map(|constructor| (constructor, kind(constructor)))
            .collect::<Vec<_>>()
    });
    let values = file.values.iter().map(|value| (value, ConstructorKind::Value));
    let exits = file.exits.iter().map(|exit| (exit, ConstructorKind::Exit));
    let (mut names, mut all) = (Unique::default(), Vec::new());
    for (constructor, kind) in constructs.chain(values).chain(exits) {
        let fields = fields(&sorts, constructor, kind, errors);
        if names.add("constructor", constructor.name, errors) {
            all.push((constructor.name, kind, fields));
        }
    }

    // A parser or a resolver that is kept knows constructors by their ids, so those come first.
    let mut spans = Vec::new();
    for (_, old) in original.iter().flat_map(|original| original.constructors()) {
        let new =
            all.iter().position(|entry| entry.0.text == old.name).map(|index| all.remove(index));
        let types = |signature: &Signature, fields: &mut dyn Iterator<Item = FieldType>| {
            fields.map(|of| signature.describe(of)).collect::<Vec<_>>().join(", ")
        };
        let wanted =
            types(original.unwrap_or(&signature), &mut old.fields.iter().map(|field| field.1));
        let found =
            new.as_ref().map(|new| types(&signature, &mut new.2.iter().map(|field| field.1)));
        if old.is_source() && file.grammar.forms.is_empty() && found.as_ref() != Some(&wanted) {
            let message = format!("the language's parser builds `{}({wanted})`", old.name);
            let error = match &new {
                Some((name, ..)) => Diagnostic::at(name.span, message),
                None => Diagnostic::new(message),
            };
            errors.push(error.with_help("declare that construct with those children"));
        }
        match &new {
            Some((name, kind, fields)) => signature.add_constructor(name.text, *kind, fields),
            None => {
                signature.add_constructor(&format!("({})", old.name), ConstructorKind::Value, &[])
            }
        };
        spans.push(new.map_or(Span::default(), |new| new.0.span));
    }
    for (name, kind, fields) in all {
        signature.add_constructor(name.text, kind, &fields);
        spans.push(name.span);
    }

    declare_jumps(file, &mut signature);
    let mut declared = Declared { signature, spans, sorts, results: Vec::new() };
    let negations = file.negations.iter().filter_map(|&name| {
        let checked = declared.constructor(name).and_then(|id| {
            match declared.signature.constructor(id).fields[..] {
                [(_, FieldType::Sort(_))] => Ok(id),
                _ => Err(Diagnostic::at(name.span, "a negation has one child, which is a test")),
            }
        });
        checked.map_err(|error| errors.push(error)).ok()
    });
    let negations: BTreeSet<_> = negations.collect();
    negations.into_iter().for_each(|id| declared.signature.add_negation(id));
    declared
}

/// Finds the constructs of which every rule ends with an exit, but for those that step a child.
fn declare_jumps(file: &File, signature: &mut Signature) {
    let root = |term: &Term| match &term.kind {
        TermKind::Construct(name, _) => signature.find_constructor(name.text),
        _ => None,
    };
    let mut always_exits = BTreeMap::new();
    for behaviour in &file.behaviour {
        if let Behaviour::Rule(rule) = behaviour
            && !rule.premises.iter().any(|premise| matches!(premise, Premise::Step { .. }))
            && let Some(left) = root(&rule.left).filter(|&id| signature.constructor(id).is_source())
        {
            *always_exits.entry(left).or_insert(true) &= root(&rule.right)
                .is_some_and(|right| signature.constructor(right).kind == ConstructorKind::Exit);
        }
    }
    always_exits.retain(|_, exits| *exits);
    always_exits.into_keys().for_each(|jump| signature.add_jump(jump));
}

fn fields<'a>(
    sorts: &FxHashMap<&str, SortId>,
    constructor: &ConstructorDeclaration<'a>,
    kind: ConstructorKind,
    errors: &mut Vec<Diagnostic>,
) -> Vec<(&'a str, FieldType)> {
    let (mut names, mut fields) = (Unique::default(), Vec::new());
    for field in &constructor.fields {
        names.add("child", field.name, errors);
        let has_label = fields.iter().any(|(_, of)| *of == FieldType::Label);
        let checked = field_type(sorts, field).and_then(|of| {
            let problem = match (kind, of) {
                (ConstructorKind::Internal(_), _) => return Ok(of),
                (ConstructorKind::Value | ConstructorKind::Exit, FieldType::Value) => return Ok(of),
                (ConstructorKind::Exit, FieldType::Label) if !has_label => return Ok(of),
                (ConstructorKind::Exit, _) => "an exit carries results, which have no type, and at most one `Label`",
                (ConstructorKind::Value, _) => "a value holds only results, which have no type",
                (_, FieldType::Value) => "this child needs a type, as in `left: Exp`, unless its constructor is `internal`",
                _ => return Ok(of),
            };
            Err(Diagnostic::at(field.name.span, problem))
        });
        fields.push((
            field.name.text,
            checked.map_err(|error| errors.push(error)).unwrap_or(FieldType::Value),
        ));
    }
    fields
}

fn field_type(sorts: &FxHashMap<&str, SortId>, field: &Field) -> Result<FieldType, Diagnostic> {
    let Some(name) = field.type_name else {
        return Ok(FieldType::Value);
    };
    let leaf = LEAVES.iter().find(|leaf| leaf.0 == name.text).map(|leaf| leaf.1);
    match (leaf.or_else(|| sorts.get(name.text).copied().map(FieldType::Sort)), field.is_list) {
        (None, _) => {
            Err(unknown("sort", name, sorts.keys().copied().chain(LEAVES.map(|leaf| leaf.0))))
        }
        (Some(single), false) => Ok(single),
        (Some(FieldType::Sort(sort)), true) => Ok(FieldType::List(sort)),
        (Some(FieldType::Name), true) => Ok(FieldType::Names),
        (Some(_), true) => Err(Diagnostic::at(name.span, "a list holds constructs or names")),
    }
}

/// The constructors that some rule matches below the root of its left side, by name or as the rest
/// of their sort that an `otherwise` rule takes; and those that only describe, as types do.
fn taken_apart<'a>(file: &File<'a>) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    let mut terms: Vec<(&Term, bool)> = Vec::new();
    let (mut roots, mut has_fallback) = (FxHashSet::default(), false);
    for behaviour in &file.behaviour {
        if let Behaviour::Rule(rule) = behaviour {
            terms.push((&rule.left, false));
            has_fallback |= rule.is_fallback;
        }
    }
    while let Some((term, is_nested)) = terms.pop() {
        match &term.kind {
            TermKind::Construct(name, args) => {
                if is_nested { &mut names } else { &mut roots }.insert(name.text);
                terms.extend(args.iter().map(|arg| (arg, true)));
            }
            TermKind::List { items, rest, .. } => {
                terms.extend(items.iter().chain(rest.as_deref()).map(|item| (item, true)))
            }
            TermKind::Variable(_) | TermKind::Constant(_) => {}
        }
    }
    for sort in file.sorts.iter().filter(|_| has_fallback) {
        let names_in_sort = || sort.constructors.iter().map(|constructor| constructor.name.text);
        if names_in_sort().any(|name| names.contains(name)) {
            names.extend(names_in_sort().filter(|name| !roots.contains(name)));
        }
    }
    let idle = never_evaluated(file);
    for sort in file.sorts.iter().filter(|sort| idle.contains(sort.name.text)) {
        let names_in_sort = || sort.constructors.iter().map(|constructor| constructor.name.text);
        if names_in_sort().all(|name| !roots.contains(name)) {
            names.extend(names_in_sort());
        }
    }
    names
}

/// The sorts that children have, unless `evaluate` names such a child or a construct of theirs, or
/// a primitive gives their code.
fn never_evaluated<'a>(file: &File<'a>) -> FxHashSet<&'a str> {
    let (mut sorts, mut by_name) = (FxHashSet::default(), FxHashMap::default());
    for sort in &file.sorts {
        for constructor in &sort.constructors {
            by_name.insert(constructor.name.text, (sort.name.text, &constructor.fields));
            let types = constructor.fields.iter().filter_map(|field| Some(field.type_name?.text));
            sorts.extend(types.filter(|&of| of != sort.name.text));
        }
    }
    for behaviour in &file.behaviour {
        if let Behaviour::Evaluate(name, children) = behaviour
            && let Some((sort, fields)) = by_name.get(name.text)
        {
            let is_named =
                |field: &&Field| children.iter().any(|child| child.text == field.name.text);
            let types =
                fields.iter().filter(is_named).filter_map(|field| Some(field.type_name?.text));
            types.chain([*sort]).for_each(|of| _ = sorts.remove(of));
        }
    }
    for result in file.primitives.iter().flat_map(|primitive| &primitive.results) {
        if let TermKind::Construct(name, _) = result.kind {
            sorts.remove(name.text);
        }
    }
    sorts
}
