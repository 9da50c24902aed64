//! From tokens to the syntax tree. An item that cannot be read is reported and passed over.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

use super::ast::{Action, Body, Comparison, Constant, Head, Module, Parameter, Predicate, Type};
use super::attributes::{Attributes, Configuration};
use crate::name::Name;
use crate::report::{Report, suggest};
use crate::signature::Kind;
use crate::syntax::{self, Call, Sections, eat, expect, expected, inside, parenthesized};

const KEYWORDS: [&str; 5] = ["type", "const", "pred", "cost", "action"];
const KEYWORD_LIST: &str = "`type`, `const`, `pred`, `cost` or `action`";

const SECTIONS: Sections = Sections {
    names: &["pre", "add", "del", "cost"],
    help: "an action has `pre:`, `add:`, `del:` and `cost:`",
};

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
        word @ ("pred" | "cost") => {
            let kind = if word == "pred" { Kind::Predicate } else { Kind::CostTable };
            let (head, parameters) =
                (head(identifier("a name")?), parenthesized(input, parameter)?);
            semicolon(input, report)?;
            module.predicates.push(Predicate { head, kind, parameters });
        }
        "action" => {
            let head = head(Name::parse(input, "the action's name")?);
            let parameters = parenthesized(input, parameter)?;
            module.actions.push(Action { head, parameters, body: body(input, report)? });
        }
        word => {
            let hint = suggest(word, KEYWORDS, &format!("expected {KEYWORD_LIST}"));
            return Err(Error::new(keyword.span(), format!("unknown declaration `{word}`{hint}")));
        }
    }
    Ok(())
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

fn body(input: ParseStream, report: &mut Report) -> Result<Body> {
    if !input.peek(token::Brace) {
        return Err(expected(input, "the action's sections in braces"));
    }
    let (mut body, errors) = (Body::default(), report.count());
    inside(input, Delimiter::Brace, |input| {
        SECTIONS.parse(input, report, |section, input| match section {
            "pre" => precondition(input, &mut body),
            "add" => effect(input, "write it without `!` under `del:`").map(|e| body.adds.push(e)),
            "del" => effect(input, "`del:` already makes it false").map(|e| body.deletes.push(e)),
            _ => cost(input, &mut body),
        });
        Ok(())
    })?;
    body.is_partial = report.count() > errors;
    Ok(body)
}

fn term(input: ParseStream) -> Result<Name> {
    Name::parse(input, "a parameter or a constant")
}

fn precondition(input: ParseStream, body: &mut Body) -> Result<()> {
    let positive = !eat(input, Token![!]);
    let name = Name::parse(input, if positive { "a fact or a comparison" } else { "a fact" })?;
    let equal = input.peek(Token![==]);
    if positive && (equal || input.peek(Token![!=])) {
        let operator = TokenStream::from_iter([input.parse::<TokenTree>()?, input.parse()?]);
        body.comparisons.push(Comparison { left: name, equal, operator, right: term(input)? });
    } else if input.peek(Token![=]) || input.peek(Token![!=]) {
        return Err(expected(input, "a comparison of the form `x == y` or `x != y`"));
    } else {
        body.preconditions.push((positive, Call::parse(input, name, term)?));
    }
    Ok(())
}

fn effect(input: ParseStream, advice: &str) -> Result<Call<Name>> {
    if input.peek(Token![!]) {
        return Err(Error::new(input.span(), format!("an effect takes no `!`; {advice}")));
    }
    Call::parse(input, Name::parse(input, "a fact")?, term)
}

/// A sum of numbers and entries of cost tables.
fn cost(input: ParseStream, body: &mut Body) -> Result<()> {
    if !body.fixed_costs.is_empty() || !body.cost_entries.is_empty() {
        let comma = input.cursor().prev_span();
        return Err(Error::new(comma, "an action has one cost; join its parts with `+`"));
    }
    loop {
        if input.peek(Token![-]) && input.peek2(syn::Ident) {
            return Err(Error::new(input.span(), "a cost cannot be negative"));
        } else if input.peek(syn::Ident) {
            body.cost_entries.push(Call::parse(input, term(input)?, term)?);
        } else {
            body.fixed_costs.push(syntax::cost(input, "a number or an entry of a cost table")?);
        }
        if !eat(input, Token![+]) {
            return Ok(());
        }
    }
}
