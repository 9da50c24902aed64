//! An outline says which old steps a fitted plan keeps and how they are linked. It takes linear time.

use super::Fitting;
use crate::analysis::{Catalog, Lit};
use crate::meter::Meter;
use crate::model::{Args, Atom, Call, Instance};
use crate::plan::{Effect, Need, Origin, Source, StepId};

/// The work of looking up one ground fact.
const FACT_WORK: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// The steps that are kept, last first, which is the order in which refinement would add them.
    /// The step at index `i` gets the id `i + 1`.
    pub(super) steps: Vec<Origin>,
    /// In the order of their producers' ids, and those from the initial step last.
    pub(super) links: Vec<(Need, Source)>,
    /// How many conditions are false where they are needed.
    open: usize,
}

/// An old step, ground.
struct OldStep {
    origin: Origin,
    needs: Vec<Lit>,
    /// For each fact, the first effect on it, adds before deletes.
    effects: Vec<(Lit, Effect)>,
}

impl Outline {
    /// Links each condition to the last step kept that touches its fact, if that makes it true.
    pub async fn new(problem: &Instance, old: &[Call], fitting: Fitting, meter: &Meter) -> Self {
        let (mut catalog, mut steps, mut held) = (Catalog::default(), Vec::new(), meter.hold());
        let mut lits = 0;
        for (call, origin) in old.iter().zip((0..).map(Origin::new)) {
            if problem.admits(call.action, &call.args) {
                let step = OldStep::new(problem, &mut catalog, call, origin);
                lits += step.needs.len() + step.effects.len();
                meter.charge(FACT_WORK * (step.needs.len() + step.effects.len()));
                steps.push(step);
            }
            held.set(size_of_val(&*steps) + lits * size_of::<(Need, Source)>());
            meter.tick(FACT_WORK).await;
        }
        let goals: Vec<Lit> =
            problem.goals().map(|goal| catalog.lit(problem, &goal.atom, goal.positive)).collect();
        let mut outline = Self::default();
        // For each fact, the conditions on it that no step has yet been found to decide.
        let mut waiting = vec![Vec::new(); catalog.fact_count()];
        wait(&mut waiting, StepId::GOAL, &goals);
        for step in steps[already_run(&catalog, &steps)..].iter().rev() {
            let serves = |&(lit, _): &(Lit, _)| waiting[lit.fact()].iter().any(|&(_, l)| l == lit);
            if fitting == Fitting::Generous || step.effects.iter().any(serves) {
                outline.steps.push(step.origin);
                let id = StepId::new(outline.steps.len());
                for &(lit, effect) in &step.effects {
                    outline.settle(
                        &mut waiting[lit.fact()],
                        lit.is_positive(),
                        Source::Step(id, effect),
                    );
                }
                wait(&mut waiting, id, &step.needs);
            }
            meter.tick(10 * (step.needs.len() + step.effects.len())).await;
        }
        for (needs, &holds) in waiting.iter_mut().zip(catalog.initial()) {
            if let Some(&(_, lit)) = needs.first() {
                let fact = if holds { Args::from_slice(catalog.atom(lit).1) } else { Args::new() };
                outline.settle(needs, holds, Source::Initial(fact));
            }
            meter.tick(10).await;
        }
        // A goal that merely holds at the start is left open (step 3 of section 6.2.2): a link would
        // forbid the repair to undo it on the way.
        if outline.open > 0 {
            outline
                .links
                .retain(|(need, source)| need.step != StepId::GOAL || source.step().is_some());
        }
        outline
    }

    /// Links the conditions that ask for the value which `source` gives. The others stay open.
    fn settle(&mut self, waiting: &mut Vec<(Need, Lit)>, value: bool, source: Source) {
        for (need, lit) in waiting.drain(..) {
            if lit.is_positive() == value {
                self.links.push((need, source.clone()));
            } else {
                self.open += 1;
            }
        }
    }

    /// The steps kept, if the fitted plan will have no flaw.
    pub fn solution(&self, old: &[Call]) -> Option<Vec<Call>> {
        let steps = self.steps.iter().rev().map(|&origin| old[origin.index()].clone());
        (self.open == 0).then(|| steps.collect())
    }
}

fn wait(waiting: &mut [Vec<(Need, Lit)>], step: StepId, needs: &[Lit]) {
    for (&lit, index) in needs.iter().zip(0..) {
        waiting[lit.fact()].push((Need { step, index }, lit));
    }
}

impl OldStep {
    fn new(problem: &Instance, catalog: &mut Catalog, call: &Call, origin: Origin) -> Self {
        let action = problem.schema().action(call.action);
        let mut lit = |atom: Atom, positive| catalog.lit(problem, &atom, positive);
        let needs =
            action.preconditions.iter().map(|p| lit(p.pattern.bind(&call.args), p.positive));
        let (needs, mut effects) = (needs.collect(), Vec::<(Lit, Effect)>::new());
        for (effect, pattern) in crate::plan::effects(action) {
            let lit = lit(pattern.bind(&call.args), effect.adds);
            if effects.iter().all(|(other, _)| other.fact() != lit.fact()) {
                effects.push((lit, effect));
            }
        }
        Self { origin, needs, effects }
    }
}

/// How many steps seem to have run already: none if all can run now, or else as many as bring the
/// states that the old plan expected nearest to the present one.
fn already_run(catalog: &Catalog, steps: &[OldStep]) -> usize {
    let (initial, mut expected) = (catalog.initial(), vec![None; catalog.fact_count()]);
    let (mut nearness, mut best, mut all_can_run) = (0, (0, 0), true);
    for (done, step) in steps.iter().enumerate() {
        for need in &step.needs {
            let value = expected[need.fact()].replace(need.is_positive());
            all_can_run &= value.unwrap_or(initial[need.fact()]) == need.is_positive();
        }
        for (lit, _) in &step.effects {
            if expected[lit.fact()].replace(lit.is_positive()) != Some(lit.is_positive()) {
                nearness += if initial[lit.fact()] == lit.is_positive() { 1 } else { -1 };
            }
        }
        if nearness > best.0 {
            best = (nearness, done + 1);
        }
    }
    if all_can_run { 0 } else { best.1 }
}
