//! What every fuzz target of a language does with its bytes.

use semflow::pass::{Pass, Report};
use semflow::passes::{Check, Parens};
use semflow::verify::Verifier;
use semflow::{Errors, Graphs, Language, Source};

/// Panics if any stage does, or if a run of the program contradicts a graph or a pass.
pub fn exercise(language: &Language, bytes: &[u8]) {
    let program = match language.load(Source::decode("fuzz", bytes.to_vec())) {
        Ok(program) => program,
        Err(errors) => return assert!(!errors.to_string().is_empty()),
    };
    let mut report = Report::default();
    for cfg in program
        .names()
        .functions()
        .flat_map(|function| Graphs::default().build(language, &program, function))
    {
        Check.run(&cfg, &mut report).and_then(|()| Parens.run(&cfg, &mut report)).unwrap();
    }
    let findings = report.findings.into_iter().take(3).map(|finding| finding.diagnostic);
    Errors::new(program.source(), findings.collect()).render(false);

    let mut verifier = Verifier::new(language, &program).max_steps(300);
    for graphs in Graphs::all(language, &program) {
        if let Err(error) = verifier.add_standard(&graphs) {
            return assert!(error.message().contains("limit"), "{error}");
        }
    }
    if language.can_run() {
        let found = verifier.run(&mut &b"1\n0\n2\n"[..]).unwrap().contradictions;
        assert!(found.is_empty(), "{}", Errors::new(program.source(), found));
    }
}
