//! A case beside the problem that it is to be mapped onto, and the score of a mapping between them.

use crate::collections::sort;
use crate::library::case::Body;
use crate::library::graph::{Label, Use};
use crate::library::problem_graph::ProblemGraph;
use crate::meter::Meter;
use crate::model::{Args, Call, ObjectId};

/// Work to look one tuple up.
pub(super) const TUPLE_WORK: usize = 8;

/// For each variable its object, if it has one. No object stands twice.
pub(in crate::library) type Image = Vec<Option<ObjectId>>;

/// What a mapping fails to carry over. Less is better, and goals come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::library) struct Loss {
    /// Goals of the case that are not goals of the problem.
    pub goals: usize,
    /// Links from the initial state whose condition is false in the problem.
    pub open: usize,
}

#[derive(Clone, Debug)]
pub(in crate::library) struct Matched {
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
pub(in crate::library) fn bind(variables: &[ObjectId], image: &[Option<ObjectId>]) -> Option<Args> {
    let mut args = Args::new();
    for variable in variables {
        args.push(image[variable.index()]?);
    }
    Some(args)
}

/// A case, and the problem that it is to be mapped onto.
#[derive(Clone, Copy)]
pub(in crate::library) struct Pair<'a> {
    pub case: &'a Body,
    pub target: &'a ProblemGraph<'a>,
}

impl<'a> Pair<'a> {
    /// A loss that no mapping goes below.
    pub fn lower_bound(self) -> Loss {
        let (case, mut lower_bound) = (self.case, Loss::default());
        for (label, table) in case.graph.tables().take_while(|(label, _)| label.is_goal()) {
            lower_bound.goals += table.len.saturating_sub(self.target.graph.table(label).len);
        }
        let image = self.constants_only();
        for tuple in case.graph.goals()..case.graph.len() {
            let is_fixed = case.graph.args(tuple).iter().all(|arg| image[arg.index()].is_some());
            if is_fixed && !self.holds(tuple, &image) {
                lower_bound.open += case.reliance[tuple] as usize;
            }
        }
        lower_bound
    }

    pub fn constants_only(self) -> Image {
        self.case.variables.iter().map(|variable| variable.constant).collect()
    }

    pub fn score(self, image: Image) -> Matched {
        let tuples = 0..self.case.graph.len();
        let holds: Vec<bool> = tuples.clone().map(|tuple| self.holds(tuple, &image)).collect();
        let lost = tuples.filter(|&tuple| !holds[tuple]);
        let loss = lost.fold(Loss::default(), |loss, tuple| self.add_loss(loss, tuple));
        Matched { image, loss, holds }
    }

    /// What the mapped steps cost in the problem. A value that it does not state counts as nothing.
    pub fn cost(self, matched: &Matched) -> f64 {
        matched.steps(self.case).map(|step| self.target.problem.cost(step.action, &step.args)).sum()
    }

    /// A cost that no mapping of all the variables goes below.
    pub fn fixed_cost(self) -> f64 {
        self.case.steps.iter().map(|step| self.case.schema.action(step.action).fixed_cost).sum()
    }

    pub(super) fn add_loss(self, Loss { goals, open }: Loss, tuple: usize) -> Loss {
        let is_goal = self.case.graph.label(tuple).is_goal();
        Loss {
            goals: goals + usize::from(is_goal),
            open: open + self.case.reliance[tuple] as usize,
        }
    }

    /// Whether a goal of the case is one of the problem, or an initial condition is true in it.
    pub(super) fn holds(self, tuple: usize, image: &[Option<ObjectId>]) -> bool {
        let label = self.case.graph.label(tuple);
        bind(self.case.graph.args(tuple), image).is_some_and(|args| {
            let is_listed = match self.is_computed(label) {
                true => self.target.problem.has_fact(label.predicate(), &args),
                false => self.target.graph.table(label.listed()).contains(&args),
            };
            is_listed != label.is_absence()
        })
    }

    /// Whether a function decides such tuples, so that the problem's graph has none.
    fn is_computed(self, label: Label) -> bool {
        self.target.problem.is_computed(label.predicate()) && !label.is_goal()
    }

    /// Whether a tuple can still come to hold, now that the variable in `used` has `object`.
    pub(super) fn may_hold(self, used: &Use, object: ObjectId, image: &Image) -> bool {
        let tuple = used.tuple as usize;
        if self.case.graph.args(tuple).iter().all(|arg| image[arg.index()].is_some()) {
            return self.holds(tuple, image);
        }
        used.label.is_absence()
            || self.is_computed(used.label)
            || self.completions(tuple, used.position, object, image).next().is_some()
    }

    /// The objects worth trying for a variable, and whether it is anchored: if a tuple that is
    /// required to hold has a placed variable, only that tuple's completions need trying.
    pub(super) fn choices(
        self,
        variable: ObjectId,
        image: &Image,
        is_required: impl Fn(usize) -> bool,
        meter: &Meter,
    ) -> (Vec<ObjectId>, bool) {
        let (graph, wanted) = (&self.case.graph, &self.case.variables[variable.index()]);
        let uses = graph.uses(variable).iter().filter(|it| !self.is_computed(it.label));
        let required = uses.filter(|it| !it.label.is_absence() && is_required(it.tuple as usize));
        let anchors = required.filter_map(|used| {
            let mut places = (0..).zip(graph.args(used.tuple as usize));
            places.find_map(|(position, other)| Some((used, position, image[other.index()]?)))
        });
        let anchor = anchors.min_by_key(|&(.., object)| self.target.graph.uses(object).len());
        let mut objects: Vec<ObjectId> = match anchor {
            Some((used, position, object)) => {
                meter.charge(self.target.graph.uses(object).len());
                let completions = self.completions(used.tuple as usize, position, object, image);
                let objects = completions.map(|args| args[used.position as usize]);
                objects.filter(|&object| self.target.admits(wanted, object)).collect()
            }
            None => self.target.candidates(wanted).collect(),
        };
        meter.charge(2 * (objects.len() + TUPLE_WORK));
        sort(&mut objects);
        objects.dedup();
        (objects, anchor.is_some())
    }

    /// The problem's tuples that a tuple of the case may still become. Its variable at `position`
    /// has `object`.
    #[inline]
    pub(super) fn completions(
        self,
        tuple: usize,
        position: u32,
        object: ObjectId,
        image: &[Option<ObjectId>],
    ) -> impl Iterator<Item = &'a [ObjectId]> {
        let (label, variables) = (self.case.graph.label(tuple), self.case.graph.args(tuple));
        self.target.graph.tuples_with(label.listed(), position, object).filter(move |args| {
            let mut places = variables.iter().zip(*args);
            places.all(|(variable, &arg)| image[variable.index()].is_none_or(|given| given == arg))
        })
    }
}
