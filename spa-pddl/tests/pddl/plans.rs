//! Plan files, as planners write them.

use spa_pddl::ErrorKind::{self, *};
use spa_pddl::{read_old_plan, read_plan};

use crate::{DOMAIN, PLAN, PROBLEM, STEPS, cost, edited, post, read, source, unmarked};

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
        include_str!("../files/enhsp.plan"),
        include_str!("../files/json.plan"),
        "0:(load letter red)\n1:(drive red depot mill)\n(drop letter red mill)",
        "0: (load letter red)\ndrive red depot mill\n1: (drop letter red mill)",
        "0:\n(load letter red)\n1:\n(drive red depot mill)\n2:\n(drop letter red mill)",
        "Monday\n1. load letter red\n2) drive red depot mill\nStep 3: Drop(Letter, Red, Mill)",
        "1 (load letter red)\n(2) drive red depot mill\n#3 - (drop letter red mill)",
        "1. (load letter red)\n1. (drive red depot mill)\n1. (drop letter red mill)",
        "```\n- (load letter red)\n* drive red depot mill\n- (drop letter red mill)\n```",
        "SequentialPlan:\n    load(letter, red)\n    drive(red,depot,mill)\n    drop(letter, red, mill)",
        "TimeTriggeredPlan:\n 0.0: load(letter, red) [1.0]\n 1.0: drive(red, depot, mill)\n drop letter red mill",
        "[load(letter, red), drive(red, depot, mill), drop(letter, red, mill)]",
        STEPS,
        "(G)\n(Pddl2.1 semantics) valid:true\n0: (load letter red)\n1: (drive red depot mill)\n2: (drop letter red mill)\nDone",
        "(load\n  letter ; (the small one)\n  red) (drive red\r\n depot mill)\ndrop(letter,\n red, mill)",
        "0: (load letter red)\n; from the plan found on Monday\n(drive red depot mill)\n(drop letter red mill)",
        "0: (load letter red)\n; Plan found\n(drive red depot mill)\n; Plan found\n1: (drop letter red mill)",
        "(load letter red)\n; plan found by hand\n(drive red depot mill)\n(drop letter red mill)",
    ] {
        assert_eq!(format!("{:?}", read_plan(&post(), &source("plan", text)).unwrap()), STEPS);
    }
}

#[test]
fn an_empty_plan_is_a_plan() {
    for text in [
        "",
        "\n; cost = 0\n",
        "ff: goal can be simplified to TRUE. The empty plan solves it",
        "(nothing to do)",
        "SequentialPlan:\n",
        "Found Plan:\n\nPlan-Length:0",
        "ring=fit work=1\n; 0 steps, cost 0",
        r#"{"plan": []}"#,
    ] {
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
fn a_misspelt_step_fails_at_its_line_and_is_dropped_with_a_note() {
    let lists = [
        ["(load letter red)", "(drive red depot mill)", "(drop letter red mill)"],
        ["0: (load letter red)", "1: (drive red depot mill)", "2: (drop letter red mill)"],
        ["load letter red (2)", "drive red depot mill (7)", "drop letter red mill (0)"],
    ];
    let steps = [
        "(drve red mill quay)",
        "(fly x y)",
        "(2fly x.1 y)",
        "fly red mill",
        "lod x y",
        "fly(x, y)",
        "load leter rde",
    ];
    for (list, step) in lists.iter().flat_map(|list| steps.map(|step| (list, step))) {
        for at in 0..=list.len() {
            let mut lines = list.to_vec();
            lines.insert(at, step);
            let file = source("plan", lines.join("\n"));
            let error = read_plan(&post(), &file).unwrap_err();
            assert_eq!((error.kind(), error.line()), (InvalidPlan, Some(at + 1)), "{error}");
            let old = read_old_plan(&post(), &file).unwrap();
            assert_eq!(format!("{:?}", old.actions().collect::<Vec<_>>()), STEPS);
            assert_eq!(old.notes().map(|note| note.line()).collect::<Vec<_>>(), [Some(at + 1)]);
        }
    }
    refuses("0: (load letter red)\n¦fly x y\n1: (drive red depot mill)", InvalidPlan, "`fly`");
    refuses("0: (load letter red)\n1 ¦fly x y", InvalidPlan, "`fly`");
    refuses("(¦lod letter red)", InvalidPlan, "did you mean `Load`?");
}

#[test]
fn steps_that_depend_on_each_other_cannot_share_a_time() {
    let (load, drive, drop) = ("load letter red", "drive red depot mill", "drop letter red mill");
    let cause = "cannot share time 0 with step 1, (Load Letter Red): it deletes (at Red Depot)";
    refuses(&format!("0: ({load})\n0.0: (¦{drive})\n1: ({drop})"), InvalidPlan, cause);
    let cause = "it depends on (at Red Mill), which that step adds";
    refuses(&format!("0: ({load})\n1: ({drive})\n1: (¦{drop})"), InvalidPlan, cause);

    let problem = PROBLEM.replace("Letter -", "Letter Box -");
    let problem = read(DOMAIN, problem.replace("(closed Quay)", "(at Box Depot)")).unwrap();
    let plan = format!("0: ({load})\n0: (load box red)\n1: ({drive})\n2: ({drop})");
    assert_eq!(cost(&problem, &plan), Some(11.0));
}

#[test]
fn a_comment_that_only_mentions_a_plan_erases_no_step() {
    let plan = "0: (drive red depot quay)\n; as in the plan found on Monday\n";
    let old = read_old_plan(&post(), &source("plan", format!("{plan}0: (load letter red)")));
    assert_eq!(old.unwrap().actions().len(), 2);
}

#[test]
fn of_several_plans_the_last_whole_one_counts() {
    let whole = include_str!("../files/enhsp.plan");
    let next = "Found Plan:\n0.0: (load letter red)\n1.0: (drive red";
    let cut = (0..=next.len()).map(|end| format!("{whole}{}", &next[..end]));
    let popf = format!("{}; Plan found\n0.000: (load let", include_str!("../files/popf.plan"));
    for text in cut.chain([popf]) {
        let plan = read_plan(&post(), &source("plan", &text));
        assert_eq!(plan.map(|plan| format!("{plan:?}")).as_deref(), Ok(STEPS), "{text}");
    }
}

#[test]
fn a_step_whose_cost_has_no_value_names_it() {
    let problem = edited("(= (distance Depot Mill) 7)", "").unwrap();
    let error = read_plan(&problem, &source("plan", PLAN)).unwrap_err();
    assert!(
        error.message().ends_with("needs (distance Depot Mill), which has no value"),
        "{error}"
    );
}

#[test]
fn a_file_that_is_no_plan_is_an_error() {
    refuses("¦Dear Sir,\nthe letter is late.", Syntax, "expected a step");
    refuses("; Version LPG-td-1.4\n¦no solution", Syntax, "expected a step");
    refuses(r#"¦{"status": "limit"}"#, Syntax, "has no `plan`");
    refuses("¦ring=none work=5", Syntax, "expected a step");
    refuses("ring=none work=5\n¦unsolvable: the goal is out of reach", Syntax, "expected a step");
    refuses("¦No plan found.", Syntax, "expected a step");
    refuses("(¦pick-up a)\n(stack a b)", UnknownName, "no step is an action of this domain");
    refuses(&DOMAIN.replace("(define", "¦(define"), Syntax, "a domain or a problem");
}

#[test]
fn a_malformed_step_is_never_skipped() {
    refuses("(load letter red)\n¦(drive red depot\n", Syntax, "never closed");
    refuses("0: (load letter red)\n1: ¦(drive red depot", Syntax, "never closed");
    refuses("0: (load letter red)\n¦(fly x y) oops", Syntax, "expected a step");
    refuses("0: (load letter red)\n¦I: (drive red depot mill)", Syntax, "expected a step");
    refuses("0: (load letter red)\n¦and then (drve red depot mill)", Syntax, "expected a step");
    refuses("0: (load letter red)\ndrive red¦, depot, mill", Syntax, "a comma");
    refuses("(load letter red)\n(drive red ¦– depot mill)", Syntax, "an en dash");
    refuses("0: (load letter red)\n(drive red depot ¦“mill”)", Syntax, "a typographic quote");
    refuses(r#"{"plan": [¦{"action": 7}]}"#, Syntax, "expected a step such as {");
    refuses(r#"¦{"plan": [{"action": "Load""#, Syntax, "damaged");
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
