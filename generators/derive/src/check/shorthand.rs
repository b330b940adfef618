//! Expands `evaluate` into ordinary rules, and supplies the rules of lists.

use heck::ToKebabCase;
use rustc_hash::FxHashSet;
use semflow_framework::signature::{
    Constructor, ConstructorId, ConstructorKind, FieldType, Signature,
};
use semflow_framework::{Diagnostic, Span};

use super::declared::Declared;
use super::{Unique, unknown};
use crate::rules::unify::Unifier;
use crate::rules::{Author, Head, MatchType, Pattern, Premise, Rule, RuleIndex, Variable};
use crate::sem::Word;

/// The congruence rules of `evaluate name(children)`.
pub(super) fn congruences(
    declared: &Declared,
    name: Word,
    children: &[Word],
    errors: &mut Vec<Diagnostic>,
) -> Vec<Rule> {
    let Ok(id) = declared.constructor(name).map_err(|error| errors.push(error)) else {
        return Vec::new();
    };
    let fields = &declared.signature.constructor(id).fields;
    let names: Vec<&str> = fields.iter().map(|field| field.0.as_str()).collect();
    let (mut order, mut seen) = (Vec::new(), Unique::default());
    for &child in children {
        match names.iter().position(|&name| name == child.text) {
            None => errors.push(unknown("child", child, names.iter().copied())),
            Some(index) if matches!(fields[index].1, FieldType::Sort(_) | FieldType::List(_)) => {
                order.extend(seen.add("child", child, errors).then_some(index));
            }
            Some(_) => errors.push(Diagnostic::at(
                child.span,
                "only a construct or a list of them can be evaluated",
            )),
        }
    }
    expand(
        Head::Constructor(id),
        &name.text.to_kebab_case(),
        name.span,
        &names,
        &order,
        Author::Congruence,
    )
}

/// A list evaluates its items from first to last, and gives the list of their results.
pub(super) fn list_rules() -> Vec<Rule> {
    let rule = |name: &str, names: &[&str], left, right| {
        let variables = names.iter().map(|&name| variable(name, MatchType::VALUE)).collect();
        let args: Vec<_> = (0..names.len()).map(Pattern::Variable).collect();
        let (left, right) = (Pattern::Node(left, args.clone()), Pattern::Node(right, args));
        Rule {
            name: name.to_owned(),
            span: Span::default(),
            author: Author::Lists,
            is_fallback: false,
            variables,
            left,
            premises: Vec::new(),
            right,
        }
    };
    let mut rules = vec![rule("list-empty", &[], Head::Nil, Head::NoValues)];
    rules.extend(expand(
        Head::Cons,
        "list",
        Span::default(),
        &["first", "rest"],
        &[0, 1],
        Author::Lists,
    ));
    rules.push(rule("list-done", &["v", "vs"], Head::Cons, Head::MoreValues));
    rules
}

fn variable(name: impl Into<String>, accepts: MatchType) -> Variable {
    Variable { name: name.into(), accepts }
}

fn expand(
    head: Head,
    name: &str,
    span: Span,
    fields: &[&str],
    order: &[usize],
    author: Author,
) -> Vec<Rule> {
    let rule = |(position, &child): (usize, &usize)| {
        let mut variables: Vec<_> =
            fields.iter().map(|&field| variable(field, MatchType::ANY)).collect();
        for &done in &order[..position] {
            variables[done] = variable(format!("v_{}", fields[done]), MatchType::VALUE);
        }
        variables[child] = variable("e", MatchType::CODE);
        variables.push(variable("e'", MatchType::ANY));
        let left = Pattern::Node(head, (0..fields.len()).map(Pattern::Variable).collect());
        let right = left.replace(child, &Pattern::Variable(fields.len()));
        let premises = vec![Premise::Step { from: child, to: fields.len() }];
        Rule {
            name: format!("{name}-{}", fields[child]),
            span,
            author,
            is_fallback: false,
            variables,
            left,
            premises,
            right,
        }
    };
    order.iter().enumerate().map(rule).collect()
}

/// Numbers each rule that was made here if another has its name. The author's rules keep theirs.
pub(super) fn make_names_unique(rules: &mut [Rule]) {
    let (written, made): (Vec<_>, Vec<_>) =
        rules.iter_mut().partition(|rule| rule.author == Author::User);
    let mut taken: FxHashSet<_> = written.iter().map(|rule| rule.name.clone()).collect();
    for rule in made {
        let wish = rule.name.clone();
        let mut number = 1;
        while !taken.insert(rule.name.clone()) {
            number += 1;
            rule.name = format!("{wish}-{number}");
        }
    }
}

pub(super) fn exits(signature: &Signature) -> impl Iterator<Item = (ConstructorId, &Constructor)> {
    signature.constructors().filter(|(_, constructor)| constructor.kind == ConstructorKind::Exit)
}

/// Follows each congruence of the shorthand with a rule for each exit, which passes it upward,
/// unless one of the author's rules handles that exit there. An `otherwise` rule does so only by
/// asking for exits, so that its `_` swallows none.
pub(super) fn add_pass_ons(signature: &Signature, rules: Vec<Rule>) -> Vec<Rule> {
    let written = RuleIndex::new(
        rules.iter().map(|rule| rule.left.head().filter(|_| rule.author == Author::User)),
    );
    let is_handled = |pass_on: &Rule, child: usize| {
        let candidates = pass_on.left.head().map_or(&[][..], |head| written.get(head));
        candidates.iter().any(|&index| {
            let rule = &rules[index];
            let takes_anything = matches!(rule.left.args().get(child),
                Some(&Pattern::Variable(variable)) if rule.variables[variable].accepts == MatchType::ANY);
            let mut unifier = Unifier::new(signature, &pass_on.variables, &rule.variables);
            !(rule.is_fallback && takes_anything)
                && unifier.unify(&pass_on.left, &unifier.second(&rule.left))
        })
    };
    let mut expanded = Vec::new();
    for rule in &rules {
        expanded.push(rule.clone());
        let Some((child, _)) = rule.step().filter(|_| rule.author != Author::User) else {
            continue;
        };
        for (id, exit) in exits(signature) {
            let mut variables = rule.variables.clone();
            let fields =
                (variables.len()..variables.len() + exit.fields.len()).map(Pattern::Variable);
            let right = Pattern::Node(Head::Constructor(id), fields.collect());
            variables
                .iter_mut()
                .filter(|other| other.accepts == MatchType::ANY)
                .for_each(|other| other.name = "_".to_owned());
            variables.extend(exit.fields.iter().map(|field| variable(&field.0, MatchType::ANY)));
            let pass_on = Rule {
                name: format!("{}-passes-{}", rule.name, exit.name),
                span: rule.span,
                author: Author::PassOn,
                is_fallback: false,
                variables,
                left: rule.left.replace(child, &right),
                premises: Vec::new(),
                right,
            };
            expanded.extend(Some(pass_on).filter(|pass_on| !is_handled(pass_on, child)));
        }
    }
    expanded
}
