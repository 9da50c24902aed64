//! The part of a join that reads only fixed facts: given where an agent is, the places that it can
//! step to, and at what cost. Its result holds in every state, and so can be shared.

use smallvec::SmallVec;

use crate::collections::sort;
use crate::meter::{Meter, finish};
use crate::model::{ActionId, Instance, NormalAction, ObjectId, Term};
use crate::operators::{Binder, Bindings, Join, Stage, is_anchor};

/// The most objects that are tried. A wider join would stall a slice.
const MOST_TRIES: usize = 512;
/// The work of one look into a large index.
const LOOK_WORK: usize = 25;

/// An action of which some parameters are known, and fixed facts list the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FixedJoin {
    pub action: ActionId,
    /// The parameters that are known, as bits.
    pub known: u64,
    /// Those of them that the result depends on. An agent is mostly not among them.
    pub key: Parameters,
    pub unknown: Parameters,
    /// Whether some test needs no other parameters than the known ones.
    has_early_tests: bool,
}

#[derive(Debug, Default)]
pub(super) struct Completions {
    /// For each step, the parameters that were not known.
    pub args: Vec<ObjectId>,
    pub costs: Vec<f64>,
    /// Each fact that the join has read names one of these, or no object at all.
    pub tried: Vec<ObjectId>,
}

/// Some parameters of an action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Parameters {
    bits: u64,
    count: u32,
}

impl Parameters {
    fn new(bits: u64) -> Self {
        Self { bits, count: bits.count_ones() }
    }

    #[inline]
    pub fn positions(mut self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.count).map(move |_| {
            let first = self.bits.trailing_zeros() as usize;
            self.bits &= self.bits.wrapping_sub(1);
            first
        })
    }
}

impl FixedJoin {
    /// `None` unless fixed facts list every parameter that is not `known`.
    pub fn new(problem: &Instance, id: ActionId, known: u64) -> Option<Self> {
        let (action, mut bound) = (problem.schema().normal(id), known);
        let adds_to = |bound: u64| {
            let anchors = action.preconditions.iter().filter(|it| is_anchor(problem, it, bound));
            anchors.map(|need| Term::parameters(&need.pattern.terms)).find(|it| it & !bound != 0)
        };
        while let Some(more) = adds_to(bound) {
            bound |= more;
        }
        let statics = action.preconditions.iter().filter(|need| need.is_static);
        let tests = statics.map(|need| Term::parameters(&need.pattern.terms));
        let tests =
            tests.chain(action.equalities.iter().map(|it| Term::parameters(&[it.left, it.right])));
        let costs = problem.schema().action(id).cost_terms();
        let has_early_tests = tests.clone().any(|used| used & !known == 0);
        let read = tests
            .filter(|used| used & !known != 0)
            .chain(costs.map(|it| Term::parameters(&it.terms)));
        let key = Parameters::new(read.fold(0, |key, used| key | used) & known);
        let unknown = Parameters::new(bound & !known);
        (bound.count_ones() as usize == action.types.len()).then_some(Self {
            action: id,
            known,
            key,
            unknown,
            has_early_tests,
        })
    }

    /// Whether the known arguments pass the tests that need no others.
    #[inline]
    pub fn admits(self, problem: &Instance, args: &[ObjectId], meter: &Meter) -> bool {
        if !self.has_early_tests {
            return true;
        }
        let action = problem.schema().normal(self.action);
        let is_due = |terms: &[Term]| Term::parameters(terms) & !self.known == 0;
        let mut statics =
            action.preconditions.iter().filter(|it| it.is_static && is_due(&it.pattern.terms));
        action.equalities.iter().all(|it| !is_due(&[it.left, it.right]) || it.holds(args))
            && statics.all(|need| {
                meter.charge(LOOK_WORK);
                problem.holds(&need.pattern.bind(args)) == need.positive
            })
    }

    /// Completes arguments that it [`admits`](Self::admits). Says whether the join was narrow enough.
    pub fn run(
        self,
        join: &Join,
        (problem, args): (&Instance, &Bindings),
        out: &mut Completions,
        meter: &Meter,
    ) -> bool {
        let action = problem.schema().normal(self.action);
        out.clear();
        out.tried.extend(self.key.positions().map(|at| args[at]));
        for term in action.preconditions.iter().flat_map(|need| &need.pattern.terms) {
            if let Term::Constant(constant) = *term {
                out.tried.push(constant);
            }
        }
        let binder = &mut Search { problem, meter, part: self, action, out };
        finish(join.run((action, args.clone()), binder, &mut Vec::new(), MOST_TRIES, meter))
            && binder.out.tried.len() < MOST_TRIES
    }
}

impl Completions {
    pub fn clear(&mut self) {
        self.args.clear();
        self.costs.clear();
        self.tried.clear();
    }
}

struct Search<'a> {
    problem: &'a Instance,
    meter: &'a Meter,
    part: FixedJoin,
    action: &'a NormalAction,
    out: &'a mut Completions,
}

impl Binder for Search<'_> {
    type Score = ();

    fn candidates(&mut self, stage: &Stage, args: &[ObjectId], (): (), out: &mut Vec<ObjectId>) {
        let anchor = stage.anchor.expect("fixed facts list every parameter");
        let values = stage.values(self.problem, &self.action.preconditions[anchor].pattern, args);
        let mut found: SmallVec<[ObjectId; 16]> = values.flatten().take(MOST_TRIES).collect();
        self.meter.charge(2 * LOOK_WORK + 5 * found.len());
        self.out.tried.extend(&found);
        sort(&mut found);
        found.dedup();
        let ty = self.action.types[stage.parameter];
        out.extend(found.into_iter().filter(|&object| self.problem.is_a(object, ty)));
    }

    fn test(&mut self, ground: &[usize], args: &[ObjectId], (): ()) -> Option<()> {
        let needs = ground.iter().map(|&at| &self.action.preconditions[at]);
        let mut needs = needs.filter(|need| {
            need.is_static && Term::parameters(&need.pattern.terms) & !self.part.known != 0
        });
        let passes = needs.all(|need| {
            self.meter.charge(LOOK_WORK);
            self.problem.holds(&need.pattern.bind(args)) == need.positive
        });
        passes.then_some(())
    }

    fn accept(&mut self, args: &[ObjectId], (): ()) {
        let id = self.part.action;
        self.meter.charge(LOOK_WORK * self.problem.schema().action(id).cost_terms().count());
        self.out.args.extend(self.part.unknown.positions().map(|at| args[at]));
        self.out.costs.push(self.problem.cost(id, args));
    }
}
