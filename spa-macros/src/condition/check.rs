//! Checks a condition against the signature, and lists it in postfix order.

use syn::Error;

use super::Condition;
use crate::arithmetic::{self, Comparison};
use crate::name::Name;
use crate::resolve::{Resolver, Term};
use crate::signature::TypeId;
use crate::word::Word;

/// After a mistake the words are incomplete.
pub fn words(condition: &Condition, resolver: &mut Resolver) -> Vec<Word> {
    let mut out = Vec::new();
    write(condition, true, resolver, &mut out);
    out
}

fn write(condition: &Condition, positive: bool, resolver: &mut Resolver, out: &mut Vec<Word>) {
    match condition {
        Condition::Fact(call) => {
            let Some((atom, wildcards)) = resolver.open_fact(call) else { return };
            resolver.negated.extend((!positive).then_some((atom.predicate, call.name.span())));
            out.push(Word::Fact(atom));
            out.extend(wildcards.into_iter().rev().map(|ty| Word::Quantifier(false, ty)));
        }
        Condition::Comparison(comparison) if objects_in(comparison, resolver).is_some() => {
            let Some((equal, terms)) = equality(comparison, resolver) else { return };
            out.push(Word::Same(terms.map(Term::Named)));
            out.extend((!equal).then_some(Word::Not));
        }
        Condition::Comparison(comparison) => out.extend(arithmetic::compare(comparison, resolver)),
        Condition::Not(inner) => {
            write(inner, !positive, resolver, out);
            out.push(Word::Not);
        }
        Condition::Junction { is_all, parts } => {
            parts.iter().for_each(|part| write(part, positive, resolver, out));
            out.push(Word::Junction(*is_all, parts.len()));
        }
        Condition::Quantifier { is_all, variables, body } => {
            let types = resolver.scope.bind(variables, resolver.report);
            write(body, positive, resolver, out);
            resolver.scope.unbind(variables.len());
            out.extend(types.into_iter().rev().map(|ty| Word::Quantifier(*is_all, ty)));
        }
    }
}

/// The two sides of `x == y` or `x != y`, unless they are amounts or truth values.
pub fn objects_in<'c>(comparison: &'c Comparison, resolver: &Resolver) -> Option<[&'c Name; 2]> {
    let sides = [comparison.left.name()?, comparison.right.name()?];
    let is_other = |name: &&Name| {
        let is_declared = resolver.signature.predicates.find(&name.text).is_some();
        !resolver.is_object(name) && (is_declared || name.text.parse::<bool>().is_ok())
    };
    let is_equality = ["Equal", "Unequal"].contains(&comparison.relation.0);
    (is_equality && !sides.iter().any(is_other)).then_some(sides)
}

/// Whether two objects are to be the same, and their terms in order.
pub fn equality(comparison: &Comparison, resolver: &mut Resolver) -> Option<(bool, [usize; 2])> {
    let ([left, right], equal) =
        (objects_in(comparison, resolver)?, comparison.relation.0 == "Equal");
    let (a, b) = resolver.object(left).zip(resolver.object(right))?;
    if let Some(message) = incomparable(resolver, (left, equal, right), a, b) {
        resolver.report.push(Error::new_spanned(&comparison.operator, message));
    }
    Some((equal, [a.0.min(b.0), a.0.max(b.0)]))
}

/// Says why two terms cannot be compared, if they cannot. A needless `!=` within one family of
/// types is harmless, and stays true if the hierarchy changes.
fn incomparable(
    Resolver { signature, scope, .. }: &Resolver,
    (left, equal, right): (&Name, bool, &Name),
    (a, a_type): (usize, TypeId),
    (b, b_type): (usize, TypeId),
) -> Option<String> {
    let may_be = |term, ty, other| !scope.is_constant(term) && signature.is_a(other, ty);
    let may_be_equal = a == b || may_be(a, a_type, b_type) || may_be(b, b_type, a_type);
    let is_one_family = signature.lineage(a_type).last() == signature.lineage(b_type).last();
    if may_be_equal || (is_one_family && !equal) {
        return None;
    }
    let (a_name, b_name) = (signature.type_name(a_type), signature.type_name(b_type));
    let cause = match (scope.is_constant(a), scope.is_constant(b)) {
        (true, true) => "they are different constants".to_owned(),
        (true, _) => format!("`{left}` is not of type `{b_name}`"),
        (_, true) => format!("`{right}` is not of type `{a_name}`"),
        _ => format!("the types `{a_name}` and `{b_name}` share no object"),
    };
    Some(format!("`{left}` and `{right}` can never be equal: {cause}"))
}
