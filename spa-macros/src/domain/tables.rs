//! Writes the domain as static tables, in the layout that the engine's `DomainSource` describes.

use proc_macro2::TokenStream;
use quote::quote;

use super::action::Action;
use super::expand::{Expansion, number};
use crate::signature::{Kind, Typed};

impl Expansion<'_> {
    pub fn tables(&self) -> TokenStream {
        let Self { spa, module, signature, actions } = self;
        let name = &module.head.name.text;
        let (types, constants) = (typed(&signature.types), typed(&signature.constants));
        let predicates = signature.predicates.rows.iter().map(|(name, predicate)| {
            let (parameters, is_cost_table) =
                (typed(&predicate.parameters), predicate.kind == Kind::CostTable);
            quote!(private::PredicateSource(#name, #parameters, #is_cost_table))
        });
        let actions = signature.actions.names().zip(actions).map(|(name, it)| action(name, it));
        quote! {
            static SOURCE: private::DomainSource = private::DomainSource {
                name: #name,
                types: #types,
                constants: #constants,
                predicates: &[#(#predicates),*],
                actions: &[#(#actions),*],
            };

            impl #spa::Declared for Domain {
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
        signed(&action.comparisons, true),
        signed(&action.comparisons, false),
        action.adds.concat(),
        action.deletes.concat(),
        action.cost_entries.concat(),
    ];
    let words = lists.into_iter().flat_map(|list| [list.len()].into_iter().chain(list)).map(number);
    let (parameters, cost) = (typed(&action.parameters), action.fixed_cost);
    quote!(private::ActionSource(#name, #parameters, #cost, &[#(#words),*]))
}
