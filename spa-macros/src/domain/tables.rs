//! Writes the domain as static tables, in the layout that the engine's `DomainSource` describes.

use crate::word::Word;
use proc_macro2::TokenStream;
use quote::quote;

use super::action::Action;
use super::expand::{Expansion, number};
use crate::signature::{Kind, Typed};

impl Expansion<'_> {
    pub fn tables(&self) -> TokenStream {
        let Self { spa, module, signature, ranges, actions, rules } = self;
        let name = &module.head.name.text;
        let (types, constants) = (typed(&signature.types), typed(&signature.constants));
        let predicates = signature.predicates.rows.iter().zip(ranges).map(|((name, it), range)| {
            let (parameters, kind) = (
                typed(&it.parameters),
                match it.kind {
                    Kind::Predicate if it.is_derived => quote!(Derived),
                    Kind::Predicate => quote!(Fact),
                    Kind::CostTable => quote!(CostTable),
                    Kind::Number => quote!(Number(#range)),
                },
            );
            quote!(private::PredicateSource(#name, #parameters, private::Kind::#kind))
        });
        let actions = signature.actions.names().zip(actions).map(|(name, it)| action(name, it));
        let rules = rules.iter().map(|(&id, rule)| {
            let (id, words) = (number(id), list(&rule.words));
            quote!((#id, #words))
        });
        quote! {
            static SOURCE: private::DomainSource = private::DomainSource {
                name: #name,
                types: #types,
                constants: #constants,
                predicates: &[#(#predicates),*],
                actions: &[#(#actions),*],
                rules: &[#(#rules),*],
            };

            impl #spa::Declared for Domain {
                const __SOURCE: &'static private::DomainSource = &SOURCE;

                fn __tables() -> &'static private::Tables {
                    static TABLES: ::std::sync::OnceLock<private::Tables> =
                        ::std::sync::OnceLock::new();
                    TABLES.get_or_init(|| SOURCE.tables())
                }
            }
        }
    }
}

/// A row without a type, which is a type without a parent, names its own position.
fn typed(table: &Typed) -> TokenStream {
    let rows = table.rows.iter().enumerate().map(|(at, (name, ty))| {
        let ty = number(ty.map_or(at, |ty| ty.0));
        quote!((#name, #ty))
    });
    quote!(&[#(#rows),*])
}

fn action(name: &str, action: &Action) -> TokenStream {
    fn signed<T: AsRef<[usize]>>(rows: &[(bool, T)], wanted: bool) -> Vec<usize> {
        let rows = rows.iter().filter(|(sign, _)| *sign == wanted);
        rows.flat_map(|(_, ids)| ids.as_ref()).copied().collect()
    }
    let lists = [
        signed(&action.preconditions, true),
        signed(&action.preconditions, false),
        signed(&action.equalities, true),
        signed(&action.equalities, false),
        action.adds.concat(),
        action.deletes.concat(),
        action.cost_entries.concat(),
    ];
    let words = lists.into_iter().flat_map(|list| [list.len()].into_iter().chain(list)).map(number);
    let (parameters, cost) = (typed(&action.parameters), action.fixed_cost);
    let rest = list(&action.words);
    quote!(private::ActionSource(#name, #parameters, #cost, &[#(#words),*], #rest))
}

fn list(words: &[Word]) -> TokenStream {
    let words = words
        .iter()
        .map(|word| word.expand(&quote!(private), &mut |term| term.position().unwrap_or_default()));
    quote!(&[#(#words),*])
}
