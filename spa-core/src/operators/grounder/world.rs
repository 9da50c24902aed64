//! A world is a problem with its operators listed.

use std::pin::pin;

use super::outward::Outward;
use super::rule::Reach;
use super::{regression, saturation};
use crate::Error;
use crate::meter::{Meter, each, filled, race};
use crate::model::{Atom, Call, Instance};
use crate::operators::{Interner, Lit, OpId, Operators};

/// The work after which grounding from the goals joins grounding from the initial state, and its
/// turn. The other's turn is nine times as long, since it mostly ends first and lists less.
const REGRESSION_DELAY: u64 = 2_000_000;
const REGRESSION_TURN: u64 = 20_000;

#[derive(Debug)]
pub(crate) struct World {
    pub operators: Operators,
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
        Ok(Self { operators, shared, is_complete: true })
    }

    /// Lists all that may ever run, or all that the goals and `kept` may need if that is far less.
    pub async fn for_goals(
        problem: &Instance,
        kept: &[Call],
        meter: &Meter,
    ) -> Result<Self, Error> {
        let mut forward = Box::pin(Self::new(problem, Reach::InitialState, meter));
        let backward = async {
            let operators = regression::ground(problem, kept, meter).await?;
            Ok(Self { operators, shared: None, is_complete: true })
        };
        match meter.within(REGRESSION_DELAY, forward.as_mut()).await {
            Some(Ok(world)) => Ok(world),
            Some(Err(_)) => backward.await,
            None => race((backward, REGRESSION_TURN), (forward, 9 * REGRESSION_TURN), meter).await,
        }
    }

    /// Lists the steps of `plan`, and as many operators near it as `work` allows.
    pub async fn around(
        problem: &Instance,
        plan: &[Call],
        work: u64,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let mut outward = Outward::new(problem, plan, meter).await;
        let has_ended = meter.within(work, pin!(outward.grow())).await.transpose()?;
        let is_complete = has_ended == Some(true);
        Ok(Self { operators: outward.into_operators(), shared: None, is_complete })
    }

    pub fn fact_count(&self) -> usize {
        self.operators.facts.len()
    }

    pub fn bytes(&self) -> usize {
        self.operators.bytes()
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
