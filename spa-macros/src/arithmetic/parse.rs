//! From tokens to an expression, with Rust's precedence.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, Lit, Result, Token, token};

use super::{Comparison, Expression, Variant};
use crate::limits;
use crate::name::Name;
use crate::syntax::{Call, Rust, braced, eat, expected, foreign_operator, inside, parenthesized};

/// The punctuation that comes next, as far as it is an operator here.
fn punctuation(input: ParseStream) -> String {
    let Some((first, rest)) = input.cursor().punct() else { return String::new() };
    let is_joint = first.spacing() == proc_macro2::Spacing::Joint;
    let second = rest.punct().map(|it| it.0.as_char()).filter(|&it| is_joint && it == '=');
    [first.as_char()].into_iter().chain(second).collect()
}

/// Takes the operator that comes next, if it is in `table`.
fn operator(input: ParseStream, table: &[(&str, &'static str)]) -> Option<(Variant, TokenStream)> {
    let next = punctuation(input);
    let &(_, variant) = table.iter().find(|(symbol, _)| *symbol == next)?;
    let tokens = next.chars().filter_map(|_| input.parse::<TokenTree>().ok());
    Some((Variant(variant), tokens.collect()))
}

const RELATIONS: [(&str, &str); 6] = [
    (">=", "AtLeast"),
    (">", "Above"),
    ("<=", "AtMost"),
    ("<", "Below"),
    ("==", "Equal"),
    ("!=", "Unequal"),
];

/// Takes `=`, or `+=` and the like, which give an operation.
pub fn assignment_operator(input: ParseStream) -> Option<Option<Variant>> {
    let table =
        [("=", ""), ("+=", "Add"), ("-=", "Subtract"), ("*=", "Multiply"), ("/=", "Divide")];
    operator(input, &table).map(|(variant, _)| (!variant.0.is_empty()).then_some(variant))
}

/// Whether what comes next is to be read as a comparison, and not as a fact.
pub fn is_comparison(input: ParseStream) -> bool {
    let ahead = input.fork();
    if Name::parse(&ahead, "a name").is_ok() {
        if ahead.peek(Token![::]) {
            return ends_in_relation(input);
        }
    } else if input.peek(token::Brace) {
        _ = ahead.parse::<TokenTree>();
    } else if !input.peek(token::Paren) {
        return input.peek(Lit) || input.peek(Token![-]);
    }
    if ahead.peek(token::Paren) {
        _ = ahead.parse::<TokenTree>();
    }
    let next = punctuation(&ahead);
    ["+", "-", "*", "/", "%"].contains(&&*next) || RELATIONS.iter().any(|it| it.0 == next)
}

fn ends_in_relation(input: ParseStream) -> bool {
    let ahead = input.fork();
    expression(&ahead).is_ok() && operator(&ahead, &RELATIONS).is_some()
}

pub fn comparison(input: ParseStream) -> Result<Comparison> {
    let left = expression(input)?;
    let wanted = || expected(input, "`>=`, `>`, `<=`, `<`, `==` or `!=`");
    let (relation, operator) = operator(input, &RELATIONS).ok_or_else(wanted)?;
    let right = expression(input)?;
    if RELATIONS.iter().any(|it| it.0 == punctuation(input)) {
        let message = "comparisons cannot be chained; write two, joined by `,` or `&&`";
        return Err(Error::new(input.span(), message));
    }
    Ok(Comparison { left, relation, operator, right })
}

pub fn expression(input: ParseStream) -> Result<Expression> {
    let expression = sum(input, 0)?;
    foreign_operator(input).map_or(Ok(expression), |advice| Err(Error::new(input.span(), advice)))
}

fn sum(input: ParseStream, depth: usize) -> Result<Expression> {
    let product = || chain(input, &[("*", "Multiply"), ("/", "Divide")], || nested(input, depth));
    chain(input, &[("+", "Add"), ("-", "Subtract")], product)
}

fn chain(
    input: ParseStream,
    operators: &[(&str, &'static str)],
    operand: impl Fn() -> Result<Expression>,
) -> Result<Expression> {
    let (first, mut rest) = (operand()?, Vec::new());
    while let Some((operation, _)) = operator(input, operators) {
        rest.push((operation, operand()?));
    }
    Ok(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
}

fn nested(input: ParseStream, depth: usize) -> Result<Expression> {
    let (span, depth) = (input.span(), depth + 1);
    if depth > limits::NESTING {
        return Err(Error::new(span, format!("more than {} levels of nesting", limits::NESTING)));
    }
    let whole = |input: ParseStream| {
        let expression = sum(input, depth)?;
        if input.is_empty() { Ok(expression) } else { Err(expected(input, "an operator or `)`")) }
    };
    // Another macro's `$expr` keeps its precedence.
    if let Some((tokens, ..)) = input.cursor().group(Delimiter::None) {
        let tokens = tokens.token_stream();
        input.parse::<TokenTree>()?;
        whole.parse2(tokens)
    } else if eat(input, Token![-]) {
        Ok(Expression::Negation(span, nested(input, depth)?.into()))
    } else if input.peek(token::Paren) {
        inside(input, Delimiter::Parenthesis, whole)
    } else if input.peek(token::Brace) {
        braced(input).map(Expression::Rust)
    } else if input.peek(Token![::]) || input.peek(Ident::peek_any) && input.peek2(Token![::]) {
        path(input).map(Expression::Rust)
    } else if input.peek(Ident::peek_any) {
        let name = Name::parse(input, "a name")?;
        Ok(Expression::Call(Call { name, args: parenthesized(input, |it| sum(it, depth))? }))
    } else {
        literal(input, "a number").map(|(value, span)| Expression::Literal(value, span))
    }
}

fn path(input: ParseStream) -> Result<Rust> {
    let (span, mut tokens) = (input.span(), TokenStream::new());
    loop {
        if input.peek(Token![::]) {
            tokens.extend([input.parse::<TokenTree>()?, input.parse()?]);
        }
        tokens.extend([Name::parse(input, "a name")?.ident]);
        if !input.peek(Token![::]) {
            return Ok(Rust { tokens, span });
        }
    }
}

/// A number that is written out, with its sign.
pub fn literal(input: ParseStream, what: &str) -> Result<(f64, Span)> {
    let (digits, span) = match input.fork().parse() {
        Ok(Lit::Int(number)) => (number.base10_digits().to_owned(), number.span()),
        Ok(Lit::Float(number)) => (number.base10_digits().to_owned(), number.span()),
        _ => return Err(expected(input, what)),
    };
    let value: f64 = digits.parse().map_err(|_| expected(input, what))?;
    input.parse::<Lit>()?;
    if value.is_finite() {
        Ok((value + 0.0, span))
    } else {
        Err(Error::new(span, "this number is too large"))
    }
}
