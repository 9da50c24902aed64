//! Sharing one budget among the searches of a frame.

use std::task::Poll;
use std::time::Instant;

use crate::search::Amount;
use crate::{Budget, Dynamic, Error, Plan, Search};

impl Budget {
    /// Whether nothing is left, as after [`Executor::update`](super::Executor::update) has used it.
    pub fn is_spent(&self) -> bool {
        match self.0 {
            Amount::Work(units) => units == 0,
            Amount::Time(time) => time.is_zero(),
        }
    }

    /// Runs a slice of `search`, and takes what it used from the budget.
    pub(super) fn spend_on(
        &mut self,
        search: &mut Search<Dynamic>,
    ) -> Poll<Result<Plan<Dynamic>, Error>> {
        match self.0 {
            Amount::Work(units) => {
                let before = search.statistics().work();
                let poll = search.run(*self);
                if *self != Self::UNLIMITED {
                    let used = (search.statistics().work() - before).max(1);
                    *self = Self::work(units.saturating_sub(used));
                }
                poll
            }
            Amount::Time(time) => {
                let start = Instant::now();
                let poll = search.run(*self);
                *self = Self::time(time.saturating_sub(start.elapsed()));
                poll
            }
        }
    }
}
