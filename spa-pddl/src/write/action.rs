//! An action of the domain file.

use std::fmt;

use spa_core::__private::{
    Action, Assignment, Comparison, ConditionalEffect, Expression, Formula, Notation, Operation,
    Pattern, Phase, Relation, Token,
};

use super::arithmetic::{self, joined};
use super::formula::Scope;
use super::{Enabled, Writer, list, signed};
use crate::derived::needed_values;

impl Writer<'_> {
    pub(super) fn action(&self, f: &mut fmt::Formatter<'_>, enabled: &Enabled) -> fmt::Result {
        let action = self.instance.schema().action(enabled.id);
        let scope = Scope::new(self, action.parameters.iter().map(|parameter| &*parameter.name));
        let (scope, name) = (&scope, &self.names.actions[enabled.id.index()]);
        let parameters = self.typed(action.parameters.iter()).join(" ");
        let body = |action, phase| Body { writer: self, enabled, action, scope, phase };
        let Some(timing) = &action.timing else {
            let body = body(action, None);
            write!(f, "\n  (:action {name}\n    :parameters ({parameters})")?;
            write!(f, "\n    :precondition {}", list("and", body.preconditions()))?;
            return write!(f, "\n    :effect {})", list("and", body.effects()));
        };
        let bodies = Phase::ALL.map(|phase| body(&timing.phases[phase as usize], Some(phase)));
        let constraints = timing.constraints.iter().map(|(relation, bound)| {
            let symbol = if *relation == Relation::Equal { "=" } else { relation.symbol() };
            list(symbol, ["?duration", &Notation::Pddl.expression(bound, |it| scope.pattern(it))])
        });
        write!(f, "\n  (:durative-action {name}\n    :parameters ({parameters})")?;
        write!(f, "\n    :duration {}", joined("and", constraints.collect()))?;
        let conditions =
            bodies.iter().flat_map(|body| body.preconditions().map(|it| body.timed(it)));
        write!(f, "\n    :condition {}", list("and", conditions))?;
        write!(f, "\n    :effect {})", list("and", bodies.iter().flat_map(Body::effects)))
    }
}

/// Past this many, an action's further assignments to one number are taken to name other objects.
const MOST_OUTCOMES: usize = 64;

struct Body<'a> {
    writer: &'a Writer<'a>,
    enabled: &'a Enabled,
    /// A whole action, or this phase of one.
    action: &'a Action,
    phase: Option<Phase>,
    scope: &'a Scope<'a>,
}

impl Body<'_> {
    fn timed(&self, text: String) -> String {
        match self.phase {
            Some(phase) => list(["at start", "over all", "at end"][phase as usize], [text]),
            None => text,
        }
    }

    /// Whether it bears the action's cost and bars.
    fn is_first(&self) -> bool {
        self.phase.is_none_or(|it| it == Phase::Start)
    }

    /// That a cost is stated goes without saying: PDDL too bars a step whose cost is undefined.
    fn preconditions(&self) -> impl Iterator<Item = String> {
        let schema = self.writer.instance.schema();
        let facts = self.action.preconditions.iter();
        let facts =
            facts.filter(|needed| !schema.predicate(needed.pattern.predicate).is_cost_table());
        let facts =
            facts.map(|needed| signed(needed.positive, self.scope.pattern(&needed.pattern)));
        let equalities = self.action.equalities.iter().map(|test| {
            signed(test.equal, list("=", [self.scope.term(test.left), self.scope.term(test.right)]))
        });
        let bar = self.enabled.barred.iter().filter(|_| self.is_first()).map(|(name, _)| {
            signed(false, list(name, &self.scope.variables[..self.action.parameters.len()]))
        });
        let comparisons = self.action.comparisons.iter().map(|it| self.scope.comparison(it));
        let count = self.action.parameters.len();
        let invariants = self
            .writer
            .invariants
            .iter()
            .filter(|_| self.phase != Some(Phase::During))
            .map(move |it| it.nested(0, count));
        let formulas = self
            .action
            .formulas
            .iter()
            .cloned()
            .chain(invariants)
            .map(move |it| self.scope.formula(&it, count));
        facts.chain(equalities).chain(comparisons).chain(formulas).chain(self.guards()).chain(bar)
    }

    /// What keeps each number in its range, and the cost from being negative.
    fn guards(&self) -> Vec<String> {
        let (schema, mut guards) = (self.writer.instance.schema(), Vec::new());
        let compare = |left: &Expression, (relation, bound)| {
            self.scope.comparison(&Comparison {
                left: left.clone(),
                relation,
                right: Expression::constant(bound),
            })
        };
        // What goes back to a pool cannot take it out of its range.
        let is_given_back =
            |it: &Pattern| self.phase == Some(Phase::End) && schema.lending(it.predicate).is_some();
        for Assignment { number, value, .. } in
            self.action.assignments.iter().filter(|it| !is_given_back(&it.number))
        {
            for bound in schema
                .range(number.predicate)
                .bounds()
                .filter(|_| !self.writer.is_changed_conditionally(number.predicate))
            {
                let cases = self.outcomes(number).into_iter().map(|(mut conditions, new)| {
                    conditions.push(compare(&new, bound));
                    joined("and", conditions)
                });
                guards.push(joined("or", cases.collect()));
            }
            guards.extend(has_value(value).map(|it| self.scope.comparison(&it)));
        }
        for ConditionalEffect { variables, condition, assignments, .. } in
            &self.action.conditional_effects
        {
            let (first, bound) =
                (self.action.parameters.len(), self.action.parameters.len() + variables.len());
            for guard in assignments.iter().filter_map(|it| has_value(&it.value)) {
                let body = list(
                    "imply",
                    [self.scope.formula(condition, bound), self.scope.comparison(&guard)],
                );
                guards.push(self.scope.quantified(true, first, variables, body));
            }
        }
        let is_table = |it: &Pattern| schema.predicate(it.predicate).is_cost_table();
        let cost = self.action.variable_cost.iter().filter(|it| !it.is_never_negative(is_table));
        guards.extend(cost.map(|cost| compare(cost, (Relation::AtLeast, 0.0))));
        let mut seen = foldhash::HashSet::default();
        guards.retain(|guard| seen.insert(guard.clone()));
        guards
    }

    /// The new value of a number, by which of the other assignments name the same objects.
    fn outcomes(&self, number: &Pattern) -> Vec<(Vec<String>, Expression)> {
        let mut outcomes = vec![(Vec::new(), Expression::number(number.clone()))];
        for other in
            self.action.assignments.iter().filter(|it| it.number.predicate == number.predicate)
        {
            let pairs = number.terms.iter().zip(&other.number.terms).filter(|(a, b)| a != b);
            let same: Vec<_> =
                pairs.map(|(&a, &b)| list("=", [self.scope.term(a), self.scope.term(b)])).collect();
            let assigned = |old: Expression| {
                other
                    .operation
                    .map_or(other.value.clone(), |op| old.binary(op, other.value.clone()))
            };
            if same.is_empty() {
                outcomes = outcomes
                    .into_iter()
                    .map(|(conditions, old)| (conditions, assigned(old)))
                    .collect();
            } else if outcomes.len() < MOST_OUTCOMES {
                let split = outcomes.into_iter().flat_map(|(conditions, old)| {
                    let apart =
                        [conditions.clone(), vec![signed(false, joined("and", same.clone()))]]
                            .concat();
                    [(apart, old.clone()), ([conditions, same.clone()].concat(), assigned(old))]
                });
                outcomes = split.collect();
            }
        }
        outcomes
    }

    fn effects(&self) -> impl Iterator<Item = String> {
        let (Action { adds, deletes, assignments, conditional_effects, .. }, show) =
            (self.action, |it: &Pattern| self.scope.pattern(it));
        let costs = self
            .costs()
            .into_iter()
            .filter(|_| self.is_first())
            .map(|cost| self.timed(format!("(increase (total-cost) {cost})")));
        let variable = self.action.variable_cost.iter().flat_map(move |cost| {
            arithmetic::effects("increase", "(total-cost)", cost, &[], &show, &|it| self.timed(it))
        });
        let own = self.facts(adds, deletes).into_iter().chain(self.assignments(assignments, &[]));
        own.chain(conditional_effects.iter().map(|it| self.conditional(it)))
            .chain(costs)
            .chain(variable)
    }

    fn facts(&self, adds: &[Pattern], deletes: &[Pattern]) -> Vec<String> {
        let deletes = deletes.iter().map(|delete| signed(false, self.scope.pattern(delete)));
        deletes
            .chain(adds.iter().map(|add| self.scope.pattern(add)))
            .map(|it| self.timed(it))
            .collect()
    }

    fn assignments(&self, assignments: &[Assignment], conditions: &[String]) -> Vec<String> {
        let effects = assignments.iter().flat_map(|it| {
            let head = it.operation.map_or("assign", |op| {
                ["increase", "decrease", "scale-up", "scale-down"][op as usize]
            });
            arithmetic::effects(
                head,
                &self.scope.pattern(&it.number),
                &it.value,
                conditions,
                &|it| self.scope.pattern(it),
                &|it| self.timed(it),
            )
        });
        effects.collect()
    }

    fn conditional(
        &self,
        ConditionalEffect { variables, condition, adds, deletes, assignments }: &ConditionalEffect,
    ) -> String {
        let first = self.action.parameters.len();
        let conditions = Vec::from_iter(
            (*condition != Formula::default())
                .then(|| self.scope.formula(condition, first + variables.len())),
        );
        let mut effects = self.facts(adds, deletes);
        if !effects.is_empty() && !conditions.is_empty() {
            effects =
                vec![list("when", [self.timed(conditions[0].clone()), joined("and", effects)])];
        }
        effects.extend(self.assignments(assignments, &conditions));
        self.scope.quantified(true, first, variables, joined("and", effects))
    }

    fn costs(&self) -> Vec<String> {
        let Action { fixed_cost, cost_entries, .. } = self.action;
        if let Some((name, sum)) = &self.enabled.cost {
            return vec![list(name, sum.parameters.iter().map(|&at| &self.scope.variables[at]))];
        }
        if !self.writer.has_costs {
            return Vec::new();
        } else if !self.writer.has_metric {
            let values = needed_values(self.writer.instance.schema(), self.action);
            return values.map(|value| self.scope.pattern(value)).collect();
        }
        let fixed = (*fixed_cost > 0.0).then(|| fixed_cost.to_string());
        fixed
            .into_iter()
            .chain(cost_entries.iter().map(|entry| self.scope.pattern(entry)))
            .collect()
    }
}

/// That a value which is written by cases is defined. A case whose condition divides by zero would only not apply.
fn has_value(value: &Expression) -> Option<Comparison> {
    let is_needed = value.0.contains(&Token::Operation(Operation::Divide))
        && arithmetic::cases(value, &|_| String::new()).len() > 1;
    is_needed.then(|| Comparison {
        left: value.clone(),
        relation: Relation::Equal,
        right: value.clone(),
    })
}
