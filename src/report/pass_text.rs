//! The results of a pass as text: facts and findings on their source, then the counts.

use std::io::{self, Write};

use semflow_framework::Renderer;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};

use super::listing::listing;
use super::summary::Counts;
use super::{Analysed, Format};

pub(crate) struct PassText<'a> {
    pub pass: &'a dyn Pass,
    pub colour: bool,
}

impl Format for PassText<'_> {
    type Function = ();
    type File = (String, Counts);

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, functions: Vec<()>) -> Self::File {
        let mut text = analysed
            .program
            .map(|program| listing(program, &analysed.facts, self.colour))
            .unwrap_or_default();
        let renderer = Renderer::new(analysed.source, self.colour);
        text.extend(
            analysed
                .findings
                .iter()
                .map(|finding| renderer.warning(finding.rule.name, &finding.diagnostic)),
        );
        (text, Counts::of(analysed, functions.len()))
    }

    fn write(
        &self,
        files: impl Iterator<Item = Self::File>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut total = Counts::default();
        for (text, counts) in files {
            out.write_all(text.as_bytes())?;
            total.add(counts);
        }
        // With nothing analysed there is no result, and the errors have said why.
        if total.functions > 0 {
            out.write_all(total.line(Some(self.pass)).as_bytes())?;
        }
        Ok(())
    }
}
