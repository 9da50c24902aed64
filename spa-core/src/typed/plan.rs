//! A finished plan.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::object::debug_as_display;
use super::{Domain, Literal, Problem, raw};
use crate::Statistics;
use crate::model::{Call, Instance};
use crate::trace::{Causal, GroundLink, Trace};

/// Actions that solve a problem, with the links and orderings among them.
///
/// A step is known by its position in [`actions`](Self::actions). Cloning takes constant time.
#[derive(Clone)]
pub struct Plan<D: Domain>(pub(crate) Arc<Solution<D>>);

pub(crate) struct Solution<D: Domain> {
    pub problem: Problem<D>,
    pub calls: Vec<Call>,
    statistics: Statistics,
    /// Worked out on first use, since a caller who only runs the actions never needs it.
    causal: OnceLock<Causal>,
}

impl<D: Domain> Plan<D> {
    /// `calls` must solve `instance`.
    pub(crate) fn new(instance: Instance, calls: Vec<Call>, statistics: Statistics) -> Self {
        debug_assert_eq!(crate::model::check(&instance, &calls).err(), None);
        let problem = raw::problem(instance);
        Self(Arc::new(Solution { problem, calls, statistics, causal: OnceLock::new() }))
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.0.problem.instance
    }

    pub(crate) fn causal(&self) -> &Causal {
        self.0.causal.get_or_init(|| Causal::new(&Trace::of(self.instance(), &self.0.calls)))
    }

    /// The actions, in an order in which they can run.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = D::Action> + DoubleEndedIterator {
        self.0.calls.iter().map(|call| self.instance().to_action::<D>(call))
    }

    /// The action of one step.
    pub fn action(&self, step: usize) -> Option<D::Action> {
        self.0.calls.get(step).map(|call| self.instance().to_action::<D>(call))
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.0.calls.len()
    }

    /// Whether the goals hold already.
    pub fn is_empty(&self) -> bool {
        self.0.calls.is_empty()
    }

    /// The sum of the steps' costs.
    pub fn cost(&self) -> f64 {
        let costs = self.0.calls.iter().map(|call| self.instance().cost(call.action, &call.args));
        costs.fold(0.0, |sum, cost| sum + cost)
    }

    /// Whether it is proved that no plan costs less. `false` says only that nothing has proved it.
    pub fn is_proved_cheapest(&self) -> bool {
        self.0.statistics.is_cheapest || self.is_empty()
    }

    /// The partial order, as pairs of an earlier and a later step.
    ///
    /// Every order of the steps that keeps these pairs solves the problem. A pair that follows from
    /// others may or may not be listed.
    pub fn orderings(&self) -> impl Iterator<Item = (usize, usize)> {
        let steps = self.causal().predecessors.iter().enumerate();
        steps.flat_map(|(later, earlier)| earlier.iter().map(move |&earlier| (earlier, later)))
    }

    /// The causal links: one for each precondition of each step, and one for each goal.
    pub fn links(&self) -> impl Iterator<Item = Link<D>> {
        let schema = self.instance().schema();
        let links = self.causal().links.iter();
        links
            .filter(|link| !schema.predicate(link.condition.atom.predicate).is_cost_table)
            .map(|link| Link::new(self.instance(), link))
    }

    /// The problem that the plan solves.
    pub fn problem(&self) -> &Problem<D> {
        &self.0.problem
    }

    /// What it took to find the plan.
    pub fn statistics(&self) -> &Statistics {
        &self.0.statistics
    }
}

/// One numbered line for each step.
impl<D: Domain> fmt::Display for Plan<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("(nothing to do)");
        }
        for (step, action) in self.actions().enumerate() {
            write!(f, "{}{}. {action}", if step == 0 { "" } else { "\n" }, step + 1)?;
        }
        Ok(())
    }
}

impl<D: Domain> fmt::Debug for Plan<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.actions()).finish()
    }
}

/// A causal link: one step makes true what another needs, and no step between them undoes it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Link<D: Domain> {
    producer: Option<usize>,
    condition: Literal<D>,
    consumer: Option<usize>,
}

impl<D: Domain> Link<D> {
    pub(crate) fn new(instance: &Instance, link: &GroundLink) -> Self {
        let condition = instance.to_literal(&link.condition);
        Self { producer: link.producer, condition, consumer: link.consumer }
    }

    /// The step that makes the condition true, or `None` if it is true from the start.
    pub fn producer(&self) -> Option<usize> {
        self.producer
    }

    /// What is needed.
    pub fn condition(&self) -> &Literal<D> {
        &self.condition
    }

    /// The step that needs the condition, or `None` if it is a goal.
    pub fn consumer(&self) -> Option<usize> {
        self.consumer
    }
}

/// Steps print from 1, as in the plan's own `Display`.
impl<D: Domain> fmt::Display for Link<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |step: Option<usize>, end: &str| {
            step.map_or_else(|| end.to_owned(), |step| format!("step {}", step + 1))
        };
        let (from, to) = (name(self.producer, "start"), name(self.consumer, "goal"));
        write!(f, "{from} --{}--> {to}", self.condition)
    }
}

debug_as_display!(Link);
