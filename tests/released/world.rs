//! The domains and problems that the other files share.

use spa::pddl::{self, Source};
use spa::{Dynamic, Problem};

spa::domain! {
    pub mod town {
        type Place;
        type Shop: Place;
        const HOME: Place;

        pred at(place: Place);
        pred closed(shop: Shop);
        pred fed;
        cost distance(from: Place, to: Place);

        action walk(from: Place, to: Place) {
            pre: at(from), from != to;
            add: at(to);
            del: at(from);
            cost: distance(from, to);
        }
        action eat(shop: Shop) { pre: at(shop), !closed(shop); add: fed; }
    }
}

pub type Town = Problem<town::Domain>;

/// Its one plan is [`meal`], which costs 3.
pub fn hungry(shop: &str) -> Town {
    let shop = town::Shop::named(shop);
    let problem = spa::problem! {
        domain: town;
        objects: {shop};
        init: at(HOME);
        cost: distance(HOME, {shop}) = 2;
        goal: fed;
    };
    problem.unwrap()
}

pub fn meal(shop: &str) -> [town::Action; 2] {
    let shop = town::Shop::named(shop);
    [town::Action::Walk { from: town::HOME, to: shop.clone().into() }, town::Action::Eat { shop }]
}

/// The bakery is closed, so its one plan is the meal at the diner.
pub fn diverted() -> Town {
    spa::problem! {
        domain: town;
        objects: bakery, diner: Shop;
        init: at(HOME), closed(bakery);
        cost: distance(HOME, bakery) = 2, distance(HOME, diner) = 5;
        goal: fed;
    }
}

/// No search ends on it within a few units of work.
pub fn long_road() -> Town {
    let shops: Vec<_> = (0..3000).map(town::Shop::new).collect();
    let problem = spa::problem! {
        domain: town;
        objects: ..&shops;
        init: at({shops[0]});
        cost: ..shops.windows(2).map(|pair| (town::distance(&pair[0], &pair[1]), 1));
        goal: at({shops[2999]});
    };
    problem.unwrap()
}

/// A problem of a domain that is read at run time. Each `verb` gives another domain.
pub fn lamp(verb: &str) -> Problem<Dynamic> {
    let domain = format!(
        "(define (domain lamps) (:predicates (lit ?lamp))
           (:action {verb} :parameters (?lamp) :effect (lit ?lamp)))"
    );
    let problem = "(define (problem p) (:domain lamps) (:objects desk) (:init) (:goal (lit desk)))";
    let (domain, problem) = (Source::new("d", domain).unwrap(), Source::new("p", problem).unwrap());
    pddl::read_problem(&domain, &problem).unwrap()
}
