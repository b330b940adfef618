//! Tells which operations compare their operands, and how, by trying them on a few constants.
//!
//! Where objects can overload an operator, a language declares no meaning for it. Yet programmers
//! take `a != b` to be the opposite of `a == b`.

use semflow_framework::cfg::{Operand, Operation};
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::{Constant, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Relation {
    Equal,
    Less,
    Greater,
    /// The left operand is in the right one.
    Member,
}

/// A pure primitive of two operands, after any constant that says which operator it is.
pub(super) struct Comparison<'a> {
    program: &'a Program,
    primitive: &'a Primitive,
    pub symbol: Option<&'a Constant>,
}

impl<'a> Comparison<'a> {
    pub fn new(program: &'a Program, operation: Operation<'a>) -> Self {
        let symbol = match operation.args {
            [Operand::Constant(symbol), _, _] => Some(symbol),
            _ => None,
        };
        Comparison { program, primitive: operation.primitive, symbol }
    }

    /// Absent if it fails, is not folded, or gives no truth value.
    pub fn answer(&self, left: &Constant, right: &Constant) -> Option<bool> {
        use Operator::*;
        let args: Vec<_> = self.symbol.into_iter().chain([left, right]).cloned().collect();
        let result = self.program.fold(self.primitive, &args)?;
        let declared = [Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual];
        let is_declared = declared.into_iter().any(|operator| self.primitive.is(operator));
        (is_declared || matches!(result, Constant::Bool(_)))
            .then(|| self.program.is_truthy(&result))
    }

    /// The relation, and what the operation answers where that holds.
    pub fn relation(&self) -> Option<(Relation, bool)> {
        let of_numbers = |left: i64, right: i64| self.answer(&left.into(), &right.into());
        if let Some((below, above)) = of_numbers(1, 2).zip(of_numbers(2, 1)) {
            let same = of_numbers(1, 1).or_else(|| self.answer(&Constant::Nil, &Constant::Nil))?;
            return match (below == same, above == same) {
                (false, false) => Some((Relation::Equal, same)),
                (false, true) => Some((Relation::Less, below)),
                (true, false) => Some((Relation::Greater, above)),
                (true, true) => None,
            };
        }
        let in_ab = |letter| self.answer(&Constant::text(letter), &Constant::text("ab"));
        let (first, second, absent) = (in_ab("a")?, in_ab("b")?, in_ab("c")?);
        (first == second && first != absent).then_some((Relation::Member, first))
    }
}
