//! Ids are positions in the tables of one domain or problem.

/// Declares `u32` newtypes that convert to and from table positions.
macro_rules! ids {
    ($($(#[$doc:meta])* $vis:vis $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(pub u32);

        impl From<$name> for u32 {
            #[inline]
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl $name {
            /// The id of a table position.
            #[inline]
            $vis const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            /// The table position.
            #[inline]
            $vis const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use ids;

ids! {
    /// A type of a domain.
    pub TypeId;
    /// A predicate or cost table of a domain.
    pub PredicateId;
    /// An action of a domain.
    pub ActionId;
    /// An object of a problem. The domain's constants come first, in the order declared.
    pub ObjectId;
}
