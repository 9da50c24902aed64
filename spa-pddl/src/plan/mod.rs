//! Reading plans: from the steps of a file to the actions of a problem.

mod concurrency;
mod json;
mod lexicon;
mod line;
mod scan;
mod step;

use spa_core::__private::{self as model, Call, Instance, Score, Span};
use spa_core::{Domain, InvalidPlan, Plan, Problem};

use self::lexicon::Lexicon;
use self::step::Step;
use crate::derived::undefined_for;
use crate::error::{Error, ErrorKind, Result};
use crate::source::Source;

/// The dropped steps that get a note. Each may take a search for the nearest name.
const MOST_NOTES: usize = 10;

/// Reads a plan, and checks that it solves `problem`.
///
/// Steps may be written as Fast Downward, FF, LPG, POPF, ENHSP, Unified Planning or the `spa` program
/// write them, or as a [`Plan`] prints. For a problem of a `domain!`, the names in `(move a b)` are
/// those that [`write()`](crate::write()) gives. Steps that share a time must not interfere.
///
/// With durative actions, the file's times are judged by the rules of PDDL 2.1. The result has the same
/// steps, each as early as it can be.
///
/// # Errors
/// [`ErrorKind::InvalidPlan`] points at the step that fails. Any other kind means that the file could
/// not be read as a plan of this domain, or with [`ErrorKind::Unsupported`] that it is valid only because
/// steps overlap.
pub fn read_plan<D: Domain>(problem: &Problem<D>, plan: &Source) -> Result<Plan<D>> {
    read_plan_noting(problem, plan, &mut Omitted::default())
}

/// What a plan file holds besides the steps that were read.
#[derive(Clone, Debug, Default)]
pub struct Omitted {
    /// A note on another plan in the file.
    pub other_plan: Option<Error>,
    /// The steps that were dropped, each after how many that were not.
    pub steps: Vec<(usize, String)>,
    /// The file's own times, if it is a valid plan with durations.
    pub timed: Option<TimedPlan>,
}

/// Steps in the order of their starts.
#[derive(Clone, Debug)]
pub struct TimedPlan {
    /// Each with its times.
    pub steps: Vec<(Call, Span)>,
    /// What they come to.
    pub score: Score,
}

/// [`read_plan`], which also tells what it left out.
///
/// # Errors
/// As for [`read_plan`].
pub fn read_plan_noting<D: Domain>(
    problem: &Problem<D>,
    plan: &Source,
    omitted: &mut Omitted,
) -> Result<Plan<D>> {
    let instance = model::instance(problem);
    let lexicon = Lexicon::new(instance, plan);
    let steps = steps(plan, &lexicon, omitted)?;
    let (mut calls, mut misfit) = (Vec::with_capacity(steps.len()), None);
    for (at, step) in steps.iter().enumerate() {
        match lexicon.call(step)? {
            Ok(call) => calls.push(call),
            Err(cause) => drop(misfit.get_or_insert((at, cause))),
        }
    }
    if let Some((at, misfit)) = misfit {
        let lead = format!("step {} cannot run", at + 1);
        return Err(lexicon.describe(&misfit, Some(ErrorKind::InvalidPlan), &lead));
    }
    let invalid = |(at, cause): (usize, String)| {
        let offset = steps.get(at).or(steps.last()).map_or(0, |step| step.text.start);
        plan.error(ErrorKind::InvalidPlan, offset, cause)
    };
    // A numbered list, as a `Plan` prints, has whole steps one after another.
    let is_list = !steps.is_empty() && steps.iter().all(|it| !it.is_timed && it.order > 0.0);
    if instance.schema().is_timed() && !is_list {
        let spans: Vec<Span> = steps.iter().map(Step::span).collect();
        let score = model::check_timed(instance, &calls, &spans).map_err(invalid)?;
        let sequence =
            instance.sequence(&calls, &spans).into_iter().map(|at| calls[at].clone()).collect();
        omitted.timed = Some(TimedPlan { steps: calls.into_iter().zip(spans).collect(), score });
        let cause = "this plan is valid, but only because steps overlap, and a `Plan` has steps that also work one after another";
        return model::checked_plan(instance, sequence)
            .map_err(|_| plan.error(ErrorKind::Unsupported, 0, cause));
    }
    let clash = concurrency::interference(instance, &steps, &calls);
    Err(invalid(match (model::checked_plan(instance, calls.clone()), clash) {
        (Ok(plan), None) => return Ok(plan),
        (Ok(_), Some(clash)) => clash,
        (Err(cause), clash) => {
            let failure = failure(instance, &calls, &cause);
            clash.filter(|clash| clash.0 <= failure.0).unwrap_or(failure)
        }
    }))
}

/// The position at which a plan fails, and what to say. A goal fails after the last step.
fn failure(instance: &Instance, calls: &[Call], cause: &InvalidPlan) -> (usize, String) {
    match cause {
        InvalidPlan::Precondition { step, action, condition, .. }
            if undefined_for(instance, &calls[*step]).any(|value| value == *condition) =>
        {
            (*step, format!("step {}, {action}, needs {condition}, which has no value", step + 1))
        }
        InvalidPlan::Precondition { step, .. } | InvalidPlan::Unavailable { step, .. } => {
            (*step, cause.to_string())
        }
        _ => (calls.len(), cause.to_string()),
    }
}

/// The steps, of which one at least is meant for the domain, unless there are none.
fn steps(plan: &Source, lexicon: &Lexicon<'_>, omitted: &mut Omitted) -> Result<Vec<Step>> {
    let (steps, other_plan) = scan::steps(plan, lexicon)?;
    omitted.other_plan = other_plan;
    let mut first = None;
    for step in &steps {
        match lexicon.call(step)? {
            Err(misfit) if !lexicon.is_of_domain(&misfit) => first = first.or(Some(misfit)),
            _ => return Ok(steps),
        }
    }
    let Some(misfit) = first else { return Ok(steps) };
    Err(lexicon.describe(&misfit, None, "no step is an action of this domain"))
}

/// Reads a plan that need not solve `problem`, to hand to
/// [`Planner::adapt_actions`](spa_core::Planner::adapt_actions).
///
/// A step is dropped if its action or one of its objects is gone, or if its arguments no longer fit.
/// Steps that share a time are taken in the order of the file, and durative ones that overlap in an order
/// in which they do the same one after another.
///
/// # Errors
/// If the file is malformed, or has steps and none of them is an action of this domain.
pub fn read_old_plan<D: Domain>(problem: &Problem<D>, plan: &Source) -> Result<OldPlan<D>> {
    read_old_plan_noting(problem, plan, &mut Omitted::default())
}

/// [`read_old_plan`], which also tells what it left out.
///
/// # Errors
/// As for [`read_old_plan`].
pub fn read_old_plan_noting<D: Domain>(
    problem: &Problem<D>,
    plan: &Source,
    omitted: &mut Omitted,
) -> Result<OldPlan<D>> {
    let instance = model::instance(problem);
    let lexicon = Lexicon::new(instance, plan);
    let mut old = OldPlan { actions: Vec::new(), dropped: 0, notes: Vec::new() };
    let (mut calls, mut spans) = (Vec::new(), Vec::new());
    for (at, step) in steps(plan, &lexicon, omitted)?.iter().enumerate() {
        match lexicon.call(step)? {
            Ok(call) => {
                calls.push(call);
                spans.extend(step.is_timed.then(|| step.span()));
            }
            Err(misfit) => {
                old.dropped += 1;
                omitted.steps.push((calls.len(), misfit.text()));
                if old.notes.len() < MOST_NOTES {
                    let lead = format!("step {} is dropped", at + 1);
                    old.notes.push(lexicon.describe(&misfit, None, &lead));
                }
            }
        }
    }
    let order = match instance.schema().is_timed() && spans.len() == calls.len() {
        true => instance.sequence(&calls, &spans),
        false => (0..calls.len()).collect(),
    };
    old.actions.extend(order.into_iter().map(|at| instance.to_action::<D>(&calls[at])));
    Ok(old)
}

/// The steps of a plan file that still mean something in a problem, from [`read_old_plan`].
#[derive(Clone, Debug)]
pub struct OldPlan<D: Domain> {
    actions: Vec<D::Action>,
    dropped: usize,
    notes: Vec<Error>,
}

impl<D: Domain> OldPlan<D> {
    /// The steps that were kept, in order.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = D::Action> + DoubleEndedIterator {
        self.actions.iter().cloned()
    }

    /// How many steps were dropped.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// Where and why, for the first few steps that were dropped.
    pub fn notes(&self) -> impl ExactSizeIterator<Item = &Error> {
        self.notes.iter()
    }
}
