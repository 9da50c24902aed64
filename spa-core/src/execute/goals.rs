//! Goals by priority.
//!
//! The goals of one priority form a level, and are pursued together. The target of a level is its
//! goals and those of every higher level that is met: were they left out, two levels that exclude
//! each other would undo each other's work for ever.

use super::claims::all_hold;
use super::relevance::Relevance;
use super::step::Planned;
use crate::Error;
use crate::model::{Condition, Instance};

#[derive(Debug)]
pub(super) struct Level {
    pub priority: i32,
    /// Never empty. A goal is in one level only.
    pub goals: Vec<Condition>,
    /// A plan that is broken or interrupted, from which the next repair starts.
    pub shelved: Vec<Planned>,
    pub verdict: Option<Verdict>,
}

/// What one plan is to achieve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Target {
    pub priority: i32,
    /// Sorted.
    pub goals: Vec<Condition>,
}

impl Target {
    fn new(level: &Level, kept: &[Condition]) -> Self {
        let mut goals = [kept, &level.goals].concat();
        goals.sort_unstable();
        Self { priority: level.priority, goals }
    }

    fn includes(&self, goals: &[Condition]) -> bool {
        goals.iter().all(|goal| self.goals.binary_search(goal).is_ok())
    }

    /// The problem of reaching the target from `world`.
    pub fn problem(&self, world: &Instance) -> Instance {
        let mut problem = world.clone();
        if !world.goals().eq(self.goals.iter().cloned()) {
            problem.clear_goals();
            for goal in &self.goals {
                problem.set_goal(goal, true);
            }
        }
        problem
    }
}

/// The memory of a search that found no plan. The agent's own steps cannot overturn it, since they
/// lead only to states that the search could reach.
#[derive(Debug)]
pub(super) struct Verdict {
    pub goals: Vec<Condition>,
    pub error: Error,
    pub relevance: Relevance,
    /// A change since may have helped. The level is passed over all the same until a new search
    /// says otherwise, or a stream of such changes would keep the agent from its other goals.
    pub is_doubted: bool,
    /// The number of the search, so that doubted verdicts take turns.
    pub search: u64,
}

/// What to work on.
#[derive(Debug, Default)]
pub(super) struct Choice {
    /// The most important level that is not met and has no verdict against it.
    pub wanted: Option<Target>,
    /// The more important levels that have one, from the top.
    pub passed_over: Vec<Target>,
}

/// The levels, from the most important down.
#[derive(Debug, Default)]
pub(super) struct Levels(pub Vec<Level>);

impl Levels {
    pub fn get(&self, priority: i32) -> Option<&Level> {
        self.0.iter().find(|level| level.priority == priority)
    }

    pub fn get_mut(&mut self, priority: i32) -> Option<&mut Level> {
        self.0.iter_mut().find(|level| level.priority == priority)
    }

    pub fn priority_of(&self, goal: &Condition) -> Option<i32> {
        self.0.iter().find(|level| level.goals.contains(goal)).map(|level| level.priority)
    }

    /// Adds a goal that is in no level.
    pub fn insert(&mut self, goal: Condition, priority: i32) -> &mut Level {
        let at = self.0.partition_point(|level| level.priority > priority);
        if self.0.get(at).is_none_or(|level| level.priority != priority) {
            self.0.insert(at, Level { priority, goals: vec![], shelved: vec![], verdict: None });
        }
        self.0[at].goals.push(goal);
        &mut self.0[at]
    }

    /// Adds a goal that may be in another level, and gives that level's priority if it is now gone.
    pub fn move_goal(&mut self, goal: Condition, priority: i32) -> Option<i32> {
        let alone = self.0.iter().position(|level| level.goals == std::slice::from_ref(&goal));
        let emptied = alone.map(|at| self.0.remove(at));
        self.retain(|other| *other != goal);
        let (level, emptied) = (self.insert(goal, priority), emptied?);
        level.shelved.extend(emptied.shelved);
        level.verdict = level.verdict.take().or(emptied.verdict);
        Some(emptied.priority)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&mut Condition) -> bool) {
        self.0.retain_mut(|level| {
            level.goals.retain_mut(&mut keep);
            !level.goals.is_empty()
        });
    }

    pub fn verdicts(&mut self) -> impl Iterator<Item = &mut Verdict> {
        self.0.iter_mut().filter_map(|level| level.verdict.as_mut())
    }

    /// `promised` is the target of a plan that holds and has steps left. That plan may undo a higher
    /// level for a while, or meet its own before the end, and neither is a reason to leave it.
    pub fn choose(&mut self, world: &Instance, promised: Option<&Target>) -> Choice {
        let promised = promised.filter(|target| self.get(target.priority).is_some());
        let (mut kept, mut choice) = (Vec::new(), Choice::default());
        for level in &mut self.0 {
            let target = Target::new(level, &kept);
            level.verdict.take_if(|it| !target.includes(&it.goals) || all_hold(world, &it.goals));
            let is_met = match promised {
                Some(promised) if promised.priority == level.priority => false,
                Some(promised) if promised.includes(&level.goals) => true,
                _ => all_hold(world, &level.goals),
            };
            if level.verdict.is_some() {
                choice.passed_over.push(target);
            } else if is_met {
                level.shelved.clear();
                kept = target.goals;
            } else {
                choice.wanted = Some(target);
                break;
            }
        }
        choice
    }
}
