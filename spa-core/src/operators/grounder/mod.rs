//! Grounding lists operators: all that may ever run, all that the goals may need, those near a plan,
//! or those that a search comes to.

mod cache;
mod completion;
mod fixed_join;
mod outward;
mod reached;
mod regression;
mod rule;
mod saturation;
mod successors;
mod world;

pub(crate) use self::cache::Cache;
pub(crate) use self::rule::Reach;
pub(crate) use self::successors::Successors;
pub(crate) use self::world::{Extent, World};
