//! From a list of actions to the structure that a repair works on (section 6.2.2).

mod causal;
pub(crate) mod partial;
mod prune;
mod sequence;
mod survey;

pub(crate) use causal::{Causal, GroundLink};
pub(crate) use prune::prune;
pub(crate) use sequence::Fitted;
pub(crate) use survey::{Open, Role, Survey};
