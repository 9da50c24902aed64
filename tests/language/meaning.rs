//! What a domain and a problem mean, as their plans show it.

use spa::{Error, InvalidPlan};

use crate::post::{self, Action, HOME, Parcel, Place};
use crate::{Outcome, cheapest, errand, sorted};

#[test]
fn a_plan_gives_its_actions_and_their_cost() -> Outcome {
    let plan = cheapest(&errand())?;
    let steps = "1. walk(HOME, square)\n2. walk(square, shop)\n3. take(book, shop)\n4. rest()\n\
                 5. walk(shop, HOME)\n6. leave(book, HOME, HOME)";
    assert_eq!(plan.to_string(), steps);
    assert_eq!(plan.cost(), 1.5 + 2.5 + 1.0 + 2.0 + 4.75 + 0.0);
    let take = Action::Take { parcel: Parcel::new("book"), place: Place::new("shop") };
    assert_eq!(take.kind(), post::actions::TAKE);
    assert_eq!((plan.action(2), plan.action(3)), (Some(take), Some(Action::Rest)));
    Ok(())
}

#[test]
fn a_plan_gives_its_links_and_its_partial_order() -> Outcome {
    spa::domain! {
        mod tea {
            pred cold;
            pred hot;
            pred cup;
            pred brewed;
            action boil { pre: cold; add: hot; }
            action fetch { add: cup; }
            action pour { pre: hot, cup; add: brewed; }
        }
    }
    let problem = spa::problem!(domain: tea; init: cold; goal: brewed);
    let plan = problem.validate([tea::Action::Boil, tea::Action::Fetch, tea::Action::Pour])?;
    let mut orderings: Vec<_> = plan.orderings().collect();
    orderings.sort_unstable();
    assert_eq!(orderings, [(0, 2), (1, 2)]);
    let links = [
        "start --cold()--> step 1",
        "step 1 --hot()--> step 3",
        "step 2 --cup()--> step 3",
        "step 3 --brewed()--> goal",
    ];
    assert_eq!(sorted(plan.links()), links);
    let hot = plan.links().find(|link| *link.condition().fact() == tea::hot()).unwrap();
    assert_eq!((hot.producer(), hot.consumer()), (Some(0), Some(2)));
    Ok(())
}

#[test]
fn each_kind_of_precondition_can_stop_a_step() -> Outcome {
    let mut problem = errand();
    problem.set_cost(post::distance(HOME, HOME), 0)?;
    let unmet = |problem: &spa::Problem<_>, action| match problem.validate([action]) {
        Err(InvalidPlan::Precondition { condition, .. }) => condition,
        other => panic!("{other:?}"),
    };
    let (shop, square) = (Place::new("shop"), Place::new("square"));
    let walk = |from: &Place, to: &Place| Action::Walk { from: from.clone(), to: to.clone() };
    assert_eq!(unmet(&problem, walk(&square, &shop)), "at(square)");
    assert_eq!(unmet(&problem, walk(&HOME.into(), &HOME.into())), "HOME != HOME");
    let leave = Action::Leave { parcel: Parcel::new("book"), depot: HOME, place: shop.clone() };
    assert_eq!(unmet(&problem, leave), "HOME == shop");
    problem.clear_cost(post::distance(HOME, &shop))?;
    assert_eq!(unmet(&problem, walk(&HOME.into(), &shop)), "distance(HOME, shop)");
    problem.set(post::tired())?;
    assert_eq!(unmet(&problem, walk(&HOME.into(), &square)), "!tired()");
    Ok(())
}

#[test]
fn constants_and_parameters_keep_their_places() -> Outcome {
    spa::domain! {
        mod pairs {
            type T;
            const FIRST: T;
            const SECOND: T;
            pred p(a: T, b: T, c: T);
            action mix(x: T, y: T) {
                pre: p(SECOND, y, x), y != FIRST;
                add: p(x, FIRST, y);
                del: p(SECOND, y, x);
            }
        }
    }
    let problem = spa::problem! {
        domain: pairs;
        goal: p(b, FIRST, a), !p(SECOND, a, b);
        init: p(SECOND, a, b);
        objects: a, b: T;
    };
    assert_eq!(spa::plan(&problem)?.to_string(), "1. mix(b, a)");
    Ok(())
}

#[test]
fn a_disabled_action_is_never_used() {
    let tired = spa::problem!(domain: post; init: tired; goal: !tired);
    let sleepless = spa::problem!(domain: post; init: tired; goal: !tired; disabled: take, rest);
    assert_eq!(spa::plan(&tired).map(|plan| plan.len()), Ok(1));
    assert_eq!(spa::plan(&sleepless).err(), Some(Error::Unsolvable));
    assert!(sleepless.is_enabled(&post::actions::WALK));
    assert!(!sleepless.is_enabled(&post::actions::TAKE));
}

/// Doubles its facts once for each `x`.
macro_rules! many_facts {
    ([] $($facts:tt)*) => {
        spa::problem!(domain: post; objects: a: Place; init: $($facts)* tired)
    };
    ([x $($rest:tt)*] $($facts:tt)*) => { many_facts!([$($rest)*] $($facts)* $($facts)*) };
}

#[test]
fn a_large_problem_needs_little_stack() {
    let build = || many_facts!([x x x x x x x x x x x x] at(a), at(HOME),);
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(build).unwrap();
    assert_eq!(sorted(thread.join().unwrap().facts()), ["at(HOME)", "at(a)", "tired()"]);
}
