//! The one entry point that runs any strategy, and checks its plan.

use super::options::{Boxed, Engine, Request};
use super::{
    Found, Objective, Options, Origin, Scratch, Stability, Strategy, forward, lifted, overlap,
    rings,
};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};

impl Strategy {
    /// Its search, unless it is `Auto`. A planner holds this pointer and nothing matches on its strategy to
    /// find a search, so the linker drops those that a program does not name.
    #[inline(always)]
    pub(crate) fn engine(self) -> Option<Engine> {
        match self {
            Self::Auto => None,
            Self::PlanSpace => Some(plan_space),
            Self::Cheapest => Some(cheapest),
            Self::Systematic | Self::DepthFirst => Some(classic),
            Self::Closest => Some(closest),
        }
    }
}

/// Solves `problem`, starting from `old`, which may be empty and need not be a plan of anything.
pub(crate) async fn solve(
    problem: &Instance,
    (old, origin): (&[Call], Origin),
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let problem = &problem.noting_faults();
    let found = match options.engine {
        None => rings::auto(problem, (old, origin), options, scratch, meter).await,
        Some(engine) => {
            engine(Request { problem, old: (old, origin), options, scratch, meter }).await
        }
    };
    let found = match (found, problem.fault()) {
        (_, Some(fault @ Error::InvalidCost { .. })) | (Err(_), Some(fault)) => Err(fault.clone()),
        (Err(Error::Unsolvable), _) if problem.schema().is_timed() => {
            Err(Box::pin(overlap::verdict(problem, meter)).await)
        }
        (found, _) => found,
    }?;
    found.checked(problem, meter).await
}

/// [`solve`] for generic callers.
pub(crate) fn solve_boxed<'a>(
    problem: &'a Instance,
    old: (&'a [Call], Origin),
    options: &'a Options,
    scratch: &'a mut Scratch,
    meter: &'a Meter,
) -> Boxed<'a, Found> {
    Box::pin(solve(problem, old, options, scratch, meter))
}

/// Improves `plan`, which came from `old`, until it is proved best. `report` gets each better plan.
pub(crate) fn keep_improving<'a>(
    problem: &'a Instance,
    (old, stability): (&'a [Call], Stability),
    plan: &'a [Call],
    report: &'a mut (dyn FnMut(Found) + Send),
    meter: &'a Meter,
) -> Boxed<'a, ()> {
    Box::pin(async move {
        let objective = Objective::new(problem, old, stability, meter).await;
        forward::anytime(problem, (old, objective), plan, report, meter).await
    })
}

fn plan_space(Request { problem, old, options, scratch, meter }: Request<'_>) -> Boxed<'_, Found> {
    if !(options.control.is_customised() || problem.is_strips()) {
        return Box::pin(rings::auto(problem, old, options, scratch, meter));
    }
    Box::pin(async move {
        check_lifted(problem, options)?;
        rings::plan_space(problem, old, options, scratch, meter).await
    })
}

fn cheapest(
    Request { problem, old: (old, _), options, scratch, meter }: Request<'_>,
) -> Boxed<'_, Found> {
    Box::pin(forward::cheapest(problem, old, (&mut scratch.forward, &options.cache), meter))
}

/// The paper's own searches.
fn classic(
    Request { problem, old: (old, _), options, meter, .. }: Request<'_>,
) -> Boxed<'_, Found> {
    Box::pin(async move {
        check_lifted(problem, options)?;
        lifted::solve(problem, old, options, meter).await
    })
}

/// The most stable repair bounds the search for the closest one.
fn closest(
    Request { problem, old: (old, _), options, scratch, meter }: Request<'_>,
) -> Boxed<'_, Found> {
    Box::pin(async move {
        let options = Options { stability: Stability::MAX, ..options.clone() };
        let first =
            rings::auto(problem, (old, Origin::SameGoals), &options, scratch, meter).await?;
        if first.calls == old {
            return Ok(first);
        }
        forward::closest(problem, old, first, meter).await
    })
}

/// Refuses what a lifted plan cannot express.
fn check_lifted(problem: &Instance, options: &Options) -> Result<(), Error> {
    let feature = if problem.is_numeric() {
        "numbers"
    } else if problem.is_adl() && !problem.schema().rules.is_empty() {
        "derived predicates"
    } else {
        return Ok(());
    };
    Err(Error::Unsupported { strategy: options.strategy.name(), feature })
}
