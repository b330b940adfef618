//! The results of a pass as text: facts and findings on their source, then the counts.

use std::io::{self, Write};

use semflow_framework::Renderer;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};

use super::grouping::grouped;
use super::listing::listing;
use super::summary::Counts;
use super::{Analysed, Caveat, Format};

pub(crate) struct PassText<'a> {
    pub pass: &'a dyn Pass,
    pub colour: bool,
}

impl Format for PassText<'_> {
    type Function = ();
    type File = Counts;

    const NAMES_SOURCES: bool = true;

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(
        &self,
        analysed: &Analysed,
        functions: Vec<()>,
        out: &mut dyn Write,
    ) -> io::Result<Counts> {
        if let Some(program) = analysed.program {
            out.write_all(listing(program, &analysed.all_facts(), self.colour).as_bytes())?;
            let renderer = Renderer::new(analysed.source, self.colour);
            for (rule, diagnostic) in grouped(program, &analysed.findings) {
                out.write_all(renderer.warning(rule, &diagnostic).as_bytes())?;
            }
        }
        Ok(Counts::of(analysed, functions.len()))
    }

    fn finish(&self, files: Vec<Counts>, out: &mut dyn Write) -> io::Result<Caveat> {
        let total = Counts::total(files);
        // With nothing analysed there is no result, and the errors have said why.
        if total.functions > 0 {
            out.write_all(total.line(Some(self.pass)).as_bytes())?;
        }
        Ok(None)
    }
}
