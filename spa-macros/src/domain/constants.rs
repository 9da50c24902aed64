//! The Rust constants that a domain reads, and the ranges of its numbers.
//!
//! They are worked out beside the module and not in it, so that they are found as any name would be
//! where `domain!` stands, inside a function too.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::ast::{Module, Predicate};
use crate::arithmetic::Expression;
use crate::name::generated_at;
use crate::report::Report;
use crate::syntax::Rust;

#[derive(Default)]
pub struct Constants(Vec<Rust>);

impl Constants {
    /// Code for the constant's value, inside the module.
    pub fn enter(&mut self, constant: Rust) -> TokenStream {
        self.0.push(constant);
        let at = self.0.len() - 1;
        quote!(Domain::__CONSTANTS[#at])
    }

    /// Code for a number's range.
    pub fn range(
        &mut self,
        Predicate { head, range, .. }: &Predicate,
        report: &mut Report,
    ) -> TokenStream {
        if let [Some(least), Some(most)] = range
            && least.value().zip(most.value()).is_some_and(|(least, most)| least > most)
        {
            report.error(least.span(), "this range is empty");
        }
        let mut bound = |bound: &Option<Expression>, otherwise| {
            bound.as_ref().map_or(otherwise, |bound| self.bound(bound, report))
        };
        let least = bound(&range[0], quote!(::core::primitive::f64::NEG_INFINITY));
        let most = bound(&range[1], quote!(::core::primitive::f64::INFINITY));
        quote_spanned!(generated_at(head.name.span())=> private::declared_range(#least, #most))
    }

    fn bound(&mut self, bound: &Expression, report: &mut Report) -> TokenStream {
        match (bound, bound.value(), bound.name()) {
            (_, Some(value), _) if value.is_finite() => quote!(#value),
            (Expression::Rust(constant), ..) => self.enter(constant.clone()),
            (Expression::Negation(_, operand), None, _) => {
                let operand = self.bound(operand, report);
                quote!(-(#operand))
            }
            (_, _, Some(name)) if name.text.starts_with(char::is_uppercase) => {
                let ident = &name.ident;
                self.enter(Rust { tokens: quote!(#ident), span: name.span() })
            }
            _ => {
                let message = "the end of a range is a literal, a Rust constant, or a constant expression in braces; compare with another `num` under `pre:`";
                report.error(bound.span(), message);
                TokenStream::new()
            }
        }
    }

    pub fn expand(&self, spa: &proc_macro2::TokenTree, module: &Module) -> Option<TokenStream> {
        let values = self.0.iter().map(|Rust { tokens, span }| {
            quote_spanned!(generated_at(*span)=> #spa::__private::finite((#tokens) as ::core::primitive::f64))
        });
        let name = &module.head.name.ident;
        (!self.0.is_empty()).then(|| {
            quote! {
                impl #name::Domain {
                    const __CONSTANTS: &'static [::core::primitive::f64] = &[#(#values),*];
                }
            }
        })
    }
}
