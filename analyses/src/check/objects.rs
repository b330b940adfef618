//! Which values may be objects, which can overload an operator or be changed in place.
//!
//! A value that is computed from constants alone is none, even if it differs from run to run.

use semflow_framework::signature::Primitive;
use semflow_framework::solver::ValueDomain;
use semflow_framework::{Constant, Program};

pub(super) struct MayBeObject;

impl ValueDomain for MayBeObject {
    type Value = bool;
    const NAME: &'static str = "check";

    fn unknown() -> bool {
        true
    }

    fn constant(_: &Constant) -> bool {
        false
    }

    fn compute(_: &Program, _: &Primitive, args: &[bool]) -> bool {
        args.contains(&true)
    }
}
