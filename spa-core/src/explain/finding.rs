//! What a diagnosis has found out.

use crate::model::{ActionId, Call, Condition, TypeId};

/// A [`NoPlan`](super::NoPlan) in the ids of one problem.
#[derive(Debug)]
pub(super) struct Finding {
    pub goals: Vec<Condition>,
    pub chain: Vec<(Call, Condition)>,
    pub end: End,
}

#[derive(Clone, Debug)]
pub(super) enum End {
    ExclusiveGoals,
    NoAction,
    /// The action has a parameter of this type, which has no object.
    NoObject(ActionId, TypeId),
    /// The step is barred, or its action is switched off.
    Forbidden(Call),
    Circular(Call, Condition),
    ExclusiveNeeds(Call, Vec<Condition>),
    Unknown,
}
