//! A problem as it was written.

use std::fmt;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use crate::name::Name;
use crate::syntax::Call;

pub struct Problem {
    pub domain: Path,
    pub objects: Vec<Entry<Objects>>,
    pub facts: Vec<Entry<Call<Arg>>>,
    pub costs: Vec<Entry<Cost>>,
    pub goals: Vec<Entry<Goal>>,
    pub disabled: Vec<Entry<Name>>,
    /// Whether a mistake in the syntax may have hidden an object.
    pub is_partial: bool,
}

/// The path of the domain's module.
pub struct Path {
    pub tokens: TokenStream,
    pub span: Span,
}

impl Path {
    pub fn item(&self, name: &str) -> TokenStream {
        let (module, name) = (&self.tokens, Ident::new_raw(name, self.span));
        quote_spanned!(self.span=> #module::#name)
    }
}

/// One entry of a section.
pub enum Entry<T> {
    Written(T),
    /// `{value}`.
    One(Rust),
    /// `..values`.
    Many(Rust),
}

/// An expression of the user's, which only the compiler reads.
pub struct Rust {
    pub tokens: TokenStream,
    pub span: Span,
}

/// `a, b, c: Block`.
pub struct Objects {
    pub names: Vec<Name>,
    pub ty: Name,
}

pub enum Arg {
    Object(Name),
    Spliced(Rust),
}

pub struct Goal {
    pub positive: bool,
    pub fact: Call<Arg>,
}

/// `distance(a, b) = 3`.
pub struct Cost {
    pub entry: Call<Arg>,
    pub value: Number,
}

pub enum Number {
    Written(f64),
    Spliced(Rust),
}

impl fmt::Display for Arg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Object(name) => name.fmt(f),
            Self::Spliced(value) => write!(f, "{{{}}}", value.tokens),
        }
    }
}
