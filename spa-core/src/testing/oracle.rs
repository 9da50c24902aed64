//! A simulator and a brute-force search over sets of facts and the values of numbers.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{
    Args, Assignment, Atom, Call, Comparison, Expression, Formula, Instance, ObjectId, Operation,
    Pattern, Relation, Token, TypeId,
};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct State {
    /// With those that are derived.
    pub facts: BTreeSet<Atom>,
    /// The bits of each value that is not 0.
    numbers: BTreeMap<Atom, u64>,
}

impl State {
    pub fn of(problem: &Instance) -> Self {
        let facts = problem.fluent_facts().chain(problem.static_facts()).collect();
        let numbers =
            problem.numbers().filter(|it| it.1 != 0.0).map(|(atom, value)| (atom, value.to_bits()));
        Self { facts, numbers: numbers.collect() }.with_derived(problem)
    }

    /// By the alternating fixpoint, which needs no strata: each round reads negations in the one before.
    fn with_derived(mut self, problem: &Instance) -> Self {
        let schema = problem.schema();
        if schema.rules.is_empty() {
            return self;
        }
        self.facts.retain(|it| !schema.is_derived(it.predicate));
        let heads: Vec<_> = schema
            .rules
            .iter()
            .flat_map(|rule| {
                choices(problem, &[], &rule.types).into_iter().map(move |args| (rule, args))
            })
            .collect();
        let mut last = self.clone();
        loop {
            let mut next = self.clone();
            while let Some((rule, args)) = heads.iter().find(|(rule, args)| {
                !next.facts.contains(&Atom { predicate: rule.predicate, args: args.clone() })
                    && next.satisfies(problem, &rule.body, args, &last)
            }) {
                next.facts.insert(Atom { predicate: rule.predicate, args: args.clone() });
            }
            if next == last {
                return next;
            }
            last = next;
        }
    }

    /// Negated facts are read in `negated`.
    fn satisfies(
        &self,
        problem: &Instance,
        formula: &Formula,
        args: &[ObjectId],
        negated: &Self,
    ) -> bool {
        let (is_all, values): (_, Vec<bool>) = match formula {
            Formula::Fact(it) if it.positive => return self.facts.contains(&it.pattern.bind(args)),
            Formula::Fact(it) => return !negated.facts.contains(&it.pattern.bind(args)),
            Formula::Equality(it) => {
                return (it.left.bind(args) == it.right.bind(args)) == it.equal;
            }
            Formula::Comparison(it) => return self.meets(problem, &it.map(|it| it.bind(args))),
            Formula::Junction { is_all, parts } => (
                is_all,
                parts.iter().map(|it| self.satisfies(problem, it, args, negated)).collect(),
            ),
            Formula::Quantifier { is_all, ty, body } => (
                is_all,
                choices(problem, args, &[*ty])
                    .iter()
                    .map(|it| self.satisfies(problem, body, it, negated))
                    .collect(),
            ),
        };
        if *is_all { !values.contains(&false) } else { values.contains(&true) }
    }

    /// The adds, deletes and assignments of a step here, whether it can run or not.
    pub fn effects(
        &self,
        problem: &Instance,
        Call { action, args }: &Call,
    ) -> (Vec<Atom>, Vec<Atom>, Vec<Assignment>) {
        let action = problem.schema().action(*action);
        let mut groups = vec![(&action.adds, &action.deletes, &action.assignments, args.clone())];
        for it in &action.conditional_effects {
            let fired = choices(problem, args, &it.variables)
                .into_iter()
                .filter(|args| self.satisfies(problem, &it.condition, args, self));
            groups.extend(fired.map(|args| (&it.adds, &it.deletes, &it.assignments, args)));
        }
        let (mut adds, mut deletes, mut assignments) = (Vec::new(), Vec::new(), Vec::new());
        for (added, deleted, assigned, args) in groups {
            adds.extend(added.iter().map(|it| it.bind(&args)));
            deletes.extend(deleted.iter().map(|it| it.bind(&args)));
            assignments.extend(assigned.iter().map(|it| it.bound(&args)));
        }
        (adds, deletes, assignments)
    }

    pub fn value(&self, problem: &Instance, number: &Atom) -> Option<f64> {
        if number.predicate == crate::model::PredicateId::DURATION {
            return Some(problem.value(number));
        }
        match problem.schema().predicate(number.predicate).is_number() {
            true => Some(self.numbers.get(number).map_or(0.0, |&bits| f64::from_bits(bits))),
            false => problem.cost_entry(number),
        }
    }

    fn evaluate(&self, problem: &Instance, expression: &Expression<Atom>) -> Option<f64> {
        self.operand(problem, &mut expression.0.iter().rev())
    }

    /// Reads one operand, from its end.
    fn operand<'a>(
        &self,
        problem: &Instance,
        tokens: &mut impl Iterator<Item = &'a Token<Atom>>,
    ) -> Option<f64> {
        match tokens.next()? {
            Token::Constant(constant) => Some(constant.0),
            Token::Number(number) => self.value(problem, number),
            Token::Operation(Operation::Negate) => Some(-self.operand(problem, tokens)?),
            Token::Operation(Operation::Abs) => Some(self.operand(problem, tokens)?.abs()),
            Token::Operation(op) => {
                let right = self.operand(problem, tokens)?;
                combine(self.operand(problem, tokens)?, *op, right)
            }
        }
    }

    /// The tests' numbers are exact, so it needs no tolerance.
    fn meets(
        &self,
        problem: &Instance,
        Comparison { left, relation, right }: &Comparison<Atom>,
    ) -> bool {
        self.evaluate(problem, left).zip(self.evaluate(problem, right)).is_some_and(|(a, b)| {
            match relation {
                Relation::AtLeast => a >= b,
                Relation::Above => a > b,
                Relation::AtMost => a <= b,
                Relation::Below => a < b,
                Relation::Equal => a == b,
                Relation::Unequal => a != b,
            }
        })
    }

    pub fn holds(&self, problem: &Instance, atom: &Atom) -> bool {
        self.satisfies(problem, &atom.formula(), &[], self)
    }

    pub fn is_goal(&self, problem: &Instance) -> bool {
        problem.goals().all(|goal| self.holds(problem, &goal.atom) == goal.positive)
    }

    /// The state after a step and what that costs, if it can run.
    pub fn after(
        &self,
        problem: &Instance,
        call @ Call { action, args }: &Call,
    ) -> Option<(Self, f64)> {
        let (schema, bind) = (problem.schema().action(*action), |it: &Pattern| it.bind(args));
        let mut preconditions = schema.preconditions.iter();
        if !preconditions.all(|p| self.facts.contains(&bind(&p.pattern)) == p.positive)
            || !problem.admits(*action, args)
            || !schema.comparisons.iter().all(|it| self.meets(problem, &it.map(bind)))
            || !schema.formulas.iter().all(|it| self.satisfies(problem, it, args, self))
        {
            return None;
        }
        let (mut next, (adds, deletes, assignments)) = (self.clone(), self.effects(problem, call));
        next.facts.retain(|it| !deletes.contains(it));
        next.facts.extend(adds);
        for it in &assignments {
            let (number, value) = (bind(&it.number), self.evaluate(problem, &it.value.map(bind))?);
            let value = it
                .operation
                .map_or(Some(value), |op| combine(next.value(problem, &number)?, op, value))?;
            match value {
                0.0 => next.numbers.remove(&number),
                _ => next.numbers.insert(number, value.to_bits()),
            };
        }
        for number in assignments.iter().map(|it| bind(&it.number)) {
            let range = problem.schema().range(number.predicate);
            next.value(problem, &number)
                .filter(|it| (range.least.0..=range.most.0).contains(it))?;
        }
        let entries: Option<f64> =
            schema.cost_entries.iter().map(|it| problem.cost_entry(&bind(it))).sum();
        let variable = schema
            .variable_cost
            .as_ref()
            .map_or(Some(0.0), |it| self.evaluate(problem, &it.map(bind)));
        let cost = schema.fixed_cost + entries.unwrap_or(0.0) + variable?;
        (cost >= 0.0).then(|| (next.with_derived(problem), cost + 0.0))
    }
}

fn combine(a: f64, op: Operation, b: f64) -> Option<f64> {
    let value = match op {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Divide => a / b,
        Operation::Min => a.min(b),
        _ => a.max(b),
    };
    value.is_finite().then_some(value)
}

/// The cost of `steps`, if they solve the problem.
pub(crate) fn simulate(problem: &Instance, steps: &[Call]) -> Option<f64> {
    let step = |(at, paid): (State, f64), call| {
        at.after(problem, call).map(|(next, cost)| (next, paid + cost))
    };
    let (end, cost) = steps.iter().try_fold((State::of(problem), 0.0), step)?;
    end.is_goal(problem).then_some(cost)
}

/// Every action with every choice of arguments of the right types.
pub(crate) fn all_calls(problem: &Instance) -> Vec<Call> {
    let mut calls = Vec::new();
    for action in problem.schema().action_ids() {
        let types: Vec<_> =
            problem.schema().action(action).parameters.iter().map(|it| it.ty).collect();
        calls.extend(choices(problem, &[], &types).into_iter().map(|args| Call { action, args }));
    }
    calls
}

/// `start`, with every choice of further objects of these types.
fn choices(problem: &Instance, start: &[ObjectId], types: &[TypeId]) -> Vec<Args> {
    types.iter().fold(vec![Args::from_slice(start)], |choices, &ty| {
        let longer = |args: Args| {
            problem.objects_of(ty).map(move |object| args.iter().copied().chain([object]).collect())
        };
        choices.into_iter().flat_map(longer).collect()
    })
}

/// A plan of fewest steps, if there is any plan.
pub(crate) fn shortest_plan(problem: &Instance) -> Option<Vec<Call>> {
    lightest_plan(problem, &[], |_, _| 1.0, 0.0)
}

/// A plan of least cost, if there is any plan.
pub(crate) fn cheapest_plan(problem: &Instance) -> Option<Vec<Call>> {
    search(problem, &[], |_, cost, _| cost, 0.0)
}

/// Dijkstra's algorithm, over states and the steps of `old` that are still unused. `weight` is told
/// whether a step uses one up, and each that is left at the end weighs `unused`.
pub(crate) fn lightest_plan(
    problem: &Instance,
    old: &[Call],
    weight: impl Fn(&Call, bool) -> f64,
    unused: f64,
) -> Option<Vec<Call>> {
    search(problem, old, |call, _, is_old| weight(call, is_old), unused)
}

/// The bits of numbers that are not negative sort as the numbers do.
fn search(
    problem: &Instance,
    old: &[Call],
    weight: impl Fn(&Call, f64, bool) -> f64,
    unused: f64,
) -> Option<Vec<Call>> {
    let calls = all_calls(problem);
    let mut open = BTreeMap::from([((0, Some((State::of(problem), old.to_vec()))), Vec::new())]);
    let mut closed = BTreeSet::new();
    while let Some(((bits, node), steps)) = open.pop_first() {
        let Some((state, left)) = node else { return Some(steps) };
        if !closed.insert((state.clone(), left.clone())) {
            continue;
        }
        let plus = |more: f64| (f64::from_bits(bits) + more).to_bits();
        if state.is_goal(problem) {
            open.entry((plus(unused * left.len() as f64), None)).or_insert_with(|| steps.clone());
        }
        for call in &calls {
            let Some((next, cost)) = state.after(problem, call) else { continue };
            let mut left = left.clone();
            let used = left.iter().position(|old| old == call).map(|at| left.remove(at));
            open.entry((plus(weight(call, cost, used.is_some())), Some((next, left))))
                .or_insert_with(|| [&steps[..], std::slice::from_ref(call)].concat());
        }
    }
    None
}

/// The last of the first few dozen states that breadth-first search meets, and its depth.
pub(super) fn far_state(problem: &Instance) -> (State, usize) {
    let (calls, mut states) = (all_calls(problem), vec![(State::of(problem), 0)]);
    for at in 0..30 {
        let Some((state, depth)) = states.get(at).cloned() else { break };
        for (next, _) in calls.iter().filter_map(|call| state.after(problem, call)) {
            if states.iter().all(|(seen, _)| *seen != next) {
                states.push((next, depth + 1));
            }
        }
    }
    states.pop().unwrap()
}
