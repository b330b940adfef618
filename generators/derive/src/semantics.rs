//! The whole pipeline, from the text of a `.sem` file to its graph patterns.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use semflow_framework::signature::{Signature, SortId};
use semflow_framework::{Diagnostic, Renderer, Source, Span};

use crate::check::{self, Checked};
use crate::grammar::Grammar;
use crate::machine::{self, Machine};
use crate::patterns::Patterns;
use crate::requirements::Requirements;
use crate::rules::Rule;
use crate::run::Wording;
use crate::{scopes, sem};

/// A checked semantics, with the machines that are derived from it.
#[derive(Debug)]
pub struct Semantics {
    source: Source,
    pub(crate) signature: Arc<Signature>,
    /// Where each constructor is declared.
    pub(crate) spans: Vec<Span>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) grammar: Option<Arc<Grammar>>,
    pub(crate) requirements: Arc<Requirements>,
    pub(crate) wording: Wording,
    pub(crate) phased: Machine,
    pub(crate) machine: Machine,
    patterns: OnceLock<Patterns>,
}

impl Semantics {
    /// Checks the `.sem` file `source`, and derives its machines.
    pub fn new(source: Source) -> Result<Self, Errors> {
        Self::editing(source, None)
    }

    /// Like [`new`](Self::new). If `source` is an edit of the semantics `original`, it keeps the ids
    /// of its constructors, and its scopes unless it declares its own.
    pub(crate) fn editing(source: Source, original: Option<&Signature>) -> Result<Self, Errors> {
        let (Checked { signature, spans, rules }, grammar, requirements, wording) =
            check_all(&source, original).map_err(|errors| Errors::new(&source, errors))?;
        let phased = machine::phased_machine(&rules);
        let machine = machine::abstract_machine(&signature, &rules, &phased);
        Ok(Semantics {
            source,
            signature: Arc::new(signature),
            spans,
            rules,
            grammar: grammar.map(Arc::new),
            requirements: Arc::new(requirements),
            wording,
            phased,
            machine,
            patterns: OnceLock::new(),
        })
    }

    /// Reads the `.sem` file at `path`, and goes on like [`new`](Self::new).
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, Errors> {
        let nothing = || Source::new(path.as_ref().display().to_string(), "");
        Self::new(Source::open(&path).map_err(|error| Errors::new(&nothing(), vec![error]))?)
    }

    /// The `.sem` file.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// What it declares.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Succeeds if every graph pattern is finite and every recursion goes to smaller syntax, which
    /// proves that graphs are built in finite time for every program. Otherwise it names each
    /// construct whose pattern grows without bound.
    pub fn prove_termination(&self) -> Result<(), Errors> {
        self.finite_patterns().map(drop)
    }

    /// What is allowed, but most likely a slip: a rule that can never apply, or an exit that leaks
    /// through every call.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let found = self.all_patterns();
        let mut warnings = crate::rules::unmatched::warnings(self.signature(), &self.rules);
        if found.unproved.is_empty() {
            warnings.extend(found.leaks(self));
        }
        warnings
    }

    /// The sorts of the code that primitives give.
    pub(crate) fn called_sorts(&self) -> BTreeSet<SortId> {
        self.rules.iter().flat_map(Rule::leading_calls).filter_map(|call| call.code).collect()
    }

    pub(crate) fn all_patterns(&self) -> &Patterns {
        self.patterns.get_or_init(|| Patterns::derive(self))
    }

    /// Fails if some construct can get to a state for which a rule is missing.
    pub(crate) fn check_complete(&self) -> Result<(), Errors> {
        self.fail_on(self.all_patterns().mistakes.clone())
    }

    pub(crate) fn finite_patterns(&self) -> Result<&Patterns, Errors> {
        let found = self.all_patterns();
        self.fail_on([&found.mistakes[..], &found.unproved].concat())?;
        Ok(found)
    }

    pub(crate) fn fail_on(&self, errors: Vec<Diagnostic>) -> Result<(), Errors> {
        if errors.is_empty() { Ok(()) } else { Err(Errors::new(&self.source, errors)) }
    }
}

/// The stages that can find mistakes before any rule is run.
fn check_all(
    source: &Source,
    original: Option<&Signature>,
) -> Result<(Checked, Option<Grammar>, Requirements, Wording), Vec<Diagnostic>> {
    let file = sem::parse(source)?;
    let mut checked = check::check(&file, original)?;
    let Checked { signature, rules, .. } = &mut checked;
    let mut errors = machine::check_assumptions(signature, rules).err().unwrap_or_default();
    if file.declares_scopes() {
        errors.extend(scopes::declare(&file, rules, signature).err().unwrap_or_default());
    } else if let Some(original) = original {
        for (constructor, context, actions) in original.scope_actions() {
            signature.set_scope_actions(*constructor, *context, actions);
        }
        for &builtin in original.builtins() {
            signature
                .find_primitive(&original.primitive(builtin).name)
                .inspect(|&id| signature.add_builtin(id));
        }
    }
    let grammar = Grammar::new(&file, signature).map_err(|more| errors.extend(more));
    let requirements = Requirements::new(&file, signature).map_err(|more| errors.extend(more));
    let wording = Wording::new(&file).map_err(|error| errors.push(error));
    match (grammar, requirements, wording) {
        (Ok(grammar), Ok(requirements), Ok(wording)) if errors.is_empty() => {
            Ok((checked, grammar, requirements, wording))
        }
        _ => Err(errors),
    }
}

/// The mistakes in one file, with its text. `Display` and `Debug` both draw them.
#[derive(Clone)]
pub struct Errors {
    source: Box<Source>,
    diagnostics: Vec<Diagnostic>,
}

impl Errors {
    /// The mistakes `diagnostics` in `source`. Only the first 50 are kept.
    pub fn new(source: &Source, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(Diagnostic::span);
        diagnostics.truncate(check::MOST_ERRORS);
        Errors { source: Box::new(source.clone()), diagnostics }
    }

    /// The file.
    pub fn file(&self) -> &Source {
        &self.source
    }

    /// The mistakes, in the order of the file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Draws the mistakes, with terminal colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let renderer = Renderer::new(&self.source, colour);
        self.diagnostics.iter().map(|diagnostic| renderer.error(diagnostic)).collect()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Errors {}
