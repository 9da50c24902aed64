//! A decision is one choice that refinement made. Its reason names it within a plan (section 3.4).
//!
//! Orderings and bindings are not stored: each follows from the one decision that is its reason, so
//! removing a decision removes exactly the constraints that the paper tags with it.

use crate::model::{ActionId, Args, ids};

ids! {
    /// A step of one partial plan. The initial step has no id, so nothing can delete it.
    pub(crate) StepId;
    /// An entry of a partial plan's chain, counted from the oldest.
    pub(crate) Position;
    /// A step of the old plan.
    pub(crate) Origin;
}

impl StepId {
    /// The step whose preconditions are the goals.
    pub const GOAL: Self = Self(0);
}

/// A precondition of a step. It has at most one causal link, so it also names that link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Need {
    pub step: StepId,
    pub index: u32,
}

/// A position among an action's normal effects, with that effect's sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effect {
    pub adds: bool,
    pub index: u16,
}

/// An effect of a step that may fall inside a link, and may be about the link's fact. An earlier
/// conditional effect of the link's own producer is one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Threat {
    pub link: Need,
    pub step: StepId,
    pub effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Open(Need),
    Threat(Threat),
}

impl Flaw {
    /// The condition that is unsupported or in danger.
    pub fn need(self) -> Need {
        match self {
            Self::Open(need) => need,
            Self::Threat(threat) => threat.link,
        }
    }
}

/// Where a link starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The initial fact with these arguments. A negative condition has none: it rests on the
    /// closed world.
    Initial(Args),
    Step(StepId, Effect),
    /// For a disjunction, the part that is to hold.
    Part(u32),
}

impl Source {
    pub fn step(&self) -> Option<StepId> {
        match *self {
            Self::Initial(_) | Self::Part(_) => None,
            Self::Step(step, _) => Some(step),
        }
    }
}

/// A way to resolve a threat. No two of them admit the same ground plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protection {
    /// The step comes before the link's producer.
    Demote,
    /// The step comes after the link's consumer.
    Promote,
    /// The step falls inside the link, and this is the first argument in which the facts differ.
    Separate(u8),
    /// The step falls inside the link, the facts are the same, and the effect's condition is false.
    Confront,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    /// `origin` is the old step that it was fitted from.
    AddStep {
        step: StepId,
        action: ActionId,
        origin: Option<Origin>,
    },
    Establish(Need, Source),
    Protect(Threat, Protection),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    AddStep(StepId),
    Establish(Need),
    Protect(Threat),
}

impl Decision {
    pub fn reason(&self) -> Reason {
        match *self {
            Self::AddStep { step, .. } => Reason::AddStep(step),
            Self::Establish(need, _) => Reason::Establish(need),
            Self::Protect(threat, _) => Reason::Protect(threat),
        }
    }
}

/// Which way a search goes on from a partial plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Retract one of its decisions.
    Up,
    /// Fix one of its flaws.
    Down,
}
