//! `domain!`.

mod action;
mod ast;
mod attributes;
mod declare;
mod expand;
mod fallback;
mod handle;
mod parse;
mod tables;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::ParseStream;

use crate::report::Report;
use crate::syntax::inside;
use attributes::Configuration;

pub fn compile(input: ParseStream) -> syn::Result<TokenStream> {
    let spa: TokenTree = input.parse()?;
    let mut configuration = inside(input, Delimiter::Bracket, Configuration::parse)?;
    let (source, mut report) = (input.cursor(), Report::default());
    let module = inside(input, Delimiter::Brace, |input| {
        parse::module(input, &mut configuration, &mut report)
    })?;
    if let Some(question) = configuration.question(&spa, source) {
        return Ok(question);
    }
    let Some(module) = module else { return Ok(TokenStream::new()) };

    let signature = declare::signature(&module, &mut report);
    let actions = module.actions.iter().map(|item| action::check(item, &signature, &mut report));
    let actions: Vec<_> = actions.collect();

    Ok(match report.into_errors() {
        Some(errors) => fallback::expand(&module, &errors),
        None => expand::Expansion { spa, module: &module, signature: &signature, actions }.module(),
    })
}
