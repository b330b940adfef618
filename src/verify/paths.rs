//! Follows a run through graphs. Where the run could be in several places, as in the copies of a
//! `finally`, it follows all of them.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_derive::run::{Event, Performed, Value};
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, EffectId, NodeId, Operand, Temp};
use semflow_framework::names::FunctionId;
use semflow_framework::tree::SyntaxId;

/// A place in a graph, with the values that the run has put in its temporaries.
#[derive(Clone)]
struct Walker {
    node: NodeId,
    /// How many of the node's effects and entered constructs are behind it.
    effects: usize,
    entered: usize,
    temps: FxHashMap<Temp, Value>,
    /// Where the result of the latest call goes.
    awaited: Option<Temp>,
}

pub(crate) struct Paths<'a> {
    name: String,
    graphs: FxHashMap<FunctionId, Cfg<'a>>,
    /// For each call that has not returned: its function, and where in its graph it may be.
    calls: Vec<(FunctionId, Vec<Walker>)>,
    /// A loop goes back to the node that enters it, although the run enters it only once.
    entered_before: FxHashSet<SyntaxId>,
}

impl<'a> Paths<'a> {
    pub fn new(name: &str, graphs: Vec<Cfg<'a>>) -> Self {
        let graphs = graphs.into_iter().map(|cfg| (cfg.function_id(), cfg)).collect();
        Paths {
            name: name.to_owned(),
            graphs,
            calls: Vec::new(),
            entered_before: FxHashSet::default(),
        }
    }

    /// A graph and a node at which the run may be.
    pub fn position(&self) -> Option<(&Cfg<'a>, NodeId)> {
        let (function, walkers) = self.calls.last()?;
        Some((self.graphs.get(function)?, walkers.first()?.node))
    }

    pub fn follow(&mut self, event: Event) -> Result<(), Diagnostic> {
        if let Event::Call(function) = event {
            let start = |cfg: &Cfg| Walker {
                node: cfg.entry(),
                effects: 0,
                entered: 0,
                temps: FxHashMap::default(),
                awaited: None,
            };
            self.calls
                .push((function, self.graphs.get(&function).map(start).into_iter().collect()));
            return Ok(());
        }
        if let Some((function, walkers)) = self.calls.last_mut()
            && let Some(cfg) = self.graphs.get(function)
            && let Some(last) = walkers.first().map(|walker| walker.node)
            && is_in_graphs(cfg, event)
        {
            let search = Search { cfg, event, entered_before: &self.entered_before };
            search.advance(walkers);
            if walkers.is_empty() {
                return Err(contradiction(&self.name, cfg, last, event));
            }
        }
        match event {
            Event::Enter(construct) => self.entered_before.extend([construct]),
            Event::Return(result) => {
                self.calls.pop();
                for caller in self.calls.last_mut().into_iter().flat_map(|call| &mut call.1) {
                    caller.awaited.inspect(|&temp| set(&mut caller.temps, temp, result.cloned()));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn is_in_graphs(cfg: &Cfg, event: Event) -> bool {
    match event {
        Event::Enter(construct) => cfg
            .program()
            .tree()
            .constructor(construct)
            .is_some_and(|constructor| !constructor.is_group()),
        _ => matches!(event, Event::Perform(_) | Event::Return(_)),
    }
}

fn contradiction(name: &str, cfg: &Cfg, last: NodeId, event: Event) -> Diagnostic {
    let program = cfg.program();
    let (span, did) = match event {
        Event::Enter(construct) => (program.tree().span(construct), "gets here".to_owned()),
        Event::Perform(call) => (
            program.tree().span(call.origin),
            format!("calls `{}` here", program.signature().primitive(call.primitive).name),
        ),
        _ => (cfg.function().span, "leaves this function".to_owned()),
    };
    Diagnostic::at(span, format!("the run takes a step that the {name} graph does not have"))
        .with_label(cfg.span(last), format!("the run was at node {}", last.index()))
        .with_label(span, format!("next it {did}"))
}

fn set(temps: &mut FxHashMap<Temp, Value>, temp: Temp, value: Option<Value>) {
    match value {
        Some(value) => temps.insert(temp, value),
        None => temps.remove(&temp),
    };
}

impl Walker {
    fn may_take(&self, edge: Edge) -> bool {
        edge.guard.is_none_or(|guard| {
            let expected = Value::Constant(guard.expected.clone());
            self.value(&guard.value).is_none_or(|value| value == expected)
        })
    }

    fn value(&self, operand: &Operand) -> Option<Value> {
        match operand {
            Operand::Temp(temp) => self.temps.get(temp).cloned(),
            Operand::Constant(constant) => Some(Value::Constant(constant.clone())),
            _ => None,
        }
    }
}

/// The search for the places where one event can happen next.
struct Search<'a> {
    cfg: &'a Cfg<'a>,
    event: Event<'a>,
    entered_before: &'a FxHashSet<SyntaxId>,
}

enum Stop {
    Matched,
    Mismatched,
    NodeEnded,
}

/// The nodes with several ways in that one search has passed, each with what all walkers so far
/// have agreed on there. Nothing is kept of a walker that was alone, as only it can come back.
#[derive(Default)]
struct Joins(Vec<(NodeId, FxHashMap<Temp, Value>)>);

impl Joins {
    /// Whether `walker` must go on. It need not if an earlier one allowed all that it does.
    fn admit(&mut self, walker: &mut Walker, is_alone: bool) -> bool {
        let Some((_, agreed)) = self.0.iter_mut().find(|join| join.0 == walker.node) else {
            let temps = if is_alone { FxHashMap::default() } else { walker.temps.clone() };
            self.0.push((walker.node, temps));
            return true;
        };
        let is_news = keep_agreed(agreed, &walker.temps);
        walker.temps.clone_from(agreed);
        is_news
    }
}

/// Drops the values in `known` that `other` does not have, and says whether there were any.
fn keep_agreed(known: &mut FxHashMap<Temp, Value>, other: &FxHashMap<Temp, Value>) -> bool {
    let before = known.len();
    known.retain(|temp, value| other.get(temp) == Some(value));
    known.len() < before
}

impl Search<'_> {
    fn advance(&self, walkers: &mut Vec<Walker>) {
        let (mut waiting, mut joins) = (std::mem::take(walkers), Joins::default());
        while let Some(mut walker) = waiting.pop() {
            match self.through_node(&mut walker) {
                Stop::Matched => {
                    let place = |other: &Walker| (other.node, other.effects, other.entered);
                    match walkers.iter_mut().find(|other| place(other) == place(&walker)) {
                        Some(other) => _ = keep_agreed(&mut other.temps, &walker.temps),
                        None => walkers.push(walker),
                    }
                }
                Stop::Mismatched => {}
                Stop::NodeEnded => {
                    let ways = self.cfg.outgoing(walker.node).filter(|&edge| walker.may_take(edge));
                    let nodes: Vec<_> = ways.map(|edge| edge.to).collect();
                    let is_alone = nodes.len() == 1 && waiting.is_empty();
                    for (walker, &node) in std::iter::repeat_n(walker, nodes.len()).zip(&nodes) {
                        let mut walker = Walker { node, effects: 0, entered: 0, ..walker };
                        // Paths that meet go on as one, which also ends a search round an empty loop.
                        if self.cfg.incoming(node).len() == 1 || joins.admit(&mut walker, is_alone)
                        {
                            waiting.push(walker);
                        }
                    }
                }
            }
        }
    }

    /// Moves past what a run does not show, up to the event or the end of the node.
    fn through_node(&self, walker: &mut Walker) -> Stop {
        let entered = self.cfg.entered(walker.node);
        if let Event::Enter(construct) = self.event {
            let repeated =
                |next: &&SyntaxId| **next != construct && self.entered_before.contains(next);
            let skipped = entered[walker.entered..].iter().take_while(repeated).count();
            if let Some(&next) = entered.get(walker.entered + skipped) {
                walker.entered += skipped + 1;
                return if next == construct { Stop::Matched } else { Stop::Mismatched };
            }
        }
        let mut effects = self.cfg.effects(walker.node);
        let (count, first) = (effects.len(), effects.next().map_or(0, |effect| effect.id.index()));
        while walker.effects < count {
            let effect = self.cfg.effect(EffectId::new(first + walker.effects));
            walker.effects += 1;
            match (effect.action, effect.primitive, self.event) {
                (Action::Copy { value, result, .. }, ..) => {
                    let value = walker.value(value);
                    set(&mut walker.temps, result, value);
                }
                (_, None, _) => {}
                (_, _, Event::Perform(call)) if perform(walker, effect, call) => {
                    return Stop::Matched;
                }
                _ => return Stop::Mismatched,
            }
        }
        match self.event {
            _ if !entered[walker.entered..]
                .iter()
                .all(|rest| self.entered_before.contains(rest)) =>
            {
                Stop::Mismatched
            }
            Event::Return(_) if walker.node == self.cfg.exit() => Stop::Matched,
            _ => Stop::NodeEnded,
        }
    }
}

/// Whether `effect` stands for `call`, with the same arguments. If so, it takes the result.
fn perform(walker: &mut Walker, effect: Effect, call: Performed) -> bool {
    let args = match effect.action {
        Action::Read { name, .. } | Action::Write { name, .. }
            if call.args.first() != Some(&Value::Syntax(name)) =>
        {
            return false;
        }
        Action::Read { .. } | Action::Write { .. } => &call.args[1..],
        _ if effect.primitive == call.builtin => &call.args[1..],
        _ => call.args,
    };
    let agrees = |(operand, arg): (&Operand, &Value)| {
        walker.value(operand).is_none_or(|value| value == *arg)
    };
    let is_same = effect.origin == call.origin
        && (effect.primitive == Some(call.primitive) || effect.primitive == call.builtin)
        && effect.operands().iter().zip(args).all(agrees);
    if let (true, Some(temp)) = (is_same, effect.result()) {
        set(&mut walker.temps, temp, call.result.cloned());
        walker.awaited =
            Some(temp).filter(|_| matches!(effect.action, Action::Call { .. })).or(walker.awaited);
    }
    is_same
}
