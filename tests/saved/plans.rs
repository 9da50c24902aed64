//! Saved plans.

use serde::{Deserialize, Serialize};
use spa::library::{Library, SavedPlan};
use spa::{InvalidPlan, Planner};

use crate::post::{self, Parcel, Place};
use crate::{ERRAND, LIBRARY_V1, PLAN_V1, errand, later_errand, letter_errand, secret_errand};

fn round_trip(plan: &spa::Plan<post::Domain>) -> SavedPlan {
    SavedPlan::from_json(&plan.save().to_json()).unwrap()
}

#[test]
fn the_version_1_file_loads_also_in_a_reordered_and_larger_domain() {
    let saved = SavedPlan::from_json(PLAN_V1).unwrap();
    let plan = saved.load(&letter_errand()).unwrap();
    assert_eq!((plan.cost(), plan.save()), (7.0, saved.clone()));
    let later = saved.load(&later_errand()).unwrap();
    assert!(later.actions().map(|action| action.to_string()).eq(ERRAND));
}

#[test]
fn host_keys_and_any_text_come_back_from_the_problem() {
    let parcels = [Parcel::new(3_u32), Parcel::new("\"a\"\n\\ \u{0} é 🐦"), Parcel::new("HOME")];
    let problem = errand(Place::new(3_u32), &parcels);
    let plan = spa::plan(&problem).unwrap();
    assert!(round_trip(&plan).load(&problem).unwrap().actions().eq(plan.actions()));
}

#[test]
fn keys_that_print_alike_are_told_apart_by_their_order() {
    let plan = spa::plan(&secret_errand(3)).unwrap();
    assert!(round_trip(&plan).load(&secret_errand(3)).unwrap().actions().eq(plan.actions()));
}

#[test]
fn a_name_that_has_become_ambiguous_is_not_guessed() {
    let saved = round_trip(&spa::plan(&secret_errand(1)).unwrap());
    assert_eq!(
        saved.load(&secret_errand(2)).unwrap_err().to_string(),
        "step 2, take(?, shop), cannot run: `?` is ambiguous: \
         the number of objects that print so was 1 and is now 2"
    );
    assert_eq!(saved.actions(&secret_errand(2)).len(), 2);
}

#[test]
fn a_plan_that_no_longer_holds_is_refused_and_can_be_repaired() {
    let (saved, mut problem) = (SavedPlan::from_json(PLAN_V1).unwrap(), letter_errand());
    problem.set(post::locked(Place::new("shop"))).unwrap();
    assert!(matches!(saved.load(&problem), Err(InvalidPlan::Precondition { step: 0, .. })));
    let repaired = Planner::new().adapt_actions(saved.actions(&problem), &problem).unwrap();
    assert!(repaired.actions().skip(1).map(|action| action.to_string()).eq(ERRAND));
}

#[test]
fn a_step_with_a_vanished_object_is_named_and_left_out_of_the_repair() {
    let (saved, problem) = (SavedPlan::from_json(PLAN_V1).unwrap(), secret_errand(1));
    assert_eq!(
        saved.load(&problem).unwrap_err().to_string(),
        "step 2, take(letter, shop), cannot run: the problem has no Parcel `letter`"
    );
    assert_eq!(saved.actions(&problem).len(), 2);
}

#[test]
fn a_step_with_arguments_of_the_wrong_types_never_becomes_an_action() {
    let saved = SavedPlan::from_json(&PLAN_V1.replace("\"take\"", "\"go\"")).unwrap();
    assert!(matches!(saved.load(&letter_errand()), Err(InvalidPlan::Unavailable { step: 1, .. })));
    assert_eq!(saved.actions(&letter_errand()).len(), 3);
}

#[derive(Serialize, Deserialize)]
struct SaveGame {
    plan: SavedPlan,
    library: Library<post::Domain>,
    turn: u32,
}

#[test]
fn plans_and_libraries_fit_in_a_save_game_in_text_and_in_binary() {
    let library = Library::from_json(LIBRARY_V1, &letter_errand()).unwrap();
    let game = SaveGame { plan: SavedPlan::from_json(PLAN_V1).unwrap(), library, turn: 9 };
    let text = serde_json::to_value(&game).unwrap();
    assert_eq!(text["library"]["cases"][0]["id"], 1);
    let from_text: SaveGame = serde_json::from_value(text.clone()).unwrap();
    let from_binary: SaveGame =
        postcard::from_bytes(&postcard::to_allocvec(&game).unwrap()).unwrap();
    for loaded in [from_text, from_binary] {
        assert_eq!(
            (loaded.library.len(), serde_json::to_value(&loaded).unwrap()),
            (2, text.clone())
        );
    }
}

#[test]
fn a_save_game_from_a_newer_release_says_so() {
    let error =
        serde_json::from_str::<SavedPlan>(r#"{"format":"spa-plan","version":2}"#).unwrap_err();
    assert!(error.to_string().contains("format version 2, from a newer release"), "{error}");
}
