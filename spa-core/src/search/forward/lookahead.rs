//! Lookahead (Vidal 2004) runs as much of a relaxed plan as really works, so that one estimate can
//! carry the search many steps.
//!
//! The order of steps decides how good the plan is. Steps that spoil nothing go first: load all
//! before driving off. Any other is taken only if it lets a further step run.

use crate::analysis::grounded::{FactId, Relaxation, StepId, Task, Wish, bits, each, filled};
use crate::meter::Meter;

pub(super) struct Lookahead<'a> {
    task: &'a Task<'a>,
    pending: Vec<Wish>,
    /// For each fact, how many goals and pending wishes need it.
    demand: Vec<u32>,
    /// The goals, and each fact that is all that some pending wish lacks.
    ripe: Vec<u64>,
    pub steps: Vec<StepId>,
}

impl<'a> Lookahead<'a> {
    pub async fn new(task: &'a Task<'a>, meter: &Meter) -> Self {
        let demand = filled(meter, task.fact_count(), 0).await;
        Self { task, pending: Vec::new(), demand, ripe: task.row([]), steps: Vec::new() }
    }

    /// Moves `state` on along the relaxed plan from it to `goals`, and leaves the way in `steps`.
    pub async fn run(
        &mut self,
        state: &mut [u64],
        goals: &[FactId],
        relaxation: &Relaxation<'_>,
        meter: &Meter,
    ) {
        self.steps.clear();
        self.pending.clear();
        self.pending.extend(relaxation.plan());
        self.demand.fill(0);
        let needs = self.pending.iter().flat_map(|wish| self.task.needs(wish.step));
        needs.chain(goals).for_each(|fact| self.demand[fact.index()] += 1);
        meter.tick(self.demand.len() / 16 + 4 * self.pending.len()).await;
        loop {
            self.ripe.fill(0);
            goals.iter().for_each(|&goal| bits::insert(&mut self.ripe, goal));
            let before = self.pending.len();
            self.sweep(state);
            meter.tick(self.ripe.len() / 4 + goals.len() / 2 + 5 * before).await;
            if self.pending.len() == before {
                let Some(step) = self.choose(state, relaxation, meter).await else { return };
                self.task.run(step, state);
                self.steps.push(step);
            }
        }
    }

    /// Runs the harmless steps, drops wishes that are met or no longer needed, and marks ripe facts.
    fn sweep(&mut self, state: &mut [u64]) {
        let (task, mut pending) = (self.task, std::mem::take(&mut self.pending));
        pending.retain(|wish| {
            if !bits::has(state, wish.fact) && self.demand[wish.fact.index()] > 0 {
                let mut missing = task.needs(wish.step).iter().filter(|&&f| !bits::has(state, f));
                if let Some(&fact) = missing.next() {
                    if missing.next().is_none() {
                        bits::insert(&mut self.ripe, fact);
                    }
                    return true;
                }
                if self.harm(wish.step, wish, state) > 0 {
                    return true;
                }
                task.run(wish.step, state);
                self.steps.push(wish.step);
            }
            task.needs(wish.step).iter().for_each(|fact| self.demand[fact.index()] -= 1);
            false
        });
        self.pending = pending;
    }

    /// How many needs of other wishes are lost if `step` grants this one.
    fn harm(&self, step: StepId, wish: &Wish, state: &[u64]) -> u32 {
        let own = |fact| u32::from(self.task.needs(wish.step).contains(fact));
        let lost = self.task.deletes(step).iter().filter(|&&fact| bits::has(state, fact));
        lost.map(|fact| self.demand[fact.index()] - own(fact)).sum()
    }

    /// The least harmful step of the relaxed plan that achieves a ripe fact, or else a stand-in.
    async fn choose(
        &self,
        state: &[u64],
        relaxation: &Relaxation<'_>,
        meter: &Meter,
    ) -> Option<StepId> {
        let task = self.task;
        let ripe = || self.pending.iter().filter(|wish| bits::has(&self.ripe, wish.fact));
        let runnable = ripe().filter(|wish| task.can_run(wish.step, state));
        meter.charge(3 * self.pending.len());

        if let Some(wish) = runnable.min_by_key(|wish| self.harm(wish.step, wish, state)) {
            return Some(wish.step);
        }

        for wish in self.pending.iter().filter(|wish| bits::has(&self.ripe, wish.fact)) {
            let (achievers, mut best) = (task.achievers(wish.fact), None);
            each(meter, achievers.len(), |nth| {
                let step = achievers[nth];
                if task.can_run(step, state) {
                    let offer = (relaxation.weight(step), self.harm(step, wish, state), step);
                    best = Some(best.map_or(offer, |best| offer.min(best)));
                }
                3
            })
            .await;
            if let Some((.., step)) = best {
                return Some(step);
            }
        }
        None
    }
}
