//! Contraction replaces the walks on a map by the shortest ways between the places that matter, as
//! tunnel macros do (Junghanns and Schaeffer 2001; Coles and Coles 2010). It loses no cheapest plan.
//!
//! An edge is an operator that trades its one need for one other fact. The facts that edges join
//! form a map, and a junction is one that something else names. If only one fact of a map can hold
//! at a time, the edges from one junction to the next can always run in a row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bits::{self, FactId};
use super::reduction::{Draft, Reduction};
use super::strips::{Task, TaskOp};
use crate::Error;
use crate::collections::Lists;
use crate::meter::{Account, Meter, each, filled};

#[derive(Clone, Copy, Default)]
struct Edge {
    to: FactId,
    op: TaskOp,
    cost: f64,
}

fn ends(task: &Task<'_>, op: TaskOp) -> Option<(FactId, FactId)> {
    match task.parts(op) {
        [&[from], &[to], &[left]] if left == from => Some((from, to)),
        _ => None,
    }
}

/// The task with its walks contracted, unless few places would go. Ways that cost `bound` are left out.
pub(crate) async fn contract<'a>(
    task: &Task<'_>,
    bound: f64,
    meter: &'a Meter,
) -> Result<Option<Reduction<'a>>, Error> {
    let mut account = Account::of(meter, 40 * task.fact_count() + 16 * task.op_count())?;
    let (places, junctions) = find_junctions(task, meter).await;
    let count = bits::members(&junctions).count();
    if 3 * count >= 2 * bits::members(&places).count() {
        return Ok(None);
    }
    let edges = Lists::gather(meter, task.fact_count(), task.op_count(), |op, sink| {
        let op = TaskOp::new(op);
        if let Some((from, to)) = ends(task, op) {
            sink.put(from.index(), Edge { to, op, cost: task.cost(op) });
        }
    });
    let (edges, mut draft) = (edges.await, Draft::new(task, &task.initial, &task.goals));
    each(meter, task.op_count(), |op| match TaskOp::new(op) {
        op if ends(task, op).is_some() => 1,
        op => draft.add(task.parts(op), [&[]; 3], task.cost(op), &[op]),
    })
    .await;
    // For each place, the cost of the best way from the junction, and its last edge.
    let mut best = filled(meter, task.fact_count(), (bound, TaskOp(0))).await;
    let (mut queue, mut seen, mut way) = (BinaryHeap::new(), Vec::new(), Vec::new());
    for start in bits::members(&junctions) {
        best[start.index()].0 = 0.0;
        seen.push(start);
        queue.push(Reverse((0, start)));
        let mut left = count;
        while left > 0
            && let Some(Reverse((paid, place))) = queue.pop()
        {
            let cost = f64::from_bits(paid);
            if cost > best[place.index()].0 {
                continue;
            }
            left -= usize::from(bits::has(&junctions, place));
            if place != start && bits::has(&junctions, place) {
                way.clear();
                let mut at = place;
                while at != start {
                    way.push(best[at.index()].1);
                    at = task.needs(best[at.index()].1)[0];
                }
                way.reverse();
                meter.tick(draft.add([&[start], &[place], &[start]], [&[]; 3], cost, &way)).await;
                continue;
            }
            let before = seen.len();
            for edge in &edges[place.index()] {
                if cost + edge.cost < best[edge.to.index()].0 {
                    best[edge.to.index()] = (cost + edge.cost, edge.op);
                    seen.push(edge.to);
                    queue.push(Reverse(((cost + edge.cost).to_bits(), edge.to)));
                }
            }
            meter.tick(3 + edges[place.index()].len() / 2 + 8 * (seen.len() - before)).await;
        }
        queue.clear();
        seen.drain(..).for_each(|place| best[place.index()].0 = bound);
        account.set(40 * task.fact_count() + edges.bytes() + draft.bytes())?;
    }
    drop(account);
    draft.finish(meter).await.map(Some)
}

/// The facts of all maps, and the junctions among them. In a map where two facts may hold at once,
/// or one may be lost to a step that does not need it, every fact is a junction.
async fn find_junctions(task: &Task<'_>, meter: &Meter) -> (Vec<u64>, Vec<u64>) {
    let (mut places, mut maps) = (task.row([]), Maps((0..task.fact_count() as u32).collect()));
    each(meter, task.op_count(), |op| {
        if let Some((from, to)) = ends(task, TaskOp::new(op)) {
            [from, to].into_iter().for_each(|place| bits::insert(&mut places, place));
            maps.join(from, to);
        }
        5
    })
    .await;
    let (mut named, mut unsafe_places) = (task.row(task.goals.iter().copied()), Vec::new());
    let is_place = |fact: &&FactId| bits::has(&places, **fact);
    each(meter, task.op_count(), |op| {
        let op = TaskOp::new(op);
        if ends(task, op).is_some() {
            return 1;
        }
        let [needs, adds, deletes] = task.parts(op);
        needs.iter().chain(adds).for_each(|&fact| bits::insert(&mut named, fact));
        let (left, strays): (Vec<FactId>, Vec<_>) =
            deletes.iter().filter(is_place).partition(|fact| needs.contains(fact));
        let mut entered = adds.iter().filter(is_place).copied();
        left.into_iter().zip(entered.by_ref()).for_each(|(from, to)| maps.join(from, to));
        unsafe_places.extend(entered.chain(strays));
        8 + 2 * needs.len()
    })
    .await;
    let (mut occupied, mut crowded) = (task.row([]), task.row([]));
    for place in bits::members(&task.initial).filter(|place| is_place(&place)) {
        let map = maps.find(place);
        bits::insert(if bits::has(&occupied, map) { &mut crowded } else { &mut occupied }, map);
        bits::insert(&mut named, place);
    }
    unsafe_places.into_iter().for_each(|place| bits::insert(&mut crowded, maps.find(place)));
    let mut junctions = task.row([]);
    each(meter, task.fact_count(), |fact| {
        let fact = FactId::new(fact);
        if is_place(&&fact) && (bits::has(&named, fact) || bits::has(&crowded, maps.find(fact))) {
            bits::insert(&mut junctions, fact);
        }
        2
    })
    .await;
    (places, junctions)
}

/// Disjoint sets of facts. Each fact has a parent, and a map is known by its root.
struct Maps(Vec<u32>);

impl Maps {
    fn find(&mut self, FactId(mut at): FactId) -> FactId {
        while self.0[at as usize] != at {
            self.0[at as usize] = self.0[self.0[at as usize] as usize];
            at = self.0[at as usize];
        }
        FactId(at)
    }

    fn join(&mut self, a: FactId, b: FactId) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b).index()] = a.min(b).0;
    }
}
