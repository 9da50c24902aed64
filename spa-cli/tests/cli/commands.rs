//! What each command prints, and its exit code.

use serde_json::json;

use crate::{Folder, problem};

#[test]
fn plan_prints_the_plan_alone_and_statistics_apart() {
    let ran = Folder::new(1, 1).spa("plan domain problem").ends(0, "");
    assert_eq!(ran.stdout, "(Put P1 S1)\n; 1 step, cost 1\n");
    let keys: Vec<_> = ran.stderr.split(' ').map(|pair| pair.split_once('=').unwrap().0).collect();
    assert_eq!(keys, ["ring", "work", "visited", "memory", "read", "search"]);
    assert_eq!(Folder::new(1, 1).spa("plan domain problem --quiet").stderr, "");
}

#[test]
fn validate_accepts_what_plan_prints_and_names_a_failing_step() {
    let folder = Folder::new(3, 3);
    folder.write("plan", folder.spa("plan domain problem").stdout);
    assert_eq!(
        folder.spa("validate domain problem plan").ends(0, "").stdout,
        "; valid: 3 steps, cost 3\n"
    );
    folder.write("plan", "(put p1 s1)\n(put p2 s1)");
    let message = "invalid: plan:2:2: step 2, (Put P2 S1), needs (free S1)";
    assert_eq!(folder.spa("validate domain problem plan").ends(1, message).stdout, "");
}

fn repair() -> Folder {
    let folder = Folder::new(2, 2);
    folder.write("old", "step 0: PUT P1 S2\n 1: PUT P2 S9\n");
    folder
}

#[test]
fn adapt_keeps_what_it_can_and_notes_a_vanished_object() {
    let note = "note: old:2:12: step 2 is dropped: unknown object `S9`";
    let report = repair().spa("adapt domain problem --from old --json").ends(0, note).json();
    assert_eq!(report["repair"], json!({ "kept": 1, "dropped": 1, "added": 1 }));
    let kept = json!({ "action": "Put", "arguments": ["P1", "S2"] });
    assert!(report["plan"].as_array().unwrap().contains(&kept));
    assert_eq!((&report["status"], &report["cost"]), (&json!("solved"), &json!(2.0)));
    assert!(report["statistics"]["work"].is_u64());
}

#[test]
fn adapt_counts_its_changes_and_diff_shows_them() {
    let plain =
        repair().spa("adapt domain problem --from old").ends(0, "kept 1, dropped 1, added 1");
    let diff = repair().spa("adapt domain problem --from old --diff --quiet");
    assert_eq!(diff.stdout, plain.stdout);
    let mut rows: Vec<_> = diff.stderr.lines().collect();
    rows.sort_unstable();
    assert_eq!(
        rows,
        ["  (Put P1 S2)", "+ (Put P2 S1)", "- (PUT P2 S9)", "kept 1, dropped 1, added 1"]
    );
    let report = repair().spa("adapt domain problem --from old --diff --json").json();
    let dropped = json!({ "change": "dropped", "step": "(PUT P2 S9)" });
    assert!(report["diff"].as_array().unwrap().contains(&dropped));
    assert_eq!(report["notes"][0]["line"], 2);
}

#[test]
fn no_plan_names_the_value_that_is_missing() {
    let folder = Folder::new(0, 0);
    folder.write(
        "domain",
        "(define (domain d) (:predicates (at ?x) (door ?x ?y)) (:functions (far ?x ?y))
           (:action go :parameters (?x ?y) :precondition (and (at ?x) (door ?x ?y))
             :effect (and (not (at ?x)) (at ?y) (increase (total-cost) (far ?x ?y)))))",
    );
    for metric in ["", "(:metric minimize (total-cost))"] {
        let init = "(at a) (door a b) (door b c) (= (far a c) 1) (= (far b c) 1)";
        let problem =
            format!("(define (problem p) (:objects a b c) (:init {init}) (:goal (at c)) {metric})");
        folder.write("problem", problem);
        folder.spa("plan domain problem").ends(1, "if `:init` gave a value to (far a b)\n");
    }
}

#[test]
fn a_picture_replaces_the_plan_and_marks_added_steps() {
    for (format, start) in [("dot", "digraph"), ("mermaid", "flowchart")] {
        let ran = repair()
            .spa(&format!("adapt domain problem --from old --picture {format}"))
            .ends(0, "");
        let is_marked =
            |step| ran.stdout.lines().find(|line| line.contains(step)).unwrap().contains('+');
        assert!(
            ran.stdout.contains(start) && is_marked("Put P2 S1") && !is_marked("Put P1 S2"),
            "{ran:#?}"
        );
    }
    repair().spa("plan domain problem --picture dot --json").ends(2, "cannot be used with");
}

#[test]
fn an_unsolvable_problem_gets_its_reason() {
    let folder = Folder::new(1, 1);
    folder.write("problem", problem(1, 1).replace("(loose p1)", ""));
    assert_eq!(folder.spa("plan domain problem").ends(1, "(loose P1)").stdout, "");
    assert_eq!(folder.spa("plan domain problem --json").json()["status"], "unsolvable");
}

#[test]
fn each_limit_stops_a_search_and_is_named() {
    let folder = Folder::new(40, 39);
    for (limit, value) in [("work", "1e4"), ("time", "20ms"), ("memory", "1K")] {
        let ran = folder.spa(&format!("plan domain problem --json --{limit}-limit {value}"));
        let report = ran.ends(3, &format!("--{limit}-limit")).json();
        assert_eq!((&report["status"], &report["limit"]), (&json!("limit"), &json!(limit)));
    }
}

#[test]
fn bad_input_and_bad_usage_exit_with_2() {
    let folder = Folder::new(1, 1);
    folder.write("prose", "no plan here");
    for (arguments, words) in [
        ("", "Usage"),
        ("plan problem domain", "swapped"),
        ("plan domain absent", "absent: cannot read"),
        ("plan domain .", "cannot read"),
        ("adapt domain problem", "--from"),
        ("adapt domain problem --from prose", "expected a step"),
        ("plan domain problem --strategy cheap", "cheapest"),
        ("plan domain problem --strategy optimal", "exists: 'cheapest'"),
        ("plan domain problem --strategy DFS", "exists: 'depth-first'"),
        ("check domain --picture dot", "has none"),
        ("plan domain problem --time-limit soon", "500ms"),
    ] {
        assert_eq!(folder.spa(arguments).ends(2, words).stdout, "");
    }
    let report = folder.spa("validate domain problem prose --json").ends(2, "prose:1:1").json();
    let place = ["status", "file", "line", "column"].map(|key| report[key].to_string());
    assert_eq!(place, ["\"error\"", "\"prose\"", "1", "1"]);
}

#[test]
fn help_has_examples_and_version_has_the_number() {
    let folder = Folder::new(1, 1);
    for arguments in ["--help", "plan --help", "adapt -h", "validate --help", "check -h"] {
        assert!(folder.spa(arguments).ends(0, "").stdout.contains("Examples:\n  spa plan"));
    }
    assert_eq!(folder.spa("--version").stdout, format!("spa {}\n", env!("CARGO_PKG_VERSION")));
}
