//! The values of a problem's numbers, and its metric.

use std::sync::Arc;

use super::{Instance, args, halves, number, row};
use crate::ProblemError;
use crate::model::{Atom, Condition, Kind, Metric, ObjectId, PredicateId};

impl Instance {
    /// Whether plans depend on more than facts and fixed costs.
    #[inline]
    pub fn is_numeric(&self) -> bool {
        let compares = |goal: &Condition| {
            goal.atom.is_comparison() || goal.formula().comparisons().next().is_some()
        };
        self.schema().is_numeric()
            || self.0.metric.is_some()
            || self.0.formulas.iter().any(compares)
    }

    /// Whether a new value of a number or cost table can break a plan, or allow one.
    pub fn reads(&self, number: PredicateId) -> bool {
        self.schema().is_read(number)
            || self
                .0
                .formulas
                .iter()
                .any(|goal| goal.formula().patterns().any(|it| it.predicate == number))
    }

    /// The initial value of a number or of an entry in a cost table. NaN if it has none.
    pub fn value(&self, atom: &Atom) -> f64 {
        if atom.predicate == PredicateId::DURATION {
            return self.0.duration;
        }
        let Kind::Number(range) = self.schema().predicate(atom.predicate).kind else {
            return self.cost_entry(atom).unwrap_or(f64::NAN);
        };
        self.stated(atom).unwrap_or(range.unstated.0)
    }

    pub fn stated(&self, atom: &Atom) -> Option<f64> {
        let key = row(&[atom.predicate.0], &atom.args, 0);
        Some(number(&self.0.numbers.find(&key)?[key.len()..]))
    }

    pub(super) fn number_in(&self, row: &[u32]) -> (Atom, f64) {
        let predicate = PredicateId(row[0]);
        let (objects, value) = row[1..].split_at(self.arity(predicate));
        (Atom { predicate, args: args(objects) }, number(value))
    }

    /// The numbers that have been stated, sorted.
    pub fn numbers(&self) -> impl Iterator<Item = (Atom, f64)> {
        self.0.numbers.from(&[]).map(|row| self.number_in(row))
    }

    pub fn numbers_of(&self, predicate: PredicateId) -> impl Iterator<Item = (Atom, f64)> {
        let rows = self.0.numbers.from(&[predicate.0]).take_while(move |row| row[0] == predicate.0);
        rows.map(|row| self.number_in(row))
    }

    pub(super) fn numbers_about(&self, object: ObjectId) -> impl Iterator<Item = Atom> {
        self.numbers().map(|(atom, _)| atom).filter(move |atom| atom.args.contains(&object))
    }

    /// Refuses a value that a number cannot have.
    pub fn check_number(&self, atom: &Atom, value: f64) -> Result<(), ProblemError> {
        let range = self.schema().range(atom.predicate);
        if range.contains(value) {
            return Ok(());
        }
        let (least, most) = (range.least.0, range.most.0);
        Err(ProblemError::OutOfRange { number: self.show_atom(atom), value, least, most })
    }

    pub fn set_number(&mut self, atom: &Atom, value: f64) -> Result<(), ProblemError> {
        self.check_number(atom, value).map(|()| self.put_number(atom, Some(value)))
    }

    /// States a number unchecked, or with `None` takes its value away.
    pub fn put_number(&mut self, atom: &Atom, value: Option<f64>) {
        if self.stated(atom) != value {
            let (numbers, mut row) =
                (&mut self.parts().numbers, row(&[atom.predicate.0], &atom.args, 0));
            numbers.remove(&row);
            if let Some(value) = value {
                row.extend(halves(value + 0.0));
                numbers.insert(&row);
            }
        }
    }

    /// What `?duration` reads from now on.
    pub(crate) fn set_duration(&mut self, duration: f64) {
        self.parts().duration = duration;
    }

    pub fn metric(&self) -> Option<&Metric> {
        self.0.metric.as_deref()
    }

    pub fn set_metric(&mut self, metric: Option<Metric>) {
        self.parts().metric = metric.map(Arc::new);
    }
}
