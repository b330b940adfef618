//! When the frames can run: how often, and whether in the middle of unknown code.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::linker::Linker;
use crate::cfg::Temp;
use crate::cfg::schedule::Direction;
use crate::links::FrameId;

/// Each list is by frame.
pub(super) struct Timing {
    /// The frames that its direct calls enter, each with the result of the call.
    pub callees: Vec<SmallVec<[(Temp, FrameId); 2]>>,
    pub times_called: Vec<u32>,
    /// Whether it can run while unknown code does.
    pub is_run_unseen: Vec<bool>,
    /// If it runs at most once: the temporaries whose effects may still run again.
    repeating: Vec<Option<FixedBitSet>>,
}

impl Timing {
    pub fn of(linker: &Linker) -> Self {
        let count = linker.frames.len();
        let mut timing = Timing {
            callees: vec![SmallVec::new(); count],
            times_called: vec![0; count],
            is_run_unseen: vec![false; count],
            repeating: vec![None; count],
        };
        for call in linker.calls.iter().filter(|call| call.is_direct()) {
            for (entered, site) in call.entered.iter().zip(call.site.into_iter().cycle()) {
                timing.callees[call.frame.index()].push((site, entered.target.frame));
                timing.times_called[entered.target.frame.index()] += 1;
            }
        }
        let frames = || (0..count).map(FrameId::new);
        timing.run_unseen(frames().filter(|&frame| is_entered_unseen(linker, frame)).collect());
        if linker.firsts.len() > 1 {
            // An import may run the top levels of packages too, so any top level counts.
            let is_escaped =
                |&main: &FrameId| linker.objects[linker.module_of(main).index()].is_escaped;
            timing.run_unseen(linker.firsts.iter().copied().filter(is_escaped).collect());
            let imports = |frame: FrameId| !linker.frames[frame.index()].found.imports.is_empty();
            if frames().any(|frame| timing.is_run_unseen[frame.index()] && imports(frame)) {
                timing.run_unseen(linker.firsts.clone());
            }
        }
        if linker.objects.iter().any(|object| object.made.is_some()) {
            timing.find_lone_runs(linker);
        }
        timing
    }

    /// Whether the effect of `frame` with this result runs at most once.
    pub fn runs_once(&self, (frame, result): (FrameId, Temp)) -> bool {
        self.repeating[frame.index()].as_ref().is_some_and(|repeating| !repeating[result.index()])
    }

    fn run_unseen(&mut self, mut waiting: Vec<FrameId>) {
        while let Some(frame) = waiting.pop() {
            if !std::mem::replace(&mut self.is_run_unseen[frame.index()], true) {
                waiting.extend(self.callees[frame.index()].iter().map(|call| call.1));
            }
        }
    }

    fn find_lone_runs(&mut self, linker: &Linker) {
        let mut waiting = linker.firsts.clone();
        while let Some(frame) = waiting.pop() {
            let cfg = linker.cfg(frame);
            let mut repeating = FixedBitSet::with_capacity(cfg.pools.temps);
            repeating.extend(
                linker.frames[frame.index()].found.repeated.iter().map(|temp| temp.index()),
            );
            for turn in
                cfg.schedule(Direction::Forward).turns().iter().filter(|turn| turn.is_in_loop)
            {
                let effects = cfg
                    .blocks()
                    .runs
                    .nodes(turn.block as usize)
                    .iter()
                    .flat_map(|&node| cfg.effects(node));
                repeating.extend(effects.filter_map(|effect| effect.result()).map(Temp::index));
            }
            for &(site, callee) in &self.callees[frame.index()] {
                if self.times_called[callee.index()] == 1
                    && !repeating[site.index()]
                    && !is_entered_unseen(linker, callee)
                {
                    waiting.push(callee);
                }
            }
            self.repeating[frame.index()] = Some(repeating);
        }
    }
}

fn is_entered_unseen(linker: &Linker, frame: FrameId) -> bool {
    linker.frames[frame.index()].has_unseen_callers
        || linker.functions[linker.original(frame).index()].is_generator
}
