//! Keeps the results of a pass in the words of the notation.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Claim, Fact, Report};
use semflow_framework::{Constant, Diagnostic, Program, Span};

use crate::report::{Analysed, Caveat, Format, state_name};

/// The results for one file.
pub(in crate::cli) struct Observed {
    pub(super) path: PathBuf,
    pub(super) facts: Vec<Said>,
    /// Each has the name of its rule.
    pub(super) findings: Vec<(&'static str, Diagnostic)>,
    pub(super) has_errors: bool,
}

/// A fact, such as `x` and `= 5`.
pub(super) struct Said {
    pub span: Span,
    pub subject: String,
    pub claim: String,
}

#[derive(Default)]
pub(in crate::cli) struct Observer(Mutex<Vec<Observed>>);

impl Observer {
    /// The results of the latest command.
    pub(super) fn take(&self) -> Vec<Observed> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Format for Observer {
    type Function = ();
    type File = Observed;

    fn states_world(&self) -> bool {
        true
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<Observed> {
        let facts = analysed.all_facts().into_iter();
        let findings = analysed.findings.iter();
        Ok(Observed {
            path: analysed.path.to_owned(),
            facts: facts.filter_map(|fact| Some(said(analysed.program?, fact))).collect(),
            findings: findings
                .map(|finding| (finding.rule.name, finding.diagnostic.clone()))
                .collect(),
            has_errors: !analysed.errors.is_empty(),
        })
    }

    fn finish(&self, files: Vec<Observed>, _: &mut dyn Write) -> io::Result<Caveat> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = files;
        Ok(None)
    }
}

fn said(program: &Program, fact: &Fact) -> Said {
    let claim = match &fact.claim {
        // A report would cut a long one short.
        Claim::Constant(text @ Constant::Text(_)) => format!("= {text}"),
        Claim::Constant(constant) => format!("= {}", program.signature().show(constant)),
        Claim::Described(words) => format!("is {words}"),
        other => format!("is {}", state_name(other)),
    };
    let span = program.tree().span(fact.name);
    Said { span, subject: program.source().slice(span).to_owned(), claim }
}
