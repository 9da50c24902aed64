//! Runs whose text must be the same in wasm as on the host. It is built without the `web` feature, so in wasm
//! it has no clock.

mod problems;

use std::task::Poll;
use std::time::Duration;

use fastrand::Rng;
use spa::execute::{SavedExecutor, SharedWorld};
use spa::library::Library;
use spa::pddl::{self, Source};
use spa::{Budget, Domain, Error, Plan, Planner, Problem, Strategy};
use wasm_bindgen::prelude::wasm_bindgen;

type Failure = Box<dyn std::error::Error>;

fn show<D: Domain>(result: &Result<Plan<D>, Error>) -> String {
    match result {
        Ok(plan) => format!(
            "{plan}\ncost {}, ends at {}, work {}\n",
            plan.cost(),
            plan.makespan(),
            plan.statistics().work()
        ),
        Err(error) => format!("{error}\n"),
    }
}

/// Plans, repairs, explains, stores and runs one problem of each kind.
#[wasm_bindgen]
pub fn seeded(seed: u32) -> String {
    let random = &mut Rng::with_seed(seed.into());
    let all = [
        problems::couriers(random).map_err(Failure::from).and_then(exercise),
        problems::smithy(random).map_err(Failure::from).and_then(exercise),
        problems::lift(random).map_err(Failure::from).and_then(exercise),
        problems::fleet(random).map_err(Failure::from).and_then(exercise),
    ];
    all.into_iter().map(|text| text.unwrap_or_else(|error| format!("FAILED: {error}\n"))).collect()
}

fn exercise<D: Domain>([before, after]: [Problem<D>; 2]) -> Result<String, Failure> {
    let planner = Planner::new().work_limit(10_000_000);
    let old = planner.plan(&before)?;
    let mut text = show(&Ok(old.clone()));
    for &strategy in Strategy::ALL {
        text +=
            &show(&planner.clone().strategy(strategy).work_limit(2_000_000).adapt(&old, &after));
    }
    text += &planner.why_no_plan(&after)?.map(|why| why.to_string()).unwrap_or_default();
    text += &(old.picture().dot() + &old.gantt().svg());

    let mut library = Library::new();
    library.store(&old)?;
    let library = Library::from_json(&library.to_json(), &after)?;
    text += &show(&planner.plan_with(&library, &after).map(|it| it.plan().clone()));

    // Lockstep needs each step in the same frame too.
    let world = SharedWorld::new(before.clone());
    let mut agent = world.executor();
    before.goals().try_for_each(|goal| agent.add_goal(goal, 0))?;
    for frame in 0..300 {
        if frame == 20 {
            world.edit(|problem| {
                *problem = after.clone();
                Ok(())
            })?;
        }
        agent.update(&planner, &mut Budget::work(20_000));
        for step in agent.ready().into_iter().filter(|_| frame > 20) {
            agent.started(step.id())?;
            agent.finished(step.id())?;
            text += &format!("frame {frame}: {step}\n");
        }
    }
    Ok(text + &SavedExecutor::from_json(&agent.save().to_json())?.to_json() + "\n")
}

/// The repair of `old`, which may be empty, or the error.
#[wasm_bindgen]
pub fn from_pddl(domain: &str, problem: &str, old: &str) -> String {
    let repair = || {
        let problem =
            pddl::read_problem(&Source::new("domain", domain)?, &Source::new("problem", problem)?)?;
        let old = pddl::read_old_plan(&problem, &Source::new("old", old)?)?;
        Ok(show(&Planner::new().work_limit(100_000_000).adapt_actions(old.actions(), &problem)))
    };
    repair().unwrap_or_else(|error: pddl::Error| format!("{error}\n"))
}

/// How a search that cannot end is stopped by a time limit, and after how many slices of time.
#[wasm_bindgen]
pub fn under_time_limit(limit_ms: u32, slice_ms: u32) -> String {
    let [limit, slice] = [limit_ms, slice_ms].map(|ms| Duration::from_millis(ms.into()));
    let mut search = Planner::new().time_limit(limit).start_plan(&problems::endless());
    let end = (1..).find_map(|slices| match search.run(Budget::time(slice)) {
        Poll::Ready(result) => Some(format!("{slices} slices: {}", show(&result))),
        Poll::Pending => None,
    });
    end.unwrap_or_default()
}

/// How a problem that is too large to ground is stopped by the default limits.
#[wasm_bindgen]
pub fn under_default_limits() -> String {
    problems::vast().map_or_else(|error| error.to_string(), |problem| show(&spa::plan(&problem)))
}

/// The status of an executor that has had frames of a millisecond until it acts.
#[wasm_bindgen]
pub fn under_time_budget() -> Result<String, String> {
    let [problem, _] =
        problems::couriers(&mut Rng::with_seed(0)).map_err(|error| error.to_string())?;
    let (planner, mut agent) = (Planner::new(), spa::execute::Executor::new(problem));
    while agent.update(&planner, &mut Budget::time(Duration::from_millis(1)))
        == spa::execute::Status::Planning
    {}
    Ok(agent.status().to_string())
}
