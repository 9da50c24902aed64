//! Every piece of syntax of `domain!` and `problem!`, and what each generates.

use std::collections::BTreeMap;

use spa::{Planner, Problem, ProblemError, Strategy};

use crate::world::town;
use crate::{Outcome, sorted};

spa::domain! {
    /// Declarations come in any order.
    #[allow(dead_code)]
    pub(crate) mod post {
        //! Inner documentation.
        #![allow(non_snake_case)]

        /// Sections do too, and the last needs no semicolon.
        pub action carry(#[doc = "What moves."] parcel: Parcel, from: Place, to: Place,) {
            cost: 1 + distance(from, to) + 0.5 + toll + toll();
            del: lies(parcel, from);
            add: lies(parcel, to), tired(),;
            pre: lies(parcel, from,), !tired, from != to, from != ANNEX
        }
        pub(crate) action rest() { del: tired; cost: 1_0e-1; }
        pub(super) action sortOut(parcel: Parcel, place: Place) {
            pre: lies(parcel, place), place == ANNEX;
            add: sorted(parcel);
            cost: 0u8;
        }
        pub(in crate::syntax) action doze { pre: ; add: tired; del: tired; }

        /// A type.
        pub type Place;
        type Depot: Place;
        type Annex: Depot;
        type Parcel;
        /// A constant.
        pub(crate) const ANNEX: Annex;
        pub(self) const SECRET: Parcel;
        /// A predicate.
        pub pred lies(parcel: Parcel, place: Place);
        pred sorted(parcel: Parcel);
        pred tired();
        #[deprecated = "attributes pass through"]
        pred unused;
        /// A table.
        pub cost distance(from: Place, to: Place);
        cost toll;

        #[cfg(any())]
        type Gone;
        #[cfg(any())]
        const GONE: Gone;
        #[cfg(any())]
        pred gone(it: Gone);
        #[cfg(any())]
        cost toll(it: Gone);
        #[cfg(not(test))]
        action doze { add: gone(GONE); }
    }
}

spa::domain! {
    #[cfg(any())]
    mod post {}
}

#[test]
fn each_part_of_an_action_means_what_it_says() -> Outcome {
    let problem: Problem<post::Domain> = spa::problem! {
        domain: self::post;
        goal: sorted(letter), !tired();
        cost: distance(shop, ANNEX) = 2, toll = 0.25;
        init: lies(letter, shop), tired,;
        objects: shop, yard: Place, letter: Parcel
    };
    let plan = Planner::new().strategy(Strategy::Cheapest).plan(&problem)?;
    let steps = ["carry(letter, shop, ANNEX)", "rest()", "rest()", "sortOut(letter, ANNEX)"];
    assert_eq!((sorted(plan.actions()), plan.cost()), (sorted(steps), 6.0));
    for action in plan.actions() {
        let kind = match &action {
            post::Action::Carry { parcel: _, from: _, to: _ } => post::actions::CARRY,
            post::Action::Rest => post::actions::REST,
            post::Action::SortOut { parcel: _, place: _ } => post::actions::SORT_OUT,
            post::Action::Doze => post::actions::DOZE,
        };
        assert_eq!(action.kind(), kind);
    }
    Ok(())
}

#[test]
fn an_add_wins_over_a_delete_and_an_action_costs_one_by_default() -> Outcome {
    let problem = spa::problem!(domain: crate::syntax::post; goal: tired);
    assert_eq!(problem.validate([post::Action::Doze])?.cost(), 1.0);
    Ok(())
}

#[test]
fn every_section_takes_splices() -> Outcome {
    use post::{Depot, Parcel, Place};
    let places: Vec<_> = (0..2_u8).map(Place::new).collect();
    let (depot, parcel) = (Depot::new('d'), Parcel::new(7_u64));
    let (start, unwanted) = (post::lies(&parcel, &depot), [!post::tired()]);
    let problem: Result<Problem<post::Domain>, ProblemError> = spa::problem! {
        domain: post;
        objects: goal: Place, ..&places, {depot}, {&parcel},
            ..BTreeMap::<u8, u8>::from([(1, 2)]).into_iter().map(|(a, b)| Place::new(a + b)),
            ..if places.len() < 1 { Some(Place::new(9)) } else { None };
        init: {start}, lies({parcel}, goal), ..places.iter().map(|place| post::lies(&parcel, place));
        cost: toll = 1, distance(goal, {depot}) = {2.5_f32}, {(post::toll(), 6)},
            ..places.iter().map(|place| (post::distance(place, &depot), 1_u32));
        goal: {start}, {!post::sorted(&parcel)}, !lies({parcel}, ANNEX), ..&unwanted;
        disabled: rest, {post::actions::CARRY}, ..[post::actions::DOZE];
    };
    let problem = problem?;
    assert_eq!(sorted(problem.objects()), ["'d'", "0", "1", "3", "7", "ANNEX", "SECRET", "goal"]);
    let facts = ["lies(7, 'd')", "lies(7, 0)", "lies(7, 1)", "lies(7, goal)"];
    assert_eq!(sorted(problem.facts()), facts);
    let goals = ["!lies(7, ANNEX)", "!sorted(7)", "!tired()", "lies(7, 'd')"];
    assert_eq!(sorted(problem.goals()), goals);
    let entries = [post::distance(Place::new("goal"), &depot), post::distance(&places[1], &depot)];
    assert_eq!(entries.map(|entry| problem.cost(&entry)), [Some(2.5), Some(1.0)]);
    assert_eq!(problem.cost(&post::toll()), Some(6.0));
    use post::actions::{CARRY, DOZE, REST, SORT_OUT};
    let enabled = [CARRY, DOZE, REST, SORT_OUT].map(|kind| problem.is_enabled(&kind));
    assert_eq!(enabled, [false, false, false, true]);
    assert!(spa::problem!(domain: post; init: {start}).is_err());
    Ok(())
}

#[test]
fn a_handle_is_its_type_and_its_key() {
    use town::{Place, Shop};
    let shop = Shop::new(7_u64);
    assert_eq!((shop.key::<u64>(), shop.key::<u32>(), shop.name()), (Some(&7), None, None));
    assert_eq!(Shop::named("inn"), Shop::new(String::from("inn")));
    assert_eq!((Shop::new("inn").name(), town::HOME.name()), (Some("inn"), Some("HOME")));
    let place = Place::from(shop.clone());
    assert!(place == shop && shop == place && place != Place::new(7_u64));
    assert_eq!((place.downcast(), town::HOME.downcast::<Shop>()), (Some(shop.clone()), None));
    let object = spa::Object::from(place);
    assert_eq!((object.key::<u64>(), object.name()), (Some(&7), None));
    assert_eq!((object.to_string(), object.downcast()), ("7".into(), Some(shop)));
}

spa::domain! {
    /// Takes names that Rust, the generated code or a later language may want.
    #[allow(non_camel_case_types)]
    mod awkward {
        type Action;
        type Domain;
        type actions;
        type Option;
        type Number;
        pred r#in(r#type: Action, key: Domain);
        pred any(it: Number);
        pred all;
        pred set;
        pred num;
        pred time;
        cost min(a: Number, b: Number);
        cost max;

        action r#move(r#ref: Action, args: Domain) { pre: set; add: r#in(r#ref, args); }
        action loop(n: Number) { pre: any(n), all, num, !time; add: set; cost: min(n, n) + max; }
    }
}

#[test]
fn any_name_may_be_declared_and_imported_with_a_star() -> Outcome {
    use awkward::*;
    let problem: Problem<Domain> = spa::problem! {
        domain: awkward;
        objects: r#fn: Action, init: Domain, one: Number;
        init: any(one), all, num;
        cost: min(one, one) = 2, max = 3;
        goal: r#in(r#fn, init);
    };
    let last = Action::Move { r#ref: Action_::new("fn"), args: Domain_::new("init") };
    let steps = [Action::Loop { n: Number::new("one") }, last];
    assert_eq!(problem.validate(steps)?.cost(), 6.0);
    assert_eq!((actions::MOVE.name(), actions_::new(1).to_string()), ("move", "1".into()));
    assert!(problem.holds(&any(Number::new("one"))) && !problem.holds(&time()));
    Ok(())
}

#[test]
fn a_domain_may_be_empty_local_or_written_by_another_macro() -> Outcome {
    macro_rules! switch {
        ($(#[$meta:meta])* $visibility:vis $module:ident, $fact:ident, $cost:expr) => {
            spa::domain! {
                $(#[$meta])*
                $visibility mod $module { pred $fact; action flip { add: $fact; cost: $cost; } }
            }
        };
    }
    macro_rules! lit {
        ($domain:path) => { spa::problem!(domain: $domain; goal: lit) };
    }
    switch!(#[cfg(test)] pub lamp, lit, 0.5);
    spa::domain!(
        mod nothing {}
    );
    assert_eq!(spa::plan(&lit!(lamp))?.cost(), 0.5);
    assert!(spa::plan(&spa::problem!(domain: nothing))?.is_empty());
    Ok(())
}
