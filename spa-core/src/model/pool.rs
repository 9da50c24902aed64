//! A pool is a number that steps only borrow from: each gives back at its end what it took at its start, as
//! with chargers or crew. Such steps need not wait for one another to end, only for enough to be left. In
//! scheduling this is a renewable resource (Laborie 2003).

use super::{
    Action, Assignment, Atom, Call, Comparison, Expression, Formula, Instance, Kind, Linear,
    Operation, PredicateId, Relation, TOLERANCE, Tables,
};

/// What one step asks of a pool.
#[derive(Clone, Debug)]
pub struct Loan<K = Atom> {
    pub key: K,
    pub amount: f64,
    /// The most that others may have out when it starts.
    pub room: f64,
}

impl Tables {
    /// By predicate, what borrowing does to it if it is a pool.
    pub(super) fn find_pools(&self) -> Vec<Option<Operation>> {
        let (mut pools, mut is_ruled_out) = (vec![None; self.predicates.len()], Vec::new());
        for action in &self.actions {
            let parts =
                action.timing.as_ref().map_or(std::slice::from_ref(action), |it| &it.phases[..]);
            let own = |phase: usize, it: &Assignment| -> Vec<Assignment> {
                let all = parts.get(phase).into_iter().flat_map(Action::all_assignments);
                all.filter(|other| other.number.predicate == it.number.predicate).cloned().collect()
            };
            for it in parts.iter().flat_map(|part| &part.assignments) {
                let id = it.number.predicate;
                match (&own(0, it)[..], &own(2, it)[..]) {
                    ([taken], [given])
                        if self.is_loan(taken, given)
                            && pools[id.index()].is_none_or(|op| taken.operation == Some(op)) =>
                    {
                        pools[id.index()] = taken.operation
                    }
                    _ => is_ruled_out.push(id),
                }
            }
            // Only the plain comparisons of a start may read it.
            let later = parts[1..].iter().flat_map(Action::expressions);
            let values = parts.iter().flat_map(Action::all_assignments).map(|it| &it.value);
            let bounds = action.timing.iter().flat_map(|it| &it.constraints).map(|it| &it.1);
            let read = later
                .chain(values)
                .chain(bounds)
                .chain(&action.variable_cost)
                .flat_map(Expression::numbers);
            let conditions = parts.iter().flat_map(Action::conditions).flat_map(Formula::patterns);
            let effects =
                parts.iter().flat_map(|it| &it.conditional_effects).flat_map(|it| it.patterns());
            is_ruled_out.extend(read.chain(conditions).chain(effects).map(|it| it.predicate));
        }
        is_ruled_out
            .extend(self.rules.iter().flat_map(|it| it.body.patterns()).map(|it| it.predicate));
        for id in is_ruled_out.into_iter().filter(|&it| it != PredicateId::DURATION) {
            pools[id.index()] = None;
        }
        pools
    }

    fn is_loan(&self, taken: &Assignment, given: &Assignment) -> bool {
        let is_fixed = |id| id != PredicateId::DURATION && !self.is_assigned(id);
        (taken.is_additive() && given.is_additive() && taken.operation != given.operation)
            && (&taken.number, &taken.value) == (&given.number, &given.value)
            && taken.value.numbers().all(|it| is_fixed(it.predicate))
    }
}

impl Instance {
    /// What a step borrows, and the room that it needs. A pool has the same value between any two whole steps.
    pub(crate) fn loans(&self, call: &Call) -> Vec<Loan> {
        let (schema, mut loans) = (self.schema(), Vec::new());
        let start = schema.action(schema.phase(call, super::Phase::Start).action);
        for Assignment { number, value, .. } in &start.assignments {
            let Some(sign) = schema.lending(number.predicate) else { continue };
            let (key, amount) =
                (number.bind(&call.args), value.evaluate(|it| self.value(&it.bind(&call.args))));
            let Kind::Number(range) = schema.predicate(key.predicate).kind else { continue };
            let room = sign
                * (if sign > 0.0 { range.most.0 } else { range.least.0 } - self.value(&key))
                - amount;
            // One that borrows less than nothing runs alone.
            loans.push(if amount >= 0.0 {
                Loan { key, amount, room }
            } else {
                Loan { key, amount: f64::INFINITY, room: 0.0 }
            });
        }
        for comparison in &start.comparisons {
            for (number, sign) in
                comparison.numbers().filter_map(|it| Some((it, schema.lending(it.predicate)?)))
            {
                let (key, ground) =
                    (number.bind(&call.args), comparison.map(|it| it.bind(&call.args)));
                loans.push(Loan {
                    room: self.room(&ground, sign).unwrap_or(0.0),
                    key,
                    amount: 0.0,
                });
            }
        }
        loans
    }

    /// How much may be lent while a comparison holds, if it is linear in the pool alone.
    fn room(
        &self,
        Comparison { left, relation, right }: &Comparison<Atom>,
        sign: f64,
    ) -> Option<f64> {
        let gap = left.clone().binary(Operation::Subtract, right.clone());
        let Linear { terms, .. } = Linear::of(&self.with_fixed_values(&gap, |it| Some(it)).0)?;
        let ([(_, weight)], way) = (
            &terms[..],
            match relation {
                Relation::AtLeast | Relation::Above => 1.0,
                Relation::AtMost | Relation::Below => -1.0,
                Relation::Equal | Relation::Unequal => return None,
            },
        ) else {
            return None;
        };
        let margin = if matches!(relation, Relation::Above | Relation::Below) {
            2.0 * TOLERANCE
        } else {
            0.0
        };
        let (slack, loss) =
            (way * gap.evaluate(|it| self.value(it)) - margin, -way * sign * weight);
        Some(if loss > 0.0 { slack / loss } else { f64::INFINITY })
    }
}
