//! Finds the [`Captures`] of a file.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Diagnostic;
use crate::cfg::{Action, Cfg, Effect, Operand};
use crate::fixpoint::{Analysis, Direction, Point, watch};
use crate::lattice::{Lattice, SharedMap};
use crate::links::{Access, Capture, Captures, Linked, Outer, Shared, Writes};
use crate::names::{FunctionId, Initial, Names, Usage, VariableId};
use crate::signature::Operator;
use crate::tree::SyntaxId;

impl Lattice for Writes {
    fn join(&mut self, other: &Self) -> bool {
        let joined = self.0 | other.0;
        std::mem::replace(&mut self.0, joined) != joined
    }

    fn is_bottom(&self) -> bool {
        self.0 == 0
    }
}

impl Captures {
    /// `outer` has the [`outer_uses`] of each graph.
    pub(super) fn of(
        graphs: &[Cfg],
        functions: &[Linked],
        outer: Vec<Outer>,
    ) -> Result<Self, Diagnostic> {
        let names = graphs[0].program().names();
        let mut captures = Captures {
            outer,
            children: vec![Vec::new(); graphs.len()],
            variables: vec![Shared::default(); names.variable_count()],
            ..Captures::default()
        };
        for function in names.functions() {
            if let Some(parent) = names.function(function).parent {
                captures.children[parent.index()].push(function);
            }
        }
        captures.find(names);
        for cfg in graphs {
            let children = &captures.children[cfg.function_id().index()];
            if children.iter().any(|child| !captures.outer[child.index()].made.is_empty()) {
                captures.find_later_writes(cfg, functions)?;
            }
        }
        Ok(captures)
    }

    /// Walks the functions from the outside in, so that the ancestors of each are at hand.
    fn find(&mut self, names: &Names) {
        let mut indices = FxHashMap::default();
        let mut depths = vec![0; self.outer.len()];
        let (mut ancestors, mut waiting) = (Vec::new(), vec![(FunctionId::MAIN, 0)]);
        while let Some((function, depth)) = waiting.pop() {
            depths[function.index()] = depth;
            ancestors.truncate(depth);
            ancestors.push(function);
            waiting.extend(self.children[function.index()].iter().map(|&child| (child, depth + 1)));
            let mut touched = self.outer[function.index()].touched.concat();
            touched.sort_unstable();
            touched.dedup();
            for variable in touched {
                let owner = names.variable(variable).owner;
                let Some(&[found, child]) =
                    ancestors.get(depths[owner.index()]..).and_then(<[_]>::first_chunk)
                else {
                    continue;
                };
                if found == owner {
                    let index = *indices.entry((child, variable)).or_insert_with(|| {
                        self.outer[child.index()].made.push(self.all.len() as u32);
                        self.variables[variable.index()].is_captured = true;
                        self.all.push(Capture { variable, later: Writes::default() });
                        self.all.len() as u32 - 1
                    });
                    self.outer[function.index()].seen.push(index);
                }
            }
        }
    }

    fn find_later_writes(&mut self, cfg: &Cfg, functions: &[Linked]) -> Result<(), Diagnostic> {
        let (names, owner) = (cfg.program().names(), cfg.function_id());
        for effect in cfg.all_effects() {
            if let Action::Write { name, variable, .. } = effect.action
                && names.variable(variable).owner == owner
                && let Shared { is_captured: true, writes, .. } =
                    &mut self.variables[variable.index()]
            {
                let next = writes.0.count_ones().min(31) as u8;
                writes.0 |= 1 << *self.numbers.entry(name).or_insert(next);
            }
        }
        let mut is_made = FxHashSet::default();
        watch(cfg, &Later(&self.numbers), |point, later| match point {
            Point::Effect(Effect { action: Action::Write { name, variable, .. }, .. }) => {
                let repeats = |&number: &u8| later.get(variable).0 >> number & 1 == 1;
                self.variables[variable.index()].is_declared_late |=
                    is_declaration(names, name) && self.numbers.get(&name).is_some_and(repeats);
            }
            Point::Effect(effect) => {
                let made = effect.operation().and_then(|own| cfg.function_made_by(own));
                made.iter().for_each(|&made| _ = is_made.insert(made));
                for &index in made.iter().flat_map(|made| &self.outer[made.index()].made) {
                    let capture = &mut self.all[index as usize];
                    capture.later.join(later.get(capture.variable));
                }
            }
            _ => {}
        })?;
        for child in &self.children[owner.index()] {
            for &index in &self.outer[child.index()].made {
                let capture = &mut self.all[index as usize];
                let shared = &mut self.variables[capture.variable.index()];
                if functions[child.index()].is_hoisted || !is_made.contains(child) {
                    capture.later = shared.writes;
                    let first = names.variable(capture.variable).introduced_by;
                    shared.is_declared_late |=
                        first.is_some_and(|name| is_declaration(names, name));
                }
                shared.is_written_later |= !capture.later.is_bottom();
            }
        }
        Ok(())
    }
}

fn is_declaration(names: &Names, name: SyntaxId) -> bool {
    !matches!(names.usage(name), Some(Usage::Assign | Usage::Update))
}

/// The variables of other functions that `cfg` touches, but for those that anything may touch.
pub(super) fn outer_uses(cfg: &Cfg) -> Outer {
    let (names, mut outer) = (cfg.program().names(), Outer::default());
    let mut note = |variable, access: Access| {
        let own = names.variable(variable);
        if own.owner != cfg.function_id() && own.initial != Initial::External {
            outer.touched[access as usize].push(variable);
        }
    };
    let mut is_delayed = false;
    for effect in cfg.all_effects() {
        match effect.action {
            Action::Read { variable, .. } => {
                note(variable, Access::Read);
                outer.read_late.extend(std::mem::take(&mut is_delayed).then_some(variable));
            }
            Action::Heap(heap) => is_delayed |= heap.primitive.is(Operator::DelaysRead),
            Action::Write { variable, .. } => note(variable, Access::Write),
            Action::Call { args: [Operand::Syntax(name), ..], .. } => {
                names.resolve(*name).into_iter().for_each(|callee| note(callee, Access::Read))
            }
            _ => {}
        }
    }
    for touched in &mut outer.touched {
        touched.sort_unstable();
        touched.dedup();
    }
    outer
}

/// The writes of captured variables that are yet to come.
struct Later<'a>(&'a FxHashMap<SyntaxId, u8>);

impl Analysis for Later<'_> {
    type State = SharedMap<VariableId, Writes>;
    const NAME: &'static str = "calls";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        SharedMap::default()
    }

    fn effect(&self, later: &mut Self::State, effect: Effect) {
        if let Action::Write { name, variable, .. } = effect.action
            && let Some(number) = self.0.get(&name)
        {
            later.set(variable, Writes(later.get(variable).0 | 1 << number));
        }
    }

    fn top(&self) -> Option<Self::State> {
        Some(SharedMap::filled(Writes(u32::MAX)))
    }
}

#[cfg(test)]
impl Captures {
    /// Function `n` writes the outer variables `writes[n]`.
    pub(super) fn writing(writes: &[std::ops::Range<usize>]) -> Self {
        let outer = |range: &std::ops::Range<usize>| Outer {
            touched: [Vec::new(), range.clone().map(VariableId::new).collect()],
            ..Outer::default()
        };
        Captures { outer: writes.iter().map(outer).collect(), ..Captures::default() }
    }
}
