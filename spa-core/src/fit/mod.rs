//! From a list of actions to the plan that a repair starts from (section 6.2.2).

mod ground;
mod guided;
mod lifted;
mod outline;
pub(crate) mod replayed;

pub(crate) use ground::{Fitted, prune, refit};
pub use outline::Fitting;
pub(crate) use outline::Outline;
