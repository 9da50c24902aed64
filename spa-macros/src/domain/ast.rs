//! A domain as it was written, without the items that `#[cfg]` leaves out.

use proc_macro2::{Span, TokenStream};

use super::attributes::Attributes;
use crate::arithmetic::{Expression, Variant};
use crate::condition::Condition;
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
    /// The least and the most that a number may be.
    pub range: [Option<Expression>; 2],
    /// What a derived predicate follows from.
    pub rule: Option<Condition>,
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
    pub preconditions: Vec<Condition>,
    pub effects: Effects,
    pub cost: Option<Expression>,
    pub duration: Option<Expression>,
    /// `at start { .. }`, `at end { .. }` and each entry of `during:`, with its phase and its place.
    pub phases: Vec<(Variant, Span, Body)>,
    /// Whether a mistake in the syntax may have hidden a part.
    pub is_partial: bool,
}

#[derive(Default)]
pub struct Effects {
    pub adds: Vec<Call<Expression>>,
    pub deletes: Vec<Call<Expression>>,
    pub assignments: Vec<Assignment>,
    pub blocks: Vec<Block>,
}

impl Effects {
    pub fn is_empty(&self) -> bool {
        let mut inner = self.blocks.iter().flat_map(|block| [&block.effects, &block.otherwise]);
        self.adds.is_empty()
            && self.deletes.is_empty()
            && self.assignments.is_empty()
            && inner.all(Self::is_empty)
    }
}

/// `if condition { .. } else { .. }`, or `for x: Type if condition { .. }`.
pub struct Block {
    /// Each is a name and a type.
    pub variables: Vec<(Name, Name)>,
    pub condition: Option<Condition>,
    pub effects: Effects,
    pub otherwise: Effects,
}

pub struct Assignment {
    pub number: Call<Expression>,
    pub operation: Option<Variant>,
    pub value: Expression,
}
