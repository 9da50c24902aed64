use spa::Planner;
use spa::execute::SavedExecutor;
use spa::library::Library;

use crate::executing::sweeping;
use crate::{fleet, morning};

const EXECUTOR: &str = include_str!("../fixtures/executor-v2-durations.json");

#[test]
fn a_saved_library_gives_the_same_schedule() {
    let mut library = Library::new();
    library.store(&spa::plan(&morning()).unwrap()).unwrap();
    let library = Library::from_json(&library.to_json(), &morning()).unwrap();
    let recalled = Planner::new().plan_with(&library, &morning()).unwrap();
    assert_eq!((recalled.mapping().is_some(), recalled.plan().makespan()), (true, 14.0));
}

#[test]
fn a_saved_executor_knows_what_its_steps_have_done_and_have_left() {
    let (original, [ada, bo]) = sweeping();
    for text in [EXECUTOR, &original.save().to_json()] {
        let mut agent =
            SavedExecutor::from_json(text).unwrap().restore(original.problem()).unwrap();
        let running: Vec<_> = agent.running().collect();
        assert!(running.iter().map(|it| it.action()).eq([ada.action(), bo.action()]));
        assert_eq!((agent.time_left(running[0].id()), agent.to_cancel()), (Some(1.0), vec![]));
        agent.failed(running[1].id()).unwrap();
        assert!(agent.problem().holds(&fleet::free(fleet::Robot::new("bo"))));
        assert_eq!(agent.problem().number(fleet::brooms()).unwrap(), 1.0);
    }
}

#[test]
fn a_step_with_more_time_left_than_it_takes_is_refused() {
    let error =
        SavedExecutor::from_json(&EXECUTOR.replace("\"time_left\":1.0", "\"time_left\":11.0"))
            .unwrap_err();
    assert!(error.to_string().contains("is not within its duration"), "{error}");
}
