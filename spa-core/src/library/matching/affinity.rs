//! The affinity matrix scores each object as the image of each variable, by comparing
//! neighbourhoods.
//!
//! A score starts from the difference in degree, label by label. Then, round by round, it is
//! lowered for each tuple of the variable that has no well-scored counterpart at the object.

use std::ops::Range;

use super::pair::Pair;
use crate::library::graph::{Label, Table};
use crate::meter::Meter;
use crate::model::ObjectId;

/// Sixteen bits, which every processor compares and saturates eight at a time.
pub(super) type Score = i16;

/// The score of a pair that types or constants rule out. Lowering leaves it as it is.
pub(super) const FORBIDDEN: Score = Score::MIN;
/// Rows are padded to a multiple of this, so that their loops have no remainder.
pub(super) const LANES: usize = 8;
/// How far away surroundings count. Each round costs the product of the two graphs' sizes.
const ROUNDS: usize = 2;
/// Pairs of tuples above which a label is left out of the rounds.
const MOST_TUPLE_PAIRS: usize = 1 << 20;
/// The weight of an initial condition. It is large enough to be halved in each round.
const FLUENT: Score = 16;
/// The weight of one that no action changes. Without it a step can never run, so it counts for
/// more.
const STATIC: Score = 2 * FLUENT;
/// The weight of a goal. Much more would trade a whole initial state for one more goal.
const GOAL: Score = 2 * FLUENT;
/// Tuples in one position that are told apart by their number. It keeps scores in range.
const MOST_DEGREE: Score = 255;

pub(super) fn weight(label: Label) -> Score {
    if label.is_goal() {
        GOAL
    } else if label.is_fluent() {
        FLUENT
    } else {
        STATIC
    }
}

/// A score for each variable and object. Zero is a match with no known mismatch.
pub(super) struct Affinity {
    objects: usize,
    /// For each variable, a multiple of [`LANES`] objects outside which all are forbidden. Objects
    /// of one type mostly stand together.
    spans: Vec<Range<usize>>,
    scores: Vec<Score>,
}

impl Affinity {
    pub async fn new(pair: Pair<'_>, meter: &Meter) -> Self {
        let variables = pair.case.variables.len();
        let objects = pair.target.graph.objects().next_multiple_of(LANES);
        let mut held = meter.hold();
        held.set(3 * variables * objects * size_of::<Score>());
        let (scores, spans) =
            (Vec::with_capacity(variables * objects), Vec::with_capacity(variables));
        let mut local = Self { objects, spans, scores };
        for (at, variable) in pair.case.variables.iter().enumerate() {
            local.scores.resize((at + 1) * objects, FORBIDDEN);
            let (row, mut first, mut end) = (&mut local.scores[at * objects..], objects, 0);
            let admit = |object: ObjectId| {
                row[object.index()] = 0;
                (first, end) = (first.min(object.index()), end.max(object.index() + 1));
            };
            match variable.constant {
                Some(constant) => [constant].into_iter().for_each(admit),
                None => pair.target.candidates(variable).for_each(admit),
            }
            local.spans.push(first.min(end) / LANES * LANES..end.next_multiple_of(LANES));
            meter.tick(objects / 2 + 1).await;
        }
        for (label, ours) in pair.case.graph.tables() {
            let theirs = pair.target.graph.table(label.listed());
            local.compare_degrees(label, ours, theirs, variables, meter).await;
        }
        let (first, mut known) = (local.scores.clone(), Vec::new());
        for _ in 0..ROUNDS {
            std::mem::swap(&mut known, &mut local.scores);
            local.scores.clone_from(&first);
            for (label, ours) in pair.case.graph.tables() {
                let theirs = pair.target.graph.table(label);
                let is_affordable = ours.len.saturating_mul(theirs.len) <= MOST_TUPLE_PAIRS;
                if ours.arity > 1 && theirs.len > 0 && is_affordable {
                    local.compare_neighbours(&known, weight(label), ours, theirs, meter).await;
                }
            }
        }
        local
    }

    /// Adds to the score of a pair, unless it is forbidden.
    #[inline]
    pub fn raise(&mut self, variable: ObjectId, object: ObjectId, by: Score) {
        let score = &mut self.row_mut(variable)[object.index()];
        if *score != FORBIDDEN {
            *score = score.saturating_add(by);
        }
    }

    /// The length of a row.
    pub fn width(&self) -> usize {
        self.objects
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.scores)
    }

    #[inline]
    pub fn span(&self, variable: ObjectId) -> Range<usize> {
        self.spans[variable.index()].clone()
    }

    #[inline]
    pub fn row(&self, variable: ObjectId) -> &[Score] {
        &self.scores[variable.index() * self.objects..][..self.objects]
    }

    #[inline]
    fn row_mut(&mut self, variable: ObjectId) -> &mut [Score] {
        &mut self.scores[variable.index() * self.objects..][..self.objects]
    }

    async fn compare_degrees(
        &mut self,
        label: Label,
        ours: Table<'_>,
        theirs: Table<'_>,
        variables: usize,
        meter: &Meter,
    ) {
        if label.is_absence() && ours.arity > 1 {
            return;
        }
        // A case lists all its goals, so an object with more of them is also a worse match.
        let (lack, excess) = (weight(label), if label.is_goal() { GOAL / 2 } else { 0 });
        for position in 0..ours.arity {
            let offered = degrees(theirs, position, self.objects);
            meter.tick(theirs.len + ours.len).await;
            for (variable, needed) in degrees(ours, position, variables).into_iter().enumerate() {
                if needed == 0 && excess == 0 {
                    continue;
                }
                let span = self.span(ObjectId::new(variable));
                let row = &mut self.row_mut(ObjectId::new(variable))[span.clone()];
                let row = row.iter_mut().zip(&offered[span.clone()]);
                if label.is_absence() {
                    row.for_each(|(score, has)| lower(score, lack * has));
                } else {
                    row.for_each(|(score, has)| {
                        lower(score, (lack * (needed - has)).max(excess * (has - needed)));
                    });
                }
                meter.tick(span.len() / LANES + 4).await;
            }
        }
    }

    async fn compare_neighbours(
        &mut self,
        known: &[Score],
        weight: Score,
        ours: Table<'_>,
        theirs: Table<'_>,
        meter: &Meter,
    ) {
        let mut least = vec![weight; self.objects];
        for variables in ours.rows() {
            for (position, &variable) in variables.iter().enumerate() {
                let span = self.span(variable);
                least[span.clone()].fill(weight);
                least_penalties(known, variables, position, theirs, &mut least);
                let row = self.row_mut(variable)[span.clone()].iter_mut();
                row.zip(&least[span.clone()]).for_each(|(score, &penalty)| lower(score, penalty));
                meter.tick(theirs.len * (ours.arity - 1) + span.len() / LANES).await;
            }
        }
    }
}

/// Lowers `least`, for each object, to half the penalty of the best tuple that has it at
/// `position`. `scores` has a row as long as `least` for each variable.
fn least_penalties(
    scores: &[Score],
    variables: &[ObjectId],
    position: usize,
    theirs: Table,
    least: &mut [Score],
) {
    let width = least.len();
    let row = |variable: ObjectId| &scores[variable.index() * width..][..width];
    let mut offer = |object: ObjectId, score: Score| {
        least[object.index()] = least[object.index()].min(-(score >> 1));
    };
    match (variables, position) {
        (&[_, other], 0) => {
            let other = row(other);
            theirs.pairs().iter().for_each(|&[own, arg]| offer(own, other[arg.index()]));
        }
        (&[other, _], _) => {
            let other = row(other);
            theirs.pairs().iter().for_each(|&[arg, own]| offer(own, other[arg.index()]));
        }
        _ => {
            for args in theirs.rows() {
                let others =
                    variables.iter().zip(args).enumerate().filter(|(at, _)| *at != position);
                let scores = others.map(|(_, (&variable, arg))| row(variable)[arg.index()]);
                offer(args[position], scores.fold(0, Score::saturating_add));
            }
        }
    }
}

#[inline]
fn lower(score: &mut Score, by: Score) {
    *score = score.saturating_sub(by);
}

fn degrees(table: Table, position: usize, objects: usize) -> Vec<Score> {
    let mut degrees = vec![0; objects];
    for args in table.rows() {
        let degree = &mut degrees[args[position].index()];
        *degree = MOST_DEGREE.min(*degree + 1);
    }
    degrees
}
