//! The domain file.

use std::fmt;

use spa_core::__private::{Parameter, PredicateId, Relation, Rule};

use super::formula::Scope;
use super::naming::variables;
use super::{Writer, block, list, section};

impl Writer<'_> {
    pub(super) fn domain(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(define (domain {})", self.name)?;
        let costs = if self.has_costs { " :action-costs" } else { "" };
        let actions =
            fmt::from_fn(|f| self.actions.iter().try_for_each(|it| self.action(f, it))).to_string();
        let schema = self.instance.schema();
        let has_arithmetic = self.instance.is_numeric()
            || schema.predicates.iter().any(|it| it.is_number())
            || schema.actions.iter().any(|it| it.variable_cost.is_some());
        let numbers = if has_arithmetic { " :numeric-fluents" } else { "" };
        let has_cases = ["(or ", "(when "].iter().any(|word| actions.contains(word));
        let cases = match (schema.rules.is_empty(), self.instance.is_adl()) {
            (false, _) => " :adl :derived-predicates",
            (_, true) => " :adl",
            _ if has_cases => " :disjunctive-preconditions :conditional-effects",
            _ => "",
        };
        let mut constraints =
            schema.actions.iter().flat_map(|it| &it.timing).flat_map(|it| &it.constraints);
        let time = match constraints.any(|it| it.0 != Relation::Equal) {
            true => " :durative-actions :duration-inequalities",
            false if schema.is_timed() => " :durative-actions",
            false => "",
        };
        write!(
            f,
            "\n  (:requirements :strips :typing :equality :negative-preconditions{costs}{numbers}{cases}{time})"
        )?;
        section(f, ":types", self.types())?;
        let constants = self.instance.schema().constants.len();
        self.objects(f, ":constants", self.instance.objects().take(constants))?;
        write!(f, "\n  {}", block(":predicates", self.predicates()))?;
        section(f, ":functions", self.functions())?;
        schema.rules.iter().try_for_each(|rule| self.rule(f, rule))?;
        writeln!(f, "{actions})")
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

    pub(super) fn typed<'p>(
        &self,
        parameters: impl Iterator<Item = &'p Parameter> + Clone,
    ) -> Vec<String> {
        let names = variables(parameters.clone().map(|parameter| &*parameter.name));
        let types = parameters.map(|parameter| &self.names.types[parameter.ty.index()]);
        names.iter().zip(types).map(|(name, ty)| format!("{name} - {ty}")).collect()
    }

    fn predicates(&self) -> impl Iterator<Item = String> {
        let schema = self.instance.schema();
        let own = schema.predicates.iter().zip(&self.names.predicates);
        let own = own.filter(|(p, _)| !p.has_values()).map(|(p, name)| (name, &p.parameters));
        let bars = self.actions.iter().filter_map(|action| {
            Some((&action.barred.as_ref()?.0, &schema.action(action.id).parameters))
        });
        own.chain(bars).map(|(name, parameters)| list(name, self.typed(parameters.iter())))
    }

    fn functions(&self) -> impl Iterator<Item = String> {
        let schema = self.instance.schema();
        let numbers = (0..schema.predicates.len())
            .map(PredicateId::new)
            .filter(|&id| schema.predicate(id).is_number());
        let own = self.cost_tables().chain(numbers).map(|id| {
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

    fn rule(
        &self,
        f: &mut fmt::Formatter<'_>,
        Rule { predicate, types, body }: &Rule,
    ) -> fmt::Result {
        let scope = Scope::new(
            self,
            self.instance.schema().predicate(*predicate).parameters.iter().map(|it| &*it.name),
        );
        let head = list(&self.names.predicates[predicate.index()], scope.typed(0, types));
        write!(f, "\n  (:derived {head}\n    {})", scope.formula(body, types.len()))
    }
}
