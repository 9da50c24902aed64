//! The host's reports that a step has started or ended.

use super::agenda::Agenda;
use super::relevance::{Change, Doubt};
use super::running::Running;
use super::step::{ReportError, StepId};
use crate::Dynamic;
use crate::model::Instance;

impl Agenda {
    pub fn started(&mut self, world: &Instance, id: StepId) -> Result<(), ReportError> {
        if self.running.iter().any(|step| step.id == id) {
            return Err(ReportError::AlreadyStarted);
        }
        self.settle(world);
        if let Some(schedule) = &mut self.schedule
            && let Some((step, footprint)) = schedule.start(id, world, &self.running)
        {
            self.running.push(Running {
                id,
                action: world.to_action::<Dynamic>(&step.call),
                call: Some(step.call),
                footprint,
                priority: schedule.target.priority,
                is_doomed: false,
            });
            // A search from when the plan was broken was kept in case it broke again at once.
            self.levels.entry(schedule.target.priority).repair = None;
            // With its last step under way, the next level's turn has come.
            self.is_settled = !schedule.is_empty();
            return Ok(());
        }
        Err(if self.is_waiting(id) { ReportError::NotReady } else { ReportError::Stale })
    }

    pub fn finished(&mut self, world: &mut Instance, id: StepId) -> Result<(), ReportError> {
        let at = self.position(id)?;
        let Running { footprint, is_doomed, call, .. } = self.running.remove(at);
        let is_legal = call.is_some_and(|call| world.admits(call.action, &call.args));
        self.levels.doubts().for_each(Doubt::commit);
        if is_doomed || !is_legal || !footprint.needs_hold(world) {
            // No search has counted on a step that could not run.
            for (atom, value) in footprint.effects() {
                if world.holds(atom) != value {
                    self.notice(Change::Fact(atom, value));
                }
            }
        }
        footprint.apply(world);
        Ok(())
    }

    pub fn failed(&mut self, id: StepId) -> Result<(), ReportError> {
        let at = self.position(id)?;
        self.doom(at);
        self.running.remove(at);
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
