//! The domain file.

use std::fmt;

use spa_core::__private::{Action, Parameter, Pattern, Term};

use super::naming::variables;
use super::{Enabled, Writer, block, list, section, signed};
use crate::derived::needed_values;

impl Writer<'_> {
    pub(super) fn domain(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(define (domain {})", self.name)?;
        let costs = if self.has_costs { " :action-costs" } else { "" };
        write!(f, "\n  (:requirements :strips :typing :equality :negative-preconditions{costs})")?;
        section(f, ":types", self.types())?;
        let constants = self.instance.schema().constants.len();
        self.objects(f, ":constants", self.instance.objects().take(constants))?;
        write!(f, "\n  {}", block(":predicates", self.predicates()))?;
        section(f, ":functions", self.functions())?;
        self.actions.iter().try_for_each(|action| self.action(f, action))?;
        f.write_str(")\n")
    }

    /// One line for each parent. A union is a parent of its members, so no `either` is needed.
    fn types(&self) -> impl Iterator<Item = String> {
        let names = &self.names.types;
        let types = self.instance.schema().types.iter().zip(names);
        types.filter(|(_, name)| *name != "object").flat_map(move |(ty, name)| {
            let parents = ty.parents.iter().map(|parent| &*names[parent.index()]);
            let mut parents: Vec<_> = parents.filter(|&parent| parent != "object").collect();
            if parents.is_empty() {
                parents.push("object");
            }
            parents.into_iter().map(move |parent| format!("{name} - {parent}"))
        })
    }

    fn typed<'p>(&self, parameters: impl Iterator<Item = &'p Parameter> + Clone) -> Vec<String> {
        let names = variables(parameters.clone().map(|parameter| &*parameter.name));
        let types = parameters.map(|parameter| &self.names.types[parameter.ty.index()]);
        names.iter().zip(types).map(|(name, ty)| format!("{name} - {ty}")).collect()
    }

    fn predicates(&self) -> impl Iterator<Item = String> {
        let schema = self.instance.schema();
        let own = schema.predicates.iter().zip(&self.names.predicates);
        let own = own.filter(|(p, _)| !p.is_cost_table).map(|(p, name)| (name, &p.parameters));
        let bars = self.actions.iter().filter_map(|action| {
            Some((&action.barred.as_ref()?.0, &schema.action(action.id).parameters))
        });
        own.chain(bars).map(|(name, parameters)| list(name, self.typed(parameters.iter())))
    }

    fn functions(&self) -> impl Iterator<Item = String> {
        let schema = self.instance.schema();
        let own = self.cost_tables().map(|id| {
            let parameters = schema.predicate(id).parameters.iter();
            list(&self.names.predicates[id.index()], self.typed(parameters))
        });
        let sums = self.actions.iter().filter_map(|action| {
            let ((name, sum), all) = (action.cost.as_ref()?, &schema.action(action.id).parameters);
            Some(list(name, self.typed(sum.parameters.iter().map(|&at| &all[at]))))
        });
        let total = self.has_costs.then(|| "(total-cost)".to_owned());
        total.into_iter().chain(own).chain(sums).map(|function| function + " - number")
    }

    fn action(&self, f: &mut fmt::Formatter<'_>, enabled: &Enabled) -> fmt::Result {
        let action = self.instance.schema().action(enabled.id);
        let variables = variables(action.parameters.iter().map(|parameter| &*parameter.name));
        let body = Body { writer: self, enabled, action, variables };
        write!(f, "\n  (:action {}", self.names.actions[enabled.id.index()])?;
        write!(f, "\n    :parameters ({})", self.typed(action.parameters.iter()).join(" "))?;
        write!(f, "\n    :precondition {}", list("and", body.preconditions()))?;
        write!(f, "\n    :effect {})", list("and", body.effects()))
    }
}

struct Body<'a> {
    writer: &'a Writer<'a>,
    enabled: &'a Enabled,
    action: &'a Action,
    variables: Vec<String>,
}

impl Body<'_> {
    fn term(&self, term: Term) -> &str {
        match term {
            Term::Parameter(at) => &self.variables[usize::from(at)],
            Term::Constant(object) => &self.writer.names.objects[object.index()],
        }
    }

    fn pattern(&self, Pattern { predicate, terms }: &Pattern) -> String {
        list(&self.writer.names.predicates[predicate.index()], terms.iter().map(|&t| self.term(t)))
    }

    /// That a cost is stated goes without saying: PDDL too bars a step whose cost is undefined.
    fn preconditions(&self) -> impl Iterator<Item = String> {
        let schema = self.writer.instance.schema();
        let facts = self.action.preconditions.iter();
        let facts =
            facts.filter(|needed| !schema.predicate(needed.pattern.predicate).is_cost_table);
        let facts = facts.map(|needed| signed(needed.positive, self.pattern(&needed.pattern)));
        let equalities = self.action.equalities.iter().map(|test| {
            signed(test.equal, list("=", [self.term(test.left), self.term(test.right)]))
        });
        let bar =
            self.enabled.barred.iter().map(|(name, _)| signed(false, list(name, &self.variables)));
        facts.chain(equalities).chain(bar)
    }

    fn effects(&self) -> impl Iterator<Item = String> {
        let deletes = self.action.deletes.iter().map(|delete| signed(false, self.pattern(delete)));
        let adds = self.action.adds.iter().map(|add| self.pattern(add));
        let costs = self.costs().into_iter().map(|cost| format!("(increase (total-cost) {cost})"));
        deletes.chain(adds).chain(costs)
    }

    fn costs(&self) -> Vec<String> {
        let Action { fixed_cost, cost_entries, .. } = self.action;
        if let Some((name, sum)) = &self.enabled.cost {
            return vec![list(name, sum.parameters.iter().map(|&at| &self.variables[at]))];
        }
        if !self.writer.has_metric {
            let values = needed_values(self.writer.instance.schema(), self.action);
            return values.map(|value| self.pattern(value)).collect();
        }
        let fixed = (*fixed_cost > 0.0).then(|| fixed_cost.to_string());
        fixed.into_iter().chain(cost_entries.iter().map(|entry| self.pattern(entry))).collect()
    }
}
