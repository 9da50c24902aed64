//! The macros behind `spa::domain!` and `spa::problem!`. Depend on `spa-planner`, which wraps them.
//!
//! Each macro parses, checks and expands. The wrappers pass `$crate` first, so that generated code
//! finds the library under any name, and then the user's tokens in braces.

mod arithmetic;
mod condition;
mod domain;
mod limits;
mod name;
mod problem;
mod report;
mod resolve;
mod scope;
mod signature;
mod syntax;
mod word;

use proc_macro::TokenStream;
use syn::parse::{ParseStream, Parser};

/// Takes `$crate [the values of the cfg conditions settled so far] { the user's tokens }`.
#[doc(hidden)]
#[proc_macro]
pub fn domain(input: TokenStream) -> TokenStream {
    run(domain::compile, input)
}

/// Takes `$crate { the user's tokens }`, and asks the domain to call [`checked_problem!`].
#[doc(hidden)]
#[proc_macro]
pub fn problem(input: TokenStream) -> TokenStream {
    run(problem::fetch_signature, input)
}

/// Takes `"the domain's signature" $crate { the user's tokens }`.
#[doc(hidden)]
#[proc_macro]
pub fn checked_problem(input: TokenStream) -> TokenStream {
    run(problem::compile, input)
}

fn run(
    stage: fn(ParseStream) -> syn::Result<proc_macro2::TokenStream>,
    input: TokenStream,
) -> TokenStream {
    stage.parse(input).unwrap_or_else(syn::Error::into_compile_error).into()
}
