//! The one entry point that runs any strategy, and checks its plan.

use std::pin::Pin;

use super::{
    Found, Objective, Options, Origin, Scratch, Stability, Strategy, forward, lifted, rings,
};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};

/// Behind a box, the engine is compiled here and not in the crates of generic callers.
type Boxed<'a, T> = Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// Solves `problem`, starting from `old`, which may be empty and need not be a plan of anything.
pub(crate) async fn solve(
    problem: &Instance,
    (old, origin): (&[Call], Origin),
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let found = match options.strategy {
        Strategy::Auto => rings::auto(problem, (old, origin), options, scratch, meter).await,
        Strategy::PlanSpace => {
            Box::pin(rings::plan_space(problem, (old, origin), options, scratch, meter)).await
        }
        Strategy::Cheapest => forward::cheapest(problem, old, &mut scratch.forward, meter).await,
        Strategy::Closest => Box::pin(closest(problem, old, options, scratch, meter)).await,
        Strategy::Systematic | Strategy::DepthFirst => {
            Box::pin(lifted::solve(problem, old, options, meter)).await
        }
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

/// The most stable repair bounds the search for the closest one.
async fn closest(
    problem: &Instance,
    old: &[Call],
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let options = Options { stability: Stability::MAX, ..options.clone() };
    let first = rings::auto(problem, (old, Origin::SameGoals), &options, scratch, meter).await?;
    if first.calls == old {
        return Ok(first);
    }
    forward::closest(problem, old, first, meter).await
}
