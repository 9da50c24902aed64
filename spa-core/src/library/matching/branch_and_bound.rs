//! Branch and bound over mappings. A tuple counts as lost as soon as the problem has none that it
//! could still become.

use super::pair::{Image, Loss, Matched, Pair, TUPLE_WORK};
use crate::meter::Meter;
use crate::model::ObjectId;

/// One variable on the path.
struct Level {
    /// The loss before the variable is placed.
    loss: Loss,
    /// Where its untried objects start in `Tree::untried`, and its tuples in `Tree::trail`.
    untried: usize,
    trail: usize,
}

struct Tree<'a> {
    pair: Pair<'a>,
    lower_bound: Loss,
    /// Only a mapping that loses less is of interest.
    bound: Loss,
    image: Image,
    is_taken: Vec<bool>,
    is_lost: Vec<bool>,
    trail: Vec<usize>,
    /// `None` is the choice to leave a variable without an object.
    untried: Vec<Option<ObjectId>>,
}

/// The best mapping that loses less than `guess`, if there is one.
/// Variables are placed in `order`, each on its object in `guess` first.
pub(super) async fn improve(
    pair: Pair<'_>,
    order: &[ObjectId],
    Matched { image: guess, loss: bound, .. }: &Matched,
    meter: &Meter,
) -> Option<Matched> {
    let (mut tree, loss) = Tree::new(pair, *bound);
    let mut path = vec![tree.open(*order.first()?, guess, loss, meter)];
    let (mut best, mut held) = (None, meter.hold());
    while let Some(level) = path.last() {
        if tree.bound <= tree.lower_bound {
            break;
        }
        let variable = order[path.len() - 1];
        tree.undo(variable, level.trail);
        if tree.untried.len() == level.untried {
            path.pop();
            continue;
        }
        let object = tree.untried.pop()?;
        if let Some(loss) = tree.place(variable, object, level.loss, meter) {
            if let Some(&next) = order.get(path.len()) {
                path.push(tree.open(next, guess, loss, meter));
                held.set(size_of_val(&*tree.untried));
            } else {
                tree.bound = loss;
                best = Some(tree.image.clone());
            }
        }
        meter.tick(TUPLE_WORK).await;
    }
    best.map(|image| pair.score(image))
}

impl<'a> Tree<'a> {
    /// A tree with the constants placed, and what those alone lose.
    fn new(pair: Pair<'a>, bound: Loss) -> (Self, Loss) {
        let (graph, image) = (&pair.case.graph, pair.constants_only());
        let (mut is_lost, mut loss) = (vec![false; graph.len()], Loss::default());
        for (tuple, is_lost) in is_lost.iter_mut().enumerate() {
            let is_fixed = graph.args(tuple).iter().all(|arg| image[arg.index()].is_some());
            if is_fixed && !pair.holds(tuple, &image) {
                (*is_lost, loss) = (true, pair.add_loss(loss, tuple));
            }
        }
        let is_taken = vec![false; pair.target.graph.objects()];
        let (lower_bound, trail, untried) = (pair.lower_bound(), Vec::new(), Vec::new());
        (Self { pair, lower_bound, bound, image, is_taken, is_lost, trail, untried }, loss)
    }

    fn is_pruned(&self, loss: Loss) -> bool {
        Loss { goals: loss.goals.max(self.lower_bound.goals), ..loss } >= self.bound
    }

    /// Lists the objects to try for a variable.
    fn open(&mut self, variable: ObjectId, guess: &Image, loss: Loss, meter: &Meter) -> Level {
        let level = Level { loss, untried: self.untried.len(), trail: self.trail.len() };
        let is_required =
            |tuple: usize| !self.is_lost[tuple] && self.is_pruned(self.pair.add_loss(loss, tuple));
        let (mut objects, is_anchored) =
            self.pair.choices(variable, &self.image, is_required, meter);
        if !is_anchored {
            self.untried.push(None);
        }
        objects.retain(|object| !self.is_taken[object.index()]);
        objects
            .sort_unstable_by_key(|&object| (Some(object) == guess[variable.index()], !object.0));
        self.untried.extend(objects.into_iter().map(Some));
        level
    }

    /// The loss after a choice, unless it is too much.
    fn place(
        &mut self,
        variable: ObjectId,
        object: Option<ObjectId>,
        mut loss: Loss,
        meter: &Meter,
    ) -> Option<Loss> {
        self.image[variable.index()] = object;
        object.inspect(|object| self.is_taken[object.index()] = true);
        for used in self.pair.case.graph.uses(variable) {
            if self.is_pruned(loss) {
                return None;
            }
            let tuple = used.tuple as usize;
            meter.charge(TUPLE_WORK);
            if !self.is_lost[tuple]
                && !object.is_some_and(|o| self.pair.may_hold(used, o, &self.image))
            {
                self.is_lost[tuple] = true;
                self.trail.push(tuple);
                loss = self.pair.add_loss(loss, tuple);
            }
        }
        (!self.is_pruned(loss)).then_some(loss)
    }

    /// Takes back the choice for a variable, if one was made.
    fn undo(&mut self, variable: ObjectId, trail: usize) {
        if let Some(object) = self.image[variable.index()].take() {
            self.is_taken[object.index()] = false;
        }
        self.trail.drain(trail..).for_each(|tuple| self.is_lost[tuple] = false);
    }
}
