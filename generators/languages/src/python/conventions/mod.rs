//! What linking must know of Python beyond `python.sem`.

mod bases;
mod modules;

use std::sync::LazyLock;

use semflow_framework::Source;
use semflow_framework::conventions::{Conventions, Special};
use semflow_framework::models::Models;

pub(super) static CONVENTIONS: Conventions = {
    let mut conventions = Conventions::NONE;
    conventions.has_imports = true;
    conventions.find_module = modules::find_module;
    conventions.find_part = modules::find_part;
    conventions.index_stem = Some("__init__");
    conventions.order_bases = bases::linearise;
    conventions.special = special;
    conventions.models = || MODELS.as_ref();
    conventions.text_kind = Some("str");
    conventions
};

const MODELS_TEXT: &str = include_str!("../python.models");

static MODELS: LazyLock<Option<Models>> =
    LazyLock::new(|| Models::parse(&Source::new("python.models", MODELS_TEXT)).ok());

/// Whether a module can read `name` before it assigns it. The models list all such names.
pub(super) fn is_builtin(name: &str) -> bool {
    let lines = MODELS_TEXT.lines().filter(|line| !line.starts_with('#'));
    let mut choices = lines.flat_map(|line| line.split('|'));
    choices.any(|choice| choice.split_whitespace().next() == Some(name))
}

fn special(name: &str) -> Special {
    let Some(word) = name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")) else {
        return match name {
            "f_globals" | "f_locals" | "f_builtins" => Special::OpensAll,
            "mro" => Special::Reflects,
            // A class gets it from `abc.ABC`, which is otherwise a harmless base.
            "register" => Special::Implied,
            _ => Special::No,
        };
    };
    match word {
        "init" => Special::Constructor,
        "call" => Special::Call,
        "getattr" | "getattribute" | "setattr" | "delattr" | "new" | "get" | "set" | "delete"
        | "init_subclass" | "set_name" | "class_getitem" | "del" | "mro_entries" => {
            Special::Intervenes
        }
        "dict" | "class" | "base" | "bases" | "orig_bases" | "mro" | "closure" | "code"
        | "defaults" | "kwdefaults" | "func" | "self" | "wrapped" | "objclass" | "weakref"
        | "annotations" => Special::Reflects,
        "globals" | "subclasses" | "builtins" => Special::OpensAll,
        "name" | "qualname" | "doc" | "module" | "type_params" | "firstlineno"
        | "static_attributes" | "slots" | "match_args" | "file" | "cached" | "path" | "package" => {
            Special::Implied
        }
        "all" | "version" | "author" | "" => Special::No,
        _ => Special::Implicit,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_models_have_no_mistake() {
        assert_eq!(Models::parse(&Source::new("python.models", MODELS_TEXT)).err(), None);
    }

    #[test]
    fn a_name_between_double_underscores_is_called_implicitly_unless_more_is_known() {
        use Special::*;
        let names = ["__init__", "__get__", "__dict__", "f_globals", "__len__", "__doc__", "__x"];
        assert_eq!(
            names.map(special),
            [Constructor, Intervenes, Reflects, OpensAll, Implicit, Implied, No]
        );
    }
}
