//! Removes the findings that Python's idioms and `# noqa` comments excuse.

mod idioms;
mod noqa;

use semflow_framework::Program;
use semflow_framework::pass::Finding;

pub(super) fn silence(program: &Program, findings: &mut Vec<Finding>) {
    idioms::silence(program.tree(), findings);
    noqa::silence(program, findings);
}
