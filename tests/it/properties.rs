//! Properties of seeded random programs. `PROPTEST_CASES=10000` tries more.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::ConstProp;
use semflow::run::{Ending, Machine, Run};
use semflow::verify::Verifier;
use semflow::{GraphKind, Graphs, Language, Mode, Program, Source, languages};

use crate::programs;

fn facts(language: &Language, program: &Program, graphs: &Graphs) -> Vec<Claim> {
    let mut report = Report::default();
    for function in program.names().functions() {
        ConstProp.run(&graphs.build(language, program, function).unwrap(), &mut report).unwrap();
    }
    report.facts.into_iter().map(|fact| fact.claim).collect()
}

/// No run contradicts any graph or pass, and the kinds of graph agree as they should.
fn holds(language: &Language, source: &str, input: &str) -> Result<(), TestCaseError> {
    let program = language.load(Source::new("random", source)).unwrap();
    let mut verifier = Verifier::new(language, &program).max_steps(5000);
    let usual = facts(language, &program, &Graphs::default());
    for graphs in Graphs::all(language, &program) {
        verifier.add_standard(&graphs).unwrap();
        let own = facts(language, &program, &graphs);
        if graphs.kind() == GraphKind::Path {
            let is_as_precise = |(own, usual): (&Claim, &Claim)| {
                own == usual || *own == Claim::Unreachable || *usual == Claim::Unknown
            };
            prop_assert!(
                own.len() == usual.len() && own.iter().zip(&usual).all(is_as_precise),
                "{graphs}"
            );
        } else {
            prop_assert_eq!(&own, &usual, "{}", graphs);
        }
    }
    let contradictions = verifier.run(&mut input.as_bytes()).unwrap().contradictions;
    prop_assert!(
        contradictions.is_empty(),
        "{}",
        semflow::Errors::new(program.source(), contradictions)
    );

    for function in program.names().functions() {
        let size = |mode| {
            Graphs::new(GraphKind::Block, mode)
                .build(language, &program, function)
                .map(|cfg| cfg.edges().filter(|edge| edge.guard.is_some()).count())
        };
        prop_assert_eq!(size(Mode::Compiled), size(Mode::Interpreted));
    }
    Ok(())
}

fn machines_agree(language: &Language, source: &str, input: &str) -> Result<(), TestCaseError> {
    let program = language.load(Source::new("random", source)).unwrap();
    let run = |machine, max_steps| {
        let mut output = Vec::new();
        let outcome = Run::new(language, &program)
            .on(machine)
            .max_steps(max_steps)
            .execute(&mut input.as_bytes(), &mut output);
        (outcome.unwrap().ending, output)
    };
    // The other machines take steps of other sizes, so only a run that ends is compared whole.
    let (ending, output) = run(Machine::Abstract, 1500);
    for machine in [Machine::Sos, Machine::Phased] {
        if ending == Ending::CutOff {
            let other = run(machine, 1500).1;
            prop_assert!(other.starts_with(&output) || output.starts_with(&other));
        } else {
            prop_assert_eq!(run(machine, u64::MAX), (ending.clone(), output.clone()));
        }
    }
    Ok(())
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(100, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

macro_rules! properties {
    ($($language:ident),*) => {$(
        mod $language {
            use super::*;

            #[test]
            fn runs_agree_with_graphs_and_facts() {
                let language = languages::$language();
                proptest!(config(), |(source in programs::$language(), input in programs::input())| holds(&language, &source, &input)?);
            }

            #[test]
            fn the_three_machines_agree() {
                let language = languages::$language();
                proptest!(config(), |(source in programs::$language(), input in programs::input())| machines_agree(&language, &source, &input)?);
            }
        }
    )*};
}

properties!(imp, mitscript, tiger);
