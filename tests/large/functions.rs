use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use spa::execute::{Executor, Status};
use spa::library::Library;
use spa::{Budget, Error, Object, Planner, ProblemError, Strategy, pddl};

use super::land::{self, bush, fed, hearth, road, wall};
use super::*;

fn place(cell: &Cell) -> Place {
    *cell.key().unwrap()
}

fn distance(a: Cell, b: Cell) -> f64 {
    let ((x, y), (u, v)) = (place(&a), place(&b));
    f64::from(x - u).hypot(f64::from(y - v))
}

/// Any cell can be reached from any other, as the crow flies.
fn open_country(side: i32) -> Land {
    let mut problem = cells(side);
    problem.compute_cost(road, distance).unwrap();
    problem
}

#[test]
fn of_ten_thousand_squared_distances_few_are_asked_for() {
    let (mut problem, asked) = (cells(100), Arc::new(AtomicUsize::new(0)));
    let count = asked.clone();
    let counted = move |a: Cell, b: Cell| {
        count.fetch_add(1, Relaxed);
        distance(a, b)
    };
    problem.compute_cost(road, counted).unwrap();
    put(&mut problem, (50, 50));
    let bushes = (0..99).map(|x| (x, 3)).chain([(53, 54), (47, 50)]);
    bushes.for_each(|it| problem.set(bush(cell(it))).unwrap());
    problem.set(hearth(cell((56, 58)))).unwrap();
    problem.add_goal(fed(me())).unwrap();
    let plan = Planner::new().work_limit(5_000_000).plan(&problem).unwrap();
    assert_eq!(plan.cost(), 12.0, "{plan}");
    assert!(asked.load(Relaxed) < 10_000, "{asked:?}");
}

#[test]
fn every_strategy_plans_with_a_function_as_with_its_table() {
    let is_wall = |it: Cell| place(&it) == (1, 0);
    let near = |a: Cell, b: Cell| Some(distance(a, b)).filter(|&it| it == 1.0);
    let mut computed = trip(&cells(3), (0, 0), (2, 0));
    computed.compute(wall, is_wall).unwrap();
    computed.compute_cost(road, near).unwrap();
    let mut stated = trip(&grid(3), (0, 0), (2, 0));
    stated.set(wall(cell((1, 0)))).unwrap();
    let old = spa::plan(&trip(&grid(3), (0, 0), (2, 0))).unwrap();
    use Strategy::*;
    for strategy in [Auto, Cheapest, Closest, PlanSpace, Systematic, DepthFirst] {
        let planner = Planner::new().strategy(strategy);
        for plan in [planner.plan(&computed), planner.adapt(&old, &computed)].map(Result::unwrap) {
            assert_eq!(
                stated.validate(plan.actions()).unwrap().cost(),
                plan.cost(),
                "{strategy:?}"
            );
        }
    }
    computed.compute(wall, |it: Cell| place(&it).0 == 1).unwrap();
    assert!(Planner::new().why_no_plan(&computed).unwrap().is_some());
}

/// A gate at (1, 0) that a host opens and shuts behind the problem's back.
fn gated(side: i32) -> (Land, Arc<AtomicBool>) {
    let (mut problem, is_shut) =
        (trip(&grid(side), (0, 0), (2, 0)), Arc::new(AtomicBool::new(false)));
    let gate = is_shut.clone();
    problem.compute(wall, move |it: Cell| place(&it) == (1, 0) && gate.load(Relaxed)).unwrap();
    (problem, is_shut)
}

#[test]
fn answers_stand_until_they_are_marked_stale_and_old_plans_keep_theirs() {
    for side in [3, 30] {
        let ((mut problem, is_shut), planner) = (gated(side), Planner::new());
        let old = planner.plan(&problem).unwrap();
        is_shut.store(true, Relaxed);
        assert_eq!(planner.plan(&problem).unwrap().len(), 2);
        problem.mark_stale();
        assert_eq!(planner.plan(&problem).unwrap().len(), 4);
        assert_eq!(planner.adapt(&old, &problem).unwrap().len(), 4);
        assert!(old.problem().validate(old.actions()).is_ok());
    }
}

#[test]
fn an_executor_looks_again_when_answers_are_stale() {
    let (mut problem, is_shut) = gated(3);
    problem.clear_cost(road(cell((0, 0)), cell((0, 1)))).unwrap();
    let (mut agent, planner) = (Executor::new(problem), Planner::new());
    for (shut, status) in
        [(true, Status::NoPlan(Error::Unsolvable)), (false, Status::Acting)].iter().cycle().take(3)
    {
        is_shut.store(*shut, Relaxed);
        agent
            .edit(|problem| {
                problem.mark_stale();
                Ok(())
            })
            .unwrap();
        assert_eq!(agent.update(&planner, &mut { Budget::UNLIMITED }), *status);
    }
}

#[test]
fn stale_costs_that_always_exist_do_not_reopen_no_plan() {
    let mut problem = trip(&open_country(3), (0, 0), (2, 0));
    problem.set(wall(cell((2, 0)))).unwrap();
    let mut agent = Executor::new(problem);
    agent.update(&Planner::new(), &mut { Budget::UNLIMITED });
    agent.edit(|problem| problem.compute_cost(road, |_: Cell, _: Cell| 2.0)).unwrap();
    assert_eq!(agent.status(), Status::NoPlan(Error::Unsolvable));
}

#[test]
fn a_bad_answer_is_an_error_that_names_its_entry_on_a_warm_planner_too() {
    for (side, bad) in [(3, f64::NAN), (30, -1.0), (30, f64::INFINITY)] {
        let mut problem = trip(&cells(side), (0, 0), (2, 0));
        let length = move |a: Cell, b: Cell| match place(&b) {
            (0, 1) if place(&a) == (0, 0) => bad,
            _ => distance(a, b),
        };
        problem.compute_cost(road, length).unwrap();
        problem.set(hearth(cell((0, 1)))).unwrap();
        problem.set(bush(cell((0, 1)))).unwrap();
        problem.add_goal(fed(me())).unwrap();
        let planner = Planner::new();
        for error in [planner.plan(&problem), planner.plan(&problem)].map(Result::unwrap_err) {
            let wanted = format!(
                "the cost of `road((0, 0), (0, 1))` must lie between 0 and 1e15, but its function gave {bad:?}"
            );
            assert_eq!(error.to_string(), wanted);
        }
    }
}

#[test]
fn what_cannot_be_computed_or_set_is_refused_by_name() {
    let mut problem = open_country(2);
    let refusals = [
        problem.compute(bush, |_: Cell| true),
        problem.compute("road", |_: &[Object<land::Domain>]| true),
        problem.compute_cost(|a: Cell, b: Cell| road(b, a), distance),
        problem.set_cost(road(cell((0, 0)), cell((0, 1))), 1),
        problem.clear_cost(road(cell((0, 0)), cell((0, 1)))),
    ];
    assert_eq!(
        refusals.map(|it| it.unwrap_err().to_string()),
        [
            "`bush` cannot come from a function: an action changes it",
            "`road` cannot come from a function: the domain has no such predicate",
            "`road` cannot come from a function: name it by the function that the domain declares",
            "`road` comes from a function, and cannot be set",
            "`road` comes from a function, and cannot be set",
        ]
    );
    problem
        .compute("wall", |objects: &[Object<land::Domain>]| objects[0].key() == Some(&(1, 1)))
        .unwrap();
    assert!(problem.holds(&wall(cell((1, 1)))) && !problem.holds(&wall(cell((0, 1)))));
    let observed = Executor::new(problem).observe(wall(cell((0, 0))));
    assert!(matches!(observed, Err(ProblemError::Computed { .. })));
}

#[test]
fn export_writes_the_answers_or_says_that_they_are_too_many() {
    let problem = trip(&open_country(5), (0, 0), (3, 4));
    let written = pddl::write(&problem);
    let [domain, text] =
        [written.domain(), written.problem()].map(|it| pddl::Source::new("it", it).unwrap());
    assert_eq!(spa::plan(&pddl::read_problem(&domain, &text).unwrap()).unwrap().cost(), 5.0);
    assert_eq!(written.omitted().count(), 0);

    let mut large = trip(&grid(40), (0, 0), (3, 4));
    large.compute(wall, |it: Cell| place(&it).0 == 39).unwrap();
    assert_eq!(pddl::write(&large).problem().matches("(wall ").count(), 40);
    large.compute_cost(road, distance).unwrap();
    let written = pddl::write(&large);
    assert!(written.omitted().eq(["road"]) && written.problem().starts_with("; Incomplete"));
}

#[test]
fn a_saved_case_is_mapped_onto_a_problem_with_functions() {
    let (planner, mut library) = (Planner::new(), Library::new());
    library.store(&planner.plan(&trip(&open_country(4), (0, 0), (3, 3))).unwrap()).unwrap();
    let library = Library::from_json(&library.to_json(), &open_country(1)).unwrap();
    let recalled = planner.plan_with(&library, &trip(&open_country(5), (1, 0), (4, 4))).unwrap();
    assert_eq!((recalled.mapping().unwrap().open_conditions(), recalled.plan().cost()), (0, 5.0));
}

#[test]
fn a_repair_in_open_country_turns_to_the_next_bush_and_not_to_any() {
    let (mut problem, mut random) = (open_country(100), fastrand::Rng::with_seed(1));
    let far = (0..2000).map(|_| (random.i32(0..40), random.i32(0..100)));
    far.chain([(53, 54), (52, 54)]).for_each(|it| problem.set(bush(cell(it))).unwrap());
    put(&mut problem, (50, 50));
    problem.set(hearth(cell((56, 58)))).unwrap();
    problem.add_goal(fed(me())).unwrap();
    let old = spa::plan(&problem).unwrap();
    problem.clear(bush(cell((53, 54)))).unwrap();
    let new = spa::adapt(&old, &problem).unwrap();
    assert!(new.cost() < old.cost() + 1.0, "{new}");
}
