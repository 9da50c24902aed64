//! Steering and watching a plan-space search.
//!
//! A [`Control`] orders the choices of a search, and an observer sees each of its moves. Both look
//! at a [`PartialPlan`] that they cannot change, so neither can make a returned plan invalid.

mod view;

use std::fmt;
use std::sync::Arc;

pub use view::{Condition, Flaw, PartialPlan, Reason, Step};

pub use crate::fit::Fitting;
pub use crate::plan::Direction;
use crate::plan::{Change, Closure, Observer};

/// Knowledge of a domain, as the order in which a plan-space search tries its choices.
///
/// Each method scores one candidate. The lowest score goes first, and the built-in order breaks
/// ties, so override only what you have an opinion on.
///
/// ```
/// # use spa_core as spa;
/// use spa::control::{Control, Flaw, PartialPlan};
///
/// /// Settles what carries what before anything else.
/// struct CargoFirst;
///
/// impl Control for CargoFirst {
///     fn flaw(&self, _: PartialPlan<'_>, flaw: Flaw<'_>) -> i64 {
///         if flaw.condition().name() == "carries" { -1 } else { 0 }
///     }
/// }
///
/// let planner = spa::Planner::new().strategy(spa::Strategy::PlanSpace).control(CargoFirst);
/// ```
#[allow(unused_variables, reason = "the names document the parameters")]
pub trait Control: Send + Sync + 'static {
    /// Which exposed decision of `plan` to retract.
    fn retraction(&self, plan: PartialPlan<'_>, reason: Reason<'_>) -> i64 {
        0
    }

    /// Where `depth-first` goes after a retraction: [`Up`](Direction::Up) from the parent, or
    /// [`Down`](Direction::Down) from one of the siblings. It also scores the two ways to leave the
    /// fitted plan.
    fn continuation(&self, plan: PartialPlan<'_>, direction: Direction) -> i64 {
        0
    }

    /// Which flaw of `plan` to fix.
    fn flaw(&self, plan: PartialPlan<'_>, flaw: Flaw<'_>) -> i64 {
        0
    }

    /// Which of the plans that fix a flaw `depth-first` refines next.
    fn child(&self, plan: PartialPlan<'_>) -> i64 {
        0
    }

    /// Which plan `plan-space` takes from its frontier next. `None` asks for the built-in rank,
    /// which is on a scale of its own, so rank every plan or none.
    ///
    /// `retractions` counts those on the way from the fitted plan, a macro operator as one. It
    /// includes the one that is next, if `plan` waits to be retracted.
    ///
    /// The search stays complete as long as the rank grows without bound with the number of steps.
    fn rank(&self, plan: PartialPlan<'_>, retractions: usize) -> Option<i64> {
        None
    }
}

/// A move of a plan-space search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A plan was taken from the frontier.
    #[non_exhaustive]
    Visited {
        /// The plan.
        plan: PartialPlan<'a>,
        /// What is to be done with it.
        direction: Direction,
    },
    /// A flaw was fixed.
    #[non_exhaustive]
    Refined {
        /// The plan, with the new decision.
        plan: PartialPlan<'a>,
        /// Why the decision was made. A new step comes with the link that it produces.
        reason: Reason<'a>,
    },
    /// A decision is being retracted.
    #[non_exhaustive]
    Retracted {
        /// The plan, which still holds the decision.
        plan: PartialPlan<'a>,
        /// Why the decision had been made.
        reason: Reason<'a>,
    },
}

impl<'a> Event<'a> {
    pub(crate) fn new(closure: &'a Closure<'a>, change: Change) -> Self {
        let plan = PartialPlan::new(closure);
        match change {
            Change::Visited(direction) => Self::Visited { plan, direction },
            Change::Refined(reason) => Self::Refined { plan, reason: plan.reason(reason) },
            Change::Retracting(reason) => Self::Retracted { plan, reason: plan.reason(reason) },
        }
    }
}

/// One line, such as `refine: establish clear(a) for 2:put_on(a, b, ?5)`.
impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Visited { plan, direction } => {
                let way = if *direction == Direction::Up { "up" } else { "down" };
                let (steps, flaws) = (plan.steps().count(), plan.flaws().count());
                write!(f, "visit {way}: steps {steps}, flaws {flaws}")
            }
            Self::Refined { reason, .. } => write!(f, "refine: {reason}"),
            Self::Retracted { reason, .. } => write!(f, "retract: {reason}"),
        }
    }
}

/// The settings of the plan-space searches.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub control: Option<Arc<dyn Control>>,
    pub observer: Option<Arc<Observer>>,
    pub fitting: Option<Fitting>,
}

impl Settings {
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        let adapter = move |closure: &Closure<'_>, change| observer(Event::new(closure, change));
        self.observer = Some(Arc::new(adapter));
    }

    /// Whether the user steers or watches the search, or chose how to fit.
    pub fn is_customised(&self) -> bool {
        self.control.is_some() || self.observer.is_some() || self.fitting.is_some()
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("has_control", &self.control.is_some())
            .field("has_observer", &self.observer.is_some())
            .field("fitting", &self.fitting)
            .finish()
    }
}
