//! Durative actions, against a simulator of starts and ends.

use fastrand::Rng;

use crate::execute::{Executor, Status};
use crate::model::{Action, Call, Condition, EPSILON, Instance, Span, check, check_timed};
use crate::testing::{
    Run, State, all_calls, changed, random_calls, random_timed_problem, shortest_plan,
    simulate_timed,
};
use crate::typed::raw;
use crate::{Budget, Dynamic, Error, Plan, Planner, Strategy};

fn cases(count: u64) -> impl Iterator<Item = (u64, Rng, Instance)> {
    (0..count).map(|seed| {
        let mut random = Rng::with_seed(seed);
        let problem = random_timed_problem(&mut random);
        (seed, random, problem)
    })
}

/// Whether composition regresses all of the domain.
fn is_regressed(problem: &Instance) -> bool {
    let schema = problem.schema();
    let assigns = |it: &Action| it.all_assignments().next().is_some();
    let mut starts = schema.actions.iter().flat_map(|it| &it.timing).map(|it| &it.phases[0]);
    (0..schema.predicates.len())
        .all(|it| schema.cycle(crate::model::PredicateId::new(it)).is_none())
        && !(schema.is_adl() && starts.any(assigns))
}

fn plan(problem: &Instance, strategy: Strategy) -> Result<Plan<Dynamic>, Error> {
    Planner::new().strategy(strategy).plan(&raw::problem(problem.clone()))
}

#[test]
fn a_composed_step_does_what_its_start_and_its_end_do() {
    let mut compared = 0;
    for (seed, mut random, problem) in cases(400).filter(|it| is_regressed(&it.2)) {
        let mut run = Run::new(&problem);
        for _ in 0..6 {
            let mut successors = Vec::new();
            for call in all_calls(&problem) {
                let (mut parts, whole) =
                    (run.clone(), run.state.after(&problem, &call).map(|it| it.0));
                let state = parts
                    .start(&call)
                    .and_then(|()| parts.end(&call))
                    .map(|()| parts.state.clone());
                // Composition may ask two numbers to differ.
                assert!(
                    whole == state || whole.is_none() && problem.is_numeric(),
                    "seed {seed}: {call:?}"
                );
                successors.extend(whole.map(|_| parts));
            }
            compared += successors.len();
            run = random.choice(successors).unwrap_or(run);
        }
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn plans_and_repairs_work_at_their_times_and_in_any_order_of_equal_times() {
    let (mut solved, mut overlapping) = (0, 0);
    for (seed, mut random, before) in cases(300) {
        let after = changed(&mut random, &before);
        let old = plan(&before, [Strategy::Auto, Strategy::Cheapest][seed as usize % 2]);
        let new =
            old.as_ref().ok().map(|old| Planner::new().adapt(old, &raw::problem(after.clone())));
        for (problem, result) in
            [(&before, old.clone())].into_iter().chain(new.map(|it| (&after, it)))
        {
            let calls = match &result {
                Ok(plan) => raw::calls(plan),
                Err(Error::FailedCheck { .. }) if !is_regressed(problem) => continue,
                Err(error) => {
                    assert!(
                        matches!(error, Error::Unsolvable | Error::MayNeedOverlap),
                        "seed {seed}: {error}"
                    );
                    assert_eq!(shortest_plan(problem), None, "seed {seed}");
                    continue;
                }
            };
            let (spans, makespan) = problem.schedule(calls, EPSILON);
            for _ in 0..4 {
                let end = simulate_timed(problem, (calls, &spans), &mut random);
                assert!(end.is_some_and(|it| it.is_goal(problem)), "seed {seed}");
            }
            let mut steps: Vec<(Call, Span)> = calls.iter().cloned().zip(spans).collect();
            steps.sort_by(|a, b| a.1.start.total_cmp(&b.1.start));
            let (calls, spans): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
            let again: Vec<_> =
                problem.sequence(&calls, &spans).into_iter().map(|at| calls[at].clone()).collect();
            assert!(check(problem, &again).is_ok(), "seed {seed}");
            solved += 1;
            overlapping += usize::from(makespan < spans.iter().map(|it| it.duration).sum());
        }
    }
    assert!(solved > 300 && overlapping > 80, "{solved} solved, {overlapping} with overlaps");
}

#[test]
fn the_checker_agrees_on_any_schedule_and_what_one_reaches_is_never_called_unsolvable() {
    let (mut valid, mut only_by_overlap) = (0, 0);
    for (seed, mut random, mut problem) in cases(200) {
        problem.clear_goals();
        for _ in 0..100 {
            let calls = random_calls(&mut random, &problem, 3);
            // No two points share a time.
            let span = |(call, nth): (&Call, u8)| Span {
                start: f64::from(random.u8(..3)) + f64::from(nth) / 8.0,
                duration: Run::new(&problem).duration(call).unwrap_or(0.0),
            };
            let spans: Vec<_> = calls.iter().zip(0..).map(span).collect();
            let end = simulate_timed(&problem, (&calls, &spans), &mut random);
            assert_eq!(check_timed(&problem, &calls, &spans).is_ok(), end.is_some(), "seed {seed}");
            let Some(end) = end else { continue };
            let mut task = problem.clone();
            for atom in end.facts.symmetric_difference(&State::of(&problem).facts) {
                task.set_goal(
                    &Condition { atom: atom.clone(), positive: end.facts.contains(atom) },
                    true,
                );
            }
            let error = plan(&task, Strategy::Auto).err();
            assert_ne!(error, Some(Error::Unsolvable), "seed {seed}");
            valid += 1;
            only_by_overlap += usize::from(error == Some(Error::MayNeedOverlap));
        }
    }
    assert!(valid > 500 && only_by_overlap > 0, "{valid} valid, {only_by_overlap} only by overlap");
}

#[test]
fn an_executor_reaches_its_goals_in_whatever_order_its_steps_end() {
    let mut concurrent = 0;
    for (seed, mut random, problem) in
        cases(400).filter(|it| is_regressed(&it.2) && shortest_plan(&it.2).is_some())
    {
        let (mut agent, mut run) =
            (Executor::<Dynamic>::new(raw::problem(problem.clone())), Run::new(&problem));
        let call = |action: &_| problem.to_call::<Dynamic>(action).unwrap();
        for round in 0.. {
            let status = agent.update(&Planner::new(), &mut Budget::work(u64::MAX));
            if status == Status::Done {
                break;
            }
            assert!(
                status == Status::Acting && round < 100 && agent.to_cancel().is_empty(),
                "seed {seed}: {status}"
            );
            let mut ready = agent.ready();
            random.shuffle(&mut ready);
            for step in ready {
                assert_eq!(
                    (agent.started(step.id()), run.start(&call(step.action()))),
                    (Ok(()), Some(())),
                    "seed {seed}"
                );
                if run.duration(&call(step.action())).is_none() {
                    agent.finished(step.id()).unwrap();
                }
            }
            #[cfg(feature = "serde")]
            if !problem.is_adl() && random.bool() {
                agent = agent.save().restore(agent.problem()).unwrap();
            }
            concurrent += usize::from(agent.running().count() > 1);
            agent.advance(0.5).unwrap();
            if let Some(step) = random.choice(Vec::from_iter(agent.running())) {
                assert_eq!(
                    (agent.finished(step.id()), run.end(&call(step.action()))),
                    (Ok(()), Some(())),
                    "seed {seed}"
                );
            }
            assert_eq!(State::of(raw::instance(agent.problem())), run.state, "seed {seed}");
        }
        assert!(run.state.is_goal(&problem), "seed {seed}");
    }
    assert!(concurrent > 50, "{concurrent}");
}
