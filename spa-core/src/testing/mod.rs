//! Support for tests: small problems, written or random, and an oracle that shares no logic with
//! any search.

mod oracle;
mod random;
mod text;

use std::pin::pin;
use std::task::{Context, Poll, Waker};

pub(crate) use oracle::{all_calls, cheapest_plan, lightest_plan, shortest_plan, simulate};
pub(crate) use random::{changed, random_calls, random_problem};
pub(crate) use text::{calls, problem};

use crate::meter::Meter;

/// Runs a job until it ends, or gives `None` when it has done `work` units.
pub(crate) fn run<T>(work: u64, job: impl AsyncFnOnce(&Meter) -> T) -> Option<T> {
    let meter = Meter::new(usize::MAX);
    meter.pause_at(work);
    let mut job = pin!(job(&meter));
    while meter.spent() < work {
        if let Poll::Ready(result) = job.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return Some(result);
        }
    }
    None
}
