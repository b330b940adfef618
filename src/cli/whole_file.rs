//! Runs a pass on all functions of a file at once, so that it can follow calls.

use rayon::prelude::*;
use semflow_derive::Language;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Diagnostic, Program};

use crate::Graphs;

/// With fewer functions than this, threads cost more than they save.
pub(super) const FUNCTIONS_FOR_THREADS: usize = 64;

/// The call graph of `program`, and what `pass` reports on each function.
pub(super) fn analyse<'p>(
    language: &Language,
    program: &'p Program,
    graphs: &Graphs,
    pass: Option<&dyn Pass>,
    blank_report: impl Fn(&Cfg) -> Report,
) -> Result<(CallGraph<'p>, Vec<Report>), Diagnostic> {
    let functions: Vec<_> = program.names().functions().collect();
    let file = if rayon::current_thread_index().is_some() && functions.len() > FUNCTIONS_FOR_THREADS
    {
        let built = functions.par_iter().map(|&function| graphs.build(language, program, function));
        CallGraph::new(built.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?)?
    } else {
        graphs.build_file(language, program)?
    };
    let mut reports: Vec<_> = file.graphs().iter().map(blank_report).collect();
    pass.map_or(Ok(()), |pass| pass.run_file(&file, &mut reports))?;
    Ok((file, reports))
}
