//! The agenda is an executor's whole state, free of the domain's types, and how it takes in change.
//!
//! Plans start from the projected world, in which the running steps have finished. Starting and
//! finishing as planned leave that plan valid, so only a surprise makes the agenda look again.

use std::collections::HashSet;

use super::claims::{Footprint, all_hold};
use super::goals::{Choice, Levels, Target, Verdict};
use super::refit::refit;
use super::relevance::Change;
use super::running::{Running, projected};
use super::schedule::Schedule;
use super::step::{Ids, Status};
use crate::model::{Atom, Call, Condition, Instance};
use crate::{Dynamic, Plan};

/// What a pass over a plan counts as for each step, in units of work.
pub(super) const PASS_WORK: u64 = 200;

/// Its methods take `world`, the state as reported with every goal, from the typed executor.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    pub levels: Levels,
    pub running: Vec<Running>,
    pub ids: Ids,
    pub senses_effects: bool,
    /// Whether `choice`, `schedule` and `watched` take account of every change so far.
    pub is_settled: bool,
    /// A fact has changed that a running step will overwrite, which only that step can mind.
    has_masked_change: bool,
    pub choice: Choice,
    /// Once settled, it is there if a plan holds for the wanted target.
    pub schedule: Option<Schedule>,
    /// The facts that a goal or a step names, of those that are running or that the target waits for.
    watched: HashSet<Atom>,
    /// The work of the passes over plans that no budget has paid for yet.
    pub unpaid: u64,
    pub searches: u64,
    /// The old steps and the outcome of the last repair, in the ids of the outcome.
    pub last_repair: Option<(Vec<Call>, Plan<Dynamic>)>,
}

/// Taking in change.
impl Agenda {
    /// Takes note of a change that no step of the plan has made.
    pub fn notice(&mut self, change: Change) {
        self.levels.doubts().for_each(|doubt| doubt.notice(change));
        match change {
            Change::Fact(atom, _) if self.is_settled && self.watched.contains(atom) => {
                let sets_it = |step: &Running| step.footprint.effects().any(|it| it.0 == atom);
                let is_masked = self.live().any(sets_it);
                self.has_masked_change |= is_masked;
                self.is_settled = is_masked;
            }
            Change::Fact(..) | Change::NewObject(_) => {}
            Change::Allowed(_) => self.is_settled = false,
        }
    }

    /// Puts a goal in a level. If that empties its old level, the plan and the search move with it:
    /// a host may score its goals anew in every frame.
    pub fn set_priority(&mut self, goal: Condition, priority: i32) {
        let old = self.levels.priority_of(&goal);
        if old == Some(priority) {
            return;
        }
        self.is_settled = false;
        self.levels.retain_goals(|other| *other != goal);
        self.levels.entry(priority).goals.push(goal);
        if let Some(old) = old.filter(|&old| self.levels.entry(old).goals.is_empty()) {
            self.merge_levels(old, priority);
        }
    }

    fn merge_levels(&mut self, from: i32, into: i32) {
        self.levels.merge(from, into);
        let scheduled = self.schedule.iter_mut().map(|it| &mut it.target.priority);
        let running = self.running.iter_mut().map(|step| &mut step.priority);
        scheduled.chain(running).filter(|it| **it == from).for_each(|it| *it = into);
    }

    /// Stops counting on a running step. Its plan may try the action again.
    pub fn doom(&mut self, at: usize) {
        if std::mem::replace(&mut self.running[at].is_doomed, true) {
            return;
        }
        let Running { call, priority, .. } = &self.running[at];
        if let (Some(call), Some(level)) = (call, self.levels.get_mut(*priority)) {
            level.shelved.insert(0, self.ids.plan(call.clone()));
        }
        self.is_settled = false;
    }

    /// Puts the waiting steps back with their level, and gives what they were for.
    pub fn shelve(&mut self) -> Option<Target> {
        let schedule = self.schedule.take()?;
        self.levels.get_mut(schedule.target.priority)?.shelved.extend(schedule.steps().cloned());
        Some(schedule.target)
    }
}

/// Settling.
impl Agenda {
    /// Digests the changes since the last call, without search.
    pub fn settle(&mut self, world: &Instance) {
        if std::mem::take(&mut self.has_masked_change) || !self.is_settled {
            for at in 0..self.running.len() {
                if !self.running[at].is_viable(world, self.senses_effects) {
                    self.doom(at);
                }
            }
        }
        if self.is_settled {
            return;
        }
        while let Some((from, into)) = self.levels.moved_goal() {
            self.merge_levels(from, into);
        }
        let (ahead, promised) = (projected(world, &self.running), self.shelve());
        if let Some(target) = self.choose(&ahead, promised) {
            let steps = std::mem::take(&mut self.levels.entry(target.priority).shelved);
            self.unpaid += PASS_WORK * steps.len() as u64;
            self.schedule = Some(Schedule::new(&target.problem(&ahead), target, steps));
        }
        self.watch(world);
        self.is_settled = true;
    }

    /// Chooses a target, and gives it if the shelved steps of its level reach it. `promised` is what
    /// the steps that were scheduled were for.
    fn choose(&mut self, ahead: &Instance, mut promised: Option<Target>) -> Option<Target> {
        let broken = promised.take_if(|target| !self.refit_shelved(ahead, target));
        self.choice = self.levels.choose(ahead, promised.as_ref());
        let wanted = self.choice.wanted.clone().filter(|it| Some(it) != broken.as_ref())?;
        if promised.as_ref() == Some(&wanted) || self.refit_shelved(ahead, &wanted) {
            Some(wanted)
        } else if promised.is_some() && all_hold(ahead, &wanted.goals) {
            // The plan held its level open for goals that have since been withdrawn.
            self.choose(ahead, None)
        } else {
            None
        }
    }

    /// Whether a level's shelved steps reach `target`, and some are needed. Only those stay.
    fn refit_shelved(&mut self, ahead: &Instance, target: &Target) -> bool {
        let level = self.levels.get_mut(target.priority);
        let Some(level) = level.filter(|it| !it.afresh && !it.goals.is_empty()) else {
            return false;
        };
        self.unpaid += PASS_WORK * level.shelved.len() as u64;
        let steps = level.shelved.iter().map(|step| &step.call);
        let Some(calls) = refit(&target.problem(ahead), steps) else { return false };
        level.shelved = self.ids.keeping(&level.shelved, calls);
        !level.shelved.is_empty()
    }

    fn watch(&mut self, world: &Instance) {
        self.watched.clear();
        let running = self.running.iter().map(|step| &step.footprint);
        for footprint in running.chain(self.schedule.iter().flat_map(Schedule::footprints)) {
            self.watched.extend(footprint.atoms().cloned());
        }
        // A change may mend a broken plan.
        let level = self.choice.wanted.as_ref().and_then(|it| self.levels.get(it.priority));
        for step in level.iter().flat_map(|level| &level.shelved) {
            self.watched.extend(Footprint::new(world, &step.call).atoms().cloned());
        }
        self.watched.extend(world.goals().map(|goal| goal.atom));
    }
}

/// Questions, for an agenda that is settled.
impl Agenda {
    /// The running steps that are counted on to finish.
    pub fn live(&self) -> impl Iterator<Item = &Running> {
        self.running.iter().filter(|step| !step.is_doomed)
    }

    /// Whether there is a goal to pursue, and no plan for it.
    pub fn is_broken(&self) -> bool {
        self.choice.wanted.is_some() && self.schedule.is_none()
    }

    pub fn passed_over(&self) -> impl Iterator<Item = (&Target, &Verdict)> {
        let targets = self.choice.passed_over.iter();
        targets.filter_map(|it| Some((it, self.levels.get(it.priority)?.verdict.as_ref()?)))
    }

    /// What to search for. Having something to do comes first; verdicts that are in doubt are looked
    /// into again while the agent acts.
    pub fn unplanned(&self) -> Option<&Target> {
        if self.is_broken() {
            return self.choice.wanted.as_ref();
        }
        let doubted = self.passed_over().filter(|(_, verdict)| verdict.is_doubted());
        doubted.min_by_key(|(_, verdict)| verdict.search).map(|(target, _)| target)
    }

    pub fn status(&self) -> Status {
        if self.is_broken() {
            Status::Planning
        } else if self.schedule.is_some() || !self.running.is_empty() {
            Status::Acting
        } else if self.unplanned().is_some() {
            Status::Planning
        } else {
            let verdict = self.passed_over().next();
            verdict.map_or(Status::Done, |(_, verdict)| Status::NoPlan(verdict.error.clone()))
        }
    }
}
