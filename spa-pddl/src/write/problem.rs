//! The problem file.

use std::fmt;

use spa_core::__private::{Args, Atom, Measure, Notation};

use super::formula::Scope;
use super::{Writer, block, entries, list};

impl Writer<'_> {
    pub(super) fn problem(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(define (problem {0}-problem)\n  (:domain {0})", self.name)?;
        let constants = self.instance.schema().constants.len();
        self.objects(f, ":objects", self.instance.objects().skip(constants))?;
        write!(f, "\n  {}", block(":init", self.facts().chain(self.values())))?;
        let (scope, goals) =
            (Scope::new(self, [].into_iter()), self.instance.goals().map(|goal| goal.formula()));
        let goals =
            goals.chain(self.invariants.iter().cloned()).map(|goal| scope.formula(&goal, 0));
        write!(f, "\n  (:goal {})", block("and", goals))?;
        if let Some(metric) = self.instance.metric() {
            let direction = if metric.is_maximised { "maximize" } else { "minimize" };
            let expression =
                Notation::Pddl.expression(&metric.expression, |measure| match measure {
                    Measure::Number(number) => self.fact(number),
                    Measure::Time => "(total-time)".into(),
                });
            write!(f, "\n  (:metric {direction} {expression})")?;
        } else if self.has_metric && !self.instance.schema().is_timed() {
            f.write_str("\n  (:metric minimize (total-cost))")?;
        }
        f.write_str(")\n")
    }

    fn applied(&self, name: &str, args: &Args) -> String {
        list(name, args.iter().map(|arg| &self.names.objects[arg.index()]))
    }

    fn fact(&self, atom: &Atom) -> String {
        self.applied(&self.names.predicates[atom.predicate.index()], &atom.args)
    }

    fn facts(&self) -> impl Iterator<Item = String> {
        let own = self.instance.fluent_facts().chain(self.instance.static_facts());
        let own =
            own.filter(|atom| !self.instance.schema().predicate(atom.predicate).is_cost_table());
        let bars = self.actions.iter().flat_map(|action| &action.barred);
        let bars = bars.flat_map(|(name, steps)| steps.iter().map(|args| self.applied(name, args)));
        own.map(|atom| self.fact(&atom)).chain(bars)
    }

    fn values(&self) -> impl Iterator<Item = String> {
        let own = self.cost_tables().flat_map(move |predicate| {
            let rows = entries(self.instance, predicate);
            rows.map(move |(args, cost)| (self.fact(&Atom { predicate, args }), cost))
        });
        let sums = self.actions.iter().flat_map(|action| &action.cost).flat_map(|(name, sum)| {
            sum.rows.iter().map(|(args, cost)| (self.applied(name, args), *cost))
        });
        let total = self.has_costs.then(|| ("(total-cost)".to_owned(), 0.0));
        let numbers = self.instance.numbers().map(|(number, value)| (self.fact(&number), value));
        total
            .into_iter()
            .chain(own)
            .chain(numbers)
            .chain(sums)
            .map(|(entry, cost)| format!("(= {entry} {cost})"))
    }
}
