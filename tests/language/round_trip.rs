//! A problem keeps its meaning when it is written as PDDL and read back.

use spa::{Domain, Dynamic, Error, Problem};
use spa_pddl::Source;

use crate::modules::awkward;
use crate::post::{self, Parcel, Place};
use crate::{Outcome, cheapest, errand};

fn read_back<D: Domain>(problem: &Problem<D>) -> Result<Problem<Dynamic>, spa_pddl::Error> {
    let written = spa_pddl::write(problem);
    let domain = Source::new("domain.pddl", written.domain())?;
    spa_pddl::read_problem(&domain, &Source::new("problem.pddl", written.problem())?)
}

/// The copy has the same least cost, and its plan solves the original.
fn assert_same_meaning<D: Domain>(problem: &Problem<D>) -> Outcome {
    let copy = cheapest(&read_back(problem)?)?;
    assert_eq!(copy.cost(), cheapest(problem)?.cost());
    let steps: Vec<_> = copy.actions().map(|action| action.to_string()).collect();
    let plan = spa_pddl::read_plan(problem, &Source::new("plan", steps.join("\n").as_str())?)?;
    assert_eq!(plan.cost(), copy.cost());
    Ok(())
}

#[test]
fn subtypes_negation_equality_and_costs_survive() -> Outcome {
    assert_same_meaning(&errand())
}

#[test]
fn keys_that_print_alike_stay_apart() -> Outcome {
    let (number, text, odd) = (Place::new(3), Place::new("3"), Place::new("a (b) ; c"));
    let parcel = Parcel::new(3);
    let problem = spa::problem! {
        domain: post;
        objects: {number}, {text}, {odd}, {parcel}, home: Place;
        init: at(home), lies({parcel}, {text});
        cost: distance(home, {number}) = 1, distance({number}, {odd}) = 2,
            distance({odd}, {text}) = 4, distance(HOME, {text}) = 0;
        goal: carried({parcel});
    }?;
    assert_same_meaning(&problem)
}

#[test]
fn names_that_pddl_reserves_survive() -> Outcome {
    assert_same_meaning(&spa::problem! {
        domain: awkward;
        objects: not: Action, and: Domain, object: r#struct;
        goal: r#in(not, and), drop;
    })
}

#[test]
fn a_disabled_action_stays_disabled() -> Outcome {
    let mut problem = errand();
    problem.set_enabled(post::actions::REST, false)?;
    assert_eq!(cheapest(&read_back(&problem)?).err(), Some(Error::Unsolvable));
    Ok(())
}
