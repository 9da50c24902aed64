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

use super::{Found, Options, Strategy};
use crate::control::{self, Control, Settings};
use crate::fit::{Outline, prune};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::plan::{Change, Cursor, Direction, PartialPlan, Threats};
use crate::{Error, Ring};

/// Runs `systematic` or `depth-first`, or for any other strategy the best-first search.
pub(crate) async fn solve(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    meter: &Meter,
) -> Result<Found, Error> {
    let settings = &options.control;
    let outline = Outline::new(problem, old, settings.fitting.unwrap_or_default(), meter).await;
    if let Some(calls) = outline.solution(old) {
        return Ok(Found::new(prune(problem, &calls, meter).await, Ring::Fit));
    }
    let threats = match options.strategy {
        Strategy::Systematic => Threats::All,
        _ => Threats::Harmful,
    };
    let mut search = Adaptation::new(problem, old, threats, settings, meter);
    search.cursor.fit(&outline, old).await;
    let calls = search.run(options.strategy).await.ok_or(Error::Unsolvable)?;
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
        problem: &'a Instance,
        old: &'a [Call],
        threats: Threats,
        settings: &'a Settings,
        meter: &'a Meter,
    ) -> Self {
        let mut cursor = Cursor::new(problem, threats, meter);
        cursor.observer = settings.observer.as_deref();
        Self { cursor, old, control: settings.control.as_deref() }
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
