//! Matching chooses an object for each variable of a case: the mapping problem of section 8.1.2.
//!
//! The best mapping matches the most goals, and then leaves the fewest conditions open. Finding it
//! takes exponential time, so the effort comes in stages, and stops at one that cannot be bettered:
//! the objects of the same names, then a greedy choice in polynomial time, then branch and bound,
//! which runs to its end only if the case is small.

mod affinity;
mod exact;
mod greedy;
mod strays;

use self::affinity::Affinity;
use super::case::Body;
use super::scene::Scene;
use crate::meter::Meter;
use crate::model::{Args, Call, ObjectId};

/// Matching is exact up to this many ways to place the variables, as for 8 objects in 8 places, and
/// this many variables.
const SMALL: u64 = 40_320;
const SMALL_VARIABLES: usize = 12;
/// Pairs of a variable and an object above which only names are tried: it bounds time and memory.
const MOST_PAIRS: usize = 1 << 22;
/// A case with this few goals may fit whole into a problem with more, which affinity counts a flaw.
const FEW_GOALS: usize = 4;
/// Work to look one tuple up.
const TUPLE_WORK: usize = 8;

/// For each variable its object, if it has one. No object stands twice.
pub(super) type Image = Vec<Option<ObjectId>>;

/// What a mapping fails to carry over. Less is better, and goals come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Loss {
    /// Goals of the case that are not goals of the problem.
    pub goals: usize,
    /// Links from the initial state whose condition is false in the problem.
    pub open: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Matched {
    pub image: Image,
    pub loss: Loss,
    /// For each tuple of the case, whether the problem has it.
    pub holds: Vec<bool>,
}

impl Matched {
    /// The steps whose variables all have objects.
    pub fn steps<'a>(&'a self, case: &'a Body) -> impl Iterator<Item = Call> {
        let steps = case.steps.iter();
        steps.filter_map(|step| {
            Some(Call { action: step.action, args: bind(&step.args, &self.image)? })
        })
    }

    pub fn goals(&self, case: &Body) -> usize {
        case.graph.goals() - self.loss.goals
    }
}

#[inline]
pub(super) fn bind(variables: &[ObjectId], image: &[Option<ObjectId>]) -> Option<Args> {
    let mut args = Args::new();
    for variable in variables {
        args.push(image[variable.index()]?);
    }
    Some(args)
}

/// A case, and the problem that it is to be mapped onto.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub case: &'a Body,
    pub scene: &'a Scene<'a>,
}

impl<'a> Pair<'a> {
    pub async fn best(self, meter: &Meter) -> Matched {
        strays::rehome(self, self.least_loss(meter).await, meter).await
    }

    async fn least_loss(self, meter: &Meter) -> Matched {
        let floor = self.floor();
        let mut best = self.score(self.by_name());
        meter.tick(self.case.graph.len() * TUPLE_WORK).await;
        let variables = self.case.variables.len();
        let pairs = variables.saturating_mul(variables.max(self.scene.graph.objects()));
        if best.loss == floor || pairs > MOST_PAIRS {
            return best;
        }
        let started = meter.spent();
        let affinity = Affinity::new(self, meter).await;
        let may_be_flawless = affinity.is_promising() || self.case.graph.goals() <= FEW_GOALS;
        let (image, order) = greedy::assign(self, affinity, meter).await;
        let guess = self.score(image);
        meter.tick(self.case.graph.len() * TUPLE_WORK).await;
        if guess.loss < best.loss {
            best = guess;
        }
        let (bound, allowance) = if best.loss == floor {
            return best;
        } else if self.is_small() {
            (best.loss, u64::MAX)
        } else if may_be_flawless {
            // To ask for no flaw prunes hard. The search may take as long as the guess did.
            (Loss { open: floor.open + 1, ..floor }, meter.spent() - started)
        } else {
            return best;
        };
        exact::improve(self, &order, &best.image, bound, allowance, meter).await.unwrap_or(best)
    }

    /// Whether [`best`](Self::best) is exact.
    pub fn is_small(self) -> bool {
        let free = &self.case.variables[self.case.constants()..];
        let mut ways: u64 = 1;
        free.len() <= SMALL_VARIABLES
            && free.iter().enumerate().all(|(at, variable)| {
                let rivals =
                    free[..at].iter().filter(|other| other.wanted == variable.wanted).count();
                let candidates = self.scene.candidate_count(variable);
                // With more variables than objects, the choice is which variables go without.
                let choices = if rivals < candidates { candidates - rivals } else { rivals + 1 };
                ways = ways.saturating_mul(choices as u64);
                ways <= SMALL
            })
    }

    /// A loss that no mapping goes below.
    pub fn floor(self) -> Loss {
        let (case, mut floor) = (self.case, Loss::default());
        for (label, table) in case.graph.tables().take_while(|(label, _)| label.is_goal()) {
            floor.goals += table.len.saturating_sub(self.scene.graph.table(label).len);
        }
        let image = self.constants_only();
        for tuple in case.graph.goals()..case.graph.len() {
            let is_fixed = case.graph.args(tuple).iter().all(|arg| image[arg.index()].is_some());
            if is_fixed && !self.holds(tuple, &image) {
                floor.open += case.reliance[tuple] as usize;
            }
        }
        floor
    }

    pub fn constants_only(self) -> Image {
        self.case.variables.iter().map(|variable| variable.constant).collect()
    }

    fn by_name(self) -> Image {
        let mut taken = vec![false; self.scene.graph.objects()];
        let mut claim = |object: &ObjectId| !std::mem::replace(&mut taken[object.index()], true);
        let variables = self.case.variables.iter();
        variables
            .map(|v| v.constant.or_else(|| self.scene.namesake(v).filter(&mut claim)))
            .collect()
    }

    pub fn score(self, image: Image) -> Matched {
        let tuples = 0..self.case.graph.len();
        let holds: Vec<bool> = tuples.clone().map(|tuple| self.holds(tuple, &image)).collect();
        let lost = tuples.filter(|&tuple| !holds[tuple]);
        let loss = lost.fold(Loss::default(), |loss, tuple| self.add_loss(loss, tuple));
        Matched { image, loss, holds }
    }

    fn add_loss(self, Loss { goals, open }: Loss, tuple: usize) -> Loss {
        let is_goal = self.case.graph.label(tuple).is_goal();
        Loss {
            goals: goals + usize::from(is_goal),
            open: open + self.case.reliance[tuple] as usize,
        }
    }

    /// Whether a goal of the case is one of the problem, or an initial condition is true in it.
    fn holds(self, tuple: usize, image: &[Option<ObjectId>]) -> bool {
        let label = self.case.graph.label(tuple);
        bind(self.case.graph.args(tuple), image).is_some_and(|args| {
            self.scene.graph.table(label.listed()).contains(&args) != label.is_absence()
        })
    }

    /// The problem's tuples that a tuple of the case may still become. Its variable at `position`
    /// has `object`.
    #[inline]
    fn completions(
        self,
        tuple: usize,
        position: u32,
        object: ObjectId,
        image: &[Option<ObjectId>],
    ) -> impl Iterator<Item = &'a [ObjectId]> {
        let (label, variables) = (self.case.graph.label(tuple), self.case.graph.args(tuple));
        self.scene.graph.tuples_with(label.listed(), position, object).filter(move |args| {
            let mut places = variables.iter().zip(*args);
            places.all(|(variable, &arg)| image[variable.index()].is_none_or(|given| given == arg))
        })
    }
}
