//! A metric says what a problem's plans are judged by, as PDDL's `:metric` does.

use super::Assignment;
use super::{Atom, Call, Expression, Instance, Linear, Operation, Pattern};

/// What a metric reads at the end of a plan.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    Number(Atom),
    /// `total-time`, which for a plan without durations is its length.
    Time,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    pub expression: Expression<Measure>,
    pub is_maximised: bool,
    /// If no step can make it better, what each measure adds to a step's cost. A cheapest plan is
    /// then a best one, unless steps overlap. Otherwise steps cost what they declare, and no search aims at the metric.
    pub weights: Option<Linear<Measure>>,
}

impl Metric {
    /// For a problem whose fixed numbers are all stated.
    pub fn new(problem: &Instance, expression: Expression<Measure>, is_maximised: bool) -> Self {
        let fixed = problem.with_fixed_values(&expression, |measure| match measure {
            Measure::Number(atom) => Some(atom),
            Measure::Time => None,
        });
        let sign = if is_maximised { -1.0 } else { 1.0 };
        let weights = Linear::of(&fixed.0).map(|it| Linear::constant(0.0).plus(sign, &it));
        let is_toll = |(measure, weight): &(Measure, f64)| match measure {
            Measure::Number(atom) => moves_one_way(problem, atom, *weight > 0.0),
            Measure::Time => *weight > 0.0,
        };
        Self {
            expression,
            is_maximised,
            weights: weights.filter(|it| it.terms.iter().all(is_toll)),
        }
    }
}

/// Whether every action plainly raises a number or leaves it, or else lowers or leaves it.
fn moves_one_way(problem: &Instance, number: &Atom, is_up: bool) -> bool {
    let wanted = if is_up { Operation::Add } else { Operation::Subtract };
    let is_safe = |&Pattern { predicate, .. }: &Pattern| {
        !problem.schema().is_assigned(predicate)
            && problem.numbers_of(predicate).all(|(_, value)| value >= 0.0)
    };
    let all = problem.schema().assignments_to(number.predicate).iter();
    all.map(|&(action, at)| &problem.schema().action(action).assignments[at])
        .all(|it| it.operation == Some(wanted) && it.value.is_never_negative(is_safe))
}

impl Instance {
    /// An expression with its value in place of each number that no action changes.
    pub(super) fn with_fixed_values<N: Clone>(
        &self,
        expression: &Expression<N>,
        atom: impl Fn(&N) -> Option<&Atom>,
    ) -> Expression<N> {
        let mut fixed = expression.clone();
        for token in &mut fixed.0 {
            if let super::Token::Number(number) = token
                && let Some(atom) =
                    atom(number).filter(|it| !self.schema().is_assigned(it.predicate))
            {
                *token = super::Token::constant(self.value(atom));
            }
        }
        fixed
    }

    /// What a step costs in the state that `value` reads.
    pub(super) fn cost_in(
        &self,
        call: &Call,
        fired: &[Assignment],
        mut value: impl FnMut(&Atom) -> f64,
    ) -> f64 {
        self.cost_expression(call, fired).evaluate(|it| value(&it.bind(&call.args)))
    }

    /// What a step costs, in terms of its action's parameters. `fired` is its conditional assignments.
    pub fn cost_expression(
        &self,
        Call { action, args }: &Call,
        fired: &[Assignment],
    ) -> Expression {
        let declared = self.schema().action(*action);
        let Some(weights) = self.metric().and_then(|metric| metric.weights.as_ref()) else {
            let tabled = Expression::constant(self.tabled_cost(*action, args));
            return declared
                .variable_cost
                .iter()
                .fold(tabled, |sum, it| sum.binary(Operation::Add, it.clone()));
        };
        let tolls = declared.assignments.iter().chain(fired).filter_map(|it| {
            let weight = weights.weight(&Measure::Number(it.number.bind(args))).abs();
            (weight > 0.0)
                .then(|| it.value.clone().binary(Operation::Multiply, Expression::constant(weight)))
        });
        let weight = Expression::constant(weights.weight(&Measure::Time));
        let per_step = match &declared.duration {
            Some(duration) => duration.clone().binary(Operation::Multiply, weight),
            None if self.schema().is_timed() => Expression::constant(0.0),
            None => weight,
        };
        tolls.fold(per_step, |sum, toll| sum.binary(Operation::Add, toll))
    }
}
