//! Grounding by regression lists the operators that give a goal, those that give what they need, and
//! so on. It ignores the initial state, but never meets what the goals cannot use.

use super::completion::Completer;
use crate::Error;
use crate::meter::Meter;
use crate::model::{Args, Call, Instance};
use crate::operators::{Lit, OpId, Operators, unify};

/// The steps in `kept` are listed too, with all that they may need.
pub(super) async fn ground(
    problem: &Instance,
    kept: &[Call],
    meter: &Meter,
) -> Result<Operators, Error> {
    let (schema, mut completer) = (problem.schema(), Completer::new(problem, None, meter));
    let mut wanted: Vec<Lit> = Vec::new();
    for goal in problem.goals() {
        wanted.push(completer.operators.facts.enter(problem, &goal));
        meter.tick(20).await;
    }
    for call in kept {
        completer.operators.enter(problem, call);
        meter.tick(100).await;
    }
    let (mut is_done, mut next_op) = (Vec::new(), 0);
    loop {
        let operators = &completer.operators;
        let Some(lit) = wanted.pop() else {
            if next_op == operators.len() {
                return Ok(completer.operators);
            }
            wanted.extend(operators.get(OpId::new(next_op)).needs);
            next_op += 1;
            meter.tick(4 + wanted.len()).await;
            continue;
        };
        is_done.resize(2 * operators.facts.len(), false);
        if std::mem::replace(&mut is_done[lit.index()], true) {
            continue;
        }
        let (predicate, objects) = operators.facts.atom(lit);
        let objects = Args::from_slice(objects);
        for &(id, at) in schema.effects_on(predicate, lit.is_positive()) {
            let effect = &schema.normal(id).effects[at].pattern;
            if let Some(args) = unify(problem, id, effect, &objects)
                && problem.is_enabled(id)
            {
                completer.complete(id, (&effect.terms, args), usize::MAX).await?;
            }
            meter.tick(4).await;
        }
    }
}
