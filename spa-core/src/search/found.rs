//! What a search gives back.

use crate::meter::Meter;
use crate::model::{Call, Instance, check_within};
use crate::{Error, Ring, Statistics};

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
        match check_within(problem, &self.calls, meter).await {
            Ok(_) => Ok(self),
            Err(cause) => Err(Error::FailedCheck { cause: Box::new(cause) }),
        }
    }

    pub fn statistics(&self, meter: &Meter) -> Statistics {
        Statistics::read(meter, Some(self.ring)).proving_cheapest(self.is_cheapest)
    }
}
