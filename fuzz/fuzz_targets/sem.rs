#![no_main]

//! The bytes are a `.sem` file, and after a line `---` a program in its language.

use semflow::run::{Event, Run, Step, Watcher};
use semflow::{Emitter, Errors, Graphs, Language, Semantics, Source, Stage};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let end = bytes.windows(5).position(|line| line == b"\n---\n");
    let (rules, program) = end.map_or((bytes, &[][..]), |end| (&bytes[..end], &bytes[end + 5..]));
    let rules = Source::decode("fuzz.sem", rules.to_vec());
    if let Err(errors) = derive(&rules).and_then(|()| use_language(rules, program)) {
        assert!(!errors.to_string().is_empty());
    }
});

fn derive(rules: &Source) -> Result<(), Errors> {
    let semantics = Semantics::new(rules.clone())?;
    for stage in [Stage::Rules, Stage::Phased, Stage::Machine, Stage::Patterns] {
        semantics.show(stage, None)?;
    }
    assert!(semantics.warnings().iter().all(|warning| warning.span().is_some()));
    assert!(!Emitter::new(&semantics)?.single_file().is_empty());
    Ok(())
}

/// Asks of each step all that a trace shows.
struct Trace;

impl Watcher for Trace {
    fn see(&mut self, _: Event) {}

    fn step(&mut self, step: &Step) {
        assert!(step.term(40).concat().chars().count() <= 40);
        assert!(step.result(40).chars().count() <= 40);
        step.variables();
    }
}

/// Declarations can be wrong, so a run may contradict facts. Nothing may panic.
fn use_language(rules: Source, program: &[u8]) -> Result<(), Errors> {
    let language = Language::from_semantics("fuzz", rules);
    let program = language.load(Source::decode("fuzz", program.to_vec()))?;
    language.comments(program.source());
    for function in program.names().functions() {
        let _ = Graphs::default().build(&language, &program, function);
    }
    let run = Run::new(&language, &program).max_steps(300);
    run.execute(&mut &b"1\n0\n"[..], &mut std::io::sink()).unwrap();
    let _ = run.watch(&mut &b"1\n0\n"[..], &mut std::io::sink(), &mut Trace);
    Ok(())
}
