//! From tokens to a condition, with Rust's precedence.

use proc_macro2::{Delimiter, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Result, Token, token};

use super::Condition;
use crate::arithmetic::{self, Expression};
use crate::limits;
use crate::name::Name;
use crate::syntax::{Call, eat, expect, expected, inside};

/// How one of the macros reads a fact.
#[derive(Clone, Copy)]
pub struct Grammar(pub fn(ParseStream, &str) -> Result<Call<Expression>>);

impl Grammar {
    pub fn condition(self, input: ParseStream) -> Result<Condition> {
        self.junction(input, false, 0)
    }

    fn junction(self, input: ParseStream, is_all: bool, depth: usize) -> Result<Condition> {
        let part = || {
            if is_all {
                self.operand(input, false, depth + 1)
            } else {
                self.junction(input, true, depth)
            }
        };
        let mut parts = vec![part()?];
        while if is_all { eat(input, Token![&&]) } else { eat(input, Token![||]) } {
            parts.push(part()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::Junction { is_all, parts } })
    }

    fn operand(self, input: ParseStream, is_negated: bool, depth: usize) -> Result<Condition> {
        if depth > limits::NESTING {
            return Err(Error::new(
                input.span(),
                format!("more than {} levels of nesting", limits::NESTING),
            ));
        }
        let whole = |input: ParseStream| {
            let condition = self.junction(input, false, depth)?;
            if input.is_empty() { Ok(condition) } else { Err(expected(input, "`&&`, `||` or `)`")) }
        };
        if let Some((tokens, _, rest)) = input.cursor().group(Delimiter::None)
            && rest.punct().is_none_or(|(next, _)| ",;&|".contains(next.as_char()))
            && rest.group(Delimiter::Parenthesis).is_none()
        {
            // Another macro's `$expr` keeps its precedence.
            input.parse::<TokenTree>()?;
            whole.parse2(tokens.token_stream())
        } else if eat(input, Token![!]) {
            Ok(Condition::Not(self.operand(input, true, depth + 1)?.into()))
        } else if let Some(is_all) = quantifier(input) {
            Name::parse(input, "`all` or `any`")?;
            inside(input, Delimiter::Parenthesis, |input| {
                expect(input, Token![|], "`|`")?;
                let variables = variables(input)?;
                expect(input, Token![|], "`,` or `|`")?;
                Ok(Condition::Quantifier { is_all, variables, body: whole(input)?.into() })
            })
        } else if arithmetic::is_comparison(input) {
            match is_negated {
                true => Err(Error::new(
                    input.span(),
                    "`!` takes a comparison only in parentheses; write `x != y`, or `!(x == y)`",
                )),
                false => arithmetic::comparison(input).map(Condition::Comparison),
            }
        } else if input.peek(token::Paren) {
            inside(input, Delimiter::Parenthesis, whole)
        } else {
            self.0(input, if is_negated { "a fact" } else { "a fact or a comparison" })
                .map(Condition::Fact)
        }
    }
}

/// Whether `all(|` comes next, or `any(|`. Without the bar these are names like others.
fn quantifier(input: ParseStream) -> Option<bool> {
    let (word, rest) = input.cursor().ident().filter(|(word, _)| word == "all" || word == "any")?;
    let (bar, _) = rest.group(Delimiter::Parenthesis)?.0.punct()?;
    (bar.as_char() == '|').then(|| word == "all")
}

/// `name: Type`, one or more.
pub fn variables(input: ParseStream) -> Result<Vec<(Name, Name)>> {
    let mut variables = Vec::new();
    while variables.is_empty() || eat(input, Token![,]) {
        let name = Name::parse_identifier(input, "a variable, as `name: Type`")?;
        if !eat(input, Token![:]) {
            return Err(Error::new(
                name.span(),
                format!("a variable needs its type, as in `{name}: Type`"),
            ));
        }
        variables.push((name, Name::parse(input, "a type")?));
    }
    Ok(variables)
}
