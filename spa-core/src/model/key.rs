//! A key is what the host program calls an object. It carries identity from problem to problem.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::TypeId;

/// A name, or any value of the host's.
#[derive(Clone)]
pub struct Key(Repr);

#[derive(Clone)]
enum Repr {
    Literal(&'static str),
    Name(Arc<str>),
    Host(Arc<dyn Host>),
}

trait Host: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
    fn type_name(&self) -> &'static str;
}

impl<K: Any + Debug + Eq + Hash + Send + Sync> Host for K {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }

    fn type_name(&self) -> &'static str {
        std::any::type_name::<K>()
    }
}

impl Key {
    /// A name known at compile time.
    pub const fn literal(name: &'static str) -> Self {
        Self(Repr::Literal(name))
    }

    /// A name known at run time.
    pub fn name(name: &str) -> Self {
        Self(Repr::Name(name.into()))
    }

    /// Any value. `&str` and `String` become names, so that equal text is one key.
    pub fn new<K: Any + Debug + Eq + Hash + Send + Sync>(key: K) -> Self {
        let any: &dyn Any = &key;
        if let Some(name) = any.downcast_ref::<&'static str>() {
            Self::literal(name)
        } else if let Some(name) = any.downcast_ref::<String>() {
            Self::name(name)
        } else {
            Self(Repr::Host(Arc::new(key)))
        }
    }

    /// The text, if the key is a name.
    pub fn as_name(&self) -> Option<&str> {
        match &self.0 {
            Repr::Literal(name) => Some(name),
            Repr::Name(name) => Some(name),
            Repr::Host(_) => None,
        }
    }

    /// The Rust type of the host's value, for messages.
    pub fn host_type(&self) -> Option<&'static str> {
        match &self.0 {
            Repr::Host(host) => Some(Host::type_name(&**host)),
            _ => None,
        }
    }

    /// The host's value, if it is a `K`.
    pub fn as_host<K: Any>(&self) -> Option<&K> {
        match &self.0 {
            Repr::Host(host) => (&**host as &dyn Any).downcast_ref(),
            _ => None,
        }
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Host(a), Repr::Host(b)) => Host::equals(&**a, &**b),
            _ => self.as_name() == other.as_name(),
        }
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match &self.0 {
            Repr::Host(host) => Host::feed(&**host, hasher),
            _ => self.as_name().hash(hasher),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Literal(name) => f.pad(name),
            Repr::Name(name) => f.pad(name),
            Repr::Host(host) => f.pad(&format!("{host:?}")),
        }
    }
}

impl Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// What makes an object the same object in two problems: its own type and its key. Room 3 and
/// robot 3 are two objects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub ty: TypeId,
    pub key: Key,
}

impl Identity {
    /// A hash for look-up only: no order that a search sees depends on it.
    pub(super) fn digest(&self) -> u32 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish() as u32
    }
}
