//! The agenda is an executor's whole state, free of the domain's types, and how it takes in change.
//!
//! Plans start from the projected world, in which the running steps have finished. Starting and
//! finishing as planned leave that plan valid, so only a surprise makes the agenda look again.

use std::collections::{HashMap, HashSet};

use super::Status;
use super::goals::{Choice, Levels, Target};
use super::refit::refit;
use super::repair::Repair;
use super::running::{Running, projected};
use super::schedule::Schedule;
use super::step::{Ids, Planned};
use crate::model::{Atom, Call, Condition, Instance};
use crate::{Dynamic, Plan};

/// Its methods take `world`, the state as reported with every goal, from the typed executor.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    pub levels: Levels,
    pub running: Vec<Running>,
    pub ids: Ids,
    pub senses_effects: bool,
    /// Whether `choice`, `schedule` and `watched` take account of every change so far.
    pub is_settled: bool,
    pub choice: Choice,
    /// Once settled, it is there if a plan holds for the wanted target.
    pub schedule: Option<Schedule>,
    /// The facts at the ends of links, and the effects that a change could make needless.
    pub watched: HashSet<Atom>,
    pub repair: Option<Repair>,
    pub searches: u64,
    /// The level whose shelved steps are to be compared with its next plan, but not used for it.
    pub afresh: Option<i32>,
    /// The old steps and the outcome of the last repair, in the ids of the outcome.
    pub last_repair: Option<(Vec<Call>, Plan<Dynamic>)>,
}

impl Agenda {
    /// Digests the changes since the last call, without search.
    pub fn settle(&mut self, world: &Instance) {
        if self.is_settled {
            return;
        }
        for at in 0..self.running.len() {
            if !self.running[at].is_viable(world, self.senses_effects) {
                self.doom(at);
            }
        }
        let ahead = projected(world, &self.running);
        if let Some(target) = self.shelve() {
            self.resume(&ahead, target);
        }
        self.choose(&ahead);
        if self.schedule.as_ref().is_some_and(Schedule::is_empty) {
            // The plan held its level open for goals that have since been withdrawn.
            self.choose(&ahead);
        }
        self.watch(world);
        self.is_settled = true;
    }

    fn choose(&mut self, ahead: &Instance) {
        let promised = self.schedule.as_ref().filter(|it| !it.is_empty()).map(|it| &it.target);
        self.choice = self.levels.choose(ahead, promised);
        if promised.is_none() || self.choice.wanted.as_ref() != promised {
            self.shelve();
            if let Some(target) = self.choice.wanted.clone() {
                self.resume(ahead, target);
            }
        }
    }

    /// Puts a goal in a level. If that empties its old level, the plan and the search move with it:
    /// a host may score its goals anew in every frame.
    pub fn set_priority(&mut self, goal: Condition, priority: i32) {
        if self.levels.priority_of(&goal) == Some(priority) {
            return;
        }
        self.is_settled = false;
        if let Some(emptied) = self.levels.move_goal(goal, priority) {
            let targets = self.schedule.iter_mut().map(|it| &mut it.target);
            let targets = targets.chain(self.repair.iter_mut().map(|it| &mut it.target));
            let running = self.running.iter_mut().map(|step| &mut step.priority);
            let all = targets.map(|it| &mut it.priority).chain(running).chain(&mut self.afresh);
            all.filter(|it| **it == emptied).for_each(|it| *it = priority);
        }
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

    /// Schedules a level's shelved steps, if they reach `target`. There must be no schedule.
    pub fn resume(&mut self, ahead: &Instance, target: Target) {
        let Some(level) = self.levels.get_mut(target.priority) else { return };
        if self.afresh == Some(target.priority) {
            return;
        }
        let problem = target.problem(ahead);
        if let Some(calls) = refit(&problem, level.shelved.iter().map(|step| &step.call)) {
            let steps = keeping_ids(&std::mem::take(&mut level.shelved), calls, &mut self.ids);
            self.schedule = Some(Schedule::new(&problem, target, steps));
        }
    }

    fn watch(&mut self, world: &Instance) {
        self.watched.clear();
        let running = self.running.iter().map(|step| &step.footprint);
        for footprint in running.chain(self.schedule.iter().flat_map(Schedule::footprints)) {
            self.watched.extend(footprint.atoms().cloned());
        }
        self.watched.extend(world.goals().map(|goal| goal.atom));
    }

    /// Takes note that something other than a step of the plan has set a fact.
    pub fn notice(&mut self, atom: &Atom, value: bool) {
        // Without a plan there are no links to go by, and any change may mend the shelved one.
        self.is_settled &= !self.is_broken() && !self.watched.contains(atom);
        for verdict in self.levels.verdicts() {
            verdict.is_doubted |= verdict.relevance.could_help(atom.predicate, value);
        }
        if let Some(repair) = &mut self.repair {
            repair.is_outdated |= repair.relevance.could_help(atom.predicate, value);
        }
    }

    /// Takes note of a change that may have made anything possible.
    pub fn doubt_everything(&mut self) {
        self.is_settled = false;
        self.levels.verdicts().for_each(|verdict| verdict.is_doubted = true);
        self.repair.iter_mut().for_each(|repair| repair.is_outdated = true);
    }

    /// Whether there is a goal to pursue, and no plan for it.
    pub fn is_broken(&self) -> bool {
        self.choice.wanted.is_some() && self.schedule.is_none()
    }

    /// The agenda must be settled.
    pub fn status(&self) -> Status {
        if self.is_broken() {
            Status::Planning
        } else if self.schedule.is_some() || !self.running.is_empty() {
            Status::Acting
        } else if self.doubted().next().is_some() {
            Status::Planning
        } else {
            let verdict = self.passed_over().next();
            verdict.map_or(Status::Done, |(_, verdict)| Status::NoPlan(verdict.error.clone()))
        }
    }
}

/// Makes steps of `calls`, with the id of an equal step of `old` wherever there is one.
pub(super) fn keeping_ids(old: &[Planned], calls: Vec<Call>, ids: &mut Ids) -> Vec<Planned> {
    let mut unused: HashMap<&Call, Vec<_>> = HashMap::new();
    old.iter().rev().for_each(|step| unused.entry(&step.call).or_default().push(step.id));
    let step = |call| match unused.get_mut(&call).and_then(Vec::pop) {
        Some(id) => Planned { id, call },
        None => ids.plan(call),
    };
    calls.into_iter().map(step).collect()
}
