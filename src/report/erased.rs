//! Gives every [`Format`] one type, so that the code which drives them is compiled only once.

use std::any::Any;
use std::io::{self, Write};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::{Diagnostic, Source};

use super::{Analysed, Caveat, Format};

/// What a format keeps of a function or a file. Only that format looks inside.
pub(crate) type Kept = Box<dyn Any + Send>;

pub(crate) type AnyFormat<'a> = dyn Format<Function = Kept, File = Kept> + 'a;

/// A reference to this is an [`AnyFormat`].
pub(crate) struct Erased<'a, F>(pub &'a F);

fn unboxed<T: 'static>(kept: Vec<Kept>) -> Vec<T> {
    kept.into_iter().filter_map(|item| Some(*item.downcast().ok()?)).collect()
}

impl<F: Format> Format for Erased<'_, F> {
    type Function = Kept;
    type File = Kept;

    fn between_files(&self) -> &'static str {
        self.0.between_files()
    }

    fn between_graphs(&self) -> Option<&'static str> {
        self.0.between_graphs()
    }

    fn names_sources(&self) -> bool {
        self.0.names_sources()
    }

    fn states_world(&self) -> bool {
        self.0.states_world()
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        self.0.start(out)
    }

    fn start_file(&self, analysed: &Analysed, out: &mut dyn Write) -> io::Result<()> {
        self.0.start_file(analysed, out)
    }

    fn draws_states(&self, cfg: &Cfg) -> bool {
        self.0.draws_states(cfg)
    }

    fn graph(&self, cfg: &Cfg, out: &mut dyn Write) -> io::Result<()> {
        self.0.graph(cfg, out)
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Kept {
        Box::new(self.0.function(cfg, report))
    }

    fn note<'a>(&self, function: &'a Kept) -> Option<&'a str> {
        self.0.note(function.downcast_ref()?)
    }

    fn error(&self, source: &Source, error: &Diagnostic) -> Option<String> {
        self.0.error(source, error)
    }

    fn file(
        &self,
        analysed: &Analysed,
        functions: Vec<Kept>,
        out: &mut dyn Write,
    ) -> io::Result<Kept> {
        Ok(Box::new(self.0.file(analysed, unboxed(functions), out)?))
    }

    fn finish(&self, files: Vec<Kept>, out: &mut dyn Write) -> io::Result<Caveat> {
        self.0.finish(unboxed(files), out)
    }
}
