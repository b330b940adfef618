//! How to make random programs from a grammar, and what must hold of each in any language.
//! The tests of Fling and Sift use this file too.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use proptest::test_runner::{Config, RngSeed};
use semflow::cfg::{Action, Cfg};
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::ConstProp;
use semflow::run::{Ending, Machine, Run};
use semflow::signature::PrimitiveId;
use semflow::tree::SyntaxId;
use semflow::verify::{Verdict, Verifier};
use semflow::{GraphKind, Graphs, Language, Mode, Program, Source};

pub type Text = BoxedStrategy<String>;

/// One of `forms`, with each `$x` replaced by a text from the part that is called `x`.
pub fn forms(forms: &[&'static str], parts: &[(char, &Text)]) -> Text {
    let fill = |form: &&'static str| {
        let mut pieces = form.split('$');
        let first = pieces.next().unwrap();
        let holes = pieces.map(|piece| {
            let part = parts.iter().find(|part| piece.starts_with(part.0)).unwrap().1;
            part.clone().prop_map(move |text| text + &piece[1..])
        });
        holes.collect::<Vec<_>>().prop_map(move |holes| first.to_owned() + &holes.concat())
    };
    Union::new(forms.iter().map(fill)).boxed()
}

pub fn words(words: &'static str) -> Text {
    select(words.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned).boxed()
}

/// `leaf`, grown `depth` times by `grow`, which is given the smaller texts.
pub fn grown(leaf: Text, depth: usize, grow: impl Fn(&Text) -> Text) -> Text {
    (0..depth).fold(leaf.clone(), |smaller, _| {
        prop_oneof![2 => leaf.clone(), 3 => grow(&smaller)].boxed()
    })
}

pub fn several(item: &Text, separator: &'static str) -> Text {
    prop::collection::vec(item.clone(), 1..5).prop_map(move |items| items.join(separator)).boxed()
}

/// Lines of one digit each.
pub fn input() -> Text {
    prop::collection::vec(words("0 1 1 2 3"), 40).prop_map(|lines| lines.join("\n")).boxed()
}

/// The facts of each function alone, or of the whole file.
fn facts(
    language: &Language,
    program: &Program,
    graphs: &Graphs,
    follows_calls: bool,
) -> Vec<Claim> {
    let mut reports = vec![Report::default(); program.names().functions().len()];
    if follows_calls {
        ConstProp.run_file(&graphs.build_file(language, program).unwrap(), &mut reports).unwrap();
    } else {
        for (function, report) in program.names().functions().zip(&mut reports) {
            ConstProp.run(&graphs.build(language, program, function).unwrap(), report).unwrap();
        }
    }
    reports.into_iter().flat_map(|report| report.facts).map(|fact| fact.claim).collect()
}

/// The number of branches in `cfg`, and the construct and the primitive of each effect. Copies are
/// left out, as the modes number and share their temporaries in different ways.
pub fn outline(cfg: &Cfg) -> (usize, Vec<(SyntaxId, Option<PrimitiveId>)>) {
    let effects = cfg.nodes().flat_map(|node| cfg.effects(node));
    let effects = effects.filter(|effect| !matches!(effect.action, Action::Copy { .. }));
    let mut effects: Vec<_> = effects.map(|effect| (effect.origin, effect.primitive)).collect();
    effects.sort();
    (cfg.edges().filter(|edge| edge.guard.is_some()).count(), effects)
}

/// Every kind of graph for the first 100 programs of a test. A long run then takes the first kind
/// and one other in turn, which lets it try four times as many programs.
fn next_graphs(language: &Language, program: &Program) -> Vec<Graphs> {
    thread_local!(static TRIED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    let (all, tried) = (Graphs::all(language, program), TRIED.replace(TRIED.get() + 1));
    if tried < 100 { all } else { vec![all[0].clone(), all[1 + tried % (all.len() - 1)].clone()] }
}

/// Tries `programs`, and prints how many constants their runs bear out.
pub fn all_hold(language: &Language, programs: Text) {
    let totals = std::cell::Cell::new((0, 0, 0));
    proptest!(config(), |(source in programs, input in input())| {
        let (verdict, (finished, steady, proved)) = (holds(language, &source, &input)?, totals.get());
        let finished = finished + usize::from(verdict.outcome.ending == Ending::Finished);
        totals.set((finished, steady + verdict.steady_reads, proved + verdict.proved_reads));
    });
    let (finished, steady, proved) = totals.get();
    println!("{finished} runs finish; {steady} reads are steady, and {proved} of them are proved");
    assert!(proved > 0, "no constant is put to the test");
}

/// No run contradicts any graph or pass, and the kinds of graph agree as they should.
fn holds(language: &Language, source: &str, input: &str) -> Result<Verdict, TestCaseError> {
    let program = language.load(Source::new("random", source)).unwrap();
    let mut verifier = Verifier::new(language, &program).max_steps(5000);
    let [usual, across_calls] =
        [false, true].map(|follows| facts(language, &program, &Graphs::default(), follows));
    for graphs in next_graphs(language, &program) {
        verifier.add_standard(&graphs).unwrap();
        let own = facts(language, &program, &graphs, false);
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
            prop_assert_eq!(&facts(language, &program, &graphs, true), &across_calls, "{}", graphs);
        }
    }
    let verdict = verifier.run(&mut input.as_bytes()).unwrap();
    prop_assert!(
        verdict.contradictions.is_empty(),
        "{}",
        semflow::Errors::new(program.source(), verdict.contradictions)
    );

    for function in program.names().functions() {
        let [compiled, interpreted] = [Mode::Compiled, Mode::Interpreted].map(|mode| {
            outline(
                &Graphs::new(GraphKind::Block, mode).build(language, &program, function).unwrap(),
            )
        });
        prop_assert_eq!(compiled, interpreted);
    }
    Ok(verdict)
}

pub fn machines_agree(language: &Language, source: &str, input: &str) -> Result<(), TestCaseError> {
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

pub fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(100, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
