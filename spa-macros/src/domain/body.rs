//! From tokens to an action's sections, and the blocks of effects between them.

use proc_macro2::{Delimiter, Span, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

use super::ast::{Assignment, Block, Body, Effects};
use crate::arithmetic::{self, Expression, Variant};
use crate::condition::{self, Grammar};
use crate::limits;
use crate::name::Name;
use crate::report::Report;
use crate::syntax::{Call, Sections, eat, expected, inside, take_until};

const SECTIONS: Sections = Sections {
    names: &["pre", "add", "del", "set", "cost", "duration", "during"],
    help: "an action has `pre:`, `add:`, `del:`, `set:`, `cost:`, `duration:` and `during:`",
};

pub const GRAMMAR: Grammar = Grammar(|input, what| {
    let fact = call(input, what)?;
    if input.peek(Token![=]) {
        return Err(expected(input, "a comparison of the form `x == y` or `x != y`"));
    }
    refuse_assignment(input, &fact).map(|()| fact)
});

pub fn parse(input: ParseStream, report: &mut Report) -> Result<Body> {
    let errors = report.count();
    let body = sections(input, report, Level::Action)?;
    Ok(Body { is_partial: report.count() > errors, ..body })
}

/// What some sections belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Action,
    Phase,
    /// With the number of blocks around them.
    Block(usize),
}

fn sections(input: ParseStream, report: &mut Report, level: Level) -> Result<Body> {
    let depth = if let Level::Block(depth) = level { depth } else { 0 };
    if !input.peek(token::Brace) {
        return Err(expected(
            input,
            if level == Level::Action {
                "the action's sections in braces"
            } else {
                "effects in braces"
            },
        ));
    }
    let (mut body, mut blocks, mut phases) = (Body::default(), Vec::new(), Vec::new());
    let between = |input: ParseStream, report: &mut Report| {
        let result = if input.peek(Token![if]) || input.peek(Token![for]) {
            block(input, report, depth + 1).map(|it| blocks.push(it))
        } else if input
            .cursor()
            .ident()
            .is_some_and(|(word, rest)| word == "at" && rest.ident().is_some())
        {
            phase(input, report, level).map(|it| phases.push(it))
        } else {
            return false;
        };
        if let Err(error) = result {
            report.push(error);
            skip_block(input);
        }
        true
    };
    inside(input, Delimiter::Brace, |input| {
        SECTIONS.parse(input, report, between, |section, input| match section {
            "add" => effect(input, "write it without `!` under `del:`").map(|it| body.effects.adds.push(it)),
            "del" => effect(input, "`del:` already makes it false").map(|it| body.effects.deletes.push(it)),
            "set" => assignment(input).map(|it| body.effects.assignments.push(it)),
            "pre" if depth == 0 => GRAMMAR.condition(input).map(|it| body.preconditions.push(it)),
            "cost" if level == Level::Action => amount(input, section, &mut body.cost),
            "duration" if level == Level::Action => amount(input, section, &mut body.duration),
            "during" if level == Level::Action => during(input).map(|it| body.phases.push(it)),
            _ => {
                let pre = if level == Level::Phase { "`pre:`, " } else { "" };
                let error = Error::new(input.span(), format!("`{section}:` belongs to the whole action; a block has {pre}`add:`, `del:` and `set:`"));
                take_until(input, |input| input.peek(Token![;]));
                Err(error)
            }
        });
        Ok(())
    })?;
    body.effects.blocks = blocks;
    body.phases.append(&mut phases);
    Ok(body)
}

/// `at start { .. }` or `at end { .. }`.
fn phase(input: ParseStream, report: &mut Report, level: Level) -> Result<(Variant, Span, Body)> {
    let (at, time) = (Name::parse(input, "`at`")?, Name::parse(input, "`start` or `end`")?);
    let phase = match time.text.as_str() {
        "start" => Variant("Start"),
        "end" => Variant("End"),
        _ => return Err(Error::new(time.span(), "expected `start` or `end`")),
    };
    if level != Level::Action {
        return Err(Error::new(
            at.span(),
            format!("`at {time}` stands directly in the action; put the other block inside it"),
        ));
    }
    Ok((phase, at.span(), sections(input, report, Level::Phase)?))
}

fn during(input: ParseStream) -> Result<(Variant, Span, Body)> {
    let (span, preconditions) = (input.span(), vec![GRAMMAR.condition(input)?]);
    Ok((Variant("During"), span, Body { preconditions, ..Body::default() }))
}

fn block(input: ParseStream, report: &mut Report, depth: usize) -> Result<Block> {
    if depth > limits::NESTING {
        return Err(Error::new(
            input.span(),
            format!("more than {} levels of nesting", limits::NESTING),
        ));
    }
    let variables = if eat(input, Token![for]) { condition::variables(input)? } else { Vec::new() };
    let condition = eat(input, Token![if]).then(|| GRAMMAR.condition(input)).transpose()?;
    let (effects, mut otherwise) =
        (sections(input, report, Level::Block(depth))?.effects, Effects::default());
    if input.peek(Token![else]) && !variables.is_empty() {
        return Err(Error::new(
            input.span(),
            "`for` takes no `else`; put `if .. else ..` inside it",
        ));
    } else if eat(input, Token![else]) {
        match input.peek(Token![if]) {
            true => otherwise.blocks.push(block(input, report, depth + 1)?),
            false => otherwise = sections(input, report, Level::Block(depth))?.effects,
        }
    }
    Ok(Block { variables, condition, effects, otherwise })
}

fn skip_block(input: ParseStream) {
    loop {
        take_until(input, |input| input.peek(token::Brace) || input.peek(Token![;]));
        if input.parse::<TokenTree>().is_err() || !input.peek(Token![else]) {
            return;
        }
    }
}

fn call(input: ParseStream, what: &str) -> Result<Call<Expression>> {
    let term =
        |input: ParseStream| Name::parse(input, "a parameter or a constant").map(Expression::named);
    Call::parse(input, Name::parse(input, what)?, term)
}

fn effect(input: ParseStream, advice: &str) -> Result<Call<Expression>> {
    if input.peek(Token![!]) {
        return Err(Error::new(input.span(), format!("an effect takes no `!`; {advice}")));
    }
    let fact = call(input, "a fact")?;
    refuse_assignment(input, &fact).map(|()| fact)
}

fn refuse_assignment(input: ParseStream, Call { name, .. }: &Call<Expression>) -> Result<()> {
    let ahead = input.fork();
    let message = match arithmetic::assignment_operator(&ahead) {
        None => return Ok(()),
        Some(_) if ahead.peek(syn::LitBool) => truth_advice(name),
        Some(_) => format!(
            "a number is changed under `set:`; move this there, with `num {name};` declared"
        ),
    };
    Err(Error::new(input.span(), message))
}

fn truth_advice(name: &Name) -> String {
    format!("a fact takes no value; write `add: {name}` to make it true, or `del: {name}`")
}

fn assignment(input: ParseStream) -> Result<Assignment> {
    let number = call(input, "a number to change")?;
    let operation = arithmetic::assignment_operator(input);
    let operation = operation.ok_or_else(|| expected(input, "`=`, `+=`, `-=`, `*=` or `/=`"))?;
    if input.peek(syn::LitBool) {
        return Err(Error::new(input.span(), truth_advice(&number.name)));
    }
    Ok(Assignment { number, operation, value: arithmetic::expression(input)? })
}

fn amount(input: ParseStream, section: &str, slot: &mut Option<Expression>) -> Result<()> {
    if slot.is_some() {
        let comma = input.cursor().prev_span();
        return Err(Error::new(
            comma,
            format!("an action has one {section}; join its parts with `+`"),
        ));
    }
    arithmetic::expression(input).map(|amount| *slot = Some(amount))
}
