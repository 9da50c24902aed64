//! Reading and writing PDDL.

use std::path::Path;

use spa::pddl::{self, ErrorKind, OldPlan, Source, Written};
use spa::{Dynamic, DynamicAction, Problem};

use crate::Outcome;
use crate::world::{diverted, lamp, meal};

#[test]
fn a_written_problem_has_the_same_plans_at_the_same_cost() -> Outcome {
    let written: Written = pddl::write(&diverted());
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released-domain.pddl");
    std::fs::write(&path, written.domain())?;
    let problem = Source::new(String::from("problem"), written.problem().as_bytes())?;
    let problem: Problem<Dynamic> = pddl::read_problem(&Source::open(&path)?, &problem)?;
    let plan = spa::plan(&problem)?;
    let eat: DynamicAction = plan.action(1).unwrap();
    assert_eq!((eat.name(), eat.arguments()[0].name(), plan.cost()), ("eat", Some("diner"), 6.0));
    assert_eq!(eat.to_string(), "(eat diner)");

    let answer = Source::new("answer", "(walk home diner)\n(eat diner)")?;
    assert!(pddl::read_plan(&diverted(), &answer)?.actions().eq(meal("diner")));
    Ok(())
}

#[test]
fn an_old_plan_loses_the_steps_that_no_longer_exist() -> Outcome {
    let text = Source::new("old", "(light desk)\n(light porch)")?;
    let old: OldPlan<_> = pddl::read_old_plan(&lamp("light"), &text)?;
    assert_eq!((old.actions().len(), old.dropped(), old.notes().len()), (1, 1, 1));
    assert_eq!(old.actions().next_back().unwrap().to_string(), "(light desk)");
    let note: &pddl::Error = old.notes().next().unwrap();
    assert_eq!((note.file(), note.line(), note.column()), ("old", Some(2), Some(8)));
    assert!(note.message().contains("porch") && note.to_string().starts_with("old:2:8: "));
    Ok(())
}

#[test]
fn each_kind_of_bad_file_has_its_own_kind_of_error() -> Outcome {
    let problem = Source::new("p", "(define (problem p) (:domain d) (:init) (:goal (and)))")?;
    for (effect, kind) in [
        ("(lit", ErrorKind::Syntax),
        ("(dark)", ErrorKind::UnknownName),
        ("(lit ?x ?x)", ErrorKind::Mismatch),
        (&format!("{}{}", "(and ".repeat(1 << 20), ")".repeat(1 << 20)), ErrorKind::TooLarge),
    ] {
        let action = format!("(:action a :parameters (?x) :effect {effect})");
        let domain =
            Source::new("d", format!("(define (domain d) (:predicates (lit ?x)) {action})"))?;
        assert_eq!(pddl::read_problem(&domain, &problem).unwrap_err().kind(), kind);
    }
    let missing = Source::open("no such file").unwrap_err();
    assert_eq!((missing.kind(), missing.line()), (ErrorKind::Io, None));
    let invalid = pddl::read_plan(&lamp("light"), &Source::new("empty", "")?).unwrap_err();
    assert_eq!(invalid.kind(), ErrorKind::InvalidPlan);
    // A later release may support any part of PDDL, so no file is sure to give this kind.
    assert_ne!(invalid.kind(), ErrorKind::Unsupported);
    Ok(())
}
