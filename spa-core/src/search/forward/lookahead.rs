//! Lookahead, as in YAHSP (Vidal 2004), runs as much of a relaxed plan as really works, so that one
//! estimate can carry the search many steps.
//!
//! The order of steps decides how good the plan is. A step's harm is the number of other steps'
//! needs that it deletes. Harmless steps go first: load all before driving off. A harmful step is
//! taken only if it lets a further one run, and only after the steps that it would disable.

use crate::heuristics::{Ff, RelaxedStep};
use crate::meter::{Meter, filled};
use crate::task::{FactId, Task, TaskOp, bits};

pub(super) struct Lookahead<'a> {
    task: &'a Task<'a>,
    pending: Vec<RelaxedStep>,
    /// For each fact, how many goals and pending steps need it.
    demand: Vec<u32>,
    /// A fact is enabling if it is a goal, or the only need that some pending step still lacks.
    /// For each enabling fact, the least harm of a step that it would let run.
    enabling: Vec<Option<u32>>,
    pub steps: Vec<TaskOp>,
}

impl<'a> Lookahead<'a> {
    pub async fn new(task: &'a Task<'a>, meter: &Meter) -> Self {
        let demand = filled(meter, task.fact_count(), 0).await;
        Self {
            task,
            pending: Vec::new(),
            demand,
            enabling: filled(meter, task.fact_count(), None).await,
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
        let needs = self.pending.iter().flat_map(|entry| self.task.needs(entry.step));
        needs.chain(goals).for_each(|fact| self.demand[fact.index()] += 1);
        meter.tick(self.demand.len() / 16 + 4 * self.pending.len()).await;
        loop {
            self.pending.iter().for_each(|entry| self.enabling[entry.fact.index()] = None);
            goals.iter().for_each(|goal| self.enabling[goal.index()] = Some(0));
            let before = self.pending.len();
            self.sweep(state);
            meter.tick(10 + goals.len() / 2 + 5 * before).await;
            if self.pending.len() == before {
                let Some(step) = self.choose(state, relaxation, meter).await else { return };
                let step = self.threatened(step, state, relaxation, meter).await.unwrap_or(step);
                self.task.run(step, state);
                self.steps.push(step);
            }
        }
    }

    /// Runs the harmless steps, drops those whose fact holds or is not needed, and marks enabling facts.
    fn sweep(&mut self, state: &mut [u64]) {
        let (task, mut pending) = (self.task, std::mem::take(&mut self.pending));
        pending.retain(|entry| {
            if !bits::has(state, entry.fact) && self.demand[entry.fact.index()] > 0 {
                let mut missing = task.needs(entry.step).iter().filter(|&&f| !bits::has(state, f));
                if let Some(&fact) = missing.next() {
                    if missing.next().is_none() {
                        let harm = self.harm(entry.step, entry, state);
                        let known = &mut self.enabling[fact.index()];
                        *known = Some(known.map_or(harm, |least| least.min(harm)));
                    }
                    return true;
                }
                if self.harm(entry.step, entry, state) > 0 {
                    return true;
                }
                task.run(entry.step, state);
                self.steps.push(entry.step);
            }
            task.needs(entry.step).iter().for_each(|fact| self.demand[fact.index()] -= 1);
            false
        });
        self.pending = pending;
    }

    /// How many needs of other pending steps are lost if `step` gives the fact of `entry`.
    fn harm(&self, step: TaskOp, entry: &RelaxedStep, state: &[u64]) -> u32 {
        let own = |fact| u32::from(self.task.needs(entry.step).contains(fact));
        let lost = self.task.deletes(step).iter().filter(|&&fact| bits::has(state, fact));
        lost.map(|fact| self.demand[fact.index()] - own(fact)).sum()
    }

    /// The least harmful step of the relaxed plan that gives an enabling fact, or else a substitute.
    async fn choose(&self, state: &[u64], relaxation: &Ff<'_>, meter: &Meter) -> Option<TaskOp> {
        let runnable = self.pending.iter().filter(|entry| self.task.can_run(entry.step, state));
        // The next step's harm counts double, since it often restores what the step itself takes away.
        let harms = runnable.filter_map(|entry| {
            Some((
                2 * self.enabling[entry.fact.index()]? + self.harm(entry.step, entry, state),
                entry.step,
            ))
        });
        meter.charge(3 * self.pending.len());
        if let Some((_, step)) = harms.min_by_key(|&(harm, _)| harm) {
            return Some(step);
        }
        for entry in &self.pending {
            if self.enabling[entry.fact.index()].is_some()
                && let Some(step) = self.substitute(entry, state, &[], relaxation, meter).await
            {
                return Some(step);
            }
        }
        None
    }

    /// A pending step that `next` would disable, or its substitute, which can run first
    /// and leave `next` able to run.
    async fn threatened(
        &self,
        next: TaskOp,
        state: &[u64],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let task = self.task;
        meter.charge(3 * self.pending.len());
        for entry in &self.pending {
            let is_lost =
                |fact: &FactId| task.deletes(next).contains(fact) && bits::has(state, *fact);
            if !task.needs(entry.step).iter().any(is_lost) || task.adds(next).contains(&entry.fact)
            {
                continue;
            }
            if task.can_run(entry.step, state) {
                if self.spares(entry.step, task.needs(next)) {
                    return Some(entry.step);
                }
            } else if let Some(step) =
                self.substitute(entry, state, task.needs(next), relaxation, meter).await
            {
                return Some(step);
            }
        }
        None
    }

    fn spares(&self, step: TaskOp, facts: &[FactId]) -> bool {
        self.task.deletes(step).iter().all(|fact| !facts.contains(fact))
    }

    /// The lightest step that can give the fact of `entry` now and deletes none of `spared`.
    async fn substitute(
        &self,
        entry: &RelaxedStep,
        state: &[u64],
        spared: &[FactId],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> Option<TaskOp> {
        let rank = |step| {
            self.spares(step, spared)
                .then(|| (relaxation.weight(step), self.harm(step, entry, state)))
        };
        self.task.best_achiever(entry.fact, state, rank, meter).await
    }
}
