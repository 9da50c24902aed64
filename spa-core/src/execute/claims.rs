//! A claim is one way in which a step uses a fact. Steps whose claims clash never run at once.
//!
//! A delete counts even if the step adds the fact again, so such a step holds the fact as a lock.
//! Steps that do not clash leave the same state in whatever order they finish.

use std::collections::BTreeSet;

use crate::model::{Atom, Condition, Instance};
use crate::operators::{OpId, Operator, Operators};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Needs(bool),
    Deletes,
    Adds,
}

impl Use {
    fn conflicting(self) -> &'static [Self] {
        match self {
            Self::Needs(true) => &[Self::Deletes],
            Self::Needs(false) => &[Self::Adds],
            Self::Deletes => &[Self::Needs(true), Self::Adds],
            Self::Adds => &[Self::Needs(false), Self::Deletes],
        }
    }
}

/// The claims of one step: its needs, and then its effects.
#[derive(Clone, Debug)]
pub(super) struct Footprint(pub Vec<(Atom, Use)>);

impl Footprint {
    /// The operator must have full detail.
    pub fn new(operators: &Operators, op: OpId) -> Self {
        let Operator { needs, effects, overridden } = operators.get(op);
        let needs = needs.iter().map(|&lit| (lit, Use::Needs(lit.is_positive())));
        let writes = effects.iter().chain(overridden);
        let writes =
            writes.map(|&lit| (lit, if lit.is_positive() { Use::Adds } else { Use::Deletes }));
        let claims =
            needs.chain(writes).map(|(lit, how)| (operators.facts.condition(lit).atom, how));
        Self(claims.collect())
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().map(|(atom, _)| atom)
    }

    pub fn needs(&self) -> impl Iterator<Item = (&Atom, bool)> {
        self.0.iter().filter_map(|(atom, how)| match *how {
            Use::Needs(value) => Some((atom, value)),
            _ => None,
        })
    }

    /// The value of each fact after the step.
    pub fn effects(&self) -> impl Iterator<Item = (&Atom, bool)> {
        let is_added = |atom| self.0.iter().any(|(it, how)| *how == Use::Adds && it == atom);
        self.0.iter().filter_map(move |(atom, how)| match how {
            Use::Adds => Some((atom, true)),
            Use::Deletes if !is_added(atom) => Some((atom, false)),
            _ => None,
        })
    }

    pub fn needs_hold(&self, world: &Instance) -> bool {
        self.needs().all(|(atom, value)| world.holds(atom) == value)
    }

    pub fn apply(&self, world: &mut Instance) {
        for (atom, value) in self.effects() {
            // A write copies whatever the world shares with a snapshot, even if it changes nothing.
            if world.holds(atom) != value {
                world.set(atom, value);
            }
        }
    }
}

/// The claims of several steps.
#[derive(Debug, Default)]
pub(super) struct Claims(BTreeSet<(Atom, Use)>);

impl Claims {
    pub fn add(&mut self, footprint: &Footprint) {
        self.0.extend(footprint.0.iter().cloned());
    }

    pub fn clash_with(&self, footprint: &Footprint) -> bool {
        footprint.0.iter().any(|(atom, how)| {
            how.conflicting().iter().any(|&other| self.0.contains(&(atom.clone(), other)))
        })
    }
}

pub(super) fn all_hold(world: &Instance, conditions: &[Condition]) -> bool {
    conditions.iter().all(|condition| world.holds(&condition.atom) == condition.positive)
}
