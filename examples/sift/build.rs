//! Generates the graph builders from `sift.sem`.

use std::path::Path;

use semflow_derive::{Emitter, Semantics};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=sift.sem");
    let code = Emitter::new(&Semantics::open("sift.sem")?)?.single_file();
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("sift.rs"), code)?)
}
