//! Actions without their arguments.

use std::fmt;

use super::object::debug_as_display;
use super::{Domain, Marker};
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
