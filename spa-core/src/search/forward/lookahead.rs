//! Lookahead, as in YAHSP (Vidal 2004), runs as much of a relaxed plan as really works, so that one
//! estimate can carry the search many steps.
//!
//! The order of steps decides how good the plan is. A step's harm is the number of other steps'
//! needs that it deletes. Harmless steps go first: load all before driving off. A harmful step is
//! taken only if it lets a further one run, and only after the steps that it would disable.
//!
//! With numbers, a step that is there for a comparison runs as often as the relaxed plan has it. When
//! nothing can run, [steering](super::steering) goes to the nearest step that lacks only a position.

use super::steering::{MOST_STEPS, Steering};
use crate::collections::sort_by_key;
use crate::heuristics::{Ff, RelaxedStep};
use crate::meter::{Meter, filled};
use crate::task::{FactId, Numeric, Task, TaskOp, Test, bits};

pub(super) struct Lookahead<'a> {
    task: &'a Task<'a>,
    pending: Vec<RelaxedStep>,
    /// For each fact, how many goals and pending steps need it.
    demand: Vec<u32>,
    /// A fact is enabling if it is a goal, or the only need that some pending step still lacks.
    /// For each enabling fact, the least harm of a step that it would let run.
    enabling: Vec<Option<u32>>,
    pub steps: Vec<TaskOp>,
    /// With numbers: by operator, how often it is still to run.
    left: Vec<u32>,
    steering: Option<Box<Steering<'a>>>,
}

/// The nearest targets that steering tries before it gives up.
const TARGETS: usize = 3;

impl<'a> Lookahead<'a> {
    pub async fn new(task: &'a Task<'a>, meter: &Meter) -> Self {
        let demand = filled(meter, task.fact_count(), 0).await;
        Self {
            task,
            pending: Vec::new(),
            demand,
            enabling: filled(meter, task.fact_count(), None).await,
            steps: Vec::new(),
            left: filled(meter, task.numeric.as_ref().map_or(0, |_| task.op_count()), 0).await,
            steering: task.numeric.as_ref().map(|it| Box::new(Steering::new(task, it))),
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
        if let Some((numeric, steering)) = self.task.numeric.as_ref().zip(self.steering.as_mut()) {
            let is_steered = |it: &RelaxedStep| {
                numeric.test(it.fact).is_some_and(|it| it.is_steered) && numeric.op(it.step).is_free
            };
            self.pending.retain(|entry| !is_steered(entry));
            self.pending
                .iter()
                .for_each(|it| self.left[it.step.index()] = relaxation.times(it.step));
            steering.shortfalls.clear();
        }
        self.demand.fill(0);
        let needs = self.pending.iter().flat_map(|entry| self.task.needs(entry.step));
        needs.chain(goals).for_each(|fact| self.demand[fact.index()] += 1);
        meter.tick(self.demand.len() / 16 + 4 * self.pending.len()).await;
        // A conditional effect may undo what a step is there for, again and again.
        let most_steps = if self.steering.is_some() { MOST_STEPS } else { 2 * self.pending.len() };
        loop {
            self.pending.iter().for_each(|entry| self.enabling[entry.fact.index()] = None);
            goals.iter().for_each(|goal| self.enabling[goal.index()] = Some(0));
            let before = (self.pending.len(), self.steps.len());
            self.sweep(state, meter);
            meter.tick(10 + goals.len() / 2 + 5 * before.0).await;
            if !self.task.is_strips()
                && (self.steps.len() >= most_steps || bits::has_all(state, goals))
            {
                return;
            } else if (self.pending.len(), self.steps.len()) != before {
                continue;
            }
            if let Some(step) = self.choose(state, relaxation, meter).await {
                let step = self.threatened(step, state, relaxation, meter).await.unwrap_or(step);
                self.take(step, state, meter);
            } else if self.steering.is_none()
                || !Box::pin(self.steer(state, goals, relaxation, meter)).await
            {
                return;
            }
        }
    }

    /// The stocks for want of which the last run stopped in `state`.
    pub fn shortfalls(&self, state: &[u64]) -> Vec<FactId> {
        let Some((numeric, steering)) = self.task.numeric.as_ref().zip(self.steering.as_ref())
        else {
            return Vec::new();
        };
        let needs =
            self.pending.iter().flat_map(|entry| numeric.tests(self.task.needs(entry.step)));
        let lacking = needs.filter(|&(fact, test)| test.is_stock && !bits::has(state, fact));
        steering.shortfalls.iter().copied().chain(lacking.map(|(fact, _)| fact)).collect()
    }

    #[inline]
    fn take(&mut self, step: TaskOp, state: &mut [u64], meter: &Meter) {
        let Some(own) = self.task.step_of(step) else { return };
        self.task.run(own, state);
        self.steps.push(own);
        self.left.get_mut(step.index()).into_iter().for_each(|left| *left = left.saturating_sub(1));
        if !self.task.is_strips() {
            meter.charge(6 + self.task.numeric_work(own));
        }
    }

    #[inline]
    fn test(&self, fact: FactId) -> Option<(&'a Numeric, &'a Test)> {
        self.task.numeric.as_ref().and_then(|numeric| Some((numeric, numeric.test(fact)?)))
    }

    /// Whether a step still has to run for its fact.
    #[inline]
    fn is_due(&self, entry: &RelaxedStep, state: &[u64]) -> bool {
        self.demand[entry.fact.index()] > 0
            && self.test(entry.fact).is_none()
            && !bits::has(state, entry.fact)
            || self.test(entry.fact).is_some_and(|(_, test)| {
                self.left[entry.step.index()] > 0
                    && (self.demand[entry.fact.index()] > 0
                        || test.is_stock && !bits::has(state, entry.fact))
            })
    }

    /// Whether a step would do anything for its fact now. Filling a full tank would not.
    #[inline]
    fn is_timely(&self, entry: &RelaxedStep, state: &[u64]) -> bool {
        self.test(entry.fact).is_none_or(|(numeric, test)| {
            let gain = numeric.gain(entry.step, test, numeric.values(state));
            gain > 0.0 || !bits::has(state, entry.fact) && (test.linear.is_none() || gain.is_nan())
        })
    }

    /// Goes to the nearest pending step, or else to the goals. A step that only tops up a stock comes
    /// after the others. Says whether it has arrived anywhere.
    async fn steer(
        &mut self,
        state: &mut [u64],
        goals: &[FactId],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> bool {
        let Some(mut steering) = self.steering.take() else { return false };
        let targets = self.pending.iter().filter_map(|entry| {
            let needs = self.task.needs(entry.step);
            let distance =
                steering.distance(needs, state).filter(|_| self.is_timely(entry, state))?;
            let is_top_up = self.test(entry.fact).is_some() && bits::has(state, entry.fact);
            Some(((is_top_up, distance.to_bits(), entry.step), needs))
        });
        let mut targets: Vec<_> = targets.collect();
        meter.tick(25 * self.pending.len()).await;
        sort_by_key(&mut targets, |it| it.0);
        targets.dedup_by_key(|it| it.0);
        let (start, len, mut has_arrived) = (state.to_vec(), self.steps.len(), false);
        for (_, needs) in targets.iter().take(TARGETS) {
            has_arrived =
                steering.approach(needs, (state, &mut self.steps), relaxation, meter).await
                    && bits::has_all(state, needs);
            if has_arrived {
                break;
            }
            steering.shortfalls.extend(needs.iter().filter(|&&it| {
                !bits::has(state, it) && self.test(it).is_some_and(|it| it.1.is_stock)
            }));
            state.copy_from_slice(&start);
            self.steps.truncate(len);
        }
        if targets.is_empty() {
            let is_there =
                steering.approach(goals, (state, &mut self.steps), relaxation, meter).await;
            // Steps that are stuck may have made room for pending ones.
            has_arrived = self.steps.len() > len
                && (is_there || !steering.shortfalls.is_empty() && !self.pending.is_empty());
        }
        self.steering = Some(steering);
        has_arrived
    }

    /// Runs the harmless steps, drops those whose fact holds or is not needed, and marks enabling facts.
    fn sweep(&mut self, state: &mut [u64], meter: &Meter) {
        let (task, mut pending) = (self.task, std::mem::take(&mut self.pending));
        pending.retain(|entry| {
            while self.is_due(entry, state) {
                let mut missing = task.needs(entry.step).iter().filter(|&&f| !bits::has(state, f));
                if let Some(&fact) = missing.next() {
                    if missing.next().is_none() {
                        let harm = self.harm(entry.step, entry, state);
                        let known = &mut self.enabling[fact.index()];
                        *known = Some(known.map_or(harm, |least| least.min(harm)));
                    }
                    return true;
                }
                if self.harm(entry.step, entry, state) > 0
                    || !self.is_timely(entry, state)
                    || self.steps.len() >= MOST_STEPS && self.steering.is_some()
                {
                    return true;
                }
                self.take(entry.step, state, meter);
                if self.test(entry.fact).is_none() {
                    break;
                }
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
        let runnable = self
            .pending
            .iter()
            .filter(|entry| self.task.can_run(entry.step, state) && self.is_timely(entry, state));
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
                if self.spares(entry.step, task.needs(next)) && self.is_timely(entry, state) {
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
        if self.test(entry.fact).is_some() {
            return None;
        }
        let rank = |step| {
            self.spares(step, spared)
                .then(|| (relaxation.weight(step), self.harm(step, entry, state)))
        };
        self.task.best_achiever(entry.fact, state, rank, meter).await
    }
}
