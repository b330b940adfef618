//! The `analyze` program.

fn main() -> std::process::ExitCode {
    semflow::Analyze::standard().main()
}
