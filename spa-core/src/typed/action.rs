//! Actions without their arguments, and actions of domains known only at run time.

use std::fmt;

use super::object::debug_as_display;
use super::{Domain, Dynamic, Marker, Object};
use crate::model::{ActionId, Schema};

/// One of a domain's actions, whatever its arguments. It prints as its name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ActionKind<D: Domain> {
    /// `None` where the marker `D` already fixes the domain.
    pub(crate) schema: Option<Schema>,
    pub(crate) action: ActionId,
    pub(crate) name: &'static str,
    pub(crate) domain: Marker<D>,
}

impl<D: Domain> ActionKind<D> {
    /// The action's name.
    pub fn name(&self) -> &str {
        self.name
    }

    pub(crate) fn belongs_to(&self, schema: &Schema) -> bool {
        self.schema.as_ref().is_none_or(|own| own == schema)
    }
}

impl<D: Domain> fmt::Display for ActionKind<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

debug_as_display!(ActionKind);

/// An action with its arguments, in a [`Dynamic`] domain.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DynamicAction {
    pub(crate) schema: Schema,
    pub(crate) action: ActionId,
    pub(crate) args: Vec<Object<Dynamic>>,
}

impl DynamicAction {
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
