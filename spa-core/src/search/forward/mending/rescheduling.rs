//! A schedule is shortened by ruin and recreate (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck 2000).
//! Each round takes out the steps for some goals, and plans those goals again. In its relaxed plans a
//! fact is dearer the longer steps are using it, so the work goes to robots that are idle.

use std::sync::LazyLock;

use super::super::prices::Prices;
use super::super::random::Random;
use super::super::routing::{Freedom, reorder};
use super::super::substitution::shorten_for;
use super::course::Course;
use super::pursuit::Pursuit;
use super::timetable::Timetable;
use crate::Error;
use crate::heuristics::Ff;
use crate::meter::{Account, Meter, each};
use crate::search::objective::Price;
use crate::task::{FactId, Numeric, TaskOp, Translation};

/// The most goals that a round takes out, unless it takes all. More escapes more, in fewer rounds.
const MOST_GOALS: usize = 4;
/// One round in so many takes out all goals.
const AFRESH: usize = 12;
const MOST_DELAY: f64 = 1e6;

static NO_NUMBERS: LazyLock<Numeric> = LazyLock::new(Numeric::default);

pub(in super::super) struct Rescheduler<'a> {
    translation: &'a Translation<'a>,
    meter: &'a Meter,
    timetable: Timetable<'a>,
    pursuit: Pursuit<'a>,
    /// The weight in relaxed plans of a unit of time.
    scale: f64,
    random: Random,
    /// The plan that rounds start from, with its steering price. It need not be the best.
    current: (Vec<TaskOp>, Price),
    best: Price,
    rounds: usize,
    /// The rounds since the last that found a better plan.
    pub stale_rounds: usize,
}

impl<'a> Rescheduler<'a> {
    /// It starts by tidying `best`, which is a plan at every pause.
    pub async fn new(
        translation: &'a Translation<'a>,
        prices: &'a Prices<'a>,
        best: &mut Vec<TaskOp>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let (Translation { task, problem, .. }, mut timetable) =
            (translation, Timetable::new(translation, prices, meter));
        shorten_for(task, &task.goals, |steps| timetable.prices(steps)[0], best, meter).await;
        let (_costs, mut costs) = (Account::of(meter, 8 * task.step_count())?, Vec::new());
        let (weight, costs_count) = problem.time_weight().unwrap_or((0.0, true));
        each(meter, task.step_count(), |step| {
            let step = TaskOp::new(step);
            costs.push(match costs_count {
                true => task.cost(step) + task.extra_cost(step, &task.initial),
                false => problem.duration_in(&translation.call(step), |it| problem.value(it)),
            });
            if costs_count { 1 } else { 20 }
        })
        .await;
        let weights = prices.weights_by(|step| costs[step], meter).await;
        let total: f64 = weights[..costs.len()].iter().map(|&it| f64::from(it)).sum();
        let scale = weight * total / costs.iter().sum::<f64>();
        let numeric = task.numeric.as_ref().unwrap_or(&NO_NUMBERS);
        let pursuit = Pursuit::new(Ff::new(task, weights, meter).await?, numeric, meter).await;
        let ([price, steering], (random, rounds, stale_rounds)) =
            (timetable.prices(best), Default::default());
        let current = (best.clone(), steering);
        let mut this = Self {
            translation,
            meter,
            timetable,
            pursuit,
            scale,
            random,
            current,
            best: price,
            rounds,
            stale_rounds,
        };
        this.offer(best.clone(), best).await;
        Ok(this)
    }

    /// Puts a better plan in `best` if it finds one.
    pub async fn round(&mut self, best: &mut Vec<TaskOp>) {
        let (task, meter) = (&self.translation.task, self.meter);
        let (ruined, is_afresh) = (self.choose_goals(), self.rounds.is_multiple_of(AFRESH));
        (self.rounds, self.stale_rounds) = (self.rounds + 1, self.stale_rounds + 1);
        let mut goals: Vec<FactId> =
            task.goals.iter().copied().filter(|it| !ruined.contains(it)).collect();
        let mut plan = if goals.is_empty() { Vec::new() } else { self.current.0.clone() };
        shorten_for(task, &goals, |steps| steps.len(), &mut plan, meter).await;
        let batch = 1 + self.random.below(ruined.len().min(MOST_GOALS));
        for new in ruined.chunks(batch) {
            let is_at_end = is_afresh || self.random.below(2) == 0;
            let position = if is_at_end { plan.len() } else { self.random.below(plan.len() + 1) };
            goals.extend(new);
            let Some(steps) = self.insert(plan.split_at(position), (new, &goals)).await else {
                return;
            };
            plan = steps;
        }
        if plan != self.current.0 {
            shorten_for(
                task,
                &task.goals,
                |steps| self.timetable.prices(steps)[1],
                &mut plan,
                meter,
            )
            .await;
            self.offer(plan, best).await;
        }
    }

    /// Tries shorter routes. Routing knows the sum of the durations, and not what runs side by side.
    pub async fn route(&mut self, best: &mut Vec<TaskOp>, freedom: Freedom) {
        let mut plan = best.clone();
        _ = reorder(self.translation, self.timetable.prices, &mut plan, freedom, self.meter).await;
        self.offer(plan, best).await;
    }

    /// Half of the time the first is the one that is reached last.
    fn choose_goals(&mut self) -> Vec<FactId> {
        let mut goals = self.translation.task.goals.clone();
        (1..goals.len()).for_each(|at| goals.swap(at, self.random.below(at + 1)));
        self.meter.charge(20 + 4 * goals.len());
        if self.rounds.is_multiple_of(AFRESH) {
            return goals;
        } else if self.random.below(2) == 0 {
            let times = self.timetable.fact_times(&self.current.0);
            let last = (0..goals.len()).max_by_key(|&at| times[goals[at].index()].to_bits());
            last.into_iter().for_each(|last| goals.swap(0, last));
        }
        goals.truncate(1 + self.random.below(MOST_GOALS));
        goals
    }

    /// Steps that reach `new` after `before`, then do what `after` did, and end with all of `goals`.
    async fn insert(
        &mut self,
        (before, after): (&[TaskOp], &[TaskOp]),
        (new, goals): (&[FactId], &[FactId]),
    ) -> Option<Vec<TaskOp>> {
        let task = &self.translation.task;
        let mut course = Course::new(task, &task.initial, self.meter);
        course.extend(before);
        let times = self.timetable.fact_times(before).into_iter().enumerate();
        let delay = |(fact, time): (usize, f64)| match task.is_inferred(FactId::new(fact)) {
            true => 0,
            false => (self.scale * time).clamp(0.0, MOST_DELAY) as u32,
        };
        self.pursuit.relaxation.delays = times.map(delay).collect();
        let target = if after.is_empty() { goals } else { new };
        self.pursuit.pursue(&mut course, target).await.then_some(())?;
        self.pursuit.relaxation.delays.clear();
        for &step in after {
            // A robot that has been led away goes straight to its next errand.
            if !course.push(step) && !self.translation.is_move(step) {
                (self.pursuit.pursue(&mut course, task.needs(step)).await && course.push(step))
                    .then_some(())?;
            }
        }
        self.pursuit.pursue(&mut course, goals).await.then(|| course.steps().to_vec())
    }

    async fn offer(&mut self, plan: Vec<TaskOp>, best: &mut Vec<TaskOp>) {
        let other = self.timetable.reordered(&plan).await;
        let other = self.translation.task.is_solved_by(&other, self.meter).then_some(other);
        for plan in other.into_iter().chain([plan]) {
            let [price, steering] = self.timetable.prices(&plan);
            if price < self.best {
                (*best, self.best, self.stale_rounds) = (plan.clone(), price, 0);
            }
            if steering <= self.current.1 {
                self.current = (plan, steering);
            }
        }
    }
}
