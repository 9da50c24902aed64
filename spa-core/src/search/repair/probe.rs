//! A window on the repair for the benchmark of its memory.

use std::pin::pin;

use super::{Origin, Outlook, Scratch, solve};
use crate::fit::Fitted;
use crate::meter::{Meter, finish};
use crate::model::{Call, Instance};

/// Repairs `old` for `work` units. Gives the number of plans made, and all the memory that they take.
pub fn repair_for(problem: &Instance, old: &[Call], work: u64) -> (usize, impl Sized + use<>) {
    let (mut fitted, mut scratch, outlook) = <(Fitted, Scratch, Outlook)>::default();
    let meter = &Meter::new(usize::MAX);
    finish(fitted.fit(problem, old, meter));
    finish(meter.within(
        work,
        pin!(solve(problem, &mut fitted, Origin::Unknown, &mut scratch, &outlook, meter)),
    ));
    (scratch.plans.len(), (fitted, scratch))
}
