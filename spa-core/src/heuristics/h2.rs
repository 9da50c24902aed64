//! The pairs of facts that can hold together (h², Haslum and Geffner 2000).
//!
//! One pass runs forward from the initial state. A second runs back from the goals (Alcázar and
//! Torralba 2015), and finds steps that lead only to dead ends. Both err on the side of "can".

use crate::Error;
use crate::meter::{Account, Meter, each, filled};
use crate::task::{FactId, Task, TaskOp, bits};

/// The most facts, and the most work in one sweep over the steps, that are worth the wait.
const MOST_FACTS: usize = 8192;
const MOST_WORK: u64 = 60_000_000;

/// A symmetric matrix of bits. The diagonal says which facts can hold at all.
struct Matrix {
    width: usize,
    words: Vec<u64>,
    possible: Vec<u64>,
    /// How many times a pair has been added, and that count when each row last changed.
    clock: u64,
    changed: Vec<u64>,
}

impl Matrix {
    async fn new(task: &Task<'_>, meter: &Meter) -> Self {
        let (width, facts) = (task.initial.len(), task.fact_count());
        let words = filled(meter, width * facts, 0).await;
        Self { width, words, possible: vec![0; width], clock: 1, changed: vec![1; facts] }
    }

    #[inline]
    fn row(&self, fact: FactId) -> &[u64] {
        &self.words[fact.index() * self.width..][..self.width]
    }

    /// Leaves in `set` only the facts that can hold with each of `facts`.
    #[inline]
    fn restrict(&self, set: &mut [u64], facts: &[FactId]) {
        for &fact in facts {
            set.iter_mut().zip(self.row(fact)).for_each(|(word, allowed)| *word &= allowed);
        }
    }

    /// Mutexes a fact with the members of `set` that `bound` allows, and returns the work done.
    fn join(&mut self, fact: FactId, set: &[u64], bound: Option<&Self>) -> usize {
        let before = self.clock;
        for (at, &word) in set.iter().enumerate() {
            let known = &mut self.words[fact.index() * self.width + at];
            let new = word & !*known & bound.map_or(!0, |bound| bound.row(fact)[at]);
            if new != 0 {
                *known |= new;
                for other in bits::members(&[new]).map(|other| 64 * at + other.index()) {
                    bits::insert(&mut self.words[other * self.width..], fact);
                    self.clock += 1;
                    (self.changed[other], self.changed[fact.index()]) = (self.clock, self.clock);
                }
            }
        }
        bits::insert(&mut self.possible, fact);
        self.width / 2 + 2 * (self.clock - before) as usize
    }
}

pub(crate) struct Mutexes<'a> {
    _account: Account<'a>,
    forward: Matrix,
    /// For each step, whether it may be in a plan.
    pub viable: Vec<bool>,
}

impl<'a> Mutexes<'a> {
    /// `None` if the task is too large. Fails with `Unsolvable` if the goals exclude each other.
    pub async fn new(task: &Task<'_>, meter: &'a Meter) -> Result<Option<Self>, Error> {
        let (facts, width) = (task.fact_count(), task.initial.len());
        if facts > MOST_FACTS || task.size() as u64 * width as u64 / 2 > MOST_WORK {
            return Ok(None);
        }
        let _account = Account::of(meter, 8 * facts * (width + 1) + task.op_count())?;
        let _sweeps = Account::of(meter, 8 * facts * (width + 1) + 8 * task.op_count())?;
        let mut viable = filled(meter, task.op_count(), true).await;
        let forward = saturate(task, &task.initial, None, &mut viable, meter).await;
        let mut last = forward.possible.clone();
        for goal in task.goals.chunks(1) {
            forward.restrict(&mut last, goal);
            meter.tick(width / 2).await;
        }
        if !task.is_goal(&last) {
            return Err(Error::Unsolvable);
        }
        saturate(task, &last, Some(&forward), &mut viable, meter).await;
        Ok(Some(Self { _account, forward, viable }))
    }

    /// The facts that may hold together with this one.
    pub(super) fn companions(&self, fact: FactId) -> &[u64] {
        self.forward.row(fact)
    }
}

/// The pairs that steps lead to from those in `start`: backward, if `forward` is already known.
/// Steps that never apply stop being viable.
async fn saturate(
    task: &Task<'_>,
    start: &[u64],
    forward: Option<&Matrix>,
    viable: &mut [bool],
    meter: &Meter,
) -> Matrix {
    let mut pairs = Matrix::new(task, meter).await;
    for fact in bits::members(start) {
        meter.tick(pairs.join(fact, start, forward)).await;
    }
    let (mut set, mut given, mut clock) = (start.to_vec(), Vec::new(), 0);
    // For each step, the clock when it last applied.
    let mut applied = filled(meter, task.op_count(), 0).await;
    while std::mem::replace(&mut clock, pairs.clock) < pairs.clock {
        each(meter, task.op_count(), |at| {
            let step = TaskOp::new(at);
            let (needs, adds, deletes) = (task.needs(step), task.adds(step), task.deletes(step));
            given.clear();
            given.extend(needs.iter().filter(|need| forward.is_none() || !deletes.contains(need)));
            given.extend(adds.iter().filter(|_| forward.is_some()));
            if !viable[at]
                || given.iter().all(|fact: &FactId| pairs.changed[fact.index()] <= applied[at])
                || !given.iter().all(|&fact| bits::has_all(pairs.row(fact), &given))
            {
                return 4 + 2 * given.len();
            }
            applied[at] = pairs.clock;
            set.copy_from_slice(&pairs.possible);
            pairs.restrict(&mut set, &given);
            let mut work = 10 + (given.len() + needs.len()) * (2 + set.len() / 4);
            let made = if let Some(forward) = forward {
                // Before the step, what it deletes may have held, and so may what it adds.
                deletes.iter().for_each(|&fact| bits::insert(&mut set, fact));
                forward.restrict(&mut set, needs);
                deletes
            } else {
                task.run(step, &mut set);
                adds
            };
            for &fact in made.iter().filter(|&&fact| bits::has(&set, fact)) {
                work += pairs.join(fact, &set, forward);
            }
            work
        })
        .await;
    }
    each(meter, viable.len(), |at| {
        viable[at] = applied[at] > 0;
        1
    })
    .await;
    pairs
}
