//! An update spends a budget: on the passes that questions have made, and then on searches.

use super::adaptation::Adaptation;
use super::adoption::Fit;
use super::agenda::Agenda;
use super::goals::{Target, Verdict};
use super::improvement::Grounds;
use super::prefix::taken_steps;
use super::repair::{Attempt, Outcome, Premise, Repair};
use super::running::projected_without;
use crate::model::Instance;
use crate::{Budget, Dynamic, Plan, Planner};

impl Agenda {
    /// Searches until nothing is left to search for, or the budget is spent.
    pub fn update(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) {
        let mut half = budget.split();
        half.sweep(&mut self.garbage);
        budget.join(half);
        self.collecting(|agenda| agenda.spend(world, planner, budget));
        budget.sweep(&mut self.garbage);
    }

    fn spend(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) {
        self.settle(world);
        self.levels.drop_empty();
        // Passes take at most half before the search, which a change in every frame would starve.
        let mut half = budget.split();
        let unpaid = half.charge(self.passes.take_work());
        budget.join(half);

        // The most pressing search may be needed again and again, so the next one gets a quarter.
        if self.doubted().is_some() {
            let mut quarter = budget.split();
            budget.join(quarter.split());
            if self.is_broken() {
                self.search(world, planner, &mut quarter, Self::doubted);
            } else {
                self.reconsider(world, planner, &mut quarter);
            }
            budget.join(quarter);
        }
        // A host lets the agent that used up the last budget go first. One that always has another
        // search would keep that place for ever, so it leaves half for the others.
        let has_ended = self.is_repairing() && self.search(world, planner, budget, Self::unplanned);
        let mut left_for_others = has_ended.then(|| budget.split());
        while self.search(world, planner, budget, Self::unplanned) {}
        left_for_others.get_or_insert_with(|| budget.split());
        while self.reconsider(world, planner, budget) {}
        left_for_others.into_iter().for_each(|half| budget.join(half));
        budget.charge(unpaid);
    }

    /// Whether a search for what is unplanned is under way.
    pub fn is_repairing(&self) -> bool {
        let level = self.unplanned().and_then(|target| self.levels.get(target.priority));
        level.is_some_and(|level| level.repair.as_ref().is_some_and(|it| it.serves(&level.goals)))
    }

    /// Works on the target that `pick` gives, and says whether a search has ended.
    fn search(
        &mut self,
        world: &Instance,
        planner: &Planner,
        budget: &mut Budget,
        pick: fn(&Self) -> Option<&Target>,
    ) -> bool {
        let Some(target) = pick(self).filter(|_| !budget.is_spent()).cloned() else {
            return false;
        };
        let level = self.levels.entry(target.priority);
        let repair = level.repair.take().filter(|repair| repair.serves(&level.goals));
        level.verdict.iter_mut().for_each(|verdict| verdict.doubt.commit());
        let mut begin = || self.begin(world, planner, &target, false);
        let repair = repair.unwrap_or_else(|| Box::new(Repair::new(begin())));
        let outcome = match repair.run(world, &target.goals, planner, budget, begin) {
            Ok(outcome) => outcome,
            Err(unfinished) => {
                self.levels.entry(target.priority).repair = Some(unfinished);
                return false;
            }
        };
        let (priority, has_plan) = (target.priority, outcome.result.is_ok());
        self.conclude(world, planner, target, outcome);
        self.settle(world);
        if has_plan && self.is_broken() && self.pursued() == Some(priority) {
            self.levels.entry(priority).is_outrun = true;
        }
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
        let premise = match self.live().next() {
            None => Premise::NoneRunning,
            Some(_) if stop => Premise::TheyStop,
            Some(_) => Premise::TheyFinish,
        };
        let start = projected_without(world, &self.running, |_| stop);
        let mut old = Vec::from_iter(self.live().filter(|_| stop).filter_map(|it| it.call.clone()));
        let level = self.levels.entry(target.priority);
        old.extend(level.shelved.iter().map(|step| step.call.clone()));
        if old.is_empty() || level.afresh {
            (level.grounds, level.improvement) = (Grounds::default(), None);
        }
        self.searches += 1;
        let problem = level.problem(target, &start);
        let search = match (level.afresh, level.is_outrun) {
            (true, _) => Adaptation::new(planner, &problem, Vec::new()),
            (_, true) => Adaptation::extending(planner, &problem, old.clone(), &self.passes),
            _ => Adaptation::new(planner, &problem, old.clone()),
        };
        Attempt::new(problem, old, premise, search)
    }

    fn conclude(&mut self, world: &Instance, planner: &Planner, target: Target, outcome: Outcome) {
        let Outcome { attempt, result, newer } = outcome;
        self.is_settled = false;
        let error = match result {
            Ok(plan) => return self.accept(world, target, attempt, plan),
            Err(error) => error,
        };
        let (priority, has_moved) = (target.priority, !attempt.seeks(world, &target.goals));
        let next = if self.levels.entry(priority).failures.readmit() {
            None
        } else if attempt.premise == Premise::TheyFinish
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

    fn accept(&mut self, world: &Instance, target: Target, attempt: Attempt, plan: Plan<Dynamic>) {
        let mut calls = world.same_calls(plan.instance(), &plan.0.calls);
        let mut stopped = Vec::new();
        if attempt.premise == Premise::TheyStop {
            stopped.extend(
                self.fit(world, &target, &calls, |_| true).into_iter().flat_map(|it| it.stopped),
            );
        } else if self.settings.acts_while_planning {
            let level = self.levels.entry(target.priority);
            let old = world.same_calls(&attempt.problem, &attempt.old);
            let taken = taken_steps(old, &level.shelved);
            level.has_strayed = !calls.starts_with(&taken);
            calls.drain(..if level.has_strayed { 0 } else { taken.len() });
        }
        let level = self.levels.entry(target.priority);
        // The plan may have a detour: for a goal that has gone since, or from an extension.
        let is_adapted = !(attempt.old.is_empty() || level.afresh);
        level.grounds.may_improve |= !attempt.seeks(world, &target.goals)
            || level.is_outrun
            || is_adapted && !target.includes(&level.aim);
        level.aim.clone_from(&target.goals);
        self.adopt(target, Fit { calls, stopped });
        if !attempt.old.is_empty() {
            self.last_repair = Some((attempt.old, plan));
        }
    }
}
