use fastrand::Rng;

use super::{Origin, Outlook, Scratch, solve};
use crate::fit::Fitted;
use crate::model::{Call, Instance};
use crate::testing::{self, calls, changed, problem, random_problem, shortest_plan, simulate};

fn repair(problem: &Instance, old: &[Call], origin: Origin) -> Option<Vec<Call>> {
    let (mut fitted, mut scratch) = (Fitted::default(), Scratch::default());
    testing::run(300_000, async |meter| match fitted.fit(problem, old, meter).await {
        None => solve(problem, &mut fitted, origin, &mut scratch, &Outlook::default(), meter).await,
        held => held,
    })?
}

fn repaired(problem: &Instance, old: &str) -> String {
    repaired_for(Origin::Unknown, problem, old)
}

fn repaired_for(origin: Origin, problem: &Instance, old: &str) -> String {
    let steps = repair(problem, &calls(problem, old), origin).unwrap();
    let shown: Vec<_> = steps.iter().map(|call| problem.show_call(call).replace(' ', "")).collect();
    shown.join(" ")
}

/// A van on the ring road a-b-c-d-a, with a spur from b to e.
fn van(roads: &str, init: &str, goals: &str) -> Instance {
    let actions = [
        "go(x,y): van(x) road(x,y) -> van(y) !van(x)",
        "load(p,x): van(x) at(p,x) -> in(p) !at(p,x)",
        "drop(p,x): van(x) in(p) -> at(p,x) !in(p)",
    ];
    let roads = roads.split(' ').map(|road| {
        let (from, to) = road.split_at(1);
        format!("road({from},{to}) road({to},{from}) ")
    });
    problem(&actions, "a b c d e p q", &(roads.collect::<String>() + init), goals)
}

const ROADS: &str = "ab bc cd da be";
const DELIVERY: &str = "load(p,a) go(a,b) go(b,c) drop(p,c)";

#[test]
fn a_new_goal_rides_along_with_the_old_steps() {
    let more = van(ROADS, "van(a) at(p,a) at(q,b)", "at(p,c) at(q,c)");
    assert_eq!(
        repaired(&more, DELIVERY),
        "load(p,a) go(a,b) load(q,b) go(b,c) drop(p,c) drop(q,c)"
    );
}

#[test]
fn a_detour_cuts_a_link_in_mid_plan() {
    let more = van(ROADS, "van(a) at(p,a) at(q,e)", "at(p,c) at(q,c)");
    assert_eq!(
        repaired(&more, DELIVERY),
        "load(p,a) go(a,b) go(b,e) load(q,e) go(e,b) go(b,c) drop(p,c) drop(q,c)"
    );
}

#[test]
fn a_step_that_lost_a_fixed_fact_is_replaced() {
    let closed = van("ab cd da", "van(a) at(p,a)", "at(p,c)");
    assert_eq!(repaired(&closed, DELIVERY), "load(p,a) go(a,d) go(d,c) drop(p,c)");
}

#[test]
fn steps_that_have_run_are_dropped_and_not_undone() {
    assert_eq!(repaired(&van(ROADS, "van(c) in(p)", "at(p,c)"), DELIVERY), "drop(p,c)");
    let errand = "go(a,b) load(p,b) go(b,a) go(a,d) drop(p,d)";
    assert_eq!(repaired(&van(ROADS, "van(a) in(p)", "at(p,d)"), errand), "go(a,d) drop(p,d)");
}

#[test]
fn the_steps_of_a_withdrawn_goal_are_dropped() {
    let fewer = van(ROADS, "van(a) at(p,a) at(q,b)", "at(q,b) at(p,b)");
    let old = "load(p,a) go(a,b) drop(p,b) load(q,b) go(b,c) drop(q,c)";
    assert_eq!(repaired(&fewer, old), "load(p,a) go(a,b) drop(p,b)");
}

#[test]
fn steps_in_the_wrong_order_are_swapped() {
    let actions = ["lock: -> locked !open", "enter: open -> inside"];
    assert_eq!(
        repaired(&problem(&actions, "", "open", "locked inside"), "lock enter"),
        "enter() lock()"
    );
}

#[test]
fn an_object_outside_the_focus_is_found_by_widening() {
    let objects: String = (0..100).map(|at| format!("o{at} ")).collect();
    let actions = ["use(x): ready(x) -> done", "prime(x): tool(x,y0) -> ready(x)"];
    let far = problem(&actions, &(objects + "y0"), "tool(o77,y0)", "done");
    assert_eq!(repaired(&far, ""), "prime(o77) use(o77)");
}

#[test]
fn repairs_are_valid_and_nearly_always_found() {
    let (mut random, mut solvable, mut found) = (Rng::with_seed(7), 0, 0);
    for round in 0..500 {
        let before = random_problem(&mut random);
        let (old, after) =
            (shortest_plan(&before).unwrap_or_default(), changed(&mut random, &before));
        solvable += usize::from(shortest_plan(&after).is_some());
        let origin = if round % 2 == 0 { Origin::Unknown } else { Origin::Case };
        if let Some(steps) = repair(&after, &old, origin) {
            assert!(simulate(&after, &steps).is_some(), "round {round}");
            found += 1;
        }
    }
    assert!(found * 100 >= solvable * 95, "{found} of {solvable}");
}

#[test]
fn no_step_is_added_only_to_keep_an_old_one() {
    let actions = [
        "take(r,x): reach(r,x) lies(x) -> holds(r) !lies(x)",
        "give(r): holds(r) -> lies(dock) !holds(r)",
    ];
    let init = "lies(shelf) reach(red,shelf) reach(blue,dock)";
    let changed = problem(&actions, "red blue shelf dock", init, "lies(dock)");
    assert_eq!(repaired(&changed, "take(blue,shelf) give(blue)"), "take(red,shelf) give(red)");
}

#[test]
fn a_few_ordinary_steps_beat_one_that_is_very_dear() {
    let actions = [
        "smash: -> inside @20",
        "crouch: -> low",
        "search: low -> key",
        "unlock: key -> inside",
        "stroll: open -> inside",
        "shut: open -> !open",
        "rest: inside -> rested",
    ];
    let shut = problem(&actions, "", "", "rested");
    assert_eq!(repaired(&shut, "stroll rest"), "crouch() search() unlock() rest()");
}

#[test]
fn a_journey_out_and_back_goes_with_its_errand() {
    let old = "load(p,a) go(a,b) go(b,e) load(q,e) go(e,b) go(b,a) go(a,d) drop(p,d) drop(q,d)";
    let fewer = van(ROADS, "van(a) at(p,a) at(q,e)", "at(p,d)");
    assert_eq!(repaired(&fewer, old), "load(p,a) go(a,d) drop(p,d)");
}

#[test]
fn a_parcel_that_has_moved_is_delivered_afresh_where_speed_counts() {
    let old = "load(p,a) go(a,b) load(q,b) go(b,c) drop(p,c) drop(q,c)";
    let moved = van(ROADS, "van(a) at(p,b) at(q,b)", "at(p,c) at(q,c)");
    let steps = repaired_for(Origin::Case, &moved, old);
    assert_eq!(steps, "go(a,b) load(q,b) load(p,b) go(b,c) drop(p,c) drop(q,c)");
}

#[test]
fn a_van_that_has_moved_keeps_its_round_where_speed_counts() {
    let moved = van(ROADS, "van(d) at(p,a)", "at(p,c)");
    assert_eq!(repaired_for(Origin::Case, &moved, DELIVERY), format!("go(d,a) {DELIVERY}"));
}

#[test]
fn strange_achievers_are_tried_when_the_familiar_ones_lead_nowhere() {
    let objects: String = (0..20).map(|at| format!("o{at} ")).collect();
    let actions = [
        "pick(x,y): picked(x) -> open",
        "learn(x): open -> picked(x)",
        "force: bar grip -> open",
        "fetch: -> bar",
        "brace: -> grip",
    ];
    let steps = repaired(&problem(&actions, &objects, "", "open"), "");
    assert!(["fetch() brace() force()", "brace() fetch() force()"].contains(&&*steps), "{steps}");
}
