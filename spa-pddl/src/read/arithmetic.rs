//! Reading comparisons, numeric effects and their expressions (PDDL 2.1, level 2).

use spa_core::__private::{Comparison, Expression, Operation, Relation, Token};

use super::features::{CONTINUOUS, refuse};
use super::formula::{Signed, number};
use super::vocabulary::Vocabulary;
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::tree::Expr;

fn relation(word: &str) -> Option<Relation> {
    let is_it =
        |it: &Relation| it.symbol() == word && !matches!(it, Relation::Equal | Relation::Unequal);
    if word == "=" { Some(Relation::Equal) } else { Relation::ALL.into_iter().find(is_it) }
}

/// What a numeric effect does to the old value. `assign` does nothing with it.
pub(super) fn update(word: &str) -> Option<Option<Operation>> {
    Some(match word {
        "increase" => Some(Operation::Add),
        "decrease" => Some(Operation::Subtract),
        "scale-up" => Some(Operation::Multiply),
        "scale-down" => Some(Operation::Divide),
        "assign" => None,
        _ => return None,
    })
}

/// What a word means in an expression. What the domain declares comes first.
impl<'a> Vocabulary<'a> {
    pub(super) fn operation(&self, list: Expr<'a>) -> Option<Operation> {
        let is_unary = list.items().nth(2).is_none();
        let operation = match list.head() {
            "+" => Operation::Add,
            "-" if is_unary => Operation::Negate,
            "-" => Operation::Subtract,
            "*" => Operation::Multiply,
            "/" => Operation::Divide,
            "min" => Operation::Min,
            "max" => Operation::Max,
            "abs" => Operation::Abs,
            _ => return None,
        };
        list.items().next().is_some_and(|head| !self.is_bare_function(head)).then_some(operation)
    }

    /// Whether a list compares numbers, or changes one. A predicate may have such a name too.
    pub(super) fn is_arithmetic(&self, list: Expr<'a>) -> bool {
        let head = list.head();
        if relation(head).is_none() && update(head).is_none() {
            return false;
        }
        let is_amount = |item: Expr<'a>| {
            item.is_list()
                || !self.is_object(item)
                    && (self.is_bare_function(item)
                        || number(item).is_some()
                        || item.word() == "total-cost")
        };
        head != "=" && self.predicate(head).is_none() || list.items().skip(1).any(is_amount)
    }
}

/// Reads a function with its arguments. `None` after errors in those, which are recorded.
pub(super) trait Functions<'a> {
    type Number;

    fn vocabulary(&self) -> &Vocabulary<'a>;
    fn function(&mut self, entry: Expr<'a>) -> Result<Option<Self::Number>>;

    /// What stands for `?duration`, where that may be read.
    fn duration(&self) -> Option<Self::Number> {
        None
    }
}

pub(super) fn comparison<'a, F: Functions<'a>>(
    Signed { atom, positive }: Signed<'a>,
    functions: &mut F,
) -> Result<Comparison<F::Number>> {
    let cause = || format!("`{}` is an effect, and cannot be a condition", atom.head());
    let relation = relation(atom.head()).ok_or_else(|| atom.syntax(cause()))?;
    let [left, right] = atom.operands(&format!("`({} A B)`", atom.head()))?;
    let (left, right) = (expression(left, functions)?, expression(right, functions)?);
    atom.within(left.0.len() + right.0.len(), limits::TOKENS, SIZE)?;
    Ok(Comparison { left, relation: if positive { relation } else { relation.negated() }, right })
}

pub(super) const SIZE: &str = "operands and operations in an action, a goal or a metric";

pub(super) fn expression<'a, F: Functions<'a>>(
    place: Expr<'a>,
    functions: &mut F,
) -> Result<Expression<F::Number>> {
    let mut tokens = Vec::new();
    append(place, functions, &mut tokens).map(|()| Expression(tokens))
}

fn append<'a, F: Functions<'a>>(
    place: Expr<'a>,
    functions: &mut F,
    tokens: &mut Vec<Token<F::Number>>,
) -> Result<()> {
    place.within(tokens.len() + 1, limits::TOKENS, SIZE)?;
    let Some(operation) = functions.vocabulary().operation(place) else {
        let token =
            match number(place).is_some() || crate::typography::fault(place.word()).is_some() {
                true => Token::constant(value(place)?),
                false if place.word() == "#t" => return Err(refuse(place, CONTINUOUS)),
                false if place.word() == "?duration" => {
                    let cause =
                        "`?duration` can be read only in the amount of a durative action's effect";
                    Token::Number(functions.duration().ok_or_else(|| place.syntax(cause))?)
                }
                false if place.word().starts_with('?') => {
                    return Err(place.expected("a number or a function"));
                }
                false => functions.function(place)?.map_or(Token::constant(0.0), Token::Number),
            };
        tokens.push(token);
        return Ok(());
    };
    let count = place.items().count() - 1;
    let (fits, shape) = match operation {
        _ if operation.is_unary() => (count == 1, "A"),
        Operation::Subtract | Operation::Divide => (count == 2, "A B"),
        _ => (count >= 2, "A B .."),
    };
    if !fits {
        return Err(place.syntax(format!("expected `({} {shape})`", place.head())));
    }
    for (at, operand) in place.items().skip(1).enumerate() {
        append(operand, functions, tokens)?;
        tokens.extend((at > 0 || operation.is_unary()).then_some(Token::Operation(operation)));
    }
    Ok(())
}

/// A number that is written out.
pub(super) fn value(word: Expr<'_>) -> Result<f64> {
    // A typographic minus has had its error.
    if crate::typography::fault(word.word()).is_some() {
        return Ok(0.0);
    }
    let value = number(word).ok_or_else(|| word.expected("a number"))?;
    if value.is_finite() {
        Ok(value)
    } else {
        Err(word.error(ErrorKind::TooLarge, "this number is too large"))
    }
}
