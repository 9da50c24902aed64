//! Domains that are known only at run time, and their actions.

use std::fmt;

use super::domain::Unpacked;
use super::{Domain, Object};
use crate::model::{ActionId, Identity, Schema};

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
        DynamicAction::new(schema.clone(), action, args)
    }

    fn __unpack(action: &DynamicAction) -> Unpacked {
        let args = action.args.iter().map(|arg| arg.identity.clone()).collect();
        Unpacked { schema: action.schema.clone(), action: action.action, args }
    }
}

/// An action with its arguments, in a [`Dynamic`] domain.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DynamicAction {
    pub(crate) schema: Schema,
    pub(crate) action: ActionId,
    pub(crate) args: Vec<Object<Dynamic>>,
}

impl DynamicAction {
    pub(crate) fn new(
        schema: Schema,
        action: ActionId,
        args: impl IntoIterator<Item = Identity>,
    ) -> Self {
        Self { schema, action, args: args.into_iter().map(Object::new).collect() }
    }

    /// The action's name.
    pub fn name(&self) -> &str {
        &self.schema.action(self.action).name
    }

    /// The objects, in the order of the action's parameters.
    pub fn arguments(&self) -> &[Object<Dynamic>] {
        &self.args
    }
}

impl fmt::Display for DynamicAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schema.notation.applied(self.name(), self.args.iter()).fmt(f)
    }
}

impl fmt::Debug for DynamicAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
