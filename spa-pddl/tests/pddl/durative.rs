//! Durative actions, and plans with times.

use spa_core::{Dynamic, Problem};
use spa_pddl::ErrorKind::{InvalidPlan, Mismatch, Syntax, Unsupported};
use spa_pddl::{check, read_old_plan, read_plan, write};

use crate::{TIMED, read, source, unmarked};

const PLAN: &str = "0: (plug red home) [3]\n3.001: (drive red home mill) [3.000]\n5: (unlock mill)";

fn evening() -> Problem<Dynamic> {
    read(TIMED[0], TIMED[1]).unwrap()
}

#[test]
fn a_duration_that_an_effect_grows_with_is_the_longest_allowed() {
    let written = write(&evening());
    for problem in [evening(), read(written.domain(), written.problem()).unwrap()] {
        let plan = spa_core::plan(&problem).unwrap();
        assert_eq!((plan.len(), plan.makespan(), plan.cost()), (3, 7.0, 76.0));
    }
    assert_eq!(
        check(&source("domain", TIMED[0]), Some(&source("problem", TIMED[1]))).warnings().len(),
        0
    );
}

#[test]
fn a_plan_is_judged_at_its_own_times() {
    assert_eq!(read_plan(&evening(), &source("plan", PLAN)).unwrap().len(), 3);
    for (from, to, cause) in [
        ("[3]", "[2.9]", "needs (>= (charge red) (length home mill))"),
        ("[3]", "[0.5]", "its duration is at least 1, and not 0.5"),
        ("[3.000]", "[3.01]", "its duration is 3, and not 3.01"),
        (" [3.000]", "", "it needs a duration above 0"),
        ("3.001:", "3:", "cannot share time 3 with step 1"),
        ("5:", "7:", "needs (open mill) (at its end, at time 6.001)"),
        (
            "5: (unlock mill)",
            "2: (plug red home) [2]",
            "needs (at red home) (while it runs, at time 3.001)",
        ),
    ] {
        let error = read_plan(&evening(), &source("plan", PLAN.replace(from, to))).unwrap_err();
        assert!(error.kind() == InvalidPlan && error.message().contains(cause), "{error}");
    }
}

#[test]
fn an_old_plan_of_lpg_or_popf_is_put_in_an_order_that_works_step_by_step() {
    let lpg = "; Version LPG-td-1.4\n; MakeSpan 7.00\n\n0.0003:   (PLUG RED HOME) [4.0000]\n4.0005:   (DRIVE RED HOME MILL) [D:3.0000; C:0.1]\n5.0000:   (UNLOCK MILL) [0.0000]";
    let popf = ";;;; Solution Found\n; Cost: 7.001\n0.000: (plug red home)  [4.000]\n4.001: (drive red home mill)  [3.000]\n5.000: (unlock mill)  [0.001]";
    for text in [lpg, popf] {
        let old = read_old_plan(&evening(), &source("plan", text)).unwrap();
        assert_eq!(evening().validate(old.actions()).unwrap().makespan(), 7.0);
    }
}

#[test]
fn a_mistake_or_an_unsupported_feature_is_named_at_its_place() {
    for (from, to, kind, cause) in [
        ("(at end (open ?b))", "¦(open ?b)", Syntax, "needs `at start`, `over all` or `at end`"),
        ("(at end (at ?v ?b))", "¦(over all (at ?v ?b))", Syntax, "needs `at start` or `at end`"),
        (
            "(at end (at ?v ?b))",
            "¦(decrease (charge ?v) (* #t 2))",
            Unsupported,
            "continuous effects",
        ),
        ("(at end (lit ?b)) ", "(at start (lit ?b)) ¦", Unsupported, "read at another time"),
        ("(/ (length ?a ?b) 2)", "¦(- 1 2)", Mismatch, "between 0 and 1e9, but is -1"),
        ("(/ (length ?a ?b) 2)", "¦(/ 1 0)", Mismatch, "but is undefined"),
        ("(>= ?duration 1)", "¦(> ?duration 1)", Syntax, "`(= ?duration AMOUNT)`"),
        (
            "(>= (charge ?v) (length ?a ?b))",
            "(>= (charge ?v) ¦?duration)",
            Syntax,
            "only in the amount",
        ),
        (
            "plug\n    :parameters (?v - van ?p - place)\n    :duration (and (>= ?duration 1) (<= ?duration 4))",
            "¦plug :parameters (?v - van ?p - place)",
            Syntax,
            "no `:duration`",
        ),
    ] {
        let (text, line, column) = unmarked(&TIMED[0].replacen(from, to, 1));
        let error = read(text, TIMED[1]).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!((error.kind(), error.line(), error.column()), (kind, line, column), "{error}");
    }
}
