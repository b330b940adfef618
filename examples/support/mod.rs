//! Lets an example run with no arguments. A program of your own needs only
//! `Analyze::standard().pass(MyPass).main()`.

use std::process::ExitCode;

use semflow::Analyze;
use semflow::pass::Pass;

/// Runs `pass` with the options and files that were given, or else on `sample`.
pub fn run(pass: impl Pass + 'static, sample: &str) -> ExitCode {
    let mut args: Vec<_> = std::env::args_os().collect();
    if args.len() == 1 {
        args.push(format!("{}/examples/programs/{sample}", env!("CARGO_MANIFEST_DIR")).into());
    }
    args.insert(1, pass.name().into());
    Analyze::standard().pass(pass).run(args)
}
