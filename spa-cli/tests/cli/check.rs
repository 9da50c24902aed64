//! `spa check`, and the warnings of the other commands.

use serde_json::json;

use crate::{DOMAIN, Folder, problem};

#[test]
fn clean_files_get_their_sizes() {
    let folder = Folder::new(2, 3);
    let domain = "; domain: 2 types, 0 constants, 3 predicates, 0 functions, 1 action\n";
    let problem = "; problem: 5 objects, 5 facts, 0 values, 2 goals\n";
    let found = "; found: 0 errors, 0 unsupported constructs, 0 warnings\n";
    let ran = folder.spa("check domain problem").ends(0, "");
    assert_eq!((ran.stdout, ran.stderr), (format!("{domain}{problem}{found}"), String::new()));
    assert_eq!(folder.spa("check domain").ends(0, "").stdout, format!("{domain}{found}"));
}

#[test]
fn errors_features_and_warnings_come_in_one_pass() {
    let folder = Folder::new(1, 1);
    let domain = DOMAIN.replace("(:types", "(:requirements :magic) (:types");
    folder.write(
        "domain",
        domain.replace("(and (loose ?p)", "(and (lose ?p) (unknown (preference p ()))"),
    );
    folder.write("problem", problem(1, 1).replace("(free s1)", "(free s2)"));
    let report = folder.spa("check domain problem --json").ends(2, "unsupported: domain:5").json();
    let places = |key: &str| {
        let findings = report[key].as_array().unwrap().iter();
        findings
            .map(|it| format!("{}:{}", it["file"].as_str().unwrap(), it["line"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(places("errors"), ["domain:5", "problem:2"]);
    assert_eq!(places("unsupported"), ["domain:5", "domain:5"]);
    assert_eq!(places("warnings"), ["domain:2"]);
    assert_eq!((&report["status"], &report["sizes"]["actions"]), (&json!("error"), &json!(1)));
    folder.spa("check domain absent").ends(2, "absent: cannot read").ends(2, "`lose`");
}

#[test]
fn an_action_that_never_runs_and_a_goal_that_nothing_gives_are_only_warnings() {
    let ran = Folder::new(1, 0).spa("check domain problem").ends(0, "`Put` can never run");
    assert!(ran.ends(0, "nothing gives the goal (stored P1)").stdout.ends_with("2 warnings\n"));
}

#[test]
fn a_warning_goes_to_standard_error_and_into_json() {
    let folder = Folder::new(1, 1);
    folder.write("domain", DOMAIN.replace("(:types", "(:requirements :magic) (:types"));
    let ran =
        folder.spa("plan domain problem").ends(0, "warning: domain:2:43: unknown requirement");
    assert_eq!(ran.stdout, "(Put P1 S1)\n; 1 step, cost 1\n");
    let ran = folder.spa("plan domain problem --json --quiet");
    let message = "unknown requirement `:magic`";
    let warning = json!({ "message": message, "file": "domain", "line": 2, "column": 43 });
    assert_eq!((&ran.json()["warnings"], &*ran.stderr), (&json!([warning]), ""));
}
