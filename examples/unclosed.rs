//! Finds files that are opened and not closed. `cargo run --example unclosed [-- OPTIONS FILE]`

mod support;

use std::collections::BTreeSet;

use semflow::calls::{FileId, Project, World};
use semflow::cfg::{Cfg, Effect, Operand};
use semflow::pass::{Pass, Report, Rule};
use semflow::solver::{Store, ValueDomain, for_each_effect};
use semflow::{Diagnostic, tree::SyntaxId};

const UNCLOSED: Rule = Rule::new("unclosed-file", "Nothing closes a file that is opened");

/// The calls that may have opened a value, each by the path of its source and its place there.
type Openings = BTreeSet<(String, SyntaxId)>;

fn opening(cfg: &Cfg, effect: Effect) -> Option<(String, SyntaxId)> {
    let opens = cfg.call(effect).library().any(|name| matches!(name, "open" | "io.open"));
    opens.then(|| (cfg.program().source().name().to_owned(), effect.origin))
}

/// What `effect` closes: `file.close()`, `io.close(file)` or `with file`.
fn closed<'a>(cfg: &'a Cfg, effect: Effect<'a>) -> Option<&'a Operand> {
    let call = cfg.call(effect);
    match effect.operation() {
        Some(with) if with.primitive.hooks.iter().any(|hook| hook.name == "__exit__") => {
            with.args.first()
        }
        _ if call.library().any(|name| name == "io.close") => call.argument(0, "file"),
        _ => call.method().filter(|field| field.name == Some("close")).map(|field| field.object),
    }
}

struct Unclosed;

impl ValueDomain for Unclosed {
    type Value = Openings;
    const NAME: &'static str = "unclosed";

    fn unknown() -> Openings {
        Openings::new()
    }

    // What a library gives may wrap its arguments, so to close it may close them.
    fn opaque(args: &[Openings]) -> Openings {
        args.iter().flatten().cloned().collect()
    }

    fn refine(&self, cfg: &Cfg, effect: Effect, _: &Store<Self>, value: &mut Openings) {
        value.extend(opening(cfg, effect));
    }
}

impl Pass for Unclosed {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn description(&self) -> &'static str {
        "Report files that are opened and not closed"
    }

    fn rules(&self) -> &'static [Rule] {
        &[UNCLOSED]
    }

    fn world(&self, _: &[&str]) -> World {
        World::Closed
    }

    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        let mut settled = Openings::new();
        for_each_effect(project, Unclosed, |cfg, effect, store| {
            settled.extend(closed(cfg, effect).into_iter().flat_map(|file| store.operand(file)))
        })?;
        for (cfg, report) in project.with_each(reports) {
            let openings = cfg.all_effects().filter_map(|effect| opening(cfg, effect));
            // A graph may have several copies of one call.
            for (_, call) in openings.filter(|opening| settled.insert(opening.clone())) {
                let span = cfg.program().tree().span(call);
                report.finding(UNCLOSED, call, Diagnostic::at(span, "nothing closes this file"));
            }
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    support::run(Unclosed, "unclosed")
}

#[test]
fn it_finds_what_the_comments_expect() {
    semflow::Analyze::standard().pass(Unclosed).test(["examples/programs/unclosed"]).unwrap();
}
