//! The three guarantees of section 5, and the behaviour of each strategy, repair and hook.

mod chef;
mod completeness;
mod hooks;
mod retraction;
mod scale;
mod shape;
mod soundness;
mod systematicity;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use fastrand::Rng;

use super::Adaptation;
use crate::control::{self, Control, Direction, Fitting, Settings};
use crate::fit::Outline;
use crate::meter::Meter;
use crate::model::{Call, Instance};
use crate::plan::{Expansions, Threats};
use crate::search::{Found, Options};
use crate::testing::{
    changed, random_adl_problem, random_calls, random_problem, run, shortest_plan,
};
use crate::{Error, Strategy};

const STRATEGIES: [Strategy; 3] = [Strategy::Systematic, Strategy::DepthFirst, Strategy::PlanSpace];

/// A problem, and an old plan that is absent, related, unrelated or padded with useless steps. Two in
/// five have formulas and conditional effects.
fn random_case(seed: u64) -> (Instance, Vec<Call>) {
    let random = &mut Rng::with_seed(seed);
    let before = if seed % 5 < 3 { random_problem(random) } else { random_adl_problem(random) };
    let mut old = shortest_plan(&before).unwrap_or_default();
    match seed % 4 {
        0 => return (before, Vec::new()),
        1 => {}
        2 => old = random_calls(random, &before, 5),
        _ => {
            for call in random_calls(random, &before, 3) {
                old.insert(random.usize(..=old.len()), call);
            }
        }
    }
    (changed(random, &before), old)
}

/// Hooks with arbitrary opinions. The guarantees hold whichever flaw or decision is chosen.
struct Arbitrary(u64);

impl Arbitrary {
    fn score(&self, candidate: impl std::fmt::Debug) -> i64 {
        let mut hasher = DefaultHasher::new();
        (self.0, format!("{candidate:?}")).hash(&mut hasher);
        hasher.finish() as i64
    }
}

impl Control for Arbitrary {
    fn retraction(&self, _: control::PartialPlan<'_>, reason: control::Reason<'_>) -> i64 {
        self.score(reason)
    }

    fn continuation(&self, plan: control::PartialPlan<'_>, direction: Direction) -> i64 {
        self.score((plan.flaws().next(), direction))
    }

    fn flaw(&self, _: control::PartialPlan<'_>, flaw: control::Flaw<'_>) -> i64 {
        self.score(flaw)
    }

    fn child(&self, plan: control::PartialPlan<'_>) -> i64 {
        self.score(plan.steps().last())
    }
}

/// Built-in choices for some seeds, and arbitrary ones for the others.
fn settings(seed: u64) -> Settings {
    let arbitrary = seed.is_multiple_of(3).then(|| Arc::new(Arbitrary(seed)) as Arc<dyn Control>);
    Settings { control: arbitrary, ..Settings::default() }
}

/// Runs a job that is sure to end.
fn finish<T>(job: impl AsyncFnOnce(&Meter) -> T) -> T {
    run(2_000_000_000, job).expect("the job ends")
}

/// A search that stands on the fitted plan.
async fn fitted<'a>(
    (problem, old): (&'a Instance, &'a [Call]),
    threats: Threats,
    settings: &'a Settings,
    meter: &'a Meter,
) -> Adaptation<'a> {
    let fitting = settings.fitting.unwrap_or_default();
    let outline = Outline::new(problem, old, fitting, meter).await;
    let mut search = Adaptation::new(expanded(problem), old, threats, settings, meter);
    search.fit(outline.as_ref(), fitting).await;
    search
}

fn expanded(problem: &Instance) -> (&Instance, &Expansions) {
    (problem, Box::leak(Box::new(Expansions::new(problem).unwrap())))
}

/// `None` if the work runs out.
fn solve(
    (problem, old): (&Instance, &[Call]),
    strategy: Strategy,
    control: Settings,
    work: u64,
) -> Option<Result<Found, Error>> {
    let options = Options { strategy, control, ..Options::default() };
    run(work, async |meter| super::solve(problem, old, &options, meter).await)
}

fn generous() -> Settings {
    Settings { fitting: Some(Fitting::Generous), ..Settings::default() }
}
