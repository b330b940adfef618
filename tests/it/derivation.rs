//! The rule language, and each stage of derivation.

use insta::assert_snapshot;
use semflow::cfg::Action;
use semflow::names::{FunctionId, Scopes};
use semflow::run::{Machine, Run};
use semflow::tree::{SyntaxId, TreeBuilder};
use semflow::{Diagnostic, Graphs, Language, Source, Span, Stage, languages};

use crate::support::{Folder, analyze};

fn show(args: &str) -> String {
    let output = Folder::with(&[("empty", "")]).run(&format!("show {args}"));
    assert_eq!(output.status, 0, "{output:?}");
    output.stdout
}

#[test]
fn assignment_has_the_papers_machine_rules() {
    assert_snapshot!(show("pam --lang imp --construct Assign"));
    assert_snapshot!(show("machine --lang imp --construct Assign"));
}

#[test]
fn while_has_the_papers_pattern() {
    assert_snapshot!(show("patterns --lang imp --construct While"));
    assert_snapshot!(show("generator --lang imp --construct While"));
}

#[test]
fn shorthand_expands_to_ordinary_rules() {
    assert_snapshot!(show("rules --lang mitscript --construct Seq"));
}

#[test]
fn a_rule_that_shorthand_makes_gives_way_to_the_authors_name() {
    let rules =
        SUMS.replace("rule add ", "rule add-left ").replace("rule var ", "rule list-empty ");
    let shown = analyze("show rules --semantics", "a.sem", rules).stdout;
    let rule = |name| shown.lines().filter(move |line| line.split(' ').nth(1) == Some(name));
    assert!(rule("add-left").map(|line| line.contains("add(v1, v2)")).eq([true]), "{shown}");
    assert!(rule("add-left-2").map(|line| line.contains("[e ~> e']")).eq([true]), "{shown}");
    assert_eq!((rule("list-empty").count(), rule("list-empty-2").count()), (1, 1));
}

#[test]
fn only_a_statement_that_ends_with_a_value_of_its_own_loses_it() {
    let rules = "sort Exp = Number(value: Literal)
        statement sort Stmt = Give(value: Exp) | Wrap(body: Stmt)
        evaluate Give(value) rule number Number(v) ~> v rule give Give(v) ~> v rule wrap Wrap(s) ~> s";
    for (construct, loses) in [("Give", true), ("Wrap", false), ("Number", false)] {
        let code =
            analyze(&format!("show generator --construct {construct} --semantics"), "a.sem", rules)
                .stdout;
        assert_eq!(code.contains("b.lose_values();"), loses, "{code}");
    }
}

#[test]
fn both_modes_show_one_call() {
    for mode in ["compiled", "interpreted"] {
        let graph = analyze(&format!("cfg --mode {mode}"), "a.ms", "f(1);").stdout;
        assert!(graph.contains("= call(t0, 1)") && !graph.contains("may call"), "{graph}");
    }
}

#[test]
fn every_stage_of_every_language_can_be_shown() {
    for language in languages::all() {
        for stage in ["rules", "pam", "machine", "patterns", "generator"] {
            assert!(show(&format!("{stage} --lang {}", language.name())).contains("While"));
        }
    }
    assert!(show("patterns --lang tiger --construct For --format dot").contains("style=dashed"));
}

/// Sums in prefix form, such as `+1+ab`.
const SUMS: &str = "
    sort Exp = Add(left: Exp, right: Exp) | Var(name: Name)
      | Example(one: Literal)
    primitive add(a, b) pure
    primitive load(name) reads name
    evaluate Add(left, right)
    rule add Add(v1, v2) ~> let v = add(v1, v2) in v
    rule var Var(x) ~> let v = load(x) in v
    rule example Example(v) ~> Add(Add(v, Add(v, v)), v)";

fn sums(rules: &str) -> Language {
    fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
        let mut operands = Vec::new();
        for (offset, symbol) in source.text().char_indices().rev() {
            let span = Span::from(offset..offset + 1);
            let (constructor, children) = match symbol {
                '+' => ("Add", vec![operands.pop().unwrap(), operands.pop().unwrap()]),
                '!' => ("Example", vec![tree.literal(span, 1)]),
                '?' => ("Add", vec![tree.literal(span, 1)]),
                _ => ("Var", vec![tree.name(span, source.slice(span))]),
            };
            operands.push(tree.node(constructor, span, &children));
        }
        Ok(operands[0])
    }
    fn resolve(scopes: &mut Scopes) {
        (0..scopes.tree().size()).for_each(|node| scopes.read(SyntaxId::new(node)));
    }
    Language::new("sums", Source::new("sums.sem", rules), parse, resolve)
}

#[test]
fn editing_a_rule_changes_the_edges() {
    let reads_along_edges = |rules: &str| {
        let language = sums(rules);
        let program = language.load(Source::new("a", "+a+bc")).unwrap();
        let cfg = Graphs::default().build(&language, &program, FunctionId::MAIN).unwrap();
        let path =
            std::iter::successors(Some(cfg.entry()), |&node| Some(cfg.outgoing(node).next()?.to));
        let read = |action| {
            if let Action::Read { variable, .. } = action {
                program.variable_name(variable)
            } else {
                ""
            }
        };
        let order: String =
            path.flat_map(|node| cfg.effects(node)).map(|effect| read(effect.action)).collect();
        (
            order,
            language
                .semantics()
                .unwrap()
                .show(Stage::Generator(semflow::abstraction::Detail::Expressions), Some("Add"))
                .unwrap(),
        )
    };
    let (order, code) = reads_along_edges(SUMS);
    assert_eq!(order, "abc");
    assert!(code.find("b.eval(left)").unwrap() < code.find("b.eval(right)").unwrap());
    let (order, code) =
        reads_along_edges(&SUMS.replace("evaluate Add(left, right)", "evaluate Add(right, left)"));
    assert_eq!(order, "cba");
    assert!(code.find("b.eval(right)").unwrap() < code.find("b.eval(left)").unwrap());
}

#[test]
fn the_machines_agree_on_the_papers_derivation() {
    use semflow::run::{Failure, Host, Primitives, Value};
    /// Prints each sum as it is made.
    #[derive(Default)]
    struct Adder;
    impl Primitives for Adder {
        fn perform(&mut self, _: &str, args: &[Value], host: &mut Host) -> Result<Value, Failure> {
            let [
                Value::Constant(semflow::Constant::Int(a)),
                Value::Constant(semflow::Constant::Int(b)),
            ] = args
            else {
                panic!()
            };
            host.print(format!("{a}+{b} ").as_bytes()).map(|_| (a + b).into())
        }
    }
    let language = sums(SUMS).with_primitives::<Adder>();
    let program = language.load(Source::new("a", "!")).unwrap();
    let run = |machine| {
        let mut sums = Vec::new();
        let steps = Run::new(&language, &program)
            .on(machine)
            .execute(&mut &b""[..], &mut sums)
            .unwrap()
            .steps;
        assert_eq!(sums, b"1+1 1+2 3+1 ");
        steps
    };
    // One step, and on the phased machine a reset, make `(1+(1+1))+1`. From there the paper's
    // figure has 15 states.
    assert_eq!(
        [run(Machine::Sos) - 1, run(Machine::Phased) - 2, run(Machine::Abstract) - 1],
        [3, 14, 5]
    );
}

#[test]
fn a_tree_that_does_not_fit_the_semantics_is_refused() {
    let error = sums(SUMS).load(Source::new("a", "+a?")).unwrap_err();
    assert!(error.to_string().contains("`Add` has 2 children, not 1"), "{error}");
}

#[test]
fn interpreted_mode_stops_at_its_limit_on_rules_that_never_converge() {
    for right in ["Add(Example(v), v)", "Grow(v)"] {
        let rules = SUMS.replace("Add(Add(v, Add(v, v)), v)", right)
            + " rule grow Grow(x) ~> Grow(Add(x, x))";
        let language =
            sums(&rules.replace(
                "| Example(one: Literal)",
                "| Example(one: Literal) | internal Grow(x: Exp)",
            ));
        assert!(
            language
                .semantics()
                .unwrap()
                .prove_termination()
                .unwrap_err()
                .to_string()
                .contains("`Example` grows without bound")
        );
        let program = language.load(Source::new("a", "!")).unwrap();
        let error = Graphs::default().build(&language, &program, FunctionId::MAIN).err().unwrap();
        assert!(error.message().contains("limit"), "{error}");
    }
}

fn fixtures(folder: &str) -> impl Iterator<Item = std::path::PathBuf> {
    let all = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/semantics");
    std::fs::read_dir(all.join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// Each file in `tests/semantics/pass` has a snapshot of its generator and its warnings.
#[test]
fn good_rules_get_generators() {
    for path in fixtures("pass") {
        let rules = std::fs::read(&path).unwrap();
        let output = analyze("show generator --semantics", "good.sem", rules);
        assert_eq!(output.status, 0, "{output:?}");
        assert_snapshot!(
            path.file_stem().unwrap().to_str().unwrap(),
            output.stderr + &output.stdout
        );
    }
}

/// Each file in `tests/semantics/fail` has mistakes, and a snapshot of what is said of them.
#[test]
fn mistakes_get_diagnostics() {
    for path in fixtures("fail") {
        let output = analyze("show patterns --semantics", "bad.sem", std::fs::read(&path).unwrap());
        assert_eq!((output.status, output.stdout.as_str()), (2, ""));
        assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), output.stderr);
    }
}

#[test]
fn generated_code_binds_nothing_idle_and_hides_none_of_its_own_names() {
    let rules = "sort Exp = Node(value: Exp) value None value Some(inner) evaluate Node(value)
        rule none Node(None) ~> 1 rule some Node(Some(_)) ~> 0";
    let code = analyze("show generator --semantics", "a.sem", rules).stdout;
    assert!(code.contains("fn node_2(") && code.contains("\n    b.eval(value);"), "{code}");
}
