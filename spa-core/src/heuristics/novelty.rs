//! Novelty (Lipovetzky and Geffner 2012): a state is worth a look if it shows a fact, or a pair of
//! facts, that no earlier state of its class has shown.
//!
//! Only pairs with a fact that the last step added are looked at, so a test is a few rows of bits.

use crate::collections::{PagedLists, Table};
use crate::task::FactId;

/// No rows are added past this size: more tells states apart for longer, and takes memory.
const MOST_BYTES: usize = 128 << 20;

/// From the most novel to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Fact,
    Pair,
    None,
}

#[derive(Default)]
pub(crate) struct Novelty {
    /// Rows of class and added fact, which number the rows of `seen`.
    keys: Table<u32>,
    seen: PagedLists<u64>,
}

impl Novelty {
    /// Records a state that has just gained `added`.
    pub fn record(&mut self, class: [u32; 2], added: &[FactId], state: &[u64]) -> Width {
        let mut news = Width::None;
        for fact in added {
            let key = [class[0], class[1], fact.0];
            if let Some(row) = self.keys.find(&key) {
                let mut unseen = 0;
                for (seen, word) in self.seen[row].iter_mut().zip(state) {
                    unseen |= word & !*seen;
                    *seen |= word;
                }
                news = news.min(if unseen == 0 { Width::None } else { Width::Pair });
            } else if self.bytes() < MOST_BYTES {
                self.keys.intern(&key);
                self.seen.push(state);
                news = Width::Fact;
            }
        }
        news
    }

    pub fn bytes(&self) -> usize {
        self.keys.bytes() + self.seen.bytes()
    }
}
