//! `--stability`, `--improve` and `--strategy closest`.

use serde_json::json;

use crate::{DOMAIN, Folder};

/// The old plan leads from a to d. The agent is now at e, which is next to both.
fn displaced() -> Folder {
    let folder = Folder::new(0, 0);
    folder.write(
        "domain",
        "(define (domain map) (:predicates (at ?p) (road ?a ?b))
           (:action go :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b))
             :effect (and (at ?b) (not (at ?a)))))",
    );
    folder.write(
        "problem",
        "(define (problem p) (:domain map) (:objects a b c d e)
           (:init (at e) (road a b) (road b c) (road c d) (road e a) (road e d)) (:goal (at d)))",
    );
    folder.write("old", "(go a b) (go b c) (go c d)");
    folder
}

#[test]
fn the_stability_chooses_between_the_short_way_and_the_old_one() {
    let cases = [
        ("", 1.0),
        ("--stability 0", 1.0),
        ("--stability 2", 4.0),
        ("--stability max", 4.0),
        ("--stability max --improve 5", 4.0),
        ("--strategy closest", 4.0),
    ];
    for (flags, cost) in cases {
        let ran = displaced().spa(&format!("adapt domain problem --from old --json {flags}"));
        assert_eq!(ran.ends(0, "").json()["cost"], json!(cost), "{flags}");
    }
}

#[test]
fn a_stability_that_is_no_weight_is_a_usage_error() {
    for value in ["-1", "nan", "inf", "most"] {
        let ran = displaced().spa(&format!("adapt domain problem --from old --stability {value}"));
        ran.ends(2, &format!("from 0 up, or `max`, but this is `{value}`"));
    }
}

#[test]
fn improve_ends_at_a_proof_and_says_so() {
    for command in ["plan domain problem", "plan domain problem --library cases.json"] {
        let ran = displaced().spa(&format!("{command} --improve 1h --json"));
        let report = ran.ends(0, "note: the plan is proved cheapest").json();
        assert_eq!((&report["cost"], &report["proved_cheapest"]), (&json!(1.0), &json!(true)));
    }
}

#[test]
fn improve_gives_its_best_plan_when_a_limit_ends_it() {
    // A rest before each parcel hides the least cost from the estimate.
    let folder = Folder::new(30, 30);
    let changes = [
        (":precondition (and", ":precondition (and (idle)"),
        (":effect (and", ":effect (and (not (idle))"),
        ("(:predicates", "(:predicates (idle)"),
        ("(:action", "(:action Rest :parameters () :effect (idle)) (:action"),
    ];
    folder.write("domain", changes.iter().fold(DOMAIN.to_owned(), |it, (a, b)| it.replace(a, b)));
    let ran = folder.spa("plan domain problem --improve 1h --work-limit 1e7 --json");
    let report = ran.ends(0, "note: the plan is not proved cheapest").json();
    assert_eq!(report["cost"], json!(60.0));
}
