//! Turns a parsed `.sem` file into a signature and plain rules, collecting every mistake.

mod declarations;
mod declared;
mod overlap;
mod primitives;
mod rule;
mod shorthand;

use semflow_framework::signature::{ConstructorId, Signature};
use semflow_framework::{Diagnostic, Span};

use crate::rules::Rule;
use crate::sem::{Behaviour, File, Word};

/// Past this many mistakes, the rest are not looked for.
pub(crate) const MOST_ERRORS: usize = 50;

/// Several checks compare rules in pairs.
const MOST_RULES: usize = 20_000;

pub(crate) struct Checked {
    pub signature: Signature,
    /// Where each constructor is declared.
    pub spans: Vec<Span>,
    pub rules: Vec<Rule>,
}

/// If `file` is an edit of the semantics `original`, its constructors keep the ids that they have there.
pub(crate) fn check(file: &File, original: Option<&Signature>) -> Result<Checked, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let mut declared = declarations::declare(file, original, &mut errors);
    primitives::declare(&mut declared, &file.primitives, &mut errors);
    if !file.grammar.forms.is_empty() {
        primitives::check_answers(&declared, &file.primitives, &mut errors);
    }
    let mut rules: Vec<Rule> = Vec::new();
    let mut names = Unique::default();
    for behaviour in &file.behaviour {
        match behaviour {
            Behaviour::Rule(rule) => {
                names.add("rule", rule.name, &mut errors);
                rules.extend(rule::check(&declared, rule, &mut errors));
            }
            Behaviour::Evaluate(name, children) => {
                rules.extend(shorthand::congruences(&declared, *name, children, &mut errors));
            }
        }
        if errors.len() >= MOST_ERRORS {
            break;
        }
    }
    rules.extend(shorthand::list_rules());
    let signature = declared.signature;
    let exits = shorthand::exits(&signature).count();
    if rules.len() * (exits + 1) > MOST_RULES {
        errors.push(Diagnostic::new(
            "with shorthand expanded, this has more than the limit of 20,000 rules",
        ));
    } else {
        rules = shorthand::add_pass_ons(&signature, rules);
        rules.sort_by_key(|rule| rule.is_fallback);
        shorthand::make_names_unique(&mut rules);
        overlap::check(&signature, &rules, &mut errors);
    }
    if errors.is_empty() {
        Ok(Checked { signature, spans: declared.spans, rules })
    } else {
        Err(errors)
    }
}

/// Names that must differ from each other.
#[derive(Default)]
struct Unique<'a>(rustc_hash::FxHashMap<&'a str, Span>);

impl<'a> Unique<'a> {
    /// Adds `name`, and says whether it is new.
    fn add(&mut self, what: &str, name: Word<'a>, errors: &mut Vec<Diagnostic>) -> bool {
        let first = *self.0.entry(name.text).or_insert(name.span);
        if first != name.span {
            let error =
                Diagnostic::at(name.span, format!("the {what} `{}` is declared twice", name.text));
            errors.push(error.with_label(first, "first here").with_label(name.span, "again here"));
        }
        first == name.span
    }
}

/// The error for a name that is not among `known`, with the nearest that is.
pub(crate) fn unknown<'a>(
    what: &str,
    name: Word,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let error = Diagnostic::at(name.span, format!("unknown {what} `{}`", name.text));
    let short = |text: &&str| text.len() <= 64 && name.text.len() <= 64;
    let distances = known
        .into_iter()
        .take(1000)
        .filter(short)
        .map(|known| (strsim::osa_distance(known, name.text), known));
    match distances.min().filter(|(distance, _)| *distance <= name.text.len().div_ceil(3)) {
        Some((_, nearest)) => error.with_label(name.span, format!("did you mean `{nearest}`?")),
        None => error.with_label(name.span, "not declared"),
    }
}

/// The constructor or the exit called `name`.
pub(crate) fn constructor(signature: &Signature, name: Word) -> Result<ConstructorId, Diagnostic> {
    let what = if name.text.starts_with(char::is_uppercase) { "constructor" } else { "exit" };
    let known = signature.constructors().map(|(_, constructor)| constructor.name.as_str());
    signature.find_constructor(name.text).ok_or_else(|| unknown(what, name, known))
}
