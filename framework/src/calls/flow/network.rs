//! The places that can hold functions, and the flow of functions between them.

use smallvec::SmallVec;

use crate::Program;
use crate::calls::{Arguments, Site};
use crate::id::define_id;
use crate::names::{FunctionId, Initial, VariableId};

/// A place that can hold more functions than this lets them all escape, which keeps the cost linear.
const MOST_FUNCTIONS: usize = 8;

define_id! {
    /// Something that holds values: a variable, the results of a function, or a temporary.
    Place
}

/// The places that stand for one kind of value, and never get another.
pub(super) const UNKNOWN: Place = Place::new(0);
pub(super) const NIL: Place = Place::new(1);
pub(super) const HALTING: Place = Place::new(2);

/// What a place can hold.
#[derive(Clone, Default)]
struct Held {
    functions: SmallVec<[FunctionId; 2]>,
    /// Anything but a function that has not escaped.
    has_unknown: bool,
    has_nil: bool,
    /// A function of a library that is assumed never to return.
    has_halting: bool,
    is_overfull: bool,
}

#[derive(Clone, Default)]
struct Node {
    held: Held,
    /// Whether what it holds goes on unseen.
    leaks: bool,
    is_queued: bool,
    /// The first of its [`Network::links`].
    links: Option<u32>,
}

#[derive(Clone, Copy)]
enum Link {
    FlowsInto(Place),
    /// The index of a call.
    IsCalledBy(u32),
}

/// A call, in terms of places.
pub(super) struct FlowCall {
    pub caller: FunctionId,
    pub site: Site,
    pub args: SmallVec<[Place; 4]>,
    pub arguments: Arguments,
    pub results: Place,
    /// Whether calling nil always fails.
    pub refuses_nil: bool,
}

pub(super) struct Network<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    /// Linked lists: each link with the index of the next.
    links: Vec<(Link, Option<u32>)>,
    queue: Vec<Place>,
    pub calls: Vec<FlowCall>,
    /// By function.
    pub escapes: Vec<bool>,
}

impl<'a> Network<'a> {
    /// The places of the variables and functions of `program`, with what they hold at first.
    pub fn new(program: &'a Program) -> Self {
        let names = program.names();
        let functions = names.functions().len();
        let mut network = Network {
            program,
            nodes: vec![Node::default(); 3 + 2 * functions + names.variable_count()],
            links: Vec::new(),
            queue: Vec::new(),
            calls: Vec::new(),
            escapes: vec![false; functions],
        };
        network.nodes[UNKNOWN.index()].held.has_unknown = true;
        network.nodes[NIL.index()].held.has_nil = true;
        network.nodes[HALTING.index()].held.has_halting = true;
        for function in names.functions() {
            let place = network.function(function);
            network.nodes[place.index()].held.functions.push(function);
        }
        for id in (0..names.variable_count()).map(VariableId::new) {
            let place = network.variable(id);
            if names.variable(id).is_exposed {
                network.leak(place);
            }
            match names.variable(id).initial {
                Initial::Unset | Initial::Parameter => {}
                Initial::Default(crate::Constant::Nil) => network.flow(NIL, place),
                Initial::Function(function) => network.flow(network.function(function), place),
                Initial::Default(_) | Initial::Builtin(_) => network.flow(UNKNOWN, place),
                Initial::External => {
                    network.flow(UNKNOWN, place);
                    network.leak(place);
                }
            }
        }
        network
    }

    /// The place that holds `function` and nothing else.
    pub fn function(&self, function: FunctionId) -> Place {
        Place::new(3 + function.index())
    }

    /// The place of all that `function` gives.
    pub fn results(&self, function: FunctionId) -> Place {
        Place::new(3 + self.escapes.len() + function.index())
    }

    pub fn variable(&self, variable: VariableId) -> Place {
        Place::new(3 + 2 * self.escapes.len() + variable.index())
    }

    pub fn add_place(&mut self) -> Place {
        self.nodes.push(Node::default());
        Place::new(self.nodes.len() - 1)
    }

    /// Makes `to` hold all that `from` ever holds.
    #[inline]
    pub fn flow(&mut self, from: Place, to: Place) {
        // Most values are plainly no functions.
        if from == UNKNOWN {
            let target = &mut self.nodes[to.index()];
            if !std::mem::replace(&mut target.held.has_unknown, true) && target.links.is_some() {
                self.enqueue(to);
            }
            return;
        }
        if from.index() >= 3 + self.escapes.len() {
            self.link(from, Link::FlowsInto(to));
        }
        self.pour(from, to);
    }

    /// Lets every function that `place` ever holds escape.
    #[inline]
    pub fn leak(&mut self, place: Place) {
        if place.index() >= 3
            && !std::mem::replace(&mut self.nodes[place.index()].leaks, true)
            && !self.nodes[place.index()].held.functions.is_empty()
        {
            self.enqueue(place);
        }
    }

    pub fn add_call(&mut self, callee: Place, call: FlowCall) {
        self.link(callee, Link::IsCalledBy(self.calls.len() as u32));
        self.calls.push(call);
        self.enqueue(callee);
    }

    /// Lets the parameters of `function` hold anything.
    pub fn call_unseen(&mut self, function: FunctionId) {
        for &parameter in &self.program.names().function(function).parameters {
            self.flow(UNKNOWN, self.variable(parameter));
        }
    }

    /// Lets functions flow until nothing changes.
    pub fn settle(&mut self) {
        while let Some(place) = self.queue.pop() {
            let node = &mut self.nodes[place.index()];
            node.is_queued = false;
            let mut next = node.links;
            if node.leaks || node.held.is_overfull {
                node.held.functions.clone().into_iter().for_each(|function| self.escape(function));
            }
            while let Some((link, after)) = next.map(|index| self.links[index as usize]) {
                match link {
                    Link::FlowsInto(to) => self.pour(place, to),
                    Link::IsCalledBy(call) => self.resolve(place, call as usize),
                }
                next = after;
            }
        }
    }

    fn escape(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.escapes[function.index()], true) {
            self.call_unseen(function);
            self.leak(self.results(function));
        }
    }

    fn link(&mut self, from: Place, link: Link) {
        let next = self.nodes[from.index()].links.replace(self.links.len() as u32);
        self.links.push((link, next));
    }

    fn enqueue(&mut self, place: Place) {
        if !std::mem::replace(&mut self.nodes[place.index()].is_queued, true) {
            self.queue.push(place);
        }
    }

    fn pour(&mut self, from: Place, to: Place) {
        let Ok([source, target]) = self.nodes.get_disjoint_mut([from.index(), to.index()]) else {
            return;
        };
        let (source, target) = (&source.held, &mut target.held);
        let size = |held: &Held| {
            let flags = [held.has_unknown, held.has_nil, held.has_halting, held.is_overfull];
            (held.functions.len(), flags)
        };
        let (before, mut spilt) = (size(target), Vec::new());
        for &function in &source.functions {
            match target.functions.binary_search(&function) {
                Err(_) if target.functions.len() == MOST_FUNCTIONS => spilt.push(function),
                Err(index) => target.functions.insert(index, function),
                Ok(_) => {}
            }
        }
        target.is_overfull |= source.is_overfull || !spilt.is_empty();
        target.has_unknown |= source.has_unknown || target.is_overfull;
        target.has_nil |= source.has_nil;
        target.has_halting |= source.has_halting;
        let has_changed = size(target) != before;
        let node = &self.nodes[to.index()];
        // A link that is made later pours all that is there by then.
        if has_changed && (node.links.is_some() || !node.held.functions.is_empty()) {
            self.enqueue(to);
        }
        spilt.into_iter().for_each(|function| self.escape(function));
    }

    /// Connects the call with this index to what its callee, `place`, holds now.
    fn resolve(&mut self, place: Place, index: usize) {
        let held = self.nodes[place.index()].held.clone();
        let call = &mut self.calls[index];
        let (args, arguments, results) = (call.args.clone(), call.arguments, call.results);
        call.site.may_call_unknown |= held.has_unknown || (held.has_nil && !call.refuses_nil);
        call.site.may_call_halting |= held.has_halting;
        if call.site.may_call_unknown {
            self.flow(UNKNOWN, results);
        }
        if !self.calls[index].site.is_complete() {
            args.iter().for_each(|&arg| self.leak(arg));
        }
        for callee in held.functions {
            let known = &mut self.calls[index].site.callees;
            let Err(position) = known.binary_search(&callee) else { continue };
            known.insert(position, callee);
            self.flow(self.results(callee), results);

            let parameters = &self.program.names().function(callee).parameters;
            let lines_up = arguments.line_up_with(parameters.len());
            let bound = if lines_up { arguments.fixed.min(parameters.len()) } else { 0 };
            let missing = if arguments.pads && !arguments.is_open { NIL } else { UNKNOWN };
            let sources = args[..bound].iter().copied().chain(std::iter::repeat(missing));
            for (source, &parameter) in sources.zip(parameters) {
                self.flow(source, self.variable(parameter));
            }
            args[bound..].iter().for_each(|&arg| self.leak(arg));
        }
    }
}
