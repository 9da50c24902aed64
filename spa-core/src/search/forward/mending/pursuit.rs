//! Pursuit finds the steps that give some facts. It follows relaxed plans, and where a stock runs out
//! on the way, it goes back to the last place from which a producer can be reached.

use std::pin::pin;

use super::super::lazy_greedy::{self, Aid};
use super::super::lookahead::Lookahead;
use super::course::Course;
use crate::heuristics::Ff;
use crate::meter::{Meter, Share};
use crate::task::{FactId, Numeric, Task, TaskOp, bits};

/// Lookaheads, and replenishments, go on until this many have failed to lower the estimate.
const SETBACKS: u32 = 4;
/// The stocks that are tried when several have run out.
const STOCKS: usize = 3;
/// The runs of a producer when it is not known how much will be needed. A surplus is taken out later.
pub(super) const TOP_UP: u32 = 8;
/// The work of a greedy search for what lookahead has missed, in estimates.
const SEARCH: u64 = 40;

pub(super) struct Pursuit<'a> {
    task: &'a Task<'a>,
    numeric: &'a Numeric,
    pub relaxation: Ff<'a>,
    lookahead: Lookahead<'a>,
    /// The stocks for want of which the last dive ended.
    pub shortfalls: Vec<FactId>,
    memory: Share<'a>,
    meter: &'a Meter,
}

impl<'a> Pursuit<'a> {
    pub async fn new(relaxation: Ff<'a>, numeric: &'a Numeric, meter: &'a Meter) -> Self {
        let (task, memory) = (relaxation.task, Share::new(meter, 4));
        let lookahead = Lookahead::new(task, meter).await;
        Self { task, numeric, relaxation, lookahead, shortfalls: Vec::new(), memory, meter }
    }

    /// A course from just before one of the steps of `course` to `target`.
    pub async fn bridge(
        &mut self,
        course: &Course<'a>,
        position: usize,
        target: &[FactId],
    ) -> Option<Course<'a>> {
        let mut bridge = course.fork(position);
        if self.pursue(&mut bridge, target).await {
            return Some(bridge);
        }
        let start = course.state_at(position);
        let search =
            lazy_greedy::search(&mut self.relaxation, start, target, Aid::Lookahead, self.meter);
        let steps =
            self.meter.within(SEARCH * self.task.estimate_work(), pin!(search)).await?.ok()?;
        let mut bridge = course.fork(position);
        bridge.extend(&steps).then_some(bridge)
    }

    /// Takes a course on to `target`, and says whether it got there.
    pub async fn pursue(&mut self, course: &mut Course<'a>, target: &[FactId]) -> bool {
        let (mut floor, mut least, mut setbacks) = (0, u32::MAX, 0);
        while !self.dive(course, target).await {
            let shortfalls = self.shortfalls.clone();
            let mut found = None;
            'back: for position in going_back(course.len(), floor) {
                for &stock in &shortfalls {
                    found = self
                        .replenish(course, position, stock, TOP_UP)
                        .await
                        .map(|it| (position, it));
                    if found.is_some() {
                        break 'back;
                    }
                }
            }
            self.shortfalls = shortfalls;
            let Some((position, detour)) = found else { return false };
            course.graft(position, &detour);
            floor = course.len();
            let estimate = self.relaxation.estimate(course.state(), target, self.meter).await;
            setbacks = if estimate.is_some_and(|it| it < least) { 0 } else { setbacks + 1 };
            least = least.min(estimate.unwrap_or(least));
            if setbacks > SETBACKS {
                return false;
            }
        }
        true
    }

    /// The steps of a relaxed plan. `None` at a dead end.
    pub async fn steps_to(&mut self, state: &[u64], target: &[FactId]) -> Option<f64> {
        if bits::has_all(state, target) {
            return Some(0.0);
        }
        self.relaxation.estimate(state, target, self.meter).await?;
        let steps =
            crate::search::objective::sorted(self.relaxation.plan().iter().map(|entry| entry.step));
        Some(
            steps.chunk_by(|a, b| a == b).map(|run| f64::from(self.relaxation.times(run[0]))).sum(),
        )
    }

    /// Follows one relaxed plan after another, and says whether that reaches `target`.
    pub async fn dive(&mut self, course: &mut Course<'a>, target: &[FactId]) -> bool {
        let (mut least, mut setbacks) = (u32::MAX, 0);
        self.shortfalls.clear();
        while !bits::has_all(course.state(), target) {
            self.meter.visit();
            let Some(estimate) = self.relaxation.estimate(course.state(), target, self.meter).await
            else {
                return false;
            };
            setbacks = if estimate < least { 0 } else { setbacks + 1 };
            least = least.min(estimate);
            let mut state = course.state().to_vec();
            self.lookahead.run(&mut state, target, &self.relaxation, self.meter).await;
            self.shortfalls.clear();
            for stock in self.lookahead.shortfalls(&state) {
                if self.shortfalls.len() < STOCKS
                    && !self.shortfalls.contains(&stock)
                    && !self.task.achievers(stock).is_empty()
                {
                    self.shortfalls.push(stock);
                }
            }
            let steps = &self.lookahead.steps;
            let fits = self.memory.try_set(2 * course.bytes() + steps.len() * size_of_val(&*state));
            if steps.is_empty() || setbacks > SETBACKS || !fits || !course.extend(steps) {
                return false;
            }
        }
        true
    }

    /// A course from just before one of the steps of `course` to the nearest producer of a stock,
    /// which it runs up to so many times.
    pub async fn replenish(
        &mut self,
        course: &Course<'a>,
        position: usize,
        stock: FactId,
        times: u32,
    ) -> Option<Course<'a>> {
        let (task, mut detour) = (self.task, course.fork(position));
        self.relaxation.explore_all(detour.state(), self.meter).await;
        let producers = task.achievers(stock).iter();
        let (_, &producer) =
            producers.filter_map(|it| Some((self.relaxation.cost(*it)?, it))).min()?;
        let has_arrived = self.dive(&mut detour, task.needs(producer)).await;
        let slack =
            |state: &[u64]| Some(self.numeric.test(stock)?.slack(self.numeric.values(state)));
        let is_produced = has_arrived && self.produce(&mut detour, producer, stock, times) > 0;
        (is_produced && slack(detour.state()) > slack(course.state())).then_some(detour)
    }

    /// Runs a step up to so many times, while it can run and adds to a stock. Gives how often it did.
    pub fn produce(
        &self,
        course: &mut Course,
        producer: TaskOp,
        stock: FactId,
        times: u32,
    ) -> usize {
        let gains = |state: &[u64]| {
            self.numeric.test(stock).is_some_and(|test| {
                self.numeric.gain(producer, test, self.numeric.values(state)) > 0.0
            })
        };
        let times = (times as usize).min(super::super::steering::MOST_STEPS);
        (0..times).take_while(|_| gains(course.state()) && course.push(producer)).count()
    }
}

/// Positions from `end` down to `floor`, ever further apart.
pub(super) fn going_back(end: usize, floor: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(end), move |&position| {
        (position > floor).then(|| position.saturating_sub(1 + (end - position) / 2).max(floor))
    })
}
