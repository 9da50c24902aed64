//! Why a problem has no plan, as the user sees it.

use std::fmt;

use super::diagnose::diagnose;
use super::finding::{End, Finding};
use crate::meter::Meter;
use crate::model::{ActionId, Condition, Equality, Instance, Key, Notation, Term};
use crate::{CostEntry, Domain, Error, Literal, Planner, Problem};

/// Why a problem has no plan, from [`Planner::why_no_plan`].
///
/// Either several [`goals`](Self::goals) exclude each other, or one is out of reach on its own, and
/// a [`chain`](Self::chain) leads from it to the [`cause`](Self::cause).
///
/// ```
/// # use spa_core as spa;
/// fn complain<D: spa::Domain>(problem: &spa::Problem<D>) -> Result<(), spa::Error> {
///     if let Some(why) = spa::Planner::new().why_no_plan(problem)? {
///         match why.missing() {
///             Some(condition) => println!("I need {condition}"),
///             None => println!("I cannot have all of {:?}", why.goals()),
///         }
///     }
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoPlan<D: Domain> {
    goals: Vec<Literal<D>>,
    chain: Vec<Need<D>>,
    cause: Cause<D>,
    /// What a single goal comes down to.
    lack: Option<Lack<D>>,
}

/// One link of a [`NoPlan::chain`]: an action that would help, and what it lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need<D: Domain> {
    action: D::Action,
    lack: Lack<D>,
}

/// A condition that is out of reach.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Lack<D: Domain> {
    condition: Literal<D>,
    /// The formulas and derived facts that it is a part of, from the outermost.
    wholes: Vec<Literal<D>>,
    /// What it finds at the start, if it is a comparison.
    amounts: Option<String>,
}

impl<D: Domain> Lack<D> {
    fn new(problem: &Instance, it: &Condition, whole: Option<Self>) -> Self {
        let amounts =
            it.atom.comparison().map(|it| problem.show_amounts(&it, |it| problem.value(it)));
        let wholes = whole.map_or_else(Vec::new, |it| [it.wholes, vec![it.condition]].concat());
        Self { condition: problem.to_literal(it), wholes, amounts }
    }
}

/// From the outermost whole down to the condition, one to a line.
impl<D: Domain> fmt::Display for Lack<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.wholes.iter().try_for_each(|whole| write!(f, "{whole}\n  that would take "))?;
        write!(f, "{}", self.condition)?;
        self.amounts.iter().try_for_each(|amounts| write!(f, ", and {amounts}"))
    }
}

/// What lies at the bottom of a [`NoPlan`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause<D: Domain> {
    /// No plan reaches all of the [`goals`](NoPlan::goals), but without any one of them a plan
    /// reaches the rest.
    ExclusiveGoals,
    /// No action gives the [`missing`](NoPlan::missing) condition.
    NoAction,
    /// An action would give the missing condition, but takes a type of which the problem has no
    /// object.
    #[non_exhaustive]
    NoObject {
        /// The action's name.
        action_name: String,
        /// The type's name.
        type_name: String,
    },
    /// An action would give the missing condition, but rules out its very objects with `!=` or `==`:
    /// no block can be put on itself.
    #[non_exhaustive]
    Inequality {
        /// The action's name.
        action_name: String,
        /// The precondition that fails, with the names of the action's parameters.
        condition: String,
    },
    /// An action would give the missing condition, but no choice of the problem's objects meets its
    /// preconditions with `!=` and `==`: a trio takes three players.
    #[non_exhaustive]
    TooFewObjects {
        /// The action's name.
        action_name: String,
        /// Those preconditions, with the names of the action's parameters.
        conditions: Vec<String>,
    },
    /// An action would give the missing condition, but its cost is not stated.
    #[non_exhaustive]
    NoCost {
        /// The action.
        action: D::Action,
        /// What to give to [`Problem::set_cost`].
        entry: CostEntry<D>,
    },
    /// An action would give the missing condition, but is switched off.
    #[non_exhaustive]
    SwitchedOff {
        /// The action.
        action: D::Action,
    },
    /// An action would give the missing condition, but is barred.
    #[non_exhaustive]
    Barred {
        /// The action.
        action: D::Action,
    },
    /// An action would give the missing condition, but needs one from further up the chain.
    #[non_exhaustive]
    Circular {
        /// The action.
        action: D::Action,
        /// What it needs.
        condition: Literal<D>,
    },
    /// An action would give the missing condition, but its needs never hold together.
    #[non_exhaustive]
    ExclusiveNeeds {
        /// The action.
        action: D::Action,
        /// Those of its preconditions that exclude each other; none of them can be left out.
        conditions: Vec<Literal<D>>,
    },
    /// The missing condition is a comparison. An action brings it nearer and can run, but no plan
    /// gets far enough: a stock runs out, or a range is in the way.
    #[non_exhaustive]
    TooLittle {
        /// The action.
        action: D::Action,
    },
    /// An action would give the missing condition where its needs hold, and they can. But then another
    /// of its effects undoes it, or takes a number out of its range.
    #[non_exhaustive]
    Thwarted {
        /// The action.
        action: D::Action,
    },
    /// The missing condition is a formula or a derived fact, whose parts never hold together.
    #[non_exhaustive]
    ExclusiveParts {
        /// The parts that exclude each other; none of them can be left out.
        conditions: Vec<Literal<D>>,
    },
    /// A limit ended the inquiry. What is stated is proved, but fewer goals may be to blame, and
    /// the chain may go on.
    Unknown,
}

impl Planner {
    /// Explains why a problem has no plan, or gives `None` if it has one.
    ///
    /// The whole inquiry counts as one search against this planner's limits. It uses
    /// [`Strategy::Auto`](crate::Strategy::Auto), which can prove a problem unsolvable.
    ///
    /// # Errors
    ///
    /// [`Error::LimitReached`] if a limit comes before the proof that there is no plan. A limit
    /// that comes after it gives [`Cause::Unknown`], or a shorter chain.
    pub fn why_no_plan<D: Domain>(&self, problem: &Problem<D>) -> Result<Option<NoPlan<D>>, Error> {
        Ok(self.inquire(&problem.instance)?.map(|finding| NoPlan::new(&problem.instance, &finding)))
    }

    fn inquire(&self, problem: &Instance) -> Result<Option<Finding>, Error> {
        let (meter, mut loan) = (Meter::new(self.options.memory_limit), self.lend());
        let mut finding = None;
        match self.finish(&meter, diagnose(problem, &mut finding, loan.scratch(), &meter)) {
            Err(error) if finding.is_none() => Err(error),
            _ => Ok(finding),
        }
    }
}

impl<D: Domain> NoPlan<D> {
    fn new(problem: &Instance, Finding { goals, chain, end }: &Finding) -> Self {
        let action = |call| problem.to_action::<D>(&problem.schema().step_of(call));
        let literals = |all: &[Condition]| all.iter().map(|one| problem.to_literal(one)).collect();
        let (schema, mut chain) = (problem.schema(), &chain[..]);
        let cause = match end {
            End::ExclusiveGoals => Cause::ExclusiveGoals,
            // The engine takes a cost entry for a fact, but a host that set it as one would make
            // the step free.
            End::NoAction => match chain {
                [above @ .., (Some(call), Condition { atom, .. })]
                    if !atom.is_formula() && schema.predicate(atom.predicate).is_cost_table() =>
                {
                    chain = above;
                    Cause::NoCost { action: action(call), entry: CostEntry(problem.to_fact(atom)) }
                }
                _ => Cause::NoAction,
            },
            End::NoObject(id, ty) => Cause::NoObject {
                action_name: schema.action(*id).name.to_string(),
                type_name: schema.types[ty.index()].name.to_string(),
            },
            End::Inequality(id, equality) => Cause::Inequality {
                action_name: schema.action(*id).name.to_string(),
                condition: as_declared(problem, *id, equality),
            },
            End::TooFewObjects(id, equalities) => Cause::TooFewObjects {
                action_name: schema.action(*id).name.to_string(),
                conditions: equalities.iter().map(|it| as_declared(problem, *id, it)).collect(),
            },
            End::Forbidden(call) if problem.is_enabled(call.action) => {
                Cause::Barred { action: action(call) }
            }
            End::Forbidden(call) => Cause::SwitchedOff { action: action(call) },
            End::Circular(call, condition) => {
                Cause::Circular { action: action(call), condition: problem.to_literal(condition) }
            }
            End::ExclusiveNeeds(call, conditions) => {
                Cause::ExclusiveNeeds { action: action(call), conditions: literals(conditions) }
            }
            End::TooLittle(call) => Cause::TooLittle { action: action(call) },
            End::Thwarted(call) => Cause::Thwarted { action: action(call) },
            End::ExclusiveParts(parts) => Cause::ExclusiveParts { conditions: literals(parts) },
            End::Unknown => Cause::Unknown,
        };
        let mut lack =
            if let [goal] = &goals[..] { Some(Lack::new(problem, goal, None)) } else { None };
        let mut needs = Vec::<Need<D>>::new();
        for (call, condition) in chain {
            match (call, needs.last_mut()) {
                (Some(call), _) => needs
                    .push(Need { action: action(call), lack: Lack::new(problem, condition, None) }),
                (None, Some(need)) => {
                    need.lack = Lack::new(problem, condition, Some(need.lack.clone()))
                }
                (None, None) => lack = Some(Lack::new(problem, condition, lack)),
            }
        }
        Self { goals: literals(goals), chain: needs, cause, lack }
    }

    /// Goals that no plan reaches together.
    pub fn goals(&self) -> &[Literal<D>] {
        &self.goals
    }

    /// The way down from a single goal. The first action would give the goal, and each later one
    /// what the one before it lacks.
    ///
    /// Every condition in it is proved out of reach. Where several actions would give a condition,
    /// all of them fail, and the chain follows one that comes close.
    pub fn chain(&self) -> &[Need<D>] {
        &self.chain
    }

    /// The last condition of the chain, or if the chain is empty the goal, or its part that is to blame. `None` if several goals
    /// are to blame.
    pub fn missing(&self) -> Option<&Literal<D>> {
        Some(self.chain.last().map_or(&self.lack.as_ref()?.condition, Need::condition))
    }

    /// What lies at the bottom.
    pub fn cause(&self) -> &Cause<D> {
        &self.cause
    }
}

impl<D: Domain> Need<D> {
    /// The action that would help.
    pub fn action(&self) -> &D::Action {
        &self.action
    }

    /// A precondition of the action, or a condition of its effect, that no plan can make true. Of a
    /// formula or a derived fact it is the part that is to blame, and of a choice one that comes close.
    pub fn condition(&self) -> &Literal<D> {
        &self.lack.condition
    }
}

/// One of an action's equalities, as its domain writes it.
fn as_declared(problem: &Instance, action: ActionId, equality: &Equality) -> String {
    let schema = problem.schema();
    let mark = if schema.notation == Notation::Pddl { "?" } else { "" };
    let [left, right] = [equality.left, equality.right].map(|term| match term {
        Term::Parameter(at) => {
            let name = &schema.action(action).parameters[usize::from(at)].name;
            Key::name(&format!("{mark}{name}"))
        }
        Term::Constant(object) => problem.key(object).clone(),
    });
    schema.notation.compared(equality.equal, &left, &right)
}

/// `a, b and c`.
fn listed(items: &[impl fmt::Display]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        items.iter().enumerate().try_for_each(|(at, item)| match at {
            0 => write!(f, "{item}"),
            _ if at + 1 == items.len() => write!(f, " and {item}"),
            _ => write!(f, ", {item}"),
        })
    })
}

impl<D: Domain> fmt::Display for NoPlan<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goals = listed(&self.goals);
        match (self.missing(), &self.cause) {
            (Some(_), _) => write!(f, "the goal {goals} is out of reach")?,
            (None, Cause::Unknown) => write!(f, "no plan reaches all of the goals {goals}")?,
            (None, _) => write!(f, "the goals {goals} exclude each other")?,
        }
        match &self.lack {
            Some(lack) if !lack.wholes.is_empty() => {
                write!(
                    f,
                    "\n  that would take {}",
                    Lack { wholes: lack.wholes[1..].into(), ..lack.clone() }
                )?;
            }
            Some(lack) if lack.amounts.is_some() => write!(f, "\n  it needs {lack}")?,
            _ => {}
        }
        for Need { action, lack } in &self.chain {
            write!(f, "\n  {action} would give it, but needs {lack}")?;
        }
        match &self.cause {
            Cause::ExclusiveGoals => Ok(()),
            Cause::NoAction => {
                self.missing().iter().try_for_each(|it| write!(f, "\n  no action gives {it}"))
            }
            Cause::NoObject { action_name, type_name } => {
                write!(f, "\n  {action_name} would give it, but no object is of type {type_name}")
            }
            Cause::Inequality { action_name, condition } => {
                write!(f, "\n  {action_name} would give it, but needs {condition}")
            }
            Cause::TooFewObjects { action_name, conditions } => {
                let needs = listed(conditions);
                write!(f, "\n  {action_name} would give it, but has too few objects for {needs}")
            }
            Cause::NoCost { action, entry } => {
                write!(f, "\n  {action} would give it, but the cost {entry} is not stated")
            }
            Cause::SwitchedOff { action } => {
                write!(f, "\n  {action} would give it, but is switched off")
            }
            Cause::Barred { action } => write!(f, "\n  {action} would give it, but is barred"),
            Cause::Circular { action, condition } => {
                write!(f, "\n  {action} would give it, but needs {condition} in the first place")
            }
            Cause::ExclusiveNeeds { action, conditions } => {
                let needs = listed(conditions);
                write!(f, "\n  {action} would give it, but needs {needs}, which exclude each other")
            }
            Cause::TooLittle { action } => {
                write!(f, "\n  {action} brings it nearer, but no plan gets far enough")
            }
            Cause::Thwarted { action } => write!(
                f,
                "\n  {action} would give it, but another of its effects stands in the way"
            ),
            Cause::ExclusiveParts { conditions } => {
                write!(f, "\n  that would take {}, which exclude each other", listed(conditions))
            }
            Cause::Unknown => f.write_str("\n  a limit was reached before the cause was found"),
        }
    }
}
