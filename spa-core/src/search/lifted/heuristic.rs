//! The additive heuristic for partial plans, with reuse of steps (Younes and Simmons, "VHPOP:
//! Versatile Heuristic Partial Order Planner", JAIR 20, 2003): how many steps the open conditions
//! will still take.
//!
//! A condition that a step of the plan can still supply is free. Any other costs its h_add, with
//! free variables read as in the nearest reachable step that fits the bindings.

use smallvec::SmallVec;

use super::additive::Additive;
use crate::model::{Args, Atom};
use crate::plan::{Closure, Cursor, Need, StepId};

/// What a condition or an old step is taken to cost when only a retraction can help it. More keeps
/// the old plan's decisions longer.
const RETRACTION_COST: u32 = 3;

impl Cursor<'_> {
    /// `None` if a new step can never run, whatever is done to the plan.
    pub(super) async fn estimate(&mut self, additive: Option<&Additive<'_>>) -> Option<u64> {
        let (open, mut total) = (self.open().to_vec(), 0);
        for needs in open.chunk_by(|a, b| a.step == b.step) {
            let step = needs[0].step;
            match additive.map(|additive| (additive, self.nearest_instance(step, additive))) {
                None => total += self.cost(needs, |_, _| 1).await,
                Some((additive, Some(args))) => {
                    let by_step = |plan: &Closure<'_>, need| {
                        let positive = plan.condition(need).positive;
                        additive
                            .by_step(&plan.atom(need, &args), positive)
                            .unwrap_or(RETRACTION_COST)
                    };
                    total += self.cost(needs, by_step).await;
                }
                Some((_, None)) if self.step(step).origin.is_some() => {
                    total += u64::from(RETRACTION_COST)
                }
                Some((_, None)) => return None,
            }
            self.meter.tick(0).await;
        }
        Some(total)
    }

    /// The sum of `by_step` over the conditions that nothing in the plan can supply.
    async fn cost(&mut self, needs: &[Need], by_step: impl Fn(&Closure<'_>, Need) -> u32) -> u64 {
        let mut total = 0;
        for &need in needs {
            if !self.is_disjunction(need) && !self.can_reuse(need).await {
                total += u64::from(by_step(self, need));
            }
            self.tick().await;
        }
        total
    }

    fn nearest_instance(&self, step: StepId, additive: &Additive<'_>) -> Option<Args> {
        if step == StepId::GOAL {
            return Some(Args::new());
        }
        let known: SmallVec<[_; 8]> =
            self.arguments(step).map(|arg| self.resolve(arg).as_object()).collect();
        additive.nearest(self.step(step).action, &known, self.meter)
    }

    /// Whether the initial step or another in the plan can supply a condition, and keep it supplied.
    async fn can_reuse(&mut self, need: Need) -> bool {
        let predicate = self.condition(need).predicate;
        self.meter.charge(10 + 3 * self.effects_on(predicate).len());
        let clobberers = clobberers(self, need);
        let is_safe = |cursor: &Self, producer| {
            cursor.meter.charge(clobberers.len());
            !clobberers
                .iter()
                .any(|&step| is_unresolvable_threat(cursor, step, producer, need, &clobberers))
        };
        for at in 0..self.effects_on(predicate).len() {
            if is_committed(self, at, need) && self.may_support(at, need) {
                if is_safe(self, Some(self.effects_on(predicate)[at].step)) {
                    return true;
                }
                self.tick().await;
            }
        }
        is_safe(self, None) && self.may_hold_initially(need)
    }
}

impl Closure<'_> {
    /// The fact of a condition, if its step had these arguments.
    fn atom(&self, need: Need, args: &Args) -> Atom {
        if need.step == StepId::GOAL {
            let goal = self.condition(need);
            let args = goal.args.iter().filter_map(|arg| arg.as_object()).collect();
            return Atom { predicate: goal.predicate, args };
        }
        self.action(need.step).preconditions[need.index as usize].pattern.bind(args)
    }
}

/// Whether an effect could support the condition with none of its own variables bound further. A step
/// with free variables may unify with many conditions, but can supply only one of them.
fn is_committed(plan: &Closure<'_>, effect: usize, need: Need) -> bool {
    let condition = plan.condition(need);
    let offered = plan.effects_on(condition.predicate)[effect].args.iter();
    offered.zip(&condition.args).all(|(&offered, &needed)| {
        plan.resolve(offered).as_object().is_some() || plan.same(&[offered], &[needed])
    })
}

/// The steps that undo a condition, however the free variables are chosen.
fn clobberers(plan: &Closure<'_>, need: Need) -> SmallVec<[StepId; 8]> {
    let condition = plan.condition(need);
    let effects = plan.effects_on(condition.predicate).iter();
    effects
        .filter(|e| e.effect.adds != condition.positive && plan.same(&e.args, &condition.args))
        .filter(|e| plan.case_of(e.step, e.effect).is_none())
        .map(|effect| effect.step)
        .collect()
}

/// Whether `step`, which undoes the condition, would be a threat with no fix to a link from `producer`.
fn is_unresolvable_threat(
    plan: &Closure<'_>,
    step: StepId,
    producer: Option<StepId>,
    need: Need,
    clobberers: &[StepId],
) -> bool {
    if step == need.step || producer.is_some_and(|producer| !plan.precedes(producer, step)) {
        return false;
    }
    // Two steps cannot both use up what one producer gives.
    let wanted = plan.condition(need);
    let takes_the_same = |other: Need| {
        let taken = plan.condition(other);
        taken.predicate == wanted.predicate
            && taken.link.is_some()
            && plan.producer(other) == producer
            && plan.same(&taken.args, &wanted.args)
    };
    plan.precedes(step, need.step)
        || plan.needs(step).any(takes_the_same) && clobberers.contains(&need.step)
}
