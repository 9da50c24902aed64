//! Checks an expression against the signature, and lists it in postfix order.

use quote::ToTokens;

use super::{Comparison, Expression, Variant};
use crate::resolve::Resolver;
use crate::signature::Kind;
use crate::syntax::{Call, Rust};
use crate::word::Word;

/// After a mistake the words are incomplete.
pub fn words(expression: &Expression, resolver: &mut Resolver, out: &mut Vec<Word>) {
    match expression {
        Expression::Literal(value, _) => out.push(Word::Literal(*value)),
        Expression::Rust(value) => out.push(Word::Rust(resolver.value(value.clone()))),
        Expression::Call(call) => applied(call, resolver, out),
        Expression::Negation(_, operand) => {
            words(operand, resolver, out);
            out.push(Word::Operation(Variant("Negate")));
        }
        Expression::Chain(first, rest) => {
            words(first, resolver, out);
            for (operation, operand) in rest {
                if operation.0 == "Divide" && operand.value() == Some(0.0) {
                    resolver.report.error(operand.span(), "this divides by zero");
                }
                words(operand, resolver, out);
                out.push(Word::Operation(*operation));
            }
        }
    }
}

/// What the domain declares comes first, so it may have a cost table called `min`.
fn applied(call: &Call<Expression>, resolver: &mut Resolver, out: &mut Vec<Word>) {
    let Call { name, args } = call;
    let declared = resolver.signature.predicates.find(&name.text).map(|(_, it)| it.kind);
    let builtin = [("min", "Min", 2), ("max", "Max", 2), ("abs", "Abs", 1)];
    let builtin = builtin.into_iter().find(|it| it.0 == name.text);
    let is_constant = args.is_empty()
        && name.text.starts_with(char::is_uppercase)
        && !name.text.contains(char::is_lowercase);
    match (declared, builtin) {
        (Some(kind @ (Kind::Number | Kind::CostTable)), _) => {
            out.extend(resolver.atom(call, kind).map(Word::Number));
        }
        (_, Some((_, operation, arity))) if arity == args.len() => {
            args.iter().for_each(|arg| words(arg, resolver, out));
            out.push(Word::Operation(Variant(operation)));
        }
        (None, Some((_, _, arity))) => {
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {arity} argument{plural}, not {}", args.len());
            resolver.report.error(name.span(), message);
        }
        (None, _) if resolver.is_object(name) => {
            let message = format!(
                "`{name}` is an object, and has no value; declare a `num` that takes it as an argument"
            );
            resolver.report.error(name.span(), message);
        }
        (None, _) if is_constant => {
            let constant = Rust { tokens: name.ident.to_token_stream(), span: name.span() };
            out.push(Word::Rust(resolver.value(constant)));
        }
        _ => _ = resolver.atom(call, Kind::Number),
    }
}

/// The words of both sides, and the relation.
pub fn compare(comparison: &Comparison, resolver: &mut Resolver) -> Vec<Word> {
    let mut out = Vec::new();
    if let Some(message) = misused_fact(comparison) {
        resolver.report.push(syn::Error::new_spanned(&comparison.operator, message));
        return out;
    }
    words(&comparison.left, resolver, &mut out);
    words(&comparison.right, resolver, &mut out);
    // A mistake that shows twice is reported once, so only a report with none proves there is none.
    if resolver.report.count() == 0 && !out.iter().any(|it| matches!(it, Word::Number(_))) {
        let message = "this compares two constants; one side must read a `num` or a cost table";
        resolver.report.push(syn::Error::new_spanned(&comparison.operator, message));
    }
    out.push(Word::Compare(comparison.relation));
    out
}

/// What to write for `armed == true`.
fn misused_fact(Comparison { left, relation, right, .. }: &Comparison) -> Option<String> {
    let truth = |side: &Expression| side.name().and_then(|name| name.text.parse::<bool>().ok());
    let (fact, truth) =
        truth(right).map(|it| (left, it)).or_else(|| Some((right, truth(left)?)))?;
    let fact = match fact {
        Expression::Call(call) if !call.args.is_empty() => call.to_string(),
        other => other.to_string(),
    };
    let sign = if truth == (relation.0 == "Equal") { "" } else { "!" };
    Some(format!("a fact is not compared with `{truth}`; write `{sign}{fact}`"))
}
