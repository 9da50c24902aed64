//! What a domain with mistakes expands to, so that the code which uses it adds no errors.
//!
//! The compiler reports no missing name in a module that holds a `compile_error!`, and nothing about
//! a name whose import failed. So each name that the module should have is such an import.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::ast::{Head, Module};
use super::expand::signature_macro;
use crate::name::{NEVER_RAW, RESERVED, handle_case};

pub fn expand(module: &Module, errors: &TokenStream) -> TokenStream {
    let Head { visibility, name, .. } = &module.head;
    let values = module.constants.iter().map(|constant| &constant.head.name);
    let values = values.chain(module.predicates.iter().map(|predicate| &predicate.head.name));
    let names: BTreeSet<String> = (values.chain(&module.unread).map(|name| name.text.clone()))
        .chain(module.types.iter().map(|ty| handle_case(&ty.head.name.text)))
        .chain(RESERVED.map(String::from))
        .filter(|name| !NEVER_RAW.contains(&name.as_str()))
        .collect();
    let names = names.iter().map(|name| Ident::new_raw(name, Span::call_site()));
    let (signature, name) = (signature_macro(name, ""), &name.ident);
    quote! {
        #visibility mod #name {
            #errors
            #signature
            #(pub use self::__broken as #names;)*
        }
    }
}
