//! What a library keeps and evicts.

use spa::library::{Library, Stored};
use spa::{Error, Planner};
use spa_pddl::{Source, read_problem};

use crate::domains::{blocks, library_of, tall_tower, texts, towers};

fn store(library: &mut Library<blocks::Domain>, start: &str, goal: &str) -> Stored {
    library.store(&spa::plan(&towers(start, goal)).unwrap()).unwrap()
}

fn ids(library: &Library<blocks::Domain>) -> Vec<u64> {
    library.cases().map(|case| case.id().get()).collect()
}

#[test]
fn a_case_has_links_and_only_the_facts_and_objects_that_it_relies_on() {
    let library = library_of(&[towers("ac b de", "ab")]);
    let plan = library.cases().next().unwrap().to_plan();
    assert_eq!(texts(plan.problem().objects()), ["TABLE", "a", "c", "b"]);
    assert_eq!(texts(plan.problem().facts()), ["on(a, c)", "clear(a)", "clear(b)"]);
    assert_eq!(texts(plan.links()).last().unwrap(), "step 1 --on(a, b)--> goal");
}

#[test]
fn a_plan_is_kept_only_if_more_than_a_tenth_of_it_is_new() {
    let mut library = Library::new();
    let mut offer =
        |first, steps: u32| library.store(&tall_tower(first, steps + 1)).unwrap().to_string();
    assert_eq!(offer(0, 18), "stored as case 1");
    for (first, steps) in [(100, 18), (200, 12), (300, 20)] {
        assert_eq!(offer(first, steps), "not stored: case 1 is much the same");
    }
    assert_eq!(offer(400, 21), "stored as case 2");
}

#[test]
fn another_way_to_solve_a_known_problem_is_kept_only_if_it_is_cheaper() {
    use blocks::{Action, Block, Place, TABLE};
    let problem = towers("ac b d e", "ab");
    let put_on = |y, from: Place| Action::PutOn { x: Block::new("a"), y: Block::new(y), from };
    let down = Action::PutDown { x: Block::new("a"), from: Block::new("c") };
    let by_table = problem.validate([down, put_on("b", TABLE)]).unwrap();
    let by_d = [put_on("d", Block::new("c").into()), put_on("b", Block::new("d").into())];
    let (by_d, direct) = (problem.validate(by_d).unwrap(), spa::plan(&problem).unwrap());

    let mut library = Library::new();
    let changes =
        [&by_table, &by_d, &direct, &by_table].map(|plan| library.store(plan).unwrap().changed());
    assert_eq!(changes, [true, false, true, false]);
    assert_eq!(Planner::new().plan_with(&library, &problem).unwrap().plan().len(), 1);
}

#[test]
fn a_full_library_evicts_the_case_that_has_gone_longest_unused() {
    let mut library = library_of(&[towers("ab", "ba"), towers("a b c d", "abcd")]);
    library.set_capacity(2);
    assert!(matches!(store(&mut library, "xy", "yx"), Stored::Known { refreshed: true, .. }));
    assert!(!store(&mut library, "xy", "yx").changed());
    assert_eq!(ids(&library), [2, 1]);
    assert_eq!(
        store(&mut library, "abcde", "bcdea").to_string(),
        "stored as case 3, in place of case 2"
    );
    assert_eq!(ids(&library), [1, 3]);
    let evicted = Planner::new().retrieve(&library, &towers("a b c d", "abcd")).unwrap();
    assert!(evicted.is_none(), "{evicted:?}");
}

#[test]
fn a_smaller_capacity_evicts_at_once_and_leaves_clones_intact() {
    let mut library = library_of(&[towers("ab", "ba"), towers("a b c d", "abcd")]);
    let before = library.clone();
    library.set_capacity(1);
    assert_eq!((ids(&library), ids(&before)), (vec![2], vec![1, 2]));
    library.set_capacity(0);
    assert_eq!((store(&mut library, "ab", "ba"), library.is_empty()), (Stored::Skipped, true));
}

#[test]
fn a_plan_with_no_steps_is_not_kept() {
    assert_eq!(store(&mut Library::new(), "ab", "ab"), Stored::Skipped);
}

#[test]
fn the_id_of_a_removed_case_is_not_used_again() {
    let mut library = library_of(&[towers("ab", "ba")]);
    let id = library.cases().next().unwrap().id();
    assert!(library.remove(id) && !library.remove(id) && library.case(id).is_none());
    store(&mut library, "ab", "ba");
    assert_eq!(ids(&library), [2]);
}

#[test]
fn a_library_of_one_run_time_domain_refuses_another() {
    let [ring, knock] = ["ring", "knock"].map(|action| {
        let domain =
            format!("(define (domain d) (:predicates (heard)) (:action {action} :effect (heard)))");
        let problem = "(define (problem p) (:domain d) (:init) (:goal (heard)))";
        read_problem(&Source::new("d", domain).unwrap(), &Source::new("p", problem).unwrap())
            .unwrap()
    });
    let (planner, mut library) = (Planner::new(), library_of(std::slice::from_ref(&ring)));
    assert_eq!(planner.plan_with(&library, &knock).unwrap_err(), Error::WrongDomain);
    let other = spa::plan(&knock).unwrap();
    assert_eq!(library.store(&other), Err(Error::WrongDomain));
    assert_eq!(planner.map_objects(&other, &ring).unwrap_err(), Error::WrongDomain);
}
