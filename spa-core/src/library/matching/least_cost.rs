//! Of the mappings that carry over the same goals and facts, the one whose steps cost least: the
//! near bush and not the far one.
//!
//! This is depth-first branch and bound. Variables are placed in the order in which the plan first
//! names them, the cheapest object first, so the first descent is a nearest-neighbour tour and the
//! work after it can only improve on that.

use super::pair::{Image, Matched, Pair, TUPLE_WORK, bind};
use crate::collections::sort_by;
use crate::meter::Meter;
use crate::model::{Call, ObjectId};

/// The work allowed for each pair of a variable and an object, which pays for a few descents, and
/// the least and the most in all. More finds cheaper mappings where many tie.
const WORK_PER_PAIR: u64 = 128;
const LEAST_WORK: u64 = 50_000;
const MOST_WORK: u64 = 4_000_000;
/// The share of the cost that a mapping must save. Less may be rounding in another order of sums.
const LEAST_SAVING: f64 = 1e-9;

struct Tree<'a> {
    pair: Pair<'a>,
    image: Image,
    is_taken: Vec<bool>,
    /// For each variable, the steps that name it.
    steps: Vec<Vec<&'a Call>>,
}

/// Every tuple that holds under `matched` still holds under the result.
pub(super) async fn improve(pair: Pair<'_>, matched: Matched, meter: &Meter) -> Matched {
    let case = pair.case;
    if case.steps.iter().all(|step| case.schema.action(step.action).cost_terms().next().is_none()) {
        return matched;
    }
    let (mut tree, order) = Tree::new(pair, &matched);
    let Some(&first) = order.first() else { return matched };
    let mut bound = 0.0;
    for &variable in &order {
        tree.place(variable, matched.image[variable.index()]);
        bound += tree.added_cost(variable, meter);
        meter.tick(TUPLE_WORK).await;
    }
    order.iter().for_each(|&variable| tree.place(variable, None));

    let pairs = order.len() as u64 * pair.target.graph.objects() as u64;
    let end = meter.spent().saturating_add((WORK_PER_PAIR * pairs).clamp(LEAST_WORK, MOST_WORK));
    let (mut path, mut best) = (vec![tree.branches(first, 0.0, &matched, meter).await], None);
    while let Some(level) = path.len().checked_sub(1).filter(|_| meter.spent() < end) {
        let branch = path[level].pop().filter(|&(cost, _)| cost < bound * (1.0 - LEAST_SAVING));
        tree.place(order[level], branch.map(|(_, object)| object));
        match (branch, order.get(level + 1)) {
            (None, _) => drop(path.pop()),
            (Some((cost, _)), Some(&next)) => {
                path.push(tree.branches(next, cost, &matched, meter).await);
            }
            (Some((cost, _)), None) => (bound, best) = (cost, Some(tree.image.clone())),
        }
    }
    let Some(image) = best else { return matched };
    meter.tick(case.graph.len() * TUPLE_WORK).await;
    pair.score(image)
}

impl<'a> Tree<'a> {
    /// The root, and the variables to place. One with a tuple that does not hold keeps its object,
    /// or it would drift to wherever steps are cheap, however far from where the plan must run.
    fn new(pair: Pair<'a>, matched: &Matched) -> (Self, Vec<ObjectId>) {
        let (case, image) = (pair.case, matched.image.clone());
        let (mut steps, mut order) = (vec![Vec::new(); image.len()], Vec::new());
        for step in &case.steps {
            for (at, &variable) in step.args.iter().enumerate() {
                order.extend(steps[variable.index()].is_empty().then_some(variable));
                steps[variable.index()]
                    .extend((!step.args[..at].contains(&variable)).then_some(step));
            }
        }
        let variables = (0..image.len()).map(ObjectId::new);
        order.extend(variables.filter(|variable| steps[variable.index()].is_empty()));
        order.retain(|&variable| {
            variable.index() >= case.constants()
                && image[variable.index()].is_some()
                && case.graph.uses(variable).iter().all(|used| matched.holds[used.tuple as usize])
        });
        let mut is_taken = vec![false; pair.target.graph.objects()];
        image.iter().flatten().for_each(|object| is_taken[object.index()] = true);
        let mut tree = Self { pair, image, is_taken, steps };
        order.iter().for_each(|&variable| tree.place(variable, None));
        (tree, order)
    }

    fn place(&mut self, variable: ObjectId, object: Option<ObjectId>) {
        let old = std::mem::replace(&mut self.image[variable.index()], object);
        old.inspect(|old| self.is_taken[old.index()] = false);
        object.inspect(|object| self.is_taken[object.index()] = true);
    }

    /// The objects that a variable can take, each with the cost so far. The last is the cheapest,
    /// and among equals the one that it has in `matched`.
    async fn branches(
        &mut self,
        variable: ObjectId,
        cost: f64,
        matched: &Matched,
        meter: &Meter,
    ) -> Vec<(f64, ObjectId)> {
        let (pair, mut branches) = (self.pair, Vec::new());
        let uses = pair.case.graph.uses(variable);
        for object in pair.choices(variable, &self.image, |_| true, meter).0 {
            if self.is_taken[object.index()] {
                continue;
            }
            self.place(variable, Some(object));
            let mut checks = uses.iter().inspect(|_| meter.charge(TUPLE_WORK));
            if checks.all(|used| pair.may_hold(used, object, &self.image)) {
                branches.push((cost + self.added_cost(variable, meter), object));
            }
            self.place(variable, None);
            meter.tick(1).await;
        }
        let is_own = |object| matched.image[variable.index()] == Some(object);
        sort_by(&mut branches, |a, b| b.0.total_cmp(&a.0).then(is_own(a.1).cmp(&is_own(b.1))));
        branches
    }

    /// The entries of cost tables that are known now that `variable` is placed, and were not before.
    /// A step that is barred costs more than any other.
    fn added_cost(&self, variable: ObjectId, meter: &Meter) -> f64 {
        let (case, problem, mut cost) = (self.pair.case, self.pair.target.problem, 0.0);
        for step in &self.steps[variable.index()] {
            meter.charge(TUPLE_WORK);
            if bind(&step.args, &self.image).is_some_and(|it| problem.is_barred(step.action, &it)) {
                return f64::INFINITY;
            }
            let terms = case.schema.action(step.action).cost_terms();
            for entry in terms.filter(|it| case.schema.predicate(it.predicate).is_cost_table()) {
                let mut entry = case.atom(step, entry);
                if entry.args.contains(&variable)
                    && let Some(objects) = bind(&entry.args, &self.image)
                {
                    entry.args = objects;
                    cost += problem.cost_entry(&entry).unwrap_or(0.0);
                }
            }
        }
        cost
    }
}
