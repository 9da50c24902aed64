//! Random problems that are small enough for brute force, and use every feature of the language.

use std::sync::Arc;

use fastrand::Rng;

use super::oracle::{all_calls, far_state};
use super::{arithmetic, formulas};
use crate::model::{
    Action, ActionId, Atom, Call, Condition, Declarations, Equality, Function, Identity, Instance,
    Key, Kind, ObjectId, Parameter, Pattern, Precondition, Predicate, PredicateId, Schema, Tables,
    Term, Type, TypeId,
};

/// The arity of each predicate. The last but one is never changed, and the last is a cost table.
const ARITIES: [usize; 7] = [0, 0, 1, 1, 2, 1, 1];
pub(super) const FLUENTS: usize = 5;
pub(super) const TABLE: usize = 6;
/// Sums of these are exact, so costs can be compared with `==`.
const COSTS: [f64; 6] = [0.0, 0.5, 1.0, 1.0, 2.0, 5.0];
/// The constant is a `thing`; `left` and `right` are subtypes of `thing`.
const TYPES: [&str; 3] = ["thing", "left", "right"];

pub(super) fn parameters(types: impl Iterator<Item = usize>) -> Vec<Parameter> {
    types
        .enumerate()
        .map(|(at, ty)| Parameter { name: format!("x{at}"), ty: TypeId::new(ty) })
        .collect()
}

pub(super) fn term(random: &mut Rng, parameters: u8) -> Term {
    if parameters == 0 || random.u8(..8) == 0 {
        Term::Constant(ObjectId(0))
    } else {
        Term::Parameter(random.u8(..parameters))
    }
}

pub(super) fn pattern(
    random: &mut Rng,
    parameters: u8,
    predicates: std::ops::Range<usize>,
) -> Pattern {
    let predicate = random.usize(predicates);
    let terms = (0..ARITIES[predicate]).map(|_| term(random, parameters)).collect();
    Pattern { predicate: PredicateId::new(predicate), terms }
}

fn action(random: &mut Rng, index: usize) -> Action {
    let count = random.u8(..=2);
    let mut action = Action {
        name: format!("act{index}"),
        parameters: parameters((0..count).map(|_| random.usize(..5).saturating_sub(2))),
        fixed_cost: COSTS[random.usize(..COSTS.len())],
        ..Action::default()
    };
    for _ in 0..random.usize(..=2) {
        let (pattern, positive) = (pattern(random, count, 0..TABLE), random.u8(..4) > 0);
        if positive && pattern.predicate.index() < FLUENTS && random.bool() {
            action.deletes.push(pattern.clone());
        }
        action.preconditions.push(Precondition { pattern, positive });
    }
    for _ in 0..random.usize(1..=2) {
        action.adds.push(pattern(random, count, 0..FLUENTS));
    }
    if random.bool() {
        action.deletes.push(pattern(random, count, 0..FLUENTS));
    }
    if count > 0 && random.u8(..3) == 0 {
        let right = if count == 2 { Term::Parameter(1) } else { Term::Constant(ObjectId(0)) };
        action.equalities.push(Equality {
            left: Term::Parameter(0),
            right,
            equal: random.u8(..6) == 0,
        });
    }
    if random.u8(..5) == 0 {
        action.cost_entries.push(pattern(random, count, TABLE..TABLE + 1));
    }
    action
}

fn schema(random: &mut Rng, enrich: Enrichment) -> Schema {
    let ty = |(at, name): (usize, &&str)| Type {
        name: name.to_string(),
        parents: if at == 0 { vec![] } else { vec![TypeId(0)] },
    };
    let predicate = |(at, &arity): (usize, &usize)| Predicate {
        name: format!("p{at}"),
        parameters: parameters((0..arity).map(|_| 0)),
        kind: if at == TABLE { Kind::CostTable } else { Kind::Fact },
    };
    let mut declarations = Declarations {
        name: "random".into(),
        types: TYPES.iter().enumerate().map(ty).collect(),
        constants: vec![Identity { ty: TypeId(0), key: Key::literal("k") }],
        predicates: ARITIES.iter().enumerate().map(predicate).collect(),
        actions: (0..random.usize(3..=5)).map(|index| action(random, index)).collect(),
        ..Declarations::default()
    };
    enrich(random, &mut declarations);
    Schema::Shared(Arc::new(Tables::new(declarations).unwrap()))
}

fn atom(random: &mut Rng, problem: &Instance, predicates: usize) -> Atom {
    let predicate = random.usize(..predicates);
    let args =
        (0..ARITIES[predicate]).map(|_| ObjectId::new(random.usize(..problem.object_count())));
    Atom { predicate: PredicateId::new(predicate), args: args.collect() }
}

/// Adds up to `count` goals that take some steps to reach, one that may hold already, and now and
/// then one that may be out of reach.
fn add_goals(random: &mut Rng, problem: &mut Instance, count: usize) {
    let (far, _) = far_state(problem);
    arithmetic::add_goals(random, problem, &far);
    formulas::add_goals(random, problem, &far);
    let far = far.facts;
    let known = far.iter().cloned().chain(problem.fluent_facts());
    let mut atoms: Vec<Atom> = known.filter(|a| far.contains(a) != problem.holds(a)).collect();
    random.shuffle(&mut atoms);
    atoms.truncate(count);
    atoms.push(atom(random, problem, FLUENTS));
    for atom in atoms {
        problem.set_goal(&Condition { positive: far.contains(&atom), atom }, true);
    }
    if random.u8(..3) == 0 {
        let goal = Condition { atom: atom(random, problem, TABLE), positive: random.u8(..4) > 0 };
        problem.set_goal(&goal, true);
    }
}

/// A problem in a fresh domain, with two or three objects. Most are solvable, in up to six steps.
pub(crate) fn random_problem(random: &mut Rng) -> Instance {
    enriched_problem(random, |_, _| {})
}

/// The same with numbers, which are all bounded.
pub(crate) fn random_numeric_problem(random: &mut Rng) -> Instance {
    enriched_problem(random, arithmetic::enrich)
}

/// The same with formulas and conditional effects.
pub(crate) fn random_adl_problem(random: &mut Rng) -> Instance {
    enriched_problem(random, formulas::enrich)
}

/// The same with rules too, and half of the time with numbers.
pub(crate) fn random_rich_problem(random: &mut Rng) -> Instance {
    enriched_problem(random, |random, declarations| {
        if random.bool() {
            arithmetic::enrich(random, declarations);
        }
        formulas::add_rules(random, declarations);
        formulas::enrich(random, declarations);
    })
}

/// Adds features to a STRIPS domain.
type Enrichment = fn(&mut Rng, &mut Declarations);

pub(super) fn enriched_problem(random: &mut Rng, enrich: Enrichment) -> Instance {
    let depth = random.usize(2..=4);
    loop {
        let mut problem = world(random, enrich);
        if far_state(&problem).1 >= depth {
            let goals = random.usize(2..=5);
            add_goals(random, &mut problem, goals);
            return problem;
        }
    }
}

fn world(random: &mut Rng, enrich: Enrichment) -> Instance {
    let mut problem = Instance::new(schema(random, enrich));
    for name in ["a", "b"].into_iter().take(random.usize(1..=2)) {
        problem
            .add_object(Identity { ty: TypeId(random.u32(1..3)), key: Key::literal(name) })
            .unwrap();
    }
    for _ in 0..random.usize(2..8) {
        problem.set(&atom(random, &problem, TABLE), true);
    }
    for object in (0..problem.object_count()).map(ObjectId::new) {
        if random.u8(..5) > 0 {
            let entry = Atom { predicate: PredicateId::new(TABLE), args: [object][..].into() };
            problem.set_cost(&entry, COSTS[random.usize(..COSTS.len())]).unwrap();
        }
    }
    arithmetic::set_numbers(random, &mut problem, 4);
    if random.u8(..10) == 0 {
        problem.set_enabled(ActionId(0), false);
    }
    if random.u8(..5) == 0 {
        for call in random_calls(random, &problem, 2) {
            problem.set_barred(&call, true);
        }
    }
    problem
}

/// A problem from [`random_problem`] with a few facts flipped, and perhaps a goal added or withdrawn.
pub(crate) fn changed(random: &mut Rng, problem: &Instance) -> Instance {
    let mut next = problem.clone();
    for _ in 0..random.usize(1..=3) {
        let atom = atom(random, problem, TABLE);
        next.set(&atom, !problem.holds(&atom));
    }
    arithmetic::set_numbers(random, &mut next, 2);
    if let Some(goal) = problem.goals().next().filter(|_| random.u8(..3) == 0) {
        next.set_goal(&goal, false);
    }
    if random.bool() {
        add_goals(random, &mut next, 1);
    }
    next
}

/// The same problem, with a function in place of the facts of each static predicate.
pub(crate) fn with_functions(stated: &Instance) -> Instance {
    let mut computed = stated.clone();
    for predicate in
        (0..ARITIES.len()).map(PredicateId::new).filter(|&it| stated.schema().is_static(it))
    {
        let stated = stated.clone();
        let answer = Arc::new(move |args: &[&Identity]| {
            let atom = Atom {
                predicate,
                args: args.iter().map(|it| stated.find_object(it).unwrap()).collect(),
            };
            stated.holds(&atom).then(|| stated.cost_entry(&atom).unwrap_or(0.0))
        });
        computed.set_function(predicate, Some(Function { answer, is_total: false }));
    }
    computed
}

/// Well-typed steps in no useful order. Some can never run.
pub(crate) fn random_calls(random: &mut Rng, problem: &Instance, count: usize) -> Vec<Call> {
    let calls = all_calls(problem);
    (0..count).filter_map(|_| random.choice(&calls).cloned()).collect()
}

#[test]
fn random_problems_are_a_mix_of_unsolvable_short_and_long() {
    let mut random = Rng::with_seed(1);
    let lengths: Vec<_> = (0..200)
        .map(|_| super::shortest_plan(&random_problem(&mut random)).map(|p| p.len()))
        .collect();
    assert!(lengths.iter().filter(|length| length.is_none()).count() >= 15);
    assert!(lengths.iter().flatten().filter(|&&length| length >= 3).count() >= 40);
}
