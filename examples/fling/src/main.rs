//! `analyze`, with Fling added.

fn main() -> std::process::ExitCode {
    semflow::Analyze::standard().language(fling::fling()).main()
}
