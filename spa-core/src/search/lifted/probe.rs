//! A probe lets a test or benchmark with a counting allocator drive the best-first search by hand.

use std::fmt;

use super::Adaptation;
use super::best_first::Frontier;
use crate::control::{Direction, Fitting, Settings};
use crate::fit::Outline;
use crate::meter::{Meter, finish};
use crate::model::{Call, Instance};
use crate::plan::{Expansions, PartialPlan, Threats};

/// A best-first search with no limits.
pub struct Probe<'a> {
    search: Adaptation<'a>,
    frontier: Frontier<'a>,
    fitted: PartialPlan,
}

impl Probe<'_> {
    /// Fits `old` to `problem`, and hands `job` a search that is about to start from there.
    pub fn with<T>(problem: &Instance, old: &[Call], job: impl FnOnce(&mut Probe<'_>) -> T) -> T {
        let (meter, settings) = (Meter::new(usize::MAX), Settings::default());
        let outline = finish(Outline::new(problem, old, Fitting::Conservative, &meter));
        let expansions =
            Expansions::new(problem).expect("the problem is small enough to write out");
        let mut search =
            Adaptation::new((problem, &expansions), old, Threats::Harmful, &settings, &meter);
        finish(search.fit(outline.as_ref(), Fitting::Conservative));
        let (fitted, frontier) = (search.cursor.plan(), finish(search.open_frontier()));
        job(&mut Probe { search, frontier, fitted })
    }

    /// The fitted plan.
    pub fn fitted(&self) -> impl Clone + Send + Sync + use<> {
        self.fitted.clone()
    }

    /// The steps in the fitted plan.
    pub fn fitted_steps(&mut self) -> usize {
        self.search.cursor.seek(&self.fitted);
        self.search.cursor.steps().count()
    }

    /// The plans that one refinement, or one retraction, makes of the fitted plan.
    pub fn neighbours(&mut self, direction: Direction) -> Vec<impl Sized + use<>> {
        self.search.cursor.seek(&self.fitted);
        finish(self.search.neighbours(direction))
    }

    /// Takes one plan from the frontier, and says whether the search goes on.
    pub fn advance(&mut self) -> bool {
        finish(self.search.take_best(&mut self.frontier)).is_continue()
    }

    /// The plans on the frontier.
    pub fn frontier_len(&self) -> usize {
        self.frontier.plans().len()
    }

    /// Every `stride`th plan on the frontier, as a flat list of its decisions that shares nothing.
    pub fn deep_copies(&mut self, stride: usize) -> Vec<impl Sized + use<>> {
        let cursor = &mut self.search.cursor;
        let copy = |plan| {
            cursor.seek(plan);
            cursor.frames().iter().map(|frame| frame.decision.clone()).collect::<Box<[_]>>()
        };
        self.frontier.plans().step_by(stride).map(copy).collect()
    }
}

impl fmt::Debug for Probe<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Probe").field("frontier", &self.frontier_len()).finish_non_exhaustive()
    }
}
