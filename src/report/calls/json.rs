//! The call graph as JSON, as `docs/calls.md` describes it.

use std::io::{self, Write};

use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::names::VariableId;
use semflow_framework::pass::Report;
use serde::Serialize;

use super::{Calls, Site, wanted};
use crate::report::json::{self, JsonSpan, Lazy};
use crate::report::{Analysed, Caveat, Format};

pub(crate) struct CallsJson {
    pub world: World,
}

#[derive(Serialize)]
struct JsonFunction<'a> {
    id: usize,
    name: &'a str,
    span: JsonSpan,
    escapes: bool,
    returns: bool,
    reads: Option<Vec<&'a str>>,
    writes: Option<Vec<&'a str>>,
    calls: Vec<JsonCall<'a>>,
}

#[derive(Serialize)]
struct JsonCall<'a> {
    span: JsonSpan,
    callees: Vec<usize>,
    elsewhere: Vec<JsonCallee<'a>>,
    library: Vec<&'a str>,
    complete: bool,
}

#[derive(Serialize)]
struct JsonCallee<'a> {
    path: &'a str,
    id: usize,
}

impl Format for CallsJson {
    type Function = ();
    type File = ();

    fn between_files(&self) -> &'static str {
        json::BETWEEN_FILES
    }

    fn states_world(&self) -> bool {
        true
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        json::start(Some(self.world), None, out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        json::start_file(analysed, out)?;
        json::write_field("functions", &Lazy(|| wanted(analysed).map(function)), out)?;
        json::finish_file(analysed, out)
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        json::finish(out)
    }
}

fn function<'a>((calls, cfg): (Calls<'a>, &'a Cfg<'a>)) -> JsonFunction<'a> {
    let (file, program, id) = (calls.graph(calls.file), cfg.program(), cfg.function_id());
    let names = |listed: &[VariableId]| {
        listed.iter().map(|&variable| program.variable_name(variable)).collect()
    };
    let call = |site: Site<'a>| {
        let (here, others): (Vec<_>, Vec<_>) =
            site.callees.into_iter().partition(|callee| callee.0 == calls.file);
        let others =
            others.iter().map(|&(file, id)| JsonCallee { path: calls.path(file), id: id.index() });
        JsonCall {
            span: JsonSpan::new(program.source(), site.span),
            callees: here.iter().map(|(_, id)| id.index()).collect(),
            elsewhere: others.collect(),
            library: site.library,
            complete: !site.may_run_unknown,
        }
    };
    JsonFunction {
        id: id.index(),
        name: &cfg.function().name,
        span: JsonSpan::new(program.source(), cfg.function().span),
        escapes: file.escapes(id),
        returns: file.can_return(id),
        reads: file.reads(id).map(names),
        writes: file.writes(id).map(names),
        calls: calls.sites(cfg).into_iter().map(call).collect(),
    }
}
