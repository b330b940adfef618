//! Checks one rule: its names, arities and sorts, and that every variable is bound before use.

use semflow_framework::signature::{ConstructorKind, FieldType, Role};
use semflow_framework::{Diagnostic, Span};

use super::declared::{Declared, Results};
use super::unknown;
use crate::rules::{Author, Call, Callee, Head, MatchType, Pattern, Premise, Rule, Variable};
use crate::sem::{self, Term, TermKind, Word};

/// The checked rule, or nothing if it added to `errors`.
pub(super) fn check(
    declared: &Declared,
    rule: &sem::Rule,
    errors: &mut Vec<Diagnostic>,
) -> Option<Rule> {
    let before = errors.len();
    let mut checker = Checker { declared, variables: Vec::new(), types: Vec::new(), errors };
    let sort = checker.subject(&rule.left);
    let left = checker.term(&rule.left, sort, Mode::Bind);
    let premises: Vec<_> =
        rule.premises.iter().filter_map(|premise| checker.premise(premise)).collect();
    let right = checker.term(&rule.right, sort, Mode::Build);
    let (name, variables) = (rule.name.text.to_owned(), checker.variables);
    if rule.is_fallback && premises.iter().any(|premise| matches!(premise, Premise::Step { .. })) {
        let error = Diagnostic::at(rule.name.span, "an `otherwise` rule cannot step a child");
        errors
            .push(error.with_help("let it give an `internal` construct that evaluates the child"));
    }
    (errors.len() == before).then_some(Rule {
        name,
        span: rule.name.span,
        author: Author::User,
        is_fallback: rule.is_fallback,
        variables,
        left,
        premises,
        right,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// The term is matched, and binds its variables.
    Bind,
    /// The term is built from variables that are bound.
    Build,
}

/// `None` stands for any type: after a mistake, or where anything goes.
type Type = Option<FieldType>;

struct Checker<'a> {
    declared: &'a Declared<'a>,
    variables: Vec<Variable>,
    types: Vec<Type>,
    errors: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    /// The sort of the left side, which must be a construct.
    fn subject(&mut self, left: &Term) -> Type {
        let problem = match &left.kind {
            TermKind::Construct(name, _) => {
                let constructor =
                    self.declared.signature.constructor(self.declared.constructor(*name).ok()?);
                match constructor.sort() {
                    Some(sort) => return Some(FieldType::Sort(sort)),
                    None => "a rule cannot apply to a value",
                }
            }
            TermKind::Variable(name) if MatchType::of_name(name).accepts(MatchType::CODE) => {
                "the left side of a rule must start with a constructor"
            }
            TermKind::List { of_results: false, .. } => "the rules of lists are built in",
            _ => "a rule cannot apply to a value",
        };
        self.errors.push(
            Diagnostic::at(left.span, problem)
                .with_label(left.span, "only a construct can take a step"),
        );
        None
    }

    fn premise(&mut self, premise: &sem::Premise) -> Option<Premise> {
        match premise {
            sem::Premise::Step { from, to } => self.step(from, to),
            sem::Premise::Call { result, primitive, args } => {
                self.call(result, *primitive, args).map(Premise::Call)
            }
        }
    }

    fn step(&mut self, from: &Term, to: &Term) -> Option<Premise> {
        let before = self.errors.len();
        let stepped = self
            .variable_of(from, None, Mode::Build)
            .filter(|&from| self.variables[from].accepts == MatchType::CODE);
        if stepped.is_none() && self.errors.len() == before {
            let error =
                Diagnostic::at(from.span, "only a variable that stands for code can take a step");
            self.errors.push(
                error.with_help("call it `e`, `e1` or `e_something`, so that it matches no value"),
            );
        }
        let result = self.variable_of(to, stepped.and_then(|from| self.types[from]), Mode::Bind);
        let result = result.filter(|&to| self.variables[to].accepts == MatchType::ANY);
        if result.is_none() {
            let error = Diagnostic::at(
                to.span,
                "the result of a step must be a variable that matches anything",
            );
            self.errors.push(
                error.with_help(
                    "call it `e'`, and match on the finished result in a rule of its own",
                ),
            );
        }
        Some(Premise::Step { from: stepped?, to: result? })
    }

    fn variable_of(&mut self, term: &Term, expected: Type, mode: Mode) -> Option<usize> {
        match self.term(term, expected, mode) {
            Pattern::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    fn call(&mut self, result: &Term, name: Word, args: &[Term]) -> Option<Call> {
        let signature = &self.declared.signature;
        let booleans =
            Results::OneOf(vec![Pattern::Constant(true.into()), Pattern::Constant(false.into())]);
        let (callee, types, results) = match signature.find_primitive(name.text) {
            None if name.text == "same" => {
                (Some(Callee::Same), vec![Some(FieldType::Label); 2], &booleans)
            }
            Some(id) => {
                let primitive = signature.primitive(id);
                let types = match primitive.role {
                    Role::Reads | Role::Unbinds => vec![Some(FieldType::Name)],
                    Role::Writes | Role::Declares => {
                        vec![Some(FieldType::Name), Some(FieldType::Value)]
                    }
                    _ => vec![None; primitive.arity],
                };
                (Some(Callee::Primitive(id)), types, &self.declared.results[id.index()])
            }
            None => {
                let known = signature.primitives().iter().map(|primitive| primitive.name.as_str());
                self.errors.push(unknown("primitive", name, known));
                (None, vec![None; args.len()], &Results::Any)
            }
        };
        let patterns = self.arguments(name, args, &types, Mode::Build);
        for (arg, pattern) in args.iter().zip(&patterns) {
            if pattern
                .head()
                .is_some_and(|head| head != Head::Hole && head.class(signature) != MatchType::VALUE)
            {
                let error = Diagnostic::at(
                    arg.span,
                    "a primitive takes values and pieces of the program, not new code",
                );
                self.errors.push(
                    error.with_help(
                        "evaluate the code first, and call the primitive in a later rule",
                    ),
                );
            }
        }
        let code = if let Results::Code(sort) = results { Some(*sort) } else { None };
        let result = self.result(result, name, results, callee.is_some());
        let gives = if let Results::OneOf(all) = results { all.clone() } else { Vec::new() };
        Some(Call { callee: callee?, args: patterns, result, code, gives })
    }

    fn result(
        &mut self,
        term: &Term,
        primitive: Word,
        results: &Results,
        is_known: bool,
    ) -> Pattern {
        // Called code may stand in for a construct of any sort.
        let of = (is_known && !matches!(results, Results::Code(_))).then_some(FieldType::Value);
        let before = self.errors.len();
        let pattern = self.term(term, of, Mode::Bind);
        let is_possible = match (results, &pattern) {
            (Results::Code(_), Pattern::Variable(variable)) => {
                self.variables[*variable].accepts == MatchType::ANY
            }
            (Results::Code(_), _) => false,
            (_, Pattern::Variable(variable)) => {
                self.variables[*variable].accepts.accepts(MatchType::VALUE)
            }
            (Results::OneOf(outlines), _) => outlines.iter().any(|outline| {
                *outline == pattern
                    || (outline.head().is_some() && outline.head() == pattern.head())
            }),
            (_, Pattern::Node(head, _)) => head.class(&self.declared.signature) == MatchType::VALUE,
            (_, Pattern::Constant(_)) => true,
        };
        if !is_possible && self.errors.len() == before {
            let error = Diagnostic::at(
                term.span,
                format!("this does not match what `{}` is declared to give", primitive.text),
            );
            self.errors.push(match results {
                Results::Code(_) => {
                    error.with_help("bind code to a variable that matches anything, such as `code`")
                }
                _ => error,
            });
        }
        pattern
    }

    fn arguments(&mut self, name: Word, args: &[Term], types: &[Type], mode: Mode) -> Vec<Pattern> {
        let fits = args.len() == types.len();
        if !fits {
            let noun = if types.len() == 1 { "argument" } else { "arguments" };
            let message = format!("`{}` takes {} {noun}", name.text, types.len());
            self.errors.push(
                Diagnostic::at(name.span, message)
                    .with_label(name.span, format!("here it has {}", args.len())),
            );
        }
        args.iter()
            .enumerate()
            .map(|(index, arg)| self.term(arg, if fits { types[index] } else { None }, mode))
            .collect()
    }

    /// The pattern of `term`. A hole stands in for one that is wrong.
    fn term(&mut self, term: &Term, expected: Type, mode: Mode) -> Pattern {
        let (pattern, found) = match &term.kind {
            TermKind::Variable(name) if mode == Mode::Bind => {
                return self.bind(name, term.span, expected);
            }
            TermKind::Variable(name) => self.lookup(name, term.span),
            TermKind::Constant(constant) => {
                (Pattern::Constant(constant.clone()), Some(FieldType::Literal))
            }
            TermKind::Construct(name, args) => self.construct(*name, args, mode),
            TermKind::List { of_results, items, rest } => {
                let (item, found, nil, cons) = match (of_results, expected) {
                    (true, _) => (
                        Some(FieldType::Value),
                        Some(FieldType::Value),
                        Head::NoValues,
                        Head::MoreValues,
                    ),
                    (_, Some(FieldType::List(sort))) => {
                        (Some(FieldType::Sort(sort)), expected, Head::Nil, Head::Cons)
                    }
                    (_, Some(FieldType::Names)) => {
                        (Some(FieldType::Name), expected, Head::Nil, Head::Cons)
                    }
                    (_, other) => {
                        other.inspect(|&expected| self.mismatch(term.span, expected, "a list"));
                        (None, None, Head::Nil, Head::Cons)
                    }
                };
                let items: Vec<_> = items.iter().map(|term| self.term(term, item, mode)).collect();
                let rest = rest
                    .as_ref()
                    .map_or(Pattern::Node(nil, Vec::new()), |rest| self.term(rest, found, mode));
                (
                    items
                        .into_iter()
                        .rfold(rest, |rest, item| Pattern::Node(cons, vec![item, rest])),
                    found,
                )
            }
        };
        if let (Some(expected), Some(found)) = (expected, found)
            && !fits(expected, found)
        {
            self.mismatch(term.span, expected, &self.describe(found));
        }
        pattern
    }

    fn construct(&mut self, name: Word, args: &[Term], mode: Mode) -> (Pattern, Type) {
        let Ok(id) = self.declared.constructor(name).map_err(|error| self.errors.push(error))
        else {
            self.arguments(name, args, &vec![None; args.len()], mode);
            return (Pattern::HOLE, None);
        };
        let constructor = self.declared.signature.constructor(id);
        // A result in place of a type that was misspelt would only repeat that mistake.
        let is_typed = |of: &FieldType| *of != FieldType::Value || !constructor.is_source();
        let types: Vec<_> =
            constructor.fields.iter().map(|field| Some(field.1).filter(is_typed)).collect();
        let args = self.arguments(name, args, &types, mode);
        let found = match constructor.kind {
            ConstructorKind::Value | ConstructorKind::Exit => Some(FieldType::Value),
            _ => constructor.sort().map(FieldType::Sort),
        };
        (Pattern::Node(Head::Constructor(id), args), found)
    }

    fn bind(&mut self, name: &str, span: Span, place: Type) -> Pattern {
        if name != "_" && self.variables.iter().any(|variable| variable.name == name) {
            let error = Diagnostic::at(span, format!("the variable `{name}` is bound twice"));
            self.errors
                .push(error.with_help("to compare two labels, use `let true = same(a, b) in`"));
        }
        let accepts = MatchType::of_name(name);
        if accepts == MatchType::CODE
            && matches!(
                place,
                Some(FieldType::Value | FieldType::Name | FieldType::Label | FieldType::Literal)
            )
        {
            let error = Diagnostic::at(
                span,
                format!("`{name}` matches only code, which never stands here"),
            );
            self.errors.push(error.with_help("call it `v`, or by a word such as `error`"));
        }
        self.types.push(match place {
            Some(FieldType::Sort(_) | FieldType::List(_)) if !accepts.accepts(MatchType::CODE) => {
                Some(FieldType::Value)
            }
            other => other,
        });
        self.variables.push(Variable { name: name.to_owned(), accepts });
        Pattern::Variable(self.variables.len() - 1)
    }

    fn lookup(&mut self, name: &str, span: Span) -> (Pattern, Type) {
        match self.variables.iter().position(|variable| variable.name == name && name != "_") {
            Some(variable) => (Pattern::Variable(variable), self.types[variable]),
            None => {
                let error = Diagnostic::at(span, format!("the variable `{name}` is not bound"));
                self.errors.push(
                    error.with_label(span, "neither the left side nor an earlier `let` binds it"),
                );
                (Pattern::HOLE, None)
            }
        }
    }

    fn describe(&self, of: FieldType) -> String {
        match of {
            FieldType::Value => "a result".to_owned(),
            _ => format!("`{}`", self.declared.signature.describe(of)),
        }
    }

    fn mismatch(&mut self, span: Span, expected: FieldType, found: &str) {
        let expected = self.describe(expected);
        let error = Diagnostic::at(span, format!("wrong sort: expected {expected}, found {found}"));
        self.errors.push(error.with_label(span, format!("this must be {expected}")));
    }
}

/// A result may stand wherever code may, since code turns into one.
fn fits(expected: FieldType, found: FieldType) -> bool {
    use FieldType::*;
    expected == found
        || matches!(
            (expected, found),
            (Sort(_), Value | Literal) | (List(_), Value) | (Value, Literal)
        )
}
