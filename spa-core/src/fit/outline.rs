//! An outline says which old steps a fitted plan keeps and how they are linked. It takes linear time.

use std::cmp::Reverse;

use crate::collections::sort_by_key;
use crate::meter::{Meter, each};
use crate::model::{Args, Call, Instance};
use crate::operators::{Detail, Lit};
use crate::plan::{Effect, Need, Origin, Source, StepId, effects};
use crate::trace::Trace;

/// What fitting does with old steps that serve no goal of the new problem (section 6.3 of the paper).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fitting {
    /// Drops them before the search starts.
    #[default]
    Conservative,
    /// Keeps them, in case they come in useful. The search may then visit a plan twice.
    Generous,
}

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The steps that are kept, last first, which is the order in which refinement would add them.
    /// The step at index `i` gets the id `i + 1`.
    pub(super) steps: Vec<Origin>,
    /// In the order of their producers' ids, and those from the initial step last.
    pub(super) links: Vec<(Need, Source)>,
    /// How many conditions are false where they are needed.
    open: usize,
}

impl Outline {
    /// Links each condition to the last step kept that touches its fact, if that makes it true. A problem
    /// with formulas has no outline.
    pub async fn new(
        problem: &Instance,
        old: &[Call],
        fitting: Fitting,
        meter: &Meter,
    ) -> Option<Self> {
        if problem.is_adl() {
            return None;
        }
        let (mut origins, mut calls, mut trace) = (Vec::new(), Vec::new(), Trace::default());
        each(meter, old.len(), |at| {
            if problem.admits(old[at].action, &old[at].args) {
                origins.push(Origin::new(at));
                calls.push(old[at].clone());
            }
            20
        })
        .await;
        trace.load(problem, &calls, Detail::Full, meter).await;
        let mut held = meter.hold();
        held.set(trace.bytes());
        let mut executed = trace.executed(meter).await;
        if fitting == Fitting::Generous {
            // A step of which nothing shows has not run. It only serves no goal.
            let facts = &trace.operators.facts;
            let shows =
                |&at: &usize| trace.writes(at).any(|write| facts.holds_initially(write.lit));
            executed = (0..executed).rfind(shows).map_or(0, |last| last + 1);
        }
        trace.skip(executed, meter).await;
        // Refinement adds a step only with a link from it.
        let len = if fitting == Fitting::Conservative { trace.len() } else { 0 };
        each(meter, len, |back| {
            let is_linked =
                |write| trace.after(write).take_while(|it| !it.is_write).any(|it| it.holds);
            if !trace.writes(len - 1 - back).any(is_linked) {
                trace.remove(len - 1 - back);
            }
            10 + trace.take_work()
        })
        .await;
        let steps = (0..trace.len()).rev().map(|position| origins[trace.loaded_at(position)]);
        let mut outline = Self { steps: steps.collect(), ..Self::default() };
        each(meter, trace.len() + 1, |back| outline.link(problem, &trace, trace.len() - back))
            .await;
        sort_by_key(&mut outline.links, |(_, source)| Reverse(source.step().map(Reverse)));
        // A goal that merely holds at the start is left open (step 3 of section 6.2.2): a link would
        // forbid the repair to undo it on the way.
        if outline.open > 0 {
            outline
                .links
                .retain(|(need, source)| need.step != StepId::GOAL || source.step().is_some());
        }
        Some(outline)
    }

    /// Links the conditions of one step that are true, and gives the work that this took.
    fn link(&mut self, problem: &Instance, trace: &Trace, position: usize) -> usize {
        let id = |position: usize| StepId::new(trace.len() - position);
        let conditions = trace.conditions(problem, position);
        for (read, index) in conditions.iter().zip(0..) {
            let source = match trace.writes_before(read).next() {
                _ if !read.holds => {
                    self.open += 1;
                    continue;
                }
                Some(write) => {
                    let producer = trace.position(write);
                    Source::Step(id(producer), effect_on(problem, trace, producer, read.lit))
                }
                None if read.lit.is_positive() => {
                    Source::Initial(Args::from_slice(trace.operators.facts.atom(read.lit).1))
                }
                None => Source::Initial(Args::new()),
            };
            self.links.push((Need { step: id(position), index }, source));
        }
        20 * conditions.len()
    }

    /// The steps kept, if the fitted plan will have no flaw.
    pub fn solution(&self, old: &[Call]) -> Option<Vec<Call>> {
        let steps = self.steps.iter().rev().map(|&origin| old[origin.index()].clone());
        (self.open == 0).then(|| steps.collect())
    }
}

/// The effect through which a step writes a fact.
fn effect_on(problem: &Instance, trace: &Trace, position: usize, lit: Lit) -> Effect {
    let (operators, op) = (&trace.operators, trace.op(position));
    let (predicate, objects) = operators.facts.atom(lit);
    let found = effects(problem.schema().normal(operators.action(op))).find(|(_, pattern)| {
        pattern.predicate == predicate
            && pattern.objects(operators.args(op)).eq(objects.iter().copied())
    });
    found.expect("a step writes what its action's effects name").0
}
