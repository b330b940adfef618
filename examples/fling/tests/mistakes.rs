//! What an author is told of rules that do not fit their primitives.

use semflow::Source;
use semflow::verify::Verifier;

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
