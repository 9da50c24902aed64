//! Expressions and comparisons of numbers, which both macros have.

mod check;
mod parse;

use std::fmt;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

pub use self::check::{compare, words};
pub use self::parse::{assignment_operator, comparison, expression, is_comparison, literal};
use crate::name::Name;
use crate::syntax::{Call, Rust};

pub enum Expression {
    Literal(f64, Span),
    /// `{..}`, or a path.
    Rust(Rust),
    /// A number, an entry of a cost table, `min`, `max` or `abs`, a Rust constant, or an argument.
    Call(Call<Self>),
    Negation(Span, Box<Self>),
    /// Operands of one precedence, joined from the left. So a tree is only as deep as its nesting.
    Chain(Box<Self>, Vec<(Variant, Self)>),
}

pub struct Comparison {
    pub left: Expression,
    pub relation: Variant,
    pub operator: TokenStream,
    pub right: Expression,
}

/// A variant of the engine's `Operation`, `Relation` or `Phase`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variant(pub &'static str);

impl ToTokens for Variant {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = format_ident!("{}", self.0);
        tokens.extend(quote!(#name));
    }
}

impl Expression {
    pub fn named(name: Name) -> Self {
        Self::Call(Call { name, args: Vec::new() })
    }

    /// Where it starts.
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(_, span) | Self::Negation(span, _) => *span,
            Self::Rust(rust) => rust.span,
            Self::Call(call) => call.name.span(),
            Self::Chain(first, _) => first.span(),
        }
    }

    /// The name, if that is all of it.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Call(Call { name, args }) if args.is_empty() => Some(name),
            _ => None,
        }
    }

    /// The operands of a sum, or else itself.
    pub fn summands(&self) -> Vec<&Self> {
        match self {
            Self::Chain(first, rest) if rest.iter().all(|(op, _)| op.0 == "Add") => {
                [&**first].into_iter().chain(rest.iter().map(|(_, it)| it)).collect()
            }
            _ => vec![self],
        }
    }

    /// Its value, if it has only literals.
    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Literal(value, _) => Some(*value),
            Self::Negation(_, operand) => Some(-operand.value()?),
            Self::Chain(first, rest) => rest.iter().try_fold(first.value()?, |a, (op, b)| {
                let b = b.value()?;
                Some(match op.0 {
                    "Add" => a + b,
                    "Subtract" => a - b,
                    "Multiply" => a * b,
                    _ => a / b,
                })
            }),
            Self::Rust(_) | Self::Call(_) => None,
        }
    }
}

/// Enough for a message about an argument.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.name()) {
            (_, Some(name)) => name.fmt(f),
            (Self::Rust(rust), _) => write!(f, "{{{}}}", rust.tokens),
            _ => f.write_str(".."),
        }
    }
}
