//! What operators have beyond STRIPS: arithmetic, formulas and conditional effects.
//!
//! An extension mostly names few of its action's parameters, so many operators share one.

use super::circuit::{Circuit, Node, Wirer};
use super::facts::Lit;
use super::interner::Interner;
use super::numeric::{Arithmetic, Numbers, Variable};
use super::store::{Detail, OpId, Operators};
use crate::collections::sort;
use crate::meter::{Account, Meter};
use crate::model::{Call, Formula, Instance};
use crate::{Error, Limit};

/// A conditional effect with objects for its variables.
#[derive(Debug)]
pub(crate) struct Case {
    pub condition: Vec<Node>,
    pub effects: Vec<Lit>,
}

#[derive(Debug)]
pub(crate) struct Extension {
    /// What its formulas need.
    pub conditions: Vec<Node>,
    pub cases: Vec<Case>,
    pub arithmetic: Arithmetic,
}

#[derive(Debug)]
pub(crate) struct Extensions {
    pub numbers: Numbers,
    pub circuit: Circuit,
    /// `None` if one of its conditions is false for good.
    pub all: Vec<Option<Extension>>,
    /// By operator, a position in `all`. A helper has none.
    positions: Vec<Option<u32>>,
    /// The goals that are no plain facts.
    pub goals: Vec<Node>,
    /// The variables that are 1 where a node holds, and 0 elsewhere.
    pub indicators: Vec<(Variable, Node)>,
    size: usize,
}

impl Extensions {
    /// Those of all `operators`, whose store gains the facts that they name.
    pub async fn new(
        problem: &Instance,
        operators: &mut Operators,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let (is_read, mut possible) = (problem.read_by_formulas(), problem.clone());
        let admit = |possible: &mut Instance, operators: &Operators, lit: Lit| {
            let is_news = lit.is_positive()
                && is_read[operators.facts.atom(lit).0.index()]
                && !operators.facts.holds_initially(lit);
            is_news && possible.set(&operators.facts.condition(lit).atom, true)
        };
        let mut is_met = vec![false; 2 * operators.facts.len()];
        for op in operators.ids().take_while(|_| problem.is_adl()) {
            let mut effects = operators.get(op).effects.to_vec();
            effects.retain(|lit| !std::mem::replace(&mut is_met[lit.index()], true));
            let news = effects.iter().filter(|&&lit| admit(&mut possible, operators, lit)).count();
            meter.tick(6 + 60 * news).await;
        }
        // Helpers have given all that conditional effects can, unless the operators are only a part.
        loop {
            let extensions = Self::ground(problem, &possible, operators, meter).await?;
            meter.tick(4 * extensions.size).await;
            let effects =
                extensions.all.iter().flatten().flat_map(|it| &it.cases).flat_map(|it| &it.effects);
            if effects.filter(|&&lit| admit(&mut possible, operators, lit)).count() == 0 {
                return Ok(extensions);
            }
        }
    }

    async fn ground(
        problem: &Instance,
        possible: &Instance,
        operators: &mut Operators,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let (circuit, all, positions, goals, indicators, size) = Default::default();
        let mut this = Self {
            numbers: Numbers::new(Detail::Search),
            circuit,
            all,
            positions,
            goals,
            indicators,
            size,
        };
        let (schema, mut keys, mut account) =
            (problem.schema(), Interner::default(), Account::new(meter));
        let named: Vec<u64> =
            schema.actions.iter().map(|action| action.extended_parameters()).collect();
        let mut tasks = operators.ids().map(Some).chain([None]);
        loop {
            let task = tasks.next();
            let call = task.flatten().map(|op| operators.call(op));
            let (circuit, facts, numbers) =
                (&mut this.circuit, &mut operators.facts, &mut this.numbers);
            let mut wirer = Wirer { problem, possible, circuit, facts, numbers, work: 8 };
            match (task, call) {
                (_, Some(call)) => {
                    let key = named.get(call.action.index()).map(|named| {
                        let args = call.args.iter().zip(0..).filter(|(_, at)| named >> at & 1 == 1);
                        let args: crate::model::Args = args.map(|(&arg, _)| arg).collect();
                        keys.intern(call.action.0, args.iter().copied())
                    });
                    if key.is_some_and(|(_, is_new)| is_new) {
                        let extension = extension(&mut wirer, &call, &mut this.indicators);
                        this.size += extension
                            .iter()
                            .map(|it| 4 + it.conditions.len() + 4 * it.cases.len())
                            .sum::<usize>();
                        this.all.push(extension);
                    }
                    this.positions.push(key.map(|(position, _)| position));
                }
                (Some(_), _) => {
                    let comparisons = problem.numeric_goals().map(|goal| goal.atom().formula());
                    let all = Formula::Junction {
                        is_all: true,
                        parts: comparisons.chain(problem.formula_goals()).collect(),
                    };
                    let node = wirer.node(&all, true, &mut Vec::new());
                    this.goals = wirer.circuit.conjuncts(node);
                }
                (None, _) if wirer.close_one() => {}
                (None, _) => return Ok(this),
            }
            if wirer.has_given_up() {
                return Err(Error::LimitReached(Limit::Work));
            }
            let work = wirer.work + this.numbers.take_work();
            account.set(this.bytes())?;
            meter.tick(work).await;
        }
    }

    pub fn bytes(&self) -> usize {
        self.numbers.bytes() + self.circuit.bytes() + 8 * self.positions.len() + 40 * self.size
    }

    /// An operator's extension with its position, unless the operator can never run.
    #[inline]
    pub fn of(&self, op: OpId) -> Option<(usize, &Extension)> {
        let position = self.positions[op.index()]? as usize;
        Some((position, self.all[position].as_ref()?))
    }
}

fn extension(
    wirer: &mut Wirer,
    call: &Call,
    indicators: &mut Vec<(Variable, Node)>,
) -> Option<Extension> {
    let (problem, possible, args) = (wirer.problem, wirer.possible, &mut call.args.to_vec());
    let (mut conditions, mut cases, mut assignments) = (Vec::new(), Vec::new(), Vec::new());
    for formula in &problem.schema().action(call.action).formulas {
        let node =
            Some(wirer.node(formula, true, args)).filter(|&it| it != Node::Constant(false))?;
        conditions.extend(wirer.circuit.conjuncts(node));
    }
    sort(&mut conditions);
    conditions.dedup();
    for (effect, scope) in problem.schema().conditional_effects(call.action) {
        possible.each_choice((&effect.variables, scope), args, &mut |args| {
            let node = wirer.node(&effect.condition, true, args);
            if node == Node::Constant(false) {
                return !wirer.has_given_up();
            }
            let all = effect
                .adds
                .iter()
                .map(|it| (it, true))
                .chain(effect.deletes.iter().map(|it| (it, false)));
            let effects: Vec<Lit> =
                all.map(|(it, sign)| wirer.facts.bind(problem, it, args, sign)).collect();
            let mut condition = wirer.circuit.conjuncts(node);
            // To delete a fact if it holds is to delete it.
            if let [only] = effects[..]
                && !only.is_positive()
            {
                condition.retain(|&it| it != Node::Lit(!only));
            }
            wirer.work += 30 + 10 * effects.len();
            cases.extend((!effects.is_empty()).then_some(Case { condition, effects }));
            if !effect.assignments.is_empty() {
                let indicator = (node != Node::Constant(true)).then(|| {
                    indicators.push((wirer.numbers.indicator(problem, indicators.len()), node));
                    indicators.len() - 1
                });
                assignments.extend(effect.assignments.iter().map(|it| (it.bound(args), indicator)));
            }
            !wirer.has_given_up()
        });
    }
    let arithmetic = wirer.numbers.enter(problem, call, &assignments);
    let is_false = |&id: &_| {
        wirer.numbers.comparison(id).numbers().next().is_none() && !wirer.numbers.holds(id, &[])
    };
    (!arithmetic.conditions.iter().any(is_false)).then_some(Extension {
        conditions,
        cases,
        arithmetic,
    })
}
