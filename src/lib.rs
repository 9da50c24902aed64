//! A planner for games and robots that repairs the old plan when the world changes.

mod macros;

#[doc(inline)]
pub use spa_core::__private::{Handle, Is};
pub use spa_core::*;
#[cfg(feature = "pddl")]
pub use spa_pddl as pddl;

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use spa_core::__private::*;
    pub use spa_macros::{checked_problem, domain, problem};
}
