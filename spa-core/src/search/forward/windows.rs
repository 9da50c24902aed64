//! Large neighbourhood search (Shaw 1998) over windows of a plan (Siddiqui and Haslum 2015): take a
//! stretch of steps, find the best way to do its job among the operators of its neighbourhood, and
//! put that in its place.

use std::ops::Range;

use super::astar::Bound;
use super::neighbourhood::{Breadth, Neighbourhood};
use super::optimal::Part;
use super::prices::Prices;
use super::routing::{Freedom, reorder};
use crate::Error;
use crate::meter::{Meter, each};
use crate::task::{FactId, TaskOp, Translation, bits};

const BREADTH: Breadth = Breadth { choices: 8, slack: 0 };
/// A plan with so few errands is one window, in which A* may do this much work. A game's mostly is.
const WHOLE_ERRANDS: usize = 10;
const WHOLE_WORK: u64 = 400_000;
/// Any other is routed, which may always take this many estimates. It needs about one for each errand
/// before it has a first plan.
const ROUTING_ESTIMATES: u64 = 80;
/// The work of A* on the whole task, about half a millisecond. It is greater if the task has few
/// operators and a short plan, and its costs differ, since they then state an author's preferences.
const PROOF: u64 = 100_000;
const GAME_PROOF: u64 = 1_500_000;
const GAME_OPERATORS: usize = 256;
const GAME_STEPS: usize = 32;

/// How the search of a window ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Improved,
    Unbeaten,
    Unfinished,
}

pub(super) struct Windows<'s, 'a> {
    pub translation: &'a Translation<'a>,
    pub prices: &'s Prices<'a>,
    /// A plan at every pause.
    pub steps: &'s mut Vec<TaskOp>,
    /// Whether it is proved that the task has no better plan.
    pub is_best: bool,
    neighbourhood: Neighbourhood<'a>,
    meter: &'a Meter,
}

/// Improves a plan for as long as that pays, within about `work`. Says whether it is then proved best.
pub(super) async fn improve<'a>(
    translation: &'a Translation<'a>,
    prices: &Prices<'a>,
    steps: &mut Vec<TaskOp>,
    work: u64,
    meter: &'a Meter,
) -> bool {
    let task = &translation.task;
    let is_game = task.step_count() <= GAME_OPERATORS
        && task.ops().take(task.step_count()).any(|op| task.cost(op) != task.cost(TaskOp(0)));
    let is_short = translation.errand_count(steps) <= WHOLE_ERRANDS;
    let work = if is_short { work } else { work.max(ROUTING_ESTIMATES * task.estimate_work()) };
    let job = async {
        if !is_short {
            reorder(translation, prices, steps, Freedom::OrderAndWays, meter).await?;
        }
        let is_small_game = is_game && steps.len() <= GAME_STEPS;
        if !(is_short || is_small_game) {
            return Ok(false);
        }
        let mut windows = Windows::new(translation, prices, steps, meter).await?;
        let is_easy = is_short
            && windows.search(0..windows.steps.len(), Some(BREADTH), WHOLE_WORK).await?
                != Verdict::Unfinished;
        if is_short && !is_easy {
            reorder(translation, prices, windows.steps, Freedom::OrderAndWays, meter).await?;
        }
        if !windows.is_best && (is_easy || is_small_game) {
            let proof = if is_game { GAME_PROOF } else { PROOF };
            windows.search(0..windows.steps.len(), None, proof).await?;
        }
        Ok::<_, Error>(windows.is_best)
    };
    meter.optionally(work, Box::pin(job).as_mut()).await == Some(Ok(true))
}

impl<'s, 'a> Windows<'s, 'a> {
    pub async fn new(
        translation: &'a Translation<'a>,
        prices: &'s Prices<'a>,
        steps: &'s mut Vec<TaskOp>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let neighbourhood = Neighbourhood::new(translation, steps, meter).await?;
        Ok(Self { translation, prices, steps, is_best: false, neighbourhood, meter })
    }

    /// Searches a window's neighbourhood, or else all operators, with at most `work` for A*.
    pub async fn search(
        &mut self,
        window: Range<usize>,
        breadth: Option<Breadth>,
        work: u64,
    ) -> Result<Verdict, Error> {
        let (task, meter) = (&self.translation.task, self.meter);
        let (start, goals) = self.ends(window.clone()).await;
        let (before, after) = (&self.steps[..window.start], &self.steps[window.end..]);
        let (steps, spare) = (&self.steps[window], self.prices.spare(before.iter().chain(after)));
        if let Some(breadth) = breadth {
            self.neighbourhood.mark(steps, (&start, &goals), breadth, meter).await;
        }
        let (ops, objective) = (breadth.map(|_| &*self.neighbourhood.ops), self.prices.objective);
        let part = Part { task, ops, start: &start, goals: &goals, objective, spare: &spare };
        let (bound, mut best) = (Bound::new(part.bound(steps)), None);
        let has_ended = part.solve(work, (&bound, &mut best), meter).await?;
        let is_all = breadth.is_none() || !self.neighbourhood.is_partial && task.is_strips();
        self.is_best = has_ended && is_all && before.is_empty() && after.is_empty();
        let plan = best.map(|steps| [before, &steps, after].concat());
        Ok(if plan.is_some_and(|plan| self.offer(plan)) {
            Verdict::Improved
        } else if has_ended {
            Verdict::Unbeaten
        } else {
            Verdict::Unfinished
        })
    }

    /// Takes a plan if it is better, and says whether it is.
    pub fn offer(&mut self, plan: Vec<TaskOp>) -> bool {
        self.meter.charge(8 * plan.len());
        let task = &self.translation.task;
        // A window's goals leave out the comparisons and formulas of the steps after it.
        let is_better = self.prices.price(&plan) < self.prices.price(self.steps)
            && (task.is_strips() || task.is_solved_by(&plan, self.meter));
        if is_better {
            *self.steps = plan;
        }
        is_better
    }

    /// The state before a window, and what the rest of the plan needs of the state after it.
    pub async fn ends(&self, window: Range<usize>) -> (Vec<u64>, Vec<FactId>) {
        let (task, steps) = (&self.translation.task, &self.steps);
        let (mut start, mut goals) = (task.initial.clone(), task.row(task.goals.iter().copied()));
        each(self.meter, window.start, |at| {
            task.run(steps[at], &mut start);
            4
        })
        .await;
        each(self.meter, steps.len() - window.end, |back| {
            let [needs, adds, _] = task.parts(steps[steps.len() - 1 - back]);
            adds.iter().for_each(|&fact| bits::remove(&mut goals, fact));
            needs.iter().for_each(|&fact| bits::insert(&mut goals, fact));
            4
        })
        .await;
        let is_kept = |&goal: &FactId| window.end == steps.len() || !task.is_inferred(goal);
        (start, bits::members(&goals).filter(is_kept).collect())
    }
}
