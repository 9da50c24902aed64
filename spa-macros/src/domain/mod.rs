//! `domain!`.

mod action;
mod ast;
mod attributes;
mod body;
mod constants;
mod declare;
mod expand;
mod fallback;
mod handle;
mod parse;
mod rules;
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
    let mut constants = constants::Constants::default();
    let ranges = module.predicates.iter().map(|it| constants.range(it, &mut report)).collect();
    let check = |item| action::check(item, &signature, &mut constants, &mut report);
    let actions: Vec<_> = module.actions.iter().map(check).collect();
    let rules = rules::check(&module, &signature, &mut constants, &mut report);

    Ok(match report.into_errors() {
        Some(errors) => fallback::expand(&module, &errors),
        None => {
            let mut code = TokenStream::from_iter(constants.expand(&spa, &module));
            let (module, signature) = (&module, &signature);
            code.extend(
                expand::Expansion { spa, module, signature, ranges, actions, rules }.module(),
            );
            code
        }
    })
}
