//! Generated code is used only with the rules that it came from.

use semflow::names::FunctionId;
use semflow::{GraphKind, Graphs, Mode, Source};

mod generated {
    include!(concat!(env!("OUT_DIR"), "/fling.rs"));
}

#[test]
fn compiled_mode_refuses_code_from_other_rules() {
    let rules = include_str!("../fling.sem");
    let errors = |rules: &str| {
        let language = fling::with_rules(rules).with_generated(generated::GENERATED);
        let program = language.load(Source::new("a", "print(1 + 2)")).unwrap();
        [Mode::Compiled, Mode::Interpreted].map(|mode| {
            let graph =
                Graphs::new(GraphKind::Expr, mode).build(&language, &program, FunctionId::MAIN);
            graph.err().map(|error| error.to_string())
        })
    };
    assert_eq!(errors(&format!("// A remark\n{}", rules.replace("  ", " "))), [None, None]);
    assert_eq!(
        errors(&rules.replace("evaluate Add(left, right)", "evaluate Add(right, left)")),
        [Some("the generated code is older than the semantics `fling.sem`".to_owned()), None]
    );
}
