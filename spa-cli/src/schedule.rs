//! A plan with durations, as it is printed.

use std::fmt::Write;

use serde_json::{Value, json};
use spa_core::__private::{self as model, EPSILON, Instance, Score};
use spa_core::{Dynamic, DynamicAction, Plan};
use spa_pddl::__private::TimedPlan;

use crate::report::{counted, step};

pub struct Schedule {
    /// In the order of their starts, each with that time and with its duration if it is durative.
    steps: Vec<(DynamicAction, f64, Option<f64>)>,
    score: Score,
}

impl Schedule {
    pub fn new(problem: &Instance, TimedPlan { steps, score }: TimedPlan) -> Self {
        let steps = steps.into_iter().map(|(call, span)| {
            let is_durative = problem.schema().action(call.action).timing.is_some();
            (problem.to_action::<Dynamic>(&call), span.start, is_durative.then_some(span.duration))
        });
        Self { steps: steps.collect(), score }
    }

    /// `None` if the domain has no durations.
    pub fn of(plan: &Plan<Dynamic>) -> Option<Self> {
        let (problem, calls) = (model::instance(plan.problem()), model::calls(plan));
        let (spans, _) = problem.schema().is_timed().then(|| problem.schedule(calls, EPSILON))?;
        let score = model::check_timed(problem, calls, &spans).ok()?;
        let mut steps: Vec<_> = calls.iter().cloned().zip(spans).collect();
        steps.sort_by(|a, b| a.1.start.total_cmp(&b.1.start));
        Some(Self::new(problem, TimedPlan { steps, score }))
    }

    pub fn summary(&self) -> String {
        let Score { cost, makespan, metric } = self.score;
        let metric = metric.map_or(String::new(), |value| format!(", metric {}", rounded(value)));
        format!(
            "{}, cost {}{metric}, makespan {makespan}",
            counted(self.steps.len(), "step"),
            rounded(cost)
        )
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (action, start, duration) in &self.steps {
            // An effect may read the duration, so it loses no digit.
            let duration = duration.map_or(String::new(), |it| match format!("{it:.3}") {
                short if short.parse() == Ok(it) => format!(" [{short}]"),
                _ => format!(" [{it}]"),
            });
            writeln!(text, "{start:.3}: {action}{duration}").expect("a string takes any text");
        }
        text
    }

    /// Puts the steps and the score in a report.
    pub fn add_to(&self, report: &mut Value) {
        let steps = self.steps.iter().map(|(action, start, duration)| {
            let mut step = step(action);
            (step["start"], step["duration"]) = (json!(start), json!(duration.unwrap_or(0.0)));
            step
        });
        report["plan"] = steps.collect();
        (report["cost"], report["makespan"]) = (json!(self.score.cost), json!(self.score.makespan));
        self.score.metric.into_iter().for_each(|value| report["metric"] = value.into());
    }
}

/// Without the noise in the last digits of a sum.
fn rounded(value: f64) -> f64 {
    format!("{value:.6}").parse().unwrap_or(value)
}
