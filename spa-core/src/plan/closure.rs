//! A closure is all that follows from a plan's decisions: steps, links, order, bindings and flaws.

use std::collections::BTreeMap;
use std::ops::Range;

use super::bindings::Bindings;
use super::demands::Assumption;
use super::order::Order;
use super::{
    Decision, Effect, Expansions, Need, Origin, Position, StepId, Symbol, Symbols, Threat,
};
use crate::model::{ActionId, Instance, NormalAction, Pattern, PredicateId, Term};

/// An action whose parameters are variables of the plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct LiftedStep {
    pub action: ActionId,
    /// The old step that it was fitted from, if any.
    pub origin: Option<Origin>,
    /// Where in the chain it was added.
    pub position: Position,
    /// How many links it produces and consumes, and how many of its threats have been resolved.
    pub produces: u32,
    pub consumes: u32,
    pub protections: u32,
    pub(super) variables: Range<u32>,
    pub(super) conditions: Range<u32>,
}

/// A precondition or goal, with its link if it has one.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub predicate: PredicateId,
    pub positive: bool,
    pub args: Symbols,
    pub link: Option<Link>,
    /// How many [demand](super::demands) it. One that none does is not open.
    pub demands: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// `None` is the initial step, or for a disjunction one of its parts.
    pub producer: Option<(StepId, Effect)>,
    /// Where in the chain it was made.
    pub position: Position,
    pub protections: u32,
}

/// An add or delete of a step.
#[derive(Clone, Debug)]
pub(crate) struct Postcondition {
    pub step: StepId,
    pub effect: Effect,
    pub args: Symbols,
}

/// What a plan says about one predicate.
#[derive(Clone, Debug, Default)]
pub(super) struct Mentions {
    pub effects: Vec<Postcondition>,
    pub links: Vec<Need>,
}

/// A decision in force, with what it takes to undo it.
#[derive(Debug)]
pub(crate) struct Frame {
    pub decision: Decision,
    pub position: Position,
    pub(super) bindings: usize,
    pub(super) order: usize,
}

/// Which effects count as threats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threats {
    /// Those that undo the condition, which is all that soundness needs.
    Harmful,
    /// Also those that assert it again, which makes the search systematic (footnote 4).
    All,
}

/// The threats, sorted, that there were when the closure had this many frames.
#[derive(Debug)]
pub(super) struct Scan {
    pub frames: usize,
    /// A copy of just the right size, since a long plan keeps many scans.
    pub threats: Box<[Threat]>,
    /// The memory of this scan and of those before it.
    pub bytes: usize,
}

#[derive(Debug)]
pub(crate) struct Closure<'a> {
    pub problem: &'a Instance,
    pub expansions: &'a Expansions,
    /// Each with the number of decisions that make it.
    pub(super) assumptions: BTreeMap<Assumption, u32>,
    /// The ids of retracted steps are vacant.
    pub(super) steps: Vec<Option<LiftedStep>>,
    pub(super) conditions: Vec<Condition>,
    /// Sorted.
    pub(super) open: Vec<Need>,
    pub(super) mentions: Vec<Mentions>,
    pub(super) frames: Vec<Frame>,
    pub(super) bindings: Bindings<'a>,
    pub(super) order: Order,
    pub(super) counted: Threats,
    pub(super) scans: Vec<Scan>,
    /// The list in which the next scan is made.
    pub(super) spare_threats: Vec<Threat>,
    pub(super) has_bars: bool,
}

pub(crate) fn effects(action: &NormalAction) -> impl Iterator<Item = (Effect, &Pattern)> {
    let effects = action.effects.iter().zip(0..);
    effects.map(|(effect, index)| (Effect { adds: effect.positive, index }, &effect.pattern))
}

pub(super) fn symbol(first_variable: u32, term: Term) -> Symbol {
    match term {
        Term::Parameter(at) => Symbol::variable(first_variable as usize + usize::from(at)),
        Term::Constant(object) => object.into(),
    }
}

pub(super) fn symbols(first_variable: u32, pattern: &Pattern) -> Symbols {
    pattern.terms.iter().map(|&term| symbol(first_variable, term)).collect()
}

impl<'a> Closure<'a> {
    /// The steps that are actions, in the order in which they were added.
    pub fn steps(&self) -> impl Iterator<Item = (StepId, &LiftedStep)> {
        let steps = self.steps.iter().enumerate().skip(1);
        steps.filter_map(|(id, step)| Some((StepId::new(id), step.as_ref()?)))
    }

    /// The id that a new step gets.
    pub fn next_step(&self) -> StepId {
        StepId::new(self.steps.len())
    }

    #[inline]
    pub fn step(&self, id: StepId) -> &LiftedStep {
        self.steps[id.index()].as_ref().expect("a decision names only steps of its plan")
    }

    pub fn action(&self, step: StepId) -> &'a NormalAction {
        self.expansions.action(self.problem, self.step(step).action)
    }

    /// A step's variables, in the order of its action's parameters.
    pub fn arguments(&self, step: StepId) -> impl Iterator<Item = Symbol> + Clone + use<> {
        self.step(step).variables.clone().map(|index| Symbol::variable(index as usize))
    }

    pub fn needs(&self, step: StepId) -> impl Iterator<Item = Need> + use<> {
        (0..self.step(step).conditions.len() as u32).map(move |index| Need { step, index })
    }

    #[inline]
    pub(super) fn slot(&self, need: Need) -> usize {
        (self.step(need.step).conditions.start + need.index) as usize
    }

    #[inline]
    pub fn condition(&self, need: Need) -> &Condition {
        &self.conditions[self.slot(need)]
    }

    pub fn is_disjunction(&self, need: Need) -> bool {
        self.condition(need).predicate == PredicateId::FORMULA
    }

    /// The step that a condition is linked to, unless it is open or rests on the initial state.
    #[inline]
    pub fn producer(&self, need: Need) -> Option<StepId> {
        Some(self.condition(need).link?.producer?.0)
    }

    /// The conditions that are demanded, and have no link.
    pub fn open(&self) -> &[Need] {
        &self.open
    }

    /// Every add and delete on a predicate.
    #[inline]
    pub fn effects_on(&self, predicate: PredicateId) -> &[Postcondition] {
        &self.mentions[predicate.index()].effects
    }

    pub fn effect_pattern(&self, step: StepId, effect: Effect) -> &'a Pattern {
        &self.action(step).effects[usize::from(effect.index)].pattern
    }

    pub fn effect_args(&self, step: StepId, effect: Effect) -> Symbols {
        symbols(self.step(step).variables.start, self.effect_pattern(step, effect))
    }

    /// The decisions in force, oldest first.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// Whether `early` must come before `late`.
    #[inline]
    pub fn precedes(&self, early: StepId, late: StepId) -> bool {
        self.order.precedes(early, late)
    }

    /// Whether `early` can still be put before `late`.
    #[inline]
    pub fn may_precede(&self, early: StepId, late: StepId) -> bool {
        self.order.allows(early, late)
    }

    /// The object that a symbol stands for, or else the one variable that stands for its class.
    #[inline]
    pub fn resolve(&self, symbol: Symbol) -> Symbol {
        self.bindings.resolve(symbol)
    }

    /// Whether two lists are equal however the free variables are chosen.
    #[inline]
    pub fn same(&self, left: &[Symbol], right: &[Symbol]) -> bool {
        self.bindings.same(left, right)
    }

    /// Whether the bindings would let two lists be made equal. They end as they were.
    #[inline]
    pub fn may_unify(&mut self, left: &[Symbol], right: &[Symbol]) -> bool {
        self.bindings.may_unify(left, right)
    }

    /// Whether the effect at this position of [`effects_on`](Self::effects_on) could support `need`.
    #[inline]
    pub fn may_support(&mut self, at: usize, need: Need) -> bool {
        let condition = &self.conditions[self.slot(need)];
        let offer = &self.mentions[condition.predicate.index()].effects[at];
        offer.effect.adds == condition.positive
            && self.order.allows(offer.step, need.step)
            && self.bindings.may_unify(&offer.args, &condition.args)
    }

    /// Whether the effect at this position of [`effects_on`](Self::effects_on) could be about the
    /// fact of `need`.
    #[inline]
    pub(super) fn may_touch(&mut self, at: usize, need: Need) -> bool {
        let condition = &self.conditions[self.slot(need)];
        let effect = &self.mentions[condition.predicate.index()].effects[at];
        self.bindings.may_unify(&effect.args, &condition.args)
    }

    pub(super) fn scan_bytes(&self) -> usize {
        self.scans.last().map_or(0, |scan| scan.bytes)
    }

    pub(super) fn bytes(&self) -> usize {
        // A step has about as many effects as conditions.
        let conditions = size_of::<Condition>() + size_of::<Postcondition>() + size_of::<Need>();
        size_of_val(&*self.steps)
            + self.conditions.len() * conditions
            + size_of_val(&*self.mentions)
            + size_of_val(&*self.frames)
            + self.bindings.bytes()
            + self.order.bytes()
            + self.scan_bytes()
    }
}
