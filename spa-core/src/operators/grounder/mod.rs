//! Grounding lists operators: all that may ever run, all that the goals may need, or those near a plan.

mod completion;
mod outward;
mod reached;
mod regression;
mod rule;
mod saturation;
mod world;

pub(crate) use self::rule::Reach;
pub(crate) use self::world::World;
