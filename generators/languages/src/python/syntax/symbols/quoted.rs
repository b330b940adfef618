//! The strings that may name variables: quoted types, and the text of a query.

use ruff_python_ast::{self as ast, Expr};

/// The functions that may be given a type in quotes.
const TAKING_TYPES: [&str; 8] = [
    "cast",
    "assert_type",
    "TypeVar",
    "NewType",
    "ForwardRef",
    "NamedTuple",
    "TypedDict",
    "TypeAliasType",
];

/// The generic types that are common in an alias such as `Rows = list["Row"]`.
#[rustfmt::skip]
const GENERIC: [&str; 21] = [
    "list", "dict", "tuple", "set", "frozenset", "type", "List", "Dict", "Tuple", "Set", "FrozenSet",
    "Type", "Optional", "Union", "Callable", "Sequence", "Iterable", "Iterator", "Mapping",
    "Annotated", "Generic",
];

/// Whether `call` is of a method that may look the names in its text up among its caller's
/// variables, as those of pandas and numexpr do.
pub(super) fn is_query(call: &ast::ExprCall) -> bool {
    let method = call.func.as_attribute_expr().map(|method| method.attr.as_str());
    matches!(method, Some("eval" | "query" | "evaluate")) && !call.arguments.is_empty()
}

/// The parts of `expression` in which each word of a string may be a variable.
pub(super) fn naming_parts(expression: &Expr) -> Vec<&Expr> {
    match expression {
        Expr::Call(call) => {
            let count = match last_name(&call.func) {
                Some("cast") if !call.arguments.args.is_empty() => 1,
                Some(name) if TAKING_TYPES.contains(&name) || is_query(call) => usize::MAX,
                _ => 0,
            };
            let keywords = call.arguments.keywords.iter().map(|keyword| &keyword.value);
            call.arguments.args.iter().chain(keywords).take(count).collect()
        }
        Expr::Subscript(generic)
            if last_name(&generic.value).is_some_and(|name| GENERIC.contains(&name)) =>
        {
            vec![&generic.slice]
        }
        _ => Vec::new(),
    }
}

/// The `b` of `b` or `a.b`.
pub(super) fn last_name(expression: &Expr) -> Option<&str> {
    match expression {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(attribute) => Some(&attribute.attr),
        _ => None,
    }
}

/// The literal text of `expression`, if it is a string.
pub(super) fn texts(expression: &Expr) -> impl Iterator<Item = &str> {
    let plain = expression.as_string_literal_expr().map(|string| string.value.to_str());
    let parts = expression.as_f_string_expr().into_iter().flat_map(|string| {
        let elements = string.value.elements().filter_map(|element| element.as_literal());
        let joined = string.value.literals().map(|literal| &*literal.value);
        elements.map(|literal| &*literal.value).chain(joined)
    });
    plain.into_iter().chain(parts)
}

fn ends_word(c: char) -> bool {
    !c.is_alphanumeric() && c != '_'
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(ends_word).filter(|word| !word.is_empty())
}

/// The words after an `@`, which is how a query marks a variable.
pub(super) fn marked_words(text: &str) -> impl Iterator<Item = &str> {
    text.split('@').skip(1).filter_map(|rest| rest.split(ends_word).next())
}
