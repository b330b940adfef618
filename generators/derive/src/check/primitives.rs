//! Checks the declarations of primitives, which are the paper's base abstraction.

use std::ops::RangeInclusive;

use semflow_framework::Diagnostic;
use semflow_framework::signature::{ConstructorKind, FieldType, Operator, Primitive, Role};

use super::declared::{Declared, Results};
use super::{Unique, unknown};
use crate::rules::{Head, Pattern};
use crate::sem::{HookDeclaration, PrimitiveDeclaration, Term, TermKind, Word};

/// Each role, and how many of the first parameters its word must name.
const ROLES: [(&str, Role, usize); 9] = [
    ("pure", Role::Pure, 0),
    ("heap", Role::Heap, 0),
    ("input", Role::Input, 0),
    ("output", Role::Output, 0),
    ("reads", Role::Reads, 1),
    ("writes", Role::Writes, 2),
    ("declares", Role::Declares, 2),
    ("unbinds", Role::Unbinds, 1),
    ("calls", Role::Calls, 1),
];

/// Each operator, and its arity.
const OPERATORS: [(&str, Operator, usize); 18] = [
    ("truth", Operator::Truth, 1),
    ("not", Operator::Not, 1),
    ("equal", Operator::Equal, 2),
    ("not-equal", Operator::NotEqual, 2),
    ("less", Operator::Less, 2),
    ("less-equal", Operator::LessEqual, 2),
    ("greater", Operator::Greater, 2),
    ("greater-equal", Operator::GreaterEqual, 2),
    ("add", Operator::Add, 2),
    ("subtract", Operator::Subtract, 2),
    ("multiply", Operator::Multiply, 2),
    ("divide", Operator::Divide, 2),
    ("remainder", Operator::Remainder, 2),
    ("negate", Operator::Negate, 1),
    ("concatenate", Operator::Concatenate, 2),
    ("text", Operator::ToText, 1),
    ("float", Operator::ToFloat, 1),
    ("truncate", Operator::Truncate, 1),
];

/// The other meanings, each with the role that it goes with and the arities that fit it.
const MEANINGS: [(&str, Operator, &str, RangeInclusive<usize>); 51] = [
    ("exact", Operator::Exact, "pure", 2..=2),
    ("exact-except-numbers", Operator::ExactExceptNumbers, "pure", 2..=2),
    ("closure", Operator::Closure, "heap", 1..=usize::MAX),
    ("get", Operator::Get, "heap", 2..=2),
    ("set", Operator::Set, "heap", 3..=3),
    ("results", Operator::Results, "heap", 0..=usize::MAX),
    ("next-result", Operator::NextResult, "heap", 0..=0),
    ("spread", Operator::Spread, "heap", 1..=1),
    ("pads", Operator::Pads, "calls", 1..=usize::MAX),
    ("strict", Operator::Strict, "reads", 1..=1),
    ("strict", Operator::Strict, "writes", 2..=2),
    ("strict", Operator::Strict, "unbinds", 1..=1),
    ("strict", Operator::Strict, "calls", 1..=usize::MAX),
    ("strict", Operator::Strict, "heap", 2..=3),
    ("strict", Operator::Strict, "input", 0..=0),
    ("record", Operator::Record, "heap", 0..=usize::MAX),
    ("size", Operator::Size, "heap", 1..=1),
    ("leave", Operator::Leave, "heap", 0..=0),
    ("line", Operator::Line, "output", 0..=usize::MAX),
    ("line", Operator::Line, "input", 0..=0),
    ("unlikely", Operator::Unlikely, "heap", 0..=usize::MAX),
    ("delays-read", Operator::DelaysRead, "heap", 0..=usize::MAX),
    ("overloaded", Operator::Overloaded, "pure", 2..=2),
    ("entry", Operator::Entry, "heap", 2..=2),
    ("entries", Operator::Entries, "heap", 1..=1),
    ("filled", Operator::Filled, "heap", 1..=usize::MAX),
    ("from-one", Operator::FromOne, "heap", 0..=usize::MAX),
    ("sequence", Operator::Sequence, "heap", 0..=usize::MAX),
    ("mapping", Operator::Mapping, "heap", 0..=usize::MAX),
    ("text-keys", Operator::TextKeys, "heap", 0..=usize::MAX),
    ("attribute", Operator::Attribute, "heap", 0..=usize::MAX),
    ("remove", Operator::Remove, "heap", 2..=2),
    ("append", Operator::Append, "heap", 2..=usize::MAX),
    ("iterate", Operator::Iterate, "heap", 1..=1),
    ("element", Operator::Element, "heap", 1..=2),
    ("generator", Operator::Generator, "heap", 1..=usize::MAX),
    ("starts", Operator::Starts, "heap", 2..=2),
    ("handed", Operator::Handed, "heap", 0..=0),
    ("yield", Operator::Yield, "heap", 1..=1),
    ("delegate", Operator::Delegate, "heap", 1..=1),
    ("class", Operator::Class, "heap", 1..=usize::MAX),
    ("super", Operator::Super, "heap", 2..=2),
    ("float", Operator::ToFloat, "input", 0..=0),
    ("clock", Operator::Clock, "input", 0..=0),
    ("import", Operator::Import, "heap", 1..=1),
    ("import-all", Operator::ImportAll, "heap", 1..=1),
    ("raise", Operator::Raise, "heap", 1..=usize::MAX),
    ("catches", Operator::Catches, "heap", 2..=2),
    ("looks", Operator::Looks, "heap", 0..=usize::MAX),
    ("looks", Operator::Looks, "pure", 0..=usize::MAX),
    ("looks", Operator::Looks, "output", 0..=usize::MAX),
];

/// The attributes that only qualify another, each with those that it can stand beside.
const QUALIFIERS: [(&str, &[&str]); 8] = [
    ("from-one", &["record", "filled"]),
    ("sequence", &["record", "filled"]),
    ("mapping", &["record"]),
    ("kind", &["record", "filled"]),
    ("text-keys", &["get", "set", "remove"]),
    ("attribute", &["get", "set", "remove"]),
    ("starts", &["generator"]),
    ("constructor", &["class"]),
];

pub(super) fn declare(
    declared: &mut Declared,
    primitives: &[PrimitiveDeclaration],
    errors: &mut Vec<Diagnostic>,
) {
    let mut names = Unique::default();
    for declaration in primitives {
        let name = declaration.name;
        if name.text == "same" {
            errors.push(Diagnostic::at(name.span, "`same` is built in, and cannot be declared"));
        }
        if !names.add("primitive", name, errors) {
            continue;
        }
        let fallback = || Primitive::new(name.text, declaration.parameters.len(), Role::Heap);
        let attributes = attributes(declaration)
            .and_then(|primitive| with_exits(declared, primitive, &declaration.exits))
            .map_err(|error| errors.push(error));
        let results = results(declared, &declaration.results).map_err(|error| errors.push(error));
        if let (Ok(primitive), Ok(results)) = (&attributes, &results)
            && (primitive.role == Role::Calls) != matches!(results, Results::Code(_))
        {
            let error = Diagnostic::at(
                name.span,
                "a primitive gives code exactly when its role is `calls`",
            );
            errors.push(error.with_help(
                "declare it as in `primitive enter(callee, args) -> Function calls callee`",
            ));
        }
        let (primitive, results) =
            (attributes.unwrap_or_else(|()| fallback()), results.unwrap_or(Results::Any));
        declared.signature.add_primitive(if matches!(results, Results::Never) {
            primitive.halting()
        } else {
            primitive
        });
        declared.results.push(results);
    }
}

/// Checks that each standard comparison is declared to give what it does give.
pub(super) fn check_answers(
    declared: &Declared,
    primitives: &[PrimitiveDeclaration],
    errors: &mut Vec<Diagnostic>,
) {
    use Operator::{Custom, Equal, Greater, GreaterEqual, Less, LessEqual, Not, NotEqual, Truth};
    let signature = &declared.signature;
    for (primitive, results) in signature.primitives().iter().zip(&declared.results) {
        let compares = [Not, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]
            .map(|operator| primitive.is(operator));
        let [yes, no] = match results {
            _ if primitive.is(Custom) => continue,
            _ if primitive.is(Truth) => [true.into(), false.into()],
            _ if compares.contains(&true) => [signature.answer(true), signature.answer(false)],
            _ => continue,
        };
        if let Results::OneOf(given) = results
            && ![&yes, &no].iter().all(|&answer| given.contains(&Pattern::Constant(answer.clone())))
            && let Some(name) = primitives
                .iter()
                .map(|declaration| declaration.name)
                .find(|word| word.text == primitive.name)
        {
            let error = Diagnostic::at(
                name.span,
                format!("the standard `{}` gives `{yes} | {no}`", name.text),
            );
            errors.push(error.with_help("declare those results, or change what is `falsy`"));
        }
    }
}

fn attributes(declaration: &PrimitiveDeclaration) -> Result<Primitive, Diagnostic> {
    let PrimitiveDeclaration { name, parameters, attributes, .. } = declaration;
    let ((word, named), others) = (&attributes[0], &attributes[1..]);
    let &(_, role, count) = ROLES
        .iter()
        .find(|role| role.0 == word.text)
        .ok_or_else(|| unknown("role", *word, ROLES.map(|role| role.0)))?;
    let texts = |words: &[Word]| words.iter().map(|word| word.text.to_owned()).collect::<Vec<_>>();
    let takes_more = matches!(role, Role::Calls) || count == 0;
    if parameters.get(..count).map(texts) != Some(texts(named))
        || (!takes_more && parameters.len() != count)
    {
        let example = match role {
            Role::Reads => "load(name) reads name",
            Role::Unbinds => "delete(name) unbinds name",
            Role::Calls => "enter(callee, args) -> Function calls callee",
            _ => "store(name, value) writes name = value",
        };
        let error = Diagnostic::at(
            word.span,
            format!("the parameters of `{}` do not fit its role", name.text),
        );
        return Err(error.with_help(format!("declare it as in `primitive {example}`")));
    }

    let mut primitive = Primitive::new(name.text, parameters.len(), role);
    for (attribute, _) in others {
        primitive = match attribute.text {
            "reentrant" => primitive.reentrant(),
            "custom" => primitive.means(Operator::Custom),
            _ => primitive.means(meaning(*attribute, word.text, parameters.len())?),
        };
    }
    check_qualifiers(declaration)?;
    primitive.failure = declaration.failure.clone();
    primitive.kind = declaration.kind.as_ref().map(|(_, kind)| kind.clone());
    primitive.constructor = declaration.constructor.as_ref().map(|(_, method)| method.clone());
    primitive = declaration.hooks.iter().try_fold(primitive, with_hook)?;
    let names = || parameters.iter().map(|parameter| parameter.text);
    let position = |parameter: Word| {
        let found = names().position(|name| name == parameter.text);
        found.ok_or_else(|| unknown("parameter", parameter, names()))
    };
    for refusal in &declaration.refusals {
        let first = position(refusal.parameter)?;
        if refusal.is_each && first + 1 != parameters.len() {
            let message = "`each` is for a list that is the last parameter";
            return Err(Diagnostic::at(refusal.parameter.span, message));
        }
        let last = if refusal.is_each { usize::MAX } else { first };
        let conditions =
            refusal.conditions.iter().map(|(other, given)| Ok((position(*other)?, given.clone())));
        let conditions = conditions.collect::<Result<Vec<_>, Diagnostic>>()?;
        for constant in &refusal.constants {
            primitive = primitive.refusing_if(first..=last, constant.clone(), &conditions);
        }
    }
    Ok(primitive)
}

fn check_qualifiers(declaration: &PrimitiveDeclaration) -> Result<(), Diagnostic> {
    let with_text = [("kind", &declaration.kind), ("constructor", &declaration.constructor)];
    let with_text =
        with_text.map(|(text, given)| given.as_ref().map(|&(span, _)| Word { text, span }));
    let plain = || declaration.attributes.iter().map(|attribute| attribute.0);
    let words = || plain().chain(with_text.into_iter().flatten());
    for (qualifier, qualified) in QUALIFIERS {
        if let Some(word) = words().find(|word| word.text == qualifier)
            && !words().any(|word| qualified.contains(&word.text))
        {
            let message = format!("`{qualifier}` must stand beside `{}`", qualified.join("` or `"));
            return Err(Diagnostic::at(word.span, message));
        }
    }
    Ok(())
}

fn with_hook(primitive: Primitive, hook: &HookDeclaration) -> Result<Primitive, Diagnostic> {
    let problem = if !matches!(primitive.role, Role::Pure | Role::Heap | Role::Output) {
        "only a pure, heap or output primitive can have hooks"
    } else if primitive.arity == 0 {
        "a hook is a method of the first parameter, and there is none"
    } else if primitive.arity == 1 && hook.when.is_some() {
        "a hook with a condition is a method of the second parameter, and there is none"
    } else {
        return Ok(primitive.hooking(&hook.method, hook.when.clone()));
    };
    Err(Diagnostic::at(hook.span, problem))
}

fn with_exits(
    declared: &Declared,
    mut primitive: Primitive,
    exits: &[Word],
) -> Result<Primitive, Diagnostic> {
    for &name in exits {
        let exit = declared.constructor(name)?;
        let fields = &declared.signature.constructor(exit).fields;
        let (problem, cure) = match primitive.role {
            Role::Calls => (
                "a `calls` primitive cannot end with an exit",
                "a call already ends with each exit that a function can",
            ),
            Role::Writes | Role::Declares => (
                "a write cannot end with an exit, as it would be unclear whether it was done",
                "call another primitive first, which checks the write",
            ),
            _ if fields.iter().any(|field| field.1 == FieldType::Label) => (
                "a primitive cannot end with an exit that has a label",
                "give a value, and let a rule turn it into the exit",
            ),
            _ if primitive.exits.contains(&exit) => continue,
            _ => {
                primitive = primitive.may_end_with(exit);
                continue;
            }
        };
        return Err(Diagnostic::at(name.span, problem).with_help(cure));
    }
    Ok(primitive)
}

/// What `attribute` means on a primitive with this role and arity.
fn meaning(attribute: Word, role: &str, arity: usize) -> Result<Operator, Diagnostic> {
    let operators =
        OPERATORS.map(|(word, operator, arity)| (word, operator, "pure", arity..=arity));
    let all = || operators.iter().cloned().chain(MEANINGS);
    let named = all().filter(|known| known.0 == attribute.text);
    let Some((word, operator, own_role, arities)) = named.min_by_key(|known| known.2 != role)
    else {
        let known = all().map(|known| known.0).chain([
            "reentrant",
            "refuses",
            "may",
            "custom",
            "fails",
            "kind",
            "hooks",
            "constructor",
        ]);
        let help = "attributes are built in; the rule language lists them under \"Primitives\"";
        return Err(unknown("attribute", attribute, known).with_help(help));
    };
    if role == own_role && arities.contains(&arity) {
        return Ok(operator);
    }
    let least = arities.start();
    let more = match *arities.end() {
        usize::MAX => " or more".to_owned(),
        most if most > *least => format!(" to {most}"),
        _ => String::new(),
    };
    let message = format!("only a {own_role} primitive of arity {least}{more} can mean `{word}`");
    Err(Diagnostic::at(attribute.span, message))
}

fn results(declared: &Declared, results: &[Term]) -> Result<Results, Diagnostic> {
    match results {
        [] => return Ok(Results::Any),
        [Term { kind: TermKind::Variable("never"), .. }] => return Ok(Results::Never),
        [Term { kind: TermKind::Construct(name, _), .. }]
            if declared.sorts.contains_key(name.text) =>
        {
            return Ok(Results::Code(declared.sorts[name.text]));
        }
        _ => {}
    }
    let outline = |term: &Term| {
        match &term.kind {
            TermKind::Constant(constant) => return Ok(Pattern::Constant(constant.clone())),
            TermKind::Construct(name, _) => {
                let id = declared.constructor(*name)?;
                if declared.signature.constructor(id).kind == ConstructorKind::Value {
                    return Ok(Pattern::Node(Head::Constructor(id), Vec::new()));
                }
            }
            _ => {}
        }
        Err(Diagnostic::at(
            term.span,
            "a primitive gives constants and values, or one sort, or `never`",
        )
        .with_help("to let it end with an exit, add an attribute such as `may ^throw`"))
    };
    results.iter().map(outline).collect::<Result<_, _>>().map(Results::OneOf)
}
