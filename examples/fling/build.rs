//! Generates the graph builders from `fling.sem`.

use std::path::Path;

use semflow_derive::{Emitter, Semantics};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=fling.sem");
    let code = Emitter::new(&Semantics::open("fling.sem")?)?.single_file();
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("fling.rs"), code)?)
}
