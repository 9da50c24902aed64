//! How the macros hand over arithmetic, formulas and conditional effects: as words in postfix order.

use crate::model::{
    Action, Assignment, Comparison, ConditionalEffect, Constant, Equality, Expression, Formula,
    Operation, Pattern, Phase, PredicateId, Relation, Term, Timing, Token, TypeId,
};

/// A predicate, and then its terms.
type Ids<'a> = &'a [u32];

#[derive(Clone, Copy, Debug)]
pub enum Word<'a> {
    // These give an expression.
    Constant(f64),
    Number(Ids<'a>),
    Operation(Operation),
    // These give a formula.
    Fact(Ids<'a>),
    Same(u32, u32),
    Compare(Relation),
    Not,
    /// Whether it is a conjunction, and its number of parts.
    Junction(bool, usize),
    /// Whether it is universal, and the type of its variable.
    Quantifier(bool, u32),
    // These take what is before them, and add to an action.
    Require,
    Cost,
    /// The effects up to the matching `End` have this condition, and variables of these types.
    When(Ids<'a>),
    End,
    Add(Ids<'a>),
    Delete(Ids<'a>),
    Assign(Ids<'a>, Option<Operation>),
    /// It makes the action durative, and comes after all the words for the whole action.
    Duration,
    /// The words that follow are for this phase.
    At(Phase),
}

pub(super) fn formula(words: &[Word], term: &impl Fn(u32) -> Term) -> Formula {
    extend(&mut Action::default(), words, term).unwrap_or_default()
}

/// Adds to an action what its words say. If it is durative, its preconditions so far are the start's.
pub(super) fn complete(action: &mut Action, words: &[Word], term: &impl Fn(u32) -> Term) {
    let mut parts = words.chunk_by(|_, next| !matches!(next, Word::At(_)));
    extend(action, parts.next().unwrap_or_default(), term);
    let Some(duration) = action.duration.take() else { return };
    let empty = || Action { parameters: action.parameters.clone(), ..Action::default() };
    let mut phases = [action.clone(), empty(), empty()];
    for part in parts {
        if let Word::At(phase) = part[0] {
            extend(&mut phases[phase as usize], part, term);
        }
    }
    let (constraints, lasting) = (vec![(Relation::Equal, duration)], action.preconditions.clone());
    action.timing = Some(Timing { constraints, phases, lasting }.into());
}

/// Gives the formula that is left over, if there is one.
fn extend(action: &mut Action, words: &[Word], term: &impl Fn(u32) -> Term) -> Option<Formula> {
    let pattern = |ids: Ids| Pattern {
        predicate: PredicateId(ids[0]),
        terms: ids[1..].iter().map(|&it| term(it)).collect(),
    };
    let (mut values, mut formulas) = (Vec::<Expression>::new(), Vec::<Formula>::new());
    let mut open = Vec::new();
    for &word in words {
        let effect = open.last().and_then(|&at: &usize| action.conditional_effects.get_mut(at));
        match word {
            Word::Constant(value) => {
                values.push(Expression(vec![Token::Constant(Constant(value + 0.0))]))
            }
            Word::Number(ids) => values.push(Expression::number(pattern(ids))),
            Word::Operation(op) => {
                let right = values.pop()?;
                let value =
                    if op.is_unary() { right.unary(op) } else { values.pop()?.binary(op, right) };
                values.push(value);
            }
            Word::Fact(ids) => formulas.push(Formula::fact(pattern(ids), true)),
            Word::Same(a, b) => formulas.push(Formula::Equality(Equality {
                left: term(a),
                right: term(b),
                equal: true,
            })),
            Word::Compare(relation) => {
                let right = values.pop()?;
                formulas.push(Formula::Comparison(Comparison {
                    left: values.pop()?,
                    relation,
                    right,
                }));
            }
            Word::Not => {
                let negated = formulas.pop()?.negated();
                formulas.push(negated);
            }
            Word::Junction(is_all, count) => {
                let parts = formulas.split_off(formulas.len() - count);
                formulas.push(Formula::junction(is_all, parts));
            }
            Word::Quantifier(is_all, ty) => {
                let body = formulas.pop()?.into();
                formulas.push(Formula::Quantifier { is_all, ty: TypeId(ty), body });
            }
            Word::Require => action.require(formulas.pop()?),
            Word::Cost => action.variable_cost = values.pop(),
            Word::When(types) => {
                let (variables, top) = (
                    Vec::from_iter(types.iter().copied().map(TypeId)),
                    ConditionalEffect::default(),
                );
                let inner = effect.map_or(&top, |outer| &*outer).inner(
                    action.parameters.len(),
                    &variables,
                    formulas.pop()?,
                );
                open.push(action.conditional_effects.len());
                action.conditional_effects.push(inner);
            }
            Word::End => _ = open.pop(),
            Word::Add(ids) => effect.map_or(&mut action.adds, |it| &mut it.adds).push(pattern(ids)),
            Word::Delete(ids) => {
                effect.map_or(&mut action.deletes, |it| &mut it.deletes).push(pattern(ids))
            }
            Word::Duration => action.duration = values.pop(),
            Word::At(_) => {}
            Word::Assign(ids, operation) => {
                let assignment =
                    Assignment { number: pattern(ids), operation, value: values.pop()? };
                effect.map_or(&mut action.assignments, |it| &mut it.assignments).push(assignment);
            }
        }
    }
    action.conditional_effects.retain(|effect| !effect.is_empty());
    formulas.pop()
}
