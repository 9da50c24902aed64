//! The shapes that actions and problems share.

use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::tree::Expr;

/// A part of a condition or an effect, with the sign that the `not`s around it give.
#[derive(Clone, Copy)]
pub(super) struct Signed<'a> {
    pub atom: Expr<'a>,
    pub positive: bool,
}

/// Visits the parts of a conjunction, however it is nested. `()` has none. An error in one part is
/// recorded, and the next is visited.
pub(super) fn conjuncts<'a>(
    formula: Expr<'a>,
    visit: &mut impl FnMut(Signed<'a>) -> Result<()>,
) -> Result<()> {
    let (mut atom, mut positive) = (formula, true);
    while atom.head() == "not" {
        let Some([inner]) = formula.recover(atom.operands("`(not FACT)`"))? else { return Ok(()) };
        (atom, positive) = (inner, !positive);
    }
    let result = match atom.head() {
        "and" if positive => atom.items().skip(1).try_for_each(|part| conjuncts(part, visit)),
        "" if positive && atom.is_list() && atom.items().next().is_none() => Ok(()),
        _ => visit(Signed { atom, positive }),
    };
    atom.recover(result).map(drop)
}

pub(super) fn is_total_cost(quantity: Expr<'_>) -> bool {
    quantity.word() == "total-cost"
        || (quantity.head() == "total-cost" && quantity.items().nth(1).is_none())
}

/// PDDL puts a function in brackets even if it takes no arguments.
pub(super) fn warn_if_bare(function: Expr<'_>) {
    if !function.is_list() {
        let name = function.spelling();
        let cause = || format!("the function `{name}` has no brackets; it is read as `({name})`");
        function.warn(|| function.syntax(cause()));
    }
}

/// The value of a word that is written as a number. `inf` and `nan` are names.
pub(super) fn number(word: Expr<'_>) -> Option<f64> {
    word.word().parse().ok().filter(|_| word.word().contains(|c: char| c.is_ascii_digit()))
}

pub(super) fn cost(word: Expr<'_>) -> Result<f64> {
    let value = super::arithmetic::value(word)?;
    checked_cost(word, value)
}

pub(super) fn checked_cost(place: Expr<'_>, value: f64) -> Result<f64> {
    if value > limits::COST {
        let cause = format!("a cost above the limit of {:e}", limits::COST);
        Err(place.error(ErrorKind::TooLarge, cause))
    } else {
        Ok(value.abs())
    }
}
