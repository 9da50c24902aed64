//! Tiny problems on which planners go wrong. The first line of each gives the right answer.

use std::fs;
use std::path::Path;

use spa_core::Strategy;

use crate::Folder;

/// Far more than any solvable case needs. Plan space is infinite, so the others may use it all.
const WORK: &str = "3e6";

/// Runs `check` on each case, with its least cost if it has a plan.
fn for_each_case(check: impl Fn(&Folder, Option<f64>, &str)) {
    let cases = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/edges")).unwrap();
    let cases: Vec<_> = cases.map(|case| case.unwrap().path()).collect();
    assert_eq!(cases.len(), 9);
    for case in cases {
        let (folder, read) =
            (Folder::new(0, 0), |name| fs::read_to_string(case.join(name)).unwrap());
        let problem = read("problem.pddl");
        folder.write("domain", read("domain.pddl"));
        folder.write("problem", &problem);
        let cost = match problem.lines().next().unwrap() {
            "; expect: unsolvable" => None,
            line => Some(line.strip_prefix("; expect: cost ").unwrap().parse().unwrap()),
        };
        check(&folder, cost, &case.display().to_string());
    }
}

#[test]
fn every_strategy_agrees_with_the_stated_answers() {
    for_each_case(|folder, least, case| {
        for &strategy in Strategy::ALL {
            let ran = folder
                .spa(&format!("plan domain problem --strategy {strategy} --work-limit {WORK}"));
            let is_exact = matches!(strategy, Strategy::Auto | Strategy::Cheapest);
            let context = format!("{case}, {strategy}: {ran:#?}");
            let Some(least) = least else {
                assert!(ran.code == Some(1) || (!is_exact && ran.code == Some(3)), "{context}");
                assert_eq!(ran.stdout, "", "{context}");
                continue;
            };
            assert_eq!(ran.code, Some(0), "{context}");
            folder.write("plan", &ran.stdout);
            let report = folder.spa("validate domain problem plan --json").ends(0, "").json();
            let cost = report["cost"].as_f64().unwrap();
            assert!(if is_exact { cost == least } else { cost >= least }, "{context}");
        }
    });
}
