//! The strategies, and the one entry point that runs any of them.

use std::fmt;

use super::{Options, Ring, forward, lifted, repair, rings};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// How a [`Planner`](crate::Planner) searches. Every strategy is sound and complete.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Fits the old plan, then repairs it in plan space, then searches forward. It ends on every
    /// problem. With no old plan it gives a cheapest plan where a little work can prove one.
    #[default]
    Auto,
    /// Refinement and retraction alone, best-first.
    PlanSpace,
    /// A plan of least cost, by A*.
    Cheapest,
    /// The paper's algorithm as published: lifted, breadth-first, and no plan visited twice.
    Systematic,
    /// Iterative deepening, with CHEF's repairs tried first.
    DepthFirst,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::PlanSpace, Self::Cheapest, Self::Systematic, Self::DepthFirst];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::PlanSpace => "plan-space",
            Self::Cheapest => "cheapest",
            Self::Systematic => "systematic",
            Self::DepthFirst => "depth-first",
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Steps that solve a problem, each of which serves a goal.
#[derive(Debug)]
pub(crate) struct Found {
    pub calls: Vec<Call>,
    pub ring: Ring,
}

/// What counts most in adapting an old plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    /// To change it little, since someone counts on its steps.
    Stability,
    /// To be done soon, since it is only a case from a library.
    Speed,
}

/// Memory that is kept from search to search. A search may be dropped at any pause, so each resets
/// what it uses, and nothing in here may change a result.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub fitted: crate::fit::Fitted,
    pub repair: repair::Scratch,
    pub forward: forward::Scratch,
}

impl Scratch {
    /// The most that is worth keeping: a search that needs more takes long enough to allocate it.
    const KEPT_BYTES: usize = 8 << 20;

    /// Lets go of the memory of an unusually large search.
    pub fn trim(&mut self) {
        if self.fitted.bytes() + self.repair.bytes() > Self::KEPT_BYTES {
            (self.fitted, self.repair) = Default::default();
        }
    }
}

/// Solves `problem`, starting from `old`, which may be empty and need not be a plan of anything.
pub(crate) async fn solve(
    problem: &Instance,
    (old, priority): (&[Call], Priority),
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    match options.strategy {
        Strategy::Auto => rings::auto(problem, (old, priority), options, scratch, meter).await,
        Strategy::PlanSpace => {
            Box::pin(rings::plan_space(problem, (old, priority), options, scratch, meter)).await
        }
        Strategy::Cheapest => {
            let calls = forward::cheapest(problem, old, &mut scratch.forward, meter).await?;
            Ok(Found { calls, ring: Ring::Forward })
        }
        Strategy::Systematic | Strategy::DepthFirst => {
            Box::pin(lifted::solve(problem, old, options, meter)).await
        }
    }
}

/// [`solve`] for generic callers: behind a box, the engine is compiled here and not in users' crates.
pub(crate) fn solve_boxed<'a>(
    problem: &'a Instance,
    old: (&'a [Call], Priority),
    options: &'a Options,
    scratch: &'a mut Scratch,
    meter: &'a Meter,
) -> std::pin::Pin<Box<dyn Future<Output = Result<Found, Error>> + Send + 'a>> {
    Box::pin(solve(problem, old, options, scratch, meter))
}
