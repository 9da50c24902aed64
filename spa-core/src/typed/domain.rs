//! The marker that ties facts, problems and plans to one domain.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use super::DynamicAction;
use crate::model::{ActionId, Identity, Schema, Tables};

/// Stands for a domain in the types of its problems and plans, so that they cannot be mixed up.
///
/// `domain!` implements this. It is not meant to be implemented by hand, and may gain items.
pub trait Domain: Copy + Debug + Eq + Hash + Send + Sync + 'static {
    /// An action with its arguments: for `domain!`, the `Action` enum.
    type Action: Clone + Debug + Display + Eq + Hash + Send + Sync + 'static;

    #[doc(hidden)]
    fn __pack(
        schema: &Schema,
        action: ActionId,
        args: &mut dyn Iterator<Item = Identity>,
    ) -> Self::Action;

    #[doc(hidden)]
    fn __unpack(action: &Self::Action) -> DynamicAction;
}

/// A domain that is known at compile time, because `domain!` declared it.
pub trait Declared: Domain {
    #[doc(hidden)]
    fn __tables() -> &'static Tables;
}

/// Stands for any domain that is known only at run time, such as one read from PDDL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dynamic {}

impl Domain for Dynamic {
    type Action = DynamicAction;

    fn __pack(
        schema: &Schema,
        action: ActionId,
        args: &mut dyn Iterator<Item = Identity>,
    ) -> DynamicAction {
        super::raw::dynamic_action(schema.clone(), action, args)
    }

    fn __unpack(action: &DynamicAction) -> DynamicAction {
        action.clone()
    }
}
