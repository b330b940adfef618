//! What users stored with a release still works. The files in `tests/released` are frozen.

use semflow::cfg::Action;
use semflow::names::{FunctionId, Scopes};
use semflow::pass::{Claim, Pass, Report};
use semflow::passes::ConstProp;
use semflow::run::{Ending, Failure, Host, Primitives, Run, Value};
use semflow::tree::{SyntaxId, TreeBuilder};
use semflow::{Constant, Diagnostic, Graphs, Language, Source, Span};

mod generated {
    include!("../released/tally.rs");
}

mod generated_sift {
    include!("../released/second/sift.rs");
}

const RULES: &str = include_str!("../released/tally.sem");

/// Forms such as `( Add x 1 )`, with spaces between all tokens. `'x` is a bare name, and `[ ]` a list.
fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    let mut open = vec![(0, "", Vec::new())];
    for word in source.text().split_whitespace() {
        let start = word.as_ptr().addr() - source.text().as_ptr().addr();
        let span = Span::from(start..start + word.len());
        let node = match word {
            "(" | "[" => {
                open.push((start, "", Vec::new()));
                continue;
            }
            _ if word.starts_with(char::is_uppercase) => {
                open.last_mut().unwrap().1 = word;
                continue;
            }
            ")" | "]" => match open.pop().unwrap() {
                (first, "", items) => tree.list((first..start + 1).into(), &items),
                (first, head, children) => tree.node(head, (first..start + 1).into(), &children),
            },
            _ if word.starts_with('\'') => tree.name(span, &word[1..]),
            _ => {
                let (head, leaf) = match word.parse::<i64>() {
                    Ok(number) => ("Number", tree.literal(span, number)),
                    Err(_) => ("Var", tree.name(span, word)),
                };
                tree.node(head, span, &[leaf])
            }
        };
        open.last_mut().unwrap().2.push(node);
    }
    Ok(open[0].2[0])
}

/// `MISSPELT` is the index of a constructor that the resolver gets wrong, if there is such a one.
fn resolve<const MISSPELT: usize>(scopes: &mut Scopes) {
    walk(scopes, scopes.tree().root(), ["Var", "Set", "Fun", "Function"].get(MISSPELT).copied());
}

fn walk(scopes: &mut Scopes, node: SyntaxId, misspelt: Option<&str>) {
    let tree = scopes.tree();
    let inside = |scopes: &mut Scopes| {
        tree.children(node).iter().for_each(|&child| walk(scopes, child, misspelt))
    };
    match (tree.constructor_name(node), tree.children(node)) {
        (name, _) if Some(name) == misspelt => {}
        ("Var", &[name]) => scopes.read(name),
        ("Set", &[name, _]) => scopes.assign(name),
        ("Fun", &[code]) => return scopes.function(code, None, inside),
        ("Function", &[names, _]) => {
            tree.children(names).iter().for_each(|&name| scopes.parameter(name))
        }
        _ => {}
    }
    inside(scopes);
}

/// It leaves `truth` out.
fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    match (primitive, args) {
        ("add", [Constant::Int(a), Constant::Int(b)]) => Some((a + b).into()),
        _ => None,
    }
}

#[derive(Default)]
struct Runtime;

impl Primitives for Runtime {
    fn perform(&mut self, name: &str, args: &[Value], host: &mut Host) -> Result<Value, Failure> {
        match (name, args) {
            ("get", [name]) => Ok(host.load(name)?.unwrap_or(Value::NIL)),
            ("set", [name, value]) => host.store(name, value),
            ("print", [Value::Constant(value)]) => host.print(format!("{value} ").as_bytes()),
            ("closure", [code]) => host.closure(code),
            ("enter", [callee, args @ ..]) => host.enter(callee, args),
            ("leave", []) => host.leave(),
            _ => Err(Failure::unimplemented(name)),
        }
    }
}

fn tally<const MISSPELT: usize>(rules: &str) -> Language {
    Language::new("tally", Source::new("tally.sem", rules), parse, resolve::<MISSPELT>)
        .with_generated(generated::GENERATED)
        .with_fold(fold)
        .with_primitives::<Runtime>()
}

const PROGRAM: &str = "( Do [
  ( Set 'f ( Fun ( Function [ 'n ] ( Finally ( If n ( Return ( Add n 1 ) ) 7 ) ( Print 9 ) ) ) ) )
  ( Set 'k ( Add 1 2 ) )
  ( Set 'i -2 )
  ( While i ( Set 'i ( Add i 1 ) ) )
  ( Print ( Add ( Call f [ 0 ] ) ( Call f [ k ] ) ) )
] )";

#[test]
fn the_first_releases_rules_and_generated_code_give_true_graphs_in_both_modes() {
    let language = tally::<9>(RULES);
    let program = language.load(Source::new("a", PROGRAM)).unwrap();
    let mut verifier = semflow::verify::Verifier::new(&language, &program);
    let all = Graphs::all(&language, &program);
    assert_eq!(all.len(), 6);
    for graphs in all {
        verifier.add_standard(&graphs).unwrap();
        let mut report = Report::default();
        let main = graphs.build(&language, &program, FunctionId::MAIN).unwrap();
        ConstProp.run(&main, &mut report).unwrap();
        let k = report.facts.iter().find(|fact| program.tree().name(fact.name) == "k").unwrap();
        assert_eq!(k.claim, Claim::Constant(3.into()), "{graphs}");

        // The cleanup has one copy for the `return` and one for the normal end.
        let f = graphs.build(&language, &program, FunctionId::new(1)).unwrap();
        let effects = f.nodes().flat_map(|node| f.effects(node));
        assert_eq!(effects.filter(|effect| matches!(effect.action, Action::Output(_))).count(), 2);
    }
    let verdict = verifier.run(&mut &b""[..]).unwrap();
    assert_eq!((verdict.outcome.ending, verdict.contradictions), (Ending::Finished, vec![]));
}

#[test]
fn a_run_goes_by_falsy_when_nothing_implements_truth() {
    let language = tally::<9>(RULES);
    let program = language.load(Source::new("a", PROGRAM)).unwrap();
    let mut output = Vec::new();
    Run::new(&language, &program).execute(&mut &b""[..], &mut output).unwrap();
    assert_eq!(output, b"9 9 11 ");
}

#[test]
fn a_resolver_that_misspells_a_constructor_gets_a_located_error() {
    let with_meaning =
        RULES.replace("closure(code)                heap", "closure(code) heap, closure");
    let no_function = Language::new("tally", Source::new("a", with_meaning), parse, resolve::<2>);
    for language in [tally::<0>(RULES), tally::<1>(RULES), no_function] {
        let program = language.load(Source::new("a", PROGRAM)).unwrap();
        for graphs in Graphs::all(&language, &program) {
            let error = graphs.build(&language, &program, FunctionId::MAIN).err().unwrap();
            assert!(
                error.span().is_some() && error.help().unwrap().contains("Scopes::"),
                "{error}"
            );
            assert!(graphs.build(&language, &program, FunctionId::new(2)).is_err());
        }
    }
}

#[test]
fn no_resolver_makes_a_graph_or_a_pass_panic() {
    thread_local!(static SEED: std::cell::Cell<u64> = const { std::cell::Cell::new(1) });
    /// Resolves properly, and then says some wrong things.
    fn erratic(scopes: &mut Scopes) {
        let size = scopes.tree().size() as u64;
        let next = |below: u64| {
            SEED.set(SEED.get().wrapping_mul(6364136223846793005).wrapping_add(1));
            ((SEED.get() >> 33) % below) as usize
        };
        walk(
            scopes,
            scopes.tree().root(),
            ["Var", "Set", "Fun", "Function"].get(next(12)).copied(),
        );
        for _ in 0..next(6) {
            let (node, other) = (SyntaxId::new(next(size)), SyntaxId::new(next(size)));
            match next(5) {
                0 => scopes.function(node, None, |scopes| walk(scopes, other, None)),
                1 => scopes.bind_function(node, other),
                2 => scopes.parameter(node),
                3 => scopes.bind(node),
                _ => scopes.update(node),
            }
        }
    }
    let language = Language::new("tally", Source::new("a", RULES), parse, erratic)
        .with_generated(generated::GENERATED);
    let (mut refused, mut analysed) = (0, 0);
    for _ in 0..200 {
        let program = language.load(Source::new("a", PROGRAM)).unwrap();
        for graphs in Graphs::all(&language, &program) {
            match semflow::verify::Verifier::new(&language, &program).add_standard(&graphs) {
                Ok(()) => analysed += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 0 && analysed > 0, "{refused} {analysed}");
}

#[test]
fn rules_that_use_a_name_otherwise_than_it_was_resolved_get_no_graph() {
    for (old, new, verb) in
        [("set(x, v) in", "get(x) in", "reads"), ("get(x) in", "set(x, 0) in", "writes")]
    {
        let rules = Source::new("a", RULES.replace(old, new));
        let language = Language::new("tally", rules, parse, resolve::<9>);
        let program = language.load(Source::new("a", PROGRAM)).unwrap();
        let error = Graphs::default().build(&language, &program, FunctionId::MAIN).err().unwrap();
        assert!(error.message().starts_with(&format!("a rule {verb} this name")), "{error}");
        assert!(error.help().unwrap().contains("`Scopes::update`"), "{error}");
    }
}

#[test]
fn primitives_that_are_only_declared_are_still_not_folded_or_run() {
    let language = Language::new("tally", Source::new("a", RULES), parse, resolve::<9>);
    let program = language.load(Source::new("a", "( Do [ ( Set 'k ( Add 1 2 ) ) k ] )")).unwrap();
    let (cfg, mut report) =
        (Graphs::default().build(&language, &program, FunctionId::MAIN), Report::default());
    ConstProp.run(&cfg.unwrap(), &mut report).unwrap();
    assert_eq!(report.facts[0].claim, Claim::Unknown);
    let error = Run::new(&language, &program).execute(&mut &b""[..], &mut Vec::new()).unwrap_err();
    assert!(error.message().contains("do not cover tally"));
}

#[test]
fn the_second_releases_one_file_language_runs_and_has_true_graphs_in_both_modes() {
    let rules = Source::new("sift.sem", include_str!("../released/second/sift.sem"));
    let language =
        Language::from_semantics("sift", rules).with_generated(generated_sift::GENERATED);
    let text = include_str!("../released/second/project/tour.sift");
    let program = language.load(Source::new("tour.sift", text)).unwrap();
    let mut output = Vec::new();
    Run::new(&language, &program).execute(&mut &b""[..], &mut output).unwrap();
    assert_eq!(output, b"five or six\ncaught\n3\nclosed\n");

    let mut verifier = semflow::verify::Verifier::new(&language, &program);
    let all = Graphs::all(&language, &program);
    assert!(all.iter().any(|graphs| graphs.mode() == semflow::Mode::Compiled));
    for graphs in all {
        verifier.add_standard(&graphs).unwrap();
        let mut report = Report::default();
        let main = graphs.build(&language, &program, FunctionId::MAIN).unwrap();
        ConstProp.run(&main, &mut report).unwrap();
        let k = report.facts.iter().find(|fact| program.tree().name(fact.name) == "k").unwrap();
        assert_eq!(k.claim, Claim::Constant(3.into()), "{graphs}");
    }
    let verdict = verifier.run(&mut &b""[..]).unwrap();
    assert_eq!((verdict.outcome.ending, verdict.contradictions), (Ending::Finished, vec![]));
}

#[test]
fn the_shipped_languages_keep_the_names_of_their_constructs_and_primitives() {
    let languages = semflow::languages::all();
    let mut lost = Vec::new();
    for line in include_str!("../released/second/names.txt").lines() {
        let mut words = line.split(' ');
        let (language, kind) = (words.next().unwrap(), words.next().unwrap());
        let Some(language) = languages.iter().find(|known| known.name() == language) else {
            assert!(["lua", "python"].contains(&language), "only a feature may leave one out");
            continue;
        };
        let signature = language.signature().unwrap();
        let is_lost = |name: &&str| match kind {
            "constructs" => signature.find_constructor(name).is_none(),
            _ => signature.find_primitive(name).is_none(),
        };
        lost.extend(words.filter(is_lost).map(|name| format!("{}: {name}", language.name())));
    }
    assert_eq!(lost, [""; 0]);
}

#[cfg(all(feature = "lua", feature = "python"))]
#[test]
fn the_second_releases_settings_and_baseline_mean_what_they_did() {
    let run = |args: &str| {
        let mut command = crate::support::command(&format!("{args} --format concise ."));
        command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/second/project"));
        crate::support::run(command, "")
    };
    let mut found = Vec::new();
    for pass in ["check", "parens"] {
        let rest = run(&format!("{pass} --baseline {pass}.baseline"));
        assert_eq!((rest.status, &*rest.stdout, &*rest.stderr), (0, "", ""));
        found.extend(run(pass).stdout.lines().map(|line| {
            let parts: Vec<_> = line[2..].split(':').collect();
            format!("{}{}", parts[0].replace('\\', "/"), parts[3])
        }));
    }
    let baselines = [
        include_str!("../released/second/project/check.baseline"),
        include_str!("../released/second/project/parens.baseline"),
    ];
    let entries = baselines.iter().flat_map(|baseline| baseline.lines().skip(1));
    let mut accepted: Vec<_> = entries.map(|entry| entry.rsplit_once(' ').unwrap().0).collect();
    found.sort();
    accepted.sort();
    assert_eq!(found, accepted);
}

#[cfg(feature = "python")]
#[test]
fn an_edited_copy_of_the_second_releases_python_keeps_its_edits() {
    use crate::one_file::edited;
    let released = include_str!("../../generators/languages/src/python/python.sem.earlier");
    let check = |rules: &str| {
        let program = "import os\ndef f(*a, k={1: 2}):\n    x = f(k=1)\n    pass\n    return x\n";
        let folder = crate::support::Folder::with(&[("mine.sem", rules), ("a.py", program)]);
        let output = folder.run("--lang python --semantics mine.sem check --format concise a.py");
        assert_eq!(output.stderr, "");
        output.stdout
    };
    assert_eq!(check(released), "");
    let rules = edited(released, "rule pass ", "rule pass Pass ~> Leave rule leave ");
    let rules = edited(&rules, "Pass             ~>  Skip", "Leave ~> ^return(nil)");
    let found = check(&edited(&rules, "  | Pass\n", "  | Pass | internal Leave\n"));
    assert!(found.contains("a.py:5:5: unreachable-code"), "{found}");
}
