//! A terse notation for the untyped problems of tests.
//!
//! Lists are separated by spaces, so no item holds one. An action reads
//! `go(x,y): at(x) !shut(y) x!=y -> at(y) !at(x) @2`, where `@2` is an optional cost.

use std::sync::Arc;

use crate::model::{
    Action, ActionId, Call, Condition, Declarations, Equality, Identity, Instance, Key, Kind,
    ObjectId, Parameter, Pattern, Precondition, Predicate, PredicateId, Schema, Tables, Term, Type,
    TypeId,
};

fn split(item: &str) -> (&str, Vec<&str>) {
    let mut words = item.split(['(', ',', ')']).filter(|word| !word.is_empty());
    (words.next().unwrap(), words.collect())
}

fn identity(name: &str) -> Identity {
    Identity { ty: TypeId(0), key: Key::name(name) }
}

fn parameters(names: &[&str]) -> Vec<Parameter> {
    names.iter().map(|name| Parameter { name: name.to_string(), ty: TypeId(0) }).collect()
}

fn term(domain: &Declarations, scope: &[&str], name: &str) -> Term {
    match scope.iter().position(|&parameter| parameter == name) {
        Some(at) => Term::Parameter(at as u8),
        None => {
            let at = domain.constants.iter().position(|constant| *constant == identity(name));
            Term::Constant(ObjectId::new(at.unwrap_or_else(|| panic!("no object `{name}`"))))
        }
    }
}

/// Declares the predicate on first use.
fn literal(domain: &mut Declarations, scope: &[&str], item: &str) -> Precondition {
    let (name, args) = split(item.trim_start_matches('!'));
    let at = domain.predicates.iter().position(|known| known.name == name).unwrap_or_else(|| {
        let parameters = parameters(&args);
        domain.predicates.push(Predicate { name: name.into(), parameters, kind: Kind::Fact });
        domain.predicates.len() - 1
    });
    let terms = args.iter().map(|arg| term(domain, scope, arg)).collect();
    let pattern = Pattern { predicate: PredicateId::new(at), terms };
    Precondition { pattern, positive: !item.starts_with('!') }
}

fn action(domain: &mut Declarations, text: &str) -> Action {
    let (head, body) = text.split_once(':').unwrap();
    let ((name, scope), (needs, effects)) = (split(head), body.split_once("->").unwrap());
    let parameters = parameters(&scope);
    let mut action = Action { name: name.into(), parameters, fixed_cost: 1.0, ..Action::default() };
    for item in needs.split_whitespace() {
        if let Some(sides) = item.split_once("!=").or(item.split_once("==")) {
            let [left, right] = [sides.0, sides.1].map(|name| term(domain, &scope, name));
            action.equalities.push(Equality { left, right, equal: item.contains("==") });
        } else {
            action.preconditions.push(literal(domain, &scope, item));
        }
    }
    for item in effects.split_whitespace() {
        if let Some(cost) = item.strip_prefix('@') {
            action.fixed_cost = cost.parse().unwrap();
        } else {
            let Precondition { pattern, positive } = literal(domain, &scope, item);
            if positive { &mut action.adds } else { &mut action.deletes }.push(pattern);
        }
    }
    action
}

/// A problem whose objects are all constants, so that actions may name them.
pub(crate) fn problem(actions: &[&str], objects: &str, init: &str, goals: &str) -> Instance {
    let mut domain = Declarations {
        name: "test".into(),
        types: vec![Type { name: "object".into(), parents: vec![] }],
        constants: objects.split_whitespace().map(identity).collect(),
        ..Declarations::default()
    };
    domain.actions = actions.iter().map(|text| action(&mut domain, text)).collect();
    let [init, goals] = [init, goals].map(|list| {
        let literals = list.split_whitespace().map(|item| literal(&mut domain, &[], item));
        literals
            .map(|l| Condition { atom: l.pattern.bind(&[]), positive: l.positive })
            .collect::<Vec<_>>()
    });
    let mut problem = Instance::new(Schema::Shared(Arc::new(Tables::new(domain).unwrap())));
    for fact in init {
        problem.set(&fact.atom, fact.positive);
    }
    for goal in goals {
        problem.set_goal(&goal, true);
    }
    problem
}

/// Steps, written as `go(a,b) rest`.
pub(crate) fn calls(problem: &Instance, steps: &str) -> Vec<Call> {
    let call = |item| {
        let (name, args) = split(item);
        let action = problem.schema().actions.iter().position(|known| known.name == name).unwrap();
        let args = args.iter().map(|arg| problem.find_object(&identity(arg)).unwrap()).collect();
        Call { action: ActionId::new(action), args }
    };
    steps.split_whitespace().map(call).collect()
}
