//! A diagnosis proves a problem unsolvable, and then narrows down the blame.
//!
//! A limit may end it at any pause, so the finding lies outside it, and is true at every pause.

use super::chain::follow_chain;
use super::finding::{End, Finding};
use super::reach::Reach;
use crate::Error;
use crate::meter::Meter;
use crate::model::{Condition, Instance};
use crate::search::{Options, Origin, Scratch, solve_boxed};

/// Leaves `finding` empty if the problem has a plan.
pub(super) async fn diagnose(
    problem: &Instance,
    finding: &mut Option<Finding>,
    scratch: &mut Scratch,
    meter: &Meter,
) -> Result<(), Error> {
    let mut prover = Prover { problem, scratch, meter };
    let goals: Vec<Condition> = problem.goals().collect();
    if prover.can_reach(&goals).await? {
        return Ok(());
    }
    let finding = finding.insert(Finding { goals, chain: Vec::new(), end: End::Unknown });
    let reach = &mut Reach::new(problem, meter).await;
    let enter = |reach: &mut Reach<'_>, condition: &Condition| {
        reach.operators.facts.enter(problem, condition)
    };
    if let Some(goal) = finding.goals.iter().find(|goal| {
        let lit = enter(reach, goal);
        !reach.may_hold(lit)
    }) {
        finding.goals = vec![goal.clone()];
        follow_chain(reach, finding, meter).await;
        return Ok(());
    }
    prover.narrow(&mut finding.goals).await?;
    let [goal] = &finding.goals[..] else {
        finding.end = End::ExclusiveGoals;
        return Ok(());
    };
    // Only deletes stand in the way. If a condition is out of reach, so are the joint needs of any
    // step that gives it; and first suppliers lead back to the initial state, so this ends.
    let mut wanted = enter(reach, goal);
    while let Some(call) = reach.first_supplier(wanted).cloned() {
        let needs = reach.needs(&call).into_iter().map(|lit| reach.operators.facts.condition(lit));
        let mut needs: Vec<Condition> = needs.collect();
        prover.narrow(&mut needs).await?;
        let [need] = &needs[..] else {
            finding.end = End::ExclusiveNeeds(call, needs);
            break;
        };
        wanted = enter(reach, need);
        finding.chain.push((call, need.clone()));
    }
    Ok(())
}

/// Answers questions about other goals in one world.
struct Prover<'a> {
    problem: &'a Instance,
    scratch: &'a mut Scratch,
    meter: &'a Meter,
}

impl Prover<'_> {
    async fn can_reach(&mut self, goals: &[Condition]) -> Result<bool, Error> {
        let mut problem = self.problem.clone();
        problem.clear_goals();
        for goal in goals {
            problem.set_goal(goal, true);
            self.meter.tick(50).await;
        }
        match solve_boxed(
            &problem,
            (&[], Origin::Case),
            &Options::default(),
            self.scratch,
            self.meter,
        )
        .await
        {
            Ok(_) => Ok(true),
            Err(Error::Unsolvable) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Cuts down conditions that are out of reach together, until none can be spared. Large pieces
    /// go first, so a few culprits among many take few searches.
    async fn narrow(&mut self, conditions: &mut Vec<Condition>) -> Result<(), Error> {
        let mut piece = conditions.len();
        while piece > 1 {
            piece = piece.div_ceil(2);
            let mut at = 0;
            while at < conditions.len() {
                let end = conditions.len().min(at + piece);
                let rest = [&conditions[..at], &conditions[end..]].concat();
                if rest.is_empty() || self.can_reach(&rest).await? {
                    at = end;
                } else {
                    *conditions = rest;
                }
            }
        }
        Ok(())
    }
}
