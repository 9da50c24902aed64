//! A claim is one way in which a step uses a fact. Steps whose claims clash never run at once.
//!
//! A delete counts even if the step adds the fact again, so such a step holds the fact as a lock.
//! Steps that do not clash leave the same state in whatever order they finish.

use std::collections::BTreeSet;

use crate::model::{Atom, Call, Condition, Instance};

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

/// The claims of one step: its needs, then its deletes, then its adds.
#[derive(Clone, Debug)]
pub(super) struct Footprint(pub Vec<(Atom, Use)>);

impl Footprint {
    pub fn new(world: &Instance, Call { action, args }: &Call) -> Self {
        let action = world.schema().action(*action);
        let needs = action.preconditions.iter().map(|it| (&it.pattern, Use::Needs(it.positive)));
        let deletes = action.deletes.iter().map(|pattern| (pattern, Use::Deletes));
        let adds = action.adds.iter().map(|pattern| (pattern, Use::Adds));
        Self(needs.chain(deletes).chain(adds).map(|(it, how)| (it.bind(args), how)).collect())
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
