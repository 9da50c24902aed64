//! The shapes that actions and problems share, and the constructs that are refused by name.

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::tree::Expr;

/// An atom, an equality or an `increase`, with the sign that the `not`s around it give.
#[derive(Clone, Copy)]
pub(super) struct Signed<'a> {
    pub atom: Expr<'a>,
    pub positive: bool,
}

/// Visits the parts of a conjunction, however it is nested. `()` has none.
pub(super) fn conjuncts<'a>(
    formula: Expr<'a>,
    visit: &mut impl FnMut(Signed<'a>) -> Result<()>,
) -> Result<()> {
    let (mut atom, mut positive) = (formula, true);
    while atom.head() == "not" {
        [atom] = atom.operands("`(not FACT)`")?;
        positive = !positive;
    }
    match atom.head() {
        "and" if positive => atom.items().skip(1).try_for_each(|part| conjuncts(part, visit)),
        "and" => Err(refuse(formula, "disjunctions (`not` around `and`)")),
        "" if positive && atom.is_list() && atom.items().next().is_none() => Ok(()),
        _ => visit(Signed { atom, positive }),
    }
}

/// The two sides of `(= A B)`, where they are objects and not numbers.
pub(super) fn compared(equality: Expr<'_>) -> Result<[Expr<'_>; 2]> {
    let sides = equality.operands("`(= A B)`")?;
    if sides.iter().any(|side| side.is_list()) {
        return Err(refuse(equality, "numeric conditions (`=` on a function)"));
    }
    Ok(sides)
}

pub(super) fn is_total_cost(quantity: Expr<'_>) -> bool {
    quantity.word() == "total-cost"
        || (quantity.head() == "total-cost" && quantity.items().nth(1).is_none())
}

/// The value of a word that is written as a number. `inf` and `nan` are names.
pub(super) fn number(word: Expr<'_>) -> Option<f64> {
    word.word().parse().ok().filter(|_| word.word().contains(|c: char| c.is_ascii_digit()))
}

pub(super) fn cost(word: Expr<'_>) -> Result<f64> {
    let value = number(word).ok_or_else(|| word.expected("a number"))?;
    checked_cost(word, value)
}

pub(super) fn checked_cost(place: Expr<'_>, value: f64) -> Result<f64> {
    if value < 0.0 {
        Err(refuse(place, "negative costs"))
    } else if value > limits::COST {
        let cause = format!("a cost above the limit of {:e}", limits::COST);
        Err(place.error(ErrorKind::TooLarge, cause))
    } else {
        Ok(value.abs())
    }
}

pub(super) fn refuse(place: Expr<'_>, constructs: &str) -> Error {
    place.error(ErrorKind::Unsupported, format!("{constructs} are not supported"))
}

/// Fails if the word starts a construct of PDDL that lies outside the subset.
pub(super) fn refuse_keyword(keyword: Expr<'_>) -> Result<()> {
    let constructs = match keyword.word() {
        "or" | "imply" => "disjunctions",
        "forall" | "exists" | ":vars" => "quantifiers",
        "when" => "conditional effects",
        "<" | ">" | "<=" | ">=" => "numeric conditions",
        "decrease" | "assign" | "scale-up" | "scale-down" => "numeric effects",
        "+" | "-" | "*" | "/" => "arithmetic expressions",
        "oneof" | "probabilistic" | "unknown" | ":observe" => "uncertain facts and effects",
        "preference" => "preferences",
        ":durative-action" | ":duration" => "durative actions",
        ":derived" | ":axiom" => "derived predicates",
        ":constraints" | ":safety" => "trajectory constraints",
        ":process" | ":event" => "processes and events",
        ":task" | ":method" | ":htn" | ":expansion" => "task hierarchies",
        ":timeless" | ":extends" | ":situation" | ":domain-variables" => "sections of this kind",
        _ => return Ok(()),
    };
    Err(refuse(keyword, &format!("{constructs} (`{}`)", keyword.word())))
}
