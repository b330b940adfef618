//! The forward analysis that follows values through variables and temporaries. A pass gives it a
//! [`ValueDomain`], and need not think about either.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::{Analysis, Solution, solve};
use crate::cfg::{Action, Cfg, Edge, Effect, Operand, Temp};
use crate::lattice::{Lattice, SharedMap, Variables};
use crate::names::{Initial, Usage, VariableId};
use crate::signature::Primitive;
use crate::tree::SyntaxId;
use crate::{Constant, Diagnostic, Program};

/// How a pass abstracts values.
pub trait ValueDomain: Sized {
    /// What is known of one value.
    type Value: Lattice;

    /// What errors call the analysis.
    const NAME: &'static str;

    /// A value that the function cannot see the making of: a parameter, a call's result, a field.
    fn unknown() -> Self::Value;

    /// A constant.
    fn constant(constant: &Constant) -> Self::Value;

    /// The result of a pure primitive.
    fn compute(program: &Program, primitive: &Primitive, args: &[Self::Value]) -> Self::Value;

    /// A value from outside the program.
    fn input() -> Self::Value {
        Self::unknown()
    }

    /// The result of a call or of a heap operation, given its operands.
    fn opaque(_args: &[Self::Value]) -> Self::Value {
        Self::unknown()
    }

    /// Whether `value` can be `constant`. A branch that needs it to be is otherwise not taken.
    fn may_be(_value: &Self::Value, _constant: &Constant) -> bool {
        true
    }

    /// Narrows `store` by what the branch `edge` says, which [`Cfg::condition`] spells out.
    /// Returns `false` if the branch cannot be taken.
    fn assume(_store: &mut Store<Self>, _cfg: &Cfg, _edge: Edge) -> bool {
        true
    }
}

/// The values of the variables and temporaries at one point.
pub struct Store<'a, D: ValueDomain> {
    variables: Variables<'a, D::Value>,
    lasting: SharedMap<Temp, D::Value>,
    /// The temporaries that die with the current block, sorted. Unknown ones are left out.
    fleeting: Vec<(Temp, D::Value)>,
}

impl<'a, D: ValueDomain> Store<'a, D> {
    fn unknown(cfg: &Cfg<'a>) -> Self {
        let variables = Variables::exposed_to_writes(cfg, D::unknown());
        Store { variables, lasting: SharedMap::filled(D::unknown()), fleeting: Vec::new() }
    }

    /// The value of `variable`.
    pub fn variable(&self, variable: VariableId) -> &D::Value {
        self.variables.get(variable)
    }

    /// Gives `variable` the value `value`.
    pub fn set_variable(&mut self, variable: VariableId, value: D::Value) {
        self.variables.set(variable, value);
    }

    /// The values of all variables.
    pub fn variables(&self) -> &Variables<'a, D::Value> {
        &self.variables
    }

    /// The value of an operand of the effect or the guard at this point.
    #[inline]
    pub fn operand(&self, operand: &Operand) -> D::Value {
        match operand {
            Operand::Temp(temp) => match self.find_fleeting(*temp) {
                Ok(index) => self.fleeting[index].1.clone(),
                Err(_) => self.lasting.get(*temp).clone(),
            },
            Operand::Constant(constant) => D::constant(constant),
            Operand::Syntax(_) | Operand::Unknown => D::unknown(),
        }
    }

    #[inline]
    fn find_fleeting(&self, temp: Temp) -> Result<usize, usize> {
        match self.fleeting.last() {
            Some(last) if last.0 == temp => Ok(self.fleeting.len() - 1),
            Some(last) if last.0 > temp => {
                self.fleeting.binary_search_by_key(&temp, |entry| entry.0)
            }
            _ => Err(self.fleeting.len()),
        }
    }

    #[inline]
    fn set_fleeting(&mut self, temp: Temp, value: D::Value) {
        match self.find_fleeting(temp) {
            Ok(index) => self.fleeting[index].1 = value,
            Err(index) if value != *self.lasting.usual() => {
                self.fleeting.insert(index, (temp, value))
            }
            Err(_) => {}
        }
    }
}

impl<D: ValueDomain> Clone for Store<'_, D> {
    fn clone(&self) -> Self {
        Store {
            variables: self.variables.clone(),
            lasting: self.lasting.clone(),
            fleeting: self.fleeting.clone(),
        }
    }
}

impl<D: ValueDomain> PartialEq for Store<'_, D> {
    fn eq(&self, other: &Self) -> bool {
        self.variables == other.variables
            && self.lasting == other.lasting
            && self.fleeting == other.fleeting
    }
}

/// Stores meet only where blocks start, so no fleeting temporary takes part.
impl<D: ValueDomain> Lattice for Store<'_, D> {
    fn join(&mut self, other: &Self) -> bool {
        self.variables.join(&other.variables) | self.lasting.join(&other.lasting)
    }

    fn widen(&mut self, other: &Self) -> bool {
        self.variables.widen(&other.variables) | self.lasting.widen(&other.lasting)
    }
}

/// Follows values of the domain `D` through one function.
pub struct ValueAnalysis<'a, D> {
    cfg: &'a Cfg<'a>,
    domain: PhantomData<D>,
}

impl<'a, D: ValueDomain> ValueAnalysis<'a, D> {
    /// Solves the analysis on `cfg`.
    pub fn solve(cfg: &'a Cfg<'a>) -> Result<Solution<'a, Self>, Diagnostic> {
        solve(cfg, Self::new(cfg))
    }

    /// The analysis on `cfg`, to be a part of a larger one.
    pub fn new(cfg: &'a Cfg<'a>) -> Self {
        ValueAnalysis { cfg, domain: PhantomData }
    }

    /// Gives `result`, which the latest effect set, the value `value`.
    #[inline]
    pub fn set_result(&self, store: &mut Store<'a, D>, result: Temp, value: D::Value) {
        if self.cfg.blocks().is_lasting(result) {
            store.lasting.set(result, value);
        } else {
            store.set_fleeting(result, value);
        }
    }
}

impl<'a, D: ValueDomain> Analysis for ValueAnalysis<'a, D> {
    type State = Store<'a, D>;

    const NAME: &'static str = D::NAME;

    fn boundary(&self) -> Store<'a, D> {
        let mut store = Store::unknown(self.cfg);
        for &variable in &self.cfg.function().variables {
            if let Initial::Default(constant) =
                &self.cfg.program().names().variable(variable).initial
            {
                store.set_variable(variable, D::constant(constant));
            }
        }
        store
    }

    #[inline]
    fn effect(&self, store: &mut Store<'a, D>, effect: Effect) {
        let values = |args: &[Operand]| {
            args.iter().map(|arg| store.operand(arg)).collect::<SmallVec<[D::Value; 2]>>()
        };
        let (result, value) = match effect.action {
            Action::Write { variable, value, .. } => {
                return store.set_variable(variable, store.operand(value));
            }
            Action::Read { variable, result, .. } => (result, store.variable(variable).clone()),
            Action::Copy { value, result } => (result, store.operand(value)),
            Action::Compute(pure) => {
                (pure.result, D::compute(self.cfg.program(), pure.primitive, &values(pure.args)))
            }
            Action::Input(input) => (input.result, D::input()),
            Action::Output(output) => (output.result, D::unknown()),
            Action::Heap(heap) => (heap.result, D::opaque(&values(heap.args))),
            Action::Call { args, result } => {
                let value = D::opaque(&values(args));
                store.variables.set_exposed(D::unknown());
                (result, value)
            }
        };
        self.set_result(store, result, value);
    }

    fn edge(&self, store: &mut Store<'a, D>, edge: Edge) -> bool {
        if edge.guard.is_some_and(|guard| !D::may_be(&store.operand(&guard.value), &guard.expected))
        {
            return false;
        }
        store.fleeting = Vec::new();
        edge.guard.is_none() || D::assume(store, self.cfg, edge)
    }

    fn top(&self) -> Option<Store<'a, D>> {
        D::unknown().is_top().then(|| Store::unknown(self.cfg))
    }
}

impl<'a, D: ValueDomain> Solution<'a, ValueAnalysis<'a, D>> {
    /// Each read that the programmer wrote in this function, with its value over all paths, or
    /// `None` if it is never reached.
    pub fn reads(&self) -> Vec<(SyntaxId, Option<D::Value>)> {
        let names = self.cfg.program().names();
        let mut reads: Vec<_> =
            self.cfg.function().reads.iter().map(|&name| (name, None::<D::Value>)).collect();
        let mut next = 0;
        self.for_each_effect(|effect, store| {
            if let Action::Read { name, variable, .. } = effect.action
                && names.usage(name).is_some_and(Usage::is_read)
            {
                // Reads mostly come in the order of the source.
                let guess = reads.get(next).is_some_and(|read| read.0 == name).then_some(next);
                if let Some(index) =
                    guess.or_else(|| reads.binary_search_by_key(&name, |read| read.0).ok())
                {
                    reads[index].1.join(&Some(store.variable(variable).clone()));
                    next = index + 1;
                }
            }
        });
        reads
    }
}
