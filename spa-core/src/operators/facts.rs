//! The ground facts that a search has met, numbered, with their truth in the initial state.

use std::ops::Not;

use super::interner::{Interner, Objects};
use crate::model::{Args, Atom, Condition, Instance, ObjectId, Pattern, PredicateId, ids};

ids! {
    /// A literal: a fact in [`Facts`], or its negation. The two have neighbouring numbers.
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

#[derive(Debug, Default)]
pub(crate) struct Facts {
    atoms: Interner,
    initial: Vec<bool>,
}

impl Facts {
    pub fn clear(&mut self) {
        self.atoms.clear();
        self.initial.clear();
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.initial.len()
    }

    pub fn bytes(&self) -> usize {
        self.atoms.bytes() + self.initial.len()
    }

    #[inline]
    pub fn growth_since(&self, len: usize) -> usize {
        self.atoms.growth_since(len)
    }

    pub fn enter(&mut self, problem: &Instance, Condition { atom, positive }: &Condition) -> Lit {
        Lit::of(self.intern(problem, atom.predicate, atom.args.iter().copied()), *positive)
    }

    /// The literal that a pattern stands for in a step with these arguments.
    #[inline]
    pub fn bind(
        &mut self,
        problem: &Instance,
        pattern: &Pattern,
        args: &[ObjectId],
        positive: bool,
    ) -> Lit {
        Lit::of(self.intern(problem, pattern.predicate, pattern.objects(args)), positive)
    }

    #[inline]
    fn intern(&mut self, problem: &Instance, predicate: PredicateId, args: impl Objects) -> usize {
        let (fact, is_new) = self.atoms.intern(predicate.0, args);
        if is_new {
            self.initial.push(problem.has_fact(predicate, self.atoms.get(fact).1));
        }
        fact as usize
    }

    /// Enters a fact that was read from the initial state, and gives its number.
    #[inline]
    pub fn enter_initial(&mut self, predicate: PredicateId, args: &[ObjectId]) -> usize {
        let (fact, is_new) = self.atoms.intern(predicate.0, args.iter().copied());
        self.initial.extend(is_new.then_some(true));
        fact as usize
    }

    #[inline]
    pub fn find(&self, predicate: PredicateId, args: impl Objects) -> Option<usize> {
        self.atoms.find(predicate.0, args).map(|fact| fact as usize)
    }

    #[inline]
    pub fn atom(&self, lit: Lit) -> (PredicateId, &[ObjectId]) {
        let (predicate, args) = self.atoms.get(lit.fact() as u32);
        (PredicateId(predicate), args)
    }

    pub fn condition(&self, lit: Lit) -> Condition {
        let (predicate, args) = self.atom(lit);
        let atom = Atom { predicate, args: Args::from_slice(args) };
        Condition { atom, positive: lit.is_positive() }
    }

    #[inline]
    pub fn holds_initially(&self, lit: Lit) -> bool {
        lit.holds_in(&self.initial)
    }
}
