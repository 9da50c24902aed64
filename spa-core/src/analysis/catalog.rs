//! The catalog holds the ground facts and steps that one search has met, and no others.
//!
//! It fills on demand, so its size follows the plan and the repair, not the world.

use std::ops::Not;

use super::Interner;
use crate::model::{ActionId, Args, Atom, Call, Instance, ObjectId, PredicateId, ids};

ids! {
    /// A ground step in a [`Catalog`].
    pub(crate) OpId;
    /// A fact in a [`Catalog`], or its negation. The two have neighbouring numbers.
    pub(crate) Lit;
}

impl Lit {
    #[inline]
    fn of(fact: u32, positive: bool) -> Self {
        Self(fact << 1 | u32::from(positive))
    }

    #[inline]
    pub fn fact(self) -> usize {
        self.index() >> 1
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Where a step's needs and effects lie in `Catalog::lits`.
#[derive(Clone, Copy, Debug)]
struct Op {
    needs: u32,
    effects: u32,
    end: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Catalog {
    facts: Interner,
    initial: Vec<bool>,
    calls: Interner,
    ops: Vec<Op>,
    lits: Vec<Lit>,
}

impl Catalog {
    /// Makes the catalog ready for another problem.
    pub fn clear(&mut self) {
        self.facts.clear();
        self.initial.clear();
        self.calls.clear();
        self.ops.clear();
        self.lits.clear();
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    pub fn op_count(&self) -> usize {
        self.ops.len()
    }

    pub fn bytes(&self) -> usize {
        let own = self.initial.len() + size_of_val(&*self.ops) + size_of_val(&*self.lits);
        self.facts.bytes() + self.calls.bytes() + own
    }

    /// The truth of each fact in the initial state.
    pub fn initial(&self) -> &[bool] {
        &self.initial
    }

    pub fn lit(&mut self, problem: &Instance, atom: &Atom, positive: bool) -> Lit {
        let (fact, is_new) = self.facts.intern(atom.predicate.0, &atom.args);
        if is_new {
            self.initial.push(problem.holds(atom));
        }
        Lit::of(fact, positive)
    }

    #[inline]
    pub fn atom(&self, lit: Lit) -> (PredicateId, &[ObjectId]) {
        let (predicate, args) = self.facts.get(lit.fact() as u32);
        (PredicateId(predicate), args)
    }

    #[inline]
    pub fn holds_initially(&self, lit: Lit) -> bool {
        self.initial[lit.fact()] == lit.is_positive()
    }

    /// Enters a step, unless it can run in no state.
    pub fn possible_op(
        &mut self,
        problem: &Instance,
        Call { action, args }: &Call,
    ) -> Option<OpId> {
        let schema = problem.schema();
        let statics = schema.action(*action).preconditions.iter();
        let possible =
            statics.filter(|needed| schema.is_static(needed.pattern.predicate)).all(|needed| {
                let lit = self.lit(problem, &needed.pattern.bind(args), needed.positive);
                self.holds_initially(lit)
            });
        (possible && problem.admits(*action, args)).then(|| self.op(problem, *action, args))
    }

    /// Enters a step. Its static preconditions are the caller's to check.
    pub fn op(&mut self, problem: &Instance, id: ActionId, args: &[ObjectId]) -> OpId {
        let (op, is_new) = self.calls.intern(id.0, args);
        if is_new {
            let (schema, needs) = (problem.schema(), self.lits.len());
            let action = schema.action(id);
            for needed in &action.preconditions {
                if !schema.is_static(needed.pattern.predicate) {
                    let lit = self.lit(problem, &needed.pattern.bind(args), needed.positive);
                    if !self.lits[needs..].contains(&lit) {
                        self.lits.push(lit);
                    }
                }
            }
            let effects = self.lits.len();
            // Adds go first: a step that deletes and adds one fact leaves it true.
            for (patterns, positive) in [(&action.adds, true), (&action.deletes, false)] {
                for pattern in patterns {
                    let lit = self.lit(problem, &pattern.bind(args), positive);
                    if self.lits[effects..].iter().all(|other| other.fact() != lit.fact()) {
                        self.lits.push(lit);
                    }
                }
            }
            // To assert what the step itself needs changes nothing.
            let mut at = effects;
            while at < self.lits.len() {
                if self.lits[needs..effects].contains(&self.lits[at]) {
                    self.lits.remove(at);
                } else {
                    at += 1;
                }
            }
            let [needs, effects, end] = [needs, effects, self.lits.len()].map(|at| at as u32);
            self.ops.push(Op { needs, effects, end });
        }
        OpId(op)
    }

    pub fn step(&self, op: OpId) -> (ActionId, &[ObjectId]) {
        let (action, args) = self.calls.get(op.0);
        (ActionId(action), args)
    }

    pub fn cost(&self, problem: &Instance, op: OpId) -> f64 {
        let (action, args) = self.step(op);
        problem.cost(action, args)
    }

    pub fn call(&self, op: OpId) -> Call {
        let (action, args) = self.step(op);
        Call { action, args: Args::from_slice(args) }
    }

    /// A step's preconditions on facts that actions change, each once.
    #[inline]
    pub fn needs(&self, op: OpId) -> &[Lit] {
        let op = self.ops[op.index()];
        &self.lits[op.needs as usize..op.effects as usize]
    }

    /// What a step can change, as it is afterwards, with each fact once.
    #[inline]
    pub fn effects(&self, op: OpId) -> &[Lit] {
        let op = self.ops[op.index()];
        &self.lits[op.effects as usize..op.end as usize]
    }
}
