//! The step that comes closest to giving a comparison.

use super::reach::{Misses, Reach, Visitor};
use crate::model::{Atom, Call, Comparison, Condition, Direction, Instance};
use crate::operators::{Detail, Lit, Numbers};

/// A step's comparisons, with those that keep numbers in their ranges.
pub(super) fn comparisons(problem: &Instance, call: &Call) -> Vec<Condition> {
    if !problem.is_numeric() {
        return Vec::new();
    }
    let mut numbers = Numbers::new(Detail::Full);
    let conditions = numbers.enter(problem, call, &[]).conditions;
    conditions.into_iter().map(|id| numbers.spelt(id).condition()).collect()
}

/// Looks for the step with the fewest unmet needs among those that move a number one way.
struct Closest<'a> {
    number: &'a Atom,
    way: Direction,
    best: &'a mut Option<(Misses, Call)>,
}

impl Visitor for Closest<'_> {
    fn is_promising(&self, misses: Misses) -> bool {
        self.best.as_ref().is_none_or(|best| misses < best.0)
    }

    fn visit(&mut self, reach: &mut Reach<'_>, call: Call, _: &[Lit], mut misses: Misses) {
        let mut numbers = Numbers::new(Detail::Search);
        let helps = numbers.enter(reach.problem, &call, &[]).updates.iter().any(|it| {
            numbers.atom(it.variable) == *self.number
                && it.shift().map_or(Direction::BOTH, Direction::of).meets(self.way)
        });
        misses.fixed += usize::from(!reach.problem.admits(call.action, &call.args));
        if helps && self.is_promising(misses) {
            *self.best = Some((misses, call));
        }
    }
}

/// `None` if no step moves any of its numbers the right way.
pub(super) async fn producer(reach: &mut Reach<'_>, wanted: &Comparison<Atom>) -> Option<Call> {
    let (problem, mut best) = (reach.problem, None);
    for (number, way) in wanted.directions() {
        let way = if problem.value(&number).is_nan() { Direction::BOTH } else { way };
        // A walk takes its objects from a literal.
        let lit = reach
            .operators
            .facts
            .enter(problem, &Condition { atom: number.clone(), positive: true });
        for &(id, at) in problem.schema().assignments_to(number.predicate) {
            let target = &problem.schema().action(id).assignments[at].number;
            reach
                .walk(id, target, lit, &mut Closest { number: &number, way, best: &mut best })
                .await;
        }
    }
    best.map(|(_, call)| call)
}
