//! A domain as it was written, without the items that `#[cfg]` leaves out.

use proc_macro2::{Span, TokenStream};

use super::attributes::Attributes;
use crate::name::Name;
use crate::signature::Kind;
use crate::syntax::Call;

/// What the module and each of its items start with.
pub struct Head {
    pub attributes: Attributes,
    /// Empty if none was written.
    pub visibility: TokenStream,
    pub name: Name,
}

pub struct Module {
    pub head: Head,
    pub types: Vec<Type>,
    pub constants: Vec<Constant>,
    pub predicates: Vec<Predicate>,
    pub actions: Vec<Action>,
    /// The words of the items that could not be read. Each may be a name that was meant to exist.
    pub unread: Vec<Name>,
}

pub struct Type {
    pub head: Head,
    pub parent: Option<Name>,
}

pub struct Constant {
    pub head: Head,
    pub ty: Name,
}

pub struct Predicate {
    pub head: Head,
    pub kind: Kind,
    pub parameters: Vec<Parameter>,
}

pub struct Parameter {
    pub attributes: Attributes,
    pub name: Name,
    pub ty: Name,
}

pub struct Action {
    pub head: Head,
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

#[derive(Default)]
pub struct Body {
    /// Each with whether it must be true.
    pub preconditions: Vec<(bool, Call<Name>)>,
    pub comparisons: Vec<Comparison>,
    pub adds: Vec<Call<Name>>,
    pub deletes: Vec<Call<Name>>,
    pub fixed_costs: Vec<(f64, Span)>,
    pub cost_entries: Vec<Call<Name>>,
    /// Whether a mistake in the syntax may have hidden a part.
    pub is_partial: bool,
}

pub struct Comparison {
    pub left: Name,
    pub equal: bool,
    pub operator: TokenStream,
    pub right: Name,
}
