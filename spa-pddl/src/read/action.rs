//! Reading `(:action NAME :parameters (..) :precondition .. :effect ..)`.

use spa_core::__private::{Action, Assignment, ConditionalEffect, Formula, Precondition};

use super::arithmetic;
use super::condition::Scope;
use super::definition::Definition;
use super::durative;
use super::features::refuse_keyword;
use super::formula::{self, Signed, conjuncts, warn_if_bare};
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::limits;
use crate::names::Map;
use crate::tree::{Expr, Items};

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];

/// The actions, and the name of each. Unless `costs_count`, every action costs 1 whatever it adds
/// to `total-cost`.
pub(super) fn read_all<'a>(
    domain: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
    costs_count: bool,
) -> Result<(Vec<Expr<'a>>, Vec<Action>)> {
    let (mut names, mut actions, mut seen, mut copies) =
        (Vec::new(), Vec::new(), Map::default(), 0);
    for section in domain.actions() {
        section.within(actions.len() + 1, limits::ACTIONS, "actions")?;
        let (keyword, mut items) = section.split("an action")?;
        let name = items.next().ok_or_else(|| keyword.syntax("the action has no name"));
        let Some(name) = section.recover(name.and_then(|name| name.name("the action's name")))?
        else {
            continue;
        };
        if seen.insert(name.word(), ()).is_some() {
            let cause = format!("a second action named `{}`", name.spelling());
            name.recover::<()>(Err(name.mismatch(cause)))?;
        }
        let action = Action { name: name.spelling().to_owned(), ..Action::default() };
        let reader =
            Reader { scope: Scope::new(vocabulary, false), action, size: 0, copies: &mut copies };
        let action = match section.head() {
            ":action" => reader.read(fields(items, FIELDS)?),
            _ => reader.read_durative(name, fields(items, durative::FIELDS)?),
        };
        let Some(mut action) = section.recover(action)? else { continue };
        if !costs_count {
            // An effect that reads an undefined value keeps a step from running, counted or not.
            let defined = action.cost_entries.drain(..);
            let defined = defined.map(|pattern| Precondition { pattern, positive: true });
            action.preconditions.extend(defined);
            action.fixed_cost = 1.0;
        }
        names.push(name);
        actions.push(action);
    }
    Ok((names, actions))
}

/// The values of some fields, which may come in any order or be left out.
fn fields<'a, const N: usize>(
    mut items: Items<'a>,
    names: [&str; N],
) -> Result<[Option<Expr<'a>>; N]> {
    let mut values = [None; N];
    while let Some(key) = items.next() {
        // A key with nothing after it is as good as an empty list.
        let has_value = |next: &Expr<'_>| !key.is_list() && !next.word().starts_with(':');
        let value = items.clone().next().filter(has_value).and_then(|_| items.next());
        value.unwrap_or(key).recover(set_field((&mut values, &names), key, value))?;
    }
    Ok(values)
}

fn set_field<'a>(
    (values, names): (&mut [Option<Expr<'a>>], &[&str]),
    key: Expr<'a>,
    value: Option<Expr<'a>>,
) -> Result<()> {
    let Some(at) = names.iter().position(|&field| field == key.word()) else {
        refuse_keyword(key)?;
        return Err(if key.is_list() {
            let others = names[..names.len() - 1].join("`, `");
            key.syntax(format!("expected `{others}` or `:effect`; is `and` missing?"))
        } else {
            key.unknown("part of an action", names.iter().copied())
        });
    };
    match value {
        Some(value) if !value.is_list() => Err(value.expected("a list in brackets")),
        Some(_) if values[at].is_some() => {
            Err(key.syntax(format!("a second `{}` in one action", names[at])))
        }
        _ => {
            values[at] = values[at].or(value);
            Ok(())
        }
    }
}

pub(super) struct Reader<'a, 'v> {
    pub scope: Scope<'a, 'v>,
    /// In a durative action, the phase that is being read.
    pub action: Action,
    /// Each conditional effect gets a copy of the conditions around it. This is their size, in all actions.
    copies: &'v mut usize,
    /// Preconditions and effects so far.
    size: usize,
}

impl<'a> Reader<'a, '_> {
    fn read(mut self, [parameters, precondition, effect]: [Option<Expr<'a>>; 3]) -> Result<Action> {
        if let Some(list) = parameters {
            self.action.parameters = self.scope.bind(list.items(), "parameters of an action")?;
        }
        if let Some(formula) = precondition {
            conjuncts(formula, &mut |part| self.precondition(part))?;
        }
        if let Some(formula) = effect {
            conjuncts(formula, &mut |part| self.effect(part, None))?;
        }
        self.action.conditional_effects.retain(|it| !it.is_empty());
        let size = self.action.expressions().map(|it| it.0.len()).sum();
        effect
            .or(precondition)
            .map_or(Ok(()), |it| it.within(size, limits::TOKENS, arithmetic::SIZE))?;
        Ok(self.action)
    }

    pub fn count(&mut self, place: Expr<'a>) -> Result<()> {
        self.size += 1;
        place.within(self.size, limits::CONDITIONS, "preconditions and effects of an action")
    }

    fn precondition(&mut self, part: Signed<'a>) -> Result<()> {
        self.count(part.atom)?;
        self.scope.condition(part).map(|formula| self.action.require(formula))
    }

    /// `within` is the position of the conditional effect that it is a part of.
    pub fn effect(
        &mut self,
        Signed { atom, positive }: Signed<'a>,
        within: Option<usize>,
    ) -> Result<()> {
        self.count(atom)?;
        let scope = &mut self.scope;
        if matches!(scope.vocabulary.connective(atom), Some("when" | "forall")) && positive {
            let (outer, result) = (scope.len(), self.block(atom, within));
            self.scope.truncate(outer);
            return result;
        }
        let Action { adds, deletes, assignments, conditional_effects, .. } = &mut self.action;
        let (adds, deletes, assignments) = match within.map(|at| &mut conditional_effects[at]) {
            Some(it) => (&mut it.adds, &mut it.deletes, &mut it.assignments),
            None => (adds, deletes, assignments),
        };
        if scope.vocabulary.is_arithmetic(atom) && atom.head() != "=" {
            let operation = arithmetic::update(atom.head()).filter(|_| positive);
            let cause = "an effect cannot compare numbers, or negate a change to one";
            let operation = operation.ok_or_else(|| atom.syntax(cause))?;
            let [number, value] =
                atom.operands(&format!("`({} (FUNCTION ..) AMOUNT)`", atom.head()))?;
            if !scope.vocabulary.is_numeric {
                return self.add_cost(number, value);
            }
            let number = scope.pattern(number, true)?;
            scope.may_read_duration = scope.is_durative;
            let value = arithmetic::expression(value, scope);
            scope.may_read_duration = false;
            let value = value?;
            assignments.extend(number.map(|number| Assignment { number, operation, value }));
            return Ok(());
        } else if atom.head() == "=" {
            return Err(
                atom.syntax("an equality cannot be an effect; `assign` gives a function a value")
            );
        }
        scope.vocabulary.refuse_derived(atom)?;
        if positive { adds } else { deletes }.extend(scope.pattern(atom, false)?);
        Ok(())
    }

    pub fn count_copy(&mut self, place: Expr<'a>) -> Result<()> {
        *self.copies += self.scope.size;
        place.within(
            *self.copies,
            limits::COPIED_TERMS,
            "terms in the conditions around all conditional effects",
        )
    }

    /// `when` or `forall`.
    fn block(&mut self, list: Expr<'a>, within: Option<usize>) -> Result<()> {
        let ((variables, body), condition) = if list.head() == "forall" {
            (self.scope.open(list)?, Formula::default())
        } else {
            let [condition, body] = list.operands("`(when CONDITION EFFECT)`")?;
            ((Vec::new(), body), self.scope.condition(Signed { atom: condition, positive: true })?)
        };
        self.count_copy(list)?;
        let (Action { parameters, conditional_effects: all, .. }, top) =
            (&mut self.action, ConditionalEffect::default());
        all.push(within.map_or(&top, |at| &all[at]).inner(parameters.len(), &variables, condition));
        let at = all.len() - 1;
        conjuncts(body, &mut |part| self.effect(part, Some(at)))
    }

    fn add_cost(&mut self, total: Expr<'a>, amount: Expr<'a>) -> Result<()> {
        warn_if_bare(total);
        if amount.is_list() || self.scope.vocabulary.is_bare_function(amount) {
            let entry = amount.recover(self.scope.pattern(amount, true))?;
            self.action.cost_entries.extend(entry.flatten());
        } else {
            let sum = self.action.fixed_cost + formula::cost(amount)?;
            self.action.fixed_cost = formula::checked_cost(amount, sum)?;
        }
        Ok(())
    }
}
