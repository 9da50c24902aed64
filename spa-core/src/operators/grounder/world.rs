//! A world is a problem with its operators listed.

use std::pin::pin;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::outward::Outward;
use super::rule::Reach;
use super::{regression, saturation};
use crate::Error;
use crate::meter::{Meter, each, filled, race};
use crate::model::{Atom, Call, Instance};
use crate::operators::{Extensions, Interner, Lit, OpId, Operators};

/// The work after which grounding from the goals joins grounding from the initial state, and its
/// turn. The other's turn is nine times as long, since it mostly ends first and lists less.
const REGRESSION_DELAY: u64 = 2_000_000;
const REGRESSION_TURN: u64 = 20_000;

/// The work between two looks at whether the goals are reached, and the least that a margin counts from.
const GOAL_CHECK: u64 = 10_000;
const LEAST_MARGIN: u64 = 200_000;
/// The part by which sums of the same costs in two orders may differ, and more.
const ROUNDING: f64 = 1e-9;

/// How far to ground outward.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    Work(u64),
    /// Until the goals are reached, and for so many times that work again.
    Goals {
        margin: u64,
    },
    /// As far as a plan of this cost can go.
    Cost(f64),
}

#[derive(Debug)]
pub(crate) struct World {
    pub operators: Operators,
    /// Unless the problem is STRIPS.
    pub extensions: Option<Box<Extensions>>,
    /// If it serves any initial state, how many of its first facts are static. Their own
    /// `holds_initially` is then not to be used.
    shared: Option<usize>,
    /// Whether it has every operator of some cheapest plan. Otherwise it proves nothing.
    pub is_complete: bool,
}

impl World {
    /// Lists all that may ever run, or fails before that passes the memory limit.
    pub async fn new(problem: &Instance, reach: Reach, meter: &Meter) -> Result<Self, Error> {
        let (operators, fixed) = saturation::ground(problem, reach, meter).await?;
        let shared = (reach == Reach::AnyState).then_some(fixed);
        Self::extended(problem, operators, (shared, true), meter).await
    }

    /// Lists only some steps.
    pub async fn of(problem: &Instance, steps: &[Call], meter: &Meter) -> Result<Self, Error> {
        let mut operators = Operators::default();
        each(meter, steps.len(), |at| {
            operators.enter(problem, &steps[at]);
            100
        })
        .await;
        Self::extended(problem, operators, (None, false), meter).await
    }

    async fn extended(
        problem: &Instance,
        mut operators: Operators,
        (shared, is_complete): (Option<usize>, bool),
        meter: &Meter,
    ) -> Result<Self, Error> {
        let extensions = match problem.is_strips() {
            true => None,
            false => {
                Some(Box::new(Box::pin(Extensions::new(problem, &mut operators, meter)).await?))
            }
        };
        Ok(Self { operators, extensions, shared, is_complete })
    }

    /// Lists all that may ever run, or all that the goals and `kept` may need if that is far less.
    /// Numbers and formulas are ignored, so some of the operators may never run after all.
    pub async fn for_goals(
        problem: &Instance,
        kept: &[Call],
        meter: &Meter,
    ) -> Result<Self, Error> {
        let mut forward = Box::pin(Self::new(problem, Reach::InitialState, meter));
        if !problem.is_strips() {
            return forward.await;
        }
        let backward = async {
            let operators = regression::ground(problem, kept, meter).await?;
            Ok(Self { operators, extensions: None, shared: None, is_complete: true })
        };
        match meter.within(REGRESSION_DELAY, forward.as_mut()).await {
            Some(Ok(world)) => Ok(world),
            Some(Err(_)) => backward.await,
            None => race((backward, REGRESSION_TURN), (forward, 9 * REGRESSION_TURN), meter).await,
        }
    }

    /// Lists the steps of `plan`, and the operators near it or the initial state. Also says whether
    /// a greater extent would list no more.
    pub async fn around(
        problem: &Instance,
        plan: &[Call],
        extent: Extent,
        meter: &Meter,
    ) -> Result<(Self, bool), Error> {
        let unreached = AtomicUsize::new(0);
        let mut outward = Outward::new(problem, plan, &unreached, meter).await;
        match extent {
            Extent::Work(_) => {}
            Extent::Goals { .. } => outward.watch_goals(),
            Extent::Cost(cost) => outward.radius = cost * (1.0 + ROUNDING),
        }
        let outcome = {
            let (mut growth, mut done, mut outcome) = (pin!(outward.grow()), 0, None);
            while outcome.is_none() && unreached.load(Relaxed) > 0 {
                outcome = meter.turn(GOAL_CHECK, growth.as_mut(), &mut done).await;
            }
            let more = match extent {
                Extent::Work(work) => work,
                Extent::Goals { margin } => done.max(LEAST_MARGIN).saturating_mul(margin),
                Extent::Cost(_) => u64::MAX,
            };
            if outcome.is_none() { meter.within(more, growth).await } else { outcome }
                .transpose()?
        };
        let (operators, is_complete) = (outward.into_operators(), outcome == Some(true));
        Ok((
            Self::extended(problem, operators, (None, is_complete), meter).await?,
            outcome.is_some(),
        ))
    }

    pub fn fact_count(&self) -> usize {
        self.operators.facts.len()
    }

    pub fn bytes(&self) -> usize {
        self.operators.bytes() + self.extensions.as_ref().map_or(0, |it| it.bytes())
    }

    /// `None` is a fact that no operator changes.
    #[inline]
    pub fn find(&self, atom: &Atom, positive: bool) -> Option<Lit> {
        let fact = self.operators.facts.find(atom.predicate, atom.args.iter().copied())?;
        (fact >= self.shared.unwrap_or(0)).then(|| Lit::of(fact, positive))
    }

    /// For each fact, whether it holds at the start of `problem`.
    pub async fn initial_state(&self, problem: &Instance, meter: &Meter) -> Vec<bool> {
        let mut state = filled(meter, self.fact_count(), false).await;
        if self.shared.is_none() {
            each(meter, state.len(), |fact| {
                state[fact] = self.operators.facts.holds_initially(Lit::of(fact, true));
                1
            })
            .await;
            return state;
        }
        for atom in problem.fluent_facts() {
            self.find(&atom, true).into_iter().for_each(|lit| state[lit.fact()] = true);
            meter.tick(12).await;
        }
        state
    }

    /// The steps of `calls` that are listed, in order.
    pub async fn find_ops(&self, calls: &[Call], meter: &Meter) -> Vec<OpId> {
        let (mut wanted, mut ids, operators) = (Interner::default(), Vec::new(), &self.operators);
        each(meter, calls.len(), |at| {
            ids.push(wanted.intern(calls[at].action.0, calls[at].args.iter().copied()).0 as usize);
            15
        })
        .await;
        let mut found = filled(meter, wanted.len(), None).await;
        each(meter, if calls.is_empty() { 0 } else { operators.len() }, |op| {
            let op = OpId::new(op);
            let id = wanted.find(operators.action(op).0, operators.args(op).iter().copied());
            id.into_iter().for_each(|id| found[id as usize] = Some(op));
            4
        })
        .await;
        ids.into_iter().filter_map(|id| found[id]).collect()
    }
}
