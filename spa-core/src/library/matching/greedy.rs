//! The greedy mapping places the variable whose object is least in doubt, lets that choice speak
//! for the objects of its neighbours, and goes on. A tower is mapped from one end to the other.

use super::affinity::{Affinity, BARRED, lower, worth};
use super::{Image, Pair};
use crate::meter::Meter;
use crate::model::ObjectId;

/// How much more a tuple with a placed variable counts than one that only looks alike.
const EVIDENCE: i32 = 2;
/// The lead of an object that has no rival.
const UNRIVALLED: i32 = 1 << 12;
/// Tuples read in all, after which placed variables no longer speak for their neighbours.
const MOST_EVIDENCE: usize = 1 << 24;

/// A variable's two best objects.
#[derive(Clone, Copy, Default)]
struct Choice {
    best: Option<ObjectId>,
    second: Option<ObjectId>,
    confidence: i32,
    is_current: bool,
}

struct Greedy<'a> {
    pair: Pair<'a>,
    affinity: Affinity,
    image: Image,
    /// For each object, `BARRED` once it is taken and until then the highest mark.
    ceilings: Vec<i32>,
    choices: Vec<Choice>,
    /// For each variable, whether a neighbour is placed.
    is_reached: Vec<bool>,
    evidence_read: usize,
    supported: Vec<ObjectId>,
}

/// A mapping, and the variables that are not constants, in the order in which they were settled.
pub(super) async fn assign(pair: Pair<'_>, meter: &Meter) -> (Image, Vec<ObjectId>) {
    let (variables, constants) = (pair.case.variables.len(), pair.case.constants());
    let mut greedy = Greedy {
        pair,
        affinity: Affinity::new(pair, meter).await,
        image: pair.constants_only(),
        ceilings: vec![i32::MAX; pair.scene.graph.objects()],
        choices: vec![Choice::default(); variables],
        is_reached: vec![false; variables],
        evidence_read: 0,
        supported: Vec::new(),
    };
    let mut held = meter.hold();
    held.set(greedy.affinity.bytes());
    for (at, variable) in pair.case.variables.iter().enumerate() {
        if let Some(constant) = variable.constant {
            greedy.spread(ObjectId::new(at), constant, meter).await;
        } else if let Some(namesake) = pair.scene.namesake(variable) {
            // A name only breaks ties.
            greedy.affinity.row_mut(ObjectId::new(at))[namesake.index()] += 1;
        }
    }
    let mut order: Vec<ObjectId> = (constants..variables).map(ObjectId::new).collect();
    for settled in 0..order.len() {
        let next = settled + greedy.surest(&order[settled..], meter).await;
        order.swap(settled, next);
        let variable = order[settled];
        if let Some(object) = greedy.choices[variable.index()].best {
            greedy.image[variable.index()] = Some(object);
            greedy.ceilings[object.index()] = BARRED;
            greedy.spread(variable, object, meter).await;
        }
    }
    (greedy.image, order)
}

impl Greedy<'_> {
    /// The position in `open` of the variable to place next.
    async fn surest(&mut self, open: &[ObjectId], meter: &Meter) -> usize {
        let mut surest = (i32::MIN, 0);
        for (at, &variable) in open.iter().enumerate() {
            let Choice { best, second, is_current, .. } = self.choices[variable.index()];
            let is_taken = |object: ObjectId| self.ceilings[object.index()] == BARRED;
            if !is_current || best.is_some_and(is_taken) || second.is_some_and(is_taken) {
                self.choices[variable.index()] = self.choose(variable);
                meter.tick(self.ceilings.len() / 2 + 1).await;
            }
            let confidence = self.choices[variable.index()].confidence;
            if confidence > surest.0 {
                surest = (confidence, at);
            }
        }
        meter.tick(open.len()).await;
        surest.1
    }

    fn choose(&self, variable: ObjectId) -> Choice {
        let row = self.affinity.row(variable);
        let (mut best, mut second) = ((BARRED, None), (BARRED, None));
        // Each variable starts elsewhere, so that equal variables do not all wait for one object.
        let start = variable.index() * row.len() / self.image.len();
        for range in [start..row.len(), 0..start] {
            let marks = row[range.clone()].iter().zip(&self.ceilings[range.clone()]);
            for (object, (&mark, &ceiling)) in range.zip(marks) {
                let mark = mark.min(ceiling);
                if mark > second.0 {
                    second = (mark, Some(ObjectId::new(object)));
                    if mark > best.0 {
                        std::mem::swap(&mut best, &mut second);
                    }
                }
            }
        }
        let lead = if second.1.is_some() { best.0 - second.0 } else { UNRIVALLED };
        let confidence = 2 * lead.min(UNRIVALLED) + i32::from(self.is_reached[variable.index()]);
        Choice { best: best.1, second: second.1, confidence, is_current: true }
    }

    /// Marks up the objects that would complete the tuples of a variable which has just been placed.
    async fn spread(&mut self, variable: ObjectId, object: ObjectId, meter: &Meter) {
        let pair = self.pair;
        for used in pair.case.graph.uses(variable) {
            let tuple = used.tuple as usize;
            let gain = EVIDENCE * worth(used.label) * if used.label.is_absence() { -1 } else { 1 };
            for (position, &neighbour) in pair.case.graph.args(tuple).iter().enumerate() {
                if self.image[neighbour.index()].is_some() || self.evidence_read > MOST_EVIDENCE {
                    continue;
                }
                let completions = pair.completions(tuple, used.position, object, &self.image);
                self.supported.extend(completions.map(|args| args[position]));
                self.supported.sort_unstable();
                self.supported.dedup();
                let row = self.affinity.row_mut(neighbour);
                self.supported.drain(..).for_each(|other| lower(&mut row[other.index()], -gain));
                self.choices[neighbour.index()].is_current = false;
                self.is_reached[neighbour.index()] = true;
                let read = pair.scene.graph.uses(object).len() + 4;
                self.evidence_read += read;
                meter.tick(read).await;
            }
        }
    }
}
