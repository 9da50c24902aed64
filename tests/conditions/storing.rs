use spa::Planner;
use spa::library::Library;

use crate::{crossing, ferry, steps};

fn other_crossing() -> spa::Problem<ferry::Domain> {
    spa::problem! {
        domain: ferry;
        objects: north, south: Bank, elk, yak: Beast;
        init: boat(south), on(elk, south), on(yak, north), fierce(elk);
        goal: all(|b: Beast| on(b, north));
    }
}

fn recalls(library: &Library<ferry::Domain>) {
    let recalled = Planner::new().plan_with(library, &other_crossing()).unwrap();
    assert!(recalled.mapping().is_some());
    assert_eq!(steps(recalled.plan()), "board(elk, south) muzzle(elk) sail(north)");
}

#[test]
fn a_case_that_rests_on_an_all_is_checked_again_among_other_objects() {
    let mut library = Library::new();
    library.store(&spa::plan(&crossing()).unwrap()).unwrap();
    recalls(&library);
}

#[cfg(feature = "serde")]
mod frozen {
    use spa::execute::SavedExecutor;

    use super::*;
    use crate::executing::run;

    const LIBRARY: &str = include_str!("../fixtures/library-v2-formulas.json");
    const EXECUTOR: &str = include_str!("../fixtures/executor-v2-formulas.json");

    /// Sensors have shown that the boat has crossed.
    fn sailing() -> spa::Problem<ferry::Domain> {
        spa::problem! {
            domain: ferry;
            objects: east, west: Bank, ox: Beast;
            init: boat(east), on(ox, west), aboard(ox);
            goal: all(|b: Beast| on(b, east));
        }
    }

    #[test]
    fn a_library_with_formulas_opens_whole() {
        let library = Library::from_json(LIBRARY, &crossing()).unwrap();
        assert!(library.cases().next().unwrap().to_plan().problem().goals().eq(crossing().goals()));
        recalls(&library);
    }

    #[test]
    fn an_executor_with_formulas_goes_on_where_it_was() {
        let mut agent = SavedExecutor::from_json(EXECUTOR).unwrap().restore(&sailing()).unwrap();
        assert!(agent.to_cancel().is_empty());
        let sail = agent.running().next().unwrap();
        agent.finished(sail.id()).unwrap();
        assert_eq!(run(&mut agent), ["muzzle(ox)"]);
    }

    #[test]
    fn a_damaged_formula_is_refused() {
        for (from, to) in [("\"or\":2", "\"or\":3"), ("\"and\":2", "\"and\":1"), ("[1,0]", "[2,0]")]
        {
            assert!(EXECUTOR.contains(from), "{from}");
            let error = SavedExecutor::from_json(&EXECUTOR.replace(from, to)).unwrap_err();
            assert!(error.to_string().contains("a formula is malformed"), "{error}");
        }
    }
}
