//! The formulas and conditional effects of a task. Each gate of the circuit is a fact, which is worked
//! out anew when one of its inputs changes.
//!
//! After its steps, such a task has operators that only estimates use. An axiom gives a gate's fact for
//! nothing. An alias needs what a step does and the condition of one of its effects, and stands for
//! that step in a relaxed plan.

use std::ops::Range;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::bits::{self, FactId};
use super::strips::TaskOp;
use crate::collections::Lists;
use crate::operators::{Connective, Variable};

/// What a conditional effect does to one fact of the world, whose literals are two facts of the task.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flip {
    pub on: Option<FactId>,
    pub off: Option<FactId>,
    pub is_add: bool,
}

#[derive(Debug)]
pub(super) struct Case {
    pub condition: Vec<FactId>,
    pub flips: Vec<Flip>,
}

/// Gates come after all their inputs, but for those on one cycle, which are neighbours.
#[derive(Debug, Default)]
pub(super) struct Gates {
    /// The fact of the first.
    pub first: usize,
    pub connectives: Vec<Connective>,
    pub inputs: Lists<FactId>,
    /// By gate, the gates of its cycle. Empty if it is on none.
    pub cycles: Vec<Range<u32>>,
    /// By fact, the gates that read it.
    pub readers: Lists<u32>,
    pub indicators: Vec<(Variable, FactId)>,
    /// The facts that no operator gives, and that estimates take to hold.
    pub assumed: Vec<FactId>,
}

#[derive(Debug)]
pub(crate) struct Logic {
    pub(super) gates: Arc<Gates>,
    /// By step.
    pub(super) cases: Vec<Arc<[Case]>>,
    /// For each operator after the steps, the step that it is an alias of.
    pub(super) parents: Vec<Option<TaskOp>>,
    pub(super) bytes: usize,
}

pub(super) type Fired<'a> = SmallVec<[&'a Flip; 16]>;

impl Logic {
    pub(super) fn fired(&self, step: TaskOp, state: &[u64]) -> Fired<'_> {
        let cases =
            self.cases[step.index()].iter().filter(|case| bits::has_all(state, &case.condition));
        cases.flat_map(|case| &case.flips).collect()
    }

    /// Makes those of the flips that are adds, or those that are deletes.
    pub(super) fn flip(fired: &Fired, is_add: bool, state: &mut [u64]) {
        for flip in fired.iter().filter(|flip| flip.is_add == is_add) {
            flip.on.into_iter().for_each(|fact| bits::insert(state, fact));
            flip.off.into_iter().for_each(|fact| bits::remove(state, fact));
        }
    }

    pub(super) fn is_gate(&self, fact: FactId) -> bool {
        fact.index().wrapping_sub(self.gates.first) < self.gates.connectives.len()
    }

    /// Brings the gates up to date with the facts that differ from those `before`, or else with all.
    pub(super) fn derive(&self, before: Option<&[u64]>, state: &mut [u64]) {
        let (gates, count) = (&*self.gates, self.gates.connectives.len());
        let mut stale: SmallVec<[u64; 32]> = smallvec![0; bits::words(count)];
        let mark = |stale: &mut [u64], fact: usize| {
            let readers = if fact < gates.readers.len() { &gates.readers[fact] } else { &[] };
            readers.iter().for_each(|&gate| bits::insert(stale, FactId(gate)));
        };
        match before {
            None => (0..count).for_each(|gate| bits::insert(&mut stale, FactId::new(gate))),
            Some(before) => {
                for (word, (old, new)) in
                    before.iter().zip(&*state).enumerate().filter(|(_, it)| it.0 != it.1)
                {
                    bits::members(&[old ^ new])
                        .for_each(|bit| mark(&mut stale, 64 * word + bit.index()));
                }
            }
        }
        let mut word = 0;
        while let Some(&left) = stale.get(word) {
            if left == 0 {
                word += 1;
                continue;
            }
            let gate = 64 * word + left.trailing_zeros() as usize;
            let cycle = gates.cycles[gate].start as usize..gates.cycles[gate].end as usize;
            let members = if cycle.is_empty() { gate..gate + 1 } else { cycle.clone() };
            let was: SmallVec<[bool; 32]> =
                members.clone().map(|it| bits::has(state, gates.fact(it))).collect();
            if cycle.is_empty() {
                gates.set(gate, state);
            } else {
                gates.settle(cycle, state);
            }
            for (member, was) in members.clone().zip(was) {
                if was != bits::has(state, gates.fact(member)) {
                    mark(&mut stale, gates.first + member);
                }
            }
            members.for_each(|member| bits::remove(&mut stale, FactId::new(member)));
        }
    }

    /// The same gates, for a task whose steps each stand for one of this, or for none.
    pub(super) fn reduced(&self, origins: impl Iterator<Item = Option<TaskOp>>) -> Self {
        let cases: Vec<_> = origins
            .map(|op| op.map_or_else(Arc::default, |op| self.cases[op.index()].clone()))
            .collect();
        Self {
            gates: self.gates.clone(),
            parents: vec![None; self.parents.len()],
            bytes: 16 * cases.len(),
            cases,
        }
    }
}

impl Gates {
    #[inline]
    pub fn fact(&self, gate: usize) -> FactId {
        FactId::new(self.first + gate)
    }

    /// Works out one gate, and says whether it holds.
    #[inline]
    fn set(&self, gate: usize, state: &mut [u64]) -> bool {
        let holds = match self.connectives[gate] {
            Connective::All => bits::has_all(state, &self.inputs[gate]),
            Connective::Any => bits::has_any(state, &self.inputs[gate]),
            Connective::Not => !bits::has_any(state, &self.inputs[gate]),
        };
        if holds {
            bits::insert(state, self.fact(gate))
        } else {
            bits::remove(state, self.fact(gate))
        }
        holds
    }

    /// Works out the least fixpoint of a cycle.
    fn settle(&self, cycle: Range<usize>, state: &mut [u64]) {
        cycle.clone().for_each(|gate| bits::remove(state, self.fact(gate)));
        let mut pending: Vec<usize> = cycle.clone().collect();
        while let Some(gate) = pending.pop() {
            if !bits::has(state, self.fact(gate)) && self.set(gate, state) {
                let readers = self.readers[self.first + gate].iter().map(|&reader| reader as usize);
                pending.extend(readers.filter(|reader| cycle.contains(reader)));
            }
        }
    }
}
