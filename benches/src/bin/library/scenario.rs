//! A scenario is a problem without names, from which streams of problems are made.

use fastrand::Rng;
use spa::{Declared, Problem, ProblemError};

/// Problems in a stream.
pub const STREAM: usize = 200;
/// The scenarios that a related stream varies.
pub const THEMES: usize = 10;

pub trait Scenario: Clone {
    type Domain: Declared;

    fn name() -> String;

    fn random(random: &mut Rng) -> Self;

    /// Changes one goal, or where one thing starts.
    fn change(&mut self, random: &mut Rng);

    fn build(&self, names: &mut Names<Self::Domain>) -> Result<(), ProblemError>;

    /// The problem, with keys that no other has, and its objects added in a random order.
    fn problem(&self, random: &mut Rng) -> Problem<Self::Domain> {
        let mut names = Names { problem: Problem::new(), random: random.fork() };
        self.build(&mut names).expect("a scenario names only its own objects");
        names.problem
    }
}

pub struct Names<D: Declared> {
    pub problem: Problem<D>,
    random: Rng,
}

impl<D: Declared> Names<D> {
    /// Adds `count` objects with fresh names.
    pub fn add<T: AsRef<spa::Object<D>>>(
        &mut self,
        count: usize,
        new: impl Fn(String) -> T,
    ) -> Vec<T> {
        let mut name = || (0..8).map(|_| self.random.lowercase()).collect();
        let mut objects: Vec<T> = (0..count).map(|_| new(name())).collect();
        objects.iter().for_each(|object| self.problem.add_object(object).expect("there is room"));
        self.random.shuffle(&mut objects);
        objects
    }
}

/// Each problem is one of the themes after `changes` random changes, renamed.
pub fn related<S: Scenario>(
    changes: std::ops::RangeInclusive<usize>,
    random: &mut Rng,
) -> Vec<Problem<S::Domain>> {
    let themes: Vec<S> = (0..THEMES).map(|_| S::random(random)).collect();
    let problem = |_| {
        let mut scenario = themes[random.usize(..THEMES)].clone();
        (0..random.usize(changes.clone())).for_each(|_| scenario.change(random));
        scenario.problem(random)
    };
    (0..STREAM).map(problem).collect()
}

/// Each problem is drawn afresh.
pub fn unrelated<S: Scenario>(random: &mut Rng) -> Vec<Problem<S::Domain>> {
    (0..STREAM).map(|_| S::random(random).problem(random)).collect()
}
