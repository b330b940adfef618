//! An outline as a picture, with a pass's facts and findings in its boxes.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Claim, Fact, Finding, Pass};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Program, Span};

use super::quote::{self, WIDTH};
use crate::outline::{Link, Outline, Reason};
use crate::report::Analysed;
use crate::report::caption::{first_lines, wrap};
use crate::report::listing::remark;
use crate::report::node::{Line, LineKind, Node, NodeKind, shorten};
use crate::report::picture::{Arrow, ArrowKind, LONGEST_TEXT, Picture};

/// Of each kind, in one box.
const MOST_REMARKS: usize = 4;

#[derive(Clone, Copy)]
enum Remark<'a> {
    Fact(&'a Fact),
    Finding(&'a Finding),
    Call(FunctionId),
}

/// All that is said of the syntax of one file.
pub(in crate::report) struct Remarks<'a> {
    program: &'a Program,
    by_subject: FxHashMap<SyntaxId, Vec<Remark<'a>>>,
    /// Findings, and facts about values, say the most. For a pass with neither, the states do.
    shows_states: bool,
}

impl<'a> Remarks<'a> {
    pub fn of(analysed: &'a Analysed, pass: Option<&dyn Pass>) -> Option<Self> {
        let shows_states = pass.is_some_and(|pass| pass.rules().is_empty())
            && analysed
                .facts
                .iter()
                .all(|fact| matches!(fact.claim, Claim::Live | Claim::Dead | Claim::Unreachable));
        let mut remarks =
            Remarks { program: analysed.program?, by_subject: FxHashMap::default(), shows_states };
        analysed
            .all_facts()
            .into_iter()
            .for_each(|fact| remarks.add(fact.name, Remark::Fact(fact)));
        analysed
            .findings
            .iter()
            .for_each(|finding| remarks.add(finding.subject, Remark::Finding(finding)));
        Some(remarks)
    }

    pub fn add_call(&mut self, call: SyntaxId, callee: FunctionId) {
        self.add(call, Remark::Call(callee));
    }

    fn add(&mut self, subject: SyntaxId, remark: Remark<'a>) {
        self.by_subject.entry(subject).or_default().push(remark);
    }

    /// Those on the function of `outline`, by place and then in the order of the source.
    fn by_place(&self, outline: &Outline) -> BTreeMap<Option<usize>, Vec<Remark<'a>>> {
        let mut subjects: Vec<_> =
            outline.syntax().filter(|subject| self.by_subject.contains_key(subject)).collect();
        subjects.sort_unstable_by_key(|&subject| (self.program.tree().span(subject), subject));
        let mut by_place: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for subject in subjects {
            let place = outline.place_of(self.program, subject);
            by_place.entry(place).or_default().extend(&self.by_subject[&subject]);
        }
        by_place
    }
}

pub(in crate::report) struct Sketch<'a> {
    pub picture: Picture,
    /// By box: its source, and the pass's state before it.
    pub boxes: Vec<(Option<Span>, Option<&'a str>)>,
    /// The function that each line of the kind [`LineKind::Call`] names, in their order.
    pub callees: Vec<FunctionId>,
    /// Whether it has a finding, or a fact that is worth drawing.
    pub is_remarkable: bool,
}

impl<'a> Sketch<'a> {
    pub fn of(outline: &'a Outline, remarks: &Remarks) -> Self {
        let (program, by_place) = (remarks.program, remarks.by_place(outline));
        let name = &program.names().function(outline.function).name;
        let all = || by_place.values().flatten();
        let claims = || all().filter_map(|remark| remark.fact()).map(|fact| &fact.claim);
        let (title, arrows) = (Picture::title(program, name), outline.links.iter().map(arrow));
        let mut sketch = Sketch {
            picture: Picture { title, nodes: Vec::new(), arrows: arrows.collect() },
            boxes: Vec::new(),
            callees: Vec::new(),
            is_remarkable: all().any(|remark| remark.finding().is_some())
                || claims().any(is_telling),
        };

        let is_choice = |link: &&Link| matches!(link.reason, Reason::Branch(_) | Reason::Case(_));
        let tests: FxHashSet<_> =
            outline.links.iter().filter(is_choice).map(|link| link.from).collect();
        let kind = |index| match index {
            0 => NodeKind::Entry,
            _ if index == outline.exit() => NodeKind::Exit,
            _ if tests.contains(&index) => NodeKind::Test,
            _ => NodeKind::Plain,
        };
        let steps = outline.steps.iter().enumerate();
        let steps = steps.map(|(index, step)| (kind(index), step.place, step.state.as_deref()));
        // Code that no path reaches has no step, and is drawn only for a finding.
        let placed: FxHashSet<_> = outline.steps.iter().map(|step| step.place).collect();
        let dead = by_place.iter().filter(|(place, remarks)| {
            !placed.contains(place) && remarks.iter().any(|remark| remark.finding().is_some())
        });
        for (kind, id, state) in steps.chain(dead.map(|(&id, _)| (NodeKind::Dead, id, None))) {
            let place = id.map(|id| outline.place(id));
            let mut node = Node::bare(kind);
            node.heading.extend(
                place.map(|place| program.source().position(place.span.start).line.to_string()),
            );
            let drawn = state.filter(|state| remarks.shows_states && !state.is_empty());
            node.add(LineKind::State, drawn.map(wrap).unwrap_or_default());
            let code = place.map(|place| quote::lines(program, place));
            node.add(LineKind::Code, code.unwrap_or_else(|| vec![shorten(name, WIDTH)]));
            if let Some(remarks) = by_place.get(&id).filter(|_| kind != NodeKind::Exit) {
                sketch.annotate(&mut node, program, remarks);
            }
            sketch.picture.nodes.push(node);
            sketch.boxes.push((place.map(|place| place.span), state));
        }
        sketch
    }

    fn annotate(&mut self, node: &mut Node, program: &Program, remarks: &[Remark]) {
        let mut seen = FxHashSet::default();
        let facts = remarks.iter().filter_map(|remark| remark.fact());
        let facts = facts.filter(|fact| is_telling(&fact.claim));
        let facts =
            facts.filter_map(|fact| remark(program, fact)).map(|text| shorten(&text, WIDTH));
        let facts: Vec<_> = facts.filter(|text| seen.insert(text.clone())).collect();
        node.add(LineKind::Fact, first_lines(facts.into_iter(), MOST_REMARKS, |text| text));

        let findings: Vec<_> = remarks.iter().filter_map(|remark| remark.finding()).collect();
        let describe =
            |finding: &Finding| format!("{}: {}", finding.rule.name, finding.diagnostic.message());
        for text in first_lines(findings.into_iter(), MOST_REMARKS, describe) {
            node.add(LineKind::Finding, quote::wrap(&text, " "));
        }

        let mut seen = FxHashSet::default();
        let callees = remarks
            .iter()
            .filter_map(|remark| remark.callee())
            .filter(|&callee| seen.insert(callee));
        for callee in callees.take(MOST_REMARKS) {
            let text = shorten(&format!("→ {}", program.names().function(callee).name), WIDTH);
            node.lines.push(Line { kind: LineKind::Call, text });
            self.callees.push(callee);
        }
    }
}

impl<'a> Remark<'a> {
    fn fact(self) -> Option<&'a Fact> {
        if let Remark::Fact(fact) = self { Some(fact) } else { None }
    }

    fn finding(self) -> Option<&'a Finding> {
        if let Remark::Finding(finding) = self { Some(finding) } else { None }
    }

    fn callee(self) -> Option<FunctionId> {
        if let Remark::Call(callee) = self { Some(callee) } else { None }
    }
}

fn is_telling(claim: &Claim) -> bool {
    !matches!(claim, Claim::Unknown | Claim::Live)
}

fn arrow(link: &Link) -> Arrow {
    let kind = match link.reason {
        Reason::Next | Reason::Case(_) => ArrowKind::Plain,
        Reason::Branch(true) => ArrowKind::True,
        Reason::Branch(false) => ArrowKind::False,
        Reason::Jump(_) => ArrowKind::Jump,
        Reason::Possible(_) => ArrowKind::Quiet,
    };
    let label = link.reason.label().filter(|_| kind != ArrowKind::Quiet).unwrap_or_default();
    Arrow { from: link.from, to: link.to, label: shorten(label, LONGEST_TEXT), kind }
}
