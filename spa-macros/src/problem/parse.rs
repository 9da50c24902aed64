//! From tokens to the syntax tree. An entry that cannot be read is reported and passed over.

use proc_macro2::{Ident, Spacing, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

use super::ast::{Cost, Entry, Initial, Number, Objects, Path, Problem};
use crate::arithmetic::{self, Expression};
use crate::condition::{Condition, Grammar};
use crate::name::Name;
use crate::report::{Report, nearest};
use crate::syntax::{self, Call, Rust, Sections, braced, eat, expect, rust, take_until};

const SECTIONS: Sections = Sections {
    names: &["objects", "init", "cost", "goal", "disabled"],
    help: "after `domain:`, a problem has `objects:`, `init:`, `cost:`, `goal:` and `disabled:`",
};

/// `domain: path;`, which comes first.
pub fn domain(input: ParseStream) -> Result<Path> {
    let word = input.cursor().ident().map_or_else(String::new, |(word, _)| word.to_string());
    if word != "domain" {
        let message = match nearest(&word, ["domain"]) {
            Some(_) => format!("unknown section `{word}`; did you mean `domain`?"),
            None => "a problem starts with `domain: name;`".to_owned(),
        };
        return Err(Error::new(input.span(), message));
    }
    Name::parse(input, "`domain`")?;
    expect(input, Token![:], "`:`")?;
    let path = input.fork();
    eat(&path, Token![::]);
    let span = loop {
        let segment = Name::parse(&path, "the path of a module that `domain!` declared")?;
        if !eat(&path, Token![::]) {
            break segment.span();
        }
    };
    if !path.is_empty() && !path.peek(Token![;]) {
        return Err(Error::new(span, "expected `;` after this"));
    }
    let tokens = flatten(take_until(input, |input| input.peek(Token![;])));
    eat(input, Token![;]);
    Ok(Path { tokens, span })
}

/// Opens a `$path` from another macro, so that more segments can follow it.
fn flatten(tokens: TokenStream) -> TokenStream {
    let parts = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => flatten(group.stream()),
        token => token.into(),
    });
    parts.collect()
}

pub fn problem(input: ParseStream, report: &mut Report) -> Result<Problem> {
    let domain = domain(input)?;
    let (mut objects, mut facts, mut costs, mut goals, mut disabled) = Default::default();
    SECTIONS.parse(
        input,
        report,
        |_, _| false,
        |section, input| match section {
            "objects" => entry(input, &mut objects, object_group),
            "init" => entry(input, &mut facts, initial_fact),
            "cost" => entry(input, &mut costs, cost),
            "goal"
                if arithmetic::is_comparison(input)
                    || input.peek2(Token![&&])
                    || input.peek2(Token![||]) =>
            {
                goal(input).map(|it| Vec::push(&mut goals, Entry::Written(it)))
            }
            "goal" => entry(input, &mut goals, goal),
            _ => entry(input, &mut disabled, |input| Name::parse(input, "the name of an action")),
        },
    );
    Ok(Problem { domain, objects, facts, costs, goals, disabled, is_partial: report.count() > 0 })
}

fn entry<T>(
    input: ParseStream,
    entries: &mut Vec<Entry<T>>,
    written: fn(ParseStream) -> Result<T>,
) -> Result<()> {
    entries.push(if input.peek(token::Brace) {
        Entry::One(braced(input)?)
    } else if eat(input, Token![..]) {
        Entry::Many(unbraced(input)?)
    } else {
        Entry::Written(written(input)?)
    });
    Ok(())
}

/// An expression ends at a `,` or `;`, but not at a comma in `::<A, B>`. As in Rust, a `<` after an
/// operand compares or shifts, unless the operand is a type that follows `as` or `->`.
fn unbraced(input: ParseStream) -> Result<Rust> {
    let (mut depth, mut previous) = (0_usize, None);
    let (mut follows_operand, mut is_in_type) = (false, false);
    rust(input, |input| {
        let punct = input.cursor().punct().map(|(punct, _)| (punct.as_char(), punct.spacing()));
        let may_open = is_in_type || !follows_operand;
        follows_operand =
            punct.is_none() && (input.peek(syn::Ident) || !input.peek(Ident::peek_any));
        is_in_type |= input.peek(Token![as]) || input.peek(Token![->]);
        match (std::mem::replace(&mut previous, punct), punct) {
            (_, Some(('<', _))) if depth > 0 => depth += 1,
            (None | Some((':', _)), Some(('<', _))) if may_open => depth += 1,
            (Some(('-', Spacing::Joint)), Some(('>', _))) => {}
            (_, Some(('>', _))) => depth = depth.saturating_sub(1),
            _ => {}
        }
        input.peek(Token![;]) || (depth == 0 && input.peek(Token![,]))
    })
}

fn object_group(input: ParseStream) -> Result<Objects> {
    let mut names = vec![Name::parse(input, "an object's name, `{handle}` or `..handles`")?];
    while !eat(input, Token![:]) {
        if !input.peek(Token![,]) || !input.peek2(Ident::peek_any) {
            let last = &names[names.len() - 1];
            let message = format!("`{last}` needs a type, as in `{last}: Type`");
            return Err(Error::new(last.span(), message));
        }
        eat(input, Token![,]);
        names.push(Name::parse(input, "an object's name")?);
    }
    Ok(Objects { names, ty: Name::parse(input, "a type")? })
}

fn call(input: ParseStream, what: &str) -> Result<Call<Expression>> {
    Call::parse(input, Name::parse(input, what)?, |input| {
        if input.peek(token::Brace) {
            return braced(input).map(Expression::Rust);
        }
        let (start, name) = (input.span(), Name::parse(input, "an object"));
        let name = name.ok().filter(|_| input.is_empty() || input.peek(Token![,]));
        let message = "expected an object's name, or a Rust expression in braces";
        name.map(Expression::named).ok_or_else(|| Error::new(start, message))
    })
}

fn initial_fact(input: ParseStream) -> Result<Initial> {
    if input.peek(Token![!]) {
        let message = "`init:` lists the facts that are true; leave a false one out";
        return Err(Error::new(input.span(), message));
    }
    let atom = call(input, "a fact, `number = value`, `{fact}` or `..facts`")?;
    if !eat(input, Token![=]) {
        return Ok(Initial { atom, value: None });
    }
    if input.peek(syn::LitBool) {
        let message = "a fact takes no value; list it if it is true, and leave it out if not";
        return Err(Error::new(input.span(), message));
    }
    Ok(Initial { atom, value: Some(number(input, arithmetic::literal)?) })
}

fn number(
    input: ParseStream,
    written: fn(ParseStream, &str) -> Result<(f64, Span)>,
) -> Result<Number> {
    if input.peek(token::Brace) {
        return braced(input).map(Number::Spliced);
    }
    let (value, span) = written(input, "a number, or a Rust expression in braces")?;
    Ok(Number::Written(value, span))
}

fn goal(input: ParseStream) -> Result<Condition> {
    let grammar = Grammar(|input, what| {
        if input.peek(token::Brace) {
            let message = "a Rust value is a whole goal; combine it inside the braces, as in `{!fact}` or `{one | other}`";
            return Err(Error::new(input.span(), message));
        }
        let fact = call(input, what)?;
        if input.peek(Token![=]) {
            return Err(Error::new(input.span(), "a goal compares with `==`, `>=` or `<=`"));
        }
        Ok(fact)
    });
    grammar.condition(input)
}

fn cost(input: ParseStream) -> Result<Cost> {
    let entry = call(input, "an entry of a cost table, `{pair}` or `..pairs`")?;
    expect(input, Token![=], "`=` and the cost")?;
    Ok(Cost { entry, value: number(input, syntax::cost)? })
}
