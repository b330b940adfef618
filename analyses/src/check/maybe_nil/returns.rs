//! Where a function returns, and what it gives there.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Effect, Operand, Temp};
use semflow_framework::signature::Operator;
use semflow_framework::{Constant, Source, Span};

use crate::check::suspicions::{Search, Shape, Terms, Values, Walk, temp_of};

/// What is known of one value that a function returns, or that it has been given.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Given {
    /// A nil that the project makes.
    Nil,
    Exactly(Constant),
    CountingAs(bool),
    NotNil,
    Unknown,
}

impl Given {
    pub fn among(terms: &Terms, values: Values) -> Given {
        match values {
            Values::NIL => Given::Exactly(Constant::Nil),
            _ if let Some(truth) = terms.samples.truth(values) => Given::CountingAs(truth),
            _ if Values::NIL.is_within(values) => Given::Unknown,
            _ => Given::NotNil,
        }
    }

    pub fn values(&self, terms: &Terms) -> Values {
        match self {
            Given::Nil => Values::NIL,
            Given::Exactly(constant) => terms.samples.with(constant),
            Given::CountingAs(truth) => terms.samples.counting_as(*truth),
            Given::NotNil => terms.samples.all & !Values::NIL,
            Given::Unknown => terms.samples.all,
        }
    }
}

/// The results of one return. After a tuple come its items.
#[derive(Clone, PartialEq)]
pub(super) struct Results {
    pub first: Vec<Given>,
    /// Each result after those.
    pub rest: Given,
}

impl Results {
    pub fn get(&self, position: usize) -> &Given {
        self.first.get(position).unwrap_or(&self.rest)
    }

    /// Makes its nils no suspects.
    pub fn excuse(&mut self) {
        let nils =
            self.first.iter_mut().chain([&mut self.rest]).filter(|given| **given == Given::Nil);
        nils.for_each(|given| *given = Given::Exactly(Constant::Nil));
    }
}

/// One way in which a function returns.
#[derive(Clone)]
pub(super) struct Outcome<'a> {
    pub results: Results,
    /// What the parameters at these positions have been given.
    pub arguments: Vec<(usize, Given)>,
    pub place: Place<'a>,
}

/// The return at which a nil first leaves a function.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub source: &'a Source,
    pub function: &'a str,
    pub span: Span,
    /// Whether it is the end of the function.
    pub is_end: bool,
    /// How many more functions have returned it since.
    pub relays: usize,
}

/// The effects that give a function its results.
pub(super) struct Returns {
    /// The temporaries that do nothing but carry a value to the function's result.
    carriers: FxHashSet<Temp>,
    /// Whether results that are missing are nil.
    pub pads: bool,
}

impl Returns {
    pub fn of(cfg: &Cfg) -> Self {
        let (mut copied, mut used) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for effect in cfg.all_effects() {
            match effect.action {
                Action::Copy { value, result, .. } => copied.entry(result).or_default().push(value),
                _ => used.extend(effect.operands().iter().filter_map(temp_of)),
            }
        }
        let (mut carriers, mut waiting) = (FxHashSet::default(), vec![cfg.result()]);
        while let Some(operand) = waiting.pop() {
            let temp = temp_of(operand).filter(|temp| !used.contains(temp));
            if let Some((temp, sources)) = temp.and_then(|temp| copied.remove_entry(&temp)) {
                carriers.insert(temp);
                waiting.extend(sources);
            }
        }
        let has = |operator| {
            cfg.program().signature().primitives().iter().any(|primitive| primitive.is(operator))
        };
        if has(Operator::Results) {
            carriers.clear();
        }
        Returns { carriers, pads: has(Operator::Results) && has(Operator::Pads) }
    }

    pub fn has(&self, effect: Effect) -> bool {
        match effect.action {
            Action::Copy { result, .. } => self.carriers.contains(&result),
            _ => effect
                .operation()
                .is_some_and(|operation| operation.primitive.is(Operator::Results)),
        }
    }

    /// What `walk` returns with `operands`. `called` are the results of the call that has given it its
    /// suspect, with the temporary of that call.
    pub fn results(
        &self,
        search: &Search,
        walk: &Walk,
        operands: &[Operand],
        called: Option<(Temp, &Results)>,
    ) -> Results {
        let terms = &search.terms;
        let given = |operand: &Operand| match terms.of_operand(operand) {
            Some(term) if walk.memory.is_suspect(term) => Given::Nil,
            Some(term) => match terms.shape(term) {
                Shape::Constant(Constant::Nil) => Given::Nil,
                Shape::Constant(constant) => Given::Exactly(constant.clone()),
                _ => Given::among(terms, walk.memory.values(terms, term)),
            },
            None => Given::Unknown,
        };
        let made = |operand: &Operand, operator| terms.made_of(operand, operator);
        let onward = |call: &Operand| {
            called.filter(|giving| temp_of(call) == Some(giving.0)).map(|giving| giving.1)
        };
        let mut results =
            Results { first: operands.iter().map(given).collect(), rest: Given::Unknown };
        match operands {
            [.., last] if let Some(spread) = made(last, Operator::Spread) => {
                results.first.pop();
                if let Some(all) = spread.first().and_then(onward) {
                    results.first.extend_from_slice(&all.first);
                    results.rest = all.rest.clone();
                }
            }
            _ if self.pads => results.rest = Given::Nil,
            [only] if let Some(all) = onward(only) => return all.clone(),
            [only] if let Some(items) = made(only, Operator::Sequence) => {
                let fixed = items.iter().take_while(|item| made(item, Operator::Spread).is_none());
                results.first.extend(fixed.map(given));
            }
            _ => {}
        }
        results
    }
}
