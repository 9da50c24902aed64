//! A planner for games and robots that repairs the old plan when the world changes.
//!
//! ```
//! spa::domain! {
//!     mod rooms {
//!         type Room;
//!         pred at(room: Room);
//!         pred door(from: Room, to: Room);
//!
//!         action walk(from: Room, to: Room) {
//!             pre: at(from), door(from, to);
//!             add: at(to);
//!             del: at(from);
//!         }
//!     }
//! }
//!
//! let mut world = spa::problem! {
//!     domain: rooms;
//!     objects: attic, hall, yard, shed: Room;
//!     init: at(attic), door(attic, hall), door(hall, shed), door(hall, yard), door(yard, shed);
//!     goal: at(shed);
//! };
//! let old = spa::plan(&world)?;
//!
//! world.clear(rooms::door(rooms::Room::new("hall"), rooms::Room::new("shed")))?;
//! let new = spa::adapt(&old, &world)?;
//! assert_eq!(new.to_string(), "1. walk(attic, hall)\n2. walk(hall, yard)\n3. walk(yard, shed)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Describe a world | [`domain!`], [`problem!`], [`Problem`] |
//! | Build goals of numbers and formulas | [`numeric`], [`condition`] |
//! | Find or repair a plan | [`plan`], [`adapt`], or a reusable [`Planner`] |
//! | Weigh cost against change | [`Stability`] |
//! | Search a little in each frame, or improve a plan | [`Search`], [`Budget`] |
//! | Run a plan while the world changes | [`execute`] |
//! | See what changed, and why | [`explain`] |
//! | Remember and reuse plans | [`library`] |
//! | Steer or watch a search | [`control`] |
//!
//! | Cargo feature | Adds |
//! |---|---|
//! | `pddl` | The `pddl` module, which reads and writes PDDL |
//! | `serde` | Saving and loading plans, libraries and executors |
//! | `web` | In wasm, JavaScript's clock for time limits and time budgets |

mod macros;

#[doc(inline)]
pub use spa_core::__private::{Handle, Is};
/// The steps from a problem's present state to its goals.
///
/// ```
/// spa::domain! {
///     mod tea {
///         pred hot;
///         pred brewed;
///         action boil { add: hot; cost: 3; }
///         action pour { pre: hot; add: brewed; }
///     }
/// }
///
/// let plan = spa::plan(&spa::problem!(domain: tea; goal: brewed))?;
/// assert!(plan.actions().eq([tea::Action::Boil, tea::Action::Pour]));
/// assert!(plan.orderings().eq([(0, 1)]));
/// assert_eq!(plan.cost(), 4.0);
/// # Ok::<(), spa::Error>(())
/// ```
///
pub use spa_core::Plan;
/// One situation in a domain. [`problem!`] builds it, and so do its methods.
///
/// ```
/// spa::domain! {
///     mod house {
///         type Door;
///         pred open(door: Door);
///         action push(door: Door) { add: open(door); }
///     }
/// }
///
/// let door = house::Door::new(7);
/// let mut problem = spa::Problem::new();
/// problem.add_object(&door)?;
/// problem.add_goal(house::open(&door))?;
///
/// let mut later = problem.clone();
/// later.set(house::open(&door))?;
/// assert_eq!((spa::plan(&problem)?.len(), spa::plan(&later)?.len()), (1, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
pub use spa_core::Problem;
pub use spa_core::{
    ActionKind, Budget, Canceller, CostEntry, Declared, Domain, Dynamic, DynamicAction, Error,
    Fact, InvalidPlan, InvalidStability, Limit, Link, Literal, Object, Planner, ProblemError, Ring,
    Search, Stability, Statistics, Strategy, adapt, computed, condition, control, execute, explain,
    library, numeric, plan,
};
#[cfg(feature = "pddl")]
pub use spa_pddl as pddl;

/// What generated code calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use spa_core::__private::*;
    pub use spa_macros::{checked_problem, domain, problem};
}

/// Compiles and runs the samples in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/conditions.md")]
    mod conditions {}
    #[doc = include_str!("../docs/numbers.md")]
    mod numbers {}
    #[doc = include_str!("../docs/control.md")]
    mod control {}
    #[cfg(feature = "serde")]
    #[doc = include_str!("../docs/execution.md")]
    mod execution {}
    #[doc = include_str!("../docs/explanations.md")]
    mod explanations {}
    #[doc = include_str!("../docs/goap.md")]
    mod goap {}
    #[doc = include_str!("../docs/language.md")]
    mod language {}
    #[doc = include_str!("../docs/large-worlds.md")]
    mod large_worlds {}
    #[cfg(feature = "serde")]
    #[doc = include_str!("../docs/library.md")]
    mod library {}
    #[cfg(feature = "pddl")]
    #[doc = include_str!("../docs/pddl.md")]
    mod pddl {}
    #[doc = include_str!("../docs/strategies.md")]
    mod strategies {}
    #[doc = include_str!("../docs/time.md")]
    mod time {}
}
