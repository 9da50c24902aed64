//! Fitting an old plan to a new problem as a totally ordered plan. It reads only the facts that the
//! steps and goals name, so its time is linear in the plan.

use super::replayed::{self, Blocked};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::operators::{Detail, OpId};
use crate::trace::Trace;

/// An old plan, fitted generously (section 6.3): steps that serve no goal stay.
#[derive(Debug, Default)]
pub(crate) struct Fitted {
    pub trace: Trace,
    /// The steps that a repair tries to keep: those that could still run, and have not.
    pub old: Vec<OpId>,
    /// How many of the first steps have run.
    pub executed: usize,
}

impl Fitted {
    /// Fits `old`, and gives the solution if no condition is left open.
    pub async fn fit(
        &mut self,
        problem: &Instance,
        old: &[Call],
        meter: &Meter,
    ) -> Option<Vec<Call>> {
        self.trace.load(problem, old, Detail::Search, meter).await;
        self.executed = self.trace.executed(meter).await;
        self.trace.skip(self.executed, meter).await;
        self.old.clear();
        self.old.extend(self.trace.ops());
        self.trace.settle(meter, |_| {}).await;
        if self.trace.is_solution() { Some(shortened(&mut self.trace, meter).await) } else { None }
    }

    pub fn bytes(&self) -> usize {
        self.trace.bytes() + size_of_val(&*self.old)
    }
}

/// Leaves of a valid plan only the steps that make true what a later step or a goal needs.
pub(crate) async fn prune(problem: &Instance, steps: &[Call], meter: &Meter) -> Vec<Call> {
    if problem.is_adl() {
        return Box::pin(replayed::fit(problem, steps, meter))
            .await
            .0
            .unwrap_or_else(|| steps.to_vec());
    }
    let mut trace = Trace::default();
    trace.load(problem, steps, Detail::Search, meter).await;
    shortened(&mut trace, meter).await
}

/// Those of `steps` that still have work to do and can run, if they solve the problem.
pub(crate) async fn refit(problem: &Instance, steps: &[Call], meter: &Meter) -> Option<Vec<Call>> {
    if problem.is_adl() {
        return Some(
            Box::pin(replayed::solution(problem, steps, Blocked::IsDropped, meter)).await?.0,
        );
    }
    let mut trace = Trace::default();
    trace.load(problem, steps, Detail::Search, meter).await;
    trace.skip(trace.executed(meter).await, meter).await;
    trace.drop_blocked(meter).await;
    if trace.can_run(trace.len()) { Some(shortened(&mut trace, meter).await) } else { None }
}

async fn shortened(trace: &mut Trace, meter: &Meter) -> Vec<Call> {
    trace.eliminate(Trace::is_undone_at_once, |_, _| true, meter).await;
    trace.calls(meter).await
}
