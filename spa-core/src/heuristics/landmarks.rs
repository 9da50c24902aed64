//! Landmarks are facts that every plan makes true (Zhu and Givan 2003). Counting those that are
//! still to come gives an estimate that sees much of what a relaxed plan misses (Richter and
//! Westphal 2010).

use std::collections::VecDeque;

use crate::Error;
use crate::collections::Lists;
use crate::heuristics::{Mutexes, RelaxedStep};
use crate::meter::{Account, Meter, each, filled};
use crate::task::{FactId, Task, TaskOp, bits};

pub(crate) struct Landmarks<'a> {
    _account: Account<'a>,
    /// The landmarks that are false at the start.
    pub facts: Vec<u64>,
    goals: Vec<u64>,
    /// For each landmark, what holds whenever it first comes true.
    needs: Lists<FactId>,
    /// For each landmark and goal, the goals that are false whenever it comes true.
    undoes: Lists<FactId>,
}

/// For each fact, the candidates that every way to it passes through, a bit for each.
struct Labels<'a> {
    task: &'a Task<'a>,
    width: usize,
    words: Vec<u64>,
    reached: Vec<u64>,
    /// For each fact, its bit if it is a candidate.
    bit: Vec<Option<FactId>>,
}

impl<'a> Labels<'a> {
    async fn new(task: &'a Task<'a>, candidates: &[RelaxedStep], meter: &Meter) -> Self {
        let (facts, width) = (task.fact_count(), bits::words(candidates.len()));
        let mut bit = filled(meter, facts, None).await;
        for (at, entry) in candidates.iter().enumerate() {
            bit[entry.fact.index()] = Some(FactId::new(at));
        }
        let words = filled(meter, facts * width, 0).await;
        let start = task
            .row(bits::members(task.facts(&task.initial)).chain(task.assumed().iter().copied()));
        let mut labels = Self { task, width, words, reached: start.clone(), bit };
        let consumers = task.ops_by_fact(facts, meter, |step| task.needs(step)).await;
        let mut queue: VecDeque<FactId> = bits::members(&start).collect();
        let (mut is_queued, mut label) = (start, vec![0; width]);
        while let Some(fact) = queue.pop_front() {
            bits::remove(&mut is_queued, fact);
            each(meter, consumers[fact.index()].len(), |nth| {
                let step = consumers[fact.index()][nth];
                // A need that is still queued will bring this step up again.
                let is_settled =
                    |&need| bits::has(&labels.reached, need) && !bits::has(&is_queued, need);
                if !task.needs(step).iter().all(is_settled) {
                    return 3;
                }
                labels.union(task.needs(step), &mut label);
                for &add in task.adds(step) {
                    if labels.narrow(add, &label) && !bits::has(&is_queued, add) {
                        bits::insert(&mut is_queued, add);
                        queue.push_back(add);
                    }
                }
                (task.needs(step).len() + task.adds(step).len()) * (4 + width / 2)
            })
            .await;
        }
        labels
    }

    fn of(&self, fact: FactId) -> &[u64] {
        &self.words[fact.index() * self.width..][..self.width]
    }

    fn union(&self, facts: &[FactId], label: &mut [u64]) {
        label.fill(0);
        for &fact in facts {
            label.iter_mut().zip(self.of(fact)).for_each(|(word, more)| *word |= more);
            self.bit[fact.index()].into_iter().for_each(|bit| bits::insert(label, bit));
        }
    }

    /// Takes in one more way to a fact, and says whether its label changed.
    fn narrow(&mut self, fact: FactId, label: &[u64]) -> bool {
        let known = &mut self.words[fact.index() * self.width..][..self.width];
        if !bits::has(&self.reached, fact) {
            bits::insert(&mut self.reached, fact);
            known.copy_from_slice(label);
            return true;
        }
        let pairs = known.iter_mut().zip(label);
        pairs.fold(false, |lost, (word, kept)| {
            lost | (std::mem::replace(word, *word & kept) != *word)
        })
    }

    /// Whether a step can run before `fact` has ever held.
    fn can_be_first(&self, step: TaskOp, fact: FactId) -> bool {
        let follows =
            |need| self.bit[fact.index()].is_some_and(|bit| bits::has(self.of(need), bit));
        self.task.needs(step).iter().all(|&need| bits::has(&self.reached, need) && !follows(need))
    }
}

impl<'a> Landmarks<'a> {
    /// `relaxed_plan` starts from the initial state, so every landmark is among its facts.
    pub async fn new(
        task: &Task<'_>,
        relaxed_plan: &[RelaxedStep],
        pairs: Option<&Mutexes<'_>>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let label_bytes =
            task.fact_count().saturating_mul(8 * bits::words(relaxed_plan.len()) + 16);
        let _labels = Account::of(meter, label_bytes.saturating_add(2 * task.size()))?;
        let labels = Labels::new(task, relaxed_plan, meter).await;
        let mut label = vec![0; labels.width];
        labels.union(&task.goals, &mut label);
        let facts = task.row(bits::members(&label).map(|bit| relaxed_plan[bit.index()].fact));
        let goals = task.row(task.goals.iter().copied());
        let (mut needs, mut undoes, mut account) =
            (Lists::default(), Lists::default(), Account::new(meter));
        for fact in (0..task.fact_count()).map(FactId::new) {
            if bits::has(&facts, fact) {
                let mut first =
                    task.achievers(fact).iter().filter(|&&s| labels.can_be_first(s, fact));
                let mut shared = first.next().map_or(Vec::new(), |&step| task.needs(step).to_vec());
                first.for_each(|&step| shared.retain(|need| task.needs(step).contains(need)));
                shared.into_iter().for_each(|need| needs.push(need));
                meter.charge(10 * task.achievers(fact).len());
            }
            if task.is_strips() && (bits::has(&facts, fact) || bits::has(&goals, fact)) {
                let undone = undone_by(task, fact, &goals, pairs, meter).await;
                bits::members(&undone).for_each(|goal| undoes.push(goal));
            }
            needs.close();
            undoes.close();
            account.set(needs.bytes() + undoes.bytes())?;
            meter.tick(2).await;
        }
        Ok(Self { _account: account, facts, goals, needs, undoes })
    }

    /// Counts what is still to do in `state`, if the path to it has missed the `pending` landmarks.
    /// With an empty slice for those, only goals count.
    /// A goal that holds too early counts twice, since it must be undone and then done again.
    pub fn count(
        &self,
        state: &[u64],
        pending: &[u64],
        tally: &mut LandmarkScratch,
        meter: &Meter,
    ) -> u32 {
        let LandmarkScratch { due, queue } = tally;
        due.clear();
        due.extend(self.goals.iter().zip(state).map(|(goals, state)| goals & !state));
        due.iter_mut().zip(pending).for_each(|(due, pending)| *due |= pending);
        queue.clear();
        queue.extend(bits::members(due));
        let (mut extra, mut done, mut work) = (0, 0, state.len());
        while let Some(&fact) = queue.get(done) {
            done += 1;
            let needs = if !pending.is_empty() && bits::has(pending, fact) {
                &self.needs[fact.index()]
            } else {
                &[]
            };
            let undoes = &self.undoes[fact.index()];
            for (others, is_undone) in [(needs, false), (undoes, true)] {
                for &other in others {
                    if bits::has(state, other) == is_undone && !bits::has(due, other) {
                        bits::insert(due, other);
                        queue.push(other);
                        extra += usize::from(is_undone);
                    }
                }
            }
            work += 2 + needs.len() + undoes.len();
        }
        meter.charge(work);
        (queue.len() + extra) as u32
    }
}

/// The scratch memory of [`Landmarks::count`].
#[derive(Default)]
pub(crate) struct LandmarkScratch {
    due: Vec<u64>,
    queue: Vec<FactId>,
}

/// The goals that cannot hold just after any step that achieves `fact`.
async fn undone_by(
    task: &Task<'_>,
    fact: FactId,
    goals: &[u64],
    pairs: Option<&Mutexes<'_>>,
    meter: &Meter,
) -> Vec<u64> {
    let (mut undone, mut after) = (goals.to_vec(), goals.to_vec());
    bits::remove(&mut undone, fact);
    for &step in task.achievers(fact) {
        after.fill(!0);
        for row in task.needs(step).iter().filter_map(|&need| Some(pairs?.companions(need))) {
            after.iter_mut().zip(row).for_each(|(word, allowed)| *word &= allowed);
        }
        task.run(step, &mut after);
        undone.iter_mut().zip(&after).for_each(|(word, after)| *word &= !after);
        meter.tick(10 + (2 + task.needs(step).len()) * after.len() / 4).await;
        if undone.iter().all(|&word| word == 0) {
            break;
        }
    }
    undone
}
