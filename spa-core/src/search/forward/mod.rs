//! Search forward from the initial state.

use crate::Error;
use crate::meter::Meter;
use crate::model::{Call, Instance};

#[derive(Debug, Default)]
pub(crate) struct Scratch {}

/// A good plan, quickly, that prefers the steps of `old`.
pub(crate) async fn solve(
    problem: &Instance,
    old: &[Call],
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    let _ = (problem, old, scratch, meter);
    Err(Error::LimitReached(crate::Limit::Work))
}

/// A plan of least cost.
pub(crate) async fn cheapest(
    problem: &Instance,
    old: &[Call],
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<Vec<Call>, Error> {
    let _ = (problem, old, scratch, meter);
    Err(Error::LimitReached(crate::Limit::Work))
}
