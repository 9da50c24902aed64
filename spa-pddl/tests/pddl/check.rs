//! One pass lists every error and warning.

use spa_pddl::{Error, Report, check, write};

use crate::{DOMAIN, PLAN, PROBLEM, cost, read, source};

/// The fixture's two files, with each edit made in the one that has its text.
fn files(edits: &[(&str, &str)]) -> [String; 2] {
    edits.iter().for_each(|(from, _)| assert!(DOMAIN.contains(from) || PROBLEM.contains(from)));
    [DOMAIN, PROBLEM]
        .map(|file| edits.iter().fold(file.to_owned(), |text, (from, to)| text.replace(from, to)))
}

fn checked(edits: &[(&str, &str)]) -> Report {
    let [domain, problem] = files(edits);
    check(&source("d", domain), Some(&source("p", problem)))
}

/// Expects as many findings as `starts`, each starting as `FILE:LINE message` does.
#[track_caller]
fn are<'a>(findings: impl Iterator<Item = &'a Error>, starts: &[&str]) {
    let show = |it: &Error| format!("{}:{} {}", it.file(), it.line().unwrap(), it.message());
    let shown: Vec<_> = findings.map(show).collect();
    let all_match = shown.iter().zip(starts).all(|(line, start)| line.starts_with(start));
    assert!(all_match && shown.len() == starts.len(), "{shown:#?}");
}

#[test]
fn clean_files_have_no_findings() {
    for report in [checked(&[]), check(&source("d", DOMAIN), None)] {
        are(report.errors().chain(report.warnings()), &[]);
    }
}

#[test]
fn what_other_planners_accept_loads_with_a_warning() {
    let fee = [
        ("(total-cost) - number", "(total-cost) fee - number"),
        ("(total-cost) 2", "(total-cost) fee"),
        ("(closed Quay)", "(closed Quay) (= fee 3)"),
    ];
    let bare = ["d:10", "d:18", "p:8"].map(|at| format!("{at} the function `fee` has no brackets"));
    type Case<'a> = (&'a [(&'a str, &'a str)], &'a [&'a str], f64);
    let cases: [Case; 7] = [
        (&[(":typing", ":typeing")], &["d:3 unknown requirement `:typeing`; did you mean"], 9.0),
        (&[("Parcel Place)", "Parcel Place object - Thing)")], &["d:4 `object` is declared"], 9.0),
        (&[("(at ?v ?to)", "(at ?v ?to) (closed ?v)")], &["d:14 `?v` has type `Vehicle`"], 9.0),
        (&[("(closed Quay)", "(closed Red) (closed Quay)")], &["p:8 `Red` has type `Van`"], 9.0),
        (&[("(at Red Depot))", "(closed Red))")], &["p:13 `Red` has type `Van`"], 9.0),
        (&[("(distance", "(at")], &["d:10 `at` is both a predicate and a function"], 9.0),
        (&fee, &bare.each_ref().map(String::as_str), 10.0),
    ];
    for (edits, warnings, wanted) in cases {
        are(checked(edits).warnings(), warnings);
        let [domain, problem] = files(edits);
        let problem = read(domain, problem).unwrap();
        let written = write(&problem);
        let again = read(written.domain(), written.problem()).unwrap();
        assert_eq!([cost(&problem, PLAN), cost(&again, PLAN)], [Some(wanted); 2], "{edits:?}");
    }
}

#[test]
fn every_mistake_is_listed_once_and_causes_no_other() {
    let report = checked(&[
        ("(closed ?place - Place)", "(closed ?place - Plaice)"),
        ("(at ?v ?to)", "(at ?w ?too) (oneof (forall (?p) (preference (closed ?p))))"),
        ("(in ?p ?v) (increase", "(inn ?p ?v) (increase"),
        ("Red - Van", "Red – Van,"),
        ("(at Red Depot)\n", "(at Red)\n"),
        ("(closed Quay)", "(closed “Quay”)"),
        ("(at Letter Mill)", "(at Leter Mill)"),
    ]);
    let errors = [
        "d:9 unknown type `Plaice`",
        "d:14 unknown variable `?w`",
        "d:14 unknown variable `?too`",
        "d:14 uncertain",
        "d:14 preferences",
        "d:18 unknown predicate `inn`",
        "p:4 `–` is an en dash",
        "p:4 a comma",
        "p:6 `at` takes 2 arguments",
        "p:8 `“` is a typographic quote",
        "p:13 unknown object `Leter`",
    ];
    are(report.errors(), &errors);
    are(report.warnings(), &[]);
}

#[test]
fn a_broken_bracket_in_the_problem_hides_nothing_in_the_domain() {
    let report = checked(&[("(closed Quay)", "(closed Quay"), ("(closed ?to)", "(shut ?to)")]);
    are(report.errors(), &["d:13 unknown predicate", "p:8 this bracket is never closed"]);
}

#[test]
fn a_domain_alone_may_leave_a_constant_to_its_problems() {
    let report = check(&source("d", DOMAIN.replace("(:constants Depot - Place)", "")), None);
    are(report.errors().chain(report.warnings()), &["d:17 unknown constant `Depot`"]);
}

#[test]
fn an_action_that_can_never_run_is_named_with_the_cause() {
    for (parameters, precondition, cause) in [
        ("?b - Bike", "()", "no object is of type `Bike`"),
        ("?p - Place", "(and (closed ?p) (not (closed ?p)))", "it needs (closed ?p) to be both"),
        ("?p", "(not (= ?p ?p))", "it needs ?p and ?p to differ"),
        ("?p", "(lost ?p)", "it needs (lost ?p), which neither `:init` nor an action"),
        ("", "(closed Depot)", "no state that steps can reach"),
        ("?p - Parcel ?v - Van", "(and (in ?p ?v) (at ?p Depot))", "no state that steps can reach"),
    ] {
        let action = format!(
            "(:action Idle :parameters ({parameters}) :precondition {precondition}) (:action Load"
        );
        let report =
            checked(&[("(:action Load", &action), ("(:predicates", "(:predicates (lost ?x)")]);
        are(report.warnings(), &[&format!("d:15 the action `Idle` can never run: {cause}")]);
    }
}

#[test]
fn a_goal_that_nothing_gives_is_named() {
    for goal in ["(closed Mill)", "(not (closed Quay))", "(at Letter Quay)"] {
        let report = checked(&[("(at Letter Mill)", goal)]);
        are(report.warnings(), &[&format!("p:13 nothing gives the goal {goal}")]);
    }
}

#[test]
fn an_error_hides_no_warning_that_is_true_whatever_it_meant() {
    let report = checked(&[("(at Letter Mill)", "(closed Mill) (at Leter Mill)")]);
    are(report.errors(), &["p:13 unknown object"]);
    are(report.warnings(), &["p:13 nothing gives the goal (closed Mill)"]);
}

#[test]
fn a_flood_of_errors_is_cut_short_and_says_so() {
    let report = checked(&[("(closed Quay)", &"(closed Pier)\n".repeat(30))]);
    assert_eq!(report.errors().len(), 10);
    assert!(report.errors().last().unwrap().message().ends_with("(and in 20 more places)"));

    let facts: String = (0..2000).map(|at| format!("(closed pier{at})\n")).collect();
    let report = checked(&[("(closed Quay)", &facts)]);
    let last = report.errors().last().unwrap();
    assert!(last.message().contains("too many errors") && last.line() == Some(508), "{last}");
}
