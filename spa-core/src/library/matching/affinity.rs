//! Affinity says how well each object could play each variable, judged by their surroundings.
//!
//! It starts from the number of tuples that each stands in. Then, round by round, a pair is marked
//! down for each tuple of the variable that the object has no good counterpart for.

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
/// The worth of a goal. Much more would trade a whole initial state for one more goal.
const GOAL: Mark = 2 * CONDITION;
/// Tuples in one position that are told apart by their number. It keeps marks in range.
const MOST_DEGREE: Mark = 255;

pub(super) fn worth(label: Label) -> Mark {
    if label.is_goal() { GOAL } else { CONDITION }
}

/// A mark for each variable and object. Zero is a match with no known flaw.
#[derive(Clone)]
pub(super) struct Affinity {
    objects: usize,
    marks: Vec<Mark>,
}

impl Affinity {
    pub async fn new(pair: Pair<'_>, meter: &Meter) -> Self {
        let variables = pair.case.variables.len();
        let objects = pair.scene.graph.objects().next_multiple_of(LANES);
        let mut held = meter.hold();
        held.set(3 * variables * objects * size_of::<Mark>());
        let mut local = Self { objects, marks: Vec::with_capacity(variables * objects) };
        for (at, variable) in pair.case.variables.iter().enumerate() {
            local.marks.resize((at + 1) * objects, BARRED);
            let row = local.row_mut(ObjectId::new(at));
            match variable.constant {
                Some(constant) => row[constant.index()] = 0,
                None => pair.scene.candidates(variable).for_each(|object| row[object.index()] = 0),
            }
            meter.tick(objects / 2 + 1).await;
        }
        for (label, ours) in pair.case.graph.tables() {
            let theirs = pair.scene.graph.table(label.listed());
            local.compare_degrees(label, ours, theirs, variables, meter).await;
        }
        let mut known = local.clone();
        for _ in 0..ROUNDS {
            let mut next = local.clone();
            for (label, ours) in pair.case.graph.tables() {
                let theirs = pair.scene.graph.table(label);
                let is_affordable = ours.len.saturating_mul(theirs.len) <= MOST_TUPLE_PAIRS;
                if ours.arity > 1 && theirs.len > 0 && is_affordable {
                    next.compare_neighbours(&known, worth(label), ours, theirs, meter).await;
                }
            }
            known = next;
        }
        known
    }

    /// Whether each variable has an object with no known flaw.
    pub fn is_promising(&self) -> bool {
        self.marks.chunks(self.objects.max(1)).all(|row| row.contains(&0))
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
                let row = self.row_mut(ObjectId::new(variable)).iter_mut().zip(&offered);
                if label.is_absence() {
                    row.for_each(|(mark, has)| lower(mark, lack * has));
                } else {
                    row.for_each(|(mark, has)| {
                        lower(mark, (lack * (needed - has)).max(excess * (has - needed)));
                    });
                }
                meter.tick(self.objects / 8 + 1).await;
            }
        }
    }

    async fn compare_neighbours(
        &mut self,
        known: &Self,
        worth: Mark,
        ours: Table<'_>,
        theirs: Table<'_>,
        meter: &Meter,
    ) {
        let mut least = vec![worth; self.objects];
        for variables in ours.rows() {
            for (position, &variable) in variables.iter().enumerate() {
                known.least_flaws(variables, position, theirs, &mut least);
                for (mark, flaw) in self.row_mut(variable).iter_mut().zip(&mut least) {
                    lower(mark, std::mem::replace(flaw, worth));
                }
                meter.tick(theirs.len * (ours.arity - 1) + self.objects / 8).await;
            }
        }
    }

    /// Lowers `least`, for each object, to half the flaw of the best tuple that has it at `position`.
    fn least_flaws(
        &self,
        variables: &[ObjectId],
        position: usize,
        theirs: Table,
        least: &mut [Mark],
    ) {
        let mut offer = |object: ObjectId, mark: Mark| {
            least[object.index()] = least[object.index()].min(-(mark >> 1));
        };
        if let [_, _] = variables {
            let other = self.row(variables[1 - position]);
            theirs.rows().for_each(|args| offer(args[position], other[args[1 - position].index()]));
            return;
        }
        for args in theirs.rows() {
            let others = variables.iter().zip(args).enumerate().filter(|(at, _)| *at != position);
            let marks = others.map(|(_, (&variable, arg))| self.row(variable)[arg.index()]);
            offer(args[position], marks.fold(0, Mark::saturating_add));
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
