//! Lookahead (Vidal 2004) runs as much of a relaxed plan as really works, so that one estimate can
//! carry the search many steps.
//!
//! The order of steps decides how good the plan is. Steps that spoil nothing go first: load all
//! before driving off. Any other is taken only if it lets a further step run, and only after the
//! errands that it would spoil.

use crate::heuristics::{Ff, RelaxedStep};
use crate::meter::{Meter, filled};
use crate::task::{FactId, Task, TaskOp, bits};

pub(super) struct Lookahead<'a> {
    task: &'a Task<'a>,
    pending: Vec<RelaxedStep>,
    /// For each fact, how many goals and pending wishes need it.
    demand: Vec<u32>,
    /// A wished fact is ripe if it is a goal, or all that some wish lacks. For each ripe fact, the
    /// least harm that the step after it will do.
    sequels: Vec<Option<u32>>,
    pub steps: Vec<TaskOp>,
}

impl<'a> Lookahead<'a> {
    pub async fn new(task: &'a Task<'a>, meter: &Meter) -> Self {
        let demand = filled(meter, task.fact_count(), 0).await;
        Self {
            task,
            pending: Vec::new(),
            demand,
            sequels: filled(meter, task.fact_count(), None).await,
            steps: Vec::new(),
        }
    }

    /// Moves `state` on along the relaxed plan from it to `goals`, and leaves the way in `steps`.
    pub async fn run(
        &mut self,
        state: &mut [u64],
        goals: &[FactId],
        relaxation: &Ff<'_>,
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
            self.pending.iter().for_each(|wish| self.sequels[wish.fact.index()] = None);
            goals.iter().for_each(|goal| self.sequels[goal.index()] = Some(0));
            let before = self.pending.len();
            self.sweep(state);
            meter.tick(10 + goals.len() / 2 + 5 * before).await;
            if self.pending.len() == before {
                let Some(step) = self.choose(state, relaxation, meter).await else { return };
                let step = self.errand(step, state, relaxation, meter).await.unwrap_or(step);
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
                        let harm = self.harm(wish.step, wish, state);
                        let sequel = &mut self.sequels[fact.index()];
                        *sequel = Some(sequel.map_or(harm, |least| least.min(harm)));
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
    fn harm(&self, step: TaskOp, wish: &RelaxedStep, state: &[u64]) -> u32 {
        let own = |fact| u32::from(self.task.needs(wish.step).contains(fact));
        let lost = self.task.deletes(step).iter().filter(|&&fact| bits::has(state, fact));
        lost.map(|fact| self.demand[fact.index()] - own(fact)).sum()
    }

    /// The least harmful step of the relaxed plan that achieves a ripe fact, or else a stand-in.
    async fn choose(&self, state: &[u64], relaxation: &Ff<'_>, meter: &Meter) -> Option<TaskOp> {
        let runnable = self.pending.iter().filter(|wish| self.task.can_run(wish.step, state));
        // The sequel's harm counts double, since it often restores what the step itself takes away.
        let harms = runnable.filter_map(|wish| {
            Some((
                2 * self.sequels[wish.fact.index()]? + self.harm(wish.step, wish, state),
                wish.step,
            ))
        });
        meter.charge(3 * self.pending.len());
        if let Some((_, step)) = harms.min_by_key(|&(harm, _)| harm) {
            return Some(step);
        }
        for wish in &self.pending {
            if self.sequels[wish.fact.index()].is_some()
                && let Some(step) = self.stand_in(wish, state, &[], relaxation, meter).await
            {
                return Some(step);
            }
        }
        None
    }

    /// A step for a wish that `next` would spoil, which can run first and leave `next` able to run.
    async fn errand(
        &self,
        next: TaskOp,
        state: &[u64],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let task = self.task;
        meter.charge(3 * self.pending.len());
        for wish in &self.pending {
            let is_lost =
                |fact: &FactId| task.deletes(next).contains(fact) && bits::has(state, *fact);
            if !task.needs(wish.step).iter().any(is_lost) || task.adds(next).contains(&wish.fact) {
                continue;
            }
            if task.can_run(wish.step, state) {
                if self.spares(wish.step, task.needs(next)) {
                    return Some(wish.step);
                }
            } else if let Some(step) =
                self.stand_in(wish, state, task.needs(next), relaxation, meter).await
            {
                return Some(step);
            }
        }
        None
    }

    fn spares(&self, step: TaskOp, facts: &[FactId]) -> bool {
        self.task.deletes(step).iter().all(|fact| !facts.contains(fact))
    }

    /// The lightest step that can grant a wish now and deletes none of `spared`.
    async fn stand_in(
        &self,
        wish: &RelaxedStep,
        state: &[u64],
        spared: &[FactId],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let rank = |step| {
            self.spares(step, spared)
                .then(|| (relaxation.weight(step), self.harm(step, wish, state)))
        };
        self.task.best_achiever(wish.fact, state, rank, meter).await
    }
}
