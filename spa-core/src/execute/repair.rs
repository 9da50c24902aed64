//! A repair searches on a snapshot of the world, which may change again before the search ends.
//!
//! Starting again at each change would starve the agent, so the first search always runs on, and
//! its plan is the start of the next repair if it no longer holds. But a change may also have made
//! the problem easy, so a second search on a newer snapshot gets a small share of the work.

use std::task::Poll;

use super::adaptation::Adaptation;
use super::doubt::Doubt;
use crate::model::{Call, Condition, Instance};
use crate::{Budget, Dynamic, Error, Plan, Planner};

/// The work after which a helpful change is worth a second search: less reacts sooner and wastes
/// more. It doubles with each second search that gives way to another, so that one of them ends.
const PATIENCE: u64 = 10_000_000;
/// The work in a turn of the first search: less is more prompt, and more keeps the caches warm.
const TURN: u64 = 16_000;
/// The same for all second searches together: more finds an easy plan sooner, and a hard one later.
const SECOND_TURN: u64 = 4_000;

/// What a search assumes about the running steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Premise {
    NoneRunning,
    TheyFinish,
    /// Tried when their finishing leaves no plan.
    TheyStop,
}

/// One search, on one snapshot.
#[derive(Debug)]
pub(super) struct Attempt {
    pub problem: Instance,
    /// The plan so far, in the ids of `problem`.
    pub old: Vec<Call>,
    pub premise: Premise,
    pub doubt: Doubt,
    search: Adaptation,
}

impl Attempt {
    pub fn new(problem: Instance, old: Vec<Call>, premise: Premise, search: Adaptation) -> Self {
        Self { doubt: Doubt::new(&problem), problem, old, premise, search }
    }

    /// Whether it seeks exactly `goals`, which are sorted and in the ids of `world`.
    pub fn seeks(&self, world: &Instance, goals: &[Condition]) -> bool {
        let is_wanted = |Condition { atom, positive }| {
            let atom = world.same_atom(&self.problem, &atom);
            atom.is_some_and(|atom| goals.binary_search(&Condition { atom, positive }).is_ok())
        };
        self.problem.goals().count() == goals.len() && self.problem.goals().all(is_wanted)
    }

    fn work(&self) -> u64 {
        self.search.work()
    }
}

/// A search that has ended.
pub(super) struct Outcome {
    pub attempt: Attempt,
    pub result: Result<Plan<Dynamic>, Error>,
    /// The search on a newer snapshot, if there is one.
    pub newer: Option<Attempt>,
}

#[derive(Debug)]
pub(super) struct Repair {
    first: Attempt,
    second: Option<Attempt>,
    /// The work of the second searches that have given way to others.
    wasted: u64,
    patience: u64,
}

impl Repair {
    pub fn new(first: Attempt) -> Self {
        Self { first, second: None, wasted: 0, patience: PATIENCE }
    }

    pub fn doubts(&mut self) -> impl Iterator<Item = &mut Doubt> {
        [&mut self.first].into_iter().chain(&mut self.second).map(|attempt| &mut attempt.doubt)
    }

    /// Whether its plan may be of use for `goals`: one of them differs at most in its objects.
    pub fn serves(&self, goals: &[Condition]) -> bool {
        self.first.problem.goals().any(|own| goals.iter().any(|goal| goal.kind() == own.kind()))
    }

    /// Searches until one search ends, or gives the repair back once the budget is spent. `goals`
    /// are those that are wanted now, and `begin` starts a search for them.
    ///
    /// Turns end at fixed counts of work, so the slices do not decide which search wins.
    pub fn run(
        mut self: Box<Self>,
        world: &Instance,
        goals: &[Condition],
        planner: &Planner,
        budget: &mut Budget,
        mut begin: impl FnMut() -> Attempt,
    ) -> Result<Outcome, Box<Self>> {
        let has_moved = !self.first.seeks(world, goals);
        if let Some(second) = self.second.take_if(|it| !it.seeks(world, goals)) {
            self.wasted += second.work();
        }
        while !budget.is_spent() {
            let work = self.first.work();
            let is_outdated = has_moved || self.first.doubt.is_raised() && work >= PATIENCE;
            let used = self.wasted + self.second.as_ref().map_or(0, Attempt::work);
            let credit = (work / TURN * SECOND_TURN).saturating_sub(used);
            if is_outdated && credit > 0 {
                let is_stale =
                    |it: &mut Attempt| it.doubt.is_raised() && it.work() >= self.patience;
                if let Some(second) = self.second.take_if(is_stale) {
                    self.wasted += second.work();
                    self.patience = self.patience.saturating_mul(2);
                }
                let mut second = self.second.take().unwrap_or_else(&mut begin);
                match budget.at_most(credit.min(TURN), |part| second.search.run(planner, part)) {
                    Poll::Ready(result) => {
                        return Ok(Outcome { attempt: second, result, newer: None });
                    }
                    Poll::Pending => self.second = Some(second),
                }
                continue;
            }
            let poll = if has_moved || self.first.doubt.is_raised() {
                budget.at_most(TURN - work % TURN, |part| self.first.search.run(planner, part))
            } else {
                self.first.search.run(planner, budget)
            };
            if let Poll::Ready(result) = poll {
                return Ok(Outcome { attempt: self.first, result, newer: self.second });
            }
        }
        Err(self)
    }
}
