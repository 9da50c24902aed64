//! An update spends a budget: on the passes that questions have made, and then on searches.

use super::agenda::{Agenda, PASS_WORK};
use super::goals::{Target, Verdict};
use super::refit::refit;
use super::repair::{Attempt, Outcome, Premise, Repair};
use super::running::projected;
use super::schedule::Schedule;
use crate::model::{Call, Instance};
use crate::{Budget, Dynamic, Plan, Planner};

impl Agenda {
    /// Searches until nothing is left to search for, or the budget is spent.
    pub fn update(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) {
        self.settle(world);
        self.levels.drop_empty();
        // Passes take at most half before the search, which a change in every frame would starve.
        let mut half = budget.split();
        let unpaid = half.charge(std::mem::take(&mut self.unpaid));
        budget.join(half);

        // A host lets the agent that used up the last budget go first. One that always has a next
        // search would keep that place for ever, so it leaves half for the others.
        let has_ended = self.is_repairing() && self.search(world, planner, budget);
        let left_for_others = has_ended.then(|| budget.split());
        while self.search(world, planner, budget) {}
        left_for_others.into_iter().for_each(|half| budget.join(half));
        budget.charge(unpaid);
    }

    /// Whether a search for what is unplanned is under way.
    pub fn is_repairing(&self) -> bool {
        let level = self.unplanned().and_then(|target| self.levels.get(target.priority));
        level.is_some_and(|level| level.repair.as_ref().is_some_and(|it| it.serves(&level.goals)))
    }

    /// Works on what is unplanned, and says whether a search has ended.
    fn search(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) -> bool {
        let Some(target) = self.unplanned().filter(|_| !budget.is_spent()).cloned() else {
            return false;
        };
        let level = self.levels.entry(target.priority);
        let repair = level.repair.take().filter(|repair| repair.serves(&level.goals));
        level.verdict.iter_mut().for_each(|verdict| verdict.doubt.commit());
        let mut begin = || self.begin(world, planner, &target, false);
        let repair = repair.unwrap_or_else(|| Box::new(Repair::new(begin())));
        match repair.run(world, &target.goals, budget, begin) {
            Ok(outcome) => self.conclude(world, planner, target, outcome),
            Err(unfinished) => {
                self.levels.entry(target.priority).repair = Some(unfinished);
                return false;
            }
        }
        self.settle(world);
        true
    }

    /// With `stop`, the search assumes that the running steps are stopped.
    fn begin(
        &mut self,
        world: &Instance,
        planner: &Planner,
        target: &Target,
        stop: bool,
    ) -> Attempt {
        let (premise, start) = match self.live().next() {
            None => (Premise::NoneRunning, world.clone()),
            Some(_) if stop => (Premise::TheyStop, world.clone()),
            Some(_) => (Premise::TheyFinish, projected(world, &self.running)),
        };
        let mut old = Vec::from_iter(self.live().filter(|_| stop).filter_map(|it| it.call.clone()));
        let level = self.levels.entry(target.priority);
        old.extend(level.shelved.iter().map(|step| step.call.clone()));
        self.searches += 1;
        Attempt::new(planner, target.problem(&start), old, premise, level.afresh)
    }

    fn conclude(&mut self, world: &Instance, planner: &Planner, target: Target, outcome: Outcome) {
        let Outcome { attempt, result, newer } = outcome;
        self.is_settled = false;
        let error = match result {
            Ok(plan) => return self.adopt(world, target, attempt, plan),
            Err(error) => error,
        };
        let (priority, has_moved) = (target.priority, !attempt.seeks(world, &target.goals));
        let next = if attempt.premise == Premise::TheyFinish
            && !(has_moved || attempt.doubt.is_raised())
        {
            Some(self.begin(world, planner, &target, true))
        } else {
            let (goals, doubt) = ((!has_moved).then_some(target.goals), attempt.doubt);
            let verdict = Verdict { goals, error, doubt, search: self.searches };
            let newer = newer.filter(|_| verdict.is_doubted());
            self.levels.entry(priority).verdict = Some(verdict);
            newer
        };
        self.levels.entry(priority).repair = next.map(|attempt| Box::new(Repair::new(attempt)));
    }

    /// Makes `plan` the plan of its level. Settling checks it against the present.
    fn adopt(&mut self, world: &Instance, target: Target, attempt: Attempt, plan: Plan<Dynamic>) {
        let calls = world.same_calls(plan.instance(), &plan.0.calls);
        if attempt.premise == Premise::TheyStop {
            self.make_way(&target.problem(world), &calls);
        }
        self.shelve();
        let level = self.levels.entry(target.priority);
        level.shelved = self.ids.keeping(&level.shelved, calls);
        (level.verdict, level.afresh) = (None, false);
        self.schedule = Some(Schedule::empty(target));
        if !attempt.old.is_empty() {
            self.last_repair = Some((attempt.old, plan));
        }
    }

    /// Dooms the running steps whose effects would spoil `calls`, provided that stopping them helps.
    fn make_way(&mut self, problem: &Instance, calls: &[Call]) {
        self.unpaid += PASS_WORK * (calls.len() * (2 + self.running.len())) as u64;
        let fits = |problem: &Instance| refit(problem, calls.iter()).is_some();
        if fits(&projected(problem, &self.running)) || !fits(problem) {
            return;
        }
        let mut ahead = problem.clone();
        for at in 0..self.running.len() {
            let mut next = ahead.clone();
            self.running[at].footprint.apply(&mut next);
            if !self.running[at].is_doomed && fits(&next) {
                ahead = next;
            } else {
                self.doom(at);
            }
        }
    }
}
