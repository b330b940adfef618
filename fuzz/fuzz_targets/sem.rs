#![no_main]

use semflow::{Emitter, Semantics, Source, Stage};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let shown = Semantics::new(Source::decode("fuzz.sem", bytes.to_vec())).and_then(|semantics| {
        for stage in [Stage::Rules, Stage::Phased, Stage::Machine, Stage::Patterns] {
            semantics.show(stage, None)?;
        }
        Ok(Emitter::new(&semantics)?.single_file())
    });
    assert!(!shown.unwrap_or_else(|errors| errors.to_string()).is_empty());
});
