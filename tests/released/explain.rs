//! Differences, purposes, pictures, and why there is no plan.

use spa::execute::Executor;
use spa::explain::{Cause, Change, Difference, Need, NoPlan, Picture, Purpose};
use spa::{Domain, Planner, Problem};

use crate::world::town::{self, HOME, Shop, at, closed, distance, fed};
use crate::world::{hungry, meal};
use crate::{Outcome, sorted};

#[test]
fn a_difference_lists_what_is_kept_dropped_and_added() -> Outcome {
    let ([walk, eat], mut problem) = (meal("inn"), hungry("inn"));
    let old = problem.validate(meal("inn"))?;
    problem.set(at(Shop::new("inn")))?;
    let shorter = Difference::between(&old, &problem.validate([eat.clone()])?);
    assert!(shorter.changes().eq([(Change::Dropped, &walk), (Change::Kept, &eat)]));
    assert!(shorter.kept().eq([&eat]) && shorter.dropped().eq([&walk]));
    assert_eq!((shorter.distance(), shorter.plan().len()), (1, 1));
    let longer = Difference::from_actions([eat], &old);
    assert!(longer.added().eq([&walk]));
    assert_eq!(longer.changes().next(), Some((Change::Added, &walk)));
    let pictures: [Picture; 2] = [old.picture(), shorter.picture()];
    for picture in pictures {
        let (dot, mermaid): (String, String) = (picture.dot(), picture.mermaid());
        assert!(dot.starts_with("digraph") && dot.contains("walk(HOME, inn)"));
        assert!(mermaid.starts_with("flowchart") && mermaid.contains("walk(HOME, inn)"));
    }
    Ok(())
}

#[test]
fn a_purpose_leads_from_a_step_to_a_goal() -> Outcome {
    let plan = hungry("inn").validate(meal("inn"))?;
    let purpose: Purpose<_> = plan.why(0).unwrap();
    assert!(purpose.links().iter().map(|link| link.consumer()).eq([Some(1), None]));
    assert_eq!(purpose.goal(), &fed().into());
    assert!(plan.why(2).is_none());
    Ok(())
}

fn why<D: Domain>(problem: &Problem<D>) -> NoPlan<D> {
    Planner::new().why_no_plan(problem).unwrap().expect("there is no plan")
}

#[test]
fn a_chain_leads_from_the_goal_to_what_is_missing() -> Outcome {
    let (mut problem, inn) = (hungry("inn"), Shop::new("inn"));
    assert_eq!(Planner::new().why_no_plan(&problem)?, None);
    problem.set(closed(&inn))?;
    let why = why(&problem);
    assert_eq!((why.goals(), why.missing()), (&[fed().into()][..], Some(&!closed(&inn))));
    let [need]: &[Need<_>; 1] = why.chain().try_into()?;
    assert_eq!((need.action(), need.condition()), (&meal("inn")[1], &!closed(&inn)));
    assert!(*why.cause() == Cause::NoAction && *why.cause() != Cause::Unknown);
    Ok(())
}

#[test]
fn an_action_that_may_not_run_is_named() -> Outcome {
    let ([walk, eat], road) = (meal("inn"), distance(HOME, Shop::new("inn")));
    let mut problem = hungry("inn");
    problem.set_enabled(town::actions::EAT, false)?;
    assert!(matches!(why(&problem).cause(), Cause::SwitchedOff { action, .. } if *action == eat));

    let mut agent = Executor::new(hungry("inn"));
    agent.bar(&eat)?;
    assert!(matches!(why(agent.problem()).cause(), Cause::Barred { action, .. } if *action == eat));

    let mut problem = hungry("inn");
    problem.clear_cost(&road)?;
    assert!(matches!(
        why(&problem).cause(),
        Cause::NoCost { action, entry, .. } if (action, entry) == (&walk, &road)
    ));
    assert!(matches!(
        why(&spa::problem!(domain: town; goal: fed)).cause(),
        Cause::NoObject { action_name, type_name, .. } if action_name == "eat" && type_name == "Shop"
    ));
    Ok(())
}

spa::domain! {
    mod vault {
        pred key;
        pred open;
        pred up;
        pred down;
        pred rich;
        action unlock { pre: key; add: open; }
        action take { pre: open; add: key; }
        action sink { pre: up; add: down; del: up; }
        action loot { pre: up, down; add: rich; }
    }
}

#[test]
fn conditions_that_block_each_other_are_named() {
    use vault::Action::{Loot, Take};
    assert!(matches!(
        why(&spa::problem!(domain: vault; goal: open)).cause(),
        Cause::Circular { action: Take, condition, .. } if *condition == vault::open().into()
    ));
    assert!(matches!(
        why(&spa::problem!(domain: vault; init: up; goal: rich)).cause(),
        Cause::ExclusiveNeeds { action: Loot, conditions, .. }
            if sorted(Vec::as_slice(conditions)) == ["down()", "up()"]
    ));
    let torn = why(&spa::problem!(domain: vault; init: up; goal: up, down));
    assert_eq!((torn.cause(), torn.goals().len()), (&Cause::ExclusiveGoals, 2));
}
