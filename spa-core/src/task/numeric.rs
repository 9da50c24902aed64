//! The numbers of a task. Their values are the last words of a state, and each comparison is a fact
//! that is worked out anew when one of its variables changes.
//!
//! An operator lists among its adds every comparison that it might make true, and deletes none. Read
//! as STRIPS, the task is therefore a relaxation of itself, and what is proved of that holds for it.

use std::sync::Arc;

use smallvec::SmallVec;

use super::bits::{self, FactId};
use super::strips::TaskOp;
use crate::model::{Comparison, Direction, Expression, Linear, Relation, TOLERANCE};
use crate::operators::{Update, Variable, apply};

/// More repetitions than this all count the same.
const MOST_TIMES: f64 = 1e6;

/// A comparison, other than an equality: that is two of these.
#[derive(Debug)]
pub(crate) struct Test {
    pub comparison: Comparison<Variable>,
    /// Its slack, if that is linear.
    pub linear: Option<Linear<Variable>>,
    /// Whether it guards a stock: some step that needs it also uses it up.
    pub is_stock: bool,
    /// Whether it is no stock, and a [free](NumericOp::is_free) step can give it, as with a position.
    pub is_steered: bool,
    /// The most by which one step is known to raise its slack, or 1.
    pub stride: f64,
}

impl Test {
    /// By how much it holds. It is negative if it does not, but for the tolerance.
    #[inline]
    pub fn slack(&self, values: &[u64]) -> f64 {
        let gap = self.comparison.gap(|it| f64::from_bits(values[it.index()]));
        match self.comparison.relation {
            Relation::AtMost | Relation::Below => -gap,
            Relation::Unequal => gap.abs(),
            _ => gap,
        }
    }

    /// What a slack lacks for the test to hold. An undefined one lacks a stride.
    #[inline]
    pub fn deficit(&self, slack: f64) -> f64 {
        let is_strict = !matches!(self.comparison.relation, Relation::AtLeast | Relation::AtMost);
        let lack = if is_strict { 2.0 * TOLERANCE - slack } else { -slack };
        if lack.is_nan() {
            self.stride
        } else if lack > TOLERANCE {
            lack
        } else {
            0.0
        }
    }
}

/// How many steps that each give `gain` it takes to make up a deficit.
#[inline]
pub(crate) fn repetitions(deficit: f64, gain: f64) -> u32 {
    ((deficit - TOLERANCE) / gain).ceil().clamp(1.0, MOST_TIMES) as u32
}

/// A test that an operator may bring nearer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gain {
    pub fact: FactId,
    /// What it adds to the slack, if that is the same in every state.
    pub amount: Option<f64>,
    /// Otherwise, a test that says whether it adds anything, if there is one.
    pub enabler: Option<FactId>,
}

#[derive(Debug, Default)]
pub(crate) struct NumericOp {
    pub updates: Vec<Update>,
    /// Sorted by fact. They are the last of its adds.
    pub gains: Vec<Gain>,
    /// What it costs on top of [`Task::cost`](super::Task::cost).
    pub extra_cost: Option<Expression<Variable>>,
    /// Whether it touches no fact, and needs only stocks that it uses up itself.
    pub is_free: bool,
}

#[derive(Debug, Default)]
pub(super) struct Tests {
    /// The fact of the first. The others follow.
    pub first: usize,
    pub all: Vec<Test>,
    /// For each variable, the tests that read it, with the way in which it helps them.
    pub readers: Vec<Vec<(FactId, Direction)>>,
}

/// The default has no test.
#[derive(Debug, Default)]
pub(crate) struct Numeric {
    pub(super) tests: Arc<Tests>,
    /// By operator.
    pub(super) ops: Vec<Arc<NumericOp>>,
    /// Whether extra costs count.
    pub(super) is_priced: bool,
    pub(super) bytes: usize,
}

impl Numeric {
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.tests.readers.len()
    }

    /// The bits of each variable's value.
    #[inline]
    pub fn values<'s>(&self, state: &'s [u64]) -> &'s [u64] {
        &state[state.len() - self.variable_count()..]
    }

    #[inline]
    pub fn op(&self, op: TaskOp) -> &NumericOp {
        &self.ops[op.index()]
    }

    /// `None` for a fact that is no comparison.
    #[inline]
    pub fn test(&self, fact: FactId) -> Option<&Test> {
        self.tests.all.get(fact.index().wrapping_sub(self.tests.first))
    }

    /// The tests among some facts.
    #[inline]
    pub fn tests<'s>(&'s self, facts: &'s [FactId]) -> impl Iterator<Item = (FactId, &'s Test)> {
        facts.iter().filter_map(|&fact| Some((fact, self.test(fact)?)))
    }

    #[inline]
    pub fn readers(&self, variable: Variable) -> &[(FactId, Direction)] {
        &self.tests.readers[variable.index()]
    }

    /// Makes an operator's updates to some values.
    #[inline]
    pub fn update(&self, op: TaskOp, values: &mut [u64]) {
        apply(&self.op(op).updates, values, f64::from_bits, f64::to_bits);
    }

    /// Makes them in a state, and works out the tests that they touch.
    pub(super) fn run(&self, op: TaskOp, state: &mut [u64]) {
        let (facts, values) = state.split_at_mut(state.len() - self.variable_count());
        self.update(op, values);
        self.op(op).updates.iter().for_each(|it| self.retest(it.variable, facts, values));
    }

    /// Gives an indicator its value in a state.
    pub(super) fn indicate(&self, variable: Variable, holds: bool, state: &mut [u64]) {
        let ((facts, values), new) =
            (state.split_at_mut(state.len() - self.variable_count()), f64::from(holds).to_bits());
        if std::mem::replace(&mut values[variable.index()], new) != new {
            self.retest(variable, facts, values);
        }
    }

    #[inline]
    fn retest(&self, variable: Variable, facts: &mut [u64], values: &[u64]) {
        for &(fact, _) in self.readers(variable) {
            let comparison = &self.tests.all[fact.index() - self.tests.first].comparison;
            match comparison.holds(|it| f64::from_bits(values[it.index()])) {
                true => bits::insert(facts, fact),
                false => bits::remove(facts, fact),
            }
        }
    }

    /// The work of [`run`](Self::run).
    #[inline]
    pub(super) fn work(&self, op: TaskOp) -> usize {
        self.op(op).updates.iter().map(|it| 6 + 2 * self.readers(it.variable).len()).sum()
    }

    /// What an operator adds to a test's slack, where the variables have these values.
    pub fn gain(&self, op: TaskOp, test: &Test, values: &[u64]) -> f64 {
        let read = |it: &Variable| f64::from_bits(values[it.index()]);
        let Some(linear) = &test.linear else {
            let mut after = SmallVec::<[u64; 32]>::from_slice(values);
            self.update(op, &mut after);
            return test.slack(&after) - test.slack(values);
        };
        let changes = self.op(op).updates.iter().map(|it| match linear.weight(&it.variable) {
            0.0 => 0.0,
            weight => {
                weight * it.shift().unwrap_or_else(|| it.value.evaluate(read) - read(&it.variable))
            }
        });
        changes.sum()
    }

    /// The same numbers, for a task whose operators each stand for one of this, or for none.
    pub(super) fn reduced(
        &self,
        origins: impl Iterator<Item = Option<TaskOp>>,
        is_priced: bool,
    ) -> Self {
        let ops: Vec<_> = origins
            .map(|op| op.map_or_else(Arc::default, |op| self.ops[op.index()].clone()))
            .collect();
        Self {
            tests: self.tests.clone(),
            is_priced: is_priced && self.is_priced,
            bytes: 8 * ops.len(),
            ops,
        }
    }
}
