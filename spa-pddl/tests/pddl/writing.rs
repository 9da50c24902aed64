//! What is written means what the problem meant.

use std::sync::Arc;

use fastrand::Rng;
use spa_core::__private::{
    self as model, ActionId, Atom, Call, Condition, Declarations, Identity, Instance, Key,
    Notation, ObjectId, PredicateId, Schema, Tables, TypeId,
};
use spa_core::{Dynamic, Problem};
use spa_pddl::{read_plan, write};

use crate::{PLAN, cost, edited, post, read, source};

const DRIVE: ActionId = ActionId(0);

fn round_trip(problem: &Problem<Dynamic>) -> Problem<Dynamic> {
    let written = write(problem);
    read(written.domain(), written.problem()).unwrap()
}

fn changed(problem: &Problem<Dynamic>, change: impl FnOnce(&mut Instance)) -> Problem<Dynamic> {
    let mut instance = model::instance(problem).clone();
    change(&mut instance);
    model::problem(instance)
}

/// Walks at random, and expects both problems to allow the same steps at the same costs.
#[track_caller]
fn means_the_same(problem: &Problem<Dynamic>) {
    let goalless = |problem| changed(problem, Instance::clear_goals);
    let again = round_trip(problem);
    assert_eq!(cost(problem, PLAN), cost(&again, PLAN));
    let (problem, again) = (goalless(problem), goalless(&again));
    let (mut random, mut walk, mut steps) = (Rng::with_seed(3), String::new(), 0);
    for _ in 0..600 {
        let [from, to] = [(); 2].map(|()| random.choice(["depot", "mill", "quay", "red"]).unwrap());
        let step = match random.u8(..4) {
            0 => "(load letter red)".to_owned(),
            1 => format!("(drop letter red {to})"),
            _ => format!("(drive red {from} {to})"),
        };
        let longer = format!("{walk}{step}\n");
        let verdict = cost(&problem, &longer);
        assert_eq!(verdict, cost(&again, &longer), "{longer}");
        steps += usize::from(verdict.is_some());
        if verdict.is_some() {
            walk = if steps % 5 == 0 { String::new() } else { longer };
        }
    }
    assert!(steps > 0);
}

#[test]
fn a_round_trip_keeps_steps_and_costs() {
    means_the_same(&post());
    for (from, to) in [
        ("(:metric minimize (total-cost))", ""),
        ("(closed Quay)", ""),
        ("Mill) 7", "Mill) 0.1"),
        ("Red - Van", "Red - (either Van Place)"),
        ("(at Letter Mill)", "(= Letter Mill)"),
    ] {
        means_the_same(&edited(from, to).unwrap());
    }
}

#[test]
fn a_plan_of_a_rust_domain_reads_back_as_it_prints() {
    let in_rust = |mill: Key, quay: Key| {
        let original = model::instance(&post()).clone();
        let mut declarations = Declarations::clone(original.schema());
        declarations.notation = Notation::Rust;
        declarations.actions[0].preconditions.truncate(1);
        declarations.actions[0].cost_entries.clear();
        let mut copy = Instance::new(Schema::Shared(Arc::new(Tables::new(declarations).unwrap())));
        let keys = [Key::name("Red"), Key::name("Letter"), mill, quay];
        for (id, key) in original.objects().skip(1).zip(keys) {
            copy.add_object(Identity { ty: original.object(id).ty, key }).unwrap();
        }
        original.fluent_facts().for_each(|atom| assert!(copy.set(&atom, true)));
        original.goals().for_each(|goal| assert!(copy.set_goal(&goal, true)));
        model::problem::<Dynamic>(copy)
    };
    let names = ["old mill", "QUAY", "Red", "a (b) ; c", "Tom’s, by the weir"].map(Key::name);
    for mill in names.into_iter().chain([Key::new(3), Key::new((2, 3))]) {
        let problem = in_rust(mill, Key::name("Quay"));
        let plan = spa_core::plan(&problem).unwrap();
        let again = read_plan(&problem, &source("plan", plan.to_string())).unwrap();
        assert!(plan.len() == 3 && again.actions().eq(plan.actions()), "{plan}");
    }
    let twins = in_rust(Key::new(3), Key::name("3"));
    let error = read_plan(&twins, &source("plan", spa_core::plan(&twins).unwrap().to_string()));
    assert!(error.unwrap_err().message().contains("several objects"));
}

#[test]
fn a_cost_of_several_parts_becomes_one_increase() {
    let parts = "(increase (total-cost) 3) (increase (total-cost) (distance Quay ?to))";
    let problem = edited("(at ?v ?to)", &format!("(at ?v ?to) {parts}")).unwrap();
    assert_eq!(cost(&problem, PLAN), Some(13.0));
    means_the_same(&problem);
    assert!(write(&problem).domain().lines().all(|line| line.matches("increase").count() < 2));
}

#[test]
fn switched_off_actions_and_barred_steps_stay_so() {
    let (red, depot, mill) = (ObjectId(1), ObjectId(0), ObjectId(3));
    let barred = Call { action: DRIVE, args: [red, depot, mill].into_iter().collect() };
    for problem in [
        changed(&post(), |instance| assert!(instance.set_enabled(DRIVE, false))),
        changed(&post(), |instance| assert!(instance.set_barred(&barred, true))),
    ] {
        assert_eq!(cost(&round_trip(&problem), PLAN), None);
        means_the_same(&problem);
    }
}

#[test]
fn awkward_keys_and_names_become_distinct_legal_names() {
    let mut declarations = Declarations::clone(model::instance(&post()).schema());
    declarations.notation = Notation::Rust;
    declarations.name = "my domain".into();
    declarations.types[1].name = "Object".into();
    declarations.predicates[1].name = "not".into();
    declarations.actions[1].name = "DRIVE".into();
    declarations.actions[0].parameters[1].name = "V".into();
    let place = TypeId::new(declarations.types.iter().position(|ty| ty.name == "Place").unwrap());
    let mut instance = Instance::new(Schema::Shared(Arc::new(Tables::new(declarations).unwrap())));

    let long = "x".repeat(5000);
    let names =
        ["a b", "a_b", "A_B", "a_b-2", "", "?x", "-", "3", "and", ") ;\n(", "é", "depot", &long];
    let keys = names.map(Key::name).into_iter().chain([Key::new(3), Key::new(Some((1, -2)))]);
    for key in keys {
        let id = instance.add_object(Identity { ty: place, key }).unwrap();
        let atom = Atom { predicate: PredicateId(2), args: [id].into_iter().collect() };
        instance.set_goal(&Condition { atom, positive: false }, true);
    }
    let problem: Problem<Dynamic> = model::problem(instance);
    let again = round_trip(&problem);
    assert_eq!(again.goals().count(), 15);
    let names: Vec<_> = again.objects().map(|object| object.to_string()).collect();
    let expected = format!(
        "Depot a_b-3 a_b A_B-4 a_b-2 Place x Place-- Place-3 and-2 Place-2 Place-4 depot-2 {} \
         Place-3-2 Some_1_-2",
        &long[..200]
    );
    assert_eq!(names.join(" "), expected);

    let error = read_plan(&problem, &source("plan", "(drive place-3-2 a_b a_b-3)")).unwrap_err();
    assert!(error.message().contains("`place-3-2` is not of type"), "{error}");
}
