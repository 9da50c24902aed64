//! Plan files, as planners write them.

use spa_pddl::ErrorKind::{self, *};
use spa_pddl::{read_old_plan, read_plan};

use crate::{DOMAIN, PLAN, STEPS, post, source, unmarked};

#[test]
fn every_planners_output_gives_the_same_steps() {
    for text in [
        PLAN,
        include_str!("../files/fast-downward.plan"),
        include_str!("../files/ff.plan"),
        include_str!("../files/lpg.plan"),
        include_str!("../files/popf.plan"),
        "load letter red\ndrive red depot mill\ndrop letter red mill",
        "1. (Load Letter Red)\n2. (Drive Red Depot Mill)\n3. (Drop Letter Red Mill)",
        "( load letter red )(drive red depot mill) (drop letter red mill)",
        "0:(load letter red)\n0:(drive red depot mill)\n(drop letter red mill)",
        "(load letter red)\n; plan found by hand\n(drive red depot mill)\n(drop letter red mill)",
    ] {
        assert_eq!(format!("{:?}", read_plan(&post(), &source("plan", text)).unwrap()), STEPS);
    }
}

#[test]
fn an_empty_plan_is_a_plan() {
    for text in
        ["", "\n; cost = 0\n", "ff: goal can be simplified to TRUE. The empty plan solves it"]
    {
        assert_eq!(read_old_plan(&post(), &source("plan", text)).unwrap().actions().len(), 0);
    }
}

#[track_caller]
fn refuses(marked: &str, kind: ErrorKind, cause: &str) {
    let (text, line, column) = unmarked(marked);
    let error = read_plan(&post(), &source("plan", &text)).unwrap_err();
    assert_eq!((error.kind(), error.line(), error.column()), (kind, line, column), "{error}");
    assert!(error.message().contains(cause), "{error}");
    let old = read_old_plan(&post(), &source("plan", text));
    assert_eq!(old.err(), (kind != InvalidPlan).then_some(error));
}

#[test]
fn an_invalid_plan_names_the_step_and_the_fact() {
    for (plan, cause) in [
        (
            "(load letter red)\n(¦drive red depot quay)",
            "step 2, (Drive Red Depot Quay), needs (not (closed Quay))",
        ),
        ("(¦drive red depot depot)", "needs (not (= Depot Depot))"),
        ("(¦drive red depot mill)", "the goal (at Letter Mill) is not reached"),
        ("(load ¦leter red)", "step 1 cannot run: unknown object `leter`; did you mean `Letter`?"),
        ("(load ¦red letter)", "`red` is not of type `Parcel`"),
        ("(load letter red)\n(¦load letter)", "takes 2 arguments, but has 1"),
        ("(load letter red)\n(¦drve red depot mill)", "did you mean `Drive`?"),
    ] {
        refuses(plan, InvalidPlan, cause);
    }
}

#[test]
fn a_file_that_is_no_plan_is_an_error() {
    refuses("¦Dear Sir,\nthe letter is late.", Syntax, "expected a step");
    refuses("; Version LPG-td-1.4\n¦no solution", Syntax, "expected a step");
    refuses("¦No plan found.", Syntax, "expected a step");
    refuses("(¦pick-up a)\n(stack a b)", UnknownName, "no step is an action of this domain");
    refuses(&DOMAIN.replace("(define", "¦(define"), Syntax, "a domain or a problem");
}

#[test]
fn a_malformed_step_is_never_skipped() {
    refuses("(load letter red)\n¦(drive red depot\n", Syntax, "never closed");
    refuses("0: (load letter red)\n1: ¦(drive red depot", Syntax, "never closed");
    refuses("(load letter red)\n¦drve red depot mill", Syntax, "expected a step");
    refuses("(load letter¦, red)", Syntax, "a comma");
    refuses("(load letter red)¦, (drive red depot mill)", Syntax, "a comma");
    refuses("(load letter red) ¦mill", Syntax, "after the step");
    refuses("(¦ )", Syntax, "the name of an action");
}

#[test]
fn an_old_step_whose_object_is_gone_is_dropped_with_a_note() {
    let text = format!("{PLAN}{}", "(load crate red)\n".repeat(50));
    let old = read_old_plan(&post(), &source("plan", text)).unwrap();
    assert_eq!(format!("{:?}", old.actions().collect::<Vec<_>>()), STEPS);
    assert_eq!((old.dropped(), old.notes().len()), (50, 10));
    let note = old.notes().next().unwrap();
    assert_eq!(
        (note.line(), note.message()),
        (Some(5), "step 4 is dropped: unknown object `crate`")
    );
}
