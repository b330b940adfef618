//! Outlines: an `expr` graph projected for people, with a step for each statement and condition.
//!
//! [`places`] cuts the function's syntax into the pieces that may get a step. [`members`] gives each
//! exact node to a step, or to none. [`ways`] follows the exact edges from one step to the next, and
//! [`selection`] leaves out those that would only be noise. None of them knows a language.

mod members;
mod places;
mod selection;
mod ways;

use members::Members;
pub(crate) use places::Place;
use places::{PlaceId, Places};
use semflow_framework::Program;
use semflow_framework::cfg::{Cfg, NodeId};
use semflow_framework::names::FunctionId;
use semflow_framework::pass::Report;
use semflow_framework::tree::SyntaxId;

/// The outline of one function. Its first step is the entry, and its last the exit.
pub(crate) struct Outline {
    pub function: FunctionId,
    pub steps: Vec<Step>,
    /// Sorted by source.
    pub links: Vec<Link>,
    places: Places,
}

pub(crate) struct Step {
    /// The entry and the exit have none. The copies of a `finally` block share theirs.
    pub place: Option<PlaceId>,
    /// What the pass knows before it, if that is the same on every way in.
    pub state: Option<String>,
}

pub(crate) struct Link {
    pub from: usize,
    pub to: usize,
    pub reason: Reason,
}

/// Why a link is taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Next,
    /// The condition, as it is written, has this truth.
    Branch(bool),
    /// A test that is no question of truth has this result.
    Case(String),
    /// The programmer wrote this word, such as `break`.
    Jump(String),
    /// An exception of this name may take it.
    Possible(String),
}

impl Reason {
    pub fn label(&self) -> Option<&str> {
        match self {
            Reason::Next => None,
            Reason::Branch(holds) => Some(if *holds { "true" } else { "false" }),
            Reason::Case(word) | Reason::Jump(word) | Reason::Possible(word) => Some(word),
        }
    }
}

impl Outline {
    /// `cfg` is an `expr` graph, and `report` may have its states.
    pub fn of(cfg: &Cfg, report: &Report) -> Self {
        let places = Places::of(cfg);
        let members = Members::of(cfg, &places);
        let links = selection::select(ways::between_steps(cfg, &places, &members), &members.places);

        // The exit is the one step that stays even if nothing leads to it.
        let mut is_kept = vec![false; members.places.len()];
        let ends = links.iter().map(|link| link.to).chain([Members::ENTRY, members.exit()]);
        ends.for_each(|step| is_kept[step] = true);
        let (mut steps, mut numbers) = (Vec::new(), Vec::new());
        for (step, ways_in) in members.ways_in(cfg).iter().enumerate() {
            numbers.push(steps.len());
            let state = common_state(report, ways_in);
            steps.extend(is_kept[step].then_some(Step { place: members.places[step], state }));
        }
        let renumbered =
            |link: Link| Link { from: numbers[link.from], to: numbers[link.to], ..link };
        let links = links.into_iter().map(renumbered).collect();
        Outline { function: cfg.function_id(), steps, links, places }
    }

    pub fn exit(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn place(&self, id: PlaceId) -> &Place {
        &self.places[id]
    }

    /// All syntax of the function, apart from that of the functions in it.
    pub fn syntax(&self) -> impl Iterator<Item = SyntaxId> {
        self.places.syntax()
    }

    /// Where a remark on `subject` belongs. For the function itself and its parameters, that is in
    /// no place.
    pub fn place_of(&self, program: &Program, subject: SyntaxId) -> Option<PlaceId> {
        self.places.nearest(program, self.function, subject)
    }
}

fn common_state(report: &Report, nodes: &[NodeId]) -> Option<String> {
    let state = report.state(*nodes.first()?)?;
    nodes.iter().all(|&node| report.state(node) == Some(state)).then(|| state.to_owned())
}
