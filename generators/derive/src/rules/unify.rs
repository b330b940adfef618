//! Unification of the patterns of two rules, with match types.

use semflow_framework::signature::Signature;

use crate::rules::{MatchType, Pattern, Variable};

/// Unifies patterns of a first rule with those of a second, whose variables are numbered on after
/// the first's. Patterns that bind are linear, so no occurs check is needed.
pub(crate) struct Unifier<'a> {
    signature: &'a Signature,
    pub variables: Vec<Variable>,
    bindings: Vec<Option<Pattern>>,
    offset: usize,
}

impl<'a> Unifier<'a> {
    pub fn new(signature: &'a Signature, first: &[Variable], second: &[Variable]) -> Self {
        let variables = [first, second].concat();
        Unifier { signature, bindings: vec![None; variables.len()], variables, offset: first.len() }
    }

    /// Renumbers a pattern of the second rule.
    pub fn second(&self, pattern: &Pattern) -> Pattern {
        pattern.substitute(&|variable| Pattern::Variable(variable + self.offset))
    }

    /// Where two variables meet, the one from `kept` survives.
    pub fn unify(&mut self, kept: &Pattern, other: &Pattern) -> bool {
        match (self.resolve(kept), self.resolve(other)) {
            (kept, other) if kept == other => true,
            (term, Pattern::Variable(variable)) | (Pattern::Variable(variable), term) => {
                self.bind(variable, term)
            }
            (Pattern::Node(head, args), Pattern::Node(other_head, other_args)) => {
                head == other_head
                    && args.iter().zip(&other_args).all(|(kept, other)| self.unify(kept, other))
            }
            _ => false,
        }
    }

    /// `pattern` with all that has been learnt filled in.
    pub fn resolve(&self, pattern: &Pattern) -> Pattern {
        pattern.substitute(&|variable| match &self.bindings[variable] {
            Some(bound) => self.resolve(bound),
            None => Pattern::Variable(variable),
        })
    }

    fn bind(&mut self, variable: usize, term: Pattern) -> bool {
        let class = match &term {
            Pattern::Variable(other) => self.variables[*other].accepts,
            Pattern::Constant(_) => MatchType::VALUE,
            Pattern::Node(head, _) => head.class(self.signature),
        };
        let Some(both) = self.variables[variable].accepts.meet(class) else {
            return false;
        };
        if let Pattern::Variable(other) = term {
            self.variables[other].accepts = both;
        }
        self.bindings[variable] = Some(term);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::Head;

    fn variables(names: &[&str]) -> Vec<Variable> {
        let variable =
            |name: &&str| Variable { name: (*name).to_owned(), accepts: MatchType::of_name(name) };
        names.iter().map(variable).collect()
    }

    fn cons(first: Pattern, rest: Pattern) -> Pattern {
        Pattern::Node(Head::Cons, vec![first, rest])
    }

    #[test]
    fn each_side_fills_in_the_other() {
        let (signature, one) = (Signature::default(), Pattern::Constant(1.into()));
        let nil = Pattern::Node(Head::Nil, Vec::new());
        let mut unifier = Unifier::new(&signature, &variables(&["x"]), &variables(&["y"]));
        let first = cons(Pattern::Variable(0), nil.clone());
        let second = unifier.second(&cons(one.clone(), Pattern::Variable(0)));
        assert!(unifier.unify(&first, &second));
        assert_eq!(unifier.resolve(&first), cons(one, nil));
        assert_eq!(unifier.resolve(&second), unifier.resolve(&first));
    }

    #[test]
    fn variables_meet_only_in_what_both_match() {
        let signature = Signature::default();
        let meet = |first, second| {
            let mut unifier = Unifier::new(&signature, &variables(&[first]), &variables(&[second]));
            let meets = unifier.unify(&Pattern::Variable(0), &Pattern::Variable(1));
            meets.then(|| unifier.variables[0].accepts)
        };
        assert_eq!(meet("r", "v"), Some(MatchType::VALUE));
        assert_eq!(meet("x", "e"), Some(MatchType::CODE));
        assert_eq!(meet("e", "r"), None);

        let mut unifier = Unifier::new(&signature, &variables(&["e"]), &[]);
        assert!(!unifier.unify(&Pattern::Variable(0), &Pattern::Constant(1.into())));
    }
}
