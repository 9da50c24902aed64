//! The trace of a sequence of steps: what each reads and writes, and what follows from that.
//!
//! Open conditions, links, orderings and needless steps all come from here, for the fit, the repair,
//! cases, explanations and the executor alike.

mod causal;
mod elimination;
mod excerpt;
mod ledger;
mod record;
mod sequence;
mod serving;
mod supply;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use causal::{Causal, GroundLink, Producers, Start};
pub(crate) use record::{Access, History, Open, Trace};
pub(crate) use serving::Verdict;
