//! The results of fixed joins, which all the searches of a planner share.
//!
//! A table follows whichever problem asks it. What that problem differs in from the last one is
//! marked, and a result is worked out again only if it has read something marked. So a closed door
//! costs the cells beside it, and agents with a few facts of their own share the rest.
//!
//! A result is the same whether it is found here or not, and its work is shared work, which no
//! search decides by.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::fixed_join::{Completions, FixedJoin};
use crate::collections::{Arena, PagedVec, Span};
use crate::meter::Meter;
use crate::model::{Instance, ObjectId};
use crate::operators::Interner;

/// The worlds that are kept, so that agents on a few maps can share a planner.
const WORLDS: usize = 4;
/// The size at which a world's table starts again. A cell of a grid takes about 130 bytes.
const MOST_BYTES: usize = 32 << 20;
/// The rows compared, at most, to tell how a problem differs from a world that is kept.
const MOST_COMPARED: usize = 8192;
/// The work of starting a comparison, of one of its steps, and of keeping a result.
const COMPARISON_WORK: usize = 50;
const STEP_WORK: usize = 3;
const KEEP_WORK: usize = 30;

#[derive(Default)]
pub(crate) struct Cache {
    /// The latest first. A thread that finds them in use does without.
    worlds: Mutex<Vec<Kept>>,
    work: AtomicU64,
}

impl std::fmt::Debug for Cache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}

struct Kept {
    problem: Instance,
    /// Counts the problems that it has followed.
    epoch: u64,
    /// By id, the last epoch that changed a fact about an object, or a predicate as a whole.
    object_marks: Vec<u64>,
    predicate_marks: Vec<u64>,
    joins: Vec<FixedJoin>,
    /// A position in `joins`, with the key's objects. They number `entries`.
    keys: Interner,
    entries: PagedVec<Entry>,
    objects: Arena<ObjectId>,
    costs: Arena<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The last epoch in which it is known to have been right.
    epoch: u64,
    args: Span,
    tried: Span,
    costs: Span,
}

fn key(join: FixedJoin, args: &[ObjectId]) -> impl ExactSizeIterator<Item = ObjectId> + Clone {
    join.key.positions().map(|at| args[at])
}

impl Cache {
    /// The shared work that has been done for it.
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Fills `out` from the cache, or else by `work_out`, which says whether it has succeeded.
    pub(super) fn complete(
        &self,
        (problem, join, args): (&Instance, FixedJoin, &[ObjectId]),
        out: &mut Completions,
        work_out: impl FnOnce(&mut Completions, &Meter) -> bool,
        meter: &Meter,
    ) -> bool {
        if self.with(problem, meter, |kept| kept.read(join, args, out)) == Some(true) {
            return true;
        }
        let own = Meter::new(usize::MAX);
        let is_whole = work_out(out, &own);
        // A search must meet a function's bad answer for itself.
        if is_whole && problem.fault().is_none() {
            own.charge(self.with(problem, meter, |kept| kept.write(join, args, out)).unwrap_or(0));
        }
        self.charge(own.spent() as usize, meter);
        is_whole
    }

    fn charge(&self, work: usize, meter: &Meter) {
        self.work.fetch_add(work as u64, Relaxed);
        meter.share(work);
    }

    #[inline]
    fn with<T>(
        &self,
        problem: &Instance,
        meter: &Meter,
        job: impl FnOnce(&mut Kept) -> T,
    ) -> Option<T> {
        let mut worlds = self.worlds.try_lock().ok()?;
        if !worlds.first().is_some_and(|kept| kept.problem.shares_fixed_parts(problem)) {
            self.charge(bring_forward(&mut worlds, problem), meter);
        }
        Some(job(&mut worlds[0]))
    }
}

/// Puts first a table that follows `problem`, and gives the work done.
#[cold]
fn bring_forward(worlds: &mut Vec<Kept>, problem: &Instance) -> usize {
    let mut work = 0;
    let mut follows = |kept: &mut Kept| {
        let mut steps = MOST_COMPARED;
        let is_near = kept.follow(problem, &mut steps);
        work += COMPARISON_WORK + STEP_WORK * (MOST_COMPARED - steps);
        is_near
    };
    let same = worlds.iter().position(|kept| kept.problem.shares_fixed_parts(problem));
    match same.or_else(|| worlds.iter_mut().position(&mut follows)) {
        Some(at) => worlds[..=at].rotate_right(1),
        None => {
            worlds.truncate(WORLDS - 1);
            worlds.insert(0, Kept::new(problem));
        }
    }
    work
}

impl Kept {
    fn new(problem: &Instance) -> Self {
        let (object_marks, predicate_marks, joins, keys, entries, objects, costs) =
            Default::default();
        Self {
            problem: problem.clone(),
            epoch: 0,
            object_marks,
            predicate_marks,
            joins,
            keys,
            entries,
            objects,
            costs,
        }
    }

    /// Takes in how `problem` differs, unless that is not found out within `steps`.
    fn follow(&mut self, problem: &Instance, steps: &mut usize) -> bool {
        let is_same_domain = self.problem.schema() == problem.schema();
        let touched = is_same_domain.then(|| problem.fixed_differences(&self.problem, steps));
        let Some(Some(touched)) = touched else { return false };
        (self.problem, self.epoch) = (problem.clone(), self.epoch + 1);
        let mark = |marks: &mut Vec<u64>, id: usize| {
            marks.resize(marks.len().max(id + 1), 0);
            marks[id] = self.epoch;
        };
        touched.objects.iter().for_each(|id| mark(&mut self.object_marks, id.index()));
        touched.predicates.iter().for_each(|id| mark(&mut self.predicate_marks, id.index()));
        true
    }

    #[inline]
    fn head(&mut self, join: FixedJoin) -> u32 {
        let at = self.joins.iter().position(|&other| other == join);
        self.joins.extend(at.is_none().then_some(join));
        at.unwrap_or(self.joins.len() - 1) as u32
    }

    #[inline]
    fn read(&mut self, join: FixedJoin, args: &[ObjectId], out: &mut Completions) -> bool {
        let head = self.head(join);
        let Some(id) = self.keys.find(head, key(join, args)) else { return false };
        let entry = &mut self.entries[id as usize];
        if entry.epoch != self.epoch {
            let is_marked =
                |marks: &[u64], id: usize| marks.get(id).is_some_and(|&it| it > entry.epoch);
            let mut needs = self.problem.schema().normal(join.action).preconditions.iter();
            if self.objects[entry.tried].iter().any(|id| is_marked(&self.object_marks, id.index()))
                || needs
                    .any(|need| is_marked(&self.predicate_marks, need.pattern.predicate.index()))
            {
                return false;
            }
            entry.epoch = self.epoch;
        }
        out.clear();
        out.args.extend(&self.objects[entry.args]);
        out.costs.extend(&self.costs[entry.costs]);
        true
    }

    /// Gives the work done.
    fn write(&mut self, join: FixedJoin, args: &[ObjectId], found: &Completions) -> usize {
        let bytes =
            self.keys.bytes() + self.entries.bytes() + self.objects.bytes() + self.costs.bytes();
        if bytes > MOST_BYTES {
            *self = Self::new(&self.problem);
        }
        let (head, before) = (self.head(join), self.keys.len());
        let (id, is_new) = self.keys.intern(head, key(join, args));
        let [args, tried] = [&found.args, &found.tried].map(|list| self.objects.push(list));
        let entry = Entry { epoch: self.epoch, args, tried, costs: self.costs.push(&found.costs) };
        if is_new {
            self.entries.push(entry)
        } else {
            self.entries[id as usize] = entry
        }
        KEEP_WORK + self.keys.growth_since(before)
    }
}
