//! Turns share the work between a quick search that may give up and a sure one that is complete.

use std::pin::{Pin, pin};

use crate::meter::Meter;

/// The work in a turn of the sure search. It starts small, so that a small problem is shared out
/// fairly, and grows with the work done, which keeps the caches warm.
const LEAST_TURN: u64 = 4_000;
const MOST_TURN: u64 = 200_000;
/// In between, a turn is one part in this many of the work done.
const TURN_PART: u64 = 16;

/// The work that each of the two searches has done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Turns {
    pub quick: u64,
    pub sure: u64,
    /// Whether the quick one has given up.
    pub has_given_up: bool,
}

impl Turns {
    pub fn percent_of_sure(self, percent: u64) -> u64 {
        self.sure.saturating_mul(percent) / 100
    }

    /// Gives the result of the search that ends first. Before each turn, `allowance` says how much
    /// work `quick` may have done in all.
    pub async fn take<T>(
        &mut self,
        quick: impl Future<Output = Option<T>>,
        mut sure: Pin<&mut impl Future<Output = T>>,
        allowance: impl Fn(Self) -> u64,
        meter: &Meter,
    ) -> T {
        let mut quick = pin!(quick);
        loop {
            let left = allowance(*self).saturating_sub(self.quick);
            if left > 0 && !self.has_given_up {
                match meter.turn(left, quick.as_mut(), &mut self.quick).await {
                    Some(Some(result)) => return result,
                    Some(None) => self.has_given_up = true,
                    None => {}
                }
            }
            let turn = (self.sure / TURN_PART).clamp(LEAST_TURN, MOST_TURN);
            if let Some(result) = meter.turn(turn, sure.as_mut(), &mut self.sure).await {
                return result;
            }
        }
    }
}
