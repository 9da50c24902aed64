//! Steps that share a time must not interfere: neither may change what the other needs, or undo
//! what it does. This is PDDL 2.1's rule for mutually exclusive actions (Fox and Long 2003).

use std::collections::HashMap;

use super::{Atom, Call, Evaluator, Fired, Instance, Pattern, PredicateId};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Needs,
    Adds,
    Deletes,
    /// Steps that only add to a number, or take from it, may share a time.
    Shifts,
    Assigns,
}

impl Role {
    fn verb(self) -> &'static str {
        match self {
            Self::Needs => "depends on",
            Self::Adds => "adds",
            Self::Deletes => "deletes",
            Self::Shifts => "changes",
            Self::Assigns => "sets",
        }
    }
}

const ROLES: [Role; 5] = [Role::Needs, Role::Adds, Role::Deletes, Role::Shifts, Role::Assigns];

/// The first of some steps, or phases of steps, that interferes with an earlier one in `state`, and what to
/// say about it. `numbers` has the position of each in its plan.
pub fn interference(
    state: &Instance,
    calls: &[Call],
    numbers: &[usize],
    time: f64,
) -> Option<(usize, String)> {
    if calls.len() < 2 {
        return None;
    }
    let mut touched: Vec<Vec<_>> =
        calls.iter().map(|call| touched(state, call, Evaluator::new(state).fired(call))).collect();
    let written =
        touched.iter().flatten().filter(|it| it.1 != Role::Needs && state.schema().is_adl());
    let written: Vec<Atom> = written.map(|it| it.0.clone()).collect();
    for (own, call) in touched.iter_mut().zip(calls) {
        for template in state.schema().templates(call) {
            own.extend(
                written.iter().filter(|it| template.covers(it)).map(|it| (it.clone(), Role::Needs)),
            );
        }
    }
    // For each fact, the first step in each role.
    let mut first: HashMap<Atom, [Option<usize>; 5]> = HashMap::new();
    for (at, touched) in touched.into_iter().enumerate() {
        for &(ref atom, role) in &touched {
            let earlier = first.get(atom).into_iter().flatten().zip(ROLES);
            let mut others = earlier.filter(|&(_, other)| other != role || role == Role::Assigns);
            if let Some((other, its)) = others.find_map(|(step, its)| Some(((*step)?, its))) {
                let [own, other] = [at, other]
                    .map(|at| format!("step {}, {}", numbers[at] + 1, state.show_call(&calls[at])));
                let (verb, atom, its) = (role.verb(), state.show_atom(atom), its.verb());
                let cause = format!(
                    "{own}, cannot share time {time} with {other}: it {verb} {atom}, which that step {its}"
                );
                return Some((numbers[at], cause));
            }
        }
        for (atom, role) in touched {
            first.entry(atom).or_default()[role as usize].get_or_insert(at);
        }
    }
    None
}

fn touched(instance: &Instance, call: &Call, fired: Fired) -> Vec<(Atom, Role)> {
    let action = instance.schema().action(call.action);
    let bound = move |role| move |pattern: &Pattern| (pattern.bind(&call.args), role);
    let needs = action.preconditions.iter().map(|need| &need.pattern).map(bound(Role::Needs));
    let adds = action
        .adds
        .iter()
        .map(bound(Role::Adds))
        .chain(fired.adds.into_iter().map(|it| (it, Role::Adds)));
    let deletes = action
        .deletes
        .iter()
        .map(bound(Role::Deletes))
        .chain(fired.deletes.into_iter().map(|it| (it, Role::Deletes)));
    let values = action.expressions().chain(fired.assignments.iter().map(|it| &it.value));
    let reads = values
        .flat_map(|it| it.numbers())
        .filter(|it| it.predicate != PredicateId::DURATION)
        .map(bound(Role::Needs));
    let writes = action.assignments.iter().chain(&fired.assignments).map(move |it| {
        bound(if it.is_additive() { Role::Shifts } else { Role::Assigns })(&it.number)
    });
    needs.chain(adds).chain(deletes).chain(reads).chain(writes).collect()
}
