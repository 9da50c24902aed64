//! A claim is one way in which a step uses a fact. Steps whose claims clash never run at once.
//!
//! A delete counts even if the step adds the fact again, so such a step holds the fact as a lock.
//! Steps that do not clash leave the same state in whatever order they finish.

use std::collections::BTreeSet;

use super::amounts::Amounts;
use crate::model::{Access, Atom, Call, Condition, Instance, ObjectId, Phase, Role, Template};
use crate::operators::Operator;
use crate::trace::Trace;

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

/// What one step uses.
#[derive(Clone, Debug)]
pub(super) struct Footprint {
    /// Its needs, and then its effects.
    pub claims: Vec<(Atom, Use)>,
    pub amounts: Amounts,
    /// What its formulas may read. It clashes with any step that writes one of those.
    templates: Vec<Template>,
    /// In a domain with durations. They show what the claims leave out: a start by itself, and the
    /// conditions of an end that is still to come.
    pub accesses: Vec<Access>,
}

impl Footprint {
    /// The trace must have full detail.
    pub fn new(problem: &Instance, trace: &Trace, position: usize) -> Self {
        let operators = &trace.operators;
        let Operator { needs, effects, overridden } = operators.get(trace.op(position));
        let needs = needs.iter().map(|&lit| (lit, Use::Needs(lit.is_positive())));
        let writes = effects.iter().chain(overridden);
        let writes =
            writes.map(|&lit| (lit, if lit.is_positive() { Use::Adds } else { Use::Deletes }));
        let claims =
            needs.chain(writes).map(|(lit, how)| (operators.facts.condition(lit).atom, how));
        let templates = problem
            .schema()
            .is_adl()
            .then(|| problem.schema().templates(&operators.call(trace.op(position))));
        let accesses = problem.schema().is_timed().then(|| {
            let Call { action, args } = operators.call(trace.op(position));
            let step = Call { action: problem.schema().parent(action), args };
            let is_left = |it: &Access| step.action == action || it.phase != Phase::Start;
            problem.schema().accesses(&step).filter(is_left).collect()
        });
        Self {
            accesses: accesses.unwrap_or_default(),
            claims: claims.collect(),
            amounts: Amounts::new(trace, position),
            templates: templates.unwrap_or_default(),
        }
    }

    /// Puts it in the ids of another problem, less what names an object that is gone.
    pub fn retain(&mut self, object: impl Fn(ObjectId) -> Option<ObjectId>) {
        let map = |atom: &Atom| atom.try_map(&object);
        self.claims.retain_mut(|(atom, _)| map(atom).map(|same| *atom = same).is_some());
        self.accesses.retain_mut(|it| map(&it.key).map(|same| it.key = same).is_some());
        self.amounts.retain(map);
        self.templates.retain_mut(|it| {
            it.args.iter_mut().flatten().all(|arg| object(*arg).map(|same| *arg = same).is_some())
        });
    }

    /// Whether it writes what the formulas of another step may read.
    fn disturbs(&self, other: &Self) -> bool {
        let facts = self
            .claims
            .iter()
            .filter(|it| matches!(it.1, Use::Adds | Use::Deletes))
            .map(|it| &it.0);
        let mut written = facts.chain(self.amounts.updates.iter().map(|it| &it.number));
        !other.templates.is_empty()
            && written.any(|atom| other.templates.iter().any(|it| it.covers(atom)))
    }

    /// Whether its start changes what another step reads, or it changes what the other's end does.
    fn interferes(&self, other: &Self) -> bool {
        self.accesses.iter().filter(|own| own.role != Role::Reads).any(|own| {
            let mut reads =
                other.accesses.iter().filter(|it| it.role == Role::Reads && it.key == own.key);
            reads.any(|it| own.phase == Phase::Start || it.phase == Phase::End)
        })
    }

    /// Whether it has the effects of another.
    pub fn does_as(&self, other: &Self, world: &Instance) -> bool {
        BTreeSet::from_iter(self.effects()) == BTreeSet::from_iter(other.effects())
            && self.amounts.outcome(world) == other.amounts.outcome(world)
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.claims.iter().map(|(atom, _)| atom)
    }

    pub fn needs(&self) -> impl Iterator<Item = (&Atom, bool)> {
        self.claims.iter().filter_map(|(atom, how)| match *how {
            Use::Needs(value) => Some((atom, value)),
            _ => None,
        })
    }

    /// The value of each fact after the step.
    pub fn effects(&self) -> impl Iterator<Item = (&Atom, bool)> {
        let is_added = |atom| self.claims.iter().any(|(it, how)| *how == Use::Adds && it == atom);
        self.claims.iter().filter_map(move |(atom, how)| match how {
            Use::Adds => Some((atom, true)),
            Use::Deletes if !is_added(atom) => Some((atom, false)),
            _ => None,
        })
    }

    pub fn needs_hold(&self, world: &Instance) -> bool {
        self.needs().all(|(atom, value)| world.holds(atom) == value) && self.amounts.hold(world)
    }

    pub fn apply(&self, world: &mut Instance) {
        for (atom, value) in self.effects() {
            // A write copies whatever the world shares with a snapshot, even if it changes nothing.
            if world.holds(atom) != value {
                world.set(atom, value);
            }
        }
        for (number, value) in self.amounts.outcome(world) {
            world.put_number(number, Some(value));
        }
    }
}

/// The claims of several steps.
#[derive(Debug, Default)]
pub(super) struct Claims<'a> {
    facts: BTreeSet<(&'a Atom, Use)>,
    amounts: Vec<&'a Amounts>,
    steps: Vec<&'a Footprint>,
}

impl<'a> Claims<'a> {
    pub fn add(&mut self, footprint: &'a Footprint) {
        self.facts.extend(footprint.claims.iter().map(|(atom, how)| (atom, *how)));
        self.steps.push(footprint);
        self.amounts.extend((!footprint.amounts.is_empty()).then_some(&footprint.amounts));
    }

    pub fn clash_with(&self, footprint: &Footprint, world: &Instance) -> bool {
        let clashes = |(atom, how): &(Atom, Use)| {
            how.conflicting().iter().any(|&other| self.facts.contains(&(atom, other)))
        };
        let disturbs = |it: &&Footprint| it.disturbs(footprint) || footprint.disturbs(it);
        let share_amounts =
            || Amounts::are_compatible(&[&self.amounts[..], &[&footprint.amounts]].concat(), world);
        footprint.claims.iter().any(clashes)
            || world.schema().is_adl() && self.steps.iter().any(disturbs)
            || world.schema().is_timed()
                && self.steps.iter().any(|it| it.interferes(footprint) || footprint.interferes(it))
            || !(self.amounts.is_empty() || footprint.amounts.is_empty() || share_amounts())
    }
}

pub(super) fn all_hold(world: &Instance, conditions: &[Condition]) -> bool {
    conditions.iter().all(|condition| world.holds(&condition.atom) == condition.positive)
}
