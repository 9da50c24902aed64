//! Ground facts and actions, as ids that mean something in one problem.

use smallvec::SmallVec;

use super::{ActionId, ObjectId, PredicateId};

/// The arguments of a fact or action.
pub type Args = SmallVec<[ObjectId; 4]>;

/// A predicate applied to objects.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub predicate: PredicateId,
    pub args: Args,
}

/// An atom that must be true, or must be false.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    pub atom: Atom,
    pub positive: bool,
}

impl Condition {
    /// What stays the same when a goal moves to other objects: its predicate and its sign. For a
    /// formula, the first predicate or number that it reads stands for the predicate.
    pub fn kind(&self) -> (PredicateId, bool) {
        (self.atom.subject().unwrap_or(self.atom.predicate), self.positive)
    }
}

/// An action applied to objects: one for each of its parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Call {
    pub action: ActionId,
    pub args: Args,
}
