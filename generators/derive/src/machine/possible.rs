//! Which values can arrive at each child of each construct.
//!
//! A graph does not follow named values. So after `With(Skip)`, it cannot tell whether a value is
//! left for `otherwise rule With(r)`, and would lead the body's normal end there too. This finds
//! from the rules alone that a statement only ever gives `Skip`.

use rustc_hash::FxHashMap;
use semflow_framework::signature::{ConstructorId, FieldType, Signature, SortId};

use crate::rules::{Head, MatchType, Pattern, Rule};

/// Something that is a value, or evaluates to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    /// What stands at this child, or the items of the list there.
    Child(ConstructorId, usize),
    Construct(ConstructorId),
    /// Any construct of this sort that a program has.
    Program(SortId),
}

#[derive(Clone)]
enum Origin {
    Place(Place),
    /// Constants, and named values without their fields.
    OneOf(Vec<Pattern>),
    Anything,
}

/// By place: its values, or `None` if it can have any.
#[derive(Debug, Default)]
pub(crate) struct PossibleValues(FxHashMap<Place, Option<Vec<Pattern>>>);

impl PossibleValues {
    /// Only `otherwise` rules need the answer, so without one nothing is worked out.
    pub(super) fn new(signature: &Signature, rules: &[Rule]) -> Self {
        let mut possible = PossibleValues::default();
        if rules.iter().any(|rule| rule.is_fallback) {
            let mut flows = Flows { signature, all: Vec::new() };
            flows.add_programs();
            rules.iter().filter(|rule| rule.step().is_none()).for_each(|rule| flows.add_rule(rule));
            while flows.all.iter().fold(false, |grew, (to, from)| possible.add(*to, from) | grew) {}
        }
        possible
    }

    /// The values of a child that is a construct, unless it can have any.
    pub fn at(&self, signature: &Signature, of: ConstructorId, child: usize) -> Option<&[Pattern]> {
        let is_construct = matches!(signature.constructor(of).fields[child].1, FieldType::Sort(_));
        self.0.get(&Place::Child(of, child)).filter(|_| is_construct)?.as_deref()
    }

    /// Says whether `to` has gained anything.
    fn add(&mut self, to: Place, from: &Origin) -> bool {
        let arriving = match from {
            Origin::Place(place) => self.0.get(place).cloned().unwrap_or(Some(Vec::new())),
            Origin::OneOf(values) => Some(values.clone()),
            Origin::Anything => None,
        };
        let known = self.0.entry(to).or_insert(Some(Vec::new()));
        match (known.as_mut(), arriving) {
            (Some(known), Some(mut arriving)) => {
                arriving.retain(|value| !known.contains(value));
                known.extend_from_slice(&arriving);
                !arriving.is_empty()
            }
            _ => known.take().is_some(),
        }
    }
}

/// Each place, with everything that flows into it.
struct Flows<'a> {
    signature: &'a Signature,
    all: Vec<(Place, Origin)>,
}

impl Flows<'_> {
    fn add_programs(&mut self) {
        for (id, constructor) in self.signature.constructors().filter(|entry| entry.1.is_source()) {
            let itself = Origin::Place(Place::Construct(id));
            self.all.extend(constructor.sort().map(|sort| (Place::Program(sort), itself)));
            for (child, (_, of)) in constructor.fields.iter().enumerate() {
                let origin = match *of {
                    FieldType::Sort(sort) | FieldType::List(sort) => {
                        Origin::Place(Place::Program(sort))
                    }
                    _ => Origin::Anything,
                };
                self.all.push((Place::Child(id, child), origin));
            }
        }
    }

    fn add_rule(&mut self, rule: &Rule) {
        let Some(Head::Constructor(id)) = rule.left.head() else { return };
        let mut origins = vec![Origin::Anything; rule.variables.len()];
        self.bind(rule, &rule.left, Place::Construct(id), false, &mut origins);
        for call in rule.leading_calls().filter(|call| !call.gives.is_empty()) {
            if let Pattern::Variable(result) = call.result {
                origins[result] = Origin::OneOf(call.gives.clone());
            }
        }
        self.build(&rule.right, Place::Construct(id), &origins);
    }

    /// Notes the origin of each variable in `pattern`, which is matched at `place`.
    fn bind(
        &self,
        rule: &Rule,
        pattern: &Pattern,
        place: Place,
        is_list: bool,
        origins: &mut [Origin],
    ) {
        match pattern {
            // An evaluated list is a value of its own, and not one of its items.
            &Pattern::Variable(variable)
                if !is_list || rule.variables[variable].accepts.accepts(MatchType::CODE) =>
            {
                origins[variable] = Origin::Place(place)
            }
            Pattern::Node(Head::Cons, cell) => {
                self.bind(rule, &cell[0], place, false, origins);
                self.bind(rule, &cell[1], place, true, origins);
            }
            &Pattern::Node(head @ Head::Constructor(id), ref args)
                if head.class(self.signature) == MatchType::CODE =>
            {
                for (child, arg) in args.iter().enumerate() {
                    let of = self.signature.constructor(id).fields[child].1;
                    let is_list = matches!(of, FieldType::List(_) | FieldType::Names);
                    self.bind(rule, arg, Place::Child(id, child), is_list, origins);
                }
            }
            _ => {}
        }
    }

    /// Adds the flows of building `pattern` at `place`.
    fn build(&mut self, pattern: &Pattern, place: Place, origins: &[Origin]) {
        let origin = match *pattern {
            Pattern::Variable(variable) => origins[variable].clone(),
            Pattern::Constant(_) => Origin::OneOf(vec![pattern.clone()]),
            Pattern::Node(head, _) if head.class(self.signature) == MatchType::VALUE => {
                Origin::OneOf(vec![Pattern::Node(head, Vec::new())])
            }
            Pattern::Node(head, _) if head.class(self.signature) == MatchType::ABRUPT => return,
            Pattern::Node(Head::Constructor(id), ref args) => {
                for (child, arg) in args.iter().enumerate() {
                    self.build(arg, Place::Child(id, child), origins);
                }
                Origin::Place(Place::Construct(id))
            }
            Pattern::Node(_, ref cell) => {
                return cell.iter().for_each(|part| self.build(part, place, origins));
            }
        };
        self.all.push((place, origin));
    }
}
