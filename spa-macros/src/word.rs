//! Arithmetic, conditions and conditional effects are handed to the engine as words in postfix order.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::arithmetic::Variant;
use crate::resolve::{Atom, Term};
use crate::signature::TypeId;

/// The engine's `Word`, which says what each means.
#[derive(Clone)]
pub enum Word {
    Literal(f64),
    /// Code that gives an `f64`.
    Rust(TokenStream),
    Number(Atom),
    Operation(Variant),
    Fact(Atom),
    Same([Term; 2]),
    Compare(Variant),
    Not,
    Junction(bool, usize),
    Quantifier(bool, TypeId),
    Require,
    Cost,
    When(Vec<TypeId>),
    End,
    Add(Atom),
    Delete(Atom),
    Assign(Atom, Option<Variant>),
    Duration,
    At(Variant),
}

impl Word {
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Number(it)
            | Self::Fact(it)
            | Self::Add(it)
            | Self::Delete(it)
            | Self::Assign(it, _) => Some(it),
            _ => None,
        }
    }

    pub fn terms(&self) -> &[Term] {
        if let Self::Same(both) = self { both } else { self.atom().map_or(&[], |atom| &atom.args) }
    }

    /// `private` is the path of the engine's hidden module, and `term` numbers each term in turn.
    pub fn expand(
        &self,
        private: &TokenStream,
        term: &mut impl FnMut(&Term) -> usize,
    ) -> TokenStream {
        let predicate = self.atom().map(|atom| atom.predicate);
        let ids = predicate
            .into_iter()
            .chain(self.terms().iter().map(term))
            .map(Literal::usize_unsuffixed);
        let ty = |ty: &TypeId| Literal::usize_unsuffixed(ty.0);
        let word = match self {
            Self::Literal(value) => quote!(Constant(#value)),
            Self::Rust(value) => quote!(Constant(#value)),
            Self::Number(_) => quote!(Number(&[#(#ids),*])),
            Self::Operation(it) => quote!(Operation(#private::Operation::#it)),
            Self::Fact(_) => quote!(Fact(&[#(#ids),*])),
            Self::Same(_) => quote!(Same(#(#ids),*)),
            Self::Compare(it) => quote!(Compare(#private::Relation::#it)),
            Self::Not => quote!(Not),
            Self::Junction(is_all, count) => quote!(Junction(#is_all, #count)),
            Self::Quantifier(is_all, of) => {
                let of = ty(of);
                quote!(Quantifier(#is_all, #of))
            }
            Self::Require => quote!(Require),
            Self::Cost => quote!(Cost),
            Self::Duration => quote!(Duration),
            Self::At(phase) => quote!(At(#private::Phase::#phase)),
            Self::When(types) => {
                let types = types.iter().map(ty);
                quote!(When(&[#(#types),*]))
            }
            Self::End => quote!(End),
            Self::Add(_) => quote!(Add(&[#(#ids),*])),
            Self::Delete(_) => quote!(Delete(&[#(#ids),*])),
            Self::Assign(_, Some(it)) => {
                quote!(Assign(&[#(#ids),*], ::core::option::Option::Some(#private::Operation::#it)))
            }
            Self::Assign(_, None) => quote!(Assign(&[#(#ids),*], ::core::option::Option::None)),
        };
        quote!(#private::Word::#word)
    }
}

/// How deeply a condition's parts are nested, or more.
pub fn depth(words: &[Word]) -> usize {
    let mut depths = Vec::new();
    for word in words {
        let parts = match word {
            Word::Fact(_) | Word::Same(_) | Word::Compare(_) => 0,
            Word::Quantifier(..) => 1,
            Word::Junction(_, count) => *count,
            _ => continue,
        };
        let below = depths.drain(depths.len().saturating_sub(parts)..).max();
        depths.push(1 + below.unwrap_or(0));
    }
    depths.pop().unwrap_or(0)
}
