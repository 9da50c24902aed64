//! Conditions, which both macros have: facts and comparisons under `!`, `&&`, `||`, `all` and `any`.

mod check;
mod parse;

pub use self::check::{equality, objects_in, words};
pub use self::parse::{Grammar, variables};
use crate::arithmetic::{Comparison, Expression};
use crate::name::Name;
use crate::syntax::Call;

pub enum Condition {
    Fact(Call<Expression>),
    /// Of numbers, or of objects.
    Comparison(Comparison),
    Not(Box<Self>),
    Junction {
        is_all: bool,
        parts: Vec<Self>,
    },
    /// Each variable is a name and a type.
    Quantifier {
        is_all: bool,
        variables: Vec<(Name, Name)>,
        body: Box<Self>,
    },
}

impl Condition {
    /// That of its first fact or comparison.
    pub fn span(&self) -> proc_macro2::Span {
        match self {
            Self::Fact(call) => call.name.span(),
            Self::Comparison(comparison) => comparison.left.span(),
            Self::Not(body) | Self::Quantifier { body, .. } => body.span(),
            Self::Junction { parts, .. } => parts[0].span(),
        }
    }

    /// A fact and whether it must be true, if that is all of it.
    pub fn literal(&self) -> Option<(&Call<Expression>, bool)> {
        match self {
            Self::Fact(call) => Some((call, true)),
            Self::Not(inner) => inner.literal().map(|(call, positive)| (call, !positive)),
            _ => None,
        }
    }

    /// What has to hold together for it to hold.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::Junction { is_all: true, parts } => {
                parts.iter().flat_map(Self::conjuncts).collect()
            }
            _ => vec![self],
        }
    }
}
