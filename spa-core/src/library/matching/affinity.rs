//! Affinity says how well each object could play each variable, judged by their surroundings.
//!
//! It starts from the number of tuples that each stands in. Then, round by round, a pair is marked
//! down for each tuple of the variable that the object has no good counterpart for.

use std::ops::Range;

use super::Pair;
use crate::library::graph::{Label, Table};
use crate::meter::Meter;
use crate::model::ObjectId;

/// Sixteen bits, which every processor compares and saturates eight at a time.
pub(super) type Mark = i16;

/// The mark of a pair that types or constants rule out. Lowering leaves it as it is.
pub(super) const BARRED: Mark = Mark::MIN;
/// Rows are padded to a multiple of this, so that their loops have no remainder.
pub(super) const LANES: usize = 8;
/// How far away surroundings count. Each round costs the product of the two graphs' sizes.
const ROUNDS: usize = 2;
/// Pairs of tuples above which a label is left out of the rounds.
const MOST_TUPLE_PAIRS: usize = 1 << 20;
/// The worth of an initial condition. It is large enough to be halved in each round.
const CONDITION: Mark = 16;
/// The worth of one that no action changes. Without it a step can never run, so it counts for more.
const FIXED: Mark = 2 * CONDITION;
/// The worth of a goal. Much more would trade a whole initial state for one more goal.
const GOAL: Mark = 2 * CONDITION;
/// Tuples in one position that are told apart by their number. It keeps marks in range.
const MOST_DEGREE: Mark = 255;

pub(super) fn worth(label: Label) -> Mark {
    if label.is_goal() {
        GOAL
    } else if label.is_fluent() {
        CONDITION
    } else {
        FIXED
    }
}

/// A mark for each variable and object. Zero is a match with no known flaw.
pub(super) struct Affinity {
    objects: usize,
    /// For each variable, a multiple of [`LANES`] objects outside which all are barred. Objects of
    /// one type mostly stand together.
    spans: Vec<Range<usize>>,
    marks: Vec<Mark>,
}

impl Affinity {
    pub async fn new(pair: Pair<'_>, meter: &Meter) -> Self {
        let variables = pair.case.variables.len();
        let objects = pair.scene.graph.objects().next_multiple_of(LANES);
        let mut held = meter.hold();
        held.set(3 * variables * objects * size_of::<Mark>());
        let (marks, spans) =
            (Vec::with_capacity(variables * objects), Vec::with_capacity(variables));
        let mut local = Self { objects, spans, marks };
        for (at, variable) in pair.case.variables.iter().enumerate() {
            local.marks.resize((at + 1) * objects, BARRED);
            let (row, mut first, mut end) = (&mut local.marks[at * objects..], objects, 0);
            let admit = |object: ObjectId| {
                row[object.index()] = 0;
                (first, end) = (first.min(object.index()), end.max(object.index() + 1));
            };
            match variable.constant {
                Some(constant) => [constant].into_iter().for_each(admit),
                None => pair.scene.candidates(variable).for_each(admit),
            }
            local.spans.push(first.min(end) / LANES * LANES..end.next_multiple_of(LANES));
            meter.tick(objects / 2 + 1).await;
        }
        for (label, ours) in pair.case.graph.tables() {
            let theirs = pair.scene.graph.table(label.listed());
            local.compare_degrees(label, ours, theirs, variables, meter).await;
        }
        let (first, mut known) = (local.marks.clone(), Vec::new());
        for _ in 0..ROUNDS {
            std::mem::swap(&mut known, &mut local.marks);
            local.marks.clone_from(&first);
            for (label, ours) in pair.case.graph.tables() {
                let theirs = pair.scene.graph.table(label);
                let is_affordable = ours.len.saturating_mul(theirs.len) <= MOST_TUPLE_PAIRS;
                if ours.arity > 1 && theirs.len > 0 && is_affordable {
                    local.compare_neighbours(&known, worth(label), ours, theirs, meter).await;
                }
            }
        }
        local
    }

    /// Whether each variable has an object with no known flaw.
    pub fn is_promising(&self) -> bool {
        (0..self.spans.len()).map(ObjectId::new).all(|at| self.row(at)[self.span(at)].contains(&0))
    }

    /// Adds to the mark of a pair, unless it is barred.
    #[inline]
    pub fn raise(&mut self, variable: ObjectId, object: ObjectId, by: Mark) {
        let mark = &mut self.row_mut(variable)[object.index()];
        if *mark != BARRED {
            *mark = mark.saturating_add(by);
        }
    }

    /// The length of a row.
    pub fn width(&self) -> usize {
        self.objects
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.marks)
    }

    #[inline]
    pub fn span(&self, variable: ObjectId) -> Range<usize> {
        self.spans[variable.index()].clone()
    }

    #[inline]
    pub fn row(&self, variable: ObjectId) -> &[Mark] {
        &self.marks[variable.index() * self.objects..][..self.objects]
    }

    #[inline]
    fn row_mut(&mut self, variable: ObjectId) -> &mut [Mark] {
        &mut self.marks[variable.index() * self.objects..][..self.objects]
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
        let (lack, excess) = (worth(label), if label.is_goal() { GOAL / 2 } else { 0 });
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
                    row.for_each(|(mark, has)| lower(mark, lack * has));
                } else {
                    row.for_each(|(mark, has)| {
                        lower(mark, (lack * (needed - has)).max(excess * (has - needed)));
                    });
                }
                meter.tick(span.len() / LANES + 4).await;
            }
        }
    }

    async fn compare_neighbours(
        &mut self,
        known: &[Mark],
        worth: Mark,
        ours: Table<'_>,
        theirs: Table<'_>,
        meter: &Meter,
    ) {
        let mut least = vec![worth; self.objects];
        for variables in ours.rows() {
            for (position, &variable) in variables.iter().enumerate() {
                let span = self.span(variable);
                least[span.clone()].fill(worth);
                least_flaws(known, variables, position, theirs, &mut least);
                let row = self.row_mut(variable)[span.clone()].iter_mut();
                row.zip(&least[span.clone()]).for_each(|(mark, &flaw)| lower(mark, flaw));
                meter.tick(theirs.len * (ours.arity - 1) + span.len() / LANES).await;
            }
        }
    }
}

/// Lowers `least`, for each object, to half the flaw of the best tuple that has it at `position`.
/// `marks` has a row as long as `least` for each variable.
fn least_flaws(
    marks: &[Mark],
    variables: &[ObjectId],
    position: usize,
    theirs: Table,
    least: &mut [Mark],
) {
    let width = least.len();
    let row = |variable: ObjectId| &marks[variable.index() * width..][..width];
    let mut offer = |object: ObjectId, mark: Mark| {
        least[object.index()] = least[object.index()].min(-(mark >> 1));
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
                let marks = others.map(|(_, (&variable, arg))| row(variable)[arg.index()]);
                offer(args[position], marks.fold(0, Mark::saturating_add));
            }
        }
    }
}

#[inline]
fn lower(mark: &mut Mark, by: Mark) {
    *mark = mark.saturating_sub(by);
}

fn degrees(table: Table, position: usize, objects: usize) -> Vec<Mark> {
    let mut degrees = vec![0; objects];
    for args in table.rows() {
        let degree = &mut degrees[args[position].index()];
        *degree = MOST_DEGREE.min(*degree + 1);
    }
    degrees
}
