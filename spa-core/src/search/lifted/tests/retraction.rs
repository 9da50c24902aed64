//! Section 4.3: retraction undoes refinement, and leads from any plan to the null plan.

use super::shape::Shape;
use super::*;
use crate::plan::{Cursor, Flaw, PartialPlan};
use crate::testing::{calls, problem, simulate};

/// The decisions of the plan under a cursor, and what the closure makes of them.
fn state(cursor: &mut Cursor<'_>) -> (Vec<String>, String) {
    cursor.find_threats();
    let steps: Vec<_> = cursor.steps().map(|(id, _)| id).collect();
    let pairs = steps.iter().flat_map(|&a| steps.iter().map(move |&b| (a, b)));
    let order: Vec<_> = pairs.filter(|&(a, b)| cursor.precedes(a, b)).collect();
    let view = control::PartialPlan::new(cursor);
    (Shape::of(cursor).decisions().into_iter().collect(), format!("{view:?} {order:?}"))
}

/// Retracts exposed decisions at random until there is none.
async fn retract_all(cursor: &mut Cursor<'_>, random: &mut Rng) {
    while let Some(reason) = random.choice(cursor.exposed().collect::<Vec<_>>()) {
        let before = cursor.frames().len();
        cursor.remove_structure(reason).await;
        assert!(cursor.frames().len() < before);
        // This fails if a decision names a step or link that has gone.
        Shape::of(cursor);
    }
}

#[test]
fn retracting_a_decision_just_made_gives_back_the_parent_and_the_other_children() {
    let mut retracted = 0;
    for seed in 0..400 {
        let ((problem, old), settings) = (random_case(seed), settings(seed));
        let mut random = Rng::with_seed(seed);
        finish(async |meter| {
            let cursor = &mut fitted((&problem, &old), Threats::All, &settings, meter).await.cursor;
            for _ in 0..15 {
                let parent = state(cursor);
                let Some(flaw) = random.choice(cursor.flaws().collect::<Vec<_>>()) else { break };
                let children = cursor.correct_flaw(flaw, |_| true).await;
                let Some(child) = random.choice(&children) else { break };
                cursor.seek(child);
                let reason = cursor.frames().last().unwrap().decision.reason();
                assert_eq!(cursor.exposed().next(), Some(reason));
                let siblings = cursor.retract_refinement(reason).await.siblings;
                assert_eq!(state(cursor), parent, "seed {seed}");
                assert_eq!(siblings.len(), children.len() - 1, "seed {seed}");
                cursor.seek(child);
                retracted += 1;
            }
        });
    }
    assert!(retracted > 700, "{retracted}");
}

#[test]
fn retracting_to_the_end_gives_the_null_plan() {
    for seed in 0..300 {
        let (problem, old) = random_case(seed);
        let settings = if seed % 8 < 4 { generous() } else { Settings::default() };
        let mut random = Rng::with_seed(seed);
        finish(async |meter| {
            let null = state(&mut Cursor::new(expanded(&problem), Threats::All, meter));
            let mut search = fitted((&problem, &old), Threats::All, &settings, meter).await;
            for _ in 0..10 {
                let children = search.neighbours(Direction::Down).await;
                random.choice(&children).into_iter().for_each(|(plan, _)| search.cursor.seek(plan));
            }
            retract_all(&mut search.cursor, &mut random).await;
            assert_eq!(state(&mut search.cursor), null, "seed {seed}");
        });
    }
}

#[test]
fn a_closure_is_the_same_by_whatever_route_the_cursor_came() {
    for seed in 0..100 {
        let ((problem, old), settings) = (random_case(seed), Settings::default());
        let mut random = Rng::with_seed(seed);
        finish(async |meter| {
            let mut search = fitted((&problem, &old), Threats::All, &settings, meter).await;
            let mut plans: Vec<PartialPlan> = vec![search.cursor.plan()];
            for _ in 0..30 {
                let plan = random.choice(&plans).unwrap().clone();
                let mut fresh = Cursor::new(expanded(&problem), Threats::All, meter);
                fresh.seek(&plan);
                search.cursor.seek(&plan);
                assert_eq!(state(&mut search.cursor), state(&mut fresh), "seed {seed}");
                let flaw: Option<Flaw> = random.choice(fresh.flaws().collect::<Vec<_>>());
                for rework in flaw.map(|flaw| search.cursor.reworks(flaw)).unwrap_or_default() {
                    plans.extend(search.cursor.rework(rework, |_| true).await);
                }
                let way = if random.bool() { Direction::Up } else { Direction::Down };
                plans.extend(search.neighbours(way).await.into_iter().map(|(plan, _)| plan));
            }
        });
    }
}

#[test]
fn a_plan_from_the_forward_ring_is_fitted_and_retracted_like_any_other() {
    let mut steps = 0;
    for seed in 0..200 {
        let (mut random, settings) = (Rng::with_seed(seed), Settings::default());
        let problem = [random_problem, random_adl_problem][seed as usize % 2](&mut random);
        let planner = crate::Planner::new().strategy(Strategy::Cheapest);
        let Ok(plan) =
            planner.clone().plan(&crate::typed::raw::problem::<crate::Dynamic>(problem.clone()))
        else {
            continue;
        };
        let old = crate::typed::raw::calls(&plan);
        assert!(old.is_empty() || plan.statistics().ring() == Some(crate::Ring::Forward));
        finish(async |meter| {
            let mut search = fitted((&problem, old), Threats::All, &settings, meter).await;
            let completed = search.visit(search.cursor.plan(), Direction::Down).await;
            assert_eq!(completed.as_deref(), Some(old), "seed {seed}");
            for sequence in Shape::of(&search.cursor).completions(24) {
                assert!(simulate(&problem, &sequence).is_some(), "seed {seed}");
            }
            retract_all(&mut search.cursor, &mut random).await;
            assert!(search.cursor.frames().is_empty(), "seed {seed}");
        });
        steps += old.len();
    }
    assert!(steps > 250, "{steps}");
}

#[test]
fn a_link_that_fitting_deletes_takes_its_bindings_with_it() {
    let world = problem(
        &["lift(x,from): on(x,from) -> held(x) !on(x,from)"],
        "a b c",
        "on(a,c)",
        "held(a)",
    );
    let (old, settings) = (calls(&world, "lift(a,b)"), Settings::default());
    let flaws = finish(async |meter| {
        let mut search = fitted((&world, &old), Threats::All, &settings, meter).await;
        search.cursor.find_threats();
        format!("{:?}", control::PartialPlan::new(&search.cursor).flaws().collect::<Vec<_>>())
    });
    assert_eq!(flaws, "[open on(a, ?1) for 1:lift(a, ?1)]");
}
