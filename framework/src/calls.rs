//! Joins the graphs of a file or a project: who calls whom, and what each call can touch.
//!
//! ```text
//! hits = 0;
//! counter = {hit: fun() { global hits; hits = hits + 1; };};
//! twice = fun(f) { f(); f(); };
//! twice(counter.hit);
//! ```
//!
//! Functions are values, so they are followed through variables, fields, arguments and results: both
//! calls in `twice` have the one *callee* `hit`. The *summary* of `twice` then says that it reads and
//! writes `hits`, and that it can return.
//!
//! A function or an object *escapes* when it goes where it is not followed, such as to a library. A
//! call whose callees are not all known may run any function that has escaped.
//!
//! [`Project::new`] finds all this for several files, whatever the pass, and [`CallGraph::new`] for
//! one. [`FileValues`](crate::solver::FileValues) builds on it to carry a pass's values across calls.

pub use crate::linking::{CallGraph, Marked, Marks, Project, Surroundings, World};
pub use crate::links::{Call, FileId};
