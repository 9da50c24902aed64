//! The checker of timed plans, by the rules of PDDL 2.1 (Fox and Long 2003). It runs the starts and ends
//! in order of time, and shares no logic with composition or the timeline.

use std::collections::BTreeSet;

use super::check::{State, obstacle};
use super::{Call, Instance, Measure, Phase, Relation, Span, interference, show_value};
use crate::InvalidPlan;
use crate::collections::sort_by;
use crate::meter::{Meter, finish};

/// By how much a stated duration may miss its bound. Planners print three or four decimals.
const DURATION_TOLERANCE: f64 = 0.002;
/// Times are rounded to so many parts of a unit, and those that are then equal are one happening.
const TICKS: f64 = 1e5;
/// The work of one start or end.
const POINT_WORK: usize = 200;

/// What a valid timed plan comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub cost: f64,
    pub makespan: f64,
    pub metric: Option<f64>,
}

/// Judges steps that may overlap. A fault has the position of its step, or the plan's length for a goal.
pub fn check_timed(
    problem: &Instance,
    steps: &[Call],
    spans: &[Span],
) -> Result<Score, (usize, String)> {
    finish(check_timed_within(problem, steps, spans, &Meter::new(usize::MAX)))
}

/// [`check_timed`], as a part of a search.
pub(crate) async fn check_timed_within(
    problem: &Instance,
    steps: &[Call],
    spans: &[Span],
    meter: &Meter,
) -> Result<Score, (usize, String)> {
    let (schema, rounded) = (problem.schema(), |time: f64| (time * TICKS).round() / TICKS);
    let refuse = |step: usize, cause| {
        let action = problem.show_call(&steps[step]);
        (step, InvalidPlan::Unavailable { step, action, cause }.to_string())
    };
    let mut points = Vec::new();
    for (step, (call, span)) in steps.iter().zip(spans).enumerate() {
        obstacle(problem, call).map_or(Ok(()), |cause| Err(refuse(step, cause)))?;
        let [start, end] = [span.start, span.end()].map(rounded);
        points.push((start, step, Phase::Start));
        if schema.action(call.action).timing.is_some() {
            if !(start < end && end.is_finite()) {
                return Err(refuse(
                    step,
                    "it needs a duration above 0, as in `0.000: (move a b) [5.000]`".into(),
                ));
            }
            points.push((end, step, Phase::End));
        }
    }
    sort_by(&mut points, |a, b| a.0.total_cmp(&b.0));
    let weights = problem.metric().and_then(|it| it.weights.as_ref());
    let time_weight = weights.map_or(0.0, |it| it.weight(&Measure::Time));
    let (mut state, mut running, mut cost) = (State::whole(problem), BTreeSet::new(), 0.0);
    for happening in points.chunk_by(|a, b| a.0 == b.0) {
        let (time, numbers) = (happening[0].0, Vec::from_iter(happening.iter().map(|it| it.1)));
        let parts: Vec<Call> =
            happening.iter().map(|it| schema.phase(&steps[it.1], it.2)).collect();
        interference(state.instance(), &parts, &numbers, time).map_or(Ok(()), Err)?;
        for &(_, step, phase) in happening {
            if phase == Phase::End {
                running.remove(&step);
            } else if schema.action(steps[step].action).timing.is_some() {
                let duration = spans[step].duration;
                wrong_duration(state.instance(), &steps[step], duration)
                    .map_or(Ok(()), |it| Err(refuse(step, it)))?;
                running.insert(step);
                cost += time_weight * duration;
            }
        }
        let lasting = running.iter().map(|&step| (step, Phase::During));
        for (step, phase) in happening.iter().map(|it| (it.1, it.2)).chain(lasting) {
            state.set_duration(spans[step].duration);
            cost +=
                state.step(step, &schema.phase(&steps[step], phase), meter).map_err(|cause| {
                    let when = ["at its start", "while it runs", "at its end"][phase as usize];
                    (step, format!("{cause} ({when}, at time {time})"))
                })?;
            meter.tick(POINT_WORK).await;
        }
    }
    state.reach_goals(meter).await.map_err(|cause| (steps.len(), cause.to_string()))?;
    let makespan = points.last().map_or(0.0, |it| it.0);
    Ok(Score { cost, makespan, metric: state.metric(makespan) })
}

fn wrong_duration(state: &Instance, Call { action, args }: &Call, duration: f64) -> Option<String> {
    let mut constraints =
        state.schema().action(*action).timing.iter().flat_map(|it| &it.constraints);
    constraints.find_map(|(relation, bound)| {
        let bound = bound.evaluate(|it| state.value(&it.bind(args)));
        let is_met =
            relation.holds(duration - bound) || (duration - bound).abs() <= DURATION_TOLERANCE;
        let way = match relation {
            Relation::AtLeast => "at least ",
            Relation::AtMost => "at most ",
            _ => "",
        };
        (!is_met).then(|| format!("its duration is {way}{}, and not {duration}", show_value(bound)))
    })
}
