//! The marker that ties facts, problems and plans to one domain.

use std::fmt::{self, Debug, Display};
use std::hash::Hash;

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
    fn __unpack(action: &Self::Action) -> Unpacked;
}

/// A domain that is known at compile time, because `domain!` declared it.
pub trait Declared: Domain {
    #[doc(hidden)]
    const __SOURCE: &'static super::source::DomainSource;

    #[doc(hidden)]
    fn __tables() -> &'static Tables;
}

/// An action of any domain, with its arguments. It is public only through `__private`.
#[derive(Debug)]
pub struct Unpacked {
    pub(crate) schema: Schema,
    pub(crate) action: ActionId,
    pub(crate) args: Vec<Identity>,
}

impl Display for Unpacked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, keys) =
            (&self.schema.action(self.action).name, self.args.iter().map(|it| &it.key));
        self.schema.notation.applied(name, keys).fmt(f)
    }
}
