//! A shape is a partial plan spelt out as the paper defines it, from its decisions alone.
//!
//! It shares no logic with closures: it works out the constraints of each decision again, and finds
//! completions and isomorphisms by brute force.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{ActionId, Atom, Call, Instance, ObjectId, Pattern, PredicateId, Term};
use crate::plan::{Closure, Decision, Effect, Expansions, Need, Protection, Source, StepId};
use crate::testing::all_calls;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Object(ObjectId),
    Parameter(StepId, u8),
}

#[derive(Clone, Debug)]
enum Constraint {
    Before(StepId, StepId),
    Equal(Vec<Value>, Vec<Value>),
    Differ(Vec<Value>, Vec<Value>),
    NotInitial(PredicateId, Vec<Value>),
    /// That an effect does not fire inside a link. The links that this demands see to it.
    Confronted(StepId, Effect, Need),
}

pub(super) struct Shape<'a> {
    problem: &'a Instance,
    expansions: &'a Expansions,
    decisions: Vec<Decision>,
    steps: BTreeMap<StepId, ActionId>,
    links: BTreeMap<Need, Source>,
    constraints: Vec<Constraint>,
}

fn values(step: StepId, pattern: &Pattern) -> Vec<Value> {
    let value = |term: &Term| match *term {
        Term::Constant(object) => Value::Object(object),
        Term::Parameter(at) => Value::Parameter(step, at),
    };
    pattern.terms.iter().map(value).collect()
}

impl<'a> Shape<'a> {
    pub fn of(plan: &Closure<'a>) -> Self {
        let decisions: Vec<_> = plan.frames().iter().map(|frame| frame.decision.clone()).collect();
        let (problem, steps, links) = (plan.problem, BTreeMap::new(), BTreeMap::new());
        let mut shape = Self {
            problem,
            expansions: plan.expansions,
            decisions: decisions.clone(),
            steps,
            links,
            constraints: vec![],
        };
        for decision in decisions {
            let root = |step| Some((step, plan.expansion(step)?.root.equalities.clone()));
            let demanded = match decision {
                Decision::AddStep { step, .. } => root(step),
                _ => plan.demands(&decision).map(|it| (it.step, it.demand.equalities.clone())),
            };
            for (step, it) in
                demanded.iter().flat_map(|(step, all)| all.iter().map(move |it| (*step, it)))
            {
                let [left, right] = [it.left, it.right].map(|term| {
                    values(step, &Pattern { predicate: PredicateId(0), terms: vec![term] })
                });
                shape.constraints.push(if it.equal {
                    Constraint::Equal(left, right)
                } else {
                    Constraint::Differ(left, right)
                });
            }
            match decision {
                Decision::AddStep { step, action, .. } => {
                    assert!(shape.steps.insert(step, action).is_none());
                }
                Decision::Establish(need, source) => {
                    shape.establish(need, &source);
                    assert!(shape.links.insert(need, source).is_none());
                }
                Decision::Protect(threat, by) => {
                    shape.protect(threat.link, threat.step, threat.effect, by)
                }
            }
        }
        shape
    }

    fn condition(&self, need: Need) -> (PredicateId, bool, Vec<Value>) {
        if let Some(goal) = &self.expansions.goal {
            let own =
                self.steps.get(&need.step).map_or(goal, |it| &self.expansions.actions[it.index()]);
            let needed = &own.action.preconditions[need.index as usize];
            return (needed.pattern.predicate, needed.positive, values(need.step, &needed.pattern));
        } else if need.step == StepId::GOAL {
            let goal = self.problem.goals().nth(need.index as usize).unwrap();
            let args = goal.atom.args.into_iter().map(Value::Object).collect();
            return (goal.atom.predicate, goal.positive, args);
        }
        let action = self.problem.schema().action(self.steps[&need.step]);
        let needed = &action.preconditions[need.index as usize];
        (needed.pattern.predicate, needed.positive, values(need.step, &needed.pattern))
    }

    /// The effects of a step, adds first, up to and including `last`. Of the conditional ones it has
    /// only that.
    fn effects_until(&self, step: StepId, last: Effect) -> Vec<&'a Pattern> {
        let action = self.problem.schema().action(self.steps[&step]);
        let count = usize::from(last.index) + 1;
        let Some(own) = self.expansions.actions.get(self.steps[&step].index()) else {
            return action.adds.iter().chain(&action.deletes).take(count).collect();
        };
        (0..count)
            .filter(|&at| at + 1 == count || own.case_of[at].is_none())
            .map(|at| &own.action.effects[at].pattern)
            .collect()
    }

    fn establish(&mut self, need: Need, source: &Source) {
        let (predicate, positive, args) = self.condition(need);
        match *source {
            Source::Part(_) => assert_eq!(predicate, PredicateId::FORMULA),
            Source::Initial(ref fact) if positive => {
                assert!(self.problem.holds(&Atom { predicate, args: fact.clone() }));
                let fact = fact.iter().copied().map(Value::Object).collect();
                self.constraints.push(Constraint::Equal(args, fact));
            }
            Source::Initial(_) => self.constraints.push(Constraint::NotInitial(predicate, args)),
            Source::Step(step, effect) => {
                let mut effects = self.effects_until(step, effect);
                let own = effects.pop().unwrap();
                assert_eq!((own.predicate, effect.adds), (predicate, positive));
                for other in effects.into_iter().filter(|other| other.predicate == predicate) {
                    self.constraints.push(Constraint::Differ(values(step, other), args.clone()));
                }
                self.constraints.push(Constraint::Equal(values(step, own), args));
                self.constraints.push(Constraint::Before(step, need.step));
            }
        }
    }

    fn protect(&mut self, link: Need, step: StepId, effect: Effect, protection: Protection) {
        let (producer, args) = (self.links[&link].step(), self.condition(link).2);
        let touched = values(step, self.effects_until(step, effect).pop().unwrap());
        match protection {
            Protection::Demote => {
                self.constraints.push(Constraint::Before(step, producer.unwrap()))
            }
            Protection::Promote => self.constraints.push(Constraint::Before(link.step, step)),
            Protection::Confront => {
                self.constraints.extend([
                    Constraint::Equal(touched, args),
                    Constraint::Before(step, link.step),
                    Constraint::Confronted(step, effect, link),
                ]);
                self.constraints.extend(
                    producer.filter(|&it| it != step).map(|it| Constraint::Before(it, step)),
                );
            }
            Protection::Separate(at) => {
                let at = usize::from(at);
                self.constraints.extend([
                    Constraint::Equal(touched[..at].to_vec(), args[..at].to_vec()),
                    Constraint::Differ(vec![touched[at]], vec![args[at]]),
                    Constraint::Before(step, link.step),
                ]);
                self.constraints.extend(
                    producer.filter(|&it| it != step).map(|it| Constraint::Before(it, step)),
                );
            }
        }
    }

    /// Up to `most` choices of objects for every step that meet the binding constraints.
    fn groundings(&self, most: usize) -> Vec<BTreeMap<StepId, Call>> {
        let mut calls = all_calls(self.problem);
        calls.retain(|call| self.problem.admits(call.action, &call.args));
        let (mut found, mut pending) = (Vec::new(), vec![BTreeMap::new()]);
        while let Some(chosen) = pending.pop().filter(|_| found.len() < most) {
            if !self.constraints.iter().all(|constraint| self.may_hold(constraint, &chosen)) {
                continue;
            }
            let Some((&step, &action)) = self.steps.iter().nth(chosen.len()) else {
                found.push(chosen);
                continue;
            };
            for call in calls.iter().filter(|call| call.action == action) {
                pending.push(chosen.clone().into_iter().chain([(step, call.clone())]).collect());
            }
        }
        found
    }

    fn may_hold(&self, constraint: &Constraint, chosen: &BTreeMap<StepId, Call>) -> bool {
        let object = |value: &Value| match *value {
            Value::Object(object) => Some(object),
            Value::Parameter(step, at) => Some(chosen.get(&step)?.args[usize::from(at)]),
        };
        let ground = |values: &[Value]| values.iter().map(object).collect::<Option<_>>();
        match constraint {
            Constraint::Before(..) | Constraint::Confronted(..) => true,
            Constraint::Equal(a, b) => ground(a).zip(ground(b)).is_none_or(|(a, b)| a == b),
            Constraint::Differ(a, b) => ground(a).zip(ground(b)).is_none_or(|(a, b)| a != b),
            &Constraint::NotInitial(predicate, ref args) => {
                ground(args).is_none_or(|args| !self.problem.holds(&Atom { predicate, args }))
            }
        }
    }

    /// Up to `most` orders of the steps that meet the ordering constraints.
    fn linearisations(&self, most: usize) -> Vec<Vec<StepId>> {
        let (mut found, mut pending) = (Vec::new(), vec![Vec::new()]);
        while let Some(order) = pending.pop().filter(|_| found.len() < most) {
            let is_ready = |step: &&StepId| {
                let holds_back = |constraint: &Constraint| match constraint {
                    Constraint::Before(a, b) => b == *step && !order.contains(a),
                    _ => false,
                };
                !order.contains(*step) && !self.constraints.iter().any(holds_back)
            };
            pending
                .extend(self.steps.keys().filter(is_ready).map(|&s| [&order[..], &[s]].concat()));
            if order.len() == self.steps.len() {
                found.push(order);
            }
        }
        found
    }

    /// The action sequences that the plan stands for, from up to `most` orders and as many bindings.
    pub fn completions(&self, most: usize) -> Vec<Vec<Call>> {
        let (orders, mut sequences) = (self.linearisations(most), Vec::new());
        for calls in self.groundings(most) {
            let sequence = |order: &Vec<StepId>| order.iter().map(|s| calls[s].clone()).collect();
            sequences.extend(orders.iter().map(sequence));
        }
        sequences
    }

    /// Numbers the steps as a walk along the links from the goal meets them. An isomorphism keeps
    /// links, so it keeps these numbers.
    fn numbering(&self) -> BTreeMap<StepId, usize> {
        let (mut met, mut done) = (vec![StepId::GOAL], 0);
        while let Some(&step) = met.get(done) {
            for (_, source) in self.links.iter().filter(|(need, _)| need.step == step) {
                met.extend(source.step().filter(|producer| !met.contains(producer)));
            }
            done += 1;
        }
        assert_eq!(met.len(), self.steps.len() + 1, "every step serves a goal");
        met.into_iter().zip(0..).collect()
    }

    /// Equal for two plans just if they are isomorphic (section 4.3): the same steps and links, and
    /// the same orderings and bindings, each counted as often as a decision posts it.
    pub fn signature(&self) -> Vec<String> {
        let number = self.numbering();
        let list = |values: &[Value]| -> Vec<String> {
            let name = |value: &Value| match value {
                Value::Object(object) => format!("{object:?}"),
                Value::Parameter(step, at) => format!("{}.{at}", number[step]),
            };
            values.iter().map(name).collect()
        };
        let steps = self.steps.iter().map(|(id, action)| format!("{} {action:?}", number[id]));
        let links = self.links.iter().map(|(need, source)| {
            let producer = source.step().map(|step| number[&step]);
            let part = match source {
                Source::Part(at) => Some(*at),
                Source::Step(_, effect) if self.problem.is_adl() => Some(effect.index.into()),
                _ => None,
            };
            format!("{producer:?} {part:?} -{}-> {}", need.index, number[&need.step])
        });
        let constraints = self.constraints.iter().map(|constraint| match constraint {
            Constraint::Confronted(step, effect, link) => {
                format!("{} {effect:?} for {} {}", number[step], number[&link.step], link.index)
            }
            Constraint::Before(a, b) => format!("{} < {}", number[a], number[b]),
            Constraint::Equal(a, b) => format!("{:?} = {:?}", list(a), list(b)),
            Constraint::Differ(a, b) => format!("{:?} != {:?}", list(a), list(b)),
            Constraint::NotInitial(predicate, args) => format!("!{predicate:?}{:?}", list(args)),
        });
        let mut lines: Vec<String> = steps.chain(links).chain(constraints).collect();
        lines.sort();
        lines
    }

    /// The decisions, in no order.
    pub fn decisions(&self) -> BTreeSet<String> {
        self.decisions.iter().map(|decision| format!("{decision:?}")).collect()
    }
}
