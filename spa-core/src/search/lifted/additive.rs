//! The additive heuristic h_add, in steps, for every literal and ground step that is reachable if
//! deletes are ignored.
//!
//! What the old plan makes true is free, so a repair is measured from the nearest point of that
//! plan. The tables exist only for worlds that a bounded effort can ground.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::pin::pin;

use crate::collections::{Lists, Table};
use crate::meter::{Account, Meter, each, filled};
use crate::model::{ActionId, Args, Atom, Call, Instance, ObjectId};
use crate::operators::{Lit, OpId, Reach, World};

/// The work allowed for grounding: more guides the search in larger worlds, and is lost in the rest.
const GROUNDING_WORK: u64 = 50_000_000;
/// Working out the distances takes at most about this many times the memory of their world.
const BYTES_PER_WORLD_BYTE: usize = 3;
const UNREACHED: u32 = u32::MAX;
/// Sums stop here, well short of `UNREACHED`.
const FARTHEST: u32 = 1 << 20;

pub(super) struct Additive<'m> {
    world: World,
    /// For each literal, the estimate for making it true by a step, even if it starts out true.
    by_step: Vec<u32>,
    /// Rows of an action alone, or of an action, a position and the object in it.
    keys: Table<u32>,
    /// For each key, the steps that have it, nearest first.
    steps: Lists<OpId>,
    _account: Account<'m>,
}

impl<'m> Additive<'m> {
    pub async fn new(problem: &Instance, old: &[Call], meter: &'m Meter) -> Option<Self> {
        let grounding = pin!(World::new(problem, Reach::InitialState, meter));
        let world = meter.within(GROUNDING_WORK, grounding).await?.ok()?;
        let bytes = world.bytes().saturating_mul(BYTES_PER_WORLD_BYTE);
        let mut account = Account::of(meter, bytes).ok().filter(|_| bytes <= meter.room())?;
        let (by_step, nearest_first) =
            explore(&world, &free_literals(problem, old, &world, meter).await, meter).await;
        let (mut keys, mut keys_of) = (Table::default(), Lists::<u32>::default());
        each(meter, nearest_first.len(), |at| {
            let call = world.operators.call(nearest_first[at]);
            keys_of.push(keys.intern(&[call.action.0]).0 as u32);
            for (object, position) in call.args.iter().zip(0..) {
                keys_of.push(keys.intern(&[call.action.0, position, object.0]).0 as u32);
            }
            keys_of.close();
            6 * (1 + call.args.len())
        })
        .await;
        let steps = Lists::gather(meter, keys.len(), nearest_first.len(), |at, sink| {
            keys_of[at].iter().for_each(|&key| sink.put(key as usize, nearest_first[at]));
        })
        .await;
        account.set(world.bytes() + size_of_val(&*by_step) + keys.bytes() + steps.bytes()).ok()?;
        Some(Self { world, by_step, keys, steps, _account: account })
    }

    /// The estimate for making a literal true by a step, or `None` if no step can.
    pub fn by_step(&self, atom: &Atom, positive: bool) -> Option<u32> {
        Some(self.by_step[self.world.find(atom, positive)?.index()]).filter(|&d| d != UNREACHED)
    }

    /// The arguments of the nearest reachable step that agrees with those that are known.
    pub fn nearest(
        &self,
        action: ActionId,
        known: &[Option<ObjectId>],
        meter: &Meter,
    ) -> Option<Args> {
        let mut shortest = &self.steps[self.keys.find(&[action.0])?];
        for (object, position) in known.iter().zip(0..) {
            if let Some(object) = object {
                let steps = &self.steps[self.keys.find(&[action.0, position, object.0])?];
                shortest = if steps.len() < shortest.len() { steps } else { shortest };
            }
        }
        meter.charge(5 * known.len());
        shortest.iter().map(|&step| self.world.operators.call(step).args).find(|args| {
            meter.charge(4);
            args.iter().zip(known).all(|(arg, known)| known.is_none_or(|known| known == *arg))
        })
    }
}

/// For each literal, whether it holds at the start or after an old step.
async fn free_literals(
    problem: &Instance,
    old: &[Call],
    world: &World,
    meter: &Meter,
) -> Vec<bool> {
    let mut is_free = filled(meter, 2 * world.fact_count(), false).await;
    each(meter, is_free.len(), |lit| {
        is_free[lit] = !Lit::new(lit).is_positive();
        1
    })
    .await;
    for atom in problem.fluent_facts() {
        if let Some(lit) = world.find(&atom, true) {
            (is_free[lit.index()], is_free[(!lit).index()]) = (true, false);
        }
        meter.tick(20).await;
    }
    for call in old {
        for effect in &problem.schema().normal(call.action).effects {
            if let Some(lit) = world.find(&effect.pattern.bind(&call.args), effect.positive) {
                is_free[lit.index()] = true;
            }
            meter.tick(20).await;
        }
    }
    is_free
}

/// Dijkstra's algorithm, in which a step is reached with its last precondition, at their sum.
/// Gives `Additive::by_step`, and the steps in the order of their distance.
async fn explore(world: &World, is_free: &[bool], meter: &Meter) -> (Vec<u32>, Vec<OpId>) {
    let (steps, lits) = (&world.operators, 2 * world.fact_count());
    let needs = |step: usize| steps.get(OpId::new(step)).needs;
    let unmet = |step: usize| needs(step).iter().filter(|lit| !is_free[lit.index()]);
    let users = Lists::gather(meter, lits, steps.len(), |step, sink| {
        unmet(step).for_each(|lit| sink.put(lit.index(), step as u32));
    })
    .await;
    let (mut waiting, mut queue) = (Vec::new(), BinaryHeap::new());
    each(meter, steps.len(), |step| {
        waiting.push((unmet(step).count() as u32, 1));
        queue.extend((waiting[step].0 == 0).then_some(Reverse((1, step as u32))));
        4 + needs(step).len()
    })
    .await;
    let (mut by_step, mut order) = (filled(meter, lits, UNREACHED).await, Vec::new());
    while let Some(Reverse((distance, step))) = queue.pop() {
        order.push(OpId(step));
        // A step that needs what it gives is no way to get it.
        let extension = world.extensions.as_ref().and_then(|it| it.of(OpId(step)));
        let conditional = extension.iter().flat_map(|it| &it.1.cases).flat_map(|it| &it.effects);
        for lit in steps.get(OpId(step)).effects.iter().chain(conditional) {
            if by_step[lit.index()] == UNREACHED {
                by_step[lit.index()] = distance;
                for &user in &users[lit.index()] {
                    let (unmet, sum) = &mut waiting[user as usize];
                    (*unmet, *sum) = (*unmet - 1, FARTHEST.min(*sum + distance));
                    queue.extend((*unmet == 0).then_some(Reverse((*sum, user))));
                }
                meter.charge(2 * users[lit.index()].len());
            }
        }
        meter.tick(30).await;
    }
    (by_step, order)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::finish;
    use crate::testing::problem;

    #[test]
    fn the_room_for_working_them_out_is_given_back() {
        let places: String = (0..40).map(|place| format!("p{place} ")).collect();
        let tour = problem(&["go(x,y): at(x) -> at(y) !at(x)"], &places, "at(p0)", "at(p1)");
        let meter = Meter::new(usize::MAX);
        let distances = finish(Additive::new(&tour, &[], &meter)).unwrap();
        let (held, world) = (usize::MAX - meter.room(), distances.world.bytes());
        assert!(world < held && held < 2 * world, "{held} bytes for a world of {world}");
    }
}
