//! Reading `(:durative-action NAME :parameters (..) :duration .. :condition .. :effect ..)`.

use spa_core::__private::{
    self as model, Action, ConditionalEffect, Formula, Phase, Relation, Timing,
};

use super::action::Reader;
use super::arithmetic;
use super::features::{CONTINUOUS, refuse};
use super::formula::{Signed, conjuncts};
use crate::error::Result;
use crate::tree::Expr;

pub(super) const FIELDS: [&str; 4] = [":parameters", ":duration", ":condition", ":effect"];

/// The phase and the body of `(at start ..)`, `(over all ..)` or `(at end ..)`.
fn timed(Signed { atom, positive }: Signed<'_>) -> Option<(Phase, Expr<'_>)> {
    let [time, body] = atom.operands("").ok().filter(|_| positive)?;
    let phase = match (atom.head(), time.word()) {
        ("at", "start") => Phase::Start,
        ("over", "all") => Phase::During,
        ("at", "end") => Phase::End,
        _ => return None,
    };
    Some((phase, body))
}

/// The `forall`s and `when`s around a part of the effect, with the phases in which their conditions are read.
#[derive(Default)]
struct Outer {
    effect: ConditionalEffect,
    phases: Vec<Phase>,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn read_durative(
        mut self,
        name: Expr<'a>,
        [parameters, duration, condition, effect]: [Option<Expr<'a>>; 4],
    ) -> Result<Action> {
        let (mut whole, mut timing) = (std::mem::take(&mut self.action), Timing::default());
        if let Some(list) = parameters {
            whole.parameters = self.scope.bind(list.items(), "parameters of an action")?;
        }
        self.scope.is_durative = true;
        timing.phases.iter_mut().for_each(|it| it.parameters.clone_from(&whole.parameters));
        match duration {
            Some(duration) => conjuncts(duration, &mut |part| self.constraint(part, &mut timing))?,
            None => _ = name.recover::<()>(Err(name.syntax("the action has no `:duration`")))?,
        }
        for (phase, formula) in
            condition.map(|it| self.timed_conditions(it)).transpose()?.into_iter().flatten()
        {
            timing.phases[phase as usize].require(formula);
        }
        if let Some(effect) = effect {
            conjuncts(effect, &mut |part| self.timed_effect(part, &Outer::default(), &mut timing))?;
        }
        timing.phases.iter_mut().for_each(|it| it.conditional_effects.retain(|it| !it.is_empty()));
        Ok(Action { timing: Some(timing.into()), ..whole })
    }

    fn constraint(
        &mut self,
        part @ Signed { atom, positive }: Signed<'a>,
        timing: &mut Timing,
    ) -> Result<()> {
        self.count(atom)?;
        let wrong = || atom.expected("`(= ?duration AMOUNT)`, or the same with `<=` or `>=`");
        let relation = match (timed(part), atom.head()) {
            (Some((Phase::Start, body)), _) => {
                return conjuncts(body, &mut |part| self.constraint(part, timing));
            }
            (Some((Phase::End, _)), _) => {
                return Err(refuse(atom, "bounds on a duration that are read at its end"));
            }
            (_, "=") if positive => Relation::Equal,
            (_, "<=") if positive => Relation::AtMost,
            (_, ">=") if positive => Relation::AtLeast,
            _ => return Err(wrong()),
        };
        let [_, amount] =
            atom.operands("").ok().filter(|[it, _]| it.word() == "?duration").ok_or_else(wrong)?;
        let bound = arithmetic::expression(amount, &mut self.scope)?;
        let value = bound.numbers().next().is_none().then(|| bound.evaluate(|_| f64::NAN));
        let is_too_short = |it: f64| it < 0.0 && relation != Relation::AtLeast;
        let is_too_long = |it: f64| it > model::limits::DURATION && relation != Relation::AtMost;
        if let Some(value) = value.filter(|&it| it.is_nan() || is_too_short(it) || is_too_long(it))
        {
            let value = model::show_value(value);
            return Err(
                amount.mismatch(format!("a duration must lie between 0 and 1e9, but is {value}"))
            );
        }
        timing.constraints.push((relation, bound));
        Ok(())
    }

    fn timed_conditions(&mut self, formula: Expr<'a>) -> Result<Vec<(Phase, Formula)>> {
        let mut found = Vec::new();
        conjuncts(formula, &mut |part @ Signed { atom, positive }| {
            self.count(atom)?;
            if let Some((phase, atom)) = timed(part) {
                found.push((phase, self.scope.condition(Signed { atom, positive })?));
            } else if positive && self.scope.vocabulary.connective(atom) == Some("forall") {
                let (types, inner) = self.scoped(|this| {
                    let (types, body) = this.scope.open(atom)?;
                    Ok((types, this.timed_conditions(body)?))
                })?;
                let all = |body: Formula, &ty| Formula::Quantifier {
                    is_all: true,
                    ty,
                    body: body.into(),
                };
                found.extend(
                    inner.into_iter().map(|(phase, body)| (phase, types.iter().rfold(body, all))),
                );
            } else {
                return Err(atom.syntax("a durative action's condition needs `at start`, `over all` or `at end` around it"));
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// Unbinds the variables that `job` binds.
    fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, result) = (self.scope.len(), job(self));
        self.scope.truncate(outer);
        result
    }

    fn timed_effect(
        &mut self,
        part @ Signed { atom, positive }: Signed<'a>,
        outer: &Outer,
        timing: &mut Timing,
    ) -> Result<()> {
        self.count(atom)?;
        match timed(part).filter(|it| it.0 != Phase::During) {
            Some((phase, _)) if outer.phases.iter().any(|&it| it != phase) => {
                Err(refuse(atom, "conditional effects whose condition is read at another time"))
            }
            Some((phase, body)) => {
                let target = &mut timing.phases[phase as usize];
                let within = (outer.effect != ConditionalEffect::default())
                    .then_some(target.conditional_effects.len());
                if within.is_some() {
                    self.count_copy(atom)?;
                    target.conditional_effects.push(outer.effect.clone());
                }
                std::mem::swap(&mut self.action, target);
                let result = conjuncts(body, &mut |part| self.effect(part, within));
                std::mem::swap(&mut self.action, target);
                result
            }
            None if positive
                && matches!(self.scope.vocabulary.connective(atom), Some("when" | "forall")) =>
            {
                self.scoped(|this| this.timed_block(atom, outer, timing))
            }
            None if atom.lists().flat_map(Expr::items).any(|it| it.word() == "#t") => {
                Err(refuse(atom, CONTINUOUS))
            }
            None => {
                Err(atom
                    .syntax("a durative action's effect needs `at start` or `at end` around it"))
            }
        }
    }

    fn timed_block(&mut self, list: Expr<'a>, outer: &Outer, timing: &mut Timing) -> Result<()> {
        let ((variables, body), conditions) = if list.head() == "forall" {
            (self.scope.open(list)?, Vec::new())
        } else {
            let [condition, body] = list.operands("`(when CONDITION EFFECT)`")?;
            ((Vec::new(), body), self.timed_conditions(condition)?)
        };
        self.count_copy(list)?;
        let (mut phases, parts): (Vec<_>, Vec<_>) = conditions.into_iter().unzip();
        phases.extend(&outer.phases);
        let parameters = timing.phases[0].parameters.len();
        let inner = Outer {
            effect: outer.effect.inner(parameters, &variables, Formula::junction(true, parts)),
            phases,
        };
        conjuncts(body, &mut |part| self.timed_effect(part, &inner, timing))
    }
}
