//! Plans with durations.

use serde_json::json;

use crate::Folder;

const DOMAIN: &str = "
    (define (domain gate) (:predicates (open) (fresh) (through) (rested))
      (:durative-action hold :duration (= ?duration 5) :condition (at start (fresh))
        :effect (and (at start (not (fresh))) (at start (open)) (at end (not (open)))))
      (:durative-action pass :duration (= ?duration 2) :condition (over all (open)) :effect (at end (through)))
      (:durative-action rest :duration (= ?duration (/ 1 3)) :condition (at start (through)) :effect (at end (rested))))";

fn folder(init: &str) -> Folder {
    let folder = Folder::new(0, 0);
    folder.write("domain", DOMAIN);
    folder.write(
        "problem",
        format!("(define (problem p) (:domain gate) (:init {init}) (:goal (rested)))"),
    );
    folder
}

#[test]
fn what_is_printed_with_times_is_valid_and_needs_no_repair() {
    let folder = folder("(open)");
    let text = folder.spa("plan domain problem").ends(0, "").stdout;
    assert_eq!(
        text,
        "0.000: (pass) [2.000]\n2.001: (rest) [0.3333333333333333]\n; 2 steps, cost 2, makespan 2.33433\n"
    );
    let report = folder.spa("plan domain problem --json");
    assert_eq!(
        report.json()["plan"][0],
        json!({"action": "pass", "arguments": [], "start": 0.0, "duration": 2.0})
    );
    for plan in [&text, &report.stdout] {
        folder.write("plan", plan);
        assert_eq!(
            folder.spa("validate domain problem plan").stdout,
            "; valid: 2 steps, cost 2, makespan 2.33433\n"
        );
        assert_eq!(
            folder.spa("adapt domain problem --from plan").ends(0, "kept 2, dropped 0").stdout,
            text
        );
    }
    assert!(folder.spa("plan domain problem --picture gantt").stdout.starts_with("<svg"));
    assert!(
        folder
            .spa("adapt domain problem --from plan --picture gantt-mermaid")
            .stdout
            .starts_with("gantt")
    );
}

#[test]
fn a_plan_that_needs_an_overlap_is_not_found_and_yet_is_valid() {
    let folder = folder("(fresh)");
    folder.spa("plan domain problem").ends(2, "overlap");
    folder.write("plan", "0: (hold) [5]\n1: (pass) [2]\n4: (rest) [0.333]");
    let report = folder.spa("validate domain problem plan --json").ends(0, "").json();
    assert_eq!((&report["status"], &report["makespan"]), (&json!("valid"), &json!(5.0)));
    folder.write("plan", "0: (hold) [5]\n4: (pass) [2]\n7: (rest) [0.333]");
    folder.spa("validate domain problem plan").ends(1, "needs (open) (while it runs, at time 5)");
}
