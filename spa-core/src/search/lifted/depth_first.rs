//! Iterative deepening, with four hooks and CHEF's repairs (section 7.4).
//!
//! The depth of a plan is the steps that it has added and dropped, and the repairs that led to it.
//! Links and protections are free, since a plan has room for only so many of them. Repairs apply at
//! any plan, whatever its tag, which is the last of the three policies that the section lists.

use super::Adaptation;
use crate::collections::sort_by_key;
use crate::model::Call;
use crate::plan::Direction::{self, Down, Up};
use crate::plan::PartialPlan;
use crate::retract::Repair;

#[derive(Clone)]
pub(super) struct Branch {
    plan: PartialPlan,
    direction: Direction,
    repairs: usize,
}

pub(super) enum Round {
    Solved(Vec<Call>),
    /// Some plan lay beyond the bound.
    Cut,
    Exhausted,
}

impl Adaptation<'_> {
    pub(super) async fn depth_first(&mut self) -> Option<Vec<Call>> {
        let (fitted, mut bound) = (self.cursor.plan(), 0);
        loop {
            self.cursor.travel(fitted.clone()).await;
            match self.round(&[Down, Up], bound).await {
                Round::Solved(calls) => return Some(calls),
                Round::Exhausted => return None,
                Round::Cut => bound += 1,
            }
        }
    }

    /// Searches from the plan under the cursor, as far as `bound`.
    pub(super) async fn round(&mut self, directions: &[Direction], bound: usize) -> Round {
        let (fitted_steps, mut outcome) = (self.cursor.steps().count(), Round::Exhausted);
        let start = |&direction| Branch { plan: self.cursor.plan(), direction, repairs: 0 };
        let (mut branches, mut came): (Vec<_>, _) = (directions.iter().map(start).collect(), Up);
        let (mut stack, mut held) = (Vec::new(), self.cursor.meter.hold());
        loop {
            let mut scored = Vec::new();
            for branch in branches {
                self.approach(branch.plan.clone()).await;
                let (added, dropped) = self.changes(fitted_steps);
                if added + dropped + branch.repairs > bound {
                    outcome = Round::Cut;
                } else {
                    scored.push(((self.score(came, branch.direction), added), branch));
                }
            }
            sort_by_key(&mut scored, |&(score, _)| score);
            stack.extend(scored.into_iter().rev().map(|(_, branch)| branch));
            held.set(size_of_val(&*stack));
            let Some(Branch { plan, direction, repairs }) = stack.pop() else { return outcome };
            if let Some(calls) = self.visit(plan, direction).await {
                return Round::Solved(calls);
            }
            (branches, came) = (self.branches(direction, repairs).await, direction);
        }
    }

    /// Hook 2 after a retraction, and hook 4 after a refinement.
    fn score(&mut self, came: Direction, goes: Direction) -> Option<i64> {
        self.ask(|hooks, plan| match came {
            Up => hooks.continuation(plan, goes),
            Down => hooks.child(plan),
        })
    }

    /// The ways on from the plan under the cursor, with CHEF's repairs first.
    async fn branches(&mut self, direction: Direction, repairs: usize) -> Vec<Branch> {
        if direction == Up {
            let neighbours = self.neighbours(Up).await.into_iter();
            return neighbours
                .map(|(plan, direction)| Branch { plan, direction, repairs })
                .collect();
        }
        let Some(flaw) = self.select_flaw().await else { return Vec::new() };
        let mut branches = Vec::new();
        for repair in Repair::ALL {
            let repairs = repairs + usize::from(repair.retracts());
            let plans = self.cursor.repair(repair, flaw).await;
            branches.extend(plans.into_iter().map(|plan| Branch { plan, direction, repairs }));
        }
        let others = self.cursor.correct_flaw(flaw, |fix| !Repair::is_placement(fix)).await;
        branches.extend(others.into_iter().map(|plan| Branch { plan, direction, repairs }));
        branches
    }
}
