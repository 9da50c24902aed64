//! A finished plan.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::object::debug_as_display;
use super::{Domain, Literal, Problem};
use crate::model::{Call, Instance, check};
use crate::trace::{Causal, GroundLink, Trace};
use crate::{InvalidPlan, Statistics};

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
        debug_assert_eq!(check(&instance, &calls).err(), None);
        let problem = Problem::of(instance);
        Self(Arc::new(Solution { problem, calls, statistics, causal: OnceLock::new() }))
    }

    /// A plan made of `calls`, if they solve `instance`.
    pub(crate) fn checked(instance: &Instance, calls: Vec<Call>) -> Result<Self, InvalidPlan> {
        check(instance, &calls)?;
        Ok(Self::new(instance.clone(), calls, Statistics::default()))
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
        if self.instance().is_numeric() {
            return check(self.instance(), &self.0.calls).expect("a plan solves its problem");
        }
        let costs = self.0.calls.iter().map(|call| self.instance().cost(call.action, &call.args));
        costs.fold(0.0, |sum, cost| sum + cost)
    }

    /// When each step starts and ends, if all are as early as they can be. A step may end, or even
    /// start, before one that comes earlier in [`actions`](Self::actions).
    ///
    /// An action without a duration takes no time, unless none has one: then each takes 1.
    pub fn times(&self) -> impl ExactSizeIterator<Item = Range<f64>> + use<D> {
        self.instance().schedule(&self.0.calls, 0.0).0.into_iter().map(|it| it.start..it.end())
    }

    /// The time at which the last step ends.
    pub fn makespan(&self) -> f64 {
        self.instance().schedule(&self.0.calls, 0.0).1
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

    /// The causal links: one for each precondition of each step, and one for each goal. A
    /// comparison has one for each step whose amount it needs. A formula, a derived fact or the condition
    /// of an effect has one for each fact that decides it.
    pub fn links(&self) -> impl Iterator<Item = Link<D>> {
        let schema = self.instance().schema();
        let links = self.causal().links.iter();
        links
            .filter(|link| {
                let atom = &link.condition.atom;
                atom.is_formula() || !schema.predicate(atom.predicate).is_cost_table()
            })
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

impl<D: Domain> Problem<D> {
    /// Runs `actions` from the present state, and makes a plan of them if they reach every goal.
    pub fn validate(
        &self,
        actions: impl IntoIterator<Item = D::Action>,
    ) -> Result<Plan<D>, InvalidPlan> {
        let calls = actions.into_iter().enumerate().map(|(step, action)| {
            self.instance.to_call::<D>(&action).map_err(|cause| InvalidPlan::Unavailable {
                step,
                action: action.to_string(),
                cause: cause.to_string(),
            })
        });
        Plan::checked(&self.instance, calls.collect::<Result<_, _>>()?)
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
