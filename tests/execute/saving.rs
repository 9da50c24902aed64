//! Saving an executor, and restoring it in a world.

use serde_json::{Value, json};
use spa::Error;
use spa::execute::SavedExecutor;
use spa::library::LoadError;

use super::*;

/// A file that the first release with this format wrote, from [`busy`]. It must never be regenerated.
const EXECUTOR_V1: &str = include_str!("../fixtures/executor-v1.json");

/// Ann is on her way to the parcel by the long way, since the short one has failed her. A higher goal
/// has no plan, a lower one waits, and a step for it has lost its object.
fn busy() -> Agent {
    let mut agent = Executor::new(world()).max_tries(2).senses_effects(true);
    let spare = Parcel::new(7_u8);
    agent.edit(|problem| problem.add_object(&spare)).unwrap();
    agent.observe(yard::whole(&spare)).unwrap();
    agent.add_goal(yard::crushed(&spare), -1).unwrap();
    think(&mut agent);
    start(&mut agent, "crush(7)");
    agent.remove_goal(yard::crushed(&spare)).unwrap();
    agent.edit(|problem| problem.remove_object(&spare)).unwrap();
    agent.add_goal(!at(bob(), spot(0)), -1).unwrap();
    agent.add_goal(holds(ann(), parcel()), 0).unwrap();
    agent.add_goal(yard::reported(bob()), 3).unwrap();
    agent.bar(&yard::Action::Report { robot: bob() }).unwrap();
    think(&mut agent);
    perform(&mut agent, "go(ann, 0, 1)");
    for action in ["go(ann, 1, 2)", "go(ann, 1, 2)", "go(ann, 1, 4)"] {
        let step = start(&mut agent, action);
        agent.failed(step.id()).unwrap();
        think(&mut agent);
    }
    start(&mut agent, "go(ann, 1, 4)");
    agent
}

/// The facts of [`busy`], built anew with no goal and no bar, and with other ids for its objects.
fn world_of_busy() -> Problem<yard::Domain> {
    let mut rebuilt = Problem::new();
    let objects: Vec<_> = world().objects().collect();
    objects.into_iter().rev().for_each(|object| rebuilt.add_object(object).unwrap());
    world().facts().for_each(|fact| rebuilt.set(fact).unwrap());
    rebuilt.clear(at(ann(), spot(0))).unwrap();
    rebuilt.set(at(ann(), spot(1))).unwrap();
    rebuilt
}

/// All that the host sees from here on, with ids, if the walk fails once more.
fn sequel(agent: &mut Agent) -> Vec<String> {
    let mut log = names(agent.to_cancel());
    let running: Vec<_> = agent.running().collect();
    for step in running {
        log.push(format!("{} {step} fails", step.id()));
        agent.failed(step.id()).unwrap();
    }
    while think(agent) == Status::Acting {
        let step = agent.ready().remove(0);
        log.push(format!("{} {step}", step.id()));
        perform(agent, &step.to_string());
    }
    log.push(format!("{} for {:?}", agent.status(), agent.passed_over()));
    log
}

fn restore(text: &str) -> Result<Agent, LoadError> {
    SavedExecutor::from_json(text)?.restore(&world_of_busy())
}

fn changed(pointer: &str, value: Value) -> String {
    let mut file: Value = serde_json::from_str(EXECUTOR_V1).unwrap();
    *file.pointer_mut(pointer).unwrap() = value;
    file.to_string()
}

#[test]
fn a_restored_executor_goes_on_as_the_original_does() {
    let mut original = busy();
    let mut restored = restore(&original.save().to_json()).unwrap();
    assert_eq!((restored.status(), restored.passed_over()), (Status::Acting, vec![3]));
    assert_eq!(restored.searches(), original.searches());
    assert_eq!(sequel(&mut restored), sequel(&mut original));
}

#[test]
fn the_first_version_of_the_format_is_still_read() {
    let mut agent = restore(EXECUTOR_V1).unwrap();
    let running = agent.running().map(|step| format!("{} {step}", step.id()));
    assert_eq!(Vec::from_iter(running), ["#1 crush(7)", "#11 go(ann, 1, 4)"]);
    assert_eq!((names(agent.to_cancel()), agent.passed_over()), (names(["crush(7)"]), vec![3]));
    let waiting = ["go(ann, 4, 5)", "go(ann, 5, 3)", "take(ann, parcel, 3)"];
    assert_eq!(names(agent.plan().unwrap().actions()), waiting);
    // This is the long way's second failure, so it is the short way's turn again.
    Vec::from_iter(agent.running()).iter().for_each(|step| agent.failed(step.id()).unwrap());
    let rest = ["go(ann, 1, 2)", "go(ann, 2, 3)", "take(ann, parcel, 3)", "go(bob, 0, 1)"];
    assert_eq!(run(&mut agent), rest);
    assert_eq!(agent.status(), Status::NoPlan(Error::Unsolvable));
}

#[test]
fn a_save_game_holds_an_executor_in_text_and_in_binary() {
    let saved = busy().save();
    let job = busy().running().next().unwrap().id();
    let text = serde_json::to_string(&(job, &saved)).unwrap();
    assert!(text.starts_with("[1,{"));
    assert_eq!(serde_json::from_str::<(_, SavedExecutor)>(&text).unwrap(), (job, saved.clone()));
    let bytes = postcard::to_allocvec(&saved).unwrap();
    assert_eq!(postcard::from_bytes::<SavedExecutor>(&bytes).unwrap(), saved);
}

#[test]
fn a_search_in_progress_starts_again() {
    let mut agent = agent([at(ann(), spot(3))]);
    agent.observe(!path(spot(1), spot(2))).unwrap();
    agent.update(&Planner::new(), &mut Budget::work(1));
    assert!(agent.is_searching());
    let mut restored = agent.save().restore(agent.problem()).unwrap();
    assert_eq!((restored.status(), restored.is_searching()), (Status::Planning, false));
    assert_eq!(sequel(&mut restored), sequel(&mut agent));
}

#[test]
fn nothing_that_was_saved_is_trusted_in_a_world_that_has_changed() {
    let mut agent = agent([at(ann(), spot(3))]);
    let step = start(&mut agent, "go(ann, 0, 1)");
    let mut flooded = world();
    flooded.clear(path(spot(0), spot(1))).unwrap();
    let mut agent = agent.save().restore(&flooded).unwrap();
    assert_eq!((agent.to_cancel(), agent.ready()), (vec![step.clone()], vec![]));
    agent.failed(step.id()).unwrap();
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    assert_eq!(run(&mut agent.save().restore(&world()).unwrap()).len(), 3);
}

#[test]
fn what_the_world_lacks_is_named() {
    let mut smaller = world_of_busy();
    smaller.remove_object(spot(5)).unwrap();
    let error = SavedExecutor::from_json(EXECUTOR_V1).unwrap().restore(&smaller).unwrap_err();
    assert_eq!(error.to_string(), "the data does not fit the world: the problem has no Spot `5`");
    for (pointer, value, cause) in [
        ("/bars/0/action", json!("shout"), "no action `shout`"),
        ("/levels/0/goals/0/predicate", json!("whole"), "type Parcel, which `bob` is not"),
        ("/running/1/args", json!([0]), "is now 3, not 1"),
    ] {
        let error = restore(&changed(pointer, value)).unwrap_err();
        assert!(matches!(error, LoadError::Mismatch { .. }) && error.to_string().contains(cause));
    }
}

#[test]
fn a_damaged_save_is_refused_whole() {
    let file: Value = serde_json::from_str(EXECUTOR_V1).unwrap();
    let cut_short = (0..EXECUTOR_V1.trim_end().len()).map(|end| EXECUTOR_V1[..end].to_owned());
    let contradictory = [
        ("/last_id", json!(1)),
        ("/last_id", json!(u64::MAX)),
        ("/running/0/id", file["running"][1]["id"].clone()),
        ("/running/0/lost/args", json!([1])),
        ("/running/0/lost/args", json!([])),
        ("/levels/1/priority", json!(3)),
        ("/levels/1/goals", file["levels"][0]["goals"].clone()),
        ("/pursued/goals/0/args/0", json!(99)),
        ("/options/max_tries", json!(-1)),
    ];
    for text in cut_short.chain(contradictory.map(|(pointer, value)| changed(pointer, value))) {
        assert!(matches!(restore(&text), Err(LoadError::Damaged { .. })), "{text}");
    }
    let [newer, other] = [changed("/version", json!(3)), changed("/format", json!("spa-plan"))];
    assert!(matches!(restore(&newer), Err(LoadError::NewerVersion { .. })));
    assert!(matches!(restore(&other), Err(LoadError::WrongKind { .. })));
}

/// The pointer to every value in a file.
fn pointers(value: &Value, path: String, all: &mut Vec<String>) {
    for (key, item) in value.as_object().into_iter().flatten() {
        pointers(item, format!("{path}/{key}"), all);
    }
    for (at, item) in value.as_array().into_iter().flatten().enumerate() {
        pointers(item, format!("{path}/{at}"), all);
    }
    all.push(path);
}

#[test]
fn a_save_with_any_one_value_changed_is_refused_or_runs_to_an_end() {
    let (mut all, mut restored) = (Vec::new(), 0);
    pointers(&serde_json::from_str(EXECUTOR_V1).unwrap(), String::new(), &mut all);
    for pointer in &all {
        for value in
            json!([0, 1, 2, 3, 5, -1, true, false, null, [], "go", "ann"]).as_array().unwrap()
        {
            if let Ok(mut agent) = restore(&changed(pointer, value.clone())) {
                assert!(sequel(&mut agent).len() < 30);
                restored += 1;
            }
        }
    }
    assert!(restored > 100, "{restored}");
}
