//! Reconsidering looks for a better plan while the agent acts on one that holds.

use std::task::Poll;

use super::adaptation::Adaptation;
use super::agenda::Agenda;
use super::improvement::{Improvement, seeks_cheapest, stability, start_improvement};
use super::running::{Running, projected_without};
use super::schedule::Schedule;
use crate::model::{Call, Instance};
use crate::{Budget, Dynamic, Plan, Planner, Stability};

impl Agenda {
    pub fn is_reconsidering(&self) -> bool {
        let level = self.schedule.as_ref().and_then(|it| self.levels.get(it.target.priority));
        level.is_some_and(|level| level.improvement.is_some())
    }

    /// Works on a better plan if there are grounds to, and says whether a search has ended.
    pub fn reconsider(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) -> bool {
        // At the greatest stability no plan is better than one that holds.
        let is_worthwhile = !budget.is_spent() && stability(planner) != Stability::MAX;
        let Some(schedule) = self.schedule.as_ref().filter(|_| is_worthwhile) else {
            return false;
        };
        let priority = schedule.target.priority;
        let Some(mut improvement) = self.next_improvement(world, planner, priority) else {
            return false;
        };
        match improvement.search.run(planner, budget) {
            Poll::Pending => {
                self.levels.entry(priority).improvement = Some(improvement);
                return false;
            }
            Poll::Ready(Ok(plan)) => self.weigh(world, planner, *improvement, plan),
            // The plan that holds is good enough.
            Poll::Ready(Err(_)) => {}
        }
        self.settle(world);
        true
    }

    /// The search to go on with. Whether to stop a running step is the question that cannot wait.
    fn next_improvement(
        &mut self,
        world: &Instance,
        planner: &Planner,
        priority: i32,
    ) -> Option<Box<Improvement>> {
        let may_stop = self.may_stop(priority);
        let is_any_running = self.live().any(&may_stop);
        let (target, level) = (&self.schedule.as_ref()?.target, self.levels.entry(priority));
        let grounds = &mut level.grounds;
        if level.aim != target.goals {
            grounds.may_improve |= !target.includes(&level.aim);
            level.aim.clone_from(&target.goals);
        }
        grounds.may_interrupt &= is_any_running;
        let interrupts = grounds.may_interrupt;
        match level.improvement.take() {
            Some(under_way) if under_way.interrupts || !interrupts => return Some(under_way),
            set_aside => grounds.may_improve |= set_aside.is_some(),
        }
        if interrupts {
            grounds.may_interrupt = false;
        } else if grounds.may_improve || grounds.costs_changed && seeks_cheapest(planner) {
            (grounds.may_improve, grounds.costs_changed) = (false, false);
        } else {
            return None;
        }
        let (problem, old) = self.snapshot(world, |step| interrupts && may_stop(step))?;
        let search = start_improvement(planner, &problem, &old).into();
        Some(Box::new(Improvement { search, old, interrupts }))
    }

    /// Whether a running step may be stopped for a better plan at `priority`.
    fn may_stop(&self, priority: i32) -> impl Fn(&Running) -> bool + use<> {
        let levels = self.levels.with_goals().map(|level| level.priority);
        let higher: Vec<i32> = levels.take_while(|&other| other > priority).collect();
        move |step| !higher.contains(&step.priority)
    }

    /// The problem that the scheduled plan is for, and that plan, if some running steps had not begun.
    fn snapshot(
        &self,
        world: &Instance,
        is_stopped: impl Fn(&Running) -> bool,
    ) -> Option<(Instance, Vec<Call>)> {
        let schedule @ Schedule { target, .. } = self.schedule.as_ref()?;
        let start = projected_without(world, &self.running, &is_stopped);
        let stopped = self.live().filter(|step| is_stopped(step)).filter_map(|it| it.call.clone());
        let calls = stopped.chain(schedule.steps().map(|step| step.call.clone()));
        Some((self.levels.get(target.priority)?.problem(target, &start), calls.collect()))
    }

    /// Switches to `plan` if it is better as things stand now.
    fn weigh(
        &mut self,
        world: &Instance,
        planner: &Planner,
        done: Improvement,
        plan: Plan<Dynamic>,
    ) {
        let Some(target) = self.schedule.as_ref().map(|it| it.target.clone()) else {
            return;
        };
        let (calls, may_stop) =
            (world.same_calls(plan.instance(), &plan.0.calls), self.may_stop(target.priority));
        let fit = self.fit(world, &target, &calls, |step| done.interrupts && may_stop(step));
        let stopped = fit.iter().flat_map(|fit| &fit.stopped).map(|&at| self.running[at].id);
        let stopped: Vec<_> = stopped.collect();
        if done.interrupts && stopped.is_empty() {
            return;
        }
        let Some((problem, old)) = self.snapshot(world, |step| stopped.contains(&step.id)) else {
            return;
        };
        let is_better =
            |problem, old, new| self.passes.is_better(problem, stability(planner), old, new);
        match fit {
            Some(fit) if is_better(&problem, &old, &fit.calls) => {
                self.adopt(target, fit);
                self.last_repair = Some((done.old, plan));
            }
            // The agent or its goal has moved meanwhile, so the better plan needs a repair itself.
            None if is_better(plan.instance(), &done.old, &plan.0.calls) => {
                let search = Adaptation::extending(planner, &problem, calls, &self.passes);
                let next = Improvement { search, old, interrupts: false };
                self.levels.entry(target.priority).improvement = Some(Box::new(next));
            }
            _ => {}
        }
    }
}
