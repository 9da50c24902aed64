//! Reading `(:action NAME :parameters (..) :precondition .. :effect ..)`.

use spa_core::__private::{Action, Equality, Pattern, Precondition, Term, TypeId};

use super::definition::Definition;
use super::features::{NUMERIC_INCREASE, refuse, refuse_keyword};
use super::formula::{self, Signed, conjuncts, is_total_cost, warn_if_bare};
use super::vocabulary::{Use, Vocabulary};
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
    let (mut names, mut actions, mut seen) = (Vec::new(), Vec::new(), Map::default());
    for section in domain.sections(":action") {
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
        let reader = Reader { vocabulary, action, variables: Vec::new(), size: 0 };
        let Some(mut action) = section.recover(reader.read(fields(items)?))? else { continue };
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

/// The values of [`FIELDS`], which may come in any order or be left out.
fn fields(mut items: Items<'_>) -> Result<[Option<Expr<'_>>; 3]> {
    let mut values = [None; 3];
    while let Some(key) = items.next() {
        // A key with nothing after it is as good as an empty list.
        let has_value = |next: &Expr<'_>| !key.is_list() && !next.word().starts_with(':');
        let value = items.clone().next().filter(has_value).and_then(|_| items.next());
        value.unwrap_or(key).recover(set_field(&mut values, key, value))?;
    }
    Ok(values)
}

fn set_field<'a>(
    values: &mut [Option<Expr<'a>>; 3],
    key: Expr<'a>,
    value: Option<Expr<'a>>,
) -> Result<()> {
    let Some(at) = FIELDS.iter().position(|&field| field == key.word()) else {
        refuse_keyword(key)?;
        return Err(if key.is_list() {
            key.syntax("expected `:parameters`, `:precondition` or `:effect`; is `and` missing?")
        } else {
            key.unknown("part of an action", FIELDS.into_iter())
        });
    };
    match value {
        Some(value) if !value.is_list() => Err(value.expected("a list in brackets")),
        Some(_) if values[at].is_some() => {
            Err(key.syntax(format!("a second `{}` in one action", FIELDS[at])))
        }
        _ => {
            values[at] = values[at].or(value);
            Ok(())
        }
    }
}

struct Reader<'a, 'v> {
    vocabulary: &'v mut Vocabulary<'a>,
    action: Action,
    variables: Vec<Expr<'a>>,
    /// Preconditions and effects so far.
    size: usize,
}

impl<'a> Reader<'a, '_> {
    fn read(mut self, [parameters, precondition, effect]: [Option<Expr<'a>>; 3]) -> Result<Action> {
        if let Some(list) = parameters {
            self.parameters(list)?;
        }
        if let Some(formula) = precondition {
            conjuncts(formula, &mut |part| self.precondition(part))?;
        }
        if let Some(formula) = effect {
            conjuncts(formula, &mut |part| self.effect(part))?;
        }
        Ok(self.action)
    }

    fn parameters(&mut self, list: Expr<'a>) -> Result<()> {
        let what = "parameters of an action";
        for (variable, new) in self.vocabulary.parameters(list.items(), limits::PARAMETERS, what)? {
            if self.variables.iter().any(|known| known.word() == variable.word()) {
                let cause = format!("a second parameter named `?{}`", new.name);
                variable.recover::<()>(Err(variable.mismatch(cause)))?;
            }
            self.variables.push(variable);
            self.action.parameters.push(new);
        }
        Ok(())
    }

    fn count(&mut self, place: Expr<'a>) -> Result<()> {
        self.size += 1;
        place.within(self.size, limits::CONDITIONS, "preconditions and effects of an action")
    }

    fn precondition(&mut self, Signed { atom, positive }: Signed<'a>) -> Result<()> {
        self.count(atom)?;
        if atom.head() == "=" {
            let [left, right] = formula::compared(atom, self.vocabulary)?;
            let (left, right) = (self.term(left)?.0, self.term(right)?.0);
            self.action.equalities.push(Equality { left, right, equal: positive });
        } else if let Some(pattern) = self.pattern(atom, false)? {
            self.action.preconditions.push(Precondition { pattern, positive });
        }
        Ok(())
    }

    fn effect(&mut self, Signed { atom, positive }: Signed<'a>) -> Result<()> {
        self.count(atom)?;
        let is_numeric = || {
            let is_function =
                |item| is_total_cost(item) || self.vocabulary.is_only_a_function(item);
            atom.items().any(|item| item.is_list() || is_function(item))
        };
        if positive && atom.head() == "increase" && is_numeric() {
            return self.increase(atom);
        } else if atom.head() == "=" {
            return Err(atom.syntax("an equality cannot be an effect"));
        }
        let pattern = self.pattern(atom, false)?;
        if positive { &mut self.action.adds } else { &mut self.action.deletes }.extend(pattern);
        Ok(())
    }

    fn increase(&mut self, effect: Expr<'a>) -> Result<()> {
        let [quantity, amount] = effect.operands("`(increase (total-cost) AMOUNT)`")?;
        if !is_total_cost(quantity) {
            return Err(refuse(effect, NUMERIC_INCREASE));
        } else if is_total_cost(amount) {
            return Err(refuse(amount, "costs that depend on `total-cost`"));
        }
        warn_if_bare(quantity);
        if amount.is_list() || self.vocabulary.is_bare_function(amount) {
            let entry = amount.recover(self.pattern(amount, true))?;
            self.action.cost_entries.extend(entry.flatten());
        } else {
            let sum = self.action.fixed_cost + formula::cost(amount)?;
            self.action.fixed_cost = formula::checked_cost(amount, sum)?;
        }
        Ok(())
    }

    /// `None` after errors in the arguments, which are recorded.
    fn pattern(&mut self, atom: Expr<'a>, is_function: bool) -> Result<Option<Pattern>> {
        let (predicate, arguments) = self.vocabulary.applied(atom, is_function)?;
        let (mut terms, mut is_whole) = (Vec::new(), true);
        for (position, place) in arguments.enumerate() {
            let Some((term, ty)) = atom.recover(self.term(place))? else {
                is_whole = false;
                continue;
            };
            self.vocabulary.uses.push(Use { predicate, position, ty, place });
            terms.push(term);
        }
        Ok(is_whole.then_some(Pattern { predicate, terms }))
    }

    fn term(&mut self, term: Expr<'a>) -> Result<(Term, TypeId)> {
        if !term.word().starts_with('?') {
            return self.vocabulary.constant(term).map(|(id, ty)| (Term::Constant(id), ty));
        }
        match self.variables.iter().position(|variable| variable.word() == term.word()) {
            Some(at) => Ok((Term::Parameter(at as u8), self.action.parameters[at].ty)),
            None => Err(term.unknown("variable", self.variables.iter().map(|v| v.spelling()))),
        }
    }
}
