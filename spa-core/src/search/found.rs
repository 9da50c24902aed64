//! What a search gives back.

use crate::meter::Meter;
use crate::model::{Call, EPSILON, Instance, check_timed_within, check_within};
use crate::{Error, InvalidPlan, Ring, Statistics};

/// Steps that solve a problem. Each serves a goal, unless the strategy is `closest`.
#[derive(Debug, PartialEq)]
pub(crate) struct Found {
    pub calls: Vec<Call>,
    pub ring: Ring,
    /// Whether it is proved that no plan costs less.
    pub is_cheapest: bool,
}

impl Found {
    pub fn new(calls: Vec<Call>, ring: Ring) -> Self {
        Self { calls, ring, is_cheapest: false }
    }

    /// No plan leaves the engine without passing the checker.
    pub async fn checked(self, problem: &Instance, meter: &Meter) -> Result<Self, Error> {
        let failed = |cause| Error::FailedCheck { cause: Box::new(cause) };
        check_within(problem, &self.calls, meter).await.map_err(failed)?;
        if problem.schema().is_timed() {
            let (spans, _) = problem.schedule(&self.calls, EPSILON);
            let score = Box::pin(check_timed_within(problem, &self.calls, &spans, meter)).await;
            score.map_err(|(_, cause)| failed(InvalidPlan::Schedule { cause }))?;
        }
        Ok(self)
    }

    pub fn statistics(&self, meter: &Meter) -> Statistics {
        Statistics::read(meter, Some(self.ring)).proving_cheapest(self.is_cheapest)
    }
}
