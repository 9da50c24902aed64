//! What numbers, formulas and rules mean, in the files as they are given and as they are written again.

use spa_core::{Dynamic, Problem};
use spa_pddl::{check, write};

use crate::{cost, read, source};

fn files(domain: &str, problem: &str) -> [String; 2] {
    [format!("(define (domain d) {domain})"), format!("(define (problem p) (:domain d) {problem})")]
}

/// Each plan has its cost, or is invalid, before and after a round trip.
fn judges(domain: &str, problem: &str, plans: &[(&str, Option<f64>)]) -> Problem<Dynamic> {
    let [domain, problem] = files(domain, problem);
    let problem = read(domain, problem).unwrap();
    let written = write(&problem);
    let again = read(written.domain(), written.problem()).unwrap();
    for &(plan, wanted) in plans {
        assert_eq!(
            [cost(&problem, plan), cost(&again, plan)],
            [wanted; 2],
            "{plan}\n{}",
            written.domain()
        );
    }
    problem
}

#[test]
fn all_five_effects_read_the_state_before_the_step() {
    let domain = "(:functions (a) (b) (c) (d) (e)) (:action go :precondition (< (* (a) (a)) 5)
        :effect (and (assign (a) (b)) (increase (b) (a)) (decrease (c) (b)) (scale-up (d) (a)) (scale-down (e) (a))))";
    let problem = "(:init (= (a) -2) (= (b) 3) (= (c) 0) (= (d) 4) (= (e) 1))
        (:goal (and (= (a) 3) (= (b) 1) (= (c) -3) (= (d) -8) (= (e) -0.5)))";
    judges(domain, problem, &[("(go)", Some(1.0)), ("", None), ("(go) (go)", None)]);
}

#[test]
fn an_undefined_value_fails_both_ways_until_it_is_assigned() {
    let domain = "(:predicates (done)) (:functions (x)) (:action set :effect (assign (x) 0))
        (:action bump :effect (increase (x) 1)) (:action end :precondition (not (> (x) 5)) :effect (done))";
    judges(
        domain,
        "(:goal (done))",
        &[("(end)", None), ("(bump) (set) (end)", None), ("(set) (bump) (end)", Some(3.0))],
    );
}

#[test]
fn an_undeclared_function_and_a_metric_beyond_the_strategies_are_warnings() {
    let [domain, problem] = files(
        "(:action go :precondition (< (x) 2) :effect (increase (x) 1))",
        "(:init (= (x) 0)) (:goal (> (x) 0)) (:metric maximize (* (x) (x)))",
    );
    let report = check(&source("d", &domain), Some(&source("p", &problem)));
    let warnings: Vec<_> = report.warnings().map(|it| it.message()).collect();
    assert!(
        matches!(warnings[..], [a, b] if a.contains("unknown function `x`") && b.contains("no strategy can optimise")),
        "{warnings:?}"
    );
    assert_eq!(spa_core::plan(&read(domain, problem).unwrap()).unwrap().len(), 1);
}

#[test]
fn conditions_of_effects_are_read_before_the_step_and_an_add_beats_a_delete() {
    let domain = "(:predicates (on) (kept)) (:action flip :effect
        (and (when (on) (not (on))) (when (not (on)) (on)) (not (kept)) (when (on) (kept))))";
    let plans = [("(flip)", None), ("(flip) (flip)", Some(2.0)), ("(flip) (flip) (flip)", None)];
    judges(domain, "(:goal (and (not (on)) (kept)))", &plans);
}

#[test]
fn formulas_nest_in_any_way_and_an_inner_variable_hides_an_outer() {
    let domain = "(:types a b) (:predicates (p ?x) (q ?x ?y)) (:action mark :parameters (?x) :effect (p ?x))
        (:action link :parameters (?x - a)
          :precondition (not (and (p ?x) (imply (p ?x) (exists (?x - b) (not (p ?x))))))
          :effect (when (forall (?z - b) (p ?z)) (forall (?y - (either a b)) (when (not (= ?x ?y)) (q ?x ?y)))))";
    let problem = "(:objects a1 a2 - a b1 - b) (:init (p a1))
        (:goal (exists (?x - a) (and (p ?x) (forall (?y) (or (= ?x ?y) (q ?x ?y))))))";
    let plans =
        [("(link a1)", None), ("(mark b1) (link a1)", Some(2.0)), ("(link a2) (mark a2)", None)];
    assert_eq!(spa_core::plan(&judges(domain, problem, &plans)).unwrap().len(), 2);
}

#[test]
fn a_recursive_rule_derives_the_least_and_may_be_negated_above() {
    let domain = "(:predicates (wire ?a ?b) (source ?a) (live ?a) (safe ?a))
        (:derived (live ?a) (or (source ?a) (exists (?b) (and (wire ?b ?a) (live ?b)))))
        (:derived (safe ?a) (not (live ?a)))
        (:action cut :parameters (?a ?b) :precondition (wire ?a ?b) :effect (not (wire ?a ?b)))";
    let problem =
        "(:objects s a b) (:init (source s) (wire s a) (wire a b) (wire b a)) (:goal (safe a))";
    judges(domain, problem, &[("(cut b a)", None), ("(cut s a)", Some(1.0))]);
}

#[test]
fn a_cost_may_be_conditional() {
    let domain = "(:predicates (wet) (there)) (:functions (total-cost))
        (:action dry :effect (and (not (wet)) (increase (total-cost) 1)))
        (:action go :effect (and (there) (when (wet) (increase (total-cost) 5))))";
    let problem =
        "(:init (wet) (= (total-cost) 0)) (:goal (there)) (:metric minimize (total-cost))";
    let problem = judges(domain, problem, &[("(go)", Some(5.0)), ("(dry) (go)", Some(1.0))]);
    let planner = spa_core::Planner::new().strategy(spa_core::Strategy::Cheapest);
    assert_eq!(planner.plan(&problem).unwrap().cost(), 1.0);
}

#[test]
fn a_formula_whose_normal_form_would_explode_is_read_and_solved() {
    let clauses: String = (0..200).map(|at| format!("(or (p o{at}) (q o{at}))")).collect();
    let objects: String = (0..200).map(|at| format!("o{at} ")).collect();
    let domain = format!(
        "(:constants {objects}) (:predicates (p ?x) (q ?x) (done)) (:action all :effect (forall (?x) (q ?x)))
         (:action end :precondition (or (done) (and {clauses})) :effect (done))"
    );
    assert_eq!(
        spa_core::plan(&judges(&domain, "(:goal (done))", &[("(end)", None)])).unwrap().len(),
        2
    );
}

#[test]
fn steps_at_one_time_may_not_change_what_a_formula_reads() {
    let domain = "(:predicates (p ?x) (q ?x) (done)) (:action p :parameters (?x) :effect (p ?x))
        (:action q :parameters (?x) :effect (q ?x)) (:action end :precondition (exists (?x) (p ?x)) :effect (done))";
    let plans = [("0: (p a)\n0: (end)", None), ("0: (p a)\n1: (q a)\n1: (end)", Some(3.0))];
    judges(domain, "(:objects a) (:goal (done))", &plans);
}
