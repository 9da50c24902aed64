//! A diagnosis proves a problem unsolvable, and then narrows down the blame.
//!
//! A limit may end it at any pause, so the finding lies outside it, and is true at every pause.

use super::chain::follow_chain;
use super::finding::{End, Finding};
use super::reach::Reach;
use super::shortfall::{comparisons, producer};
use crate::Error;
use crate::meter::Meter;
use crate::model::{Condition, Formula, Instance};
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
    if let Some(goal) = finding.goals.iter().find(|goal| is_beyond(reach, goal)) {
        finding.goals = vec![goal.clone()];
        follow_chain(reach, finding, meter).await;
        return Ok(());
    }
    prover.narrow(&mut finding.goals).await?;
    let [goal] = &finding.goals[..] else {
        finding.end = End::ExclusiveGoals;
        return Ok(());
    };
    // Only deletes and numbers stand in the way. If a fact is out of reach, so are the joint needs of
    // any step that gives it; and first suppliers lead back to the initial state, so this ends.
    let mut path = vec![goal.clone()];
    finding.end = loop {
        let wanted = &path[path.len() - 1];
        if let Some((is_all, parts)) = problem.parts_of(&wanted.formula()) {
            meter.tick(200 * parts.len()).await;
            let mut parts: Vec<Condition> = parts.iter().map(Formula::condition).collect();
            if is_all {
                prover.narrow(&mut parts).await?;
            } else {
                let fresh = parts.into_iter().filter(|it| !path.contains(it));
                parts = Vec::from_iter(fresh.min_by_key(|it| fixed_misses(problem, it)));
            }
            match &parts[..] {
                [_, _, ..] => break End::ExclusiveParts(parts),
                [part] if !path.contains(part) => {
                    path.push(part.clone());
                    finding.chain.push((None, part.clone()));
                    continue;
                }
                _ => break End::NoAction,
            }
        }
        let comparison = wanted.atom.comparison();
        let supplier = match &comparison {
            Some(comparison) => producer(reach, comparison).await,
            None if wanted.atom.is_formula() => None,
            None if is_beyond(reach, wanted) => {
                let mut rest =
                    Finding { goals: vec![wanted.clone()], chain: Vec::new(), end: End::Unknown };
                follow_chain(reach, &mut rest, meter).await;
                finding.chain.append(&mut rest.chain);
                break rest.end;
            }
            None => {
                let lit = reach.operators.facts.enter(problem, wanted);
                reach.first_supplier(lit).cloned()
            }
        };
        let Some(call) = supplier else { break End::NoAction };
        let needs = reach.needs(&call).into_iter().map(|lit| reach.operators.facts.condition(lit));
        let formulas = problem
            .schema()
            .action(call.action)
            .formulas
            .iter()
            .map(|it| it.bound(&call.args).condition());
        let mut needs: Vec<Condition> =
            needs.chain(comparisons(problem, &call)).chain(formulas).collect();
        let step = problem.schema().step_of(&call);
        if !problem.admits(step.action, &step.args) {
            break End::Forbidden(step);
        } else if (comparison.is_some() || problem.is_adl()) && prover.can_reach(&needs).await? {
            break if comparison.is_some() { End::TooLittle(call) } else { End::Thwarted(call) };
        }
        prover.narrow(&mut needs).await?;
        match &needs[..] {
            [need] if path.contains(need) => break End::Circular(call, need.clone()),
            [need] => {
                path.push(need.clone());
                finding.chain.push((Some(call), need.clone()));
            }
            _ => break End::ExclusiveNeeds(call, needs),
        }
    };
    Ok(())
}

/// Whether a fact is out of reach even if nothing is ever lost.
fn is_beyond(reach: &mut Reach<'_>, condition: &Condition) -> bool {
    !reach.problem.is_inferred(&condition.atom) && {
        let lit = reach.operators.facts.enter(reach.problem, condition);
        !reach.may_hold(lit)
    }
}

/// How many of the things that a condition needs together are false, and given by no action.
fn fixed_misses(problem: &Instance, condition: &Condition) -> usize {
    let is_fixed = |it: &Formula| match it {
        Formula::Fact(it) => {
            problem.schema().effects_on(it.pattern.predicate, it.positive).is_empty()
                && !problem.schema().is_derived(it.pattern.predicate)
        }
        it => matches!(it, Formula::Equality(_)),
    };
    let formula = condition.formula();
    let fixed = formula.conjuncts().iter().filter(|it| is_fixed(it)).map(Formula::condition);
    fixed.filter(|it| problem.holds(&it.atom) != it.positive).count()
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
            Err(Error::Unsolvable | Error::MayNeedOverlap) => Ok(false),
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
