use spa::execute::{Executor, SavedExecutor};
use spa::library::{Library, LoadError};
use spa::{Budget, Planner};

use crate::{OUTING, camp, evening, steps};

const LIBRARY: &str = include_str!("../fixtures/library-v2.json");
const EXECUTOR: &str = include_str!("../fixtures/executor-v2.json");

fn library() -> Library<camp::Domain> {
    let mut library = Library::new();
    library.store(&spa::plan(&evening(8.0)).unwrap()).unwrap();
    library
}

/// On its first walk, of which sensors have shown a part.
fn walker() -> Executor<camp::Domain> {
    let mut agent = Executor::new(evening(8.0)).senses_effects(true);
    agent.add_goal((camp::wood() * 0.1).at_most(camp::energy().abs()), 1).unwrap();
    agent.update(&Planner::new(), &mut { Budget::UNLIMITED });
    let walk = agent.ready()[0].id();
    agent.started(walk).unwrap();
    agent.observe_number(camp::energy(), 7).unwrap();
    agent
}

#[test]
fn a_case_with_numbers_is_found_for_other_names_and_amounts() {
    let world = spa::problem! {
        domain: camp;
        objects: oaks: Place;
        init: at(CAMP), forest(oaks), energy = 8;
        cost: distance(CAMP, oaks) = 2, distance(oaks, CAMP) = 2;
        goal: fire, wood >= 3;
    };
    for text in [LIBRARY, &library().to_json()] {
        let library = Library::from_json(text, &world).unwrap();
        assert_eq!(steps(&library.cases().next().unwrap().to_plan()), OUTING);
        let recalled = Planner::new().plan_with(&library, &world).unwrap();
        assert!(recalled.mapping().is_some() && library.to_json() == text);
        assert_eq!(steps(recalled.plan()).matches("chop(oaks)").count(), 3);
    }
}

#[test]
fn an_executor_with_numbers_goes_on_where_it_was() {
    for text in [EXECUTOR, &walker().save().to_json()] {
        let mut agent = SavedExecutor::from_json(text).unwrap().restore(&evening(7.0)).unwrap();
        assert!(agent.problem().goals().eq(walker().problem().goals()));
        let walk = agent.running().next().unwrap().id();
        agent.finished(walk).unwrap();
        assert_eq!(
            (agent.problem().number(camp::energy()), agent.plan().unwrap().len()),
            (Some(5.0), 4)
        );
    }
}

#[test]
fn only_a_file_that_holds_numbers_has_the_second_version() {
    let version =
        |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap()["version"].clone();
    let mut agent = Executor::new(evening(8.0));
    assert_eq!([version(&agent.save().to_json()), version(&library().to_json())], [2, 2]);
    agent.remove_goal(camp::wood().at_least(1)).unwrap();
    let plan = spa::plan(&evening(8.0)).unwrap();
    assert_eq!([version(&agent.save().to_json()), version(&plan.save().to_json())], [1, 1]);
}

#[test]
fn a_damaged_comparison_is_refused() {
    for (from, to) in [
        (r#""*""#, r#""%""#),
        (r#","*""#, ""),
        (r#"">=""#, r#""=>""#),
        (r#""args":[]"#, r#""args":[9]"#),
    ] {
        let error = SavedExecutor::from_json(&EXECUTOR.replace(from, to)).unwrap_err();
        assert!(matches!(error, LoadError::Damaged { .. }), "{error}");
    }
}
