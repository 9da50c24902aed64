//! Building and changing a problem, and checking a list of actions against it.

use spa::{InvalidPlan, Literal, Problem, ProblemError};

use crate::world::town::{self, HOME, Place, Shop, actions, at, distance, fed};
use crate::world::{hungry, lamp, meal};
use crate::{Outcome, sorted};

#[test]
fn each_change_shows_in_the_problem_and_not_in_an_earlier_clone() -> Outcome {
    let (mut problem, inn) = (Problem::new(), Shop::new("inn"));
    problem.add_object(&inn)?;
    problem.set(at(HOME))?;
    problem.set(&at(&inn))?;
    problem.set(!at(&inn))?;
    problem.add_goal(fed())?;
    problem.add_goal(!&at(HOME))?;
    problem.set_cost(distance(HOME, &inn), 2_u8)?;
    problem.set_enabled(actions::EAT, false)?;
    let before = problem.clone();

    problem.clear(at(HOME))?;
    problem.remove_goal(fed())?;
    assert_eq!(sorted(problem.goals()), ["!at(HOME)"]);
    problem.clear_goals();
    problem.clear_cost(&distance(HOME, &inn))?;
    assert_eq!(problem.cost(&distance(HOME, &inn)), None);
    problem.set_enabled(&actions::EAT, true)?;
    problem.remove_object(&inn)?;
    assert!(!problem.contains(&inn) && problem.is_enabled(&actions::EAT));
    assert_eq!((problem.facts().count(), problem.goals().count()), (0, 0));

    assert!(before.contains(&inn) && before.holds(&at(HOME)) && !before.is_enabled(&actions::EAT));
    assert_eq!(before.cost(&distance(HOME, &inn)), Some(2.0));
    assert_eq!(sorted(before.objects()), ["HOME", "inn"]);
    assert_eq!(sorted(before.objects_of::<Place>()), ["HOME", "inn"]);
    assert!(before.objects_of::<Shop>().eq([inn]) && before.facts().eq([at(HOME)]));
    Ok(())
}

#[test]
fn facts_and_entries_give_back_their_parts() {
    let (fact, entry) = (at(HOME), distance(HOME, Shop::new(3)));
    assert_eq!((fact.name(), fact.arguments()), ("at", &[HOME.into()][..]));
    assert_eq!((entry.name(), entry.arguments().len()), ("distance", 2));
    assert_eq!(format!("{entry} {}", actions::WALK), "distance(HOME, 3) walk");
    let negated: Literal<town::Domain> = !&fact;
    assert_eq!((negated.fact(), negated.is_positive()), (&fact, false));
    assert_eq!(!negated, Literal::from(fact));
}

#[test]
fn a_refused_change_says_what_was_wrong() -> Outcome {
    let (mut problem, inn) = (hungry("inn"), Shop::new("inn"));
    problem.add_goal(at(&inn))?;
    let parts = |refused: Result<(), ProblemError>| match refused.unwrap_err() {
        ProblemError::UnknownObject { object, type_name, key_type, .. } => {
            format!("unknown {type_name} {object} {}", key_type.is_some())
        }
        ProblemError::RemovesConstant { object, .. } => format!("constant {object}"),
        ProblemError::ObjectInGoal { object, goal, .. } => format!("{object} in {goal}"),
        ProblemError::InvalidCost { entry, cost, .. } => format!("{entry} {}", cost.abs()),
        ProblemError::TooMany { what, limit, .. } => format!("{} {what}", usize::max(limit, 0)),
        ProblemError::WrongDomain => "domain".into(),
        _ => "other".into(),
    };
    assert_eq!(parts(problem.set(at(Shop::new(7)))), "unknown Shop 7 true");
    assert_eq!(parts(problem.remove_object(HOME)), "constant HOME");
    assert_eq!(parts(problem.remove_object(&inn)), "inn in at(inn)");
    assert_eq!(parts(problem.set_cost(distance(HOME, &inn), -1)), "distance(HOME, inn) 1");
    assert_eq!(parts(lamp("light").set(lamp("kindle").goals().next().unwrap())), "domain");
    assert_eq!(problem.cost(&distance(HOME, &inn)), Some(2.0));
    Ok(())
}

#[test]
fn a_valid_list_becomes_a_plan_with_links_and_orderings() -> Outcome {
    let plan = hungry("inn").validate(meal("inn"))?;
    let [walk, eat] = meal("inn");
    assert_eq!((plan.len(), plan.is_empty(), plan.cost()), (2, false, 3.0));
    assert_eq!((plan.action(0), plan.action(2)), (Some(walk), None));
    assert_eq!((plan.actions().len(), plan.actions().next_back()), (2, Some(eat)));
    assert_eq!(plan.to_string(), "1. walk(HOME, inn)\n2. eat(inn)");
    assert!(plan.orderings().eq([(0, 1)]) && plan.problem().holds(&at(HOME)));
    let parts = |l: spa::Link<_>| (l.producer(), l.consumer(), l.condition().to_string());
    let mut links: Vec<_> = plan.links().map(parts).collect();
    links.sort();
    let expected = [
        (None, Some(0), "at(HOME)"),
        (None, Some(1), "!closed(inn)"),
        (Some(0), Some(1), "at(inn)"),
        (Some(1), None, "fed()"),
    ];
    assert_eq!(links, expected.map(|(from, to, condition)| (from, to, condition.to_owned())));
    assert_eq!(plan.statistics().ring(), None);
    Ok(())
}

#[test]
fn an_invalid_list_says_where_it_fails() {
    let (problem, [walk, eat]) = (hungry("inn"), meal("inn"));
    assert!(matches!(
        problem.validate([eat]),
        Err(InvalidPlan::Precondition { step: 0, action, condition, .. })
            if action == "eat(inn)" && condition == "at(inn)"
    ));
    assert!(matches!(
        problem.validate(meal("pub")),
        Err(InvalidPlan::Unavailable { step: 0, action, cause, .. })
            if action == "walk(HOME, pub)" && cause.contains("pub")
    ));
    let unfed = problem.validate([walk]);
    assert!(matches!(unfed, Err(InvalidPlan::Goal { goal, .. }) if goal == "fed()"));
}
