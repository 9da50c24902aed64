//! From tokens to the syntax tree. An item that cannot be read is reported and passed over.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

use super::ast::{Action, Constant, Head, Module, Parameter, Predicate, Type};
use super::attributes::{Attributes, Configuration};
use super::body::{self, GRAMMAR};
use crate::arithmetic::{self, Expression};
use crate::name::Name;
use crate::report::{Report, suggest};
use crate::signature::Kind;
use crate::syntax::{eat, expect, inside, parenthesized};

const KEYWORDS: [&str; 6] = ["type", "const", "pred", "num", "cost", "action"];
const KEYWORD_LIST: &str = "`type`, `const`, `pred`, `num`, `cost` or `action`";

/// `None` if `#[cfg]` leaves the module out.
pub fn module(
    input: ParseStream,
    configuration: &mut Configuration,
    report: &mut Report,
) -> Result<Option<Module>> {
    let (attributes, visibility) = (Attributes::parse(input)?, visibility(input)?);
    expect(input, Token![mod], "`mod name { .. }` around the domain")?;
    let name = Name::parse_identifier(input, "the domain's name")?;
    let mut module = Module {
        head: Head { attributes, visibility, name },
        types: Vec::new(),
        constants: Vec::new(),
        predicates: Vec::new(),
        actions: Vec::new(),
        unread: Vec::new(),
    };
    let is_included = inside(input, Delimiter::Brace, |input| {
        module.head.attributes.parse_inner(input)?;
        let is_included = configuration.includes(&module.head.attributes);
        while is_included && !input.is_empty() {
            let start = input.cursor();
            if let Err(error) = item(input, &mut module, configuration, report) {
                report.push(error);
                skip_item(input, start);
                module.unread.extend(words(start, input.cursor()));
            }
        }
        Ok(is_included)
    })?;
    if !input.is_empty() {
        report.error(input.span(), "`domain!` takes one module and nothing after it");
    }
    Ok(is_included.then_some(module))
}

fn visibility(input: ParseStream) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    if input.peek(Token![pub]) {
        tokens.extend([keyword(input)?]);
        if input.peek(token::Paren) {
            tokens.extend([input.parse::<TokenTree>()?]);
        }
    }
    Ok(tokens)
}

fn keyword(input: ParseStream) -> Result<proc_macro2::Ident> {
    Ok(Name::parse(input, KEYWORD_LIST)?.ident)
}

fn at_item(input: ParseStream) -> bool {
    let is_keyword = |(word, rest): (proc_macro2::Ident, Cursor)| {
        word == "pub" || KEYWORDS.iter().any(|keyword| word == keyword) && rest.ident().is_some()
    };
    input.peek(Token![#]) || input.cursor().ident().is_some_and(is_keyword)
}

/// Moves past the item that began at `start`: past its `;` or braces, or up to the next item.
fn skip_item(input: ParseStream, start: Cursor) {
    while input.cursor() == start || !at_item(input) {
        let is_last = input.peek(Token![;]) || input.peek(token::Brace);
        if input.parse::<TokenTree>().is_err() || is_last {
            eat(input, Token![;]);
            return;
        }
    }
}

fn words(mut from: Cursor, to: Cursor) -> Vec<Name> {
    let mut words = Vec::new();
    while let Some((token, rest)) = from.token_tree().filter(|_| from < to) {
        if let TokenTree::Ident(word) = token {
            words.push(Name::new(word));
        }
        from = rest;
    }
    words
}

fn item(
    input: ParseStream,
    module: &mut Module,
    configuration: &mut Configuration,
    report: &mut Report,
) -> Result<()> {
    let (attributes, visibility) = (Attributes::parse(input)?, visibility(input)?);
    if !configuration.includes(&attributes) {
        skip_item(input, input.cursor());
        return Ok(());
    }
    let keyword = keyword(input)?;
    let head = |name| Head { attributes, visibility, name };
    let identifier = |what| Name::parse_identifier(input, what);
    match keyword.to_string().as_str() {
        "type" => {
            let head = head(identifier("the type's name")?);
            let parent = eat(input, Token![:]).then(|| Name::parse(input, "the parent type"));
            let parent = parent.transpose()?;
            semicolon(input, report)?;
            module.types.push(Type { head, parent });
        }
        "const" => {
            let (head, ty) = (head(identifier("the constant's name")?), type_annotation(input)?);
            semicolon(input, report)?;
            module.constants.push(Constant { head, ty });
        }
        word if let Some(kind) = Kind::of_keyword(word) => {
            let (head, parameters) =
                (head(identifier("a name")?), parenthesized(input, parameter)?);
            let range = if kind == Kind::Number { range(input)? } else { [None, None] };
            let is_derived = kind == Kind::Predicate && eat(input, Token![=]);
            if is_derived && input.peek(syn::LitBool) {
                return Err(Error::new(
                    input.span(),
                    "a predicate takes no value here; list it under `init:` in a problem",
                ));
            }
            let rule = is_derived.then(|| GRAMMAR.condition(input)).transpose()?;
            semicolon(input, report)?;
            module.predicates.push(Predicate { head, kind, parameters, range, rule });
        }
        "action" => {
            let head = head(Name::parse(input, "the action's name")?);
            let parameters = parenthesized(input, parameter)?;
            module.actions.push(Action { head, parameters, body: body::parse(input, report)? });
        }
        word => {
            let hint = suggest(word, KEYWORDS, &format!("expected {KEYWORD_LIST}"));
            return Err(Error::new(keyword.span(), format!("unknown declaration `{word}`{hint}")));
        }
    }
    Ok(())
}

/// `in 0..=10`, with either end left out, or nothing.
fn range(input: ParseStream) -> Result<[Option<Expression>; 2]> {
    if input.peek(Token![:]) || input.peek(Token![=]) {
        let message = "a number takes no type or value here; it is an `f64`, may have a range such as `in 0..=10`, and gets its value in a problem";
        return Err(Error::new(input.span(), message));
    }
    if !eat(input, Token![in]) {
        return Ok([None, None]);
    }
    let least = (!input.peek(Token![..])).then(|| arithmetic::expression(input)).transpose()?;
    if eat(input, Token![..=]) {
        return Ok([least, Some(arithmetic::expression(input)?)]);
    }
    let dots = input.span();
    expect(input, Token![..], "a range, such as `0..=10` or `0..`")?;
    if input.is_empty() || input.peek(Token![;]) || at_item(input) {
        return Ok([least, None]);
    }
    Err(Error::new(dots, "a range includes its end; write `..=`"))
}

/// Where only the `;` is missing, the item still counts.
fn semicolon(input: ParseStream, report: &mut Report) -> Result<()> {
    if input.is_empty() || at_item(input) {
        report.error(input.cursor().prev_span(), "expected `;` after this");
        return Ok(());
    }
    expect(input, Token![;], "`;`")
}

fn type_annotation(input: ParseStream) -> Result<Name> {
    expect(input, Token![:], "`:` and a type")?;
    Name::parse(input, "a type")
}

fn parameter(input: ParseStream) -> Result<Parameter> {
    let attributes = Attributes::parse(input)?;
    if let Some(span) = attributes.condition() {
        return Err(Error::new(span, "`#[cfg]` goes on a whole declaration, not on a parameter"));
    }
    let name = Name::parse_identifier(input, "a parameter, as `name: Type`")?;
    if !input.peek(Token![:]) {
        return Err(Error::new(name.span(), "a parameter is written `name: Type`"));
    }
    Ok(Parameter { attributes, name, ty: type_annotation(input)? })
}
