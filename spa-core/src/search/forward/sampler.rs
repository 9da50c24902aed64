//! Adaptive large neighbourhood search (Ropke and Pisinger 2006): windows are drawn at random and
//! searched in several ways. A way gets more work the more often it has gained, and its windows grow
//! while it can finish them.

use super::random::Random;
use std::ops::Range;
use std::pin::pin;

use super::lazy_greedy::{self, Aid};
use super::neighbourhood::Breadth;
use super::prices::Prices;
use super::substitution::shorten;
use super::windows::{Verdict, Windows};
use crate::Error;
use crate::heuristics::Ff;
use crate::meter::{Meter, each};
use crate::task::{Task, TaskOp, bits};

/// The work for one window at first. It grows by as much again with so many windows.
const FIRST_WORK: f64 = 200_000.0;
const DOUBLING: f64 = 500.0;
/// The steps in the smallest window, and how a window's size follows success and failure.
const LEAST_SIZE: f64 = 6.0;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.85;
/// The work of a greedy search, in estimates.
const GREEDY_ESTIMATES: u64 = 60;

#[derive(Clone, Copy)]
enum Method {
    /// A* in a neighbourhood.
    Exact(Breadth),
    /// Greedy search to the goals with random weights, which can leave a local optimum.
    Greedy,
}

struct Arm {
    method: Method,
    size: f64,
    work: u64,
    gains: u64,
}

pub(super) struct Sampler {
    arms: Vec<Arm>,
    weights: Vec<u32>,
    /// A linear congruential generator. It always starts alike, so results are repeatable.
    random: Random,
    windows: f64,
}

impl Sampler {
    pub async fn new(prices: &Prices<'_>, meter: &Meter) -> Self {
        let exact = [(0, 0), (2, 0), (8, 0), (4, 2)];
        let exact = exact.map(|(choices, slack)| Method::Exact(Breadth { choices, slack }));
        let methods = exact.into_iter().chain([Method::Greedy]);
        let arms = methods.map(|method| Arm { method, size: 2.0 * LEAST_SIZE, work: 0, gains: 0 });
        Self {
            arms: arms.collect(),
            weights: prices.weights(meter).await,
            random: Random::default(),
            windows: 0.0,
        }
    }

    /// Searches one window.
    pub async fn step(&mut self, plan: &mut Windows<'_, '_>, meter: &Meter) -> Result<(), Error> {
        let due = |&at: &usize| self.arms[at].work / (2 + self.arms[at].gains);
        let arm = (0..self.arms.len()).min_by_key(due).unwrap_or(0);
        let (len, mut work) = (plan.steps.len(), 100);
        self.windows += 1.0;
        meter.tick(100).await;
        let verdict = match self.arms[arm].method {
            Method::Exact(breadth) => {
                let size = (self.arms[arm].size as usize).min(len);
                let start = self.random.below(len + 1).saturating_sub(size / 2).min(len - size);
                let window = match self.random.below(2) {
                    0 if plan.translation.task.is_strips() => {
                        gather(&plan.translation.task, plan.steps, start, size, meter).await
                    }
                    _ => start..start + size,
                };
                let most = FIRST_WORK * (1.0 + self.windows / DOUBLING);
                meter.count(plan.search(window, Some(breadth), most as u64), &mut work).await?
            }
            Method::Greedy => meter.count(self.replan(plan, meter), &mut work).await?,
        };
        let arm = &mut self.arms[arm];
        arm.work += work;
        match verdict {
            Verdict::Improved => arm.gains += 1,
            Verdict::Unbeaten => arm.size = (arm.size * GROWTH).min(len as f64 + 1.0),
            Verdict::Unfinished => arm.size = (arm.size * SHRINKAGE).max(LEAST_SIZE),
        }
        Ok(())
    }

    /// Plans afresh from a random step on.
    async fn replan(
        &mut self,
        plan: &mut Windows<'_, '_>,
        meter: &Meter,
    ) -> Result<Verdict, Error> {
        let (task, len) = (&plan.translation.task, plan.steps.len());
        let kept = self.random.below(len + len / 4).saturating_sub(len / 4);
        let (start, goals) = plan.ends(kept..len).await;
        let mut weights = Vec::with_capacity(self.weights.len());
        each(meter, self.weights.len(), |op| {
            weights.push(self.weights[op] * (3 + self.random.below(3) as u32));
            2
        })
        .await;
        let (relaxation, work) =
            (&mut Ff::new(task, weights, meter).await?, GREEDY_ESTIMATES * task.estimate_work());
        let search = pin!(lazy_greedy::search(relaxation, &start, &goals, Aid::Lookahead, meter));
        let Some(Ok(rest)) = meter.within(work, search).await else {
            return Ok(Verdict::Unfinished);
        };
        let mut steps = [&plan.steps[..kept], &rest].concat();
        meter.within(work, pin!(shorten(task, plan.prices, &mut steps, meter))).await;
        if plan.prices.price(&steps) == plan.prices.price(plan.steps) {
            // A step sideways gives the next windows something new.
            *plan.steps = steps;
        } else if plan.offer(steps) {
            return Ok(Verdict::Improved);
        }
        Ok(Verdict::Unbeaten)
    }
}

/// Makes a window of up to `size` steps that depend on the one at `start`. The steps between them
/// that do not are moved to before it, which deorders the plan (Siddiqui and Haslum 2015).
async fn gather(
    task: &Task<'_>,
    steps: &mut [TaskOp],
    start: usize,
    size: usize,
    meter: &Meter,
) -> Range<usize> {
    let (mut read, mut written) = (task.row([]), task.row([]));
    let (mut window, mut others) = (Vec::new(), Vec::new());
    each(meter, steps.len() - start, |nth| {
        let (step, [needs, adds, deletes]) = (steps[start + nth], task.parts(steps[start + nth]));
        let writes = || adds.iter().chain(deletes);
        if window.len() == size {
            return 1;
        } else if window.is_empty()
            || needs.iter().chain(writes()).any(|&fact| bits::has(&written, fact))
            || writes().any(|&fact| bits::has(&read, fact))
        {
            needs.iter().for_each(|&fact| bits::insert(&mut read, fact));
            writes().for_each(|&fact| bits::insert(&mut written, fact));
            window.push(step);
        } else {
            others.push(step);
        }
        10
    })
    .await;
    let first = start + others.len();
    steps[start..first].copy_from_slice(&others);
    steps[first..first + window.len()].copy_from_slice(&window);
    first..first + window.len()
}
