//! Generates the graph builders from `lox.sem`.

use std::path::Path;

use semflow_derive::{Emitter, Semantics};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=lox.sem");
    let code = Emitter::new(&Semantics::open("lox.sem")?)?.single_file();
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("lox.rs"), code)?)
}
