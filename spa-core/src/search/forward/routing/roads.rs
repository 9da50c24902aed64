//! The moves of a task as maps, with shortest paths on them (Dijkstra 1959).
//!
//! A move that trades a fact for another of the same predicate is a road between two places. Its other
//! needs are guards, such as an open door. The places that roads join are the map of one mover.

use super::super::prices::Prices;
use crate::Error;
use crate::collections::{Heap, Lists, Table};
use crate::meter::{Account, Meter, each, filled};
use crate::task::{FactId, Task, TaskOp, Translation, bits};

#[derive(Clone, Copy, Default)]
struct Road {
    to: FactId,
    step: TaskOp,
    cost: f64,
}

#[derive(Clone, Copy)]
struct Place {
    map: u32,
    index: u32,
}

#[derive(Default)]
struct Map {
    places: u32,
    /// The words of a state that hold its guards, each with their bits.
    guards: Vec<(usize, u64)>,
    /// Its paths in the state that was last [entered](Roads::enter).
    tree: Option<usize>,
}

/// The end of a shortest path.
#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    from: FactId,
    step: TaskOp,
}

pub(super) struct Roads<'a> {
    task: &'a Task<'a>,
    /// By the place that they leave.
    roads: Lists<Road>,
    places: Vec<Option<Place>>,
    is_place: Vec<u64>,
    maps: Vec<Map>,
    /// A source and the guards that hold, for each tree of shortest paths.
    keys: Table<u64>,
    trees: Vec<Vec<Arrival>>,
    bytes: usize,
    account: Account<'a>,
    meter: &'a Meter,
}

impl<'a> Roads<'a> {
    pub async fn new(
        translation: &'a Translation<'a>,
        prices: &Prices<'_>,
        meter: &'a Meter,
    ) -> Result<Self, Error> {
        let task = &translation.task;
        let (facts, bytes) = (task.fact_count(), 32 * task.fact_count() + 32 * task.step_count());
        let account = Account::of(meter, bytes)?;
        let roads = Lists::gather(meter, facts, task.step_count(), |step, sink| {
            let step = TaskOp::new(step);
            let [needs, adds, deletes] = task.parts(step);
            for &from in deletes.iter().filter(|it| translation.is_move(step) && needs.contains(it))
            {
                let kind = translation.kind(from);
                if let Some(&to) = adds.iter().find(|&&to| translation.kind(to) == kind) {
                    sink.put(from.index(), Road { to, step, cost: prices.step_cost(step) });
                }
            }
        });
        let (roads, places) = (roads.await, filled(meter, facts, None).await);
        let (is_place, (maps, keys, trees)) = (task.row([]), Default::default());
        let mut this =
            Self { task, roads, places, is_place, maps, keys, trees, bytes, account, meter };
        this.find_maps().await;
        Ok(this)
    }

    /// Facts of which several hold at once, such as free cells, are no map.
    async fn find_maps(&mut self) {
        let (task, meter, facts) = (self.task, self.meter, self.task.fact_count());
        let neighbours = Lists::gather(meter, facts, facts, |from, sink| {
            for road in &self.roads[from] {
                sink.put(from, road.to);
                sink.put(road.to.index(), FactId::new(from));
            }
        })
        .await;
        let mut is_seen = task.row([]);
        for first in (0..facts).filter(|&fact| !neighbours[fact].is_empty()).map(FactId::new) {
            if bits::has(&is_seen, first) {
                continue;
            }
            bits::insert(&mut is_seen, first);
            let (mut members, mut guards, mut done) = (vec![first], task.row([]), 0);
            while let Some(&place) = members.get(done) {
                for &next in &neighbours[place.index()] {
                    members.extend((!bits::has(&is_seen, next)).then_some(next));
                    bits::insert(&mut is_seen, next);
                }
                let needs = self.roads[place.index()].iter().flat_map(|it| task.needs(it.step));
                needs.filter(|&&it| it != place).for_each(|&it| bits::insert(&mut guards, it));
                done += 1;
                meter.tick(4 + 2 * neighbours[place.index()].len()).await;
            }
            meter.charge(guards.len());
            if members.iter().filter(|&&it| bits::has(&task.initial, it)).count() > 1 {
                continue;
            }
            each(meter, members.len(), |index| {
                let place = Place { map: self.maps.len() as u32, index: index as u32 };
                self.places[members[index].index()] = Some(place);
                bits::insert(&mut self.is_place, members[index]);
                2
            })
            .await;
            let guards = guards.into_iter().enumerate().filter(|it| it.1 != 0).collect();
            self.maps.push(Map { places: members.len() as u32, guards, ..Map::default() });
        }
    }

    #[inline]
    pub fn is_place(&self, fact: FactId) -> bool {
        bits::has(&self.is_place, fact)
    }

    /// Finds the paths from where each mover is in `state`.
    pub async fn enter(&mut self, state: &[u64]) -> Result<(), Error> {
        self.maps.iter_mut().for_each(|map| map.tree = None);
        let mut key = Vec::new();
        for word in 0..self.is_place.len() {
            for bit in bits::members(&[state[word] & self.is_place[word]]) {
                let source = FactId::new(64 * word + bit.index());
                let Some(Place { map, .. }) = self.places[source.index()] else { continue };
                key.clear();
                key.push(u64::from(source.0));
                let guards = &self.maps[map as usize].guards;
                key.extend(guards.iter().map(|&(word, mask)| state[word] & mask));
                let (tree, is_new) = self.keys.intern(&key);
                self.meter.charge(8 + key.len());
                if is_new {
                    let size = self.maps[map as usize].places as usize;
                    self.bytes += size * size_of::<Arrival>();
                    self.account.set(self.bytes + self.keys.bytes())?;
                    self.trees.push(self.shortest_paths(source, size, state).await);
                }
                self.maps[map as usize].tree = Some(tree);
            }
        }
        self.meter.tick(state.len() + self.maps.len()).await;
        Ok(())
    }

    async fn shortest_paths(&self, source: FactId, size: usize, state: &[u64]) -> Vec<Arrival> {
        let index = |fact: FactId| self.places[fact.index()].map_or(0, |it| it.index as usize);
        let unreached = Arrival { cost: f64::INFINITY, from: source, step: TaskOp(0) };
        let mut tree = filled(self.meter, size, unreached).await;
        // Of equal costs the earliest comes first, so that free moves do not wander.
        let (mut open, mut pushed) = (Heap::default(), 0u32);
        tree[index(source)].cost = 0.0;
        open.push((0, pushed, source.0));
        while let Some((cost, _, from)) = open.pop() {
            let (cost, from) = (f64::from_bits(cost), FactId(from));
            if cost > tree[index(from)].cost {
                continue;
            }
            for &Road { to, step, cost: length } in &self.roads[from.index()] {
                let is_open = |&need: &FactId| need == from || bits::has(state, need);
                if cost + length < tree[index(to)].cost && self.task.needs(step).iter().all(is_open)
                {
                    tree[index(to)] = Arrival { cost: cost + length, from, step };
                    pushed += 1;
                    open.push(((cost + length).to_bits(), pushed, to.0));
                }
            }
            self.meter.tick(12 + 2 * self.roads[from.index()].len()).await;
        }
        tree
    }

    #[inline]
    fn arrival(&self, place: FactId) -> Option<&Arrival> {
        let Place { map, index } = self.places[place.index()]?;
        Some(&self.trees[self.maps[map as usize].tree?][index as usize])
    }

    /// The cost of the moves from the entered state to `facts`. It is infinite if moves cannot give them,
    /// comparisons and formulas aside.
    #[inline]
    pub fn distance(&self, state: &[u64], facts: &[FactId]) -> f64 {
        let mut total = 0.0;
        for &fact in facts.iter().filter(|&&fact| !bits::has(state, fact)) {
            match self.arrival(fact) {
                Some(arrival) => total += arrival.cost,
                None if self.task.is_inferred(fact) => {}
                None => return f64::INFINITY,
            }
        }
        total
    }

    /// Adds those moves to `steps`.
    pub fn route(&self, state: &[u64], facts: &[FactId], steps: &mut Vec<TaskOp>) {
        for mut place in facts.iter().copied().filter(|&fact| !bits::has(state, fact)) {
            let start = steps.len();
            while let Some(arrival) = self.arrival(place).filter(|it| it.from != place) {
                steps.push(arrival.step);
                place = arrival.from;
            }
            steps[start..].reverse();
        }
    }
}
