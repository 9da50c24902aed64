//! The agenda is an executor's whole state, free of the domain's types, and how it takes in change.
//!
//! Plans start from the projected world, in which the running steps have finished. Starting and
//! finishing as planned leave that plan valid, so only a surprise makes the agenda look again.

use std::collections::BTreeMap;

use super::claims::all_hold;
use super::goals::{Choice, Levels, Target, Verdict};
use super::interruption::{Interruption, judge};
use super::passes::Passes;
use super::prefix::useful_prefix;
use super::running::{Running, projected};
use super::schedule::Schedule;
use super::step::{Ids, Planned, Status};
use crate::collections::Garbage;
use crate::model::{Atom, Call, Condition, Direction, Instance};
use crate::operators::{Change, Facts, Relevance};
use crate::{Dynamic, Plan};

/// What the host has opted into. The executor's methods of the same names say what each does.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub senses_effects: bool,
    pub reconsiders: bool,
    pub interrupts: bool,
    pub acts_while_planning: bool,
    pub max_tries: u32,
}

/// Its methods take `world`, the state as reported with every goal, from the typed executor.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    pub levels: Levels,
    pub running: Vec<Running>,
    pub ids: Ids,
    pub settings: Settings,
    /// Whether `choice`, `schedule` and `watched` take account of every change so far.
    pub is_settled: bool,
    /// A fact has changed that a running step will overwrite, which only that step can mind.
    pub has_masked_change: bool,
    pub choice: Choice,
    /// Once settled, it is there if a plan holds for the wanted target.
    pub schedule: Option<Schedule>,
    /// What to act on while no plan holds. Its steps are shelved too, until they start.
    pub prefix: Option<Schedule>,
    /// For all goals. Only some settings need it.
    relevance: Option<Relevance>,
    /// The facts that a goal or a step names, of those that are running or that the target waits for.
    watched: Facts,
    /// By predicate, whether a formula reads it, so that all its facts are watched. Empty if there is no formula.
    read_by_formulas: Vec<bool>,
    pub passes: Passes,
    /// What abandoned searches have left.
    pub garbage: Garbage,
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
            Change::Fact(atom, _) if self.is_watched(atom) => {
                if self.live().any(|step| step.footprint.effects().any(|it| it.0 == atom)) {
                    self.has_masked_change = true;
                    // Another's doing may have left the step with nothing to do.
                    self.is_settled &= !self.settings.interrupts;
                    return;
                }
                self.is_settled = false;
            }
            Change::Fact(..) => {}
            Change::NewObject(_) => self.is_settled &= self.read_by_formulas.is_empty(),
            Change::Allowed(_) | Change::Stale(_) | Change::Number(..) => self.is_settled = false,
        }
        let could_help = || self.relevance.as_ref().is_none_or(|it| it.could_help(change));
        if self.settings.reconsiders && could_help() {
            self.levels.0.iter_mut().for_each(|level| level.grounds.may_improve = true);
        }
    }

    /// Takes note of a number's change from its value in `before`.
    pub fn notice_number(&mut self, before: &Instance, number: &Atom, mut change: f64) {
        let senses_effects = self.settings.senses_effects;
        for step in self.running.iter_mut().filter(|_| senses_effects) {
            let own = step.footprint.amounts.account_for(before, number, change);
            // No search has counted on what a doomed step does.
            change -= if step.is_doomed { 0.0 } else { own };
        }
        self.notice(Change::Number(number, Direction::of(change)));
        let mut costs = before.schema().actions.iter().flat_map(|action| action.cost_terms());
        if costs.any(|term| term.predicate == number.predicate) {
            self.notice_cost();
        }
    }

    fn is_watched(&self, atom: &Atom) -> bool {
        self.watched.find(atom.predicate, atom.args.iter().copied()).is_some()
            || self.read_by_formulas.get(atom.predicate.index()) == Some(&true)
    }

    /// Takes note of a new number in a cost table, which can neither break a plan nor allow one.
    pub fn notice_cost(&mut self) {
        for level in &mut self.levels.0 {
            level.grounds.costs_changed = true;
            level.grounds.may_improve |= self.settings.reconsiders;
        }
    }

    /// Gives every step its tries back, in the levels that are met and have nothing left to do.
    pub fn forget_failures(&mut self, world: &Instance) {
        let scheduled = self.schedule.as_ref().map(|it| it.target.priority);
        for level in self.levels.0.iter_mut().filter(|level| !level.failures.is_empty()) {
            let is_busy = scheduled == Some(level.priority)
                || self.running.iter().any(|step| step.priority == level.priority);
            if !is_busy && !level.goals.is_empty() && all_hold(world, &level.goals) {
                (level.failures, level.repair) = Default::default();
            }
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
                let (step, senses_effects) = (&mut self.running[at], self.settings.senses_effects);
                let (can_run, is_unchanged) = step.review(world, senses_effects, &self.passes);
                self.is_settled &= is_unchanged;
                if !(can_run && step.is_viable(world, senses_effects)) {
                    self.doom(at);
                }
            }
        }
        while !std::mem::replace(&mut self.is_settled, true) {
            self.collecting(|agenda| {
                while let Some((from, into)) = agenda.levels.moved_goal() {
                    agenda.merge_levels(from, into);
                }
                agenda.reschedule(&projected(world, &agenda.running));
                agenda.forget_failures(world);
                agenda.watch(world);
                agenda.review_running(world);
            });
        }
    }

    /// Runs a job that may abandon a search, whose memory later updates then free.
    pub fn collecting<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let mut garbage = Garbage::default();
        let result = garbage.collect(|| job(self));
        self.garbage.absorb(&mut garbage);
        result
    }

    fn reschedule(&mut self, ahead: &Instance) {
        let promised = self.shelve();
        let is_planned = self.choose(ahead, promised);
        self.prefix = None;
        self.watched.clear();
        let Some(target) = self.choice.wanted.clone() else { return };
        let level = self.levels.entry(target.priority);
        if level.shelved.is_empty() {
            return;
        }
        let problem = level.problem(&target, ahead);
        let trace = self.passes.trace(&problem, level.shelved.iter().map(|step| &step.call));
        if is_planned {
            level.has_strayed = false;
            let steps = std::mem::take(&mut level.shelved);
            self.schedule = Some(Schedule::new(&problem, &trace, target, steps));
        } else if self.settings.acts_while_planning
            && !(level.afresh || level.has_strayed)
            && let Some((part, calls)) = useful_prefix(&problem, &level.shelved, &self.passes)
        {
            let trace = self.passes.trace(&part, &calls);
            let steps = self.ids.keeping(&level.shelved, calls);
            self.prefix = Some(Schedule::new(&part, &trace, target, steps));
        }
        // A change may break a plan that holds, or mend one that is broken.
        self.watched = trace.operators.facts;
    }

    /// Dooms a running step that the choice of target has made a hindrance, if there is one.
    fn review_running(&mut self, world: &Instance) {
        let wanted = self.pursued();
        for (at, step) in self.running.iter().enumerate().filter(|(_, step)| !step.is_doomed) {
            let interruption = if step.loss.is_some() {
                // Without its object, it is counted on only while that spares its level a search.
                if self.is_broken() && wanted == Some(step.priority) {
                    return self.doom(at);
                }
                None
            } else if !self.settings.interrupts || !step.footprint.needs_hold(world) {
                // A step whose own effects have begun to show is past stopping.
                None
            } else if self.is_broken() {
                let is_relevant = self.relevance.iter().all(|it| it.includes(step.action.action));
                (!is_relevant).then_some(Interruption::Pointless)
            } else {
                let schedule = self.schedule.as_ref();
                judge(world, &self.running, at, &self.levels, schedule, &self.passes)
            };
            match interruption {
                Some(Interruption::Delaying) => return self.doom(at),
                Some(Interruption::Pointless) => {
                    (self.running[at].is_doomed, self.is_settled) = (true, false);
                    return;
                }
                None => {}
            }
        }
    }

    /// Chooses a target, and says whether the shelved steps of its level reach it. `promised` is what
    /// the steps that were scheduled were for.
    fn choose(&mut self, ahead: &Instance, mut promised: Option<Target>) -> bool {
        let broken = promised.take_if(|target| !self.refit_shelved(ahead, target, false));
        self.choice = self.levels.choose(ahead, promised.as_ref());
        if promised.as_ref().is_some_and(|it| self.pursued() < Some(it.priority)) {
            // Its level is passed over, so the plan will not restore the higher goals that it undid.
            return self.choose(ahead, None);
        }
        let Some(wanted) = self.choice.wanted.clone().filter(|it| Some(it) != broken.as_ref())
        else {
            return false;
        };
        promised.as_ref() == Some(&wanted)
            || self.refit_shelved(ahead, &wanted, true)
            // The plan may have held its level open for goals that have since been withdrawn.
            || promised.is_some() && all_hold(ahead, &wanted.goals) && self.choose(ahead, None)
    }

    /// Whether a level's shelved steps reach `target`, and some are needed. Only those stay.
    /// `is_new` says that they were not scheduled for this target until now.
    fn refit_shelved(&mut self, ahead: &Instance, target: &Target, is_new: bool) -> bool {
        let level = self.levels.get_mut(target.priority);
        let Some(level) = level.filter(|it| !it.afresh && !it.goals.is_empty()) else {
            return false;
        };
        let steps = level.shelved.iter().map(|step| &step.call);
        let Some(calls) = self.passes.refit(&level.problem(target, ahead), steps) else {
            return false;
        };
        if is_new || calls.len() < level.shelved.len() {
            level.grounds.may_improve |= self.settings.reconsiders;
            level.grounds.may_interrupt |= self.settings.interrupts;
        }
        level.shelved = self.ids.keeping(&level.shelved, calls);
        !level.shelved.is_empty()
    }

    fn watch(&mut self, world: &Instance) {
        let claimed = self.running.iter().flat_map(|step| step.footprint.atoms());
        let claimed = claimed.map(|atom| Condition { atom: atom.clone(), positive: true });
        for condition in claimed.chain(world.fact_goals()) {
            self.watched.enter(world, &condition);
        }
        self.read_by_formulas = if world.is_adl() { world.read_by_formulas() } else { Vec::new() };
        let Settings { reconsiders, interrupts, .. } = self.settings;
        self.relevance = (reconsiders || interrupts).then(|| Relevance::new(world, world.goals()));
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

    /// The priority of the wanted target.
    pub fn pursued(&self) -> Option<i32> {
        self.choice.wanted.as_ref().map(|target| target.priority)
    }

    pub fn passed_over(&self) -> impl Iterator<Item = (&Target, &Verdict)> {
        let targets = self.choice.passed_over.iter();
        targets.filter_map(|it| Some((it, self.levels.get(it.priority)?.verdict.as_ref()?)))
    }

    /// The target whose verdict is next to be looked into again.
    pub fn doubted(&self) -> Option<&Target> {
        let doubted = self.passed_over().filter(|(_, verdict)| verdict.is_doubted());
        doubted.min_by_key(|(_, verdict)| verdict.search).map(|(target, _)| target)
    }

    /// What to search for. Having something to do comes first.
    pub fn unplanned(&self) -> Option<&Target> {
        if self.is_broken() { self.choice.wanted.as_ref() } else { self.doubted() }
    }

    pub fn ready(&self, world: &Instance) -> Vec<&Planned> {
        let Some(schedule) = self.schedule.as_ref().or(self.prefix.as_ref()) else { return vec![] };
        schedule.ready(world, &self.running, |step| self.is_replacement(world, schedule, step))
    }

    /// Whether a step may be there to replace a running one that has lost an object, and may yet
    /// succeed: it was planned since, and both are relevant to one goal.
    pub fn is_replacement(&self, world: &Instance, schedule: &Schedule, step: &Planned) -> bool {
        self.running.iter().any(|running| {
            let is_later = running.loss.as_ref().is_some_and(|loss| step.id > loss.after);
            self.settings.senses_effects
                && is_later
                && running.priority == schedule.target.priority
                && {
                    let goals = schedule.target.goals.iter();
                    let kinds: BTreeMap<_, _> = goals.map(|it| (it.kind(), it)).collect();
                    kinds.into_values().map(|goal| Relevance::new(world, [goal.clone()])).any(
                        |goal| {
                            goal.includes(running.action.action) && goal.includes(step.call.action)
                        },
                    )
                }
        })
    }

    pub fn status(&self) -> Status {
        if self.is_broken() && self.prefix.is_none() {
            Status::Planning
        } else if self.choice.wanted.is_some() || !self.running.is_empty() {
            Status::Acting
        } else if self.unplanned().is_some() {
            Status::Planning
        } else {
            let verdict = self.passed_over().next();
            verdict.map_or(Status::Done, |(_, verdict)| Status::NoPlan(verdict.error.clone()))
        }
    }
}
