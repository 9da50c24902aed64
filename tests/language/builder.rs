//! Changing a problem.

use std::sync::Arc;

use spa::{Problem, ProblemError};

use crate::post::{self, HOME, Parcel, Place, at, carried, distance, lies};
use crate::{Outcome, cheapest, errand, sorted};

#[test]
fn the_builder_and_the_macro_make_the_same_problem() -> Outcome {
    let (shop, mut problem) = (Place::new("shop"), Problem::<post::Domain>::new());
    for _twice in 0..2 {
        problem.add_object(&shop)?;
        problem.set(at(&shop))?;
        problem.add_goal(!at(&shop))?;
    }
    let written =
        spa::problem!(domain: post; objects: shop: Place; init: at(shop); goal: !at(shop));
    assert_eq!(format!("{problem:?}"), format!("{written:?}"));
    Ok(())
}

#[test]
fn every_change_leaves_an_earlier_copy_intact() -> Outcome {
    let (before, book, shop) = (errand(), Parcel::new("book"), Place::new("shop"));
    let mut after = before.clone();
    after.clear(at(HOME))?;
    after.set(at(&shop))?;
    after.remove_goal(!carried(&book))?;
    after.add_goal(post::tired())?;
    after.add_object(Parcel::new(1))?;
    after.remove_object(Place::new("square"))?;
    after.set_cost(distance(&shop, HOME), 1)?;
    after.set_enabled(post::actions::REST, false)?;

    assert_eq!(sorted(after.objects()), ["1", "HOME", "book", "shop"]);
    assert_eq!(sorted(after.facts()), ["at(shop)", "lies(book, shop)"]);
    assert_eq!(sorted(after.goals()), ["lies(book, HOME)", "tired()"]);
    assert_eq!(after.cost(&distance(&shop, HOME)), Some(1.0));
    assert_eq!(format!("{before:?}"), format!("{:?}", errand()));
    assert_eq!(cheapest(&before)?.cost(), cheapest(&errand())?.cost());
    Ok(())
}

#[test]
fn a_removed_object_is_refused_even_when_another_takes_its_place() -> Outcome {
    let (mut problem, square, lane) = (errand(), Place::new("square"), Place::new("lane"));
    problem.remove_object(&square)?;
    problem.add_object(&lane)?;
    assert_eq!(problem.cost(&distance(HOME, &lane)), None);
    for result in [
        problem.set(at(&square)),
        problem.add_goal(at(&square)),
        problem.set_cost(distance(HOME, &square), 1),
        problem.remove_object(&square),
    ] {
        assert!(matches!(result, Err(ProblemError::UnknownObject { .. })), "{result:?}");
    }
    let repaired = spa::adapt(&cheapest(&errand())?, &problem)?;
    assert_eq!(repaired.action(0).unwrap().to_string(), "walk(HOME, shop)");
    Ok(())
}

#[test]
fn a_refused_change_changes_nothing() {
    let (mut problem, shop) = (errand(), Place::new("shop"));
    let in_goal = problem.remove_object(Parcel::new("book"));
    assert!(matches!(in_goal, Err(ProblemError::ObjectInGoal { .. })));
    assert!(matches!(problem.remove_object(HOME), Err(ProblemError::RemovesConstant { .. })));
    for cost in [-0.5, f64::NAN, f64::INFINITY] {
        let result = problem.set_cost(distance(HOME, &shop), cost);
        assert!(matches!(result, Err(ProblemError::InvalidCost { .. })));
    }
    assert_eq!(problem.cost(&distance(HOME, &shop)), Some(10.0));
    assert_eq!(format!("{problem:?}"), format!("{:?}", errand()));
}

#[test]
fn an_old_plan_finds_its_objects_whatever_order_they_were_added_in() -> Outcome {
    let parcels = [1, 2, 3].map(Parcel::new);
    let build = |order: [usize; 3]| {
        spa::problem! {
            domain: post;
            objects: ..order.map(|at| &parcels[at]);
            init: at(HOME), ..parcels.iter().map(|parcel| lies(parcel, HOME));
            goal: carried({parcels[0]}), carried({parcels[2]});
        }
    };
    let old = spa::plan(&build([0, 1, 2])?)?;
    let reordered = build([1, 2, 0])?;
    assert_eq!(reordered.validate(old.actions())?.to_string(), old.to_string());
    assert_eq!(sorted(spa::adapt(&old, &reordered)?.actions()), sorted(old.actions()));
    Ok(())
}

#[test]
fn objects_that_come_and_go_leave_nothing_behind() -> Outcome {
    let (mut problem, witness) = (errand(), Arc::new(()));
    for id in 0..2000 {
        let parcel = Parcel::new((id, witness.clone()));
        problem.add_object(&parcel)?;
        problem.set(lies(&parcel, HOME))?;
        problem.remove_object(&parcel)?;
    }
    assert_eq!(Arc::strong_count(&witness), 1);
    assert_eq!(spa::__private::instance(&problem).object_bound(), problem.objects().count() + 1);
    assert_eq!(sorted(problem.facts()), sorted(errand().facts()));
    Ok(())
}

#[test]
fn changes_take_borrowed_values_and_the_values_tell_their_names() -> Outcome {
    let (mut problem, shop) = (errand(), Place::new("shop"));
    let (fact, entry) = (at(HOME), distance(HOME, &shop));
    let kind = spa::plan(&problem)?.action(0).unwrap().kind();
    problem.clear(&fact)?;
    problem.clear_cost(&entry)?;
    problem.set_enabled(&kind, false)?;
    assert!(!problem.holds(&fact) && problem.cost(&entry).is_none() && !problem.is_enabled(&kind));
    assert_eq!(!&!&fact, fact.into());
    assert_eq!((entry.name(), entry.arguments()), ("distance", &[HOME.into(), shop.into()][..]));
    assert_eq!(format!("{kind} {kind:?} {}", kind.name()), "walk walk walk");
    Ok(())
}
