//! Putting a new plan in place of the old one, and stopping the running steps that would spoil it.

use super::agenda::Agenda;
use super::goals::Target;
use super::running::{Running, projected, projected_without};
use super::schedule::Schedule;
use super::step::StepId;
use crate::model::{Call, Instance};

/// A plan as it fits the present.
pub(super) struct Fit {
    pub calls: Vec<Call>,
    /// The positions of the running steps that must stop for it.
    pub stopped: Vec<usize>,
}

impl Agenda {
    /// Fits a plan for `target` to the present, stopping running steps only where their effects
    /// would spoil it and `may_stop` allows it.
    pub fn fit(
        &mut self,
        world: &Instance,
        target: &Target,
        calls: &[Call],
        may_stop: impl Fn(&Running) -> bool,
    ) -> Option<Fit> {
        let problem = self.levels.entry(target.priority).problem(target, world);
        let fit = |start: &Instance| self.passes.refit(start, calls);
        if let Some(calls) = fit(&projected(&problem, &self.running)) {
            return Some(Fit { calls, stopped: Vec::new() });
        }
        let mut finishing = Vec::new();
        let fit_with = |finishing: &[StepId]| {
            fit(&projected_without(&problem, &self.running, |it| {
                may_stop(it) && !finishing.contains(&it.id)
            }))
        };
        let mut found = Fit { calls: fit_with(&finishing)?, stopped: Vec::new() };
        for (at, step) in self.running.iter().enumerate() {
            if !step.is_doomed && may_stop(step) {
                finishing.push(step.id);
                match fit_with(&finishing) {
                    Some(calls) => found.calls = calls,
                    None => found.stopped.extend(finishing.pop().map(|_| at)),
                }
            }
        }
        Some(found)
    }

    /// Makes a plan the plan of its level. Settling checks it against the present.
    pub fn adopt(&mut self, target: Target, Fit { calls, stopped }: Fit) {
        stopped.into_iter().for_each(|at| self.doom(at));
        self.shelve();
        let level = self.levels.entry(target.priority);
        level.shelved = self.ids.keeping(&level.shelved, calls);
        (level.verdict, level.afresh) = (None, false);
        level.grounds.may_interrupt = self.settings.interrupts;
        self.schedule = Some(Schedule::empty(target));
        self.is_settled = false;
    }
}
