//! `problem!`.
//!
//! A macro cannot look into another module. So the first step only calls the macro that `domain!`
//! left in the domain's module, which calls the second step with the domain's signature.

mod ast;
mod check;
mod expand;
mod parse;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::LitStr;
use syn::parse::ParseStream;

use crate::report::Report;
use crate::signature::Signature;
use crate::syntax::inside;

pub fn fetch_signature(input: ParseStream) -> syn::Result<TokenStream> {
    let (source, spa) = (input.cursor().token_stream(), input.parse::<TokenTree>()?);
    let domain = inside(input, Delimiter::Brace, parse::domain)?;
    let signature = domain.item("__signature");
    Ok(quote!(#signature! { [#spa::__private::checked_problem] #source }))
}

pub fn compile(input: ParseStream) -> syn::Result<TokenStream> {
    let (signature, spa) = (input.parse::<LitStr>()?.value(), input.parse::<TokenTree>()?);
    let mut report = Report::default();
    let problem = inside(input, Delimiter::Brace, |input| parse::problem(input, &mut report))?;

    // Of a broken domain nothing is known, and its `Domain` is a value that passes for anything.
    let expansion = if signature.is_empty() {
        problem.domain.item("Domain")
    } else {
        let signature = Signature::decode(&signature);
        let checked = check::check(&problem, &signature, &mut report);
        expand::expand(&spa, &problem.domain, &signature, &checked)
    };
    Ok(report.into_errors().map_or(expansion, |errors| quote!({ #errors })))
}
