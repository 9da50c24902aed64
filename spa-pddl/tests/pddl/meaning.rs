//! What a file means, judged by which plans are valid and what they cost.

use crate::{DOMAIN, PLAN, PROBLEM, cost, edited, post, read};

#[test]
fn costs_count_only_under_a_metric() {
    assert_eq!(cost(&post(), PLAN), Some(9.0));
    assert_eq!(cost(&edited("(:metric minimize (total-cost))", "").unwrap(), PLAN), Some(3.0));
}

#[test]
fn a_step_whose_cost_is_undefined_cannot_run_with_a_metric_or_without() {
    let problem = PROBLEM.replace("(= (distance Depot Mill) 7)", "");
    assert_eq!(cost(&read(DOMAIN, &problem).unwrap(), PLAN), None);
    let problem = problem.replace("(:metric minimize (total-cost))", "");
    let problem = read(DOMAIN, problem).unwrap();
    let written = spa_pddl::write(&problem);
    for problem in [read(written.domain(), written.problem()).unwrap(), problem] {
        assert_eq!(cost(&problem, PLAN), None);
    }
}

/// Those of the objects `a` to `d` that a parameter of this type takes.
fn taken(types: &str, objects: &str, parameter: &str) -> String {
    let domain = format!(
        "(define (domain d) (:types {types}) (:predicates (p ?x - u))
           (:action use :parameters (?x - {parameter}) :effect (and)))"
    );
    let problem = read(domain, format!("(define (problem p) (:objects {objects}) (:goal ()))"));
    let problem = problem.unwrap();
    ('a'..='d').filter(|name| cost(&problem, &format!("(use {name})")).is_some()).collect()
}

#[test]
fn a_parameter_takes_the_objects_below_its_type() {
    assert_eq!(taken("s - t t u v", "a - s b - t c - u d - v", "(either t u)"), "abc");
    assert_eq!(taken("s - t s - u", "a - s b - t c - u d", "u"), "ac");
    assert_eq!(taken("s - (either t u)", "a - s b - t c - u d", "t"), "ab");
    assert_eq!(taken("t u", "a - t a - u b - (either t u) c - t d - u", "u"), "abd");
    assert_eq!(taken("t u", "a - t b - u c", "object"), "abc");
}

#[test]
fn object_below_another_type_is_an_ordinary_type() {
    let objects = "a - object b - u c - t d";
    assert_eq!(taken("object u - t", objects, "t"), "abcd");
    assert_eq!(taken("object u - t", objects, "object"), "ad");
    assert_eq!(taken("object u - t", objects, "u"), "b");
    // Here `t` is also below `object`, so the two are one type.
    assert_eq!(taken("object u - t t", objects, "object"), "abcd");
}

#[test]
fn an_action_may_name_an_object_that_only_the_problem_declares() {
    let domain = DOMAIN.replace("(:constants Depot - Place)", "");
    let problem = read(domain, PROBLEM.replace("Mill Quay", "Mill Depot Quay")).unwrap();
    assert_eq!(cost(&problem, PLAN), Some(9.0));
}

#[test]
fn an_action_may_pass_a_predicate_a_wider_type() {
    let problem = edited("?vehicle - Vehicle)", "?vehicle - Bike)").unwrap();
    assert_eq!(cost(&problem, PLAN), Some(9.0));
}

#[test]
fn a_goal_may_compare_objects() {
    for (goal, holds) in [
        ("(= Mill Mill)", true),
        ("(= Mill Quay)", false),
        ("(not (= Mill Mill))", false),
        ("(not (= Mill Quay))", true),
    ] {
        assert_eq!(
            cost(&edited("(at Letter Mill)", goal).unwrap(), PLAN).is_some(),
            holds,
            "{goal}"
        );
    }
}
