//! Greedy assignment by largest regret: the variable whose best object is furthest ahead of its
//! second is placed first. That raises the scores of the objects which would complete its tuples,
//! so a tower is mapped from one end to the other.

use super::affinity::{Affinity, FORBIDDEN, LANES, Score, weight};
use super::pair::{Image, Pair};
use crate::meter::Meter;
use crate::model::ObjectId;

/// How much more a tuple with a placed variable counts than one that only looks alike.
const EVIDENCE: Score = 2;
/// The regret of a variable that has only one object left.
const MOST_REGRET: i32 = 1 << 12;
/// Tuples read in all, after which placed variables no longer raise their neighbours' scores.
const MOST_EVIDENCE: usize = 1 << 24;

/// The scores of a variable's two best objects among those that are free.
#[derive(Clone, Copy, Default)]
struct Choice {
    best: Score,
    second: Score,
    is_current: bool,
    /// Whether a neighbour of the variable is placed.
    is_reached: bool,
}

impl Choice {
    /// A placed neighbour breaks ties, so that a chain is mapped without gaps.
    fn priority(self) -> i32 {
        let regret = i32::from(self.best) - i32::from(self.second);
        2 * regret.min(MOST_REGRET) + i32::from(self.is_reached)
    }
}

struct Greedy<'a> {
    pair: Pair<'a>,
    affinity: Affinity,
    image: Image,
    /// For each object, `FORBIDDEN` once it is taken and until then the highest score.
    ceilings: Vec<Score>,
    choices: Vec<Choice>,
    evidence_read: usize,
    supported: Vec<ObjectId>,
}

/// A mapping, and the variables that are not constants, in the order in which they were settled.
pub(super) async fn assign(
    pair: Pair<'_>,
    affinity: Affinity,
    meter: &Meter,
) -> (Image, Vec<ObjectId>) {
    let (variables, constants) = (pair.case.variables.len(), pair.case.constants());
    let mut greedy = Greedy {
        pair,
        image: pair.constants_only(),
        ceilings: vec![Score::MAX; affinity.width()],
        affinity,
        choices: vec![Choice::default(); variables],
        evidence_read: 0,
        supported: Vec::new(),
    };
    let mut held = meter.hold();
    held.set(greedy.affinity.bytes());
    for (at, variable) in pair.case.variables.iter().enumerate() {
        if let Some(constant) = variable.constant {
            greedy.propagate(ObjectId::new(at), constant, meter).await;
        } else if let Some(namesake) = pair.target.namesake(variable) {
            // A name only breaks ties.
            greedy.affinity.raise(ObjectId::new(at), namesake, 1);
        }
    }
    let mut order: Vec<ObjectId> = (constants..variables).map(ObjectId::new).collect();
    let mut taken = None;
    for settled in 0..order.len() {
        let next = settled + greedy.most_certain(&order[settled..], taken, meter).await;
        order.swap(settled, next);
        let variable = order[settled];
        taken = greedy.best_object(variable);
        if let Some(object) = taken {
            greedy.image[variable.index()] = taken;
            greedy.ceilings[object.index()] = FORBIDDEN;
            greedy.propagate(variable, object, meter).await;
        }
    }
    (greedy.image, order)
}

impl Greedy<'_> {
    /// The position in `open` of the variable to place next, now that `taken` has gone.
    async fn most_certain(
        &mut self,
        open: &[ObjectId],
        taken: Option<ObjectId>,
        meter: &Meter,
    ) -> usize {
        let mut most_certain = (i32::MIN, 0);
        for (at, &variable) in open.iter().enumerate() {
            let Choice { best, second, is_current, .. } = self.choices[variable.index()];
            let lost = taken.map_or(FORBIDDEN, |taken| self.affinity.row(variable)[taken.index()]);
            // Ranking a tie again for each object that goes would take cubic time.
            if !is_current || (lost != FORBIDDEN && lost >= second && best > second) {
                self.rank_objects(variable);
                meter.tick(self.affinity.span(variable).len() / LANES + 4).await;
            }
            let priority = self.choices[variable.index()].priority();
            if priority > most_certain.0 {
                most_certain = (priority, at);
            }
        }
        meter.tick(open.len() + self.ceilings.len() / 2).await;
        most_certain.1
    }

    fn rank_objects(&mut self, variable: ObjectId) {
        let (mut best, mut second) = ([FORBIDDEN; LANES], [FORBIDDEN; LANES]);
        let span = self.affinity.span(variable);
        let scores = self.affinity.row(variable)[span.clone()].as_chunks::<LANES>().0;
        for (scores, ceilings) in scores.iter().zip(self.ceilings[span].as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                let score = scores[lane].min(ceilings[lane]);
                second[lane] = second[lane].max(score.min(best[lane]));
                best[lane] = best[lane].max(score);
            }
        }
        let start = (FORBIDDEN, second.into_iter().fold(FORBIDDEN, Score::max));
        let merge = |(best, second): (Score, Score), score: Score| {
            (best.max(score), second.max(score.min(best)))
        };
        let choice = &mut self.choices[variable.index()];
        (choice.best, choice.second) = best.into_iter().fold(start, merge);
        choice.is_current = true;
    }

    fn best_object(&mut self, variable: ObjectId) -> Option<ObjectId> {
        self.rank_objects(variable);
        let best = Some(self.choices[variable.index()].best).filter(|&best| best != FORBIDDEN)?;
        let (scores, mut span) = (self.affinity.row(variable), self.affinity.span(variable));
        span.find(|&at| scores[at].min(self.ceilings[at]) == best).map(ObjectId::new)
    }

    /// Raises the scores of the objects that would complete the tuples of a variable which has just
    /// been placed.
    async fn propagate(&mut self, variable: ObjectId, object: ObjectId, meter: &Meter) {
        let pair = self.pair;
        for used in pair.case.graph.uses(variable) {
            let tuple = used.tuple as usize;
            let gain = EVIDENCE * weight(used.label) * if used.label.is_absence() { -1 } else { 1 };
            for (position, &neighbour) in pair.case.graph.args(tuple).iter().enumerate() {
                if self.image[neighbour.index()].is_some() || self.evidence_read > MOST_EVIDENCE {
                    continue;
                }
                let completions = pair.completions(tuple, used.position, object, &self.image);
                self.supported.extend(completions.map(|args| args[position]));
                self.supported.sort_unstable();
                self.supported.dedup();
                for other in self.supported.drain(..) {
                    self.affinity.raise(neighbour, other, gain);
                }
                self.choices[neighbour.index()] = Choice { is_reached: true, ..Choice::default() };
                let read = pair.target.graph.uses(object).len() + 4;
                self.evidence_read += read;
                meter.tick(read).await;
            }
        }
    }
}
