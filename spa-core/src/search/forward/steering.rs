//! Steering meets several comparisons at once, such as those of a position, by steepest descent on the
//! sum of their deficits. In a local minimum the false ones gain weight (breakout: Morris 1993).
//!
//! It takes only steps that touch no fact. A relaxed plan cannot order those: it lists the way to
//! every place as it is from the start.

use crate::collections::sort;
use crate::heuristics::Ff;
use crate::meter::Meter;
use crate::task::{FactId, Numeric, Task, TaskOp, bits};

/// The local minima that may be met, for each test, with no new best in between.
const BREAKOUTS: usize = 4;
/// The steps that one lookahead may take. A longer plan is made of several.
pub(super) const MOST_STEPS: usize = 1 << 14;
/// A slope that is this near to another is the same.
const FLAT: f64 = 1e-9;

pub(super) struct Steering<'a> {
    task: &'a Task<'a>,
    numeric: &'a Numeric,
    /// By fact: the weight of a unit of deficit. It is 0 outside the target.
    weights: Vec<f64>,
    candidates: Vec<TaskOp>,
    touched: Vec<FactId>,
    after: Vec<u64>,
    /// The stocks for want of which a useful step could not be taken.
    pub shortfalls: Vec<FactId>,
}

impl<'a> Steering<'a> {
    pub fn new(task: &'a Task<'a>, numeric: &'a Numeric) -> Self {
        let (candidates, touched, after, shortfalls) = Default::default();
        Self {
            task,
            numeric,
            weights: vec![0.0; task.fact_count()],
            candidates,
            touched,
            after,
            shortfalls,
        }
    }

    /// About the steps that steering would take, if it can give all that is missing of `target`.
    pub fn distance(&self, target: &[FactId], state: &[u64]) -> Option<f64> {
        let mut missing = target.iter().filter(|&&fact| !bits::has(state, fact)).peekable();
        missing.peek()?;
        missing.try_fold(0.0, |sum, &fact| {
            let test = self.numeric.test(fact).filter(|test| test.is_steered)?;
            Some(sum + test.deficit(test.slack(self.numeric.values(state))) / test.stride)
        })
    }

    /// Moves `state` until the steered tests of `target` hold, and says whether it got there.
    pub async fn approach(
        &mut self,
        target: &[FactId],
        (state, steps): (&mut [u64], &mut Vec<TaskOp>),
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> bool {
        let (task, numeric) = (self.task, self.numeric);
        let tests: Vec<_> = numeric.tests(target).filter(|it| it.1.is_steered).collect();
        self.candidates.clear();
        for &(fact, test) in &tests {
            self.weights[fact.index()] = 1.0 / test.stride;
            self.candidates
                .extend(task.achievers(fact).iter().filter(|&&op| numeric.op(op).is_free));
        }
        sort(&mut self.candidates);
        self.candidates.dedup();
        let (mut least, mut breakouts) = (f64::INFINITY, 0);
        let has_arrived = loop {
            let unmet: Vec<_> = tests.iter().filter(|it| !bits::has(state, it.0)).collect();
            if unmet.is_empty()
                || steps.len() >= MOST_STEPS
                || breakouts > BREAKOUTS * (1 + tests.len())
            {
                break unmet.is_empty();
            }
            if let Some((slope, step)) = self.steepest(state, relaxation, meter).await {
                loop {
                    task.run(step, state);
                    steps.push(step);
                    meter.tick(10 + task.numeric_work(step)).await;
                    if !task.can_run(step, state)
                        || steps.len() >= MOST_STEPS
                        || self.slope(step, state, meter) > slope + FLAT
                    {
                        break;
                    }
                }
                continue;
            }
            let left =
                unmet.iter().map(|(_, it)| it.deficit(it.slack(numeric.values(state))) / it.stride);
            let left: f64 = left.sum();
            (least, breakouts) =
                if left < least - FLAT { (left, 0) } else { (least, breakouts + 1) };
            unmet.iter().for_each(|(fact, test)| self.weights[fact.index()] += 1.0 / test.stride);
            if !self.candidates.iter().any(|&step| task.can_run(step, state)) {
                break false;
            }
        };
        for nth in 0..if has_arrived { 0 } else { self.candidates.len() } {
            let step = self.candidates[nth];
            if self.slope(step, state, meter) < -FLAT {
                self.shortfalls
                    .extend(task.needs(step).iter().filter(|&&need| !bits::has(state, need)));
            }
        }
        tests.iter().for_each(|it| self.weights[it.0.index()] = 0.0);
        has_arrived
    }

    /// The step that lowers the sum most for its weight, with its slope.
    async fn steepest(
        &mut self,
        state: &[u64],
        relaxation: &Ff<'_>,
        meter: &Meter,
    ) -> Option<(f64, TaskOp)> {
        let mut best: Option<(f64, f64, TaskOp)> = None;
        for nth in 0..self.candidates.len() {
            let step = self.candidates[nth];
            let helps = || {
                self.numeric
                    .op(step)
                    .gains
                    .iter()
                    .any(|it| self.weights[it.fact.index()] > 0.0 && !bits::has(state, it.fact))
            };
            if self.task.can_run(step, state) && helps() {
                let slope = self.slope(step, state, meter);
                let rate = slope / f64::from(relaxation.weight(step));
                if slope < -FLAT && best.is_none_or(|best| rate < best.0 - FLAT) {
                    best = Some((rate, slope, step));
                }
            }
            meter.tick(4).await;
        }
        best.map(|(_, slope, step)| (slope, step))
    }

    /// By how much a step would change the weighted sum of deficits.
    fn slope(&mut self, step: TaskOp, state: &[u64], meter: &Meter) -> f64 {
        let (numeric, values) = (self.numeric, self.numeric.values(state));
        self.after.clear();
        self.after.extend(values);
        numeric.update(step, &mut self.after);
        self.touched.clear();
        for &(fact, _) in
            numeric.op(step).updates.iter().flat_map(|it| numeric.readers(it.variable))
        {
            if self.weights[fact.index()] > 0.0 && !self.touched.contains(&fact) {
                self.touched.push(fact);
            }
        }
        meter.charge(self.task.numeric_work(step) / 2 + values.len() / 8 + 16 * self.touched.len());
        let changes = numeric.tests(&self.touched).map(|(fact, test)| {
            let [before, after] =
                [values, &self.after].map(|values| test.deficit(test.slack(values)));
            self.weights[fact.index()] * (after - before)
        });
        changes.sum()
    }
}
