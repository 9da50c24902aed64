//! The syntax that both macros share: sections, lists, calls and numbers, and the way back to solid
//! ground after a mistake.

use std::fmt;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Error, Result, Token, token};

use crate::limits;
use crate::name::Name;
use crate::report::{Report, nearest, suggest};

const CONJUNCTION: &str = "conditions are joined by `,` or `&&`, and effects by `,`";
const DISJUNCTION: &str = "a choice of conditions is written `a || b`";

/// `name(argument, ..)`, or a bare name.
pub struct Call<A> {
    pub name: Name,
    pub args: Vec<A>,
}

/// An expression of the user's, which only the compiler reads.
#[derive(Clone)]
pub struct Rust {
    pub tokens: TokenStream,
    pub span: Span,
}

pub fn braced(input: ParseStream) -> Result<Rust> {
    inside(input, Delimiter::Brace, |input| rust(input, |_| false))
}

pub fn rust(input: ParseStream, stop: impl FnMut(ParseStream) -> bool) -> Result<Rust> {
    let (span, tokens) = (input.span(), take_until(input, stop));
    if tokens.is_empty() {
        return Err(expected(input, "a Rust expression"));
    }
    Ok(Rust { tokens, span })
}

impl<A> Call<A> {
    /// Reads what follows the name.
    pub fn parse(
        input: ParseStream,
        name: Name,
        arg: fn(ParseStream) -> Result<A>,
    ) -> Result<Self> {
        if input.peek(Token![::]) {
            let message = "only this domain's own names can be used here, and they take no path";
            return Err(Error::new(name.span(), message));
        }
        // These words are not reserved, so they count only where they cannot be a fact.
        let word = foreign_word(&name.text).map(|advice| Error::new(name.span(), advice));
        if let Some(error) = word.clone().filter(|_| input.peek(syn::Ident)) {
            return Err(error);
        }
        let args = parenthesized(input, arg).map_err(|error| word.unwrap_or(error))?;
        match foreign_operator(input) {
            Some(advice) => Err(Error::new(input.span(), advice)),
            None => Ok(Self { name, args }),
        }
    }
}

impl<A: fmt::Display> fmt::Display for Call<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args: Vec<_> = self.args.iter().map(A::to_string).collect();
        write!(f, "{}({})", self.name, args.join(", "))
    }
}

/// What to write for a word that other languages have.
fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "not" => "a negation is written `!fact`",
        "and" => CONJUNCTION,
        "or" => DISJUNCTION,
        "if" | "when" => {
            "a conditional effect stands beside the sections, as in `if wet { add: rusty; }`"
        }
        "for" | "forall" => {
            "write `all(|x: Type| ..)` in a condition, or `for x: Type { .. }` beside the sections"
        }
        "exists" => "write `any(|x: Type| ..)`",
        _ => return None,
    })
}

/// What to write for the operator that comes next, if only other languages have it.
pub fn foreign_operator(input: ParseStream) -> Option<&'static str> {
    Some(match input.cursor().punct()?.0.as_char() {
        _ if input.peek(Token![&&]) || input.peek(Token![||]) => return None,
        '&' => CONJUNCTION,
        '|' => DISJUNCTION,
        '%' | '^' => "the operations are `+`, `-`, `*`, `/`, `min`, `max` and `abs`",
        _ => return None,
    })
}

pub fn expected(input: ParseStream, what: &str) -> Error {
    Error::new(input.span(), format!("expected {what}"))
}

/// Takes the next token if it is `token`.
pub fn eat<T: syn::parse::Peek>(input: ParseStream, token: T) -> bool
where
    T::Token: syn::parse::Parse,
{
    input.peek(token) && input.parse::<T::Token>().is_ok()
}

/// Takes the next token, which must be `token`.
pub fn expect<T: syn::parse::Peek>(input: ParseStream, token: T, what: &str) -> Result<()>
where
    T::Token: syn::parse::Parse,
{
    if eat(input, token) { Ok(()) } else { Err(expected(input, what)) }
}

/// Takes the tokens before the first place where `stop` holds.
pub fn take_until(input: ParseStream, mut stop: impl FnMut(ParseStream) -> bool) -> TokenStream {
    std::iter::from_fn(|| if stop(input) { None } else { input.parse::<TokenTree>().ok() })
        .collect()
}

/// Runs `parse` between the delimiters that come next, and passes over whatever it leaves there.
pub fn inside<T>(
    input: ParseStream,
    delimiter: Delimiter,
    parse: impl FnOnce(ParseStream) -> Result<T>,
) -> Result<T> {
    let content;
    match delimiter {
        Delimiter::Parenthesis => _ = syn::parenthesized!(content in input),
        Delimiter::Bracket => _ = syn::bracketed!(content in input),
        _ => _ = syn::braced!(content in input),
    }
    let parsed = parse(&content);
    if !content.is_empty() {
        content.parse::<TokenStream>()?;
    }
    parsed
}

/// A list in parentheses. Without parentheses it is empty.
pub fn parenthesized<T>(
    input: ParseStream,
    item: impl Fn(ParseStream) -> Result<T>,
) -> Result<Vec<T>> {
    if !input.peek(token::Paren) {
        return Ok(Vec::new());
    }
    inside(input, Delimiter::Parenthesis, |input| {
        let mut items = Vec::new();
        while !input.is_empty() {
            items.push(item(input)?);
            if !input.is_empty() {
                expect(input, Token![,], "`,` or `)`")?;
            }
        }
        Ok(items)
    })
}

/// A cost written as a number.
pub fn cost(input: ParseStream, what: &str) -> Result<(f64, Span)> {
    let start = input.cursor();
    let (cost, span) = crate::arithmetic::literal(input, what)?;
    let message = match cost {
        ..0.0 => "a cost cannot be negative",
        ..=limits::COST => return Ok((cost.abs(), span)),
        _ => "a cost cannot be above 1e15",
    };
    Err(Error::new_range(start..input.cursor(), message))
}

/// The sections of an action or a problem: `name: entry, entry;`, in any order.
pub struct Sections {
    pub names: &'static [&'static str],
    /// Says what the names are.
    pub help: &'static str,
}

impl Sections {
    /// Calls `entry` for each entry, with the name of its section. `other` may take what stands between
    /// sections, and says whether it did.
    pub fn parse(
        &self,
        input: ParseStream,
        report: &mut Report,
        mut other: impl FnMut(ParseStream, &mut Report) -> bool,

        mut entry: impl FnMut(&str, ParseStream) -> Result<()>,
    ) {
        let (mut seen, mut is_lost) = (Vec::new(), false);
        while !input.is_empty() {
            let errors = report.count();
            if let Some(name) = self.heading(input, report) {
                match self.section(&name, &mut seen, report) {
                    Some(section) => self.entries(input, section, report, |it| entry(section, it)),
                    None => _ = take_until(input, at_end),
                }
            } else if !other(input, report) {
                // After a mistake, this is most likely the rest of the same section.
                if !is_lost {
                    report.push(expected(input, &format!("a section; {}", self.help)));
                }
                take_until(input, at_end);
            }
            is_lost = report.count() > errors;
            eat(input, Token![;]);
        }
    }

    /// Takes `name:`, or a section's name without its colon.
    fn heading(&self, input: ParseStream, report: &mut Report) -> Option<Name> {
        let (word, _) = input.cursor().ident()?;
        if !input.peek2(Token![:]) && !self.names.iter().any(|name| word == name) {
            return None;
        }
        let name = Name::parse(input, "a section").ok()?;
        if !eat(input, Token![:]) {
            report.error(name.span(), format!("expected `:` after `{name}`"));
        }
        Some(name)
    }

    /// The section that a heading names, or that a misspelt one stands for.
    fn section(&self, name: &Name, seen: &mut Vec<String>, report: &mut Report) -> Option<&str> {
        let names = self.names.iter().copied();
        if !self.names.contains(&name.text.as_str()) {
            let hint = suggest(&name.text, names.clone(), self.help);
            report.error(name.span(), format!("unknown section `{name}`{hint}"));
        } else if seen.contains(&name.text) {
            let message = format!("the section `{name}` is given twice; join the two lists");
            report.error(name.span(), message);
        }
        seen.push(name.text.clone());
        nearest(&name.text, names)
    }

    fn entries(
        &self,
        input: ParseStream,
        section: &str,
        report: &mut Report,
        mut entry: impl FnMut(ParseStream) -> Result<()>,
    ) {
        let mut is_separated = true;
        while !at_end(input) {
            // In `objects: start, goal: Place;`, `goal:` is no heading.
            let is_object = || section == "objects" && is_separated && at_typed_name(input);
            if let Some(next) = self.peek(input).filter(|_| !is_object()) {
                let message = format!("expected `;` between this and `{next}:`");
                return report.error(input.cursor().prev_span(), message);
            }
            let parsed =
                if is_separated { entry(input) } else { Err(expected(input, "`,` or `;`")) };
            if let Err(error) = parsed {
                report.push(error);
                take_until(input, |it| at_end(it) || it.peek(Token![,]) || self.peek(it).is_some());
                if self.peek(input).is_some() {
                    return;
                }
            }
            is_separated = eat(input, Token![,]);
        }
    }

    /// The heading that comes next, if one does.
    fn peek(&self, input: ParseStream) -> Option<&'static str> {
        let (word, rest) = input.cursor().ident()?;
        rest.punct().filter(|(colon, _)| colon.as_char() == ':' && !input.peek2(Token![::]))?;
        self.names.iter().copied().find(|name| word == name)
    }
}

fn at_end(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![;])
}

/// Whether `name: Type` is all of the next entry.
fn at_typed_name(input: ParseStream) -> bool {
    let ahead = input.fork();
    let is_name = || Name::parse(&ahead, "a name").is_ok();
    is_name() && eat(&ahead, Token![:]) && is_name() && (at_end(&ahead) || ahead.peek(Token![,]))
}
