//! Writes a handle for each type, and the conversions and comparisons along the hierarchy.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::expand::{Expansion, handle_name, item_head, number};
use crate::name::generated_at;
use crate::signature::TypeId;

impl Expansion<'_> {
    /// The structs, and the impls for the child module.
    pub fn handles(&self) -> (TokenStream, TokenStream) {
        let Self { spa, module, signature, .. } = self;
        let (mut structs, mut impls) = (TokenStream::new(), TokenStream::new());
        for (id, ty) in module.types.iter().enumerate() {
            let head = item_head(&ty.head, || format!("An object of type `{}`.", ty.head.name));
            let name = handle_name(&ty.head.name);
            let span = generated_at(name.span());
            structs.extend(quote_spanned! {span=>
                #[derive(Clone, PartialEq, Eq, Hash)]
                #head struct #name {
                    object: #spa::Object<Domain>,
                }
            });
            let handle = quote_spanned!(span=> super::#name);
            impls.extend([self.methods(&handle), self.traits(&handle, id, span)]);
            for above in signature.lineage(TypeId(id)).skip(1) {
                let above = handle_name(&module.types[above.0].head.name);
                impls.extend(self.subtyping(&handle, &quote!(super::#above), span));
            }
        }
        (structs, impls)
    }

    fn methods(&self, handle: &TokenStream) -> TokenStream {
        let spa = &self.spa;
        quote! {
            impl #handle {
                /// The object of this type that the host knows by `key`: an entity id, an index or a
                /// name. Equal keys give the same object, in every problem.
                #[must_use]
                pub fn new<K>(key: K) -> Self
                where
                    K: ::core::any::Any + ::core::fmt::Debug + Eq + ::core::hash::Hash + Send + Sync,
                {
                    private::handle(private::Key::new(key))
                }

                /// As `new`, for a name that is only borrowed.
                #[must_use]
                pub fn named(name: &str) -> Self {
                    private::handle(private::Key::name(name))
                }

                /// The host's key, if it is a `K`. A key that is text comes back through `name`.
                #[must_use]
                pub fn key<K: ::core::any::Any>(&self) -> Option<&K> {
                    self.object.key()
                }

                /// The name, if the key is text.
                #[must_use]
                pub fn name(&self) -> Option<&str> {
                    self.object.name()
                }

                /// The same object as a handle of the subtype `T`, if it is one.
                #[must_use]
                pub fn downcast<T>(&self) -> Option<T>
                where
                    T: #spa::Handle<Domain = Domain> + #spa::Is<Self>,
                {
                    self.object.downcast()
                }
            }
        }
    }

    fn traits(&self, handle: &TokenStream, id: usize, span: Span) -> TokenStream {
        let (spa, id) = (&self.spa, number(id));
        let formats = [quote!(::core::fmt::Display), quote!(::core::fmt::Debug)];
        quote_spanned! {span=>
            impl #spa::Handle for #handle {
                type Domain = Domain;
                const __TYPE: u32 = #id;

                fn __wrap(object: #spa::Object<Domain>) -> Self {
                    Self { object }
                }
            }

            impl #spa::Is<Self> for #handle {}

            impl AsRef<#spa::Object<Domain>> for #handle {
                fn as_ref(&self) -> &#spa::Object<Domain> {
                    &self.object
                }
            }

            impl From<#handle> for #spa::Object<Domain> {
                fn from(handle: #handle) -> Self {
                    handle.object
                }
            }

            #(impl #formats for #handle {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.object, f)
                }
            })*
        }
    }

    fn subtyping(&self, below: &TokenStream, above: &TokenStream, span: Span) -> TokenStream {
        let spa = &self.spa;
        let (left, right) = ([below, above], [above, below]);
        quote_spanned! {span=>
            impl #spa::Is<#above> for #below {}

            impl From<#below> for #above {
                fn from(handle: #below) -> Self {
                    Self { object: handle.object }
                }
            }

            #(impl PartialEq<#right> for #left {
                fn eq(&self, other: &#right) -> bool {
                    self.object == other.object
                }
            })*
        }
    }
}
