//! The moves that mend an open condition of a totally ordered plan.
//!
//! Each is one of section 7.2's macro operators: it retracts decisions in mid-plan and refines again,
//! and the rest of the plan is replayed by being left in place. A link that a move cuts shows up in
//! the next survey as an open condition.

use std::ops::Range;

use super::context::Context;
use super::estimate::{Choice, Estimate};
use crate::analysis::{Lit, OpId, Scope};
use crate::fit::Open;

/// Replacements that are tried for the step with the open condition.
const REPLACEMENTS: usize = 2;

/// A part of a move. Positions are those after the edits before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Edit {
    Insert(u32, OpId),
    Retract(u32),
    /// What a condition that the move leaves open is expected to cost.
    Expect(Lit, u8),
}

impl Edit {
    pub fn apply(self, steps: &mut Vec<OpId>) {
        match self {
            Self::Insert(position, op) => steps.insert(position as usize, op),
            Self::Retract(position) => drop(steps.remove(position as usize)),
            Self::Expect(..) => {}
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Moves {
    edits: Vec<Edit>,
    moves: Vec<Range<usize>>,
    choices: Vec<Choice>,
    ops: Vec<OpId>,
}

impl Moves {
    pub fn clear(&mut self) {
        self.edits.clear();
        self.moves.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Edit]> {
        self.moves.iter().map(|range| &self.edits[range.clone()])
    }

    fn push(&mut self, edits: impl IntoIterator<Item = Edit>) {
        let start = self.edits.len();
        self.edits.extend(edits);
        self.moves.push(start..self.edits.len());
    }

    /// Supports the condition with a new step, and that step with new steps in turn (Recover).
    pub fn add_steps(&mut self, context: &Context<'_>, estimate: &mut Estimate, count: usize) {
        estimate.choices(context, count, &mut self.choices);
        for &choice in &self.choices {
            let start = self.edits.len();
            estimate.chain(context, choice, &mut self.edits);
            self.moves.push(start..self.edits.len());
        }
    }

    /// Retracts the step that needs the condition or the step that undoes it (Alter-plan), or swaps
    /// their order (Alter-placement).
    pub fn retract_steps(&mut self, context: &Context<'_>, estimate: &Estimate, open: Open) {
        let (steps, at) = (&context.plan.steps, open.position as u32);
        let consumer = steps.get(open.position);
        // The alternatives to a new step are its siblings, which are on the frontier already.
        let is_last_resort = self.moves.is_empty();
        let may_retract = |op: OpId| is_last_resort || context.tally.is_old(op);
        if consumer.is_some_and(|&op| may_retract(op)) {
            self.push([Edit::Retract(at)]);
        }
        let undoers = estimate.timeline.undoers(open.lit);
        let Some(threat) = undoers.take_while(|&threat| threat < open.position).last() else {
            return;
        };
        if may_retract(steps[threat]) {
            self.push([Edit::Retract(threat as u32)]);
        }
        if consumer.is_some() {
            self.reorder(context, threat, open.position);
        }
    }

    /// Promotes the threat past the consumer, and demotes the consumer before the threat. Each takes
    /// along the steps in between that it is linked to, and fails if the other is among them.
    fn reorder(&mut self, context: &Context<'_>, threat: usize, consumer: usize) {
        let (catalog, steps) = (&context.plan.catalog, &context.plan.steps);
        context.meter.charge(20 * (consumer - threat));
        let (needs, effects) =
            (|at: usize| catalog.needs(steps[at]), |at: usize| catalog.effects(steps[at]));
        let dependants = linked(threat..=consumer, effects, needs);
        if dependants.last() == Some(&consumer) {
            return;
        }
        let to_end = dependants.iter().enumerate().flat_map(|(moved, &at)| {
            [Edit::Retract((at - moved) as u32), Edit::Insert(consumer as u32, steps[at])]
        });
        self.push(to_end);
        let supports = linked((threat..=consumer).rev(), needs, effects);
        let to_start = supports.iter().enumerate().flat_map(|(moved, &at)| {
            [Edit::Retract((at + moved) as u32), Edit::Insert(threat as u32, steps[at])]
        });
        self.push(to_start);
    }

    /// Puts in the place of the step with the open condition another that serves the same link, and
    /// can run there (Alter-item, Alter-plan:precondition).
    pub fn replace_step(&mut self, context: &mut Context<'_>, estimate: &mut Estimate, open: Open) {
        let Some(&consumer) = context.plan.steps.get(open.position) else { return };
        let effects = context.plan.catalog.effects(consumer).iter().copied();
        let purposes: smallvec::SmallVec<[Lit; 4]> =
            effects.filter(|&lit| estimate.timeline.is_needed_after(lit, open.position)).collect();
        let mut ranked = smallvec::SmallVec::<[_; 8]>::new();
        // A counter that the step moves on, such as a load, is not what the step is there for.
        let catalog = &context.plan.catalog;
        let is_counter = |lit| {
            catalog.needs(consumer).iter().any(|&need| catalog.atom(need).0 == catalog.atom(lit).0)
        };
        let Some(&purpose) = purposes.iter().min_by_key(|&&lit| is_counter(lit)) else { return };
        self.ops.clear();
        self.ops.extend(context.achievers(purpose, Scope::Familiar));
        let catalog = &context.plan.catalog;
        for &op in &self.ops {
            if catalog.needs(op).iter().all(|&need| estimate.is_met(context, need)) {
                let lost = purposes.iter().filter(|lit| !catalog.effects(op).contains(lit)).count();
                ranked.push((lost, !context.tally.is_missing(op), context.tally.weight(op), op));
            }
        }
        context.meter.charge(3 * self.ops.len());
        ranked.sort_unstable();
        let at = open.position as u32;
        for (.., op) in ranked.into_iter().take(REPLACEMENTS) {
            self.push([Edit::Retract(at), Edit::Insert(at, op)]);
        }
    }
}

/// The first of `positions`, and each later one that `takes` what one before it in the list `gives`.
fn linked<'a>(
    positions: impl Iterator<Item = usize>,
    gives: impl Fn(usize) -> &'a [Lit],
    takes: impl Fn(usize) -> &'a [Lit],
) -> Vec<usize> {
    let (mut found, mut given) = (Vec::new(), Vec::new());
    for at in positions {
        if found.is_empty() || takes(at).iter().any(|lit| given.binary_search(lit).is_ok()) {
            found.push(at);
            for &lit in gives(at) {
                if let Err(place) = given.binary_search(&lit) {
                    given.insert(place, lit);
                }
            }
        }
    }
    found
}
