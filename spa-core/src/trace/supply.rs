//! Links and orderings through numbers. A comparison may need the amounts of several steps.

use std::collections::BTreeSet;

use super::causal::GroundLink;
use super::ledger::Ledger;
use super::record::Trace;
use crate::collections::sort;
use crate::model::Comparison;
use crate::operators::Variable;

/// One update that has been made.
#[derive(Clone, Copy)]
struct Entry {
    position: usize,
    change: f64,
    is_additive: bool,
}

/// How a step uses a variable. Steps that only read it can run in any order, as can those that only
/// add to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Reads,
    Adds,
    Both,
}

impl Trace {
    /// The links for the comparisons of each step and of the goals, in that order.
    pub fn numeric_links(&self) -> Vec<GroundLink> {
        let Some(ledger) = self.ledger() else { return Vec::new() };
        let (mut values, mut links) = (ledger.numbers.initial.clone(), Vec::new());
        let mut history: Vec<Vec<Entry>> = vec![Vec::new(); values.len()];
        for position in 0..=self.len() {
            let (op, consumer) = (self.op(position), (position < self.len()).then_some(position));
            let declared = ledger.declared(op);
            for (nth, &id) in ledger.conditions(op).iter().enumerate() {
                let mut givers = producers(ledger.numbers.comparison(id), &values, &history);
                // A range is worth a link only where a step has seen to it.
                givers.retain(|giver| nth < declared || giver.is_some());
                links.extend(givers.into_iter().map(|producer| GroundLink {
                    producer,
                    condition: ledger.numbers.spelt(id).condition(),
                    consumer,
                }));
            }
            let before: Vec<f64> =
                ledger.updates(op).iter().map(|it| values[it.variable.index()]).collect();
            ledger.run(op, &mut values);
            for (update, before) in ledger.updates(op).iter().zip(before) {
                let (at, is_additive) = (update.variable.index(), update.change.is_some());
                history[at].push(Entry { position, change: values[at] - before, is_additive });
            }
        }
        links
    }

    /// For each step, the earlier ones that it must wait for because of a number, sorted.
    pub(super) fn numeric_predecessors(&self) -> Vec<Vec<usize>> {
        let Some(ledger) = self.ledger() else { return Vec::new() };
        // For each variable, the latest run of steps that use it alike, and the run before.
        let mut runs = vec![(Use::Both, Vec::new(), Vec::new()); ledger.numbers.initial.len()];
        let predecessors = (0..self.len()).map(|position| {
            let mut earlier = BTreeSet::new();
            for (variable, how) in self.uses(ledger, position) {
                let (kind, run, before) = &mut runs[variable.index()];
                if how == Use::Both || how != *kind {
                    (*kind, *before) = (how, std::mem::take(run));
                }
                earlier.extend(before.iter().copied());
                run.push(position);
            }
            Vec::from_iter(earlier)
        });
        predecessors.collect()
    }

    fn uses(&self, ledger: &Ledger, position: usize) -> Vec<(Variable, Use)> {
        let (op, mut uses) = (self.op(position), Vec::<(Variable, Use)>::new());
        let conditions =
            ledger.conditions(op).iter().flat_map(|&it| ledger.numbers.comparison(it).numbers());
        let operands = ledger
            .updates(op)
            .iter()
            .flat_map(|it| it.change.as_ref().unwrap_or(&it.value).numbers());
        let writes = ledger
            .updates(op)
            .iter()
            .map(|it| (it.variable, if it.change.is_some() { Use::Adds } else { Use::Both }));
        for (variable, how) in conditions
            .chain(operands)
            .chain(&ledger.undefined[op.index()])
            .map(|&it| (it, Use::Reads))
            .chain(writes)
        {
            match uses.iter_mut().find(|it| it.0 == variable) {
                Some(known) if known.1 != how => known.1 = Use::Both,
                Some(_) => {}
                None => uses.push((variable, how)),
            }
        }
        uses
    }
}

/// The steps whose amounts a comparison needs. Of those that helped it, the latest are taken to be
/// spare for as long as it would hold without them. `None` is the initial state, if none is needed.
fn producers(
    comparison: &Comparison<Variable>,
    values: &[f64],
    history: &[Vec<Entry>],
) -> Vec<Option<usize>> {
    let mut variables: Vec<Variable> = comparison.numbers().copied().collect();
    sort(&mut variables);
    variables.dedup();
    let (mut without, mut found) =
        (variables.iter().map(|it| values[it.index()]).collect::<Vec<_>>(), BTreeSet::new());
    let holds = |values: &[f64]| {
        comparison.holds(|it| values[variables.partition_point(|other| other < it)])
    };
    for (at, variable) in variables.iter().enumerate() {
        let directions = comparison.directions().into_iter().filter(|it| it.0 == *variable);
        let wanted = directions.fold(Default::default(), |all, it| it.1.or(all));
        for entry in history[variable.index()].iter().rev().take(MOST_PRODUCERS) {
            if crate::model::Direction::of(entry.change).meets(wanted) {
                let value = without[at];
                without[at] -= entry.change;
                if holds(&without) {
                    continue;
                }
                found.insert(entry.position);
                without[at] = value;
            }
            if !entry.is_additive && found.contains(&entry.position) {
                break;
            }
        }
    }
    if found.is_empty() { vec![None] } else { found.into_iter().map(Some).collect() }
}

/// The updates of one variable that are looked at for one comparison, so that links do not grow with
/// the square of a long plan.
const MOST_PRODUCERS: usize = 256;
