//! The host's reports that a step has started or ended.

use super::agenda::{Agenda, Settings};
use super::doubt::Doubt;
use super::durative::{Progress, rest};
use super::running::Running;
use super::schedule::Schedule;
use super::step::{ReportError, StepId};
use crate::Dynamic;
use crate::model::{Direction, Instance};
use crate::operators::Change;

impl Agenda {
    pub fn started(&mut self, world: &mut Instance, id: StepId) -> Result<(), ReportError> {
        if self.running.iter().any(|step| step.id == id) {
            return Err(ReportError::AlreadyStarted);
        }
        self.settle(world);
        let offered = self.schedule.as_ref().or(self.prefix.as_ref());
        let is_held = |it: &Schedule| {
            it.next_step(id).is_some_and(|step| self.is_replacement(world, it, step))
        };
        if !offered.is_some_and(is_held)
            && let Some(schedule) = self.schedule.as_mut().or(self.prefix.as_mut())
            && let Some((step, mut footprint)) = schedule.start(id, world, &self.running)
        {
            let priority = schedule.target.priority;
            // With its last step under way, the next level's turn has come. And a less urgent step
            // may hold up those that are now next.
            let is_less_urgent = |step: &Running| step.priority < priority && !step.is_doomed;
            self.is_settled = !(schedule.is_empty()
                || self.settings.interrupts && self.running.iter().any(is_less_urgent));
            let level = self.levels.entry(priority);
            if self.schedule.is_some() {
                // A search from when the plan was broken was kept in case it broke again at once.
                level.repair = None;
            } else {
                level.shelved.retain(|step| step.id != id);
            }
            let is_durative = world.schema().action(step.call.action).timing.is_some();
            let progress = is_durative.then(|| Progress::start(world, &step.call));
            if is_durative {
                (footprint, _) = rest(world, &step.call, progress.as_ref(), |problem, call| {
                    self.passes.trace(problem, [call])
                });
                self.levels.doubts().for_each(Doubt::commit);
            }
            self.running.push(Running {
                progress,
                id,
                action: world.to_action::<Dynamic>(&step.call),
                call: Some(step.call),
                loss: None,
                footprint,
                priority,
                is_doomed: false,
            });
            return Ok(());
        }
        Err(if self.is_waiting(id) { ReportError::NotReady } else { ReportError::Stale })
    }

    pub fn finished(&mut self, world: &mut Instance, id: StepId) -> Result<(), ReportError> {
        let at = self.position(id)?;
        // Which effects fire depends on the latest changes, and may matter to the other running steps.
        if world.schema().is_adl() {
            self.settle(world);
            self.has_masked_change = true;
        }
        let Running { footprint, is_doomed, call, priority, .. } = self.running.remove(at);
        if let (Some(call), Some(level)) = (&call, self.levels.get_mut(priority)) {
            level.failures.reset(call);
        }
        let is_legal = call.is_some_and(|call| world.admits(call.action, &call.args));
        self.levels.doubts().for_each(Doubt::commit);
        if is_doomed || !is_legal || !footprint.needs_hold(world) {
            // No search has counted on a step that could not run.
            for (atom, value) in footprint.effects() {
                if world.holds(atom) != value {
                    self.notice(Change::Fact(atom, value));
                }
            }
            for (number, value) in footprint.amounts.outcome(world) {
                self.notice(Change::Number(number, Direction::of(value - world.value(number))));
            }
        }
        footprint.apply(world);
        self.forget_failures(world);
        Ok(())
    }

    pub fn failed(&mut self, world: &mut Instance, id: StepId) -> Result<(), ReportError> {
        let at = self.position(id)?;
        let (step, Settings { senses_effects, max_tries, .. }) = (&self.running[at], self.settings);
        // A step that was to be cancelled anyway says nothing about its action.
        if max_tries > 0
            && !step.is_doomed
            && step.is_viable(world, senses_effects)
            && let (Some(call), Some(level)) = (&step.call, self.levels.get_mut(step.priority))
        {
            level.failures.count_failure(call.clone(), max_tries);
        }
        self.doom(at);
        self.running.remove(at).stop(world);
        Ok(())
    }

    fn position(&self, id: StepId) -> Result<usize, ReportError> {
        let error =
            || if self.is_waiting(id) { ReportError::NotStarted } else { ReportError::Stale };
        self.running.iter().position(|step| step.id == id).ok_or_else(error)
    }

    fn is_waiting(&self, id: StepId) -> bool {
        let shelved = self.levels.with_goals().flat_map(|level| &level.shelved);
        shelved.chain(self.schedule.iter().flat_map(|it| it.steps())).any(|step| step.id == id)
    }
}
