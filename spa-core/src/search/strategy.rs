//! The strategies.

use std::fmt;

/// How a [`Planner`](crate::Planner) searches. Every strategy is sound and complete.
///
/// `Systematic`, `DepthFirst`, and `PlanSpace` under hooks refuse numbers and derived predicates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Fits the old plan, then repairs it in plan space, then searches forward, and improves the
    /// result for a bounded share of the work. It ends on every problem that has finitely many states.
    #[default]
    Auto,
    /// Refinement and retraction, best-first. A repair is then improved as under `Auto`.
    PlanSpace,
    /// A plan of least cost, by A*.
    Cheapest,
    /// The paper's algorithm as published: lifted, breadth-first, and no plan visited twice.
    Systematic,
    /// Iterative deepening, with CHEF's repairs tried first.
    DepthFirst,
    /// A plan that adds and drops the fewest steps, by A*. It ignores costs and the stability, and
    /// may keep old steps that serve no goal.
    Closest,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::PlanSpace,
        Self::Cheapest,
        Self::Systematic,
        Self::DepthFirst,
        Self::Closest,
    ];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::PlanSpace => "plan-space",
            Self::Cheapest => "cheapest",
            Self::Systematic => "systematic",
            Self::DepthFirst => "depth-first",
            Self::Closest => "closest",
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
