//! Reads PDDL problems and plans, and writes any problem as PDDL.
//!
//! The subset is PDDL 2.1 with discrete effects: ADL, numeric fluents and durative actions. It also has
//! action costs and derived predicates. Anything else is refused by name.
//!
//! ```
//! # use spa_pddl as pddl;
//! use pddl::Source;
//!
//! let domain = Source::new("lamp.pddl", "
//!     (define (domain lamp) (:predicates (lit ?l))
//!       (:action switch-on :parameters (?l) :effect (lit ?l)))")?;
//! let problem = Source::new("desk.pddl", "
//!     (define (problem desk) (:domain lamp) (:objects desk) (:init) (:goal (lit desk)))")?;
//!
//! let problem = pddl::read_problem(&domain, &problem)?;
//! let plan = pddl::read_plan(&problem, &Source::new("desk.plan", "(switch-on desk)")?)?;
//! assert_eq!(plan.cost(), 1.0);
//! # Ok::<(), pddl::Error>(())
//! ```

mod derived;
mod encoding;
mod error;
mod findings;
mod limits;
mod names;
mod plan;
mod read;
mod report;
mod source;
mod tree;
mod typography;
mod write;

pub use error::{Error, ErrorKind};
pub use plan::{OldPlan, read_old_plan, read_plan};
pub use read::read_problem;
pub use report::{Report, check};
pub use source::Source;
pub use write::{Written, write};

/// What the `spa` program calls. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::derived::{undefined_values, with_all_costs_defined};
    pub use crate::encoding::decode;
    pub use crate::plan::{Omitted, TimedPlan, read_old_plan_noting, read_plan_noting};
    pub use crate::report::{Sizes, read_problem_with_warnings, sizes};
    pub use crate::source::read_standard_input;
}
