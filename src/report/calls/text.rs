//! Each function on a line, with its calls below it.

use std::io::{self, Write};

use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::printable;

use super::{Callee, Calls, Site, line, title, wanted};
use crate::report::effects::excerpt;
use crate::report::{Analysed, Caveat, Format, assumption, world_assumption};

pub(crate) struct CallsText {
    pub world: World,
}

impl Format for CallsText {
    type Function = ();
    type File = ();

    fn states_world(&self) -> bool {
        true
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        for (calls, cfg) in wanted(analysed) {
            let (program, source, id) = (cfg.program(), analysed.source, cfg.function_id());
            let mut text =
                format!("{}:{}: {}", source.name(), line(program, id), cfg.function().name);
            text.extend(calls.summary((calls.file, id)).iter().map(|phrase| format!("; {phrase}")));
            for site in calls.sites(cfg) {
                let (at, code) =
                    (source.position(site.span.start), excerpt(program, site.span, 40));
                text +=
                    &format!("\n  {}:{} `{code}` -> {}", at.line, at.column, runs(calls, &site));
            }
            writeln!(out, "{}", printable(&text))?;
        }
        let assumed = assumption(analysed.assumed_never_to_return());
        assumed.iter().try_for_each(|note| writeln!(out, "note: {note}"))
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        world_assumption(self.world).iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
        Ok(None)
    }
}

/// All that `site` can run.
fn runs(calls: Calls, site: &Site) -> String {
    let callee = |&(file, function): &Callee| {
        let program = calls.graph(file).program();
        if file == calls.file {
            return title(program, function);
        }
        let name = &program.names().function(function).name;
        format!("{name} ({}:{})", calls.path(file), line(program, function))
    };
    let library = site.library.iter().map(|name| format!("{name} (library)"));
    // A library's function is unknown code already.
    let unknown = (site.may_run_unknown && site.library.is_empty()).then(|| "unknown code".into());
    site.callees.iter().map(callee).chain(library).chain(unknown).collect::<Vec<_>>().join(" or ")
}
