//! Reading `(:action NAME :parameters (..) :precondition .. :effect ..)`.

use spa_core::__private::{Action, Equality, Pattern, Precondition, Term, TypeId};

use super::definition::Definition;
use super::formula::{self, Signed, conjuncts, is_total_cost, refuse, refuse_keyword};
use super::vocabulary::{Use, Vocabulary};
use crate::error::Result;
use crate::limits;
use crate::names::Map;
use crate::tree::{Expr, Items};

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];

/// Unless `costs_count`, every action costs 1 whatever it adds to `total-cost`.
pub(super) fn read_all<'a>(
    domain: &Definition<'a>,
    vocabulary: &mut Vocabulary<'a>,
    costs_count: bool,
) -> Result<Vec<Action>> {
    let (mut actions, mut names) = (Vec::new(), Map::default());
    for section in domain.sections(":action") {
        section.within(actions.len() + 1, limits::ACTIONS, "actions")?;
        let (keyword, mut items) = section.split("an action")?;
        let name = items.next().ok_or_else(|| keyword.syntax("the action has no name"))?;
        if names.insert(name.name("the action's name")?.word(), ()).is_some() {
            return Err(name.mismatch(format!("a second action named `{}`", name.spelling())));
        }
        let action = Action { name: name.spelling().to_owned(), ..Action::default() };
        let reader = Reader { vocabulary, action, variables: Vec::new(), size: 0 };
        let mut action = reader.read(fields(items)?)?;
        if !costs_count {
            (action.fixed_cost, action.cost_entries) = (1.0, Vec::new());
        }
        actions.push(action);
    }
    Ok(actions)
}

/// The values of [`FIELDS`], which may come in any order or be left out.
fn fields(mut items: Items<'_>) -> Result<[Option<Expr<'_>>; 3]> {
    let mut values = [None; 3];
    while let Some(key) = items.next() {
        let Some(at) = FIELDS.iter().position(|&field| field == key.word()) else {
            refuse_keyword(key)?;
            return Err(if key.is_list() {
                key.syntax(
                    "expected `:parameters`, `:precondition` or `:effect`; is `and` missing?",
                )
            } else {
                key.unknown("part of an action", FIELDS.into_iter())
            });
        };
        // A key with nothing after it is as good as an empty list.
        let Some(value) = items.clone().next().filter(|next| !next.word().starts_with(':')) else {
            continue;
        };
        items.next();
        if !value.is_list() {
            return Err(value.expected("a list in brackets"));
        } else if values[at].replace(value).is_some() {
            return Err(key.syntax(format!("a second `{}` in one action", FIELDS[at])));
        }
    }
    Ok(values)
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
                return Err(variable.mismatch(format!("a second parameter named `?{}`", new.name)));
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
            let [left, right] = formula::compared(atom)?;
            let (left, right) = (self.term(left)?.0, self.term(right)?.0);
            self.action.equalities.push(Equality { left, right, equal: positive });
        } else {
            let pattern = self.pattern(atom, false)?;
            self.action.preconditions.push(Precondition { pattern, positive });
        }
        Ok(())
    }

    fn effect(&mut self, Signed { atom, positive }: Signed<'a>) -> Result<()> {
        self.count(atom)?;
        let is_numeric = || atom.items().any(|item| item.is_list() || is_total_cost(item));
        if positive && atom.head() == "increase" && is_numeric() {
            return self.increase(atom);
        } else if atom.head() == "=" {
            return Err(atom.syntax("an equality cannot be an effect"));
        }
        let pattern = self.pattern(atom, false)?;
        if positive { &mut self.action.adds } else { &mut self.action.deletes }.push(pattern);
        Ok(())
    }

    fn increase(&mut self, effect: Expr<'a>) -> Result<()> {
        let [quantity, amount] = effect.operands("`(increase (total-cost) AMOUNT)`")?;
        if !is_total_cost(quantity) {
            return Err(refuse(
                effect,
                "numeric effects (`increase`) on anything but `total-cost`",
            ));
        } else if is_total_cost(amount) {
            return Err(refuse(amount, "costs that depend on `total-cost`"));
        }
        if amount.is_list() {
            let entry = self.pattern(amount, true)?;
            self.action.cost_entries.push(entry);
        } else {
            let sum = self.action.fixed_cost + formula::cost(amount)?;
            self.action.fixed_cost = formula::checked_cost(amount, sum)?;
        }
        Ok(())
    }

    fn pattern(&mut self, atom: Expr<'a>, is_function: bool) -> Result<Pattern> {
        let (predicate, arguments) = self.vocabulary.applied(atom, is_function)?;
        let terms = arguments.enumerate().map(|(position, place)| {
            let (term, ty) = self.term(place)?;
            self.vocabulary.uses.push(Use { predicate, position, ty, place });
            Ok(term)
        });
        Ok(Pattern { predicate, terms: terms.collect::<Result<_>>()? })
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
