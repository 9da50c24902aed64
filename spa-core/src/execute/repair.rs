//! A repair is a search on a snapshot of the world, which may change again before the search ends.
//!
//! Starting afresh at each change would starve the agent, so the search runs on, and its plan is
//! refitted to the present before any step is offered. A plan that no longer fits is the start of
//! the next repair.

use std::task::Poll;

use super::agenda::{Agenda, keeping_ids};
use super::goals::{Target, Verdict};
use super::refit::refit;
use super::relevance::Relevance;
use super::running::projected;
use crate::model::{Call, Instance};
use crate::search::Origin;
use crate::{Budget, Dynamic, Error, Plan, Planner, Search};

/// The work after which a search on an outdated snapshot starts again, in case the problem has
/// become easy: less reacts sooner and wastes more. It doubles each time, so some search ends.
const PATIENCE: u64 = 10_000_000;

#[derive(Debug)]
pub(super) struct Repair {
    pub target: Target,
    pub relevance: Relevance,
    /// A change since the snapshot may have helped.
    pub is_outdated: bool,
    premise: Premise,
    patience: u64,
    old: Vec<Call>,
    search: Search<Dynamic>,
}

/// What a search assumes about the running steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Premise {
    NoneRunning,
    TheyFinish,
    /// Tried when their finishing leaves no plan.
    TheyStop,
}

impl Agenda {
    /// Searches until nothing is left to search for, or the budget is spent.
    pub fn update(&mut self, world: &Instance, planner: &Planner, budget: &mut Budget) {
        loop {
            self.settle(world);
            let repair = self.repair.take().filter(|repair| self.needs(&repair.target));
            if budget.is_spent() {
                self.repair = repair;
                return;
            }
            let mut repair = match repair {
                Some(it) if it.is_outdated && it.search.statistics().work() > it.patience => {
                    let patience = it.patience.saturating_mul(2);
                    Repair { patience, ..self.begin(world, planner, it.target, false) }
                }
                Some(repair) => repair,
                None => match self.next_target() {
                    Some(target) => self.begin(world, planner, target.clone(), false),
                    None => return,
                },
            };
            match repair.search.run(&mut *budget) {
                Poll::Pending => self.repair = Some(repair),
                Poll::Ready(Ok(plan)) => self.adopt(world, repair, plan),
                Poll::Ready(Err(_))
                    if repair.premise == Premise::TheyFinish && !repair.is_outdated =>
                {
                    self.repair = Some(self.begin(world, planner, repair.target, true));
                }
                Poll::Ready(Err(error)) => self.give_up(repair, error),
            }
        }
    }

    pub fn passed_over(&self) -> impl Iterator<Item = (&Target, &Verdict)> {
        let targets = self.choice.passed_over.iter();
        targets.filter_map(|it| Some((it, self.levels.get(it.priority)?.verdict.as_ref()?)))
    }

    pub fn doubted(&self) -> impl Iterator<Item = (&Target, &Verdict)> {
        self.passed_over().filter(|(_, verdict)| verdict.is_doubted)
    }

    /// Having something to do comes first; verdicts are looked into again while the agent acts.
    fn next_target(&self) -> Option<&Target> {
        if self.is_broken() {
            return self.choice.wanted.as_ref();
        }
        self.doubted().min_by_key(|(_, verdict)| verdict.search).map(|(target, _)| target)
    }

    fn needs(&self, target: &Target) -> bool {
        if self.is_broken() {
            return self.choice.wanted.as_ref() == Some(target);
        }
        self.doubted().any(|(doubted, _)| doubted == target)
    }

    fn begin(&mut self, world: &Instance, planner: &Planner, target: Target, stop: bool) -> Repair {
        let live = self.running.iter().filter(|step| !step.is_doomed);
        let (premise, start) = match live.clone().next() {
            None => (Premise::NoneRunning, world.clone()),
            Some(_) if stop => (Premise::TheyStop, world.clone()),
            Some(_) => (Premise::TheyFinish, projected(world, &self.running)),
        };
        let stopped = live.filter(|_| stop).filter_map(|step| step.call.clone());
        let shelved = self.levels.get(target.priority).into_iter().flat_map(|it| &it.shelved);
        let old: Vec<Call> = stopped.chain(shelved.map(|step| step.call.clone())).collect();
        let hint = if self.afresh == Some(target.priority) { Vec::new() } else { old.clone() };
        self.searches += 1;
        Repair {
            search: planner.start(&target.problem(&start), |_| Ok((hint, Origin::Unknown))),
            relevance: Relevance::new(world.schema(), &target.goals),
            is_outdated: false,
            patience: PATIENCE,
            premise,
            target,
            old,
        }
    }

    fn adopt(&mut self, world: &Instance, repair: Repair, plan: Plan<Dynamic>) {
        let calls = plan.0.calls.iter().filter_map(|call| world.same_call(plan.instance(), call));
        let (calls, target): (Vec<Call>, _) = (calls.collect(), repair.target);
        if repair.premise == Premise::TheyStop {
            self.make_way(&target.problem(world), &calls);
        }
        self.shelve();
        if let Some(level) = self.levels.get_mut(target.priority) {
            level.shelved = keeping_ids(&level.shelved, calls, &mut self.ids);
            level.verdict = None;
        }
        self.afresh.take_if(|priority| *priority == target.priority);
        if !repair.old.is_empty() {
            self.last_repair = Some((repair.old, plan));
        }
        self.resume(&projected(world, &self.running), target);
        self.is_settled = false;
    }

    /// Dooms the running steps whose effects would spoil `calls`, provided that stopping them helps.
    fn make_way(&mut self, problem: &Instance, calls: &[Call]) {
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

    fn give_up(&mut self, repair: Repair, error: Error) {
        let Repair { target: Target { priority, goals }, relevance, is_outdated, .. } = repair;
        if let Some(level) = self.levels.get_mut(priority) {
            let search = self.searches;
            level.verdict =
                Some(Verdict { goals, error, relevance, is_doubted: is_outdated, search });
        }
        self.is_settled = false;
    }
}
