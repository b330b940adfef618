//! What a branch teaches: inside `if (n == 2)`, `n` is 2.

use semflow_framework::Constant;
use semflow_framework::cfg::{Action, Cfg, Edge, Expression, Operand};
use semflow_framework::names::VariableId;
use semflow_framework::signature::Operator;

/// What is known of one variable wherever a branch is taken.
pub(crate) enum Lesson {
    Is(Constant),
    /// It is one of the constants that count as false.
    IsFalsy,
}

/// Whether `edge` may test a variable or an equality. Most branches plainly do not, and to spell
/// their conditions out would cost more than all else that is done with them.
fn may_teach(cfg: &Cfg, edge: Edge) -> bool {
    let Some(mut tested) = edge.guard.map(|guard| &guard.value) else { return false };
    // An effect that may end with an exit ends its node, so the test can be spread over several.
    let (mut node, mut looks) = (Some(edge.from), 8);
    let mut may_be_object = false;
    while let Some(current) = node {
        for effect in cfg.effects(current).rev() {
            looks -= 1;
            match effect.action {
                _ if looks <= 0 => return true,
                _ if !matches!(tested, Operand::Temp(temp) if Some(*temp) == effect.result()) => {}
                Action::Compute(pure) => match pure.args {
                    [only]
                        if pure.primitive.is(Operator::Truth)
                            || pure.primitive.is(Operator::Not) =>
                    {
                        may_be_object |= Some(tested) == edge.guard.map(|guard| &guard.value)
                            && pure.primitive.is_reentrant;
                        tested = only
                    }
                    _ => {
                        return pure.primitive.is(Operator::Equal)
                            || pure.primitive.is(Operator::NotEqual);
                    }
                },
                Action::Read { .. } => return !may_be_object,
                action => return matches!(action, Action::Copy { .. }),
            }
        }
        let mut ways_in = cfg.incoming(current);
        looks -= 1;
        node = ways_in.next().filter(|_| ways_in.len() == 0 && looks > 0).map(|way| way.from);
    }
    true
}

/// The lesson of `edge`, if it has one. `constant` gives what a variable is known to be already.
pub(crate) fn lesson(
    cfg: &Cfg,
    edge: Edge,
    constant: impl Fn(VariableId) -> Option<Constant>,
) -> Option<(VariableId, Lesson)> {
    if !may_teach(cfg, edge) {
        return None;
    }
    let condition = cfg.condition(edge)?;
    let (primitive, sides) = match &condition.subject {
        &Expression::Variable(variable) => {
            let lesson = match (cfg.tested(edge)?, cfg.program().signature().falsy()) {
                (Expression::Variable(_), _) => Lesson::Is(edge.guard?.expected.clone()),
                _ if condition.holds => return None,
                // An object may count as false too.
                (Expression::Apply(test, _), _) if test.is_reentrant => return None,
                (_, [only]) => Lesson::Is(only.clone()),
                _ => Lesson::IsFalsy,
            };
            return Some((variable, lesson));
        }
        Expression::Apply(primitive, sides) => (primitive, sides),
        _ => return None,
    };
    let equality = if condition.holds { Operator::Equal } else { Operator::NotEqual };
    let learn = |unknown: &Expression, known: &Expression| {
        let value = match *known {
            Expression::Constant(value) => value.clone(),
            Expression::Variable(variable) => constant(variable)?,
            _ => return None,
        };
        // Even with exact equality, 0.0 equals -0.0.
        let is_exact = match value {
            Constant::Float(_) => false,
            Constant::Int(_) => primitive.is(Operator::Exact),
            _ => primitive.is(Operator::Exact) || primitive.is(Operator::ExactExceptNumbers),
        };
        match *unknown {
            Expression::Variable(variable) if is_exact => Some((variable, Lesson::Is(value))),
            _ => None,
        }
    };
    match &sides[..] {
        [left, right] if primitive.is(equality) => {
            learn(left, right).or_else(|| learn(right, left))
        }
        _ => None,
    }
}
