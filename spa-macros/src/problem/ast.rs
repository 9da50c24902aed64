//! A problem as it was written.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use crate::arithmetic::Expression;
use crate::condition::Condition;
use crate::name::Name;
use crate::syntax::{Call, Rust};

pub struct Problem {
    pub domain: Path,
    pub objects: Vec<Entry<Objects>>,
    pub facts: Vec<Entry<Initial>>,
    pub costs: Vec<Entry<Cost>>,
    pub goals: Vec<Entry<Condition>>,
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

/// `a, b, c: Block`.
pub struct Objects {
    pub names: Vec<Name>,
    pub ty: Name,
}

/// A fact, or `wood = 3`.
pub struct Initial {
    pub atom: Call<Expression>,
    pub value: Option<Number>,
}

/// `distance(a, b) = 3`.
pub struct Cost {
    pub entry: Call<Expression>,
    pub value: Number,
}

pub enum Number {
    Written(f64, Span),
    Spliced(Rust),
}
