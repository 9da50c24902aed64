//! The searches over lifted partial plans. Each is the paper's `AdaptationLoop` (section 4.2) with
//! a frontier of its own kind.

mod additive;
mod best_first;
mod choice;
mod depth_first;
mod heuristic;
pub(crate) mod probe;
mod systematic;
#[cfg(test)]
mod tests;

use std::pin::Pin;

use super::{Found, Options, Strategy};
use crate::control::{self, Control, Settings};
use crate::fit::{Fitting, Outline, prune, replayed};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::plan::{Change, Cursor, Direction, Expansions, PartialPlan, Threats};
use crate::{Error, Ring};

/// A search from the fitted plan.
type Frontier = for<'s, 'a> fn(
    &'s mut Adaptation<'a>,
    Strategy,
) -> Pin<Box<dyn Future<Output = Option<Vec<Call>>> + Send + 's>>;

/// Runs `systematic` or `depth-first`, or for any other strategy the best-first search.
pub(crate) async fn solve(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    meter: &Meter,
) -> Result<Found, Error> {
    solve_by(|search, strategy| Box::pin(search.run(strategy)), problem, old, options, meter).await
}

/// The best-first search alone, so that a program which needs no other links no other.
pub(crate) async fn solve_best_first(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    meter: &Meter,
) -> Result<Found, Error> {
    solve_by(|search, _| Box::pin(search.best_first()), problem, old, options, meter).await
}

async fn solve_by(
    frontier: Frontier,
    problem: &Instance,
    old: &[Call],
    options: &Options,
    meter: &Meter,
) -> Result<Found, Error> {
    let (settings, fitting) = (&options.control, options.control.fitting.unwrap_or_default());
    let outline = Outline::new(problem, old, fitting, meter).await;
    let fit = match &outline {
        Some(outline) => outline.solution(old),
        None => Box::pin(replayed::fit(problem, old, meter)).await.0,
    };
    if let Some(calls) = fit {
        return Ok(Found::new(prune(problem, &calls, meter).await, Ring::Fit));
    }
    let threats = match options.strategy {
        Strategy::Systematic => Threats::All,
        _ => Threats::Harmful,
    };
    let expansions = Expansions::new(problem)?;
    let mut search = Adaptation::new((problem, &expansions), old, threats, settings, meter);
    search.fit(outline.as_ref(), fitting).await;
    let calls = frontier(&mut search, options.strategy).await.ok_or(Error::Unsolvable)?;
    let calls = prune(problem, &calls, meter).await;
    Ok(Found::new(calls, Ring::PlanSpace))
}

/// What the searches share. Each starts from the plan under the cursor, and gives `None` only when
/// it has exhausted the space.
struct Adaptation<'a> {
    cursor: Cursor<'a>,
    old: &'a [Call],
    control: Option<&'a dyn Control>,
}

impl<'a> Adaptation<'a> {
    fn new(
        problem: (&'a Instance, &'a Expansions),
        old: &'a [Call],
        threats: Threats,
        settings: &'a Settings,
        meter: &'a Meter,
    ) -> Self {
        let mut cursor = Cursor::new(problem, threats, meter);
        cursor.observer = settings.observer.as_deref();
        Self { cursor, old, control: settings.control.as_deref() }
    }

    async fn fit(&mut self, outline: Option<&Outline>, fitting: Fitting) {
        match outline {
            Some(outline) => self.cursor.fit(outline, self.old).await,
            None => Box::pin(self.cursor.fit_guided(self.old, fitting)).await,
        }
    }

    async fn run(&mut self, strategy: Strategy) -> Option<Vec<Call>> {
        match strategy {
            Strategy::Systematic => self.breadth_first().await,
            Strategy::DepthFirst => self.depth_first().await,
            _ => self.best_first().await,
        }
    }

    /// Moves to a plan from the frontier, and gives its steps if it is a solution.
    async fn visit(&mut self, plan: PartialPlan, direction: Direction) -> Option<Vec<Call>> {
        self.cursor.meter.visit();
        self.cursor.travel(plan).await;
        self.cursor.scan().await;
        self.cursor.report(Change::Visited(direction));
        self.cursor.tick().await;
        if self.cursor.flaws().next().is_some() {
            return None;
        }
        self.cursor.complete(self.old).await
    }

    /// Moves to a plan that is to be scored.
    async fn approach(&mut self, plan: PartialPlan) {
        self.cursor.travel(plan).await;
        if self.control.is_some() {
            self.cursor.scan().await;
        }
    }

    /// How many steps the plan under the cursor has added to the fitted plan, and dropped from it.
    fn changes(&self, fitted_steps: usize) -> (usize, usize) {
        self.cursor.meter.charge(self.cursor.next_step().index());
        let (mut added, mut dropped) = (0, fitted_steps);
        for (_, step) in self.cursor.steps() {
            match step.origin {
                Some(_) => dropped = dropped.saturating_sub(1),
                None => added += 1,
            }
        }
        (added, dropped)
    }

    /// What the user's hook says of the plan under the cursor, if there are hooks.
    fn ask<T>(
        &mut self,
        hook: impl FnOnce(&dyn Control, control::PartialPlan<'_>) -> T,
    ) -> Option<T> {
        /// What a call of a hook is taken to cost.
        const HOOK_WORK: usize = 20;
        let control = self.control?;
        self.cursor.meter.charge(HOOK_WORK);
        self.cursor.find_threats();
        Some(hook(control, control::PartialPlan::new(&self.cursor)))
    }
}
