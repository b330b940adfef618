//! Narrowing, on the smallest rules that show each thing.

use semflow_framework::Source;

use super::{Move, Patterns};
use crate::Semantics;

const THEN: &str = "evaluate Then(first)  rule then Then(v, x) ~> x";

fn derive(rules: &str) -> Patterns {
    Patterns::derive(&Semantics::new(Source::new("a.sem", format!("{rules} {THEN}"))).unwrap())
}

fn trees(rules: &str) -> Patterns {
    derive(&format!(
        "sort Exp = Top(tree: Tree) | internal Walk(a: Tree, b: Tree) | internal Then(first: Exp, second: Exp)
         sort Tree = Leaf | Fork(left: Tree, right: Tree)
         rule top Top(t) ~> Walk(t, t)  rule leaf Walk(Leaf, _) ~> true  {rules}"
    ))
}

#[test]
fn a_list_in_tail_position_is_a_loop_and_no_recursion() {
    let found = derive(
        "sort Exp = Do(steps: [Exp]) | internal Then(first: Exp, second: Exp)
         rule end Do([]) ~> 0  rule next Do([x | xs]) ~> Then(x, Do(xs))",
    );
    assert_eq!((found.unproved.len(), found.recursive.len()), (0, 0));
    let pattern = &found.patterns[0];
    assert_eq!(pattern.moves().filter(|next| matches!(next, Move::Go { state: 0, .. })).count(), 2);
}

#[test]
fn recursion_on_a_part_gets_a_pattern_that_keeps_constant_results_apart() {
    let found = trees("rule fork Walk(Fork(l, _), b) ~> Then(Walk(l, b), false)");
    assert_eq!(found.unproved, []);
    let outcomes =
        found.recursive.iter().map(|recursion| recursion.outcomes.as_ref().unwrap().len());
    assert_eq!(outcomes.collect::<Vec<_>>(), [2]);
}

#[test]
fn descent_may_take_turns_between_parameters() {
    let found = trees("rule fork Walk(Fork(l, _), b) ~> Then(Walk(b, l), 0)");
    assert_eq!((found.unproved.len(), found.recurring.len()), (0, 1));
}

#[test]
fn recursion_that_need_not_shrink_is_not_proved() {
    for again in ["Walk(b, b)", "Walk(Fork(l, l), b)", "Walk(l, Fork(b, b))"] {
        let found = trees(&format!("rule fork Walk(Fork(l, _), b) ~> Then({again}, 0)"));
        assert!(found.unproved[0].message().contains("grows without bound"), "{again}");
        assert_eq!((found.mistakes.len(), found.recurring.len()), (0, 0));
    }
}

#[test]
fn what_grows_without_bound_is_not_blamed_for_exits_that_it_never_has() {
    let found = derive(
        "sort Exp = Grow | Call | internal Then(first: Exp, second: Exp)
         sort Code = Function(body: Exp)  exit goto(label: Label)
         primitive enter(callee) -> Code calls callee  evaluate Function(body)
         rule grow Grow ~> Then(Grow, 0)  rule end Function(v) ~> v
         rule call Call ~> let code = enter(0) in code",
    );
    assert_eq!((found.mistakes.len(), found.unproved.len()), (0, 1));
}

#[test]
fn otherwise_gets_only_the_values_that_are_left() {
    let branches = |other_result: &str| {
        let found = derive(&format!(
            "sort Exp = With(body: Exp) | Other | internal Then(first: Exp, second: Exp)
             value Skip  evaluate With(body)  rule other Other ~> {other_result}
             rule normal With(Skip) ~> Skip  otherwise rule abrupt With(r) ~> r"
        ));
        found.patterns[0].moves().filter(|next| matches!(next, Move::Test { .. })).count()
    };
    assert_eq!([branches("Skip"), branches("0")], [0, 1]);
}
