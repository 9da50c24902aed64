//! A planner for games and robots that repairs the old plan when the world changes.

pub use spa_core::*;
#[cfg(feature = "pddl")]
pub use spa_pddl as pddl;
