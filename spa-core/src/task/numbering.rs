//! The numeric half of a translation: which variables matter, and which steps may give each comparison.
//!
//! A variable matters if a goal or a useful operator reads it. The others are left out of the state,
//! so a tally that only grows does not make the states endless.

use std::collections::HashMap;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::bits::{self, FactId};
use super::numeric::{Gain, Numeric, NumericOp, Test, Tests};
use crate::collections::sort;
use crate::meter::Meter;
use crate::model::{Comparison, Direction, Expression, Linear, Operation, Relation};
use crate::operators::{
    Arithmetic, ComparisonId, Extensions, Node, OpId, Operators, Update, Variable,
};

pub(super) struct Numbering<'a> {
    extensions: &'a Extensions,
    /// By variable: the operators that update it, and its place in a state if it matters.
    writers: Vec<Vec<OpId>>,
    places: Vec<Option<Variable>>,
    /// The variables that matter, and how many of them have had their writers listed.
    needed: Vec<Variable>,
    done: usize,
    /// By comparison, its positions in `tests` once something needs it.
    halves: Vec<Option<SmallVec<[u32; 2]>>>,
    tests: Vec<Test>,
    readers: Vec<Vec<(FactId, Direction)>>,
    /// The tests that say whether a step gains anything.
    enablers: HashMap<Comparison<Variable>, u32>,
    /// The fact of the first test, once the literals are numbered.
    first: usize,
}

/// Finding what matters.
impl<'a> Numbering<'a> {
    pub fn new(extensions: &'a Extensions, operators: &Operators) -> Self {
        let mut writers = vec![Vec::new(); extensions.numbers.initial.len()];
        for (op, (_, extension)) in operators.ids().filter_map(|op| Some((op, extensions.of(op)?)))
        {
            extension
                .arithmetic
                .updates
                .iter()
                .for_each(|it| writers[it.variable.index()].push(op));
        }
        let (places, halves) =
            (vec![None; writers.len()], vec![None; extensions.numbers.comparison_count()]);
        let (needed, done, tests, readers, enablers, first) = Default::default();
        Self { extensions, writers, places, needed, done, halves, tests, readers, enablers, first }
    }

    /// For a variable that has come to matter: the operators that update it, and the node that it indicates.
    pub fn next_variable(&mut self) -> Option<(Vec<OpId>, Option<Node>)> {
        let (variable, indicators) = (*self.needed.get(self.done)?, &self.extensions.indicators);
        self.done += 1;
        let indicated =
            indicators.binary_search_by_key(&variable, |it| it.0).ok().map(|at| indicators[at].1);
        Some((std::mem::take(&mut self.writers[variable.index()]), indicated))
    }

    /// What an operator's updates and cost read, its comparisons do too.
    pub fn need(&mut self, id: ComparisonId) {
        if self.halves[id.index()].is_some() {
            return;
        }
        let Self { extensions, places, needed, .. } = self;
        let comparison = extensions.numbers.comparison(id).map(|&variable| {
            *places[variable.index()].get_or_insert_with(|| {
                needed.push(variable);
                Variable::new(needed.len() - 1)
            })
        });
        let relations: SmallVec<[_; 2]> = match comparison.relation {
            _ if comparison.numbers().next().is_none() => smallvec![],
            Relation::Equal => smallvec![Relation::AtLeast, Relation::AtMost],
            relation => smallvec![relation],
        };
        let halves = relations
            .into_iter()
            .map(|relation| self.add_test(Comparison { relation, ..comparison.clone() }));
        self.halves[id.index()] = Some(halves.collect());
    }

    fn add_test(&mut self, comparison: Comparison<Variable>) -> u32 {
        let sign = if comparison.relation.direction() == Direction::UP { 1.0 } else { -1.0 };
        let sides = Linear::of(&comparison.left.0).zip(Linear::of(&comparison.right.0));
        let sides = sides.filter(|_| comparison.relation != Relation::Unequal);
        let linear =
            sides.map(|(left, right)| Linear::constant(0.0).plus(sign, &left.plus(-1.0, &right)));
        self.tests.push(Test {
            comparison,
            linear,
            is_stock: false,
            is_steered: false,
            stride: 0.0,
        });
        self.tests.len() as u32 - 1
    }
}

/// Building, once it is known what matters. Tests are numbered as facts from `first`.
impl Numbering<'_> {
    /// The updates and gains of some steps, each given as its extension and whether it touches a fact.
    pub async fn ops(
        &mut self,
        first: usize,
        steps: &[(usize, bool)],
        meter: &Meter,
    ) -> Vec<Arc<NumericOp>> {
        (self.first, self.readers) = (first, vec![Vec::new(); self.needed.len()]);
        let (extensions, mut kinds) = (self.extensions, steps.to_vec());
        sort(&mut kinds);
        kinds.dedup();
        let arithmetic = |at: usize| extensions.all[at].as_ref().map(|it| &it.arithmetic);
        let mut ops = Vec::with_capacity(kinds.len());
        for own in kinds.iter().filter_map(|kind| arithmetic(kind.0)).collect::<Vec<_>>() {
            let updates = own.updates.iter().filter_map(|it| self.placed(it)).collect();
            let extra_cost =
                own.cost.as_constant().is_none().then(|| own.cost.map(|it| self.place(it)));
            ops.push(NumericOp { updates, extra_cost, ..NumericOp::default() });
            meter.tick(20 + 40 * own.updates.len()).await;
        }
        // The second round is for the enablers that the first has added, and adds none.
        let mut tests = 0..self.tests.len();
        for is_first in [true, false] {
            tests.clone().for_each(|test| self.add_reader(test));
            let helped = self.helped(tests.start);
            for op in ops.iter_mut().filter(|_| !tests.is_empty()) {
                let work = self.add_gains(op, &helped, is_first);
                meter.tick(work).await;
            }
            tests = tests.end..self.tests.len();
        }
        for (op, &(at, touches_fact)) in ops.iter_mut().zip(&kinds) {
            op.is_free = !touches_fact;
            for fact in arithmetic(at)
                .into_iter()
                .flat_map(|it| self.needs(it))
                .collect::<SmallVec<[_; 8]>>()
            {
                let test = &mut self.tests[fact.index() - first];
                let uses_up = test.comparison.directions().into_iter().any(|(read, way)| {
                    op.updates
                        .iter()
                        .any(|it| it.variable == read && direction(it).meets(way.reversed()))
                });
                (test.is_stock, op.is_free) = (test.is_stock || uses_up, op.is_free && uses_up);
                meter.tick(30).await;
            }
        }
        for (op, gain) in ops.iter().flat_map(|op| op.gains.iter().map(move |gain| (op, gain))) {
            let test = &mut self.tests[gain.fact.index() - first];
            test.is_steered |= op.is_free && !test.is_stock;
            test.stride = test.stride.max(gain.amount.unwrap_or(0.0));
        }
        self.tests.iter_mut().filter(|test| test.stride == 0.0).for_each(|test| test.stride = 1.0);
        let ops: Vec<_> = ops.into_iter().map(Arc::new).collect();
        meter.tick(8 * steps.len()).await;
        steps.iter().map(|step| ops[kinds.partition_point(|kind| kind < step)].clone()).collect()
    }

    fn place(&self, variable: &Variable) -> Variable {
        self.places[variable.index()]
            .expect("a comparison reads whatever an update or a cost reads")
    }

    fn placed(&self, Update { variable, value, change }: &Update) -> Option<Update> {
        let (variable, place) = (self.places[variable.index()]?, |it: &Variable| self.place(it));
        Some(Update {
            variable,
            value: value.map(place),
            change: change.as_ref().map(|it| it.map(place)),
        })
    }

    fn add_reader(&mut self, test: usize) {
        let (fact, comparison) = (FactId::new(self.first + test), &self.tests[test].comparison);
        // What has no value, or may overflow, can gain one by any change.
        let is_plain = self.tests[test].linear.is_some() && !comparison.asks_only_for_a_value();
        for (variable, way) in comparison.directions() {
            let (readers, way) =
                (&mut self.readers[variable.index()], if is_plain { way } else { Direction::BOTH });
            match readers.last_mut().filter(|last| last.0 == fact) {
                Some(last) => last.1 = last.1.or(way),
                None => readers.push((fact, way)),
            }
        }
    }

    /// For each variable, the tests from `start` on that more of it helps, and those that less does.
    fn helped(&self, start: usize) -> Vec<[Vec<FactId>; 2]> {
        let helped = self.readers.iter().map(|readers| {
            let new = readers.iter().filter(|it| it.0.index() >= self.first + start);
            [Direction::UP, Direction::DOWN]
                .map(|way| new.clone().filter(|it| it.1.meets(way)).map(|it| it.0).collect())
        });
        helped.collect()
    }

    /// Gives the work done.
    fn add_gains(
        &mut self,
        op: &mut NumericOp,
        helped: &[[Vec<FactId>; 2]],
        adds_enablers: bool,
    ) -> usize {
        let mut facts = Vec::new();
        for update in &op.updates {
            let lists =
                helped[update.variable.index()].iter().zip([Direction::UP, Direction::DOWN]);
            facts
                .extend(lists.filter(|(_, way)| direction(update).meets(*way)).flat_map(|it| it.0));
        }
        sort(&mut facts);
        facts.dedup();
        for &fact in &facts {
            let test = &self.tests[FactId::index(fact) - self.first];
            // A test that reads only what the step sets to constants is decided by it.
            let constant = |it: &Variable| {
                op.updates.iter().find(|update| update.variable == *it)?.value.as_constant()
            };
            if test
                .comparison
                .try_map(|it| constant(it).ok_or(()))
                .is_ok_and(|it| !it.holds(|&value| value))
            {
                continue;
            }
            let is_guard = test.comparison.asks_only_for_a_value();
            let gain = test.linear.as_ref().filter(|_| !is_guard).and_then(|slack| {
                op.updates.iter().try_fold(Linear::constant(0.0), |sum, it| {
                    match slack.weight(&it.variable) {
                        0.0 => Some(sum),
                        weight => Some(sum.plus(weight, &Linear::of(&it.change.as_ref()?.0)?)),
                    }
                })
            });
            let (amount, enabler) = match gain {
                Some(gain) if gain.terms.is_empty() && gain.constant <= 0.0 => continue,
                Some(gain) if gain.terms.is_empty() => (Some(gain.constant), None),
                Some(gain) if adds_enablers => (None, Some(self.enabler(&gain))),
                _ => (None, None),
            };
            op.gains.push(Gain { fact, amount, enabler });
        }
        10 + 25 * facts.len()
    }

    /// The test that a gain is above 0.
    fn enabler(&mut self, gain: &Linear<Variable>) -> FactId {
        let left = gain.terms.iter().fold(
            Expression::constant(gain.constant),
            |sum, &(variable, weight)| {
                sum.binary(
                    Operation::Add,
                    Expression::number(variable)
                        .binary(Operation::Multiply, Expression::constant(weight)),
                )
            },
        );
        let comparison =
            Comparison { left, relation: Relation::Above, right: Expression::constant(0.0) };
        let test = self
            .enablers
            .get(&comparison)
            .copied()
            .unwrap_or_else(|| self.add_test(comparison.clone()));
        self.enablers.insert(comparison, test);
        self.tests[test as usize].is_stock = true;
        FactId::new(self.first + test as usize)
    }

    fn facts(&self, id: ComparisonId) -> impl Iterator<Item = FactId> {
        self.halves[id.index()]
            .iter()
            .flatten()
            .map(|&test| FactId::new(self.first + test as usize))
    }

    /// The fact of a comparison that matters, and is no equality.
    pub fn fact(&self, id: ComparisonId) -> FactId {
        self.facts(id).next().unwrap_or_default()
    }

    pub fn needs(&self, arithmetic: &Arithmetic) -> impl Iterator<Item = FactId> {
        arithmetic.conditions.iter().flat_map(|&id| self.facts(id))
    }

    /// The indicators that matter, by their places.
    pub fn indicators(&self) -> impl Iterator<Item = (Variable, Node)> {
        self.extensions
            .indicators
            .iter()
            .filter_map(|&(variable, node)| Some((self.places[variable.index()]?, node)))
    }

    pub fn readers(&self, place: Variable) -> impl Iterator<Item = FactId> {
        self.readers[place.index()].iter().map(|reader| reader.0)
    }

    pub fn test_count(&self) -> usize {
        self.tests.len()
    }

    /// Adds the initial values, and the tests that hold with them, to a row of facts. `None` if no variable matters.
    pub fn finish(
        self,
        mut ops: Vec<Arc<NumericOp>>,
        op_count: usize,
        initial: &mut Vec<u64>,
    ) -> Option<Numeric> {
        self.needed.first()?;
        let values: Vec<f64> =
            self.needed.iter().map(|it| self.extensions.numbers.initial[it.index()]).collect();
        for (at, test) in self.tests.iter().enumerate() {
            if test.comparison.holds(|it| values[it.index()]) {
                bits::insert(initial, FactId::new(self.first + at));
            }
        }
        initial.extend(values.iter().map(|value| value.to_bits()));
        let sizes = ops.iter().map(|op| {
            8 + (100 + 150 * op.updates.len() + size_of_val(&*op.gains)) / Arc::strong_count(op)
        });
        let bytes = sizes.sum::<usize>() + 250 * self.tests.len();
        ops.resize(op_count, Arc::default());
        let tests = Arc::new(Tests { first: self.first, all: self.tests, readers: self.readers });
        Some(Numeric { tests, ops, is_priced: true, bytes })
    }
}

fn direction(update: &Update) -> Direction {
    update.shift().map_or(Direction::BOTH, Direction::of)
}
