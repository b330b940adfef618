//! The calls of a function, as they stand in the source.

use semflow_framework::Span;
use semflow_framework::calls::FileId;
use semflow_framework::cfg::{Action, Cfg, Effect};

use super::Callee;

/// One call in the source, over all its copies. The lists are sorted.
pub(super) struct Site<'a> {
    pub span: Span,
    pub callees: Vec<Callee>,
    pub library: Vec<&'a str>,
    pub may_run_unknown: bool,
}

/// The calls of `cfg`, which is in `file`, in the order of the source. A call that is only
/// possible, as at an operator, counts if it has a known callee.
pub(super) fn sites<'a>(file: FileId, cfg: &'a Cfg<'a>) -> Vec<Site<'a>> {
    let site = |effect: Effect| {
        let Action::Call { args, .. } = effect.action else { return None };
        let call = cfg.call(effect);
        let own = call.callees().iter().map(|&callee| (file, callee));
        let callees: Vec<_> = own.chain(call.elsewhere().iter().copied()).collect();
        (!args.is_empty() || !callees.is_empty()).then(|| Site {
            span: cfg.program().tree().span(effect.origin),
            callees,
            library: call.library().collect(),
            may_run_unknown: call.may_run_unknown(),
        })
    };
    let mut sites: Vec<_> = cfg.all_effects().filter_map(site).collect();
    sites.sort_by_key(|site| site.span);
    sites.dedup_by(|copy, kept| {
        if copy.span == kept.span {
            kept.callees.append(&mut copy.callees);
            kept.library.append(&mut copy.library);
            kept.may_run_unknown |= copy.may_run_unknown;
        }
        copy.span == kept.span
    });
    for site in &mut sites {
        site.callees.sort_unstable();
        site.callees.dedup();
        site.library.sort_unstable();
        site.library.dedup();
    }
    sites
}
