//! The one entry point that runs any strategy, and checks its plan.

use super::{Found, Options, Priority, Scratch, Strategy, forward, lifted, rings};
use crate::meter::Meter;
use crate::model::{Call, Instance, check_within};
use crate::{Error, Ring};

/// Solves `problem`, starting from `old`, which may be empty and need not be a plan of anything.
pub(crate) async fn solve(
    problem: &Instance,
    (old, priority): (&[Call], Priority),
    options: &Options,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Found, Error> {
    let found = match options.strategy {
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
    }?;
    match check_within(problem, &found.calls, meter).await {
        Ok(_) => Ok(found),
        Err(cause) => Err(Error::FailedCheck { cause: Box::new(cause) }),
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
