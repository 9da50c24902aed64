//! Best-first search (section 8.1.2), with reworks aimed at the flaws.
//!
//! Refinement from the fitted plan and retraction towards the null plan cover the whole space, so
//! the search is complete. But a decision in mid-plan is exposed only after most of the others have
//! gone, so each flaw also offers the reworks that cut straight to the decisions in its way.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use super::Adaptation;
use super::additive::Additive;
use crate::meter::with_outgrown;
use crate::model::Call;
use crate::plan::{Direction, Flaw, PartialPlan};
use crate::retract::Rework;

// The built-in rank is the sum of these weights. Those of the past keep the repair small, and those
// of the future make the search greedy.
/// A step that is added to the fitted plan, or dropped from it.
const ADDED: i64 = 4;
const DROPPED: i64 = 2;
/// A retraction or a rework on the way to the plan.
const RETRACTION: i64 = 16;
/// A step that the estimate still expects.
const EXPECTED: i64 = 8;
/// An open condition.
const OPEN: i64 = 1;

#[derive(Clone, Copy)]
enum Expansion {
    Go(Direction),
    /// Put off until its turn, since it is dear to work out and most are never needed.
    Rework(Rework),
}

/// A place on the frontier, and the retractions on the way there. Packed, to keep a candidate small.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Priority {
    rank: i64,
    retractions: u32,
}

struct Candidate {
    priority: Priority,
    /// Among equals the newest goes first, which follows one line of work to its end.
    serial: u64,
    expansion: Expansion,
    plan: PartialPlan,
}

pub(super) struct Frontier<'m> {
    candidates: BinaryHeap<Candidate>,
    serial: u64,
    fitted_steps: usize,
    /// Worked out when the built-in rank is first needed. The inner `None` is a world too large.
    additive: Option<Option<Additive<'m>>>,
}

impl Frontier<'_> {
    pub fn plans(&self) -> impl ExactSizeIterator<Item = &PartialPlan> {
        self.candidates.iter().map(|candidate| &candidate.plan)
    }

    fn push(&mut self, plan: PartialPlan, expansion: Expansion, priority: Priority) {
        self.serial += 1;
        self.candidates.push(Candidate { priority, serial: self.serial, expansion, plan });
    }
}

impl<'a> Adaptation<'a> {
    pub(super) async fn best_first(&mut self) -> Option<Vec<Call>> {
        let (mut frontier, mut held) = (self.open_frontier().await, self.cursor.meter.hold());
        loop {
            if let ControlFlow::Break(outcome) = self.take_best(&mut frontier).await {
                return outcome;
            }
            held.set(with_outgrown(size_of_val(frontier.candidates.as_slice())));
        }
    }

    /// A frontier that holds the plan under the cursor, tagged both ways.
    pub(super) async fn open_frontier(&mut self) -> Frontier<'a> {
        let (fitted, fitted_steps) = (self.cursor.plan(), self.cursor.steps().count());
        let mut frontier =
            Frontier { candidates: BinaryHeap::new(), serial: 0, fitted_steps, additive: None };
        self.offer(&mut frontier, fitted.clone(), Direction::Up, 1).await;
        self.offer(&mut frontier, fitted, Direction::Down, 0).await;
        frontier
    }

    /// One turn of the loop.
    pub(super) async fn take_best(
        &mut self,
        frontier: &mut Frontier<'a>,
    ) -> ControlFlow<Option<Vec<Call>>> {
        let Some(Candidate { priority, expansion, plan, .. }) = frontier.candidates.pop() else {
            return ControlFlow::Break(None);
        };
        let direction = match expansion {
            Expansion::Go(direction) => direction,
            Expansion::Rework(_) => Direction::Up,
        };
        if let Some(calls) = self.visit(plan, direction).await {
            return ControlFlow::Break(Some(calls));
        }
        for (plan, direction) in self.expand(frontier, expansion, priority).await {
            let retractions = priority.retractions + u32::from(direction == Direction::Up);
            self.offer(frontier, plan, direction, retractions).await;
        }
        ControlFlow::Continue(())
    }

    /// Does an expansion for the plan under the cursor, and gives the plans that are still to be
    /// ranked.
    async fn expand(
        &mut self,
        frontier: &mut Frontier<'a>,
        expansion: Expansion,
        priority: Priority,
    ) -> Vec<(PartialPlan, Direction)> {
        let plans = match expansion {
            Expansion::Go(Direction::Up) => return self.neighbours(Direction::Up).await,
            Expansion::Rework(rework) => self.cursor.rework(rework, |_| true).await,
            Expansion::Go(Direction::Down) => {
                let Some(flaw) = self.select_flaw().await else { return Vec::new() };
                self.offer_reworks(frontier, flaw, priority);
                self.cursor.correct_flaw(flaw, |_| true).await
            }
        };
        plans.into_iter().map(|plan| (plan, Direction::Down)).collect()
    }

    fn offer_reworks(&mut self, frontier: &mut Frontier<'a>, flaw: Flaw, priority: Priority) {
        let reworks = self.cursor.reworks(flaw);
        if !reworks.is_empty() {
            let retractions = priority.retractions + 1;
            let rank =
                self.users_rank(retractions).unwrap_or(priority.rank.saturating_add(RETRACTION));
            for rework in reworks {
                frontier.push(
                    self.cursor.plan(),
                    Expansion::Rework(rework),
                    Priority { rank, retractions },
                );
            }
        }
    }

    /// Puts a plan on the frontier, unless refining it can lead nowhere.
    async fn offer(
        &mut self,
        frontier: &mut Frontier<'a>,
        plan: PartialPlan,
        direction: Direction,
        retractions: u32,
    ) {
        self.approach(plan).await;
        let rank = match self.users_rank(retractions) {
            Some(rank) => Some(rank),
            None => self.built_in_rank(frontier, retractions).await,
        };
        // Only a new step makes a plan hopeless, and the plans on the way up have none.
        if let Some(rank) = rank {
            frontier.push(
                self.cursor.plan(),
                Expansion::Go(direction),
                Priority { rank, retractions },
            );
        }
        self.cursor.meter.charge(20);
        self.cursor.tick().await;
    }

    fn users_rank(&mut self, retractions: u32) -> Option<i64> {
        self.ask(|hooks, plan| hooks.rank(plan, retractions as usize)).flatten()
    }

    async fn built_in_rank(
        &mut self,
        frontier: &mut Frontier<'a>,
        retractions: u32,
    ) -> Option<i64> {
        if frontier.additive.is_none() {
            frontier.additive =
                Some(Additive::new(self.cursor.problem, self.old, self.cursor.meter).await);
        }
        let expected = self.cursor.estimate(frontier.additive.as_ref()?.as_ref()).await?;
        let (added, dropped) = self.changes(frontier.fitted_steps);
        let past =
            ADDED * added as i64 + DROPPED * dropped as i64 + RETRACTION * i64::from(retractions);
        Some(past + EXPECTED * expected as i64 + OPEN * self.cursor.open().len() as i64)
    }
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        (Reverse(self.priority.rank), self.serial)
            .cmp(&(Reverse(other.priority.rank), other.serial))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}
