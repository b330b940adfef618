//! The results of a pass as text: facts and findings on their source, then the counts.

use std::io::{self, Write};

use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};
use semflow_framework::{Position, Renderer, printable};

use super::grouping::grouped;
use super::listing::listing;
use super::summary::Counts;
use super::{Analysed, Caveat, Format};

pub(crate) struct PassText<'a> {
    pub pass: &'a dyn Pass,
    pub world: World,
    pub colour: bool,
}

impl Format for PassText<'_> {
    type Function = ();
    type File = Counts;

    fn names_sources(&self) -> bool {
        true
    }

    fn states_world(&self) -> bool {
        true
    }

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
            for (finding, diagnostic) in grouped(program, &analysed.findings) {
                out.write_all(renderer.warning(finding.rule.name, &diagnostic).as_bytes())?;
                for (number, step) in (1..).zip(&finding.trace) {
                    let path = step.other_file(analysed.source).unwrap_or(analysed.source.name());
                    let (Position { line, column }, _) = step.positions(analysed.source);
                    writeln!(
                        out,
                        "{}",
                        printable(&format!("  {number}. {path}:{line}:{column}: {}", step.message))
                    )?;
                }
            }
        }
        Ok(Counts::of(analysed, functions.len()))
    }

    fn finish(&self, files: Vec<Counts>, out: &mut dyn Write) -> io::Result<Caveat> {
        let total = Counts::total(files);
        // With nothing analysed there is no result, and the errors have said why.
        if total.functions > 0 {
            out.write_all(total.line(Some(self.pass), self.world).as_bytes())?;
        }
        Ok(None)
    }
}
