//! Matching chooses an object for each variable of a case: the mapping problem of section 8.1.2.
//!
//! The best mapping matches the most goals, and then leaves the fewest conditions open. Finding it
//! takes exponential time, so the effort comes in stages, and stops at one that cannot be bettered:
//! the objects of the same names, then a greedy choice in polynomial time, then branch and bound
//! if the case is small. Cost then decides among the mappings that carry over the same facts.

mod affinity;
mod branch_and_bound;
mod greedy;
mod least_cost;
mod pair;
mod unmatched;

pub(super) use pair::{Image, Matched, Pair, bind};

use self::affinity::Affinity;
use self::pair::TUPLE_WORK;
use crate::meter::Meter;
use crate::model::ObjectId;

/// Matching is exact up to this many ways to place the variables, as for 8 objects in 8 places, and
/// this many variables.
const SMALL: u64 = 40_320;
const SMALL_VARIABLES: usize = 12;
/// Pairs of a variable and an object above which only names are tried: it bounds time and memory.
const MOST_PAIRS: usize = 1 << 22;

impl Pair<'_> {
    pub async fn best(self, meter: &Meter) -> Matched {
        let matched = unmatched::reassign(self, self.least_loss(meter).await, meter).await;
        least_cost::improve(self, matched, meter).await
    }

    async fn least_loss(self, meter: &Meter) -> Matched {
        let lower_bound = self.lower_bound();
        let mut best = self.score(self.by_name());
        meter.tick(self.case.graph.len() * TUPLE_WORK).await;
        let variables = self.case.variables.len();
        let pairs = variables.saturating_mul(variables.max(self.target.graph.objects()));
        if best.loss == lower_bound || pairs > MOST_PAIRS {
            return best;
        }
        let affinity = Affinity::new(self, meter).await;
        let (image, order) = greedy::assign(self, affinity, meter).await;
        let guess = self.score(image);
        meter.tick(self.case.graph.len() * TUPLE_WORK).await;
        if guess.loss < best.loss {
            best = guess;
        }
        if best.loss == lower_bound || !self.is_small() {
            return best;
        }
        branch_and_bound::improve(self, &order, &best, meter).await.unwrap_or(best)
    }

    fn by_name(self) -> Image {
        let mut taken = vec![false; self.target.graph.objects()];
        let mut claim = |object: &ObjectId| !std::mem::replace(&mut taken[object.index()], true);
        let variables = self.case.variables.iter();
        variables
            .map(|v| v.constant.or_else(|| self.target.namesake(v).filter(&mut claim)))
            .collect()
    }

    /// Whether [`best`](Self::best) is sure to find the least loss.
    pub fn is_small(self) -> bool {
        let free = &self.case.variables[self.case.constants()..];
        let mut ways: u64 = 1;
        free.len() <= SMALL_VARIABLES
            && free.iter().enumerate().all(|(at, variable)| {
                let same_type =
                    free[..at].iter().filter(|other| other.wanted == variable.wanted).count();
                let candidates = self.target.candidate_count(variable);
                // With more variables than objects, the choice is which variables go without.
                let choices =
                    if same_type < candidates { candidates - same_type } else { same_type + 1 };
                ways = ways.saturating_mul(choices as u64);
                ways <= SMALL
            })
    }
}
