//! A course is steps that can all run, with the state before each.

use crate::meter::Meter;
use crate::task::{Task, TaskOp};

pub(super) struct Course<'a> {
    task: &'a Task<'a>,
    meter: &'a Meter,
    steps: Vec<TaskOp>,
    /// One more than there are steps, end to end.
    states: Vec<u64>,
}

impl<'a> Course<'a> {
    pub fn new(task: &'a Task<'a>, start: &[u64], meter: &'a Meter) -> Self {
        Self { task, meter, steps: Vec::new(), states: start.to_vec() }
    }

    /// An empty course that starts just before one of its steps.
    pub fn fork(&self, position: usize) -> Self {
        Self::new(self.task, self.state_at(position), self.meter)
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn steps(&self) -> &[TaskOp] {
        &self.steps
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.steps) + size_of_val(&*self.states)
    }

    pub fn state_at(&self, position: usize) -> &[u64] {
        let width = self.task.initial.len();
        &self.states[position * width..][..width]
    }

    /// The state at its end.
    pub fn state(&self) -> &[u64] {
        self.state_at(self.len())
    }

    /// Takes a step if it can run, and says whether it can.
    pub fn push(&mut self, step: TaskOp) -> bool {
        if !self.task.can_run(step, self.state()) {
            return false;
        }
        let (end, width) = (self.states.len(), self.task.initial.len());
        self.states.extend_from_within(end - width..);
        self.task.run(step, &mut self.states[end..]);
        self.steps.push(step);
        self.meter.charge(10 + width / 4 + self.task.numeric_work(step));
        true
    }

    /// Takes steps for as long as they can run, and says whether all can.
    pub fn extend(&mut self, steps: &[TaskOp]) -> bool {
        steps.iter().all(|&step| self.push(step))
    }

    /// Puts a fork in place of the steps from its position on.
    pub fn graft(&mut self, position: usize, fork: &Self) {
        self.steps.truncate(position);
        self.states.truncate(position * self.task.initial.len());
        self.steps.extend(&fork.steps);
        self.states.extend(&fork.states);
        self.meter.charge(fork.states.len() / 4);
    }
}
