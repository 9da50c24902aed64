use std::pin::pin;
use std::task::{Context, Poll, Waker};

use fastrand::Rng;

use super::astar::Bound;
use super::entry::{Aim, ground_and_search, run};
use super::lazy_greedy::Aid;
use super::prices::Prices;
use super::*;
use crate::fit::prune;
use crate::heuristics::{Ff, Landmarks, Mutexes};
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::operators::{Cache, Reach, World};
use crate::search::Objective;
use crate::task::{TaskOp, Translation, bits};
use crate::testing::{
    self, all_calls, calls, changed, cheapest_plan, problem, random_calls, random_problem,
    random_rich_problem, simulate, with_functions,
};
use crate::{Error, Limit, Stability};

const AMPLE: u64 = 100_000_000;

type Outcome = Result<Vec<Call>, Error>;

fn finish<T>(job: impl AsyncFnOnce(&Meter) -> T) -> T {
    testing::run(AMPLE, job).expect("the job ends")
}

fn good() -> Aim<'static> {
    Aim::Good(Objective::default())
}

fn cold(problem: &Instance, old: &[Call], aim: Aim) -> Outcome {
    finish(async |meter| run(problem, old, aim, &mut Scratch::default(), meter).await)
        .map(|it| it.calls)
}

/// Takes the path of a problem that is too large for the memo.
fn as_if_large(problem: &Instance, old: &[Call], aim: Aim) -> Outcome {
    finish(async |meter| ground_and_search(problem, None, old, aim, meter).await).map(|it| it.calls)
}

fn least_cost(problem: &Instance) -> Option<f64> {
    cheapest_plan(problem).and_then(|plan| simulate(problem, &plan))
}

/// The cost of a valid plan with no idle step, or `None` for a claim that there is no plan.
fn checked_cost(problem: &Instance, outcome: Outcome) -> Option<f64> {
    let plan = outcome.inspect_err(|error| assert_eq!(*error, Error::Unsolvable)).ok()?;
    assert_eq!(finish(async |meter| prune(problem, &plan, meter).await), plan);
    Some(simulate(problem, &plan).expect("the plan is valid"))
}

/// Runs a job a tick at a time, and gives the most work that it did without a pause.
fn longest_stretch<T>(meter: &Meter, job: impl Future<Output = T>) -> (T, u64) {
    let (mut job, mut longest) = (pin!(job), 0);
    loop {
        let before = meter.spent();
        meter.pause_at(before + 1);
        let poll = job.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        longest = longest.max(meter.spent() - before);
        if let Poll::Ready(result) = poll {
            return (result, longest);
        }
    }
}

fn names(count: usize) -> String {
    (0..count).map(|at| format!("b{at} ")).collect()
}

/// Blocks in one tower, from `order[0]` at the bottom.
fn tower(order: &[usize]) -> String {
    order.windows(2).map(|pair| format!("on(b{},b{}) ", pair[1], pair[0])).collect()
}

fn blocks(start: &[usize], goals: &str) -> Instance {
    let actions = [
        "take(x): clear(x) table(x) idle -> held(x) !clear(x) !table(x) !idle",
        "drop(x): held(x) -> clear(x) table(x) idle !held(x)",
        "stack(x,y): held(x) clear(y) -> on(x,y) clear(x) idle !held(x) !clear(y)",
        "lift(x,y): on(x,y) clear(x) idle -> held(x) clear(y) !on(x,y) !clear(x) !idle",
    ];
    let init =
        format!("idle table(b{}) clear(b{}) {}", start[0], start[start.len() - 1], tower(start));
    problem(&actions, &names(start.len()), &init, goals)
}

fn shuffled_blocks(random: &mut Rng, count: usize) -> Instance {
    let (goal, mut start): (Vec<_>, Vec<_>) = (0..count).map(|at| (at, at)).unzip();
    random.shuffle(&mut start);
    blocks(&start, &tower(&goal))
}

#[test]
fn a_search_without_grounding_finds_a_cheapest_plan_or_a_proof() {
    let (mut random, cache, mut ended) = (Rng::with_seed(2), Cache::default(), 0);
    for _ in 0..400 {
        let first = random_problem(&mut random);
        for stated in [changed(&mut random, &first), changed(&mut random, &first), first] {
            let (least, aim) = (least_cost(&stated), (&[][..], Objective::default()));
            let computed = with_functions(&stated);
            for problem in [&stated, &computed] {
                let outcome =
                    finish(async |meter| sparse::search(problem, aim, &cache, meter).await);
                ended += usize::from(outcome.is_some());
                outcome.into_iter().for_each(|it| assert_eq!(checked_cost(&stated, it), least));
            }
            assert_eq!(checked_cost(&stated, cold(&computed, &[], Aim::Cheapest)), least);
        }
    }
    assert!(ended > 2000, "{ended}");
}

#[test]
fn a_search_by_parts_finds_a_plan_or_a_cheapest_one_or_a_proof() {
    let mut random = Rng::with_seed(3);
    for _ in 0..400 {
        let problem = random_problem(&mut random);
        let (least, old) = (least_cost(&problem), random_calls(&mut random, &problem, 3));
        let [any, best] = [good(), Aim::Cheapest].map(|aim| {
            let found = finish(async |meter| local::solve(&problem, &old, aim, meter).await);
            checked_cost(&problem, found.expect("nothing is left out").map(|it| it.calls))
        });
        assert_eq!((any.is_some(), best), (least.is_some(), least));
    }
}

#[test]
fn small_problems_get_a_cheapest_plan_or_a_proof_on_every_path() {
    let mut random = Rng::with_seed(1);
    for _ in 0..400 {
        let problem = random_problem(&mut random);
        let (least, old) = (least_cost(&problem), random_calls(&mut random, &problem, 5));
        for path in [cold, as_if_large] {
            assert_eq!(checked_cost(&problem, path(&problem, &[], good())), least);
            assert_eq!(checked_cost(&problem, path(&problem, &[], Aim::Cheapest)), least);
            assert_eq!(checked_cost(&problem, path(&problem, &old, Aim::Cheapest)), least);
            assert_eq!(
                checked_cost(&problem, path(&problem, &old, good())).is_some(),
                least.is_some()
            );
        }
    }
}

#[test]
fn each_search_alone_agrees_with_brute_force() {
    let mut random = Rng::with_seed(2);
    for _ in 0..400 {
        let problem = random_problem(&mut random);
        let least = least_cost(&problem);
        finish(async |meter| {
            let world = World::new(&problem, Reach::InitialState, meter).await.unwrap();
            let Ok(translation) = Translation::new(&problem, &world, &[], meter).await else {
                return assert_eq!(least, None);
            };
            let task = &translation.task;
            let price = |steps: Vec<TaskOp>| {
                let plan = finish(async |meter| translation.calls(&steps, meter).await);
                simulate(&problem, &plan).expect("the plan is valid")
            };
            let exact = astar::cheaper_than(task, &Bound::new(f64::INFINITY), meter).await.unwrap();
            assert_eq!(exact.map(price), least);
            let relaxation = &mut Ff::new(task, vec![1; task.op_count()], meter).await.unwrap();
            if relaxation.estimate(&task.initial, &task.goals, meter).await.is_none() {
                return assert_eq!(least, None);
            }
            let landmarks = Landmarks::new(task, relaxation.plan(), None, meter).await.unwrap();
            let (bold, plain) = (Aid::Lookahead, Aid::Landmarks(&landmarks));
            for outcome in [
                lazy_greedy::search(relaxation, &task.initial, &task.goals, bold, meter).await,
                lazy_greedy::search(relaxation, &task.initial, &task.goals, plain, meter).await,
                bfws::search(relaxation, &landmarks, meter).await,
                portfolio::after_analysis(task, meter).await,
            ] {
                assert_eq!(outcome.map(price).is_ok(), least.is_some());
            }
        });
    }
}

#[test]
fn analysis_holds_for_a_cheapest_plan() {
    let mut random = Rng::with_seed(3);
    for _ in 0..400 {
        let problem = random_problem(&mut random);
        let Some(plan) = cheapest_plan(&problem) else { continue };
        finish(async |meter| {
            let world = World::new(&problem, Reach::InitialState, meter).await.unwrap();
            let translation = Translation::new(&problem, &world, &[], meter).await.unwrap();
            let task = &translation.task;
            let steps = translation.find_ops(&prune(&problem, &plan, meter).await, meter).await;
            let pairs = Mutexes::new(task, meter).await.unwrap().unwrap();
            assert!(steps.iter().all(|step| pairs.viable[step.index()]));
            let mut relaxation = Ff::new(task, vec![1; task.op_count()], meter).await.unwrap();
            relaxation.estimate(&task.initial, &task.goals, meter).await.unwrap();
            let landmarks =
                Landmarks::new(task, relaxation.plan(), Some(&pairs), meter).await.unwrap();
            let added = task.row(steps.iter().flat_map(|&step| task.adds(step)).copied());
            assert!(bits::members(&landmarks.facts).all(|fact| bits::has(&added, fact)));
        });
    }
}

#[test]
fn a_warm_planner_gives_the_same_plan_and_counts_as_a_cold_one() {
    let (mut random, mut warm) = (Rng::with_seed(4), Scratch::default());
    for _ in 0..100 {
        let first = random_problem(&mut random);
        for _ in 0..4 {
            let problem = changed(&mut random, &first);
            let count = random.usize(..2);
            let old = random_calls(&mut random, &problem, 3 * count);
            let [warm, cold] = [&mut warm, &mut Scratch::default()].map(|scratch| {
                let meter = Meter::new(usize::MAX);
                let outcome = longest_stretch(
                    &meter,
                    solve(&problem, (&old, Objective::default()), scratch, &meter),
                );
                (outcome, meter.spent(), meter.visited(), meter.peak())
            });
            assert_eq!(warm, cold);
        }
    }
}

#[test]
fn grounding_finds_each_step_once() {
    let actions = ["join(x,y,z): path(x,y) path(y,z) !wall(x,z) -> path(x,z)"];
    let problem = problem(&actions, "a b c d", "path(a,b) path(b,c) path(c,a) wall(d,a)", "");
    let world =
        finish(async |meter| World::new(&problem, Reach::InitialState, meter).await).unwrap();
    let mut found: Vec<Call> = world.operators.ids().map(|op| world.operators.call(op)).collect();
    found.sort();
    let mut expected = all_calls(&problem);
    expected.retain(|call| call.args.iter().all(|arg| arg.index() < 3));
    assert_eq!(found, expected);
}

#[test]
fn a_goal_on_a_fixed_fact_is_judged_by_the_initial_state() {
    let go = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)"];
    for (goals, cost) in [("at(b) road(a,b)", Some(1.0)), ("at(b) !road(a,b)", None)] {
        let problem = problem(&go, "a b", "at(a) road(a,b)", goals);
        for path in [cold, as_if_large] {
            assert_eq!(checked_cost(&problem, path(&problem, &[], good())), cost);
        }
    }
}

#[test]
fn cheapest_keeps_the_old_plan_among_equals() {
    let actions = ["a: -> p @0.1", "b: -> q @0.2", "c: -> r @0.3", "d: -> r @0.3", "e: -> r @0.4"];
    let problem = problem(&actions, "", "", "p q r");
    for old in ["a b c", "c b a", "b d a"].map(|steps| calls(&problem, steps)) {
        assert_eq!(cold(&problem, &old, Aim::Cheapest), Ok(old));
    }
    let dearer = calls(&problem, "a b e");
    assert!(!cold(&problem, &dearer, Aim::Cheapest).unwrap().contains(&dearer[2]));
}

#[test]
fn a_repair_bridges_the_gap_and_keeps_the_other_steps() {
    let go = ["go(x,y): at(x) road(x,y) -> at(y) !at(x)"];
    let roads = "road(a,b) road(b,x) road(x,c) road(c,d) road(d,e) road(a,y) road(y,z) road(z,e)";
    let problem = problem(&go, "a b c d e x y z", &format!("at(a) {roads}"), "at(e)");
    let old = calls(&problem, "go(a,b) go(b,c) go(c,d) go(d,e)");
    let repaired = calls(&problem, "go(a,b) go(b,x) go(x,c) go(c,d) go(d,e)");
    let objective =
        finish(async |meter| Objective::new(&problem, &old, Stability::MAX, meter).await);
    assert_eq!(cold(&problem, &old, Aim::Good(objective)), Ok(repaired));
}

#[test]
fn lookahead_builds_a_tower_from_the_bottom_in_a_few_estimates() {
    let actions = [
        "take(x): clear(x) table(x) idle -> held(x) !clear(x) !table(x) !idle",
        "stack(x,y): held(x) clear(y) -> on(x,y) clear(x) idle !held(x) !clear(y)",
    ];
    let mut order: Vec<usize> = (0..40).collect();
    Rng::with_seed(6).shuffle(&mut order);
    let init: String = order.iter().map(|at| format!("clear(b{at}) table(b{at}) ")).collect();
    let problem = problem(&actions, &names(40), &(init + "idle"), &tower(&order));
    finish(async |meter| {
        let world = World::new(&problem, Reach::InitialState, meter).await.unwrap();
        let translation = Translation::new(&problem, &world, &[], meter).await.unwrap();
        let task = &translation.task;
        let steps = portfolio::search(task, &Prices::of_cost(task, meter), meter).await.unwrap();
        assert_eq!(checked_cost(&problem, Ok(translation.calls(&steps, meter).await)), Some(78.0));
        assert!(meter.visited() < 10, "{}", meter.visited());
    });
}

#[test]
fn substitution_turns_a_detour_into_the_direct_way() {
    let problem = problem(&["go(x,y): at(x) -> at(y) !at(x)"], "a b c d", "at(a)", "at(d)");
    finish(async |meter| {
        let world = World::new(&problem, Reach::InitialState, meter).await.unwrap();
        let translation = Translation::new(&problem, &world, &[], meter).await.unwrap();
        let task = &translation.task;
        let mut steps =
            translation.find_ops(&calls(&problem, "go(a,b) go(b,c) go(c,d)"), meter).await;
        substitution::shorten(task, &Prices::of_cost(task, meter), &mut steps, meter).await;
        assert_eq!(steps, translation.find_ops(&calls(&problem, "go(a,d)"), meter).await);
    });
}

/// Places to see and boxes to shift, along one-way roads.
fn random_round(random: &mut Rng) -> Instance {
    let actions = [
        "go(x,y): at(x) road(x,y) -> at(y) !at(x)",
        "look(x): at(x) -> seen(x)",
        "lift(x): at(x) box(x) -> held !box(x)",
        "put(x): at(x) held -> box(x) !held",
    ];
    let mut place = || random.char('a'..='d');
    let roads: String = (0..9).map(|_| format!(" road({},{})", place(), place())).collect();
    let goals = format!("seen({}) seen({}) box({})", place(), place(), place());
    problem(&actions, "a b c d", &format!("at(a) box({}){roads}", place()), &goals)
}

#[test]
fn routing_leaves_a_plan_that_is_no_dearer() {
    let (mut random, mut gains) = (Rng::with_seed(6), 0);
    for round in 0..3000 {
        let problem = [random_problem, random_rich_problem, random_round][round % 3](&mut random);
        testing::run(1_000_000, async |meter| {
            let world = World::for_goals(&problem, &[], meter).await.ok()?;
            let translation = Translation::new(&problem, &world, &[], meter).await.ok()?;
            let (task, mut steps) = (&translation.task, Vec::new());
            let mut state = task.initial.clone();
            while !task.is_goal(&state) && steps.len() < 30 {
                let mut runnable = Vec::new();
                task.runnable(&state, &mut runnable, meter).await;
                steps.push(random.choice(runnable)?);
                task.run(steps[steps.len() - 1], &mut state);
            }
            let before = simulate(&problem, &translation.calls(&steps, meter).await)?;
            let (prices, freedom) = (Prices::of_cost(task, meter), routing::Freedom::OrderAndWays);
            routing::reorder(&translation, &prices, &mut steps, freedom, meter).await.unwrap();
            let after = simulate(&problem, &translation.calls(&steps, meter).await).unwrap();
            assert!(after <= before + 1e-9, "{after} after {before}");
            gains += usize::from(after < before);
            Some(())
        });
    }
    assert!(gains >= 30, "{gains}");
}

#[test]
fn a_step_that_leads_only_to_dead_ends_is_not_viable() {
    let actions = ["spend: coin -> bread debt !coin", "earn: coin -> bread", "beg: debt -> bread"];
    let problem = problem(&actions, "", "coin", "bread coin");
    finish(async |meter| {
        let world = World::new(&problem, Reach::InitialState, meter).await.unwrap();
        let translation = Translation::new(&problem, &world, &[], meter).await.unwrap();
        let task = &translation.task;
        let steps = translation.find_ops(&calls(&problem, "spend earn"), meter).await;
        let pairs = Mutexes::new(task, meter).await.unwrap().unwrap();
        let viable: Vec<bool> = steps.iter().map(|step| pairs.viable[step.index()]).collect();
        assert_eq!(viable, [false, true]);
    });
}

#[test]
fn goals_that_exclude_each_other_are_refuted_without_trying_every_state() {
    let problem = blocks(&(0..15).collect::<Vec<_>>(), "on(b3,b5) on(b4,b5)");
    assert_eq!(cold(&problem, &[], good()), Err(Error::Unsolvable));
}

#[test]
fn a_large_problem_is_solved_in_short_stretches_however_it_is_sliced() {
    let problem = shuffled_blocks(&mut Rng::with_seed(5), 20);
    let (meter, mut scratch) = (Meter::new(usize::MAX), Scratch::default());
    let (outcome, longest) =
        longest_stretch(&meter, solve(&problem, Default::default(), &mut scratch, &meter));
    let outcome = outcome.map(|found| found.calls);
    assert_eq!(outcome, cold(&problem, &[], good()));
    assert!(checked_cost(&problem, outcome).is_some());
    assert!(longest < 100_000 && meter.spent() > 10 * longest, "{longest} of {}", meter.spent());
}

#[test]
fn a_problem_too_large_to_ground_fails_below_the_memory_limit_and_releases_all() {
    let problem = problem(&["mix(a,b,c,d,e,f): -> mixed(a)"], &names(30), "", "mixed(b1)");
    let (meter, mut scratch) = (Meter::new(1 << 20), Scratch::default());
    let (outcome, _) =
        longest_stretch(&meter, solve(&problem, Default::default(), &mut scratch, &meter));
    let outcome = outcome.map(|found| found.calls);
    assert_eq!(outcome, Err(Error::LimitReached(Limit::Memory)));
    assert!(!meter.is_out_of_memory());
    assert_eq!(meter.room(), 1 << 20);
}
