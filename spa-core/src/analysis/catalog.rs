//! The catalog holds the ground facts and steps that one search has met, and no others.
//!
//! It fills on demand, so its size follows the plan and the repair, not the world.

use std::ops::Not;

use smallvec::SmallVec;

use super::Interner;
use super::interner::Objects;
use crate::model::{ActionId, Args, Atom, Call, Instance, ObjectId, Pattern, PredicateId, ids};

ids! {
    /// A ground step in a [`Catalog`].
    pub(crate) OpId;
    /// A fact in a [`Catalog`], or its negation. The two have neighbouring numbers.
    pub(crate) Lit;
}

impl Lit {
    #[inline]
    pub fn of(fact: usize, positive: bool) -> Self {
        Self::new(fact << 1 | usize::from(positive))
    }

    #[inline]
    pub fn fact(self) -> usize {
        self.index() >> 1
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether this is so in a state, which is by fact.
    #[inline]
    pub fn holds_in(self, state: &[bool]) -> bool {
        state[self.fact()] == self.is_positive()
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
        Lit::of(self.fact(problem, atom.predicate, atom.args.iter().copied()), positive)
    }

    /// The literal that a pattern stands for in a step with these arguments.
    #[inline]
    pub fn bound(
        &mut self,
        problem: &Instance,
        pattern: &Pattern,
        args: &[ObjectId],
        positive: bool,
    ) -> Lit {
        Lit::of(self.fact(problem, pattern.predicate, pattern.objects(args)), positive)
    }

    #[inline]
    fn fact(&mut self, problem: &Instance, predicate: PredicateId, args: impl Objects) -> usize {
        let (fact, is_new) = self.facts.intern(predicate.0, args);
        if is_new {
            self.initial.push(problem.has_fact(predicate, self.facts.get(fact).1));
        }
        fact as usize
    }

    #[inline]
    pub fn atom(&self, lit: Lit) -> (PredicateId, &[ObjectId]) {
        let (predicate, args) = self.facts.get(lit.fact() as u32);
        (PredicateId(predicate), args)
    }

    #[inline]
    pub fn holds_initially(&self, lit: Lit) -> bool {
        lit.holds_in(&self.initial)
    }

    /// Enters a step, unless it can run in no state.
    pub fn possible_op(
        &mut self,
        problem: &Instance,
        Call { action, args }: &Call,
    ) -> Option<OpId> {
        let (schema, mut needs) = (problem.schema(), SmallVec::<[Lit; 12]>::new());
        for needed in &schema.action(*action).preconditions {
            let lit = self.bound(problem, &needed.pattern, args, needed.positive);
            if !self.holds_initially(lit) && schema.is_static(needed.pattern.predicate) {
                return None;
            }
            needs.push(lit);
        }
        problem.admits(*action, args).then(|| self.op(problem, *action, args, &needs))
    }

    /// Enters a step, given all its preconditions. The static ones are the caller's to check.
    pub fn op(
        &mut self,
        problem: &Instance,
        id: ActionId,
        args: &[ObjectId],
        preconditions: &[Lit],
    ) -> OpId {
        let (op, is_new) = self.calls.intern(id.0, args.iter().copied());
        if !is_new {
            return OpId(op);
        }
        let (schema, needs) = (problem.schema(), self.lits.len());
        let action = schema.action(id);
        for (needed, &lit) in action.preconditions.iter().zip(preconditions) {
            if !schema.is_static(needed.pattern.predicate) && !self.lits[needs..].contains(&lit) {
                self.lits.push(lit);
            }
        }
        let effects = self.lits.len();
        // Adds go first: a step that deletes and adds one fact leaves it true.
        for add in &action.adds {
            let lit = self.bound(problem, add, args, true);
            self.push_effect(effects, lit);
        }
        for (delete, needed) in action.deletes.iter().zip(schema.needed_deletes(id)) {
            let lit = match *needed {
                Some(at) => Lit::of(preconditions[at].fact(), false),
                None => self.bound(problem, delete, args, false),
            };
            self.push_effect(effects, lit);
        }
        // To assert what the step itself needs changes nothing.
        let mut at = effects;
        while let Some(&lit) = self.lits.get(at) {
            if self.lits[needs..effects].contains(&lit) {
                self.lits.remove(at);
            } else {
                at += 1;
            }
        }
        let [needs, effects, end] = [needs, effects, self.lits.len()].map(|at| at as u32);
        self.ops.push(Op { needs, effects, end });
        OpId(op)
    }

    /// Adds to the effects that start at `first`, unless one of them is on the same fact.
    #[inline]
    fn push_effect(&mut self, first: usize, lit: Lit) {
        if self.lits[first..].iter().all(|other| other.fact() != lit.fact()) {
            self.lits.push(lit);
        }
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

    /// Applies a step's effects to a state, which is by fact.
    #[inline]
    pub fn run(&self, op: OpId, state: &mut [bool]) {
        self.effects(op).iter().for_each(|lit| state[lit.fact()] = lit.is_positive());
    }

    /// A step's [`needs`](Self::needs) and [`effects`](Self::effects).
    #[inline]
    pub fn parts(&self, op: OpId) -> (&[Lit], &[Lit]) {
        let op = self.ops[op.index()];
        self.lits[op.needs as usize..op.end as usize].split_at((op.effects - op.needs) as usize)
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
