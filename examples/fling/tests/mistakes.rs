//! What an author is told when rules and the code beside them do not fit.

use semflow::names::FunctionId;
use semflow::verify::Verifier;
use semflow::{GraphKind, Graphs, Mode, Source};

#[test]
fn rules_that_use_a_name_otherwise_than_it_was_resolved_get_no_graph() {
    for (old, new, verb, method) in [
        ("let _ = store(x, v) in v", "let _ = load(x) in v", "reads", "update"),
        ("let v = load(x) in v", "let v = store(x, 0) in v", "writes", "update"),
        ("let _ = declare(x, nil) in", "let _ = load(x) in", "reads", "bind"),
    ] {
        let language = fling::with_rules(&include_str!("../fling.sem").replace(old, new));
        let program = language.load(Source::new("a", "let x; x = 1; x")).unwrap();
        let graphs = Graphs::new(GraphKind::Expr, Mode::Interpreted);
        let error = graphs.build(&language, &program, FunctionId::MAIN).err().unwrap();
        let text = semflow::Errors::new(program.source(), vec![error]).to_string();
        assert!(text.contains(&format!("a rule {verb} this name")), "{text}");
        assert!(text.contains(&format!("`Scopes::{method}`")), "{text}");
    }
}

#[test]
fn verify_reports_rules_that_forget_to_leave_a_call() {
    let rules = include_str!("../fling.sem").replace(
        "Frame(r)               ~>  let _ = leave() in r",
        "Frame(v) ~> let _ = leave() in v",
    );
    let language = fling::with_rules(&rules);
    let program =
        language.load(Source::new("a", "function f() { throw 1 } try { f() } catch {}")).unwrap();
    let error = Verifier::new(&language, &program).run(&mut &b""[..]).unwrap_err();
    assert!(error.message().contains("without being left"), "{error}");
}
