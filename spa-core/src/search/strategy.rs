//! The strategies.

use std::fmt;

/// How a [`Planner`](crate::Planner) searches. Every strategy is sound and complete.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Fits the old plan, then repairs it in plan space, then searches forward. It ends on every
    /// problem. With no old plan it gives a cheapest plan where a little work can prove one.
    #[default]
    Auto,
    /// Refinement and retraction alone, best-first.
    PlanSpace,
    /// A plan of least cost, by A*.
    Cheapest,
    /// The paper's algorithm as published: lifted, breadth-first, and no plan visited twice.
    Systematic,
    /// Iterative deepening, with CHEF's repairs tried first.
    DepthFirst,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::PlanSpace, Self::Cheapest, Self::Systematic, Self::DepthFirst];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::PlanSpace => "plan-space",
            Self::Cheapest => "cheapest",
            Self::Systematic => "systematic",
            Self::DepthFirst => "depth-first",
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
