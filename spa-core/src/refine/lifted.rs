//! From a flaw to the child plans (section 3.2).
//!
//! The fixes of a flaw split the ground plans of the parent among the children, with none left out
//! and none shared. That holds even if other constraints have since ended a threat, which is what
//! lets retraction reopen decisions in any order.

use std::ops::ControlFlow;

use crate::model::{ActionId, Args, Atom};
use crate::plan::{
    Change, Closure, Cursor, Decision, Effect, Flaw, Need, PartialPlan, Protection, Source, Symbol,
    Symbols, Threat,
};
use crate::{Error, Limit};

/// The work of finding a place in the initial facts, and of reading one.
const LOOKUP_WORK: usize = 20;
const FACT_WORK: usize = 6;
/// The facts that a function may be asked about for one open condition. Listing them cannot pause,
/// so a search that needs more goes on without them, and proves nothing.
const MOST_QUESTIONS: usize = 1 << 20;

/// One way to fix a flaw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fix {
    /// A link from the initial step, or from another that is in the plan; or a part of a disjunction.
    Reuse(Need, Source),
    /// A new step, and a link from it.
    NewStep(Need, ActionId, Effect),
    Protect(Threat, Protection),
}

type Each<'f> = &'f mut dyn FnMut(Fix) -> ControlFlow<()>;

impl Cursor<'_> {
    /// The paper's `CorrectFlaw`, for the fixes that `accept` lets through. The cursor stays.
    pub async fn correct_flaw(
        &mut self,
        flaw: Flaw,
        accept: impl Fn(&Fix) -> bool,
    ) -> Vec<PartialPlan> {
        let (parent, mut children) = (self.plan(), Vec::new());
        for fix in self.fixes(flaw).into_iter().filter(accept) {
            if self.refine(fix) {
                children.push(self.plan());
                self.seek(&parent);
            }
            self.tick().await;
        }
        children
    }

    /// Moves to the child that `fix` gives, unless it is inconsistent.
    pub fn refine(&mut self, fix: Fix) -> bool {
        let parent = self.plan();
        let decision = match fix {
            Fix::Reuse(need, source) => Decision::Establish(need, source),
            Fix::Protect(threat, protection) => Decision::Protect(threat, protection),
            Fix::NewStep(need, action, effect) => {
                let step = self.next_step();
                if !self.decide(Decision::AddStep { step, action, origin: None }) {
                    return false;
                }
                Decision::Establish(need, Source::Step(step, effect))
            }
        };
        let reason = decision.reason();
        let is_consistent = self.decide(decision);
        if is_consistent {
            self.report(Change::Refined(reason));
        } else {
            self.seek(&parent);
        }
        is_consistent
    }

    /// Every consistent fix of a flaw, and perhaps some that [`refine`](Self::refine) will refuse.
    pub fn fixes(&mut self, flaw: Flaw) -> Vec<Fix> {
        let mut fixes = Vec::new();
        let _ = self.each_fix(flaw, &mut |fix| {
            fixes.push(fix);
            ControlFlow::Continue(())
        });
        fixes
    }

    /// How many [`fixes`](Self::fixes) there are, or `enough` if that is less. `enough` is not 0.
    pub fn count_fixes(&mut self, flaw: Flaw, enough: usize) -> usize {
        if matches!(flaw, Flaw::Open(need) if self.is_open_question(need)) {
            return enough;
        }
        let mut count = 0;
        let _ = self.each_fix(flaw, &mut |_| {
            count += 1;
            if count < enough { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        count
    }

    fn each_fix(&mut self, flaw: Flaw, each: Each<'_>) -> ControlFlow<()> {
        match flaw {
            Flaw::Open(need) => self.resolve_open(need, each),
            Flaw::Threat(threat) => self.resolve_threat(threat, each),
        }
    }

    /// The paper's `ResolveOpen`. The cheapest fixes to find come first.
    fn resolve_open(&mut self, need: Need, each: Each<'_>) -> ControlFlow<()> {
        let (problem, condition) = (self.problem, self.condition(need));
        let (predicate, adds) = (condition.predicate, condition.positive);
        if self.is_disjunction(need) {
            return (0..self.parts(need) as u32)
                .try_for_each(|at| each(Fix::Reuse(need, Source::Part(at))));
        }
        for &(action, index) in self.expansions.effects_on(problem, predicate, adds) {
            self.meter.charge(2);
            if problem.is_enabled(action) {
                each(Fix::NewStep(need, action, Effect { adds, index: index as u16 }))?;
            }
        }
        self.meter.charge(self.effects_on(predicate).len());
        for at in 0..self.effects_on(predicate).len() {
            if self.may_support(at, need) {
                let offer = &self.effects_on(predicate)[at];
                each(Fix::Reuse(need, Source::Step(offer.step, offer.effect)))?;
            }
        }
        self.each_initial_fix(need, each)
    }

    /// Whether the initial step could support `need`.
    pub fn may_hold_initially(&mut self, need: Need) -> bool {
        self.is_open_question(need)
            || self.each_initial_fix(need, &mut |_| ControlFlow::Break(())).is_break()
    }

    /// Whether a function decides `need`, and would have to be asked about every value of a variable.
    fn is_open_question(&self, need: Need) -> bool {
        let condition = self.condition(need);
        !self.is_disjunction(need)
            && self.problem.is_computed(condition.predicate)
            && condition.args.iter().any(|&arg| self.resolve(arg).as_object().is_none())
    }

    fn each_initial_fix(&mut self, need: Need, each: Each<'_>) -> ControlFlow<()> {
        let (problem, condition) = (self.problem, self.condition(need));
        let (predicate, args) = (condition.predicate, condition.args.clone());
        let (at, known) = longest_bound_run(self, &args);
        self.meter.charge(LOOKUP_WORK);
        if !condition.positive {
            if known.len() < args.len() || !problem.holds(&Atom { predicate, args: known }) {
                each(Fix::Reuse(need, Source::Initial(Args::new())))?;
            }
            return ControlFlow::Continue(());
        }
        let is_computed = problem.is_computed(predicate);
        let bound: Vec<_> =
            args.iter().filter(|_| is_computed).map(|&arg| self.resolve(arg).as_object()).collect();
        let questions = is_computed.then(|| problem.tuples(predicate, |at| bound[at]));
        if questions.as_ref().is_some_and(|&(count, _)| count > MOST_QUESTIONS) {
            problem.note_fault(Error::LimitReached(Limit::Work));
            return ControlFlow::Continue(());
        }
        let questions = questions.into_iter().flat_map(|(_, tuples)| tuples);
        for fact in problem.facts_with(predicate, at, &known).chain(questions) {
            self.meter.charge(if is_computed { LOOKUP_WORK } else { FACT_WORK });
            if self.may_unify(&args, &fact.iter().map(|&o| o.into()).collect::<Symbols>())
                && (!is_computed || problem.has_fact(predicate, &fact))
            {
                each(Fix::Reuse(need, Source::Initial(fact)))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The paper's `ResolveThreat`, with UCPOP's confrontation.
    fn resolve_threat(&mut self, threat: Threat, each: Each<'_>) -> ControlFlow<()> {
        let Threat { link, step, effect } = threat;
        self.meter.charge(10);
        if self.producer(link).is_some_and(|producer| self.may_precede(step, producer)) {
            each(Fix::Protect(threat, Protection::Demote))?;
        }
        if self.may_precede(link.step, step) {
            each(Fix::Protect(threat, Protection::Promote))?;
        }
        if self.case_of(step, effect).is_some() {
            each(Fix::Protect(threat, Protection::Confront))?;
        }
        let effect = self.effect_args(step, effect);
        for (at, (&left, &right)) in effect.iter().zip(&self.condition(link).args).enumerate() {
            if self.resolve(left) != self.resolve(right) {
                each(Fix::Protect(threat, Protection::Separate(at as u8)))?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The start and the objects of the longest run of bound arguments, wrapping round at the end.
/// Initial facts are indexed by such runs. If all are bound, the run starts at 0.
fn longest_bound_run(plan: &Closure<'_>, args: &[Symbol]) -> (usize, Args) {
    let mut best = (0, Args::new());
    for at in 0..args.len() {
        let turned = args[at..].iter().chain(&args[..at]);
        let run: Args = turned.map_while(|&arg| plan.resolve(arg).as_object()).collect();
        if run.len() > best.1.len() {
            best = (at, run);
        }
        if best.1.len() == args.len() {
            break;
        }
    }
    best
}
