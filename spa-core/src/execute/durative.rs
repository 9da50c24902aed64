//! What a durative step has done by starting, and how long it has left.

use super::claims::Footprint;
use crate::model::{Atom, Call, Condition, Evaluator, Instance, ObjectId, Phase, Relation};
use crate::trace::Trace;

#[derive(Debug)]
pub(super) struct Progress {
    pub duration: f64,
    pub time_left: f64,
    /// The facts that its start has changed, and what that has added to each number.
    pub facts: Vec<Condition>,
    pub shifts: Vec<(Atom, f64)>,
}

impl Progress {
    /// Gives the effects of a step's start.
    pub fn start(world: &mut Instance, call: &Call) -> Self {
        let (before, duration) = (world.clone(), world.duration_in(call, |it| world.value(it)));
        let start = before.schema().phase(call, Phase::Start);
        let (action, fired) =
            (before.schema().action(start.action), Evaluator::new(world).fired(&start));
        world.set_duration(duration);
        world.apply(&start, &fired);
        let plain = action.adds.iter().chain(&action.deletes).map(|it| it.bind(&call.args));
        let facts = distinct(plain.chain(fired.adds).chain(fired.deletes))
            .filter(|it| world.holds(it) != before.holds(it));
        let numbers = distinct(
            action
                .assignments
                .iter()
                .chain(&fired.assignments)
                .map(|it| it.number.bind(&call.args)),
        );
        let shifts = numbers
            .map(|it| (world.value(&it) - before.value(&it), it))
            .filter(|it| it.0.is_finite());
        Self {
            duration,
            time_left: duration,
            facts: facts.map(|atom| Condition { positive: world.holds(&atom), atom }).collect(),
            shifts: shifts.map(|(shift, number)| (number, shift)).collect(),
        }
    }

    /// Whether the step has only borrowed a change: its end would undo it.
    pub fn is_borrowed(fact: &Condition, rest: &Footprint) -> bool {
        rest.effects().any(|effect| effect == (&fact.atom, !fact.positive))
    }

    /// Undoes the changes that it has borrowed, as when it fails.
    pub fn give_back(&self, rest: &Footprint, world: &mut Instance) {
        for fact in self.facts.iter().filter(|it| Self::is_borrowed(it, rest)) {
            world.set(&fact.atom, !fact.positive);
        }
        for (number, value) in rest.amounts.outcome(world) {
            let change = value - world.value(number);
            if self.shifts.iter().any(|it| it.0 == *number && Relation::Equal.holds(it.1 + change))
            {
                world.put_number(number, Some(value));
            }
        }
    }

    /// Puts it in the ids of another problem, less what names an object that is gone.
    pub fn retain(&mut self, object: impl Fn(ObjectId) -> Option<ObjectId>) {
        let keep = |atom: &mut Atom| atom.try_map(&object).map(|same| *atom = same).is_some();
        self.facts.retain_mut(|it| keep(&mut it.atom));
        self.shifts.retain_mut(|it| keep(&mut it.0));
    }
}

fn distinct(atoms: impl Iterator<Item = Atom>) -> impl Iterator<Item = Atom> {
    atoms.collect::<std::collections::BTreeSet<_>>().into_iter()
}

/// What a running step has yet to do from `world`, and whether its conditions hold there.
pub(super) fn rest(
    world: &Instance,
    call: &Call,
    progress: Option<&Progress>,
    trace: impl FnOnce(&Instance, &Call) -> Trace,
) -> (Footprint, bool) {
    let mut problem = world.clone();
    problem.clear_goals();
    progress.iter().for_each(|it| problem.set_duration(it.duration));
    let trace = trace(&problem, &world.schema().rest(call));
    (Footprint::new(world, &trace, 0), trace.can_run(0))
}
