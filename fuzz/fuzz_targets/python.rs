#![no_main]

use std::sync::LazyLock;

static LANGUAGE: LazyLock<semflow::Language> = LazyLock::new(semflow::languages::python);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| semflow_fuzz::exercise(&LANGUAGE, bytes));
