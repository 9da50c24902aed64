//! The values that pass between an executor and its host.

use std::collections::HashMap;
use std::fmt;

use crate::model::Call;
use crate::{Domain, Error};

/// Names one attempt at one action. An executor never gives out the same id twice, so a report that
/// comes late cannot be taken for one about another step. It means nothing to another executor,
/// unless that was restored from this one. With the `serde` feature it is saved as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct StepId(pub(super) u64);

/// An action for the host to start or to stop. It prints as its action.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step<D: Domain> {
    pub(super) id: StepId,
    pub(super) action: D::Action,
}

impl<D: Domain> Step<D> {
    /// What to quote in reports. A waiting step keeps its id when a repair keeps the step.
    pub fn id(&self) -> StepId {
        self.id
    }

    /// What to do.
    pub fn action(&self) -> &D::Action {
        &self.action
    }
}

/// A step that has not started.
#[derive(Clone, Debug)]
pub(super) struct Planned {
    pub id: StepId,
    pub call: Call,
}

/// Hands out step ids.
#[derive(Debug, Default)]
pub(super) struct Ids(pub u64);

impl Ids {
    pub fn last(&self) -> StepId {
        StepId(self.0)
    }

    pub fn plan(&mut self, call: Call) -> Planned {
        self.0 += 1;
        Planned { id: StepId(self.0), call }
    }

    /// Makes steps of `calls`, with the id of an equal step of `old` wherever there is one.
    pub fn keeping(&mut self, old: &[Planned], calls: Vec<Call>) -> Vec<Planned> {
        if old.iter().map(|step| &step.call).eq(&calls) {
            return old.to_vec();
        }
        let mut unused: HashMap<&Call, Vec<_>> = HashMap::new();
        old.iter().rev().for_each(|step| unused.entry(&step.call).or_default().push(step.id));
        let step = |call| match unused.get_mut(&call).and_then(Vec::pop) {
            Some(id) => Planned { id, call },
            None => self.plan(call),
        };
        calls.into_iter().map(step).collect()
    }
}

/// Where an executor stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It needs budget to search with. No step is offered; those that are running go on.
    Planning,
    /// Steps are ready or running.
    Acting,
    /// Every goal holds, and nothing is running.
    Done,
    /// Nothing is running, and no plan was found for any goal that is left; the error is that of
    /// the most important. The executor tries again after any change that could help.
    NoPlan(Error),
}

/// Why a report about a step was refused. The executor is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportError {
    /// The step has ended already, or has been dropped from the plan.
    Stale,
    /// The step may not start now: the world has changed, or it has to wait for another step.
    NotReady,
    /// The step has been started before.
    AlreadyStarted,
    /// The step cannot end, since it has not been started.
    NotStarted,
}

impl fmt::Display for StepId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<D: Domain> fmt::Display for Step<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.action.fmt(f)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Planning => f.pad("planning"),
            Self::Acting => f.pad("acting"),
            Self::Done => f.pad("done"),
            Self::NoPlan(error) => write!(f, "no plan: {error}"),
        }
    }
}

impl fmt::Display for ReportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stale => "the step has ended already, or has been dropped from the plan",
            Self::NotReady => "the step may not start now",
            Self::AlreadyStarted => "the step has been started before",
            Self::NotStarted => "the step has not been started",
        })
    }
}

impl std::error::Error for ReportError {}
