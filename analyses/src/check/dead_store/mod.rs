//! `dead-store`: assignments whose value nothing reads.

mod advice;
mod in_place;
mod readers;

pub(super) use readers::Readers;
use readers::function_stored_by;
use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, EffectId, NodeId, Operand};
use semflow_framework::lattice::SharedSet;
use semflow_framework::names::{Initial, Usage, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Analysis, Direction, Point, solve, watch};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic};

use super::DEAD_STORE;
use super::paths::Paths;
use crate::liveness::{Live, read_by};

/// One write that the programmer asked for.
#[derive(Clone, Copy)]
struct Store<'a> {
    name: SyntaxId,
    variable: VariableId,
    value: &'a Operand,
    effect: Effect<'a>,
    node: NodeId,
}

/// `readers` is known if the whole file is.
pub(super) fn check<'f>(
    paths: &Paths,
    readers: Option<&dyn Fn() -> &'f Readers>,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let (cfg, names) = (paths.cfg, paths.cfg.program().names());
    let (mut dead, mut live) = stores(paths, Live::new(cfg), |live, variable| *live.get(variable))?;

    // A closure reads nothing before it is made. That is looked into where a variable has several
    // assignments; a sole one is there for the closure.
    let is_captured = |store: &Store| {
        names.variable(store.variable).owner == cfg.function_id()
            && names.calls_may_read(cfg.function_id(), store.variable)
    };

    if live.iter().any(|store| is_captured(store) && names.variable(store.variable).assignments > 1)
    {
        let mut is_early = FxHashSet::default();
        solve(cfg, Captured(cfg))?.for_each_effect(|effect, captured| match effect.action {
            Action::Write { variable, .. } if !*captured.get(variable) => {
                is_early.extend([effect.id])
            }
            _ => {}
        });
        let (unread, _) = stores(paths, ReadOrCaptured(cfg), |live, variable| *live.get(variable))?;
        let unread: FxHashSet<_> = unread.iter().map(|store| store.effect.id).collect();
        dead.extend(live.extract_if(.., |store| {
            is_captured(store)
                && is_early.contains(&store.effect.id)
                && unread.contains(&store.effect.id)
        }));
    }
    if let Some(readers) = readers {
        dead.extend(live.extract_if(.., |store| {
            is_captured(store)
                && function_stored_by(cfg, store.effect).is_some()
                && readers().are_inside_its_value(cfg, store.variable, store.effect)
        }));
    }
    if dead.is_empty() {
        return Ok(());
    }

    // A name can have several writes, as in a `finally`. All of them must be dead.
    let mut dead: FxHashMap<_, _> = dead.into_iter().map(|store| (store.name, store)).collect();
    live.iter().for_each(|store| _ = dead.remove(&store.name));
    if dead.keys().any(|&name| names.usage(name) == Some(Usage::Update)) {
        in_place::shared_updates(cfg)?.iter().for_each(|name| _ = dead.remove(name));
    }
    let read_here = std::cell::LazyCell::new(|| {
        cfg.all_effects().filter_map(|effect| read_by(cfg, effect)).collect::<FxHashSet<_>>()
    });
    let taken = std::cell::LazyCell::new(|| advice::taken_names(cfg));
    for store in dead.into_values().filter(|store| is_worth_reporting(paths, store)) {
        let is_read = read_here.contains(&store.variable)
            || names.calls_may_read(cfg.function_id(), store.variable);
        report.finding(DEAD_STORE, store.name, advice::explain(cfg, store, is_read, &taken));
    }
    Ok(())
}

fn is_worth_reporting(paths: &Paths, store: &Store) -> bool {
    let program = paths.cfg.program();
    let is_wanted = match program.names().usage(store.name) {
        // Storing nil over a value lets that be collected.
        Some(Usage::Assign) => *store.value != Operand::Constant(Constant::Nil),
        usage => matches!(usage, Some(Usage::Update | Usage::Define)),
    };
    is_wanted
        && paths.enters(store.effect.origin)
        && program.names().variable(store.variable).initial != Initial::External
        && !program.variable_name(store.variable).starts_with('_')
}

/// The stores after which their variable is dead by `liveness`, and the others.
fn stores<'a, A: Analysis>(
    paths: &Paths<'a>,
    liveness: A,
    is_live: impl Fn(&A::State, VariableId) -> bool,
) -> Result<(Vec<Store<'a>>, Vec<Store<'a>>), Diagnostic> {
    // Going backward, a node comes after its effects. One in a loop is seen in each round.
    let (mut seen, mut placed) = (Vec::<(EffectId, NodeId, bool)>::new(), 0);
    watch(
        paths.cfg,
        &OnPaths(paths, liveness),
        #[inline(always)]
        |point, state| match point {
            Point::Effect(effect) => {
                if let Action::Write { variable, is_default: false, .. } = effect.action {
                    seen.push((effect.id, paths.cfg.entry(), is_live(state, variable)));
                }
            }
            Point::Node(node) => {
                seen[placed..].iter_mut().for_each(|write| write.1 = node);
                placed = seen.len();
            }
            _ => {}
        },
    )?;
    seen.sort_unstable_by_key(|&(id, _, is_live)| (id, !is_live));
    seen.dedup_by_key(|write| write.0);
    let mut found = [Vec::new(), Vec::with_capacity(seen.len())];
    for (id, node, is_live) in seen {
        let effect = paths.cfg.effect(id);
        if let Action::Write { name, variable, value, .. } = effect.action {
            found[usize::from(is_live)].push(Store { name, variable, value, effect, node });
        }
    }
    Ok(found.into())
}

/// A backward analysis in which a branch that is ruled out counts as the end of the function.
struct OnPaths<'p, A>(&'p Paths<'p>, A);

impl<A: Analysis> Analysis for OnPaths<'_, A> {
    type State = A::State;
    const NAME: &'static str = "dead-store";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> A::State {
        self.1.boundary()
    }

    #[inline(always)]
    fn effect(&self, state: &mut A::State, effect: Effect) {
        self.1.effect(state, effect);
    }

    /// To refuse the edge would leave a loop that has no other way out without any state.
    fn edge(&self, state: &mut A::State, edge: Edge) -> bool {
        if self.0.is_ruled_out(edge) {
            *state = self.1.boundary();
        }
        true
    }

    fn top(&self) -> Option<A::State> {
        self.1.top()
    }
}

/// The variables that some path has brought within reach of another function.
struct Captured<'a>(&'a Cfg<'a>);

impl Analysis for Captured<'_> {
    type State = SharedSet<VariableId>;
    const NAME: &'static str = "dead-store";

    fn boundary(&self) -> Self::State {
        let mut captured = SharedSet::default();
        self.0.captures_at_entry().into_iter().for_each(|variable| captured.set(variable, true));
        captured
    }

    fn effect(&self, captured: &mut Self::State, effect: Effect) {
        self.0.captures(effect).for_each(|variable| captured.set(variable, true));
    }

    fn top(&self) -> Option<Self::State> {
        Some(SharedSet::filled(true))
    }
}

/// The variables whose value this function may yet read, or hand to a function that it makes.
struct ReadOrCaptured<'a>(&'a Cfg<'a>);

impl Analysis for ReadOrCaptured<'_> {
    type State = SharedSet<VariableId>;
    const NAME: &'static str = "dead-store";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        SharedSet::default()
    }

    fn effect(&self, live: &mut Self::State, effect: Effect) {
        if let Action::Write { variable, .. } = effect.action {
            live.set(variable, false);
        }
        self.0
            .captures(effect)
            .chain(read_by(self.0, effect))
            .for_each(|variable| live.set(variable, true));
    }

    fn top(&self) -> Option<Self::State> {
        Some(SharedSet::filled(true))
    }
}
