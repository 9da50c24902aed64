//! The ways in which a call can fail.

use std::fmt;

/// Why a search returned no plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No plan exists. This is a proof: a larger limit would not help.
    Unsolvable,
    /// The search stopped at a limit. A plan may still exist.
    LimitReached(Limit),
    /// A [`Canceller`](crate::Canceller) stopped the search.
    Cancelled,
    /// The old plan belongs to another domain. With `domain!` this is a compile error instead.
    WrongDomain,
    /// The search found steps that the plan checker refused, so they were not returned. This is a
    /// fault in `spa`, not in the problem.
    #[non_exhaustive]
    FailedCheck {
        /// What the checker found.
        cause: Box<InvalidPlan>,
    },
    /// A function given to [`Problem::compute_cost`](crate::Problem::compute_cost) answered with a cost
    /// that is negative, not a number, or above 10<sup>15</sup>.
    #[non_exhaustive]
    InvalidCost {
        /// The table entry that was asked for.
        entry: String,
        /// The answer, as text.
        cost: String,
    },
    /// The strategy cannot plan with what the problem uses. [`Strategy::Auto`](crate::Strategy::Auto) can.
    #[non_exhaustive]
    Unsupported {
        /// The strategy's name.
        strategy: &'static str,
        /// What it cannot plan with, such as `"numbers"`.
        feature: &'static str,
    },
    /// No durative steps solve the problem one after another. A plan may exist in which some have to
    /// overlap, such as passing a gate while it is held open, but no strategy looks for those.
    MayNeedOverlap,
}

/// A resource that a search may run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Planner::work_limit`](crate::Planner::work_limit).
    Work,
    /// See [`Planner::memory_limit`](crate::Planner::memory_limit).
    Memory,
    /// See [`Planner::time_limit`](crate::Planner::time_limit).
    Time,
}

/// Why a change to a problem was refused. The problem is left as it was.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ProblemError {
    /// The object was never added to the problem, or has been removed.
    #[non_exhaustive]
    UnknownObject {
        /// The object's name.
        object: String,
        /// The name of its type in the domain.
        type_name: String,
        /// The Rust type of its key, unless that is text. `7_u32` and `7_i32` are two keys.
        key_type: Option<&'static str>,
    },
    /// A constant belongs to the domain, so no problem can remove it.
    #[non_exhaustive]
    RemovesConstant {
        /// The constant's name.
        object: String,
    },
    /// The object cannot be removed until the goal that names it is withdrawn.
    #[non_exhaustive]
    ObjectInGoal {
        /// The object's name.
        object: String,
        /// The goal that names it.
        goal: String,
    },
    /// A cost is negative, not a number, or above 10<sup>15</sup>.
    #[non_exhaustive]
    InvalidCost {
        /// The table entry or action that was given the cost.
        entry: String,
        /// The value that was refused.
        cost: f64,
    },
    /// The value belongs to another domain. With `domain!` this is a compile error instead.
    WrongDomain,
    /// A stated limit on size was passed.
    #[non_exhaustive]
    TooMany {
        /// What there are too many of.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// The facts or costs of this name come from a function, so they cannot be set.
    #[non_exhaustive]
    Computed {
        /// The predicate's or cost table's name.
        name: String,
    },
    /// A function cannot stand for what it was given for.
    #[non_exhaustive]
    NotComputable {
        /// The predicate's or cost table's name.
        name: String,
        /// Why not.
        cause: &'static str,
    },
    /// A value is outside its number's range, or is not finite.
    #[non_exhaustive]
    OutOfRange {
        /// The number, or the comparison that has the value as a constant.
        number: String,
        /// The value that was refused.
        value: f64,
        /// The least that is allowed, or minus infinity.
        least: f64,
        /// The most that is allowed, or infinity.
        most: f64,
    },
    /// A comparison, a formula or a derived fact was given as a fact to set. Set what it follows from.
    Inferred,
}

/// Why a list of actions does not solve a problem. Steps count from 0, and print from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidPlan {
    /// A step cannot run where it stands.
    #[non_exhaustive]
    Precondition {
        /// The step's position.
        step: usize,
        /// The step's action.
        action: String,
        /// The precondition that is false. A comparison comes with the amounts that it finds.
        condition: String,
    },
    /// A step cannot run anywhere in this problem.
    #[non_exhaustive]
    Unavailable {
        /// The step's position.
        step: usize,
        /// The step's action.
        action: String,
        /// Why not: a missing object, a wrong type, or an action that is switched off.
        cause: String,
    },
    /// Every step runs, but a goal is false at the end.
    #[non_exhaustive]
    Goal {
        /// The goal that is false.
        goal: String,
    },
    /// The steps do not work when their starts and ends are run at their times.
    #[non_exhaustive]
    Schedule {
        /// What goes wrong, and when.
        cause: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsolvable => f.write_str("the problem is proved unsolvable"),
            Self::LimitReached(limit) => write!(f, "no plan was found within the {limit} limit"),
            Self::Cancelled => f.write_str("the search was cancelled"),
            Self::WrongDomain => f.write_str("the old plan belongs to another domain"),
            Self::FailedCheck { cause } => {
                write!(f, "a fault in spa: the plan that it found fails the check: {cause}")
            }
            Self::InvalidCost { entry, cost } => {
                write!(
                    f,
                    "the cost of `{entry}` must lie between 0 and 1e15, but its function gave {cost}"
                )
            }
            Self::Unsupported { strategy, feature } => {
                write!(f, "`{strategy}` cannot plan with {feature}; `auto` can")
            }
            Self::MayNeedOverlap => f.write_str("no steps solve the problem one after another; a plan in which they have to overlap may exist, but spa does not search for those"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Work => "work",
            Self::Memory => "memory",
            Self::Time => "time",
        })
    }
}

impl fmt::Display for ProblemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownObject { object, type_name, key_type } => {
                write!(f, "this problem has no {type_name} `{object}`")?;
                key_type.map_or(Ok(()), |key_type| write!(f, " with a key of type `{key_type}`"))
            }
            Self::RemovesConstant { object } => {
                write!(f, "`{object}` is a constant of the domain and cannot be removed")
            }
            Self::ObjectInGoal { object, goal } => {
                write!(f, "`{object}` cannot be removed while the goal `{goal}` names it")
            }
            Self::InvalidCost { entry, cost } => {
                write!(f, "the cost of `{entry}` must lie between 0 and 1e15, but is {cost}")
            }
            Self::WrongDomain => f.write_str("the value belongs to another domain"),
            Self::TooMany { what, limit } => write!(f, "more than {limit} {what}"),
            Self::Computed { name } => {
                write!(f, "`{name}` comes from a function, and cannot be set")
            }
            Self::NotComputable { name, cause } => {
                write!(f, "`{name}` cannot come from a function: {cause}")
            }
            &Self::OutOfRange { ref number, value, least, most } => {
                let range = crate::model::Range::new(least, most);
                write!(f, "a value for `{number}` must be {range}, but is {value}")
            }
            Self::Inferred => f.write_str(
                "a comparison, a formula or a derived fact cannot be set; set what it follows from",
            ),
        }
    }
}

impl fmt::Display for InvalidPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Precondition { step, action, condition } => {
                write!(f, "step {}, {action}, needs {condition}", step + 1)
            }
            Self::Unavailable { step, action, cause } => {
                write!(f, "step {}, {action}, cannot run: {cause}", step + 1)
            }
            Self::Goal { goal } => write!(f, "the goal {goal} is not reached"),
            Self::Schedule { cause } => f.write_str(cause),
        }
    }
}

impl std::error::Error for Error {}
impl std::error::Error for ProblemError {}
impl std::error::Error for InvalidPlan {}
