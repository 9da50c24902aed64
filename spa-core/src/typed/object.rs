//! An object, as the host program sees it.

use std::any::Any;
use std::fmt;

use super::{Domain, Marker};
use crate::model::Identity;

/// An object of any type of the domain `D`.
///
/// An object is its type and its key, so the same key is the same object in every problem. It
/// prints as its name, or as the `Debug` form of its key.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Object<D: Domain> {
    pub(crate) identity: Identity,
    pub(crate) domain: Marker<D>,
}

impl<D: Domain> Object<D> {
    pub(crate) const fn new(identity: Identity) -> Self {
        Self { identity, domain: std::marker::PhantomData }
    }

    /// The host's key, if it is a `K`. A key that is text comes back through [`name`](Self::name).
    pub fn key<K: Any>(&self) -> Option<&K> {
        self.identity.key.as_host()
    }

    /// The name, if the key is text.
    pub fn name(&self) -> Option<&str> {
        self.identity.key.as_name()
    }
}

impl<D: Domain> AsRef<Self> for Object<D> {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl<D: Domain> fmt::Display for Object<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.identity.key, f)
    }
}

/// Gives types that print readably the same `Debug`.
macro_rules! debug_as_display {
    ($($name:ident),*) => {$(
        impl<D: Domain> std::fmt::Debug for $name<D> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}
pub(crate) use debug_as_display;

debug_as_display!(Object);
