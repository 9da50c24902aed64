//! Fitting where conditions and effects depend on the state. Which conditions a step needs follows from
//! the decisions about it, so this refines the null plan, and fixes each flaw as the old plan did.

use std::collections::BTreeSet;

use super::Fitting;
use crate::model::{Call, Evaluator, Instance, ObjectId};
use crate::operators::Detail;
use crate::plan::{
    Cursor, Decision, Demand, Expansion, Flaw, Need, Origin, Source, StepId, effects,
};
use crate::trace::Trace;

/// The old steps that are kept in view, each with the state before it and its step if it has been added.
struct Run {
    steps: Vec<(Origin, Instance, Option<StepId>)>,
    end: Instance,
}

fn is_met(expansion: &Expansion, demand: &Demand, args: &[ObjectId], state: &Instance) -> bool {
    let holds = |&at: &u32| match (
        &expansion.parts[at as usize][..],
        &expansion.action.preconditions[at as usize],
    ) {
        ([], need) => state.holds(&need.pattern.bind(args)) == need.positive,
        (parts, _) => parts.iter().any(|part| is_met(expansion, &part[1], args, state)),
    };
    !demand.is_false
        && demand.equalities.iter().all(|it| it.holds(args))
        && demand.needs.iter().all(holds)
}

impl Cursor<'_> {
    /// Moves from the null plan to the fitted plan.
    pub async fn fit_guided(&mut self, old: &[Call], fitting: Fitting) {
        let mut run = self.run(old, fitting).await;
        if run.steps.is_empty() {
            return;
        }
        self.reserve(run.steps.len()).await;
        for at in (0..run.steps.len()).rev().filter(|_| fitting == Fitting::Generous) {
            self.step_for(&mut run, at, old);
        }
        let (mut unmet, none) = (BTreeSet::new(), BTreeSet::new());
        loop {
            self.meter.charge(self.open().len());
            self.tick().await;
            let decision = match self.open().iter().copied().find(|need| !unmet.contains(need)) {
                Some(need) => self
                    .old_source(&mut run, need, old)
                    .map(|it| Decision::Establish(need, it))
                    .ok_or(need),
                None => {
                    self.scan().await;
                    let Some(Flaw::Threat(threat)) = self.flaws().next() else { break };
                    let Some(protection) = self.old_protection(threat, old, &none) else { break };
                    Ok(Decision::Protect(threat, protection))
                }
            };
            match decision {
                Ok(decision) => self.must_decide(decision),
                Err(need) => _ = unmet.insert(need),
            }
        }
        self.mark_fitted();
    }

    /// Runs the old steps that could run in some state and have not, whether they can run now or not.
    async fn run(&self, old: &[Call], fitting: Fitting) -> Run {
        let (problem, mut trace) = (self.problem, Trace::default());
        let is_possible = |&at: &usize| {
            let (Call { action, args }, root) =
                (&old[at], &self.expansions.actions[old[at].action.index()].root);
            problem.admits(*action, args)
                && !root.is_false
                && root.equalities.iter().all(|it| it.holds(args))
        };
        let possible: Vec<usize> = (0..old.len()).filter(is_possible).collect();
        trace
            .load(
                problem,
                &Vec::from_iter(possible.iter().map(|&at| old[at].clone())),
                Detail::Full,
                self.meter,
            )
            .await;
        let executed =
            if fitting == Fitting::Generous { 0 } else { trace.executed(self.meter).await };
        let mut run = Run { steps: Vec::new(), end: problem.clone() };
        for &at in &possible[executed..] {
            let (before, mut evaluator) = (run.end.clone(), Evaluator::new(&run.end));
            let (fired, work) = (evaluator.fired(&old[at]), evaluator.work);
            run.end.apply(&old[at], &fired);
            run.steps.push((Origin::new(at), before, None));
            self.meter.tick(200 + work).await;
        }
        run
    }

    fn step_for(&mut self, run: &mut Run, at: usize, old: &[Call]) -> StepId {
        let (origin, _, step) = &mut run.steps[at];
        *step.get_or_insert_with(|| {
            let step = self.next_step();
            self.must_decide(Decision::AddStep {
                step,
                action: old[origin.index()].action,
                origin: Some(*origin),
            });
            step
        })
    }

    /// What gave a condition in the old plan, unless it is false there.
    fn old_source(&mut self, run: &mut Run, need: Need, old: &[Call]) -> Option<Source> {
        let (expansion, origin) = (self.expansion(need.step)?, self.step(need.step).origin);
        let position = run.steps.partition_point(|it| origin.is_none_or(|own| it.0 < own));
        let (args, state) = (
            origin.map_or(&[][..], |it| &old[it.index()].args),
            run.steps.get(position).map_or(&run.end, |it| &it.1),
        );
        if self.is_disjunction(need) {
            let mut parts = expansion.parts.get(need.index as usize)?.iter();
            return parts
                .position(|part| is_met(expansion, &part[1], args, state))
                .map(|at| Source::Part(at as u32));
        }
        let needed = &expansion.action.preconditions[need.index as usize];
        let atom =
            Some(needed.pattern.bind(args)).filter(|it| state.holds(it) == needed.positive)?;
        let producer =
            run.steps[..position].iter().enumerate().rev().find_map(|(at, (origin, state, _))| {
                let (Call { action, args }, mut all) = (
                    &old[origin.index()],
                    effects(&self.expansions.actions[old[origin.index()].action.index()].action),
                );
                let own = &self.expansions.actions[action.index()];
                let fires = |index: u16| {
                    own.case_of[usize::from(index)]
                        .is_none_or(|it| is_met(own, &own.cases[it as usize][1], args, state))
                };
                self.meter.charge(2 * own.case_of.len());
                Some((
                    at,
                    all.find(|(effect, it)| {
                        it.predicate == atom.predicate
                            && it.bind(args) == atom
                            && fires(effect.index)
                    })?
                    .0,
                ))
            });
        Some(match producer {
            Some((at, effect)) => Source::Step(self.step_for(run, at, old), effect),
            None => Source::Initial(if needed.positive { atom.args } else { Default::default() }),
        })
    }
}
