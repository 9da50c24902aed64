//! The read-only view of a partial plan that hooks and observers get.

use std::fmt::{self, Debug, Display};

use crate::plan::{self, Closure, Need, StepId, Symbol};
use crate::typed::raw;
use crate::{Dynamic, Object};

/// A plan in the making: steps, whose arguments may be undecided, with links and flaws.
#[derive(Clone, Copy)]
pub struct PartialPlan<'a>(&'a Closure<'a>);

/// An action in a [`PartialPlan`].
#[derive(Clone, Copy)]
pub struct Step<'a>(PartialPlan<'a>, StepId);

/// A goal, or a precondition of a [`Step`], with its causal link if it has one.
#[derive(Clone, Copy)]
pub struct Condition<'a>(PartialPlan<'a>, Need);

/// A condition that has no link, or whose link is threatened.
#[derive(Clone, Copy)]
pub struct Flaw<'a>(PartialPlan<'a>, plan::Flaw);

/// Why a decision was made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reason<'a> {
    /// To add a step.
    #[non_exhaustive]
    AddStep {
        /// The step.
        step: Step<'a>,
    },
    /// To give a condition its link.
    #[non_exhaustive]
    Establish {
        /// The condition.
        condition: Condition<'a>,
    },
    /// To keep a step from disturbing a link.
    #[non_exhaustive]
    Protect {
        /// The link's condition.
        condition: Condition<'a>,
        /// The step that threatened it.
        threat: Step<'a>,
    },
}

impl<'a> PartialPlan<'a> {
    /// The closure's threats must be up to date.
    pub(crate) fn new(closure: &'a Closure<'a>) -> Self {
        Self(closure)
    }

    /// The steps, in no order of execution.
    pub fn steps(self) -> impl Iterator<Item = Step<'a>> {
        self.0.steps().map(move |(id, _)| Step(self, id))
    }

    /// The goals of the problem.
    pub fn goals(self) -> impl Iterator<Item = Condition<'a>> {
        Step(self, StepId::GOAL).preconditions()
    }

    /// The threats, and then the open conditions.
    pub fn flaws(self) -> impl Iterator<Item = Flaw<'a>> {
        self.0.flaws().map(move |flaw| self.flaw(flaw))
    }

    pub(crate) fn flaw(self, flaw: plan::Flaw) -> Flaw<'a> {
        Flaw(self, flaw)
    }

    pub(crate) fn reason(self, reason: plan::Reason) -> Reason<'a> {
        match reason {
            plan::Reason::AddStep(step) => Reason::AddStep { step: Step(self, step) },
            plan::Reason::Establish(need) => Reason::Establish { condition: Condition(self, need) },
            plan::Reason::Protect(plan::Threat { link, step, .. }) => {
                Reason::Protect { condition: Condition(self, link), threat: Step(self, step) }
            }
        }
    }

    fn object(self, symbol: Symbol) -> Option<Object<Dynamic>> {
        let object = self.0.resolve(symbol).as_object()?;
        Some(raw::object(self.0.problem.object(object).clone()))
    }

    /// A name applied to objects and to variables, which print as `?` and a number.
    fn applied(self, name: &'a str, args: impl Iterator<Item = Symbol> + Clone) -> impl Display {
        let show = move |symbol| {
            fmt::from_fn(move |f| match self.0.resolve(symbol).as_variable() {
                Some(variable) => write!(f, "?{variable}"),
                None => self.object(symbol).iter().try_for_each(|object| write!(f, "{object}")),
            })
        };
        self.0.problem.schema().notation.applied(name, args.map(show))
    }
}

impl<'a> Step<'a> {
    /// A number that no other step of this plan has. A new step gets the highest.
    pub fn id(self) -> usize {
        self.1.index()
    }

    /// The action's name.
    pub fn name(self) -> &'a str {
        &self.0.0.problem.schema().action(self.0.0.step(self.1).action).name
    }

    /// The objects, in the order of the action's parameters. `None` is not yet decided.
    pub fn arguments(self) -> impl Iterator<Item = Option<Object<Dynamic>>> {
        self.0.0.arguments(self.1).map(move |arg| self.0.object(arg))
    }

    /// The preconditions, and the entries of cost tables that the step needs. Of a disjunction, or the
    /// condition of an effect, it has the parts that the plan counts on.
    pub fn preconditions(self) -> impl Iterator<Item = Condition<'a>> {
        self.0
            .0
            .needs(self.1)
            .filter(move |&need| self.0.0.condition(need).demands > 0)
            .map(move |need| Condition(self.0, need))
    }

    /// Whether the step comes from the old plan.
    pub fn is_old(self) -> bool {
        self.0.0.step(self.1).origin.is_some()
    }

    /// Whether the step must come before `other`. Steps of different plans have no order.
    pub fn precedes(self, other: Self) -> bool {
        std::ptr::eq(self.0.0, other.0.0) && self.0.0.precedes(self.1, other.1)
    }
}

impl<'a> Condition<'a> {
    /// The predicate's name, or `||` for a disjunction. That has no arguments, and is open until one
    /// of its parts is chosen.
    pub fn name(self) -> &'a str {
        let plan = self.0.0;
        if plan.is_disjunction(self.1) {
            "||"
        } else {
            &plan.problem.schema().predicate(plan.condition(self.1).predicate).name
        }
    }

    /// Whether the fact is to be true.
    pub fn is_positive(self) -> bool {
        self.0.0.condition(self.1).positive
    }

    /// The objects, in the order of the predicate's parameters. `None` is not yet decided.
    pub fn arguments(self) -> impl Iterator<Item = Option<Object<Dynamic>>> {
        self.0.0.condition(self.1).args.iter().map(move |&arg| self.0.object(arg))
    }

    /// Whether it has no link.
    pub fn is_open(self) -> bool {
        self.0.0.condition(self.1).link.is_none()
    }

    /// The step that makes it true, or `None` if it is open or linked to the initial state.
    pub fn producer(self) -> Option<Step<'a>> {
        self.0.0.producer(self.1).map(|step| Step(self.0, step))
    }

    /// The step that needs it, or `None` if it is a goal.
    pub fn consumer(self) -> Option<Step<'a>> {
        (self.1.step != StepId::GOAL).then_some(Step(self.0, self.1.step))
    }
}

impl<'a> Flaw<'a> {
    /// The condition that is open or threatened.
    pub fn condition(self) -> Condition<'a> {
        Condition(self.0, self.1.need())
    }

    /// The step that threatens the condition's link, or `None` if the condition is open.
    pub fn threat(self) -> Option<Step<'a>> {
        match self.1 {
            plan::Flaw::Open(_) => None,
            plan::Flaw::Threat(threat) => Some(Step(self.0, threat.step)),
        }
    }
}

/// The id and the action, such as `2:put_on(a, b, ?5)`.
impl Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.id(), self.0.applied(self.name(), self.0.0.arguments(self.1)))
    }
}

/// The fact and what needs it, such as `on(a, b) for the goal`.
impl Display for Condition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plan = self.0.0;
        let fact = self.0.applied(self.name(), plan.condition(self.1).args.iter().copied());
        let literal = match plan.is_disjunction(self.1) {
            true => format!("one of {} alternatives", plan.parts(self.1)),
            false => plan.problem.schema().notation.signed(self.is_positive(), fact).to_string(),
        };
        match self.consumer() {
            Some(step) => write!(f, "{literal} for {step}"),
            None => write!(f, "{literal} for the goal"),
        }
    }
}

impl Display for Flaw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.threat() {
            Some(step) => write!(f, "{step} threatens {}", self.condition()),
            None => write!(f, "open {}", self.condition()),
        }
    }
}

impl Display for Reason<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AddStep { step } => write!(f, "add {step}"),
            Self::Establish { condition } => match condition.producer() {
                Some(step) => write!(f, "establish {condition} by {step}"),
                None if condition.0.0.is_disjunction(condition.1) => {
                    write!(f, "choose {condition}")
                }
                None => write!(f, "establish {condition} by the initial state"),
            },
            Self::Protect { condition, threat } => write!(f, "protect {condition} from {threat}"),
        }
    }
}

impl Debug for PartialPlan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PartialPlan")
            .field("steps", &self.steps().collect::<Vec<_>>())
            .field("flaws", &self.flaws().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}

macro_rules! debug_as_display {
    ($($name:ident),*) => {$(
        impl Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}
debug_as_display!(Step, Condition, Flaw);
