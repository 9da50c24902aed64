//! Saved libraries.

use spa::library::{Library, Stored};
use spa::{Planner, Ring};
use spa_pddl::{Source, read_problem};

use crate::post::{self, Parcel, Place};
use crate::{ERRAND, LIBRARY_V1, errand, later_errand, letter_errand, secret_errand};

fn load(text: &str) -> Library<post::Domain> {
    Library::from_json(text, &letter_errand()).unwrap()
}

/// The two problems of the version 1 file.
fn fixture_problems() -> [spa::Problem<post::Domain>; 2] {
    let unlock = spa::problem! {
        domain: post; objects: shed: Place; init: locked(shed); goal: !locked(shed);
    };
    [letter_errand(), unlock]
}

#[test]
fn the_version_1_file_opens_whole_and_is_saved_as_it_was() {
    let library = load(LIBRARY_V1);
    assert_eq!((library.len(), library.capacity(), library.unsupported().len()), (2, 50, 0));
    assert_eq!(library.to_json(), LIBRARY_V1);
    for (problem, case) in fixture_problems().iter().zip([1, 2]) {
        let recalled = Planner::new().plan_with(&library, problem).unwrap();
        assert_eq!(recalled.mapping().unwrap().case().unwrap().get(), case);
        assert_eq!(recalled.plan().statistics().ring(), Some(Ring::Fit));
    }
}

#[test]
fn new_cases_are_written_in_version_1() {
    let mut library = Library::new();
    library.set_capacity(50);
    for problem in fixture_problems() {
        library.store(&spa::plan(&problem).unwrap()).unwrap();
    }
    assert_eq!(library.to_json(), LIBRARY_V1);
}

#[test]
fn a_reordered_and_larger_domain_still_uses_a_case() {
    let library = Library::from_json(LIBRARY_V1, &later_errand()).unwrap();
    let mapping = Planner::new().retrieve(&library, &later_errand()).unwrap().unwrap();
    assert!(mapping.actions().map(|action| action.to_string()).eq(ERRAND));
}

#[test]
fn an_unsupported_case_is_reported_outlasts_eviction_and_comes_back() {
    let mut library = Library::from_json(LIBRARY_V1, &later_errand()).unwrap();
    let reports: Vec<String> = library.unsupported().map(ToString::to_string).collect();
    assert_eq!(reports, ["case 2 is no longer supported: the domain has no action `unlock`"]);
    library.set_capacity(0);
    let back = load(&library.to_json());
    assert_eq!(back.cases().map(|case| case.id().get()).collect::<Vec<_>>(), [2]);

    let id = library.unsupported().next().unwrap().id();
    assert!(library.remove(id));
    assert!(load(&library.to_json()).is_empty());
}

#[test]
fn each_way_in_which_a_domain_can_drop_a_case_is_named() {
    for (from, to, cause) in [
        (r#""Parcel""#, r#""Crate""#, "the domain has no type `Crate`"),
        (r#""HOME""#, r#""BASE""#, "the domain has no constant `BASE`"),
        (r#""lies""#, r#""rests""#, "the domain has no predicate `rests`"),
        (r#""hand_in""#, r#""take""#, "the number of arguments of `take` is now 2, not 1"),
        (r#""at""#, r#""carried""#, "step 1, go(HOME, shop), needs at(HOME)"),
        (
            r#""Parcel""#,
            r#""Place""#,
            "step 2, take(letter, shop), cannot run: letter is not of type Parcel",
        ),
    ] {
        let text = LIBRARY_V1.replace(from, to);
        let library = load(&text);
        assert_eq!(library.unsupported().map(|case| case.cause()).collect::<Vec<_>>(), [cause]);
        assert_eq!((library.len(), library.to_json()), (1, text));
    }
}

#[test]
fn unknown_fields_are_kept() {
    let text = LIBRARY_V1.replace(r#""cases":"#, r#""note":{"by":[1,"x"]},"cases":"#);
    let text = text.replace(r#"{"action":"go","#, r#"{"action":"go","fuel":1e400,"#);
    let library = load(&text);
    assert_eq!((library.len(), library.to_json()), (2, text));
    let embedded = serde_json::to_string(&library).unwrap();
    assert_eq!(
        serde_json::from_str::<Library<post::Domain>>(&embedded).unwrap().to_json(),
        library.to_json()
    );
}

#[test]
fn objects_that_print_alike_stay_apart_in_a_case() {
    let mut library = Library::new();
    library.store(&spa::plan(&secret_errand(2)).unwrap()).unwrap();
    let problem = errand(Place::new("dock"), &[Parcel::new(1), Parcel::new(2)]);
    let mapping = Planner::new().retrieve(&load(&library.to_json()), &problem).unwrap().unwrap();
    assert_eq!(problem.validate(mapping.actions()).unwrap().len(), 6);
}

#[test]
fn a_new_case_never_takes_an_id_that_is_in_use() {
    let last = (1_u64 << 53) - 1;
    let text = LIBRARY_V1.replace(r#""next_id":3"#, &format!(r#""next_id":{last}"#));
    let text = text.replace(r#""id":2"#, &format!(r#""id":{last}"#)).replace("unlock", "pick");
    let mut library = load(&text);
    let stored = library.store(&spa::plan(&fixture_problems()[1]).unwrap()).unwrap();
    assert!(matches!(stored, Stored::Added { case, .. } if case.get() == 2), "{stored}");
    assert_eq!(load(&library.to_json()).len(), 2);
}

#[test]
fn pddl_names_match_in_any_letter_case() {
    let domain = "(define (domain d) (:types bell) (:predicates (rung ?b - bell))
        (:action ring :parameters (?b - bell) :effect (rung ?b)))";
    let problem = "(define (problem p) (:domain d) (:objects b - bell) (:init) (:goal (rung b)))";
    let [lower, upper] = [str::to_lowercase, str::to_uppercase].map(|spell| {
        let [domain, problem] = [domain, problem].map(|text| Source::new("", spell(text)).unwrap());
        read_problem(&domain, &problem).unwrap()
    });
    let (plan, mut library) = (spa::plan(&lower).unwrap(), Library::new());
    library.store(&plan).unwrap();
    assert_eq!(Library::from_json(&library.to_json(), &upper).unwrap().len(), 1);
    assert_eq!(plan.save().load(&upper).unwrap().to_string(), "1. (RING B)");
}
