//! Handles are objects whose type the compiler knows.

use super::{Declared, Object};
use crate::model::TypeId;

/// The handle that `domain!` declares for a type, such as `blocks::Block`.
///
/// It is not meant to be implemented by hand, and may gain items.
pub trait Handle: AsRef<Object<Self::Domain>> + Sized {
    /// The domain that declares the type.
    type Domain: Declared;

    #[doc(hidden)]
    const __TYPE: u32;

    #[doc(hidden)]
    fn __wrap(object: Object<Self::Domain>) -> Self;
}

/// A handle that can stand where a `T` is wanted: a `T`, a subtype of it, or a reference to either.
///
/// `domain!` implements this. It is not meant to be implemented by hand, and may gain items.
#[diagnostic::on_unimplemented(
    message = "expected an object of type `{T}`, found `{Self}`",
    label = "not a handle of this type or of a subtype"
)]
pub trait Is<T: Handle>: AsRef<Object<T::Domain>> {}

#[diagnostic::do_not_recommend]
impl<T: Handle, H: Is<T>> Is<T> for &H {}

impl<D: Declared> Object<D> {
    /// The same object as a handle, if it is of type `T` or of a subtype.
    pub fn downcast<T: Handle<Domain = D>>(&self) -> Option<T> {
        D::__tables().is_a(self.identity.ty, TypeId(T::__TYPE)).then(|| T::__wrap(self.clone()))
    }
}
