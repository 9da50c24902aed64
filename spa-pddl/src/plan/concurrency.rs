//! Steps that share a time must not interfere: neither may change what the other needs, or undo
//! what it does. This is PDDL 2.1's rule for mutually exclusive actions (Fox and Long, 2003).

use spa_core::__private::{Atom, Call, Condition, Instance, Pattern};

use super::step::Step;
use crate::names::Map;

#[derive(Clone, Copy)]
enum Role {
    Needs,
    Adds,
    Deletes,
}

impl Role {
    fn verb(self) -> &'static str {
        match self {
            Self::Needs => "depends on",
            Self::Adds => "adds",
            Self::Deletes => "deletes",
        }
    }
}

const ROLES: [Role; 3] = [Role::Needs, Role::Adds, Role::Deletes];

/// The first step that interferes with an earlier one at its time, and what to say about it.
pub(super) fn interference(
    instance: &Instance,
    steps: &[Step],
    calls: &[Call],
) -> Option<(usize, String)> {
    let timed: Vec<_> = (0..calls.len()).filter(|&at| steps[at].is_timed).collect();
    let mut moments = timed.chunk_by(|&a, &b| steps[a].order == steps[b].order);
    moments.find_map(|moment| {
        // For each fact, the first step in each role.
        let mut first: Map<Atom, [Option<usize>; 3]> = Map::default();
        for &at in moment.iter().filter(|_| moment.len() > 1) {
            for (atom, role) in touched(instance, &calls[at]) {
                let earlier = first.get(&atom).into_iter().flatten().zip(ROLES);
                let mut others = earlier.filter(|&(_, other)| other as u8 != role as u8);
                if let Some((other, its)) = others.find_map(|(step, its)| Some(((*step)?, its))) {
                    let cause = format!(
                        "step {}, {}, cannot share time {} with step {}, {}: it {} {}, which that \
                         step {}",
                        at + 1,
                        instance.show_call(&calls[at]),
                        steps[at].order,
                        other + 1,
                        instance.show_call(&calls[other]),
                        role.verb(),
                        instance.show_condition(&Condition { atom, positive: true }),
                        its.verb(),
                    );
                    return Some((at, cause));
                }
            }
            for (atom, role) in touched(instance, &calls[at]) {
                first.entry(atom).or_default()[role as usize].get_or_insert(at);
            }
        }
        None
    })
}

fn touched<'a>(instance: &'a Instance, call: &'a Call) -> impl Iterator<Item = (Atom, Role)> {
    let action = instance.schema().action(call.action);
    let bound = |role| move |pattern: &Pattern| (pattern.bind(&call.args), role);
    let needs = action.preconditions.iter().map(|need| &need.pattern).map(bound(Role::Needs));
    let adds = action.adds.iter().map(bound(Role::Adds));
    needs.chain(adds).chain(action.deletes.iter().map(bound(Role::Deletes)))
}
