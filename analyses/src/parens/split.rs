//! Keeps paths apart while they hold different texts that are yet to be printed.
//!
//! Otherwise, after `close = if wrap then ")" else ""`, either text could be printed on either
//! path. This only decides which nodes are copied; the balances are worked out again afterwards.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use semflow_framework::abstraction::Tracker;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, EffectId, Operand, Temp};
use semflow_framework::lattice::SharedSet;
use semflow_framework::names::VariableId;
use semflow_framework::solver::{Analysis, Direction, Point, Solution, ValueDomain, solve};
use semflow_framework::{Diagnostic, limits};

use super::balance::{Balance, Printing, Texts};

/// Texts that open or close more than this are not told apart, so a loop that builds one settles.
const DEEPEST: i64 = 16;

/// The graph of `solution` split by texts, unless that is too large.
pub(super) fn by_texts<'a>(
    solution: &Solution<'a, Printing<'a>>,
) -> Result<Option<Cfg<'a>>, Diagnostic> {
    let cfg = solution.cfg();
    let mut held = Held {
        to_be_printed: vec![SharedSet::default(); cfg.nodes().len()],
        folded: FxHashMap::default(),
    };
    solve(cfg, ToBePrinted)?.replay(|point, places| {
        if let Point::Node(node) = point {
            held.to_be_printed[node.index()] = places.clone();
        }
    });
    solution.for_each_effect(|effect, (constants, _)| {
        for operand in effect.operands() {
            if let (Some(place), Some(constant)) =
                (place(operand), constants.operand(operand).exactly())
            {
                held.folded.insert((effect.id, place), Texts::constant(constant));
            }
        }
    });
    Ok(cfg.unfold(&held, limits::path_nodes(cfg.nodes().len())))
}

/// Numbers variables and temporaries together.
type Place = u32;

fn of_variable(variable: VariableId) -> Place {
    2 * variable.index() as u32
}

fn of_temp(temp: Temp) -> Place {
    2 * temp.index() as u32 + 1
}

fn place(operand: &Operand) -> Option<Place> {
    if let Operand::Temp(temp) = operand { Some(of_temp(*temp)) } else { None }
}

fn target(effect: Effect) -> Option<Place> {
    if let Action::Write { variable, .. } = effect.action {
        Some(of_variable(variable))
    } else {
        effect.result().map(of_temp)
    }
}

/// The places whose text can become part of a print.
struct ToBePrinted;

impl Analysis for ToBePrinted {
    type State = SharedSet<Place>;

    const NAME: &'static str = Texts::NAME;
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        SharedSet::default()
    }

    fn effect(&self, wanted: &mut Self::State, effect: Effect) {
        let Some(target) = target(effect) else { return };
        let is_wanted = *wanted.get(target) || matches!(effect.action, Action::Output(_));
        wanted.set(target, false);
        match effect.action {
            _ if !is_wanted => {}
            Action::Read { variable, .. } => wanted.set(of_variable(variable), true),
            _ => effect
                .operands()
                .iter()
                .filter_map(place)
                .for_each(|source| wanted.set(source, true)),
        }
    }

    fn top(&self) -> Option<Self::State> {
        Some(SharedSet::filled(true))
    }
}

struct Held {
    /// By node.
    to_be_printed: Vec<SharedSet<Place>>,
    /// The operands that are the same constant on every path.
    folded: FxHashMap<(EffectId, Place), Balance>,
}

impl Tracker for Held {
    /// The places that hold unbalanced text.
    type Memory = BTreeMap<Place, Balance>;

    fn effect(&self, memory: &mut Self::Memory, effect: Effect) {
        let text = |operand: &Operand| match (operand, place(operand)) {
            (Operand::Constant(constant), _) => Some(Texts::constant(constant)),
            (_, place) => self.folded.get(&(effect.id, place?)).or(memory.get(&place?)).copied(),
        };
        let balance = match effect.action {
            Action::Read { variable, .. } => memory.get(&of_variable(variable)).copied(),
            Action::Write { .. } | Action::Copy { .. } | Action::Compute(_) => {
                effect.operands().iter().filter_map(text).reduce(Balance::then)
            }
            _ => None,
        };
        let is_worth_keeping = |balance: &Balance| {
            *balance != Balance::default() && balance.dip >= -DEEPEST && balance.most <= DEEPEST
        };
        match (target(effect), balance.filter(is_worth_keeping)) {
            (Some(target), Some(balance)) => memory.insert(target, balance),
            (target, _) => target.and_then(|target| memory.remove(&target)),
        };
    }

    fn edge(&self, memory: &mut Self::Memory, edge: Edge) -> bool {
        memory.retain(|&place, _| *self.to_be_printed[edge.to.index()].get(place));
        // Each copy keeps a memory, so many texts at once would cost their square.
        while memory.len() > 64 {
            memory.pop_first();
        }
        true
    }
}
