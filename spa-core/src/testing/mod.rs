//! Support for tests: small problems, written or random, and an oracle that shares no logic with
//! any search.

mod arithmetic;
mod formulas;
mod oracle;
mod random;
mod text;
mod timed;

use std::pin::pin;
use std::task::{Context, Poll, Waker};

pub(crate) use arithmetic::{any_comparison, any_value};
pub(crate) use formulas::any_formula;
pub(crate) use oracle::{State, all_calls, cheapest_plan, lightest_plan, shortest_plan, simulate};
pub(crate) use random::{
    changed, random_adl_problem, random_calls, random_numeric_problem, random_problem,
    random_rich_problem, with_functions,
};
pub(crate) use text::{calls, problem};
pub(crate) use timed::{Run, random_timed_problem, simulate_timed};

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
